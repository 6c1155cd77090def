//! A valid subset's size order, against known sequences and against filtering.

#[path = "../../benches/languages/red_black.rs"]
mod red_black;

use crate::common::rng;
use cfgenum::{Ask, BigUint, Enumerable, Subset};
use red_black::{RedBlack, black_height};
use std::collections::{HashMap, HashSet};
use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Compares all that size order offers with the values of the whole type that `is_valid` keeps. Gives their number.
#[track_caller]
pub fn agrees_with_filtering<T: Enumerable + Debug + Eq + Hash>(
    subset: &Subset<T>,
    largest: usize,
    is_valid: impl Fn(&T) -> bool,
) -> usize {
    let (order, mut index) = (subset.by_size(), 0);
    for size in 0..=largest {
        let expected: HashSet<T> = T::by_size().of_size(size).filter(&is_valid).collect();
        assert_eq!(order.count(size), expected.len().into(), "at size {size}");
        let listed: Vec<T> = order.of_size(size).collect();
        assert_eq!(listed.iter().collect::<HashSet<_>>(), expected.iter().collect(), "at size {size}");
        for (rank, value) in listed.iter().enumerate().step_by(1 + listed.len() / 20) {
            assert_eq!(order.index_of(value).unwrap(), (index + rank).into());
            assert_eq!(&order.get(index + rank).unwrap(), value);
        }
        index += listed.len();
    }
    assert!(subset.samples(1).take(30).all(|value| is_valid(&value)));
    index
}

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
enum Lambda {
    #[enumerable(size = 0)]
    Var(#[enumerable(range = 0..12, size = 0)] u8),
    Lam(Box<Lambda>),
    App(Box<Lambda>, Box<Lambda>),
}

fn is_closed(term: &Lambda, binders: &u8, ask: &mut Ask) -> Option<()> {
    match term {
        Lambda::Var(index) => (index < binders).then_some(()),
        Lambda::Lam(body) => ask.infer(is_closed, body, &(binders + 1)),
        Lambda::App(callee, argument) => {
            ask.infer(is_closed, callee, binders)?;
            ask.infer(is_closed, argument, binders)
        }
    }
}

#[test]
fn closed_lambda_terms_are_oeis_a220894() {
    let expected = [0u32, 1, 3, 14, 82, 579, 4741, 43977, 454283, 5159441, 63782411, 851368766];
    let order = Subset::new().valid(is_closed, 0).by_size();
    assert_eq!((0..12).map(|size| order.count(size)).collect::<Vec<_>>(), expected.map(BigUint::from));
}

#[test]
fn red_black_shapes_are_oeis_a001131() {
    let expected = [1u32, 2, 2, 3, 8, 14, 20, 35, 64, 122, 260, 586, 1296, 2708, 5400, 10468];
    let order = Subset::new().valid(black_height, true).by_size();
    assert_eq!((0..16).map(|size| order.count(size)).collect::<Vec<_>>(), expected.map(BigUint::from));

    let large = order.sample(60, &mut rng()).unwrap();
    assert_eq!(RedBlack::by_size().size_of(&large), Ok(60));
    assert_eq!(order.get(order.index_of(&large).unwrap()), Ok(large));
}

#[test]
fn samples_of_one_size_are_uniform() {
    let (order, mut rng, mut draws) = (Subset::new().valid(black_height, true).by_size(), rng(), HashMap::new());
    for _ in 0..4_000 {
        *draws.entry(order.sample(6, &mut rng).unwrap()).or_insert(0) += 1;
    }
    assert_eq!(draws.len(), 20);
    assert!(draws.values().all(|count| (140..260).contains(count)), "{draws:?}");
}

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
enum Node {
    Leaf(bool),
    One(Box<Node>),
    Two(Box<Node>, Box<Node>),
    Maybe(Option<Box<Node>>),
    Many(Vec<Node>),
    Other(Box<Pair>),
}

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
struct Pair((Node, Node));

/// The seed picks the checker, which is a random automaton.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    seed: u64,
    state: u64,
}

pub fn hash(of: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    of.hash(&mut hasher);
    hasher.finish()
}

/// What it has learnt so far decides the order of its asks, their contexts, and whether it asks at all.
fn random_rule(rule: u64, mut parts: Vec<&Node>, context: &State, ask: &mut Ask) -> Option<u64> {
    let mut known = hash((context, rule));
    if known.is_multiple_of(3) {
        parts.reverse();
    }
    for part in parts {
        let inner = State { state: known / 8 % 3, ..context.clone() };
        let output = match known % 8 {
            0 => 0,
            1 => ask.expect(random_checker, part, &inner, &(known / 32 % 2)).map(|()| 0)?,
            _ => ask.infer(random_checker, part, &inner)?,
        };
        known = hash((context, rule, known % 2, output));
    }
    (!known.is_multiple_of(5)).then_some(known / 8 % 3)
}

