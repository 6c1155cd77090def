//! The faults that a run has reported. Each is a pattern and a wording, and nothing else tells them apart.
//!
//! A later failure is by a known fault if it matches the pattern, fails in the same way, and stops failing once the match
//! is edited away.

use super::kinship::Kinship;
use super::matching::Edit;
use super::pattern::Pattern;
use super::wording::Wording;
use crate::domain::Domain;
use crate::search::verdict::{Symptom, Verdict};
use cfgenum_numbering::basics::hashes::Hashes;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use cfgenum_numbering::grammar::outline::Outlined;

/// An edit may leave a match behind, as in `Neg(Neg(Neg(_)))`. The first rounds keep more of the case than the last.
const EDITS: [Edit; 6] = [Edit::Hoist, Edit::Hoist, Edit::Hoist, Edit::Cure, Edit::Cure, Edit::Cure];

pub(crate) struct Fault {
    pattern: Pattern,
    wording: Wording,
    kinship: Kinship,
}

impl Fault {
    pub(super) fn new(domain: &Domain, pattern: Pattern, wording: Wording) -> Self {
        Self { kinship: Kinship::new(domain.grammar(), &pattern), pattern, wording }
    }

    fn explains(&self, domain: &Domain, case: &Outlined, symptom: &Symptom) -> bool {
        self.wording.symptom().site == symptom.site
            && (symptom.is_named() || self.pattern.is_in(domain.grammar(), case))
            && self.wording.is_that_of(symptom, domain, &case.tokens)
    }
}

/// A case, and how it fails.
#[derive(Clone)]
pub(crate) struct Failing {
    pub tokens: Vec<Token>,
    pub symptom: Symptom,
}

pub(crate) enum Cause {
    Known,
    /// It matches a known fault, but no edit could show that this is all.
    LikelyKnown(Failing),
    /// What is left of the case without the known faults.
    New(Failing),
}

/// How far shrinking may go towards a known fault.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slips {
    Never,
    /// Where the step only spells that fault more plainly, as from `Div(X, Sub(X, X))` to `Div(X, Lit(0))`.
    ToPlainerSpellings,
}

#[derive(Default)]
pub(crate) struct KnownFaults {
    faults: Vec<Reported>,
    /// The edited cases that have been run.
    tried: Hashes,
}

struct Reported {
    fault: Fault,
    /// The place of the report that it stands in.
    report: usize,
}

impl KnownFaults {
    pub fn len(&self) -> usize {
        self.faults.len()
    }

    fn at_site<'a>(&'a self, symptom: &'a Symptom) -> impl Iterator<Item = &'a Fault> {
        self.faults.iter().map(|known| &known.fault).filter(|fault| fault.wording.symptom().site == symptom.site)
    }

    pub fn has_site_of(&self, symptom: &Symptom) -> bool {
        self.at_site(symptom).next().is_some()
    }

    pub fn explain(&self, domain: &Domain, Failing { tokens, symptom }: &Failing) -> bool {
        self.has_site_of(symptom) && {
            let case = Outlined::new(domain.grammar(), tokens.clone());
            self.at_site(symptom).any(|fault| fault.explains(domain, &case, symptom))
        }
    }

    /// Gives the report of an earlier fault that it nearly always shares its cause with. If none, it has `new_report`.
    pub fn add(&mut self, domain: &Domain, fault: Fault, new_report: usize) -> Option<usize> {
        let symptom = fault.wording.symptom();
        let is_kin = |known: &&Reported| {
            (symptom.is_of_an_overflow_or_index() || known.fault.kinship.is_with(&fault.kinship))
                && known.fault.wording.is_that_of(symptom, domain, &fault.pattern.case.tokens)
        };
        let earlier = self.faults.iter().find(is_kin).map(|known| known.report);
        self.faults.push(Reported { fault, report: earlier.unwrap_or(new_report) });
        earlier
    }

    /// `run` gives `None` once time is up.
    pub fn cause_of(
        &mut self,
        domain: &Domain,
        mut failing: Failing,
        run: &mut dyn FnMut(&[Token]) -> Option<Verdict>,
    ) -> Cause {
        let mut edits = EDITS.into_iter();
        while self.explain(domain, &failing) {
            let Some(edit) = edits.next() else { return Cause::LikelyKnown(failing) };
            let Some(edited) = self.edited_away(domain, &failing.tokens, edit) else { return Cause::Known };
            if !domain.admits(&edited) {
                continue;
            }
            if self.tried.contains(&hash_of(&edited)) {
                return Cause::Known;
            }
            match run(&edited) {
                None => return Cause::Known,
                Some(Verdict::Pass(_)) => {
                    self.tried.insert(hash_of(&edited));
                    return Cause::Known;
                }
                Some(Verdict::Fail(symptom)) => failing = Failing { tokens: edited, symptom: *symptom },
                // The cure is the one other edit to try.
                Some(_) if edit == Edit::Hoist => _ = edits.by_ref().take_while(|edit| *edit == Edit::Hoist).count(),
                Some(_) => return Cause::LikelyKnown(failing),
            }
        }
        Cause::New(failing)
    }

    fn edited_away(&self, domain: &Domain, tokens: &[Token], edit: Edit) -> Option<Vec<Token>> {
        let mut case = Outlined::new(domain.grammar(), tokens.to_vec());
        for Reported { fault, .. } in self.faults.iter().filter(|known| !known.fault.wording.symptom().is_named()) {
            if let Some(mut edited) = fault.pattern.edited_away(domain.grammar(), &case, edit) {
                domain.generator().normalise(&mut edited);
                case = Outlined::new(domain.grammar(), edited);
            }
        }
        (case.tokens != tokens).then_some(case.tokens)
    }

    /// Whether shrinking from `current` to `simpler` would trade the fault in hand for a known one.
    pub(super) fn is_slip(&self, domain: &Domain, current: &Failing, simpler: &Failing, slips: Slips) -> bool {
        if !self.has_site_of(&simpler.symptom) {
            return false;
        }
        let grammar = domain.grammar();
        let [before, after] = [current, simpler].map(|failing| Outlined::new(grammar, failing.tokens.clone()));
        let may_respell = slips == Slips::ToPlainerSpellings && after.tokens.len() < before.tokens.len();
        let is_held = |fault: &Fault| {
            let may_match = fault.pattern.may_be_in(grammar, &before);
            may_match && fault.wording.is_that_of(&current.symptom, domain, &before.tokens)
                || may_respell
                    && fault.wording.is_within(&current.symptom)
                    && (may_match || fault.kinship.has_its_operator_in(grammar, &before))
        };
        self.at_site(&simpler.symptom).any(|fault| fault.explains(domain, &after, &simpler.symptom) && !is_held(fault))
    }
}
