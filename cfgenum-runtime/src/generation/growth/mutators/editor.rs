//! What a mutator works with: a draft, what is known, and the means to pick a place and change it.

use super::super::body::Body;
use super::super::draft::{Draft, Path};
use super::super::fragments::{BucketId, Contribution, Form, Fragment, Topic};
use super::super::statistics::{Score, Slot, Statistics};
use super::super::traits::NodeTraits;
use super::Mutate;
use super::arenas::Shift;
use super::supply::{Daring, Need};
use crate::generation::sample::Sampler;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::Token;

pub(in super::super) struct Editor<'a, 'b> {
    pub draft: &'a mut Draft<'b>,
    pub statistics: &'a Statistics,
    pub sampler: &'a mut Sampler,
    pub random: &'a mut Random,
    /// Where parts are copied from, if not from the value itself.
    pub donor: Option<&'a Body>,
    /// What to remember if the edit is accepted.
    pub contributions: Vec<Contribution>,
    /// The fragments that it has used, and the holders that it has taken names from.
    pub entries: Vec<Slot>,
    /// Where the last splice was.
    pub(super) last_place: usize,
    /// Whether new parts are small and common. An edit with only one surprise in it is more often accepted.
    pub is_plain: bool,
    /// Whether it has used a variant that was all but never accepted.
    pub has_introduced: bool,
    pub(super) daring: Daring,
    /// Whether the next splice is to be near the last.
    pub(super) stays_near: bool,
    /// The last that this edit has made.
    pub(super) shift: Option<Shift>,
}

impl<'a, 'b> Editor<'a, 'b> {
    pub fn new(
        draft: &'a mut Draft<'b>,
        statistics: &'a Statistics,
        sampler: &'a mut Sampler,
        random: &'a mut Random,
    ) -> Self {
        let (is_plain, daring) = (random.one_in(2), random.pick(&[Daring::Even, Daring::Rare, Daring::Rare]));
        Self {
            daring,
            is_plain,
            draft,
            statistics,
            sampler,
            random,
            donor: None,
            contributions: Vec::new(),
            entries: Vec::new(),
            has_introduced: false,
            last_place: 0,
            stays_near: false,
            shift: None,
        }
    }

    /// Says whether it has changed the draft.
    pub fn edit(&mut self, mutate: Mutate) -> bool {
        mutate(self);
        if self.draft.has_changed() {
            self.mend_references();
        }
        self.draft.seal()
    }

    /// The place of a subtree that can change.
    pub fn any_place(&mut self, suits: fn(&NodeTraits, usize) -> bool) -> Option<usize> {
        let (body, traits) = (&self.draft.body, self.draft.generator.traits());
        let len = body.tokens.len();
        let among = if self.stays_near {
            self.last_place.min(len - 1).saturating_sub(Tuning::NEARBY)..len.min(self.last_place + Tuning::NEARBY)
        } else {
            0..len
        };
        // Most is left to find at a rare variant, but a small value has few enough places to try them all.
        let rivals = if len <= Tuning::SMALL_CASE { 1 } else { self.random.pick(&[1, Tuning::FEW_RIVALS]) };
        let (statistics, finder) = (self.statistics, self.draft.finder());
        let places = (0..Tuning::TRIES).map(|_| among.start + self.random.below(among.len()));
        let places = places
            .filter(|place| {
                body.len_at(*place) > 0
                    && !traits[body.node(*place)].is_fixed
                    && suits(&traits[body.node(*place)], body.len_at(*place))
            })
            .take(rivals);

        places.min_by_key(|place| statistics.seen_of(finder.head(*place)))
    }

    /// The entry that would be in the rarest company, for how seldom it is accepted.
    pub fn rarest_entry(
        &mut self,
        node: NodeId,
        topic: Topic,
        features: impl Fn(&Fragment) -> [u64; 2],
    ) -> Option<&'a Fragment> {
        let statistics = self.statistics;
        let bucket = BucketId::new(node, topic);
        let all = statistics.fragments.get(bucket);
        let start = self.random.below(all.len());
        let entries = all[start..].iter().chain(&all[..start]);
        let hash = bucket.hasher();
        let slot = |entry: &Fragment| statistics.slot_of(hash(entry));
        let entry = entries.max_by_key(|entry| {
            features(entry).map(|feature| statistics.promise(statistics.slot_of(feature))).iter().sum::<Score>()
                + statistics.reliability(slot(entry))
        })?;
        self.entries.push(slot(entry));
        Some(entry)
    }

    /// Puts what `append` gives in place of a subtree, and remembers that each may stand for the other.
    pub(super) fn replace(
        &mut self,
        place: usize,
        append: impl FnOnce(&mut Self, &Path, Need, &mut Vec<Token>) -> Option<()>,
    ) -> Option<()> {
        let (path, node, mut part) = (self.draft.path_to(place), self.draft.body.node(place), Vec::new());
        let need = Need { node, holder: self.draft.holder(&path), depth_left: Tuning::EDIT_DEPTH };
        append(self, &path, need, &mut part)?;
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
    pub(super) fn put(&mut self, path: &Path, place: usize, part: &[Token]) -> Option<()> {
        let with = Body::of_part(self.draft.generator, self.draft.body.node(place), part);
        self.last_place = place;
        self.draft.splice(path, self.draft.body.span(place), with, None).then_some(())
    }

    pub fn file(&mut self, node: NodeId, topic: Topic, tokens: &[Token], labels: [u64; 2], form: Form) {
        if tokens.len() <= Tuning::LONGEST_FRAGMENT {
            self.contributions.push(Contribution {
                bucket: BucketId::new(node, topic),
                entry: Fragment { tokens: tokens.into(), form, labels },
            });
        }
    }
}
