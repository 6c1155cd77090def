use cfgenum::Enumerable;

#[derive(Enumerable)]
struct Range(#[enumerable(range = false..true)] bool);

#[derive(Enumerable)]
struct Len(#[enumerable(len = 1..)] u8);

#[derive(Enumerable)]
struct Each(#[enumerable(each(range = 0..2))] u8);

#[derive(Enumerable)]
struct Keys(#[enumerable(keys(range = 0..2))] Vec<u8>);

fn main() {}
