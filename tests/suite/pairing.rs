//! The pairing functions and the stack, against their definitions.

use crate::common::{fails, random_index, rng};
use cfgenum::{BigUint, Cardinality, ErrorKind, IntegerizedStack, pairing};
use std::collections::HashSet;

fn samples() -> Vec<BigUint> {
    let mut rng = rng();
    let edges = [26, 52, 53, 60, 64, 128, 256, 4000].map(|bits| BigUint::ONE << bits);
    let mut samples: Vec<BigUint> =
        edges.iter().flat_map(|edge| (0..5u8).map(move |offset| edge + offset - 2u8)).collect();
    samples.extend((0..300u32).map(BigUint::from));
    for bits in (1..300).chain([5_000, 20_001]) {
        let root = random_index(&mut rng, bits) + 1u8;
        samples.extend([&root * &root, &root * &root - 1u8, root]);
    }
    samples
}

#[test]
fn inverses_satisfy_the_definitions_at_any_magnitude() {
    for z in samples() {
        let pairing::Pair { x, y } = pairing::cantor_inverse(&z);
        assert_eq!((&x + &y) * (&x + &y + 1u8) / 2u8 + &y, z);
        assert_eq!(pairing::cantor(x, y), z);

        let pairing::Pair { x, y } = pairing::rosenberg_strong_inverse(&z);
        let m = (&x).max(&y);
        assert_eq!(m * m + m + &x - &y, z);
        assert_eq!(pairing::rosenberg_strong(x, y), z);

        let pairing::Pair { x, y } = pairing::modular_inverse(7, &z).unwrap();
        assert_eq!([&x, &y], [&(&z % 7u8), &(&z / 7u8)]);
        assert_eq!(pairing::modular(7, x, y).unwrap(), z);
    }
}

#[test]
fn bounded_pairs_fill_their_rectangle() {
    for (width, height) in (1..7u32).flat_map(|width| (1..7u32).map(move |height| (width, height))) {
        let [xs, ys] = [width, height].map(|count| Cardinality::Finite(count.into()));
        let pairs: HashSet<_> = (0..width * height).map(|z| pairing::bounded_inverse(z, &xs, &ys).unwrap()).collect();
        let indices: HashSet<_> =
            pairs.iter().map(|pair| pairing::bounded(&pair.x, &pair.y, &xs, &ys).unwrap()).collect();
        assert_eq!(indices, (0..width * height).map(BigUint::from).collect());
        fails(pairing::bounded_inverse(width * height, &xs, &ys), ErrorKind::OutOfRange, &["`z`"]);
    }
    fails(pairing::modular(3, 3, 0), ErrorKind::OutOfRange, &["`x` is 3"]);
    fails(pairing::modular_inverse(0, 5), ErrorKind::OutOfRange, &["0 values"]);
}

#[test]
fn pushes_undo_pops() {
    for z in samples() {
        let mut stack = IntegerizedStack::new(&z);
        let (rule, item) = (stack.modpop(5), stack.pop());
        assert_eq!([&rule, &item], [&(&z % 5u8), &pairing::rosenberg_strong_inverse(&z / 5u8).y]);
        let mut joined = IntegerizedStack::join(stack.split(4));
        assert_eq!(stack, IntegerizedStack::new(0));
        joined.push(item);
        joined.modpush(5, rule);
        assert_eq!(joined.value(), z);
    }
}

#[test]
#[should_panic(expected = "pass an item below the modulus, 3")]
fn modpush_refuses_an_item_it_could_not_give_back() {
    IntegerizedStack::new(0).modpush(3, 3);
}
