//! Any index into each order gives a value that has that index, or an error that is due.
#![no_main]

mod awkward;

use awkward::{Edges, Foreign, LIMITS, Maps, Value, Wide, assert_is_limit};
use cfgenum::{BigUint, Cardinality, Enumerable, ErrorKind};
use std::fmt::Debug;

fn check<T: Enumerable + Debug + PartialEq>(order: u8, index: BigUint) {
    let (by_index, by_size) = (T::by_index().with_limits(LIMITS), T::by_size().with_limits(LIMITS));
    let result = match order % 4 {
        0 => by_index.get(&index).map(|value| assert_eq!(by_index.index_of(&value).as_ref(), Ok(&index))),
        1 => T::by_lz().with_limits(LIMITS).get(&index).map(|value| match by_index.index_of(&value) {
            Ok(plain) => assert_eq!(by_index.get(plain), Ok(value)),
            Err(error) => assert_eq!(error.kind(), ErrorKind::IndexTooLong, "{error}"),
        }),
        2 => {
            let by_compact = T::by_compact().with_limits(LIMITS);
            by_compact.get(&index).map(|value| assert_eq!(by_compact.index_of(&value).as_ref(), Ok(&index)))
        }
        _ => by_size.get(&index).map(|value| {
            assert_eq!(by_size.index_of(&value).as_ref(), Ok(&index));
            // Stepping and updating in place must agree with a jump.
            if let Ok(next) = by_size.get(&index + 1u8) {
                let mut expected = [value, next].into_iter();
                by_size
                    .range(index.clone()..&index + 2u8)
                    .visit(|seen| assert_eq!(Some(seen), expected.next().as_ref()));
            }
        }),
    };
    let is_past_end = Cardinality::Finite(index) >= T::cardinality();
    match result {
        Ok(()) => assert!(!is_past_end),
        Err(error) if error.kind() == ErrorKind::OutOfRange => assert!(is_past_end, "{error}"),
        Err(error) => assert_is_limit(&error),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let [ty, order, index @ ..] = bytes {
        let checks =
            [check::<Value>, check::<Edges>, check::<Wide>, check::<Maps>, check::<Vec<Edges>>, check::<Foreign>];
        checks[usize::from(*ty) % checks.len()](*order, BigUint::from_bytes_le(index));
    }
});
