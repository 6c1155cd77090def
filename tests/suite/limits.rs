//! Bad input gets an error, and good input never overflows the stack.

use crate::common::{E, Nat, fails, nodes, on_small_stack};
use cfgenum::{BigUint, Enumerable, ErrorKind, Limits};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

fn sum_of(terms: usize) -> E {
    (1..terms).fold(E::X, |sum, _| E::Add(Box::new(sum), Box::new(E::Y)))
}

#[test]
fn indices_outside_the_type() {
    fails(E::try_from_int(-1), ErrorKind::OutOfRange, &["-1", "`E`", "0 or more"]);
    fails(E::by_size().get(i128::MIN), ErrorKind::OutOfRange, &["negative"]);
    fails(<Option<u8>>::try_from_int(257), ErrorKind::OutOfRange, &["`Option<u8>`", "cardinality, 257"]);
    fails(E::try_from_int(BigUint::ONE << (1 << 24)), ErrorKind::IndexTooLong, &["`E`", "16777216", "index_bits"]);
}

#[test]
fn values_too_deep_or_too_large() {
    fails(Nat::try_from_int(u64::MAX), ErrorKind::TooDeep, &["`Nat`", "10000", "Limits::depth"]);
    fails(<Vec<()>>::try_from_int(u64::MAX), ErrorKind::TooManyNodes, &["`Vec<()>`", "10000000", "Limits::nodes"]);
    fails(<Vec<E>>::try_from_int(BigUint::ONE << 16_000_000), ErrorKind::TooManyNodes, &[]);
    fails(<Vec<bool>>::try_from_int(BigUint::ONE << 16_000_000), ErrorKind::TooManyNodes, &[]);
}

#[test]
fn every_order_applies_the_same_limits_both_ways() {
    let value = sum_of(4);
    let [index, rank] = [value.to_int(), E::by_size().index_of(&value).unwrap()];
    let cases = [
        (Limits::new().nodes(7).depth(4), None),
        (Limits::new().nodes(6), Some(ErrorKind::TooManyNodes)),
        (Limits::new().depth(3), Some(ErrorKind::TooDeep)),
        (Limits::new().index_bits(3), Some(ErrorKind::IndexTooLong)),
    ];
    for (limits, expected) in cases {
        let (by_index, by_size) = (E::by_index().with_limits(limits), E::by_size().with_limits(limits));
        let errors = [
            by_index.get(&index).err(),
            by_index.index_of(&value).err(),
            by_size.get(&rank).err(),
            by_size.index_of(&value).err(),
        ];
        assert_eq!(errors.map(|error| error.map(|error| error.kind())), [expected; 4], "{limits:?}");
    }
}

#[test]
fn the_last_index_within_the_size_limit_is_not_refused() {
    fn check<T: Enumerable>(last: impl Fn(usize) -> BigUint) {
        // Each type is fresh, so that the quick bound decides and not the tables.
        let order = T::by_size().with_limits(Limits::new().size(150));
        assert_eq!(order.size_of(&order.get(last(150)).unwrap()), Ok(150));
        fails(order.get(last(150) + 1u8), ErrorKind::SizeTooLarge, &["size 150"]);
    }
    #[derive(Enumerable)]
    enum Bit {
        Off,
        On,
    }
    // These two have 2^n values of size n.
    check::<Vec<Bit>>(|size| (BigUint::ONE << (size + 1)) - 2u8);
    check::<BigUint>(|size| (BigUint::ONE << (size + 1)) - 2u8);
    check::<Vec<()>>(BigUint::from);
    // A tuple of one is numbered as its item, but has tables of its own.
    check::<(crate::common::Expr,)>(|size| crate::common::Expr::by_size().count_up_to(size) - 1u8);
    check::<(BTreeMap<u8, E>,)>(|size| <BTreeMap<u8, E>>::by_size().count_up_to(size) - 1u8);
}

