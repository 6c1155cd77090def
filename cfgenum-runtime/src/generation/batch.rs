//! Some cases, in one allocation.

use cfgenum_numbering::grammar::derivation::Token;

#[derive(Default)]
pub(crate) struct Batch {
    tokens: Vec<Token>,
    /// Where each case's tokens end.
    ends: Vec<usize>,
}

impl Batch {
    pub fn push(&mut self, case: &[Token]) {
        self.tokens.extend_from_slice(case);
        self.ends.push(self.tokens.len());
    }

    /// Spares the doubling, which would waste up to half of a large batch.
    pub fn make_room_for(&mut self, tokens: usize) {
        self.tokens.reserve_exact(tokens);
    }

    pub fn clear(&mut self) {
        self.tokens.clear();
        self.ends.clear();
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn total_tokens(&self) -> usize {
        self.tokens.len()
    }

    pub fn case(&self, place: usize) -> &[Token] {
        &self.tokens[if place == 0 { 0 } else { self.ends[place - 1] }..self.ends[place]]
    }
}

impl<'a> FromIterator<&'a [Token]> for Batch {
    fn from_iter<I: IntoIterator<Item = &'a [Token]>>(cases: I) -> Self {
        let mut batch = Self::default();
        cases.into_iter().for_each(|case| batch.push(case));
        batch
    }
}
