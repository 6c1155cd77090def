use cfgenum::Enumerable;

#[derive(Enumerable)]
struct Malformed(#[enumerable(regex = "[a-")] String);

#[derive(Enumerable)]
struct Empty(#[enumerable(regex = "a^b")] String);

#[derive(Enumerable)]
struct Vast(#[enumerable(regex = "[ab]*a[ab]{40}")] String);

#[derive(Enumerable)]
struct Boundary(#[enumerable(regex = r"\ba")] String);

#[derive(Enumerable)]
struct Both(#[enumerable(regex = "a*", len = 1..)] String);

fn main() {}
