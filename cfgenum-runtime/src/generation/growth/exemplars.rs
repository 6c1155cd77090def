//! The smallest accepted value for each detail.
//!
//! Each edit costs a call of the judge. In a large value most edits change nothing that matters, and a small one has few
//! enough neighbours to try them all.

use super::corpus::Member;
use super::statistics::{Slot, Statistics};
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::basics::random::Random;
use std::sync::Arc;

struct Exemplar {
    detail: Slot,
    member: Arc<Member>,
    /// Of the member. It is here since a draw looks at many.
    rarest: Option<Slot>,
    size: usize,
    turns: u64,
}

#[derive(Default)]
pub(super) struct Exemplars {
    all: Vec<Exemplar>,
    places: QuickMap<Slot, usize>,
}

impl Exemplars {
    /// Says whether it is smaller than some detail's exemplar. A tie takes that place too, so that they drift.
    pub fn offer(&mut self, member: &Member, size: usize, details: &[Slot]) -> bool {
        let mut is_smaller = false;
        let (rarest, member) = (member.profile.rarest, std::cell::LazyCell::new(|| Arc::new(member.clone())));
        for detail in details {
            let has_room = self.all.len() < 4 * Tuning::HUGE_CASE;
            match self.places.get(detail).map(|place| &mut self.all[*place]) {
                Some(older) if size <= older.size => {
                    is_smaller |= size < older.size;
                    (older.member, older.rarest, older.size) = (Arc::clone(&member), rarest, size)
                }
                None if has_room => {
                    self.places.insert(*detail, self.all.len());
                    self.all.push(Exemplar { detail: *detail, member: Arc::clone(&member), rarest, size, turns: 0 });
                }
                _ => {}
            }
        }
        is_smaller
    }

    /// A small one that has had few turns, and whose detail is rare. It also has some rare coarse feature: most details are
    /// rare only because there are so many.
    pub fn draw(&mut self, statistics: &Statistics, random: &mut Random) -> Option<Member> {
        let rivals = (0..2 * Tuning::TRIES).take_while(|_| !self.all.is_empty()).map(|_| random.below(self.all.len()));
        let commonness = |feature: Slot| u64::from(statistics.seen(feature)) + 1;
        let place = rivals.min_by_key(|place| {
            let Exemplar { detail, rarest, size, turns, .. } = self.all[*place];
            (commonness(detail) + turns).saturating_mul(size as u64 * rarest.map_or(1, commonness))
        })?;
        let Exemplar { member, turns, .. } = &mut self.all[place];
        *turns += 1;
        Some(Member { size_goal: member.tokens.len() + Tuning::ROOM.start() / 2, ..Member::clone(member) })
    }
}

#[test]
fn the_smallest_value_with_each_detail_gets_turns() {
    let (mut exemplars, random) = (Exemplars::default(), &mut Random::new(0, 0));
    for (size, details) in [(5, &[1, 2][..]), (3, &[1]), (4, &[1]), (9, &[2, 3])] {
        let (observations, profile) = Default::default();
        let member = Member { tokens: vec![0; size].into(), observations, profile, size_goal: 0 };
        assert_eq!(exemplars.offer(&member, size, details), size == 3);
    }
    let statistics = Statistics::with_slots(4);
    let drawn = (0..50).filter_map(|_| exemplars.draw(&statistics, random)).map(|member| member.tokens.len());
    assert_eq!(std::collections::BTreeSet::from_iter(drawn), [3, 5, 9].into());
}
