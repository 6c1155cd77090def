//! Shrinking ends on the smallest case of the fault that was found, and many faults are told apart.

#[path = "../../benches/common/shrinking_problems.rs"]
mod problems;

use crate::common::{E, nodes};
use cfgenum::{Check, Enumerable, Subset};
use std::time::Duration;

#[test]
fn classic_problems_end_on_their_smallest_case() {
    for problem in problems::PROBLEMS {
        for solution in (0..3).map(problem.solve) {
            assert_eq!(solution.case, problem.smallest, "{}", problem.name);
            assert!(solution.evaluations < 1_000, "{} took {}", problem.name, solution.evaluations);
        }
    }
}

#[test]
fn a_large_failure_shrinks_to_its_end() {
    let failed = Check::new().run(|e: &E| nodes(e) < 300).unwrap_err();
    assert!(nodes(failed.value()) == 300 && !failed.to_string().contains("shrink_time"));
}

/// Fails on a long list; and once it has, by another fault on any list with one item.
fn after_the_first_failure(first: fn() -> Result<(), String>, second: fn() -> Result<(), String>) -> Vec<u8> {
    let mut has_failed = false;
    let failed = Check::new().run(|list: &Vec<u8>| {
        has_failed |= list.len() >= 6;
        match list.len() {
            6.. => first(),
            1..6 if has_failed => second(),
            _ => Ok(()),
        }
    });
    failed.unwrap_err().value().clone()
}

#[test]
fn shrinking_keeps_the_fault_that_was_found() {
    assert_eq!(after_the_first_failure(|| panic!("here"), || panic!("here")), [0; 6]);
    assert_eq!(after_the_first_failure(|| Err("overflow".into()), || Err("underflow".into())), [0; 6]);
    assert_eq!(after_the_first_failure(|| Err("overflow".into()), || panic!("overflow")), [0; 6]);

    // The words of a case do not excuse a new word that is none of them.
    let mut has_failed = false;
    let failed = Check::new().run(|e: &E| {
        has_failed |= nodes(e) >= 12;
        if has_failed { Err(if nodes(e) >= 12 { "overflow" } else { "underflow" }) } else { Ok(()) }
    });
    assert_eq!(nodes(failed.unwrap_err().value()), 12);
}

#[test]
fn a_message_that_quotes_its_case_does_not_hold_shrinking_back() {
    let failed =
        Check::new().run(|(name, e): &(String, E)| assert!(name.len() < 3 || nodes(e) < 9, "bad {name} in {e:?}"));
    let (name, e) = failed.as_ref().unwrap_err().value();
    assert!(name.chars().count() <= 3 && nodes(e) == 9, "{failed:?}");
}

#[test]
fn shrinking_stops_at_its_time_and_says_so() {
    let failed = Check::new().shrink_time(Duration::ZERO).run(|list: &Vec<u64>| list.len() < 20).unwrap_err();
    assert!(failed.shrinks() == 0 && failed.to_string().contains("stopped at its `shrink_time`"), "{failed}");
}

#[test]
fn a_slow_property_is_spared_the_long_search() {
    let mut calls_after_failing = 0;
    let failed = Check::new().run(|list: &Vec<u32>| {
        let holds = list.iter().all(|n| *n < 1_000);
        if calls_after_failing > 0 || !holds {
            calls_after_failing += 1;
            std::thread::sleep(Duration::from_millis(2));
        }
        holds
    });
    assert!(*failed.unwrap_err().value() == [1_000] && calls_after_failing < 100, "{calls_after_failing} calls");
}

#[derive(Enumerable, Debug)]
enum Statement {
    Stop,
    Print(Term),
    Assign(String, Term),
    Block(Vec<Statement>),
}

#[derive(Enumerable, Debug)]
enum Term {
    Var,
    This,
    Super,
    Int(i32),
    Text(String),
    Neg(Box<Term>),
    Div(Box<Term>, Box<Term>),
    Tuple(Vec<Term>),
}

impl Statement {
    fn any(&self, is_bad: &dyn Fn(&Term) -> bool) -> bool {
        match self {
            Self::Stop => false,
            Self::Print(term) | Self::Assign(_, term) => term.any(is_bad),
            Self::Block(statements) => statements.iter().any(|statement| statement.any(is_bad)),
        }
    }
}

