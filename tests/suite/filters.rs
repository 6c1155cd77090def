//! Subsets with filters and examples, and what `observe` and `target` do.

use crate::common::rerun::rerun;
use crate::common::{E, nodes};
use cfgenum::{Check, Enumerable, FailureKind, Subset, observe, target};
use std::collections::{BinaryHeap, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering};

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
enum Op {
    Push(u8),
    Add,
    Drop,
    Begin,
    End,
}

/// Blocks must nest, and leave the stack as they found it.
fn check(code: &[Op]) -> Result<usize, &'static str> {
    let (mut depth, mut floors) = (0usize, vec![0]);
    for op in code {
        let above = depth - floors[floors.len() - 1];
        match op {
            Op::Push(_) => depth += 1,
            Op::Add if above >= 2 => depth -= 1,
            Op::Drop if above >= 1 => depth -= 1,
            Op::Begin => floors.push(depth),
            Op::End if above == 0 && floors.len() > 1 => _ = floors.pop(),
            _ => return Err("the stack is wrong"),
        }
    }
    if floors.len() == 1 && depth == 1 { Ok(depth) } else { Err("it does not leave one value") }
}

fn programs() -> Subset<Vec<Op>> {
    Subset::<Vec<Op>>::new().filter(|code| check(code))
}

fn adds_in_a_block(code: &[Op]) -> bool {
    code.windows(5).any(|ops| matches!(ops, [Op::Begin, Op::Push(_), Op::Push(_), Op::Add, Op::Drop]))
}

#[test]
fn counts_and_lists_are_those_of_filtering() {
    let (order, all) = (programs().by_size(), Vec::<Op>::by_size());
    let expected: Vec<Vec<Op>> =
        (0..=6).flat_map(|size| all.of_size(size)).filter(|code| check(code).is_ok()).collect();
    assert_eq!(order.count_up_to(6), expected.len().into());
    assert_eq!(order.iter().take(expected.len()).collect::<Vec<_>>(), expected);
    assert!(expected.iter().all(|code| programs().contains(code)) && !programs().contains(&vec![Op::Add]));
    let passed = Check::new().up_to_size(6).run_on(&programs(), |code| check(code).is_ok()).unwrap();
    assert_eq!(passed.cases(), expected.len() as u64);
}

#[test]
fn samples_are_accepted_and_large_and_the_cover_has_every_variant() {
    let samples: Vec<Vec<Op>> = programs().samples(0).take(500).collect();
    assert!(samples.iter().all(|code| check(code).is_ok()));
    assert!(samples.iter().collect::<HashSet<_>>().len() > 450 && samples.iter().any(|code| code.len() > 30));
    let cover = programs().covering_set();
    assert!(cover.iter().all(|code| check(code).is_ok()));
    assert_eq!(cover.iter().flatten().map(std::mem::discriminant).collect::<HashSet<_>>().len(), 5);
    assert!(programs().skip("Op::Drop").samples(0).take(100).all(|code| !code.contains(&Op::Drop)));
}

#[test]
fn a_rare_shape_is_found_and_shrunk_inside_the_filter() {
    let failed = Check::new().run_on(&programs(), |code| check(code).map(|_| !adds_in_a_block(code))).unwrap_err();
    assert_eq!((failed.message(), failed.value().len()), ("the property returned false", 7));
}

#[cfg(feature = "rayon")]
#[test]
fn threads_grow_what_one_does() {
    let (check, all) = (Check::new().cases(1_000), [(); 2].map(|()| std::sync::Mutex::new(HashSet::new())));
    check.run_on(&programs(), |code| all[0].lock().unwrap().insert(code.clone())).unwrap();
    check.run_parallel_on(&programs(), |code| all[1].lock().unwrap().insert(code.clone())).unwrap();
    assert_eq!(*all[0].lock().unwrap(), *all[1].lock().unwrap());
}

