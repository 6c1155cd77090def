//! Gödel numbers of formulas of arithmetic. Every number is a formula.

use cfgenum::{Enumerable, Error};

#[derive(Enumerable, Debug, PartialEq)]
enum Term {
    Zero,
    Var(u8),
    Next(Box<Term>),
    Plus(Box<Term>, Box<Term>),
}

#[derive(Enumerable, Debug, PartialEq)]
enum Formula {
    Equal(Term, Term),
    Not(Box<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    ForAll(u8, Box<Formula>),
}

fn main() -> Result<(), Error> {
    let zero_follows = Formula::Equal(Term::Next(Box::new(Term::Var(0))), Term::Zero);
    let axiom = Formula::ForAll(0, Box::new(Formula::Not(Box::new(zero_follows))));
    let number = axiom.to_int();
    println!("{axiom:?}\n  is number {number}, and number {} by size\n", Formula::by_size().index_of(&axiom)?);
    assert_eq!(Formula::from_int(number), axiom);

    for number in [0, 1, 2, 3, 1931] {
        println!("{number:>4}  {:?}", Formula::from_int(number));
    }
    Ok(())
}
