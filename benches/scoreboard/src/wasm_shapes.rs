//! WebAssembly, with wasmparser as the filter and wasm-smith as the peer.

use crate::drawn::{Census, Shape, shape};
use crate::meter::{Meter, Score, Seen, count};
use cfgenum::Subset;
use cfgenum_wasm_bench::ast::Module;
use cfgenum_wasm_bench::faults::FAULTS;
use cfgenum_wasm_bench::judge::{ELSE, END, Op, live_pairs};
use cfgenum_wasm_bench::{bodies_of, checker, is_live, is_valid_and_observed, smith_modules};
use std::collections::HashSet;
use std::sync::LazyLock;
use std::time::Instant;

const BUDGET: u64 = 200_000;
const PEER_MODULES: usize = 20_000;
/// How far back an instruction may be that names the same variable or function.
const NEARBY: usize = 8;

static CENSUS: LazyLock<Census> = LazyLock::new(|| Census::of(smith_modules(u64::MAX).map(|bodies| shapes(&bodies))));

#[derive(Hash)]
enum Reference {
    /// What opens the block that a branch leaves, and whether that has a result. `None` for the function.
    Label(Option<(u8, bool)>, bool),
    /// An instruction nearby with the same variable or function.
    SameIndex(u8),
    /// The instruction before.
    Operand(u8),
}

/// For each live instruction in a block: the innermost two blocks, its opcode, and what it refers to.
fn shapes(bodies: &[Vec<Op>]) -> Vec<Shape> {
    let mut shapes = Vec::new();
    for ops in bodies {
        let mut blocks: Vec<Op> = Vec::new();
        for (place, op) in ops.iter().enumerate() {
            if op.is_live && !blocks.is_empty() && !matches!(op.code, ELSE | END) {
                let kind = |code: u8| [0x10, 0x20, 0x23].partition_point(|first| *first <= code);
                let is_alike =
                    |other: &&Op| op.index.is_some() && other.index == op.index && kind(other.code) == kind(op.code);
                let reference = match (op.index, ops[..place].iter().rev().take(NEARBY).find(is_alike)) {
                    (Some(depth), _) if kind(op.code) == 0 => {
                        let block = blocks.iter().rev().nth(depth as usize);
                        Reference::Label(block.map(|block| (block.code, block.has_result)), depth == 0)
                    }
                    (_, Some(other)) => Reference::SameIndex(other.code),
                    _ => Reference::Operand(ops[place - 1].code),
                };
                let nesting = [0, 1].map(|depth| blocks.iter().rev().nth(depth).map(|block| block.code));
                shapes.push(shape((nesting, op.code, reference)));
            }
            match op.code {
                0x02..=0x04 => blocks.push(*op),
                ELSE => blocks.last_mut().into_iter().for_each(|block| block.code = ELSE),
                END => _ = blocks.pop(),
                _ => {}
            }
        }
    }
    shapes
}

pub fn scores(seed: u64) -> Vec<Score> {
    let (targets, mut scores) = (CENSUS.draw(seed), Vec::new());
    let ways = [
        ("by a filter", Meter::filtered(is_live), BUDGET),
        ("by a filter that observes", Meter::filtered(is_valid_and_observed), BUDGET),
        ("by `valid`", Meter::of(Subset::new().valid(checker::check_module, ())), BUDGET / 5),
    ];
    for (way, meter, budget) in ways {
        let (mut left, mut faults, mut pairs, start) =
            (targets.clone(), Vec::from_iter(&FAULTS), HashSet::new(), Instant::now());
        meter.run(seed, budget, |module: &Module, _| {
            let bodies = bodies_of(module);
            left.strike_out(shapes(&bodies));
            faults.retain(|fault| !fault.shows_in(&bodies));
            pairs.extend(live_pairs(&bodies));
            Seen::Kept
        });
        scores.push(left.score(way));
        if scores.len() == 1 {
            let (time, theirs) = (start.elapsed(), smith_modules(seed).map(|bodies| shapes(&bodies)));
            scores.push(targets.clone().score_of_peer("wasm-smith", theirs, PEER_MODULES, time));
        }
        scores.push(count(format!("chosen faults found {way}, of {}", FAULTS.len()), FAULTS.len() - faults.len()));
        scores.push(count(format!("pairs of live opcodes {way}"), pairs.len()));
    }
    scores
}
