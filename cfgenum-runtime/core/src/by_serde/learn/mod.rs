//! Learns the form of a type, and of all that it holds, from its `Deserialize`.
//!
//! It goes breadth first. For each field of each variant, `probe` finds what is asked for there. A struct's field can be
//! given alone. A tuple's needs values for the fields before it, so it waits until those have an ending. Last, `habits`
//! builds whole values, to see what no request tells.
//!
//! All roots share one schema, so a type has one node in a grammar however it is reached.

mod habits;
mod probe;
mod site;
mod variants;

use super::content::Piece;
use super::form::{Form, FormId, Kind, Layout, Schema, Tagging, Variant};
use super::objection::Objection;
use super::plan::Plan;
use super::request::{Asked, Names, Request};
use cfgenum_numbering::grammar::{EntryOrder, short_type_name};
use probe::{NO_NAME, Prober, RoundTrip, variants_in};
use site::Site;
use std::any::TypeId;
use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

/// Where only errors tell of types, one with no name cannot be told from another. Past this nesting it is unknown.
const MOST_NAMELESS_LEVELS: usize = 12;
const MOST_FORMS: usize = 200_000;

const ASKS_FOR_ANY: &str = "it is untagged or has a flattened field, or calls `deserialize_any` in another way";
const UNREACHED: &str = "no value was found with which its `Deserialize` gets that far";

pub(super) struct Learnt {
    pub schema: Schema,
    pub root: FormId,
    pub plan: Plan,
}

/// What tells one type from another.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Visitor {
        id: TypeId,
        asked: Asked,
        ident: &'static str,
    },
    InIsland {
        island: usize,
        signature: String,
    },
    /// All unknown types have one form, so it does no harm if two say the same.
    Unknown {
        words: String,
    },
}

#[derive(Clone, Default)]
struct Knowledge {
    schema: Schema,
    forms: HashMap<Identity, FormId>,
    any: Option<FormId>,
}

/// A variant whose fields are yet to be learnt.
struct Task {
    site: Rc<Site>,
    form: FormId,
    variant: usize,
    /// `None` until the variant has been asked.
    fields: Option<Asked>,
}

struct Learner {
    known: Knowledge,
    prober: Prober,
    tasks: VecDeque<Task>,
    /// Where each new form was met.
    sites: Vec<(FormId, Rc<Site>)>,
}

/// An error continues a sentence about the root type.
pub(super) fn learn(name: &str, round_trip: RoundTrip) -> Result<Learnt, String> {
    static KNOWLEDGE: Mutex<Option<Knowledge>> = Mutex::new(None);
    let mut shared = KNOWLEDGE.lock().unwrap_or_else(PoisonError::into_inner);
    let (known, prober) = (shared.clone().unwrap_or_default(), Prober { round_trip, panic: None.into() });
    let (first, mut learner) =
        (known.schema.len(), Learner { known, prober, tasks: VecDeque::new(), sites: Vec::new() });
    let request = learner.request(&Site::default());
    let root = learner.form_at(Site::default(), request, name)?;
    learner.learn_all_variants(first)?;
    learner.check_endings()?;
    learner.learn_habits();
    learner.name_cycles(first);
    let schema = shared.insert(learner.known).schema.clone();
    Ok(Learnt { plan: Plan::new(&schema, root), schema, root })
}

impl Learner {
    fn request(&self, site: &Site) -> Option<Request> {
        self.prober.panic.take();
        if site.island.is_none() {
            return self.prober.spy(&site.before);
        }
        let (request, is_in_option) = (
            self.prober.infer(&site.before)?,
            site.steps.last().is_some_and(|step| self.known.schema[step.form].kind == Kind::Option),
        );
        let is_option = !is_in_option && request.asked != Asked::UnitVariant && self.prober.takes_none(&site.before);
        Some(if is_option { Request { asked: Asked::Option, ident: "", ..request } } else { request })
    }

