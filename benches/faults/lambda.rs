//! Substitution in the simply typed lambda calculus, with de Bruijn indices: a step must keep the type.

use crate::Subject;
use proptest::prelude::*;

#[derive(cfgenum::Enumerable, arbitrary::Arbitrary, Clone, Debug, PartialEq)]
pub enum Type {
    Bool,
    Fun(Box<Type>, Box<Type>),
}

#[derive(cfgenum::Enumerable, arbitrary::Arbitrary, Clone, Debug)]
pub enum Term {
    True,
    Var(u8),
    Lam(Type, Box<Term>),
    App(Box<Term>, Box<Term>),
}

use Term::{App, Lam, True, Var};

impl Type {
    fn nodes(&self) -> usize {
        if let Self::Fun(from, to) = self { 1 + from.nodes() + to.nodes() } else { 1 }
    }
}

impl Subject for Term {
    fn strategy() -> BoxedStrategy<Self> {
        let ty = Just(Type::Bool)
            .prop_recursive(2, 4, 2, |ty| (ty.clone(), ty).prop_map(|(a, b)| Type::Fun(a.into(), b.into())));
        let leaf = prop_oneof![Just(True), (0..4u8).prop_map(Var)];
        leaf.prop_recursive(6, 32, 2, move |term| {
            let lambda = (ty.clone(), term.clone()).prop_map(|(ty, body)| Lam(ty, body.into()));
            prop_oneof![lambda, (term.clone(), term).prop_map(|(a, b)| App(a.into(), b.into()))]
        })
        .boxed()
    }

    fn nodes(&self) -> usize {
        match self {
            True | Var(_) => 1,
            Lam(ty, body) => 1 + ty.nodes() + body.nodes(),
            App(function, argument) => 1 + function.nodes() + argument.nodes(),
        }
    }
}

fn type_of(term: &Term, scope: &[Type]) -> Option<Type> {
    match term {
        True => Some(Type::Bool),
        Var(index) => scope.get(usize::from(*index)).cloned(),
        Lam(ty, body) => {
            Some(Type::Fun(ty.clone().into(), type_of(body, &[std::slice::from_ref(ty), scope].concat())?.into()))
        }
        App(function, argument) => match type_of(function, scope)? {
            Type::Fun(from, to) if *from == type_of(argument, scope)? => Some(*to),
            _ => None,
        },
    }
}

fn map_vars(term: &Term, depth: u8, at: &impl Fn(u8, u8) -> Term) -> Term {
    match term {
        True => True,
        Var(index) => at(*index, depth),
        Lam(ty, body) => Lam(ty.clone(), map_vars(body, depth + 1, at).into()),
        App(function, argument) => App(map_vars(function, depth, at).into(), map_vars(argument, depth, at).into()),
    }
}

pub const FAULTS: &[&str] = &[
    "argument is not shifted",
    "shift ignores binders",
    "shift's cutoff is off by one",
    "target ignores binders",
    "free variables are not lowered",
    "bound variables are lowered",
];

fn substitute(body: &Term, argument: &Term, fault: &str) -> Term {
    let shifted = |by: u8| {
        map_vars(argument, 0, &|index, depth| match fault {
            "argument is not shifted" => Var(index),
            "shift ignores binders" => Var(index + by),
            "shift's cutoff is off by one" if index == depth => Var(index),
            _ => Var(if index >= depth { index + by } else { index }),
        })
    };
    map_vars(body, 0, &|index, depth| match index {
        _ if index == if fault == "target ignores binders" { 0 } else { depth } => shifted(depth),
        _ if index > depth && fault != "free variables are not lowered" => Var(index - 1),
        _ if fault == "bound variables are lowered" => Var(index.saturating_sub(1)),
        _ => Var(index),
    })
}

fn step(term: &Term, fault: &str) -> Term {
    match term {
        App(function, argument) => match &**function {
            Lam(_, body) => substitute(body, argument, fault),
            _ => App(step(function, fault).into(), step(argument, fault).into()),
        },
        Lam(ty, body) => Lam(ty.clone(), step(body, fault).into()),
        _ => term.clone(),
    }
}

pub fn holds(term: &Term, fault: &str) -> bool {
    type_of(term, &[]).is_none_or(|ty| type_of(&step(term, fault), &[]) == Some(ty))
}
