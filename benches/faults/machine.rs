//! A compiler from expressions with local variables to a stack machine, checked against an interpreter.

use crate::Subject;
use proptest::prelude::*;

#[derive(cfgenum::Enumerable, arbitrary::Arbitrary, Clone, Debug)]
pub enum Program {
    Lit(i32),
    /// Counted from the innermost `Let`.
    Var(u8),
    Sub(Box<Program>, Box<Program>),
    Let(Box<Program>, Box<Program>),
    If(Box<Program>, Box<Program>, Box<Program>),
    Max(Vec<Program>),
}

use Program::{If, Let, Lit, Max, Sub, Var};

impl Subject for Program {
    fn strategy() -> BoxedStrategy<Self> {
        let leaf = prop_oneof![prop_oneof![-3..4, any::<i32>()].prop_map(Lit), (0..4u8).prop_map(Var)];
        leaf.prop_recursive(6, 32, 3, |inner| {
            let boxed = || inner.clone().prop_map(Box::new);
            prop_oneof![
                (boxed(), boxed()).prop_map(|(a, b)| Sub(a, b)),
                (boxed(), boxed()).prop_map(|(a, b)| Let(a, b)),
                (boxed(), boxed(), boxed()).prop_map(|(a, b, c)| If(a, b, c)),
                prop::collection::vec(inner.clone(), 0..5).prop_map(Max),
            ]
        })
        .boxed()
    }

    fn nodes(&self) -> usize {
        1 + match self {
            Lit(_) | Var(_) => 0,
            Sub(a, b) | Let(a, b) => a.nodes() + b.nodes(),
            If(a, b, c) => a.nodes() + b.nodes() + c.nodes(),
            Max(items) => items.iter().map(Self::nodes).sum(),
        }
    }
}

/// `None` if a variable is unbound, even in a branch not taken.
fn interpret(program: &Program, scope: &[i32]) -> Option<i32> {
    let of = |inner| interpret(inner, scope);
    match program {
        Lit(number) => Some(*number),
        Var(index) => scope.get(usize::from(*index)).copied(),
        Sub(a, b) => Some(of(a)?.wrapping_sub(of(b)?)),
        Let(value, body) => interpret(body, &[&[of(value)?], scope].concat()),
        If(test, then, otherwise) => Some([of(then)?, of(otherwise)?][usize::from(of(test)? == 0)]),
        Max(items) => items.iter().try_fold(i32::MIN, |most, item| Some(most.max(of(item)?))),
    }
}

enum Op {
    Push(i32),
    Load(usize),
    Sub,
    Max,
    DropSecond,
    Skip(usize),
    SkipIfZero(usize),
}

pub const FAULTS: &[&str] = &[
    "left operand takes no slot",
    "test keeps its slot in the else branch",
    "variables count from the outermost",
    "nested lets share one clean-up",
    "items take a slot each",
    "a skip is cut to 4 bits",
];

/// `slots` are those of the variables in scope, and `height` is the stack's.
fn compile(program: &Program, slots: &[usize], height: usize, fault: &str) -> Vec<Op> {
    let above = |inner, extra: usize| compile(inner, slots, height + extra, fault);
    let is = |planted: &str| usize::from(fault == planted);
    let parts = match program {
        Lit(number) => return vec![Op::Push(*number)],
        Var(index) if fault == "variables count from the outermost" => {
            return vec![Op::Load(slots[slots.len() - 1 - usize::from(*index)])];
        }
        Var(index) => return vec![Op::Load(slots[usize::from(*index)])],
        Sub(a, b) => vec![above(a, 0), above(b, 1 - is("left operand takes no slot")), vec![Op::Sub]],
        Let(value, body) => {
            let is_shared = fault == "nested lets share one clean-up" && matches!(**body, Let(..));
            let body = compile(body, &[&[height], slots].concat(), height + 1, fault);
            vec![above(value, 0), body, if is_shared { vec![] } else { vec![Op::DropSecond] }]
        }
        If(test, then, otherwise) => {
            let (then, otherwise) = (above(then, 0), above(otherwise, is("test keeps its slot in the else branch")));
            let skip = if fault == "a skip is cut to 4 bits" { otherwise.len() % 16 } else { otherwise.len() };
            vec![above(test, 0), vec![Op::SkipIfZero(then.len() + 1)], then, vec![Op::Skip(skip)], otherwise]
        }
        Max(items) => {
            let each = |(place, item)| [above(item, 1 + place * is("items take a slot each")), vec![Op::Max]];
            [vec![Op::Push(i32::MIN)]].into_iter().chain(items.iter().enumerate().flat_map(each)).collect()
        }
    };
    parts.into_iter().flatten().collect()
}

fn execute(code: &[Op]) -> Option<i32> {
    let (mut stack, mut next) = (Vec::<i32>::new(), 0);
    while let Some(op) = code.get(next) {
        next += 1;
        let mut combine = |with: fn(i32, i32) -> i32| stack.pop().zip(stack.pop()).map(|(b, a)| stack.push(with(a, b)));
        match *op {
            Op::Sub => combine(i32::wrapping_sub)?,
            Op::Max => combine(i32::max)?,
            Op::DropSecond => combine(|_, top| top)?,
            Op::Push(number) => stack.push(number),
            Op::Load(slot) => stack.push(*stack.get(slot)?),
            Op::Skip(ops) => next += ops,
            Op::SkipIfZero(ops) => next += if stack.pop()? == 0 { ops } else { 0 },
        }
    }
    stack.pop()
}

pub fn holds(program: &Program, fault: &str) -> bool {
    interpret(program, &[]).is_none_or(|result| execute(&compile(program, &[], 0, fault)) == Some(result))
}
