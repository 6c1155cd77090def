//! The paper's two tables side by side, from its grammar given as data.

use cfgenum::Error;
use cfgenum::cfg::{Grammar, Tree, nonterminal, terminal};

const RULES: &str = "S: NP VP; NP: n | d n | d AP n | NP PP; AP: a | a AP; PP: p NP; VP: v | v NP | v S | VP PP";

fn main() -> Result<(), Error> {
    let symbol = |word: &str| if word.starts_with(char::is_uppercase) { nonterminal(word) } else { terminal(word) };
    let mut builder = Grammar::builder();
    for (name, rules) in RULES.split("; ").filter_map(|line| line.split_once(": ")) {
        builder = rules.split(" | ").fold(builder, |builder, rule| builder.rule(name, rule.split(' ').map(symbol)));
    }
    let grammar = builder.build("S")?;

    let text = |tree: Tree| tree.terminals().collect::<String>();
    println!("index  {:<20}Algorithm B, where it differs", "Algorithm A");
    for index in 0..=133 {
        let [a, b] = [grammar.by_index().get(index)?, grammar.by_lz().get(index)?].map(text);
        println!("{index:>5}  {a:<20}{}", if a == b { "" } else { &b });
    }
    println!("\nTree 5 of Algorithm B:\n{:#}", grammar.by_lz().get(5)?);
    Ok(())
}
