//! An optimiser, which must keep an expression's value, and a printer, whose text must parse back.

use crate::Subject;
use proptest::prelude::*;

#[derive(cfgenum::Enumerable, arbitrary::Arbitrary, Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
}

#[derive(cfgenum::Enumerable, arbitrary::Arbitrary, Clone, Debug, PartialEq)]
pub enum Expr {
    X,
    Lit(i32),
    Neg(Box<Expr>),
    Bin(Op, Box<Expr>, Box<Expr>),
}

use Expr::{Bin, Lit, Neg, X};
use Op::{Add, Div, Mul, Sub};

impl Subject for Expr {
    fn strategy() -> BoxedStrategy<Self> {
        let leaf = prop_oneof![Just(X), (-10..10).prop_map(Lit), any::<i32>().prop_map(Lit)];
        leaf.prop_recursive(6, 32, 2, |expr| {
            let binary = (prop::sample::select(vec![Add, Sub, Mul, Div]), expr.clone(), expr.clone());
            prop_oneof![
                expr.prop_map(|inner| Neg(inner.into())),
                binary.prop_map(|(op, a, b)| Bin(op, a.into(), b.into()))
            ]
        })
        .boxed()
    }

    fn nodes(&self) -> usize {
        match self {
            X | Lit(_) => 1,
            Neg(inner) => 1 + inner.nodes(),
            Bin(_, left, right) => 1 + left.nodes() + right.nodes(),
        }
    }
}

fn value(expr: &Expr, x: i32) -> Option<i32> {
    match expr {
        X => Some(x),
        Lit(number) => Some(*number),
        Neg(inner) => Some(value(inner, x)?.wrapping_neg()),
        Bin(op, left, right) => {
            [i32::wrapping_add, i32::wrapping_sub, i32::wrapping_mul].get(*op as usize).map_or_else(
                || value(left, x)?.checked_div(value(right, x)?),
                |apply| Some(apply(value(left, x)?, value(right, x)?)),
            )
        }
    }
}

pub const OPTIMISER_FAULTS: &[&str] = &[
    "0 - e is e",
    "e * 0 hides an error",
    "e / e is 1",
    "e - e hides an error",
    "(e - a) - b is e - (a - b)",
    "(e * a) / a is e",
    "folding saturates",
    "-(a / b) is -a / b",
];

fn optimise(expr: &Expr, fault: &str) -> Expr {
    match expr {
        Neg(inner) => match optimise(inner, fault) {
            Bin(Div, a, b) if fault == "-(a / b) is -a / b" => Bin(Div, Neg(a).into(), b),
            inner => Neg(inner.into()),
        },
        Bin(op, left, right) => match (op, optimise(left, fault), optimise(right, fault), fault) {
            (Sub, Lit(0), e, "0 - e is e") => e,
            (Mul, _, Lit(0), "e * 0 hides an error") => Lit(0),
            (Div, a, b, "e / e is 1") if a == b => Lit(1),
            (Sub, a, b, "e - e hides an error") if a == b => Lit(0),
            (Sub, Bin(Sub, e, a), b @ Lit(_), "(e - a) - b is e - (a - b)") => {
                Bin(Sub, e, Bin(Sub, a, b.into()).into())
            }
            (Div, Bin(Mul, e, a), b @ Lit(1..), "(e * a) / a is e") if *a == b => *e,
            (Add, Lit(a), Lit(b), _) => {
                Lit(if fault == "folding saturates" { a.saturating_add(b) } else { a.wrapping_add(b) })
            }
            (_, left, right, _) => Bin(*op, left.into(), right.into()),
        },
        _ => expr.clone(),
    }
}

pub fn optimiser_holds(expr: &Expr, fault: &str) -> bool {
    let optimised = optimise(expr, fault);
    [0, 1, -3, 7].into_iter().all(|x| value(expr, x) == value(&optimised, x))
}

pub const SYNTAX_FAULTS: &[&str] = &[
    "right operand loses brackets",
    "negation loses brackets",
    "parser leans right",
    "MIN does not parse",
    "/ binds like +",
];

fn level(op: Op) -> u8 {
    if let Add | Sub = op { 1 } else { 2 }
}

fn print(expr: &Expr, around: u8, fault: &str) -> String {
    match expr {
        X => "x".into(),
        Lit(number) => number.to_string(),
        Neg(inner) => format!("~ {}", print(inner, if fault == "negation loses brackets" { 2 } else { 3 }, fault)),
        Bin(op, left, right) => {
            let right = print(right, level(*op) + u8::from(fault != "right operand loses brackets"), fault);
            let text = format!("{} {op:?} {right}", print(left, level(*op), fault));
            if level(*op) < around { format!("( {text} )") } else { text }
        }
    }
}

/// `words` are reversed.
fn parse(words: &mut Vec<&str>, least: u8, fault: &str) -> Option<Expr> {
    let mut left = match words.pop()? {
        "x" => X,
        "~" => Neg(parse(words, 3, fault)?.into()),
        "(" => parse(words, 0, fault).filter(|_| words.pop() == Some(")"))?,
        word if fault == "MIN does not parse" && word.starts_with('-') => Lit(-word[1..].parse::<i32>().ok()?),
        word => Lit(word.parse().ok()?),
    };
    let level = |op| if op == Div && fault == "/ binds like +" { 1 } else { level(op) };
    while let Some(op) =
        [Add, Sub, Mul, Div].into_iter().find(|op| words.last() == Some(&&*format!("{op:?}")) && level(*op) >= least)
    {
        words.pop();
        left = Bin(op, left.into(), parse(words, level(op) + u8::from(fault != "parser leans right"), fault)?.into());
    }
    Some(left)
}

pub fn syntax_holds(expr: &Expr, fault: &str) -> bool {
    parse(&mut print(expr, 0, fault).rsplit(' ').collect(), 0, fault).as_ref() == Some(expr)
}
