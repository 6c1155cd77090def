//! Any bytes give a grammar whose orders work, or an error that says where.
#![no_main]

use cfgenum::Limits;
use cfgenum::cfg::Grammar;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = Limits::new().nodes(1_000).size(12);
    match Grammar::from_bytes(bytes) {
        Err(error) => assert!(error.to_string().starts_with("line "), "{error}"),
        Ok(grammar) => {
            let (by_index, by_compact) =
                (grammar.by_index().with_limits(limits), grammar.by_compact().with_limits(limits));
            for index in [0u32, 1, 99] {
                if let Ok(tree) = by_index.get(index) {
                    assert_eq!(by_index.index_of(&tree), Ok(index.into()));
                    assert_eq!(by_compact.index_of(&tree).and_then(|index| by_compact.get(index)), Ok(tree));
                }
            }
            grammar.by_size().with_limits(limits).try_count(12).expect("no cycle of rules is free");
        }
    }
});
