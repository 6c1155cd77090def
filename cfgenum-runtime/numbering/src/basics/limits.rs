//! Bounds on the work that one index or value may cause.

/// Bounds that turn a runaway index or value into an [`Error`](crate::Error).
///
/// They decide only what is refused, never which value an index has.
///
/// ```
/// use cfgenum::{Enumerable, ErrorKind, Limits};
///
/// #[derive(Enumerable, Debug)]
/// enum Nat { Zero, Next(Box<Nat>) }
///
/// let shallow = Nat::by_index().with_limits(Limits::new().depth(5));
/// assert!(shallow.get(4).is_ok());
/// assert_eq!(shallow.get(5).unwrap_err().kind(), ErrorKind::TooDeep);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    #[doc(hidden)]
    pub depth: usize,
    #[doc(hidden)]
    pub nodes: usize,
    pub(crate) index_bits: u64,
    #[doc(hidden)]
    pub size: usize,
    #[doc(hidden)]
    pub table_bytes: u64,
    #[doc(hidden)]
    pub table_work: u64,
    #[doc(hidden)]
    pub kept: usize,
}

/// See [`Limits`] for an example.
impl Limits {
    /// The defaults, which each setter states.
    pub const fn new() -> Self {
        Self {
            depth: 10_000,
            nodes: 10_000_000,
            index_bits: 1 << 24,
            size: 2_000,
            table_bytes: 1 << 32,
            table_work: 1 << 34,
            kept: 1 << 24,
        }
    }

    /// How deeply values of derived types may nest; 10,000 by default.
    pub const fn depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    /// How many variants, leaves, tuples and collections a value may hold; 10,000,000 by default.
    pub const fn nodes(self, nodes: usize) -> Self {
        Self { nodes, ..self }
    }

    /// How long an index may be; 2^24 bits by default.
    pub const fn index_bits(self, index_bits: u64) -> Self {
        Self { index_bits, ..self }
    }

    /// The largest size that size order works with; 2,000 by default.
    pub const fn size(self, size: usize) -> Self {
        Self { size, ..self }
    }

    /// About how much memory the tables of size order may take; 4 GiB by default.
    pub const fn table_bytes(self, table_bytes: u64) -> Self {
        Self { table_bytes, ..self }
    }

    /// About how many multiplications of words those tables may take; 2^34 by default, which is about half a minute in an
    /// optimised build.
    pub const fn table_work(self, table_work: u64) -> Self {
        Self { table_work, ..self }
    }

    /// How many values of one type `Subset::distinct_by` may keep; 2^24 by default. It tries at most 32 times as many
    /// candidates of one size.
    pub const fn kept(self, kept: usize) -> Self {
        Self { kept, ..self }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// For tables that the user did not ask for. Their work goes on without them once they are full.
pub const MODEST_TABLES: Limits = Limits::new().table_bytes(32 << 20).size(MODEST_SIZE).kept(1 << 18);
pub const MODEST_SIZE: usize = 300;
/// For a value that the user has brought, and that therefore fits in memory.
pub const ANY_VALUE: Limits = Limits::new().depth(usize::MAX).nodes(usize::MAX);
