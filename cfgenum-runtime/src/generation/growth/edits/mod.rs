//! Random edits that keep a derivation valid.

mod ascending;
mod lists;
mod parts;

use super::body::Body;
use super::draft::{Draft, Path};
use super::features::{NO_NEIGHBOUR, child_feature};
use super::kinds::EditKind::{self, *};
use super::kinds::{KINDS, SINGLE};
use super::knowledge::{Knowledge, Score, Slot};
use super::shelves::{Filing, Form, LONGEST_SHELVED, ShelfId, Shelved, Topic};
use super::traits::{Kind, NodeTraits};
use crate::generation::sample::Sampler;
use cfgenum_core::basics::number::{Natural, Number};
use cfgenum_core::basics::random::Random;
use cfgenum_core::grammar::derivation::{Token, leaf_index, push_leaf};
use cfgenum_core::grammar::{Leaf, NodeId, Shape};
use parts::{DEPTH, Daring, Need};

/// How many places are drawn in search of one that suits an edit.
const DRAWS: usize = 16;
/// The best of this many is taken.
const RIVAL_PLACES: usize = 3;
/// How many tokens away a second edit that belongs with the first may be.
const NEARBY: usize = 12;
/// How many tokens away the twins of a part are looked for.
const ECHO_REACH: usize = 24;
/// Renumbering walks the whole value, so it is kept to those of this size.
const MOST_RENUMBERED: usize = 200;

pub(super) struct Editor<'a, 'b> {
    pub draft: &'a mut Draft<'b>,
    pub knowledge: &'a Knowledge,
    pub sampler: &'a mut Sampler,
    pub random: &'a mut Random,
    /// Where parts are copied from, if not from the value itself.
    pub donor: Option<&'a Body>,
    /// What to remember if the edit is accepted.
    pub filings: Vec<Filing>,
    /// The entries of shelves that it has used, and the holders that it has taken names from.
    pub entries: Vec<Slot>,
    /// Where the last splice was.
    last_place: usize,
    /// Whether new parts are small and common. An edit with only one surprise in it is more often accepted.
    pub is_plain: bool,
    /// Whether it has used a variant that was all but never accepted.
    pub has_introduced: bool,
    daring: Daring,
    /// Whether the next splice is to be near the last.
    stays_near: bool,
}

impl<'a, 'b> Editor<'a, 'b> {
    pub fn new(
        draft: &'a mut Draft<'b>,
        knowledge: &'a Knowledge,
        sampler: &'a mut Sampler,
        random: &'a mut Random,
    ) -> Self {
        let (is_plain, daring) = (random.one_in(2), random.pick(&[Daring::Even, Daring::Rare, Daring::Rare]));
        Self {
            daring,
            is_plain,
            draft,
            knowledge,
            sampler,
            random,
            donor: None,
            filings: Vec::new(),
            entries: Vec::new(),
            has_introduced: false,
            last_place: 0,
            stays_near: false,
        }
    }

    /// Says whether it has changed the draft.
    pub fn edit(&mut self, kind: EditKind) -> bool {
        self.make(kind);
        self.draft.seal()
    }

    fn make(&mut self, kind: EditKind) -> Option<()> {
        match kind {
            Insert => self.insert_items(),
            Remove => self.remove_items(),
            Repeat => self.repeat_run(),
            Widen => self.widen(),
            Resize => {
                self.replace_part(Nudge)?;
                self.stays_near = true;
                self.resize_list().or(Some(()))
            }
            Split => self.split(),
            Swap => self.swap(),
            Echo => self.echo(),
            WrapTwice => {
                self.replace_part(Wrap)?;
                self.replace_at(self.last_place, Wrap);
                self.filings.clear();
                Some(())
            }
            Double => {
                self.any_single()?;
                self.stays_near = !self.random.one_in(3);
                self.any_single();
                // Neither edit may work alone.
                self.filings.clear();
                Some(())
            }
            Renumber if self.draft.body.tokens.len() <= MOST_RENUMBERED => {
                self.any_single()?;
                self.filings.clear();
                let renumbered =
                    ascending::with_ascending_integers(self.draft.generator, &self.draft.body, self.random);
                match renumbered {
                    Some(tokens) => _ = self.draft.replace_whole(&tokens),
                    None => self.draft.take_back(),
                }
                Some(())
            }
            Renumber => None,
            Introduce => self.introduce(),
            _ => self.replace_part(kind),
        }
    }

    fn introduce(&mut self) -> Option<()> {
        self.daring = Daring::Unseen;
        (0..4).find_map(|_| {
            let kind = self.random.pick(&[Vary, Vary, Insert, Insert, Insert, Wrap]);
            self.make(kind)
        });
        if !self.has_introduced {
            self.draft.take_back();
        }
        Some(())
    }

    fn any_single(&mut self) -> Option<()> {
        (0..4).find_map(|_| {
            let kind = self.random.pick(&KINDS[..SINGLE]);
            self.make(kind)
        })
    }

