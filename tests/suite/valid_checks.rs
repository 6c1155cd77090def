//! Samples, checks and shrinking on valid subsets, and checkers that are at fault.

#[allow(dead_code)]
#[path = "../../benches/languages/system_f.rs"]
mod system_f;

use crate::common::{E, fails};
use cfgenum::{Ask, Check, Enumerable, ErrorKind, Limits, Subset};
use std::collections::HashSet;
use system_f::{Scope, Term, Ty, keeps_its_type, plain_type_of, type_of};

fn typed() -> Subset<Term> {
    Subset::new().valid(type_of, Scope::default())
}

fn is_typed(term: &Term) -> bool {
    plain_type_of(term, &Scope::default()).is_some()
}

#[test]
fn samples_are_valid_and_large_and_hold_every_variant() {
    let samples: Vec<Term> = typed().samples(0).take(1_000).collect();
    assert!(samples.iter().all(is_typed));
    assert!(samples.iter().any(|term| term.nodes() >= 200));
    assert!(samples.iter().collect::<HashSet<_>>().len() > 700);

    let (text, nodes) = (format!("{samples:?}"), samples.iter().map(Term::nodes).sum::<usize>());
    for variant in [" Lam(", "(App(", "TyLam(", "TyApp("] {
        assert!(text.matches(variant).count() > nodes / 100, "{variant}");
    }
    assert_eq!(samples[..50], typed().samples(0).take(50).collect::<Vec<_>>());
}

#[test]
fn the_covering_set_is_valid_and_small() {
    let cover = typed().covering_set();
    assert!(cover.iter().all(|term| is_typed(term) && term.nodes() < 10), "{cover:?}");
    assert!(cover.contains(&Term::TyApp(Term::TyLam(Term::Unit.into()).into(), Ty::Unit)));
    assert!(!typed().contains(&Term::Var(0)));
    fails(typed().by_size().index_of(&Term::Var(0)), ErrorKind::NotEnumerated, &["`Term`", "checker"]);
}

#[test]
fn a_check_discards_nothing_and_repeats_nothing() {
    let mut seen = HashSet::new();
    let passed = Check::new().cases(2_000).run_on(&typed(), |term| is_typed(term) && seen.insert(term.clone()));
    assert_eq!(passed.map(|passed| (passed.cases(), passed.discarded())).unwrap(), (2_000, 0));
    assert!(seen.contains(&Term::Unit) && seen.iter().any(|term| term.nodes() >= 100));
}

#[test]
fn shrinking_stays_valid_and_gets_small() {
    for seed in 0..3 {
        let failed = Check::new().seed(seed).run_on(&typed(), |term| {
            assert!(is_typed(term));
            term.nodes() < 30
        });
        assert_eq!(failed.unwrap_err().value().nodes(), 30);

        let holds = |term: &Term| keeps_its_type(term, "free variables are not lowered").unwrap();
        // A binder, and in it a redex whose body points past its own.
        assert_eq!(Check::new().seed(seed).run_on(&typed(), holds).unwrap_err().value().nodes(), 5);
    }
}

#[cfgenum::test(cases = 500, save = false)]
fn several_arguments_may_be_valid(
    #[enumerable(subset = typed())] first: Term,
    fuel: u8,
    #[enumerable(subset = Subset::new().valid_as(type_of, Scope::default(), Ty::Unit))] second: &Term,
) {
    assert!(is_typed(&first), "with fuel {fuel}");
    assert_eq!(plain_type_of(second, &Scope::default()), Some(Ty::Unit));
}

#[cfgenum::test]
#[should_panic(expected = "(Lam(Unit, Unit), TyLam(Unit))")]
fn several_valid_arguments_shrink(
    #[enumerable(subset = typed())] first: Term,
    #[enumerable(subset = typed())] second: Term,
) -> bool {
    !matches!((first, second), (Term::Lam(..), Term::TyLam(..)))
}

fn cases_of(check: Check) -> Vec<Term> {
    let mut cases = Vec::new();
    check.run_on(&typed(), |term| cases.push(term.clone())).unwrap();
    cases
}

#[test]
fn shards_share_out_the_whole_run() {
    for check in [Check::new().cases(300), Check::new().up_to_size(6)] {
        let whole = cases_of(check.clone());
        let parts: Vec<Term> = (1..=3).flat_map(|part| cases_of(check.clone().shard(part, 3))).collect();
        assert_eq!(parts.len(), whole.len());
        assert_eq!(parts.iter().collect::<HashSet<_>>(), whole.iter().collect());
    }
}

