//! Deals the turns out among the sources by the scheduler's energies, as evenly as can be.

use super::sources::{Made, SOURCES, Source, Supply};
use crate::domain::Domain;
use crate::generation::scheduler::{Claim, Record, Scheduler};
use crate::generation::switches::is_on;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::derivation::Token;

/// A place in `SOURCES`.
#[derive(Clone, Copy)]
pub(super) struct SourceId(usize);

impl SourceId {
    pub const LISTING: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    All,
    /// The last source, which makes samples.
    LastAlone,
}

pub(super) struct Turns {
    entries: Vec<Entry>,
    scheduler: Scheduler,
}

struct Entry {
    /// `None` if it is left out, and so passes its turns on.
    source: Option<Box<dyn Source>>,
    prior: i32,
    turns: i32,
    /// How far it is behind its share.
    credit: i32,
}

impl Turns {
    pub fn new(domain: &Domain, wanted: Wanted) -> Self {
        let entries = SOURCES.iter().enumerate().map(|(place, entry)| {
            let (source, is_last) = ((entry.new)(), place + 1 == SOURCES.len());
            let (prior, takes_part) = (source.turns(domain), is_last || wanted == Wanted::All && is_on(entry.name));
            Entry { source: takes_part.then_some(source), prior, turns: prior, credit: 0 }
        });
        Self { entries: entries.collect(), scheduler: Scheduler::new(SOURCES.len()) }
    }

    /// Takes in whether the filters accepted the case of each turn.
    pub fn learn(&mut self, outcomes: impl Iterator<Item = (SourceId, bool)>) {
        outcomes.for_each(|(source, is_accepted)| {
            self.scheduler.record(source.0, Record { work: 1, gain: is_accepted.into() })
        });
        let energies = self.scheduler.energies(|place| Claim::Earned(self.entries[place].prior.into()));
        let scale = f64::from(u16::MAX) / energies.iter().sum::<f64>();
        self.entries.iter_mut().zip(energies).for_each(|(entry, energy)| entry.turns = (energy * scale).ceil() as i32);
    }

    /// The first wins a tie.
    #[inline]
    pub fn next(&mut self) -> SourceId {
        let (entries, mut next, mut turns) = (&mut self.entries, 0, 0);
        for place in 0..entries.len() {
            entries[place].credit += entries[place].turns;
            turns += entries[place].turns;
            next = if entries[place].credit > entries[next].credit { place } else { next };
        }
        entries[next].credit -= turns;
        SourceId(next)
    }

    /// Has this source make a case, or else the first after it that can.
    #[inline]
    pub fn make(&mut self, source: SourceId, supply: &mut Supply<'_>, case: &mut Vec<Token>) -> Result<Made, Error> {
        case.clear();
        let sources = self.entries[source.0..].iter_mut().flat_map(|entry| &mut entry.source);
        let mut made = sources.map(|it| it.make(supply, case));
        made.find(|made| *made != Ok(Made::Nothing)).expect("the last source always makes a case")
    }
}
