//! The accepted values that walks start from.

use super::feedback::Feedback;
use super::walk::{Ending, Pace};
use crate::basics::random::Random;
use crate::generation::Generator;
use crate::grammar::derivation::Token;
use std::sync::Arc;

/// How many of the values that were the first to show something are kept, to start from again.
const MOST_PIONEERS: usize = 1_024;
/// An appetite is the smallest value's size and this much more, doubled a few times. Larger grammars need more room.
const LEAST_APPETITE: std::ops::RangeInclusive<usize> = 8..=48;
const MOST_DOUBLINGS: u32 = 5;
/// How many walks a member takes, on average, before it starts anew. A walk of one edit gains little, so it is better
/// to start from what others have found.
const LONG_LIFE: usize = 32;
const SHORT_LIFE: usize = 4;

#[derive(Clone)]
pub(super) struct Member {
    pub tokens: Arc<[Token]>,
    pub feedback: Feedback,
    /// The size at which its nodes start to cost. Members differ in it, so that cases of all sizes come.
    pub appetite: usize,
}

#[derive(Default)]
pub(super) struct Population {
    /// `None` where the last walk found nothing.
    members: Vec<Option<Member>>,
    examples: Vec<Member>,
    pioneers: Vec<Member>,
    /// Once there are enough, the oldest makes way.
    next_pioneer: usize,
    /// The value with the highest target.
    summit: Option<Member>,
}

impl Population {
    pub fn has_seeds(&self) -> bool {
        !self.examples.is_empty() || !self.pioneers.is_empty()
    }

    pub fn summit(&self) -> Option<&Member> {
        self.summit.as_ref()
    }

    pub fn add_example(&mut self, example: Member) {
        self.climb(&example);
        self.examples.push(example);
    }

    pub fn add_sample(&mut self, sample: Member, is_new: bool) {
        self.climb(&sample);
        if self.pioneers.len() < MOST_PIONEERS && (is_new || self.pioneers.is_empty()) {
            self.pioneers.push(sample);
        } else if is_new {
            self.pioneers[self.next_pioneer] = sample;
            self.next_pioneer = (self.next_pioneer + 1) % MOST_PIONEERS;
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
    pub fn start_for(&mut self, generator: &Generator, place: usize, pace: Pace, random: &mut Random) -> Member {
        if self.members.len() <= place {
            self.members.resize(place + 1, None);
        }
        let lifetime = if pace == Pace::ManyEdits { LONG_LIFE } else { SHORT_LIFE };
        if let Some(member) = self.members[place].as_ref().filter(|_| !random.one_in(lifetime)) {
            return member.clone();
        }
        // Small values are quick, so faults that need many cases need them. Balanced trees and nested records need climbers.
        let is_climber = random.one_in(2);
        let is_example =
            self.pioneers.is_empty() || !self.examples.is_empty() && (pace == Pace::Unjudged || random.one_in(2));
        let seeds = if is_example { &self.examples } else { &self.pioneers };
        let seed = if is_climber && !is_example {
            &seeds[(self.next_pioneer + seeds.len() - 1 - random.below(seeds.len().div_ceil(8))) % seeds.len()]
        } else {
            let [first, second] = [(); 2].map(|()| &seeds[random.below(seeds.len())]);
            std::cmp::min_by_key(first, second, |seed| seed.tokens.len())
        };
        let doublings = (0..MOST_DOUBLINGS).take_while(|_| is_climber && !random.one_in(3)).count();
        let least = (generator.variants.len() / 4).clamp(*LEAST_APPETITE.start(), *LEAST_APPETITE.end());
        let drawn = generator.grammar.smallest()[generator.grammar.root].cost.nodes + (least << doublings);
        let keeps_size = is_climber && (is_example || seed.appetite <= 4 * drawn);
        let appetite = if keeps_size { drawn.max(seed.appetite) } else { drawn };
        self.members[place].insert(Member { appetite, ..seed.clone() }).clone()
    }

    pub fn update(&mut self, place: usize, ending: Ending, is_new: bool) {
        match ending {
            Ending::Stuck => self.members[place] = None,
            Ending::Rejected => {}
            Ending::Accepted { value, is_successor } => {
                if is_successor {
                    self.members[place] = Some(value.clone());
                }
                self.add_sample(value, is_new);
            }
        }
    }
}
