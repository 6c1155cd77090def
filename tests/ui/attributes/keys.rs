use cfgenum::Enumerable;

#[derive(Enumerable)]
#[enumerable(skip, split = "even", bound = 3, crate)]
enum Expr {
    #[enumerable(bsae, size = -1)]
    Unknown,
    #[enumerable(base, base)]
    Repeated,
    #[enumerable(base = true)]
    Valued,
    #[enumerable(skip, size = 2)]
    Skipped(#[enumerable(default)] u8),
    #[enumerable]
    Bare,
    Conflict(#[enumerable(default, range = 0..3)] u8, #[enumerable(values = [1], len = 1..)] u8),
    Misplaced(#[enumerable(base)] u8, #[enumerable(each(default), keys)] Vec<u8>),
    Empty(#[enumerable(range = 5..5)] u8, #[enumerable(values = [])] u8, #[enumerable(len = ..0)] String),
    Malformed(#[enumerable(range = 5)] u8, #[enumerable(values = 1, via = 2)] u8),
    Twice(#[enumerable(values = ["x", "x"])] String),
}

fn main() { let _ = <Vec<Expr>>::from_int(0); }
