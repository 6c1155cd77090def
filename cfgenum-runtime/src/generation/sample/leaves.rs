//! Samples of numbers, characters and strings.

use super::Draft;
use super::tables::{CollectionTable, LeafTable};
use super::text::Alphabet;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::{Token, push_leaf};
use cfgenum_numbering::grammar::{LeafMeaning, LeafSizing};
use num_bigint::BigInt;

impl Draft<'_> {
    #[inline]
    pub(super) fn leaf(&mut self, table: &LeafTable) {
        let count = table.word_count;
        let bound = if table.leaf.sizing == LeafSizing::Free || count <= 3 {
            count
        } else if self.random.below(8) < self.style.tameness {
            count.min(1 << self.style.small_bits.min(1 + self.random.below(2 * self.style.small_bits)))
        } else {
            let index = self.wild_index(table);
            return push_leaf(self.tokens, &index);
        };
        self.tokens.push(self.random.below(bound as usize) as Token);
    }

    /// An extreme, a number beside a power of two or ten, or one of any length.
    fn wild_index(&mut self, LeafTable { leaf, alphabet, .. }: &LeafTable) -> Natural {
        if let Some(alphabet) = alphabet {
            return Natural::Word(if self.style.is_spread {
                alphabet.any_letter(self.random)
            } else {
                alphabet.any_char(self.random)
            });
        }
        let count = leaf.usable_count().cloned().unwrap_or_else(|| Natural::power_of_two(192));
        if self.style.is_spread {
            return self.random.natural_below(&count);
        }
        let (kind, bits) = (self.random.below(8), 1 + self.random.below(count.bits() as usize) as u64);
        if kind < 3 {
            let last = count.clone() - &(1 + self.random.below(3)).into();
            return leaf.edges.get(self.random.below(2 * leaf.edges.len())).cloned().unwrap_or(last);
        }
        if let (3, LeafMeaning::Integer(scale)) = (kind, &leaf.meaning) {
            let power = match self.random.below(4) {
                0 => BigInt::from(10).pow(bits as u32 * 3 / 10),
                1 => BigInt::from(1) << bits,
                // The ends of the narrower integer types.
                _ => BigInt::from(1) << (bits.next_power_of_two().max(8) - self.random.below(2) as u64),
            };
            let number: BigInt = power + self.random.pick(&[-1, 0, 1]);
            let signed = self.random.one_in(2).then(|| scale.index_of(&-number.clone())).flatten();
            if let Some(index) = signed.or_else(|| scale.index_of(&number)).filter(|index| leaf.is_usable(index)) {
                return index;
            }
        }
        self.random.natural_below(&count.min(Natural::power_of_two(bits)))
    }

    pub(super) fn string(&mut self, table: &CollectionTable, alphabet: &Alphabet, budget: usize) {
        let start = self.tokens.len() + 1;
        self.tokens.push(0);
        // A string that gets much of the budget is what the test is about.
        let wildness = if budget > 5 { self.style.wildness.max(6) } else { self.style.wildness };
        let mut len = table.len;
        if let Some(long) = self.long_length(table) {
            len.min = long;
        } else if self.style.is_spread {
            self.tokens.extend([(); 2].map(|()| alphabet.any_letter(self.random)));
        } else if self.random.below(8) >= wildness {
            alphabet.append_name(self.random, self.tokens);
        } else if budget <= 5 && self.random.one_in(3) {
            alphabet.append_numeral(self.random, self.tokens);
        } else if !self.random.one_in(if budget > 5 { 32 } else { 6 }) {
            alphabet.append_tricky(1 + self.random.below(budget + 2), self.random, self.tokens);
        }
        while self.tokens.len() - start < len.min {
            alphabet.append_name(self.random, self.tokens);
        }
        self.tokens.truncate(len.max.map_or(usize::MAX, |max| start.saturating_add(max)));
        self.tokens[start - 1] = (self.tokens.len() - start) as Token;
    }
}
