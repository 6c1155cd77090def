//! Times each job against a baseline in the same run. docs/performance.md has the method.
#![recursion_limit = "2048"]

#[path = "../../tests/ast_600/mod.rs"]
mod ast_600;
mod by_hand;

use ast_600::large_ast;
use by_hand::E;
use cfgenum::{BigUint, Enumerable};
use std::hint::black_box;
use std::time::{Duration, Instant};

large_ast!(Enumerable);

fn once<R>(work: impl FnOnce() -> R) -> Duration {
    let start = Instant::now();
    drop(black_box(work()));
    start.elapsed()
}

fn best<R>(mut work: impl FnMut() -> R) -> Duration {
    (0..3).map(|_| once(&mut work)).min().unwrap_or_default()
}

fn consume<T>(values: impl Iterator<Item = T>) {
    values.for_each(|value| drop(black_box(value)));
}

fn report(work: &str, ours: Duration, baseline: Duration) {
    println!("| {work} | {ours:.1?} | {baseline:.1?} | {:.2} |", ours.as_secs_f64() / baseline.as_secs_f64());
}

fn main() {
    let order = E::by_size();
    let cold_count = once(|| order.count(1_000));
    assert_eq!(order.count(1_000), by_hand::count(1_000));
    let count_by_hand = best(|| by_hand::count(1_000));
    report("`count(1000)`, cold", cold_count, count_by_hand);
    report("600 types: grammar", once(N0::cardinality), count_by_hand);
    report("600 types: `count_up_to(30)`, cold", once(|| N0::by_size().count_up_to(30)), count_by_hand);

    let indices = || 0..1_000_000u64;
    assert!(indices().step_by(97).all(|index| E::from_int(index) == by_hand::decode(index)));
    let from_int = best(|| consume(indices().map(E::from_int)));
    report("`from_int`", from_int, best(|| consume(indices().map(by_hand::decode))));
    let values: Vec<E> = indices().map(E::from_int).collect();
    report("`to_int`", best(|| consume(values.iter().map(E::to_int))), from_int);
    drop(values);

    let huge = BigUint::from(10u8).pow(100_000);
    report("`from_int(10^100000)`", best(|| E::from_int(&huge)), best(|| by_hand::decode_big(huge.clone())));

    let values: Vec<E> = order.of_size(11).collect();
    let cloning = best(|| consume(values.iter().cloned()));
    report("`of_size(11)`", best(|| consume(order.of_size(11))), cloning);
    report("`of_size(11).visit`", best(|| order.of_size(11).visit(|value| _ = black_box(value))), cloning);

    let start = BigUint::from(10u8).pow(100);
    let indices: Vec<BigUint> = (0..2_000u32).map(|step| &start + &start * step / 2_003u32).collect();
    let get = |index| order.get(index).expect("the size is within the limit");
    let values: Vec<E> = indices.iter().map(get).collect();
    report("`get` near 10^100", best(|| consume(indices.iter().map(get))), best(|| consume(values.iter().cloned())));
}
