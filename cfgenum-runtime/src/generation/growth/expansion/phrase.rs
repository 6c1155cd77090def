//! A list, and many steps of rewriting it.

use super::super::statistics::Statistics;
use super::item::Item;
use super::rewrite::{Rewrite, RewriteKind, Site};
use super::rewrites::Rewrites;
use crate::tuning::Tuning;
use cfgenum_core::basics::hashes::ByHash;
use cfgenum_core::basics::random::Random;
use cfgenum_core::basics::stack::with_stack_room;
use cfgenum_core::grammar::NodeId;
use std::ops::Range;

/// The rewrites of one site.
#[derive(Default)]
struct Group<'a> {
    /// Those of one item, which end the rewriting.
    single: Vec<&'a Rewrite>,
    blocks: Vec<&'a Rewrite>,
    others: Vec<&'a Rewrite>,
    /// Those of the others that few templates allow, or that refer to something.
    rare: Vec<&'a Rewrite>,
}

/// The rewrites that a walk draws from.
pub(super) struct Choices<'a> {
    statistics: &'a Statistics,
    list: NodeId,
    by_site: ByHash<Group<'a>>,
    has_blocks_for_literals: bool,
}

impl<'a> Choices<'a> {
    pub fn new(statistics: &'a Statistics, list: NodeId, rewrites: &'a Rewrites, literals: &'a [Rewrite]) -> Self {
        let mut by_site = ByHash::<Group<'a>>::default();
        for rewrite in rewrites.working().chain(literals) {
            let group = by_site.entry(rewrite.site.hash()).or_default();
            match rewrite.kind {
                // A variable has to hold its own against several literals.
                RewriteKind::Plain if rewrite.items.len() == 1 => group.single.extend([rewrite; Tuning::FEW_RIVALS]),
                _ if rewrite.items.len() == 1 => group.single.push(rewrite),
                RewriteKind::Block => group.blocks.push(rewrite),
                _ if rewrites.history(rewrite.key).is_cleared() || rewrite.head().has_data => group.rare.push(rewrite),
                _ => group.others.push(rewrite),
            }
        }
        let has_blocks_for_literals =
            by_site.values().flat_map(|group| &group.blocks).any(|block| matches!(block.site, Site::Literal(_)));
        Self { statistics, list, by_site, has_blocks_for_literals }
    }

    fn can_rewrite(&self, item: &Item) -> bool {
        self.by_site.contains_key(&item.pattern)
    }

    /// One that `steps` may be spent on. It has the fewer operands of two, since chains of operators need few.
    fn draw(&self, site: Site, steps: usize, blocks_left: usize, random: &mut Random) -> Option<&'a Rewrite> {
        let Group { single, blocks, others, rare } = self.by_site.get(&site.hash())?;
        let others = if random.below(others.len() + Tuning::OFTEN * rare.len()) < others.len() { others } else { rare };
        let mut any = |rewrites: &[&'a Rewrite]| random.any(rewrites).copied();

        let (block, other) = match steps {
            0 => return any(single),
            _ => (any(blocks), [any(others), any(others)].into_iter().flatten().min_by_key(|other| other.items.len())),
        };
        let steps_per_block = match steps {
            3.. if !self.has_blocks_for_literals => 2,
            ..=Tuning::NEARBY => Tuning::SELDOM,
            _ => Tuning::OFTEN,
        };
        block.filter(|_| blocks_left > 0 && random.one_in(steps_per_block)).or(other)
    }

    /// Nothing can come after a jump, where dead code is rejected.
    fn can_follow(&self, previous: Option<&Item>, rewrite: &Rewrite) -> bool {
        previous
            .is_none_or(|previous| self.statistics.were_neighbours(self.list, previous.label, rewrite.items[0].label))
    }

    /// Where among `items` a guess is to be tried.
    pub fn places_for(&self, guess: &Rewrite, items: &[&Item], random: &mut Random) -> Vec<usize> {
        let is_open = |place: &usize| {
            matches!(guess.site, Site::Literal(_)) || self.can_follow(items[..*place].last().copied(), guess)
        };
        let mut places: Vec<usize> =
            (0..items.len()).filter(|place| guess.site.fits(items[*place])).filter(is_open).collect();
        while places.len() > Tuning::ALTERNATIVES {
            // The first place stays: with nothing before it, a missing operand shows.
            places.remove(1 + random.below(places.len() - 1));
        }
        places
    }
}

struct Piece<'a> {
    item: &'a Item,
    /// The numbers of steps after which it is in the list.
    lives: Range<usize>,
}

