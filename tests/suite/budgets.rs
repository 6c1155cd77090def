//! What a run spends its budget on.

use cfgenum::cfg::Grammar;
use cfgenum::{Check, Subset};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

#[test]
fn a_filtered_type_that_is_small_enough_is_listed() {
    let pairs = Subset::<(u8, u8)>::new().filter(|(a, b)| u16::from(*a) + u16::from(*b) == 100);
    assert_eq!(Check::new().run_on(&pairs, |_| ()).unwrap().to_string(), "all 101 values");
    assert_eq!(Check::new().run_on(&pairs, |pair| *pair != (37, 63)).unwrap_err().value(), &(37, 63));

    let calls = Arc::new(AtomicU64::new(0));
    let counted = calls.clone();
    let sevens = Subset::<u16>::new().filter(move |n| (counted.fetch_add(1, Relaxed), n % 7 == 0).1);
    assert_eq!(Check::new().run_on(&sevens, |_| ()).unwrap().to_string(), "all 9,363 values");
    assert_eq!(calls.load(Relaxed), 1 << 16);
}

#[cfgenum::test(cases = 50)]
fn an_argument_with_one_accepted_value_is_found_beside_others(
    #[enumerable(subset = Subset::<u16>::new().filter(|n| *n == 54_321))] number: u16,
    _list: Vec<u8>,
) -> bool {
    number == 54_321
}

/// The whole covering set would have four million values.
#[test]
fn a_grammar_of_thousands_of_variants_gets_to_its_cases() {
    let rules: String = (0..2_000).map(|rule| format!(" | 'w{rule}' S")).collect();
    let grammar: Grammar = format!("S -> 'x'{rules}").parse().unwrap();
    let passed = Check::new().cases(6_000).run_on(&grammar.subset(), |_| ()).unwrap();
    assert!(passed.to_string().contains("2001 of 2001 variants"), "{passed}");
}

#[test]
fn a_run_with_no_case_says_whether_the_budget_or_the_filter_is_to_blame() {
    let nothing = Subset::<u8>::new().filter(|_| false);
    let message = |check: Check| check.run_on(&nothing, |_| ()).unwrap_err().to_string();
    assert!(message(Check::new().cases(0)).contains("raise the budget"));
    assert!(
        message(Check::new()).contains("accepts none") && message(Check::new().shard(2, 3)).contains("accepts none")
    );
}

#[test]
fn a_shard_of_discards_passes_if_the_whole_run_keeps_enough_of_what_its_filter_accepts() {
    let few = Subset::<u8>::new().filter(|n| *n < 4);
    let shard = |part| Check::new().shard(part, 256).run_on(&few, |n| cfgenum::assume(*n == 2)).unwrap().discarded();
    assert_eq!((1..=256).map(shard).sum::<u64>(), 3);
}

#[cfgenum::test(time = std::time::Duration::ZERO)]
#[ignore = "a subject"]
fn has_no_time(number: u8) -> bool {
    number != 9
}

#[test]
fn all_saved_failures_run_however_short_the_time() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("suite.budgets.has_no_time.txt"), "v1 7\nv1 8\nv1 9\n").unwrap();
    crate::common::rerun::rerun_saving("budgets::has_no_time", folder.path()).fails_saying(&["shrunk: 9\n"]);
}
