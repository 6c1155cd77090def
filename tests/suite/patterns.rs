//! A report says which parts of its case matter, and that is how a run that keeps going tells faults apart.

use cfgenum::{Check, Enumerable, Failed};
use std::fmt::Debug;
use std::time::Duration;

#[derive(Enumerable, Debug, PartialEq)]
enum Expr {
    X,
    Lit(i32),
    Add(Box<Expr>, Box<Expr>),
    Div(Box<Expr>, Box<Expr>),
}

fn pattern<T: Debug>(failed: &Failed<T>) -> Option<String> {
    failed.to_string().lines().nth(1)?.strip_prefix("pattern: ").map(str::to_owned)
}

#[test]
fn a_part_that_can_be_anything_is_a_hole() {
    let holds = |(expr, ..): &(Expr, u8, String)| !matches!(expr, Expr::Div(_, right) if **right == Expr::Lit(0));
    assert_eq!(pattern(&Check::new().run(holds).unwrap_err()).unwrap(), "(Div(_, Lit(0)), _, _)");
    assert_eq!(pattern(&Check::new().run(|pair: &(u8, u8)| *pair != (3, 4)).unwrap_err()), None);
}

#[test]
fn a_pattern_costs_a_few_hundred_calls_and_none_past_shrink_time() {
    let calls = |check: Check| {
        let mut calls = 0;
        check.run(|_: &[Expr; 200]| (calls += 1, false).1).unwrap_err();
        calls
    };
    assert!(calls(Check::new()) < 600);
    // The failure, and the run that confirms it.
    assert_eq!(calls(Check::new().shrink_time(Duration::ZERO)), 2);
}

#[test]
fn operators_that_fail_with_one_message_are_each_reported() {
    #[derive(Enumerable, Debug, Clone, Copy, PartialEq)]
    #[rustfmt::skip]
    enum Op { A, B, C, D, E, F, G, H, I, J, K, L }
    #[derive(Enumerable, Debug)]
    enum Term {
        Lit(i8),
        Binary(Op, Box<Term>, Box<Term>),
    }
    const WRONG: [Op; 5] = [Op::B, Op::C, Op::G, Op::J, Op::L];
    fn holds(term: &Term) -> bool {
        let Term::Binary(op, left, right) = term else { return true };
        !WRONG.contains(op) && holds(left) && holds(right)
    }
    let faults = Check::new().cases(2_000).run_all(|term: &Term| assert!(holds(term), "a wrong result")).unwrap_err();
    let mut patterns: Vec<String> = faults.iter().filter_map(pattern).collect();
    patterns.sort();
    assert_eq!(patterns, WRONG.map(|op| format!("Binary({op:?}, _, _)")));
}

#[test]
fn messages_that_differ_anywhere_are_two_faults() {
    let prefix = "the value that came back is not the one that went in ".repeat(40);
    let pairs = [
        ["it failed\nin the lexer".to_owned(), "it failed\nin the parser".to_owned()],
        ["переполнение".to_owned(), "деление".to_owned()],
        ["错误：溢出".to_owned(), "错误：除零".to_owned()],
        [format!("{prefix}overflow"), format!("{prefix}underflow")],
    ];
    for messages in pairs {
        let result = |number: &u16| if *number < 100 { Ok(()) } else { Err(&messages[usize::from(number % 2)]) };
        let returned = Check::new().cases(1_000).run_all(result).unwrap_err();
        let panicked = Check::new().cases(1_000).run_all(|number| result(number).unwrap_or_else(|it| panic!("{it}")));
        assert_eq!([returned.len(), panicked.unwrap_err().len()], [2, 2], "{messages:?}");
    }
}

/// Most places give no new proposal, and each costs a look at the whole list. Without a look at the clock, this takes minutes.
#[test]
fn shrinking_notices_its_time_between_two_proposals() {
    let (subset, wanted) = (cfgenum::Subset::new(), || Vec::from_iter((0..30_000).map(|_| Expr::Lit(0))));
    let check = Check::new().shrink_time(Duration::from_millis(500));
    let failed = check.shrink(&subset, wanted(), |list| *list != wanted()).unwrap_err();
    assert!(failed.to_string().contains("shrinking stopped at its `shrink_time`"));
}

#[test]
fn a_long_list_is_not_probed_past_shrink_time() {
    let (subset, mut calls) = (cfgenum::Subset::new().examples([vec![1u8; 30_000]]), 0);
    let check = Check::new().cases(1).shrink_time(Duration::ZERO);
    let faults = check.run_all_on(&subset, |list| (calls += 1, list.len() < 30_000).1).unwrap_err();
    assert!(faults.len() == 1 && calls < 10, "{calls}");
}
