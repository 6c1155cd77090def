//! Floats: every bit pattern once. The special values lead, then those with short exponents and mantissas.

use crate::codec::{Codec, Discrete, Interval, enumerable_by};
use crate::values::describe::Describer;
use crate::values::first_value::first_value_ends;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::basics::number::{Count, Natural};
use cfgenum_numbering::basics::point::{Bounds, Point};
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, LeafSizing, NodeId, Scale};
use num_bigint::BigInt;
use std::sync::Arc;
use std::sync::OnceLock;

const LEADERS: usize = 14;

struct Format {
    name: &'static str,
    exponent_bits: u32,
    mantissa_bits: u32,
    /// The bit patterns that come first.
    leaders: [u64; LEADERS],
    /// Theirs, ascending.
    leader_ranks: &'static OnceLock<[u64; LEADERS]>,
}

impl Format {
    fn bounds(&self) -> Bounds {
        let values = |bits: u32| Count::Exact(Natural::Word(1 << bits));
        Bounds { x: values(self.exponent_bits), y: values(self.mantissa_bits) }
    }

    /// Unbiased, so that 1.0 has exponent 0.
    fn exponents(&self) -> Interval<i32> {
        let bias = (1 << (self.exponent_bits - 1)) - 1;
        Interval { low: -bias, high: bias + 1 }
    }

    /// Reversed, so that few binary places make a small number.
    fn reversed(&self, mantissa: u64) -> u64 {
        (mantissa << (64 - self.mantissa_bits)).reverse_bits()
    }

    /// The place of a bit pattern before the leaders are moved to the front.
    fn rank(&self, bits: u64) -> u64 {
        let head = bits >> self.mantissa_bits;
        let exponent = (head % (1 << self.exponent_bits)) as i32 + self.exponents().low;
        let point = Point { x: exponent.index(self.exponents()) as u64, y: self.reversed(bits) };
        self.bounds().pair(point).expect("the parts of a float fit a word") * 2 + (head >> self.exponent_bits)
    }

    fn unrank(&self, rank: u64) -> u64 {
        let Point { x, y } = self.bounds().unpair(&(rank / 2));
        let exponent = (i32::at(x.into(), self.exponents()) - self.exponents().low) as u64;
        ((rank % 2) << self.exponent_bits | exponent) << self.mantissa_bits | self.reversed(y)
    }

    fn index_of_bits(&self, bits: u64) -> u64 {
        if let Some(place) = self.leaders.iter().position(|&leader| leader == bits) {
            return place as u64;
        }
        let rank = self.rank(bits);
        rank + self.leader_ranks().iter().filter(|leader| **leader > rank).count() as u64
    }

    fn leader_ranks(&self) -> &[u64; LEADERS] {
        self.leader_ranks.get_or_init(|| {
            let mut ranks = self.leaders.map(|leader| self.rank(leader));
            sort_by_key(&mut ranks, |rank| *rank);
            ranks
        })
    }

    fn bits_at(&self, index: u64) -> u64 {
        let Some(mut rank) = index.checked_sub(LEADERS as u64) else { return self.leaders[index as usize] };
        for &leader in self.leader_ranks() {
            rank += u64::from(leader <= rank);
        }
        self.unrank(rank)
    }
}

impl Scale for Format {
    fn number_at(&self, index: &Natural) -> BigInt {
        self.bits_at(index.word().expect("a float's index fits a word")).into()
    }

    fn index_of(&self, number: &BigInt) -> Option<Natural> {
        let fits = number.bits() <= u64::from(1 + self.exponent_bits + self.mantissa_bits);
        Some(Natural::Word(self.index_of_bits(u64::try_from(number).ok().filter(|_| fits)?)))
    }
}

macro_rules! floats {
    ($($FORMAT:ident: $Float:ident, $Bits:ident, $Meaning:ident, $QUIET_NAN:literal;)*) => {$(
        const $FORMAT: Format = {
            // `NAN` has no promised bit pattern.
            let values: [$Float; LEADERS] = [
                0.0, 1.0, -1.0, 2.0, -2.0, 0.5, -0.0, $Float::INFINITY, $Float::NEG_INFINITY, $Float::from_bits($QUIET_NAN),
                $Float::MAX, $Float::MIN, $Float::MIN_POSITIVE, $Float::EPSILON,
            ];
            let mut leaders = [0; LEADERS];
            let mut place = 0;
            while place < LEADERS {
                leaders[place] = values[place].to_bits() as u64;
                place += 1;
            }
            let mantissa_bits = $Float::MANTISSA_DIGITS - 1;
            let exponent_bits = $Bits::BITS - 1 - mantissa_bits;
            static RANKS: OnceLock<[u64; LEADERS]> = OnceLock::new();
            Format { name: stringify!($Float), exponent_bits, mantissa_bits, leaders, leader_ranks: &RANKS }
        };

        impl Codec<$Float> for Format {
            fn describe(&self, describer: &mut Describer) -> NodeId {
                describer.leaf(Leaf {
                    name: self.name.to_owned(),
                    count: Some(Natural::power_of_two($Bits::BITS.into())),
                    sizing: LeafSizing::Logarithmic,
                    edges: (0..LEADERS).map(Natural::from).collect(),
                    meaning: LeafMeaning::$Meaning(Arc::new($FORMAT)),
                    first_too_wide: None,
                })
            }

            fn build(&self, reader: &mut Reader<'_>) -> $Float {
                $Float::from_bits(self.bits_at(reader.primitive() as u64) as $Bits)
            }

            fn write(&self, value: &$Float, writer: &mut Writer) {
                writer.leaf(&Natural::Word(self.index_of_bits(value.to_bits().into())));
            }
        }

        enumerable_by!([] $Float, $FORMAT);
        first_value_ends!([] $Float);
    )*};
}

floats! {
    SINGLE: f32, u32, Float32, 0x7fc0_0000;
    DOUBLE: f64, u64, Float64, 0x7ff8_0000_0000_0000;
}
