//! What LZ order does beyond the paper's table: limits, lists and maps.

use crate::common::{E, Expr, Nat, fails};
use cfgenum::{Enumerable, ErrorKind, Limits};
use std::collections::{BTreeMap, BTreeSet, HashSet};

#[test]
fn it_reaches_every_small_value_and_repeats_some() {
    let seen: HashSet<E> = E::by_lz().range(0..20_000).collect();
    assert!(seen.len() < 20_000 && E::by_size().up_to(4).all(|value| seen.contains(&value)));
    assert!(Expr::by_lz().range(0..2_000).all(|value| value.try_to_int().is_ok()));
    assert!(<[Option<bool>; 2]>::by_lz().iter().eq(<[Option<bool>; 2]>::enumerate()));
}

#[test]
fn copies_count_towards_the_limits() {
    let pair = |first: u8, second: u8| (Nat::from_int(first), Nat::from_int(second));
    let [index, nested] = [pair(5, 0).to_int(), pair(5, 6).to_int()];
    let order = |limits| <(Nat, Nat)>::by_lz().with_limits(limits);
    assert_eq!(order(Limits::new().nodes(13).depth(6)).get(&index), Ok(pair(5, 5)));
    fails(order(Limits::new().nodes(12)).get(&index), ErrorKind::TooManyNodes, &["12"]);
    assert_eq!(order(Limits::new()).get(&nested), Ok(pair(5, 6)));
    fails(order(Limits::new().depth(6)).get(&nested), ErrorKind::TooDeep, &["6"]);
}

#[test]
fn keys_are_never_copied() {
    type Both = (E, BTreeMap<E, E>);
    let keys = |(_, map): Both| map.into_keys().collect::<BTreeSet<E>>();
    assert!(Both::by_lz().range(0..5_000).map(keys).eq(Both::by_index().range(0..5_000).map(keys)));
}
