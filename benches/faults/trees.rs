//! A binary search tree and a red-black tree, each checked against `BTreeMap`.

use crate::Subject;
use proptest::prelude::*;
use std::cmp::Ordering::{Equal, Greater, Less};
use std::collections::BTreeMap;

#[derive(cfgenum::Enumerable, arbitrary::Arbitrary, Clone, Debug)]
pub enum Command {
    Insert(i32, bool),
    Delete(i32),
}

impl Subject for Vec<Command> {
    fn strategy() -> BoxedStrategy<Self> {
        let key = || prop_oneof![-10..10, any::<i32>()];
        let command = prop_oneof![
            (key(), any::<bool>()).prop_map(|(k, v)| Command::Insert(k, v)),
            key().prop_map(Command::Delete)
        ];
        prop::collection::vec(command, 0..40).boxed()
    }

    fn nodes(&self) -> usize {
        self.len()
    }
}

type Tree = Option<Box<Node>>;

struct Node {
    is_red: bool,
    left: Tree,
    key: i32,
    value: bool,
    right: Tree,
}

fn insert(tree: Tree, key: i32, value: bool, fault: &str, repair: fn(Box<Node>, &str) -> Box<Node>) -> Tree {
    let Some(mut node) = tree else {
        return Some(Box::new(Node { is_red: fault != "new node is black", left: None, key, value, right: None }));
    };
    match if fault == "compares by subtraction" { key.wrapping_sub(node.key).cmp(&0) } else { key.cmp(&node.key) } {
        Less => node.left = insert(node.left, key, value, fault, repair),
        Equal if fault == "insert keeps the old value" => {}
        Equal if fault != "insert duplicates a key" => node.value = value,
        _ => node.right = insert(node.right, key, value, fault, repair),
    }
    Some(repair(node, fault))
}

fn delete(tree: Tree, key: i32, fault: &str) -> Tree {
    let mut node = tree?;
    match (key.cmp(&node.key), &node.left, &node.right) {
        (Less, ..) => node.left = delete(node.left, key, fault),
        (Greater, ..) => node.right = delete(node.right, key, fault),
        (Equal, None, _) => return node.right,
        (Equal, _, None) => return node.left.filter(|_| fault != "delete drops a lone left child"),
        (Equal, _, Some(right)) => {
            let mut next = right;
            while let Some(left) = next.left.as_ref().filter(|_| fault != "successor is the right child") {
                next = left;
            }
            node.key = next.key;
            if fault != "successor's value is not copied" {
                node.value = next.value;
            }
            node.right = delete(node.right, node.key, fault);
        }
    }
    Some(node)
}

fn entries(tree: &Tree) -> Vec<(i32, bool)> {
    tree.as_ref().map_or_else(Vec::new, |node| {
        [entries(&node.left), vec![(node.key, node.value)], entries(&node.right)].concat()
    })
}

pub const SEARCH_FAULTS: &[&str] = &[
    "compares by subtraction",
    "insert keeps the old value",
    "insert duplicates a key",
    "delete drops a lone left child",
    "successor is the right child",
    "successor's value is not copied",
];

pub fn search_tree_holds(commands: &[Command], fault: &str) -> bool {
    let (mut tree, mut model) = (None, BTreeMap::new());
    for command in commands {
        (tree, _) = match *command {
            Command::Insert(key, value) => (insert(tree, key, value, fault, |node, _| node), model.insert(key, value)),
            Command::Delete(key) => (delete(tree, key, fault), model.remove(&key)),
        };
    }
    entries(&tree).into_iter().eq(model)
}

fn is_red(tree: &Tree) -> bool {
    tree.as_ref().is_some_and(|node| node.is_red)
}

/// The repairs of a left-leaning tree.
fn balance(mut node: Box<Node>, fault: &str) -> Box<Node> {
    if !is_red(&node.left)
        && let Some(mut top) = node.right.take_if(|right| right.is_red)
    {
        node.right = top.left.take().filter(|_| fault != "left rotation loses a subtree");
        (top.is_red, node.is_red) = (node.is_red && fault != "rotation forgets the colour", true);
        top.left = Some(node);
        node = top;
    }
    if let Some(mut top) = node.left.take_if(|left| left.is_red && is_red(&left.left)) {
        node.left = top.right.take().filter(|_| fault != "right rotation loses a subtree");
        (top.is_red, node.is_red) = (node.is_red, true);
        top.right = Some(node);
        node = top;
    }
    if is_red(&node.left) && is_red(&node.right) {
        node.is_red = fault != "flip leaves the parent black";
        [&mut node.left, &mut node.right].into_iter().flatten().for_each(|child| child.is_red = false);
    }
    node
}

fn black_height(tree: &Tree) -> Option<usize> {
    let Some(node) = tree else { return Some(0) };
    let height = black_height(&node.left).filter(|left| black_height(&node.right) == Some(*left))?;
    (!(node.is_red && (is_red(&node.left) || is_red(&node.right)))).then_some(height + usize::from(!node.is_red))
}

pub const RED_BLACK_FAULTS: &[&str] = &[
    "new node is black",
    "left rotation loses a subtree",
    "right rotation loses a subtree",
    "rotation forgets the colour",
    "flip leaves the parent black",
    "root stays red",
];

pub fn red_black_holds(commands: &[Command], fault: &str) -> bool {
    let (mut tree, mut model) = (None, BTreeMap::new());
    for command in commands {
        if let Command::Insert(key, value) = *command {
            tree = insert(tree, key, value, fault, balance);
            tree.iter_mut().for_each(|root| root.is_red &= fault == "root stays red");
            model.insert(key, value);
        }
    }
    black_height(&tree).is_some() && entries(&tree).into_iter().eq(model)
}
