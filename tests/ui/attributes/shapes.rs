use cfgenum::Enumerable;

#[derive(Enumerable)]
union Either {
    byte: u8,
}

#[derive(Enumerable)]
struct Loop(Box<Loop>);

#[derive(Enumerable)]
enum Endless {
    A(Box<Endless>),
    B(Box<Self>, u8),
    C(#[enumerable(len = 1..)] Vec<Endless>),
}

#[derive(Enumerable)]
enum EndlessBase {
    #[enumerable(base)]
    Neg(Box<EndlessBase>),
    Lit(u8),
}

#[derive(Enumerable)]
enum TwoBases {
    #[enumerable(base)]
    A(u8),
    #[enumerable(base)]
    B(u8),
}

fn main() {}
