//! A user's program that has only `cfgenum-core`, and so no stack that grows. `light_core` builds and runs it.

use cfgenum_core::{BigUint, Enumerable, Error, ErrorKind, Limits};

#[derive(Enumerable, Debug, PartialEq)]
enum Chain {
    End,
    Link(Option<Box<Chain>>),
}

#[derive(Enumerable)]
struct Nest(Vec<Nest>);

#[derive(Enumerable)]
enum Nat {
    Zero,
    Next(Box<Nat>),
}

/// Says whether the work fitted the stack.
fn fits<T>(result: Result<T, Error>) -> bool {
    let error = result.map(std::mem::forget).err();
    assert!(error.iter().all(|error| error.kind() == ErrorKind::TooDeep && error.to_string().contains("`stacker`")));
    error.is_none()
}

/// For each way in and out.
fn fitting(depth: usize) -> [bool; 6] {
    let limits = Limits::new().depth(usize::MAX).size(usize::MAX);
    let nat = &*Box::leak((0..depth).fold(Box::new(Nat::Zero), |inner, _| Box::new(Nat::Next(inner))));
    let nest = &*Box::leak(Box::new((0..depth).fold(Nest(Vec::new()), |inner, _| Nest(vec![inner]))));
    [
        fits(Nat::by_index().with_limits(limits).get(depth)),
        fits(Nat::by_size().with_limits(limits).get(depth)),
        fits(Nat::by_compact().with_limits(limits).get(depth)),
        fits(Nat::by_index().with_limits(limits).index_of(nat)),
        fits(Nat::by_size().with_limits(limits).index_of(nat)),
        fits(Nest::by_compact().with_limits(limits).index_of(nest)),
    ]
}

fn main() {
    assert_eq!(Chain::from_int(1), Chain::Link(None));
    assert_eq!(Nat::from_int(1_000).to_int(), BigUint::from(1_000u32));
    assert_eq!([fitting(300), fitting(200_000)], [[true; 6], [false; 6]]);
    for kibibytes in [128, 256, 2_048] {
        let all_depths = || {
            assert_eq!([fitting(5), fitting(200_000)], [[true; 6], [false; 6]]);
            (4..15).for_each(|doublings| _ = fitting(1 << doublings));
        };
        std::thread::Builder::new().stack_size(kibibytes << 10).spawn(all_depths).unwrap().join().unwrap();
    }
    println!("no overflow");
}
