//! Each mutator and shrink pass does the thing that it is there for. `cases`, `budgets` and `filters` test the sources.

use crate::common::E::{self, Add, Mul, Neg, X, Y};
use cfgenum::__private::parts::{mutated, mutator_names, proposals};
use cfgenum::Enumerable;
use std::collections::BTreeMap;
use std::fmt::Debug;

#[track_caller]
fn makes<T: Enumerable + Debug>(mutator: &str, from: T, is_wanted: impl Fn(&T) -> bool) {
    assert!((0..20_000).filter_map(|seed| mutated(mutator, &from, seed)).any(|made| is_wanted(&made)), "from {from:?}");
}

#[track_caller]
fn turns<T: Enumerable + Debug + PartialEq>(mutator: &str, from: T, into: T) {
    makes(mutator, from, |made| *made == into);
}

fn two(operator: fn(Box<E>, Box<E>) -> E, left: E, right: E) -> E {
    operator(left.into(), right.into())
}

fn neg(inner: E) -> E {
    Neg(inner.into())
}

#[derive(Enumerable, Debug, PartialEq)]
enum Block {
    Return,
    Jump(u8),
}

#[derive(Enumerable, Debug, PartialEq)]
struct Function {
    name: String,
    parameters: Vec<bool>,
    calls: Vec<Call>,
}

#[derive(Enumerable, Debug, PartialEq)]
struct Call(String, Vec<u8>);

#[derive(Enumerable, Debug, PartialEq)]
struct Print(E);

#[derive(Enumerable, Debug, PartialEq)]
struct Record(String, Vec<Type>);

#[derive(Enumerable, Debug, PartialEq)]
enum Type {
    Int,
    Named(String),
}

#[derive(Enumerable, Debug, PartialEq)]
enum Access {
    One,
    New(String, Vec<Access>),
    First(Box<Access>),
}

fn a_field_of_a_point() -> (Vec<Record>, Access) {
    (
        vec![Record("Point".into(), vec![Type::Int])],
        Access::First(Access::New("Point".into(), vec![Access::One]).into()),
    )
}

fn is_a_field_of_a_field((records, access): &(Vec<Record>, Access)) -> bool {
    let [point, Record(outer, fields)] = &records[..] else { return false };
    let new = Access::New(outer.clone(), vec![Access::New("Point".into(), vec![Access::One])]);
    *point == a_field_of_a_point().0[0]
        && *fields == [Type::Named("Point".into())]
        && *access == Access::First(Access::First(new.into()).into())
}

fn recursive() -> Vec<Function> {
    vec![Function { name: "f".into(), parameters: Vec::new(), calls: vec![Call("f".into(), Vec::new())] }]
}

macro_rules! a_test_for_each {
    ($($test:ident: $check:expr;)*) => {
        $(
            #[test]
            fn $test() {
                ($check)(&*stringify!($test).replace('_', "-"));
            }
        )*

        #[test]
        fn no_mutator_lacks_a_test() {
            assert!(mutator_names().eq([$(stringify!($test).replace('_', "-")),*]));
        }
    };
}

