//! Makes one collection of a sample long. Some faults need a full buffer or a tree that splits, which no budget buys.

use super::style::Style;
use super::tables::NodeTable;
use super::{Allowance, Sampler};
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::{ByHash, mixed};
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::variants::Variant;
use cfgenum_numbering::grammar::{NodeId, Shape};

/// A field takes them in turn. The longest is first, since a field of a large grammar may get only one turn. The others
/// are a little past sizes that buffers and nodes often have.
const LENGTHS: [usize; 8] = [10_000, 300, 1_100, 140, 300, 1_100, 300, 140];

#[derive(Default)]
pub(crate) struct Stretcher {
    /// How often each field has been stretched.
    turns: ByHash<usize>,
    sampler: Sampler,
}

impl Stretcher {
    /// `None` if `tokens` hold no collection that may be long.
    pub fn stretched(&mut self, generator: &Generator, tokens: &[Token], random: &mut Random) -> Option<Vec<Token>> {
        let (grammar, outline) =
            (&*generator.grammar, Outline::new(&generator.grammar, generator.grammar.root, tokens));
        let is_endless = |place: &usize| matches!(generator.tables.of(outline[*place].node), NodeTable::Collection(table) if table.len.max.is_none());
        let fields = (0..outline.0.len()).flat_map(|parent| {
            let (node, token) = (outline[parent].node, tokens[outline[parent].tokens.start]);
            let owner =
                mixed(mixed(0, node.position() as u64), if grammar[node].shape.is_derived() { token } else { 0 });
            let is_derived = grammar[node].shape.is_derived();
            let fields = outline.children(parent).take(16).enumerate().filter(|(_, place)| is_endless(place));
            fields.map(move |(field, place)| (mixed(owner, if is_derived { field as u64 } else { 0 }), place))
        });
        let fields = fields.chain(Some((0, 0)).filter(|(_, root)| is_endless(root)));
        let fields = fields.map(|(owner, place)| (mixed(owner, outline[place].node.position() as u64), place));
        let due = |(field, place): &(u64, usize)| {
            (1 + self.turns.get(field).copied().unwrap_or(0))
                * if grammar.is_text(outline[*place].node) { Tuning::OFTEN } else { 1 }
        };
        let (field, place) = fields.min_by_key(due)?;
        let turn = self.turns.entry(field).or_default();
        let long = self.sampler.long(generator, outline[place].node, *turn, random);
        *turn += 1;
        let span = outline[place].tokens.clone();
        Some(generator.normalised([&tokens[..span.start], &long, &tokens[span.end..]].concat()))
    }
}

impl Sampler {
    /// Most of its items have one variant, since inserts among as many removals would never fill a map.
    fn long(&mut self, generator: &Generator, node: NodeId, turn: usize, random: &mut Random) -> Vec<Token> {
        let (grammar, NodeTable::Collection(table)) = (&*generator.grammar, generator.tables.of(node)) else {
            unreachable!("only a collection is stretched")
        };
        let item = table.parts[0].node;
        let len = LENGTHS[turn % LENGTHS.len()];
        let favourite = match (&grammar[item].shape, generator.tables.of(item)) {
            (Shape::Choice(choice), NodeTable::Choice(rules)) => {
                // Those with the most fields come first, since they are the ones that add something.
                let mut by_width: Vec<usize> =
                    choice.order.iter().copied().filter(|rule| choice.rules[*rule].weight.factor() > 0.0).collect();
                sort_by_key(&mut by_width, |rule| std::cmp::Reverse(rules.rules[*rule].fields.len()));
                by_width.get(turn % (by_width.len() + 1)).map(|&rule| Variant { node: item, rule })
            }
            _ => None,
        };
        let len = len.min(len * Tuning::FREE_NODES / table.item_nodes.max(1)).max(table.len.min);
        let mut draft = self.draft(generator, node, random);
        draft.style = Style::spread(draft.random);
        draft.max_tokens += len * Tuning::FREE_NODES;
        draft.tokens.push(len as Token);
        for place in 0..len {
            match (favourite, generator.tables.of(item)) {
                (Some(Variant { rule, .. }), NodeTable::Choice(rules))
                    if place < len - len / 8 && draft.tokens.len() < len * Tuning::FREE_NODES =>
                {
                    draft.rule(rule, &rules.rules[rule], Allowance::new(0))
                }
                _ => draft.node(item, Allowance::new(1)),
            }
            table.parts[1..].iter().for_each(|value| draft.node(value.node, Allowance::new(0)));
        }
        std::mem::take(&mut self.tokens)
    }
}
