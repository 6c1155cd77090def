//! The small types that a scenario draws from, with what the laws need to know of their values.

use cfgenum::{Ask, Enumerable};
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::hash::Hash;

/// What faults are made of.
#[derive(Enumerable, Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

pub const OPS: [Op; 5] = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem];

pub trait Subject: Enumerable + Debug + Clone + Eq + Hash + Send + Sync + 'static {
    /// Brute force lists it up to this size, which is all of it if `IS_FINITE`.
    const SIZE: usize;
    const IS_FINITE: bool;

    fn ops(&self) -> Vec<Op>;

    /// A checker whose output is below `modulus`.
    fn residue(&self, modulus: &u32, ask: &mut Ask) -> Option<u32>;

    /// With another value than usual in a fixed field, if it has one.
    fn noted(self) -> Self {
        self
    }

    fn is_noted(&self) -> bool {
        false
    }
}

#[derive(Enumerable, Debug, Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Var(bool),
    Neg(Box<Term>, #[enumerable(default)] u8),
    Apply(Op, Box<Term>, Box<Term>),
}

impl Subject for Term {
    const SIZE: usize = 6;
    const IS_FINITE: bool = false;

    fn ops(&self) -> Vec<Op> {
        match self {
            Self::Var(_) => Vec::new(),
            Self::Neg(inner, _) => inner.ops(),
            Self::Apply(op, left, right) => [vec![*op], left.ops(), right.ops()].concat(),
        }
    }

    fn residue(&self, modulus: &u32, ask: &mut Ask) -> Option<u32> {
        let mut of = |part: &Term| ask.infer(Self::residue, part, modulus);
        let sum = match self {
            Self::Var(flag) => u32::from(*flag),
            Self::Neg(inner, _) => of(inner)? + 1,
            Self::Apply(op, left, right) => *op as u32 + of(left)? + of(right)?,
        };
        Some(sum % modulus)
    }

    fn noted(self) -> Self {
        match self {
            Self::Var(_) => self,
            Self::Neg(inner, _) => Self::Neg(inner, 7),
            Self::Apply(op, left, right) => Self::Apply(op, left, Box::new(right.noted())),
        }
    }

    fn is_noted(&self) -> bool {
        match self {
            Self::Var(_) => false,
            Self::Neg(inner, note) => *note != 0 || inner.is_noted(),
            Self::Apply(_, left, right) => left.is_noted() || right.is_noted(),
        }
    }
}

impl Subject for Vec<Op> {
    const SIZE: usize = 5;
    const IS_FINITE: bool = false;

    fn ops(&self) -> Vec<Op> {
        self.clone()
    }

    fn residue(&self, modulus: &u32, _: &mut Ask) -> Option<u32> {
        Some(self.iter().map(|op| *op as u32).sum::<u32>() % modulus)
    }
}

/// It has more values than most budgets have cases.
#[derive(Enumerable, Debug, Clone, PartialEq, Eq, Hash)]
pub struct Instruction {
    op: Option<Op>,
    #[enumerable(value = "plain")]
    comment: String,
    operand: u8,
}

impl Subject for Instruction {
    const SIZE: usize = 20;
    const IS_FINITE: bool = true;

    fn ops(&self) -> Vec<Op> {
        self.op.into_iter().collect()
    }

    fn residue(&self, modulus: &u32, _: &mut Ask) -> Option<u32> {
        Some(u32::from(self.operand) % modulus)
    }

    fn noted(self) -> Self {
        Self { comment: "noted".to_owned(), ..self }
    }

    fn is_noted(&self) -> bool {
        self.comment != "plain"
    }
}

/// Several derivations stand for each of its values.
impl Subject for (BTreeSet<Op>, bool) {
    const SIZE: usize = 20;
    const IS_FINITE: bool = true;

    fn ops(&self) -> Vec<Op> {
        self.0.iter().copied().collect()
    }

    fn residue(&self, modulus: &u32, _: &mut Ask) -> Option<u32> {
        Some((self.0.len() as u32 + u32::from(self.1)) % modulus)
    }
}
