//! The smallest expression that fits given inputs and outputs.

use cfgenum::Enumerable;
use std::ops::ControlFlow;

#[derive(Enumerable, Debug)]
enum Expr {
    X,
    Lit(#[enumerable(values = [1, 2, 3])] i64),
    Add(Box<Expr>, Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
}

impl Expr {
    fn at(&self, x: i64) -> i64 {
        match self {
            Self::X => x,
            Self::Lit(number) => *number,
            Self::Add(left, right) => left.at(x) + right.at(x),
            Self::Sub(left, right) => left.at(x) - right.at(x),
            Self::Mul(left, right) => left.at(x) * right.at(x),
        }
    }
}

fn main() {
    let wanted = [(0, -1), (1, 3), (2, 9), (5, 39)];
    let found = Expr::by_size().up_to(9).visit(|expr| {
        let fits = wanted.iter().all(|&(input, output)| expr.at(input) == output);
        if fits { ControlFlow::Break(format!("{expr:?}")) } else { ControlFlow::Continue(()) }
    });
    println!("{wanted:?}: {}", found.break_value().as_deref().unwrap_or("nothing fits up to size 9"));
}
