//! A type with a checker, a hand-written generator and planted faults.

use cfgenum::{Enumerable, Subset};
use rand_pcg::Pcg64;
use std::fmt::Debug;

pub trait Workload: Enumerable + Debug {
    const NAME: &str;
    const FAULTS: &[&str];

    fn subset() -> Subset<Self>;
    fn by_hand(rng: &mut Pcg64) -> Self;
    fn nodes(&self) -> usize;
    /// `None` if the case is not valid.
    fn holds(&self, fault: &str) -> Option<bool>;
}
