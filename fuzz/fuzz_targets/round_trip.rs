//! Any bytes give a value of an awkward type, which comes back from its index in both orders.
#![no_main]

use cfgenum::{Enumerable, ErrorKind, Fuzzed, Limits};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Enumerable, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Pair(Box<Value>, Option<Box<Value>>),
    Number(i128, #[enumerable(range = -3..100)] i8),
    Text(#[enumerable(len = 1..=9)] String),
    List(#[enumerable(len = 2..)] Vec<Value>),
    Bits(BTreeSet<u8>, BTreeMap<u16, bool>),
    Map(BTreeMap<Value, Value>),
}

libfuzzer_sys::fuzz_target!(|input: Fuzzed<Value>| {
    let Fuzzed(value) = input;
    let limits = Limits::new().index_bits(4_096).size(60);
    let (by_index, by_size) = (Value::by_index().with_limits(limits), Value::by_size().with_limits(limits));
    let results = [
        by_index.index_of(&value).map(|index| by_index.get(index)),
        by_size.index_of(&value).map(|index| by_size.get(index)),
    ];
    for result in results {
        match result {
            Ok(back) => assert_eq!(back.as_ref(), Ok(&value)),
            Err(error) => assert!(matches!(error.kind(), ErrorKind::IndexTooLong | ErrorKind::SizeTooLarge), "{error}"),
        }
    }
});
