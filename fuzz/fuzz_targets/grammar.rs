//! Any bytes give a grammar whose orders and parser work, or an error that says where.
#![no_main]

use cfgenum::{ErrorKind, Limits};
use cfgenum::cfg::{Grammar, Loader, Notation};

/// All of them, or those that the variable `NOTATIONS` lists, as in `NOTATIONS=Iso,W3c`.
static NOTATIONS: std::sync::LazyLock<Vec<Notation>> = std::sync::LazyLock::new(|| {
    let all = [Notation::Bnf, Notation::Ebnf, Notation::Iso, Notation::W3c, Notation::Antlr, Notation::Pest, Notation::Abnf, Notation::Gbnf];
    let chosen = std::env::var("NOTATIONS").ok();
    all.into_iter()
        .filter(|notation| chosen.as_ref().is_none_or(|names| names.contains(&format!("{notation:?}"))))
        .collect()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = Limits::new().nodes(1_000).size(12);
    // The first byte picks a notation, or leaves it to be told from the text.
    let Some((first, bytes)) = bytes.split_first() else { return };
    let loader = NOTATIONS
        .get(usize::from(*first) % (NOTATIONS.len() + 1))
        .copied()
        .into_iter()
        .fold(Grammar::loader(), Loader::notation);
    match loader.bytes(bytes) {
        Err(error) => assert!(error.to_string().starts_with("line "), "{error}"),
        Ok(grammar) => {
            let (by_index, by_compact) =
                (grammar.by_index().with_limits(limits), grammar.by_compact().with_limits(limits));
            for index in [0u32, 1, 99] {
                if let Ok(tree) = by_index.get(index) {
                    assert_eq!(by_index.index_of(&tree), Ok(index.into()));
                    assert!(tree.sentence().len() >= tree.terminals().map(str::len).sum());
                    if grammar.subset().contains(&tree) {
match grammar.parse(&tree.sentence()) {
Ok(parsed) => assert_eq!(parsed.sentence(), tree.sentence()),
Err(error) => assert!(error.kind() == ErrorKind::TooManyNodes || !grammar.warnings().is_empty(), "{error}"),
}
}
assert_eq!(by_compact.index_of(&tree).and_then(|index| by_compact.get(index)), Ok(tree));
                }
            }
            let last_line = String::from_utf8_lossy(bytes.rsplit(|byte| *byte == b'\n').next().unwrap_or_default());
if let Err(error) = grammar.parse(last_line.trim_start_matches(['#', ';', '/'])) {
assert!(error.kind() == ErrorKind::TooManyNodes || error.to_string().starts_with("line "), "{error}");
}
grammar.by_size().with_limits(limits).try_count(12).expect("no cycle of rules is free");
        }
    }
});
