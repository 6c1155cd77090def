//! What a walk starts from, and how the walks are shared between exemplars and the members of the corpus.

use crate::generation::scheduler::{Claim, Record, Scheduler};
use cfgenum_numbering::basics::random::{Random, Weighted};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// The member whose turn it is. Any other walk leaves that as it was.
    OwnTurn,
    Exemplar,
    /// A value that the feedback chose.
    Chosen,
}

/// What an accepted value has brought.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub shows_a_new_feature: bool,
    pub shrinks_an_exemplar: bool,
}

/// Each origin earns its turns by what it is for. A balanced tree soon has its smallest exemplars and then needs to grow,
/// while typed terms go on getting smaller ones.
pub(super) struct Origins {
    scheduler: Scheduler,
    chances: Weighted,
}

const RIVALS: [Origin; 2] = [Origin::OwnTurn, Origin::Exemplar];

impl Origins {
    pub fn new() -> Self {
        Self { scheduler: Scheduler::new(RIVALS.len()), chances: Weighted::default() }
    }

    /// Sets the chances for a round.
    pub fn schedule(&mut self) {
        let energies = self.scheduler.energies(|_| Claim::Earned(1.0));
        self.chances = Weighted::new(0..RIVALS.len(), |rival| energies[rival]);
    }

    pub fn draw(&self, random: &mut Random) -> Origin {
        RIVALS[self.chances.draw(random)]
    }

    pub fn record(&mut self, origin: Origin, calls: usize, progress: Progress) {
        let has_paid =
            if origin == Origin::Exemplar { progress.shrinks_an_exemplar } else { progress.shows_a_new_feature };
        if let Some(rival) = RIVALS.iter().position(|rival| *rival == origin) {
            self.scheduler.record(rival, Record { work: calls.max(1) as u32, gain: has_paid.into() });
        }
    }
}

#[test]
fn exemplars_get_most_turns_only_while_they_shrink() {
    let (mut origins, random) = (Origins::new(), &mut Random::new(0, 0));
    for are_shrinking in [true, false] {
        let progress = Progress { shows_a_new_feature: !are_shrinking, shrinks_an_exemplar: are_shrinking };
        RIVALS.repeat(200_000).into_iter().for_each(|origin| origins.record(origin, 1, progress));
        origins.schedule();
        let turns = (0..1_000).filter(|_| origins.draw(random) == Origin::Exemplar).count();
        assert!(if are_shrinking { 800..1_000 } else { 1..200 }.contains(&turns), "{turns}");
    }
}
