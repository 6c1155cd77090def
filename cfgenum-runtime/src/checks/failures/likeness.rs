//! Widens a pattern, so that it matches its fault in later cases: with another number or name, and in another context.

use super::holes::plain_values;
use super::pattern::{CharClass, Like, Part, Pattern};
use super::probe::{Answer, Prober, mostly_fail, spread};
use crate::tuning::Tuning;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::{Token, leaf_index, leaf_tokens};
use cfgenum_numbering::grammar::outline::{Preorder, Step};
use cfgenum_numbering::grammar::{CoreGrammar, Leaf, LeafMeaning, NodeId, Shape, nestings};
use std::collections::BTreeMap;

pub(super) fn widen(pattern: &mut Pattern, prober: &mut Prober<'_>) {
    let mut widener = Widener { grammar: &prober.generator.grammar, pattern, prober };
    widener.find_the_core();
    let known = widener.prober.symptoms.len();
    widener.tie_equal_parts();
    widener.widen_leaves();
    widener.prober.symptoms.truncate(known);
}

struct Widener<'a, 'b> {
    grammar: &'b CoreGrammar,
    pattern: &'a mut Pattern,
    prober: &'a mut Prober<'b>,
}

impl<'b> Widener<'_, 'b> {
    fn node(&self, place: usize) -> NodeId {
        self.pattern.case.outline[place].node
    }

    fn shape(&self, place: usize) -> &'b Shape {
        &self.grammar[self.node(place)].shape
    }

    /// The needed places that stand for no more than themselves so far.
    fn narrow_needs(&self) -> Vec<usize> {
        let is_narrow = |place: &usize| self.pattern.need_at(*place).is_some_and(|need| need.like == Like::Itself);
        self.pattern.case.outline.places_in(self.pattern.core).filter(is_narrow).collect()
    }

    fn set(&mut self, place: usize, like: Like) {
        if let Part::Needed(need) = &mut self.pattern.parts[place] {
            need.like = like;
        }
    }

    fn find_the_core(&mut self) {
        let nestings = nestings(self.grammar);
        loop {
            let children = self.pattern.case.outline.children(self.pattern.core);
            let [only] = children.filter(|child| self.pattern.need_at(*child).is_some()).collect::<Vec<_>>()[..] else {
                return;
            };
            let (node, part) = (self.node(only), self.pattern.case.tokens_at(only).to_vec());
            let (generator, known) = (self.prober.generator, self.prober.symptoms.len());
            // A fault in an expression is hidden in many contexts, such as dead code. So the simplest one decides.
            let is_tree = nestings[node.position()].is_recursive && self.shape(only).is_derived();
            let fails_anywhere = match is_tree.then(|| self.ask_in_context(generator.in_smallest_context(node, &part)))
            {
                Some(Some(answer)) => answer == Answer::Fails,
                _ => {
                    let slots = spread(generator.slots_of(node), Tuning::TRIES);
                    mostly_fail(slots.map(|slot| self.ask_in_context(generator.in_slot(slot, &part))))
                }
            };
            if !fails_anywhere {
                return self.prober.symptoms.truncate(known);
            }
            self.pattern.core = only;
        }
    }

    /// A name or a body often must not be empty, so those are filled if the case is set aside.
    fn ask_in_context(&mut self, case: Vec<Token>) -> Option<Answer> {
        let (generator, filled) = (self.prober.generator, with_a_list_filled(self.grammar, &case));
        let mut cases =
            [case].into_iter().chain(filled).flat_map(|it| generator.blank_and_named(self.grammar.root, it));
        cases
            .find_map(|case| if case == self.pattern.case.tokens { Some(Answer::Fails) } else { self.prober.ask(case) })
    }

    /// Equal parts that fail with any one value in all of them are a name, and its uses.
    fn tie_equal_parts(&mut self) {
        let (mut groups, mut end) = (BTreeMap::<(NodeId, Vec<Token>), Vec<usize>>::new(), 0);
        for place in self.narrow_needs() {
            let places = self.pattern.case.outline.places_in(place);
            if place >= end && (places.len() == 1 || self.grammar.is_text(self.node(place))) {
                groups.entry((self.node(place), self.pattern.case.tokens_at(place).to_vec())).or_default().push(place);
                end = places.end;
            }
        }
        for ((node, own), places) in groups.into_iter().filter(|(_, places)| places.len() > 1) {
            let others = plain_values(self.prober, node).into_iter().filter(|other| *other != own).collect();
            let answers: Vec<Answer> = spread(others, Tuning::ALTERNATIVES)
                .filter_map(|other| {
                    let fills: Vec<_> = places.iter().map(|place| (*place, &other[..])).collect();
                    self.prober.ask_with(&self.pattern.case, &fills)
                })
                .collect();
            if !answers.is_empty() && !answers.contains(&Answer::Passes) {
                for &place in &places {
                    self.set(place, Like::Tied { first: places[0] });
                    let inside = self.pattern.case.outline.places_in(place);
                    self.pattern.parts[place + 1..inside.end].fill(Part::Unproven);
                }
            }
        }
    }

    fn widen_leaves(&mut self) {
        let needs = self.narrow_needs();
        let is_number =
            |place: &&usize| matches!(self.shape(**place), Shape::Leaf(Leaf { meaning: LeafMeaning::Integer(_), .. }));
        let numbers = needs.iter().filter(is_number).count();
        for place in needs {
            let index = leaf_index(self.pattern.case.tokens_at(place));
            let like = match self.shape(place) {
                Shape::Leaf(leaf) => match (&leaf.meaning, leaf.char_at(&index)) {
                    (_, Some(character)) => self.like_char(place, leaf, character),
                    (LeafMeaning::Named(_) | LeafMeaning::Listed(_), _) => Like::Itself,
                    // Several numbers fail by how they relate, as in a list that is out of order.
                    (LeafMeaning::Integer(_), _) if numbers > 1 => Like::AnyLeaf,
                    _ if index.is_zero() => Like::Itself,
                    (LeafMeaning::Integer(scale), _) => {
                        let number = scale.number_at(&index);
                        match self.fails_with(place, scale.index_of(&-&number)) {
                            true => Like::AnyButFirst,
                            false if number < 0.into() => Like::Negative,
                            false => Like::Positive,
                        }
                    }
                    _ => Like::AnyButFirst,
                },
                _ if index.is_zero() && self.fails_with_a_space(place) => Like::Blank,
                _ => Like::Itself,
            };
            self.set(place, like);
        }
    }

    /// Whether it mostly fails with these leaves in the place.
    fn fails_with(&mut self, place: usize, indices: impl IntoIterator<Item = Natural>) -> bool {
        let ask = |index| self.prober.ask_with(&self.pattern.case, &[(place, &leaf_tokens(&index))]);
        mostly_fail(indices.into_iter().map(ask))
    }

    /// A parser skips white space, so a name of spaces often fails as an empty one does.
    fn fails_with_a_space(&mut self, place: usize) -> bool {
        let allows_one = self.shape(place).len().allows(1);
        let space = self.grammar.char_leaf(self.node(place)).and_then(|leaf| leaf.index_of_char(' '));
        space.filter(|_| allows_one).is_some_and(|space| {
            let text = [vec![1], leaf_tokens(&space)].concat();
            self.prober.ask_with(&self.pattern.case, &[(place, &text)]) == Some(Answer::Fails)
        })
    }

    fn like_char(&mut self, place: usize, leaf: &Leaf, character: char) -> Like {
        let class = CharClass::of(character);
        let mut fails = |characters: &[char]| {
            self.fails_with(place, characters.iter().filter_map(|character| leaf.index_of_char(*character)))
        };
        if fails(&class.examples()) {
            let is_any = CharClass::ALL.iter().all(|other| fails(&other.examples()[..1]));
            return if is_any { Like::AnyLeaf } else { Like::CharOf(class) };
        }
        // Which of these a printer forgets to escape is one decision.
        if class == CharClass::Control {
            return Like::CharOf(class);
        }
        let below = ('\0'..character).rev().take(Tuning::SMALL_CASE).take_while(|other| fails(&[*other])).last();
        let above =
            (character..=char::MAX).skip(1).take(Tuning::SMALL_CASE).take_while(|other| fails(&[*other])).last();
        let [first, last] = [below, above].map(|end| end.unwrap_or(character));
        if (first..=last).count() < Tuning::FEW_RIVALS { Like::Itself } else { Like::CharIn { first, last } }
    }
}

/// The case with an item in each of its empty lists in turn.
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
    empty.take(Tuning::TRIES).map(filled).collect()
}
