//! The accepted values that walks start from.

use super::feedback::Feedback;
use super::knowledge::{Knowledge, Profile, Slot};
use crate::generation::Generator;
use crate::generation::switches::is_on;
use cfgenum_core::basics::hashes::QuickMap;
use cfgenum_core::basics::random::Random;
use cfgenum_core::grammar::derivation::Token;
use std::collections::VecDeque;
use std::sync::Arc;

/// How many of the values that were the first to show something are kept, to start from again.
const POOL_LEN: usize = 1_024;
/// Or fewer, if they have this many tokens together.
const POOL_TOKENS: usize = 1 << 19;
/// An appetite is the smallest value's size and this much more, doubled a few times. Larger grammars need more room.
const LEAST_ROOM: std::ops::RangeInclusive<usize> = 8..=24;
/// A deep grammar such as SQL gets up to this much instead, so that its innermost clauses fit.
const ROOM_OF_DEPTH: usize = 64;
const MOST_DOUBLINGS: usize = 5;
const MOST_APPETITE: usize = 384;
/// The least room that a climber has, once a run is past its youth.
const ROOM_OF_AGE: usize = 32;
/// A walk that starts from a rare feature takes the rarest of this many. More would dwell on the near impossible.
const RIVAL_FEATURES: usize = 8;
/// In walks.
const YOUTH: usize = 10_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pace {
    /// The judge has the last word.
    ManyEdits,
    /// A property has it, since it discards or observes. So each edit that the judge accepts is handed out.
    OneEdit,
    /// Nothing judges, so values stay within a few edits of the examples.
    Unjudged,
}

/// How many walks a member takes, on average, before it starts anew. A walk of one edit gains little, so it is better
/// to start from what others have found.
fn lifetime(pace: Pace) -> usize {
    if pace == Pace::ManyEdits { 32 } else { 6 }
}

#[derive(Clone)]
pub(super) struct Member {
    pub tokens: Arc<[Token]>,
    pub feedback: Feedback,
    pub profile: Profile,
    /// The size at which its nodes start to cost. Members differ in it, so that cases of all sizes come.
    pub appetite: usize,
}

/// The latest of some values.
#[derive(Default)]
struct Pool {
    members: VecDeque<Member>,
    tokens: usize,
}

impl Pool {
    fn add(&mut self, member: Member) {
        self.tokens += member.tokens.len();
        while (self.members.len() >= POOL_LEN || self.tokens > POOL_TOKENS)
            && let Some(oldest) = self.members.pop_back()
        {
            self.tokens -= oldest.tokens.len();
        }
        self.members.push_front(member);
    }

    fn recent(&self, random: &mut Random) -> Option<&Member> {
        self.members.get(random.below(self.members.len().div_ceil(8)))
    }

    fn short(&self, random: &mut Random) -> Option<&Member> {
        [(); 2]
            .map(|()| self.members.get(random.below(self.members.len())))
            .into_iter()
            .flatten()
            .min_by_key(|seed| seed.tokens.len())
    }
}

/// For each coarse feature, a short recent value whose rarest it was. A shape that was hard to find, such as `a.b.c`, then
/// gets turns until it is no rarer than the others.
#[derive(Default)]
struct ByRarestFeature {
    members: Vec<Member>,
    places: QuickMap<Slot, usize>,
}

impl ByRarestFeature {
    /// It takes the place of an older value unless it has over `slack` more tokens.
    fn offer(&mut self, member: &Member, most_tokens: usize, slack: usize) {
        let Some(rarest) = member.profile.rarest.filter(|_| member.tokens.len() <= most_tokens) else { return };
        match self.places.get(&rarest).map(|place| &mut self.members[*place]) {
            Some(older) if member.tokens.len() <= older.tokens.len() + slack => *older = member.clone(),
            None if self.places.len() < 4 * POOL_LEN => {
                self.places.insert(rarest, self.members.len());
                self.members.push(member.clone());
            }
            _ => {}
        }
    }

    fn draw(&self, knowledge: &Knowledge, random: &mut Random) -> Option<&Member> {
        let rivals = (0..RIVAL_FEATURES).filter_map(|_| random.any(&self.members));
        rivals.min_by_key(|member| member.profile.rarest.map(|slot| knowledge.seen(slot)))
    }
}

pub(super) struct Corpus {
    /// `None` where the last walk found nothing.
    members: Vec<Option<Member>>,
    examples: Pool,
    /// Values that were the first to show something. They grow as the run goes on, so the small ones are kept apart too.
    pioneers: Pool,
    small: Pool,
    rare: ByRarestFeature,
    /// The value with the highest target.
    summit: Option<Member>,
    /// How many times a member has started anew.
    starts: usize,
    /// The smallest value's size, and the least that an appetite has beyond it.
    least_size: usize,
    least_room: usize,
}

