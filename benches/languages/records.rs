//! A language with named variables, structs and functions that may call each other, and its ordinary checker.

use cfgenum::Enumerable;
use std::collections::{HashMap, HashSet};

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Program {
    pub structs: Vec<Struct>,
    pub functions: Vec<Function>,
}

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Struct {
    pub name: String,
    pub fields: Vec<(String, Type)>,
}

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<(String, Type)>,
    pub result: Type,
    pub body: Vec<Stmt>,
    pub value: Expr,
}

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Bool,
    Named(String),
}

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Stmt {
    Print(Expr),
    Let(String, Expr),
    Assign(String, Expr),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    While(Expr, Vec<Stmt>),
}

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add,
    Mul,
    Less,
    Equal,
    And,
}

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Int(i64),
    Bool(bool),
    Var(String),
    Binary(Op, Box<Expr>, Box<Expr>),
    Field(Box<Expr>, String),
    New(String, Vec<Expr>),
    Call(String, Vec<Expr>),
}

/// What a program does, as its checker saw it.
#[derive(Default)]
pub struct Facts {
    /// For each parameter and `let`: whether it is read.
    pub is_read: Vec<bool>,
    pub has_field_access: bool,
    pub has_field_of_field: bool,
    pub has_call_of_two: bool,
    pub statements: usize,
    /// The places of a caller and its callee.
    calls: HashSet<[usize; 2]>,
}

impl Facts {
    pub fn has_mutual_recursion(&self) -> bool {
        self.calls.iter().any(|&[caller, callee]| caller != callee && self.calls.contains(&[callee, caller]))
    }
}

#[derive(Debug)]
pub enum TypeError {
    BadName,
    Unknown,
    Mismatch,
}

struct Variable<'a> {
    name: &'a str,
    ty: Type,
    number: usize,
}

struct Checker<'a> {
    program: &'a Program,
    structs: HashMap<&'a str, usize>,
    functions: HashMap<&'a str, usize>,
    function: usize,
    scope: Vec<Variable<'a>>,
    facts: Facts,
}

fn check_name(name: &str) -> Result<&str, TypeError> {
    let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if is_word { Ok(name) } else { Err(TypeError::BadName) }
}

fn places<'a>(names: impl ExactSizeIterator<Item = &'a String>) -> Result<HashMap<&'a str, usize>, TypeError> {
    let len = names.len();
    let places =
        names.enumerate().map(|(place, name)| Ok((check_name(name)?, place))).collect::<Result<HashMap<_, _>, _>>()?;
    if places.len() == len { Ok(places) } else { Err(TypeError::BadName) }
}

pub fn check(program: &Program) -> Result<Facts, TypeError> {
    let (structs, functions) =
        (places(program.structs.iter().map(|it| &it.name))?, places(program.functions.iter().map(|it| &it.name))?);
    let mut checker = Checker { program, structs, functions, function: 0, scope: Vec::new(), facts: Facts::default() };
    for (place, Struct { fields, .. }) in program.structs.iter().enumerate() {
        places(fields.iter().map(|(name, _)| name))?;
        fields.iter().try_for_each(|(_, ty)| checker.known(ty, place))?;
    }
    for (place, Function { parameters, result, body, value, .. }) in program.functions.iter().enumerate() {
        (checker.function, checker.scope) = (place, Vec::new());
        places(parameters.iter().map(|(name, _)| name))?;
        for (name, ty) in parameters {
            checker.known(ty, usize::MAX)?;
            checker.declare(name, ty.clone())?;
        }
        body.iter().try_for_each(|stmt| checker.stmt(stmt))?;
        checker.expect(value, result)?;
    }
    Ok(checker.facts)
}

impl<'a> Checker<'a> {
    /// A struct may hold only those before it.
    fn known(&self, ty: &Type, before: usize) -> Result<(), TypeError> {
        let Type::Named(name) = ty else { return Ok(()) };
        self.structs.get(&**name).filter(|place| **place < before).map(drop).ok_or(TypeError::Unknown)
    }

