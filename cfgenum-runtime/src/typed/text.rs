//! Values as the text that saved failures hold.

use crate::generation::Generator;
use crate::text::{Misfit, read_text, write_text};
use crate::typed::samples::testable;
use cfgenum_core::values::building::try_build;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::value::{Value, build};
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::grammar::Whole;
use cfgenum_numbering::grammar::narrowed::with_entries_sorted;

/// The value on one line, as in a file of saved failures. See [`from_text`] for an example.
///
/// # Errors
/// If the value is outside the enumeration, or past the default [`Limits`].
pub fn to_text<T: Enumerable>(value: &T) -> Result<String, Error> {
    let (grammar, mut tokens) = (&testable::<T>()?.grammar, Vec::new());
    value.__to_derivation(grammar, &Limits::new(), &mut tokens)?;
    Ok(write_text(grammar, grammar.root, &Whole::new(with_entries_sorted(grammar, tokens))))
}

/// The value that [`to_text`] or a saved failure spells. The text may run over several lines.
///
/// ```
/// #[derive(cfgenum::Enumerable, Debug, PartialEq)]
/// enum Expr { Lit(i32), Neg(Box<Expr>) }
///
/// let expr = cfgenum::from_text::<Expr>("Expr::Neg(Expr::Lit(1))")?;
/// assert_eq!(expr, Expr::Neg(Box::new(Expr::Lit(1))));
/// assert_eq!(cfgenum::to_text(&expr)?, "Expr::Neg(Expr::Lit(1))");
///
/// let error = cfgenum::from_text::<Expr>("Expr::Neg(\n  Expr::Lit(x))").unwrap_err();
/// assert_eq!(error.to_string(), "line 2, column 13: `x` is not a value of `i32`");
/// # Ok::<(), cfgenum::Error>(())
/// ```
///
/// # Errors
/// If the text is no value of `T`, or one past the default [`Limits`]. The message gives the line and column.
pub fn from_text<T: Enumerable>(text: &str) -> Result<T, Error> {
    let engines = testable::<T>()?;
    let misfit = |misfit: Misfit| Error::new(ErrorKind::InvalidText, misfit.located_in(text));
    let mut tokens = read_text(&engines.grammar, text).map_err(misfit)?.into_tokens();
    Generator::of(engines).normalise(&mut tokens);
    try_build(&engines.grammar, || build(&Whole::new(tokens)))
}