impl Corpus {
    pub fn new(generator: &Generator) -> Self {
        let (members, examples, pioneers, small) = Default::default();
        let least_size = generator.grammar.smallest()[generator.grammar.root].cost.nodes;
        let depth = generator.contexts.most_nodes.saturating_sub(least_size) + LEAST_ROOM.start();
        let least_room =
            (generator.variants.len() / 4).clamp(*LEAST_ROOM.start(), depth.clamp(*LEAST_ROOM.end(), ROOM_OF_DEPTH));
        Self {
            members,
            examples,
            pioneers,
            small,
            rare: ByRarestFeature::default(),
            summit: None,
            starts: 0,
            least_size,
            least_room,
        }
    }

    pub fn has_seeds(&self) -> bool {
        !self.examples.members.is_empty() || !self.pioneers.members.is_empty()
    }

    pub fn any_member(&self, random: &mut Random) -> Option<&Member> {
        random.any(&self.members)?.as_ref()
    }

    pub fn summit(&self) -> Option<&Member> {
        self.summit.as_ref()
    }

    pub fn add_example(&mut self, example: Member) {
        self.climb(&example);
        self.examples.members.push_back(example);
    }

    pub fn add_sample(&mut self, sample: Member, is_new: bool) {
        self.climb(&sample);
        self.rare.offer(&sample, self.least_size + MOST_APPETITE, *LEAST_ROOM.start());
        if is_new && sample.tokens.len() <= self.least_size + 3 * self.least_room {
            self.small.add(sample.clone());
        }
        if is_new || self.pioneers.members.is_empty() {
            self.pioneers.add(sample);
        }
    }

    /// A tie counts, so that a climb drifts across level ground.
    fn climb(&mut self, member: &Member) {
        if member.feedback.target.is_some()
            && member.feedback.target >= self.summit.as_ref().and_then(|summit| summit.feedback.target)
        {
            self.summit = Some(member.clone());
        }
    }

    /// Mostly the member itself. Now and then it starts anew, so that what one has found spreads and none stays stuck.
    pub fn start_for(&mut self, place: usize, pace: Pace, knowledge: &Knowledge, random: &mut Random) -> Member {
        if self.members.len() <= place {
            self.members.resize(place + 1, None);
        }

        if let Some(member) = self.members[place].as_ref().filter(|_| !random.one_in(lifetime(pace))) {
            return member.clone();
        }
        self.starts += 1;
        let member = self.new_member(pace, knowledge, random);
        self.members[place].insert(member).clone()
    }

    /// Small values are quick, so faults that need many cases need them. Balanced trees and nested records need climbers,
    /// which start from the latest finds and have room to grow. A short run has no time for the largest.
    fn new_member(&self, pace: Pace, knowledge: &Knowledge, random: &mut Random) -> Member {
        let age = self.starts * lifetime(pace) / YOUTH;
        let is_climber = match pace {
            Pace::ManyEdits => !random.one_in(4),
            _ => random.one_in(if age == 0 { 2 } else { 3 }),
        };
        let example = self
            .examples
            .short(random)
            .filter(|_| self.pioneers.members.is_empty() || pace == Pace::Unjudged || random.one_in(2));
        let pioneer = if is_climber {
            self.pioneers.recent(random)
        } else {
            self.small.short(random).or_else(|| self.pioneers.short(random))
        };
        // What is observed must rule, since the grammar's features may all lie in dead code.
        let is_by_feature =
            example.is_none() && knowledge.observed() == 0 && is_on("rare-features") && random.one_in(2);
        let rare = is_by_feature.then(|| self.rare.draw(knowledge, random)).flatten();
        let seed = example.or(rare).or(pioneer).expect("it has seeds");
        let doublings = match is_climber {
            true => {
                let least = age.min((ROOM_OF_AGE / self.least_room).max(1).ilog2() as usize);
                (least..MOST_DOUBLINGS).find(|_| random.below(5) < 2).unwrap_or(MOST_DOUBLINGS)
            }
            false => random.below(2),
        };
        let drawn = self.least_size + (self.least_room << doublings).min(MOST_APPETITE);
        let keeps_size = is_climber && (example.is_some() || random.one_in(2) && seed.appetite <= 2 * drawn);
        let least = rare.map_or(0, |rare| rare.tokens.len() + LEAST_ROOM.start() / 2);
        Member { appetite: if keeps_size { drawn.max(seed.appetite) } else { drawn }.max(least), ..seed.clone() }
    }

    /// Forgets the members that have had no turn in this round.
    pub fn keep_first(&mut self, members: usize) {
        self.members.truncate(members);
    }

    /// With `None`, it starts anew at its next turn.
    pub fn replace(&mut self, place: usize, successor: Option<Member>) {
        self.members[place] = successor;
    }
}
