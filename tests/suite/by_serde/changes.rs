//! Whatever other value a `Deserialize` makes of a tree, the tree is left out. `==` is the judge.

use super::both;
use cfgenum::__private::parts::{mutated, mutator_names};
use cfgenum::{Enumerable, ErrorKind, Serde};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::collections::BTreeMap;

// Neighbours of one kind, and parts with no scalars, so that many changes only move a bracket.
both! {
    enum Tree {
        Empty,
        Unit(()),
        Flags(Option<Option<bool>>, Option<bool>),
        Numbers { low: u8, high: u128, signed: i64 },
        Words(String, String, char),
        Lists(Vec<Vec<()>>, Vec<Vec<u8>>, Vec<u8>),
        Table(BTreeMap<u8, Vec<Tree>>),
        Pair(Box<Tree>, Option<Box<Tree>>),
        Wrapped(Wrapper),
    }
    struct Wrapper(Vec<Tree>);
}

thread_local! {
    static IMPOSTOR: RefCell<Option<Tree>> = const { RefCell::new(None) };
}

/// It is read as the impostor, if there is one.
#[derive(Serialize, Deserialize, Debug)]
#[serde(from = "Tree")]
struct Swapped(Tree);

impl From<Tree> for Swapped {
    fn from(tree: Tree) -> Self {
        Self(IMPOSTOR.with_borrow(Clone::clone).unwrap_or(tree))
    }
}

#[test]
fn a_tree_is_left_out_just_if_it_comes_back_as_another() {
    let order = Serde::<Swapped>::by_compact();
    let mut changed = 0;
    for (tree, seed) in cfgenum::samples::<Tree>(0).zip(0..150) {
        let index = order.index_of(&Serde(Swapped(tree.clone()))).unwrap();
        let neighbours = mutator_names().filter_map(|mutator| mutated(mutator, &tree, seed));
        for impostor in neighbours.chain([tree.clone()]) {
            IMPOSTOR.set(Some(impostor.clone()));
            let error = order.get(&index).err().map(|error| error.kind());
            IMPOSTOR.set(None);
            assert_eq!(error, (impostor != tree).then_some(ErrorKind::NotEnumerated), "{tree:?} as {impostor:?}");
            changed += usize::from(impostor != tree);
        }
    }
    assert!(changed > 1_000, "{changed}");
}
