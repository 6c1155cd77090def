//! The property runner: sources, shrinking, replay and shards.

use crate::common::{E, Expr, Nat};
use cfgenum::{Check, Enumerable, assume, covering_set, samples};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

#[derive(Enumerable, Debug, PartialEq)]
struct Bounded(
    #[enumerable(len = 2..9, each(range = 5..900))] Vec<u32>,
    #[enumerable(values = ["a", "b"])] String,
    BTreeMap<u8, Expr>,
);

#[cfgenum::test(cases = 2_000, seed = 3)]
fn every_case_is_inside_the_enumeration(value: Bounded, nat: Nat) -> Result<(), cfgenum::Error> {
    (value, nat)
        .try_to_int()
        .map(drop)
        .or_else(|error| if error.kind() == cfgenum::ErrorKind::IndexTooLong { Ok(()) } else { Err(error) })
}

#[cfgenum::test]
#[should_panic(expected = "shrunk: (100, true)\nthe property panicked at")]
fn a_failing_test_prints_its_shrunk_arguments(number: u64, flag: bool) {
    assert!(number < 100 || !flag);
}

#[test]
fn a_pass_says_what_it_proved() {
    let proof = |check: Check| check.run(|_: &E| true).unwrap().to_string();
    assert_eq!(proof(Check::new().up_to_size(5)), "all 154 values up to size 5; 5 of 5 variants reached");
    assert_eq!(proof(Check::new().up_to_size(2)), "all 4 values up to size 2; 3 of 5 variants reached");
    assert_eq!(
        proof(Check::new().cases(1_000)),
        "all 154 values up to size 5, and 846 samples; 5 of 5 variants reached"
    );
    assert_eq!(Check::new().time(Duration::MAX).run(|_: &u8| true).unwrap().to_string(), "all 256 values");
    assert!(Check::new().run(|_: &Nat| ()).unwrap().to_string().starts_with("all 2,000 values up to size 2000"));
}

#[test]
fn discarding_nearly_everything_fails() {
    let failed = Check::new().cases(500).run(|e: &E| assume(e.try_to_int().is_err() && *e == E::Y)).unwrap_err();
    assert!(failed.to_string().contains("discarded 500 of 500"));
}

#[test]
fn shrinking_finds_the_least() {
    fn least<T: Enumerable + std::fmt::Debug>(fails: impl Fn(&T) -> bool) -> String {
        format!("{:?}", Check::new().run(|value: &T| !fails(value)).unwrap_err().value())
    }
    assert_eq!(least(|n: &i64| *n < -70_000), "-70001");
    assert_eq!(least(|list: &Vec<u8>| list.len() > 20), format!("{:?}", [0; 21]));
    assert_eq!(least(|lists: &Vec<Vec<u8>>| lists.concat().len() > 12), format!("{:?}", [[0; 13]]));
    assert_eq!(least(|(a, b): &(u64, u64)| a == b && *a > 5_000), "(5001, 5001)");
    assert_eq!(least(|value: &Bounded| value.0[1] > 700), "Bounded([5, 701], \"a\", {})");
    assert_eq!(
        least(|e: &Expr| format!("{e:?}").contains(&format!("Lit({})", i64::MIN))),
        format!("Lit({})", i64::MIN)
    );
}

#[test]
fn shrinking_gets_past_a_precondition_that_single_edits_break() {
    // Only lowering both numbers at once keeps them a step apart.
    let check = Check::new().cases(200_000);
    let failed = check.run(|&(low, high): &(u64, u64)| low < 1 << 40 || low.checked_add(1) != Some(high)).unwrap_err();
    assert!(failed.value().0 < u64::MAX - 2, "{failed}");
}

#[test]
fn the_covering_set_has_each_variant_in_each_field() {
    let cover = covering_set::<E>();
    // The five variants, and each of the five fields with each variant but the smallest.
    assert_eq!(cover.len(), 5 + 5 * 4);
    assert!(cover.contains(&E::Mul(Box::new(E::X), Box::new(E::Neg(Box::new(E::X))))));
    assert!(covering_set::<Expr>().contains(&Expr::Call(0, vec![Expr::Bytes(vec![])])));
}

