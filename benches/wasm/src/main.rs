//! Grows WebAssembly, beside wasm-smith. Name `reach`, `faults` or `threads` to run one part, and a number of seeds.

use cfgenum::{Check, Subset};
use cfgenum_wasm_bench::ast::Module;
use cfgenum_wasm_bench::faults::FAULTS;
use cfgenum_wasm_bench::judge::{OPCODES, Op, live_pairs};
use cfgenum_wasm_bench::{bodies_of, checker, live_modules, observed_modules, smith_modules};
use std::collections::HashSet;
use std::time::{Duration, Instant};

const SMITH_MODULES: usize = 20_000;

struct Reach {
    modules: usize,
    instructions: usize,
    live: usize,
    has_opcode: [bool; 256],
    has_pair: Vec<bool>,
}

impl Reach {
    fn new() -> Self {
        Self { modules: 0, instructions: 0, live: 0, has_opcode: [false; 256], has_pair: vec![false; 1 << 16] }
    }

    fn add(&mut self, bodies: &[Vec<Op>]) {
        self.modules += 1;
        for op in bodies.iter().flatten() {
            (self.instructions, self.live) = (self.instructions + 1, self.live + usize::from(op.is_live));
            self.has_opcode[usize::from(op.code)] |= op.is_live;
        }
        live_pairs(bodies).for_each(|pair| self.has_pair[usize::from(u16::from_le_bytes(pair))] = true);
    }

    fn pairs(&self) -> HashSet<usize> {
        (0..self.has_pair.len()).filter(|pair| self.has_pair[*pair]).collect()
    }

    fn print(&self, tool: &str, time: Duration, smith: &Self) {
        let (pairs, theirs, each_second) =
            (self.pairs(), smith.pairs(), |count: usize| count as f64 / time.as_secs_f64());
        println!(
            "| {tool} | {} of {OPCODES} | {} | {:.0}% | {:.0} | {:.0} | {:.0}% |",
            self.has_opcode.iter().filter(|is_there| **is_there).count(),
            pairs.len(),
            100.0 * pairs.intersection(&theirs).count() as f64 / theirs.len() as f64,
            each_second(self.modules),
            each_second(self.live),
            100.0 * self.live as f64 / self.instructions as f64,
        );
    }
}

fn reach(seeds: u64, time: Duration) {
    println!(
        "| Tool | Live opcodes | Pairs | Of wasm-smith's | Modules a second | Live instructions a second | Live |"
    );
    let (mut smith, start) = (Reach::new(), Instant::now());
    smith_modules(0).take(SMITH_MODULES).for_each(|bodies| smith.add(&bodies));
    smith.print("wasm-smith", start.elapsed(), &smith);
    let valid = || Subset::new().valid(checker::check_module, ());
    for (name, subset) in
        [("filter", live_modules as fn() -> Subset<Module>), ("observe", observed_modules), ("valid", valid)]
    {
        for seed in 0..seeds {
            let (mut ours, start) = (Reach::new(), Instant::now());
            Check::new()
                .seed(seed)
                .time(time)
                .run_on(&subset(), |module| ours.add(&bodies_of(module)))
                .expect("nothing fails");
            ours.print(&format!("{name}, seed {seed}"), start.elapsed(), &smith);
        }
    }
}

/// The cases do not depend on the fault, so one run looks for all of them. Each first case is shrunk afterwards.
fn faults(seeds: u64, time: Duration) {
    let [mut ours, mut theirs] = [(); 2].map(|()| FAULTS.each_ref().map(|_| Vec::new()));
    for seed in 0..seeds {
        let (subset, start, mut firsts) = (live_modules(), Instant::now(), FAULTS.each_ref().map(|_| None));
        let run = Check::new().seed(seed).time(time).run_on(&subset, |module| {
            let bodies = bodies_of(module);
            let left =
                FAULTS.iter().zip(&mut firsts).filter(|(fault, first)| first.is_none() && fault.shows_in(&bodies));
            left.for_each(|(_, first)| *first = Some((start.elapsed(), module.clone())));
        });
        run.expect("nothing fails");
        for ((fault, first), cells) in FAULTS.iter().zip(firsts).zip(&mut ours) {
            cells.push(first.map_or("missed".to_owned(), |(time, module)| {
                let failed = Check::new()
                    .shrink(&subset, module, |module| !fault.shows_in(&bodies_of(module)))
                    .expect_err("it has the fault");
                format!(
                    "{:.1} ({})",
                    time.as_secs_f64(),
                    failed.value().funcs.iter().map(|func| func.body.len()).sum::<usize>()
                )
            }));
        }
        let (start, mut firsts) = (Instant::now(), FAULTS.each_ref().map(|_| None));
        for bodies in smith_modules(seed).take_while(|_| start.elapsed() < time) {
            let left =
                FAULTS.iter().zip(&mut firsts).filter(|(fault, first)| first.is_none() && fault.shows_in(&bodies));
            left.for_each(|(_, first)| *first = Some(format!("{:.1}", start.elapsed().as_secs_f64())));
            if firsts.iter().all(Option::is_some) {
                break;
            }
        }
        theirs.iter_mut().zip(firsts).for_each(|(cells, first)| cells.push(first.unwrap_or("missed".to_owned())));
    }
    println!("| Fault | Seconds for each seed, and instructions once shrunk | wasm-smith's seconds |");
    for ((fault, ours), theirs) in FAULTS.iter().zip(ours).zip(theirs) {
        println!("| {} | {} | {} |", fault.name, ours.join(", "), theirs.join(", "));
    }
}

fn threads() {
    let (subset, check, property) =
        (live_modules(), Check::new().cases(40_000), |module: &Module| _ = bodies_of(module));
    let timed = |run: &dyn Fn() -> String| {
        let start = Instant::now();
        (run(), start.elapsed())
    };
    let (summary, alone) = timed(&|| check.run_on(&subset, property).expect("nothing fails").to_string());
    let (same, together) = timed(&|| check.run_parallel_on(&subset, property).expect("nothing fails").to_string());
    assert_eq!(summary, same);
    println!("| {} threads | {:.2} of one's time |", rayon::current_num_threads(), together.div_duration_f64(alone));
    for part in 1..=2 {
        let (_, shard) =
            timed(&|| check.clone().shard(part, 2).run_on(&subset, property).expect("nothing fails").to_string());
        println!("| shard {part}/2 | {:.2} of the whole run's time |", shard.div_duration_f64(alone));
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut numbers = arguments.iter().filter_map(|argument| argument.parse().ok());
    let (seeds, time) = (numbers.next().unwrap_or(5), Duration::from_secs(numbers.next().unwrap_or(15)));
    let is_chosen = |part: &str| {
        arguments.iter().any(|name| name == part) || arguments.iter().all(|name| name.parse::<u64>().is_ok())
    };
    if is_chosen("reach") {
        reach(seeds, time);
    }
    if is_chosen("faults") {
        faults(seeds, time);
    }
    if is_chosen("threads") {
        threads();
    }
}
