//! A small language with one Rust type for each of its own, so that every program is well typed.

use cfgenum::Enumerable;
use std::fmt::{Display, Formatter, Result};

#[derive(Enumerable)]
pub struct Var(#[enumerable(values = ["x", "y"])] &'static str);

#[derive(Enumerable)]
pub enum Int {
    Lit(#[enumerable(range = 0..=9)] u8),
    Var(Var),
    Add(Box<Int>, Box<Int>),
    Choose(Box<Bool>, Box<Int>, Box<Int>),
}

#[derive(Enumerable)]
pub enum Bool {
    True,
    Less(Int, Int),
    Not(Box<Bool>),
}

#[derive(Enumerable)]
pub enum Stmt {
    Print(Int),
    Assign(Var, Int),
    While(Bool, Block),
}

#[derive(Enumerable)]
pub struct Block(#[enumerable(len = 1..)] Vec<Stmt>);

impl Display for Int {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Lit(number) => write!(f, "{number}"),
            Self::Var(Var(name)) => write!(f, "{name}"),
            Self::Add(left, right) => write!(f, "({left} + {right})"),
            Self::Choose(test, then, otherwise) => write!(f, "({test} ? {then} : {otherwise})"),
        }
    }
}

impl Display for Bool {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::True => write!(f, "true"),
            Self::Less(left, right) => write!(f, "({left} < {right})"),
            Self::Not(inner) => write!(f, "!{inner}"),
        }
    }
}

impl Display for Block {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{{")?;
        for statement in &self.0 {
            match statement {
                Stmt::Print(value) => write!(f, " print {value};")?,
                Stmt::Assign(Var(name), value) => write!(f, " {name} = {value};")?,
                Stmt::While(test, body) => write!(f, " while {test} {body}")?,
            }
        }
        write!(f, " }}")
    }
}
