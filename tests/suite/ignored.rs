//! `Subset::ignore`, against the same AST with no spans.

use crate::common::E;
use cfgenum::{Check, Enumerable, Subset};

#[derive(Enumerable, Debug, Clone, PartialEq)]
struct Span {
    start: u32,
    file: String,
}

const NOWHERE: Span = Span { start: 0, file: String::new() };

#[derive(Enumerable, Debug, Clone, PartialEq)]
struct Name(bool, Span);

#[derive(Enumerable, Debug, Clone, PartialEq)]
enum Spanned {
    X(Span),
    Y(Span, Span),
    Neg(Span, Box<Spanned>),
    Add(Box<Spanned>, Span, Box<Spanned>),
    Mul(Box<Spanned>, Box<Spanned>),
}

#[test]
fn it_counts_and_covers_as_if_the_type_were_not_there() {
    let bare = Subset::<Spanned>::new().ignore("Span");
    (0..40).for_each(|size| assert_eq!(bare.by_size().count(size), E::by_size().count(size)));
    assert_eq!(bare.covering_set().len(), cfgenum::covering_set::<E>().len());
    assert_eq!(
        bare.clone().unordered("Spanned::Mul").by_size().count(9),
        Subset::<E>::new().unordered("E::Mul").by_size().count(9)
    );
    assert!(
        bare.samples(0)
            .take(200)
            .all(|term| bare.contains(&term) && !format!("{term:?}").replace("start: 0,", "").contains("start"))
    );
    assert_eq!(Subset::<Vec<Span>>::new().ignore("Span").by_size().of_size(3).collect::<Vec<_>>(), [[NOWHERE; 3]]);
}

#[test]
fn what_the_user_brings_is_reset() {
    let (somewhere, bare) = (Span { start: 9, file: "main".into() }, Subset::<Spanned>::new().ignore("Span"));
    let crash = Spanned::Neg(somewhere.clone(), Spanned::Y(somewhere.clone(), NOWHERE).into());
    assert!(!bare.contains(&crash));
    let failed = Check::new().shrink(&bare, crash, |term| !format!("{term:?}").contains('Y')).unwrap_err();
    assert_eq!(failed.value(), &Spanned::Y(NOWHERE, NOWHERE));

    let names = Subset::<Vec<Name>>::new().values([Name(true, somewhere.clone()), Name(true, NOWHERE)]).ignore("Span");
    assert_eq!(names.by_size().of_size(2).collect::<Vec<_>>(), [[Name(true, NOWHERE)]]);
    let fixed = Subset::<Name>::new().values([somewhere.clone()]).ignore("Span");
    assert_eq!(fixed.by_size().of_size(1).collect::<Vec<_>>(), [Name(false, somewhere)]);
}
