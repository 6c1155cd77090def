//! Size order: counts against known sequences and brute force, iteration, sampling and errors.

use crate::common::{E, Expr, Nat, fails, laws, nodes, rng};
use cfgenum::{BigUint, Enumerable, ErrorKind, Limits};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fmt::Debug;
use std::ops::ControlFlow;

#[test]
fn catalan_numbers() {
    #[derive(Enumerable)]
    enum Binary {
        Leaf,
        Node(Box<Binary>, Box<Binary>),
    }
    #[derive(Enumerable)]
    struct Rose(Vec<Rose>);

    let mut catalan = BigUint::ONE;
    for n in 0..100usize {
        assert_eq!(
            [Binary::by_size().count(2 * n + 1), Rose::by_size().count(n + 1)],
            [catalan.clone(), catalan.clone()]
        );
        assert_eq!(Binary::by_size().count(2 * n), BigUint::ZERO);
        catalan = catalan * (4 * n + 2) / (n + 2);
    }
}

/// Finds the small values among the first of index order, and sizes them by the documented rules.
#[track_caller]
fn brute_force<T: Enumerable + Debug>(up_to: usize, size: impl Fn(&T) -> usize) {
    let order = T::by_size();
    let small: Vec<T> = T::enumerate().take(20_000).filter(|value| size(value) <= up_to).collect();
    for wanted in 0..=up_to {
        let expected: HashSet<String> =
            small.iter().filter(|value| size(value) == wanted).map(|value| format!("{value:?}")).collect();
        assert_eq!(
            order.of_size(wanted).map(|value| format!("{value:?}")).collect::<HashSet<_>>(),
            expected,
            "size {wanted}"
        );
        assert_eq!(order.count(wanted), expected.len().into());
    }
    assert!(small.iter().all(|value| order.size_of(value) == Ok(size(value))));
}

fn leaf(value: &impl Enumerable) -> usize {
    (value.to_int() + 1u8).bits() as usize - 1
}

/// The number of nodes in the trie of these places.
fn trie(places: impl Iterator<Item = u64>) -> usize {
    let mut paths = HashSet::new();
    for mut place in places {
        let mut path = Vec::new();
        paths.insert(path.clone());
        while place > 0 {
            path.push(place % 2);
            paths.insert(path.clone());
            place = (place - 1) / 2;
        }
    }
    paths.len()
}

#[test]
fn every_kind_of_type_against_brute_force() {
    brute_force(4, nodes);
    brute_force(9, leaf as fn(&i8) -> usize);
    brute_force(6, leaf as fn(&f32) -> usize);
    brute_force(6, leaf as fn(&cfgenum::BigInt) -> usize);
    brute_force(5, |(a, [b, c]): &(char, [bool; 2])| leaf(a) + leaf(b) + leaf(c));
    brute_force(4, |value: &Result<Option<u8>, Option<Box<E>>>| match value {
        Ok(byte) => 1 + byte.as_ref().map_or(0, |byte| 1 + leaf(byte)),
        Err(e) => 1 + e.as_deref().map_or(0, nodes),
    });
    brute_force(3, |text: &String| text.chars().map(|c| 1 + leaf(&c)).sum());
    brute_force(3, |items: &Vec<E>| items.iter().map(nodes).sum());
    brute_force(3, |set: &BTreeSet<u64>| trie(set.iter().copied()));
    brute_force(3, |set: &BTreeSet<BigUint>| trie(set.iter().map(|key| u64::try_from(key).unwrap())));
    brute_force(9, |map: &BTreeMap<Option<bool>, bool>| {
        trie(map.keys().map(|key| key.map_or(0, |key| 1 + u64::from(key)))) + map.values().map(leaf).sum::<usize>()
    });
}

