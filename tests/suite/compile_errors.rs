//! Pins each message and span. After a change of wording, run with `TRYBUILD=overwrite` and read the diff.

use trybuild::TestCases;

/// These errors are wholly in our words, so they hold for any compiler.
#[test]
fn attributes() {
    TestCases::new().compile_fail("tests/ui/attributes/*.rs");
}

/// The paper's assumption (ii) is among these, where it takes several types to break it. The compiler lists the
/// types that have a trait, and these features add to those.
#[cfg(all(feature = "arrayvec", feature = "indexmap", feature = "serde_json", feature = "smallvec"))]
#[rustversion::attr(not(stable(1.95)), ignore = "other compilers put their own words round ours")]
#[test]
fn found_by_the_compiler() {
    TestCases::new().compile_fail("tests/ui/compiler/*.rs");
}

#[cfg(feature = "regex")]
#[test]
fn patterns() {
    TestCases::new().compile_fail("tests/ui/regex/*.rs");
}
