//! What a kept case shows. Each feature is a hash, and belongs to one subtree.

use crate::generation::Generator;
use crate::grammar::derivation::hash_of;
use crate::grammar::outline::Outlined;
use crate::grammar::{CoreGrammar, LeafSizing, Nesting, Shape, nestings};

/// Subtrees larger than this all have one size, so that growth for its own sake ends.
const LARGEST_SIZE: usize = 40;
/// In a grammar with no more variants than this, pairs are soon all seen, so sets of variants count too.
const FEW_VARIANTS: usize = 48;

pub(super) struct Feature {
    pub hash: u64,
    pub place: usize,
}

/// The rule of a choice. Lengths and leaves fall into a few classes.
pub(super) fn head(grammar: &CoreGrammar, case: &Outlined, place: usize) -> usize {
    let subtree = &case.outline[place];
    let token = case.tokens[subtree.tokens.start] as usize;
    match &grammar[subtree.node].shape {
        Shape::Choice(_) => token,
        Shape::Leaf(leaf) if leaf.sizing == LeafSizing::Free => token,
        Shape::List { .. } if grammar.char_leaf(subtree.node).is_some() => token.min(1),
        _ => token.min(3),
    }
}

/// What a subtree holds, apart from what is at lower levels, such as the types in a term.
#[derive(Clone, Copy, Default)]
struct Contents {
    size: usize,
    /// A bit for each variant, by its hash.
    variants: u64,
}

pub(super) struct FeatureFinder<'a> {
    grammar: &'a CoreGrammar,
    nestings: Vec<Nesting>,
    has_few_variants: bool,
}

/// Exact while it is small, and then in steps of about a quarter.
fn size_class(size: usize) -> u64 {
    let size = size.clamp(1, LARGEST_SIZE);
    let shift = size.ilog2().saturating_sub(3);
    (8 * shift as usize + (size >> shift)) as u64
}

impl<'a> FeatureFinder<'a> {
    pub fn new(generator: &'a Generator) -> Self {
        let grammar = &*generator.grammar;
        Self { grammar, nestings: nestings(grammar), has_few_variants: generator.variants.len() <= FEW_VARIANTS }
    }

    pub fn find(&self, case: &Outlined, mut found: impl FnMut(Feature)) {
        let (grammar, outline) = (self.grammar, &case.outline);
        let nesting = |place: usize| self.nestings[outline[place].node.position()];
        let mut contents = vec![Contents::default(); outline.0.len()];
        for parent in (0..outline.0.len()).rev() {
            let (node, shape) = (outline[parent].node, &grammar[outline[parent].node].shape);
            if matches!(shape, Shape::Leaf(_)) && parent > 0 {
                continue;
            }
            let variant = hash_of(&[node.position() as u64, head(grammar, case, parent) as u64]);
            found(Feature { hash: variant, place: parent });
            let children =
                || outline.children(parent).take(if grammar.char_leaf(node).is_some() { 0 } else { usize::MAX });
            let is_peer = |child: &usize| nesting(*child).level == nesting(parent).level;
            // A variant with a small number in it, such as a de Bruijn index, counts as one variant for each.
            let first_leaf = children().next().filter(|child| outline[parent].nodes == 2 && !is_peer(child));
            let own = hash_of(&[variant, first_leaf.map_or(0, |leaf| head(grammar, case, leaf).min(2) as u64)]);
            let mut whole = Contents { size: 1, variants: 1 << (own % 64) };
            for child in children().filter(is_peer) {
                whole = Contents {
                    size: whole.size + contents[child].size,
                    variants: whole.variants | contents[child].variants,
                };
            }
            contents[parent] = whole;
            let mut siblings = variant;
            for (field, child) in children().enumerate() {
                let field = if let Shape::Choice(_) = shape { field } else { field % shape.arity(1) };
                let pair = hash_of(&[variant, field as u64, head(grammar, case, child) as u64]);
                found(Feature { hash: pair, place: child });
                if is_peer(&child) && nesting(parent).is_recursive {
                    found(Feature {
                        hash: hash_of(&[pair, size_class(whole.size), size_class(contents[child].size)]),
                        place: parent,
                    });
                    siblings = hash_of(&[siblings, pair, contents[child].variants]);
                }
            }
            if self.has_few_variants && shape.is_derived() && siblings != variant {
                found(Feature { hash: siblings, place: parent });
            }
        }
    }
}
