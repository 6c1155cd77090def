//! Grammars given as data, and through them the engine, against a plain second implementation.

use crate::common::{fails, random_index, rng};
use crate::reference::{Node, Plain};
use cfgenum::cfg::{Child, Grammar, Tree, nonterminal, terminal};
use cfgenum::{BigUint, Cardinality, ErrorKind, Limits};
use rand::RngExt;
use rand_pcg::Pcg64;

/// Later nonterminals tend to refer only to still later ones, which makes them finite or empty.
fn random_grammar(rng: &mut Pcg64) -> Plain {
    let symbols = rng.random_range(1..=6);
    let rules = (0..symbols).map(|symbol| {
        let lowest = if rng.random_ratio(1, 2) { 0 } else { symbol + 1 };
        let rules = (0..rng.random_range(usize::from(symbol == 0)..=5)).map(|_| {
            let width =
                if lowest == symbols { 0 } else { [0, 0, 1, 1, 2, 2, 3, 4, 5, 6, 7, 8][rng.random_range(0..12)] };
            (0..width).map(|_| rng.random_range(lowest..symbols)).collect()
        });
        rules.collect()
    });
    Plain::new(rules.collect())
}

fn build(plain: &Plain) -> Result<Grammar, cfgenum::Error> {
    let mut builder = Grammar::builder();
    for (symbol, rules) in plain.rules.iter().enumerate() {
        builder = rules.iter().fold(builder.declare(&symbol.to_string()), |builder, rule| {
            builder.rule(
                &symbol.to_string(),
                rule.iter().map(|child| nonterminal(child.to_string())).chain([terminal(";")]),
            )
        });
    }
    builder.build("0")
}

fn node(tree: &Tree) -> Node {
    let children = tree.children().filter_map(|child| match child {
        Child::Tree(child) => Some(node(&child)),
        Child::Terminal(_) => None,
    });
    Node { symbol: tree.nonterminal().parse().unwrap(), rule: tree.rule(), children: children.collect() }
}

#[test]
fn random_grammars_match_the_plain_implementation() {
    let mut rng = rng();
    let limits = Limits::new().depth(60).nodes(600);
    let [mut refused, mut empty, mut finite, mut compared] = [0; 4];
    for _ in 0..300 {
        let plain = random_grammar(&mut rng);
        if !(0..plain.rules.len()).all(|symbol| plain.first_tree_ends(symbol, 8)) {
            fails(build(&plain), ErrorKind::InvalidGrammar, &["never ends"]);
            refused += 1;
            continue;
        }
        let (grammar, count) = (build(&plain).unwrap(), plain.count(0));
        assert_eq!(grammar.cardinality(), count.clone().map_or(Cardinality::Infinite, Cardinality::Finite));
        empty += usize::from(*count == Some(BigUint::ZERO));
        finite += usize::from(count.is_some());

        let last = count.iter().filter(|count| **count > BigUint::ZERO).map(|count| count - 1u8);
        let long = [10, 20, 63, 64, 65, 128, 200].map(|bits| random_index(&mut rng, bits));
        for index in (0..25u8).map(BigUint::from).chain(long).chain(last) {
            let is_inside = count.as_ref().is_none_or(|count| index < *count);
            match grammar.by_index().with_limits(limits).get(&index) {
                Ok(tree) => {
                    assert_eq!(node(&tree), plain.tree(0, index.clone(), &[]), "{index} of {:?}", plain.rules);
                    assert_eq!(grammar.by_index().index_of(&tree).unwrap(), index);
                    compared += 1;
                }
                Err(error) => assert_eq!(error.kind() != ErrorKind::OutOfRange, is_inside),
            }
            if let Ok(tree) = grammar.by_lz().with_limits(limits).get(&index) {
                assert_eq!(node(&tree), plain.lz_tree(0, index.clone()), "{index} of {:?}", plain.rules);
            }
        }

        let expected: Vec<Node> = (0..=6).flat_map(|size| plain.trees_of_size(0, size)).collect();
        assert_eq!(
            grammar.by_size().up_to(6).map(|tree| node(&tree)).collect::<Vec<_>>(),
            expected,
            "{:?}",
            plain.rules
        );
        for (index, tree) in grammar.by_size().up_to(6).enumerate().step_by(7) {
            assert_eq!((grammar.by_size().get(index), grammar.by_size().index_of(&tree)), (Ok(tree), Ok(index.into())));
        }
    }
    assert!(
        refused > 0 && empty > 10 && finite > empty + 20 && compared > 3_000,
        "{refused} {empty} {finite} {compared}"
    );
}

