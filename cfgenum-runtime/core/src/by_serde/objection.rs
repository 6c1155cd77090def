//! The error type that users' `Serialize` and `Deserialize` are given. It keeps what serde's own errors say of a type.

use serde::de::{self, Expected, Unexpected};
use std::fmt::{self, Display};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Objection {
    Unfit { found: Found, expected: String },
    Length { expected: String },
    UnknownVariant(&'static [&'static str]),
    MissingField(&'static str),
    DuplicateField(&'static str),
    Other(String),
}

/// The kinds of content that a probe may be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Found {
    Bytes,
    Float,
    Option,
    Other,
}

impl Objection {
    pub fn of(words: impl Display) -> Self {
        Self::Other(words.to_string())
    }
}

impl Display for Objection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unfit { expected, .. } | Self::Length { expected } => write!(f, "it expected {expected}"),
            Self::UnknownVariant(known) => write!(f, "it expected one of {known:?}"),
            Self::MissingField(name) => write!(f, "it misses the field `{name}`"),
            Self::DuplicateField(name) => write!(f, "it got the field `{name}` twice"),
            Self::Other(words) => f.write_str(words),
        }
    }
}

impl std::error::Error for Objection {}

/// Boxed, so that the results of derived code stay small.
pub(super) type Raised = Box<Objection>;

impl serde::ser::Error for Raised {
    fn custom<T: Display>(words: T) -> Self {
        Objection::of(words).into()
    }
}

impl de::Error for Raised {
    fn custom<T: Display>(words: T) -> Self {
        Objection::of(words).into()
    }

    fn invalid_type(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let found = match unexpected {
            Unexpected::Bytes(_) => Found::Bytes,
            Unexpected::Float(_) => Found::Float,
            Unexpected::Option => Found::Option,
            _ => Found::Other,
        };
        Objection::Unfit { found, expected: expected.to_string() }.into()
    }

    fn invalid_value(unexpected: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(unexpected, expected)
    }

    fn invalid_length(_: usize, expected: &dyn Expected) -> Self {
        Objection::Length { expected: expected.to_string() }.into()
    }

    fn unknown_variant(_: &str, known: &'static [&'static str]) -> Self {
        Objection::UnknownVariant(known).into()
    }

    fn missing_field(name: &'static str) -> Self {
        Objection::MissingField(name).into()
    }

    fn duplicate_field(name: &'static str) -> Self {
        Objection::DuplicateField(name).into()
    }
}
