//! The time and memory of `Grammar::parse`, from 10 kB to 1 MB. docs/performance.md has the method.
//!
//! It measures JSON, and each further `GRAMMAR=FILE` that it is given. Copies of the file, joined, must be a sentence.

mod common;

use cfgenum::cfg::Grammar;
use common::{Race, best};
use std::error::Error;

#[global_allocator]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];

const JSON: &str = r#"grammar Json;
    document : value EOF ;
    value : 'null' | 'true' | 'false' | NUMBER | STRING | '[' (value (',' value)*)? ']' | '{' (entry (',' entry)*)? '}' ;
    entry : STRING ':' value ;
    NUMBER : '-'? [0-9]+ ('.' [0-9]+)? ([eE] [+-]? [0-9]+)? ;
    STRING : '"' (~["\\] | '\\' .)* '"' ;
    BLANK : [ \t\r\n]+ -> skip ;"#;

/// Its strings and numbers all differ, since the parser remembers the tree of a token that it has met.
fn json_of(len: usize) -> String {
    let record =
        |id: usize| format!(r#"{{"id": {id}, "name": "user {id:x}", "tags": [true, null, {id}.5], "home": {{}}}}"#);
    format!("[{}]", Vec::from_iter((0..len / record(len).len()).map(record)).join(",\n"))
}

/// The ratios are per byte, to those of the shortest text.
fn measure(name: &str, grammar: &Grammar, text_of: impl Fn(usize) -> String) -> Result<(), Box<dyn Error>> {
    let mut shortest = None;
    for text in SIZES.map(text_of) {
        grammar.parse(&text)?;
        ALLOCATOR.reset_peak_usage();
        let (before, time) = (ALLOCATOR.current_usage(), best(|| grammar.parse(&text)));
        let (len, memory) = (text.len() as f64, (ALLOCATOR.peak_usage() - before) as f64);
        let [first_time, first_memory] = *shortest.get_or_insert([time.as_secs_f64() / len, memory / len]);
        println!(
            "| {name} | {:.0} kB | {time:.1?} | {:.2} | {:.1} MB | {:.2} |",
            len / 1e3,
            time.as_secs_f64() / len / first_time,
            memory / 1e6,
            memory / len / first_memory
        );
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (json, text) = (JSON.parse::<Grammar>()?, json_of(SIZES[1]));
    Race::run(|| json.parse(&text), || serde_json::from_str::<serde_json::Value>(&text))
        .report("100 kB of JSON", "serde_json");
    measure("JSON", &json, json_of)?;
    for argument in std::env::args().skip(1) {
        let Some((grammar, file)) = argument.split_once('=') else { continue };
        let (name, unit) = (grammar.rsplit('/').next().unwrap_or(grammar), std::fs::read_to_string(file)? + "\n");
        measure(name, &Grammar::loader().file(grammar)?, |len| unit.repeat(len.div_ceil(unit.len())))?;
    }
    Ok(())
}