impl Term {
    fn any(&self, is_bad: &dyn Fn(&Self) -> bool) -> bool {
        is_bad(self)
            || match self {
                Self::Neg(inner) => inner.any(is_bad),
                Self::Div(left, right) => left.any(is_bad) || right.any(is_bad),
                Self::Tuple(terms) => terms.iter().any(|term| term.any(is_bad)),
                _ => false,
            }
    }

    fn is_zero(&self) -> bool {
        match self {
            Self::Int(number) => *number == 0,
            Self::Neg(inner) | Self::Div(inner, _) => inner.is_zero(),
            _ => false,
        }
    }
}

fn faults(seed: u64, property: impl Fn(&Statement)) -> Vec<String> {
    let failures = Check::new().seed(seed).cases(4_000).run_all(property).unwrap_err();
    let mut cases: Vec<String> = failures.iter().map(|failed| format!("{:?}", failed.value())).collect();
    cases.sort();
    cases
}

#[test]
fn faults_behind_one_assertion_are_each_reported_once() {
    let is_misprinted = |term: &Term| match term {
        Term::This | Term::Super => true,
        Term::Int(number) => *number < 0,
        Term::Text(text) => text.contains(['"', '\\']),
        Term::Neg(inner) => matches!(**inner, Term::Neg(_)),
        Term::Tuple(terms) => terms.len() == 1,
        _ => false,
    };
    let expected = ["Int(-1)", "Neg(Neg(Var))", "Super", r#"Text("\"")"#, r#"Text("\\")"#, "This", "Tuple([Var])"];
    for seed in 0..3 {
        assert_eq!(
            faults(seed, |statement| assert!(!statement.any(&is_misprinted))),
            expected.map(|term| format!("Print({term})"))
        );
    }
}

#[test]
fn each_place_that_panics_is_one_fault_however_it_is_reached() {
    let found = faults(0, |statement| {
        assert!(!statement.any(&|term| matches!(term, Term::Div(_, divisor) if divisor.is_zero())));
        assert!(!statement.any(&|term| matches!(term, Term::Int(number) if number.unsigned_abs() > 1_000)));
    });
    assert_eq!(found, ["Print(Div(Var, Int(0)))", "Print(Int(1001))"]);
    assert_eq!(faults(0, |_| panic!()), ["Stop"]);
    assert!(Check::new().cases(100).run_all(|_: &Statement| ()).is_ok());
}

#[test]
fn a_run_of_characters_is_one_fault() {
    let is_misprinted = |letter: char| letter.is_ascii_digit() || matches!(letter, '(' | ')' | 'd'..='h');
    for seed in 0..3 {
        let found = faults(seed, |statement| {
            assert!(!statement.any(&|term| matches!(term, Term::Text(text) if text.contains(is_misprinted))));
        });
        assert_eq!(found, ["(", ")", "0", "d"].map(|text| format!("Print(Text(\"{text}\"))")), "seed {seed}");
    }
}

#[cfgenum::test(keep_going)]
#[should_panic(expected = "fault 2 of 2: counterexample, found at case 8 and shrunk: 7")]
fn the_attribute_keeps_going(number: u8) {
    assert_ne!(number, 3);
    assert_ne!(number, 7);
}

#[test]
fn one_operator_with_other_operands_is_noted_and_not_reported_again() {
    let is_bad = |term: &Term| matches!(term, Term::Div(left, right) if matches!((&**left, &**right), (Term::This, _) | (_, Term::Super)));
    let failures = Check::new().run_all(|statement: &Statement| assert!(!statement.any(&is_bad))).unwrap_err();
    let [failed] = &failures[..] else { panic!("{} reports", failures.len()) };
    let report = failed.to_string();
    assert!(["This", "Super", "with other operands"].iter().all(|words| report.contains(words)), "{report}");
}

#[test]
fn a_brought_failure_does_not_leap_to_another_behind_the_same_assertion() {
    let brought = E::Mul(E::Neg(E::Add(E::X.into(), E::X.into()).into()).into(), E::X.into());
    let holds = |e: &E| *e != E::Y && !format!("{e:?}").contains("Mul(Neg");
    let failed = Check::new().shrink(&cfgenum::Subset::new(), brought, holds).unwrap_err();
    assert_eq!(*failed.value(), E::Mul(E::Neg(E::X.into()).into(), E::X.into()));
}

#[test]
fn a_list_that_fails_by_its_length_loses_its_data_at_once() {
    let mut runs = 0;
    let brought: Vec<u32> = (1_000..3_000).collect();
    let failed = Check::new().shrink(&cfgenum::Subset::new(), brought, |list| (runs += 1, list.len() < 1_500).1);
    assert!(*failed.unwrap_err().value() == [0; 1_500] && runs < 1_000, "{runs}");
}

#[test]
fn a_fault_among_the_items_of_one_variant_is_reported_once_and_faults_of_single_items_apart() {
    #[derive(Enumerable, Debug, PartialEq)]
    enum Value {
        Zero,
        Negated,
        Inverted,
        Quotient,
        Remainder,
    }
    #[derive(Enumerable, Debug)]
    enum Line {
        Pass,
        Assign(Vec<Value>),
        Print(Vec<Value>),
    }

    let is_bad = |line: &Line| match line {
        Line::Pass => false,
        Line::Assign(values) => matches!(values[..], [_, Value::Negated | Value::Inverted, ..]),
        Line::Print(values) => values.contains(&Value::Quotient) || values.contains(&Value::Remainder),
    };
    let failures = Check::new().run_all(|line: &Line| !is_bad(line)).unwrap_err();
    let mut cases: Vec<String> = failures.iter().map(|failed| format!("{:?}", failed.value())).collect();
    cases.sort();
    assert!(
        cases[0].starts_with("Assign([Zero, ") && cases[1..] == ["Print([Quotient])", "Print([Remainder])"],
        "{cases:?}"
    );
}

#[test]
fn a_name_that_must_not_be_empty_hides_neither_a_smaller_case_nor_a_known_fault() {
    #[derive(Enumerable, Debug, PartialEq)]
    enum Body {
        Jump(String),
        Call(String, Option<u8>, Option<u8>),
    }
    let is_named = |(Body::Jump(name) | Body::Call(name, ..)): &Body| !name.is_empty();
    let named = Subset::<(bool, Body)>::new().filter(move |(_, body)| is_named(body));
    let brought = (true, Body::Call("f".to_owned(), Some(1), None));
    let failed = Check::new().shrink(&named, brought, |(is_on, _)| !is_on).unwrap_err();
    assert_eq!(failed.value().1, Body::Jump("a".to_owned()));
    let failures =
        Check::new().run_all(|(is_on, body): &(bool, Body)| if is_named(body) { !is_on } else { cfgenum::discard() });
    assert_eq!(failures.unwrap_err().len(), 1);
}

#[test]
fn a_body_that_must_not_be_empty_does_not_split_a_fault_by_its_context() {
    #[derive(Enumerable, Debug)]
    enum Literal {
        Nil,
        Infinity,
    }
    #[derive(Enumerable, Debug)]
    enum Step {
        Wait,
        Send(Literal),
        Store(bool, Literal),
    }
    #[derive(Enumerable, Debug)]
    struct Process {
        default: Literal,
        body: Vec<Step>,
    }

    let is_bad = |literal: &Literal| matches!(literal, Literal::Infinity);
    let holds_bad = |step: &Step| matches!(step, Step::Send(literal) | Step::Store(_, literal) if is_bad(literal));
    let processes = Subset::<Process>::new().filter(|process| !process.body.is_empty());
    // The failure in a step comes first, so that its context is all that is known of the fault.
    let processes = processes.examples([Process { default: Literal::Nil, body: vec![Step::Send(Literal::Infinity)] }]);
    let failures =
        Check::new().run_all_on(&processes, |process| !is_bad(&process.default) && !process.body.iter().any(holds_bad));
    assert_eq!(failures.unwrap_err().len(), 1);
}

#[test]
fn a_bad_index_is_one_fault_whatever_leads_to_it() {
    let slot = |term: &Term| if matches!(term, Term::This | Term::Super) { 1 } else { 0 };
    let slots = [false];
    assert_eq!(faults(0, |statement| assert!(!statement.any(&|term| slots[slot(term)]))), ["Print(This)"]);
}

mod statements {
    use cfgenum::{Check, Enumerable};

    #[derive(Enumerable, Debug, PartialEq)]
    enum Name {
        X,
        Y,
    }

    #[derive(Enumerable, Debug)]
    enum Expr {
        Zero,
        Var(Name),
        Array(Vec<Expr>),
        Neg(Box<Expr>),
        Not(Box<Expr>),
    }

    #[derive(Enumerable, Debug)]
    enum Stmt {
        Print(Expr),
        Let(Name, Expr),
        Const(Name, Expr),
        Unpack(Vec<Expr>),
        Return(Vec<Expr>),
    }

    #[derive(Enumerable, Debug)]
    enum Item {
        Import(Name),
        Function(Vec<Stmt>),
    }

    /// How many reports there are, if a function fails where `is_bad` holds of two statements in a row.
    fn reports(is_bad: impl Fn(&Stmt, &Stmt) -> bool) -> usize {
        let holds = |item: &Item| match item {
            Item::Import(_) => true,
            Item::Function(body) => !body.windows(2).any(|pair| is_bad(&pair[0], &pair[1])),
        };
        Check::new().cases(20_000).run_all(holds).unwrap_err().len()
    }

    #[test]
    fn a_fault_between_two_statements_is_reported_once_whatever_their_names_and_operands() {
        let shadows = |first: &Stmt, second: &Stmt| matches!((first, second), (Stmt::Const(old, _), Stmt::Let(new, Expr::Var(_) | Expr::Array(_))) if old == new);
        assert_eq!(reports(shadows), 1);
    }

    #[test]
    fn faults_in_one_body_stay_apart_if_their_statements_or_operators_differ() {
        let is_bad = |first: &Stmt, second: &Stmt| {
            matches!(
                (first, second),
                (Stmt::Let(..), Stmt::Print(Expr::Neg(_) | Expr::Not(_))) | (Stmt::Const(..), Stmt::Const(..))
            )
        };
        assert_eq!(reports(is_bad), 3);
    }

    #[test]
    fn a_fault_of_several_items_is_not_reported_again_where_a_later_statement_shows_it() {
        let is_bad = |first: &Stmt, second: &Stmt| {
            let shows_alone =
                |stmt: &Stmt| matches!(stmt, Stmt::Unpack(items) if matches!(items[..], [_, Expr::Var(_), ..]));
            shows_alone(first) || matches!((first, second), (Stmt::Unpack(items), Stmt::Const(..)) if items.len() > 1)
        };
        let holds = |body: &Vec<Stmt>| {
            let end = Stmt::Print(Expr::Zero);
            !body.iter().zip(body.iter().skip(1).chain([&end])).any(|(first, second)| is_bad(first, second))
        };
        assert_eq!(Check::new().cases(20_000).run_all(holds).unwrap_err().len(), 1);
    }
}

#[test]
fn a_long_list_with_a_checksum_ends_on_the_fewest_items() {
    #[derive(Enumerable, Debug, Clone, Copy, PartialEq)]
    enum Op {
        Add,
        Sub,
        Mul,
        Div,
    }
    let holds = |list: &Vec<Op>| !list.contains(&Op::Div);
    for (modulus, seed) in [2, 7, 31].repeat(4).into_iter().zip(0..) {
        // Whether a cut is accepted says nothing of a longer or a shorter one.
        let checksum =
            move |list: &Vec<Op>| list.iter().fold(1, |sum, op| (sum * 48_271 + *op as u64) % 2_147_483_647) % modulus;
        let start = Vec::from_iter(cfgenum::samples::<Op>(seed).take(1_000));
        let wanted = checksum(&start);
        let lists = Subset::new().filter(move |list| checksum(list) == wanted);
        let least = lists.by_size().iter().find(|list| !holds(list)).unwrap();
        assert_eq!(Check::new().shrink(&lists, start, holds).unwrap_err().value().len(), least.len(), "seed {seed}");
    }
}
