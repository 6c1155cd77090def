//! Integers that are positions in a list, which only the filter knows of.

#[path = "../../benches/languages/ssa.rs"]
mod ssa;

use cfgenum::{Check, Subset};
use ssa::{Fault, Function, Id, TypeId, ValueId};

fn grows_and_shrinks<T: Id, V: Id>() {
    let (valid, mut depths) = (Subset::new().filter(Function::<T, V>::is_valid), Vec::new());
    Check::new().run_on(&valid, |function| depths.push(function.depth())).unwrap();
    depths.sort_unstable();
    assert!(depths[depths.len() / 2] >= 5, "the median depth is {}", depths[depths.len() / 2]);
    for fault in Fault::ALL {
        let failed = Check::new().run_on(&valid, |function| !function.has(fault)).unwrap_err();
        assert_eq!(failed.value().types.len() + failed.value().values.len(), fault.fewest_items(), "{failed}");
    }
}

#[test]
fn ids_that_are_newtypes() {
    grows_and_shrinks::<TypeId, ValueId>();
}

#[test]
fn ids_that_are_bare_integers() {
    grows_and_shrinks::<u32, u32>();
}
