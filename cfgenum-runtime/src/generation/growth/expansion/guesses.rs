//! Guesses at rewrites: an item after a few literals, or a block round one.

use super::super::mutators::Editor;
use super::item::Item;
use super::rewrite::{Rewrite, RewriteKind, Site};
use super::rewrites::Rewrites;
use super::template::Template;
use crate::tuning::Tuning;

/// Each has the method of its name. One that has nothing to try gives its turn to `Operator`.
#[derive(Clone, Copy)]
enum Way {
    OtherData,
    Doubtful,
    Neighbour,
    Operand,
    NewBlock,
    Block,
    Operator,
}

const WAYS: [Way; 12] = {
    use Way::*;
    [
        OtherData, Doubtful, Doubtful, Doubtful, Neighbour, Neighbour, Operand, NewBlock, NewBlock, Block, Operator,
        Operator,
    ]
};

pub(super) struct Guesser<'a, 'b, 'c> {
    pub editor: Editor<'a, 'b>,
    pub template: &'c Template,
    pub rewrites: &'c Rewrites,
    /// The list that the guess is to be tried in.
    pub items: &'c [&'c Item],
    /// The rules of the variants that are in no rewrite that works here, and of those that are in none at all.
    pub idle: &'c [usize],
    pub unused: &'c [usize],
}

impl<'c> Guesser<'_, '_, 'c> {
    pub fn guess(&mut self) -> Option<Rewrite> {
        let special = match self.editor.random.pick(&WAYS) {
            Way::OtherData => self.other_data(),
            Way::Doubtful => self.doubtful(),
            Way::Neighbour => self.neighbour(),
            Way::Operand => self.operand(),
            Way::NewBlock => self.new_block(),
            Way::Block => self.block(),
            Way::Operator => None,
        };
        let rewrites = self.rewrites;
        special.or_else(|| {
            most_promising((0..Tuning::ALTERNATIVES).filter_map(|_| self.operator()), |guess| {
                rewrites.promise_of(guess)
                    * if rewrites.is_solved(guess.head()) { 1.0 / Tuning::SELDOM as f32 } else { 1.0 }
            })
        })
    }

    fn any<T>(&mut self, mut options: impl Iterator<Item = T> + Clone) -> Option<T> {
        options.nth(self.editor.random.below(options.clone().count()))
    }

    fn can_start(&self, item: &Item) -> bool {
        self.editor.statistics.has_come_first(self.template.list, item.label)
    }

    fn has_site(&self, site: Site) -> bool {
        self.items.iter().any(|item| site.fits(item))
    }