a_test_for_each! {
    vary: |it| turns(it, two(Add, neg(Y), X), two(Mul, neg(Y), X));
    wrap: |it| turns(it, two(Add, X, Y), neg(two(Add, X, Y)));
    wrap_twice: |it| turns(it, two(Add, X, Y), neg(neg(two(Add, X, Y))));
    wrap_anew: |it| turns(it, two(Add, neg(X), Y), two(Add, neg(neg(X)), Y));
    wrap_aside: |it| turns(it, vec![Print(neg(X))], vec![Print(neg(neg(X))), Print(neg(X))]);
    pair: |it| turns(it, two(Add, neg(X), Y), two(Mul, two(Add, neg(X), Y), two(Add, neg(X), Y)));
    hoist: |it| turns(it, two(Add, neg(Y), X), neg(Y));
    copy: |it| turns(it, (91_827u32, 0u32), (91_827, 91_827));
    borrow: |it| turns(it, (91_827u32, 0u32), (91_827, 91_827));
    // It needs an earlier edit to learn from, and invents none.
    substitute: |it| assert!((0..100).all(|seed| mutated(it, &two(Add, X, Y), seed).is_none()));
    redraw: |it| makes(it, 0u64, |made| *made > 1 << 32);
    nudge: |it| turns(it, 91_827u32, 91_828);
    swap: |it| turns(it, vec![71u8, 5, 93], vec![93, 5, 71]);
    echo: |it| makes(it, [91_827u32; 3], |[a, b, c]| *a != 91_827 && a == b && b == c);
    insert: |it| makes(it, vec![71u8, 93], |made| matches!(made[..], [71, _, 93]));
    remove: |it| turns(it, vec![71u8, 5, 6, 93], vec![71, 93]);
    repeat: |it| assert!((0..100).all(|seed| mutated(it, &vec![1u8, 2], seed).is_none()));
    widen: |it| makes(it, recursive(), |made| made[0].parameters.len() == 1 && made[0].calls[0].1.len() == 1);
    resize: |it| makes(it, (2u8, vec![true; 2]), |(count, list)| *count == 3 && list.len() == 3);
    split_by_index: |it| turns(it, vec![Block::Jump(1), Block::Return], vec![Block::Jump(2), Block::Return, Block::Return]);
    split_by_name: |it| makes(it, recursive(), |made| {
        matches!(&made[..], [f, g] if f.name != g.name && f.calls[0].0 == g.name && g.calls[0].0 == f.name)
    });
    layer: |it| makes(it, a_field_of_a_point(), is_a_field_of_a_field);
    repoint: |it| turns(it, vec![Block::Return, Block::Return, Block::Jump(1)], vec![Block::Return, Block::Return, Block::Jump(0)]);
    interpose: |it| turns(it, vec![Block::Return, Block::Jump(0), Block::Jump(1)], vec![Block::Return, Block::Jump(0), Block::Jump(1), Block::Jump(2)]);
    double: |it| turns(it, (91_827u32, 5_000i16), (91_828, -5_000));
    renumber: |it| makes(it, vec![9u8, 7, 5, 3, 1], |made| made.len() > 5 && made.is_sorted_by(|a, b| a < b));
    introduce: |it| makes(it, neg(X), |made| format!("{made:?}").contains("Mul"));
}

/// Names, lists and maps within each other, so that a use may hold its own declaration.
#[derive(Enumerable, Debug, PartialEq)]
enum Tangle {
    Name(#[enumerable(values = ["a", "b"])] String),
    Call(#[enumerable(values = ["a", "b"])] String, Vec<Tangle>),
    Scope(Vec<Binding>, Box<Tangle>),
    Table(BTreeMap<u8, Tangle>, #[enumerable(len = 1..=2)] Vec<Binding>),
    Index(u8, Option<Box<Tangle>>),
}

#[derive(Enumerable, Debug, PartialEq)]
struct Binding(#[enumerable(values = ["a", "b"])] String, Tangle);

#[test]
fn every_mutator_keeps_a_value_within_its_type() {
    for mutator in mutator_names() {
        let samples = cfgenum::Subset::<Tangle>::new().samples(7).zip(0..300);
        for made in samples.filter_map(|(from, seed)| mutated(mutator, &from, seed)) {
            assert!(cfgenum::Subset::new().contains(&made), "`{mutator}` made {made:?}");
        }
    }
}

#[track_caller]
fn proposes<T: Enumerable + Debug + PartialEq>(pass: &str, from: T, wanted: T) {
    let all = proposals(pass, &from).unwrap();
    assert!(all.contains(&wanted), "{all:?}");
}

#[test]
fn cut_takes_parts_out() {
    proposes("cut", two(Add, neg(Y), X), neg(Y));
    proposes("cut", vec![7u8, 8, 9], vec![7, 9]);
}

#[test]
fn lower_takes_a_number_down() {
    proposes("lower", (1_000u32, true), (0, true));
}

#[test]
fn rearrange_sorts_and_joins_items() {
    proposes("rearrange", vec![9u8, 7], vec![7, 9]);
    proposes("rearrange", vec![9u8, 7], vec![16]);
}

#[test]
fn relate_keeps_a_difference() {
    proposes("relate", (1_000u32, 1_003u32), (0, 3));
}

#[test]
fn unwrap_takes_out_both_ends_of_a_block() {
    proposes("unwrap", vec![Block::Jump(7), Block::Return, Block::Jump(9)], vec![Block::Return]);
}
