//! Says which source goes next. Each gets its share of the turns, spread as evenly as can be.

use super::sources::{Made, SOURCES, Source, Supply};
use crate::domain::Domain;
use crate::generation::switches::is_on;
use cfgenum_core::basics::error::Error;
use cfgenum_core::grammar::derivation::Token;

pub(super) struct Scheduler(Vec<Entry>);

struct Entry {
    /// `None` if it is left out, and so passes its turns on.
    source: Option<Box<dyn Source>>,
    turns: i32,
    /// How far it is behind its share.
    credit: i32,
}

impl Scheduler {
    pub fn new(domain: &Domain, is_wanted: impl Fn(&str) -> bool) -> Self {
        let entries = SOURCES.iter().enumerate().map(|(place, entry)| {
            let (source, is_last) = ((entry.new)(), place + 1 == SOURCES.len());
            let turns = source.turns(domain);
            Entry {
                source: (is_last || is_wanted(entry.name) && is_on(entry.name)).then_some(source),
                turns,
                credit: 0,
            }
        });
        Self(entries.collect())
    }

    /// The place of the source whose turn it is. The first wins a tie.
    #[inline]
    pub fn next(&mut self) -> usize {
        let (mut next, mut turns) = (0, 0);
        for place in 0..self.0.len() {
            self.0[place].credit += self.0[place].turns;
            turns += self.0[place].turns;
            next = if self.0[place].credit > self.0[next].credit { place } else { next };
        }
        self.0[next].credit -= turns;
        next
    }

    /// Has the source at this place make a case, or else the first after it that can.
    #[inline]
    pub fn make(&mut self, place: usize, supply: &mut Supply<'_>, case: &mut Vec<Token>) -> Result<Made, Error> {
        case.clear();
        let mut made = self.0[place..].iter_mut().flat_map(|entry| &mut entry.source).map(|it| it.make(supply, case));
        made.find(|made| *made != Ok(Made::Nothing)).expect("the last source always makes a case")
    }
}
