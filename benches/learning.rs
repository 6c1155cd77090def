//! Hunts the faults of System F with discards alone, so that all that helps is what a check learns from the kept cases.

#[allow(dead_code)]
#[path = "languages/system_f.rs"]
mod system_f;

use cfgenum::{Check, discard};
use std::time::Duration;
use system_f::{FAULTS, Term, keeps_its_type};

const BUDGET: Duration = Duration::from_secs(3);
const SEEDS: u64 = 3;

fn main() {
    println!("| Fault | Cases to the failure, for each seed |");
    let mut found = [0; SEEDS as usize];
    for fault in FAULTS {
        let cells = (0..SEEDS).map(|seed| {
            let result = Check::new()
                .seed(seed)
                .time(BUDGET)
                .run(|term: &Term| keeps_its_type(term, fault).unwrap_or_else(discard));
            found[seed as usize] += usize::from(result.is_err());
            result.map_or_else(|failed| failed.cases().to_string(), |_| "missed".to_owned())
        });
        println!("| {fault} | {} |", cells.collect::<Vec<_>>().join(", "));
    }
    println!("found, of {}: {found:?}", FAULTS.len());
}
