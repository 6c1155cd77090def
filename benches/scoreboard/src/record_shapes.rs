//! The language with structs, with its plain checker as the filter and a hand-written generator as the peer.

use crate::drawn::{Census, Shape, shape};
use crate::meter::{Meter, Score, Seen, count, percent};
use crate::record_generator::programs;
use crate::records::{Expr, Facts, Program, Stmt, check};
use std::cmp::Ordering;
use std::sync::LazyLock;
use std::time::Instant;

const BUDGET: u64 = 200_000;
const PEER_PROGRAMS: usize = 40_000;

static CENSUS: LazyLock<Census> = LazyLock::new(|| {
    let checked = programs(u64::MAX).inspect(|program| assert!(check(program).is_ok(), "{program:?}"));
    Census::of(checked.map(|program| Walk::shapes(&program)))
});

#[derive(Hash, Clone, Copy)]
enum Holder {
    Result,
    Print,
    Let,
    Assign,
    IfTest,
    WhileTest,
    Then,
    Else,
    Loop,
    Operand(u8),
    Record,
    Member,
    Argument,
}

#[derive(Hash, Clone, Copy)]
enum Reference {
    Parameter,
    /// How many blocks further out it is declared.
    Local(usize),
    /// Whether the record is a variable, a field, a new struct or a call.
    FieldOf(u8),
    /// Where the callee stands beside the caller, and how many arguments it has.
    Function(Ordering, usize),
    Struct(usize),
}

struct Walk<'a> {
    program: &'a Program,
    function: usize,
    /// Each with how many blocks are round it. `None` for a parameter.
    scope: Vec<(&'a str, Option<usize>)>,
    blocks: Vec<Holder>,
    shapes: Vec<Shape>,
}

impl<'a> Walk<'a> {
    /// For each use of a name: the innermost two blocks, the two things that hold it, and what it refers to.
    fn shapes(program: &'a Program) -> Vec<Shape> {
        let mut walk = Self { program, function: 0, scope: Vec::new(), blocks: Vec::new(), shapes: Vec::new() };
        for (place, function) in program.functions.iter().enumerate() {
            (walk.function, walk.scope) =
                (place, function.parameters.iter().map(|(name, _)| (&**name, None)).collect());
            function.body.iter().for_each(|statement| walk.statement(statement));
            walk.expr(&function.value, [None, Some(Holder::Result)]);
        }
        walk.shapes
    }

    fn block(&mut self, kind: Holder, block: &'a [Stmt]) {
        let outer = self.scope.len();
        self.blocks.push(kind);
        block.iter().for_each(|statement| self.statement(statement));
        self.blocks.pop();
        self.scope.truncate(outer);
    }

    fn statement(&mut self, statement: &'a Stmt) {
        let (holder, expr) = match statement {
            Stmt::Print(expr) => (Holder::Print, expr),
            Stmt::Let(_, expr) => (Holder::Let, expr),
            Stmt::Assign(_, expr) => (Holder::Assign, expr),
            Stmt::If(expr, ..) => (Holder::IfTest, expr),
            Stmt::While(expr, _) => (Holder::WhileTest, expr),
        };
        self.expr(expr, [None, Some(holder)]);
        match statement {
            Stmt::Let(name, _) => self.scope.push((name, Some(self.blocks.len()))),
            Stmt::If(_, then, otherwise) => _ = [self.block(Holder::Then, then), self.block(Holder::Else, otherwise)],
            Stmt::While(_, body) => self.block(Holder::Loop, body),
            Stmt::Print(_) | Stmt::Assign(..) => {}
        }
    }

    fn expr(&mut self, expr: &'a Expr, holders: [Option<Holder>; 2]) {
        let (reference, holder, parts) = match expr {
            Expr::Int(_) | Expr::Bool(_) => return,
            Expr::Var(name) => {
                let (_, depth) = self.scope.iter().rfind(|(own, _)| own == name).expect("it is declared");
                let reference = depth.map_or(Reference::Parameter, |depth| Reference::Local(self.blocks.len() - depth));
                (Some(reference), Holder::Record, Vec::new())
            }
            Expr::Binary(op, left, right) => (None, Holder::Operand(op.clone() as u8), vec![&**left, &**right]),
            Expr::Field(record, _) => {
                let kind = match **record {
                    Expr::Var(_) => 0,
                    Expr::Field(..) => 1,
                    Expr::New(..) => 2,
                    _ => 3,
                };
                (Some(Reference::FieldOf(kind)), Holder::Record, vec![&**record])
            }
            Expr::New(_, fields) => (Some(Reference::Struct(fields.len())), Holder::Member, fields.iter().collect()),
            Expr::Call(name, arguments) => {
                let callee = self.program.functions.iter().position(|it| it.name == *name).expect("it is declared");
                let reference = Reference::Function(callee.cmp(&self.function), arguments.len());
                (Some(reference), Holder::Argument, arguments.iter().collect())
            }
        };
        let nesting = [0, 1].map(|depth| self.blocks.iter().rev().nth(depth));
        self.shapes.extend(reference.map(|reference| shape((nesting, holders, reference))));
        parts.into_iter().for_each(|part| self.expr(part, [holders[1], Some(holder)]));
    }
}

pub fn scores(seed: u64) -> Vec<Score> {
    let (targets, mut all) = (CENSUS.draw(seed), Vec::new());
    let (mut left, start) = (targets.clone(), Instant::now());
    Meter::filtered(|program: &Program| check(program).is_ok()).run(seed, BUDGET, |program, _| {
        left.strike_out(Walk::shapes(program));
        all.extend(check(program));
        Seen::Kept
    });
    let (time, theirs) = (start.elapsed(), programs(seed).map(|program| Walk::shapes(&program)));
    let share = |what: &str, holds: fn(&Facts) -> bool| {
        percent(format!("programs with {what}"), all.iter().filter(|facts| holds(facts)).count(), all.len())
    };
    let variables = || all.iter().flat_map(|facts| &facts.is_read);
    let mut statements: Vec<usize> = all.iter().map(|facts| facts.statements).collect();
    statements.sort_unstable();
    vec![
        left.score("by a filter"),
        targets.score_of_peer("the hand-written generator", theirs, PEER_PROGRAMS, time),
        percent("variables that are read", variables().filter(|is_read| **is_read).count(), variables().count()),
        share("`a.b`", |facts| facts.has_field_access),
        share("`a.b.c`", |facts| facts.has_field_of_field),
        share("mutual recursion", Facts::has_mutual_recursion),
        share("a call of two arguments", |facts| facts.has_call_of_two),
        count("median statements", statements[statements.len() / 2]),
    ]
}
