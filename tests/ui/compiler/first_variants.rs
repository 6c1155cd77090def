use cfgenum::Enumerable;

#[derive(Enumerable)]
enum A {
    B(Box<B>),
    X(String),
}

#[derive(Enumerable)]
enum B {
    A(Box<A>),
    Y(String),
}

#[derive(Enumerable)]
struct OnlyHoldsOne(A);

#[derive(Enumerable)]
enum Mended {
    Other(Box<Other>),
    #[enumerable(base)]
    X(String),
}

#[derive(Enumerable)]
enum Other {
    Mended(Box<Mended>),
    Y(String),
}

fn main() {}
