//! Finds out which parts each checker hands over, and that it keeps the rule, by running it on small samples.
//!
//! At first no part is a hole. Each part that a run hands over becomes one, and the next round's runs get further,
//! since their asks are answered with valid parts. A part that is missed stays data, which is slow but right. Counts do
//! not rest on what is found here: the tables try each ask that they reach for themselves.

use super::Validity;
use super::examiner::Examiner;
use super::goal::Goal;
use super::order::ValidOrder;
use super::sampler::ValidSampler;
use cfgenum_core::values::engines::Engines;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::limits::{MODEST_SIZE, MODEST_TABLES};
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::orders::size::SizeWalk;
use cfgenum_numbering::orders::size::counted::Counted;
use cfgenum_numbering::orders::span::Span;
use std::sync::Arc;

const MOST_ROUNDS: usize = 40;
const SAMPLES_PER_STEP: usize = 8;
const MOST_STEPS: usize = 200;

/// The engine's counts are compared with the plain checker on about this many of the smallest values.
const COMPARED_VALUES: u64 = 1_500;

/// Works out a goal's holes, and refuses a checker that breaks the rule or accepts nothing.
pub(crate) fn discover(engines: &Arc<Engines>, goal: &Goal) -> Result<Arc<Validity>, Error> {
    let (mut holes, mut rounds) = (QuickMap::default(), 0);
    loop {
        let validity = Arc::new(Validity::new(engines.clone(), goal.clone(), holes.clone()));
        let (mut sampler, mut found) = (ValidSampler::new(validity.clone(), 0), Examiner::new(holes));
        let mut samples = Vec::new();
        for step in 0..MOST_STEPS {
            sampler.exchange_examiner(found);
            for sample in 0..SAMPLES_PER_STEP {
                samples.extend(sampler.explore(1 + sample + step % 8 * step / 16)?);
            }
            found = sampler.exchange_examiner(Examiner::default()).expect("it was given one");
            if found.has_news && step > 0 || found.is_thorough() {
                break;
            }
        }
        rounds += 1;
        if found.has_news && rounds < MOST_ROUNDS {
            holes = found.holes;
            continue;
        }
        if let Some(error) = found.broken_rule {
            return Err(error);
        }
        let mut is_inhabited = false;
        for sample in &samples {
            is_inhabited |= validity.keeps_sample(sample)?;
        }
        let order = ValidOrder::new(validity.clone());
        compare_smallest(&validity, &order, is_inhabited)?;
        return Ok(order.latest_validity());
    }
}

/// Compares the engine's counts with those of the plain checker, on the smallest values.
fn compare_smallest(validity: &Validity, valid: &ValidOrder, is_inhabited: bool) -> Result<(), Error> {
    let unless_too_large = |error: Error| if error.kind() == ErrorKind::SizeTooLarge { Ok(()) } else { Err(error) };
    let compare = || -> Result<(), Error> {
        let all = validity.engines.size_order()?;
        for size in 0..=all.largest.unwrap_or(usize::MAX).min(100) {
            let indices = all.indices_of_size(size, &MODEST_TABLES)?;
            if indices.end > Natural::Word(COMPARED_VALUES) {
                break;
            }
            let counted = valid.count(size, &MODEST_TABLES)?;
            let mut walk =
                SizeWalk::new(all.clone(), MODEST_TABLES, Span { next: indices.start, end: Some(indices.end) });
            let mut accepted = 0usize;
            while walk.advance()? {
                accepted += usize::from(validity.accepts(walk.tokens())?);
            }
            if counted != accepted.into() {
                return Err(validity.looks_inside(&format!(
                    "a count of {counted} at size {size}, where the plain checker accepts {accepted},"
                )));
            }
        }
        Ok(())
    };
    compare().or_else(unless_too_large)?;
    let first = |order: &ValidOrder| order.nth(Natural::ZERO, &MODEST_TABLES);
    match (!is_inhabited).then(|| first(valid)) {
        None | Some(Ok(Some(_))) => Ok(()),
        Some(Ok(None)) => Err(validity.accepts_nothing()),
        Some(Err(error)) => {
            unless_too_large(error)?;
            // If other outputs have filled the tables, the one that is wanted may only need more room.
            let goal = Goal { wanted: None, ..validity.goal.clone() };
            let any_output =
                ValidOrder::new(Arc::new(Validity::new(validity.engines.clone(), goal, validity.holes.clone())));
            let is_full = valid.count(MODEST_SIZE, &MODEST_TABLES).is_err();
            let may_come = is_full && validity.goal.wanted.is_some() && matches!(first(&any_output), Ok(Some(_)));
            if may_come { Ok(()) } else { Err(validity.accepts_nothing()) }
        }
    }
}
