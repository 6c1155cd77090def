//! Learns from the cases that a property did not discard, and makes new ones by editing them.
//!
//! A case is kept if it shows a new combination of parent variant, field and child, or shows one at a new size. The
//! sizes make kept cases grow step by step, as a balanced tree must. An edit starts at a type and a variant that are
//! drawn evenly, so what is rare among the kept cases gets as much work as what is common.

use super::Generator;
use super::mutate::{Mutation, Parts};
use super::sample::Sampler;
use crate::basics::hashes::Hashes;
use crate::basics::random::Random;
use crate::grammar::derivation::{Token, hash_of};
use crate::grammar::outline::Outlined;
use crate::grammar::variants::Variant;
use crate::grammar::{LeafSizing, NodeId, Shape};

/// Larger cases are slow to edit and to run, and are seldom the only ones to show something.
const MOST_NODES: usize = 400;
/// Bounds the memory, at about 100 MB. Past it, only a new combination of variants is kept.
const MOST_KEPT_NODES: usize = 2_000_000;

/// A subtree of a kept case.
#[derive(Clone, Copy)]
struct Site {
    case: u32,
    place: u32,
}

/// The kept subtrees of one type.
#[derive(Default)]
struct TypeSites {
    /// A group for each variant, or for each class of length or value, in the order that they were first kept.
    groups: Vec<Group>,
    /// The variants that no kept case has, each with the number of tries that it has had.
    missing: Vec<Missing>,
}

struct Group {
    head: usize,
    sites: Vec<Site>,
}

struct Missing {
    rule: usize,
    tries: usize,
}

pub(crate) struct Learner<'a> {
    generator: &'a Generator,
    corpus: Corpus,
    features: Hashes,
    kept_nodes: usize,
    /// The types that have sites, with an entry for each doubling of their groups.
    types: Vec<NodeId>,
    /// The types that have sites, with an entry for each variant that was missing when they got their first.
    frontier: Vec<NodeId>,
    sampler: Sampler,
}

struct Corpus {
    cases: Vec<Outlined>,
    by_type: Vec<TypeSites>,
}

impl Corpus {
    /// Of two sites, it mostly takes that in the smaller case.
    fn site_of(&self, node: NodeId, random: &mut Random) -> Option<Site> {
        let groups = &self.by_type[node.position()].groups;
        let sites = &groups.get(random.below(groups.len()))?.sites;
        let [first, second] = [(); 2].map(|()| random.pick(sites));
        let len = |site: Site| self.cases[site.case as usize].tokens.len();
        Some(if len(second) < len(first) && !random.one_in(4) { second } else { first })
    }
}

impl Parts for Corpus {
    fn pick(&self, node: NodeId, random: &mut Random) -> Option<&[Token]> {
        let part = |site: Site| self.cases[site.case as usize].tokens_at(site.place as usize);
        let first = part(self.site_of(node, random)?);
        let second = part(self.site_of(node, random)?);
        Some(if second.len() < first.len() { second } else { first })
    }
}

/// Exact while it is small, and then in steps of about a quarter.
fn size_class(nodes: usize) -> u64 {
    let shift = nodes.ilog2().saturating_sub(2);
    (4 * shift as usize + (nodes >> shift)) as u64
}

impl<'a> Learner<'a> {
    pub fn new(generator: &'a Generator) -> Self {
        let corpus =
            Corpus { cases: Vec::new(), by_type: generator.grammar.ids().map(|_| TypeSites::default()).collect() };
        let (features, sampler) = (Hashes::default(), Sampler::default());
        Self { generator, corpus, features, kept_nodes: 0, types: Vec::new(), frontier: Vec::new(), sampler }
    }

    /// The rule of a choice. Lengths and leaves fall into a few classes.
    fn head(&self, case: &Outlined, place: usize) -> usize {
        let (subtree, grammar) = (&case.outline[place], &self.generator.grammar);
        let token = case.tokens[subtree.tokens.start] as usize;
        match &grammar[subtree.node].shape {
            Shape::Choice(_) => token,
            _ if grammar.char_leaf(subtree.node).is_some() => token.min(1),
            Shape::Leaf(leaf) if leaf.sizing == LeafSizing::Free => token,
            _ => token.min(3),
        }
    }