#[test]
fn mistakes_name_their_symbols() {
    let builder = Grammar::builder().rule("S", [terminal("a"), nonterminal("T")]);
    fails(builder.build("S"), ErrorKind::InvalidGrammar, &["`T`", "`S → \"a\" T`", "undefined"]);
    fails(builder.build("Q"), ErrorKind::InvalidGrammar, &["`Q`", "start symbol"]);
    let builder = builder.rule("T", [nonterminal("S")]).rule("T", [nonterminal("U")]).rule("U", []);
    fails(builder.build("S"), ErrorKind::InvalidGrammar, &["`S`, then `T`", "base_rule"]);
    let builder = builder.base_rule("T", [nonterminal("U")]);
    let [one, other] = [(); 2].map(|()| builder.build("S").unwrap());
    fails(one.by_index().index_of(&other.by_index().get(0).unwrap()), ErrorKind::NotEnumerated, &["`S`"]);
    fails(builder.base_rule("T", []).build("S"), ErrorKind::InvalidGrammar, &["`T`", "more than one base rule"]);
}

#[test]
fn deep_trees_print_and_drop_on_a_small_stack() {
    crate::common::on_small_stack(|| {
        let grammar = Grammar::builder().rule("N", []).rule("N", [terminal("s"), nonterminal("N")]).build("N").unwrap();
        let tree = grammar.by_index().get(9_999).unwrap();
        assert_eq!(tree.terminals().count(), 9_999);
        assert_eq!(tree.to_string(), format!("{}(N){}", "(N s ".repeat(9_999), ")".repeat(9_999)));
    });
}

#[test]
fn compact_order_matches_the_plain_implementation() {
    // The plain implementation recurses as deep as the tree.
    std::thread::Builder::new().stack_size(256 << 20).spawn(compare_compact_order).unwrap().join().unwrap();
}

fn compare_compact_order() {
    let (mut rng, limits, mut compared, mut long) = (rng(), Limits::new().nodes(12_000), 0, 0);
    for round in 0..300 {
        let plain = random_grammar(&mut rng);
        let Ok(order) = build(&plain).map(|grammar| grammar.by_compact().with_limits(limits)) else { continue };
        // Around the ends of chunks, subtracting a count borrows from the rest.
        let chunked = [BigUint::ONE << 4_096, (BigUint::ONE << 8_192) - 1u8, random_index(&mut rng, 9_000)];
        let random = [10, 20, 64, 65, 200].map(|bits| random_index(&mut rng, bits));
        for index in (0..25u8).map(BigUint::from).chain(random).chain(chunked.into_iter().filter(|_| round % 3 == 0)) {
            let Ok(tree) = order.get(&index) else { continue };
            assert_eq!(node(&tree), plain.compact_tree(index.clone()), "{index} of {:?}", plain.rules);
            assert_eq!(order.index_of(&tree).unwrap(), index);
            (compared, long) = (compared + 1, long + usize::from(index.bits() > 4_096));
        }
    }
    assert!(compared > 2_500 && long > 20, "{compared}, {long}");
}

#[test]
fn huge_rules_take_every_other_number_in_compact_order() {
    // The start has rules with 1, 2^512, 2^384 and 2^528 trees, and two that recurse.
    let start = vec![vec![], vec![1], vec![2; 3], vec![1, 3], vec![0, 0], vec![4, 0]];
    let plain = Plain::new(vec![start, vec![vec![2; 4]], vec![vec![3; 8]], vec![vec![4; 8]], vec![vec![]; 4]]);
    let (order, mut rng) = (build(&plain).unwrap().by_compact(), rng());
    let after_modest: BigUint = (BigUint::ONE << 384) + 1u8;
    let ends = [BigUint::ZERO, BigUint::ONE << 513, (BigUint::ONE << 512) + (BigUint::ONE << 529)];
    let near_ends = ends.into_iter().flat_map(|end| (0..12u8).map(move |step| &end + step));
    let random = [400, 513, 520, 529, 531, 2_000, 4_097, 9_000].map(|bits| random_index(&mut rng, bits));
    for index in near_ends.map(|near| near + &after_modest - 4u8).chain(random) {
        let tree = order.get(&index).unwrap();
        assert!(node(&tree) == plain.compact_tree(index.clone()), "{index}");
        assert_eq!(order.index_of(&tree).unwrap(), index);
    }
}
