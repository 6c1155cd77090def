//! The values that a check draws from, with no Rust type.

use crate::basics::error::Error;
use crate::grammar::CoreGrammar;
use crate::grammar::derivation::Token;
use crate::grammar::text::{read_text, write_text};
use crate::values::engines::Engines;
use crate::values::enumerable::Enumerable;
use crate::values::generate::testable;
use std::borrow::Cow;

#[derive(Clone)]
pub(crate) struct Domain {
    whole: &'static Engines,
}

impl Domain {
    pub fn of<T: Enumerable>() -> Result<Self, Error> {
        Ok(Self { whole: testable::<T>()? })
    }

    pub fn engines(&self) -> &Engines {
        self.whole
    }

    pub fn grammar(&self) -> &CoreGrammar {
        &self.engines().grammar
    }

    /// The grammar of the type itself, which replay tokens and saved failures belong to.
    pub fn whole_grammar(&self) -> &CoreGrammar {
        &self.whole.grammar
    }

    /// The same value's derivation in the type's own grammar.
    pub fn widened<'a>(&self, tokens: &'a [Token]) -> Cow<'a, [Token]> {
        Cow::Borrowed(tokens)
    }

    /// The case that `text` spells, or a phrase that says why there is none.
    pub fn read_case(&self, text: &str) -> Result<Vec<Token>, String> {
        read_text(self.whole_grammar(), text)
    }

    pub fn text_of(&self, tokens: &[Token]) -> String {
        write_text(self.whole_grammar(), self.whole_grammar().root, &self.widened(tokens))
    }
}
