use cfgenum::Enumerable;

trait Text<'a> {
    type Value;
}

#[derive(Enumerable)]
struct Item<'a, T: Text<'a>>(T::Value);

#[derive(Enumerable)]
struct Doc<'a, T: Text<'a>>(Vec<Item<'a, T>>);

#[derive(Enumerable)]
#[repr(C, packed)]
struct Packed(u8, String);

#[derive(Enumerable)]
struct Half(#[enumerable(via = u8, from = u16::from)] u16);

fn main() {}
