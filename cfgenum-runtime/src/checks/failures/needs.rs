//! Tells apart faults that fail in the same place, by what their shrunk cases need.
//!
//! Shrinking leaves only what a fault needs, and smallest values round it. If a round trip fails on
//! `Print(Neg(Neg(X)))`, and on `Neg(Neg(X))` in any other statement too, its needs are two `Neg`s. A later failure of
//! that assertion with two `Neg`s is then taken for the same fault, and one without for a new fault.

use super::facts::{CharClass, Fact, Facts, leaf_kinds};
use super::pattern::Pattern;
use crate::basics::number::Natural;
use crate::checks::running::verdict::{Symptom, Verdict};
use crate::generation::Generator;
use crate::grammar::derivation::choice_of;
use crate::grammar::derivation::{Token, leaf_index, leaf_tokens};
use crate::grammar::outline::{Outline, Outlined, Preorder, Step};
use crate::grammar::variants::Variant;
use crate::grammar::{CoreGrammar, Leaf, LeafMeaning, Shape};
use crate::subsets::domain::Domain;

/// How many other values are tried in a part, to see whether it matters.
const MOST_PROBES: usize = 5;
/// How many empty lists are tried with an item.
const MOST_FILLED: usize = 16;
/// A run of this many neighbouring characters that all fail, such as the digits, is taken for one fault.
const SHORTEST_RUN: usize = 4;
/// How far such a run is followed each way.
const MOST_NEIGHBOURS: usize = 32;

/// Runs the property on a case that was pieced together. A failure by another fault counts as a discard.
type Probe<'a> = dyn FnMut(Vec<Token>) -> Verdict + 'a;

pub(crate) struct KnownFault {
    symptom: Symptom,
    needs: Facts,
    /// The outermost variant among the needs.
    top: Option<Variant>,
    pattern: Pattern,
}

impl KnownFault {
    /// Works out the needs of a shrunk case, by running the property on a few cases like it.
    pub fn new(domain: &Domain, tokens: &[Token], symptom: Symptom, probe: &mut Probe<'_>) -> Self {
        if symptom.is_named() {
            return Self { symptom, needs: Facts::default(), top: None, pattern: Pattern::default() };
        }
        let grammar = domain.grammar();
        let whole = Outlined::new(grammar, tokens.to_vec());
        let outline = &whole.outline;
        let mut prober = Prober { generator: domain.generator(), whole: &whole, probe };
        let needed: Vec<Option<Need>> = (0..outline.0.len()).map(|place| prober.need_at(place)).collect();

        // What only holds the faulty part is not needed, if that part fails in its smallest context too.
        let last = needed.iter().rposition(Option::is_some).unwrap_or(0);
        let is_core = |place: &usize| {
            let subtree = &outline[*place];
            let are_earlier_needs_ancestors =
                (0..*place).all(|earlier| needed[earlier].is_none() || earlier + outline[earlier].nodes > *place);
            grammar[subtree.node].shape.is_derived() && place + subtree.nodes > last && are_earlier_needs_ancestors
        };
        let core = (1..=last).rev().filter(is_core).take(MOST_PROBES).find(|place| prober.fails_alone(*place));

        let pattern = Pattern::new(grammar, &whole, core.unwrap_or(0), last);
        let mut fault = Self { symptom, needs: Facts::default(), top: None, pattern };
        for Need { fact, times } in needed.into_iter().skip(core.unwrap_or(0)).flatten() {
            fault.needs.add(fact, times);
            if let Fact::Variant(variant) = fact {
                fault.top.get_or_insert(variant);
            }
        }
        fault
    }

    /// Whether this fault is enough to account for a failure.
    pub fn explains(&self, domain: &Domain, symptom: &Symptom, tokens: &[Token]) -> bool {
        self.shares_site(symptom)
            && self.needs.lacking_from(&Facts::of_case(domain.grammar(), tokens)).next().is_none()
            && self.symptom.covers(symptom, domain, tokens)
    }

    /// Whether `other` fails in the same way and nearly always has the same cause, though it needs other things.
    pub fn is_like(&self, other: &Self, domain: &Domain, tokens: &[Token]) -> bool {
        (self.symptom.is_of_an_overflow_or_index()
            || self.pattern.matches(&other.pattern)
            || self.needs.differ_in_control_characters(&other.needs))
            && self.symptom.covers(&other.symptom, domain, tokens)
    }

    pub fn shares_site(&self, symptom: &Symptom) -> bool {
        self.symptom.site == symptom.site
    }
}

