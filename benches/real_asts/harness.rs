//! Measures one subject. `run.py` builds it beside a patched copy of the subject's crate.

mod subject;

use cfgenum::{Check, Enumerable};
use rand::{Rng, RngExt, SeedableRng};
use std::collections::HashSet;
use std::hint::black_box;
use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};
use subject::{Ast, MAIN_CONSTRUCT, from_bytes, parse};

const CASES: u64 = 100_000;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '_')
}

#[derive(Default)]
struct Reach {
    with_main_construct: usize,
    valid_texts: HashSet<String>,
    valid_with_main_construct: usize,
    valid_words: HashSet<String>,
}

impl Reach {
    /// Says whether the value's text parses. A printer or parser that panics counts as no.
    fn add(&mut self, value: &Ast) -> bool {
        let debug = format!("{value:?}");
        let has_main_construct = words(&debug).any(|word| word == MAIN_CONSTRUCT);
        self.with_main_construct += usize::from(has_main_construct);
        let valid_text = || Some(value.to_string()).filter(|text| parse(text).is_some());
        let Ok(Some(text)) = panic::catch_unwind(AssertUnwindSafe(valid_text)) else { return false };
        if self.valid_texts.insert(text) {
            self.valid_with_main_construct += usize::from(has_main_construct);
            self.valid_words.extend(words(&debug).map(str::to_owned));
        }
        true
    }

    fn print(&self, tool: &str) {
        let names = include_str!("names.txt").lines().filter(|name| self.valid_words.contains(*name)).count();
        let (valid, main) = (self.valid_texts.len(), self.valid_with_main_construct);
        println!("| {tool} | {} | {valid} | {main} | {names} |", self.with_main_construct);
    }
}

fn random_inputs() -> impl Iterator<Item = Vec<u8>> {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(0);
    std::iter::repeat_with(move || {
        let mut bytes = vec![0; rng.random_range(0..512)];
        rng.fill_bytes(&mut bytes);
        bytes
    })
}

fn reach() {
    println!(
        "| Tool | Hold the main construct | Distinct texts that parse | Of those, with it | Names that those reach |"
    );
    let [mut learning, mut blind, mut arbitrary] = [(); 3].map(|()| Reach::default());
    let check = Check::new().cases(CASES);
    check.run(|value: &Ast| if learning.add(value) { () } else { cfgenum::discard() }).expect("nothing fails");
    learning.print("cfgenum, discarding what does not parse");
    check.run(|value: &Ast| _ = blind.add(value)).expect("nothing fails");
    blind.print("cfgenum, with no discards");
    random_inputs()
        .filter_map(|bytes| from_bytes(&bytes))
        .take(CASES as usize)
        .for_each(|value| _ = arbitrary.add(&value));
    arbitrary.print("arbitrary");
}

/// What a parser gives must come back from its own text. Only such values are sure to be meant as valid.
fn faults() {
    let start = Instant::now();
    let result = Check::new().cases(CASES).run_all(|value: &Ast| {
        let text = panic::catch_unwind(AssertUnwindSafe(|| value.to_string()));
        let Some(parsed) = text.ok().and_then(|text| parse(&text)) else { return cfgenum::discard() };
        parse(&parsed.to_string()).is_some_and(|again| without_positions(&again) == without_positions(&parsed))
    });
    let faults = result.err().unwrap_or_default();
    println!("{} distinct faults in {:.1?}", faults.len(), start.elapsed());
    for fault in faults {
        println!("  {:?}: {}", fault.value().to_string(), fault.message().replace('\n', " "));
    }
}

fn without_positions(value: &Ast) -> String {
    let debug = format!("{value:?}");
    let mut rest = &*debug;
    let mut kept = String::new();
    while let Some(start) = ["Pos(", "Location("].iter().filter_map(|name| rest.find(name)).min() {
        kept += &rest[..start];
        rest = rest[start..].split_once(')').map_or("", |(_, after)| after);
    }
    kept + rest
}

/// Of the best times of each. They take turns, so that a slow spell of the machine falls on both.
fn ratio(ours: impl Fn(), baseline: impl Fn()) -> f64 {
    let mut best = [Duration::MAX; 2];
    for (work, side) in [(&ours as &dyn Fn(), 0), (&baseline, 1)].repeat(15) {
        let start = Instant::now();
        work();
        best[side] = best[side].min(start.elapsed());
    }
    best[0].div_duration_f64(best[1])
}

fn consume(values: impl Iterator<Item = Ast>) {
    values.for_each(|value| drop(black_box(value)));
}

fn speed() {
    let order = Ast::by_size();
    let inputs: Vec<Vec<u8>> = random_inputs().take(20_000).collect();
    let derived = || inputs.iter().filter_map(|bytes| from_bytes(bytes));
    let samples = || cfgenum::samples::<Ast>(0).take(20_000);
    // A word of the `Debug` text stands for a node, for both tools alike.
    let nodes = |values: &mut dyn Iterator<Item = Ast>| {
        values
            .map(|value| words(&format!("{value:?}")).filter(|word| word.starts_with(char::is_uppercase)).count())
            .sum::<usize>() as f64
    };
    let for_a_value = ratio(|| consume(samples()), || consume(derived()));
    println!(
        "| `samples`, for a node | derived `Arbitrary` | {:.2} |",
        for_a_value * nodes(&mut derived()) / nodes(&mut samples())
    );

    let against_cloning = |work: &str, values: &dyn Fn() -> Box<dyn Iterator<Item = Ast>>| {
        let kept: Vec<Ast> = values().collect();
        println!("| {work} | cloning | {:.2} |", ratio(|| consume(values()), || consume(kept.iter().cloned())));
    };
    against_cloning("`from_int` over 0..10^5", &|| Box::new((0..100_000).map(Ast::from_int)));
    let size = (0..).find(|size| order.count(*size) > 50_000u32.into()).expect("the type is infinite");
    against_cloning(&format!("`of_size({size})`"), &|| Box::new(order.of_size(size).take(100_000)));
    let start = cfgenum::BigUint::from(10u8).pow(100);
    against_cloning("size order's `get` near 10^100", &|| {
        let (order, start) = (order.clone(), start.clone());
        Box::new(
            (0..2_000u32)
                .map(move |step| order.get(&start + &start * step / 2_003u32).expect("it is within the limits")),
        )
    });
}

/// The length of the compact index of long values that parse, against that of their text.
fn compact() {
    let long = cfgenum::samples::<Ast>(0)
        .filter_map(|value| panic::catch_unwind(AssertUnwindSafe(|| parse(&value.to_string()))).ok()?);
    let lengths = long.filter(|value| value.to_string().len() > 100).take(300).filter_map(|value| {
        Some([Ast::by_compact().index_of(&value).ok()?.bits() as f64, value.to_string().chars().count() as f64])
    });
    let ratios: Vec<f64> = lengths.map(|[bits, characters]| bits / characters).collect();
    println!(
        "| bits for a character | mean {:.1} | most {:.1} |",
        ratios.iter().sum::<f64>() / ratios.len() as f64,
        ratios.iter().copied().fold(0.0, f64::max)
    );
}

fn main() {
    panic::set_hook(Box::new(|info| {
        if info.location().is_some_and(|location| !location.file().contains("patched")) {
            eprintln!("{info}");
        }
    }));
    let mut arguments = std::env::args().skip(1);
    while let Some(job) = arguments.next() {
        match job.as_str() {
            "reach" => reach(),
            "faults" => faults(),
            "speed" => speed(),
            "compact" => compact(),

            other => panic!("there is no job `{other}`"),
        }
    }
}
