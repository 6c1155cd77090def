//! The macro that wires a subset into libfuzzer-sys.

/// Defines a cargo-fuzz target whose inputs are the values of a [`Subset`](crate::Subset).
///
/// Write `cfgenum::fuzz_target!(programs(), |program: Program| { .. });` in a crate that depends on libfuzzer-sys. The
/// body is a property, as in a check. The page `cfgenum::manual::tools` says more.
#[macro_export]
macro_rules! fuzz_target {
    ($subset:expr, |$($binding:ident)+ : $value:ty| $($property:tt)+) => {
        ::std::thread_local! {
            static __CFGENUM_FUZZER: ::std::cell::RefCell<$crate::__private::Fuzzer> =
                ::std::cell::RefCell::new($crate::__private::Fuzzer::new::<$value>($subset, ::libfuzzer_sys::fuzzer_mutate));
        }

        /// cargo-fuzz prints the `Debug` text of any input that crashes or hangs.
        struct __CfgenumInput<'a>(&'a [u8]);

        impl<'a> ::libfuzzer_sys::arbitrary::Arbitrary<'a> for __CfgenumInput<'a> {
            fn arbitrary(input: &mut ::libfuzzer_sys::arbitrary::Unstructured<'a>) -> ::libfuzzer_sys::arbitrary::Result<Self> {
                input.bytes(input.len()).map(Self)
            }
        }

        impl ::core::fmt::Debug for __CfgenumInput<'_> {
            fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                formatter.write_str(&__CFGENUM_FUZZER.with_borrow(|fuzzer| fuzzer.text_of(self.0)))
            }
        }

        ::libfuzzer_sys::fuzz_target!(|input: __CfgenumInput<'_>| -> ::libfuzzer_sys::Corpus {
            let property = |$($binding)+: $value| $($property)+;
            if __CFGENUM_FUZZER.with_borrow(|fuzzer| fuzzer.run(input.0, property)) {
                ::libfuzzer_sys::Corpus::Keep
            } else {
                ::libfuzzer_sys::Corpus::Reject
            }
        });

        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            let (original, room) = (data[..size].to_vec(), max_size.min(data.len()));
            __CFGENUM_FUZZER.with_borrow_mut(|fuzzer| fuzzer.edit(&original, None, &mut data[..room], seed))
        });

        ::libfuzzer_sys::fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
            __CFGENUM_FUZZER.with_borrow_mut(|fuzzer| fuzzer.edit(first, Some(second), out, seed))
        });
    };
}
