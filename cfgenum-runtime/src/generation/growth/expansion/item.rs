//! An item of flat code, apart from any list.

use super::super::analysis::with_scratch;
use super::super::body::Body;
use super::super::features::Finder;
use super::super::traits::Kind;
use crate::generation::Generator;
use crate::generation::ids::IdScale;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::mixed;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::variants::Variant;
use cfgenum_numbering::grammar::{NodeId, Shape};
use std::sync::Arc;

/// A hash of an item's variant, and of an operator that it holds.
pub(super) type Opcode = u64;

#[derive(Clone)]
pub(super) struct Item {
    pub node: NodeId,
    pub tokens: Arc<[Token]>,
    pub opcode: Opcode,
    /// A hash of all but its numbers and strings.
    pub pattern: u64,
    pub has_data: bool,
    /// The product of the user's weights on its variants.
    pub weight: f64,
    integers: Arc<[Integer]>,
}

struct Integer {
    place: usize,
    scale: IdScale,
}

fn is_data(generator: &Generator, node: NodeId) -> bool {
    matches!(generator.traits()[node].kind, Kind::Leaf | Kind::Text)
}

impl Item {
    fn new(generator: &Generator, node: NodeId, tokens: &[Token]) -> Self {
        Self::at(generator, &Body::of_part(generator, node, tokens), 0)
    }

    pub fn sample(generator: &Generator, variant: Variant, random: &mut Random) -> Self {
        with_scratch(|scratch| {
            let tokens = scratch.sampler.part_with_rule(generator, variant, random.below(Tuning::FEW_RIVALS), random);
            Self::new(generator, variant.node, tokens)
        })
    }

    pub fn at(generator: &Generator, body: &Body, place: usize) -> Self {
        let (opcode, mut integers) = (Finder::new(generator, body).label(place), Vec::new());
        let (mut pattern, mut has_data, mut weight) = (opcode, false, 1.0);
        for inner in body.span(place).filter(|inner| body.len_at(*inner) > 0) {
            let own = &generator.traits()[body.node(inner)];
            match is_data(generator, body.node(inner)) {
                true => has_data |= !own.is_fixed,
                false => pattern = mixed(pattern, body.tokens[inner]),
            }
            if let Shape::Choice(choice) = &generator.grammar[body.node(inner)].shape
                && own.kind == Kind::Choice
            {
                weight *= choice.rules[body.tokens[inner] as usize].weight.factor();
            }
            let scale = own.id_scale.filter(|_| body.len_at(inner) == 1);
            integers.extend(scale.map(|scale| Integer { place: inner - place, scale }));
        }
        let (node, tokens) = (body.node(place), body.tokens_at(place).into());
        Self { node, tokens, opcode, pattern, has_data, weight, integers: integers.into() }
    }

    /// `None` if one of its integers cannot be so large.
    pub fn with_integers(&self, mut number: impl FnMut() -> usize) -> Option<Self> {
        let mut tokens = self.tokens.to_vec();
        for Integer { place, scale } in &*self.integers {
            tokens[*place] = scale.token(number())?;
        }
        Some(Self { tokens: tokens.into(), ..self.clone() })
    }

    /// The same, with samples for its numbers and strings.
    pub fn with_other_data(&self, generator: &Generator, random: &mut Random) -> Self {
        let (body, mut tokens) = (Body::of_part(generator, self.node, &self.tokens), Vec::new());
        for place in body.span(0).filter(|place| body.len_at(*place) > 0) {
            match body.node(place) {
                node if is_data(generator, node) => with_scratch(|scratch| {
                    tokens.extend_from_slice(scratch.sampler.part(
                        generator,
                        node,
                        random.below(Tuning::FEW_RIVALS),
                        random,
                    ))
                }),
                _ => tokens.push(body.tokens[place]),
            }
        }
        Self::new(generator, self.node, &tokens)
    }
}
