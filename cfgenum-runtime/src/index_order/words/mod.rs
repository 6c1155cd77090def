//! Index order in machine words, for the many subtrees whose index fits one.
//!
//! It gives the same results as the general code, but moves no `Natural` and recurses instead of
//! keeping a stack, which makes it several times as fast.

mod decode;
mod encode;
mod memo;

pub(super) use decode::WordDecoder;
pub(super) use encode::WordEncoder;
pub(super) use memo::Memo;

/// The indices of up to this many fields are kept in an array. More go through the general plans.
const FEW_FIELDS: usize = 8;
/// How many levels may pass between two looks at the stack. Unoptimised, each takes about 3 KiB.
const UNCHECKED_LEVELS: usize = 16;
