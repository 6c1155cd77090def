//! How many values of each size a checker accepts in a context, by their output.
//!
//! The checker's runs on one skeleton form a tree of decisions, which does not depend on size and grows on demand:
//!
//! ```text
//! App(_, _) ── ask about the callee ─┬─ Int ────────── reject
//!                                    └─ Int → Bool ─── ask about the argument ─── Int ─── accept as Bool
//! ```
//!
//! The count of a decision adds up, over each size and output of the part that it asks about, the count of those parts
//! times that of the next decision with the size that is left.
//!
//! That leaves out the values in which a part is rejected. So each ask is also answered with a rejection, and what
//! follows is explored like any other decision. If it can end in anything but a rejection, that is a `Lesson`.

mod count;
mod decide;

use super::Validity;
use super::ask::AnyChecker;
use super::built::{Built, Hole};
use super::datum::{Datum, DatumKey, Interner};
use super::holes::{HoleKind, any_filling};
use super::reads::ReadFinder;
use super::skeleton::{Skeleton, Skeletons, Use};
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::orders::size::SizeOrder;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

/// Guesses at the bytes that each thing takes. A context or an output is the user's, and may take more.
const DECISION_BYTES: u64 = 120;
const SKELETON_BYTES: u64 = 400;
const DATUM_BYTES: u64 = 200;
const COUNT_BYTES: u64 = 48;

pub(super) type TableId = usize;
pub(super) type DecisionId = usize;

/// The output of a part that nothing checks.
pub(super) const ANY_OUTPUT: DatumKey = 0;
const REJECT: DecisionId = 0;

#[derive(Clone)]
pub(super) struct OutputCount {
    pub output: DatumKey,
    pub count: Natural,
}

/// Ascending by output, with no count of 0.
pub(super) type Counts = Arc<[OutputCount]>;

pub(super) fn count_of(counts: &[OutputCount], output: DatumKey) -> &Natural {
    counts
        .binary_search_by_key(&output, |entry| entry.output)
        .map_or(const { &Natural::ZERO }, |place| &counts[place].count)
}

pub(super) struct Table {
    pub source: TableSource,
    /// By size.
    counts: Vec<Option<Counts>>,
}

pub(super) enum TableSource {
    Checked {
        /// A place among the skeleton lists.
        list: usize,
        context: DatumKey,
        /// The skeletons that the checker does not reject at once, of all that have been tried.
        live: Vec<LiveSkeleton>,
        tried: usize,
    },
    /// Each is in a tuple of one.
    Any(Arc<SizeOrder>),
}

#[derive(Clone, Copy)]
pub(super) struct LiveSkeleton {
    pub skeleton: usize,
    pub size: usize,
    pub decision: DecisionId,
}

/// One checker's skeletons in size order, as far as they have been needed.
pub(super) struct SkeletonList {
    pub skeletons: Arc<Skeletons>,
    pub listed: Vec<ListedSkeleton>,
    sizes_listed: usize,
}

pub(super) struct ListedSkeleton {
    pub skeleton: Skeleton,
    pub holes: Vec<Hole>,
    size: usize,
}

pub(super) enum Decision {
    Reject,
    Accept(DatumKey),
    Ask(Box<Asked>),
}

pub(super) struct Asked {
    pub hole: usize,
    pub table: TableId,
    pub least_size: usize,
    pub is_last_hole: bool,
    wanted: Option<DatumKey>,
    run: Run,
    /// What follows if the part is not checked, and so makes no difference.
    accepted: Option<DatumKey>,
    pub next: Vec<Branch>,
    /// What follows if the part is rejected, or has another output than the one wanted.
    pub after_rejection: Option<DecisionId>,
    /// By the size that is left beyond the holes' least.
    counts: Vec<Option<Counts>>,
}

/// The decision that follows an output. They are kept ascending by output.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub output: DatumKey,
    pub decision: DecisionId,
}

/// A skeleton in a context, with the answers so far.
#[derive(Clone, Copy)]
struct Run {
    table: TableId,
    skeleton: usize,
    last: Option<Given>,
}

#[derive(Clone, Copy)]
struct Given {
    decision: DecisionId,
    /// `None` for a rejection.
    output: Option<DatumKey>,
}

pub(super) struct Tables {
    pub validity: Arc<Validity>,
    pub data: Interner,
    pub lists: Vec<SkeletonList>,
    list_of: QuickMap<Use, usize>,
    pub tables: Vec<Table>,
    checked_table_of: QuickMap<(usize, DatumKey), TableId>,
    any_table_of: QuickMap<HoleKind, TableId>,
    pub decisions: Vec<Decision>,
    reads: ReadFinder,
    nothing: Counts,
    bytes: u64,
}

