//! What the search finds and reaches, on every workload. docs/performance.md has the method.
#![allow(dead_code, reason = "the workloads are shared with benchmarks that use more of them")]

#[path = "../../faults/arithmetic.rs"]
mod arithmetic;
#[path = "../../valid/avl.rs"]
mod avl;
#[path = "../../valid/imperative.rs"]
mod imperative;
#[path = "../../faults/lambda.rs"]
mod lambda;
#[path = "../../faults/machine.rs"]
mod machine;
#[path = "../../valid/polymorphic.rs"]
mod polymorphic;
#[path = "../../languages/rare_cases.rs"]
mod rare_cases;
#[path = "../../languages/records.rs"]
mod records;
#[path = "../../languages/references.rs"]
mod references;
#[path = "../../languages/search_tree.rs"]
mod search_tree;
#[path = "../../common/shrinking_problems.rs"]
mod shrinking_problems;
#[path = "../../languages/ssa.rs"]
mod ssa;
#[path = "../../faults/subject.rs"]
mod subject;
#[path = "../../languages/system_f.rs"]
mod system_f;
#[path = "../../faults/trees.rs"]
mod trees;
#[path = "../../valid/workload.rs"]
mod workload;

mod drawn;
mod meter;
mod planted;
mod reach;
mod record_generator;
mod record_shapes;
mod wasm_shapes;

use cfgenum::__private::parts;
use clap::Parser;
use meter::Score;
use rayon::prelude::*;
use std::sync::atomic::Ordering::Relaxed;
use subject::Subject;
use workload::Workload;

/// Prints a row for each measure: its mean, and its value for each seed. Budgets are in calls of the filter and the
/// property, so a commit gives the same table on any machine.
#[derive(Parser)]
struct Arguments {
    /// The workloads to run [default: all]
    #[arg(value_parser = BOARDS.map(|board| board.name))]
    workloads: Vec<String>,
    /// Seeds below 100 are for tuning, and those from 100 on for reporting
    #[arg(long, default_value = "100")]
    first_seed: u64,
    #[arg(long, default_value = "6")]
    seeds: u64,
    /// Give each peer the time that our run took, in place of a set number of programs. Those rows then vary
    #[arg(long)]
    same_time: bool,
    /// Parts of the search to switch off
    #[arg(long, value_delimiter = ',', value_parser = parts::names())]
    without: Vec<String>,
}

struct Board {
    name: &'static str,
    scores: fn(u64) -> Vec<Score>,
}

const BOARDS: [Board; 11] = [
    Board { name: "planted", scores: planted::plain },
    Board { name: "valid", scores: planted::by_a_checker },
    Board { name: "system-f", scores: planted::system_f },
    Board { name: "shrinking", scores: planted::shrinking },
    Board { name: "trees", scores: reach::trees },
    Board { name: "references", scores: reach::references },
    Board { name: "arenas", scores: reach::arenas },
    Board { name: "rare", scores: reach::rare },
    Board { name: "lists", scores: reach::long_lists },
    Board { name: "structs", scores: record_shapes::scores },
    Board { name: "wasm", scores: wasm_shapes::scores },
];

fn main() {
    let Arguments { workloads, first_seed, seeds, same_time, without } = Arguments::parse();
    parts::switch_off(without);
    drawn::PEERS_GET_THE_SAME_TIME.store(same_time, Relaxed);
    println!("| Workload | Measure | Mean | Seeds from {first_seed} |\n| --- | --- | --- | --- |");
    for Board { name, scores } in BOARDS {
        let seeds = (first_seed..first_seed + seeds).into_par_iter();
        let is_chosen = workloads.is_empty() || workloads.iter().any(|chosen| chosen == name);
        let by_seed: Vec<Vec<Score>> = seeds.filter(|_| is_chosen).map(scores).collect();
        for (row, Score { measure, .. }) in by_seed.first().into_iter().flatten().enumerate() {
            let values = || by_seed.iter().map(|scores| scores[row].value);
            let rounded = |value: f64| ((value * 100.0).round() / 100.0).to_string();
            let (mean, each) = (values().sum::<f64>() / by_seed.len() as f64, Vec::from_iter(values().map(rounded)));
            println!("| {name} | {measure} | {} | {} |", rounded(mean), each.join(" "));
        }
    }
}
