//! Runs each job at a usual size and at ten times that, and reports how its time and peak memory grow.
#![recursion_limit = "2048"]

#[path = "../tests/ast_600/mod.rs"]
mod ast_600;
mod common;

use ast_600::large_ast;
use cfgenum::cfg::{Grammar, nonterminal, terminal};
use cfgenum::{BigUint, Enumerable};
use common::by_hand::E;
use common::{Race, best, by_hand, once};
use peak_alloc::PeakAlloc;
use std::collections::BTreeSet;

large_ast!(Enumerable);

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// `prepare` does what is not measured, and returns the job.
fn row<R, Job: Send + FnMut() -> R>(name: &str, usual: usize, prepare: impl Fn(usize) -> Job) {
    let [(time, bytes), (tenfold_time, tenfold_bytes)] = [usual, 10 * usual].map(|size| {
        let mut job = prepare(size);
        let time = best(&mut job);
        let before = HEAP.current_usage();
        HEAP.reset_peak_usage();
        // On a new thread, which has kept no buffers.
        std::thread::scope(|scope| _ = scope.spawn(|| drop(job())));
        (time, (HEAP.peak_usage() - before) as f64)
    });
    let (time_growth, memory_growth) = (tenfold_time.div_duration_f64(time), tenfold_bytes / bytes);
    println!("| {name} | {usual} | {time:.1?} | {time_growth:.0} | {:.0} kB | {memory_growth:.0} |", bytes / 1e3);
}

fn round_trip<T: Enumerable>(value: T) -> impl FnMut() -> T {
    move || T::from_int(value.to_int())
}

fn compact_round_trip<T: Enumerable>(value: T) -> impl FnMut() -> T {
    move || {
        T::by_compact().index_of(&value).and_then(|index| T::by_compact().get(index)).expect("it is within the limits")
    }
}

fn noise(len: usize) -> impl Iterator<Item = u32> {
    (0..len as u32).map(|place| place.wrapping_mul(0x9e37_79b9))
}

fn letters(len: usize) -> String {
    noise(len).map(|noise| char::from(b'a' + (noise % 26) as u8)).collect()
}

/// One recursive group, in which each type refers to near and far ones.
fn grammar(types: usize) -> Grammar {
    let name = |place: usize| format!("T{}", place % types);
    let rules = (0..types).fold(Grammar::builder(), |builder, place| {
        builder
            .rule(&name(place), [terminal("x")])
            .rule(&name(place), [nonterminal(name(place + 1))])
            .rule(&name(place), [nonterminal(name(place + 2)), nonterminal(name(7 * place))])
    });
    rules.build("T0").expect("every type has a value")
}

fn main() {
    let baseline = best(|| by_hand::count(1_000));
    Race { ours: once(N0::cardinality), baseline }.report("600 derived types: the grammar", "yardstick");
    Race { ours: once(|| N0::by_size().count_up_to(30)), baseline }.report("their counts to size 30", "yardstick");
    Race { ours: once(|| N0::by_size().count(200)), baseline }.report("their counts to size 200", "yardstick");
    Race { ours: once(cfgenum::covering_set::<N0>), baseline }.report("their covering set", "yardstick");

    let flat = <Vec<E>>::by_compact().index_of(&E::enumerate().take(5_000).collect()).expect("it is within the limits");
    let on_stack = |bytes| {
        let build = || best(|| <Vec<E>>::by_compact().get(&flat));
        std::thread::scope(|scope| {
            std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, build).map(|thread| thread.join())
        })
    };
    let [ours, baseline] =
        [256 << 10, 8 << 20].map(|bytes| on_stack(bytes).expect("a thread can start").expect("it does not panic"));
    Race { ours, baseline }.report("a flat list on a stack of 256 KiB", "one of 8 MiB");

    row("yardstick: squaring a `BigUint`, by digits", 30_000, |digits| {
        let number = BigUint::from(7u8).pow(digits as u32 * 6 / 5);
        move || &number * &number
    });
    row("`E` from an index and back, by digits", 30_000, |digits| {
        let index = BigUint::from(10u8).pow(digits as u32);
        move || E::from_int(&index).to_int()
    });
    row("`Vec<u8>` to its index and back, by items", 10_000, |len| {
        round_trip(noise(len).map(|noise| (noise >> 24) as u8).collect::<Vec<_>>())
    });
    row("`Vec<E>`, the same", 10_000, |len| {
        round_trip(noise(len).map(|noise| E::from_int(noise >> 24)).collect::<Vec<_>>())
    });
    row("`String`, the same", 10_000, |len| round_trip(letters(len)));
    row("`BTreeSet<u32>`, the same", 1_000, |len| round_trip(noise(len).collect::<BTreeSet<_>>()));
    row("a left-leaning sum in compact order and back, by terms", 1_000, |terms| {
        compact_round_trip((1..terms).fold(E::X, |sum, _| E::Add(sum.into(), E::Y.into())))
    });
    row("`Vec<E>`, the same, by items", 10_000, |len| {
        compact_round_trip(noise(len).map(|noise| E::from_int(noise >> 24)).collect::<Vec<_>>())
    });
    row("`String`, the same", 10_000, |len| compact_round_trip(letters(len)));
    row("`BTreeSet<u32>` before another part, the same", 1_000, |len| {
        compact_round_trip((noise(len).collect::<BTreeSet<_>>(), E::Y))
    });
    row("a grammar read from text, by rules", 5_000, |rules| {
        let line = |place| format!("T{place} -> 'x' T{} | T{} '+' T{}\n", place + 1, place / 2, place / 3);
        let text = (0..rules / 2).map(line).collect::<String>() + &format!("T{} -> 'y'", rules / 2);
        move || text.parse::<Grammar>().expect("it is a grammar")
    });
    row("`String` in size order and back, tables warm", 40, |len| {
        let (order, text) = (String::by_size(), letters(len));
        move || order.get(order.index_of(&text).expect("the size is within the limit"))
    });
    row("a run-time grammar and its first value, by types", 600, |types| move || grammar(types).by_index().get(1));
    row("that grammar and its counts to size 30", 600, |types| move || grammar(types).by_size().count(30));
}
