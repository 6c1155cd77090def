//! What every notation is read into. Nothing past this knows a notation.

use crate::lexicon::characters::CharSet;
use crate::lexicon::scanner::ModeChange;
use crate::text::location::Location;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::{Len, RuleWeight};

pub(super) const MOST_RULES: usize = 250_000;
pub(super) const MOST_SYMBOLS: usize = 1_000;
const MOST_NESTING: usize = 100;
const MOST_REPEATS: usize = 10_000;

/// A complaint about a place in the text.
#[derive(Clone, PartialEq)]
pub(super) struct Complaint {
    pub at: Location,
    pub text: String,
    /// Whether the text can be read in two ways, so that no other notation may be tried unasked.
    pub is_ambiguity: bool,
}

pub(super) type Read<T> = Result<T, Complaint>;

impl Location {
    pub(super) fn complaint(self, text: impl Into<String>) -> Complaint {
        Complaint { at: self, text: text.into(), is_ambiguity: false }
    }

    pub(super) fn ambiguity(self, text: impl Into<String>) -> Complaint {
        Complaint { is_ambiguity: true, ..self.complaint(text) }
    }
}

impl std::fmt::Display for Complaint {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", self.at, self.text)
    }
}

impl Complaint {
    pub fn into_error(self) -> Error {
        Error::invalid_grammar(self.to_string())
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Name {
    pub text: String,
    pub at: Location,
}

#[derive(Clone, PartialEq)]
pub(super) enum Term {
    Literal(String),
    Name(Name),
    Class(CharSet),
    /// An ASCII letter that has a tree for each case.
    EitherCase(char),
    /// Of the text.
    #[cfg_attr(not(feature = "antlr"), allow(dead_code, reason = "only ANTLR says it"))]
    End,
    Group(Vec<Alternative>),
    Repeat {
        term: Box<Term>,
        len: Len,
        is_lazy: bool,
    },
    /// Exact where both are classes.
    Without {
        term: Box<Term>,
        excluded: Box<Term>,
        at: Location,
    },
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Alternative {
    pub terms: Vec<Term>,
    pub weight: RuleWeight,
}

/// A name may have several.
#[derive(Clone, PartialEq)]
pub(super) struct Definition {
    pub name: Name,
    pub is_token: bool,
    pub alternatives: Vec<Alternative>,
}

/// A rule of a lexer. Where two match as much text, the earlier wins.
#[derive(Clone, PartialEq)]
pub(super) struct LexerRule {
    pub term: Term,
    /// The name of the token that the parser sees, or `None` if it is skipped.
    pub emits: Option<String>,
    /// Whether its text goes to the next token.
    pub is_continued: bool,
    /// Its text, if it is one literal.
    pub literal: Option<String>,
    pub ignores_case: bool,
    pub mode: usize,
    pub changes: Vec<ModeChange>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Model {
    pub definitions: Vec<Definition>,
    /// If it is not the first.
    pub start: Option<Name>,
    /// Whether words follow each other with no space. With a lexer, that decides.
    pub is_unspaced: bool,
    pub lexer: Vec<LexerRule>,
    /// With no lexer: the rules whose texts may lie between words, and the literals that may come in any case.
    pub skipped: Vec<Name>,
    pub caseless: Vec<String>,
    /// With no lexer: the rules whose parts may have blanks between them even inside a word.
    pub always_spaced: Vec<Name>,
    /// Whether the real lexer has modes or code too.
    pub has_unread_lexer_parts: bool,
    /// Whether a nonterminal with no trees is no mistake, as long as the start has some.
    pub allows_dead_rules: bool,
    pub warnings: Vec<Complaint>,
}

impl Alternative {
    pub fn of(terms: Vec<Term>) -> Self {
        Self { terms, ..Self::default() }
    }
}

impl Term {
    pub const NOTHING: Self = Self::Literal(String::new());

    pub fn repeated(self, min: usize, max: Option<usize>, at: Location) -> Read<Self> {
        if max.unwrap_or(min) > MOST_REPEATS || max.is_some_and(|max| max < min) {
            return Err(at.complaint("a count must be at most the limit of 10,000, and its end no less than its start"));
        }
        Ok(Self::Repeat { term: Box::new(self), len: Len { min, max }, is_lazy: false })
    }

    /// For `?`, `*` or `+`.
    pub fn with_suffix(self, suffix: char, is_lazy: bool) -> Self {
        let len = Len { min: usize::from(suffix == '+'), max: (suffix == '?').then_some(1) };
        Self::Repeat { term: Box::new(self), len, is_lazy }
    }

    /// Shows `visit` itself, and all that is inside it.
    pub fn each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match self {
            Self::Group(alternatives) => each_term(alternatives, visit),
            Self::Repeat { term, .. } | Self::Without { term, .. } => term.each(visit),
            _ => {}
        }
    }
}

pub(super) fn each_term<'a>(alternatives: &'a [Alternative], visit: &mut impl FnMut(&'a Term)) {
    alternatives.iter().flat_map(|alternative| &alternative.terms).for_each(|term| term.each(visit));
}

pub(super) fn check_nesting(depth: usize, at: Location) -> Read<()> {
    if depth <= MOST_NESTING {
        Ok(())
    } else {
        Err(at.complaint("this is nested past the limit of 100 levels: give some of its parts rules of their own"))
    }
}

pub(super) fn too_many_rules(at: Location) -> Complaint {
    at.ambiguity("the grammar has more than the limit of 250,000 rules: use `Grammar::builder`")
}

pub(super) fn too_many_symbols(at: Location) -> Complaint {
    at.ambiguity("this rule has more than the limit of 1,000 symbols: split it")
}
