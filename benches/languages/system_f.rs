//! System F with de Bruijn indices, and faults planted in its shifting and substitution.

use cfgenum::{Ask, Enumerable};

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Unit,
    Var(u8),
    Fun(Box<Ty>, Box<Ty>),
    All(Box<Ty>),
}

#[derive(Enumerable, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Unit,
    Var(u8),
    Lam(Ty, Box<Term>),
    App(Box<Term>, Box<Term>),
    TyLam(Box<Term>),
    TyApp(Box<Term>, Ty),
}

/// The number of type variables, and the types of the term variables, innermost last.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Scope {
    pub types: u8,
    pub terms: Vec<Ty>,
}

impl Scope {
    pub fn with_term(&self, ty: &Ty) -> Self {
        Self { types: self.types, terms: [&self.terms[..], std::slice::from_ref(ty)].concat() }
    }

    pub fn with_type(&self) -> Self {
        Self { types: self.types + 1, terms: self.terms.iter().map(|ty| ty.shifted(0, 1, SOUND)).collect() }
    }

    pub fn look_up(&self, index: u8) -> Option<Ty> {
        self.terms.iter().rev().nth(index.into()).cloned()
    }
}

pub const SOUND: &str = "none";
pub const FAULTS: &[&str] = &[
    "type shift ignores its cutoff",
    "type shift forgets a quantifier",
    "type substitution does not shift under a quantifier",
    "type substitution keeps its target under a quantifier",
    "free type variables are not lowered",
    "bound type variables are lowered",
    "term shift ignores its cutoff",
    "term shift forgets a binder",
    "term shift counts a type binder",
    "argument is not shifted",
    "argument's types are not shifted",
    "free variables are not lowered",
    "type shift skips annotations",
    "type shift in terms forgets a type binder",
    "type shift skips type arguments",
    "instantiation skips annotations",
    "instantiation skips type arguments",
    "instantiation does not shift under a type binder",
];

impl Ty {
    pub fn fun(from: Self, to: Self) -> Self {
        Self::Fun(from.into(), to.into())
    }

    pub fn is_closed_under(&self, types: u8) -> bool {
        match self {
            Self::Unit => true,
            Self::Var(index) => *index < types,
            Self::Fun(from, to) => from.is_closed_under(types) && to.is_closed_under(types),
            Self::All(body) => body.is_closed_under(types + 1),
        }
    }

    pub fn shifted(&self, cutoff: u8, by: u8, fault: &str) -> Self {
        match self {
            Self::Var(index) if *index >= cutoff || fault == "type shift ignores its cutoff" => Self::Var(index + by),
            Self::Unit | Self::Var(_) => self.clone(),
            Self::Fun(from, to) => Self::fun(from.shifted(cutoff, by, fault), to.shifted(cutoff, by, fault)),
            Self::All(body) => {
                Self::All(body.shifted(cutoff + u8::from(fault != "type shift forgets a quantifier"), by, fault).into())
            }
        }
    }

    pub fn substituted(&self, target: u8, with: &Self, fault: &str) -> Self {
        match self {
            Self::Unit => Self::Unit,
            Self::Var(index) if *index == target => with.clone(),
            Self::Var(index) if *index > target => {
                Self::Var(index - u8::from(fault != "free type variables are not lowered"))
            }
            Self::Var(index) => Self::Var(index.saturating_sub((fault == "bound type variables are lowered").into())),
            Self::Fun(from, to) => {
                Self::fun(from.substituted(target, with, fault), to.substituted(target, with, fault))
            }
            Self::All(body) => {
                let with =
                    with.shifted(0, (fault != "type substitution does not shift under a quantifier").into(), fault);
                let target = target + u8::from(fault != "type substitution keeps its target under a quantifier");
                Self::All(body.substituted(target, &with, fault).into())
            }
        }
    }
}

impl Term {
    pub fn nodes(&self) -> usize {
        match self {
            Self::Unit | Self::Var(_) => 1,
            Self::Lam(_, body) | Self::TyLam(body) | Self::TyApp(body, _) => 1 + body.nodes(),
            Self::App(callee, argument) => 1 + callee.nodes() + argument.nodes(),
        }
    }

    fn shifted(&self, cutoff: u8, fault: &str) -> Self {
        let inner = |term: &Self, binders: bool| Box::new(term.shifted(cutoff + u8::from(binders), fault));
        match self {
            Self::Var(index) if *index >= cutoff || fault == "term shift ignores its cutoff" => Self::Var(index + 1),
            Self::Unit | Self::Var(_) => self.clone(),
            Self::Lam(ty, body) => Self::Lam(ty.clone(), inner(body, fault != "term shift forgets a binder")),
            Self::App(callee, argument) => Self::App(inner(callee, false), inner(argument, false)),
            Self::TyLam(body) => Self::TyLam(inner(body, fault == "term shift counts a type binder")),
            Self::TyApp(callee, ty) => Self::TyApp(inner(callee, false), ty.clone()),
        }
    }

    fn with_types_shifted(&self, cutoff: u8, fault: &str) -> Self {
        let inner = |term: &Self, binders: bool| Box::new(term.with_types_shifted(cutoff + u8::from(binders), fault));
        let shifted = |ty: &Ty, skipped: &str| ty.shifted(cutoff, (fault != skipped).into(), fault);
        match self {
            Self::Unit | Self::Var(_) => self.clone(),
            Self::Lam(ty, body) => Self::Lam(shifted(ty, "type shift skips annotations"), inner(body, false)),
            Self::App(callee, argument) => Self::App(inner(callee, false), inner(argument, false)),
            Self::TyLam(body) => Self::TyLam(inner(body, fault != "type shift in terms forgets a type binder")),
            Self::TyApp(callee, ty) => {
                Self::TyApp(inner(callee, false), shifted(ty, "type shift skips type arguments"))
            }
        }
    }

