//! The paper's two tables side by side, from its grammar in a file.

use cfgenum::Error;
use cfgenum::cfg::{Grammar, Tree};

fn main() -> Result<(), Error> {
    let grammar: Grammar = include_str!("english.cfg").parse()?;

    let text = |tree: Tree| tree.terminals().collect::<String>();
    println!("index  {:<20}Algorithm B, where it differs", "Algorithm A");
    for index in 0..=133 {
        let [a, b] = [grammar.by_index().get(index)?, grammar.by_lz().get(index)?].map(text);
        println!("{index:>5}  {a:<20}{}", if a == b { "" } else { &b });
    }
    println!("\nTree 5 of Algorithm B:\n{:#}", grammar.by_lz().get(5)?);
    Ok(())
}