#[derive(Default)]
pub(super) struct Phrase<'a> {
    /// Each item that is ever in the list, in order.
    pieces: Vec<Piece<'a>>,
    /// Of the rewrite of each step.
    keys: Vec<u64>,
    /// How many more blocks may be opened inside the current one.
    blocks_left: usize,
}

impl<'a> Phrase<'a> {
    /// With about this many steps, all over `items`.
    pub fn spread(choices: &Choices<'a>, items: &[&'a Item], steps: usize, random: &mut Random) -> Self {
        let mut phrase = Self { blocks_left: usize::MAX, ..Self::default() };
        phrase.append(choices, items.iter().copied(), steps, random);
        phrase
    }

    /// With all of them at one literal.
    pub fn deep(choices: &Choices<'a>, items: &[&'a Item], steps: usize, random: &mut Random) -> Self {
        // Unbounded, nearly all of a long phrase lies deep in blocks.
        let blocks_left = random.pick(&[1, 2, 2, 3, usize::MAX]);
        let (start, mut phrase) = (random.below(items.len()), Self { blocks_left, ..Self::default() });
        let chosen =
            (start..items.len()).chain(0..start).find(|place| choices.can_rewrite(items[*place])).unwrap_or(start);
        for (place, &item) in items.iter().enumerate() {
            match place == chosen {
                true => phrase.append(choices, [item].into_iter(), steps, random),
                false => phrase.pieces.push(Piece { item, lives: 0..usize::MAX }),
            }
        }
        phrase
    }

    pub fn steps(&self) -> usize {
        self.keys.len()
    }

    /// The first is step 1.
    pub fn key_of_step(&self, step: usize) -> Option<u64> {
        self.keys.get(step - 1).copied()
    }

    pub fn after(&self, steps: usize) -> Vec<&'a Item> {
        self.pieces.iter().filter(|piece| piece.lives.contains(&steps)).map(|piece| piece.item).collect()
    }

    /// Appends the items of the latest step, and shares out `steps` more among their literals and gaps.
    fn append(
        &mut self,
        choices: &Choices<'a>,
        items: impl ExactSizeIterator<Item = &'a Item> + Clone,
        mut steps: usize,
        random: &mut Random,
    ) {
        let (born, mut previous) = (self.steps(), None);
        let mut literals = items.clone().filter(|item| choices.can_rewrite(item)).count();
        // With no literal, the steps go between two items, such as the ends of an empty block.
        let only_gap = (literals == 0).then(|| (1 + random.below(items.len() - 1)).min(items.len() - 1));
        for (place, item) in items.enumerate() {
            if steps > 0 && (only_gap == Some(place) || random.one_in(Tuning::SELDOM)) {
                let share = match only_gap {
                    Some(_) => steps,
                    None if random.one_in(Tuning::SELDOM) => 0,
                    None => 1 + random.below(steps / (literals + 1)),
                };
                let rewrite = choices.draw(Site::Gap(item.node), share, self.blocks_left, random);
                if let Some(rewrite) = rewrite.filter(|rewrite| choices.can_follow(previous, rewrite)) {
                    steps -= share;
                    self.take_step(choices, rewrite, share, random);
                }
            }
            previous = Some(item);
            let mut piece = Piece { item, lives: born..usize::MAX };
            if !choices.can_rewrite(item) {
                self.pieces.push(piece);
                continue;
            }
            let share = if literals == 1 { steps } else { random.below(2 * steps / literals + 1).min(steps) };
            (steps, literals) = (steps - share, literals - 1);
            let rewrite = choices.draw(Site::Literal(item.pattern), share, self.blocks_left, random);
            piece.lives.end = rewrite.map_or(usize::MAX, |_| self.steps() + 1);
            self.pieces.push(piece);
            rewrite.into_iter().for_each(|rewrite| self.take_step(choices, rewrite, share, random));
        }
    }

    fn take_step(&mut self, choices: &Choices<'a>, rewrite: &'a Rewrite, steps: usize, random: &mut Random) {
        self.keys.push(rewrite.key);
        match &rewrite.items[..] {
            [item] => self.pieces.push(Piece { item, lives: self.steps()..usize::MAX }),
            items => {
                let opened = usize::from(rewrite.kind == RewriteKind::Block);
                self.blocks_left -= opened;
                with_stack_room(|| self.append(choices, items.iter(), steps - 1, random));
                self.blocks_left += opened;
            }
        }
    }
}