#[test]
fn a_filter_at_fault_is_named() {
    let panics = Subset::<E>::new().filter(|e| if nodes(e) > 2 { panic!("too large") } else { true });
    let failed = Check::new().run_on(&panics, |_| true).unwrap_err();
    assert!(failed.message().starts_with("the filter panicked") && nodes(failed.value()) == 3, "{failed}");

    let failed = Check::new().run_on(&Subset::<u64>::new().filter(|_| false), |_| true).unwrap_err();
    assert!(failed.kind() == FailureKind::GaveUp && failed.message().contains("`Subset::examples`"), "{failed}");

    let calls = AtomicUsize::new(0);
    let fickle = Subset::<E>::new().filter(move |_| !calls.fetch_add(1, Ordering::Relaxed).is_multiple_of(3));
    let failed = Check::new().run_on(&fickle, |_| true).unwrap_err();
    assert!(failed.message().contains("changed its mind"), "{failed}");
}

#[test]
fn examples_run_first_and_are_grown_from() {
    let password = [9, 200, 31, 77, 150];
    let subset =
        Subset::<Vec<u8>>::new().examples([vec![1], password.to_vec()]).filter(move |list| list.starts_with(&password));
    let mut cases = Vec::new();
    let passed = Check::new().cases(200).run_on(&subset, |list| cases.push(list.clone())).unwrap();
    assert!(passed.to_string().contains("2 examples, of which 1 lay outside"), "{passed}");
    assert!(cases[0] == password && cases.len() > 100 && cases.iter().all(|list| list.starts_with(&password)));
}

#[test]
fn what_is_observed_or_targeted_is_reached() {
    let matching =
        |word: &[u8; 6]| word.iter().zip([3, 1, 4, 1, 5, 2]).take_while(|(digit, secret)| *digit == secret).count();
    assert!(Check::new().run(|word| matching(word) < 6).is_ok());
    assert!(Check::new().cases(50_000).run(|word| (observe(matching(word)), matching(word) < 6).1).is_err());
    assert!(Check::new().cases(50_000).run(|word| (target(matching(word) as f64), matching(word) < 6).1).is_err());
}

#[test]
fn a_heap_takes_a_length() {
    #[derive(Enumerable, Debug)]
    struct Queue(BinaryHeap<bool>);
    let queues = Subset::<Queue>::new().len("Queue.0", 2..=3);
    let mut lists: Vec<Vec<bool>> = queues.by_size().iter().map(|queue| queue.0.into_sorted_vec()).collect();
    lists.sort_by_key(Vec::len);
    assert_eq!(lists.iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 2, 3, 3, 3, 3]);
}

#[test]
fn a_value_that_is_brought_is_shrunk() {
    let noise = (0..=255).cycle().take(500).flat_map(|number| [Op::Push(number), Op::Add]);
    let block = [Op::Begin, Op::Push(5), Op::Push(6), Op::Add, Op::Drop, Op::End];
    let crash: Vec<Op> = [Op::Push(9)].into_iter().chain(noise.clone()).chain(block).chain(noise).collect();
    let check = Check::new().shrink_time(std::time::Duration::MAX);
    assert_eq!(check.shrink(&programs(), crash, |code| !adds_in_a_block(code)).unwrap_err().value().len(), 7);
    assert_eq!(check.shrink(&programs(), vec![Op::Push(1)], |_| true).unwrap().cases(), 1);
    for outside in [programs(), Subset::new().skip("Op::Add")] {
        assert_eq!(check.shrink(&outside, vec![Op::Add], |_| false).unwrap_err().kind(), FailureKind::GaveUp);
    }
}

#[test]
fn faults_on_digits_and_on_capitals_are_two_and_one_on_any_character_is_one() {
    let faults =
        |is_bad: fn(char) -> bool| Check::new().run_all(|text: &String| !text.contains(is_bad)).unwrap_err().len();
    assert_eq!(faults(|letter| letter.is_ascii_digit() || letter.is_ascii_uppercase()), 2);
    assert_eq!(faults(|letter| letter != 'a'), 1);
    assert_eq!(faults(|letter| matches!(letter, '\x08' | '\x1b')), 1);
}

#[test]
fn a_fault_on_blank_text_is_one_and_another_on_any_space_is_a_second() {
    let faults = |is_bad: fn(&str) -> bool| Check::new().run_all(|text: &String| !is_bad(text)).unwrap_err().len();
    assert_eq!(faults(|text| text.trim().is_empty()), 1);
    assert_eq!(faults(|text| text.is_empty() || text.contains(' ')), 2);
    assert_eq!(faults(|text| text.is_empty() || text.contains('\n')), 2);
}

