//! Well-typed programs, with their numbers.

#[path = "languages/typed.rs"]
mod typed;

use cfgenum::Enumerable;

fn main() {
    for number in (0..15).chain([1_000, 1_000_000, 123_456_789_012u64]) {
        let program = typed::Block::from_int(number);
        assert_eq!(program.to_int(), number.into());
        println!("{number:>12}  {program}");
    }
}
