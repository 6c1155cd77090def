//! The values that a check draws from, with no Rust type.
//!
//! A grammar gives the candidates, a checker chooses among them, and filters choose among those. A check runs its
//! filters wherever it runs its property, since they may crash or hang. So only the methods that say so run them.

mod examples;
mod filters;

mod ignored;
mod reducer;
mod sampler;

pub(crate) use examples::{ExampleId, Examples};
pub(crate) use filters::{MOST_REJECTIONS, Parts};
pub(crate) use ignored::Ignored;
pub(crate) use reducer::{Quality, Reducer};
pub(crate) use sampler::DomainSampler;

use crate::classes::Classes;
use crate::classes::equivalence::Wishes;
use crate::generation::Generator;
use crate::text::{read_text, write_text};
use crate::typed::samples::testable_of;
use crate::valid::{Goal, ValidOrder, Validity, discover};
use cfgenum_core::values::engines::{Built, Engines};
use cfgenum_numbering::basics::error::{Error, ErrorKind, or_panic};
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::narrowed::NarrowedShapes;
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId, Shape, Whole};
use cfgenum_numbering::orders::size::counted::{Counted, CountedTuples};
use std::ops::Range;
use std::sync::Arc;

/// It is given the grammar of the whole type, and may panic.
pub(crate) type Filter = Arc<dyn Fn(&Arc<CoreGrammar>, &Whole<'_>) -> bool + Send + Sync>;

/// A whole type, or a subset. Its cases are derivations in its own grammar.
#[doc(hidden)]
#[derive(Clone)]
pub struct Domain {
    whole: Arc<Engines>,
    engines: Arc<Engines>,
    validity: Option<Arc<Validity>>,
    classes: Option<Arc<Classes>>,
    filters: Arc<[Filter]>,
    examples: Arc<Examples>,
    ignored: Ignored,
    /// Present if it is a tuple of these, and some of them have more than a grammar. It then has no more of its own.
    tuple_of: Option<Arc<[Domain]>>,
}

impl Domain {
    pub(crate) fn of(whole: &Built) -> Result<Self, Error> {
        let whole = testable_of(whole)?;
        let (filters, examples) = (of_deserialize(&whole.grammar).collect(), Arc::default());
        Ok(Self {
            whole: whole.clone(),
            engines: whole.clone(),
            validity: None,
            classes: None,
            filters,
            examples,
            ignored: Ignored::default(),
            tuple_of: None,
        })
    }

    /// The same type, with nothing left out but by the filters.
    pub(crate) fn widest(&self) -> Self {
        let tuple_of = self.tuple_of.as_ref().map(|parts| parts.iter().map(Self::widest).collect());
        Self {
            engines: self.whole.clone(),
            validity: None,
            classes: None,
            examples: Arc::default(),
            ignored: Ignored::default(),
            tuple_of,
            ..self.clone()
        }
    }

    pub(crate) fn narrowed(self, shapes: NarrowedShapes, root: NodeId) -> Result<Self, Error> {
        let grammar = shapes.finish(&self.whole.grammar, root)?;
        if grammar.count().is_zero() {
            let message = format!(
                "this subset of `{}` has no values, since each would need a variant or a length that it leaves out: \
                 skip less, or widen a `len`",
                grammar.name
            );
            return Err(Error::new(ErrorKind::OutOfRange, message));
        }
        Ok(Self { engines: Engines::new(grammar), ..self })
    }

    pub(crate) fn ignoring(self, ignored: Ignored) -> Self {
        Self { ignored, ..self }
    }

    fn with_ignored_parts_reset(&self, tokens: Vec<Token>) -> Vec<Token> {
        if self.parts().iter().all(|part| part.ignored.is_empty()) {
            return tokens;
        }
        let parts = self.parts().iter().zip(self.spans_of_parts(self.whole_grammar(), &tokens));
        let parts: Vec<Vec<Token>> = parts
            .map(|(part, span)| part.ignored.reset(part.whole_grammar(), part.whole_grammar().root, &tokens[span]))
            .collect();
        self.joined(parts.iter().map(Vec::as_slice))
    }

    pub(crate) fn checked(self, goal: &Goal) -> Result<Self, Error> {
        Ok(Self { validity: Some(discover(&self.engines, goal)?), ..self })
    }

    pub(crate) fn classed(self, wishes: &Wishes) -> Result<Self, Error> {
        let classes = Arc::new(Classes::new(&self.engines, wishes)?);
        Ok(Self { engines: classes.engines()?, classes: Some(classes), ..self })
    }

    /// Classes that its order cannot count become one more filter, which goes first.
    pub(crate) fn filtered(self, filters: impl Iterator<Item = Filter>) -> Self {
        let uncounted = self.classes.clone().filter(|classes| !classes.is_counted || self.has_checker());
        let grammar = self.engines.grammar.clone();
        let of_classes = uncounted.map(|classes| -> Filter {
            Arc::new(move |_, case| {
                grammar.narrow(Whole::new(case.tokens())).is_ok_and(|tokens| or_panic(classes.contains(&tokens)))
            })
        });
        Self {
            filters: of_classes.into_iter().chain(of_deserialize(self.whole_grammar())).chain(filters).collect(),
            ..self
        }
    }

    /// The tuples of `whole` that have a value of each of `parts`.
    pub(crate) fn product(whole: &Built, parts: Vec<Self>) -> Result<Self, Error> {
        let (whole, mut shapes) = (Self::of(whole)?, NarrowedShapes::default());
        let roots: Vec<NodeId> = parts.iter().map(|part| shapes.include(part.grammar())).collect();
        let root = shapes.add_like(whole.grammar(), whole.grammar().root, Shape::tuple(&roots));
        let has_more = parts.iter().any(|part| {
            part.has_own_order() || part.has_filter() || part.examples.given > 0 || !part.ignored.is_empty()
        });
        let (tuple, parts) = (whole.narrowed(shapes, root)?, Arc::<[Self]>::from(parts));
        if parts.iter().any(|part| part.classes.is_some()) {
            let (grammar, parts) = (tuple.engines.grammar.clone(), parts.clone());
            let canonical = move |tokens: &[Token]| {
                let spans = parts.iter().zip(spans_of_fields(&grammar, tokens));
                [0].into_iter()
                    .chain(spans.flat_map(|(part, span)| part.generator().normalised(tokens[span].to_vec())))
                    .collect()
            };
            Generator::install(&tuple.engines, Box::new(canonical));
        }
        Ok(Self { tuple_of: has_more.then_some(parts), ..tuple })
    }

    #[inline]
    pub(crate) fn has_checker(&self) -> bool {
        self.validity.is_some() || self.tuple_of.as_ref().is_some_and(|parts| parts.iter().any(Self::has_checker))
    }

    #[inline]
    pub(crate) fn has_filter(&self) -> bool {
        !self.filters.is_empty() || self.tuple_of.as_ref().is_some_and(|parts| parts.iter().any(Self::has_filter))
    }

    /// Whether it has a filter beside that of a `Deserialize`, which listings and samples meet as they build.
    pub(crate) fn has_a_further_filter(&self) -> bool {
        self.filters.len() > usize::from(self.whole_grammar().may_refuse())
    }

    /// Those of all its parts.
    pub(crate) fn classes(&self) -> impl Iterator<Item = &Arc<Classes>> {
        self.parts().iter().flat_map(|part| &part.classes)
    }

    /// Whether a checker or classes choose among the values of its grammar.
    #[inline]
    pub(crate) fn has_own_order(&self) -> bool {
        self.has_checker() || self.classes().next().is_some()
    }

    pub(crate) fn validity(&self) -> Option<&Arc<Validity>> {
        self.validity.as_ref()
    }

    pub(crate) fn examples(&self) -> &Examples {
        &self.examples
    }

    /// Itself, unless it is a tuple whose parts have more than a grammar.
    pub(crate) fn parts(&self) -> &[Self] {
        self.tuple_of.as_deref().unwrap_or(std::slice::from_ref(self))
    }

    /// The case that has this value of each of its `parts`.
    pub(crate) fn joined<'a>(&self, parts: impl Iterator<Item = &'a [Token]>) -> Vec<Token> {
        self.tuple_of.iter().map(|_| 0).chain(parts.flatten().copied()).collect()
    }

    /// `tokens` are a derivation in `grammar`, which is its own or that of the whole type.
    fn spans_of_parts(&self, grammar: &CoreGrammar, tokens: &[Token]) -> Vec<Range<usize>> {
        if self.tuple_of.is_none() {
            return Vec::from_iter(std::iter::once(0..tokens.len()));
        }
        spans_of_fields(grammar, tokens)
    }

    /// Whether a derivation of the grammar stands for its class, and the checkers accept it. One that makes a checker panic is left out.
    #[inline]
    pub(crate) fn admits(&self, tokens: &[Token]) -> bool {
        let accepts = |(part, span): (&Self, Range<usize>)| {
            part.classes.as_ref().is_none_or(|classes| classes.contains(&tokens[span.clone()]) == Ok(true))
                && part.validity().is_none_or(|validity| validity.accepts(&tokens[span]) == Ok(true))
        };
        !self.has_own_order() || self.parts().iter().zip(self.spans_of_parts(self.grammar(), tokens)).all(accepts)
    }

    /// What its filters choose among, by size. Each call makes the tables of checkers anew, so that no run depends on an
    /// earlier one.
    pub(crate) fn counted(&self) -> Result<Arc<dyn Counted>, Error> {
        Ok(match (&self.validity, &self.tuple_of) {
            (Some(validity), _) => Arc::new(ValidOrder::new(validity.clone())),
            (_, Some(parts)) if self.has_own_order() => {
                Arc::new(CountedTuples(parts.iter().map(Self::counted).collect::<Result<_, _>>()?))
            }
            _ => match &self.classes {
                Some(classes) => classes.clone(),
                None => self.engines.size_order()?.clone(),
            },
        })
    }

    pub(crate) fn engines(&self) -> &Arc<Engines> {
        &self.engines
    }

    pub(crate) fn generator(&self) -> &Generator {
        Generator::of(&self.engines)
    }

    pub(crate) fn grammar(&self) -> &CoreGrammar {
        &self.engines.grammar
    }

    /// The grammar of the type itself, which replay tokens and saved failures belong to.
    #[inline]
    pub(crate) fn whole_grammar(&self) -> &Arc<CoreGrammar> {
        &self.whole.grammar
    }

    /// The same value's derivation in the type's own grammar.
    #[inline]
    pub(crate) fn widened<'a>(&self, tokens: &'a [Token]) -> Whole<'a> {
        self.grammar().widened(self.grammar().root, tokens)
    }

    /// The case that a value is, or that stands for its class, or a phrase that says why it is none.
    pub(crate) fn case_of(&self, value: Whole<'_>) -> Result<Vec<Token>, String> {
        let mut tokens = value.into_tokens();
        tokens = self.with_ignored_parts_reset(tokens);
        Generator::of(&self.whole).normalise(&mut tokens);
        let outside = |why: &str| format!("it is not in the test's subset, since {why}");
        let tokens = self.grammar().narrow(Whole::new(tokens)).map_err(|why| outside(&why))?;
        let tokens = self.generator().normalised_part(self.grammar().root, &tokens);
        let parts = self.parts().iter().zip(self.spans_of_parts(self.grammar(), &tokens)).map(|(part, span)| {
            let Some(classes) = &part.classes else { return Ok(tokens[span].to_vec()) };
            let representative = classes.representative(&tokens[span]);
            classes
                .objection(&representative)
                .map_err(|error| error.to_string())?
                .map_or(Ok(representative), |why| Err(outside(why)))
        });
        let tokens = self.joined(parts.collect::<Result<Vec<_>, String>>()?.iter().map(Vec::as_slice));
        if self.admits(&tokens) { Ok(tokens) } else { Err("the test's checker does not accept it".to_owned()) }
    }

    /// The case that `text` spells, or a phrase that says why there is none.
    pub(crate) fn read_case(&self, text: &str) -> Result<Vec<Token>, String> {
        self.case_of(read_text(self.whole_grammar(), text).map_err(|misfit| misfit.why)?)
    }

    pub(crate) fn text_of(&self, tokens: &[Token]) -> String {
        write_text(self.whole_grammar(), self.whole_grammar().root, &self.widened(tokens))
    }
}

fn spans_of_fields(grammar: &CoreGrammar, tokens: &[Token]) -> Vec<Range<usize>> {
    let outline = Outline::new(grammar, grammar.root, tokens);
    outline.children(0).map(|part| outline[part].tokens.clone()).collect()
}

/// Keeps the trees that build.
fn of_deserialize(whole: &CoreGrammar) -> impl Iterator<Item = Filter> + use<> {
    whole.is_refused.into_iter().map(|is_refused| -> Filter { Arc::new(move |_, case| !is_refused(case.tokens())) })
}
