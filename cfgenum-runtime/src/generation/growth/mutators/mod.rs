//! The mutators. Each answers one question: what is a neighbour of this case? Its answer is a valid derivation.
//!
//! A mutator is a function of an [`Editor`], which picks places and makes splices. `supply` gives it new parts. To add
//! one, write that function, say in its comment which input needs it, and give it a line in [`MUTATORS`].

mod arenas;
mod ascending;

mod chains;
mod compound;
mod declarations;
mod editor;
mod lists;
mod numbers;
mod subtrees;
mod supply;

pub(super) use editor::Editor;

use crate::tuning::Tuning;
use Needs::{Collection, MissingVariant, Nothing, Reference, Statements};

/// `None` if it finds nothing to do. Any splice that it has made by then still counts.
type Mutate = fn(&mut Editor<'_, '_>) -> Option<()>;

pub(crate) struct Mutator {
    pub name: &'static str,
    pub(super) mutate: Mutate,
    pub(super) needs: Needs,
    /// If what it finds is too seldom for a record to show: it gets a turn for this many that the others have earned.
    pub(super) period: Option<usize>,
    /// Whether it gets half of the turns on exemplars. The others find many details for each that it does, but easy ones.
    pub(super) is_for_exemplars: bool,
}

/// What it is of no use without.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Needs {
    Nothing,
    Collection,
    /// A list of variants in a grammar with recursion.
    Statements,
    MissingVariant,
    Reference,
}

const fn mutator(name: &'static str, mutate: Mutate, needs: Needs) -> Mutator {
    Mutator { name, mutate, needs, period: None, is_for_exemplars: false }
}

impl Mutator {
    const fn every(self, turns: usize) -> Self {
        Self { period: Some(turns), ..self }
    }

    const fn for_exemplars(self) -> Self {
        Self { is_for_exemplars: true, ..self }
    }
}

pub(crate) const MUTATORS: &[Mutator] = &[
    mutator("vary", subtrees::vary, Nothing),
    mutator("wrap", subtrees::wrap, Nothing),
    mutator("wrap-twice", subtrees::wrap_twice, Nothing),
    mutator("wrap-anew", chains::wrap_anew, Nothing).every(Tuning::TRIES),
    mutator("wrap-aside", chains::wrap_aside, Statements).every(Tuning::FEW_RIVALS),
    mutator("pair", subtrees::pair, Nothing),
    mutator("hoist", subtrees::hoist, Nothing),
    mutator("copy", subtrees::copy, Nothing),
    mutator("borrow", subtrees::borrow, Nothing),
    mutator("substitute", subtrees::substitute, Nothing),
    mutator("redraw", subtrees::redraw, Nothing),
    mutator("nudge", numbers::nudge, Nothing),
    mutator("swap", subtrees::swap, Nothing),
    mutator("echo", subtrees::echo, Nothing).for_exemplars(),
    mutator("insert", lists::insert, Collection),
    mutator("remove", lists::remove, Collection),
    mutator("repeat", lists::repeat, Collection),
    mutator("widen", declarations::widen, Collection),
    mutator("resize", numbers::resize, Collection),
    mutator("split-by-index", declarations::split_by_index, Collection),
    mutator("split-by-name", declarations::split_by_name, Collection).every(Tuning::TRIES),
    mutator("layer", declarations::layer, Collection).every(Tuning::TRIES),
    mutator("repoint", arenas::repoint, Reference),
    mutator("interpose", arenas::interpose, Reference),
    // Those from here on are made of the others.
    mutator("double", compound::double, Nothing),
    mutator("renumber", ascending::renumber, Nothing),
    mutator("introduce", compound::introduce, MissingVariant),
];

const COMPOUND: usize = 3;

/// Those that take their parts from a donor.
pub(super) const GRAFTS: [Mutate; 3] = [subtrees::copy, subtrees::copy, lists::insert];
