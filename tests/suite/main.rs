//! The tests, with a module for each feature. They share a binary, since linking one takes longer than most of them run.

mod common;
mod reference;

mod arenas;
mod attributes;
mod budgets;
#[cfg(feature = "serde")]
mod by_serde;
mod cases;
mod checking;
#[cfg(feature = "cli")]
mod command;
#[cfg(all(feature = "cli", unix))]
mod command_test;
mod compact_order;
mod compile_errors;
mod counting;
mod environment;
mod filters;
mod flat_code;
mod fuzzer;
mod given_values;
mod ignored;
#[cfg(all(feature = "arbitrary", feature = "proptest", feature = "quickcheck", feature = "rayon"))]
mod integrations;
mod isolation;
mod laws;
mod library_types;
mod light_core;
mod limits;
mod lz_order;
mod notations;
mod pairing;
mod paper;
mod parsing;
mod parts;
mod patterns;
mod pinned_orders;
mod references;
#[cfg(feature = "regex")]
mod regex;
mod reports;
mod run_time_grammars;
mod saved_failures;
mod shapes;
mod shrinking;
mod size_order;
mod stack_machines;
mod std_types;
mod subsets;
mod text_grammars;
mod valid_checks;
mod valid_counts;
mod valid_exactness;
mod verdicts;