#[test]
fn a_long_sum_has_an_index_only_in_size_order() {
    for terms in [28, 40, 60, 5_000] {
        fails(sum_of(terms).try_to_int(), ErrorKind::IndexTooLong, &["`E`", "16777216 bits", "by_size()"]);
    }
    assert_eq!(E::from_int(sum_of(15).to_int()), sum_of(15));
    assert!(E::by_size().index_of(&sum_of(60)).unwrap().bits() < 300);
}

#[test]
#[should_panic(expected = "nested deeper than the limit of 3 levels")]
fn an_iterator_panics_at_a_limit() {
    Nat::by_index().with_limits(Limits::new().depth(3)).iter().for_each(drop);
}

#[test]
fn the_deepest_values_fit_a_small_stack() {
    #[derive(Enumerable)]
    struct Chain(Option<Box<Chain>>);
    #[derive(Enumerable)]
    #[expect(clippy::large_enum_variant, reason = "large frames are the point")]
    enum Bulky {
        End,
        Link(Box<Bulky>, #[enumerable(value = [0; 512])] [u64; 512]),
    }

    fn deepest<T: Enumerable>() {
        assert_eq!(T::from_int(9_999).to_int(), 9_999u32.into());
        fails(T::try_from_int(10_000), ErrorKind::TooDeep, &[]);
        let order = T::by_size().with_limits(Limits::new().size(20_000));
        let mut indices = Vec::new();
        order.range(9_998..10_000).visit(|value| indices.push(order.index_of(value).unwrap()));
        assert_eq!(indices, [9_998u32.into(), 9_999u32.into()]);
    }

    on_small_stack(|| {
        deepest::<Nat>();
        deepest::<Chain>();
        deepest::<Bulky>();
    });
}

#[test]
fn deep_maps_convert_on_a_small_stack() {
    #[derive(Enumerable)]
    struct Nest(BTreeMap<(), Nest>);

    on_small_stack(|| {
        let mut nest = Nest::from_int(9_999);
        assert_eq!(nest.to_int(), 9_999u32.into());
        // std's own drop of a map is too deep for this stack.
        while let Some(inner) = nest.0.remove(&()) {
            nest = inner;
        }
    });
}

#[test]
fn cycles_and_borrows_are_errors() {
    #[derive(Enumerable)]
    struct Ring(Option<Rc<RefCell<Ring>>>);

    let ring = Rc::new(RefCell::new(Ring(None)));
    let mut borrowed = ring.borrow_mut();
    borrowed.0 = Some(ring.clone());
    fails(ring.try_to_int(), ErrorKind::NotEnumerated, &["RefCell"]);
    drop(borrowed);
    fails(ring.try_to_int(), ErrorKind::TooDeep, &["Ring"]);
}

#[test]
fn threads_that_meet_a_type_at_once_agree() {
    type Fresh = (E, BTreeSet<u8>, Option<E>);
    let barrier = std::sync::Barrier::new(8);
    let results: BTreeSet<_> = std::thread::scope(|scope| {
        let work = || {
            barrier.wait();
            (Fresh::from_int(123_456), (0..40).map(|size| Fresh::by_size().count(size)).collect::<Vec<_>>())
        };
        [(); 8].map(|()| scope.spawn(work)).map(|thread| thread.join().unwrap()).into()
    });
    assert_eq!(results.len(), 1);
}

#[test]
fn a_panic_in_users_code_leaves_the_type_usable() {
    thread_local!(static IS_ARMED: std::cell::Cell<bool> = const { std::cell::Cell::new(true) });

    fn touchy() -> u8 {
        assert!(!IS_ARMED.get());
        9
    }

    #[derive(Enumerable, Debug, PartialEq)]
    struct Touchy(#[enumerable(values = [1, touchy()])] u8, #[enumerable(value = touchy())] u8);

    for _phase in ["describing", "building"] {
        IS_ARMED.set(true);
        assert!(std::panic::catch_unwind(|| Touchy::from_int(0)).is_err());
        assert!(std::panic::catch_unwind(|| Touchy::by_size().get(0)).is_err());
        IS_ARMED.set(false);
        assert_eq!([Touchy::from_int(1), Touchy::by_size().get(0).unwrap()], [Touchy(9, 9), Touchy(1, 9)]);
    }
}

#[test]
fn a_panic_in_a_default_a_conversion_or_a_property_leaves_the_type_usable() {
    thread_local!(static IS_ARMED: std::cell::Cell<bool> = const { std::cell::Cell::new(true) });

    #[derive(Clone, Debug, PartialEq)]
    struct Touchy(u8);
    impl From<u8> for Touchy {
        fn from(number: u8) -> Self {
            assert!(!IS_ARMED.get());
            Self(number)
        }
    }
    impl From<Touchy> for u8 {
        fn from(Touchy(number): Touchy) -> Self {
            Touchy::from(number).0
        }
    }
    impl Default for Touchy {
        fn default() -> Self {
            9.into()
        }
    }

    #[derive(Enumerable, Debug, PartialEq)]
    enum Part {
        Fixed(#[enumerable(default)] Touchy),
        Converted(#[enumerable(via = u8)] Touchy),
    }

    let (fixed, converted) = (vec![Part::Fixed(Touchy(9))], vec![Part::Converted(Touchy(0))]);
    let order = <Vec<Part>>::by_size();
    let panics = |work: &dyn Fn()| std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).is_err();
    assert!(panics(&|| _ = <Vec<Part>>::from_int(1)) && panics(&|| _ = converted.to_int()));
    assert!(panics(&|| order.up_to(3).visit(|_| ())) && panics(&|| _ = order.index_of(&converted)));
    IS_ARMED.set(false);
    assert!(cfgenum::Check::new().run(|parts: &Vec<Part>| assert!(parts.is_empty())).is_err());

    assert_eq!(order.range(1..3).collect::<Vec<_>>(), [fixed, converted]);
    crate::common::laws::<Vec<Part>>();
    assert!(cfgenum::Check::new().cases(100).run(|_: &Vec<Part>| true).is_ok());
}

#[test]
fn long_collections_come_back_on_a_tiny_stack() {
    type Lists = (Vec<E>, std::collections::BTreeMap<String, E>);
    let tiny = std::thread::Builder::new().stack_size(128 << 10).spawn(|| {
        let items = || E::enumerate().take(300);
        let lists: Lists = (items().collect(), items().map(|item| (format!("{item:?}"), item)).collect());
        assert_eq!(Lists::by_compact().get(Lists::by_compact().index_of(&lists).unwrap()), Ok(lists));
    });
    tiny.unwrap().join().unwrap();
}

#[test]
fn the_limit_on_nodes_is_exact() {
    for index in (0..100_000u32).step_by(101) {
        let within = |most| E::by_index().with_limits(Limits::new().nodes(most)).get(index);
        let value = E::from_int(index);
        fails(within(nodes(&value) - 1), ErrorKind::TooManyNodes, &["nodes"]);
        assert_eq!(within(nodes(&value)), Ok(value));
    }
}

#[test]
fn the_size_limit_is_exact_whether_or_not_the_tables_reach_past_it() {
    #[derive(Enumerable, Debug)]
    enum Chain {
        End,
        Link(Box<Chain>),
    }

    // A chain of index `n` has size `n + 1`.
    let order = Chain::by_size().with_limits(Limits::new().size(9));
    for _ in 0..2 {
        assert!(order.get(8).is_ok() && order.try_count(9).is_ok());
        fails(order.get(9), ErrorKind::SizeTooLarge, &["9"]);
        fails(order.try_count(10), ErrorKind::SizeTooLarge, &["9"]);
        Chain::by_size().count(50);
    }
}
