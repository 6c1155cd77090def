//! What the runtime needs of the system: child processes, and text in any encoding.

pub(crate) mod encoding;
pub(crate) mod process;
