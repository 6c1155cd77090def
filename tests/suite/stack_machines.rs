//! A seed draws a stack machine. Growth knows it only through its filter, and must learn all that it can do.

use cfgenum::{Enumerable, Subset};
use rand::{RngExt, SeedableRng};
use std::collections::BTreeSet;

#[derive(Enumerable, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Type {
    A,
    B,
    C,
}

const TYPES: [Type; 3] = [Type::A, Type::B, Type::C];

#[derive(Enumerable, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Operator {
    O0,
    O1,
    O2,
    O3,
    O4,
    O5,
    O6,
    O7,
}

#[derive(Enumerable, Clone, Debug, PartialEq)]
enum Op {
    PushA(i32),
    PushB(String),
    PushC(u64),
    Apply(Operator),
    /// Each turns a value into one of the next type, so that all types can be reached.
    FromA,
    FromB,
    FromC,
    Drop,
    Dup,
    Begin(Option<Type>),
    End,
    /// Leaves so many blocks and one more, if the top value says so.
    LeaveIf(u8),
    Trap,
}

#[derive(Clone, Copy, Debug)]
enum Ending {
    Empty,
    One(Type),
    OneOfAnyType,
    Anything,
}

#[derive(Clone, Debug)]
struct Signature {
    pops: Vec<Type>,
    pushes: Type,
}

#[derive(Clone, Debug)]
struct Machine {
    types: usize,
    signatures: Vec<Signature>,
    ending: Ending,
    has_blocks: bool,
    takes_dead_code: bool,
}

struct Block {
    result: Option<Type>,
    stack: Vec<Type>,
    is_dead: bool,
}

impl Machine {
    fn new(seed: u64) -> Self {
        let random = &mut rand_pcg::Pcg64::seed_from_u64(seed);
        let types = random.random_range(1..=3);
        let signatures = (0..8).map(|_| Signature {
            pops: (0..random.random_range(1..=2)).map(|_| TYPES[random.random_range(0..types)]).collect(),
            pushes: TYPES[random.random_range(0..types)],
        });
        let signatures = signatures.collect();
        let endings = [Ending::Empty, Ending::One(TYPES[types - 1]), Ending::OneOfAnyType, Ending::Anything];
        let ending = endings[seed as usize % endings.len()];
        Self { types, signatures, ending, has_blocks: !random.random_ratio(1, 4), takes_dead_code: random.random() }
    }

    fn signature(&self, op: &Op) -> Option<Signature> {
        let known = |place: usize| TYPES[..self.types].get(place).copied();
        let push = |place| Some(Signature { pops: Vec::new(), pushes: known(place)? });
        let from = |place| Some(Signature { pops: vec![known(place)?], pushes: TYPES[(place + 1) % self.types] });
        match op {
            Op::PushA(_) => push(0),
            Op::PushB(_) => push(1),
            Op::PushC(_) => push(2),
            Op::FromA => from(0),
            Op::FromB => from(1),
            Op::FromC => from(2),
            Op::Apply(operator) => Some(self.signatures[*operator as usize].clone()),
            _ => None,
        }
    }

    /// `None` if the code is not valid. Otherwise, for each instruction, how many blocks it is in, if it is live.
    fn depths(&self, code: &[Op]) -> Option<Vec<Option<usize>>> {
        let (mut blocks, mut depths) = (vec![Block { result: None, stack: Vec::new(), is_dead: false }], Vec::new());
        for op in code {
            let (depth, is_dead) = (blocks.len() - 1, blocks.iter().any(|block| block.is_dead));
            depths.push((!is_dead).then_some(depth));
            let block = &mut blocks[depth];
            match op {
                Op::End => {
                    let Block { result, stack, is_dead } = blocks.pop()?;
                    (is_dead || stack == result.as_slice()).then_some(())?;
                    blocks.last_mut()?.stack.extend(result);
                }
                _ if is_dead && !self.takes_dead_code => return None,
                Op::Begin(result) if self.has_blocks && result.is_none_or(|it| (it as usize) < self.types) => {
                    blocks.push(Block { result: *result, stack: Vec::new(), is_dead });
                }
                Op::Begin(_) => return None,
                _ if is_dead => {}
                Op::Trap => block.is_dead = true,
                Op::Drop => _ = block.stack.pop()?,
                Op::Dup => block.stack.push(*block.stack.last()?),
                Op::LeaveIf(crossed) => {
                    (block.stack.pop()? == Type::A).then_some(())?;
                    let target = blocks[1..].iter().rev().nth(usize::from(*crossed))?;
                    blocks[depth].stack.ends_with(target.result.as_slice()).then_some(())?;
                }
                _ => {
                    let Signature { pops, pushes } = self.signature(op)?;
                    block.stack.truncate(block.stack.strip_suffix(&pops[..])?.len());
                    block.stack.push(pushes);
                }
            }
        }
        let [Block { stack, is_dead, .. }] = &blocks[..] else { return None };
        let ends_well = match self.ending {
            Ending::Empty => stack.is_empty(),
            Ending::One(result) => stack == &[result],
            Ending::OneOfAnyType => stack.len() == 1,
            Ending::Anything => true,
        };
        (*is_dead || ends_well).then_some(depths)
    }
}

/// What does not come in long, live code, in the first cases.
fn missing(seed: u64) -> BTreeSet<String> {
    let machine = Machine::new(seed);
    let operators = Vec::from_iter(Operator::enumerate().map(Op::Apply).chain([Op::FromA, Op::FromB, Op::FromC]));
    let feeds = |one: &Op, next: &Op| Some(machine.signature(one)?.pushes == *machine.signature(next)?.pops.last()?);
    let pairs = operators.iter().flat_map(|one| operators.iter().map(move |next| [one, next]));
    let pairs = pairs.filter(|[one, next]| feeds(one, next) == Some(true));
    let mut missing = BTreeSet::from_iter(pairs.map(|[one, next]| format!("{one:?} {next:?}")));
    missing.extend(machine.has_blocks.then(|| format!("{:?}", Op::LeaveIf(2))));
    let takes_twins = machine.signatures.iter().any(|it| matches!(it.pops[..], [one, other] if one == other));
    missing.extend((takes_twins && !matches!(machine.ending, Ending::Anything)).then(|| format!("{:?}", Op::Dup)));
    let judge = machine.clone();
    let programs = Subset::<Vec<Op>>::new().filter(move |code| judge.depths(code).is_some());
    for code in programs.samples(seed).take(6_000).filter(|code| code.len() >= 200) {
        let depths = machine.depths(&code).expect("it is valid");
        for (ops, _) in
            code.windows(2).zip(&depths[1..]).filter(|(_, depth)| **depth >= Some(2 * usize::from(machine.has_blocks)))
        {
            match ops {
                [_, op @ (Op::LeaveIf(_) | Op::Dup)] => _ = missing.remove(&format!("{op:?}")),
                _ => _ = missing.remove(&format!("{:?} {:?}", ops[0], ops[1])),
            }
        }
        if missing.is_empty() {
            break;
        }
    }
    missing
}

#[test]
fn each_two_operators_that_fit_come_in_nested_blocks_and_so_do_far_jumps() {
    for seed in 0..12 {
        assert_eq!(missing(seed), BTreeSet::new(), "seed {seed}: {:?}", Machine::new(seed));
    }
}
