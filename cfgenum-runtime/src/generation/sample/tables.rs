//! What the sampler may choose at each node, and what that costs, worked out once for a grammar.

use super::reach::Reach;
use super::text::Alphabet;
use crate::lexicon::Spelt;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::random::{Random, Weighted};
use cfgenum_numbering::grammar::{Choice, CoreGrammar, Cost, Leaf, Len, Nesting, NodeId, Origin, Shape, nestings};

/// Chances are out of this.
pub(super) const CERTAIN: usize = 256;

pub(crate) struct Tables {
    nodes: Vec<NodeTable>,
    pub(super) lexings: Lexings,
    /// Whether it is a grammar of sentences, and has no weights that say how often the empty one is to come.
    pub(super) avoids_no_text: bool,
}

/// By node. Empty if no token is shadowed.
#[derive(Default)]
pub(crate) struct Lexings(pub Vec<Lexing>);

impl Lexings {
    pub fn of(&self, node: NodeId) -> Lexing {
        self.0.get(node.position()).copied().unwrap_or(Lexing::Plain)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lexing {
    Plain,
    /// It is a token, or a part of one.
    InToken,
    /// Each of its values needs a token whose texts all seem to go to an earlier rule of the lexer.
    Shadowed,
}

pub(super) enum NodeTable {
    Leaf(LeafTable),
    Choice(ChoiceTable),
    Collection(CollectionTable),
}

pub(super) struct LeafTable {
    pub leaf: Leaf,
    /// The count, or the largest word if that is less.
    pub word_count: u64,
    pub alphabet: Option<Alphabet>,
}

pub(super) struct ChoiceTable {
    /// By rule.
    pub rules: Vec<RuleTable>,
    pub any: Weighted,
    /// Those with a field that can grow at the node's own level. Empty if an even choice spends the budget well enough.
    pub recursive: Weighted,
    /// Those that need no budget.
    pub fringe: Weighted,
}

#[derive(Default)]
pub(super) struct RuleTable {
    /// Only the rule of the smallest value costs nothing, so sampling ends.
    pub cost: usize,
    /// The budget that it needs, which is less than its cost if it ends the recursion.
    pub least_budget: usize,
    pub fields: Vec<FieldTable>,
    pub is_wide: bool,
}

#[derive(Clone, Copy)]
pub(super) struct FieldTable {
    pub node: NodeId,
    /// Whether it can grow, at a lower level than its parent, as a name or a type does in a term.
    pub is_lesser: bool,
    /// When only the fields of the highest level share the budget, and when all do.
    pub shares: [Share; 2],
    /// That its first choice costs nothing. A list with no rivals is seldom meant to be empty, and a required field
    /// that leads to much of its parent's part of the grammar is seldom meant to be trivial.
    pub free_chance: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Share {
    /// That the field gets any of the budget.
    pub chance: usize,
    /// The chances of this field and all later ones, added up.
    pub chances_left: usize,
}

pub(super) struct CollectionTable {
    pub len: Len,
    /// An item, or a key and a value.
    pub parts: Vec<FieldTable>,
    /// Of each further item.
    pub item_cost: usize,
    pub item_nodes: usize,
}

struct Builder<'a> {
    grammar: &'a CoreGrammar,
    nestings: Vec<Nesting>,
    reach: Reach,
    lexings: &'a Lexings,
}

pub(crate) fn has_weights(grammar: &CoreGrammar) -> bool {
    grammar.nodes.iter().any(|node| matches!(&node.shape, Shape::Choice(choice) if choice.rules.iter().any(|rule| rule.weight.factor() != 1.0)))
}

impl Tables {
    pub fn new(grammar: &CoreGrammar, lexings: Lexings) -> Self {
        let builder = Builder { grammar, nestings: nestings(grammar), reach: Reach::new(grammar), lexings: &lexings };
        let avoids_no_text = grammar.lexicon().is_some() && !has_weights(grammar);
        Self { nodes: grammar.ids().map(|node| builder.node(node)).collect(), lexings, avoids_no_text }
    }

    #[inline(always)]
    pub(super) fn of(&self, node: NodeId) -> &NodeTable {
        &self.nodes[node.position()]
    }

    /// Draws a rule of a choice as a sample with no budget left would.
    pub fn fringe_rule(&self, node: NodeId, random: &mut Random) -> usize {
        let NodeTable::Choice(table) = self.of(node) else { unreachable!("only a choice has rules") };
        table.fringe.draw(random)
    }
}

impl Builder<'_> {
    fn level(&self, node: NodeId) -> usize {
        self.nestings[node.position()].level
    }

    /// Whether the lexer would misread each value with this rule or length, but not each value of the node.
    fn is_avoided(&self, node: NodeId, choice: usize) -> bool {
        let is = |node: NodeId, lexing| self.lexings.of(node) == lexing;
        is(node, Lexing::Plain) && self.grammar[node].shape.children(choice).any(|child| is(child, Lexing::Shadowed))
    }

    /// Whether a budget is of any use to it.
    fn can_grow(&self, node: NodeId) -> bool {
        match &self.grammar[node].shape {
            _ if self.grammar[node].count.least_log2() == 0 => false,
            Shape::Leaf(_) => false,
            Shape::Choice(choice) => choice.rules.iter().any(|rule| !rule.fields.is_empty()),
            Shape::List { .. } | Shape::Map { .. } => true,
        }
    }

    /// How much larger than the node's smallest value the smallest with this rule or length is.
    fn extra_size(&self, node: NodeId, choice: usize) -> usize {
        let smallest = self.grammar.smallest();
        let (least, Cost { size, nodes }) = (smallest[node], smallest.cost_of(&self.grammar[node].shape, choice));
        let extra =
            size.saturating_sub(least.cost.size).max(nodes.saturating_sub(least.cost.nodes) / Tuning::FREE_NODES);
        extra.max(usize::from(choice != least.choice))
    }

    fn cost(&self, node: NodeId, choice: usize) -> usize {
        let extra = self.extra_size(node, choice);
        extra.min(2 + extra / Tuning::SMALL_CASE)
    }

    fn node(&self, node: NodeId) -> NodeTable {
        match &self.grammar[node].shape {
            Shape::Leaf(leaf) => {
                let word_count = leaf.usable_count().and_then(Natural::word).unwrap_or(u64::MAX);
                NodeTable::Leaf(LeafTable { leaf: leaf.clone(), word_count, alphabet: Alphabet::of(leaf) })
            }
            Shape::Choice(choice) => NodeTable::Choice(self.choice(node, choice)),
            shape => {
                let min = shape.len().min;
                NodeTable::Collection(CollectionTable {
                    len: if self.can_grow(node) && !self.is_avoided(node, 1) {
                        shape.len()
                    } else {
                        Len { min, max: Some(min) }
                    },
                    parts: self.fields(node, 1),
                    item_cost: self.cost(node, min + 1),
                    item_nodes: self.grammar.smallest().cost_of(shape, 1).nodes,
                })
            }
        }
    }

    fn choice(&self, node: NodeId, choice: &Choice) -> ChoiceTable {
        let (shape, all) = (&self.grammar[node].shape, || choice.order.iter().copied());
        let factor = |rule: usize| if self.is_avoided(node, rule) { 0.0 } else { choice.rules[rule].weight.factor() };
        let grows = |rule: &usize| {
            shape.children(*rule).any(|child| self.can_grow(child) && self.level(child) == self.level(node))
        };
        let mut rules: Vec<RuleTable> = choice.rules.iter().map(|_| RuleTable::default()).collect();
        let (mut weights, mut is_fringe) = (vec![0.0; rules.len()], vec![false; rules.len()]);
        for rule in all() {
            let cost = self.cost(node, rule);
            is_fringe[rule] = !grows(&rule) && self.extra_size(node, rule) <= Tuning::FRINGE_SLACK;
            let is_wide = shape.children(rule).filter(|child| self.can_grow(*child)).count() > Tuning::FEW_FIELDS;
            rules[rule] = RuleTable {
                cost,
                least_budget: if is_fringe[rule] { 0 } else { cost },
                fields: self.fields(node, rule),
                is_wide,
            };
            let usual = if shape.is_derived() {
                1.0 + (self.reach.of_rule(node, rule) - *Tuning::REACH.start()).max(0.0)
            } else {
                1.0
            };
            weights[rule] = usual * factor(rule);
        }
        let smallest = || Weighted::new([self.grammar.smallest()[node].choice].into_iter(), |_| 1.0);
        let or_smallest = |rules: Weighted| if rules.is_empty() { smallest() } else { rules };
        let growing = all().filter(grows).count();
        // Where many variants end the recursion, an even choice would leave most of the budget unspent.
        // But a variant that leads to much of the grammar can spend it too, as a query does beside an `EXPLAIN`.
        let reach = |rule: usize| self.reach.of_rule(node, rule);
        let of_recursion = all().filter(grows).map(reach).sum::<f64>().max(*Tuning::REACH.end());
        let has_an_outlet = all().any(|rule| !grows(&rule) && reach(rule) > of_recursion);
        let needs_urging = self.nestings[node.position()].is_recursive
            && 3 * (choice.order.len() - growing) > growing
            && !has_an_outlet;
        ChoiceTable {
            any: or_smallest(Weighted::new(all(), |rule| weights[rule])),
            recursive: Weighted::new(all().filter(|rule| needs_urging && grows(rule)), |rule| weights[rule]),
            fringe: or_smallest(Weighted::new(all().filter(|rule| is_fringe[*rule]), factor)),
            rules,
        }
    }

    fn fields(&self, node: NodeId, choice: usize) -> Vec<FieldTable> {
        let children: Vec<NodeId> = self.grammar[node].shape.children(choice).collect();
        let is_optional = |child: &&NodeId| match &self.grammar[**child].shape {
            Shape::Choice(choice) => choice.origin == Origin::Option,
            shape => !matches!(shape, Shape::Leaf(_)) && shape.len().min == 0,
        };
        let item_chance = (CERTAIN * 15 / 16).min(CERTAIN * 3 / 2 / children.iter().filter(is_optional).count().max(1));
        let highest =
            children.iter().filter(|child| self.can_grow(**child)).map(|child| self.level(*child)).max().unwrap_or(0);
        let shares = [highest, 0].map(|lowest| self.shares(&children, lowest));
        let fields = children.iter().enumerate().map(|(place, &child)| FieldTable {
            node: child,
            is_lesser: self.can_grow(child) && self.level(child) < self.level(node),
            shares: [shares[0][place], shares[1][place]],
            free_chance: match &self.grammar[child].shape {
                Shape::List { .. } | Shape::Map { .. } => item_chance,
                // The clauses of a statement lie so deep that no budget gets there.
                _ if self.grammar.lexicon().is_some() && is_optional(&&child) => CERTAIN * 2 / 3,
                _ if self.reach.of_field(node, choice, place) > *Tuning::REACH.end() && !is_optional(&&child) => {
                    CERTAIN * 3 / 4
                }
                _ => 0,
            },
        });
        fields.collect()
    }

    /// A few of the fields from level `lowest` up get a share.
    fn shares(&self, children: &[NodeId], lowest: usize) -> Vec<Share> {
        let takes_part = |child: &NodeId| self.can_grow(*child) && self.level(*child) >= lowest;
        let mut rivals = children.iter().filter(|child| takes_part(child)).count();
        let chance = (Tuning::FEW_FIELDS * CERTAIN / rivals.max(1)).clamp(1, CERTAIN);
        let share = |child: &NodeId| {
            let own = usize::from(takes_part(child));
            rivals -= own;
            Share { chance: own * chance, chances_left: (own + rivals) * chance }
        };
        children.iter().map(share).collect()
    }
}
