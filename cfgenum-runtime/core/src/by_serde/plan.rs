//! From a derivation to content. Each value that is built passes through here, so what the schema says of a root is laid
//! out in flat tables, with its names hashed.

use super::content::{Content, Detail, Prepared};
use super::form::{Form, FormId, Kind, Schema, Variant};
use super::room::{Room, with_room};
use super::scalar::Scalar;
use crate::values::reader::Reader;
use std::collections::HashMap;
use std::ops::Range;

pub(super) struct Plan {
    root: Step,
    rules: Vec<Rule>,
    openings: Vec<Prepared>,
    slots: Vec<Slot>,
}

/// How a value of one form is read. The numbers are places in `rules`.
#[derive(Clone, Copy)]
enum Step {
    Scalar(Scalar),
    Choice { first_rule: usize },
    Collection { rule: usize, is_set: bool },
}

struct Rule {
    opening: Range<usize>,
    slots: Range<usize>,
}

struct Slot {
    key: Option<Prepared>,
    step: Step,
}

/// Numbers the rules of the forms in the order in which those are met.
struct Numbering<'a> {
    schema: &'a Schema,
    steps: HashMap<FormId, Step>,
    met: Vec<FormId>,
    rules: usize,
}

impl Numbering<'_> {
    fn step(&mut self, id: FormId) -> Step {
        let form = &self.schema[id];
        if let Kind::Scalar(scalar) = form.kind {
            return Step::Scalar(scalar);
        }
        *self.steps.entry(id).or_insert_with(|| {
            let rule = self.rules;
            self.rules += form.variants.len();
            self.met.push(id);
            match form.is_collection() {
                true => Step::Collection { rule, is_set: matches!(form.kind, Kind::Set(_)) },
                false => Step::Choice { first_rule: rule },
            }
        })
    }
}

impl Plan {
    pub fn new(schema: &Schema, root: FormId) -> Self {
        let mut numbering = Numbering { schema, steps: HashMap::new(), met: Vec::new(), rules: 0 };
        let mut plan = Self { root: numbering.step(root), rules: Vec::new(), openings: Vec::new(), slots: Vec::new() };
        for place in 0.. {
            let Some(form) = numbering.met.get(place).map(|id| &schema[*id]) else { break };
            form.variants.iter().for_each(|variant| plan.add_rule(form, variant, &mut numbering));
        }
        plan
    }

    fn add_rule(&mut self, form: &Form, variant: &Variant, numbering: &mut Numbering<'_>) {
        let (opening, slots) = (self.openings.len(), self.slots.len());
        self.openings.extend(Content::default().with(|content| form.open(variant, content)).prepared());
        for (place, field) in variant.fields.iter().enumerate() {
            let key = variant.key(place).map(|key| Prepared::key(key, field.name));
            self.slots.push(Slot { key, step: numbering.step(field.form) });
        }
        self.rules.push(Rule { opening: opening..self.openings.len(), slots: slots..self.slots.len() });
    }

    pub fn read(&self, reader: &mut Reader<'_>, content: &mut Content, room: Room) {
        content.restart(Detail::Whole);
        Reading { plan: self, reader, content, room }.value(self.root);
    }
}

struct Reading<'a, 'b> {
    plan: &'a Plan,
    reader: &'a mut Reader<'b>,
    content: &'a mut Content,
    room: Room,
}

impl Reading<'_, '_> {
    #[inline(always)]
    fn value(&mut self, step: Step) {
        match step {
            Step::Scalar(scalar) => scalar.read(self.reader, self.content),
            Step::Choice { first_rule } => {
                let rule = first_rule + self.reader.choice();
                if self.room.is_enough() { self.rule(rule) } else { with_room(|| self.rule(rule)) }
            }
            Step::Collection { rule, is_set } if self.room.is_enough() => self.collection(rule, is_set),
            Step::Collection { rule, is_set } => with_room(|| self.collection(rule, is_set)),
        }
    }

    fn rule(&mut self, rule: usize) {
        let (rule, depth) = (&self.plan.rules[rule], self.content.depth());
        self.open(rule);
        self.fields(rule);
        self.content.close_to(depth);
    }

    fn collection(&mut self, rule: usize, is_set: bool) {
        let (rule, depth, len) = (&self.plan.rules[rule], self.content.depth(), self.reader.choice());
        self.content.note_len(Some(len));
        self.open(rule);
        for _ in 0..len {
            self.fields(rule);
            if is_set {
                self.reader.choice();
            }
        }
        self.content.close_to(depth);
    }

    #[inline(always)]
    fn open(&mut self, rule: &Rule) {
        for prepared in &self.plan.openings[rule.opening.clone()] {
            self.content.push_prepared(prepared);
        }
    }

    #[inline(always)]
    fn fields(&mut self, rule: &Rule) {
        for Slot { key, step } in &self.plan.slots[rule.slots.clone()] {
            if let Some(key) = key {
                self.content.push_prepared(key);
            }
            self.value(*step);
        }
    }
}
