//! The one error type, and the wording of the errors that several modules raise.

use crate::basics::limits::Limits;
use std::any::Any;
use std::fmt;

/// Why an index has no value, or a value no index. Its message names the type and the mend.
///
/// ```
/// use cfgenum::{Enumerable, ErrorKind};
///
/// let error = bool::try_from_int(2).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::OutOfRange);
/// assert_eq!(error.to_string(), "index 2 is past the end of `bool`: use an index below its cardinality, 2");
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
}

/// The sort of an [`Error`], which has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The index is negative or past the end of a finite type, or no value has the size asked for.
    OutOfRange,
    /// The value is nested deeper than [`Limits::depth`].
    TooDeep,
    /// The value has more nodes than [`Limits::nodes`].
    TooManyNodes,
    /// The index is longer than [`Limits::index_bits`].
    IndexTooLong,
    /// The size is above [`Limits::size`], or counting up to it would pass another limit.
    SizeTooLarge,
    /// The value is outside the enumeration: a skipped variant, or a number outside its `range`.
    NotEnumerated,
    /// The types, or the rules of a grammar, cannot be numbered as they are written.
    InvalidGrammar,
    /// An implementation breaks a law of `Enumerable`.
    BrokenLaw,
    /// A setting of a check is malformed, or a replay token is for other types.
    InvalidSetting,
    /// The checker or filter of a `Subset` panics or accepts nothing, or a checker looks inside a part that it hands over.
    InvalidChecker,
    /// The text does not spell a value of the type.
    InvalidText,
}

impl Error {
    #[cold]
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: String) -> Self {
        Self(Box::new(Details { kind, message }))
    }

    /// The sort of error, for a program to act on. See [`Error`] for an example.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    #[cold]
    pub(crate) fn negative(subject: &str, index: i128) -> Self {
        let message = format!("{index} is negative, and `{subject}` counts from 0: pass 0 or more");
        Self::new(ErrorKind::OutOfRange, message)
    }

    #[doc(hidden)]
    pub fn invalid_grammar(message: String) -> Self {
        Self::new(ErrorKind::InvalidGrammar, message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}

#[inline]
#[track_caller]
pub fn or_panic<T>(result: Result<T, Error>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

/// What the engine's inner loops return: an error that has yet to be worded.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    Depth,
    /// The value is too deep for a stack that cannot grow.
    Stack,
    Nodes,
    /// A value's index would be too long.
    IndexBits,
    /// The index that was passed in is too long.
    GivenIndexBits,
    Size,
    TableWork,
    TableBytes,
    /// A subset has too many keys for a set or map to list them all.
    UnlistedKeys,
    /// Two keys of a set or map have one derivation.
    AlikeKeys,
    /// A type that is taken as infinite for its vast count was run to its end.
    VastEnd,
}

impl Refusal {
    #[cold]
    pub fn about(self, name: &str, limits: &Limits) -> Error {
        let Limits { depth, nodes, index_bits, size, table_work, table_bytes, .. } = limits;
        let raise = |setter| format!("raise `Limits::{setter}` through `with_limits`");
        let tables = |limit: String, setter| {
            let message = format!(
                "size order would need more than the limit of {limit} to count `{name}` this far: use `by_compact()`, \
                 which needs no tables; or a smaller size, index or value; or {}",
                raise(setter)
            );
            Error::new(ErrorKind::SizeTooLarge, message)
        };
        match self {
            Self::TableWork => tables(format!("{table_work} multiplications"), "table_work"),
            Self::TableBytes => tables(format!("{table_bytes} bytes"), "table_bytes"),
            Self::Stack => Error::new(
                ErrorKind::TooDeep,
                format!(
                    "this `{name}` is nested too deeply for the stack of this thread: use a smaller index or value, or a \
                     larger stack, or turn on the feature `stacker` of cfgenum-core"
                ),
            ),
            Self::Depth => Error::new(
                ErrorKind::TooDeep,
                format!(
                    "this `{name}` is nested deeper than the limit of {depth} levels: \
                     use a smaller index or value, or {}",
                    raise("depth")
                ),
            ),
            Self::Nodes => Error::new(
                ErrorKind::TooManyNodes,
                format!(
                    "this `{name}` has more than the limit of {nodes} nodes: \
                     use a smaller index or value, or {}",
                    raise("nodes")
                ),
            ),
            Self::IndexBits => Error::new(
                ErrorKind::IndexTooLong,
                format!(
                    "the index of this `{name}` is longer than the limit of {index_bits} bits: \
                     use `by_compact()`, whose index is about as long as its value; `by_size()` for a small value; or {}",
                    raise("index_bits")
                ),
            ),
            Self::GivenIndexBits => Error::new(
                ErrorKind::IndexTooLong,
                format!(
                    "this index into `{name}` is longer than the limit of {index_bits} bits: \
                     use a shorter one, or {}",
                    raise("index_bits")
                ),
            ),
            Self::Size => Error::new(
                ErrorKind::SizeTooLarge,
                format!(
                    "this needs values of `{name}` above the limit of size {size}: \
                     use a smaller size, index or value, or `by_compact()`, or {}",
                    raise("size")
                ),
            ),
            Self::UnlistedKeys => Error::new(
                ErrorKind::SizeTooLarge,
                format!(
                    "this subset of `{name}` leaves out some keys of a set or map, and keeps too many to count this far: \
                     use a smaller size, or `samples`; or name the keys with `values`"
                ),
            ),
            Self::AlikeKeys => Error::new(
                ErrorKind::NotEnumerated,
                format!(
                    "a set or map in this `{name}` has two keys that differ only in fixed fields: \
                     remove one, or enumerate the field that tells them apart"
                ),
            ),
            Self::VastEnd => Error::new(
                ErrorKind::OutOfRange,
                format!(
                    "this index is past the end of a vast but finite part of `{name}`: \
                     use an index of at most 2^24 bits"
                ),
            ),
        }
    }
}

/// What a panic said.
pub fn payload_text(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<&str>().copied().or_else(|| payload.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("its payload is not text").to_owned()
}
