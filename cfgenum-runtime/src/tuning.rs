//! The numbers that steer sampling, growth and shrinking. A part that needs one takes the nearest here in meaning, and
//! gets a new one only if the scoreboard is worse without it.
//!
//! Limits that the manual states, formats, and the layout of reports are not tuning, and stand where they are used.

use std::ops::RangeInclusive;

pub(crate) struct Tuning;

/// Sizes, in tokens or in items.
impl Tuning {
    /// As long as `1 if 2 else 3 end`. Anything shorter has too little structure to learn from or to search.
    pub const TINY_CASE: usize = 6;
    /// Things that must change together, such as a push and its pop, are seldom further apart.
    pub const NEARBY: usize = 12;
    /// Up to here a case may come twice by chance, and work on each of its places is cheap.
    pub const SMALL_CASE: usize = 32;
    /// A longer subtree fits in few other places. All such have one class of size, so that growth for its own sake ends.
    pub const LONGEST_FRAGMENT: usize = 96;
    /// Work that passes over the whole value for each step is kept to values of this size.
    pub const USUAL_CASE: usize = 256;
    /// Each call of a judge pays for the whole value, so a larger one gets fewer calls, and only part of it is searched.
    pub const LARGE_CASE: usize = 512;
    /// No edit adds more, and no larger value is analysed: its features would take many times its memory, and tell little.
    pub const HUGE_CASE: usize = 8_192;
    /// Nothing is added this far down, so that users' recursive functions do not run out of stack.
    pub const DEEPEST: usize = 400;
    /// How many levels an edit or a label spans. It takes in a variant in a struct in a list.
    pub const EDIT_DEPTH: usize = 3;
}

/// What a grammar is like.
impl Tuning {
    /// A rule with more parts to fill gets only some: optional clauses seldom go together, and a thin budget buys nothing.
    pub const FEW_FIELDS: usize = 3;
    /// With no more variants, parents and children are soon all seen together, so grandparents and contents count too.
    pub const FEW_VARIANTS: usize = 48;
    /// With more variants, a search that tries each in turn gets nowhere.
    pub const MANY_VARIANTS: usize = 100;
}

/// Bounds on memory.
impl Tuning {
    /// Of a batch, a round or a queue of cases: 4 MB.
    pub const HELD_TOKENS: usize = 1 << 19;
    /// Of all fragments: 32 MB. A large grammar has thousands of topics.
    pub const FRAGMENT_TOKENS: usize = 1 << 22;
    /// A mutator ranks all the fragments of a topic, so they must be few.
    pub const FRAGMENTS_PER_TOPIC: usize = 64;
    /// Of a queue of values, or a list of opcodes. Older ones show nothing that is still rare.
    pub const QUEUE_LEN: usize = 1_024;
    /// How many cases are remembered, to spot repeats: 40 MB.
    pub const MOST_REMEMBERED: usize = 3_500_000;
    /// How many features or grown cases are: 10 MB. Those seldom come again.
    pub const MOST_FEATURES: usize = 900_000;
}

/// Odds and patience.
impl Tuning {
    /// A side path that is worth much is taken once in this many times.
    pub const OFTEN: usize = 3;
    /// One that is worth little is.
    pub const SELDOM: usize = 8;
    /// What fewer than one value in this many has may be an accident, as in dead code.
    pub const RARE: u32 = 64;
    /// The best of this many leans to the good, and still varies.
    pub const FEW_RIVALS: usize = 4;
    /// The best of this many is nearly the best of all. More would dwell on the near impossible.
    pub const MANY_RIVALS: usize = 8;
    /// How many other values are tried in one place. What holds of that many mostly holds of all.
    pub const ALTERNATIVES: usize = 6;
    /// Something that has happened no more often than this may have been luck.
    pub const COINCIDENCES: u32 = 2;
    /// How often a draw that mostly succeeds is repeated.
    pub const TRIES: usize = 16;
    /// How often one is repeated before it is taken to be hopeless. It also keeps work on pairs of places linear.
    pub const MANY_TRIES: usize = 100;
    /// This many cases show what a domain is like.
    pub const SURVEY: usize = 2_000;
    /// Sizes are doubled or halved up to this many times, so that each order of magnitude gets its turns.
    pub const DOUBLINGS: usize = 5;
}

