//! Samples the `.pest` files that the arguments name, with pest_vm as the judge.

use cfgenum::cfg::Grammar;

const SAMPLES: usize = 1_000;

fn main() {
    println!("| Grammar | Start | Samples that parse | Distinct sentences, with the parser as the filter |");
    for path in std::env::args().filter(|argument| argument.ends_with(".pest")) {
        let text = std::fs::read_to_string(&path).expect("the file can be read");
        let grammar = match text.parse::<Grammar>() {
            Ok(grammar) => grammar,
            Err(error) => {
                println!("| {path} | {error} |");
                continue;
            }
        };
        let start = grammar.subset().samples(0).next().expect("samples never end").nonterminal().to_owned();
        let (rules, rule) = (pest_meta::parse_and_optimize(&text).expect("it has loaded").1, start.clone());
        let parses = move |sentence: &str| {
            let judge = pest_vm::Vm::new(rules.clone());
            // A rule that does not end with `EOI` may stop early. A silent one does not say where.
            judge.parse(&rule, sentence).is_ok_and(|pairs| {
                pairs.last().is_none_or(|last| last.as_rule() != rule || last.as_span().end() == sentence.len())
            })
        };
        let parsed = grammar.subset().samples(0).take(SAMPLES).filter(|tree| parses(&tree.sentence())).count();
        let accepted = grammar.subset().filter(move |tree| parses(&tree.sentence()));
        let distinct: std::collections::HashSet<String> =
            accepted.samples(0).take(SAMPLES).map(|tree| tree.sentence()).collect();
        println!("| {path} | {start} | {}% | {} |", 100 * parsed / SAMPLES, distinct.len());
    }
}
