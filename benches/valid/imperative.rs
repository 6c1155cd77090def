//! A language with nested scopes, and faults planted in its propagation of constants.

use crate::Workload;
use cfgenum::{Ask, Enumerable, Subset};
use rand::RngExt;
use rand_pcg::Pcg64;

#[derive(Enumerable, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    A,
    B,
    C,
}

#[derive(Enumerable, Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Int(i64),
    Bool(bool),
}

#[derive(Enumerable, Clone, Debug, PartialEq)]
pub enum Expr {
    Lit(Value),
    Var(Name),
    Sub(Box<Expr>, Box<Expr>),
    Less(Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
}

#[derive(Enumerable, Clone, Debug)]
pub enum Stmt {
    Print(Expr),
    Let(Name, Expr),
    Read(Name),
    Assign(Name, Expr),
    If(Expr, Program, Program),
    Twice(Program),
}

#[derive(Enumerable, Clone, Debug)]
pub struct Program(Vec<Stmt>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ty {
    Int,
    Bool,
}

/// By name.
type Scope = [Option<Ty>; 3];

fn with(mut scope: Scope, name: Name, ty: Ty) -> Scope {
    scope[name as usize] = Some(ty);
    scope
}

fn type_of(expr: &Expr, scope: &Scope, ask: &mut Ask) -> Option<Ty> {
    let (left, right, operands, result) = match expr {
        Expr::Lit(Value::Bool(_)) => return Some(Ty::Bool),
        Expr::Lit(Value::Int(number)) => {
            ask.ignore(number);
            return Some(Ty::Int);
        }
        Expr::Var(name) => return scope[*name as usize],
        Expr::Sub(left, right) => (left, right, Ty::Int, Ty::Int),
        Expr::Less(left, right) => (left, right, Ty::Int, Ty::Bool),
        Expr::And(left, right) => (left, right, Ty::Bool, Ty::Bool),
    };
    ask.expect(type_of, left, scope, &operands)?;
    ask.expect(type_of, right, scope, &operands).map(|()| result)
}

fn scope_after(statement: &Stmt, scope: &Scope, ask: &mut Ask) -> Option<Scope> {
    match statement {
        Stmt::Let(name, value) => return Some(with(*scope, *name, ask.infer(type_of, value, scope)?)),
        Stmt::Read(name) => return Some(with(*scope, *name, Ty::Int)),
        Stmt::Print(value) => ask.infer(type_of, value, scope).map(drop)?,
        Stmt::Assign(name, value) => ask.expect(type_of, value, scope, &scope[*name as usize]?)?,
        Stmt::Twice(body) => ask.infer(check, body, scope)?,
        Stmt::If(test, then, otherwise) => {
            ask.expect(type_of, test, scope, &Ty::Bool)?;
            ask.infer(check, then, scope)?;
            ask.infer(check, otherwise, scope)?;
        }
    }
    Some(*scope)
}

fn check(block: &Program, scope: &Scope, ask: &mut Ask) -> Option<()> {
    block.0.iter().try_fold(*scope, |scope, statement| ask.infer(scope_after, statement, &scope)).map(drop)
}

/// The optimiser does not know every value.
#[derive(Clone, PartialEq)]
struct Variable {
    name: Name,
    value: Option<Value>,
}

fn find(variables: &mut [Variable], name: Name) -> Option<&mut Option<Value>> {
    variables.iter_mut().rfind(|variable| variable.name == name).map(|variable| &mut variable.value)
}

fn eval(expr: &Expr, variables: &mut [Variable]) -> Option<Value> {
    let (left, right) = match expr {
        Expr::Lit(value) => return Some(*value),
        Expr::Var(name) => return *find(variables, *name)?,
        Expr::Sub(left, right) | Expr::Less(left, right) | Expr::And(left, right) => (left, right),
    };
    match (expr, eval(left, variables)?, eval(right, variables)?) {
        (Expr::Sub(..), Value::Int(left), Value::Int(right)) => Some(Value::Int(left.wrapping_sub(right))),
        (Expr::Less(..), Value::Int(left), Value::Int(right)) => Some(Value::Bool(left < right)),
        (Expr::And(..), Value::Bool(left), Value::Bool(right)) => Some(Value::Bool(left && right)),
        _ => None,
    }
}

/// A long run is cut short.
fn run(block: &Program, variables: &mut Vec<Variable>, output: &mut Vec<Value>, turns: &mut u32) -> Option<()> {
    let outer = variables.len();
    for statement in &block.0 {
        match statement {
            Stmt::Print(value) => output.push(eval(value, variables)?),
            Stmt::Read(name) => {
                variables.push(Variable { name: *name, value: Some(Value::Int(3 - output.len() as i64)) })
            }
            Stmt::Assign(name, value) => *find(variables, *name)? = Some(eval(value, variables)?),
            Stmt::Let(name, value) => {
                let value = Some(eval(value, variables)?);
                variables.push(Variable { name: *name, value });
            }
            Stmt::If(test, then, otherwise) => {
                run(
                    if eval(test, variables)? == Value::Bool(true) { then } else { otherwise },
                    variables,
                    output,
                    turns,
                )?;
            }
            Stmt::Twice(body) => {
                *turns = turns.checked_sub(1)?;
                (0..2).try_for_each(|_| run(body, variables, output, turns))?;
            }
        }
    }
    variables.truncate(outer);
    Some(())
}

struct Optimiser<'a> {
    known: Vec<Variable>,
    fault: &'a str,
}

impl Optimiser<'_> {
    fn expr(&mut self, expr: &Expr) -> Expr {
        let (Expr::Sub(left, right) | Expr::Less(left, right) | Expr::And(left, right)) = expr else {
            return eval(expr, &mut self.known).map_or(expr.clone(), Expr::Lit);
        };
        let folded = match (expr, self.expr(left), self.expr(right)) {
            (Expr::Sub(..), Expr::Lit(Value::Int(0)), right) if self.fault == "0 - e is e" => right,
            (Expr::Sub(..), Expr::Sub(first, second), third) if self.fault == "subtraction associates" => {
                Expr::Sub(first, Expr::Sub(second, third.into()).into())
            }
            (Expr::Less(..), left @ Expr::Var(_), right) if left == right => {
                Expr::Lit(Value::Bool(self.fault == "x < x"))
            }
            (Expr::And(..), left @ Expr::Less(..), Expr::Lit(_)) if self.fault == "e && false is e" => left,
            (Expr::Sub(..), left, right) => Expr::Sub(left.into(), right.into()),
            (Expr::Less(..), left, right) => Expr::Less(left.into(), right.into()),
            (_, left, right) => Expr::And(left.into(), right.into()),
        };
        eval(&folded, &mut []).map_or(folded, Expr::Lit)
    }