    /// `fallback` names it if it is unknown and nothing else does.
    fn form_at(&mut self, mut site: Site, request: Option<Request>, fallback: &str) -> Result<FormId, String> {
        let Some(mut request) = request else {
            return match self.prober.panic.take() {
                Some(words) => Err(format!(
                    "cannot be learnt, since `Deserialize` panicked at {}: {words}\nmake it give an error instead",
                    site.path(&self.known.schema)
                )),
                None => Ok(self.unknown(fallback, fallback, UNREACHED)),
            };
        };
        let mut name = request.visitor.map_or(request.ident.to_owned(), |visitor| short_type_name(visitor.value_name));
        // Every untagged enum has the visitor that copies content, so that one tells nothing.
        let identity = request.visitor.filter(|_| request.expecting != "any value");
        let identity =
            identity.map(|visitor| Identity::Visitor { id: visitor.id, asked: request.asked, ident: request.ident });
        if let Some(known) = identity.as_ref().and_then(|identity| self.known.forms.get(identity)) {
            return Ok(*known);
        } else if self.known.schema.len() > MOST_FORMS {
            return Err(format!(
                "has a shape that never ends, past {}: give that type `Subset::values`",
                site.path(&self.known.schema)
            ));
        }
        let mut identities = Vec::from_iter(identity);
        if site.island.is_none() && request.asked == Asked::Any && request.ident.is_empty() {
            site.island = Some(self.known.schema.len());
            let inferred = self.prober.infer(&site.before);
            request = inferred.filter(|it| !identities.is_empty() || it.asked == Asked::Any).unwrap_or(request);
            name = if request.ident.is_empty() && !identities.is_empty() { name } else { request.ident.to_owned() };
        }
        let is_named = matches!(
            request.asked,
            Asked::Struct(_)
                | Asked::TupleStruct(_)
                | Asked::Enum(_)
                | Asked::InternallyTagged
                | Asked::AdjacentlyTagged
        );
        if let Some(island) = site.island.filter(|_| is_named) {
            let identity = Identity::InIsland { island, signature: self.prober.signature(&site.before, &request) };
            if let Some(known) = self.known.forms.get(&identity) {
                return Ok(*known);
            }
            identities.push(identity);
        }
        let nameless = site.steps.iter().rev().take_while(|step| !self.known.schema[step.form].is_named()).count();
        let id = match self
            .outline(&site, &request)
            .filter(|_| site.island.is_none() || nameless < MOST_NAMELESS_LEVELS)
        {
            Some(form) if name.is_empty() => self.add(form, site, request.asked),
            Some(form) => self.add(Form { name, ..form }, site, request.asked),
            None => self.unknown(
                [&*name, &request.expecting, fallback].into_iter().find(|name| !name.is_empty()).unwrap_or_default(),
                &request.expecting,
                ASKS_FOR_ANY,
            ),
        };
        self.known.forms.extend(identities.into_iter().map(|identity| (identity, id)));
        Ok(id)
    }

    fn add(&mut self, form: Form, site: Site, asked: Asked) -> FormId {
        let (id, site) = (self.known.schema.add(form), Rc::new(site));
        let form = &self.known.schema[id];
        let fields = (!matches!(form.kind, Kind::Enum(_))).then_some(asked);
        let unlearnt = (0..form.variants.len()).filter(|variant| !form.variants[*variant].is_whole);
        self.tasks.extend(unlearnt.map(|variant| Task { site: site.clone(), form: id, variant, fields }));
        self.sites.push((id, site));
        id
    }

    /// `words` are what it says of itself, which is the same inside an island and outside.
    fn unknown(&mut self, name: &str, words: &str, why: &'static str) -> FormId {
        let Knowledge { schema, forms, any } = &mut self.known;
        let any = *any.get_or_insert_with(|| schema.add_any());
        *forms.entry(Identity::Unknown { words: words.to_owned() }).or_insert_with(|| {
            let form = Form::new(Kind::Unknown { why }, "Unknown", vec![Variant::whole("", Layout::Bare, &[any])]);
            schema.add(Form { name: name.to_owned(), ..form })
        })
    }

