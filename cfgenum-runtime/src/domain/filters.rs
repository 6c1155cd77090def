//! Runs a domain's filters, and finds a first value that they accept.

use super::Domain;
use crate::generation::cover::Cover;
use crate::generation::growth::Judgement;
use crate::generation::growth::observations::{Listening, Observations};
use cfgenum_numbering::basics::clock::Deadline;
use cfgenum_numbering::basics::error::{Error, ErrorKind, payload_text};
use cfgenum_numbering::basics::limits::{Limits, MODEST_TABLES};
use cfgenum_numbering::basics::number::{Natural, grouped};
use cfgenum_numbering::grammar::Whole;
use cfgenum_numbering::grammar::derivation::Token;
use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

/// Filters are taken to accept nothing more after this many values in a row, or nothing at all after this long.
pub(crate) const MOST_REJECTIONS: u64 = 30_000;
const LONGEST_SEARCH: Duration = Duration::from_secs(10);
/// Any budget has room to try the filters on this many values, which takes in two bytes and a flag.
const ALWAYS_LISTABLE: u64 = 1 << 17;

/// Whose filters to run, among the parts of a domain.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parts {
    All,
    Only(usize),
}

impl Domain {
    /// It panics if a filter does.
    pub(crate) fn run_filters(&self, case: &Whole<'_>, parts: Parts) -> bool {
        let Some(tuple) = &self.tuple_of else {
            return self.filters.iter().all(|filter| filter(self.whole_grammar(), case));
        };
        let spans = self.spans_of_parts(self.whole_grammar(), case.tokens()).into_iter().enumerate();
        let mut wanted = spans.filter(|(place, _)| parts == Parts::All || parts == Parts::Only(*place));
        wanted.all(|(place, span)| tuple[place].run_filters(&case.part(span), Parts::All))
    }

    fn try_filters(&self, case: &Whole<'_>, parts: Parts) -> Result<Option<Observations>, Box<dyn Any + Send>> {
        let _listening = Listening::begin();
        let is_accepted = panic::catch_unwind(AssertUnwindSafe(|| self.run_filters(case, parts)))?;
        Ok(is_accepted.then(|| Listening::take().unwrap_or_default()))
    }

    /// Runs the filters for a check, which reports a fault itself.
    pub(crate) fn screen(&self, case: &Whole<'_>, parts: Parts) -> Judgement {
        self.try_filters(case, parts)
            .map_or(Judgement::Fault, |observations| observations.map_or(Judgement::Rejected, Judgement::Accepted))
    }

    /// Runs the filters outside a check. Gives what they said of a value that they accept.
    pub(crate) fn passes_filters(&self, tokens: &[Token]) -> Result<Option<Observations>, Error> {
        self.try_filters(&self.widened(tokens), Parts::All).map_err(|payload| {
            let (case, words) = (self.text_of(tokens), payload_text(&*payload));
            self.bad_filter(&format!(
                "panicked on {case}: {words}\nmend that, or make it reject the value. A check would shrink it"
            ))
        })
    }

    /// Whether the checkers and the filters accept a derivation of the grammar, outside a check.
    #[cfg(any(feature = "proptest", feature = "quickcheck"))]
    pub(crate) fn contains(&self, tokens: &[Token]) -> Result<bool, Error> {
        Ok(self.admits(tokens) && (!self.has_filter() || self.passes_filters(tokens)?.is_some()))
    }

    pub(crate) fn bad_filter(&self, complaint: &str) -> Error {
        Error::new(ErrorKind::InvalidChecker, format!("the filter of `{}` {complaint}", self.grammar().name))
    }

    /// Continues a sentence about the filter.
    pub(crate) fn changed_its_mind(&self, tokens: &[Token]) -> String {
        format!("changed its mind about {}: make it depend on its argument alone", self.text_of(tokens))
    }

    pub(crate) fn accepts_nothing(&self) -> Error {
        let mend = match self.examples.given {
            0 => "give it a few values that it accepts with `Subset::examples`, and others are grown from those"
                .to_owned(),
            given => format!(
                "all {} of its `examples` lie outside the subset too, so give it one that does not",
                grouped(given as u64)
            ),
        };
        self.bad_filter(&format!("accepts none of the values that were tried: {mend}"))
    }

    /// How many values its grammar has, if it has filters or a checker, and they can be tried on all within `most` calls.
    pub(crate) fn listable_values(&self, most: u64) -> Option<u64> {
        let values = self.grammar().count().seen_from(0).and_then(Natural::word);
        values.filter(|values| (self.has_filter() || self.has_checker()) && *values <= most.max(ALWAYS_LISTABLE))
    }

    /// All values of a listable type. Of another, the smallest, the covering set and samples in turn. None is filtered.
    fn candidates(&self, seed: u64) -> impl Iterator<Item = Result<Vec<Token>, Error>> {
        let (order, mut sampler) = (self.counted().ok(), self.sampler(seed));
        let normalised = |tokens: Vec<Token>| self.generator().normalised_part(self.grammar().root, &tokens);
        let mut listed =
            (0..).map_while(move |index| order.as_ref()?.nth(Natural::Word(index), &MODEST_TABLES).ok()?).fuse();
        let mut cover = (!self.has_checker()).then(|| Cover::new(self.generator()));
        let listable = self.listable_values(0);
        let in_turn = (0..listable.map_or(MOST_REJECTIONS, |_| 0)).map(move |turn| {
            let next = match turn % 4 {
                0 => listed.next().map(normalised),
                1 => cover.as_mut().and_then(|cover| cover.next(self.generator())),
                _ => None,
            };
            let mut sample = Vec::new();
            next.map_or_else(|| sampler.append_next(&mut sample).map(|()| sample), Ok)
        });
        let all = (0..listable.unwrap_or(0)).filter_map(move |index| {
            let (order, mut tokens) = (&self.engines.index_order, Vec::new());
            order.append(self.grammar().root, Natural::Word(index), &Limits::new(), &mut tokens).ok()?;
            Some(normalised(tokens)).filter(|tokens| self.admits(tokens))
        });
        in_turn.chain(all.map(Ok))
    }

    /// The first candidate that `is_rejected` does not hold of. It tries one, however early the deadline.
    pub(crate) fn first_accepted(
        &self,
        seed: u64,
        deadline: Deadline,
        mut is_rejected: impl FnMut(&[Token]) -> bool,
    ) -> Result<Option<Vec<Token>>, Error> {
        let deadline = if deadline.time_left().is_some() { deadline } else { Deadline::after(LONGEST_SEARCH) };
        for candidate in self.candidates(seed) {
            let candidate = candidate?;
            if !is_rejected(&candidate) {
                return Ok(Some(candidate));
            } else if deadline.has_passed() {
                break;
            }
        }
        Ok(None)
    }
}
