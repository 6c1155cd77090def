//! An accepted value, and the list of flat code in it that is expanded.

use super::super::body::Body;
use super::super::corpus::Member;
use super::super::features::Finder;
use super::super::statistics::Statistics;
use super::item::Item;
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_core::basics::hashes::Hashes;
use cfgenum_core::grammar::NodeId;
use cfgenum_core::grammar::derivation::{Token, with_list_of};
use std::ops::Range;

pub(super) struct Template {
    pub member: Member,
    pub list: NodeId,
    /// The type of the list's items.
    pub item: NodeId,
    pub span: Range<usize>,
    /// What phrases start from. Vetting may leave only a part of the list.
    pub items: Vec<Item>,
    /// The items that the member has, whose indices are right in it.
    pub models: Vec<Item>,
    /// How much is declared round the list: the tokens beside it, and the kinds of node that are outside all code.
    pub richness: usize,
}

impl Template {
    /// With the longest list of variants in `member`, if that is flat code.
    pub fn new(generator: &Generator, statistics: &Statistics, member: &Member) -> Option<Self> {
        let body = (member.tokens.len() <= Tuning::LARGE_CASE).then(|| Body::new(generator, &member.tokens))?;
        let finder = Finder::new(generator, &body);
        let place = body.span(0).filter(|place| finder.is_code(*place)).max_by_key(|place| body.tokens[*place])?;
        let (list, len) = (body.node(place), body.tokens[place] as usize);
        let operators = body.children(place).filter(|item| !statistics.has_come_first(list, finder.label(*item)));
        if len < Tuning::TINY_CASE || Tuning::FEW_RIVALS * operators.count() < len {
            return None;
        }

        let items = Vec::from_iter(body.children(place).map(|item| Item::at(generator, &body, item)));
        let (item, span) = (body.node(place + 1), body.span(place));
        let parent = (0..place).rfind(|earlier| body.end_of(*earlier) > place).unwrap_or(place);
        let (mut heads, mut at) = (Hashes::default(), 0);
        while at < body.tokens.len() {
            heads.insert(finder.head(at));
            at = if body.node(at) == list { body.end_of(at) } else { at + 1 };
        }
        let richness = body.len_at(parent) - span.len() + 2 * heads.len();
        Some(Self { member: member.clone(), list, item, richness, span, models: items.clone(), items })
    }

    /// The value with these items in the list, if its type allows so many.
    pub fn with_items(&self, generator: &Generator, items: &[&Item]) -> Option<Vec<Token>> {
        generator.grammar[self.list].shape.len().allows(items.len()).then(|| {
            let mut tokens = with_list_of(&self.member.tokens, &self.span, items.iter().map(|item| &*item.tokens));
            generator.normalise(&mut tokens);
            tokens
        })
    }
}
