//! Watches over the filters while they run in the fuzzer's mutator.
//!
//! libFuzzer neither times a mutator nor knows its input. So a case that a filter panics on becomes the next input, and
//! one that it hangs on is saved from here, as libFuzzer would.

use crate::checks::running::executor::screen_here;
use crate::checks::running::watchdog::{Timeout, Watch, locked, say};
use crate::domain::{Domain, Parts};
use crate::generation::bytes::encode;
use crate::generation::growth::Judgement;
use cfgenum_numbering::basics::hashes::QuickHasher;
use cfgenum_numbering::grammar::Whole;
use cfgenum_numbering::grammar::derivation::Token;
use std::hash::Hasher;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// libFuzzer's own defaults.
const USUAL_TIMEOUT: u64 = 1_200;
const EXIT_CODE: i32 = 70;

pub(super) struct Guard {
    /// Its filters accept a case that the user's fail on.
    pub domain: Domain,
    fault: Arc<Mutex<Option<Vec<Token>>>>,
}

impl Guard {
    pub fn new(domain: &Domain) -> Self {
        let (watch, fault) = (Watch::new(&domain.widest()), Arc::new(Mutex::new(None)));
        let (seconds, subset) = (flag("-timeout=").unwrap_or(USUAL_TIMEOUT), domain.clone());
        if seconds > 0 {
            let action = Box::new(move |case: &[Token]| save_and_exit(&subset, case, seconds));
            watch.set_timeout(Timeout { time: Duration::from_secs(seconds), action });
        }
        let noted = fault.clone();
        let filter = move |_: &_, case: &Whole<'_>| match screen_here(&watch, case.tokens(), Parts::All) {
            Judgement::Accepted(observations) => (observations.say_again(), true).1,
            Judgement::Rejected => false,
            Judgement::Fault => (locked(&noted).get_or_insert_with(|| case.tokens().to_vec()), true).1,
        };
        let guarded = || domain.clone().filtered([Arc::new(filter) as _].into_iter());
        Self { domain: if domain.has_filter() { guarded() } else { domain.clone() }, fault }
    }

    /// A case that a filter has failed on since the last call.
    pub fn take_fault(&self) -> Option<Vec<Token>> {
        self.domain.case_of(Whole::new(locked(&self.fault).take()?)).ok()
    }
}

fn flag<T: std::str::FromStr>(name: &str) -> Option<T> {
    std::env::args_os().rev().find_map(|argument| argument.to_str()?.strip_prefix(name)?.parse().ok())
}

fn save_and_exit(domain: &Domain, whole: &[Token], seconds: u64) {
    let Ok(case) = domain.case_of(Whole::new(whole)) else { return };
    let (bytes, mut hasher) = (encode(domain.grammar(), &case), QuickHasher::default());
    hasher.write(&bytes);
    let usual =
        || format!("{}timeout-{:016x}", flag::<String>("-artifact_prefix=").unwrap_or_default(), hasher.finish());
    let path = flag("-exact_artifact_path=").unwrap_or_else(usual);
    let saved = match std::fs::write(&path, bytes) {
        Ok(()) => format!("Test unit written to {path}"),
        Err(error) => format!("it cannot be saved in {path}: {error}"),
    };
    say(&format!("the filter ran past the timeout of {seconds} s on this case: {}\n{saved}", domain.text_of(&case)));
    std::process::exit(flag("-timeout_exitcode=").unwrap_or(EXIT_CODE));
}
