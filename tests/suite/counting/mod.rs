//! Depth, order, renaming and keys, against known sequences. `brute_force` has the laws on random types.

mod brute_force;

use crate::common::{E, fails, nodes, rng};
use cfgenum::{BigUint, Check, Enumerable, ErrorKind, Limits, Subset, Value};
use std::collections::{BTreeSet, HashMap};

#[derive(Enumerable, Debug, PartialEq)]
enum Binary {
    Leaf,
    Node(Box<Binary>, Box<Binary>),
}

#[derive(Enumerable, Debug, PartialEq)]
struct Rose {
    children: Vec<Rose>,
}

fn counts<T: Value>(subset: &Subset<T>, sizes: impl IntoIterator<Item = usize>) -> Vec<u64> {
    sizes.into_iter().map(|size| subset.by_size().count(size).try_into().unwrap()).collect()
}

#[test]
fn binary_trees_by_depth_are_a003095() {
    let mut expected = BigUint::ZERO;
    for depth in 1..=8 {
        expected = &expected * &expected + 1u8;
        assert_eq!(Subset::<Binary>::new().depth(depth).by_size().count_up_to(1 << depth), expected);
    }
    fails(Subset::<Binary>::new().depth(0).by_size().get(0), ErrorKind::OutOfRange, &["raise the depth to 1"]);
    assert_eq!(Subset::<Binary>::new().depth(usize::MAX).by_size().count(9), 14u8.into());
}

#[test]
fn unordered_trees_are_a001190_and_a000081() {
    let (binary, rose) =
        (Subset::<Binary>::new().unordered("Binary::Node"), Subset::<Rose>::new().unordered("Rose.children"));
    assert_eq!(counts(&binary, (1..24).step_by(2)), [1, 1, 1, 2, 3, 6, 11, 23, 46, 98, 207, 451]);
    assert_eq!(counts(&rose, 1..=12), [1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766]);
    assert_eq!(counts(&rose, [30]), [354_426_847_597]);
    // Those of depth 3 are the partitions, A000041.
    assert_eq!(counts(&rose.clone().depth(3), [6, 11, 101]), [7, 42, 190_569_292]);
    let large = rose.by_size().sample(100, &mut rng()).unwrap();
    assert_eq!(rose.by_size().get(rose.by_size().index_of(&large).unwrap()).unwrap(), large);
}

#[test]
fn lists_of_names_are_the_bell_numbers() {
    let bell = [1, 1, 2, 5, 15, 52, 203, 877, 4140, 21147, 115_975];
    #[derive(Enumerable, Debug, PartialEq)]
    struct Names(Vec<String>);
    for (len, expected) in bell.into_iter().enumerate() {
        let lists = Subset::<Names>::new().len("Names.0", len..=len).up_to_renaming("String");
        assert_eq!(lists.by_size().count_up_to(40), BigUint::from(expected as u64), "{len}");
    }
}

#[test]
fn names_in_sets_have_one_value_for_each_class() {
    #[derive(Enumerable, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    enum Vertex {
        A,
        B,
        C,
    }
    // The binary relations on three unlabelled points, A000595.
    let graphs = Subset::<BTreeSet<(Vertex, Vertex)>>::new().up_to_renaming("Vertex");
    assert_eq!(graphs.by_size().iter().count(), 104);
}

#[test]
fn a_check_runs_one_value_of_each_class_and_says_so() {
    let terms = Subset::<E>::new().unordered("E::Add").unordered("E::Mul").depth(3);
    let mut seen = 0;
    let passed = Check::new().cases(10_000).run_on(&terms, |_| seen += 1).unwrap().to_string();
    // A term is a variable, a negation, or one of two operators on an unordered pair.
    assert_eq!(seen, (0..2).fold(2, |terms, _| 2 + terms + terms * (terms + 1)));
    assert!(
        passed.contains("all 122 values") && passed.contains("to depth 3; one value of each class, up to order"),
        "{passed}"
    );
}

fn at(term: &E, x: u8, y: u8) -> u8 {
    match term {
        E::X => x,
        E::Y => y,
        E::Neg(inner) => at(inner, x, y).wrapping_neg(),
        E::Add(left, right) => at(left, x, y).wrapping_add(at(right, x, y)),
        E::Mul(left, right) => at(left, x, y).wrapping_mul(at(right, x, y)),
    }
}

