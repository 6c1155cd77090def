//! Shows `fuzz_target!`: every input is a value of the subset.
#![no_main]

#[allow(dead_code)]
mod awkward;

use awkward::Value;
use cfgenum::{Subset, from_text, to_text};

cfgenum::fuzz_target!(Subset::<Vec<Value>>::new().filter(|values| values.len() % 2 == 1), |values: Vec<Value>| {
    let text = to_text(&values).unwrap();
    values.len() % 2 == 1 && from_text::<Vec<Value>>(&text).and_then(|again| to_text(&again)) == Ok(text)
});
