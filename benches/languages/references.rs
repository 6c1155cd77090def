//! Two languages whose parts refer to each other, with ordinary checkers: by index, and by variables that nothing declares.

use cfgenum::{Check, Enumerable, Subset};

/// An operand is the index of an earlier instruction in its block.
#[derive(Enumerable, Clone, Debug, PartialEq)]
pub enum Instruction {
    Constant(i64),
    Add(u32, u32),
    Less(u32, u32),
    Widen(u32),
}

#[derive(Enumerable, Debug, PartialEq)]
pub enum Exit {
    Return(u32),
    Jump(usize),
    Branch(u32, usize, usize),
}

#[derive(Enumerable, Debug, PartialEq)]
pub struct Block {
    pub code: Vec<Instruction>,
    pub exit: Exit,
}

/// An earlier block must jump to each block but the first.
pub fn is_well_formed(blocks: &[Block]) -> bool {
    let mut reached = vec![0];
    let is_valid = |(index, Block { code, exit }): (usize, &Block)| {
        let is_test = |value: u32, before: usize| {
            code[..before].get(value as usize).map(|instruction| matches!(instruction, Instruction::Less(..)))
        };
        let is_typed = code.iter().enumerate().all(|(place, instruction)| match *instruction {
            Instruction::Constant(_) => true,
            Instruction::Add(left, right) | Instruction::Less(left, right) => {
                [left, right].iter().all(|operand| is_test(*operand, place) == Some(false))
            }
            Instruction::Widen(test) => is_test(test, place) == Some(true),
        });
        let is_reached = reached.contains(&index);
        is_typed
            && is_reached
            && match *exit {
                Exit::Return(value) => is_test(value, code.len()) == Some(false),
                Exit::Jump(target) => (reached.push(target), true).1,
                Exit::Branch(test, yes, no) => (reached.extend([yes, no]), is_test(test, code.len()) == Some(true)).1,
            }
    };
    blocks.iter().enumerate().all(is_valid) && reached.iter().all(|target| *target < blocks.len())
}

pub fn functions() -> Subset<Vec<Block>> {
    Subset::<Vec<Block>>::new().filter(|blocks| is_well_formed(blocks))
}

pub fn most_blocks(seed: u64, cases: u64) -> usize {
    let mut most = 0;
    Check::new().seed(seed).cases(cases).run_on(&functions(), |blocks| most = most.max(blocks.len())).unwrap();
    most
}

#[derive(Enumerable, Debug, PartialEq)]
enum Term {
    Number(i64),
    Variable(String),
}

#[derive(Enumerable, Debug)]
struct Atom {
    predicate: String,
    terms: Vec<Term>,
}

#[derive(Enumerable, Debug)]
struct Rule {
    head: Atom,
    body: Vec<Atom>,
}

#[derive(Enumerable, Debug)]
pub struct Datalog {
    arities: Vec<(String, u8)>,
    rules: Vec<Rule>,
}

fn variables(atom: &Atom) -> impl Iterator<Item = &Term> {
    atom.terms.iter().filter(|term| matches!(term, Term::Variable(_)))
}

/// A variable in a rule's head must be in its body.
pub fn is_safe(Datalog { arities, rules }: &Datalog) -> bool {
    let is_declared = |atom: &Atom| {
        let declared = arities.iter().find(|(name, _)| !name.is_empty() && *name == atom.predicate);
        declared.is_some_and(|(_, arity)| usize::from(*arity) == atom.terms.len())
            && !atom.terms.contains(&Term::Variable(String::new()))
    };
    rules.iter().all(|Rule { head, body }| {
        body.iter().chain([head]).all(is_declared)
            && variables(head).all(|variable| body.iter().any(|atom| atom.terms.contains(variable)))
    })
}

pub fn has_a_variable_in_a_head(program: &Datalog) -> bool {
    program.rules.iter().any(|rule| variables(&rule.head).count() > 0)
}

/// Of each hundred cases.
pub fn programs_with_a_variable_in_a_head(seed: u64, cases: u64) -> u64 {
    let mut count = 0;
    let property = |program: &Datalog| count += u64::from(has_a_variable_in_a_head(program));
    Check::new().seed(seed).cases(cases).run_on(&Subset::new().filter(is_safe), property).unwrap();
    100 * count / cases
}
