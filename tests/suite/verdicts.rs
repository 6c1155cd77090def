//! A pass means that the property held, and a failure names a case that fails.

use crate::common::{E, Expr, Nat, fails};
use cfgenum::{BigUint, Cardinality, Check, Enumerable, ErrorKind, FailureKind, assume, discard, label};
use std::collections::HashSet;
use std::sync::Mutex;
use std::time::Duration;

#[derive(Enumerable, Debug, PartialEq, Clone, Copy)]
enum Op {
    Add,
    Sub,
    Mul,
    Div,
}

#[test]
fn values_past_the_limit_of_size_order_are_run() {
    #[derive(Enumerable, Debug)]
    struct Line(#[enumerable(len = 0..=5000, each(values = ['a']))] String);
    assert_eq!(Check::new().run(|line: &Line| line.0.len() < 4096).unwrap_err().value().0.len(), 4096);

    #[derive(Enumerable, Debug)]
    #[enumerable(size = 4097)]
    struct Heavy<T>(T);
    for check in [Check::new(), Check::new().up_to_size(5_000), Check::new().time(Duration::from_secs(60))] {
        assert_eq!(check.run(|_: &Heavy<bool>| false).unwrap_err().kind(), FailureKind::Counterexample);
        assert!(check.run(|_: &Heavy<bool>| true).unwrap().to_string().starts_with("all 2 values"));
    }
    assert_eq!(Check::new().run(|heavy: &Heavy<Vec<u8>>| heavy.0.len() < 2).unwrap_err().value().0, [0, 0]);
}

#[test]
fn a_run_of_no_cases_is_no_pass() {
    for check in [Check::new().up_to_size(2), Check::new().cases(0), Check::new().up_to_size(2).shard(2, 3)] {
        let failed = check.run(|_: &(E, E, E)| false).unwrap_err();
        assert_eq!(failed.kind(), FailureKind::GaveUp);
        assert!(failed.to_string().contains("`(E, E, E)` has size 3"), "{failed}");
    }
    assert_eq!(Check::new().time(Duration::ZERO).run(|_: &E| false).unwrap_err().value(), &E::X);
}

#[test]
fn a_shard_gives_up_only_if_the_whole_run_does() {
    let shards = || (1..=16).map(|part| Check::new().shard(part, 16));
    let passes: Vec<_> = shards().map(|check| check.run(|op: &Op| assume(*op != Op::Div)).unwrap()).collect();
    assert_eq!(passes.iter().map(|passed| passed.cases()).sum::<u64>(), 4);
    assert_eq!(shards().filter(|check| check.run(|_: &Op| assume(false)).is_err()).count(), 4);
    assert!(shards().all(|check| check.cases(500).run(|_: &E| assume(false)).is_err()));
}

#[test]
fn the_shards_of_an_exhaustive_run_are_even() {
    let cases = |part| Check::new().up_to_size(6).shard(part, 7).run(|_: &E| ()).unwrap().cases();
    let parts: Vec<u64> = (1..=7).map(cases).collect();
    // There are 2, 2, 10, 26, 114 and 402 values of the sizes from 1 to 6.
    assert_eq!(parts.iter().sum::<u64>(), 556);
    assert!(parts.iter().all(|cases| (79..=80).contains(cases)), "{parts:?}");
}

#[test]
fn a_check_inside_a_property_leaves_the_outer_case_as_it_was() {
    let passed = Check::new().run(|op: &Op| {
        label("outer");
        Check::new().run(|inner: &bool| assume(*inner)).unwrap();
        if *op == Op::Div {
            discard()
        }
    });
    let passed = passed.unwrap();
    assert_eq!((passed.cases(), passed.discarded()), (4, 1));
    assert!(passed.to_string().contains("100.0% outer"), "{passed}");
}

#[test]
fn a_run_that_keeps_going_ends_at_a_hundred_faults() {
    let check = Check::new().shrink_time(Duration::ZERO);
    let word = |number: u8| [number / 16, number % 16].map(|digit| char::from(b'a' + digit)).iter().collect::<String>();
    assert_eq!(check.run_all(|number: &u8| Err::<(), _>(word(*number))).unwrap_err().len(), 100);
}

#[test]
fn a_pass_claims_no_size_that_it_did_not_finish() {
    assert!(Check::new().cases(3).run(|_: &(E, E)| ()).unwrap().to_string().starts_with("3 cases;"));
}

#[test]
fn the_whole_budget_is_run() {
    assert_eq!(Check::new().cases(10_000).run(|_: &Nat| ()).unwrap().cases(), 10_000);
    let mut seen = HashSet::new();
    Check::new().cases(5_000).run(|e: &E| seen.insert(e.clone())).expect("no case comes twice");
    assert_eq!(seen.len(), 5_000);
}

#[test]
fn cases_and_time_bound_a_run_together() {
    assert_eq!(Check::new().cases_within(70, Duration::MAX).run(|_: &E| ()).unwrap().cases(), 70);
    assert_eq!(Check::new().cases_within(70, Duration::ZERO).run(|_: &E| ()).unwrap().cases(), 1);
}

#[test]
fn a_lock_that_assume_poisoned_is_blamed_on_it() {
    let lock = Mutex::new(());
    let failed = Check::new().run(|n: &u8| {
        let _held = lock.lock().unwrap();
        assume(*n != 3);
    });
    let failed = failed.unwrap_err();
    assert!(failed.kind() == FailureKind::Flaky && failed.to_string().contains("likely cause is `assume`"), "{failed}");

    lock.clear_poison();
    let passed = Check::new().run(|n: &u8| {
        let _held = lock.lock().unwrap();
        if *n == 3 { discard() } else { Ok::<(), ()>(()) }
    });
    assert_eq!(passed.unwrap().discarded(), 1);
}

#[test]
fn a_failure_that_does_not_come_again_is_flaky() {
    let mut calls = 0;
    let failed = Check::new().run(|_: &u8| {
        calls += 1;
        calls != 50
    });
    let failed = failed.unwrap_err();
    assert_eq!((failed.kind(), *failed.value()), (FailureKind::Flaky, 49));
    assert!(failed.to_string().starts_with("flaky failure, found at case 50 and shrunk: 49"), "{failed}");
}

#[test]
fn a_replay_runs_its_value_alone() {
    let failed = Check::new().run(|list: &Vec<u32>| list.iter().all(|n| *n < 1000)).unwrap_err();
    let mut calls = Vec::new();
    let again = Check::new().replay(failed.replay_token()).run(|list: &Vec<u32>| {
        calls.push(list.clone());
        list.iter().all(|n| *n < 10)
    });
    assert_eq!((again.unwrap_err().value(), calls), (&vec![1000], vec![vec![1000]]));
}

#[test]
fn a_type_whose_numbering_needs_itself_is_an_error() {
    #[derive(Enumerable, Debug, PartialEq)]
    enum Term {
        Unit,
        Again(#[enumerable(values = [Box::new(Term::from_int(0))])] Box<Term>),
    }
    fails(Term::try_from_int(0), ErrorKind::InvalidGrammar, &["`Term`", "`values`"]);
    fails(<(u8, Vec<Term>)>::try_from_int(0), ErrorKind::InvalidGrammar, &["`Term`"]);

    struct Leaf;
    impl Enumerable for Leaf {
        fn cardinality() -> Cardinality {
            Parent::cardinality()
        }
        fn from_leaf_index(_: BigUint) -> Self {
            Self
        }
        fn to_leaf_index(&self) -> Option<BigUint> {
            None
        }
    }
    #[derive(Enumerable)]
    struct Parent(Leaf);
    fails(Parent::try_from_int(0), ErrorKind::InvalidGrammar, &["`Parent`", "`cardinality`"]);
}

#[test]
fn a_token_does_not_see_fixed_fields() {
    let token = {
        #[derive(Enumerable, Debug)]
        struct Located(u8, #[enumerable(value = 1)] u32);
        Check::new()
            .run(|located: &Located| u32::from(located.0) < 7 * located.1)
            .unwrap_err()
            .replay_token()
            .to_owned()
    };
    #[derive(Enumerable, Debug)]
    struct Located(u8, #[enumerable(value = "other")] String);
    assert!(Check::new().replay(&token).run(|located: &Located| located.0 == 7 && located.1 == "other").is_ok());
}

#[test]
fn a_panic_is_reported_by_its_own_payload() {
    let failed = Check::new().run(|n: &u8| {
        let _ = std::panic::catch_unwind(|| panic!("an earlier, caught panic"));
        let n = *n;
        std::thread::spawn(move || assert!(n < 5, "the worker saw {n}"))
            .join()
            .unwrap_or_else(|payload| std::panic::resume_unwind(payload));
    });
    assert_eq!(failed.unwrap_err().message(), "the property panicked:\nthe worker saw 5");
}

#[test]
fn assume_on_a_worker_thread_still_discards() {
    let passed = Check::new().run(|&flag: &bool| {
        std::thread::spawn(move || assume(flag)).join().unwrap_or_else(|payload| std::panic::resume_unwind(payload));
    });
    assert_eq!(passed.unwrap().discarded(), 1);
}

#[test]
#[should_panic(expected = "`cfgenum::assume(false)` was called outside a check")]
fn assume_outside_a_check_says_so() {
    assume(false);
}

#[test]
fn a_conversion_that_panics_is_named() {
    #[derive(Clone, Debug)]
    struct Percent(u8);
    impl From<u8> for Percent {
        fn from(number: u8) -> Self {
            assert!(number <= 100, "too many percent");
            Self(number)
        }
    }
    impl From<Percent> for u8 {
        fn from(percent: Percent) -> Self {
            percent.0
        }
    }
    #[derive(Enumerable, Debug)]
    struct Offer {
        items: Vec<bool>,
        #[enumerable(via = u8)]
        discount: Percent,
        is_final: bool,
    }
    let failed = Check::new().run(|_: &Vec<Offer>| ()).unwrap_err();
    assert_eq!(failed.kind(), FailureKind::Unbuildable);
    assert!(
        ["field `discount` of `Offer` from 101", "too many percent"].iter().all(|part| failed.message().contains(part)),
        "{failed}"
    );

    // The conversion is to blame, and not the last field of its proxy.
    #[derive(Enumerable)]
    struct Parts(bool, u8);
    #[derive(Enumerable, Debug)]
    struct Sale(
        #[enumerable(via = Parts, from = |parts| parts.1.into(), into = |all| Some(Parts(false, all.0)))] Percent,
    );
    let failed = Check::new().run(|_: &Sale| ()).unwrap_err();
    assert!(failed.message().contains("field `0` of `Sale` from Parts(false, 101)"), "{failed}");
}

#[test]
fn a_pass_gives_sizes_labels_and_what_it_missed() {
    let passed = Check::new().up_to_size(3).run(|e: &E| {
        assume(!matches!(e, E::Mul(..)));
        label(if matches!(e, E::Add(..)) { "sum" } else { "other" });
        label("any");
    });
    // X, Y, and each with one or two `Neg`s; four sums; and four products.
    let expected = "all 14 values up to size 3; 4 discarded; 4 of 5 variants reached\n\
        sizes of kept cases, in nodes: least 1, median 3, 90% at most 3, largest 3\n\
        never kept: E::Mul\n100.0% any\n60.0% other\n40.0% sum";
    assert_eq!(passed.unwrap().to_string(), expected);
    let passed = Check::new().up_to_size(2).run(|_: &E| ()).unwrap();
    assert!(format!("{passed:#}").ends_with("never generated: E::Add, E::Mul"), "{passed:#}");
}

#[test]
fn a_failure_counts_its_discards_and_shrinks() {
    let failed = Check::new().run(|n: &u8| if n.is_multiple_of(2) { discard() } else { *n < 9 }).unwrap_err();
    assert_eq!((failed.cases(), failed.discarded(), failed.shrinks()), (10, 5, 0));
    assert!(Check::new().run(|e: &Expr| format!("{e:?}").len() < 300).unwrap_err().shrinks() > 0);
}

#[cfgenum::test(cases = 300, time = Duration::from_secs(60))]
fn arguments_may_borrow_and_have_attributes(
    #[enumerable(len = 1..4, each(range = 'a'..='c'))] name: &str,
    #[enumerable(each(range = 5..9))] numbers: &[u8],
    #[enumerable(values = ["x", "y"])] variable: &'static str,
    #[enumerable(value = 7)] fixed: u32,
    expr: &E,
    scratch: &mut Vec<bool>,
) {
    scratch.clear();
    assert!((1..4).contains(&name.len()) && name.chars().all(|letter| "abc".contains(letter)));
    assert!(numbers.iter().all(|number| (5..9).contains(number)) && ["x", "y"].contains(&variable) && fixed == 7);
    assert!(E::by_size().size_of(expr).is_ok());
}

#[cfgenum::test]
#[should_panic(expected = "shrunk: (\"aa\", 12)")]
fn an_argument_with_attributes_prints_as_itself(text: &str, #[enumerable(range = 12..)] number: u8) -> bool {
    text.chars().count() < 2 || number < 12
}

#[cfgenum::test]
#[should_panic(expected = "shrunk: 200")]
async fn a_property_may_be_async(number: u8) {
    assert!(async { number }.await < 200);
}

#[cfgenum::test(cases = 20, runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap())]
async fn a_property_may_use_tokio(list: &[u8]) {
    let copy = list.to_vec();
    tokio::time::sleep(Duration::from_micros(1)).await;
    assert_eq!(tokio::spawn(async move { copy }).await.unwrap(), list);
}

#[test]
fn a_path_an_address_or_a_drawn_name_in_a_message_does_not_make_a_failure_flaky() {
    fn drawn_name() -> String {
        let folder = tempfile::tempdir().unwrap();
        folder.path().file_name().unwrap().to_string_lossy().chars().filter(char::is_ascii_alphabetic).collect()
    }
    let details: [fn() -> String; 3] =
        [|| format!("/tmp/{}/out", drawn_name()), || format!("{:p}", Box::leak(Box::new(0))), drawn_name];
    for detail in details {
        let holds = |list: &Vec<u32>| assert!(list.iter().all(|n| *n < 1000), "no output in {}", detail());
        let faults = Check::new().cases(300).run_all(holds).unwrap_err();
        assert_eq!(
            faults.iter().map(|failed| (failed.kind(), &failed.value()[..])).collect::<Vec<_>>(),
            [(FailureKind::Counterexample, &[1000][..])]
        );
    }
}

#[test]
fn a_variant_in_a_message_does_not_decide_what_the_failure_is() {
    #[derive(Enumerable, Debug, PartialEq)]
    enum Value {
        Undefined,
        Poison,
        PoisonError(u8),
        Poisoned(Vec<Value>),
    }
    let failed = Check::new().run(|value: &Value| {
        assume(*value != Value::Undefined);
        assert!(!matches!(value, Value::PoisonError(100..)), "{value:?} is poisoned");
    });
    let failed = failed.unwrap_err();
    assert_eq!((failed.kind(), failed.value()), (FailureKind::Counterexample, &Value::PoisonError(100)));

    // The message names a variant that the case lacks, and another one as the case shrinks.
    let result = |number: u32| if number > 1_000 { Value::Poison } else { Value::Undefined };
    let failed = Check::new().run(|&(number, _): &(u32, Value)| assert!(number < 999, "it gave {:?}", result(number)));
    assert_eq!(failed.unwrap_err().value().0, 999);
}
