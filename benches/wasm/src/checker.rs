//! A validator that asks, for `Subset::valid`. It rejects dead code too.

use crate::ast::ValType::{F32, F64, I32, I64};
use crate::ast::{FuncType, Instr, Limits, Module, ValType};
use cfgenum::Ask;
use std::sync::Arc;

#[derive(PartialEq, Eq, Hash)]
struct Declared {
    types: Vec<FuncType>,
    funcs: Vec<FuncType>,
    /// Each with whether it is mutable.
    globals: Vec<(ValType, bool)>,
    locals: Vec<ValType>,
    has_table: bool,
    has_memory: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Frame {
    opener: u8,
    result: Option<ValType>,
    stack: Vec<ValType>,
    has_left: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    declared: Arc<Declared>,
    frames: Vec<Frame>,
}

pub fn check_module(module: &Module, _: &(), ask: &mut Ask) -> Option<()> {
    let fits = |limits: &Option<Limits>, most: u32| {
        limits.iter().all(|Limits { min, max }| *min <= max.unwrap_or(*min) && max.unwrap_or(*min) <= most)
    };
    let funcs: Vec<FuncType> =
        module.funcs.iter().map(|func| module.types.get(func.ty as usize).cloned()).collect::<Option<_>>()?;
    (fits(&module.memory, 1 << 16)
        && fits(&module.table, 10_000_000)
        && module.types.iter().all(|ty| ty.params.len() <= 1_000))
    .then_some(())?;
    for (func, ty) in module.funcs.iter().zip(&funcs) {
        let declared = Declared {
            types: module.types.clone(),
            funcs: funcs.clone(),
            globals: module.globals.iter().map(|global| (global.init.ty(), global.is_mutable)).collect(),
            locals: [&ty.params[..], &func.locals].concat(),
            has_table: module.table.is_some(),
            has_memory: module.memory.is_some(),
        };
        let frames = vec![Frame { opener: 0x02, result: ty.result, stack: Vec::new(), has_left: false }];
        ask.infer(check_body, &func.body, &State { declared: Arc::new(declared), frames })?;
    }
    Some(())
}

#[allow(clippy::ptr_arg, reason = "a checker takes the type that is numbered")]
fn check_body(body: &Vec<Instr>, start: &State, ask: &mut Ask) -> Option<()> {
    let mut state = body.iter().try_fold(start.clone(), |state, instr| ask.infer(check_instr, instr, &state))?;
    state.close().filter(|_| state.frames.is_empty()).map(drop)
}

impl State {
    fn top(&mut self) -> Option<&mut Frame> {
        self.frames.last_mut()
    }

    fn apply(&mut self, taken: &[ValType], given: Option<ValType>) -> Option<()> {
        let stack = &mut self.top()?.stack;
        stack.truncate(stack.strip_suffix(taken)?.len());
        stack.extend(given);
        Some(())
    }

    fn open(&mut self, opener: u8, result: Option<ValType>) {
        self.frames.push(Frame { opener, result, stack: Vec::new(), has_left: false });
    }

    fn close(&mut self) -> Option<Frame> {
        self.frames.pop().filter(|frame| frame.has_left || frame.stack == frame.result.as_slice())
    }

    fn leave(&mut self, carried: Option<ValType>) -> Option<()> {
        self.apply(carried.as_slice(), None)?;
        self.top().map(|frame| (frame.has_left, frame.stack) = (true, Vec::new()))
    }

