//! Pins each message and span. After a change of wording, run with `TRYBUILD=overwrite` and read the diff.

/// These errors are wholly in our words, so they hold for any compiler.
#[test]
fn attributes() {
    trybuild::TestCases::new().compile_fail("tests/ui/attributes/*.rs");
}

#[rustversion::attr(not(stable(1.95)), ignore = "other compilers put their own words round ours")]
#[test]
fn found_by_the_compiler() {
    trybuild::TestCases::new().compile_fail("tests/ui/compiler/*.rs");
}

#[cfg(feature = "regex")]
#[test]
fn patterns() {
    trybuild::TestCases::new().compile_fail("tests/ui/regex/*.rs");
}
