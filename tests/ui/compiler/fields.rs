use cfgenum::Enumerable;

struct Span;

const FEW: u8 = 2;

#[derive(Enumerable)]
struct Plain {
    at: Span,
}

#[derive(Enumerable)]
struct Listed(#[enumerable(values = [Span])] Span);

#[derive(Enumerable)]
struct Via(#[enumerable(via = u8)] Span);

#[derive(Enumerable)]
struct Empty(#[enumerable(range = 3..FEW)] u8);

fn main() {}
