//! `distinct_by` beside a hand-written enumerator, the counted methods at size 100, and what each saves a check.

mod common;
#[allow(dead_code, reason = "only its values are counted")]
#[path = "../examples/languages/typed.rs"]
mod typed;

use cfgenum::{Enumerable, Subset};
use common::{Race, best, is_chosen};
use peak_alloc::PeakAlloc;
use std::collections::HashSet;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

#[derive(Enumerable)]
enum Bits {
    X,
    Y,
    One,
    Not(Box<Bits>),
    Halve(Box<Bits>),
    And(Box<Bits>, Box<Bits>),
    Or(Box<Bits>, Box<Bits>),
    Xor(Box<Bits>, Box<Bits>),
    Add(Box<Bits>, Box<Bits>),
    Sub(Box<Bits>, Box<Bits>),
}

type Outputs = [u32; 8];

const XS: Outputs = [0, 1, 7, 0x58, 0x7fff_0f60, 0xdead_beef, 0x8765_4300, u32::MAX];
const YS: Outputs = [3, 0, 0x1234_5678, 0xffff_0000, 9, 0x0bad_cafe, 0x8000_0000, 0x55aa];

fn eval(bits: &Bits, x: u32, y: u32) -> u32 {
    let of = |part: &Bits| eval(part, x, y);
    match bits {
        Bits::X => x,
        Bits::Y => y,
        Bits::One => 1,
        Bits::Not(inner) => !of(inner),
        Bits::Halve(inner) => of(inner) >> 1,
        Bits::And(left, right) => of(left) & of(right),
        Bits::Or(left, right) => of(left) | of(right),
        Bits::Xor(left, right) => of(left) ^ of(right),
        Bits::Add(left, right) => of(left).wrapping_add(of(right)),
        Bits::Sub(left, right) => of(left).wrapping_sub(of(right)),
    }
}

fn ours(size: usize) -> usize {
    let outputs = |bits: &Bits| -> Outputs { std::array::from_fn(|input| eval(bits, XS[input], YS[input])) };
    Subset::<Bits>::new().distinct_by(outputs).by_size().up_to(size).len()
}

/// It works on the outputs alone, so it never runs a part twice. Like a synthesiser, it notes how each was made.
fn by_hand(largest: usize) -> usize {
    struct Kept {
        outputs: Outputs,
        _rule_and_parts: [u32; 3],
    }
    const BINARY: [fn(u32, u32) -> u32; 5] =
        [|a, b| a & b, |a, b| a | b, |a, b| a ^ b, u32::wrapping_add, u32::wrapping_sub];
    let (mut seen, mut by_size) = (HashSet::new(), vec![Vec::<Kept>::new()]);
    for size in 1..=largest {
        let mut kept = Vec::new();
        let mut offer = |outputs: Outputs, made: [u32; 3]| {
            kept.extend(seen.insert(outputs).then_some(Kept { outputs, _rule_and_parts: made }))
        };
        (0..).zip([XS, YS, [1; 8]]).filter(|_| size == 1).for_each(|(rule, outputs)| offer(outputs, [rule, 0, 0]));
        for (place, inner) in (0..).zip(&by_size[size - 1]) {
            offer(inner.outputs.map(|a| !a), [3, place, 0]);
            offer(inner.outputs.map(|a| a >> 1), [4, place, 0]);
        }
        for left_size in 1..size - 1 {
            for (left_place, left) in (0..).zip(&by_size[left_size]) {
                for (right_place, right) in (0..).zip(&by_size[size - 1 - left_size]) {
                    for (rule, apply) in (5..).zip(BINARY) {
                        offer(
                            std::array::from_fn(|input| apply(left.outputs[input], right.outputs[input])),
                            [rule, left_place, right_place],
                        );
                    }
                }
            }
        }
        by_size.push(kept);
    }
    seen.len()
}

fn keys() {
    println!("| To size | Behaviours | Time | Ratio | Memory | Ratio |");
    for size in [9, 11] {
        let [(kept, our_bytes), (expected, their_bytes)] = [ours, by_hand].map(|enumerate| {
            MEMORY.reset_peak_usage();
            (enumerate(size), MEMORY.peak_usage() as f64)
        });
        assert_eq!(kept, expected);
        let race = Race::best_of(3, || ours(size), || by_hand(size));
        let time = race.ours.div_duration_f64(race.baseline);
        println!(
            "| {size} | {kept} | {:.2?} | {time:.1} | {:.0} MB | {:.2} |",
            race.ours,
            our_bytes / 1e6,
            our_bytes / their_bytes
        );
    }
}

type Method = fn(Subset<typed::Block>) -> Subset<typed::Block>;

fn methods() -> [(&'static str, Method); 4] {
    [
        ("depth(4)", |all| all.depth(4)),
        ("unordered(\"Int::Add\")", |all| all.unordered("Int::Add")),
        ("unordered(\"Block.0\")", |all| all.unordered("Block.0")),
        ("up_to_renaming(\"Var\")", |all| all.up_to_renaming("Var")),
    ]
}

fn counts() {
    println!("| Method | Count, get and index_of at size 100 | Saved up to size 10 | Saved up to size 14 |");
    for (name, method) in methods() {
        let time = best(|| {
            let order = method(Subset::new()).by_size();
            order.index_of(&order.get(order.count_up_to(100) - 1u8).unwrap()).unwrap()
        });
        let [small, large] = [10, 14].map(|size| {
            let [kept, all] = [method(Subset::new()), Subset::new()].map(|it| it.by_size().up_to(size).len() as f64);
            100.0 * (1.0 - kept / all)
        });
        println!("| `{name}` | {time:.1?} | {small:.0}% | {large:.0}% |");
    }
    let [small, large] = [10, 14].map(|size| {
        let outputs =
            |int: &typed::Int| [[0, 0], [1, 5], [7, 2], [3, 3], [100, -41]].map(|inputs| value_of(int, inputs));
        let subsets = [Subset::<typed::Block>::new().distinct_by(outputs), Subset::new()];
        let [kept, all] = subsets.map(|it| it.by_size().up_to(size).len() as f64);
        100.0 * (1.0 - kept / all)
    });
    println!("| `distinct_by`, on `Int` | | {small:.0}% | {large:.0}% |");
}

fn value_of(int: &typed::Int, inputs: [i64; 2]) -> i64 {
    fn holds(test: &typed::Bool, inputs: [i64; 2]) -> bool {
        match test {
            typed::Bool::True => true,
            typed::Bool::Less(left, right) => value_of(left, inputs) < value_of(right, inputs),
            typed::Bool::Not(inner) => !holds(inner, inputs),
        }
    }
    match int {
        typed::Int::Lit(number) => (*number).into(),
        typed::Int::Var(var) => inputs[usize::try_from(var.to_int()).unwrap()],
        typed::Int::Add(left, right) => value_of(left, inputs) + value_of(right, inputs),
        typed::Int::Choose(test, yes, no) => value_of(if holds(test, inputs) { yes } else { no }, inputs),
    }
}

fn main() {
    [("keys", keys as fn()), ("counts", counts)]
        .into_iter()
        .filter(|(name, _)| is_chosen(name))
        .for_each(|(_, run)| run());
}
