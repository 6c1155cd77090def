//! Small problems whose interesting cases chance never gives.

use cfgenum::{Ask, Check, Enumerable, Subset};
use std::collections::{BTreeMap, HashSet};

pub struct Measure {
    pub name: &'static str,
    /// From a seed and a number of samples.
    pub of_seed: fn(u64, usize) -> usize,
}

pub const MEASURES: [Measure; 12] = [
    Measure {
        name: "distinct stack programs, by `valid`",
        of_seed: |seed, samples| stack_programs(seed, samples).collect::<HashSet<_>>().len(),
    },
    Measure {
        name: "the longest of those",
        of_seed: |seed, samples| stack_programs(seed, samples).map(|code| code.len()).max().unwrap_or(0),
    },
    Measure {
        name: "the longest list where a checker accepts all",
        of_seed: |seed, samples| longest(&Subset::new().valid(any_ops, ()), seed, samples),
    },
    Measure { name: "the same with no checker", of_seed: |seed, samples| longest(&Subset::new(), seed, samples) },
    Measure {
        name: "lists of signatures, by `valid`",
        of_seed: |seed, samples| signatures(Subset::new().valid(check_unit, ()).samples(seed).take(samples)),
    },
    Measure { name: "the same among that many samples that are filtered", of_seed: filtered_signatures },
    Measure { name: "programs with a field access, by `valid`", of_seed: field_accesses },
    Measure { name: "shapes of a matrix, of 81, by `valid`", of_seed: matrix_shapes },
    Measure { name: "cases to 256 bytes in a field", of_seed: |seed, _| cases_to_bytes(seed, 256) },
    Measure { name: "cases to 1,024 bytes in a field", of_seed: |seed, _| cases_to_bytes(seed, 1_024) },
    Measure { name: "cases to a removal from 64 live keys", of_seed: |seed, _| cases_to_live_keys(seed) },
    Measure { name: "inversions, of 276, by `target`", of_seed: |seed, _| inversions(seed) },
];

#[derive(Enumerable, Debug, PartialEq, Eq, Hash)]
enum StackOp {
    Push,
    Add,
    Drop,
}

fn depth_after(op: &StackOp, depth: &usize, _: &mut Ask) -> Option<usize> {
    match op {
        StackOp::Push => Some(depth + 1),
        StackOp::Add => Some(depth.checked_sub(2)? + 1),
        StackOp::Drop => depth.checked_sub(1),
    }
}

fn stack_programs(seed: u64, samples: usize) -> impl Iterator<Item = Vec<StackOp>> {
    let checker = |code: &Vec<StackOp>, _: &(), ask: &mut Ask| {
        code.iter().try_fold(0, |depth, op| ask.infer(depth_after, op, &depth))
    };
    Subset::new().valid_as(checker, (), 1).samples(seed).take(samples)
}

#[allow(clippy::ptr_arg, reason = "a checker takes the type that is numbered")]
fn any_ops(code: &Vec<StackOp>, _: &(), ask: &mut Ask) -> Option<()> {
    code.iter().try_for_each(|op| ask.infer(|_: &StackOp, _: &(), _| Some(()), op, &()))
}

fn longest(subset: &Subset<Vec<StackOp>>, seed: u64, samples: usize) -> usize {
    subset.samples(seed).take(samples).map(|code| code.len()).max().unwrap_or(0)
}

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
enum Ty {
    Int,
    Bool,
    Named(String),
}

#[derive(Enumerable, Debug)]
enum Expr {
    Zero,
    Parameter(u8),
    Less(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, String),
}

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
struct Record {
    name: String,
    fields: Vec<(String, Ty)>,
}

#[derive(Enumerable, Debug)]
struct Function {
    parameters: Vec<Ty>,
    result: Ty,
    body: Expr,
}

