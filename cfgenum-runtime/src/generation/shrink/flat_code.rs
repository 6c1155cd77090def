//! Shortens a list of instructions, where one item alone can seldom go.
//!
//! It goes from left to right, as a parser reduces: `1 2 add` becomes `1`, and then so does `1 negate`. That leaves the
//! fault and what holds it. Then it cuts two runs at once, such as the ends of a block, and starts again if that gains.

use super::edits::Editor;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::{ByHash, mixed};
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::Shape;
use cfgenum_numbering::grammar::derivation::{Token, with_list_of};
use cfgenum_numbering::grammar::outline::Outlined;
use std::ops::Range;
use std::sync::Arc;

/// The lengths of two cuts. The longer ones leave one side of an `if`.
const PAIRS: [[usize; 2]; 7] = [[1, 1], [2, 1], [1, 2], [2, 2], [3, 1], [2, 3], [4, 1]];

/// Takes out the run that ends at some item.
#[derive(Clone, Copy, PartialEq)]
struct Reduction {
    len: usize,
    /// What is put in its place, among the stand-ins.
    with: Option<usize>,
}

/// Of the runs that end with one variant.
#[derive(Clone, Default)]
struct Experience {
    worked: Vec<Reduction>,
    misses: u32,
}

#[derive(Clone)]
enum Cut {
    Run(Reduction),
    Pair([Range<usize>; 2]),
    /// One item goes, and a later one becomes another variant: `1 "a" print` becomes `"a" length`.
    Trade {
        later: usize,
        variant: usize,
    },
    /// The ends of a block become like those of a block within, so that no item has to convert between their types.
    Nest {
        end: usize,
        inner: Range<usize>,
        opener: usize,
        closer: usize,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Runs,
    Pairs,
}

#[derive(Clone)]
pub(super) struct Sweep {
    start: Arc<Outlined>,
    /// The list's tokens in `start`.
    span: Range<usize>,
    fewest_items: usize,
    items: Vec<Arc<[Token]>>,
    stand_ins: Vec<Arc<[Token]>>,
    /// The smallest item of each variant, if there are few.
    variants: Vec<Arc<[Token]>>,
    by_variant: ByHash<Experience>,
    stage: Stage,
    /// The item that runs end at, or that pairs start at.
    position: usize,
    /// Those that are left to try there, last first. `None` until they are planned.
    cuts: Option<Vec<Cut>>,
    on_trial: Option<Cut>,
    has_gained: bool,
    is_flat_code: bool,
}

impl Editor<'_> {
    /// `None` unless the subtree is a list of variants.
    pub fn sweep(&self) -> Option<Box<Sweep>> {
        let grammar = &self.generator.grammar;
        let Shape::List { item, len } = self.shape(self.place) else { return None };
        let Shape::Choice(choice) = Some(&grammar[*item].shape).filter(|shape| shape.is_derived())? else {
            return None;
        };
        let items: Vec<Arc<[Token]>> =
            self.item_spans().into_iter().map(|span| self.whole.tokens[span].into()).collect();
        let mut counts = vec![0; choice.rules.len()];
        items.iter().for_each(|item| counts[item[0] as usize] += 1);
        let mut rules: Vec<usize> = (0..counts.len()).filter(|rule| counts[*rule] > 0).collect();
        sort_by_key(&mut rules, |rule| items.len() - counts[*rule]);
        let stand_ins =
            rules.iter().take(Tuning::ALTERNATIVES).map(|rule| grammar.smallest_derivation_from(*item, *rule).into());
        let variants = choice.order.iter().filter(|_| choice.order.len() <= Tuning::SMALL_CASE);
        Some(Box::new(Sweep {
            start: self.whole.clone(),
            span: self.span(self.place),
            fewest_items: len.min,
            items,
            stand_ins: stand_ins.collect(),
            variants: variants.map(|rule| grammar.smallest_derivation_from(*item, *rule).into()).collect(),
            by_variant: ByHash::default(),
            stage: Stage::Runs,
            position: 0,
            cuts: None,
            on_trial: None,
            has_gained: false,
            is_flat_code: false,
        }))
    }
}

impl Sweep {
    pub fn is_waiting(&self) -> bool {
        self.on_trial.is_some()
    }

    fn experience(&mut self) -> &mut Experience {
        self.by_variant.entry(mixed(1, self.items[self.position][0])).or_default()
    }

    fn reductions(&mut self) -> Vec<Cut> {
        let (is_long, stand_ins) = (self.items.len() > Tuning::SMALL_CASE, self.stand_ins.len());
        let Experience { worked, misses } = self.experience();
        let longest = if is_long && *misses >= Tuning::COINCIDENCES { 1 } else { Tuning::NEARBY };
        let new = (1..=longest).flat_map(|len| {
            let stand_ins = (0..stand_ins).filter(move |_| (2..=Tuning::TINY_CASE).contains(&len));
            [None].into_iter().chain(stand_ins.map(Some)).map(move |with| Reduction { len, with })
        });
        // It counts as a miss until something works.
        *misses += 1;
        worked.iter().copied().chain(new.filter(|new| !worked.contains(new))).rev().map(Cut::Run).collect()
    }

