//! Subsets, against filtering the whole type.

use crate::common::{E, fails};
use cfgenum::{Check, Enumerable, ErrorKind, Subset};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt::Debug;

#[derive(Enumerable, Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Ident(String);

#[derive(Enumerable, Debug, Clone, PartialEq, Eq, Hash)]
enum Expr {
    Wildcard,
    Group(Vec<Expr>),
    Var(Ident),
    Tuple(#[enumerable(default)] (), Option<Vec<bool>>),
    Call { name: Ident, arguments: Vec<Expr> },
}

fn names() -> [Ident; 2] {
    ["b", ""].map(|name| Ident(name.into()))
}

fn calls() -> Subset<Expr> {
    Subset::new()
        .skip("Expr::Wildcard")
        .len("Expr::Call.arguments", 1..=2)
        .len("Expr::Tuple.1", 2..)
        .len("Expr::Group.0", 1..)
        .values(names())
}

fn is_call(expr: &Expr) -> bool {
    match expr {
        Expr::Wildcard => false,
        Expr::Group(parts) => !parts.is_empty() && parts.iter().all(is_call),
        Expr::Var(name) => names().contains(name),
        Expr::Tuple((), flags) => flags.as_ref().is_none_or(|flags| flags.len() >= 2),
        Expr::Call { name, arguments } => {
            names().contains(name) && (1..=2).contains(&arguments.len()) && arguments.iter().all(is_call)
        }
    }
}

#[track_caller]
fn agrees<T: Enumerable + Debug>(subset: &Subset<T>, most_size: usize, is_member: impl Fn(&T) -> bool) {
    let (order, texts) = (subset.by_size(), |values: &mut dyn Iterator<Item = T>| {
        values.map(|value| format!("{value:?}")).collect::<BTreeSet<_>>()
    });
    for size in 0..=most_size {
        let expected = texts(&mut T::by_size().of_size(size).filter(&is_member));
        assert_eq!(
            (texts(&mut order.of_size(size)), order.count(size)),
            (expected.clone(), expected.len().into()),
            "size {size}"
        );
    }
    assert!(T::by_size().up_to(most_size).all(|value| subset.contains(&value) == is_member(&value)));
    for (index, value) in order.up_to(most_size).enumerate() {
        assert_eq!(order.index_of(&value), Ok(index.into()));
    }
    order.up_to(most_size).visit(|value| assert!(is_member(value)));
    assert!(subset.samples(1).take(300).chain(subset.covering_set()).all(|value| is_member(&value)));
    Check::new().cases(1_000).run_on(subset, &is_member).unwrap();
}

#[test]
fn skips_lengths_and_values_hold_everywhere() {
    agrees(&calls(), 7, is_call);
    agrees(&Subset::<E>::new().skip("E::X").skip("E::Mul"), 7, |e| !format!("{e:?}").contains(['X', 'M']));
    agrees(&Subset::<Vec<Option<u8>>>::new().values([9u8, 2, 9]), 9, |list| {
        list.iter().flatten().all(|n| [2, 9].contains(n))
    });
    let sample = calls().by_size().sample(30, &mut crate::common::rng()).unwrap();
    assert!(is_call(&sample) && Expr::by_size().size_of(&sample) == Ok(30));
    fails(calls().by_size().index_of(&Expr::Wildcard), ErrorKind::NotEnumerated, &["`Expr::Wildcard`", "skipped"]);
}

#[test]
fn sets_and_maps_take_a_length() {
    #[derive(Enumerable, Debug)]
    struct Holder<C>(C);
    fn check<C: Enumerable + Debug>(most_size: usize, len: fn(&C) -> usize) {
        for (min, max) in [(0, 1), (1, usize::MAX), (2, 2), (1, 3), (3, usize::MAX)] {
            let subset = Subset::<Holder<C>>::new();
            let subset =
                if max == usize::MAX { subset.len("Holder.0", min..) } else { subset.len("Holder.0", min..=max) };
            agrees(&subset, most_size, |holder| (min..=max).contains(&len(&holder.0)));
        }
    }
    check(7, BTreeSet::<u8>::len);
    check(6, BTreeSet::<E>::len);
    check(9, BTreeSet::<Option<Option<bool>>>::len);
    check(7, BTreeMap::<u8, bool>::len);
    check(8, BTreeMap::<Option<bool>, E>::len);
    let long = Subset::<Holder<BTreeSet<u64>>>::new().len("Holder.0", 100..=120);
    fails(long.by_size().try_count(3), ErrorKind::SizeTooLarge, &["100..=120"]);
    Check::new().cases(50).run_on(&long, |holder| (100..=120).contains(&holder.0.len())).unwrap();
}

#[test]
fn the_first_value_is_the_filler_and_shrinking_stays_inside() {
    let failed = Check::new().run_on(&calls().skip("Expr::Tuple"), |expr| {
        assert!(is_call(expr));
        !matches!(expr, Expr::Call { arguments, .. } if arguments.len() == 2)
    });
    assert_eq!(
        format!("{:?}", failed.unwrap_err().value()),
        r#"Call { name: Ident("b"), arguments: [Var(Ident("b")), Var(Ident("b"))] }"#
    );
}

#[test]
fn a_weight_moves_the_samples() {
    let share = |subset: Subset<E>| subset.samples(0).take(2_000).filter(|e| matches!(e, E::Neg(_))).count();
    assert!(
        share(Subset::new().weight("E::Neg", 20)) > 1_500
            && share(Subset::new()) < 800
            && share(Subset::new().weight("E::Neg", 0)) == 0
    );
}

#[test]
fn a_token_outlives_its_subset() {
    let failed = Check::new().run_on(&calls(), |expr| !matches!(expr, Expr::Call { .. })).unwrap_err();
    let replay = Check::new().replay(failed.replay_token());
    assert!(replay.run(|expr: &Expr| expr == failed.value()).is_ok());
    assert!(replay.run_on(&calls().skip("Expr::Call"), |expr| expr == failed.value()).is_ok());
}

#[test]
fn mistakes_are_named() {
    fn message<R>(work: fn() -> R) -> String {
        *std::panic::catch_unwind(|| drop(work())).unwrap_err().downcast().unwrap()
    }
    assert!(message(|| calls().skip("Expr::Cal")).contains("no variant `Expr::Cal`: the nearest are `Expr::Call`, "));
    assert!(message(|| calls().weight("Wildcard", 2)).contains("the nearest are `Expr::Wildcard`"));
    assert!(message(|| calls().len("Expr::Call.name", ..3)).contains("`Expr::Call.arguments`"));
    assert!(message(|| calls().len("Ident.0", 0..0)).contains("is empty"));
    assert!(message(|| calls().values([1u64])).contains("`Expr` holds no `u64`"));
    assert!(message(|| calls().values(Vec::<Ident>::new())).contains("no values of `Ident`"));
    assert!(message(|| calls().weight("Expr::Var", -1)).contains("from 0 up"));

    fn empty() -> Subset<Expr> {
        calls().skip("Expr::Var").skip("Expr::Tuple")
    }
    fails(empty().by_size().try_count(3), ErrorKind::OutOfRange, &["subset of `Expr` has no values"]);
    assert!(message(|| empty().samples(0)).contains("has no values") && !empty().contains(&Expr::Wildcard));
    assert!(message(|| Check::new().run_on(&empty(), |_| ())).contains("has no values"));
}

#[test]
fn a_finite_subset_is_run_whole() {
    let mut seen = HashSet::new();
    let leaves = calls().skip("Expr::Call").skip("Expr::Group").len("Expr::Tuple.1", ..3);
    assert!(
        Check::new().run_on(&leaves, |expr| seen.insert(expr.clone())).unwrap().to_string().starts_with("all 7 values")
    );
}

#[cfgenum::test(cases = 2_000)]
#[should_panic(expected = r#"shrunk: (Var(Ident("b")), Wildcard, 3)"#)]
fn a_subset_holds_for_its_own_argument_alone(
    #[enumerable(subset = calls().skip("Expr::Tuple"))] call: &Expr,
    other: Expr,
    #[enumerable(range = 3..)] _fuel: u8,
) -> bool {
    is_call(call) && other != Expr::Wildcard
}

#[test]
fn sets_and_maps_keep_their_sizes_when_their_keys_are_narrowed() {
    fn check<T: Enumerable + Debug>(subset: &Subset<T>, most_size: usize) {
        for size in 0..=most_size {
            let texts =
                |values: &mut dyn Iterator<Item = T>| values.map(|value| format!("{value:?}")).collect::<BTreeSet<_>>();
            let expected = texts(&mut T::by_size().of_size(size).filter(|value| subset.contains(value)));
            assert_eq!(texts(&mut subset.by_size().of_size(size)), expected, "at size {size}");
            assert_eq!(subset.by_size().count(size), expected.len().into());
        }
        for (index, value) in subset.by_size().up_to(most_size).enumerate() {
            assert_eq!(subset.by_size().index_of(&value), Ok(index.into()));
        }
        assert!(
            subset
                .samples(0)
                .take(50)
                .all(|value| subset.by_size().size_of(&value).ok() == T::by_size().size_of(&value).ok())
        );
    }
    #[derive(Enumerable, Debug)]
    struct Few(#[enumerable(len = 1..=2)] BTreeSet<E>);
    #[derive(Enumerable, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum Colour {
        Red,
        Green,
        Blue,
        Grey(bool),
    }
    check(&Subset::<BTreeSet<Colour>>::new().skip("Colour::Red"), 8);
    check(&Subset::<BTreeMap<u8, bool>>::new().values([40u8, 1, 6]), 8);
    check(&Subset::<BTreeSet<E>>::new().skip("E::X").skip("E::Mul"), 7);
    check(&Subset::<Few>::new().values([E::Y, E::Neg(E::Y.into()), E::Add(E::X.into(), E::Y.into())]), 7);
    check(&Subset::<BTreeSet<BTreeSet<u8>>>::new().values([2u8, 1]), 7);

    let named = Subset::<BTreeSet<String>>::new().values(["width".to_owned(), "height".to_owned()]);
    assert_eq!(named.by_size().iter().count(), 4);
    let endless = Subset::<BTreeSet<E>>::new().skip("E::X");
    fails(endless.by_size().try_count(13), ErrorKind::SizeTooLarge, &["keys", "`values`"]);
    assert_eq!(Check::new().cases(500).run_on(&endless, |set| !set.contains(&E::X)).unwrap().cases(), 500);
}
