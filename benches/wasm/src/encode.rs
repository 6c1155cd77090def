//! The binary format. A function is exported under its index.

use crate::ast::{Constant, Func, Instr, Limits, Module, ValType};

struct Bytes(Vec<u8>);

impl Bytes {
    fn byte(&mut self, byte: u8) -> &mut Self {
        self.0.push(byte);
        self
    }

    fn signed(&mut self, number: impl Into<i64>) -> &mut Self {
        let mut number = number.into();
        while !(-64..64).contains(&number) {
            self.byte(number as u8 | 0x80);
            number >>= 7;
        }
        self.byte(number as u8 & 0x7f)
    }

    fn unsigned(&mut self, mut number: u32) -> &mut Self {
        while number >= 0x80 {
            self.byte(number as u8 | 0x80);
            number >>= 7;
        }
        self.byte(number as u8)
    }

    fn list<T>(&mut self, items: &[T], mut write: impl for<'a> FnMut(&'a mut Self, &T) -> &'a mut Self) -> &mut Self {
        items.iter().fold(self.unsigned(items.len() as u32), |bytes, item| write(bytes, item))
    }

    fn sized(&mut self, write: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        let mut inner = Self(Vec::with_capacity(64));
        write(&mut inner);
        self.unsigned(inner.0.len() as u32).0.extend(inner.0);
        self
    }

    fn section<T>(
        &mut self,
        id: u8,
        items: &[T],
        write: impl for<'a> FnMut(&'a mut Self, &T) -> &'a mut Self,
    ) -> &mut Self {
        if items.is_empty() { self } else { self.byte(id).sized(|bytes| bytes.list(items, write)) }
    }

    fn val_type(&mut self, ty: &ValType) -> &mut Self {
        self.byte(0x7f - *ty as u8)
    }

    fn limits(&mut self, Limits { min, max }: &Limits) -> &mut Self {
        max.iter().fold(self.byte(max.is_some().into()).unsigned(*min), |bytes, max| bytes.unsigned(*max))
    }

    fn instr(&mut self, instr: &Instr) -> &mut Self {
        use Instr::*;
        self.byte(instr.opcode());
        match instr {
            Block(ty) | Loop(ty) | If(ty) => self.byte(ty.map_or(0x40, |ty| 0x7f - ty as u8)),
            Br(index) | BrIf(index) | Call(index) | LocalGet(index) | LocalSet(index) | LocalTee(index)
            | GlobalGet(index) | GlobalSet(index) => self.unsigned(*index),
            BrTable(labels, default) => self.list(labels, |bytes, label| bytes.unsigned(*label)).unsigned(*default),
            CallIndirect(ty) => self.unsigned(*ty).byte(0),
            MemorySize | MemoryGrow => self.byte(0),
            I32Const(number) => self.signed(*number),
            I64Const(number) => self.signed(*number),
            F32Const(number) => number.to_le_bytes().into_iter().fold(self, Self::byte),
            F64Const(number) => number.to_le_bytes().into_iter().fold(self, Self::byte),
            _ => instr.mem_arg().into_iter().fold(self, |bytes, arg| bytes.unsigned(arg.align).unsigned(arg.offset)),
        }
    }

    fn code(&mut self, Func { locals, body, .. }: &Func) -> &mut Self {
        self.sized(|bytes| {
            body.iter().fold(bytes.list(locals, |bytes, ty| bytes.byte(1).val_type(ty)), Self::instr).instr(&Instr::End)
        })
    }
}

impl Constant {
    pub fn ty(&self) -> ValType {
        match self {
            Self::I32(_) => ValType::I32,
            Self::I64(_) => ValType::I64,
            Self::F32(_) => ValType::F32,
            Self::F64(_) => ValType::F64,
        }
    }

    fn instr(&self) -> Instr {
        match *self {
            Self::I32(number) => Instr::I32Const(number),
            Self::I64(number) => Instr::I64Const(number),
            Self::F32(number) => Instr::F32Const(number),
            Self::F64(number) => Instr::F64Const(number),
        }
    }
}

impl Module {
    pub fn encode(&self, exports_all: bool) -> Vec<u8> {
        let (mut bytes, exports) = (
            Bytes(b"\0asm\x01\0\0\0".to_vec()),
            Vec::from_iter(0..if exports_all { self.funcs.len() as u32 } else { 0 }),
        );
        bytes
            .section(1, &self.types, |bytes, ty| {
                bytes.byte(0x60).list(&ty.params, Bytes::val_type).list(ty.result.as_slice(), Bytes::val_type)
            })
            .section(3, &self.funcs, |bytes, func| bytes.unsigned(func.ty))
            .section(4, self.table.as_slice(), |bytes, limits| bytes.byte(0x70).limits(limits))
            .section(5, self.memory.as_slice(), Bytes::limits)
            .section(6, &self.globals, |bytes, global| {
                bytes
                    .val_type(&global.init.ty())
                    .byte(global.is_mutable.into())
                    .instr(&global.init.instr())
                    .instr(&Instr::End)
            })
            .section(7, &exports, |bytes, index| {
                bytes.list(index.to_string().as_bytes(), |bytes, digit| bytes.byte(*digit)).byte(0).unsigned(*index)
            })
            .section(10, &self.funcs, Bytes::code);
        bytes.0
    }
}
