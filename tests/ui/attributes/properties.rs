#[cfgenum::test(runs = 5)]
fn unknown_option(_: u8) {}

#[cfgenum::test(cases = 5, up_to_size = 3)]
fn two_budgets(_: u8) {}

#[cfgenum::test]
fn no_arguments() {}

#[cfgenum::test]
async fn not_plain<T>(_: T) {}

fn main() {}
