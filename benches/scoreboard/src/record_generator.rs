//! A plain hand-written generator for the language with structs. It picks a type, and then a way to make it.

use crate::records::{Expr, Function, Op, Program, Stmt, Struct, Type};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

struct Generator {
    random: Pcg64,
    /// The functions have no bodies yet.
    declared: Program,
    scope: Vec<(String, Type)>,
}

pub fn programs(seed: u64) -> impl Iterator<Item = Program> {
    let declared = Program { structs: Vec::new(), functions: Vec::new() };
    let mut generator = Generator { random: Pcg64::seed_from_u64(seed), declared, scope: Vec::new() };
    std::iter::repeat_with(move || generator.program())
}

impl Generator {
    fn up_to(&mut self, most: usize) -> std::ops::Range<usize> {
        0..self.random.random_range(0..=most)
    }

    fn any_type(&mut self) -> Type {
        match (self.random.random_range(0..3), self.declared.structs.choose(&mut self.random)) {
            (0, Some(record)) => Type::Named(record.name.clone()),
            (1, _) => Type::Bool,
            _ => Type::Int,
        }
    }

    fn typed_names(&mut self, letter: char) -> Vec<(String, Type)> {
        self.up_to(3).map(|place| (format!("{letter}{place}"), self.any_type())).collect()
    }

    fn program(&mut self) -> Program {
        self.declared = Program { structs: Vec::new(), functions: Vec::new() };
        for place in self.up_to(3) {
            let fields = self.typed_names('m');
            self.declared.structs.push(Struct { name: format!("S{place}"), fields });
        }
        for place in 0..=self.up_to(2).end {
            let (name, parameters, result) = (format!("f{place}"), self.typed_names('p'), self.any_type());
            self.declared.functions.push(Function { name, parameters, result, body: Vec::new(), value: Expr::Int(0) });
        }
        let mut program = self.declared.clone();
        for function in &mut program.functions {
            self.scope = function.parameters.clone();
            (function.body, function.value) = (self.statements(2), self.expr(&function.result, 2));
        }
        program
    }

    fn statements(&mut self, depth: u32) -> Vec<Stmt> {
        self.up_to(3).map(|_| self.statement(depth)).collect()
    }

    fn block(&mut self, depth: u32) -> Vec<Stmt> {
        let (outer, block) = (self.scope.len(), self.statements(depth));
        self.scope.truncate(outer);
        block
    }

    fn statement(&mut self, depth: u32) -> Stmt {
        let (ty, variable) = (self.any_type(), self.scope.choose(&mut self.random).cloned());
        match (self.random.random_range(0..if depth == 0 { 3 } else { 5 }), variable) {
            (0, Some((name, ty))) => Stmt::Assign(name, self.expr(&ty, 2)),
            (1, _) => Stmt::Print(self.expr(&ty, 2)),
            (3, _) => Stmt::If(self.expr(&Type::Bool, 2), self.block(depth - 1), self.block(depth - 1)),
            (4, _) => Stmt::While(self.expr(&Type::Bool, 2), self.block(depth - 1)),
            _ => {
                let (name, value) = (format!("v{}", self.scope.len()), self.expr(&ty, 2));
                self.scope.push((name.clone(), ty));
                Stmt::Let(name, value)
            }
        }
    }

    fn arguments(&mut self, wanted: &[(String, Type)], depth: u32) -> Vec<Expr> {
        wanted.iter().map(|(_, ty)| self.expr(ty, depth.saturating_sub(1))).collect()
    }

    fn expr(&mut self, ty: &Type, depth: u32) -> Expr {
        let way = match self.random.random_range(0..if depth == 0 { 2 } else { 6 }) {
            0 | 5 => self.variable(ty),
            2 => self.binary(ty, depth),
            3 => self.field(ty, depth),
            4 => self.call(ty, depth),
            _ => None,
        };
        way.unwrap_or_else(|| match ty {
            Type::Int => Expr::Int(self.random.random_range(-9..10)),
            Type::Bool => Expr::Bool(self.random.random()),
            Type::Named(name) => {
                let record = self.declared.structs.iter().find(|record| record.name == *name).expect("it is declared");
                Expr::New(name.clone(), self.arguments(&record.fields.clone(), depth))
            }
        })
    }

    fn variable(&mut self, ty: &Type) -> Option<Expr> {
        let fitting = Vec::from_iter(self.scope.iter().filter(|(_, own)| own == ty));
        Some(Expr::Var(fitting.choose(&mut self.random)?.0.clone()))
    }

    fn binary(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let ways = match ty {
            Type::Int => vec![(Op::Add, Type::Int), (Op::Mul, Type::Int)],
            Type::Bool => vec![(Op::Less, Type::Int), (Op::And, Type::Bool), (Op::Equal, self.any_type())],
            Type::Named(_) => return None,
        };
        let (op, operand) = ways.choose(&mut self.random)?;
        Some(Expr::Binary(op.clone(), self.expr(operand, depth - 1).into(), self.expr(operand, depth - 1).into()))
    }

    fn field(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let fields =
            self.declared.structs.iter().flat_map(|record| record.fields.iter().map(move |field| (record, field)));
        let fitting = Vec::from_iter(fields.filter(|(_, (_, own))| own == ty));
        let (record, (field, _)) = *fitting.choose(&mut self.random)?;
        let (record, field) = (Type::Named(record.name.clone()), field.clone());
        Some(Expr::Field(self.expr(&record, depth - 1).into(), field))
    }

    fn call(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let fitting = Vec::from_iter(self.declared.functions.iter().filter(|function| function.result == *ty));
        let Function { name, parameters, .. } = (*fitting.choose(&mut self.random)?).clone();
        Some(Expr::Call(name, self.arguments(&parameters, depth)))
    }
}