    /// The farthest first, since they are taken from the end.
    fn pairs(&self) -> Vec<Cut> {
        let (start, len) = (self.position, self.items.len());
        let pairs = (start..=len).flat_map(|end| PAIRS.iter().rev().map(move |lens| (end, lens)));
        let pairs = pairs.filter(|(end, [first, second])| start + first + second < *end);
        let pairs = pairs.map(|(end, [first, second])| Cut::Pair([start..start + first, end - second..end]));
        // A shorter list is likely to be no flat code.
        let rewrites =
            (Tuning::NEARBY..=Tuning::SMALL_CASE).contains(&len).then(|| self.nests().into_iter().chain(self.trades()));
        rewrites.into_iter().flatten().chain(pairs).collect()
    }

    fn trades(&self) -> impl Iterator<Item = Cut> {
        let variants = move |later| (0..self.variants.len()).map(move |variant| Cut::Trade { later, variant });
        (self.position + 1..self.items.len()).flat_map(variants)
    }

    /// Where two blocks open one straight after the other, with the same variants.
    fn nests(&self) -> Vec<Cut> {
        let (start, len, mut nests) = (self.position, self.items.len(), Vec::new());
        let opens_twice = |opener: &usize| {
            start + 2 * opener < len
                && (start..start + opener).all(|it| self.items[it][0] == self.items[it + opener][0])
        };
        for opener in (1..Tuning::TINY_CASE / 2).filter(opens_twice) {
            for (inner_end, closer) in
                (start + 2 * opener..len).flat_map(|end| (1..=Tuning::TINY_CASE / 2).map(move |closer| (end, closer)))
            {
                let ends =
                    (inner_end + closer + 1..=len.min(inner_end + Tuning::TINY_CASE)).filter(|_| closer <= inner_end);
                nests.extend(ends.map(|end| Cut::Nest { end, inner: start + opener..inner_end, opener, closer }));
            }
        }
        nests
    }

    /// The items that a cut leaves, if it can be made.
    fn after(&self, cut: &Cut) -> Option<Vec<&[Arc<[Token]>]>> {
        let (items, here) = (&self.items, self.position);
        let left = match cut {
            Cut::Run(Reduction { len, with }) => vec![
                &items[..(here + 1).checked_sub(*len)?],
                with.map_or(&[][..], |with| &self.stand_ins[with..=with]),
                &items[here + 1..],
            ],
            Cut::Pair([first, second]) => {
                vec![&items[..first.start], &items[first.end..second.start], &items[second.end..]]
            }
            &Cut::Trade { later, variant } => {
                vec![&items[..here], &items[here + 1..later], &self.variants[variant..=variant], &items[later + 1..]]
            }
            Cut::Nest { end, inner, opener, closer } => vec![
                &items[..here],
                &items[inner.start..inner.start + opener],
                &items[inner.clone()],
                &items[inner.end - closer..inner.end],
                &items[*end..],
            ],
        };
        (left.iter().map(|items| items.len()).sum::<usize>() >= self.fewest_items).then_some(left)
    }

    pub fn accept(&mut self) {
        let cut = self.on_trial.take().expect("a cut is on trial");
        let left = self.after(&cut).expect("it was made").concat();
        if let Cut::Run(reduction) = cut {
            let Experience { worked, misses } = self.experience();
            worked.retain(|other| *other != reduction);
            worked.insert(0, reduction);
            *misses = 0;
            self.position = self.position + 1 + left.len() - self.items.len();
            self.is_flat_code |= reduction.len > 1;
        }
        (self.items, self.cuts, self.has_gained) = (left, None, true);
    }

    pub fn next_candidate(&mut self) -> Option<Vec<Token>> {
        loop {
            if self.position >= self.items.len() {
                self.next_stage()?;
            } else if self.cuts.is_none() {
                self.cuts = Some(if self.stage == Stage::Runs { self.reductions() } else { self.pairs() });
            } else if let Some(cut) = self.cuts.as_mut().and_then(Vec::pop) {
                let Some(left) = self.after(&cut) else { continue };
                let tokens =
                    with_list_of(&self.start.tokens, &self.span, left.into_iter().flatten().map(|item| &**item));
                self.on_trial = Some(cut);
                return Some(tokens);
            } else {
                (self.position, self.cuts) = (self.position + 1, None);
            }
        }
    }

    /// Runs are swept again for as long as either stage gains.
    fn next_stage(&mut self) -> Option<()> {
        let most_items = if self.is_flat_code { Tuning::USUAL_CASE } else { Tuning::SMALL_CASE };
        self.stage = match std::mem::take(&mut self.has_gained) {
            true => Stage::Runs,
            false => (self.stage == Stage::Runs && self.items.len() <= most_items).then_some(Stage::Pairs)?,
        };
        self.by_variant.values_mut().for_each(|experience| experience.misses = 0);
        self.position = 0;
        Some(())
    }
}
