//! The third layer: orders, which turn numbers into derivations and back. None knows a Rust type, and each uses
//! another only through the methods of its main struct.

pub mod compact;
pub mod index;
mod key_codes;
pub mod lz;
pub mod size;
pub mod span;
