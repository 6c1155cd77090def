//! What an accepted value teaches: its features, and the parts that are worth keeping.

use super::body::Body;
use super::features::{Finder, child_feature};
use super::knowledge::{Knowledge, Profile, Study};
use super::shelves::{Filing, Form, LONGEST_SHELVED, ShelfId, Shelved, Topic};
use super::tally::Tally;
use super::traits::Kind;
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use cfgenum_core::basics::random::Random;
use cfgenum_core::grammar::derivation::Token;
use std::cell::Cell;

/// In tokens. The features of a value take many times its memory, and a larger one has nearly all of them anyway.
pub(super) const MOST_STUDIED: usize = 8_192;

/// Buffers that are too large to make for each value.
#[derive(Default)]
pub(super) struct Scratch {
    pub tally: Tally,
    pub sampler: Sampler,
}

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

/// A judge may itself grow values, and then gets buffers of its own.
pub(super) fn with_scratch<R>(work: impl FnOnce(&mut Scratch) -> R) -> R {
    let mut scratch = SCRATCH.take().unwrap_or_default();
    let result = work(&mut scratch);
    SCRATCH.set(Some(scratch));
    result
}

pub(super) fn study(generator: &Generator, knowledge: &Knowledge, tokens: &[Token], random: &mut Random) -> Study {
    if tokens.len() > MOST_STUDIED {
        return Study::default();
    }
    let body = Body::new(generator, tokens);
    with_scratch(|Scratch { tally, .. }| {
        let finder = Finder::new(generator, &body);
        let mut features = finder.all();
        finder.contents(&mut features);
        tally.begin(knowledge, &features);
        study_tallied(generator, knowledge, &body, tally, random)
    })
}

/// Like `study`, where `tally` has the value's features already.
pub(super) fn study_tallied(
    generator: &Generator,
    knowledge: &Knowledge,
    body: &Body,
    tally: &mut Tally,
    random: &mut Random,
) -> Study {
    let coarse = Finder::new(generator, body).coarse().into_iter().map(|feature| knowledge.slot_of(feature));
    let profile = tally.finish(knowledge);
    let rarest = coarse.chain(profile.rarest).min_by_key(|slot| knowledge.seen(*slot));
    Study { profile: Profile { rarest, ..profile }, parts: rare_parts(generator, knowledge, body, random) }
}

/// The parts that are worth shelving: the rarer one is in its place, the more likely.
fn rare_parts(generator: &Generator, knowledge: &Knowledge, body: &Body, random: &mut Random) -> Vec<Filing> {
    let (finder, mut filings) = (Finder::new(generator, body), Vec::new());
    finder.each_subtree(None, body.span(0), |place, holder| {
        let (node, seen) = (body.node(place), knowledge.seen_of(child_feature(holder, finder.label(place))));
        if body.len_at(place) <= LONGEST_SHELVED
            && !generator.traits()[node].is_fixed
            && random.one_in(1 + seen.min(1 << 20) as usize / 8)
        {
            let rule =
                (generator.traits()[node].kind == Kind::Choice).then(|| Topic::Rule(body.tokens[place] as usize));
            let entry =
                || Shelved { tokens: body.tokens_at(place).into(), form: Form::Part, labels: [finder.label(place); 2] };
            filings.extend(
                [Topic::Holder(holder.near), rule.unwrap_or(Topic::Rule(0))]
                    .map(|topic| Filing { shelf: ShelfId::new(node, topic), entry: entry() }),
            );
        }
    });
    filings
}
