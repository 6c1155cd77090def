//! The accepted values that walks start from.

use super::observations::Observations;
use super::statistics::{Profile, Slot, Statistics};
use crate::generation::Generator;
use crate::generation::switches::is_on;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::Token;
use std::collections::VecDeque;
use std::sync::Arc;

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
fn lifetime(pace: Pace, coarseness: usize) -> usize {
    if pace == Pace::ManyEdits { 32 } else { 6 * coarseness }
}

#[derive(Clone)]
pub(super) struct Member {
    pub tokens: Arc<[Token]>,
    pub observations: Observations,
    pub profile: Profile,
    /// The size at which its nodes start to cost. Members differ in it, so that cases of all sizes come.
    pub size_goal: usize,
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
        while (self.members.len() >= Tuning::QUEUE_LEN || self.tokens > Tuning::HELD_TOKENS)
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
            None if self.places.len() < 4 * Tuning::QUEUE_LEN => {
                self.places.insert(rarest, self.members.len());
                self.members.push(member.clone());
            }
            _ => {}
        }
    }

    fn draw(&self, statistics: &Statistics, random: &mut Random) -> Option<&Member> {
        let rivals = (0..3 * Tuning::MANY_RIVALS).filter_map(|_| random.any(&self.members));
        rivals.min_by_key(|member| member.profile.rarest.map(|slot| statistics.seen(slot)))
    }
}

pub(super) struct Corpus {
    /// `None` where the last walk found nothing.
    members: Vec<Option<Member>>,
    examples: Pool,
    /// Values that were the first to show something. They grow as the run goes on, so the small ones are kept apart too.
    novel: Pool,
    small: Pool,
    rare: ByRarestFeature,
    /// The value with the highest target.
    best: Option<Member>,
    /// How many times a member has started anew.
    starts: usize,
    /// The smallest value's size, and the least that a size goal has beyond it.
    least_size: usize,
    least_room: usize,
    coarseness: usize,
}

impl Corpus {
    pub fn new(generator: &Generator) -> Self {
        let (members, examples, novel, small) = Default::default();
        let least_size = generator.grammar.smallest()[generator.grammar.root].cost.nodes;
        let depth = generator.contexts.most_nodes.saturating_sub(least_size) + Tuning::ROOM.start();
        let least_room = (generator.variants.len() / 4)
            .clamp(*Tuning::ROOM.start(), depth.clamp(*Tuning::ROOM.end(), Tuning::ROOM_OF_DEPTH));
        Self {
            members,
            examples,
            novel,
            small,
            rare: ByRarestFeature::default(),
            best: None,
            starts: 0,
            least_size,
            least_room,
            coarseness: generator.traits().coarseness,
        }
    }

    pub fn has_seeds(&self) -> bool {
        !self.examples.members.is_empty() || !self.novel.members.is_empty()
    }

    pub fn any_member(&self, random: &mut Random) -> Option<&Member> {
        random.any(&self.members)?.as_ref()
    }

    pub fn best(&self) -> Option<&Member> {
        self.best.as_ref()
    }

    pub fn add_example(&mut self, example: Member) {
        self.climb(&example);
        self.examples.members.push_back(example);
    }

    pub fn add_sample(&mut self, sample: Member, is_new: bool) {
        self.climb(&sample);
        self.rare.offer(&sample, self.least_size + Tuning::MOST_ROOM * self.coarseness, *Tuning::ROOM.start());
        if is_new && sample.tokens.len() <= self.least_size + 3 * self.least_room {
            self.small.add(sample.clone());
        }
        if is_new || self.novel.members.is_empty() {
            self.novel.add(sample);
        }
    }

    /// A tie counts, so that a climb drifts across level ground.
    fn climb(&mut self, member: &Member) {
        if member.observations.target.is_some()
            && member.observations.target >= self.best.as_ref().and_then(|best| best.observations.target)
        {
            self.best = Some(member.clone());
        }
    }

    /// Mostly the member itself. Now and then it starts anew, so that what one has found spreads and none stays stuck.
    pub fn start_for(&mut self, place: usize, pace: Pace, statistics: &Statistics, random: &mut Random) -> Member {
        if self.members.len() <= place {
            self.members.resize(place + 1, None);
        }

        if let Some(member) = self.members[place].as_ref().filter(|_| !random.one_in(lifetime(pace, self.coarseness))) {
            return member.clone();
        }
        self.starts += 1;
        let member = self.new_member(pace, statistics, random);
        self.members[place].insert(member).clone()
    }

    /// Small values are quick, so faults that need many cases need them, unless exemplars give them or each case starts a
    /// program. Balanced trees and nested records need climbers,
    /// which start from the latest finds and have room to grow. A short run has no time for the largest.
    fn new_member(&self, pace: Pace, statistics: &Statistics, random: &mut Random) -> Member {
        let age = self.starts * lifetime(pace, self.coarseness) / Tuning::YOUTH;
        let is_climber = match pace == Pace::ManyEdits || statistics.keeps_details || self.coarseness > 1 {
            true => !random.one_in(4),
            false => random.one_in(if age == 0 { 2 } else { 3 }),
        };
        let example = self
            .examples
            .short(random)
            .filter(|_| self.novel.members.is_empty() || pace == Pace::Unjudged || random.one_in(2));
        let recent = if is_climber {
            self.novel.recent(random)
        } else {
            self.small.short(random).or_else(|| self.novel.short(random))
        };
        // What is observed must rule, since the grammar's features may all lie in dead code.
        let is_by_feature =
            example.is_none() && statistics.observed() == 0 && is_on("rare-features") && random.one_in(2);
        let rare = is_by_feature.then(|| self.rare.draw(statistics, random)).flatten();
        let seed = example.or(rare).or(recent).expect("it has seeds");
        let doublings = match is_climber {
            true => {
                let least = age.min((Tuning::SMALL_CASE / self.least_room).max(1).ilog2() as usize);
                (least..Tuning::DOUBLINGS).find(|_| random.below(5) < 2).unwrap_or(Tuning::DOUBLINGS)
            }
            false => random.below(2),
        };
        let drawn = self.least_size + (self.least_room << doublings).min(Tuning::MOST_ROOM) * self.coarseness;
        let keeps_size = is_climber && (example.is_some() || random.one_in(2) && seed.size_goal <= 2 * drawn);
        let least = rare.map_or(0, |rare| rare.tokens.len() + Tuning::ROOM.start() / 2);
        Member { size_goal: if keeps_size { drawn.max(seed.size_goal) } else { drawn }.max(least), ..seed.clone() }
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
