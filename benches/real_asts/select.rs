//! Grows `SELECT`s from three examples, with SQLite's `prepare` as the judge.

use cfgenum::{Check, Subset};
use fallible_iterator::FallibleIterator;
use rusqlite::Connection;
use sqlite3_parser::ast::{Cmd, Select, Stmt};
use std::collections::HashSet;
use std::time::Duration;

const SCHEMA: &str = "CREATE TABLE t(a INTEGER PRIMARY KEY, b TEXT, c REAL); CREATE TABLE u(a, b, d UNIQUE); \
                      CREATE INDEX i ON t(b); CREATE VIEW v AS SELECT a, d FROM u";
const EXAMPLES: [&str; 3] = [
    "SELECT a, b FROM t WHERE c > 1 ORDER BY b LIMIT 3",
    "SELECT t.a, count(*) FROM t JOIN u ON t.a = u.d GROUP BY t.a",
    "SELECT sum(a) OVER (PARTITION BY b) FROM u WHERE d IN (SELECT a FROM v)",
];
/// Each with the words of a value's `Debug` text that show it.
const CONSTRUCTS: [(&str, &[&str]); 4] = [
    ("joins", &["JoinedSelectTable"]),
    ("subqueries", &["Subquery(", "InSelect", "Exists(", "Select(Select { with"]),
    ("grouping", &["group_by: Some"]),
    ("windows", &["over_clause: Some"]),
];

thread_local! {
    static DATABASE: Connection = {
        let database = Connection::open_in_memory().unwrap();
        database.execute_batch(SCHEMA).unwrap();
        database
    };
}

fn parse(text: &str) -> Select {
    let Ok(Some(Cmd::Stmt(Stmt::Select(select)))) = sqlite3_parser::lexer::sql::Parser::new(text.as_bytes()).next()
    else {
        panic!("{text}")
    };
    *select
}

fn opcodes(select: &Select) -> rusqlite::Result<Vec<String>> {
    let text = Cmd::Explain(Stmt::Select(Box::new(select.clone()))).to_string();
    DATABASE.with(|database| database.prepare(&text)?.query_map([], |row| row.get(1))?.collect())
}

fn main() {
    // The printer panics on some values that the parser never makes.
    std::panic::set_hook(Box::new(|_| ()));
    let selects = Subset::<Select>::new().examples(EXAMPLES.map(parse)).filter(|select| {
        let opcodes = std::panic::catch_unwind(|| opcodes(select)).ok()?.ok()?;
        Some(opcodes.windows(2).for_each(cfgenum::observe))
    });
    for seed in 0..5 {
        let (mut reached, mut with) = (HashSet::new(), [0; 4]);
        let result = Check::new().seed(seed).time(Duration::from_secs(15)).run_on(&selects, |select| {
            reached.extend(opcodes(select).unwrap());
            let text = format!("{select:?}");
            for (count, (_, words)) in with.iter_mut().zip(CONSTRUCTS) {
                *count += u64::from(words.iter().any(|word| text.contains(word)));
            }
        });
        let cases = result.map_or_else(|failed| (println!("{failed}"), failed.cases()).1, |passed| passed.cases());
        let shares =
            CONSTRUCTS.iter().zip(with).map(|((name, _), count)| format!(" {name} {}% |", 100 * count / cases));
        println!("| seed {seed} | {cases} cases | {} opcodes |{}", reached.len(), shares.collect::<String>());
    }
}