/// Whether shrinking from `current` to `simpler` would trade the fault in hand for a known one.
///
/// It would not if the step only spells a part of that fault more plainly, as from `Div(X, Sub(X, X))` to
/// `Div(X, Lit(0))`: the two are then one fault. A step to another operator is no shorter, and so no plainer.
pub(crate) fn is_slip(
    domain: &Domain,
    known: &[KnownFault],
    symptom: &Symptom,
    current: &[Token],
    simpler: &[Token],
) -> bool {
    let is_shorter = simpler.len() < current.len();
    known.iter().filter(|fault| fault.explains(domain, symptom, simpler)).any(|fault| {
        let current = Facts::of_case(domain.grammar(), current);
        let lacking: Vec<Fact> = fault.needs.lacking_from(&current).collect();
        let has_top = fault.top.is_some_and(|top| current.times(Fact::Variant(top)) > 0);
        let is_plainer = is_shorter && has_top && lacking.iter().any(|fact| matches!(fact, Fact::Variant(_)));
        !lacking.is_empty() && !is_plainer
    })
}

/// If a known fault explains the case: each largest part of it that none does, in its smallest context.
pub(crate) fn unexplained_parts(
    domain: &Domain,
    known: &[KnownFault],
    symptom: &Symptom,
    tokens: &[Token],
) -> Vec<Vec<Token>> {
    let (grammar, mut parts) = (domain.grammar(), Vec::new());
    let culprits: Vec<&KnownFault> = known.iter().filter(|fault| fault.explains(domain, symptom, tokens)).collect();
    let outline = Outline::new(grammar, grammar.root, tokens);
    let mut place = if culprits.is_empty() { outline.0.len() } else { 1 };
    while let Some(subtree) = outline.0.get(place) {
        let part = &tokens[subtree.tokens.clone()];
        let is_clean = grammar[subtree.node].shape.is_derived() && {
            let facts = Facts::of_part(grammar, subtree.node, part);
            culprits.iter().all(|fault| fault.needs.lacking_from(&facts).next().is_some())
        };
        if is_clean {
            parts.push(domain.generator().in_smallest_context(subtree.node, part));
        }
        place += if is_clean { subtree.nodes } else { 1 };
    }
    parts
}

/// `None` if the case was set aside, which says nothing.
fn shows_fault(verdict: &Verdict) -> Option<bool> {
    matches!(verdict, Verdict::Pass(_) | Verdict::Fail(_)).then(|| verdict.is_failure())
}

/// The case with an item in each of its empty lists in turn. A body often must not be empty.
fn with_a_list_filled(grammar: &CoreGrammar, tokens: &[Token]) -> Vec<Vec<Token>> {
    let mut preorder = Preorder::default();
    let empty = preorder.walk(grammar, grammar.root, tokens).iter().filter(|step| {
        tokens[step.start] == 0
            && matches!(&grammar[step.node].shape, Shape::List { item, len } if len.allows(1) && !grammar[*item].count.is_zero())
            && !grammar.is_text(step.node)
    });
    let filled = |step: &Step| {
        [&tokens[..step.start], &grammar.smallest_derivation_from(step.node, 1), &tokens[step.start + 1..]].concat()
    };
    empty.take(MOST_FILLED).map(filled).collect()
}

struct Need {
    fact: Fact,
    times: usize,
}

struct Prober<'a, 'b> {
    generator: &'a Generator,
    whole: &'a Outlined,
    probe: &'a mut Probe<'b>,
}

impl Prober<'_, '_> {
    /// Whether the subtree at `place` fails in the smallest context that is not discarded.
    fn fails_alone(&mut self, place: usize) -> bool {
        let generator = self.generator;
        let alone = generator.in_smallest_context(self.whole.outline[place].node, self.whole.tokens_at(place));
        let cases = [alone.clone()].into_iter().chain(with_a_list_filled(&generator.grammar, &alone));
        let mut cases = cases.flat_map(|case| generator.blank_and_named(generator.grammar.root, case));
        cases.find_map(|case| if case == self.whole.tokens { Some(true) } else { shows_fault(&(self.probe)(case)) })
            == Some(true)
    }

    /// How many more of `parts` hide the fault than show it, in place of the subtree at `place`.
    fn balance(&mut self, place: usize, parts: impl IntoIterator<Item = Vec<Token>>) -> i32 {
        let (node, span) = (self.whole.outline[place].node, self.whole.outline[place].tokens.clone());
        let mut vote = |part: Vec<Token>| {
            let verdict =
                (self.probe)([&self.whole.tokens[..span.start], &part, &self.whole.tokens[span.end..]].concat());
            shows_fault(&verdict).map(|shows| if shows { -1 } else { 1 })
        };
        let parts = parts.into_iter().take(MOST_PROBES);
        parts.filter_map(|part| self.generator.blank_and_named(node, part).find_map(&mut vote)).sum()
    }

