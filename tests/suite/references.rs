//! Growth and shrinking, where the parts of a value refer to each other.

#[path = "../../benches/languages/references.rs"]
mod languages;

use cfgenum::{Check, Enumerable, Subset};
use languages::{Block, Exit, Instruction::*};
use std::collections::BTreeMap;

#[test]
fn blocks_that_must_be_jumped_to_are_added() {
    let most = [0, 1].map(|seed| languages::most_blocks(seed, 3_000));
    assert!(most.iter().all(|most| *most >= 6), "{most:?}");
}

#[test]
fn variables_that_nothing_declares_are_not_shunned() {
    let percents = [0, 1].map(|seed| languages::programs_with_a_variable_in_a_head(seed, 3_000));
    assert!(percents.iter().all(|percent| *percent >= 3), "{percents:?}");
}

#[test]
fn items_that_indices_point_past_are_removed() {
    let filler = (0..100).map(|place| if place % 2 == 0 { Constant(place.into()) } else { Add(0, place - 1) });
    let code = filler.chain([Less(98, 99), Constant(7), Widen(100)]).collect();
    let widens = |blocks: &Vec<Block>| blocks.iter().flat_map(|block| &block.code).any(|op| matches!(op, Widen(_)));
    let brought = vec![Block { code, exit: Exit::Return(102) }];
    let failed = Check::new().shrink(&languages::functions(), brought, |blocks| !widens(blocks)).unwrap_err();
    assert_eq!(failed.value()[..], [Block { code: vec![Constant(0), Less(0, 0), Widen(1)], exit: Exit::Return(0) }]);
}

#[test]
fn a_block_is_shrunk_to_its_statements() {
    #[derive(Enumerable, Clone, Debug, PartialEq)]
    enum Statement {
        Lock,
        Unlock,
        Scope(Vec<Statement>),
    }
    use Statement::*;
    let brought = [vec![Lock; 9], vec![Scope(vec![Unlock; 9])]].concat();
    let holds =
        |code: &Vec<Statement>| ["Lock", "Unlock"].iter().any(|name| format!("{code:?}").matches(name).count() < 9);
    let failed = Check::new().shrink(&Subset::new(), brought, holds).unwrap_err();
    assert_eq!(failed.value(), &[vec![Lock; 9], vec![Unlock; 9]].concat());
}

/// A part of the wrong type would end the check in a panic.
#[test]
fn lists_of_several_types_are_not_mixed_up() {
    #[derive(Enumerable, Debug)]
    enum Call {
        MakeFolder(Vec<String>),
        Create(Vec<String>),
        Open(Vec<String>),
        Write(usize, Vec<u8>),
        Seek(usize, u64),
        Close(usize),
        Rename(Vec<String>, Vec<String>),
    }
    #[derive(Enumerable, Debug)]
    struct Types {
        variants: BTreeMap<String, Vec<(String, Vec<bool>)>>,
        patterns: Vec<(String, Vec<Option<u8>>)>,
    }

    let check = Check::new().cases(2_000);
    let calls = Subset::<Vec<Call>>::new().filter(|calls| matches!(calls[..], [Call::Create(_), ..]));
    assert_eq!(check.run_on(&calls, |calls| !calls.is_empty()).unwrap().cases(), 2_000);
    let types = Subset::<Types>::new().filter(|types| {
        !types.patterns.is_empty() && types.patterns.iter().all(|(name, _)| types.variants.contains_key(name))
    });
    assert_eq!(check.run_on(&types, |types| !types.variants.is_empty()).unwrap().cases(), 2_000);
}