    fn forget_assigned(&mut self, block: &Program) {
        for statement in &block.0 {
            match statement {
                Stmt::Assign(name, _) => find(&mut self.known, *name).into_iter().for_each(|value| *value = None),
                Stmt::If(_, then, _) if self.fault == "a loop overlooks else" => self.forget_assigned(then),
                Stmt::If(_, then, otherwise) => {
                    [then, otherwise].into_iter().for_each(|block| self.forget_assigned(block))
                }
                Stmt::Twice(body) if self.fault != "a loop overlooks inner loops" => self.forget_assigned(body),
                _ => {}
            }
        }
    }

    fn block(&mut self, block: &Program) -> Program {
        let (outer, mut statements) = (self.known.len(), Vec::new());
        block.0.iter().for_each(|statement| self.statement(statement, &mut statements));
        if self.fault != "a scope is never left" {
            self.known.truncate(outer);
        }
        Program(statements)
    }

    fn statement(&mut self, statement: &Stmt, done: &mut Vec<Stmt>) {
        let fault = self.fault;
        match statement {
            Stmt::Print(value) => done.push(Stmt::Print(self.expr(value))),
            Stmt::Read(name) => {
                self.known.extend((fault != "a read does not shadow").then_some(Variable { name: *name, value: None }));
                done.push(statement.clone());
            }
            Stmt::Let(name, value) => {
                let value = self.expr(value);
                self.known.push(Variable { name: *name, value: eval(&value, &mut []) });
                done.push(Stmt::Let(*name, value));
            }
            Stmt::Assign(name, value) => {
                let value = self.expr(value);
                let mut alike = self.known.iter_mut().filter(|variable| variable.name == *name);
                let variable = if fault == "assignment takes the outermost" { alike.next() } else { alike.next_back() };
                let new = eval(&value, &mut []);
                variable
                    .filter(|_| new.is_some() || fault != "an unknown value keeps the old")
                    .into_iter()
                    .for_each(|it| it.value = new);
                done.push(Stmt::Assign(*name, value));
            }
            Stmt::Twice(body) => {
                self.forget_assigned(body);
                done.push(Stmt::Twice(self.block(body)));
            }
            Stmt::If(test, then, otherwise) => match self.expr(test) {
                Expr::Lit(Value::Bool(true)) if fault == "a taken branch loses its scope" => {
                    done.extend(self.block(then).0)
                }
                test => {
                    let before = self.known.clone();
                    let then = self.block(then);
                    let after_then = self.known.clone();
                    if fault != "else starts where then ended" {
                        self.known = before;
                    }
                    done.push(Stmt::If(test, then, self.block(otherwise)));
                    let differing = self.known.iter_mut().zip(&after_then).filter(|(one, other)| *one != *other);
                    differing
                        .filter(|_| fault != "branches are not merged")
                        .for_each(|(variable, _)| variable.value = None);
                }
            },
        }
    }
}