/// Samples.
impl Tuning {
    /// The chance that a walk of the grammar goes on below a node. Short ways then count for more, and cycles converge.
    pub const ONWARD: f64 = 0.8;
    /// Parts of no size, such as an array's numbers, still take time. This many count as one unit of size.
    pub const FREE_NODES: usize = 8;
    /// How much larger than the smallest a variant that ends the recursion may be, and still need no budget.
    pub const FRINGE_SLACK: usize = 4;
    /// Rules that lead to fewer variants than the first are all as likely. A required field that leads to more than the
    /// second is the heart of its parent.
    pub const REACH: RangeInclusive<f64> = 10.0..=20.0;
    /// Very long collections are slow, so the gap between them grows over this range, in turns.
    pub const GAPS_BETWEEN_LONG_LISTS: RangeInclusive<usize> = 40..=2_000;
}

/// The search, and growth.
impl Tuning {
    /// Batches start small, so that an early failure wastes little. A round gains a walk for each so many cases.
    pub const LARGEST_BATCH: u64 = 512;
    /// The walks of a round: few at first, so that a short run gets far.
    pub const WALKS: RangeInclusive<usize> = 16..=128;
    /// Where fewer cases than one in this many are discarded, there is little to learn.
    pub const FEW_DISCARDS: u64 = 20;
    /// After this many walks, small values have been tried, and a variant that is still missing may be impossible.
    pub const YOUTH: usize = 10_000;
    /// After this many walks, a small grammar has shown nearly all that this run will see. Hard faults need a good part of it.
    pub const FIRST_RESTART: u64 = 1 << 18;
    /// A size goal is the smallest value's size and this much more, doubled a few times. Larger grammars get more.
    pub const ROOM: RangeInclusive<usize> = 8..=24;
    /// A deep grammar such as SQL gets up to this much instead, so that its innermost clauses fit.
    pub const ROOM_OF_DEPTH: usize = 64;
    /// The most room of all. A short run has no time for larger values.
    pub const MOST_ROOM: usize = 384;
    /// A walk hands out one value for this many calls of the judge, so that successive cases differ enough.
    pub const CALLS_PER_WALK: usize = 6;
    /// What a call of the judge costs, where an edit costs 1. A walk that has nothing to hand out gets this many times as long.
    pub const WORK_PER_CALL: u32 = 4;
    /// A scheduler halves its record at this much work, so that it follows the run.
    pub const RECORD_LEN: u32 = 1 << 15;
    /// The tries of missing variants for each other try. It falls over this range as a run ages.
    pub const INTRODUCTIONS: RangeInclusive<f64> = 1.0 / 32.0..=0.8;
    /// Expansion has learnt a language once at most one opcode in this many is in no rule.
    pub const FEW_UNLEARNT: usize = 16;
    /// The most uses of rules in one phrase of flat code. Finding the step to blame takes its logarithm in calls.
    pub const MOST_PHRASE_STEPS: usize = 1_024;
}

/// Scores, in bits of rarity.
impl Tuning {
    /// For showing something that no accepted value had. It outweighs many small gains.
    pub const DISCOVERY: u32 = 1_024;
    /// A fragment that is accepted half as often has to promise this much more.
    pub const RELIABILITY: i64 = 4;
    /// A declaration is always accepted and a use seldom is. Without these three, most variables would never be read.
    pub const USE_OF_NEW_NAME: i64 = 220;
    /// See above.
    pub const USE_IN_NEW_CONTEXT: i64 = 120;
    /// See above. It is a cost.
    pub const DECLARATION: i64 = 200;
    /// For each link of the longest chain in an arena. It outweighs the size of an item.
    pub const LINK: i64 = 48;
    /// A feature that is hard to come by, as a fork of a balanced tree or a use with a rare type is, counts up to this often.
    pub const MOST_COUNTED: u32 = 8;
}

/// Shrinking.
impl Tuning {
    /// The long search seldom gains, so its tries are in proportion to the cases of the run, within this range.
    pub const PATIENCE: RangeInclusive<u64> = 200..=100_000;
    /// A pattern may take as many calls as shrinking did, or this many.
    pub const PATTERN_CALLS: u64 = 300;
}
