//! A typed stack machine, whose filter alone says what its instructions do.

use cfgenum::{Check, Enumerable, Subset};
use std::collections::HashSet;
use std::mem::discriminant;

#[derive(Enumerable, Clone, Copy, Debug, PartialEq)]
enum Type {
    Number,
    Text,
}

#[derive(Enumerable, Clone, Debug)]
enum Op {
    Number(i32),
    Text(String),
    Negate,
    Add,
    Length,
    Equal,
    Show,
    Trim,
    Join,
    Repeat,
    Print,
    If(Type),
    Else,
    End,
}

use Type::{Number, Text};

const OPERATORS: [Op; 8] = [Op::Negate, Op::Add, Op::Length, Op::Equal, Op::Show, Op::Trim, Op::Join, Op::Repeat];

/// What it pops, and what it pushes.
fn signature(op: &Op) -> (&'static [Type], Option<Type>) {
    match op {
        Op::Number(_) => (&[], Some(Number)),
        Op::Text(_) => (&[], Some(Text)),
        Op::Negate => (&[Number], Some(Number)),
        Op::Add => (&[Number, Number], Some(Number)),
        Op::Length => (&[Text], Some(Number)),
        Op::Equal => (&[Text, Text], Some(Number)),
        Op::Show => (&[Number], Some(Text)),
        Op::Trim => (&[Text], Some(Text)),
        Op::Join => (&[Text, Text], Some(Text)),
        Op::Repeat => (&[Text, Number], Some(Text)),
        Op::Print => (&[Text], None),
        Op::If(_) => (&[Number], None),
        Op::Else | Op::End => (&[], None),
    }
}

/// Gives what the code leaves, up to the next `Else` or `End`, and that item.
fn run<'a>(code: &mut std::slice::Iter<'a, Op>) -> Option<(Vec<Type>, Option<&'a Op>)> {
    let mut stack = Vec::new();
    while let Some(op) = code.next() {
        let (pops, pushes) = signature(op);
        stack.truncate(stack.strip_suffix(pops)?.len());
        stack.extend(pushes);
        match op {
            Op::Else | Op::End => return Some((stack, Some(op))),
            Op::If(result) => {
                for expected in [Op::Else, Op::End] {
                    let (side, end) = run(code)?;
                    (side == [*result] && discriminant(end?) == discriminant(&expected)).then_some(())?;
                }
                stack.push(*result);
            }
            _ => {}
        }
    }
    Some((stack, None))
}

fn is_valid(code: &[Op]) -> bool {
    run(&mut code.iter()).is_some_and(|(stack, end)| stack == [Number] && end.is_none())
}

fn programs() -> Subset<Vec<Op>> {
    Subset::<Vec<Op>>::new().filter(|code| is_valid(code))
}

#[test]
fn each_chain_of_three_operators_that_the_types_allow_comes() {
    let feeds = |one: &Op, next: &Op| signature(one).1.as_ref() == signature(next).0.last();
    let pairs = OPERATORS.iter().flat_map(|first| OPERATORS.iter().map(move |second| [first, second]));
    let chains = pairs.flat_map(|[first, second]| OPERATORS.iter().map(move |third| [first, second, third]));
    let mut missing: HashSet<_> = chains
        .filter(|[first, second, third]| feeds(first, second) && feeds(second, third))
        .map(|chain| chain.map(discriminant))
        .collect();
    assert_eq!(missing.len(), 128);
    let mut longest = 0;
    for code in programs().samples(0).take(1_000) {
        assert!(is_valid(&code), "{code:?}");
        longest = longest.max(code.len());
        code.windows(3).for_each(|ops| _ = missing.remove(&[0, 1, 2].map(|place| discriminant(&ops[place]))));
    }
    assert!(missing.is_empty() && longest > 500, "{missing:?}, {longest}");
}

