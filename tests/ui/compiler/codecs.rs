use cfgenum::Enumerable;

#[derive(Enumerable)]
struct Range(#[enumerable(range = 0.0..1.0)] f32);

#[derive(Enumerable)]
struct Len(#[enumerable(len = 1..)] u8);

#[derive(Enumerable)]
struct Each(#[enumerable(each(range = 0..2))] u8);

#[derive(Enumerable)]
struct Keys(#[enumerable(keys(range = 0..2))] Vec<u8>);

fn main() {}
