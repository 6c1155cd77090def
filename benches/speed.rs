//! Times each job against a baseline in the same run.

mod common;
#[path = "../examples/languages/english.rs"]
mod english;

use arbitrary::{Arbitrary, Unstructured};
use cfgenum::{BigUint, Enumerable};
use common::by_hand::{self, E};
use common::{Race, best, consume, once};
use rand::{Rng, SeedableRng};
use std::hint::black_box;

const INDICES: u64 = 1_000_000;

#[derive(Enumerable, arbitrary::Arbitrary, Clone)]
enum Script {
    Number(i64),
    Name(String),
    Call(String, Vec<Script>),
    Let(String, Box<Script>, Box<Script>),
    If(Box<Script>, Box<Script>, Option<Box<Script>>),
}

fn against_hand_written_code() {
    let cold_count = once(|| E::by_size().count(1_000));
    assert_eq!(E::by_size().count(1_000), by_hand::count(1_000));
    Race { ours: cold_count, baseline: best(|| by_hand::count(1_000)) }
        .report("`count(1000)`, tables cold", "a hand-written convolution that uses the symmetry");

    assert!((0..INDICES).step_by(97).all(|index| E::from_int(index) == by_hand::decode(index)));
    Race::run(|| consume((0..INDICES).map(E::from_int)), || consume((0..INDICES).map(by_hand::decode)))
        .report("`from_int` over 0..10^6", "a hand-written recursive `u64` decoder");

    let scattered = || (0..INDICES / 10).map(|step| step.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    Race::run(|| consume(scattered().map(E::from_int)), || consume(scattered().map(by_hand::decode)))
        .report("`from_int` of 10^5 scattered `u64`s", "the same");

    let huge = BigUint::from(10u8).pow(100_000);
    Race::run(|| E::from_int(&huge), || by_hand::decode_big(huge.clone()))
        .report("`from_int(10^100000)`", "a hand-written decoder on `BigUint::sqrt`");
}

#[cfg(feature = "rayon")]
fn in_parallel() {
    use rayon::prelude::*;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().expect("two threads can start");
    let discard = |value: E| drop(black_box(value));
    let by_index = E::by_index().range(0..INDICES);
    Race::run(|| pool.install(|| by_index.clone().parallel().for_each(discard)), || by_index.clone().for_each(discard))
        .report("10^6 values in index order, on 2 cores", "one core");
    let by_size = E::by_size().range(0..INDICES);
    Race::run(|| pool.install(|| by_size.clone().parallel().for_each(discard)), || by_size.clone().for_each(discard))
        .report("10^6 values in size order, on 2 cores", "one core");
}

fn against_cloning<T: Enumerable + Clone>(name: &str, indices: u64, size: usize) {
    let report = |work: &str, race: Race| race.report(&format!("`{name}`: {work}"), "cloning");
    let from_int = || consume((0..indices).map(T::from_int));
    let values: Vec<T> = (0..indices).map(T::from_int).collect();
    report(&format!("`from_int` over 0..{indices}"), Race::run(from_int, || consume(values.iter().cloned())));
    Race::run(|| consume(values.iter().map(T::to_int)), from_int)
        .report(&format!("`{name}`: `to_int` of those"), "our `from_int`");
    drop(values);

    let order = T::by_size();
    let values: Vec<T> = order.of_size(size).collect();
    let cloning = || consume(values.iter().cloned());
    report(&format!("`of_size({size})`, {} values", values.len()), Race::run(|| consume(order.of_size(size)), cloning));
    report("`visit` of those", Race::run(|| order.of_size(size).visit(|value| _ = black_box(value)), cloning));

    let start = BigUint::from(10u8).pow(100);
    let indices: Vec<BigUint> = (0..2_000u32).map(|step| &start + &start * step / 2_003u32).collect();
    let get = |index| order.get(index).expect("the size is within the limit");
    let values: Vec<T> = indices.iter().map(get).collect();
    let race = Race::run(|| consume(indices.iter().map(get)), || consume(values.iter().cloned()));
    report("size order's `get`, 2,000 near 10^100", race);
}

impl Script {
    fn nodes(&self) -> usize {
        1 + match self {
            Self::Number(_) | Self::Name(_) => 0,
            Self::Call(_, arguments) => arguments.iter().map(Self::nodes).sum(),
            Self::Let(_, value, body) => value.nodes() + body.nodes(),
            Self::If(test, then, otherwise) => {
                test.nodes() + then.nodes() + otherwise.as_deref().map_or(0, Self::nodes)
            }
        }
    }
}

fn against_arbitrary() {
    const VALUES: usize = 50_000;
    let mut bytes = vec![0; VALUES * 256];
    rand_pcg::Pcg64::seed_from_u64(0).fill_bytes(&mut bytes);
    let derived = || bytes.chunks(256).filter_map(|bytes| Script::arbitrary(&mut Unstructured::new(bytes)).ok());
    let samples = || cfgenum::samples::<Script>(0).take(VALUES);
    let Race { ours, baseline } = Race::run(|| consume(samples()), || consume(derived()));
    let [our_nodes, their_nodes] =
        [samples().map(|value| value.nodes()).sum::<usize>(), derived().map(|value| value.nodes()).sum()];
    Race { ours, baseline: baseline.mul_f64(our_nodes as f64 / their_nodes as f64) }
        .report("`Script`: `samples`, for as many nodes", "derived `Arbitrary`");
}

fn main() {
    against_hand_written_code();
    #[cfg(feature = "rayon")]
    in_parallel();
    against_cloning::<E>("E", INDICES, 11);
    if cfg!(debug_assertions) {
        return;
    }
    against_cloning::<english::Sentence>("Sentence", INDICES / 10, 17);
    against_cloning::<Script>("Script", INDICES, 7);
    against_arbitrary();
}
