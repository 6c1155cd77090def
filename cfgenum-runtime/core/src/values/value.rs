//! The way between a value and its derivation.

use crate::values::enumerable::Enumerable;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::whole::FixedField;
use cfgenum_numbering::grammar::{CoreGrammar, Whole};
use std::sync::Arc;

/// What an order yields: any [`Enumerable`] type, or a tree of a grammar built at run time.
///
/// This trait is sealed, and needed only to write code that is generic over both.
///
/// ```
/// use cfgenum::{ByIndex, Enumerable, Value};
///
/// fn first<T: Value>(order: &ByIndex<T>) -> Option<T> {
///     order.iter().next()
/// }
/// assert_eq!(first(&bool::by_index()), Some(false));
/// ```
pub trait Value: Sized {
    #[doc(hidden)]
    fn __from_derivation(grammar: &Arc<CoreGrammar>, tokens: &[Token]) -> Self;

    #[doc(hidden)]
    fn __to_derivation(
        &self,
        grammar: &Arc<CoreGrammar>,
        limits: &Limits,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Error>;

    #[doc(hidden)]
    fn __set_derivation(&mut self, grammar: &Arc<CoreGrammar>, tokens: &[Token]) {
        *self = Self::__from_derivation(grammar, tokens);
    }

    #[doc(hidden)]
    fn __fixed_fields(&self) -> FixedFields {
        FixedFields(Vec::new())
    }

    /// `reader` is at the start of `tokens`, which are of the whole type.
    #[doc(hidden)]
    fn __from_reader(grammar: &Arc<CoreGrammar>, tokens: &[Token], _reader: &mut Reader<'_>) -> Self {
        Self::__from_derivation(grammar, tokens)
    }

    /// For a derivation whose building panics: how many of its tokens are read by then.
    #[doc(hidden)]
    fn __tokens_until_panic(_tokens: &[Token]) -> Option<usize> {
        None
    }
}

#[doc(hidden)]
pub struct FixedFields(Vec<FixedField>);

impl<T: Enumerable> Value for T {
    #[inline]
    fn __from_derivation(grammar: &Arc<CoreGrammar>, tokens: &[Token]) -> Self {
        build_in(grammar, tokens)
    }

    #[inline]
    fn __to_derivation(
        &self,
        grammar: &Arc<CoreGrammar>,
        limits: &Limits,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Error> {
        let mut writer = Writer::new(tokens, limits);
        self.__write(&mut writer);
        writer.finish(grammar, limits, tokens)?;
        *tokens = grammar.narrow(Whole::new(std::mem::take(tokens))).map_err(|why| outside_subset(grammar, &why))?;
        Ok(())
    }

    #[inline]
    fn __set_derivation(&mut self, grammar: &Arc<CoreGrammar>, tokens: &[Token]) {
        self.__update(&mut Reader::new(grammar.widened(grammar.root, tokens).tokens()));
    }

    fn __fixed_fields(&self) -> FixedFields {
        FixedFields(Writer::fixed_fields_in(self))
    }

    #[inline]
    fn __from_reader(_: &Arc<CoreGrammar>, _: &[Token], reader: &mut Reader<'_>) -> Self {
        Self::__build(reader)
    }

    fn __tokens_until_panic(tokens: &[Token]) -> Option<usize> {
        let mut reader = Reader::new(tokens);
        let built = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| drop(Self::__build(&mut reader))));
        built.is_err().then(|| tokens.len() - reader.rest().len())
    }
}

/// `grammar` is that of the whole type.
#[inline]
pub fn value_of<T: Value>(grammar: &Arc<CoreGrammar>, value: &Whole<'_>) -> T {
    T::__from_reader(grammar, value.tokens(), &mut Reader::of(value))
}

/// A value that the user gives, with its fixed fields. `grammar` is that of the whole type.
pub fn as_given<T: Value>(value: &T, grammar: &Arc<CoreGrammar>, limits: &Limits) -> Result<Whole<'static>, Error> {
    let mut tokens = Vec::new();
    value.__to_derivation(grammar, limits, &mut tokens)?;
    Ok(Whole::new(tokens).with_fixed(value.__fixed_fields().0))
}

#[inline]
pub fn build<T: Enumerable>(value: &Whole<'_>) -> T {
    T::__build(&mut Reader::new(value.tokens()))
}

/// From a derivation in `grammar`, which may be that of a subset.
#[inline]
pub fn build_in<T: Enumerable>(grammar: &CoreGrammar, tokens: &[Token]) -> T {
    build(&grammar.widened(grammar.root, tokens))
}

#[cold]
pub fn outside_subset(grammar: &CoreGrammar, why: &str) -> Error {
    let message = format!("this `{}` is not in the subset, since {why}: use a value that it `contains`", grammar.name);
    Error::new(ErrorKind::NotEnumerated, message)
}