    /// The place of a subtree that can change.
    pub fn any_place(&mut self, suits: impl Fn(&NodeTraits, usize) -> bool) -> Option<usize> {
        let (body, traits) = (&self.draft.body, self.draft.generator.traits());
        let len = body.tokens.len();
        let among = if self.stays_near {
            self.last_place.min(len - 1).saturating_sub(NEARBY)..len.min(self.last_place + NEARBY)
        } else {
            0..len
        };
        // Most is left to find at a rare variant.
        let rivals = self.random.pick(&[1, RIVAL_PLACES]);
        let (knowledge, finder) = (self.knowledge, self.draft.finder());
        let places = (0..DRAWS).map(|_| among.start + self.random.below(among.len()));
        let places = places
            .filter(|place| {
                body.len_at(*place) > 0
                    && !traits[body.node(*place)].is_fixed
                    && suits(&traits[body.node(*place)], body.len_at(*place))
            })
            .take(rivals);

        places.min_by_key(|place| knowledge.seen_of(finder.head(*place)))
    }

    /// The entry that would be in the rarest company, for how seldom it is accepted.
    pub fn rarest_entry(
        &mut self,
        node: NodeId,
        topic: Topic,
        features: impl Fn(&Shelved) -> [u64; 2],
    ) -> Option<&'a Shelved> {
        let knowledge = self.knowledge;
        let shelf = ShelfId::new(node, topic);
        let all = knowledge.shelves.get(shelf);
        let start = self.random.below(all.len());
        let entries = all[start..].iter().chain(&all[..start]);
        let hash = shelf.hasher();
        let slot = |entry: &Shelved| knowledge.slot_of(hash(entry));
        let entry = entries.max_by_key(|entry| {
            features(entry).map(|feature| knowledge.promise(knowledge.slot_of(feature))).iter().sum::<Score>()
                + knowledge.reliability(slot(entry))
        })?;
        self.entries.push(slot(entry));
        Some(entry)
    }

    fn replace_part(&mut self, kind: EditKind) -> Option<()> {
        let place = self.any_place(|own, len| match kind {
            Vary | Substitute => own.rules.len() > 1,
            Wrap => own.is_recursive && own.rules.len() > 1,
            Hoist => own.is_recursive && len > 1,
            Nudge => own.kind == Kind::Leaf,
            _ => true,
        })?;
        self.replace_at(place, kind)
    }

    fn replace_at(&mut self, place: usize, kind: EditKind) -> Option<()> {
        let (path, node, mut part) = (self.draft.path_to(place), self.draft.body.node(place), Vec::new());
        let need = Need { node, holder: self.draft.holder(&path), depth_left: DEPTH };
        match kind {
            Vary => self.append_varied(place, need, &mut part)?,
            Wrap => self.append_wrapped(place, need, &mut part)?,
            Hoist => {
                let (body, inside) = (&self.draft.body, place + 1..self.draft.body.end_of(place));
                let start = inside.start + self.random.below(inside.len()) * self.random.below(2);
                part.extend_from_slice(body.tokens_at(
                    (start..inside.end).find(|inner| body.node(*inner) == node && body.len_at(*inner) > 0)?,
                ));
            }
            Copy if self.draft.generator.traits()[node].is_name => self.append_own_name(need, &mut part)?,
            Copy => self.append_own(node, &mut part)?,
            Borrow => self.append_shelved(need, &mut part)?,
            Substitute => self.append_substitute(&path, place, need, &mut part)?,
            Nudge if self.random.one_in(3) => self.append_part(need, &mut part),
            Nudge => {
                let near =
                    self.random.one_in(2).then(|| self.own_part(node)).flatten().filter(|_| self.donor.is_none());
                let Shape::Leaf(leaf) = &self.draft.generator.grammar[node].shape else { return None };
                append_neighbour(
                    leaf,
                    &leaf_index(self.draft.body.tokens_at(near.unwrap_or(place))),
                    self.random,
                    &mut part,
                );
            }
            _ => self.append_sample(node, &mut part),
        }
        let (old, label) = (self.draft.body.tokens_at(place).to_vec(), self.draft.finder().label(place));
        self.put(&path, place, &part)?;
        let new_label = self.draft.finder().label(place);
        if new_label != label && self.draft.generator.traits()[node].rules.len() > 1 {
            self.file(node, Topic::InsteadOf(label), &part, [new_label; 2], Form::Part);
            self.file(node, Topic::InsteadOf(new_label), &old, [label; 2], Form::Part);
        }
        Some(())
    }

    /// Puts `part` in place of the subtree at `place`, which `path` leads to.
    fn put(&mut self, path: &Path, place: usize, part: &[Token]) -> Option<()> {
        let with = Body::of_part(self.draft.generator, self.draft.body.node(place), part);
        self.last_place = place;
        self.draft.splice(path, self.draft.body.span(place), with, None).then_some(())
    }

    pub fn file(&mut self, node: NodeId, topic: Topic, tokens: &[Token], labels: [u64; 2], form: Form) {
        if tokens.len() <= LONGEST_SHELVED {
            self.filings.push(Filing {
                shelf: ShelfId::new(node, topic),
                entry: Shelved { tokens: tokens.into(), form, labels },
            });
        }
    }

    fn append_substitute(&mut self, path: &Path, place: usize, need: Need, part: &mut Vec<Token>) -> Option<()> {
        let (body, finder) = (&self.draft.body, self.draft.finder());
        let list =
            path.parent().filter(|step| self.draft.generator.traits()[body.node(step.place)].kind == Kind::Collection);
        let company = list.map(|step| {
            let next = Some(body.end_of(place)).filter(|next| *next < body.end_of(step.place));
            (
                body.node(step.place),
                [step.previous, next].map(|item| item.map_or(NO_NEIGHBOUR, |item| finder.label(item))),
            )
        });
        let entry = self.rarest_entry(need.node, Topic::InsteadOf(finder.label(place)), |entry| match company {
            Some((list, neighbours)) => entry.among(list, neighbours),
            None => [child_feature(need.holder, entry.labels[0]); 2],
        });
        part.extend_from_slice(&entry.filter(|entry| entry.form == Form::Part)?.tokens);
        Some(())
    }

    fn append_varied(&mut self, place: usize, need: Need, part: &mut Vec<Token>) -> Option<()> {
        let rule = self.rare_rule(need.node, need.holder)?;
        let keeps_all = self.random.one_in(2);
        let mut spare = self.draft.body.children(place).filter(|_| keeps_all || self.random.one_in(2)).collect();
        self.append_rule(need, rule, &mut spare, part);
        Some(())
    }

    fn append_wrapped(&mut self, place: usize, need: Need, part: &mut Vec<Token>) -> Option<()> {
        let shape = &self.draft.generator.grammar[need.node].shape;
        let can_wrap =
            |editor: &Self, rule: usize| shape.children(rule).any(|field| editor.can_hold(field, need.node, DEPTH));
        // A rule round itself makes chains, such as `a.b.c`.
        let same =
            Some(self.draft.body.tokens[place] as usize).filter(|rule| self.random.one_in(3) && can_wrap(self, *rule));
        let rule = same.or_else(|| {
            (0..8).find_map(|_| self.rare_rule(need.node, need.holder).filter(|rule| can_wrap(self, *rule)))
        })?;
        self.append_rule(need, rule, &mut vec![place], part);
        Some(())
    }

    fn echo(&mut self) -> Option<()> {
        let place = self.any_place(|_, len| len <= NEARBY)?;
        let (body, node) = (&self.draft.body, self.draft.body.node(place));
        let near = place.saturating_sub(ECHO_REACH)..body.tokens.len().min(place + ECHO_REACH);
        let is_twin = |other: &usize| body.node(*other) == node && body.tokens_at(*other) == body.tokens_at(place);
        let chance = self.random.pick(&[1, 2, 2]);
        let twins: Vec<usize> =
            near.filter(is_twin).filter(|twin| *twin == place || self.random.one_in(chance)).collect();
        (twins.len() > 1).then_some(())?;
        let (need, mut part) =
            (Need { node, holder: self.draft.holder(&self.draft.path_to(place)), depth_left: DEPTH }, Vec::new());
        self.append_part(need, &mut part);
        twins.into_iter().rev().try_for_each(|twin| self.put(&self.draft.path_to(twin), twin, &part))
    }

    fn swap(&mut self) -> Option<()> {
        let one = self.any_place(|_, _| true)?;
        let other = self.own_part(self.draft.body.node(one)).filter(|_| self.donor.is_none())?;
        let [first, second] = [one.min(other), one.max(other)].map(|place| self.draft.body.span(place));
        (first.end <= second.start).then_some(())?;
        let [mut early, mut late] = [Body::default(), Body::default()];
        early.append_from(&self.draft.body, first.clone());
        late.append_from(&self.draft.body, second.clone());
        self.last_place = first.start;
        self.draft.splice(&self.draft.path_to(second.start), second, early, None).then_some(())?;
        self.draft.splice(&self.draft.path_to(first.start), first, late, None).then_some(())
    }
}

/// Appends a leaf near `other`, for faults that are off by one. Signs alternate, so the next number may be two indices on.
fn append_neighbour(leaf: &Leaf, other: &Natural, random: &mut Random, tokens: &mut Vec<Token>) {
    let step = Natural::Word(random.pick(&[1, 1, 1, 2, 2, 2, 4, 16]));
    let above = Some(other.clone() + &step).filter(|above| leaf.is_usable(above) && random.one_in(2));
    push_leaf(tokens, &above.unwrap_or_else(|| other.clone().saturating_sub(&step)));
}
