//! A machine's rules, sorted by where a phrase can use them, with the chance of each.

use super::machine::Machine;
use super::rule::{Effect, Rule, RuleKind};
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Weighted;
use cfgenum_numbering::basics::sorting::sort_by_key;

/// The places in `Machine::rules` of those for one opcode. Its chance does not depend on how many it has.
type Group = Vec<usize>;

/// The places of the groups with one effect.
pub(super) struct Menu {
    pub leaves: Weighted,
    pub operators: Weighted,
    pub blocks: Weighted,
}

pub(super) struct Menus {
    pub groups: Vec<Group>,
    /// That of statements, and then one for each sort.
    by_effect: Vec<Menu>,
    pub exits: Weighted,
    /// By rule.
    pub keys: Vec<u64>,
}

/// Where a rule is offered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Offer {
    Exit,
    Leaf(Effect),
    Operator(Effect),
    Block(Effect),
}

impl Offer {
    fn of(rule: &Rule) -> Self {
        match rule.kind {
            RuleKind::Exit => Self::Exit,
            RuleKind::Block => Self::Block(rule.effect),
            _ if rule.is_a_leaf() => Self::Leaf(rule.effect),
            _ => Self::Operator(rule.effect),
        }
    }
}

fn weight_of(rule: &Rule) -> f64 {
    // What refers to something has more to meet than an operator on numbers has.
    let refers = rule.target.is_some() || rule.head().has_data && rule.head().tokens.len() <= 2;
    let need = match Offer::of(rule) {
        Offer::Leaf(_) if rule.kind == RuleKind::AnyData => 2,
        Offer::Operator(_) if refers => Tuning::OFTEN,
        _ => 1,
    };
    need as f64 * rule.head().weight
}

impl Menus {
    pub fn new(Machine { rules, producers, .. }: &Machine) -> Self {
        let class = |place: &usize| (rules[*place].head().opcode, Offer::of(&rules[*place]));
        let mut places = Vec::from_iter(0..rules.len());
        sort_by_key(&mut places, class);
        let groups = Vec::from_iter(places.chunk_by(|one, other| class(one) == class(other)).map(<[usize]>::to_vec));
        let first = |group: usize| &rules[groups[group][0]];
        let odds = |offer: Offer| {
            let offered = (0..groups.len()).filter(|group| Offer::of(first(*group)) == offer);
            Weighted::new(offered, |group| weight_of(first(group)))
        };
        let by_effect = [None].into_iter().chain((0..producers.len()).map(Some)).map(|effect| Menu {
            leaves: odds(Offer::Leaf(effect)),
            operators: odds(Offer::Operator(effect)),
            blocks: odds(Offer::Block(effect)),
        });
        let keys = rules.iter().map(Rule::key).collect();
        Self { by_effect: by_effect.collect(), exits: odds(Offer::Exit), groups, keys }
    }

    pub fn with(&self, effect: Effect) -> &Menu {
        &self.by_effect[effect.map_or(0, |sort| sort + 1)]
    }
}
