//! The edits that shrinking tries at one subtree. Each gives a valid derivation, so it stays inside
//! `range`, `len` and `values`.

use crate::basics::number::Natural;
use crate::grammar::derivation::{Token, leaf_index, push_leaf};
use crate::grammar::outline::Outline;
use crate::grammar::{CoreGrammar, Len, NodeId, Shape};

type Tokens = Vec<Token>;

/// Bounds each kind of edit that could otherwise be quadratic.
const MOST: usize = 64;

pub(super) struct Editor<'a> {
    pub grammar: &'a CoreGrammar,
    pub tokens: &'a [Token],
    pub outline: &'a Outline,
}

impl Editor<'_> {
    /// Whole derivations, the boldest first.
    pub fn edits_at(&self, place: usize) -> Vec<Tokens> {
        let node = self.outline[place].node;
        let mut parts = vec![self.grammar.smallest_derivation(node)];
        parts.extend(self.descendants(place, node).map(|inner| self.of(inner).to_vec()));
        match &self.grammar[node].shape {
            Shape::Leaf(_) => parts.extend(lower(&leaf_index(self.of(place))).iter().map(leaf)),
            Shape::Choice(choice) => parts.extend(choice.order.iter().flat_map(|&rule| self.as_rule(place, rule))),
            Shape::List { len, .. } => {
                parts.extend(self.shorter(place, *len, 1).into_iter().chain(self.merged(place, *len)))
            }
            Shape::Map { .. } => parts.extend(self.shorter(place, Len::ANY, 2)),
        }
        let places = 0..self.outline.0.len();
        let twins: Vec<usize> =
            places.filter(|&other| self.outline[other].node == node && self.of(other) == self.of(place)).collect();
        // Cuts of equal items give equal lists.
        parts.dedup();
        let mut edits: Vec<Tokens> = parts.iter().map(|part| self.replaced(&[place], part)).collect();
        // A fault may need two parts to stay equal.
        if twins.len() > 1 && twins[0] == place {
            edits.extend(parts.iter().map(|part| self.replaced(&twins, part)));
        }
        edits
    }

    fn of(&self, place: usize) -> &[Token] {
        &self.tokens[self.outline[place].tokens.clone()]
    }

    fn descendants(&self, place: usize, node: NodeId) -> impl Iterator<Item = usize> {
        (place + 1..place + self.outline[place].nodes).filter(move |&inner| self.outline[inner].node == node).take(MOST)
    }

    /// `places` are ascending, and none holds another.
    fn replaced(&self, places: &[usize], part: &[Token]) -> Tokens {
        let mut tokens = self.tokens.to_vec();
        for &place in places.iter().rev() {
            tokens.splice(self.outline[place].tokens.clone(), part.iter().copied());
        }
        tokens
    }

    /// The subtree as another rule, with fields taken from it where the types allow, starting at each child in turn.
    fn as_rule(&self, place: usize, rule: usize) -> Vec<Tokens> {
        let shape = &self.grammar[self.outline[place].node].shape;
        let children: Vec<usize> = self.outline.children(place).collect();
        let rotations = (0..=children.len().min(4)).map(|turn| {
            let mut spare =
                if turn == 0 { Vec::new() } else { [&children[turn - 1..], &children[..turn - 1]].concat() };
            let fields = shape.children(rule).flat_map(|field| {
                match spare.iter().position(|&child| self.outline[child].node == field) {
                    Some(found) => self.of(spare.remove(found)).to_vec(),
                    None => self.grammar.smallest_derivation(field),
                }
            });
            [rule as Token].into_iter().chain(fields).collect()
        });
        rotations.collect()
    }

    fn items(&self, place: usize, width: usize) -> Vec<&[Token]> {
        let children: Vec<_> = self.outline.children(place).map(|child| &self.outline[child].tokens).collect();
        children.chunks(width).map(|item| &self.tokens[item[0].start..item[width - 1].end]).collect()
    }

    /// Without runs of items, long runs first. An item is `width` children.
    fn shorter(&self, place: usize, len: Len, width: usize) -> Vec<Tokens> {
        let items = self.items(place, width);
        let runs = std::iter::successors(Some(items.len() - len.min), |run| Some(run / 2)).take_while(|run| *run > 0);
        let cuts = runs
            .flat_map(|run| (0..=items.len() - run).step_by(run).take(4 * MOST).map(move |start| start..start + run));
        cuts.map(|cut| listed(&[&items[..cut.start], &items[cut.end..]].concat())).collect()
    }

    /// With two neighbours swapped, or made one: numbers by adding them, and lists by joining them.
    fn merged(&self, place: usize, len: Len) -> Vec<Tokens> {
        let items = self.items(place, 1);
        let item = &self.grammar[self.grammar[self.outline[place].node].shape.child(0, 0)];
        let mut edits = Vec::new();
        for (first, pair) in items.windows(2).enumerate().take(MOST) {
            let with = |middle: &[&[Token]]| listed(&[&items[..first], middle, &items[first + 2..]].concat());
            let joined = match &item.shape {
                Shape::Leaf(_) => Some(leaf_index(pair[0]) + &leaf_index(pair[1]))
                    .filter(|sum| item.count.has(sum))
                    .as_ref()
                    .map(leaf),
                Shape::List { len, .. } if len.allows((pair[0][0] + pair[1][0]) as usize) => {
                    Some([&[pair[0][0] + pair[1][0]], &pair[0][1..], &pair[1][1..]].concat())
                }
                _ => None,
            };
            edits.extend(joined.filter(|_| items.len() > len.min).map(|joined| with(&[&joined])));
            edits.push(with(&[pair[1], pair[0]]));
        }
        edits
    }
}

fn listed(items: &[&[Token]]) -> Tokens {
    [vec![items.len() as Token], items.concat()].concat()
}

fn leaf(index: &Natural) -> Tokens {
    let mut tokens = Vec::new();
    push_leaf(&mut tokens, index);
    tokens
}

/// The first few, then ever nearer. Each comes with its neighbour, since signs alternate.
fn lower(index: &Natural) -> Vec<Natural> {
    let nearer = (1..index.bits()).take(4 * MOST).map(|shift| index.clone() - &(index.clone() >> shift));
    let both = nearer.flat_map(|near| [near.clone() - &Natural::ONE, near]);
    (1..4).map(Natural::Word).chain(both).filter(|lower| lower < index).collect()
}
