//! The notations. Each reads text into the model. docs/grammars.md describes them.

mod abnf;
#[cfg(feature = "antlr")]
mod antlr;
mod cursor;
mod detect;
mod doubts;
mod ebnf;
mod gbnf;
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
    /// ABNF, as in RFCs.
    Abnf,
    /// GBNF, as in llama.cpp.
    Gbnf,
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
    let complaint = match (source.extension, plain::read(source.text, None)) {
        (Some("gbnf"), plain) => return gbnf::read(source.text).or_else(|complaint| plain.map_err(|_| complaint)),
        (_, Err(complaint)) => complaint,
        (_, model) => return model.map(|model| with_doubts(model, source)),
    };
    let own = detect::spelling_its_own_spaces(source);
    if let Some(Ok(model)) =
        own.filter(|own| *own == Notation::Gbnf || source.extension == Some("abnf")).map(|own| read_as(source, own))
    {
        return Ok(model);
    }
    let model = match detect::notation_of(source) {
        Ok(Some(Notation::Ebnf)) if complaint.is_ambiguity && source.extension != Some("ebnf") => Err(complaint),
        Ok(Some(Notation::Ebnf)) => {
            read_as(source, Notation::Ebnf).map_err(|other| if other.at < complaint.at { complaint } else { other })
        }
        Ok(Some(notation)) => read_as(source, notation),
        Ok(None) => Err(complaint),
        Err(foreign) => Err(foreign),
    };
    // What EBNF reads stays EBNF. Of two errors, that of the reader which got further is the likelier cause.
    model.or_else(|complaint| match own.map(|own| read_as(source, own)) {
        Some(Err(other)) if other.at < complaint.at && !matches!(source.extension, Some("abnf")) => Err(complaint),
        model => model.unwrap_or(Err(complaint)),
    })
}

/// For text that was taken for EBNF, and has names with no rules. They may be ABNF's core rules.
pub(super) fn with_core_rules(text: &str) -> Option<Model> {
    abnf::read(text).ok().filter(|_| text.split(|mark: char| !mark.is_alphanumeric()).any(abnf::is_a_core_rule))
}

fn with_doubts(mut model: Model, source: &Source<'_>) -> Model {
    let doubts = doubts::doubts(&model, source.text).into_iter();
    let is_given = |at: Location| {
        model.definitions.iter().any(|it| it.name.at == at && source.given_tokens.contains(&&*it.name.text))
    };
    let doubts: Vec<_> = doubts.filter(|doubt| source.given_tokens.is_empty() || !is_given(doubt.at)).collect();
    model.warnings.extend(doubts);
    model
}

fn read_as(source: &Source<'_>, notation: Notation) -> Read<Model> {
    let doubted = |model| with_doubts(model, source);
    match notation {
        Notation::Abnf => abnf::read(source.text),
        Notation::Gbnf => gbnf::read(source.text),
        Notation::Nltk | Notation::Bnf => plain::read(source.text, Some(notation)).map(doubted),
        Notation::Ebnf => ebnf::read(source, Brackets::Either).map(doubted),
        Notation::Iso => ebnf::read(source, Brackets::Options).map(doubted),
        Notation::W3c => ebnf::read(source, Brackets::Classes).map(doubted),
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
