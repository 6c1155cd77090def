//! What `fuzz_target!` calls: runs one input, and edits inputs so that they stay in the subset.

mod guard;
mod mutator;

use super::running::current::Panics;
use super::running::executor::watched;
use super::running::judge::judge;
use super::running::outcome::Outcome;
use super::running::watchdog::Watch;
use super::stored::saved::VERSION;
use crate::search::verdict::Verdict;
use crate::subsets::subset::Subset;
use cfgenum_core::values::value::Value;
use cfgenum_numbering::basics::error::or_panic;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use mutator::{MutateBytes, Mutator, Request, case_in};
use std::borrow::Borrow;
use std::sync::Arc;

#[doc(hidden)]
pub struct Fuzzer {
    watch: Arc<Watch>,
    mutate_bytes: MutateBytes,
    /// Made at the first edit, so that a run of one input starts at once.
    mutator: Option<Mutator>,
}

impl Fuzzer {
    #[track_caller]
    pub fn new<T: Value>(subset: impl Borrow<Subset<T>>, mutate_bytes: MutateBytes) -> Self {
        Self { watch: Watch::new(or_panic(subset.borrow().domain())), mutate_bytes, mutator: None }
    }

    fn case_in(&self, bytes: &[u8]) -> Vec<Token> {
        self.mutator.as_ref().map_or_else(|| case_in(&self.watch.domain, bytes), |mutator| mutator.case_in(bytes))
    }

    /// As a line of a file of saved failures.
    pub fn text_of(&self, bytes: &[u8]) -> String {
        format!("{VERSION} {}", self.watch.domain.text_of(&self.case_in(bytes)))
    }

    /// Says whether the input is worth keeping. It panics if the input fails.
    pub fn run<T: Value, R: Outcome>(&self, bytes: &[u8], mut property: impl FnMut(T) -> R) -> bool {
        let (domain, case) = (&self.watch.domain, &self.case_in(bytes));
        let mut verdict = |panics| watched(&self.watch, case, panics, |case| judge(domain, case, &mut property));
        match domain.admits(case).then(|| verdict(Panics::Hidden)) {
            Some(Verdict::Fail(symptom)) => {
                eprintln!(
                    "this case fails. To shrink it, add its line to a test's saved failures:\n{}",
                    self.text_of(bytes)
                );
                // The fuzzer tells crashes apart by where they happen, so the panic must reach its hook.
                verdict(Panics::Shown);
                panic!("{}", symptom.message)
            }
            other => matches!(other, Some(Verdict::Pass(_))),
        }
    }

    /// Writes an edit of `original` to `out`, and returns its length. Its new parts may come from `donor`.
    pub fn edit(&mut self, original: &[u8], donor: Option<&[u8]>, out: &mut [u8], seed: u32) -> usize {
        let mutator =
            self.mutator.get_or_insert_with(|| Mutator::new(&self.watch.domain, self.mutate_bytes, seed.into()));
        let bytes =
            mutator.next_bytes(&Request { original, donor, most_bytes: out.len() }, &mut Random::new(seed.into(), 0));
        out[..bytes.len()].copy_from_slice(bytes);
        bytes.len()
    }
}