    fn substituted(&self, target: u8, with: &Self, fault: &str) -> Self {
        let inner = |term: &Self, target: u8, with: &Self| Box::new(term.substituted(target, with, fault));
        match self {
            Self::Var(index) if *index == target => with.clone(),
            Self::Var(index) if *index > target && fault != "free variables are not lowered" => Self::Var(index - 1),
            Self::Unit | Self::Var(_) => self.clone(),
            Self::Lam(ty, body) if fault == "argument is not shifted" => {
                Self::Lam(ty.clone(), inner(body, target + 1, with))
            }
            Self::Lam(ty, body) => Self::Lam(ty.clone(), inner(body, target + 1, &with.shifted(0, fault))),
            Self::App(callee, argument) => Self::App(inner(callee, target, with), inner(argument, target, with)),
            Self::TyLam(body) if fault == "argument's types are not shifted" => Self::TyLam(inner(body, target, with)),
            Self::TyLam(body) => Self::TyLam(inner(body, target, &with.with_types_shifted(0, fault))),
            Self::TyApp(callee, ty) => Self::TyApp(inner(callee, target, with), ty.clone()),
        }
    }

    fn instantiated(&self, target: u8, with: &Ty, fault: &str) -> Self {
        let inner = |term: &Self| Box::new(term.instantiated(target, with, fault));
        let substituted =
            |ty: &Ty, skipped: &str| if fault == skipped { ty.clone() } else { ty.substituted(target, with, fault) };
        match self {
            Self::Unit | Self::Var(_) => self.clone(),
            Self::Lam(ty, body) => Self::Lam(substituted(ty, "instantiation skips annotations"), inner(body)),
            Self::App(callee, argument) => Self::App(inner(callee), inner(argument)),
            Self::TyLam(body) => {
                let with = with.shifted(0, (fault != "instantiation does not shift under a type binder").into(), fault);
                Self::TyLam(body.instantiated(target + 1, &with, fault).into())
            }
            Self::TyApp(callee, ty) => {
                Self::TyApp(inner(callee), substituted(ty, "instantiation skips type arguments"))
            }
        }
    }

    /// Reduces each outermost redex, under binders too.
    fn stepped(&self, fault: &str) -> Self {
        let inner = |term: &Self| Box::new(term.stepped(fault));
        match self {
            Self::Unit | Self::Var(_) => self.clone(),
            Self::Lam(ty, body) => Self::Lam(ty.clone(), inner(body)),
            Self::TyLam(body) => Self::TyLam(inner(body)),
            Self::App(callee, argument) => match &**callee {
                Self::Lam(_, body) => body.substituted(0, argument, fault),
                _ => Self::App(inner(callee), inner(argument)),
            },
            Self::TyApp(callee, ty) => match &**callee {
                Self::TyLam(body) => body.instantiated(0, ty, fault),
                _ => Self::TyApp(inner(callee), ty.clone()),
            },
        }
    }
}

pub fn type_of(term: &Term, scope: &Scope, ask: &mut Ask) -> Option<Ty> {
    match term {
        Term::Unit => Some(Ty::Unit),
        Term::Var(index) => scope.look_up(*index),
        Term::Lam(ty, _) | Term::TyApp(_, ty) if !ty.is_closed_under(scope.types) => None,
        Term::Lam(ty, body) => Some(Ty::fun(ty.clone(), ask.infer(type_of, body, &scope.with_term(ty))?)),
        Term::App(callee, argument) => {
            let Ty::Fun(from, to) = ask.infer(type_of, callee, scope)? else { return None };
            ask.expect(type_of, argument, scope, &*from).map(|()| *to)
        }
        Term::TyLam(body) => Some(Ty::All(ask.infer(type_of, body, &scope.with_type())?.into())),
        Term::TyApp(callee, ty) => {
            let Ty::All(body) = ask.infer(type_of, callee, scope)? else { return None };
            Some(body.substituted(0, ty, SOUND))
        }
    }
}

/// A second implementation, which knows nothing of `Ask`.
pub fn plain_type_of(term: &Term, scope: &Scope) -> Option<Ty> {
    match term {
        Term::Unit => Some(Ty::Unit),
        Term::Var(index) => scope.look_up(*index),
        Term::Lam(ty, _) | Term::TyApp(_, ty) if !ty.is_closed_under(scope.types) => None,
        Term::Lam(ty, body) => Some(Ty::fun(ty.clone(), plain_type_of(body, &scope.with_term(ty))?)),
        Term::App(callee, argument) => match plain_type_of(callee, scope)? {
            Ty::Fun(from, to) if *from == plain_type_of(argument, scope)? => Some(*to),
            _ => None,
        },
        Term::TyLam(body) => Some(Ty::All(plain_type_of(body, &scope.with_type())?.into())),
        Term::TyApp(callee, ty) => match plain_type_of(callee, scope)? {
            Ty::All(body) => Some(body.substituted(0, ty, SOUND)),
            _ => None,
        },
    }
}

/// Whether a step keeps the type. `None` if the term has none.
pub fn keeps_its_type(term: &Term, fault: &str) -> Option<bool> {
    let ty = plain_type_of(term, &Scope::default())?;
    Some(plain_type_of(&term.stepped(fault), &Scope::default()) == Some(ty))
}