fn behaviour(term: &E) -> [u8; 3] {
    [(1, 2), (3, 5), (7, 250)].map(|(x, y)| at(term, x, y))
}

#[test]
fn each_key_gets_a_smallest_value() {
    let mut least = HashMap::new();
    E::by_size().up_to(9).visit(|term| _ = least.entry(behaviour(term)).or_insert_with(|| nodes(term)));
    let plain = Subset::<E>::new().distinct_by(behaviour);
    for terms in [plain.clone(), plain.clone().unordered("E::Add"), plain.depth(9)] {
        let kept: Vec<E> = terms.by_size().up_to(9).collect();
        assert_eq!(kept.len(), least.len());
        assert!(HashMap::from_iter(kept.iter().map(|term| (behaviour(term), nodes(term)))) == least);
        for (index, term) in kept.iter().enumerate().step_by(7) {
            assert_eq!(terms.by_size().index_of(term).unwrap(), index.into());
        }
        assert_eq!(E::by_size().up_to(6).filter(|term| terms.contains(term)).count(), terms.by_size().up_to(6).len());
        assert!(terms.samples(0).take(100).all(|term| terms.contains(&term)));
        let failed = Check::new().run_on(&terms, |term| terms.contains(term) && nodes(term) < 6).unwrap_err();
        assert!(terms.contains(failed.value()) && nodes(failed.value()) == 6, "{failed}");
    }
}

#[test]
fn a_key_may_be_of_a_part_and_may_run_out() {
    let parities = Subset::<(E, Option<E>)>::new().distinct_by(|term: &E| [at(term, 0, 1) % 2, at(term, 1, 1) % 2]);
    assert_eq!(parities.by_size().iter().count(), 4 * 5);
}

#[test]
fn keys_that_are_too_many_or_panic_are_errors() {
    let few = Subset::<E>::new().distinct_by(E::clone).by_size().with_limits(Limits::new().kept(100));
    fails(few.try_count(9), ErrorKind::SizeTooLarge, &["limit of 100 values", "Limits::kept"]);
    let partial = Subset::<E>::new().distinct_by(|term: &E| 1 / at(term, 1, 0));
    fails(partial.by_size().try_count(2), ErrorKind::InvalidChecker, &["panicked on", "Y"]);
}

#[test]
fn a_name_that_does_not_fit_says_why() {
    let refusal = |narrow: fn(Subset<E>) -> Subset<E>| {
        *std::panic::catch_unwind(|| drop(narrow(Subset::new()))).unwrap_err().downcast::<String>().unwrap()
    };
    assert!(refusal(|all| all.unordered("E::Neg")).contains("no two fields of one type"));
    assert!(refusal(|all| all.unordered("E::Neg.0")).contains("no items to put in order"));
    assert!(refusal(|all| all.unordered("E::Ad")).contains("the nearest are `E::Add`"));
    assert!(refusal(|all| all.unordered_when("E::Add", ["E::X"])).contains("exactly one field"));
    assert!(refusal(|all| all.up_to_renaming("E")).contains("is recursive"));
    assert!(refusal(|all| all.distinct_by(|byte: &u8| *byte)).contains("holds no `u8`"));
}

#[test]
fn listings_know_their_length_and_run_backwards() {
    fn both_ways<I: DoubleEndedIterator<Item: PartialEq> + ExactSizeIterator + Clone>(values: I) {
        let mut forwards = Vec::new();
        values.clone().for_each(|value| forwards.push(value));
        assert_eq!(values.len(), forwards.len());
        assert!(values.clone().rev().eq(forwards.into_iter().rev()));
        let mut middle = values.clone();
        assert!(middle.next().is_some() && middle.nth_back(1).is_some());
        assert!(middle.eq(values.clone().skip(1).take(values.len() - 3)));
    }
    both_ways(E::by_size().of_size(5));
    both_ways(<(bool, Option<u8>)>::enumerate());
    both_ways(<(bool, Option<u8>)>::by_size().iter());
    both_ways(E::by_compact().range(5..50));
    both_ways(Subset::<u8>::new().filter(|byte| byte % 3 == 0).by_size().iter());
    assert_eq!(u128::enumerate().next_back(), Some(u128::MAX));
}