    fn any_known(&mut self) -> Option<&'c Rewrite> {
        self.editor.random.any(self.rewrites.known()).filter(|known| self.has_site(known.site))
    }

    fn blocks(&self) -> impl Iterator<Item = &'c Rewrite> + Clone + use<'c> {
        let node = self.template.item;
        self.rewrites.known().iter().filter(move |known| known.kind == RewriteKind::Block && known.head().node == node)
    }

    /// A literal that the list has, or `None` for a gap.
    fn any_site(&mut self) -> Option<&'c Item> {
        let (items, literals) = (self.items, self.rewrites.literals(self.template.item));
        let present = literals.filter(|literal| items.iter().any(|item| item.pattern == literal.pattern));
        self.any(present.map(Some).chain([None]))?
    }

    fn new_item(&mut self, rule: Option<usize>) -> Option<Item> {
        let tokens = self.editor.new_item(self.template.span.start, rule)?;
        Some(Item::new(self.editor.draft.generator, self.template.item, &tokens))
    }

    /// Half of the time it is one that the template has, if there is any.
    fn item_among(&mut self, rules: &[usize]) -> Option<Item> {
        let is_own = self.editor.random.one_in(2);
        let own = self.template.models.iter().filter(|item| is_own && rules.contains(&item.rule()));
        self.any(own).cloned().or_else(|| self.editor.random.any(rules).and_then(|rule| self.new_item(Some(*rule))))
    }

    /// Mostly one that has come before `head`.
    fn last_operand_of(&mut self, head: &Item) -> Option<&'c Item> {
        let (statistics, list, literals) =
            (self.editor.statistics, self.template.list, self.rewrites.literals(head.node));
        let earlier = literals.clone().filter(|literal| statistics.were_neighbours(list, literal.label, head.label));
        self.any(earlier).filter(|_| !self.editor.random.one_in(4)).or_else(|| self.any(literals))
    }

    /// Tries whether an item is a literal. One that has failed often is left alone.
    fn other_data(&mut self) -> Option<Rewrite> {
        let items = [(); Tuning::ALTERNATIVES].map(|()| self.editor.random.pick(self.items));
        let item = items.into_iter().find(|item| {
            let history = self.rewrites.history(item.pattern);
            let is_open = !self.rewrites.is_literal(item) && history.failures <= history.successes / 2 + 2;
            item.has_data && is_open && self.can_start(item)
        })?;
        let Editor { draft, sampler, random, .. } = &mut self.editor;
        let other = item.with_other_data(draft.generator, sampler, random);
        (other.tokens != item.tokens).then(|| Rewrite::of_data(other))
    }

    /// One that has worked in another template, perhaps with another index in its head.
    fn doubtful(&mut self) -> Option<Rewrite> {
        let rewrites = self.rewrites;
        let rewrite = most_promising((0..4 * Tuning::ALTERNATIVES).filter_map(|_| self.any_known()), |known| {
            rewrites.promise_of(known)
        })?;
        let new = self.editor.random.one_in(2).then(|| self.new_item(Some(rewrite.head().rule()))).flatten();
        Some(rewrite.with_head(new.unwrap_or_else(|| rewrite.head().clone())))
    }

    /// One that is known, for a variant that is declared near its head. Such variants are often alike, as `Add` and `Sub` are.
    fn neighbour(&mut self) -> Option<Rewrite> {
        (0..Tuning::ALTERNATIVES).find_map(|_| {
            let model = self.any_known().filter(|model| model.kind != RewriteKind::Block)?;
            let near = (model.head().rule() + self.editor.random.below(2 * Tuning::FEW_RIVALS + 1))
                .checked_sub(Tuning::FEW_RIVALS);
            let rule = near.filter(|rule| self.idle.contains(rule))?;
            let guess = model.with_head(self.new_item(Some(rule))?);
            (self.rewrites.history(guess.key).failures < Tuning::FEW_RIVALS as u32).then_some(guess)
        })
    }

    /// One for a gap, with an operand that may be a new kind of literal. What drops a value mostly takes any.
    fn operand(&mut self) -> Option<Rewrite> {
        let site = Site::Gap(self.template.item);
        let takes_one = |known: &&Rewrite| known.site == site && known.kind == RewriteKind::Plain && known.head == 1;
        let model = self.any(self.rewrites.known().iter().filter(takes_one))?;
        (0..Tuning::ALTERNATIVES).find_map(|_| {
            let operand = self.item_among(self.unused).filter(|item| item.has_data)?;
            let guess = Rewrite::plain(site, vec![operand, model.head().clone()]);
            (self.rewrites.history(guess.key).failures == 0).then_some(guess)
        })
    }

    /// Its head is often an item of the template, whose indices are right there.
    fn operator(&mut self) -> Option<Rewrite> {
        let head = match self.editor.random.below(3) {
            0 => self.item_among(self.idle),
            1 => self
                .editor
                .random
                .any(&self.template.models)
                .filter(|item| item.has_data && !self.rewrites.is_literal(item))
                .cloned(),
            _ => None,
        };
        let head = head.or_else(|| self.new_item(None)).filter(|head| !self.rewrites.is_literal(head))?;
        let (literal, mut items) = (self.any_site(), Vec::new());
        // What can stand first mostly takes no operand, though it has come after anything.
        if self.editor.random.chance(if self.can_start(&head) { 0.25 } else { 0.9 }) {
            let (last, any) = (self.last_operand_of(&head)?, self.any(self.rewrites.literals(head.node))?);
            let earlier = self.editor.random.pick(&[last, literal.unwrap_or(any), any]);
            items.extend(
                std::iter::repeat_n(earlier, self.editor.random.pick(&[0, 0, 0, 1, 1, 1, 2])).chain([last]).cloned(),
            );
        }
        let (site, may_jump) =
            (Site::of(literal, head.node), self.editor.random.one_in(3) && !self.rewrites.is_solved(&head));
        items.push(head);
        let block = self.any(self.blocks().filter(|block| may_jump && block.site == site && block.head == 0));
        let plain = Rewrite::plain(site, items);
        Some(match block {
            Some(block) => plain.inside(block),
            None => plain,
        })
    }

    /// A variant that is no use alone may start a block. Until the end of one is known, another such may be that.
    fn new_block(&mut self) -> Option<Rewrite> {
        let (site, opener) = (Site::Gap(self.template.item), self.item_among(self.unused)?);
        let closer =
            self.any(self.blocks()).filter(|_| !self.editor.random.one_in(4)).and_then(|block| block.items.last());
        let operand = self
            .last_operand_of(&opener)
            .filter(|_| self.editor.random.chance(if closer.is_some() { 0.7 } else { 0.3 }));
        let ends = [self.new_item(Some(opener.rule()))?, closer.cloned().or_else(|| self.item_among(self.unused))?];
        let is_pair = ends[0].label != ends[1].label;
        let items = operand.cloned().into_iter().chain(ends).collect();
        is_pair.then(|| Rewrite::new(site, RewriteKind::Block, items, operand.iter().count()))
    }

    /// A known block at another site, perhaps divided as by an `else`.
    fn block(&mut self) -> Option<Rewrite> {
        let rewrites = self.rewrites;
        (0..Tuning::ALTERNATIVES).filter_map(|_| self.any_block()).find(|guess| rewrites.promise_of(guess) > 0.0)
    }

    fn any_block(&mut self) -> Option<Rewrite> {
        // A language may have no empty block to start from.
        let (model, literal) = (self.any(self.blocks()).cloned().or_else(|| self.new_block())?, self.any_site());
        let (site, mut items) = (Site::of(literal, self.template.item), model.items[..model.head].to_vec());
        let head = model.head;
        items.push(self.new_item(Some(model.head().rule()))?);
        items.extend(literal.cloned());
        // Only a block with an operand can choose between two sides, and it needs both to give a value.
        if head > 0 && (literal.is_some() || self.editor.random.one_in(2)) {
            let known = self.any(self.blocks().filter_map(Rewrite::divider)).cloned();
            let is_new = |item: &Item| model.items.iter().all(|other| other.label != item.label);
            items.push(known.or_else(|| literal.and_then(|_| self.item_among(self.unused)).filter(is_new))?);
            items.extend(literal.cloned());
        }
        items.extend(model.items.last().cloned());
        Some(Rewrite::new(site, RewriteKind::Block, items, head))
    }
}

fn most_promising<T>(rivals: impl Iterator<Item = T>, promise: impl Fn(&T) -> f32) -> Option<T> {
    let rivals = rivals.map(|rival| (promise(&rival), rival)).filter(|(promise, _)| *promise > 0.0);
    rivals.take(Tuning::ALTERNATIVES).max_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, rival)| rival)
}