#[derive(Enumerable, Debug)]
struct Unit {
    records: Vec<Record>,
    functions: Vec<Function>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Scope {
    records: Vec<Record>,
    parameters: Vec<Ty>,
}

fn check_unit(Unit { records, functions }: &Unit, _: &(), ask: &mut Ask) -> Option<()> {
    let is_known = |ty: &Ty| !matches!(ty, Ty::Named(name) if records.iter().all(|record| record.name != *name));
    functions.iter().try_for_each(|Function { parameters, result, body }| {
        parameters.iter().all(is_known).then_some(())?;
        ask.expect(type_of, body, &Scope { records: records.clone(), parameters: parameters.clone() }, result)
    })
}

fn type_of(expr: &Expr, scope: &Scope, ask: &mut Ask) -> Option<Ty> {
    match expr {
        Expr::Zero => Some(Ty::Int),
        Expr::Parameter(index) => scope.parameters.get(usize::from(*index)).cloned(),
        Expr::Less(left, right) => {
            [left, right].iter().try_for_each(|part| ask.expect(type_of, part, scope, &Ty::Int)).map(|()| Ty::Bool)
        }
        Expr::Field(record, field) => {
            let Ty::Named(name) = ask.infer(type_of, record, scope)? else { return None };
            let fields = &scope.records.iter().find(|record| record.name == name)?.fields;
            fields.iter().find(|(name, _)| name == field).map(|(_, ty)| ty.clone())
        }
    }
}

fn signatures(units: impl Iterator<Item = Unit>) -> usize {
    let lists = units
        .map(|unit| Vec::from_iter(unit.functions.into_iter().map(|function| (function.parameters, function.result))));
    lists.collect::<HashSet<_>>().len()
}

fn filtered_signatures(seed: u64, samples: usize) -> usize {
    signatures(cfgenum::samples(seed).filter(|unit| check_unit(unit, &(), &mut Ask::plain()).is_some()).take(samples))
}

fn field_accesses(seed: u64, samples: usize) -> usize {
    let units = Subset::new().valid(check_unit, ()).samples(seed).take(samples);
    units.filter(|unit| format!("{:?}", unit.functions).contains("Field(")).count()
}

fn matrix_shapes(seed: u64, samples: usize) -> usize {
    #[derive(Enumerable)]
    struct Matrix {
        #[enumerable(range = 0..=8)]
        rows: u8,
        #[enumerable(range = 0..=8)]
        columns: u8,
        cells: Vec<i32>,
    }
    let is_whole = |matrix: &Matrix, _: &(), ask: &mut Ask| {
        matrix.cells.iter().for_each(|cell| ask.ignore(cell));
        (matrix.cells.len() == usize::from(matrix.rows * matrix.columns)).then_some(())
    };
    Subset::new()
        .valid(is_whole, ())
        .samples(seed)
        .take(samples)
        .map(|matrix| [matrix.rows, matrix.columns])
        .collect::<HashSet<_>>()
        .len()
}

/// 0 if a default check passes.
fn cases_to_failure<T: Enumerable>(seed: u64, property: impl FnMut(&T) -> bool) -> usize {
    let check = Check::new().seed(seed).shrink_time(std::time::Duration::ZERO);
    check.run(property).map_or_else(|failed| failed.cases() as usize, |_| 0)
}

fn cases_to_bytes(seed: u64, len: usize) -> usize {
    #[derive(Enumerable)]
    enum Message {
        Ping,
        Rename(String, String),
        Send { to: Vec<u16>, is_urgent: bool, payload: Vec<u8> },
    }
    cases_to_failure(seed, |message| !matches!(message, Message::Send { payload, .. } if payload.len() >= len))
}

fn cases_to_live_keys(seed: u64) -> usize {
    #[derive(Enumerable)]
    enum MapOp {
        Clear,
        Get(u8),
        Remove(u8),
        Insert(u8, u32),
    }
    cases_to_failure(seed, |ops: &Vec<MapOp>| {
        let mut map = BTreeMap::new();
        ops.iter().all(|op| match op {
            MapOp::Clear => (map.clear(), true).1,
            MapOp::Get(_) => true,
            MapOp::Insert(key, value) => (map.insert(key, value), true).1,
            MapOp::Remove(key) => map.remove(key).is_none() || map.len() < 63,
        })
    })
}

fn inversions(seed: u64) -> usize {
    let mut most = 0;
    let property = |numbers: &[u16; 24]| {
        let inversions =
            (0..24).map(|place| numbers[..place].iter().filter(|earlier| **earlier > numbers[place]).count()).sum();
        cfgenum::target(inversions as f64);
        most = most.max(inversions);
    };
    Check::new().seed(seed).run(property).unwrap();
    most
}
