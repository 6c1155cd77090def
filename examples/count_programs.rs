//! How many well-typed programs there are of each size.

#[path = "languages/typed.rs"]
mod typed;

use cfgenum::{Enumerable, Error};

fn main() -> Result<(), Error> {
    let order = typed::Block::by_size();
    println!("{}", order.summary(20)?);
    println!("The programs of size 4 or less:");
    order.up_to(4).visit(|program| println!("  {program}"));
    Ok(())
}