#[cfg(feature = "proptest")]
#[test]
fn a_strategy_samples_and_shrinks_inside_the_subset() {
    use proptest::test_runner::{TestError, TestRunner};
    let result = TestRunner::deterministic().run(&programs().strategy(), |code| {
        proptest::prop_assert!(check(&code).is_ok() && !code.contains(&Op::Add));
        Ok(())
    });
    assert!(matches!(result, Err(TestError::Fail(_, code)) if check(&code).is_ok() && code.len() <= 7));
}

#[test]
fn the_fuzzer_edits_inside_the_subset_and_prints_a_line_to_save() {
    // In place of libFuzzer's edit of bytes. It makes most programs invalid.
    let repeat_a_byte = |bytes: &mut [u8], len: usize, _| {
        bytes.copy_within(len / 2..len, len / 2 + 1);
        len + 1
    };
    let (mut fuzzer, mut input, mut seen) =
        (cfgenum::__private::Fuzzer::new(programs(), repeat_a_byte), Vec::new(), HashSet::new());
    for seed in 0..2_300 {
        let mut out = [0; 200];
        let len = fuzzer.edit(&input, None, &mut out, seed);
        input = out[..len].to_vec();
        let saved: Vec<Op> = cfgenum::from_text(fuzzer.text_of(&input).strip_prefix("v1 ").unwrap()).unwrap();
        assert!(fuzzer.run(&input, |code: Vec<Op>| code == saved && check(&code).is_ok()));
        seen.insert(saved);
    }
    assert!(seen.len() > 2_000 && !fuzzer.run(&[], |_: Vec<Op>| false));
}

mod subject {
    use super::*;

    #[allow(clippy::ptr_arg, reason = "`show` takes the argument's own type")]
    fn listing(code: &Vec<Op>) -> impl std::fmt::Display {
        code.iter().map(|op| format!("{op:?}").to_lowercase()).collect::<Vec<_>>().join("; ")
    }

    #[cfgenum::test]
    #[ignore = "it fails on purpose"]
    fn shown(
        #[enumerable(subset = programs(), show = listing)] code: Vec<Op>,
        #[enumerable(show = |_| -> String { panic!("no printer") }, range = 3..9)] width: u8,
        #[enumerable(show = str::to_uppercase)] name: &str,
    ) -> bool {
        !code.contains(&Op::Add) || width < 3 || name.is_empty()
    }

    #[cfgenum::test(isolate)]
    #[ignore = "it fails on purpose"]
    fn aborts(
        #[enumerable(subset = Subset::<u8>::new().filter(|number| *number < 7 || std::process::abort()))] _number: u8,
    ) {
    }

    #[cfgenum::test(isolate, keep_going, cases = 300)]
    #[ignore = "it fails on purpose"]
    fn names(e: E) -> bool {
        cfgenum::name_fault(if matches!(e, E::Neg(_)) { "negation" } else { "the rest" });
        nodes(&e) < 3
    }
}

#[test]
fn reports_show_cases_and_name_faults() {
    let shown = [
        "counterexample",
        "`code` is shown as:\npush(0); push(0); add",
        "`width` cannot be shown",
        "no printer",
        "`name` is shown as:\nA",
    ];
    rerun("filters::subject::shown", &[]).fails_saying(&shown);
    rerun("filters::subject::aborts", &[]).fails_saying(&["shrunk: 7", "the filter"]);
    rerun("filters::subject::names", &[]).fails_saying(&["fault 2 of 2", "its fault is named"]);
}

#[test]
fn blocks_in_flat_code_come_nested_and_filled() {
    let deepest_add = |code: &[Op]| {
        let depths = code.iter().scan(0, |depth, op| {
            *depth += i32::from(*op == Op::Begin) - i32::from(*op == Op::End);
            Some(if *op == Op::Add { *depth } else { 0 })
        });
        depths.max().unwrap_or(0)
    };
    for seed in 0..3 {
        let nested = programs().samples(seed).take(2_000).filter(|code| deepest_add(code) >= 2).count();
        assert!(nested > 200, "{nested} with seed {seed}");
    }
}
