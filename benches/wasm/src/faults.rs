//! Planted faults of a compiler. Each needs one rare shape in live code.

use crate::judge::{ELSE, END, Op};

const BLOCK: u8 = 0x02;
const LOOP: u8 = 0x03;
const IF: u8 = 0x04;

/// A live instruction, in its place.
pub struct Site<'a> {
    /// The instructions up to it, itself included.
    ops: &'a [Op],
    /// What opened each block round it, outermost first. An `else` has the result of its `if`.
    blocks: &'a [Op],
}

impl Site<'_> {
    fn ends_with(&self, codes: &[u8]) -> bool {
        self.ops.len() >= codes.len()
            && self.ops.iter().rev().zip(codes.iter().rev()).all(|(op, code)| op.code == *code)
    }

    /// Whether blocks that fit these lie round it in this order, with any others between.
    fn is_inside(&self, wanted: &[&dyn Fn(&Op) -> bool]) -> bool {
        let mut blocks = self.blocks.iter();
        wanted.iter().all(|fits| blocks.any(fits))
    }
}

pub struct Fault {
    pub name: &'static str,
    shows_at: fn(&Site<'_>) -> bool,
}

fn is(code: u8) -> impl Fn(&Op) -> bool {
    move |op| op.code == code
}

fn with_result(code: u8) -> impl Fn(&Op) -> bool {
    move |op| op.has_result && (op.code == code || code == IF && op.code == ELSE)
}

pub const FAULTS: [Fault; 10] = [
    Fault {
        name: "`br_table` in a loop in an `if` with a result",
        shows_at: |site| site.ends_with(&[0x0e]) && site.is_inside(&[&with_result(IF), &is(LOOP)]),
    },
    Fault {
        name: "`call_indirect` in an `else`",
        shows_at: |site| site.ends_with(&[0x11]) && site.is_inside(&[&is(ELSE)]),
    },
    Fault {
        name: "`memory.grow` in a loop in a loop",
        shows_at: |site| site.ends_with(&[0x40]) && site.is_inside(&[&is(LOOP), &is(LOOP)]),
    },
    Fault {
        name: "`select` on a comparison of `f64`s",
        shows_at: |site| (0x61..=0x66).any(|comparison| site.ends_with(&[comparison, 0x1b])),
    },
    Fault {
        name: "`br_if` on a `local.tee`, in a block with a result",
        shows_at: |site| site.ends_with(&[0x22, 0x0d]) && site.is_inside(&[&with_result(BLOCK)]),
    },
    Fault {
        name: "`i64.extend_i32_u`, then `i32.wrap_i64`, then `i32.eqz`",
        shows_at: |site| site.ends_with(&[0xad, 0xa7, 0x45]),
    },
    Fault {
        name: "`return` under three blocks with results",
        shows_at: |site| site.ends_with(&[0x0f]) && site.blocks.iter().filter(|op| op.has_result).count() >= 3,
    },
    Fault {
        name: "a narrow store of what a call gives",
        shows_at: |site| (0x3a..=0x3e).any(|store| site.ends_with(&[0x10, store])),
    },
    Fault {
        name: "`global.set` of a block's result, in a loop",
        shows_at: |site| site.ends_with(&[END, 0x24]) && site.is_inside(&[&is(LOOP)]),
    },
    Fault {
        name: "`f32.copysign` of a loaded value, in an `if`",
        shows_at: |site| site.ends_with(&[0x2a, 0x98]) && site.is_inside(&[&is(IF)]),
    },
];

impl Fault {
    pub fn shows_in(&self, bodies: &[Vec<Op>]) -> bool {
        bodies.iter().any(|ops| {
            let mut blocks: Vec<Op> = Vec::new();
            ops.iter().enumerate().any(|(place, op)| {
                match op.code {
                    BLOCK | LOOP | IF => blocks.push(*op),
                    ELSE => blocks.last_mut().into_iter().for_each(|block| block.code = ELSE),
                    END => _ = blocks.pop(),
                    _ => {}
                }
                op.is_live && (self.shows_at)(&Site { ops: &ops[..=place], blocks: &blocks })
            })
        })
    }
}
