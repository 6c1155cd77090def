//! Derived code compiles, without a warning, wherever it is put.
#![no_std]
#![no_implicit_prelude]
#![forbid(unsafe_code, missing_docs)]
#![deny(warnings, clippy::pedantic, unused_qualifications)]

extern crate alloc;

#[allow(dead_code, non_camel_case_types)]
mod shadowed {
    pub struct Option;
    pub struct Result;
    pub struct Box;
    pub struct Some;
    pub struct None;
    pub struct Default;
    pub struct usize;
    pub struct u64;
    pub mod core {}
    pub mod cfgenum {}

    pub trait Meddler: ::core::marker::Sized {
        fn to_int(&self) {}
        fn from_int() {}
        fn choice(self) {}
        fn write(self) {}
        fn build(self) {}
    }
    impl<T> Meddler for T {}

    macro_rules! ast {
        ($name:ident, $item:ty, $($names:expr),*) => {
            #[derive(::cfgenum::Enumerable)]
            pub enum $name<T> {
                Error(#[enumerable(len = 1..)] ::alloc::vec::Vec<$name<T>>),
                Zero($item, #[enumerable(range = 0..=u8::MAX)] u8, #[enumerable(default)] u32),
                #[deprecated]
                First { #[enumerable(values = [$($names),*])] reader: &'static str, writer: T },
                Some(#[enumerable(via = u8)] u16, #[enumerable(each(values = [1]))] [u8; 2]),
                #[enumerable(skip)]
                None,
            }
        };
    }
    ast!(Ast, bool, "a", "b");
}

#[::core::prelude::v1::test]
fn derived_code_works() {
    use ::cfgenum::Enumerable;
    ::core::assert!(::core::matches!(shadowed::Ast::<bool>::from_int(0), shadowed::Ast::Zero(false, 0, 0)));
    ::cfgenum::Laws::new().check::<shadowed::Ast<bool>>().unwrap();
}
