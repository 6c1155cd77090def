//! Counts, lists and samples well-typed programs with nothing but their type checker, and finds a fault in an optimiser.

use cfgenum::{Ask, Check, Enumerable, Subset};
use std::fmt;

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
enum Ty {
    Int,
    Bool,
    Fun(Box<Ty>, Box<Ty>),
}

/// A variable is the number of binders between it and its own.
#[derive(Enumerable, Clone, Debug)]
enum Term {
    Int(i64),
    Var(u8),
    IsZero(Box<Term>),
    If(Box<Term>, Box<Term>, Box<Term>),
    Lam(Ty, Box<Term>),
    App(Box<Term>, Box<Term>),
}

/// The types of the variables, innermost first.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Scope(Vec<Ty>);

/// An ordinary type checker, but for making its recursive calls through `ask`.
fn type_of(term: &Term, scope: &Scope, ask: &mut Ask) -> Option<Ty> {
    match term {
        Term::Int(number) => {
            ask.ignore(number);
            Some(Ty::Int)
        }
        Term::Var(index) => scope.0.get(usize::from(*index)).cloned(),
        Term::IsZero(number) => ask.expect(type_of, number, scope, &Ty::Int).map(|()| Ty::Bool),
        Term::If(test, then, otherwise) => {
            ask.expect(type_of, test, scope, &Ty::Bool)?;
            let ty = ask.infer(type_of, then, scope)?;
            ask.expect(type_of, otherwise, scope, &ty).map(|()| ty)
        }
        Term::Lam(from, body) => {
            let inner = Scope([std::slice::from_ref(from), &scope.0].concat());
            Some(Ty::Fun(from.clone().into(), ask.infer(type_of, body, &inner)?.into()))
        }
        Term::App(callee, argument) => {
            let Ty::Fun(from, to) = ask.infer(type_of, callee, scope)? else { return None };
            ask.expect(type_of, argument, scope, &*from).map(|()| *to)
        }
    }
}

/// Drops a call that ignores its argument. The fault: the variable then has one binder fewer to count past.
fn optimise(term: &Term) -> Term {
    let inner = |term: &Term| Box::new(optimise(term));
    match term {
        Term::App(callee, argument) => match &**callee {
            Term::Lam(_, body) if matches!(**body, Term::Int(_) | Term::Var(1..)) => (**body).clone(),
            _ => Term::App(inner(callee), inner(argument)),
        },
        Term::Int(_) | Term::Var(_) => term.clone(),
        Term::IsZero(number) => Term::IsZero(inner(number)),
        Term::If(test, then, otherwise) => Term::If(inner(test), inner(then), inner(otherwise)),
        Term::Lam(from, body) => Term::Lam(from.clone(), inner(body)),
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => write!(f, "{number}"),
            Self::Var(index) => write!(f, "#{index}"),
            Self::IsZero(number) => write!(f, "zero?({number})"),
            Self::If(test, then, otherwise) => write!(f, "(if {test} then {then} else {otherwise})"),
            Self::Lam(from, body) => write!(f, "(λ{from:?}. {body})"),
            Self::App(callee, argument) => write!(f, "{callee}({argument})"),
        }
    }
}

fn main() {
    let typed = Subset::new().valid(type_of, Scope::default());

    println!("size  well typed  all terms");
    for size in (2..=12).step_by(2) {
        println!("{size:>4}  {:>10}  {:>9}", typed.by_size().count(size), Term::by_size().count(size));
    }

    println!("\nThe smallest functions from Bool to Int:");
    let functions = Subset::new().valid_as(type_of, Scope::default(), Ty::Fun(Ty::Bool.into(), Ty::Int.into()));
    functions.by_size().iter().take(3).for_each(|term| println!("  {term}"));

    println!("\nSamples:");
    let texts = typed.samples(0).map(|term| term.to_string());
    texts.filter(|text| (70..110).contains(&text.len())).take(3).for_each(|text| println!("  {text}"));

    println!("\nDoes optimising keep a term's type?");
    let plain = |term: &Term| type_of(term, &Scope::default(), &mut Ask::plain());
    let failed = Check::new().run_on(&typed, |term| plain(&optimise(term)) == plain(term)).expect_err("it has a fault");
    println!("  No: {} becomes {}", failed.value(), optimise(failed.value()));
}
