//! Puts the parts that have no order into size order, from the leaves up. It needs no tables, so any size will do.

use super::equivalence::{Equivalence, When, fields_of};
use cfgenum_numbering::basics::sorting::sort_by;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::derivation::{Token, head_len, leaf_index, leaf_size};
use cfgenum_numbering::grammar::narrowed::listed_values;
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::variants::Variant;
use cfgenum_numbering::grammar::{EntryOrder, LeafSizing, NodeId, Shape};
use std::cmp::Ordering;

/// Which children of a subtree may trade places.
pub(super) enum Freedom<'a> {
    None,
    Items,
    Entries,
    Groups(&'a [Vec<usize>]),
}

impl Equivalence {
    pub fn freedom(&self, outline: &Outline, tokens: &[Token], place: usize) -> Freedom<'_> {
        let (node, token_at) = (outline[place].node, |place: usize| tokens[outline[place].tokens.start]);
        match &self.grammar[node].shape {
            Shape::Map { order: EntryOrder::Ignored, .. } => Freedom::Entries,
            Shape::List { .. } if self.multisets.contains(&node) => Freedom::Items,
            Shape::Choice(_) => {
                let unordered =
                    self.unordered.get(&Variant { node, rule: token_at(place) as usize }).filter(|it| match &it.when {
                        When::Always => true,
                        When::Operator { place: field, tokens } => {
                            outline.children(place).nth(*field).is_some_and(|it| tokens.contains(&token_at(it)))
                        }
                    });
                unordered.map_or(Freedom::None, |unordered| Freedom::Groups(&unordered.groups))
            }
            _ => Freedom::None,
        }
    }

    /// `tokens` are a derivation of `root`.
    pub fn sorted(&self, root: NodeId, tokens: &[Token]) -> Vec<Token> {
        if !self.has_unordered() && !self.needs_labelling {
            return tokens.to_vec();
        }
        let outline = Outline::new(&self.grammar, root, tokens);
        let mut tree = Tree { equivalence: self, tokens, parts: vec![Part::default(); outline.0.len()], outline };
        (0..tree.parts.len()).rev().for_each(|place| tree.settle(place));
        let (mut sorted, mut pending) = (Vec::with_capacity(tokens.len()), vec![0]);
        while let Some(place) = pending.pop() {
            sorted.extend_from_slice(tree.head(place));
            pending.extend(tree.parts[place].children.iter().rev());
        }
        sorted
    }
}

struct Tree<'a> {
    equivalence: &'a Equivalence,
    tokens: &'a [Token],
    outline: Outline,
    /// By place.
    parts: Vec<Part>,
}

#[derive(Clone, Default)]
struct Part {
    /// That of a map is only near its true size, which needs tables.
    size: usize,
    children: Vec<usize>,
}

impl Tree<'_> {
    fn head(&self, place: usize) -> &[Token] {
        let own = &self.tokens[self.outline[place].tokens.start..];
        &own[..head_len(own)]
    }

    fn size_of(&self, places: &[usize]) -> usize {
        places.iter().map(|place| self.parts[*place].size).sum()
    }

    /// Its children are settled.
    fn settle(&mut self, place: usize) {
        let (grammar, node, token) =
            (&*self.equivalence.grammar, self.outline[place].node, self.head(place)[0] as usize);
        let mut children: Vec<usize> = self.outline.children(place).collect();
        let own = match &grammar[node].shape {
            shape @ Shape::Leaf(leaf) => match listed_values(shape) {
                Some(values) => values[token].size,
                None if leaf.sizing == LeafSizing::Free => 0,
                None => leaf_size(&leaf_index(self.head(place))),
            },
            Shape::Choice(choice) => {
                for (field, child) in fields_of(grammar, Variant { node, rule: token }).iter().zip(&children) {
                    self.parts[*child].size = field.flat_size.unwrap_or(self.parts[*child].size);
                }
                grammar.rule_size(choice, token)
            }
            Shape::List { item, .. } => token * grammar.item_surcharge(*item),
            Shape::Map { .. } => token,
        };
        let sort = |places: &mut [usize]| sort_by(places, |left, right| self.compare(*left, *right));
        match self.equivalence.freedom(&self.outline, self.tokens, place) {
            Freedom::None => {}
            Freedom::Items => sort(&mut children),
            Freedom::Entries => {
                sort_by(children.as_chunks_mut::<2>().0, |left, right| self.compare_in_turn(left, right))
            }
            Freedom::Groups(groups) => {
                for group in groups {
                    let mut members: Vec<usize> = group.iter().map(|field| children[*field]).collect();
                    sort(&mut members);
                    group.iter().zip(members).for_each(|(field, member)| children[*field] = member);
                }
            }
        }
        self.parts[place] = Part { size: own + self.size_of(&children), children };
    }

    /// They are of one type.
    fn compare(&self, left: usize, right: usize) -> Ordering {
        let [one, other] = [left, right].map(|place| &self.parts[place]);
        one.size.cmp(&other.size).then_with(|| match &self.equivalence.grammar[self.outline[left].node].shape {
            Shape::Leaf(_) => leaf_index(self.head(left)).cmp(&leaf_index(self.head(right))),
            Shape::Choice(choice) => {
                let rank = |place: usize| choice.order.iter().position(|rule| *rule as Token == self.head(place)[0]);
                rank(left)
                    .cmp(&rank(right))
                    .then_with(|| with_stack_room(|| self.compare_by_halves(&one.children, &other.children)))
            }
            _ => self.compare_in_turn(&one.children, &other.children),
        })
    }

    fn compare_in_turn(&self, left: &[usize], right: &[usize]) -> Ordering {
        let mut orderings = left.iter().zip(right).map(|(left, right)| self.compare(*left, *right));
        orderings.find(|ordering| ordering.is_ne()).unwrap_or(left.len().cmp(&right.len()))
    }

    /// As size order shares a size among fields.
    fn compare_by_halves(&self, left: &[usize], right: &[usize]) -> Ordering {
        if left.len() <= 1 {
            return self.compare_in_turn(left, right);
        }
        let [(left_front, left_back), (right_front, right_back)] =
            [left, right].map(|fields| fields.split_at(fields.len() / 2));
        let by_size = self.size_of(left_front).cmp(&self.size_of(right_front));
        by_size
            .then_with(|| self.compare_by_halves(left_front, right_front))
            .then_with(|| self.compare_by_halves(left_back, right_back))
    }
}
