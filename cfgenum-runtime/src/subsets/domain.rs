//! The values that a check draws from, with no Rust type.

use crate::basics::error::{Error, ErrorKind};
use crate::generation::Generator;
use crate::grammar::derivation::Token;
use crate::grammar::narrowed::NarrowedShapes;
use crate::grammar::text::{read_text, write_text};
use crate::grammar::{CoreGrammar, NodeId, Shape};
use crate::values::engines::Engines;
use crate::values::enumerable::Enumerable;
use crate::values::generate::testable;
use std::borrow::Cow;
use std::sync::Arc;

/// A whole type, or a subset. Its cases are derivations in its own grammar.
#[doc(hidden)]
#[derive(Clone)]
pub struct Domain {
    whole: Arc<Engines>,
    engines: Arc<Engines>,
}

impl Domain {
    pub(crate) fn of<T: Enumerable>() -> Result<Self, Error> {
        let whole = testable::<T>()?;
        Ok(Self { whole: whole.clone(), engines: whole.clone() })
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
        Ok(Self { whole: self.whole.clone(), engines: Engines::new(grammar) })
    }

    /// The tuples, of type `T`, that have a value of each of `parts`.
    pub(crate) fn product<T: Enumerable>(parts: Vec<Self>) -> Result<Self, Error> {
        let (whole, mut shapes) = (Self::of::<T>()?, NarrowedShapes::default());
        let roots: Vec<NodeId> = parts.iter().map(|part| shapes.include(part.grammar())).collect();
        let root = shapes.add(Shape::tuple(&roots), whole.grammar().least_size(whole.grammar().root));
        whole.narrowed(shapes, root)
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
    pub(crate) fn widened<'a>(&self, tokens: &'a [Token]) -> Cow<'a, [Token]> {
        self.grammar().widened(self.grammar().root, tokens)
    }

    /// The case that `text` spells, or a phrase that says why there is none.
    pub(crate) fn read_case(&self, text: &str) -> Result<Vec<Token>, String> {
        let mut tokens = read_text(self.whole_grammar(), text)?;
        self.whole.generator().normalise(&mut tokens);
        self.grammar().narrow(&mut tokens).map_err(|why| format!("it is not in the test's subset, since {why}"))?;
        Ok(tokens)
    }

    pub(crate) fn text_of(&self, tokens: &[Token]) -> String {
        write_text(self.whole_grammar(), self.whole_grammar().root, &self.widened(tokens))
    }
}