    /// Its kind and its variants, with no fields yet. `None` if it is unknown.
    fn outline(&self, site: &Site, request: &Request) -> Option<Form> {
        let one = |kind, layout| Form::new(kind, request.ident, vec![Variant::unlearnt("", layout)]);
        let tagged = |tagging, names: Names| {
            Form::new(
                Kind::Enum(tagging),
                request.ident,
                names.iter().map(|name| Variant::unlearnt(name, Layout::Indexed)).collect(),
            )
        };
        let first_in_a_list =
            |piece| self.prober.objection(&site.before, |content| (content.open(Piece::List), content.push(piece)).1);
        Some(match request.asked {
            Asked::Scalar(scalar) => Form::new(Kind::Scalar(scalar), "", vec![Variant::whole("", Layout::Bare, &[])]),
            Asked::Option => Form::new(
                Kind::Option,
                "",
                vec![Variant::whole("None", Layout::None, &[]), Variant::unlearnt("Some", Layout::Some)],
            ),
            Asked::List => one(Kind::List, Layout::Positional),
            Asked::Map => one(Kind::Map(EntryOrder::Ignored), Layout::Entries),
            Asked::Tuple(_) => one(Kind::Tuple, Layout::Positional),
            Asked::UnitStruct => one(Kind::Struct, Layout::Unit),
            Asked::Newtype => one(Kind::Struct, Layout::Newtype),
            Asked::TupleStruct(_) => one(Kind::Struct, Layout::Positional),
            Asked::Struct(_) => one(Kind::Struct, Layout::Indexed),
            Asked::Enum(names) => tagged(Tagging::External, names),
            Asked::Word(names) => Form::new(
                Kind::Enum(Tagging::Word),
                "Word",
                names.iter().map(|name| Variant::whole(name, Layout::Bare, &[])).collect(),
            ),
            Asked::AdjacentlyTagged => tagged(Tagging::Adjacent, variants_in(first_in_a_list(NO_NAME))?),
            Asked::InternallyTagged => {
                let Objection::MissingField(tag) = self.prober.objection_to(&site.before, Piece::Map)? else {
                    return None;
                };
                let names = variants_in(first_in_a_list(NO_NAME))?;
                // Each variant must be a struct with no flattened field, or a unit. Only those take a list.
                let takes_a_list = |name: &&'static str| match first_in_a_list(Piece::Name(name)) {
                    Some(Objection::Unfit { .. }) => false,
                    // Unless what holds the enum is the one to miss a field, the variant is a tagged enum itself.
                    Some(Objection::MissingField(_)) => !matches!(
                        self.prober.objection(&site.before, |content| {
                            content.open(Piece::List);
                            [Piece::Name(name), NO_NAME].into_iter().for_each(|piece| content.push(piece));
                        }),
                        Some(Objection::UnknownVariant(_))
                    ),
                    _ => true,
                };
                names.iter().all(takes_a_list).then(|| tagged(Tagging::Internal { tag }, names))?
            }
            _ => return None,
        })
    }

    fn learn_all_variants(&mut self, first: usize) -> Result<(), String> {
        loop {
            let mut waiting = Vec::new();
            while let Some(task) = self.tasks.pop_front() {
                waiting.extend(self.learn_variant(task)?);
            }
            self.known.schema.find_endings(first);
            let (ready, waiting): (Vec<Task>, _) = waiting.into_iter().partition(|task| self.can_go_on(task));
            if ready.is_empty() {
                // A field of each has no value, so its later fields do not matter.
                waiting.iter().for_each(|task| self.give_up_on(task));
                self.known.schema.find_endings(first);
                return Ok(());
            }
            self.tasks.extend(ready.into_iter().chain(waiting));
        }
    }

    /// A type may lack values because of an enum with no variants, but not because it always holds itself.
    fn check_endings(&self) -> Result<(), String> {
        let schema = &self.known.schema;
        for (id, site) in self.sites.iter().filter(|(id, _)| schema[*id].ending.is_none()) {
            let (mut met, mut pending) = (HashSet::from([*id]), vec![*id]);
            while let Some(form) = pending.pop_if(|form| !schema[*form].variants.is_empty()) {
                pending.extend(schema[form].parts().filter(|part| schema[*part].ending.is_none() && met.insert(*part)));
            }
            if pending.is_empty() {
                let (name, path) = (&schema[*id].name, site.path(schema));
                return Err(format!(
                    "holds `{name}`, at {path}, whose shape never ends: give it a variant or an `Option` that does"
                ));
            }
        }
        Ok(())
    }

    /// A `transparent` type may hold itself with no name between. The grammar needs one on each cycle.
    fn name_cycles(&mut self, first: usize) {
        let schema = &mut self.known.schema;
        for id in (first..schema.len()).map(FormId) {
            let (mut met, mut pending) = (HashSet::new(), vec![id]);
            while let Some(form) = pending.pop() {
                pending.extend(schema[form].parts().filter(|part| !schema[form].is_named() && met.insert(*part)));
            }
            if met.contains(&id) {
                let inner = schema.add(schema[id].clone());
                schema[id] = Form {
                    ending: Some(0),
                    ..Form::new(Kind::Struct, "Transparent", vec![Variant::whole("", Layout::Bare, &[inner])])
                };
            }
        }
    }
}
