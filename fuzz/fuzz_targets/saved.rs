//! Any text is refused with its place, or is a value whose own text gives it back.
#![no_main]

#[allow(dead_code)]
mod awkward;

use awkward::{Maps, Value, Wide};
use cfgenum::{Enumerable, from_text, samples, to_text};

fn reads<T: Enumerable>(text: &str) {
    match from_text::<T>(text).map(|value| to_text(&value)) {
        Err(error) => assert!(error.to_string().starts_with("line "), "{error}"),
        Ok(own) => assert_eq!(own.clone().and_then(|own| to_text(&from_text::<T>(&own)?)), own),
    }
}

/// The fuzzer could not guess the names of variants, so its text also goes inside that of a sample.
fn reads_spliced<T: Enumerable>([seed, start, removed]: [u8; 3], text: &str) {
    let sample = samples::<T>(seed.into()).nth(2).and_then(|value| to_text(&value).ok()).unwrap_or_default();
    let start = usize::from(start) * sample.len() / 256;
    let spliced =
        sample.chars().take(start).chain(text.chars()).chain(sample.chars().skip(start + usize::from(removed)));
    reads::<T>(&spliced.collect::<String>());
    reads::<T>(text);
}

libfuzzer_sys::fuzz_target!(|input: ([u8; 3], &str)| {
    reads_spliced::<Value>(input.0, input.1);
    reads_spliced::<Wide>(input.0, input.1);
    reads_spliced::<Maps>(input.0, input.1);
});
