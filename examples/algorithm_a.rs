//! The paper's Algorithm A and its inverse, on the public stack. The tests hold `from_int` and `to_int` to this code.
//!
//! The paper assumes that (i) each nonterminal has infinitely many trees, and (ii) taking first rules comes to an end.

use cfgenum::{BigUint, IntegerizedStack, pairing};

/// A nonterminal's rules. Terminals take no part in the numbering, so they are left out.
pub struct Rules {
    /// How many have no nonterminal. These come first.
    pub leaves: usize,
    /// The nonterminals of each other rule, by their places in the grammar.
    pub branches: Vec<Vec<usize>>,
}

/// A derivation.
#[derive(Debug, PartialEq)]
pub struct Tree {
    /// Its place among the nonterminal's rules.
    pub rule: usize,
    /// One for each nonterminal in that rule.
    pub children: Vec<Tree>,
}

/// Algorithm A: the tree that has this index.
pub fn from_int(grammar: &[Rules], nonterminal: usize, index: BigUint) -> Tree {
    let Rules { leaves, branches } = &grammar[nonterminal];
    if index < BigUint::from(*leaves) {
        return Tree { rule: small(index), children: Vec::new() };
    }
    let mut stack = IntegerizedStack::new(index - leaves);
    let branch = small(stack.modpop(branches.len()));
    let indices = stack.split(branches[branch].len());
    let children = branches[branch].iter().zip(indices).map(|(child, index)| from_int(grammar, *child, index));
    Tree { rule: leaves + branch, children: children.collect() }
}

/// Its inverse, which pushes what that pops.
pub fn to_int(grammar: &[Rules], nonterminal: usize, tree: &Tree) -> BigUint {
    let Rules { leaves, branches } = &grammar[nonterminal];
    let Some(branch) = tree.rule.checked_sub(*leaves) else { return tree.rule.into() };
    let indices = branches[branch].iter().zip(&tree.children).map(|(child, subtree)| to_int(grammar, *child, subtree));
    let mut stack = IntegerizedStack::join(indices);
    stack.modpush(branches.len(), branch);
    stack.value() + leaves
}

fn small(number: BigUint) -> usize {
    number.try_into().expect("it is the place of a rule")
}

/// Takes one index apart, and puts it together again.
pub fn main() {
    // S -> x | S S
    let grammar = [Rules { leaves: 1, branches: vec![vec![0, 0]] }];
    let tree = from_int(&grammar, 0, 7u8.into());
    println!("Tree 7 is {tree:?}");

    // Popping is unpairing: y goes to the first child, and x is left for the second.
    let [y, x] = [0, 1].map(|child| to_int(&grammar, 0, &tree.children[child]));
    println!("Its children are trees {y} and {x}, which pair to {}.", pairing::rosenberg_strong(&x, &y));
    println!("One leaf comes before, so its index is {}.", to_int(&grammar, 0, &tree));
}
