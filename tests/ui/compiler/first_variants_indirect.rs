use cfgenum::Enumerable;

type Alias = (u8, Box<Struct>);

#[derive(Enumerable)]
enum Three {
    Itself(Box<Three>),
    Aliased(Alias),
    X(String),
}

#[derive(Enumerable)]
struct Struct(#[enumerable(len = 1..)] Vec<Spanned<Three>>);

#[derive(Enumerable)]
struct Spanned<T>(T, u32);

#[derive(Enumerable)]
enum Generic<T> {
    End,
    #[enumerable(base)]
    Wrapped(Spanned<Box<Generic<T>>>),
    X(T),
}

type Child = Box<Hidden>;

#[derive(Enumerable)]
enum Hidden {
    One(Child),
    Two(Child, Child),
}

fn main() {}
