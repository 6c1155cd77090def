//! Finished parts, kept for reuse by later samples in the same context.

use super::checker::Datum;
use crate::basics::random::Random;
use crate::grammar::derivation::Token;
use std::rc::Rc;
use std::sync::Arc;

const MOST_PARTS: usize = 48;

#[derive(Clone)]
pub(super) struct Part {
    pub tokens: Rc<[Token]>,
    pub output: Arc<dyn Datum>,
    pub output_hash: u64,
}

/// The output that an `expect` wants.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    output: &'a dyn Datum,
    hash: u64,
}

impl<'a> Wanted<'a> {
    pub fn new(output: &'a dyn Datum) -> Self {
        Self { output, hash: output.quick_hash() }
    }
}

impl Part {
    pub fn suits(&self, wanted: Option<Wanted<'_>>) -> bool {
        wanted.is_none_or(|wanted| wanted.hash == self.output_hash && wanted.output.equals(&*self.output))
    }
}

#[derive(Default)]
pub(super) struct Pool(Vec<Part>);

impl Pool {
    /// A full pool drops a part with a common output, so that rare outputs stay within reach.
    pub fn add(&mut self, part: &Part, random: &mut Random) {
        let parts = &mut self.0;
        if part.tokens.len() < 8
            && parts.iter().any(|known| known.output_hash == part.output_hash && known.tokens == part.tokens)
        {
            return;
        }
        if parts.len() < MOST_PARTS {
            return parts.push(part.clone());
        }
        let alike = |place: &usize| parts.iter().filter(|other| other.output_hash == parts[*place].output_hash).count();
        let [first, second] = [(); 2].map(|()| random.below(parts.len()));
        let dropped = std::cmp::max_by_key(first, second, |place| (alike(place).min(4), parts[*place].tokens.len()));
        parts[dropped] = part.clone();
    }

    /// A random part that suits, and has from `least` to `most` tokens.
    pub fn pick(&self, wanted: Option<Wanted<'_>>, least: usize, most: usize, random: &mut Random) -> Option<&Part> {
        let (earlier, later) = self.0.split_at(random.below(self.0.len()));
        later.iter().chain(earlier).find(|part| (least..=most).contains(&part.tokens.len()) && part.suits(wanted))
    }

    pub fn smallest(&self, wanted: Option<Wanted<'_>>) -> Option<&Part> {
        self.0.iter().filter(|part| part.suits(wanted)).min_by_key(|part| part.tokens.len())
    }
}
