//! An AVL tree, with faults planted in insertion and deletion. The hand-written generator picks a height first.

use crate::Workload;
use cfgenum::{Ask, Enumerable, Subset};
use rand::RngExt;
use rand_pcg::Pcg64;
use std::cmp::Ordering::{self, Equal, Greater, Less};

#[derive(Enumerable, Clone, Debug)]
pub enum Tree {
    Leaf,
    /// The ordering compares the left height with the right.
    Node(Ordering, Box<Tree>, i32, Box<Tree>),
}

#[derive(Enumerable, Debug)]
pub struct Case {
    tree: Tree,
    key: i32,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Between {
    low: Option<i32>,
    high: Option<i32>,
}

fn height(tree: &Tree, keys: &Between, ask: &mut Ask) -> Option<u8> {
    let Tree::Node(lean, left, key, right) = tree else { return Some(0) };
    (keys.low.is_none_or(|low| low < *key) && keys.high.is_none_or(|high| *key < high)).then_some(())?;
    let left = ask.infer(height, left, &Between { high: Some(*key), ..*keys })?;
    let wanted = left.checked_add_signed(-(*lean as i8))?;
    ask.expect(height, right, &Between { low: Some(*key), ..*keys }, &wanted)?;
    Some(1 + left.max(wanted))
}

fn is_valid(case: &Case, _: &(), ask: &mut Ask) -> Option<u8> {
    ask.ignore(&case.key);
    ask.infer(height, &case.tree, &Between::default())
}

struct Changed {
    tree: Tree,
    has_new_height: bool,
}

/// A node seen from one side, so that each case is written once.
struct Sided {
    /// `Greater` if the near side is higher.
    lean: Ordering,
    near: Tree,
    key: i32,
    far: Tree,
}

impl Sided {
    fn of(tree: Tree, side: Ordering) -> Option<Self> {
        let Tree::Node(lean, left, key, right) = tree else { return None };
        Some(match side {
            Less => Self { lean, near: *left, key, far: *right },
            _ => Self { lean: lean.reverse(), near: *right, key, far: *left },
        })
    }

    fn tree(self, side: Ordering) -> Tree {
        match side {
            Less => Tree::Node(self.lean, self.near.into(), self.key, self.far.into()),
            _ => Tree::Node(self.lean.reverse(), self.far.into(), self.key, self.near.into()),
        }
    }

