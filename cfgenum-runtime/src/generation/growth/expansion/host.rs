//! An accepted value, and the list of flat code in it that is expanded.

use super::super::body::Body;
use super::super::corpus::Member;
use super::super::features::Finder;
use super::super::knowledge::Knowledge;
use super::item::Item;
use crate::generation::Generator;
use cfgenum_core::grammar::NodeId;
use cfgenum_core::grammar::derivation::{Token, with_list_of};
use std::ops::Range;

/// Each call of the judge pays for the whole host.
const MOST_TOKENS: usize = 512;
const FEWEST_ITEMS: usize = 6;
/// Code is flat if one item in this many needs others before it. A statement can stand first, and an operator cannot.
const ITEMS_PER_OPERATOR: usize = 4;

pub(super) struct Host {
    pub member: Member,
    pub list: NodeId,
    /// The type of the list's items.
    pub item: NodeId,
    pub span: Range<usize>,
    pub items: Vec<Item>,
    /// Those of the part that holds the list, without the list.
    pub tokens_beside: usize,
}

impl Host {
    /// With the longest list of variants in `member`, if that is flat code.
    pub fn new(generator: &Generator, knowledge: &Knowledge, member: &Member) -> Option<Self> {
        let body = (member.tokens.len() <= MOST_TOKENS).then(|| Body::new(generator, &member.tokens))?;
        let finder = Finder::new(generator, &body);
        let place = body.span(0).filter(|place| finder.is_code(*place)).max_by_key(|place| body.tokens[*place])?;
        let (list, len) = (body.node(place), body.tokens[place] as usize);
        let operators = body.children(place).filter(|item| !knowledge.has_come_first(list, finder.label(*item)));
        if len < FEWEST_ITEMS || ITEMS_PER_OPERATOR * operators.count() < len {
            return None;
        }

        let items = body.children(place).map(|item| Item::at(generator, &body, item)).collect();
        let (item, span) = (body.node(place + 1), body.span(place));
        let parent = (0..place).rfind(|earlier| body.end_of(*earlier) > place).unwrap_or(place);
        Some(Self { member: member.clone(), list, item, tokens_beside: body.len_at(parent) - span.len(), span, items })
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
