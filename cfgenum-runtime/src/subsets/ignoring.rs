//! `Subset::ignore`. It is a list of one value that has no size, so it changes the sizes of all that holds it.

use super::names::types_named;
use super::restrictions::Restrictions;
use super::subset::Subset;
use crate::classes::equivalence::rooted_at;
use crate::domain::Ignored;
use crate::generation::Generator;
use cfgenum_core::values::engines::Engines;
use cfgenum_core::values::value::Value;
use cfgenum_numbering::basics::error::{Error, or_panic};
use cfgenum_numbering::basics::limits::ANY_VALUE;
use cfgenum_numbering::grammar::{ListedValue, Whole};
use std::sync::Arc;

impl<T: Value> Subset<T> {
    /// Fixes a type, such as a span, at its smallest value, or at the first of its [`values`](Self::values). It then adds
    /// nothing to a size. In an example, or a value that you bring to shrink, it is reset.
    ///
    /// ```
    /// use cfgenum::{Enumerable, Subset};
    ///
    /// #[derive(Enumerable)]
    /// struct Span(u32, u32);
    ///
    /// #[derive(Enumerable)]
    /// enum Expr { X(Span), Add(Box<Expr>, Box<Expr>, Span) }
    ///
    /// assert_eq!(Subset::<Expr>::new().ignore("Span").by_size().count(7), 5u8.into());
    /// ```
    ///
    /// # Panics
    /// If `T` holds no such type. The message lists the nearest names.
    #[track_caller]
    pub fn ignore(mut self, name: &str) -> Self {
        self.restrictions.ignored.extend(or_panic(types_named(self.whole_grammar(), name)));
        self.changed()
    }
}

impl Restrictions {
    pub(super) fn ignored_values(&self, whole: &Arc<Engines>) -> Ignored {
        let value_of = |node| match self.values.get(&node) {
            Some(listed) => listed[0].value.tokens().to_vec(),
            None => Generator::of(whole).normalised_part(node, &whole.grammar.smallest_derivation(node)),
        };
        Ignored(
            self.ignored
                .iter()
                .filter(|node| !whole.grammar[**node].count.is_zero())
                .map(|&node| (node, value_of(node)))
                .collect(),
        )
    }

    /// With the ignored types among the listed ones, and the other listed values reset and sized anew.
    pub(super) fn with_ignored_listed(&self, whole: &Arc<Engines>, ignored: &Ignored) -> Result<Self, Error> {
        let only = |tokens: &Vec<_>| [ListedValue { value: Whole::new(tokens.clone()), size: 0, len: None }].into();
        let values = ignored.0.iter().map(|(node, tokens)| (*node, only(tokens))).collect();
        let alone = Self { values, ignored: self.ignored.clone(), ..Self::default() };
        let (sized, mut all) =
            (Arc::new(alone.apply(&whole.grammar)?.finish(&whole.grammar, whole.grammar.root)?), self.clone());
        for (&node, listed) in all.values.iter_mut().filter(|(node, _)| !self.ignored.contains(node)) {
            let (part, mut reset) = (rooted_at(&sized, node)?, Vec::<ListedValue>::new());
            for ListedValue { value, len, .. } in &**listed {
                let tokens =
                    Generator::of(whole).normalised_part(node, &ignored.reset(&whole.grammar, node, value.tokens()));
                let narrowed = sized.narrowed_from(node, &tokens).map_err(Error::invalid_grammar)?;
                if reset.iter().all(|earlier| earlier.value.tokens() != tokens) {
                    reset.push(ListedValue {
                        size: part.size_order()?.size_of(&narrowed, &ANY_VALUE)?,
                        value: Whole::new(tokens),
                        len: *len,
                    });
                }
            }
            *listed = reset.into();
        }
        all.values.extend(alone.values);
        Ok(all)
    }
}
