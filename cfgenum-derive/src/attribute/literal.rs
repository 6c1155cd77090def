//! What can be told about a range from its literals alone.

use std::fmt::Display;
use syn::{Expr, ExprRange, Lit, RangeLimits, UnOp};

/// Looks through parentheses, and the invisible groups of `macro_rules!`.
pub fn ungrouped(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => ungrouped(&group.expr),
        Expr::Paren(paren) => ungrouped(&paren.expr),
        _ => expr,
    }
}

fn number(expr: &Expr) -> Option<i128> {
    match ungrouped(expr) {
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(integer) => integer.base10_parse().ok(),
            Lit::Char(character) => Some(u32::from(character.value()).into()),
            Lit::Byte(byte) => Some(byte.value().into()),
            _ => None,
        },
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => number(&unary.expr).map(|number| -number),
        _ => None,
    }
}

/// `lowest` stands for a missing start, if it is known.
pub fn is_empty_range(range: &ExprRange, lowest: Option<i128>) -> bool {
    let start = range.start.as_deref().map_or(lowest, number);
    start.zip(range.end.as_deref().and_then(number)).is_some_and(|(start, end)| match range.limits {
        RangeLimits::HalfOpen(_) => start >= end,
        RangeLimits::Closed(_) => start > end,
    })
}

pub fn empty_range(key: impl Display) -> String {
    format!("this `{key}` is empty: raise its end, or lower its start")
}

pub fn excludes_zero(len: &Expr) -> bool {
    matches!(ungrouped(len), Expr::Range(range) if range.start.as_deref().and_then(number) > Some(0))
}
