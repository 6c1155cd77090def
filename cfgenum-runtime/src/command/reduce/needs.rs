//! What the runs so far say of which bytes the fault needs.
//!
//! A cut that loses the fault has taken something that is needed. That is taken to be any one of its bytes, each as likely.

use std::ops::Range;

/// The bytes on both sides of a part that is kept. Either side may be empty.
#[derive(Clone, PartialEq)]
pub(super) struct Gone(pub [Range<usize>; 2]);

impl Gone {
    pub fn whole(span: Range<usize>) -> Self {
        Self([span.clone(), span.end..span.end])
    }

    pub fn around(outer: &Range<usize>, kept: &Range<usize>) -> Self {
        if kept.is_empty() { Self::whole(outer.clone()) } else { Self([outer.start..kept.start, kept.end..outer.end]) }
    }

    pub fn len(&self) -> usize {
        self.0[0].len() + self.0[1].len()
    }

    fn contains(&self, other: &Self) -> bool {
        let shared = |one: &Range<usize>, two: &Range<usize>| (one.start.max(two.start)..one.end.min(two.end)).len();
        other.0.iter().all(|inner| self.0.iter().map(|outer| shared(inner, outer)).sum::<usize>() == inner.len())
    }

    /// Where an offset comes to lie, once `added` bytes have taken the place of these.
    fn moved(&self, offset: usize, added: usize) -> usize {
        let cut: usize = self.0.iter().map(|side| (side.start..side.end.min(offset)).len()).sum();
        offset - cut + if offset >= self.0[0].end { added } else { 0 }
    }
}

/// The cuts that lost the fault. None contains another.
#[derive(Clone, Default)]
pub(super) struct Needs(Vec<Gone>);

/// For each offset, how many needed bytes are expected before it.
pub(super) struct Risks(Vec<f64>);

impl Needs {
    pub fn rule_out(&self, cut: &Gone) -> bool {
        self.0.iter().any(|needed| cut.contains(needed))
    }

    pub fn add(&mut self, lost: &Gone) {
        if lost.len() > 0 && !self.rule_out(lost) {
            self.0.retain(|wider| !wider.contains(lost));
            self.0.push(lost.clone());
        }
    }

    /// Follows a cut that kept the fault.
    pub fn follow(&mut self, cut: &Gone, added: usize) {
        let mut narrowed = Vec::new();
        for needed in std::mem::take(&mut self.0).into_iter().filter(|needed| !cut.contains(needed)) {
            let moved = Gone(needed.0.clone().map(|side| cut.moved(side.start, added)..cut.moved(side.end, added)));
            if moved.len() == needed.len() { self.0.push(moved) } else { narrowed.push(moved) }
        }
        narrowed.iter().for_each(|needed| self.add(needed));
    }

    pub fn risks(&self, len: usize) -> Risks {
        let mut steps = vec![0.0; len + 1];
        for needed in &self.0 {
            for side in &needed.0 {
                steps[side.start.min(len)] += 1.0 / needed.len() as f64;
                steps[side.end.min(len)] -= 1.0 / needed.len() as f64;
            }
        }
        let (mut of_a_byte, mut total) = (0.0, 0.0);
        Risks(steps.into_iter().map(|step| (total, of_a_byte += step, total += of_a_byte).0).collect())
    }
}

impl Risks {
    /// That the fault survives the cut. It is never 0, so that long cuts still come before short ones.
    pub fn chance(&self, cut: &Gone) -> f64 {
        (1.0 - cut.0.iter().map(|side| self.0[side.end] - self.0[side.start]).sum::<f64>()).max(1e-9)
    }
}
