//! The paper's tables and worked example, and a table of mixed finite and infinite types.

#[path = "../../examples/languages/english.rs"]
mod english;

use crate::common::{Expr, laws, rows};
use cfgenum::{BigUint, Enumerable};
use english::Sentence;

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
