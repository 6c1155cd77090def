//! Hunts for faults in real implementations of languages. docs/found.md has the results.

use cfgenum::{Check, Outcome, Subset, Value};
use std::time::Duration;

/// Searches for as many seconds as the first argument says, and prints each distinct fault.
pub fn hunt<T: Value, R: Outcome>(programs: &Subset<T>, show: impl Fn(&T) -> String, property: impl FnMut(&T) -> R) {
    let seconds = std::env::args().nth(1).map_or(600, |seconds| seconds.parse().expect("a number of seconds"));
    let check = Check::new().time(Duration::from_secs(seconds)).shrink_time(Duration::from_secs(2));
    match check.run_all_on(programs, property) {
        Ok(passed) => println!("{passed}"),
        Err(faults) => {
            for failed in faults {
                println!("== at case {}\n{}\n{}", failed.cases(), show(failed.value()), failed.message());
            }
        }
    }
}
