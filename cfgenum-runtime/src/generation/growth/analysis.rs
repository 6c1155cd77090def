//! What an accepted value teaches: its features, and the parts that are worth keeping.

use super::body::Body;
use super::features::{Finder, child_feature};
use super::fragments::{BucketId, Contribution, Form, Fragment, Topic};
use super::statistics::{Analysis, Profile, Statistics};
use super::survey::{Details, coarse_features, details};
use super::tally::Tally;
use super::traits::Kind;
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use std::cell::Cell;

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

pub(super) fn analyse(
    generator: &Generator,
    statistics: &Statistics,
    tokens: &[Token],
    random: &mut Random,
) -> Analysis {
    let body = Body::new(generator, tokens);
    if tokens.len() > Tuning::HUGE_CASE {
        // Its parts are still of use: it may be a user's own file.
        return Analysis { parts: rare_parts(generator, statistics, &body, random), ..Analysis::default() };
    }
    with_scratch(|Scratch { tally, .. }| {
        tally.begin(statistics, &Finder::new(generator, &body).all());
        analyse_tallied(generator, statistics, &body, tally, random)
    })
}

/// Like `analyse`, where `tally` has the value's features already.
pub(super) fn analyse_tallied(
    generator: &Generator,
    statistics: &Statistics,
    body: &Body,
    tally: &mut Tally,
    random: &mut Random,
) -> Analysis {
    let coarse = coarse_features(generator, statistics, body);
    let has_details = statistics.keeps_details && body.tokens.len() <= Tuning::LONGEST_FRAGMENT;
    let Details { features, size } = if has_details { details(generator, body) } else { Details::default() };
    let rarest = coarse.iter().map(|feature| statistics.slot_of(*feature)).min_by_key(|slot| statistics.seen(*slot));
    Analysis {
        profile: Profile { rarest, ..tally.finish(statistics, coarse.into_iter().chain(features.iter().copied())) },
        parts: rare_parts(generator, statistics, body, random),
        details: features.into_iter().map(|feature| statistics.slot_of(feature)).collect(),
        size,
    }
}

/// The parts that are worth pooling: the rarer one is in its place, the more likely.
fn rare_parts(generator: &Generator, statistics: &Statistics, body: &Body, random: &mut Random) -> Vec<Contribution> {
    let (finder, mut contributions) = (Finder::new(generator, body), Vec::new());
    finder.each_subtree(None, body.span(0), |place, holder| {
        let (node, seen) = (body.node(place), statistics.seen_of(child_feature(holder, finder.label(place))));
        if body.len_at(place) <= Tuning::LONGEST_FRAGMENT
            && !generator.traits()[node].is_fixed
            && random.one_in(1 + seen.min(1 << 20) as usize / 8 + body.tokens.len() / Tuning::HUGE_CASE)
        {
            let rule =
                (generator.traits()[node].kind == Kind::Choice).then(|| Topic::Rule(body.tokens[place] as usize));
            let entry = || Fragment {
                tokens: body.tokens_at(place).into(),
                form: Form::Part,
                labels: [finder.label(place); 2],
            };
            contributions.extend(
                [Topic::Holder(holder.near), rule.unwrap_or(Topic::Rule(0))]
                    .map(|topic| Contribution { bucket: BucketId::new(node, topic), entry: entry() }),
            );
        }
    });
    contributions
}
