//! Draws the skeletons of one checker, and keeps the common ones built.

use super::super::built::Built;
use super::super::skeleton::{Skeleton, Skeletons};
use super::keys::{EnclosingKeys, KeyField, KeyScale};
use crate::generation::Generator;
use crate::generation::sample::Sampler;
use crate::valid::Validity;
use crate::valid::built::Hole;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::random::{Random, Weighted};
use cfgenum_numbering::grammar::derivation::{BIG_LEAF, Token};
use cfgenum_numbering::grammar::outline::Preorder;
use cfgenum_numbering::grammar::variants::Variant;
use cfgenum_numbering::grammar::{Nesting, NodeId, Shape};
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::rc::Rc;
use std::sync::Arc;

const MOST_KEPT_SKELETONS: usize = 4_096;
/// The most budget that a skeleton spends on the length of its lists of holes.
const LONGEST_LIST: usize = 12;

pub(super) struct SkeletonSource {
    pub skeletons: Arc<Skeletons>,
    /// Whether some rule has both a collection and data that the checker may read, as a list of signatures does.
    pub has_data_beside_lists: bool,
    /// By rule. A list has one.
    rules: Vec<RuleFacts>,
    with_holes: Weighted,
    without_holes: Weighted,
    /// By node of the filled grammar.
    is_lesser: Vec<bool>,
    /// By node.
    scales: Vec<Option<KeyScale>>,
    built: RefCell<QuickMap<Skeleton, Rc<Built>>>,
    preorder: RefCell<Preorder>,
}

struct RuleFacts {
    weight: f32,
    has_holes: bool,
    has_list_of_holes: bool,
    has_data: bool,
    has_integers: bool,
    /// By [`Integers`].
    records: [Cell<Record>; 3],
}

/// A way to choose a skeleton's integers. Each rule comes to favour those that its checker accepts.
#[derive(Clone, Copy, PartialEq)]
enum Integers {
    AsSampled,
    /// As an index into a scope must be.
    Tiny,
    /// As the key of a search tree must be.
    InGaps,
}

#[derive(Clone, Copy, Default)]
struct Record {
    tries: usize,
    successes: usize,
}

/// What a skeleton is wanted for.
pub(super) struct Draw<'a> {
    pub rule: usize,
    pub budget: usize,
    /// A skeleton of that rule to start from: a model, or one that was rejected.
    pub start: Option<&'a Skeleton>,
    pub earlier_tries: usize,
}

pub(super) struct Drawn {
    pub skeleton: Skeleton,
    pub rule: usize,
    pub weight: f32,
    integers: Integers,
}

impl RuleFacts {
    /// Mostly the way with the best record. Gaps need less, since they also make contexts recur.
    fn choose_integers(&self, random: &mut Random) -> Integers {
        let ways = &[Integers::AsSampled, Integers::Tiny, Integers::InGaps][..2 + usize::from(self.has_holes)];
        let merit = |way: &&Integers| {
            let Record { tries, successes } = self.records[**way as usize].get();
            [5, 4, 6][**way as usize] * 256 * (successes + 1) / (tries + 1)
        };
        if random.one_in(8) { random.pick(ways) } else { *ways.iter().max_by_key(merit).unwrap_or(&ways[0]) }
    }
}

