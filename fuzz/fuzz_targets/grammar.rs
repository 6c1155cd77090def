//! Any bytes give a grammar whose orders work, or an error that says where.
#![no_main]

use cfgenum::Limits;
use cfgenum::cfg::{Grammar, Loader, Notation};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = Limits::new().nodes(1_000).size(12);
    // The first byte picks a notation, or leaves it to be told from the text.
    let Some((first, bytes)) = bytes.split_first() else { return };
    let notations = [Notation::Bnf, Notation::Ebnf, Notation::Iso, Notation::W3c, Notation::Antlr, Notation::Pest];
    let loader = notations.get(usize::from(first % 8)).copied().into_iter().fold(Grammar::loader(), Loader::notation);
    match loader.bytes(bytes) {
        Err(error) => assert!(error.to_string().starts_with("line "), "{error}"),
        Ok(grammar) => {
            let (by_index, by_compact) =
                (grammar.by_index().with_limits(limits), grammar.by_compact().with_limits(limits));
            for index in [0u32, 1, 99] {
                if let Ok(tree) = by_index.get(index) {
                    assert_eq!(by_index.index_of(&tree), Ok(index.into()));
                    assert!(tree.sentence().len() >= tree.terminals().map(str::len).sum());
                    assert_eq!(by_compact.index_of(&tree).and_then(|index| by_compact.get(index)), Ok(tree));
                }
            }
            grammar.by_size().with_limits(limits).try_count(12).expect("no cycle of rules is free");
        }
    }
});