    fn matters(&mut self, place: usize, parts: impl IntoIterator<Item = Vec<Token>>) -> bool {
        self.balance(place, parts) > 0
    }

    fn need_at(&mut self, place: usize) -> Option<Need> {
        let (grammar, node) = (&*self.generator.grammar, self.whole.outline[place].node);
        let tokens = self.whole.tokens_at(place);
        let choice = choice_of(tokens[0]);
        let once = |fact| Need { fact, times: 1 };
        let is_smallest = choice == grammar.smallest()[node].choice;
        match &grammar[node].shape {
            _ if grammar[node].count.is_one() => None,
            Shape::Choice(rules) => {
                let others = rules.order.iter().filter(|rule| **rule != choice);
                let others = others.map(|rule| grammar.smallest_derivation_from(node, *rule));
                let mut blanks = self.generator.blank_and_named(node, grammar.smallest_derivation_from(node, choice));
                let has_filled_fields = blanks.all(|blank| tokens != blank);
                let is_needed =
                    rules.order.len() > 1 && (!is_smallest || has_filled_fields || self.matters(place, others));
                is_needed.then(|| once(Fact::Variant(Variant { node, rule: choice })))
            }
            Shape::Leaf(_) if choice == 0 => self.matters(place, [vec![1]]).then(|| once(Fact::Blank(node))),
            Shape::Leaf(leaf) => Some(once(self.leaf_need(place, leaf, &leaf_index(tokens)))),
            _ if choice == 0 => {
                self.matters(place, [grammar.smallest_derivation_from(node, 1)]).then(|| once(self.empty_need(place)))
            }
            // A name or a body may only be there since the case is not valid without it.
            shape if choice == 1 && shape.len().allows(0) => {
                self.matters(place, [vec![0]]).then(|| once(Fact::Filled(node)))
            }
            _ => Some(Need { fact: Fact::Filled(node), times: choice }),
        }
    }

    /// A parser skips white space, so a name of spaces often fails as an empty one does.
    fn empty_need(&mut self, place: usize) -> Fact {
        let node = self.whole.outline[place].node;
        let space = self.generator.grammar.char_leaf(node).and_then(|leaf| leaf.index_of_char(' '));
        let one_space = space.map(|space| [vec![1], leaf_tokens(&space)].concat());
        if self.balance(place, one_space) < 0 { Fact::OnlySpace(node) } else { Fact::Blank(node) }
    }

    fn leaf_need(&mut self, place: usize, leaf: &Leaf, index: &Natural) -> Fact {
        let node = self.whole.outline[place].node;
        let others: Vec<Natural> = match (&leaf.meaning, leaf.char_at(index)) {
            (_, Some(character)) => {
                CharClass::of(character).examples().iter().filter_map(|other| leaf.index_of_char(*other)).collect()
            }
            (LeafMeaning::Integer(scale), _) => Vec::from_iter(scale.index_of(&-scale.number_at(index))),
            _ => Vec::new(),
        };
        let is_broad = self.balance(place, others.iter().map(leaf_tokens)) < 0;
        match leaf_kinds(node, leaf, index).get(usize::from(is_broad)).copied() {
            Some(Fact::Char(character)) => self.run_around(place, leaf, character),
            Some(Fact::CharOfClass(_)) if self.fails_on_every_class(place, leaf) => Fact::Filled(node),
            kind => kind.unwrap_or(Fact::Filled(node)),
        }
    }

    fn fails_on_every_class(&mut self, place: usize, leaf: &Leaf) -> bool {
        let mut examples = CharClass::ALL.into_iter().filter_map(|class| leaf.index_of_char(class.examples()[0]));
        examples.all(|index| self.balance(place, [leaf_tokens(&index)]) <= 0)
    }

    fn run_around(&mut self, place: usize, leaf: &Leaf, character: char) -> Fact {
        let mut fails = |other: &char| self.balance(place, leaf.index_of_char(*other).as_ref().map(leaf_tokens)) < 0;
        let below = ('\0'..character).rev().take(MOST_NEIGHBOURS).take_while(&mut fails).last();
        let above = (character..=char::MAX).skip(1).take(MOST_NEIGHBOURS).take_while(&mut fails).last();
        let [first, last] = [below, above].map(|end| end.unwrap_or(character));
        if (first..=last).count() < SHORTEST_RUN { Fact::Char(character) } else { Fact::CharInRun { first, last } }
    }
}