impl SkeletonSource {
    pub fn new(skeletons: Arc<Skeletons>, nestings: &[Nesting]) -> Self {
        let (grammar, is_hole) = (&*skeletons.engines.grammar, |node| skeletons.is_hole(node));
        let is_list_of_holes =
            |node| matches!(grammar[node].shape, Shape::List { .. }) && grammar.reaches(node, is_hole);
        let scales: Vec<Option<KeyScale>> = grammar.nodes.iter().map(|node| KeyScale::of(&node.shape)).collect();
        let facts = |fields: Vec<NodeId>, weight: f64| {
            let reaches =
                |is_sought: &dyn Fn(NodeId) -> bool| fields.iter().any(|field| grammar.reaches(*field, is_sought));
            let (has_holes, has_data) = (reaches(&is_hole), fields.iter().any(|field| !grammar[*field].count.is_one()));
            RuleFacts {
                // Data that is read, with no parts, is most often a variable. That is what makes a context matter.
                weight: if has_data && !has_holes { 2.0 * weight } else { weight } as f32,
                has_holes,
                has_list_of_holes: reaches(&is_list_of_holes),
                has_data,
                has_integers: reaches(&|node| scales[node.position()].is_some()),
                records: Default::default(),
            }
        };
        let rules: Vec<RuleFacts> = match &grammar[grammar.root].shape {
            shape @ Shape::Choice(choice) => {
                // No weight is quite 0, since a context may need any variant.
                let weight = |rule: usize| {
                    if choice.order.contains(&rule) { choice.rules[rule].weight.factor().max(1e-9) } else { 0.0 }
                };
                (0..choice.rules.len()).map(|rule| facts(shape.children(rule).collect(), weight(rule))).collect()
            }
            _ => vec![facts(vec![grammar.root], 1.0)],
        };
        let [with_holes, without_holes] = [true, false].map(|has_holes| {
            Weighted::new((0..rules.len()).filter(|rule| rules[*rule].has_holes == has_holes), |rule| {
                rules[rule].weight.into()
            })
        });
        let is_data = |node: NodeId| match &grammar[node].shape {
            Shape::Choice(choice) => {
                choice.order.len() > 1 && grammar[node].shape.is_derived() || grammar.is_text(node)
            }
            shape => matches!(shape, Shape::Leaf(_)) && !grammar[node].count.is_one(),
        };
        let is_collection = |node: NodeId| matches!(grammar[node].shape, Shape::List { .. } | Shape::Map { .. });
        let has_both = |fields: &[NodeId]| {
            [&is_data as &dyn Fn(NodeId) -> bool, &is_collection]
                .iter()
                .all(|is_sought| fields.iter().any(|field| grammar.reaches(*field, is_sought)))
        };
        let has_data_beside_lists = match &grammar[grammar.root].shape {
            shape @ Shape::Choice(choice) => {
                choice.order.iter().any(|rule| has_both(&Vec::from_iter(shape.children(*rule))))
            }
            _ => has_both(&[grammar.root]),
        };
        let own = nestings[skeletons.key.node.position()];
        let holes = grammar.ids().filter_map(|node| skeletons.hole_kind(node));
        let highest = holes.map(|kind| nestings[kind.node.position()].level).max().unwrap_or(0);
        let is_lesser =
            nestings.iter().map(|other| other.level < if own.is_recursive { own.level } else { highest }).collect();
        Self {
            has_data_beside_lists,
            is_lesser,
            skeletons,
            rules,
            with_holes,
            without_holes,
            scales,
            built: RefCell::default(),
            preorder: RefCell::default(),
        }
    }

    /// A larger budget leans more to variants with parts. Neither kind is ever ruled out, as a context may need it.
    pub fn choose_rule(&self, budget: usize, random: &mut Random) -> usize {
        let wants_holes = if budget <= 1 { random.one_in(16) } else { !random.one_in(budget.min(64)) };
        let has_holes = self.without_holes.is_empty() || wants_holes && !self.with_holes.is_empty();
        if has_holes { &self.with_holes } else { &self.without_holes }.draw(random)
    }

    /// See `FilledHole::is_lesser`.
    pub fn is_lesser(&self, hole: &Hole) -> bool {
        self.is_lesser[hole.kind.node.position()]
    }

    pub fn has_integers(&self, rule: usize) -> bool {
        self.rules[rule].has_integers
    }

    /// Whether a second try could only repeat the first.
    pub fn has_one_skeleton(&self, rule: usize) -> bool {
        !self.rules[rule].has_data && !self.rules[rule].has_holes
    }