#[cfg(feature = "rayon")]
#[test]
fn threads_give_the_result_of_one() {
    use rayon::prelude::*;
    let holds = |term: &Term| keeps_its_type(term, "argument is not shifted").unwrap();
    let [one, many] = [Check::new().run_on(&typed(), holds), Check::new().run_parallel_on(&typed(), holds)];
    assert_eq!(one.unwrap_err().to_string(), many.unwrap_err().to_string());

    let terms = typed().by_size().up_to(7);
    assert_eq!(terms.clone().parallel().collect::<Vec<_>>(), terms.collect::<Vec<_>>());
}

#[test]
fn tables_have_a_limit_and_a_check_goes_on_without_them() {
    let order = typed().by_size().with_limits(Limits::new().table_bytes(1 << 20));
    fails(order.try_count(40), ErrorKind::SizeTooLarge, &["`Term`", "table_bytes", "samples"]);
    assert_eq!(order.count(1), 1u8.into());

    // It reads its data, and the smallest value that it accepts is far past any table.
    fn is_long(text: &(String, String), _: &(), _: &mut Ask) -> Option<()> {
        (text.0.chars().count() + text.1.chars().count() > 8).then_some(())
    }
    let passed = Check::new()
        .cases(300)
        .run_on(&Subset::new().valid(is_long, ()), |text| !text.0.is_empty() || !text.1.is_empty());
    assert_eq!(passed.unwrap().cases(), 300);
}

fn depth(expr: &E, _: &(), ask: &mut Ask) -> Option<u32> {
    match expr {
        E::X | E::Y => Some(0),
        E::Neg(inner) => Some(1 + ask.infer(depth, inner, &())?),
        E::Add(left, right) | E::Mul(left, right) => {
            Some(1 + ask.infer(depth, left, &())?.max(ask.infer(depth, right, &())?))
        }
    }
}

#[track_caller]
fn is_refused(checker: fn(&E, &(), &mut Ask) -> Option<u32>, phrases: &[&str]) {
    fails(Subset::new().valid(checker, ()).by_size().try_count(9), ErrorKind::InvalidChecker, phrases);
}

#[test]
fn a_checker_that_looks_inside_a_part_is_refused() {
    fn before_asking(expr: &E, _: &(), ask: &mut Ask) -> Option<u32> {
        match expr {
            E::Neg(inner) if matches!(**inner, E::Neg(_)) => None,
            E::Neg(inner) => ask.infer(before_asking, inner, &()),
            _ => Some(0),
        }
    }
    fn comparing(expr: &E, _: &(), ask: &mut Ask) -> Option<u32> {
        let E::Add(left, right) = expr else { return Some(0) };
        ask.infer(comparing, left, &())?;
        ask.infer(comparing, right, &()).filter(|_| left != right)
    }
    fn ignoring(expr: &E, _: &(), ask: &mut Ask) -> Option<u32> {
        let E::Mul(left, right) = expr else { return Some(0) };
        ask.ignore(left);
        ask.infer(ignoring, right, &()).filter(|_| **left != E::Y)
    }
    for checker in [before_asking, comparing, ignoring] {
        is_refused(checker, &["the checker of `E` looks inside a part", "context"]);
    }
}

#[test]
fn a_checker_that_panics_or_never_ends_or_accepts_nothing_is_refused() {
    fn panics(expr: &E, _: &(), ask: &mut Ask) -> Option<u32> {
        if let E::Mul(..) = expr { unimplemented!("products") } else { depth(expr, &(), ask) }
    }
    fn circles(expr: &E, _: &(), ask: &mut Ask) -> Option<u32> {
        ask.infer(circles, expr, &())
    }
    fn rejects_leaves(expr: &E, _: &(), ask: &mut Ask) -> Option<u32> {
        let (E::Neg(inner) | E::Add(inner, _) | E::Mul(_, inner)) = expr else { return None };
        ask.infer(rejects_leaves, inner, &())
    }
    is_refused(panics, &["panicked on E::Mul(", "products", "`None`"]);
    is_refused(circles, &["never to reach a smaller part"]);
    is_refused(rejects_leaves, &["accepts no value"]);
    is_refused(|_, _, _| None, &["accepts no value"]);
}

#[test]
fn an_output_that_chance_never_gives_is_still_reached() {
    let deep = Subset::new().valid_as(depth, (), 40);
    assert!(deep.samples(0).take(20).all(|expr| depth(&expr, &(), &mut Ask::plain()) == Some(40)));
    assert_eq!(E::by_size().size_of(&deep.by_size().get(0).unwrap()), Ok(41));
}
