//! How one sample leans. It varies by sample, as in swarm testing: a fault often needs many choices to agree.

use cfgenum_numbering::basics::random::Random;

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// Out of 8, how often a number is small.
    pub tameness: usize,
    pub small_bits: usize,
    /// Out of 8, how often a string is not a plain name.
    pub wildness: usize,
    /// Whether a part is now and then a copy of an earlier one, as a fault on `e - e` needs.
    pub repeats: bool,
    pub leaning: Leaning,
    /// Whether numbers and names are spread evenly, so that few are the same.
    pub is_spread: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Leaning {
    /// Recursion may end with budget to spare, fields of every level share in the budget, and lists are often empty.
    /// Without it, a list or a string beside a term would never be long.
    #[default]
    Fair,
    /// To variants with fields, as a redex in a term needs, and to filling many fields of a wide rule, such as a `SELECT`.
    Fields,
    /// To the variants that this seed favours. Some faults of a compiler need one construct many times over.
    Taste(u64),
}

impl Style {
    #[inline]
    pub fn new(random: &mut Random) -> Self {
        let word = random.word();
        let eighth = |place: u32| (word >> (3 * place)) as usize & 7;
        Self {
            tameness: [2, 2, 6, 6, 8, 8, 8, 8][eighth(0)],
            small_bits: [1, 1, 1, 2, 2, 4, 4, 7][eighth(1)],
            wildness: [0, 0, 0, 0, 1, 1, 3, 7][eighth(2)],
            repeats: eighth(3) < 4,
            leaning: match eighth(4) {
                ..2 => Leaning::Fair,
                2..5 => Leaning::Fields,
                _ => Leaning::Taste(word),
            },
            is_spread: false,
        }
    }

    /// For the items of a long collection.
    pub fn spread(random: &mut Random) -> Self {
        Self { tameness: 0, wildness: 0, repeats: false, is_spread: true, leaning: Leaning::Fair, ..Self::new(random) }
    }
}