    /// Its integers are added to `keys`.
    pub fn draw(&self, draw: Draw<'_>, sampler: &mut Sampler, keys: &mut EnclosingKeys, random: &mut Random) -> Drawn {
        let facts = &self.rules[draw.rule];
        let mut skeleton =
            draw.start.map_or_else(|| self.new_skeleton(&draw, sampler, random), |start| start.0.clone());
        // An integer often refers to the context, as a type variable does. Rejections favour data with none.
        if facts.has_integers && draw.start.is_none() && draw.earlier_tries == 0 && !self.holds_integer(&skeleton) {
            skeleton = self.new_skeleton(&draw, sampler, random);
        }
        let integers = if facts.has_integers { facts.choose_integers(random) } else { Integers::AsSampled };
        if facts.has_integers {
            let (grammar, mut preorder) = (&self.skeletons.engines.grammar, self.preorder.borrow_mut());
            let steps = preorder.walk(grammar, grammar.root, &skeleton).iter();
            let leaves = steps.filter_map(|step| Some((step.start, self.scales[step.node.position()]?)));
            for (place, (start, scale)) in leaves.enumerate() {
                let field = KeyField { skeletons: self.skeletons.id, place };
                let side = if (draw.earlier_tries + place * random.below(2)).is_multiple_of(2) {
                    Ordering::Less
                } else {
                    Ordering::Greater
                };
                skeleton[start] = match integers {
                    _ if skeleton[start] == BIG_LEAF => continue,
                    Integers::AsSampled => skeleton[start],
                    Integers::Tiny => random.pick(&[0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 4]),
                    Integers::InGaps => keys.in_gap(field, scale, side, draw.budget).unwrap_or(skeleton[start]),
                };
                keys.push(field, scale, skeleton[start]);
            }
        }
        Generator::of(&self.skeletons.engines).normalise(&mut skeleton);
        Drawn { skeleton: Skeleton(skeleton), rule: draw.rule, weight: facts.weight, integers }
    }

    fn holds_integer(&self, skeleton: &[Token]) -> bool {
        let (grammar, mut preorder) = (&self.skeletons.engines.grammar, self.preorder.borrow_mut());
        preorder.walk(grammar, grammar.root, skeleton).iter().any(|step| self.scales[step.node.position()].is_some())
    }

    fn new_skeleton(
        &self,
        &Draw { rule, budget, .. }: &Draw<'_>,
        sampler: &mut Sampler,
        random: &mut Random,
    ) -> Vec<Token> {
        let (generator, facts) = (Generator::of(&self.skeletons.engines), &self.rules[rule]);
        let (grammar, mut own_budget) = (&*generator.grammar, random.pick(&[0, 0, 0, 1, 2, 3, 4, 6]));
        if facts.has_list_of_holes {
            own_budget += random.below(budget.min(LONGEST_LIST) + 1);
        }
        match &grammar[grammar.root].shape {
            Shape::Choice(_) if !facts.has_data => grammar.smallest_derivation_from(grammar.root, rule),
            Shape::Choice(_) => {
                sampler.part_with_rule(generator, Variant { node: grammar.root, rule }, own_budget, random).to_vec()
            }
            _ => sampler.part(generator, grammar.root, own_budget, random).to_vec(),
        }
    }

    /// Takes in how a skeleton fared. One that got as far as an ask has passed the checks on its own data.
    pub fn note(&self, drawn: &Drawn, has_passed: bool) {
        let record = &self.rules[drawn.rule].records[drawn.integers as usize];
        record
            .set(Record { tries: record.get().tries + 1, successes: record.get().successes + usize::from(has_passed) });
    }

    pub fn built(&self, validity: &Validity, skeleton: &Skeleton) -> Result<Rc<Built>, Error> {
        if let Some(built) = self.built.borrow().get(skeleton) {
            return Ok(built.clone());
        }
        let (built, mut kept) = (Rc::new(validity.build(&self.skeletons, skeleton)?), self.built.borrow_mut());
        if kept.len() >= MOST_KEPT_SKELETONS {
            kept.clear();
        }
        kept.insert(skeleton.clone(), built.clone());
        Ok(built)
    }
}