    fn declare(&mut self, name: &'a str, ty: Type) -> Result<(), TypeError> {
        self.scope.push(Variable { name: check_name(name)?, ty, number: self.facts.is_read.len() });
        self.facts.is_read.push(false);
        Ok(())
    }

    fn variable(&self, name: &str) -> Result<&Variable<'a>, TypeError> {
        self.scope.iter().rfind(|variable| variable.name == name).ok_or(TypeError::Unknown)
    }

    fn fields_of(&self, name: &str) -> Result<&'a [(String, Type)], TypeError> {
        Ok(&self.program.structs[*self.structs.get(name).ok_or(TypeError::Unknown)?].fields)
    }

    fn block(&mut self, block: &'a [Stmt]) -> Result<(), TypeError> {
        let outer = self.scope.len();
        block.iter().try_for_each(|stmt| self.stmt(stmt)).map(|()| self.scope.truncate(outer))
    }

    fn stmt(&mut self, stmt: &'a Stmt) -> Result<(), TypeError> {
        self.facts.statements += 1;
        match stmt {
            Stmt::Print(value) => self.expr(value).map(drop),
            Stmt::Let(name, value) => self.expr(value).and_then(|ty| self.declare(name, ty)),
            Stmt::Assign(name, value) => self.expect(value, &self.variable(name)?.ty.clone()),
            Stmt::If(test, then, otherwise) => {
                self.expect(test, &Type::Bool).and_then(|()| self.block(then)).and_then(|()| self.block(otherwise))
            }
            Stmt::While(test, body) => self.expect(test, &Type::Bool).and_then(|()| self.block(body)),
        }
    }

    fn expect(&mut self, expr: &Expr, ty: &Type) -> Result<(), TypeError> {
        if self.expr(expr)? == *ty { Ok(()) } else { Err(TypeError::Mismatch) }
    }

    fn arguments(&mut self, given: &[Expr], wanted: &[(String, Type)]) -> Result<(), TypeError> {
        if given.len() != wanted.len() {
            return Err(TypeError::Mismatch);
        }
        given.iter().zip(wanted).try_for_each(|(expr, (_, ty))| self.expect(expr, ty))
    }

    fn expr(&mut self, expr: &Expr) -> Result<Type, TypeError> {
        match expr {
            Expr::Int(_) => Ok(Type::Int),
            Expr::Bool(_) => Ok(Type::Bool),
            Expr::Var(name) => {
                let Variable { ty, number, .. } = self.variable(name)?;
                let (ty, number) = (ty.clone(), *number);
                self.facts.is_read[number] = true;
                Ok(ty)
            }
            Expr::Binary(op, left, right) => {
                let ty = self.expr(left)?;
                self.expect(right, &ty)?;
                match (op, ty) {
                    (Op::Add | Op::Mul, Type::Int) => Ok(Type::Int),
                    (Op::Less, Type::Int) | (Op::And, Type::Bool) | (Op::Equal, _) => Ok(Type::Bool),
                    _ => Err(TypeError::Mismatch),
                }
            }
            Expr::Field(record, field) => {
                let Type::Named(name) = self.expr(record)? else { return Err(TypeError::Mismatch) };
                self.facts.has_field_access = true;
                self.facts.has_field_of_field |= matches!(**record, Expr::Field(..));
                self.fields_of(&name)?
                    .iter()
                    .find(|(name, _)| name == field)
                    .map(|(_, ty)| ty.clone())
                    .ok_or(TypeError::Unknown)
            }
            Expr::New(name, fields) => {
                self.arguments(fields, self.fields_of(name)?).map(|()| Type::Named(name.clone()))
            }
            Expr::Call(name, arguments) => {
                let callee = *self.functions.get(&**name).ok_or(TypeError::Unknown)?;
                let Function { parameters, result, .. } = &self.program.functions[callee];
                self.facts.calls.insert([self.function, callee]);
                self.facts.has_call_of_two |= arguments.len() == 2;
                self.arguments(arguments, parameters).map(|()| result.clone())
            }
        }
    }
}
