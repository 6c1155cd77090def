//! Finds the smallest bit trick that fits some inputs and outputs. Run it with `--release`.

use cfgenum::{Enumerable, Subset};
use std::ops::ControlFlow;

#[derive(Enumerable, Debug)]
enum Expr {
    X,
    One,
    Not(Box<Expr>),
    Halve(Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Xor(Box<Expr>, Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
}

impl Expr {
    fn at(&self, x: u32) -> u32 {
        match self {
            Self::X => x,
            Self::One => 1,
            Self::Not(inner) => !inner.at(x),
            Self::Halve(inner) => inner.at(x) >> 1,
            Self::And(left, right) => left.at(x) & right.at(x),
            Self::Or(left, right) => left.at(x) | right.at(x),
            Self::Xor(left, right) => left.at(x) ^ right.at(x),
            Self::Add(left, right) => left.at(x).wrapping_add(right.at(x)),
            Self::Sub(left, right) => left.at(x).wrapping_sub(right.at(x)),
        }
    }
}

const INPUTS: [u32; 8] = [0, 0b11, 0b1101, 0b0111_0101, 0b1_0101_1000, 0x7fff_0f62, 0xdead_beef, 0x8765_4300];

/// What the trick is to do with no loop: clear the two lowest bits that are set.
fn wanted(mut x: u32) -> u32 {
    for _ in 0..x.count_ones().min(2) {
        x ^= 1 << x.trailing_zeros();
    }
    x
}

fn main() {
    let outputs = |expr: &Expr| INPUTS.map(|x| expr.at(x));
    // Of the expressions that agree on the inputs, only the smallest is kept, and larger ones are built from those.
    let found = Subset::<Expr>::new().distinct_by(outputs).by_size().iter().visit(|expr| {
        if outputs(expr) == INPUTS.map(wanted) { ControlFlow::Break(expr.to_int()) } else { ControlFlow::Continue(()) }
    });
    let trick = Expr::from_int(found.break_value().expect("there is no end to the expressions"));
    println!("{trick:?}");
    println!("It has {} nodes.", Expr::by_size().size_of(&trick).expect("it is small"));
    println!(
        "It is wrong on {} of the first million numbers.",
        (0..1_000_000).filter(|x| trick.at(*x) != wanted(*x)).count()
    );
}