fn random_checker(node: &Node, context: &State, ask: &mut Ask) -> Option<u64> {
    match node {
        Node::Leaf(flag) => random_rule((*flag).into(), Vec::new(), context, ask),
        Node::One(only) => random_rule(2, vec![only], context, ask),
        Node::Two(left, right) => random_rule(3, vec![left, right], context, ask),
        Node::Maybe(part) => random_rule(4, part.as_deref().into_iter().collect(), context, ask),
        Node::Many(items) => random_rule(5, items.iter().collect(), context, ask),
        Node::Other(pair) => ask.infer(random_pair_checker, pair, context).map(u64::from),
    }
}

fn random_pair_checker(Pair((left, right)): &Pair, context: &State, ask: &mut Ask) -> Option<bool> {
    random_rule(6, vec![left, right], context, ask).map(|output| output == 0)
}

#[test]
fn random_checkers_agree_with_filtering() {
    let mut values = 0;
    for seed in 0..12 {
        let context = State { seed, state: 0 };
        let plain = |node: &Node| random_checker(node, &context, &mut Ask::plain());
        values += match seed % 3 {
            0 => agrees_with_filtering(&Subset::new().valid_as(random_checker, context.clone(), 1), 5, |node| {
                plain(node) == Some(1)
            }),
            _ => agrees_with_filtering(&Subset::new().valid(random_checker, context.clone()), 5, |node| {
                plain(node).is_some()
            }),
        };
    }
    assert!(values > 3_000, "{values}");
}

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
enum Expr {
    Int(i64),
    Var(#[enumerable(range = 0..4)] u8),
    Less(Box<Expr>, Box<Expr>),
}

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
enum Stmt {
    Let(String, Expr),
    If(Expr, Vec<Stmt>, Option<Vec<Stmt>>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ty {
    Int,
    Bool,
}

type Scope = Vec<Ty>;

fn type_of(expr: &Expr, scope: &Scope, ask: &mut Ask) -> Option<Ty> {
    match expr {
        Expr::Int(number) => {
            ask.ignore(number);
            Some(Ty::Int)
        }
        Expr::Var(index) => scope.get(usize::from(*index)).copied(),
        Expr::Less(left, right) => {
            ask.expect(type_of, left, scope, &Ty::Int)?;
            ask.expect(type_of, right, scope, &Ty::Int).map(|()| Ty::Bool)
        }
    }
}

fn scope_after(statement: &Stmt, scope: &Scope, ask: &mut Ask) -> Option<Scope> {
    match statement {
        Stmt::Let(name, value) => {
            ask.ignore(name);
            Some([scope.clone(), vec![ask.infer(type_of, value, scope)?]].concat())
        }
        Stmt::If(test, then, otherwise) => {
            ask.expect(type_of, test, scope, &Ty::Bool)?;
            for block in std::iter::once(then).chain(otherwise) {
                ask.infer(check_block, block, scope)?;
            }
            Some(scope.clone())
        }
    }
}

#[allow(clippy::ptr_arg, reason = "a checker takes the type that is numbered")]
fn check_block(block: &Vec<Stmt>, scope: &Scope, ask: &mut Ask) -> Option<()> {
    block.iter().try_fold(scope.clone(), |scope, statement| ask.infer(scope_after, statement, &scope)).map(drop)
}

#[test]
fn blocks_pass_their_scope_along() {
    let is_valid = |block: &Vec<Stmt>| check_block(block, &vec![Ty::Bool], &mut Ask::plain()).is_some();
    let blocks = Subset::new().valid(check_block, vec![Ty::Bool]);
    assert!(agrees_with_filtering(&blocks, 7, is_valid) > 1_000);
    // Listing the numbers and names would take more than 2^20 runs.
    assert!(blocks.by_size().count(22).bits() > 30);
}

#[test]
fn a_checker_works_with_the_other_restrictions() {
    fn fits(block: &[Stmt]) -> bool {
        let is_allowed = |expr: &Expr| !format!("{expr:?}").contains("Less");
        block.iter().all(|statement| match statement {
            Stmt::Let(name, value) => ["", "b"].contains(&name.as_str()) && is_allowed(value),
            Stmt::If(test, then, otherwise) => {
                is_allowed(test) && then.len() == 1 && fits(then) && otherwise.as_deref().is_none_or(fits)
            }
        })
    }
    let blocks = Subset::new()
        .valid(check_block, vec![Ty::Bool])
        .skip("Expr::Less")
        .len("Stmt::If.1", 1..=1)
        .values([String::new(), "b".to_owned()])
        .weight("Stmt::If", 3);
    let is_valid = |block: &Vec<Stmt>| fits(block) && check_block(block, &vec![Ty::Bool], &mut Ask::plain()).is_some();
    assert!(agrees_with_filtering(&blocks, 7, is_valid) > 300);
}

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
enum Tree<K> {
    Leaf,
    Node(Box<Tree<K>>, K, Box<Tree<K>>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Between<K>(Option<K>, Option<K>);

fn is_sorted<K>(tree: &Tree<K>, Between(low, high): &Between<K>, ask: &mut Ask) -> Option<()>
where
    K: Enumerable + Copy + Ord + Hash + Send + Sync + 'static,
{
    let Tree::Node(left, key, right) = tree else { return Some(()) };
    (low.is_none_or(|low| low < *key) && high.is_none_or(|high| *key < high)).then_some(())?;
    ask.infer(is_sorted, left, &Between(*low, Some(*key)))?;
    ask.infer(is_sorted, right, &Between(Some(*key), *high))
}

#[test]
fn a_generic_checker_may_accept_finitely_many() {
    let plain = |tree: &Tree<i8>| is_sorted(tree, &Between(None, None), &mut Ask::plain()).is_some();
    assert!(agrees_with_filtering(&Subset::new().valid(is_sorted, Between(None, None)), 11, plain) > 300);

    // Over three keys there are 1 + 3·1 + 3·2 + 5 search trees.
    let order = Subset::<Tree<Option<bool>>>::new().valid(is_sorted, Between(None, None)).by_size();
    assert_eq!(order.iter().count(), 15);
    assert_eq!(order.count(1_000_000), 0u8.into());
    assert!(order.get(15).is_err());
}

#[test]
fn a_part_may_be_asked_about_twice() {
    fn twice(term: &Lambda, binders: &u8, ask: &mut Ask) -> Option<()> {
        match term {
            Lambda::App(callee, argument) => {
                ask.infer(is_closed, callee, binders)?;
                ask.infer(is_closed, callee, binders)?;
                ask.infer(twice, argument, binders)?;
                ask.infer(is_closed, argument, &1)
            }
            Lambda::Lam(body) => ask.infer(twice, body, &(binders + 1)),
            Lambda::Var(index) => (index < binders).then_some(()),
        }
    }
    let is_valid = |term: &Lambda| twice(term, &0, &mut Ask::plain()).is_some();
    assert!(agrees_with_filtering(&Subset::new().valid(twice, 0), 3, is_valid) > 10);
}

#[test]
fn a_value_from_elsewhere_is_simply_checked_and_an_invalid_part_may_be_wanted() {
    fn odd(term: &Lambda, binders: &u8, ask: &mut Ask) -> Option<()> {
        match term {
            Lambda::Var(index) => ask.infer(is_closed, &Lambda::Var(*index), binders),
            Lambda::Lam(body) => ask.infer(odd, body, &(binders + 1)).is_none().then_some(()),
            Lambda::App(callee, _) => ask.infer(odd, callee, binders),
        }
    }
    let is_valid = |term: &Lambda| odd(term, &0, &mut Ask::plain()).is_some();
    assert!(agrees_with_filtering(&Subset::new().valid(odd, 0), 2, is_valid) > 10);
}

#[test]
fn a_result_that_only_large_tables_reach_is_counted() {
    #[derive(Enumerable, Debug)]
    enum Number {
        One,
        Inc(Box<Number>),
        Double(Box<Number>),
    }
    fn value(number: &Number, _: &(), ask: &mut Ask) -> Option<u64> {
        match number {
            Number::One => Some(1),
            Number::Inc(inner) => ask.infer(value, inner, &())?.checked_add(1),
            Number::Double(inner) => ask.infer(value, inner, &())?.checked_mul(2),
        }
    }
    // 100,003 has 17 binary digits, of which 8 are ones. The first step, from 1 to 2, can be either.
    let numbers = Subset::new().valid_as(value, (), 100_003);
    assert_eq!([23, 24].map(|size| numbers.by_size().count_up_to(size)), [0u8, 2].map(Into::into));
    assert_eq!(value(&numbers.samples(0).next().unwrap(), &(), &mut Ask::plain()), Some(100_003));
}