/// One use of the tables. Values need not be `Send`, so built skeletons last only as long as this.
pub(super) struct Session<'a> {
    pub tables: &'a mut Tables,
    pub limits: &'a Limits,
    built: QuickMap<[usize; 2], Rc<Built>>,
}

impl Tables {
    pub fn new(validity: Arc<Validity>) -> Self {
        Self {
            validity,
            data: Interner::default(),
            lists: Vec::new(),
            list_of: QuickMap::default(),
            tables: Vec::new(),
            checked_table_of: QuickMap::default(),
            any_table_of: QuickMap::default(),
            decisions: vec![Decision::Reject],
            reads: ReadFinder::default(),
            nothing: Arc::new([]),
            bytes: 0,
        }
    }

    pub fn session<'a>(&'a mut self, limits: &'a Limits) -> Session<'a> {
        Session { tables: self, limits, built: QuickMap::default() }
    }

    pub fn asked(&self, decision: DecisionId) -> &Asked {
        let Decision::Ask(asked) = &self.decisions[decision] else { unreachable!("only an ask has more after it") };
        asked
    }

    fn asked_mut(&mut self, decision: DecisionId) -> &mut Asked {
        let Decision::Ask(asked) = &mut self.decisions[decision] else { unreachable!("only an ask has more after it") };
        asked
    }

    pub fn key_of(&mut self, datum: &Arc<dyn Datum>) -> DatumKey {
        self.data.key_of(&**datum, || datum.clone())
    }

    fn add_table(&mut self, source: TableSource) -> TableId {
        self.tables.push(Table { source, counts: Vec::new() });
        self.bytes += DECISION_BYTES;
        self.tables.len() - 1
    }

    pub fn checked_table(
        &mut self,
        checker: &dyn AnyChecker,
        node: NodeId,
        context: &Arc<dyn Datum>,
    ) -> Result<TableId, Error> {
        let key = Use { checker: checker.id(), node };
        if !self.list_of.contains_key(&key) {
            self.lists.push(SkeletonList {
                skeletons: self.validity.skeletons(checker, node)?,
                listed: Vec::new(),
                sizes_listed: 0,
            });
            self.list_of.insert(key, self.lists.len() - 1);
        }
        let (list, context) = (self.list_of[&key], self.key_of(context));
        let known = self.checked_table_of.get(&(list, context)).copied();
        Ok(known.unwrap_or_else(|| {
            let table = self.add_table(TableSource::Checked { list, context, live: Vec::new(), tried: 0 });
            *self.checked_table_of.entry((list, context)).or_insert(table)
        }))
    }

    fn any_table(&mut self, kind: HoleKind) -> Result<TableId, Error> {
        if !self.any_table_of.contains_key(&kind) {
            let table =
                self.add_table(TableSource::Any(any_filling(&self.validity.engines, kind)?.size_order()?.clone()));
            self.any_table_of.insert(kind, table);
        }
        Ok(self.any_table_of[&kind])
    }

    /// The outputs of a table's values of these sizes, if all of them have been counted.
    pub fn known_outputs(&self, table: TableId, sizes: RangeInclusive<usize>) -> Option<Vec<DatumKey>> {
        let by_size = sizes.map(|size| self.tables[table].counts.get(size)?.as_ref()).collect::<Option<Vec<_>>>()?;
        Some(by_size.into_iter().flat_map(|counts| counts.iter().map(|entry| entry.output)).collect())
    }
}

impl Asked {
    pub fn wants(&self, output: DatumKey) -> bool {
        self.wanted.is_none_or(|wanted| wanted == output)
    }
}

impl Session<'_> {
    fn charge(&mut self, bytes: u64) -> Result<(), Error> {
        let tables = &mut *self.tables;
        if tables.bytes.saturating_add(bytes).saturating_add(tables.data.len() as u64 * DATUM_BYTES)
            <= self.limits.table_bytes
        {
            tables.bytes += bytes;
            return Ok(());
        }
        let message = format!(
            "counting the valid values of `{}` this far needs tables of more than the limit of {} bytes: use a smaller \
             size, or `samples`; hand data that does not matter to `ask.ignore`; or raise `Limits::table_bytes` through \
             `with_limits`",
            tables.validity.grammar().name,
            self.limits.table_bytes
        );
        Err(Error::new(ErrorKind::SizeTooLarge, message))
    }
}
