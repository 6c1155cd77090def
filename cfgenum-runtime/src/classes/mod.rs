//! Values as people count them: within a depth, and one for each class of those that differ only by order, names or
//! spelling. The value that stands for a class is its *representative*.
//!
//! | part | job |
//! | --- | --- |
//! | `equivalence` | What the user asked for, by the nodes of a grammar. |
//! | `depth`, `sorting`, `renaming`, `labelling` | From any derivation to its representative. |
//! | `order` | The representatives by size. |
//! | `tables` | Counts them, and goes from a rank to a derivation and back. |
//! | `keys` | Users' keys, with their types erased. |
//!
//! A search keeps to the representatives by normalising each case that it makes. So it edits derivations of the usual
//! grammar, and none of its parts knows of classes.

mod depth;
pub(crate) mod equivalence;
pub(crate) mod keys;
mod labelling;
mod order;
mod renaming;
mod sorting;
mod tables;

use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_core::values::engines::Engines;
use cfgenum_core::values::value::outside_subset;
use cfgenum_numbering::basics::error::{Error, ErrorKind, or_panic};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use cfgenum_numbering::orders::size::counted::{Counted, Filtered};
use equivalence::{Equivalence, Wishes};
use order::ClassOrder;
use std::sync::{Arc, OnceLock};

pub(crate) struct Classes {
    equivalence: Equivalence,
    /// Of the same derivations, with no classes.
    plain: Arc<Engines>,
    order: ClassOrder,
    /// Whether `order` has the representatives alone. If not, it has them among others, and a filter must choose.
    pub is_counted: bool,
    sampled: OnceLock<Result<Sampled, Error>>,
}

/// The representatives by key that samples are drawn from. Only a listing can tell those of a larger size.
#[derive(Clone)]
struct Sampled {
    size: usize,
    values: Natural,
}

impl Classes {
    pub fn new(plain: &Arc<Engines>, wishes: &Wishes) -> Result<Self, Error> {
        let equivalence = Equivalence::new(&plain.grammar, wishes)?;
        let (counted, is_counted) = equivalence.countable_part();
        if !wishes.keys.is_empty() && (!is_counted || !wishes.renamed.is_empty()) {
            let message = format!(
                "`distinct_by` builds each `{}` from parts that are chosen alone, so it cannot go with `up_to_renaming`, or \
                 with a `depth` or `unordered` that reaches into a set or map: remove one of them",
                plain.grammar.name
            );
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        }
        Ok(Self {
            order: ClassOrder::new(counted)?,
            equivalence,
            plain: plain.clone(),
            is_counted,
            sampled: OnceLock::new(),
        })
    }

    /// Engines whose generator makes only representatives.
    pub fn engines(self: &Arc<Self>) -> Result<Arc<Engines>, Error> {
        let (classes, grammar) = (self.clone(), &self.plain.grammar);
        let engines = equivalence::rooted_at(grammar, grammar.root)?;
        Generator::install(&engines, Box::new(move |tokens| classes.member_near(tokens)));
        Ok(engines)
    }

    pub fn has_keys(&self) -> bool {
        !self.equivalence.keys.is_empty()
    }

    /// Whether it can find the representative of a value with thousands of items.
    pub fn suits_long_lists(&self) -> bool {
        !self.has_keys() && !self.equivalence.needs_labelling
    }

    /// How many values are within the depth, whatever their class.
    #[cfg(feature = "cli")]
    pub fn cardinality(&self) -> Result<cfgenum_numbering::basics::number::Cardinality, Error> {
        self.order.cardinality()
    }

    /// What a pass adds to say what it has tried.
    pub fn phrases(&self) -> impl Iterator<Item = String> {
        let Equivalence { depth, keys, names, .. } = &self.equivalence;
        let ways = [
            (self.equivalence.has_unordered(), "up to order"),
            (!names.is_empty(), "up to renaming"),
            (!keys.is_empty(), "by key"),
        ];
        let ways: Vec<&str> = ways.into_iter().filter_map(|(is_used, way)| is_used.then_some(way)).collect();
        let classes = (!ways.is_empty()).then(|| format!("one value of each class, {}", ways.join(" and ")));
        depth.iter().map(|depth| format!("to depth {}", depth.most)).chain(classes)
    }

