//! The paper's tables and worked example, and a table of mixed finite and infinite types.

#[path = "../../examples/languages/english.rs"]
mod english;

#[path = "../../examples/algorithm_a.rs"]
#[expect(dead_code, reason = "its `main` is the example's")]
mod plain;

use crate::common::{Expr, laws, random_index, rng, rows};
use cfgenum::cfg::{Child, Grammar, Tree, nonterminal, terminal};
use cfgenum::{BigUint, Enumerable, Limits};
use english::Sentence;
use rand::RngExt;
use rand_pcg::Pcg64;

/// It meets the paper's assumptions: every nonterminal has a branch, and one with no leaf starts with earlier ones.
fn random_rules(rng: &mut Pcg64, widest: usize) -> Vec<plain::Rules> {
    let symbols = rng.random_range(1..=5);
    let rules_of = |symbol: usize| {
        let leaves = rng.random_range(usize::from(symbol == 0)..=3);
        let branches = (0..rng.random_range(1..=4)).map(|place| {
            let end = if leaves == 0 && place == 0 { symbol } else { symbols };
            (0..rng.random_range(1..=widest)).map(|_| rng.random_range(0..end)).collect()
        });
        plain::Rules { leaves, branches: branches.collect() }
    };
    (0..symbols).map(rules_of).collect()
}

fn plain_tree(tree: &Tree) -> plain::Tree {
    let children = tree.children().filter_map(|child| match child {
        Child::Tree(child) => Some(plain_tree(&child)),
        Child::Terminal(_) => None,
    });
    plain::Tree { rule: tree.rule(), children: children.collect() }
}

/// Up to three children, the numbering is the paper's as it stands. With more, it is the paper's under `chain_split`.
#[test]
fn index_order_is_algorithm_a_on_random_grammars() {
    let (mut rng, mut compared) = (rng(), 0);
    for widest in [3, 7].repeat(100) {
        let (rules, mut builder) = (random_rules(&mut rng, widest), Grammar::builder());
        for (symbol, plain::Rules { leaves, branches }) in rules.iter().enumerate() {
            let name = symbol.to_string();
            builder = (0..*leaves).fold(builder, |builder, leaf| builder.rule(&name, [terminal(leaf.to_string())]));
            for branch in branches {
                builder = builder.rule(&name, branch.iter().map(|child| nonterminal(child.to_string())));
            }
            builder = if widest > 3 { builder.chain_split(&name) } else { builder };
        }
        let start = rules.len() - 1;
        let order = builder.build(&start.to_string()).unwrap().by_index().with_limits(Limits::new().depth(200));
        let long = [8, 16, 31, 63, 64, 65, 128, 300].map(|bits| random_index(&mut rng, bits));
        for index in (0..30u8).map(BigUint::from).chain(long) {
            // A nonterminal with one branch of one child gives a tree as deep as its index.
            let Ok(tree) = order.get(&index) else { continue };
            assert_eq!(plain_tree(&tree), plain::from_int(&rules, start, index));
            assert_eq!(order.index_of(&tree).unwrap(), plain::to_int(&rules, start, &plain_tree(&tree)));
            compared += 1;
        }
    }
    assert!(compared > 7_000, "{compared}");
}

#[test]
fn algorithm_a() {
    let rows = rows(include_str!("../tables/algorithm-a.tsv"));
    assert_eq!(rows.len(), 101);
    for (row, sentence) in rows.iter().zip(Sentence::enumerate()) {
        assert_eq!([sentence.to_int().to_string(), sentence.to_string()], row[..]);
    }
    laws::<Sentence>();
}

#[test]
fn algorithm_b_differs_from_a_exactly_where_the_paper_says() {
    let differences: Vec<[String; 3]> = (0..=133)
        .map(|index| {
            [
                index.to_string(),
                Sentence::by_lz().get(index).unwrap().to_string(),
                Sentence::from_int(index).to_string(),
            ]
        })
        .filter(|[_, b, a]| a != b)
        .collect();
    assert_eq!(rows(include_str!("../tables/algorithm-b.tsv")), differences);
}

/// The paper's first subtree is x of its pair, and a first field takes y, so the fields are mirrored.
#[test]
fn binary_tree_147() {
    #[derive(Enumerable)]
    enum Tree {
        Leaf,
        Node { right: Box<Tree>, left: Box<Tree> },
    }

    fn show(tree: &Tree) -> String {
        match tree {
            Tree::Leaf => "•".into(),
            Tree::Node { left, right } => format!("<{},{}>", show(left), show(right)),
        }
    }

    assert_eq!(show(&Tree::from_int(147)), "<<•,<•,•>>,<<•,<•,•>>,<<•,•>,<•,•>>>>");
    assert_eq!(Tree::from_int(147).to_int(), 147u8.into());
}

#[test]
fn mixed_table_both_ways() {
    let rows = rows(include_str!("../tables/mixed.tsv"));
    assert_eq!(rows.len(), 330);
    for row in rows {
        let index: BigUint = row[0].parse().unwrap();
        let value = Expr::from_int(&index);
        assert_eq!(format!("{value:?}"), row[1]);
        assert_eq!(value.to_int(), index);
    }
    laws::<Expr>();
}

#[test]
fn mixed_counts_by_size() {
    let header =
        include_str!("../tables/mixed.tsv").lines().find_map(|line| line.strip_prefix("# counts by size, from 0: "));
    let counts: Vec<String> = (0..17).map(|size| Expr::by_size().count(size).to_string()).collect();
    assert_eq!(Some(counts.join(" ").as_str()), header);
}