    fn label(&self, depth: u32) -> Option<Option<ValType>> {
        self.frames.iter().rev().nth(depth as usize).map(|frame| frame.result.filter(|_| frame.opener != 0x03))
    }
}

fn check_instr(instr: &Instr, before: &State, ask: &mut Ask) -> Option<State> {
    let (mut state, declared, code) = (before.clone(), &*before.declared, instr.opcode());
    (!state.top()?.has_left || matches!(instr, Instr::Else | Instr::End)).then_some(())?;
    (declared.has_memory || !(0x28..=0x40).contains(&code)).then_some(())?;
    let local = |index: &u32| declared.locals.get(*index as usize).copied();
    match instr {
        Instr::Unreachable => state.leave(None)?,
        Instr::Nop => {}
        Instr::Block(result) | Instr::Loop(result) => state.open(code, *result),
        Instr::If(result) => state.apply(&[I32], None).map(|()| state.open(code, *result))?,
        Instr::Else => {
            state.close().filter(|frame| frame.opener == 0x04).map(|frame| state.open(code, frame.result))?
        }
        Instr::End => {
            let frame = state.close().filter(|frame| frame.opener != 0x04 || frame.result.is_none())?;
            state.apply(&[], frame.result)?;
        }
        Instr::Br(depth) => state.leave(state.label(*depth)?)?,
        Instr::BrIf(depth) => {
            let carried = state.label(*depth)?;
            state.apply(&[I32], None).and_then(|()| state.apply(carried.as_slice(), carried))?;
        }
        Instr::BrTable(labels, default) => {
            let carried = state
                .label(*default)
                .filter(|carried| labels.iter().all(|label| state.label(*label) == Some(*carried)))?;
            state.apply(&[I32], None).and_then(|()| state.leave(carried))?;
        }
        Instr::Return => state.leave(state.frames[0].result)?,
        Instr::Call(index) => declared.funcs.get(*index as usize).and_then(|ty| state.apply(&ty.params, ty.result))?,
        Instr::CallIndirect(index) => {
            let ty = declared.types.get(*index as usize).filter(|_| declared.has_table)?;
            state.apply(&[I32], None).and_then(|()| state.apply(&ty.params, ty.result))?;
        }
        Instr::Drop => _ = state.top()?.stack.pop()?,
        Instr::Select => {
            let ty = *state.top()?.stack.iter().rev().nth(1)?;
            state.apply(&[ty, ty, I32], Some(ty))?;
        }
        Instr::LocalGet(index) => state.apply(&[], Some(local(index)?))?,
        Instr::LocalSet(index) => state.apply(&[local(index)?], None)?,
        Instr::LocalTee(index) => state.apply(&[local(index)?], local(index))?,
        Instr::GlobalGet(index) => state.apply(&[], Some(declared.globals.get(*index as usize)?.0))?,
        Instr::GlobalSet(index) => {
            state.apply(&[declared.globals.get(*index as usize).filter(|global| global.1)?.0], None)?
        }
        _ => {
            match instr {
                Instr::I32Const(number) => ask.ignore(number),
                Instr::I64Const(number) => ask.ignore(number),
                Instr::F32Const(number) => ask.ignore(number),
                Instr::F64Const(number) => ask.ignore(number),
                _ => {}
            }
            if let Some(arg) = instr.mem_arg() {
                ask.ignore(&arg.offset);
                (arg.align <= u32::from(b"23230011001122232301012"[usize::from(code) - 0x28] - b'0')).then_some(())?;
            }
            let (taken, given) = signature(code);
            state.apply(&taken, given)?;
        }
    }
    Some(state)
}

/// What an instruction with no other effect takes from the stack, and gives to it.
fn signature(code: u8) -> (Vec<ValType>, Option<ValType>) {
    let pick = |types: &[u8], first: u8| [I32, I64, F32, F64][usize::from(types[usize::from(code - first)] - b'0')];
    let (ty, operands, result) = match code {
        0x28..=0x35 => (I32, 1, pick(b"01230000111111", 0x28)),
        0x36..=0x3e => return (vec![I32, pick(b"012300111", 0x36)], None),
        0x3f | 0x40 => (I32, usize::from(code - 0x3f), I32),
        0x41..=0x44 => (I32, 0, pick(b"0123", 0x41)),
        0x45..=0x4f => (I32, 1 + usize::from(code > 0x45), I32),
        0x50..=0x5a => (I64, 1 + usize::from(code > 0x50), I32),
        0x5b..=0x60 => (F32, 2, I32),
        0x61..=0x66 => (F64, 2, I32),
        0x67..=0x78 => (I32, 1 + usize::from(code > 0x69), I32),
        0x79..=0x8a => (I64, 1 + usize::from(code > 0x7b), I64),
        0x8b..=0x98 => (F32, 1 + usize::from(code > 0x91), F32),
        0x99..=0xa6 => (F64, 1 + usize::from(code > 0x9f), F64),
        _ => (pick(b"1223300223300113001122301", 0xa7), 1, pick(b"0000011111122222333330123", 0xa7)),
    };
    (vec![ty; operands], Some(result))
}
