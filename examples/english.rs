//! The first sentences of the paper's grammar, from derived types.

#[path = "languages/english.rs"]
mod english;

use cfgenum::Enumerable;

fn main() {
    for (index, sentence) in english::Sentence::enumerate().take(101).enumerate() {
        println!("{index:>3}  {sentence}");
    }
}
