//! Runs the property on one case, and turns what it returns or throws into a verdict.

use super::current::{CURRENT, CurrentCase, Discarded, Panics, STRAY_ASSUME, SeenPanic, with_current_case};
use super::outcome::Outcome;
use super::panics::install_hook;
use super::watchdog::Watch;
use crate::domain::{Domain, Parts};
use crate::generation::growth::observations::Listening;
use crate::search::verdict::{Notes, Site, Symptom, Verdict};
use crate::text::write_text;
use cfgenum_core::values::value::{Value, value_of};
use cfgenum_numbering::basics::error::payload_text;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::variants::Variant;
use cfgenum_numbering::grammar::{CoreGrammar, Shape, Whole};
use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// How many threads are running cases.
static JUDGING: AtomicUsize = AtomicUsize::new(0);

/// Whether a property has led to this call: on its own thread, or on one that it may have started. Only the threads of
/// tests are sure not to be such, and they are named by a path.
pub(crate) fn is_inside_a_property() -> bool {
    let is_path = |name: &str| name.chars().all(|letter| letter.is_alphanumeric() || "_:#".contains(letter));
    with_current_case(|_| ()).is_some()
        || JUDGING.load(Relaxed) > 0 && !std::thread::current().name().is_some_and(is_path)
}

/// While this lives, its thread may call [`judge`]. It keeps the state of any check that it is nested in.
pub(crate) struct Judging {
    outer: Option<CurrentCase>,
    _listening: Listening,
}

impl Judging {
    pub fn begin(watch: &Arc<Watch>, panics: Panics) -> Self {
        install_hook();
        JUDGING.fetch_add(1, Relaxed);
        let case = CurrentCase {
            watch: watch.clone(),
            panics,
            is_discarded: false,
            labels: Vec::new(),
            fault_name: None,
            seen_panics: Vec::new(),
        };
        Self { outer: CURRENT.replace(Some(case)), _listening: Listening::begin() }
    }
}

impl Drop for Judging {
    fn drop(&mut self) {
        CURRENT.set(self.outer.take());
        JUDGING.fetch_sub(1, Relaxed);
    }
}

/// Whose code is running.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Filter,
    Build,
    Property,
}

pub(crate) fn judge<T: Value, R: Outcome>(domain: &Domain, case: &Whole<'_>, property: impl FnOnce(T) -> R) -> Verdict {
    let (stage, mut calls_by_filters) = (Cell::new(Stage::Filter), 0);
    let result = panic::catch_unwind(AssertUnwindSafe(|| {
        if domain.has_filter() {
            if !domain.run_filters(case, Parts::All) {
                return None;
            }
            calls_by_filters = Listening::calls();
        }
        stage.set(Stage::Build);
        let value = value_of(domain.whole_grammar(), case);
        stage.set(Stage::Property);
        property(value).__complaint()
    }));
    match (verdict_of(result, stage.get(), calls_by_filters), stage.get()) {
        (Verdict::Fail(symptom), Stage::Filter | Stage::Build) => match T::__tokens_until_panic(case.tokens()) {
            Some(read) => unbuildable(domain.whole_grammar(), case.tokens(), read, *symptom),
            None => Verdict::Fail(symptom),
        },
        (_, Stage::Filter) => Verdict::Rejected,
        (verdict, _) => verdict,
    }
}

fn unbuildable(grammar: &CoreGrammar, tokens: &[Token], read: usize, symptom: Symptom) -> Verdict {
    let message = format!(
        "building {} {}\nnarrow the field with `range` or `values`, or make its conversion accept every value",
        field_being_built(grammar, tokens, read),
        symptom.message.trim_start_matches("the property ").trim_start_matches("the filter ")
    );
    Verdict::fail(Site::Build, symptom.cause, message)
}

fn verdict_of(result: Result<Option<String>, Box<dyn Any + Send>>, stage: Stage, calls_by_filters: u64) -> Verdict {
    let calls = Listening::calls();
    let observations = if calls > 0 { Listening::take() } else { None };
    let verdict = with_current_case(|case| {
        let (labels, is_discarded) = (std::mem::take(&mut case.labels), std::mem::take(&mut case.is_discarded));
        let mut verdict = match &result {
            Ok(Some(complaint)) => Verdict::fail(Site::Return, complaint.clone(), complaint.clone()),
            Ok(None) if is_discarded => Verdict::Discard,
            Ok(None) if labels.is_empty() && observations.is_none() => Verdict::Pass(None),
            Ok(None) => Verdict::Pass(Some(Box::new(Notes {
                labels,
                observations: observations.unwrap_or_default(),
                is_steering: calls > calls_by_filters,
            }))),
            Err(payload) => verdict_of_panic(&**payload, &case.seen_panics, stage),
        };
        case.seen_panics.clear();
        if let (Some(name), Verdict::Fail(symptom)) = (case.fault_name.take(), &mut verdict) {
            symptom.message += &format!("\nits fault is named `{name}`");
            symptom.site = Site::Named { name };
        }
        verdict
    });
    verdict.expect("an executor has begun judging")
}

/// The payload is the truth. The hook may not have seen this panic, and may have seen others that were caught.
fn verdict_of_panic(payload: &(dyn Any + Send), seen: &[SeenPanic], stage: Stage) -> Verdict {
    if payload.is::<Discarded>() || payload.downcast_ref() == Some(&STRAY_ASSUME) {
        return Verdict::UnwoundDiscard;
    }
    let (cause, culprit) = (payload_text(payload), if stage == Stage::Filter { "filter" } else { "property" });
    let location = seen.iter().rfind(|seen| seen.text == cause).map(|seen| seen.location.clone()).unwrap_or_default();
    let message =
        format!("the {culprit} panicked{}{location}:\n{cause}", if location.is_empty() { "" } else { " at " });
    Verdict::fail(Site::Panic { location }, cause, message)
}

/// Names the field whose building panicked after `read` tokens, and what it was being built from.
fn field_being_built(grammar: &CoreGrammar, tokens: &[Token], read: usize) -> String {
    let outline = Outline::new(grammar, grammar.root, tokens);
    let text_at =
        |place: usize| write_text(grammar, outline[place].node, &Whole::new(&tokens[outline[place].tokens.clone()]));
    let (mut place, mut description) = (0, format!("the value {}", text_at(0)));
    let mut is_inside_conversion = false;
    let last_read = |place: usize| {
        outline.children(place).enumerate().find(|(_, child)| outline[*child].tokens.contains(&read.wrapping_sub(1)))
    };
    while let Some((position, child)) = last_read(place) {
        if let shape @ Shape::Choice(choice) = &grammar[outline[place].node].shape
            && shape.is_derived()
        {
            let rule = tokens[outline[place].tokens.start] as usize;
            let field = &choice.rules[rule].fields[position];
            if field.is_converted || !is_inside_conversion {
                let owner = Variant { node: outline[place].node, rule }.name(grammar);
                description = format!("field `{}` of `{owner}` from {}", field.label, text_at(child));
                is_inside_conversion = field.is_converted;
            }
        }
        place = child;
    }
    description
}
