//! Takes digits of any bases from a long number, and puts them back, in time linear in its length.
//!
//! A plain `modpop` divides the whole number each time. Here digits come from a *window*, a number below a known
//! range, and the rest of the index is brought in a chunk at a time. Taking the digit d in base m from a window below R
//! leaves one below ⌈(R − d) / m⌉, so no number is lost or met twice. An index that fits one chunk is a plain stack.

use crate::basics::integerized_stack::IntegerizedStack;
use crate::basics::number::{Division, Natural};
use std::collections::VecDeque;

const CHUNK_WORDS: usize = 64;
const CHUNK_BITS: u64 = 64 * CHUNK_WORDS as u64;

/// A chunk is brought in unless the range is 2^64 times what the next step needs, which keeps the waste negligible.
fn is_narrow(range: &Natural, needed: &Natural) -> bool {
    range.bits() <= needed.bits() + 64
}

fn range_after(range: Natural, digit: &Natural, base: &Natural) -> Natural {
    (range - digit - &Natural::ONE).div_rem(base).quotient + &Natural::ONE
}

/// It stands for `window + range · rest`.
pub(super) struct DigitReader {
    window: Natural,
    /// Not kept up once `rest` is empty, since it then makes no difference.
    range: Natural,
    /// Least significant first, with no zero at the end.
    rest: VecDeque<u64>,
}

impl DigitReader {
    pub fn new(index: Natural) -> Self {
        if index.bits() <= CHUNK_BITS {
            return Self { window: index, range: Natural::ONE, rest: VecDeque::new() };
        }
        Self { window: Natural::ZERO, range: Natural::ONE, rest: index.big().iter_u64_digits().collect() }
    }

    fn widen_for(&mut self, needed: &Natural) {
        while !self.rest.is_empty() && is_narrow(&self.range, needed) {
            let chunk = Natural::from_words(self.rest.drain(..CHUNK_WORDS.min(self.rest.len())));
            self.window += &(chunk * &self.range);
            self.range = self.range.take() << CHUNK_BITS;
        }
    }

    pub fn digit(&mut self, base: &Natural) -> Natural {
        self.widen_for(base);
        let mut stack = IntegerizedStack::of(self.window.take());
        let digit = stack.pop_below(base);
        self.window = stack.rest();
        if !self.rest.is_empty() {
            self.range = range_after(self.range.take(), &digit, base);
        }
        digit
    }

    /// The whole number, if it is below `count`. If not, `count` is taken from it.
    pub fn rest_if_below(&mut self, count: &Natural) -> Option<Natural> {
        self.widen_for(count);
        if self.window < *count {
            let Some(lowest) = self.rest.iter().position(|word| *word != 0) else { return Some(self.window.take()) };
            self.rest.iter_mut().take(lowest + 1).for_each(|word| *word = word.wrapping_sub(1));
            self.rest.truncate(self.rest.len() - usize::from(self.rest.back() == Some(&0)));
            self.window += &self.range;
        }
        self.window -= count;
        None
    }

    pub fn rest(&mut self) -> Natural {
        Natural::from_words(self.rest.drain(..)) * &self.range + &self.window.take()
    }
}

enum Step {
    Digit {
        digit: Natural,
        base: Natural,
    },
    /// The number was not below this count.
    Pass(Natural),
}

/// Takes down what a reader would be asked and would answer, and then works out the number that it read.
#[derive(Default)]
pub(super) struct DigitWriter {
    steps: Vec<Step>,
    rest: Option<Natural>,
}

/// The reader's range before a step, kept for each chunk that it brought in, and for each `Pass`.
struct RangeAt {
    step: usize,
    range: Natural,
    brings_chunk: bool,
}

impl DigitWriter {
    pub fn digit(&mut self, digit: Natural, base: &Natural) {
        self.steps.push(Step::Digit { digit, base: base.clone() });
    }

    pub fn pass(&mut self, count: &Natural) {
        self.steps.push(Step::Pass(count.clone()));
    }

    pub fn rest(&mut self, rest: Natural) {
        self.rest = Some(rest);
    }

    pub fn finish(self) -> Natural {
        let rest = self.rest.clone().unwrap_or(Natural::ZERO);
        let plain = self.steps.iter().try_rfold(rest.clone(), |number, step| {
            Some(step.undone(number)).filter(|number| number.bits() <= CHUNK_BITS)
        });
        plain.unwrap_or_else(|| self.in_chunks(&rest))
    }

    /// The ranges depend on the digits alone, so they are worked out forwards, and then the windows backwards.
    fn in_chunks(&self, rest: &Natural) -> Natural {
        let (mut range, mut ranges) = (Natural::ONE, Vec::new());
        for (place, step) in self.steps.iter().enumerate() {
            let (Step::Digit { base: needed, .. } | Step::Pass(needed)) = step;
            while is_narrow(&range, needed) {
                ranges.push(RangeAt { step: place, range: range.clone(), brings_chunk: true });
                range = range << CHUNK_BITS;
            }
            match step {
                Step::Digit { digit, base } => range = range_after(range, digit, base),
                Step::Pass(_) => ranges.push(RangeAt { step: place, range: range.clone(), brings_chunk: false }),
            }
        }
        let Division { quotient, remainder: mut window } = rest.div_rem(&range);
        let mut words: VecDeque<u64> = quotient.big().iter_u64_digits().collect();
        for (place, step) in self.steps.iter().enumerate().rev() {
            window = step.undone(window);
            while let Some(RangeAt { range, brings_chunk, .. }) = ranges.pop_if(|at| at.step == place) {
                if brings_chunk {
                    let Division { quotient, remainder } = window.div_rem(&range);
                    let mut chunk = quotient.big().to_u64_digits();
                    chunk.resize(CHUNK_WORDS, 0);
                    chunk.into_iter().rev().for_each(|word| words.push_front(word));
                    window = remainder;
                } else if window >= range {
                    window -= &range;
                    words.push_back(0);
                    let lowest = words.iter().take_while(|word| **word == u64::MAX).count();
                    words.iter_mut().take(lowest + 1).for_each(|word| *word = word.wrapping_add(1));
                }
            }
        }
        Natural::from_words(words.into_iter())
    }
}

impl Step {
    fn undone(&self, after: Natural) -> Natural {
        match self {
            Self::Digit { digit, base } => after * base + digit,
            Self::Pass(count) => after + count,
        }
    }
}
