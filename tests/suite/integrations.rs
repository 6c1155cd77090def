//! The adapters, against the real crates.

use crate::common::{E, Expr};
use arbitrary::{Arbitrary, Unstructured};
use cfgenum::{Check, Enumerable, Fuzzed, Quick};
use proptest::test_runner::{TestError, TestRunner};
use rand::Rng;
use rayon::prelude::*;

#[test]
fn proptest_shrinks() {
    let result = TestRunner::deterministic().run(&cfgenum::strategy::<Vec<u32>>(), |list| {
        proptest::prop_assert!(list.iter().all(|number| *number < 50));
        Ok(())
    });
    assert!(matches!(&result, Err(TestError::Fail(_, list)) if *list == [50]), "{result:?}");
}

#[test]
#[should_panic(expected = "Quick([50])")]
fn quickcheck_shrinks() {
    fn is_low(Quick(list): Quick<Vec<u32>>) -> bool {
        list.iter().all(|number| *number < 50)
    }
    quickcheck::QuickCheck::new().rng(quickcheck::Gen::from_size_and_seed(100, 1)).quickcheck(is_low as fn(_) -> bool);
}

#[test]
#[should_panic(expected = "Odd([51])")]
fn quickcheck_stays_in_a_subset() {
    static ODD: std::sync::LazyLock<cfgenum::Subset<Vec<u32>>> = std::sync::LazyLock::new(|| {
        cfgenum::Subset::<Vec<u32>>::new().filter(|list| list.iter().all(|number| number % 2 == 1))
    });
    #[derive(Clone, Debug)]
    struct Odd(Vec<u32>);
    impl quickcheck::Arbitrary for Odd {
        fn arbitrary(generator: &mut quickcheck::Gen) -> Self {
            Self(ODD.quick_sample(generator))
        }

        fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
            Box::new(ODD.quick_shrink(&self.0).map(Self))
        }
    }
    fn is_low(Odd(list): Odd) -> bool {
        list.iter().all(|number| number % 2 == 1 && *number < 50)
    }
    quickcheck::QuickCheck::new().rng(quickcheck::Gen::from_size_and_seed(100, 1)).quickcheck(is_low as fn(_) -> bool);
}

#[test]
fn any_bytes_give_a_bounded_value_and_values_give_bytes() {
    let decode = |bytes: &[u8]| Fuzzed::<Expr>::arbitrary_take_rest(Unstructured::new(bytes)).unwrap().0;
    let mut rng = crate::common::rng();
    let noise = (0..200).map(|len| {
        let mut bytes = vec![0; len * 9];
        rng.fill_bytes(&mut bytes);
        bytes
    });
    for bytes in noise.chain([1, 3, 5, 255].map(|byte| vec![byte; 100_000])) {
        assert!(format!("{:?}", decode(&bytes)).len() < 200_000);
    }
    for value in cfgenum::covering_set::<Expr>().into_iter().chain(cfgenum::samples(0).take(500)) {
        assert_eq!(decode(&Fuzzed(value.clone()).to_bytes().unwrap()), value);
    }
    let mut bytes = Fuzzed(Expr::Call(7, vec![Expr::Nil])).to_bytes().unwrap();
    bytes[1] += 1;
    assert_eq!(decode(&bytes), Expr::Call(8, vec![Expr::Nil]));
}

#[cfgenum::test(parallel, cases = 3_000)]
#[should_panic(expected = "shrunk: [0, 0, 0, 0, 0, 0, 0, 0, 0]")]
fn a_parallel_test_shrinks(list: Vec<u8>) -> bool {
    list.len() < 9
}

#[test]
fn threads_give_the_result_of_one() {
    for longest in [300, usize::MAX] {
        let property = |e: &Expr| format!("{e:?}").len() < longest;
        assert_eq!(Check::new().cases(3_000).run_parallel(property), Check::new().cases(3_000).run(property));
    }
    // Each failure falls at another place in its batch and its chunk.
    for first in (0..1_000).step_by(37) {
        let check = Check::new().up_to_size(12).shrink_time(std::time::Duration::ZERO);
        let failed = check.run_parallel(|number: &u16| *number < first).unwrap_err();
        assert_eq!((*failed.value(), failed.cases()), (first, u64::from(first) + 1));
    }
    let range = E::by_index().range(5..3_000);
    assert_eq!(range.clone().parallel().collect::<Vec<_>>(), range.collect::<Vec<_>>());
}

#[test]
fn the_proptest_strategy_is_sane() {
    proptest::strategy::check_strategy_sanity(
        cfgenum::strategy::<(Option<i16>, Option<bool>, crate::common::Op, u8)>(),
        None,
    );
    proptest::strategy::check_strategy_sanity(cfgenum::strategy::<Vec<bool>>(), None);
}

#[test]
fn quickcheck_values_follow_the_size() {
    for size in [1, 8, 100] {
        let mut generator = quickcheck::Gen::from_size_and_seed(size, 1);
        let lengths = (0..500).map(|_| <Quick<Vec<u8>> as quickcheck::Arbitrary>::arbitrary(&mut generator).0.len());
        assert!((size.div_ceil(2)..=size).contains(&lengths.max().unwrap()));
    }
}

#[test]
fn mutations_fit_their_room_and_explore() {
    let decode = |bytes: &[u8]| Fuzzed::<Expr>::arbitrary_take_rest(Unstructured::new(bytes)).unwrap().0;
    let (mut data, mut size, mut seen) = ([0; 40], 0, std::collections::BTreeSet::new());
    for seed in 0..2_000 {
        let max_size = [40, 40, 40, 9, 0][seed as usize / 7 % 5];
        size = Fuzzed::<Expr>::mutate(&mut data, size, max_size, seed);
        assert!(size <= max_size);
        seen.insert(format!("{:?}", decode(&data[..size])));
    }
    assert!(
        seen.len() > 800
            && ["Bin", "Lit", "Call", "Bytes", "For"].iter().all(|name| seen.iter().any(|text| text.contains(name)))
    );

    let [first, second] =
        [Expr::Call(7, vec![Expr::Nil]), Expr::Lit(12_345)].map(|value| Fuzzed(value).to_bytes().unwrap());
    let mut children = (0..50).map(|seed| {
        let size = Fuzzed::<Expr>::crossover(&first, &second, &mut data, seed);
        decode(&data[..size])
    });
    assert!(children.any(|child| child == Expr::Call(7, vec![Expr::Lit(12_345)])));
}