    fn with_maps_normalised(&self, mut tokens: Vec<Token>) -> Vec<Token> {
        if self.plain.grammar.has_maps {
            Generator::of(&self.plain).normalise(&mut tokens);
        }
        tokens
    }

    /// Of its class by order and renaming.
    pub fn representative(&self, tokens: &[Token]) -> Vec<Token> {
        let (equivalence, root) = (&self.equivalence, self.plain.grammar.root);
        let mut sorted = self.with_maps_normalised(equivalence.sorted(root, tokens));
        if self.plain.grammar.has_maps {
            // Keys that have become equal are merged, which may move what holds them.
            sorted = self.with_maps_normalised(equivalence.sorted(root, &sorted));
        }
        match () {
            () if equivalence.names.is_empty() => sorted,
            () if equivalence.needs_labelling => self.with_maps_normalised(labelling::relabelled(equivalence, &sorted)),
            () => renaming::Uses::new(equivalence, &sorted).in_order_of_first_use(),
        }
    }

    pub fn contains(&self, tokens: &[Token]) -> Result<bool, Error> {
        Ok(self.objection(tokens)?.is_none())
    }

    /// Why a derivation is no representative.
    pub fn objection(&self, tokens: &[Token]) -> Result<Option<&'static str>, Error> {
        if self.equivalence.depth.as_ref().is_some_and(|depth| !depth.allows(tokens)) {
            return Ok(Some("it is deeper than its `depth`"));
        }
        let is_representative = self.representative(tokens) == self.with_maps_normalised(tokens.to_vec())
            && (!self.has_keys() || self.order.rank(tokens, self.size_of(tokens)?, &Limits::new())?.is_some());
        Ok((!is_representative).then_some("another value stands for its class"))
    }

    fn size_of(&self, tokens: &[Token]) -> Result<usize, Error> {
        self.plain.size_order()?.size_of(tokens, &Limits::new())
    }

    /// A representative that is as like `tokens` as can be.
    fn member_near(&self, tokens: &[Token]) -> Vec<Token> {
        let trimmed = self.equivalence.depth.as_ref().and_then(|depth| depth.trimmed(tokens));
        let near = self.representative(trimmed.as_deref().unwrap_or(tokens));
        if self.has_keys() { or_panic(self.kept_or_another(near)) } else { near }
    }

    fn kept_or_another(&self, tokens: Vec<Token>) -> Result<Vec<Token>, Error> {
        let Sampled { size, values } = self.sampled.get_or_init(|| self.first_kept()).clone()?;
        if self.size_of(&tokens)? <= size && self.contains(&tokens)? {
            return Ok(tokens);
        }
        let another = self.nth(Random::new(hash_of(&tokens), 0).natural_below(&values), &Limits::new())?;
        Ok(self.with_maps_normalised(another.expect("the index is below their number")))
    }

    fn first_kept(&self) -> Result<Sampled, Error> {
        let (mut sampled, modest) = (Sampled { size: 0, values: Natural::ZERO }, Limits::new().kept(Tuning::YOUTH));
        for size in (0..).take_while(|size| self.largest().is_none_or(|largest| *size <= largest)) {
            let is_first = sampled.values.is_zero();
            match self.count(size, &if is_first { Limits::new() } else { modest }) {
                Err(error) if !is_first && error.kind() == ErrorKind::SizeTooLarge => break,
                count => sampled = Sampled { size, values: count? + &sampled.values },
            }
            if sampled.values >= Tuning::SURVEY.into() || !is_first && size >= Tuning::USUAL_CASE {
                break;
            }
        }
        Ok(sampled)
    }
}

impl Counted for Classes {
    fn count(&self, size: usize, limits: &Limits) -> Result<Natural, Error> {
        self.order.count(size, limits)
    }

    fn derivation(&self, size: usize, rank: Natural, limits: &Limits) -> Result<Vec<Token>, Error> {
        self.order.derivation(size, rank, limits)
    }

    fn largest(&self) -> Option<usize> {
        self.order.largest()
    }
}

impl Filtered for Classes {
    fn admit(&self, tokens: &[Token]) -> Result<(), Error> {
        self.objection(tokens)?.map_or(Ok(()), |why| Err(outside_subset(&self.plain.grammar, why)))
    }

    fn rank(&self, tokens: &[Token], size: usize, limits: &Limits) -> Result<Natural, Error> {
        Ok(self.order.rank(tokens, size, limits)?.expect("an admitted derivation has a rank"))
    }
}
