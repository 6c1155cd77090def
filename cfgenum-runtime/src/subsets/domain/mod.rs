//! The values that a check draws from, with no Rust type.

mod cover;
mod reducer;
mod sampler;

pub(crate) use reducer::{Quality, Reducer};
pub(crate) use sampler::DomainSampler;

use super::valid::{Goal, ValidOrder, Validity, discover};
use crate::basics::error::{Error, ErrorKind};
use crate::generation::Generator;
use crate::grammar::derivation::Token;
use crate::grammar::narrowed::NarrowedShapes;
use crate::grammar::outline::Outline;
use crate::grammar::text::{read_text, write_text};
use crate::grammar::{CoreGrammar, NodeId, Shape, Whole};
use crate::orders::size::counted::{Counted, CountedTuples};
use crate::values::engines::Engines;
use crate::values::enumerable::Enumerable;
use crate::values::generate::testable;

use std::ops::Range;
use std::sync::Arc;

/// A whole type, or a subset. Its cases are derivations in its own grammar.
#[doc(hidden)]
#[derive(Clone)]
pub struct Domain {
    whole: Arc<Engines>,
    engines: Arc<Engines>,
    checkers: Checkers,
}

/// What chooses among the values of a domain's grammar.
#[derive(Clone)]
enum Checkers {
    None,
    One(Arc<Validity>),
    /// The domain is a tuple of these, and some have a checker.
    OfParts(Arc<[Domain]>),
}

impl Domain {
    pub(crate) fn of<T: Enumerable>() -> Result<Self, Error> {
        let whole = testable::<T>()?;
        Ok(Self { whole: whole.clone(), engines: whole.clone(), checkers: Checkers::None })
    }

    /// The same type, with nothing left out.
    pub(crate) fn of_whole_type(&self) -> Self {
        Self { whole: self.whole.clone(), engines: self.whole.clone(), checkers: Checkers::None }
    }

    pub(super) fn narrowed(&self, shapes: NarrowedShapes, root: NodeId) -> Result<Self, Error> {
        let grammar = shapes.finish(&self.whole.grammar, root)?;
        if grammar.count().is_zero() {
            let message = format!(
                "this subset of `{}` has no values, since each would need a variant or a length that it leaves out: \
                 skip less, or widen a `len`",
                grammar.name
            );
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        Ok(Self { whole: self.whole.clone(), engines: Engines::new(grammar), checkers: Checkers::None })
    }

    pub(super) fn checked(self, goal: &Goal) -> Result<Self, Error> {
        Ok(Self { checkers: Checkers::One(discover(&self.engines, goal)?), ..self })
    }

    /// The tuples, of type `T`, that have a value of each of `parts`.
    pub(crate) fn product<T: Enumerable>(parts: Vec<Self>) -> Result<Self, Error> {
        let (whole, mut shapes) = (Self::of::<T>()?, NarrowedShapes::default());
        let roots: Vec<NodeId> = parts.iter().map(|part| shapes.include(part.grammar())).collect();
        let root = shapes.add_like(whole.grammar(), whole.grammar().root, Shape::tuple(&roots));
        let checkers =
            if parts.iter().any(Self::has_checker) { Checkers::OfParts(parts.into()) } else { Checkers::None };
        Ok(Self { checkers, ..whole.narrowed(shapes, root)? })
    }

    pub(crate) fn has_checker(&self) -> bool {
        !matches!(self.checkers, Checkers::None)
    }

    pub(super) fn validity(&self) -> Option<&Arc<Validity>> {
        if let Checkers::One(validity) = &self.checkers { Some(validity) } else { None }
    }

    /// Itself, unless it is a tuple with checkers.
    fn parts(&self) -> &[Self] {
        if let Checkers::OfParts(parts) = &self.checkers { parts } else { std::slice::from_ref(self) }
    }

    fn spans_of_parts(&self, tokens: &[Token]) -> Vec<Range<usize>> {
        let Checkers::OfParts(_) = self.checkers else { return Vec::from_iter(std::iter::once(0..tokens.len())) };
        let outline = Outline::new(self.grammar(), self.grammar().root, tokens);
        outline.children(0).map(|part| outline[part].tokens.clone()).collect()
    }

    /// Whether the checkers accept a derivation of the grammar. One that makes a checker panic is left out.
    #[inline]
    pub(crate) fn admits(&self, tokens: &[Token]) -> bool {
        let accepts = |(part, span): (&Self, Range<usize>)| {
            part.validity().is_none_or(|validity| validity.accepts(&tokens[span]) == Ok(true))
        };
        !self.has_checker() || self.parts().iter().zip(self.spans_of_parts(tokens)).all(accepts)
    }

    /// Its values by size. Each call makes the tables of checkers anew, so that no run depends on an earlier one.
    pub(crate) fn counted(&self) -> Result<Arc<dyn Counted>, Error> {
        Ok(match &self.checkers {
            Checkers::None => self.engines.size_order()?.clone(),
            Checkers::One(validity) => Arc::new(ValidOrder::new(validity.clone())),
            Checkers::OfParts(parts) => {
                Arc::new(CountedTuples(parts.iter().map(Self::counted).collect::<Result<_, _>>()?))
            }
        })
    }

    pub(crate) fn engines(&self) -> &Arc<Engines> {
        &self.engines
    }

    pub(crate) fn generator(&self) -> &Generator {
        self.engines.generator()
    }

    pub(crate) fn grammar(&self) -> &CoreGrammar {
        &self.engines.grammar
    }

    /// The grammar of the type itself, which replay tokens and saved failures belong to.
    pub(crate) fn whole_grammar(&self) -> &CoreGrammar {
        &self.whole.grammar
    }

    /// The same value's derivation in the type's own grammar.
    #[inline]
    pub(crate) fn widened<'a>(&self, tokens: &'a [Token]) -> Whole<'a> {
        self.grammar().widened(self.grammar().root, tokens)
    }

    /// The case that `text` spells, or a phrase that says why there is none.
    pub(crate) fn read_case(&self, text: &str) -> Result<Vec<Token>, String> {
        let mut tokens = read_text(self.whole_grammar(), text).map_err(|misfit| misfit.why)?.into_tokens();
        self.whole.generator().normalise(&mut tokens);
        let tokens = self
            .grammar()
            .narrow(Whole::new(tokens))
            .map_err(|why| format!("it is not in the test's subset, since {why}"))?;
        if self.admits(&tokens) { Ok(tokens) } else { Err("the test's checker does not accept it".to_owned()) }
    }

    pub(crate) fn text_of(&self, tokens: &[Token]) -> String {
        write_text(self.whole_grammar(), self.whole_grammar().root, &self.widened(tokens))
    }
}
