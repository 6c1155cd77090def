//! Faults that nobody has chosen. A seed draws rare shapes from what a hand-written generator emits.

use crate::meter::{Score, count};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use std::collections::{BTreeMap, HashSet};
use std::hash::{Hash, Hasher};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

pub static PEERS_GET_THE_SAME_TIME: AtomicBool = AtomicBool::new(false);

/// Shapes are counted in this many of the peer's programs.
const CENSUS: usize = 40_000;
/// One program in this many has a shape. Equally many shapes are drawn from between each two.
const RARITIES: [usize; 5] = [100, 316, 1_000, 3_162, 10_000];
const SHAPES: usize = 200;

/// A hash of a nesting, a construct, and what that refers to.
pub type Shape = u64;

/// It is FNV, since std's hash may change.
pub fn shape(parts: impl Hash) -> Shape {
    struct Fnv(u64);
    impl Hasher for Fnv {
        fn finish(&self) -> u64 {
            self.0
        }

        fn write(&mut self, bytes: &[u8]) {
            self.0 = bytes.iter().fold(self.0, |hash, byte| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3));
        }
    }
    let mut hasher = Fnv(0xcbf2_9ce4_8422_2325);
    parts.hash(&mut hasher);
    hasher.finish()
}

/// In how many programs of the peer's each shape is.
pub struct Census(BTreeMap<Shape, usize>);

impl Census {
    pub fn of(programs: impl Iterator<Item = Vec<Shape>>) -> Self {
        let mut counts = BTreeMap::new();
        programs.take(CENSUS).flat_map(HashSet::<Shape>::from_iter).for_each(|it| *counts.entry(it).or_default() += 1);
        Self(counts)
    }

    pub fn draw(&self, seed: u64) -> Targets {
        let mut random = rand_pcg::Pcg64::seed_from_u64(seed);
        let drawn = RARITIES.windows(2).flat_map(|band| {
            let is_in_band = |programs: usize| (CENSUS / band[1]..CENSUS / band[0]).contains(&programs);
            let mut shapes: Vec<Shape> = self.0.iter().filter(|(_, it)| is_in_band(**it)).map(|(it, _)| *it).collect();
            shapes.shuffle(&mut random);
            shapes.into_iter().take(SHAPES / (RARITIES.len() - 1))
        });
        let targets = Targets(drawn.collect());
        assert_eq!(targets.0.len(), SHAPES, "the peer has too few rare shapes");
        targets
    }
}

/// The shapes that are yet to be found.
#[derive(Clone)]
pub struct Targets(HashSet<Shape>);

impl Targets {
    pub fn strike_out(&mut self, shapes: Vec<Shape>) {
        shapes.iter().for_each(|shape| _ = self.0.remove(shape));
    }

    pub fn score(&self, way: &str) -> Score {
        count(format!("drawn shapes found {way}, of {SHAPES}"), SHAPES - self.0.len())
    }

    /// The peer gets `programs` that the census has not seen: `usual` of them, or as many as fit in `our_time`.
    pub fn score_of_peer(
        mut self,
        peer: &str,
        programs: impl Iterator<Item = Vec<Shape>>,
        usual: usize,
        our_time: Duration,
    ) -> Score {
        let (start, is_timed) = (Instant::now(), PEERS_GET_THE_SAME_TIME.load(Relaxed));
        let has_room = |(made, _): &(usize, _)| if is_timed { start.elapsed() < our_time } else { *made < usual };
        programs.enumerate().take_while(has_room).for_each(|(_, shapes)| self.strike_out(shapes));
        self.score(&if is_timed {
            format!("by {peer} in the same time")
        } else {
            format!("by {peer} in {usual} programs")
        })
    }
}
