//! Exact counts of simply typed terms and of red-black shapes.

use crate::common::{Race, once};
use crate::red_black::{RedBlack, black_height};
use cfgenum::{Ask, BigUint, Enumerable, Subset};

#[derive(Enumerable, Clone, PartialEq, Eq, Hash)]
enum Ty {
    Bool,
    Fun(Box<Ty>, Box<Ty>),
}

#[derive(Enumerable)]
enum Term {
    True,
    Var(u8),
    Lam(Ty, Box<Term>),
    App(Box<Term>, Box<Term>),
}

#[allow(clippy::ptr_arg, reason = "a context is owned")]
fn type_of(term: &Term, scope: &Vec<Ty>, ask: &mut Ask) -> Option<Ty> {
    match term {
        Term::True => Some(Ty::Bool),
        Term::Var(index) => scope.iter().rev().nth(usize::from(*index)).cloned(),
        Term::Lam(ty, body) => {
            let result = ask.infer(type_of, body, &[scope, std::slice::from_ref(ty)].concat())?;
            Some(Ty::Fun(ty.clone().into(), result.into()))
        }
        Term::App(callee, argument) => {
            let Ty::Fun(from, to) = ask.infer(type_of, callee, scope)? else { return None };
            ask.expect(type_of, argument, scope, &*from).map(|()| *to)
        }
    }
}

/// One black height at a time, as polynomials in the number of nodes.
fn red_black_by_hand(nodes: usize) -> BigUint {
    let joined = |parts: &[BigUint]| -> Vec<BigUint> {
        (0..=nodes).map(|size| (0..size).map(|left| &parts[left] * &parts[size - 1 - left]).sum()).collect()
    };
    let (mut black, mut total): (Vec<BigUint>, _) =
        ((0..=nodes).map(|size| (size == 0).into()).collect(), BigUint::ZERO);
    for _ in 0..=nodes.ilog2() + 1 {
        let either: Vec<BigUint> = joined(&black).into_iter().zip(black).map(|(red, black)| red + black).collect();
        total += &either[nodes];
        black = joined(&either);
    }
    total
}

fn filtered<T: Enumerable>(size: usize, is_valid: impl Fn(&T) -> bool) -> BigUint {
    T::by_size().of_size(size).filter(is_valid).count().into()
}

fn compare(work: &str, baseline: &str, ours: impl Fn() -> BigUint, other: impl FnOnce() -> BigUint) {
    let mut expected = BigUint::ZERO;
    let race = Race { ours: crate::common::best(&ours), baseline: once(|| expected = other()) };
    assert_eq!(ours(), expected);
    println!("| {work} | {:.1?} | {baseline} | {:.5} |", race.ours, race.ours.div_duration_f64(race.baseline));
}

pub fn main() {
    let typed = || Subset::new().valid(type_of, Vec::new()).by_size().count(17);
    let is_typed = |term: &Term| type_of(term, &Vec::new(), &mut Ask::plain()).is_some();
    compare("simply typed terms of size 17", "filtering", typed, || filtered(17, is_typed));

    let shapes = |nodes| move || Subset::new().valid(black_height, true).by_size().count(nodes);
    let is_balanced = |tree: &RedBlack| black_height(tree, &true, &mut Ask::plain()).is_some();
    compare("red-black shapes of 10 nodes", "filtering", shapes(10), || filtered(10, is_balanced));
    compare("red-black shapes of 200 nodes", "a hand-written recurrence", shapes(200), || red_black_by_hand(200));
}
