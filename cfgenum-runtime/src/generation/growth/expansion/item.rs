//! An item of flat code, apart from any list.

use super::super::body::Body;
use super::super::features::Finder;
use super::super::traits::Kind;
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use cfgenum_core::basics::hashes::mixed;
use cfgenum_core::basics::random::Random;
use cfgenum_core::grammar::NodeId;
use cfgenum_core::grammar::derivation::Token;

#[derive(Clone)]
pub(in super::super) struct Item {
    pub node: NodeId,
    pub tokens: Box<[Token]>,
    pub label: u64,
    /// A hash of all but its numbers and strings.
    pub pattern: u64,
    pub has_data: bool,
}

fn is_data(generator: &Generator, node: NodeId) -> bool {
    matches!(generator.traits()[node].kind, Kind::Leaf | Kind::Text)
}

impl Item {
    pub fn new(generator: &Generator, node: NodeId, tokens: &[Token]) -> Self {
        Self::at(generator, &Body::of_part(generator, node, tokens), 0)
    }

    pub fn at(generator: &Generator, body: &Body, place: usize) -> Self {
        let (node, label) = (body.node(place), Finder::new(generator, body).label(place));
        let mut item = Self { node, tokens: body.tokens_at(place).into(), label, pattern: label, has_data: false };
        for inner in body.span(place).filter(|inner| body.len_at(*inner) > 0) {
            match is_data(generator, body.node(inner)) {
                true => item.has_data |= !generator.traits()[body.node(inner)].is_fixed,
                false => item.pattern = mixed(item.pattern, body.tokens[inner]),
            }
        }
        item
    }

    pub fn rule(&self) -> usize {
        self.tokens[0] as usize
    }

    /// The same, with samples for its numbers and strings.
    pub fn with_other_data(&self, generator: &Generator, sampler: &mut Sampler, random: &mut Random) -> Self {
        let (body, mut tokens) = (Body::of_part(generator, self.node, &self.tokens), Vec::new());
        for place in body.span(0).filter(|place| body.len_at(*place) > 0) {
            match body.node(place) {
                node if is_data(generator, node) => {
                    tokens.extend_from_slice(sampler.part(generator, node, random.below(4), random))
                }
                _ => tokens.push(body.tokens[place]),
            }
        }
        Self { tokens: tokens.into(), ..*self }
    }
}
