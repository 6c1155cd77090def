//! What the harnesses share: one search, with its figures. docs/found.md has the results.

use cfgenum::{Check, Enumerable, Subset};
use std::fmt::Debug;
use std::time::Duration;

const SAMPLES: usize = 2_000;

/// `CFGENUM_TIME` sets another time.
pub fn search<T: Enumerable + Debug + 'static>(
    all: Subset<T>,
    is_valid: fn(&T) -> bool,
    property: fn(&T) -> Result<(), String>,
) {
    // Panics are counted as invalid values, or reported as faults.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|at| at.file().contains("registry")) {
            usual(panic)
        }
    }));
    println!("{} of {SAMPLES} plain samples are valid", all.samples(0).take(SAMPLES).filter(is_valid).count());
    let valid = all.filter(is_valid);
    println!("valid values: {}", Check::new().cases(SAMPLES as u64).run_on(&valid, |_| ()).expect("nothing is asserted"));
    match Check::new().time(Duration::from_secs(20)).run_all_on(&valid, property) {
        Ok(passed) => println!("{passed}"),
        Err(faults) => faults.iter().for_each(|failed| println!("\n{:?}\n{}", failed.value(), failed.message())),
    }
}
