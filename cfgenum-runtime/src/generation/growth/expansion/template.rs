//! An accepted value, and the list of flat code in it that is replaced.

use super::super::analysis::with_scratch;
use super::super::body::Body;
use super::super::draft::Draft;
use super::super::features::Finder;
use super::super::mutators::{Editor, MUTATORS};
use super::super::observations::{Judge, Judgement, Product};
use super::super::statistics::Statistics;
use super::item::Item;
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::{Token, with_list_of};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Template {
    tokens: Arc<[Token]>,
    pub list: NodeId,
    /// The type of the list's items.
    pub item: NodeId,
    span: Range<usize>,
    pub items: Vec<Item>,
    /// How much is declared round the list: the tokens beside it, and the kinds of node that are outside all code.
    pub richness: usize,
}

impl Template {
    /// With the longest list of variants in the value, if that looks like flat code, or its items are known to be.
    pub fn new(
        generator: &Generator,
        statistics: &Statistics,
        tokens: Arc<[Token]>,
        is_known: impl Fn(NodeId) -> bool,
    ) -> Option<Self> {
        let body = (tokens.len() <= Tuning::LARGE_CASE).then(|| Body::new(generator, &tokens))?;
        let finder = Finder::new(generator, &body);
        let place = body.span(0).filter(|place| finder.is_code(*place)).max_by_key(|place| body.tokens[*place])?;
        let (list, len) = (body.node(place), body.tokens[place] as usize);
        let operators = body.children(place).filter(|item| !statistics.has_come_first(list, finder.label(*item)));
        if !is_known(body.node(place + 1)) && (len < Tuning::TINY_CASE || Tuning::FEW_RIVALS * operators.count() < len)
        {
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
        Some(Self { tokens, list, item, richness, span, items })
    }

    /// After one edit, if that declares more.
    pub fn richer_neighbour(
        &self,
        generator: &Generator,
        statistics: &Statistics,
        random: &mut Random,
    ) -> Option<Self> {
        let mut draft = Draft::new(generator, &self.tokens, None);
        let mutate = MUTATORS[statistics.mutators.draw(random)].mutate;
        with_scratch(|scratch| Editor::new(&mut draft, statistics, &mut scratch.sampler, random).edit(mutate))
            .then_some(())?;
        let edited = Self::new(generator, statistics, draft.body.tokens.into(), |_| true)?;
        (edited.item == self.item && edited.richness > self.richness).then_some(edited)
    }
}

/// Has the judge look at other code in a template's list.
pub(super) struct Examiner<'a, 'b> {
    pub generator: &'a Generator,
    judge: &'a mut Judge<'b>,
    pub calls: usize,
    /// The value that the judge has failed on. It is not called after that.
    pub fault: Option<Product>,
}

impl<'a, 'b> Examiner<'a, 'b> {
    pub fn new(generator: &'a Generator, judge: &'a mut Judge<'b>) -> Self {
        Self { generator, judge, calls: 0, fault: None }
    }

    /// Whether the judge accepts these parts as the template's list.
    pub fn accepts(&mut self, template: &Template, parts: &[&[Item]]) -> bool {
        self.judge(template, parts.iter().copied().flatten().map(|item| &*item.tokens)).is_some()
    }

    /// Gives the value if it is accepted.
    pub fn judge<'c>(&mut self, template: &Template, code: impl Iterator<Item = &'c [Token]>) -> Option<Product> {
        let mut value = with_list_of(&template.tokens, &template.span, code);
        let len = value[template.span.start] as usize;
        self.calls += 1;
        (self.fault.is_none() && self.generator.grammar[template.list].shape.len().allows(len)).then_some(())?;
        self.generator.normalise(&mut value);
        match (self.judge)(&value) {
            Judgement::Accepted(observations) => return Some(Product { value, observations: Some(observations) }),
            Judgement::Rejected => {}
            Judgement::Fault => self.fault = Some(Product { value, observations: None }),
        }
        None
    }
}
