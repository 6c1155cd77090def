//! Each attribute, and the values that it leaves outside the enumeration.

use crate::common::{E, fails, finite, first, laws, round_trip};
use cfgenum::{BigUint, Cardinality, Enumerable, ErrorKind, IntegerizedStack, Laws};
use smallvec::SmallVec;
use std::collections::{BTreeMap, BTreeSet};

#[test]
fn base_and_skip() {
    #[derive(Enumerable, Debug)]
    enum Token {
        End,
        #[enumerable(skip)]
        Raw(std::fmt::Error),
        #[enumerable(base)]
        Flag(bool),
    }

    finite::<Token>(3);
    assert_eq!(first::<Token>(3), ["Flag(false)", "End", "Flag(true)"]);
    fails(Token::Raw(std::fmt::Error).try_to_int(), ErrorKind::NotEnumerated, &["`Token::Raw`", "`skip`"]);
}

#[test]
fn chain_is_the_papers_split() {
    #[derive(Enumerable)]
    #[enumerable(split = "chain")]
    struct Five(BigUint, BigUint, BigUint, BigUint, BigUint);

    for index in (0..500).chain([u128::MAX]) {
        let Five(a, b, c, d, e) = Five::from_int(index);
        assert_eq!(IntegerizedStack::new(index).split(5), [a, b, c, d, e]);
    }
}

#[test]
fn fixed_fields_change_no_index() {
    #[derive(Default, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Span(u32);
    #[derive(Enumerable, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum Spanned {
        Lit(u8, #[enumerable(value = Span(7))] Span),
        Nil {
            #[enumerable(default)]
            at: Span,
            #[enumerable(value = "file")]
            file: String,
        },
    }

    assert_eq!(first::<Spanned>(2), ["Nil { at: Span(0), file: \"file\" }", "Lit(0, Span(7))"]);
    assert_eq!(Spanned::Lit(4, Span(99)).to_int(), 5u8.into());
    finite::<Spanned>(257);
    let twins = BTreeSet::from([Spanned::Lit(1, Span(1)), Spanned::Lit(1, Span(2))]);
    fails(twins.try_to_int(), ErrorKind::NotEnumerated, &["fixed fields"]);
    fails(BTreeSet::by_size().index_of(&twins), ErrorKind::NotEnumerated, &["fixed fields"]);
}

