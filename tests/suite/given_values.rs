//! A value that the user gives is not changed in silence. The laws try more of that.

use crate::common::fails;
use crate::common::rerun::rerun;
use cfgenum::{Check, Enumerable, ErrorKind, Subset, from_text, to_text};
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Enumerable, Debug, PartialEq)]
struct Located(u8, #[enumerable(default)] u32);

fn located() -> Subset<Vec<Located>> {
    Subset::new().examples([vec![Located(1, 0), Located(2, 40)], vec![Located(1, 0), Located(2, 41)]])
}

#[cfgenum::test(isolate, cases = 10)]
#[ignore = "a subject"]
fn fails_on_one_example(
    #[enumerable(subset = Subset::new().examples([Located(9, 3)]))] _first: Located,
    #[enumerable(subset = located().filter(|list| !list.is_empty()))] list: Vec<Located>,
) -> bool {
    list.iter().all(|item| item.1 != 41)
}

#[test]
fn an_example_keeps_its_fixed_fields_among_other_arguments() {
    for isolate in ["0", "1"] {
        rerun("given_values::fails_on_one_example", &[("CFGENUM_ISOLATE", isolate)]).fails_saying(&[
            "as given: (Located(9, 0), [Located(1, 0), Located(2, 41)])",
            "from an example",
            "cannot be shrunk",
        ]);
    }
}

#[test]
fn a_fixed_field_that_cannot_be_copied_is_run_as_given_or_named() {
    #[derive(Enumerable, Debug)]
    struct Shared(u8, #[enumerable(default)] Rc<u32>);
    let value = || Shared(1, Rc::new(5));
    let passed = Check::new().run_on(&Subset::new().examples([value()]), |_| ()).unwrap();
    assert!(passed.to_string().contains("1 ran with the usual value in a fixed field"), "{passed}");
    assert_eq!(*Check::new().shrink(&Subset::new(), value(), |it| *it.1 != 5).unwrap_err().value().1, 5);
    assert!(Subset::new().filter(|it: &Shared| *it.1 == 5).contains(&value()));
}

#[test]
fn a_repeated_key_does_not_become_another() {
    #[derive(Enumerable, Debug, PartialEq)]
    struct Two(#[enumerable(len = 2..)] BTreeSet<u8>);
    fails(from_text::<Two>("Two({7, 7})"), ErrorKind::InvalidText, &["2 keys that differ"]);
    assert_eq!(from_text("Two({7, 7, 8})"), Ok(Two([7, 8].into())));
    assert_eq!(from_text("{7, 7}"), Ok(BTreeSet::from([7u8])));
}

#[test]
fn a_long_text_is_read_back() {
    let text = "\u{1f600}".repeat(1_200_000);
    assert!(from_text(&to_text(&text).unwrap()) == Ok(text));
}

#[cfgenum::test]
#[should_panic(expected = "shrunk: (3, true)")]
fn an_argument_may_be_conditional(
    #[cfg(test)] number: u8,
    #[cfg(not(test))] missing: NoSuchType,
    #[cfg(any(unix, not(unix)))] flag: bool,
) -> bool {
    number != 3 || !flag
}

#[test]
fn an_example_is_shrunk_only_if_it_fails_alike_with_the_usual_fields() {
    let subset = Subset::new().examples([Located(200, 40)]);
    let failed = Check::new().cases(0).run_on(&subset, |it| it.0 < 100).unwrap_err();
    assert_eq!(failed.value(), &Located(100, 0));

    let two_faults = |it: &Located| (assert!(it.1 == 0, "noted"), it.0 < 100).1;
    let faults = Check::new().cases(0).run_all_on(&subset, two_faults).unwrap_err();
    assert_eq!(Vec::from_iter(faults.iter().map(|it| it.value())), [&Located(200, 40), &Located(100, 0)]);
    assert_eq!(Check::new().shrink(&subset, Located(200, 40), two_faults).unwrap_err().value(), &Located(200, 40));
    assert_eq!(Check::new().shrink(&subset, Located(200, 40), |it| it.0 < 100).unwrap_err().value(), &Located(100, 0));
}

#[test]
fn no_shard_gives_up_where_only_an_example_as_given_is_accepted() {
    let subset = Subset::new().examples([Located(1, 40)]).filter(|it| it.1 == 40);
    let passes = (1..=3).map(|part| Check::new().shard(part, 3).run_on(&subset, |_| ()).unwrap());
    assert_eq!(passes.map(|passed| passed.cases()).sum::<u64>(), 1);
}

#[test]
fn an_example_that_fails_is_reported_though_nothing_else_is_accepted() {
    let subset = Subset::new().examples([vec![Located(1, 40)]]).filter(|list| list.iter().any(|it| it.1 == 40));
    assert_eq!(Check::new().run_on(&subset, |_| false).unwrap_err().value(), &[Located(1, 40)]);
}

#[test]
fn a_pass_counts_the_examples_that_it_did_not_run() {
    let summary = |check: Check, subset: Subset<Located>| check.run_on(&subset, |_| ()).unwrap().to_string();
    let examples = || Subset::new().examples([Located(1, 40), Located(2, 41), Located(3, 0)]);
    let passed = summary(Check::new(), examples().filter(|it| it.1 != 41));
    assert!(passed.contains("3 examples, of which 1 lay outside the subset;"), "{passed}");
    let passed =
        summary(Check::new().time(std::time::Duration::ZERO), Subset::new().examples((0..3).map(|it| Located(it, 0))));
    assert!(passed.contains("and 2 did not fit in the time"), "{passed}");
}

#[test]
fn no_more_examples_are_late_than_were_given() {
    let subset = Subset::new().examples([40, 41, 42].map(|place| Located(place as u8, place)));
    let passed = Check::new().time(std::time::Duration::ZERO).run_on(&subset, |_| ()).unwrap();
    assert!(passed.cases() == 1 && passed.to_string().contains("and 3 did not fit in the time"), "{passed}");
}
