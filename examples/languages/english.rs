//! The paper's grammar of English. Each value prints as its terminals.

use cfgenum::Enumerable;
use std::fmt::{Display, Formatter, Result};

#[derive(Enumerable, Clone, Debug)]
pub struct Sentence(pub NounPhrase, pub VerbPhrase);

#[derive(Enumerable, Clone, Debug)]
pub enum NounPhrase {
    Noun,
    Determined,
    Described(Adjectives),
    Placed(Box<NounPhrase>, Place),
}

#[derive(Enumerable, Clone, Debug)]
pub enum Adjectives {
    One,
    More(Box<Adjectives>),
}

#[derive(Enumerable, Clone, Debug)]
pub struct Place(pub Box<NounPhrase>);

#[derive(Enumerable, Clone, Debug)]
pub enum VerbPhrase {
    Verb,
    Object(NounPhrase),
    Clause(Box<Sentence>),
    Placed(Box<VerbPhrase>, Place),
}

impl Display for Sentence {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "{}{}", self.0, self.1)
    }
}

impl Display for NounPhrase {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Noun => write!(f, "n"),
            Self::Determined => write!(f, "dn"),
            Self::Described(adjectives) => write!(f, "d{adjectives}n"),
            Self::Placed(phrase, Place(place)) => write!(f, "{phrase}p{place}"),
        }
    }
}

impl Display for Adjectives {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::One => write!(f, "a"),
            Self::More(rest) => write!(f, "a{rest}"),
        }
    }
}

impl Display for VerbPhrase {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Verb => write!(f, "v"),
            Self::Object(object) => write!(f, "v{object}"),
            Self::Clause(sentence) => write!(f, "v{sentence}"),
            Self::Placed(phrase, Place(place)) => write!(f, "{phrase}p{place}"),
        }
    }
}
