//! The shapes that real ASTs take: recursion, generics, uninhabited and huge types.

use crate::common::{Nat, fails, finite, first, laws};
use cfgenum::{BigUint, Cardinality, Enumerable, ErrorKind};
use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::convert::Infallible;
use std::marker::PhantomData;

#[test]
fn a_variant_that_ends_goes_first() {
    type Child = Box<Aliased>;
    #[derive(Enumerable, Debug)]
    enum Sum {
        Add(Box<Sum>, Box<Sum>),
        Lit(i64),
    }
    #[derive(Enumerable, Debug)]
    enum Aliased {
        Add(Child, Child),
        Lit(i64),
    }
    #[derive(Enumerable, Debug)]
    enum Held {
        Pair((u8, std::rc::Rc<Self>)),
        Array([Box<Held>; 2]),
        Empty([Box<Held>; 0]),
        Lit(u8),
    }

    assert_eq!(first::<Nat>(2), ["Z", "S(Z)"]);
    assert_eq!(first::<Sum>(2), ["Lit(0)", "Add(Lit(0), Lit(0))"]);
    assert_eq!(first::<Aliased>(100), first::<Sum>(100));
    assert_eq!(first::<Held>(2), ["Empty([])", "Pair((0, Empty([])))"]);
    laws::<(Nat, Sum, Held)>();
}

#[test]
fn mutual_recursion_in_every_variant_order() {
    macro_rules! case {
        ({ $($a:tt)* } { $($b:tt)* } $first_b:literal) => {{
            mod both {
                pub mod a {
                    use super::b::B;
                    #[derive(cfgenum::Enumerable, Debug)]
                    pub enum A { $($a)* }
                }
                pub mod b {
                    use super::a::A;
                    type Items = Vec<A>;
                    #[derive(cfgenum::Enumerable, Debug)]
                    pub enum B { $($b)* }
                }
            }
            laws::<both::a::A>();
            assert_eq!(first::<both::a::A>(2), ["End", $first_b]);
        }};
    }
    case!({ Go(Box<B>), End } { Back(A), Many(Items) } "Go(Back(End))");
    case!({ End, Go(Box<B>) } { Back(A), Many(Items) } "Go(Back(End))");
    case!({ Go(Box<B>), End } { Many(Items), Back(A) } "Go(Many([]))");
    case!({ End, Go(Box<B>) } { Many(Items), Back(A) } "Go(Many([]))");
}

#[test]
fn generics() {
    #[derive(Enumerable, Debug)]
    enum T<A> {
        L(A),
        N(Box<Self>, Box<T<A>>),
    }
    #[derive(Enumerable, Debug)]
    struct Row<T, const N: usize = 2>([T; N]);
    #[derive(Enumerable, Debug)]
    struct Id<'a>(Cow<'a, str>);
    #[derive(Enumerable, Debug)]
    struct Scope<K, V, D>(BTreeSet<K>, HashMap<K, V>, #[enumerable(default)] D)
    where
        V: Clone;

    assert!(matches!((T::<bool>::from_int(4), T::<u8>::from_int(4)), (T::N(..), T::L(2))));
    laws::<(T<bool>, T<T<u8>>, Id<'_>)>();
    finite::<Row<bool>>(4);
    finite::<Row<Row<Nat, 0>, 3>>(1);
    finite::<Scope<(), bool, std::time::Duration>>(6);
}

#[test]
fn associated_types_put_no_bound_on_their_owner() {
    trait Lang {
        type Op;
    }
    #[derive(Debug)]
    struct Logic;
    impl Lang for Logic {
        type Op = bool;
    }
    #[derive(Enumerable, Debug)]
    struct Node<L: Lang>(L::Op, PhantomData<L>);
    #[derive(Enumerable)]
    enum Term<L: Lang> {
        Op(<L as Lang>::Op),
        Node(Node<L>, Vec<Term<L>>),
    }

    finite::<Node<Logic>>(2);
    cfgenum::Laws::new().check::<Term<Logic>>().unwrap();
}

#[test]
fn a_parameter_is_found_in_any_kind_of_type() {
    trait Maker {
        type Made;
    }
    impl<T> Maker for fn() -> T {
        type Made = T;
    }
    impl<T> Maker for *const [T] {
        type Made = T;
    }
    impl<T> Maker for &dyn Fn(T) {
        type Made = T;
    }
    impl<T> Maker for &dyn Iterator<Item = T> {
        type Made = T;
    }
    #[derive(Enumerable, Debug)]
    struct Product<M: Maker>(M::Made);
    #[derive(Enumerable)]
    struct All<'a, A, B, C, D, E>(
        Product<fn() -> A>,
        Product<*const [B]>,
        Product<&'a dyn Fn(C)>,
        Product<&'a dyn Iterator<Item = D>>,
        (E, ()),
    );

    assert_eq!(All::<bool, bool, bool, bool, bool>::cardinality(), Cardinality::Finite(32u8.into()));
}

