//! What the variables of the environment do, and must not do. The ignored tests are the subjects.

use crate::common::rerun::{command, finish, rerun};
use crate::common::{E, nodes};
use cfgenum::Check;
use std::fs;

#[cfgenum::test]
#[ignore = "a subject"]
fn has_inner_checks(on_a_thread: bool, outer: bool) -> bool {
    let inner = move || Check::new().run(|inner: &u8| !outer || *inner != 77).is_ok();
    if on_a_thread { std::thread::spawn(inner).join().unwrap() } else { inner() }
}

#[test]
fn a_check_inside_a_property_is_neither_sharded_nor_replayed() {
    let run = |name, value: &str| rerun("environment::has_inner_checks", &[(name, value)]);
    // Each of the four cases has a part to itself.
    assert_eq!((1..=4).filter(|part| !run("CFGENUM_SHARD", &format!("{part}/4")).has_passed).count(), 2);
    for on_a_thread in [false, true] {
        let token =
            Check::new().run(|case: &(bool, bool)| *case != (on_a_thread, true)).unwrap_err().replay_token().to_owned();
        run("CFGENUM_REPLAY", &token).fails_saying(&["replayed", "the property returned false"]);
    }
}

#[cfgenum::test(up_to_size = 4)]
#[ignore = "a subject"]
fn holds_up_to_a_size(expr: E) -> bool {
    nodes(&expr) <= 4
}

#[test]
fn a_budget_from_the_environment_keeps_the_bound_on_size() {
    for (name, value) in [("CFGENUM_TIME", "60"), ("CFGENUM_CASES", "1000")] {
        assert!(
            rerun("environment::holds_up_to_a_size", &[(name, value)]).says(&["all 40 values up to size 4"]).has_passed
        );
    }
    rerun("environment::holds_up_to_a_size", &[("CFGENUM_CASES", "14")]).says(&["all 14 values up to size 3"]);
}

#[cfgenum::test]
#[ignore = "a subject"]
#[should_panic = "shrunk: 7"]
fn expects_one_failure(number: u8) -> bool {
    number != 7
}

#[test]
fn a_test_that_should_panic_is_not_sharded() {
    assert!(
        ["1/3", "2/3", "3/3"].iter().all(|shard| rerun(
            "environment::expects_one_failure",
            &[("CFGENUM_SHARD", shard)]
        )
        .has_passed)
    );
}

#[cfgenum::test(cases = 1)]
#[ignore = "a subject"]
fn moves_and_fails_on_99(number: u8) -> bool {
    std::env::set_current_dir(std::env::temp_dir()).unwrap();
    number != 99
}

#[test]
fn saved_failures_are_those_of_the_checkout_that_runs() {
    let checkout = tempfile::tempdir().unwrap();
    fs::create_dir(checkout.path().join("cfgenum-regressions")).unwrap();
    fs::write(checkout.path().join("cfgenum-regressions/suite.environment.moves_and_fails_on_99.txt"), "v1 99")
        .unwrap();
    let run_from = |package| {
        let mut test = command("environment::moves_and_fails_on_99");
        finish(
            test.env_remove("CFGENUM_SAVE").env("CARGO_MANIFEST_DIR", checkout.path()).env("CARGO_PKG_NAME", package),
        )
    };
    run_from("cfgenum").fails_saying(&["shrunk: 99", "it is a saved failure"]);
    assert!(run_from("another-package").has_passed);
}

#[test]
fn a_relative_folder_is_where_it_was_named() {
    let (start, mut test) = (tempfile::tempdir().unwrap(), command("environment::moves_and_fails_on_99"));
    test.env_remove("CFGENUM_SAVE").env("CFGENUM_REGRESSIONS", "saved").env("CFGENUM_CASES", "256");
    finish(test.current_dir(start.path())).fails_saying(&["it is saved in"]);
    assert_eq!(fs::read_dir(start.path().join("saved")).unwrap().count(), 1);
}
