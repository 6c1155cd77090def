//! A covering set of valid values: for each variant in each field, the smallest value found that has it there.

use super::Validity;
use super::order::ValidOrder;
use super::sampler::ValidSampler;
use crate::basics::error::Error;
use crate::basics::hashes::mixed;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::generation::shrink::Shrinker;
use crate::grammar::derivation::{Token, hash_of};
use crate::grammar::outline::Outline;
use crate::grammar::{CoreGrammar, Shape};
use crate::orders::size::counted::Counted;
use std::collections::BTreeMap;
use std::sync::Arc;

const LISTED_VALUES: u64 = 2_000;
const SAMPLES: usize = 3_000;
const LIMITS: Limits = Limits::new().table_bytes(16 << 20).size(200);
const MOST_PROPOSALS: usize = 1_000;

/// A hash for each variant in a value, with the derived variant and field that hold it.
fn placements(grammar: &CoreGrammar, tokens: &[Token]) -> Vec<u64> {
    let outline = Outline::new(grammar, grammar.root, tokens);
    let (mut holders, mut placements) = (vec![0; outline.0.len()], Vec::new());
    for (place, subtree) in outline.0.iter().enumerate() {
        let (shape, variant) =
            (&grammar[subtree.node].shape, hash_of(&[subtree.node.position() as u64, tokens[subtree.tokens.start]]));
        if let Shape::Choice(_) = shape {
            placements.push(mixed(holders[place], variant));
        }
        for (field, child) in outline.children(place).enumerate() {
            holders[child] = if shape.is_derived() { mixed(variant, field as u64) } else { holders[place] };
        }
    }
    placements
}

/// Smallest first.
pub(in crate::subsets) fn cover(validity: &Arc<Validity>) -> Result<Vec<Vec<Token>>, Error> {
    let (generator, order, mut sampler) =
        (validity.engines.generator(), ValidOrder::new(validity.clone()), ValidSampler::new(validity.clone(), 0));
    let mut smallest: BTreeMap<u64, Vec<Token>> = BTreeMap::new();
    let mut offer = |tokens: Vec<Token>| {
        for placement in placements(&generator.grammar, &tokens) {
            if smallest.get(&placement).is_none_or(|known| tokens.len() < known.len()) {
                smallest.insert(placement, tokens.clone());
            }
        }
    };
    (0..LISTED_VALUES).map_while(|index| order.nth(Natural::Word(index), &LIMITS).ok()?).for_each(&mut offer);
    for sample in 0..SAMPLES {
        // Most are small, since shrinking by single edits can stick where two parts must agree.
        if let Some(tokens) = sampler.explore(2 + sample % [7, 7, 40][sample % 3])? {
            validity.confirm(&tokens)?;
            offer(tokens);
        }
    }
    let shrunk = smallest.into_iter().map(|(placement, tokens)| {
        let mut shrinker = Shrinker::new(generator, tokens);
        for _ in 0..MOST_PROPOSALS {
            let Some(proposal) = shrinker.next() else { break };
            if placements(&generator.grammar, &proposal).contains(&placement) && validity.accepts(&proposal) == Ok(true)
            {
                shrinker.accept(proposal);
            }
        }
        shrinker.best().to_vec()
    });
    let mut cover: Vec<Vec<Token>> = shrunk.collect();
    cover.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    cover.dedup();
    Ok(cover)
}
