//! Counts are exact for checkers that do not simply pass a rejection on, even where only large values show it.

use crate::common::{E, fails};
use crate::valid_counts::{agrees_with_filtering, hash};
use cfgenum::{Ask, Check, Enumerable, ErrorKind, Subset};
use std::collections::{BTreeSet, HashSet};

/// The checker of `Inner` is reached only three types down, past the smallest values.
#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
struct Module(#[enumerable(range = 0..40, size = 0)] u8, Option<Function>);

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
struct Function(Block);

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
struct Block(Inner);

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
enum Inner {
    Int,
    Float,
    Text,
    Unary(#[enumerable(range = 0..30, size = 0)] u8, Box<Inner>),
    Binary(#[enumerable(range = 0..3, size = 0)] u8, Box<Inner>, Box<Inner>),
    Any(Vec<Inner>),
}

/// It decides what each operator does, so each seed is another checker.
type Seed = u64;

fn module(Module(version, function): &Module, seed: &Seed, ask: &mut Ask) -> Option<()> {
    (*version == 39).then_some(())?;
    function.iter().try_for_each(|function| ask.infer(self::function, function, seed))
}

fn function(Function(body): &Function, seed: &Seed, ask: &mut Ask) -> Option<()> {
    ask.infer(block, body, seed)
}

fn block(Block(value): &Block, seed: &Seed, ask: &mut Ask) -> Option<()> {
    ask.infer(inner, value, seed).map(drop)
}

fn inner(value: &Inner, seed: &Seed, ask: &mut Ask) -> Option<u8> {
    match value {
        Inner::Int => Some(0),
        Inner::Float => Some(1),
        Inner::Text => None,
        // One operator of the 30 is odd, in one of six ways.
        Inner::Unary(operator, part) if u64::from(*operator) == hash(seed) % 30 => match seed % 6 {
            0 => ask.expect(inner, part, seed, &0).or_else(|| ask.expect(inner, part, seed, &1)).map(|()| 1),
            1 => ask.infer(inner, part, seed).or(Some(1)),
            2 => ask.infer(inner, part, seed).or_else(|| ask.infer(inner, part, &(seed + 1))),
            3 => matches!(**part, Inner::Text | Inner::Any(_)).then_some(0),
            4 => (**part != Inner::Unary(7, Box::new(Inner::Float))).then_some(1),
            _ => ask.expect(inner, part, seed, &1).is_none().then_some(0),
        },
        Inner::Unary(_, part) => ask.expect(inner, part, seed, &0).map(|()| 0),
        Inner::Binary(operator, left, right) => match hash((seed, operator)) % 8 {
            0 => ask.infer(inner, left, seed).or_else(|| ask.infer(inner, right, seed)),
            1 => ask.infer(inner, left, seed).zip(ask.infer(inner, right, seed)).map(|(left, right)| left ^ right),
            2 => (**right == Inner::Float).then(|| ask.infer(inner, left, seed))?,
            3 => match [ask.infer(inner, left, seed), ask.infer(inner, right, seed)] {
                [None, Some(1)] => Some(0),
                [left, right] => left.and(right),
            },
            _ => ask.infer(inner, left, seed).and_then(|ty| ask.expect(inner, right, seed, &ty).map(|()| ty)),
        },
        Inner::Any(items) if seed % 4 == 1 => items.iter().find_map(|item| ask.infer(inner, item, seed)),
        Inner::Any(items) => items.iter().try_fold(0, |_, item| ask.infer(inner, item, seed)),
    }
}

#[test]
fn random_checkers_that_survive_rejections_or_differ_by_operator_agree_with_filtering() {
    assert!(Module::by_size().count_up_to(5) > 1_500u32.into());
    for seed in 0..12 {
        let subset = Subset::new().valid(module, seed);
        let is_valid = |function: &Function| self::function(function, &seed, &mut Ask::plain()).is_some();
        for size in 4..=6 {
            let expected: HashSet<Function> = Function::by_size().of_size(size - 1).filter(is_valid).collect();
            let listed: Vec<Function> = subset.by_size().of_size(size).filter_map(|module| module.1).collect();
            assert_eq!(listed.len(), expected.len(), "seed {seed}, size {size}");
            assert!(listed.iter().all(|function| expected.contains(function)));
        }
        assert!(subset.samples(seed).take(100).all(|module| module.1.as_ref().is_none_or(is_valid)));
    }
}

#[test]
fn an_index_keeps_its_value_while_larger_sizes_are_counted() {
    for seed in [1, 2, 4] {
        let order = Subset::new().valid(module, seed).by_size();
        let before: Vec<Module> = order.up_to(5).collect();
        let last = order.count_up_to(6) - 1u8;
        assert_eq!(order.up_to(5).collect::<Vec<_>>(), before);
        assert_eq!(order.index_of(&order.get(&last).unwrap()), Ok(last));
    }
}

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
enum Number {
    Int,
    Float,
    Neg(Box<Number>),
    Add(Box<Number>, Box<Number>),
}

#[test]
fn a_part_that_is_expected_to_have_one_output_and_then_another_is_still_counted_quickly() {
    fn is_float(number: &Number, _: &(), ask: &mut Ask) -> Option<bool> {
        match number {
            Number::Int | Number::Float => Some(*number == Number::Float),
            Number::Neg(part) => [false, true].into_iter().find(|ty| ask.expect(is_float, part, &(), ty).is_some()),
            // It goes on after a rejection, but only to reject.
            Number::Add(left, right) => {
                let [left, right] = [left, right].map(|part| ask.infer(is_float, part, &()));
                left.filter(|_| left == right)
            }
        }
    }
    let numbers = Subset::new().valid(is_float, ());
    agrees_with_filtering(&numbers, 7, |number| is_float(number, &(), &mut Ask::plain()).is_some());
    // Each shape comes twice, and the shapes are counted by the Motzkin numbers.
    assert_eq!(numbers.by_size().count(26), (2 * 9_043_402_501u64).into());
    assert!(numbers.samples(0).take(200).any(|number| format!("{number:?}").contains("Neg(Float)")));
    let failed = Check::new()
        .up_to_size(2)
        .shrink_time(std::time::Duration::ZERO)
        .run_on(&numbers, |number| *number != Number::Neg(Box::new(Number::Float)));
    assert!(failed.is_err());
}

#[test]
fn a_checker_may_unwrap_what_is_never_rejected() {
    fn leaves(expr: &E, _: &(), ask: &mut Ask) -> Option<u8> {
        let (E::Add(left, right) | E::Mul(left, right)) = expr else { return Some(1) };
        Some(ask.infer(leaves, left, &()).unwrap().saturating_add(ask.infer(leaves, right, &()).unwrap()))
    }
    agrees_with_filtering(&Subset::new().valid_as(leaves, (), 3), 5, |expr| {
        leaves(expr, &(), &mut Ask::plain()) == Some(3)
    });
}

/// It panics on a sum that is under a negation, and has a tall left side.
fn height<const TALL: u32>(expr: &E, is_negated: &bool, ask: &mut Ask) -> Option<u32> {
    match expr {
        E::X | E::Y => Some(0),
        E::Neg(part) => Some(1 + ask.infer(height::<TALL>, part, &true)?),
        E::Add(left, right) | E::Mul(left, right) => {
            let [left, right] = [ask.infer(height::<TALL>, left, &false)?, ask.infer(height::<TALL>, right, &false)?];
            assert!(!is_negated || left < TALL, "too tall");
            Some(1 + left.max(right))
        }
    }
}

#[test]
fn a_panic_is_shown_with_a_real_case_and_its_context() {
    fn check<const TALL: u32>() {
        let error = Subset::new().valid(height::<TALL>, false).by_size().try_count(TALL as usize + 4).unwrap_err();
        let message = error.to_string();
        let case = message.split_once(": too tall").and_then(|(start, _)| start.split_once("panicked on ")).unwrap().1;
        let whole: E = cfgenum::from_text(case.rsplit(", in the context that it has in ").next().unwrap()).unwrap();
        assert!(std::panic::catch_unwind(|| height::<TALL>(&whole, &false, &mut Ask::plain())).is_err(), "{message}");
    }
    // Samples meet the first, and only the tables the second.
    check::<2>();
    check::<25>();
}

#[test]
fn reading_a_part_and_handing_it_over_is_refused_with_a_way_out() {
    #[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
    struct Item {
        is_public: bool,
        body: Number,
    }
    fn body(number: &Number, has_public: &bool, _: &mut Ask) -> Option<()> {
        (*has_public || *number == Number::Int).then_some(())
    }
    fn item(item: &Item, has_public: &bool, ask: &mut Ask) -> Option<()> {
        ask.infer(body, &item.body, has_public)
    }
    fn items<const HANDS_BODY: bool>((first, second): &(Item, Item), _: &(), ask: &mut Ask) -> Option<()> {
        let has_public = first.is_public || second.is_public;
        [first, second].into_iter().try_for_each(|part| {
            if HANDS_BODY { ask.infer(body, &part.body, &has_public) } else { ask.infer(item, part, &has_public) }
        })
    }
    fails(
        Subset::new().valid(items::<false>, ()).by_size().try_count(6),
        ErrorKind::InvalidChecker,
        &["signature", "body alone"],
    );
    agrees_with_filtering(&Subset::new().valid(items::<true>, ()), 7, |pair| {
        items::<true>(pair, &(), &mut Ask::plain()).is_some()
    });
}

#[test]
fn a_checker_works_where_size_order_cannot_count_a_set() {
    #[derive(Enumerable, Debug)]
    struct Tags(#[enumerable(len = 0..=100)] BTreeSet<u32>);
    let odd = Subset::new().valid(|tags: &Tags, _: &(), _| (tags.0.len() % 2 == 1).then_some(()), ());
    assert_eq!(Check::new().cases(300).run_on(&odd, |tags| tags.0.len() % 2 == 1).unwrap().cases(), 300);
    assert_eq!(Check::new().run_on(&odd, |tags| tags.0.len() < 2).unwrap_err().value().0.len(), 3);
    assert!(odd.covering_set().iter().all(|tags| tags.0.len() % 2 == 1));
}

#[test]
fn a_pass_says_how_many_of_its_cases_differ() {
    let short = Subset::new().valid(|list: &Vec<bool>, _: &(), _| (list.len() < 3).then_some(()), ());
    let passed = Check::new().cases(1_000).run_on(&short, |_| ()).unwrap().to_string();
    assert!(
        passed.starts_with("all 7 values")
            && (!passed.contains("samples") || passed.contains("only 7 of the cases differ")),
        "{passed}"
    );
}
