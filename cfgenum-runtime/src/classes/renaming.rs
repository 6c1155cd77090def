//! The names in a derivation.

use super::equivalence::Equivalence;
use cfgenum_numbering::basics::error::or_panic;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outline;
use std::collections::HashMap;

pub(super) struct Uses<'a> {
    pub equivalence: &'a Equivalence,
    pub tokens: &'a [Token],
    pub outline: Outline,
    /// In preorder.
    pub uses: Vec<Use>,
    /// For each different name, in the order of their first uses: a place in `Equivalence::names`.
    pub types: Vec<usize>,
}

pub(super) struct Use {
    /// In the outline.
    pub place: usize,
    /// A place in `types`.
    pub name: usize,
}

impl<'a> Uses<'a> {
    pub fn new(equivalence: &'a Equivalence, tokens: &'a [Token]) -> Self {
        let outline = Outline::new(&equivalence.grammar, equivalence.grammar.root, tokens);
        let (mut uses, mut types, mut met) = (Vec::new(), Vec::new(), HashMap::new());
        for (place, subtree) in outline.0.iter().enumerate() {
            let Some(name_type) = equivalence.name_type(subtree.node) else { continue };
            let name = *met.entry((name_type, &tokens[subtree.tokens.clone()])).or_insert_with(|| {
                types.push(name_type);
                types.len() - 1
            });
            uses.push(Use { place, name });
        }
        Self { equivalence, tokens, outline, uses, types }
    }

    /// For each name, how many of its type come before it in `order`.
    pub fn numbers(&self, order: impl Iterator<Item = usize>) -> Vec<usize> {
        let (mut next, mut numbers) = (vec![0; self.equivalence.names.len()], vec![0; self.types.len()]);
        for name in order {
            numbers[name] = next[self.types[name]];
            next[self.types[name]] += 1;
        }
        numbers
    }

    /// The derivation in which the names, in this order, are the first values of their types.
    pub fn renamed(&self, order: impl Iterator<Item = usize>) -> Vec<Token> {
        let (numbers, mut renamed, mut done) = (self.numbers(order), Vec::with_capacity(self.tokens.len()), 0);
        for &Use { place, name } in &self.uses {
            renamed.extend_from_slice(&self.tokens[done..self.outline[place].tokens.start]);
            renamed.extend_from_slice(&or_panic(self.equivalence.names[self.types[name]].get(numbers[name])).tokens);
            done = self.outline[place].tokens.end;
        }
        renamed.extend_from_slice(&self.tokens[done..]);
        renamed
    }

    pub fn in_order_of_first_use(&self) -> Vec<Token> {
        self.renamed(0..self.types.len())
    }
}
