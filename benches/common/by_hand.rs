//! The baselines: what one would write for `E` without a library.

use cfgenum::{BigUint, Enumerable};

#[derive(Enumerable, arbitrary::Arbitrary, exhaustive::Exhaustive, Clone, Debug, PartialEq, Eq, Hash)]
pub enum E {
    X,
    Y,
    Neg(Box<E>),
    Add(Box<E>, Box<E>),
    Mul(Box<E>, Box<E>),
}

pub fn decode(index: u64) -> E {
    let Some(rest) = index.checked_sub(2) else { return if index == 0 { E::X } else { E::Y } };
    let (rule, z) = (rest % 3, rest / 3);
    if rule == 0 {
        return E::Neg(Box::new(decode(z)));
    }
    let m = z.isqrt();
    let (x, y) = if z - m * m < m { (z - m * m, m) } else { (m, m * m + 2 * m - z) };
    (if rule == 1 { E::Add } else { E::Mul })(Box::new(decode(y)), Box::new(decode(x)))
}

pub fn decode_big(index: BigUint) -> E {
    if let Ok(word) = u64::try_from(&index) {
        return decode(word);
    }
    let rest = index - 2u8;
    let (rule, z) = (&rest % 3u8, rest / 3u8);
    if rule == BigUint::ZERO {
        return E::Neg(Box::new(decode_big(z)));
    }
    let m = z.sqrt();
    let over = z - &m * &m;
    let (x, y) = if over < m { (over, m) } else { (m.clone(), 2u8 * m - over) };
    (if rule == BigUint::ONE { E::Add } else { E::Mul })(Box::new(decode_big(y)), Box::new(decode_big(x)))
}

pub fn count(size: usize) -> BigUint {
    let mut counts = vec![BigUint::ZERO, 2u8.into()];
    for children in 1..size {
        let mut pairs =
            (1..children.div_ceil(2)).map(|left| &counts[left] * &counts[children - left]).sum::<BigUint>() << 1;
        if children % 2 == 0 {
            pairs += &counts[children / 2] * &counts[children / 2];
        }
        counts.push((pairs << 1) + &counts[children]);
    }
    counts.swap_remove(size)
}
