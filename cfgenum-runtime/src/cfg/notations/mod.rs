//! The notations. Each reads text into the model. docs/grammars.md describes them.

#[cfg(feature = "antlr")]
mod antlr;
mod cursor;
mod detect;
mod ebnf;
#[cfg(feature = "pest")]
mod pest;
mod plain;
#[cfg(any(feature = "antlr", feature = "pest"))]
mod unicode;

use super::model::{Model, Read};
use crate::text::location::Location;
use ebnf::Brackets;

/// A way to write a grammar. See [`Loader`](super::Loader) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Notation {
    /// NLTK's, where every terminal is in quotes.
    Nltk,
    /// Plain BNF, where all but angled names and bars stands for itself.
    Bnf,
    /// EBNF in any style, with escapes in quotes.
    Ebnf,
    /// EBNF where square brackets hold an option, and a backslash is itself.
    Iso,
    /// EBNF where square brackets hold a class, and a backslash is itself.
    W3c,
    /// ANTLR 4. It needs the feature `antlr`.
    Antlr,
    /// pest. It needs the feature `pest`.
    Pest,
}

pub(super) struct Source<'a> {
    pub text: &'a str,
    pub extension: Option<&'a str>,
    pub given_tokens: Vec<&'a str>,
    /// The text of a file beside this one, or why there is none.
    #[cfg_attr(not(feature = "antlr"), allow(dead_code, reason = "only ANTLR's grammars name other files"))]
    pub neighbour: &'a dyn Fn(&str) -> Result<String, String>,
}

/// The model has at least one definition.
pub(super) fn read(source: &Source<'_>, notation: Option<Notation>) -> Read<Model> {
    let model = notation.map_or_else(|| read_any(source), |notation| read_as(source, notation))?;
    if model.definitions.is_empty() {
        return Err(Location::after(source.text).complaint("the grammar has no rules: write one like `S -> 'word'`"));
    }
    Ok(model)
}

/// The plain notations come first, so that a file which they read never changes its meaning.
fn read_any(source: &Source<'_>) -> Read<Model> {
    let complaint = match plain::read(source.text, None) {
        Err(complaint) => complaint,
        model => return model,
    };
    match detect::notation_of(source)? {
        Some(Notation::Ebnf) if complaint.is_ambiguity && source.extension != Some("ebnf") => Err(complaint),
        Some(Notation::Ebnf) => {
            read_as(source, Notation::Ebnf).map_err(|other| if other.at < complaint.at { complaint } else { other })
        }
        Some(notation) => read_as(source, notation),
        None => Err(complaint),
    }
}

fn read_as(source: &Source<'_>, notation: Notation) -> Read<Model> {
    match notation {
        Notation::Nltk | Notation::Bnf => plain::read(source.text, Some(notation)),
        Notation::Ebnf => ebnf::read(source, Brackets::Either),
        Notation::Iso => ebnf::read(source, Brackets::Options),
        Notation::W3c => ebnf::read(source, Brackets::Classes),
        #[cfg(feature = "antlr")]
        Notation::Antlr => antlr::read(source),
        #[cfg(not(feature = "antlr"))]
        Notation::Antlr => {
            Err(Location::after("").complaint("this is an ANTLR grammar: turn on cfgenum's feature `antlr`"))
        }
        #[cfg(feature = "pest")]
        Notation::Pest => pest::read(source.text),
        #[cfg(not(feature = "pest"))]
        Notation::Pest => {
            Err(Location::after("").complaint("this is a pest grammar: turn on cfgenum's feature `pest`"))
        }
    }
}