#[test]
fn every_attribute_against_brute_force() {
    #[derive(Enumerable, Debug)]
    #[enumerable(size = 2)]
    enum Sized {
        #[enumerable(size = 0)]
        Free(#[enumerable(values = ["x", "y"])] String, #[enumerable(default)] u8),
        Flat(#[enumerable(size = 3)] Option<bool>, #[enumerable(value = 1, size = 1)] u8),
        Range(#[enumerable(range = 10..20)] u8),
        List(#[enumerable(len = 1..=5)] Vec<bool>),
    }

    laws::<Sized>();
    brute_force(13, |value| match value {
        Sized::Free(..) => 0,
        Sized::Flat(..) => 6,
        Sized::Range(n) => 2 + leaf(&(n - 10)),
        Sized::List(bits) => 2 + bits.iter().map(|bit| 1 + leaf(bit)).sum::<usize>(),
    });
}

#[test]
fn iteration_jumps_and_visits_agree_with_get() {
    let order = Expr::by_size();
    let expected: Vec<Expr> = (0..3_463).map(|index| order.get(index).unwrap()).collect();
    assert!(order.up_to(5).eq(expected.iter().cloned()));
    assert!(order.iter().skip(400).step_by(7).take(100).eq(expected[400..].iter().step_by(7).take(100).cloned()));
    let mut visited = Vec::new();
    order.up_to(5).visit(|value| visited.push(value.clone()));
    assert_eq!(visited, expected);
    assert_eq!(
        order.iter().visit(|value| if *value == expected[9] {
            ControlFlow::Break(9)
        } else {
            ControlFlow::Continue(())
        }),
        ControlFlow::Break(9)
    );
    assert_eq!(order.iter().nth(usize::MAX), order.get(usize::MAX).ok());
}

#[test]
fn index_ten_to_the_thousand() {
    let (order, index) = (E::by_size(), BigUint::from(10u8).pow(1_000));
    for (offset, value) in order.range(index.clone()..).take(3).enumerate() {
        assert_eq!(order.index_of(&value).unwrap(), &index + offset);
    }
}

#[test]
fn samples_are_uniform() {
    let (order, mut rng) = (E::by_size(), rng());
    let mut seen: HashMap<E, f64> = order.of_size(5).map(|value| (value, 0.0)).collect();
    assert_eq!(seen.len(), 114);
    for _ in 0..114 * 200 {
        *seen.get_mut(&order.sample(5, &mut rng).unwrap()).unwrap() += 1.0;
    }
    let chi_squared: f64 = seen.values().map(|count| (count - 200.0).powi(2) / 200.0).sum();
    // Three standard deviations about the mean, for 113 degrees of freedom.
    assert!((68.0..158.0).contains(&chi_squared), "{chi_squared}");

    let middle = order.count_up_to(59) + order.count(60) / 2u8;
    let low = (0..1_000).filter(|_| order.index_of(&order.sample(60, &mut rng).unwrap()).unwrap() < middle).count();
    assert!((450..550).contains(&low), "{low}");
}

#[test]
fn sizes_without_values_and_past_the_limit() {
    assert_eq!(E::by_size().of_size(0).count(), 0);
    fails(E::by_size().sample(0, &mut rng()), ErrorKind::OutOfRange, &["`E`", "size 0"]);
    assert_eq!((u8::by_size().count(usize::MAX), u8::by_size().up_to(usize::MAX).count()), (BigUint::ZERO, 256));
    fails(E::by_size().try_count(2_001), ErrorKind::SizeTooLarge, &["`E`", "2000", "Limits::size"]);
    fails(Nat::by_size().get(u64::MAX), ErrorKind::SizeTooLarge, &["`Nat`"]);
    let small = Nat::by_size().with_limits(Limits::new().size(5));
    fails(small.index_of(&Nat::from_int(5)), ErrorKind::SizeTooLarge, &[]);
    assert_eq!(small.size_of(&Nat::from_int(5)), Ok(6));
}

#[test]
fn a_size_cannot_hold_infinitely_many_values() {
    #[derive(Enumerable)]
    enum Parens {
        Atom,
        #[enumerable(size = 0)]
        Around(Box<Parens>),
    }
    #[derive(Enumerable)]
    struct Name(#[enumerable(size = 1)] String);

    fails(Parens::by_size().try_count(1), ErrorKind::InvalidGrammar, &["`Parens`", "size 0"]);
    fails(Name::by_size().get(0), ErrorKind::InvalidGrammar, &["`Name`", "infinitely many"]);
    assert!(matches!(Parens::from_int(1), Parens::Around(_)));
}

fn binary_trees() -> cfgenum::cfg::Grammar {
    "T -> 'x' | T T".parse().unwrap()
}

#[test]
fn long_counts_are_the_catalan_numbers() {
    let (order, mut catalan) = (binary_trees().by_size(), BigUint::ONE);
    for nodes in 0..300u32 {
        assert_eq!(order.count(2 * nodes as usize + 1), catalan);
        catalan = catalan * (4 * nodes + 2) / (nodes + 2);
    }
    // Two unlike sides, and counts too long for residues.
    assert_eq!(<(Vec<bool>, Vec<()>)>::by_size().count(90), fibonacci(93) - 1u8);
    #[derive(Enumerable)]
    struct Block(#[enumerable(size = 0)] [u128; 16]);
    let lists = <(Vec<Block>, Vec<Block>)>::by_size();
    assert_eq!(lists.count(20), BigUint::from(21u8) << (20 * 16 * 128));
}

fn fibonacci(place: usize) -> BigUint {
    (0..place).fold([0u8.into(), 1u8.into()], |[this, next]: [BigUint; 2], _| [next.clone(), this + next])[0].clone()
}

#[test]
fn a_user_can_lower_the_limits_on_tables() {
    for (limits, setter) in
        [(Limits::new().table_work(100_000), "table_work"), (Limits::new().table_bytes(50_000), "table_bytes")]
    {
        let order = binary_trees().by_size().with_limits(limits);
        fails(order.try_count(1_000), ErrorKind::SizeTooLarge, &[setter, "by_compact()"]);
        fails(order.get(BigUint::ONE << 1_000), ErrorKind::SizeTooLarge, &[setter]);
        assert_eq!(order.count(21), 16_796u32.into());
    }
}

#[test]
fn a_value_at_the_limit_of_size_is_reached() {
    let chains: cfgenum::cfg::Grammar = "N -> 'z' | 's' N".parse().unwrap();
    let order = chains.by_size().with_limits(Limits::new().size(700));
    assert_eq!(order.get(699).unwrap().terminals().count(), 700);
    fails(order.get(700), ErrorKind::SizeTooLarge, &["size"]);
}

#[test]
fn a_small_count_does_not_wait_for_a_large_one() {
    let order = binary_trees().by_size().with_limits(Limits::new().size(20_000).table_work(u64::MAX));
    let busy = order.clone();
    // It would take minutes, and ends with the process.
    let large = std::thread::spawn(move || busy.count(20_000));
    std::thread::sleep(std::time::Duration::from_millis(100));
    assert_eq!(order.count(1_001).bits(), 986);
    assert!(!large.is_finished());
}
