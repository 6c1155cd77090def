//! How far the cases get, where chance would not take them.

use crate::meter::{Meter, Score, Seen, count, percent};
use crate::search_tree::Tree;
use crate::ssa::{Fault, Function, Id, TypeId, ValueId};
use crate::{rare_cases, references};
use cfgenum::{Check, Enumerable, Subset};

pub fn trees(seed: u64) -> Vec<Score> {
    let most_nodes = |meter: Meter<Tree>, budget: u64| {
        let mut most = 0;
        meter.run(seed, budget, |tree, _| {
            tree.len_if_valid().map_or(Seen::Discarded, |len| (most = most.max(len), Seen::Kept).1)
        });
        most
    };
    let valid = || Meter::filtered(|tree: &Tree| tree.len_if_valid().is_some());
    vec![
        count(
            "most nodes of a red-black tree, by discards, in 10,000 calls",
            most_nodes(Meter::of(Subset::new()), 10_000),
        ),
        count("the same in 50,000", most_nodes(Meter::of(Subset::new()), 50_000)),
        count("the same by a filter, in 100,000", most_nodes(valid(), 100_000)),
    ]
}

pub fn references(seed: u64) -> Vec<Score> {
    let mut blocks = 0;
    let functions = Meter::<Vec<_>>::filtered(|blocks| references::is_well_formed(blocks));
    functions.run(seed, 60_000, |function, _| (blocks = blocks.max(function.len()), Seen::Kept).1);
    let variables = |budget: u64| {
        let (mut with, mut all) = (0, 0);
        Meter::filtered(references::is_safe).run(seed, budget, |program, _| {
            (with, all) = (with + usize::from(references::has_a_variable_in_a_head(program)), all + 1);
            Seen::Kept
        });
        percent(format!("Datalog programs with a variable in a head, in {budget} calls"), with, all)
    };
    vec![count("most blocks of a function, where each must be jumped to", blocks), variables(20_000), variables(60_000)]
}

pub fn arenas(seed: u64) -> Vec<Score> {
    fn scores<T: Id, V: Id>(seed: u64, ids: &str) -> [Score; 2] {
        let mut depths = Vec::new();
        Meter::filtered(Function::<T, V>::is_valid)
            .run(seed, 60_000, |function, _| (depths.push(function.depth()), Seen::Kept).1);
        depths.sort_unstable();
        let is_least = |fault: &&Fault| {
            let valid = Subset::new().filter(Function::<T, V>::is_valid);
            let result = Check::new().seed(seed).run_on(&valid, |function| !function.has(**fault));
            result.is_err_and(|failed| failed.value().types.len() + failed.value().values.len() == fault.fewest_items())
        };
        [
            count(format!("median depth of an IR in two arenas, with {ids}"), depths[depths.len() / 2]),
            count("its faults found and shrunk to the fewest nodes, of 2", Fault::ALL.iter().filter(is_least).count()),
        ]
    }
    [scores::<TypeId, ValueId>(seed, "newtypes as ids"), scores::<u32, u32>(seed, "bare ids")]
        .into_iter()
        .flatten()
        .collect()
}

pub fn rare(seed: u64) -> Vec<Score> {
    rare_cases::MEASURES.iter().map(|measure| count(measure.name, (measure.of_seed)(seed, 20_000))).collect()
}

/// With the budget that a check has by default.
pub fn long_lists(seed: u64) -> Vec<Score> {
    #[derive(Enumerable)]
    enum Message {
        Ping,
        Rename(String, String),
        Send { to: Vec<u16>, is_urgent: bool, payload: Vec<u8> },
    }
    #[derive(Enumerable)]
    enum Statement {
        Skip,
        Print(i32),
        Block(Vec<Statement>),
    }
    fn longest<T: Enumerable + 'static>(seed: u64, len: fn(&T) -> usize) -> usize {
        let mut most = 0;
        Meter::of(Subset::new()).run(seed, 10_000, |case, _| (most = most.max(len(case)), Seen::Kept).1);
        most
    }
    let payload = |message: &Message| if let Message::Send { payload, .. } = message { payload.len() } else { 0 };
    vec![
        count("most bytes in one field of several", longest(seed, payload)),
        count("most statements in a list", longest::<Vec<Statement>>(seed, Vec::len)),
        count("most characters in a string", longest::<(u8, String)>(seed, |case| case.1.chars().count())),
    ]
}
