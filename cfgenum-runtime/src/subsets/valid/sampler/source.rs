//! Draws the skeletons of one checker, and keeps the common ones built.

use super::super::skeleton::{Built, Skeletons};
use crate::basics::hashes::QuickMap;
use crate::basics::number::Natural;
use crate::basics::random::{Random, Weighted};
use crate::generation::sample::Sampler;
use crate::grammar::derivation::{BIG_LEAF, Token};
use crate::grammar::outline::Outline;
use crate::grammar::variants::Variant;
use crate::grammar::{CoreGrammar, Leaf, LeafMeaning, NodeId, Shape};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

const MOST_KEPT_SKELETONS: usize = 4_096;
/// The most budget that a skeleton spends on the length of its lists of holes.
const LONGEST_LIST: usize = 12;
/// An integer leaf with fewer values than this is drawn as it comes.
const MANY_NUMBERS: u64 = 16;

pub(super) struct SkeletonSource {
    pub skeletons: Arc<Skeletons>,
    /// By rule. A list has one.
    rules: Vec<RuleFacts>,
    with_holes: Weighted,
    without_holes: Weighted,
    built: RefCell<QuickMap<Vec<Token>, Rc<Built>>>,
}

#[derive(Clone, Copy, Default)]
struct RuleFacts {
    has_holes: bool,
    has_list_of_holes: bool,
    has_data: bool,
    has_integers: bool,
}

/// An integer in a node that holds the one being made.
pub(super) struct EnclosingNumber {
    /// In the whole type.
    node: NodeId,
    index: Token,
}

fn is_integer(grammar: &CoreGrammar, node: NodeId) -> bool {
    matches!(&grammar[node].shape, Shape::Leaf(Leaf { meaning: LeafMeaning::Integer(_), .. }))
        && grammar[node].count.has(&Natural::Word(MANY_NUMBERS))
}

impl SkeletonSource {
    pub fn new(skeletons: Arc<Skeletons>) -> Self {
        let (grammar, is_hole) = (&*skeletons.engines.grammar, |node| skeletons.is_hole(node));
        let is_list_of_holes =
            |node| matches!(grammar[node].shape, Shape::List { .. }) && grammar.reaches(node, is_hole);
        let facts = |fields: Vec<NodeId>| RuleFacts {
            has_holes: fields.iter().any(|field| grammar.reaches(*field, is_hole)),
            has_list_of_holes: fields.iter().any(|field| grammar.reaches(*field, is_list_of_holes)),
            has_data: fields.iter().any(|field| !grammar[*field].count.is_one()),
            has_integers: fields.iter().any(|field| grammar.reaches(*field, |node| is_integer(grammar, node))),
        };
        let (rules, weights): (Vec<RuleFacts>, Vec<f64>) = match &grammar[grammar.root].shape {
            shape @ Shape::Choice(choice) => {
                let weight = |rule: usize| {
                    if choice.order.contains(&rule) { choice.rules[rule].weight.factor().max(1e-9) } else { 0.0 }
                };
                (0..choice.rules.len()).map(|rule| (facts(shape.children(rule).collect()), weight(rule))).unzip()
            }
            _ => (vec![facts(vec![grammar.root])], vec![1.0]),
        };
        let [with_holes, without_holes] = [true, false].map(|has_holes| {
            Weighted::new((0..rules.len()).filter(|rule| rules[*rule].has_holes == has_holes), |rule| weights[rule])
        });
        Self { skeletons, rules, with_holes, without_holes, built: RefCell::default() }
    }

    /// A larger budget leans more to variants with parts. Neither kind is ever ruled out, as a context may need it.
    pub fn choose_rule(&self, budget: usize, random: &mut Random) -> usize {
        let wants_holes = if budget <= 1 { random.one_in(16) } else { !random.one_in(budget.min(64)) };
        let has_holes = self.without_holes.len() == 0 || wants_holes && self.with_holes.len() > 0;
        if has_holes { &self.with_holes } else { &self.without_holes }.draw(random)
    }

    /// Whether a second try could only repeat the first.
    pub fn has_one_skeleton(&self, rule: usize) -> bool {
        !self.rules[rule].has_data && !self.rules[rule].has_holes
    }

    /// Its integers are added to `numbers`.
    pub fn draw(
        &self,
        rule: usize,
        budget: usize,
        sampler: &mut Sampler,
        numbers: &mut Vec<EnclosingNumber>,
        random: &mut Random,
    ) -> Vec<Token> {
        let (generator, facts) = (self.skeletons.engines.generator(), self.rules[rule]);
        let (grammar, mut own_budget) = (&*generator.grammar, random.pick(&[0, 0, 0, 0, 1, 2, 2, 4]));
        if facts.has_list_of_holes {
            own_budget += random.below(budget.min(LONGEST_LIST) + 1);
        }
        let mut skeleton = match &grammar[grammar.root].shape {
            Shape::Choice(_) if !facts.has_data => return grammar.smallest_derivation_from(grammar.root, rule),
            Shape::Choice(_) => {
                sampler.part_with_rule(generator, Variant { node: grammar.root, rule }, own_budget, random)
            }
            _ => sampler.part(generator, grammar.root, own_budget, random),
        }
        .to_vec();
        if facts.has_integers && facts.has_holes {
            move_near_enclosing(grammar, &mut skeleton, numbers, random);
        }
        generator.normalise(&mut skeleton);
        skeleton
    }

    pub fn built(&self, skeleton: &[Token]) -> Rc<Built> {
        if let Some(built) = self.built.borrow().get(skeleton) {
            return built.clone();
        }
        let (built, mut kept) = (Rc::new(self.skeletons.build(skeleton)), self.built.borrow_mut());
        if kept.len() >= MOST_KEPT_SKELETONS {
            kept.clear();
        }
        kept.insert(skeleton.to_vec(), built.clone());
        built
    }
}

/// Deep in a search tree few keys fit, and they are near those of the enclosing nodes. So half of a node's own
/// integers are moved to some distance from one of those.
fn move_near_enclosing(
    grammar: &CoreGrammar,
    skeleton: &mut [Token],
    numbers: &mut Vec<EnclosingNumber>,
    random: &mut Random,
) {
    let (outline, enclosing) = (Outline::new(grammar, grammar.root, skeleton), numbers.len());
    for leaf in outline
        .children(0)
        .map(|child| &outline[child])
        .filter(|leaf| leaf.tokens.len() == 1 && is_integer(grammar, leaf.node))
    {
        let (node, token) = (grammar.original(leaf.node), &mut skeleton[leaf.tokens.start]);
        let near = numbers[..enclosing].iter().rev().filter(|number| number.node == node).map(|number| number.index);
        let recent: Vec<Token> = near.take(4).collect();
        if let Some(&last) = recent.first()
            && !random.one_in(4)
        {
            // The bounds on a key are those of the parent and of an earlier ancestor. Signs alternate, so steps are even.
            let other = random.pick(&recent);
            let moved = if other == last {
                let bits = random.pick(&[1, 4, 8, 16]);
                let step = 2 + 2 * random.below(1 << bits) as Token;
                if random.one_in(2) { last.checked_add(step) } else { last.checked_sub(step) }
            } else {
                Some(Token::midpoint(last, other) & !1 | last & 1)
            };
            *token = moved
                .filter(|moved| *moved != BIG_LEAF && grammar[leaf.node].count.has(&Natural::Word(*moved)))
                .unwrap_or(*token);
        }
        numbers.push(EnclosingNumber { node, index: *token });
    }
}