#[test]
fn samples_vary() {
    let texts: BTreeSet<String> = samples::<Expr>(0).take(1_000).map(|value| format!("{value:?}")).collect();
    assert!(texts.len() > 700 && texts.iter().any(|text| text.len() > 500 && text.contains(&i64::MAX.to_string())));
}

#[test]
fn samples_are_even_among_variants_of_very_different_counts() {
    #[derive(Enumerable)]
    enum Statement {
        Query(Expr),
        Rename(String, String),
        Set(u64),
    }
    let mut seen = [0; 3];
    for statement in samples::<Statement>(0).take(3_000) {
        seen[match statement {
            Statement::Query(_) => 0,
            Statement::Rename(..) => 1,
            Statement::Set(_) => 2,
        }] += 1;
    }
    assert!(seen.iter().all(|count| (900..1_100).contains(count)), "{seen:?}");
}

#[test]
fn samples_fill_several_fields_of_a_wide_struct_at_once() {
    type Clause = Option<Box<Select>>;
    #[derive(Enumerable)]
    struct Select(Vec<Select>, Clause, Clause, Clause, Clause, Clause, Clause, Clause, Clause, Clause, Vec<Select>);

    let is_full =
        |select: &Select| !select.0.is_empty() && select.2.is_some() && select.5.is_some() && select.7.is_some();
    assert!(samples::<Select>(0).take(2_000).filter(is_full).count() > 20);
}

#[test]
fn samples_vary_after_a_long_array() {
    assert!(samples::<([u8; 20_000], bool)>(0).take(10).any(|(_, flag)| flag));
}

#[test]
fn samples_stay_bounded_where_optional_parts_multiply() {
    type Wide<T> = [Option<Box<T>>; 8];
    for value in samples::<Vec<Wide<Vec<Wide<Vec<Wide<Vec<Wide<u8>>>>>>>>>(0).take(300) {
        assert!(format!("{value:?}").len() < 100_000);
    }
}

#[test]
#[should_panic(expected = "more than the limit of 10000000 nodes")]
fn a_size_that_cannot_be_finished_is_no_pass() {
    #[derive(Enumerable)]
    enum Table {
        Empty,
        Full(#[enumerable(len = 20_000_000..=20_000_000, size = 1)] Vec<()>),
    }
    let _ = Check::new().up_to_size(2).run(|_: &Table| true);
}

#[test]
fn shards_are_disjoint_and_make_up_the_run() {
    let cases = |check: Check| {
        let mut seen = Vec::new();
        check.cases(3_000).run(|e: &E| seen.push(e.clone())).unwrap();
        seen
    };
    let mut parts: Vec<E> = (1..=7).flat_map(|part| cases(Check::new().shard(part, 7))).collect();
    let mut whole = cases(Check::new());
    parts.sort();
    whole.sort();
    assert_eq!(parts, whole);
}

#[test]
fn a_token_replays_only_on_its_own_types() {
    fn refusal<T: Enumerable>(token: &str) -> String {
        *std::panic::catch_unwind(|| Check::new().replay(token).run(|_: &T| true).is_ok())
            .unwrap_err()
            .downcast()
            .unwrap()
    }
    let failed = Check::new().run(|value: &Bounded| value.0[0] < 300).unwrap_err();
    let token = failed.replay_token();
    assert_eq!(token, "v1-e2b34c4d8b5f09eb-0.2.127.0.0.0-2f95", "users store tokens, so this never changes");
    assert!(Check::new().replay(token).run(|value: &Bounded| value == failed.value()).is_ok());
    assert!(refusal::<E>(token).contains("other types"));
    assert!(refusal::<Bounded>(&token.replace(".127.", ".128.")).contains("damaged"));
}
