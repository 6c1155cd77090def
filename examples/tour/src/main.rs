//! One derive gives the first values, an index and back, a count, and a fault found.

use cfgenum::{Check, Enumerable, Failed};

#[derive(Enumerable, Clone, Debug, PartialEq)]
enum Expr {
    X,
    Lit(i8),
    Add(Box<Expr>, Box<Expr>),
    Div(Box<Expr>, Box<Expr>),
}

/// `None` after a division by zero.
fn eval(expr: &Expr, x: i8) -> Option<i8> {
    match expr {
        Expr::X => Some(x),
        Expr::Lit(number) => Some(*number),
        Expr::Add(left, right) => Some(eval(left, x)?.wrapping_add(eval(right, x)?)),
        Expr::Div(left, right) => eval(left, x)?.checked_div(eval(right, x)?),
    }
}

/// It has a fault: `0 / e` is not 0 where `e` is.
fn simplify(expr: &Expr) -> Expr {
    match expr {
        Expr::X | Expr::Lit(_) => expr.clone(),
        Expr::Add(left, right) => Expr::Add(simplify(left).into(), simplify(right).into()),
        Expr::Div(left, _) if **left == Expr::Lit(0) => Expr::Lit(0),
        Expr::Div(left, right) => Expr::Div(simplify(left).into(), simplify(right).into()),
    }
}

fn find_the_fault() -> Failed<(Expr, i8)> {
    Check::new().run(|(expr, x): &(Expr, i8)| eval(&simplify(expr), *x) == eval(expr, *x)).expect_err("it has a fault")
}

fn main() {
    println!("#[derive(Enumerable)]\nenum Expr {{ X, Lit(i8), Add(Box<Expr>, Box<Expr>), Div(Box<Expr>, Box<Expr>) }}");

    println!("\nThe first values:");
    Expr::enumerate().take(6).enumerate().for_each(|(index, expr)| println!("{index:>3}  {expr:?}"));

    let expr = Expr::from_int(1_000);
    println!("\nValue 1000 is {expr:?}, and its index is {}.", expr.to_int());
    println!("There are {} values of size 30.", Expr::by_size().count(30));

    println!("\nDoes `simplify` keep the result, for every `(expr, x)`?");
    println!("{}", find_the_fault());
}

#[test]
fn the_fault_is_found_in_its_smallest_case() {
    assert_eq!(find_the_fault().value(), &(Expr::Div(Expr::Lit(0).into(), Expr::X.into()), 0));
}