const NAMES: [Name; 3] = [Name::A, Name::B, Name::C];

fn any_expr(ty: Ty, scope: &Scope, budget: u32, rng: &mut Pcg64) -> Expr {
    let (name, kind) = (NAMES[rng.random_range(0..3)], rng.random_range(0..3));
    let mut operand = |ty| Box::new(any_expr(ty, scope, budget / 2, rng));
    match ty {
        Ty::Int if budget > 0 && kind > 0 => Expr::Sub(operand(ty), operand(ty)),
        Ty::Bool if budget > 0 && kind == 1 => Expr::Less(operand(Ty::Int), operand(Ty::Int)),
        Ty::Bool if budget > 0 && kind == 2 => Expr::And(operand(ty), operand(ty)),
        _ if scope[name as usize] == Some(ty) => Expr::Var(name),
        Ty::Int => Expr::Lit(Value::Int(rng.random_range(-2..=3))),
        Ty::Bool => Expr::Lit(Value::Bool(rng.random())),
    }
}

fn any_block(mut scope: Scope, depth: u32, rng: &mut Pcg64) -> Program {
    let statements = (0..rng.random_range(0..=3 + depth)).map(|_| {
        let (name, budget) = (NAMES[rng.random_range(0..3)], rng.random_range(0..3));
        let ty = if rng.random_bool(0.7) { Ty::Int } else { Ty::Bool };
        let (statement, declared) = match (rng.random_range(0..if depth > 0 { 7 } else { 5 }), scope[name as usize]) {
            (0, _) => (Stmt::Print(any_expr(ty, &scope, budget, rng)), None),
            (1, _) => (Stmt::Read(name), Some(Ty::Int)),
            (2 | 3, Some(ty)) => (Stmt::Assign(name, any_expr(ty, &scope, budget, rng)), None),
            (2..=4, _) => (Stmt::Let(name, any_expr(ty, &scope, budget, rng)), Some(ty)),
            (5, _) => (Stmt::Twice(any_block(scope, depth - 1, rng)), None),
            _ => {
                let [then, otherwise] = [(); 2].map(|()| any_block(scope, depth - 1, rng));
                (Stmt::If(any_expr(Ty::Bool, &scope, budget, rng), then, otherwise), None)
            }
        };
        scope = declared.map_or(scope, |ty| with(scope, name, ty));
        statement
    });
    Program(statements.collect())
}

fn nodes_of(expr: &Expr) -> usize {
    let (Expr::Sub(left, right) | Expr::Less(left, right) | Expr::And(left, right)) = expr else { return 1 };
    1 + nodes_of(left) + nodes_of(right)
}

impl Workload for Program {
    const NAME: &str = "imperative";
    const FAULTS: &[&str] = &[
        "0 - e is e",
        "subtraction associates",
        "x < x",
        "e && false is e",
        "a loop overlooks else",
        "a loop overlooks inner loops",
        "a scope is never left",
        "a read does not shadow",
        "assignment takes the outermost",
        "an unknown value keeps the old",
        "a taken branch loses its scope",
        "else starts where then ended",
        "branches are not merged",
    ];

    fn subset() -> Subset<Self> {
        Subset::new().valid(check, Scope::default())
    }

    fn by_hand(rng: &mut Pcg64) -> Self {
        any_block(Scope::default(), rng.random_range(1..=4), rng)
    }

    fn nodes(&self) -> usize {
        let inside = self.0.iter().map(|statement| match statement {
            Stmt::Read(_) => 0,
            Stmt::Print(value) | Stmt::Let(_, value) | Stmt::Assign(_, value) => nodes_of(value),
            Stmt::If(test, then, otherwise) => nodes_of(test) + then.nodes() + otherwise.nodes(),
            Stmt::Twice(body) => body.nodes(),
        });
        1 + self.0.len() + inside.sum::<usize>()
    }

    fn holds(&self, fault: &str) -> Option<bool> {
        check(self, &Scope::default(), &mut Ask::plain())?;
        let [before, after] = [self, &Optimiser { known: Vec::new(), fault }.block(self)].map(|program| {
            let mut output = Vec::new();
            run(program, &mut Vec::new(), &mut output, &mut 200);
            output
        });
        Some(before == after)
    }
}
