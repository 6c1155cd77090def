//! System F. The hand-written generator picks a type, and then a rule that can give it.

use crate::Workload;
use crate::system_f::{FAULTS, SOUND, Scope, Term, Ty, keeps_its_type, type_of};
use cfgenum::Subset;
use rand::RngExt;
use rand_pcg::Pcg64;

fn any_type(types: u8, depth: u32, rng: &mut Pcg64) -> Ty {
    match rng.random_range(if depth == 0 { 0..2 } else { 0..4 }) {
        1 if types > 0 => Ty::Var(rng.random_range(0..types)),
        0 | 1 => Ty::Unit,
        2 => Ty::fun(any_type(types, depth - 1, rng), any_type(types, depth - 1, rng)),
        _ => Ty::All(any_type(types + 1, depth - 1, rng).into()),
    }
}

/// A body that gives `ty` when `argument` is put for its variable. `ty` has been shifted past that variable.
fn abstracted(ty: &Ty, argument: &Ty, variable: u8, rng: &mut Pcg64) -> Ty {
    match ty {
        _ if ty == argument && rng.random_bool(0.7) => Ty::Var(variable),
        Ty::Fun(from, to) => {
            Ty::fun(abstracted(from, argument, variable, rng), abstracted(to, argument, variable, rng))
        }
        Ty::All(body) => Ty::All(abstracted(body, &argument.shifted(0, 1, SOUND), variable + 1, rng).into()),
        _ => ty.clone(),
    }
}

fn term(ty: &Ty, scope: &Scope, budget: u32, rng: &mut Pcg64) -> Option<Term> {
    let larger = match rng.random_range(0..4) {
        _ if budget == 0 => None,
        0 | 1 => {
            let from = any_type(scope.types, 2, rng);
            let argument = term(&from, scope, budget / 2, rng);
            argument.and_then(|argument| {
                Some(Term::App(term(&Ty::fun(from, ty.clone()), scope, budget / 2, rng)?.into(), argument.into()))
            })
        }
        2 => {
            let argument = any_type(scope.types, 1, rng);
            let body = abstracted(&ty.shifted(0, 1, SOUND), &argument.shifted(0, 1, SOUND), 0, rng);
            term(&Ty::All(body.into()), scope, budget / 2, rng).map(|callee| Term::TyApp(callee.into(), argument))
        }
        _ => None,
    };
    larger.or_else(|| {
        let variables: Vec<u8> =
            (0..).zip(scope.terms.iter().rev()).filter(|(_, of)| *of == ty).map(|(index, _)| index).collect();
        if !variables.is_empty() && (matches!(ty, Ty::Var(_)) || rng.random_bool(0.6)) {
            return Some(Term::Var(variables[rng.random_range(0..variables.len())]));
        }
        match ty {
            Ty::Unit => Some(Term::Unit),
            Ty::Var(_) => None,
            Ty::Fun(from, to) => {
                Some(Term::Lam((**from).clone(), term(to, &scope.with_term(from), budget, rng)?.into()))
            }
            Ty::All(body) => Some(Term::TyLam(term(body, &scope.with_type(), budget, rng)?.into())),
        }
    })
}

impl Workload for Term {
    const NAME: &str = "System F";
    const FAULTS: &[&str] = FAULTS;

    fn subset() -> Subset<Self> {
        Subset::new().valid(type_of, Scope::default())
    }

    fn by_hand(rng: &mut Pcg64) -> Self {
        loop {
            if let Some(term) = term(&any_type(0, 3, rng), &Scope::default(), rng.random_range(1..16), rng) {
                return term;
            }
        }
    }

    fn nodes(&self) -> usize {
        self.nodes()
    }

    fn holds(&self, fault: &str) -> Option<bool> {
        keeps_its_type(self, fault)
    }
}