#[test]
fn uninhabited_types() {
    #[derive(Enumerable, Debug)]
    enum V {}
    #[derive(Enumerable, Debug)]
    enum M {
        A,
        B(V),
        C,
    }
    #[derive(Enumerable, Debug)]
    enum Grown<X> {
        Ext(X),
        Pair(Box<Self>, Box<Self>),
        Var(String),
    }
    #[derive(Enumerable, Debug)]
    enum Dead {
        Back(V, Box<Ring>),
        Var(bool),
    }
    #[derive(Enumerable, Debug)]
    struct Ring(Dead);

    finite::<V>(0);
    finite::<M>(2);
    finite::<Vec<V>>(1);
    finite::<Option<V>>(1);
    finite::<Ring>(2);
    laws::<Grown<Infallible>>();
    assert_eq!(first::<Grown<Infallible>>(1), ["Var(\"\")"]);
    fails(V::try_from_int(0), ErrorKind::OutOfRange, &["`V` has no values"]);
}

#[test]
fn a_loop_that_the_compiler_cannot_see_is_an_error_at_first_use() {
    #[derive(Enumerable)]
    enum A {
        Never(Infallible),
        B(Box<B>),
        X(String),
    }
    #[derive(Enumerable)]
    struct B(A);

    fails(A::try_from_int(0), ErrorKind::InvalidGrammar, &["`A::B`, then `B`", "#[enumerable(base)]"]);
}

#[test]
fn huge_but_finite() {
    #[derive(Enumerable, Debug, PartialEq)]
    struct Key([u8; 64], u128);

    let count = BigUint::ONE << 640u32;
    assert_eq!(Key::cardinality(), Cardinality::Finite(count.clone()));
    fails(Key::try_from_int(count), ErrorKind::OutOfRange, &["`Key`", "2^640"]);
    crate::common::round_trip(Key([255; 64], u128::MAX));
    laws::<Key>();
}

#[test]
fn layout_attributes_and_raw_names() {
    #[derive(Enumerable, Debug)]
    #[repr(i8)]
    #[non_exhaustive]
    enum Coded {
        B = 5,
        #[cfg(any())]
        Gone = 0,
        A = -1,
    }
    #[derive(Enumerable, Debug, Clone, Copy)]
    #[repr(C, packed)]
    struct Packed {
        a: bool,
        #[cfg(any())]
        gone: u8,
        #[enumerable(range = 0..3)]
        b: u64,
    }
    #[derive(Enumerable, Debug)]
    #[expect(non_camel_case_types)]
    enum r#match {
        r#fn { r#in: bool },
    }

    assert_eq!(first::<Coded>(9), ["B", "A"]);
    finite::<Packed>(6);
    finite::<r#match>(2);
}

#[test]
fn types_that_implement_nothing_else() {
    mod private {
        #[derive(cfgenum::Enumerable)]
        struct Hidden(bool);
        #[derive(cfgenum::Enumerable)]
        pub struct Shown(Hidden, Option<Box<Shown>>);
        impl Drop for Shown {
            fn drop(&mut self) {}
        }
    }
    cfgenum::Laws::new().check::<private::Shown>().unwrap();
    assert_eq!(private::Shown::by_lz().iter().take(50).count(), 50);
}

/// Longer than the compile-time check follows, which must not make it an error.
#[test]
fn a_long_chain_of_structs() {
    macro_rules! chain {
        ($last:ident) => {};
        ($name:ident $next:ident $($rest:ident)*) => {
            #[derive(Enumerable, Debug)]
            struct $name((($next,),));
            chain!($next $($rest)*);
        };
    }
    chain! {
        C0 C1 C2 C3 C4 C5 C6 C7 C8 C9 C10 C11 C12 C13 C14 C15 C16 C17 C18 C19 C20 C21 C22 C23 C24 C25 C26 C27 C28
        C29 C30 C31 C32 C33 C34 C35 C36 C37 C38 C39 bool
    }

    crate::common::finite::<C0>(2);
}