#[test]
fn a_fault_in_nested_branches_is_found_and_shrunk() {
    let is_deep = |code: &Vec<Op>| {
        let mut depths = code.iter().scan(0, |depth, op| {
            *depth += i32::from(matches!(op, Op::If(_))) - i32::from(matches!(op, Op::End));
            Some(if matches!(op, Op::Repeat) { *depth } else { 0 })
        });
        depths.any(|depth| depth >= 3)
    };
    for seed in 0..2 {
        let failed = Check::new().seed(seed).run_on(&programs(), |code| !is_deep(code)).unwrap_err();
        // Each `If` has a condition, three brackets and another side. `Repeat` has two operands.
        // Its text then needs `Length`.
        assert_eq!(failed.value().len(), 3 * 5 + 4, "{:?}", failed.value());
    }
}

#[test]
fn an_operand_goes_however_far_away_its_operator_is() {
    let (text, number) = (|| Op::Text(String::new()), || Op::Number(0));
    let chain = || std::iter::once(text()).chain(vec![Op::Trim; 16]);
    let branch = |side: Vec<Op>| [vec![number(), Op::If(Number), number(), Op::Else], side, vec![Op::End]].concat();
    let start = branch([text()].into_iter().chain(chain()).chain([Op::Equal]).collect());
    let holds = |code: &Vec<Op>| {
        code.iter().filter(|op| matches!(op, Op::Trim)).count() < 16 || !matches!(code.last(), Some(Op::End))
    };
    let failed = Check::new().shrink(&programs(), start, holds).unwrap_err();
    assert_eq!(failed.value().len(), branch(chain().chain([Op::Length]).collect()).len(), "{:?}", failed.value());
}

#[test]
fn a_weight_sets_how_often_an_instruction_comes() {
    let counts = |weight: u32| {
        let (samples, mut counts) = (programs().weight("Op::Trim", weight).samples(0), [0, 0]);
        for op in samples.take(600).flatten() {
            counts[0] += usize::from(matches!(op, Op::Trim));
            counts[1] += usize::from(matches!(op, Op::Show));
        }
        counts
    };
    // Each takes one operand and leaves text, so they compete for the same places.
    let [[plain_trims, plain_shows], [trims, shows], [no_trims, _]] = [1, 10, 0].map(counts);
    assert!(plain_trims < 2 * plain_shows && plain_shows < 2 * plain_trims, "{plain_trims}, {plain_shows}");
    assert!((5 * shows..20 * shows).contains(&trims), "{trims}, {shows}");
    assert_eq!(no_trims, 0);
}

#[test]
fn a_bound_on_the_length_is_kept() {
    #[derive(Enumerable, Debug)]
    struct Short(#[enumerable(len = 0..=40)] Vec<Op>);
    let short = Subset::<Short>::new().filter(|short| is_valid(&short.0));
    assert_eq!(short.samples(0).take(1_000).map(|short| short.0.len()).max(), Some(40));
}

#[test]
fn a_filter_that_fails_on_long_code_is_reported() {
    let fragile = Subset::<Vec<Op>>::new().filter(|code| {
        assert!(!is_valid(code) || code.len() < 600, "too long");
        is_valid(code)
    });
    let failed = Check::new().shrink_time(std::time::Duration::ZERO).run_on(&fragile, |_| ()).unwrap_err();
    assert!(failed.message().contains("too long") && failed.value().len() >= 600, "{}", failed.message());
}

#[cfg(feature = "regex")]
#[test]
fn a_long_chain_needs_little_stack_and_keeps_a_fixed_string() {
    #[derive(Enumerable, Debug)]
    enum Step {
        Load(u8, #[enumerable(regex = "here")] String),
        Negate,
        Invert,
    }
    let is_load = |step: &Step| matches!(step, Step::Load(..));
    let chains = Subset::<Vec<Step>>::new().filter(move |steps| steps.iter().rposition(is_load) == Some(0));
    let longest = move || {
        let lens = chains.samples(0).take(600).map(|steps| {
            assert!(matches!(&steps[0], Step::Load(_, place) if place == "here"));
            steps.len()
        });
        lens.max()
    };
    assert!(std::thread::Builder::new().stack_size(256 << 10).spawn(longest).unwrap().join().unwrap() > Some(1_000));
}