    /// Takes in a case that was not discarded.
    pub fn observe(&mut self, tokens: &[Token]) {
        if tokens.len() > MOST_NODES.max(2 * self.generator.grammar.smallest()[self.generator.grammar.root].cost.nodes)
        {
            return;
        }
        let grammar = &*self.generator.grammar;
        let case = Outlined::new(grammar, tokens.to_vec());
        // The characters of a name do not count towards a size.
        let mut counted_before = vec![0];
        for subtree in &case.outline.0 {
            let counts = !matches!(grammar[subtree.node].shape, Shape::Leaf(_));
            counted_before.push(counted_before[counted_before.len() - 1] + usize::from(counts));
        }
        let size =
            |place: usize| size_class(1 + counted_before[place + case.outline[place].nodes] - counted_before[place]);
        let mut is_new = vec![false; case.outline.0.len()];
        is_new[0] = self.corpus.cases.is_empty();
        for (parent, subtree) in
            case.outline.0.iter().enumerate().filter(|(_, subtree)| grammar.char_leaf(subtree.node).is_none())
        {
            let (shape, head) = (&grammar[subtree.node].shape, self.head(&case, parent));
            is_new[parent] |= self.features.insert(hash_of(&[subtree.node.position() as u64, head as u64]));
            for (field, child) in case.outline.children(parent).enumerate() {
                let field = if let Shape::Choice(_) = shape { field } else { field % shape.arity(1) };
                let pair = hash_of(
                    &[subtree.node.position(), head, field, self.head(&case, child)].map(|number| number as u64),
                );
                let has_size =
                    self.kept_nodes < MOST_KEPT_NODES && grammar[case.outline[child].node].count.is_infinite();
                let sized = has_size.then(|| hash_of(&[pair, size(parent), size(child)]));
                if self.features.insert(pair) | sized.is_some_and(|sized| self.features.insert(sized)) {
                    (is_new[parent], is_new[child]) = (true, true);
                }
            }
        }
        if is_new.contains(&true) {
            for place in (0..is_new.len()).filter(|place| is_new[*place]) {
                self.add_site(&case, place);
            }
            self.kept_nodes += is_new.len();
            self.corpus.cases.push(case);
        }
    }

    fn add_site(&mut self, case: &Outlined, place: usize) {
        let (node, head) = (case.outline[place].node, self.head(case, place));
        let site = Site { case: self.corpus.cases.len() as u32, place: place as u32 };
        let TypeSites { groups, missing } = &mut self.corpus.by_type[node.position()];
        if let Some(group) = groups.iter_mut().find(|group| group.head == head) {
            return group.sites.push(site);
        }
        if let (true, Shape::Choice(choice)) = (groups.is_empty(), &self.generator.grammar[node].shape) {
            missing.extend(
                choice
                    .order
                    .iter()
                    .filter(|rule| choice.rules[**rule].weight.factor() > 0.0)
                    .map(|&rule| Missing { rule, tries: 0 }),
            );
            self.frontier.extend(missing.iter().skip(1).map(|_| node));
        }
        missing.retain(|variant| variant.rule != head);
        groups.push(Group { head, sites: vec![site] });
        if groups.len().is_power_of_two() && !self.generator.grammar[node].count.is_one() {
            self.types.push(node);
        }
    }

    /// `None` until a case has been kept.
    pub fn next_case(&mut self, random: &mut Random) -> Option<Vec<Token>> {
        let aim = random.one_in(3).then(|| self.missing_variant(random)).flatten();
        let node = match aim {
            Some(variant) => variant.node,
            None => *self.types.get(random.below(self.types.len()))?,
        };
        let Site { case, place } = self.corpus.site_of(node, random)?;
        let (generator, original, place) = (self.generator, &self.corpus.cases[case as usize], place as usize);
        let mut mutation = Mutation { generator, original, parts: &self.corpus, sampler: &mut self.sampler, random };
        if let Some(variant) = aim {
            return Some(mutation.edit_to_rule(place, variant.rule));
        }
        let inside = place + mutation.random.below(original.outline[place].nodes);
        let place = if mutation.random.one_in(2) { place } else { inside };
        Some(mutation.edit(place))
    }

    /// One that has had many tries gets fewer, since the property may discard every case that holds it.
    fn missing_variant(&mut self, random: &mut Random) -> Option<Variant> {
        (0..8).find_map(|_| {
            let node = *self.frontier.get(random.below(self.frontier.len()))?;
            let missing = &mut self.corpus.by_type[node.position()].missing;
            let place = random.below(missing.len());
            let variant = missing.get_mut(place).filter(|variant| random.one_in(1 + variant.tries / 32))?;
            variant.tries += 1;
            Some(Variant { node, rule: variant.rule })
        })
    }
}
