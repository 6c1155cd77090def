//! Any bytes give a value, which comes back from its bytes, and from its index in each order.
#![no_main]

mod awkward;

use awkward::{LIMITS, Maps, Value, Wide, assert_is_limit};
use cfgenum::{Enumerable, Fuzzed};
use libfuzzer_sys::arbitrary::{Arbitrary, Unstructured};

#[derive(Enumerable, Debug, PartialEq)]
enum Any {
    Value(Value),
    Wide(Wide),
    Maps(Maps),
}

libfuzzer_sys::fuzz_target!(|input: Fuzzed<Any>| {
    if let Some(bytes) = input.to_bytes() {
        assert_eq!(Fuzzed::arbitrary_take_rest(Unstructured::new(&bytes)).as_ref(), Ok(&input));
    }
    let Fuzzed(value) = input;
    let (by_index, by_size) = (Any::by_index().with_limits(LIMITS), Any::by_size().with_limits(LIMITS));
    let results = [
        by_index.index_of(&value).map(|index| by_index.get(index)),
        by_size.index_of(&value).map(|index| by_size.get(index)),
        Any::by_compact().index_of(&value).map(|index| Any::by_compact().get(index)),
    ];
    for result in results {
        match result {
            Ok(back) => assert_eq!(back.as_ref(), Ok(&value)),
            Err(error) => assert_is_limit(&error),
        }
    }
});