    /// The near side is two higher. Says whether the rotation lowered the tree.
    fn rotated(self, side: Ordering, fault: &str) -> Option<Changed> {
        let child = Self::of(self.near, side)?;
        if child.lean != Less && (child.lean != Equal || fault != "an even child gets a double rotation") {
            let is_even = child.lean == Equal && fault != "a single rotation always evens out";
            let [inner, outer] = if is_even { [Greater, Less] } else { [Equal, Equal] };
            let far = Self { lean: inner, near: child.far, ..self }.tree(side);
            let has_new_height = !is_even || fault == "a single rotation always lowers";
            return Some(Changed { tree: Self { lean: outer, far, ..child }.tree(side), has_new_height });
        }
        let top = Self::of(child.far, side)?;
        let near_lean =
            if top.lean == Less && fault != "a double rotation evens the near side" { Greater } else { Equal };
        let far_lean =
            if top.lean == Greater && fault != "a double rotation evens the far side" { Less } else { Equal };
        let near = Self { lean: near_lean, far: top.near, ..child }.tree(side);
        let far = Self { lean: far_lean, near: top.far, ..self }.tree(side);
        let has_new_height = fault != "a double rotation never lowers";
        Some(Changed { tree: Self { lean: Equal, near, key: top.key, far }.tree(side), has_new_height })
    }
}

fn inserted(tree: Tree, key: i32, fault: &str) -> Option<Changed> {
    let side = match &tree {
        Tree::Leaf => {
            return Some(Changed {
                tree: Tree::Node(Equal, tree.into(), key, Tree::Leaf.into()),
                has_new_height: true,
            });
        }
        Tree::Node(_, _, own, _) if *own == key => {
            return Some(Changed { tree, has_new_height: fault == "a repeated key counts as growth" });
        }
        Tree::Node(_, _, own, _) => key.cmp(own),
    };
    let node = Sided::of(tree, side)?;
    let Changed { tree: near, has_new_height } = inserted(node.near, key, fault)?;
    let node = Sided { near, ..node };
    Some(match node.lean {
        _ if !has_new_height => Changed { tree: node.tree(side), has_new_height },
        Less => Changed { tree: Sided { lean: Equal, ..node }.tree(side), has_new_height: false },
        Equal => Changed { tree: Sided { lean: Greater, ..node }.tree(side), has_new_height },
        Greater => Changed { has_new_height: fault == "growth goes on past a rotation", ..node.rotated(side, fault)? },
    })
}

fn deleted(tree: Tree, mut key: i32, fault: &str) -> Option<Changed> {
    let Tree::Node(lean, left, mut own, right) = tree else { return Some(Changed { tree, has_new_height: false }) };
    // Seen from the side that keeps its height.
    let side = if key < own { Greater } else { Less };
    if key == own {
        let Tree::Node(_, _, next, _) = *right else { return Some(Changed { tree: *left, has_new_height: true }) };
        own = if fault == "the right child stands in for the successor" { next } else { keys(&right)[0] };
        key = own;
    }
    let node = Sided::of(Tree::Node(lean, left, own, right), side)?;
    let Changed { tree: far, has_new_height } = deleted(node.far, key, fault)?;
    let is_deep = |node: &Sided| keys(&node.near).len() >= 12;
    let node = Sided { far, ..node };
    Some(match node.lean {
        _ if !has_new_height => Changed { tree: node.tree(side), has_new_height },
        Less => Changed {
            tree: Sided { lean: Equal, ..node }.tree(side),
            has_new_height: fault != "evening out never lowers",
        },
        Equal => Changed { tree: Sided { lean: Greater, ..node }.tree(side), has_new_height: false },
        Greater if fault == "large subtrees are not rotated" && is_deep(&node) => {
            Changed { tree: node.tree(side), has_new_height }
        }
        Greater if fault == "deletion stops at one rotation" => {
            Changed { has_new_height: false, ..node.rotated(side, fault)? }
        }
        Greater => node.rotated(side, fault)?,
    })
}

fn keys(tree: &Tree) -> Vec<i32> {
    let Tree::Node(_, left, key, right) = tree else { return Vec::new() };
    [keys(left), vec![*key], keys(right)].concat()
}

fn of_height(height: u8, last_key: &mut i32, rng: &mut Pcg64) -> Tree {
    let lean = match height {
        0 => return Tree::Leaf,
        1 => Equal,
        _ => [Less, Equal, Greater][rng.random_range(0..3)],
    };
    let left = of_height(height - 1 - u8::from(lean == Less), last_key, rng);
    *last_key += rng.random_range(1..=2);
    let key = *last_key;
    Tree::Node(lean, left.into(), key, of_height(height - 1 - u8::from(lean == Greater), last_key, rng).into())
}

impl Workload for Case {
    const NAME: &str = "AVL tree";
    const FAULTS: &[&str] = &[
        "a repeated key counts as growth",
        "growth goes on past a rotation",
        "a double rotation evens the near side",
        "a double rotation evens the far side",
        "an even child gets a double rotation",
        "a single rotation always evens out",
        "a single rotation always lowers",
        "a double rotation never lowers",
        "the right child stands in for the successor",
        "evening out never lowers",
        "deletion stops at one rotation",
        "large subtrees are not rotated",
    ];

    fn subset() -> Subset<Self> {
        Subset::new().valid(is_valid, ())
    }

    fn by_hand(rng: &mut Pcg64) -> Self {
        let mut last_key = 0;
        let tree = of_height(rng.random_range(0..8), &mut last_key, rng);
        Self { tree, key: rng.random_range(0..=last_key + 1) }
    }

    fn nodes(&self) -> usize {
        2 * keys(&self.tree).len() + 1
    }

    fn holds(&self, fault: &str) -> Option<bool> {
        let is_avl = |tree: &Tree| height(tree, &Between::default(), &mut Ask::plain()).is_some();
        let without: Vec<i32> =
            is_avl(&self.tree).then(|| keys(&self.tree))?.into_iter().filter(|key| *key != self.key).collect();
        let mut with = [&without[..], &[self.key]].concat();
        with.sort_unstable();
        let gives = |changed: Option<Changed>, expected| {
            changed.is_some_and(|it| is_avl(&it.tree) && keys(&it.tree) == expected)
        };
        Some(
            gives(inserted(self.tree.clone(), self.key, fault), with)
                && gives(deleted(self.tree.clone(), self.key, fault), without),
        )
    }
}