#[test]
fn values() {
    #[derive(Enumerable, Debug)]
    enum NoEq {
        A,
        B,
        C,
    }
    #[derive(Enumerable, Debug)]
    enum Listed<'a> {
        Name(#[enumerable(values = ["x", "y"])] String),
        Word {
            #[enumerable(values = ["if"])]
            word: &'a str,
        },
        Float(#[enumerable(values = [-0.0, 0.0, f64::NAN])] f64),
        Other(#[enumerable(values = [NoEq::C, NoEq::A])] NoEq, #[enumerable(values = [Some(3), None])] Option<u8>),
    }
    #[derive(Enumerable)]
    struct Twice(#[enumerable(values = [2, 1 + 1])] u8);

    finite::<Listed<'_>>(10);
    assert_eq!(first::<Listed<'_>>(4), ["Name(\"x\")", "Word { word: \"if\" }", "Float(-0.0)", "Other(C, Some(3))"]);
    fails(Listed::Word { word: "else" }.try_to_int(), ErrorKind::NotEnumerated, &["field `word` of `Listed::Word`"]);
    fails(Twice::try_from_int(0), ErrorKind::InvalidGrammar, &["`Twice`", "twice"]);
}

#[test]
fn a_range_is_the_types_own_order_filtered() {
    macro_rules! ranges {
        ($($Type:ty: $range:expr;)*) => {$({
            #[derive(Enumerable, Debug)]
            struct Within(#[enumerable(range = $range)] $Type);
            let expected: Vec<$Type> = <$Type>::enumerate().take(300).filter(|value| ($range).contains(value)).collect();
            assert_eq!(Within::enumerate().map(|within| within.0).collect::<Vec<_>>(), expected);
            finite::<Within>(expected.len());
        })*};
    }
    const TOP: i8 = 9;
    ranges! {
        i8: -3..TOP; i8: -9..=3; i8: ..-100; i8: 5..; i8: 0..4; i8: -4..=0; i8: i8::MIN..=i8::MAX;
        u8: 250..; u64: 3..=3; i128: -2..5; char: '0'..='z'; char: ..'!';
    }

    #[derive(Enumerable)]
    struct Digit<const END: u8>(#[enumerable(range = 0..END)] u8);
    fails(Digit::<10>(10).try_to_int(), ErrorKind::NotEnumerated, &["field `0` of `Digit`", "0..=9"]);
    fails(Digit::<0>::try_from_int(0), ErrorKind::InvalidGrammar, &["`Digit<0>`", "empty `range`"]);
}

#[test]
fn len() {
    #[derive(Enumerable, Debug, PartialEq)]
    struct Sized<T, const MIN: usize, const MAX: usize>(#[enumerable(len = MIN..=MAX)] Vec<T>);
    #[derive(Enumerable, Debug, PartialEq)]
    enum Tree {
        Node(#[enumerable(len = 2..)] Vec<Tree>),
        Leaf(#[enumerable(len = 1..)] String),
    }

    finite::<Sized<bool, 0, 3>>(15);
    finite::<Sized<Option<bool>, 2, 4>>(9 + 27 + 81);
    finite::<Sized<(), 3, 9>>(7);
    finite::<Sized<E, 0, 0>>(1);
    laws::<Sized<E, 0, 2>>();
    laws::<Sized<E, 3, 3>>();
    laws::<Sized<u8, 70, 200>>();
    laws::<Sized<char, 0, 1_000_000_000>>();
    laws::<Tree>();
    assert_eq!(first::<Tree>(2), ["Leaf(\"a\")", "Node([Leaf(\"a\"), Leaf(\"a\")])"]);
    round_trip(Sized::<u8, 70, 200>(vec![255; 200]));
    fails(Tree::Node(vec![]).try_to_int(), ErrorKind::NotEnumerated, &["`Tree::Node`", "length 0", "2.."]);
}

#[test]
fn each_and_keys() {
    #[derive(Enumerable, Debug)]
    enum Inside {
        Names(#[enumerable(len = ..=2, each(values = ["x", "y"]))] Vec<String>),
        Word(#[enumerable(each(len = 1..=2, each(range = 'a'..='c')))] Option<Box<str>>),
        Map(#[enumerable(keys(values = ["k", "l"]), each(each(range = 0..2)))] BTreeMap<String, Box<u8>>),
        Set(#[enumerable(each(range = 5..8))] BTreeSet<u64>, #[enumerable(each(values = [4]))] [u8; 3]),
    }

    finite::<Inside>(7 + 13 + 9 + 8);
    fails(Inside::Names(vec!["z".into()]).try_to_int(), ErrorKind::NotEnumerated, &["`Inside::Names`"]);
}

#[test]
fn recursion_passes_through_via() {
    #[derive(Enumerable, Debug)]
    enum Foreign {
        Call(#[enumerable(via = Vec<Box<Foreign>>, len = 1..)] SmallVec<[Box<Foreign>; 2]>),
        Nil(bool),
    }
    #[derive(Enumerable, Debug)]
    enum Plain {
        Call(#[enumerable(len = 1..)] Vec<Plain>),
        Nil(bool),
    }

    laws::<Foreign>();
    assert_eq!(first::<Foreign>(300), first::<Plain>(300));
}

#[test]
fn via_conversions() {
    #[derive(Debug)]
    struct Symbol(String);
    impl From<String> for Symbol {
        fn from(text: String) -> Self {
            Self(text)
        }
    }
    impl From<&Symbol> for String {
        fn from(symbol: &Symbol) -> Self {
            symbol.0.clone()
        }
    }
    #[derive(Enumerable, Debug)]
    enum Converted {
        Symbol(#[enumerable(via = String, values = ["a", "b"])] Symbol),
        Narrow(#[enumerable(via = u8)] u64),
        Address(#[enumerable(each(via = u32, range = 0..3))] Option<std::net::Ipv4Addr>),
    }

    finite::<Converted>(2 + 256 + 4);
    fails(Converted::Narrow(256).try_to_int(), ErrorKind::NotEnumerated, &["`Converted::Narrow`", "`u8`"]);
}

#[test]
fn crate_and_bound() {
    mod facade {
        pub use cfgenum as en;
    }
    type Ignoring<T> = std::marker::PhantomData<T>;
    #[derive(Enumerable, Debug)]
    #[enumerable(crate = facade::en, bound = "U: Enumerable")]
    struct Tagged<T, U>(Ignoring<T>, U);

    finite::<Tagged<std::time::Instant, bool>>(2);
}

#[test]
fn the_law_checker_finds_a_faulty_leaf() {
    #[derive(Debug, PartialEq)]
    struct Rounded<const STEP: u8>(u8);

    impl<const STEP: u8> Enumerable for Rounded<STEP> {
        fn cardinality() -> Cardinality {
            Cardinality::Finite(10u8.into())
        }
        fn from_leaf_index(index: BigUint) -> Self {
            Self(u8::try_from(index).unwrap())
        }
        fn to_leaf_index(&self) -> Option<BigUint> {
            Some((self.0 / STEP * STEP).into())
        }
    }

    finite::<Option<Rounded<1>>>(11);
    fails(Rounded::<1>(10).try_to_int(), ErrorKind::NotEnumerated, &["`Rounded<1>`"]);
    fails(Laws::new().check::<Rounded<2>>(), ErrorKind::BrokenLaw, &["`Rounded<2>`", "index 1 has index 0"]);
    fails(Laws::new().check_value(&Rounded::<2>(3)), ErrorKind::BrokenLaw, &["Rounded(3)", "Rounded(2)"]);
}
