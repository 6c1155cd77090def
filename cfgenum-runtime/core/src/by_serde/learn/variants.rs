//! Learns the fields of one variant.

use super::super::content::{Content, Piece};
use super::super::form::{Field, Kind, Layout, Tagging, Variant};
use super::super::objection::Objection;
use super::super::request::{Asked, Names, Request};
use super::super::scalar::Scalar;
use super::probe::PAST_THE_END;
use super::site::{ATTEMPTS, Filler, Site, Step};
use super::{ASKS_FOR_ANY, Learner, Task};
use cfgenum_numbering::grammar::qualified;

/// Std's own structs that our impls number as tuples. Unlike a user's of the same name, they take no positions as keys.
const TUPLES: [&str; 5] = ["Range", "RangeInclusive", "RangeFrom", "RangeTo", "Duration"];

impl Learner {
    fn variant(&self, task: &Task) -> &Variant {
        &self.known.schema[task.form].variants[task.variant]
    }

    fn variant_mut(&mut self, task: &Task) -> &mut Variant {
        &mut self.known.schema[task.form].variants[task.variant]
    }

    pub(super) fn can_go_on(&self, task: &Task) -> bool {
        self.variant(task).fields.iter().all(|field| self.known.schema[field.form].ending.is_some())
    }

    pub(super) fn give_up_on(&mut self, task: &Task) {
        let unit = self.known.schema.add_scalar(Scalar::Unit);
        let variant = self.variant_mut(task);
        variant.fields.push(Field { name: "", form: unit });
        variant.is_whole = true;
    }

    /// The place of a field. `lead` writes what comes before it among the fields.
    fn site_of(&self, task: &Task, field: usize, lead: impl FnOnce(&mut Content)) -> Site {
        let mut site = Site::clone(&task.site);
        self.known.schema[task.form].open(self.variant(task), &mut site.before);
        site.steps.push(Step { form: task.form, variant: task.variant, field, depth: site.before.depth() });
        lead(&mut site.before);
        site
    }

    fn add_field(
        &mut self,
        task: &Task,
        name: &'static str,
        site: Site,
        request: Option<Request>,
    ) -> Result<(), String> {
        let (form, variant) = (&self.known.schema[task.form], self.variant(task));
        let owner = Some(qualified(&form.name, variant.name)).filter(|_| form.is_named());
        let fallback = owner.map_or("a part".to_owned(), |owner| format!("field {} of {owner}", variant.fields.len()));
        let form = self.form_at(site, request, &fallback)?;
        self.variant_mut(task).fields.push(Field { name, form });
        Ok(())
    }

    /// Gives the task back if it has to wait.
    pub(super) fn learn_variant(&mut self, mut task: Task) -> Result<Option<Task>, String> {
        let asked = match task.fields {
            Some(asked) => asked,
            None => self.learn_layout(&task)?,
        };
        let len = match asked {
            Asked::Struct(names) | Asked::StructVariant(names) => self.learn_keyed_fields(&task, names)?,
            Asked::Tuple(len) | Asked::TupleStruct(len) | Asked::TupleVariant(len) => len,
            Asked::UnitStruct | Asked::UnitVariant => 0,
            Asked::Map => 2,
            _ => 1,
        };
        task.fields = Some(Asked::Tuple(len));
        while let place = self.variant(&task).fields.len()
            && place < len
        {
            if !self.can_go_on(&task) {
                return Ok(Some(task));
            }
            let sites = (0..if place == 0 { 1 } else { ATTEMPTS }).map(|attempt| {
                let (earlier, mut filler) = (&self.variant(&task).fields, Filler::new(&self.known.schema, attempt));
                self.site_of(&task, place, |content| earlier.iter().for_each(|field| filler.fill(field.form, content)))
            });
            let found = sites.filter_map(|site| Some((self.request(&site)?, site))).next();
            let (request, site) = found
                .map_or_else(|| (None, self.site_of(&task, place, |_| ())), |(request, site)| (Some(request), site));
            self.add_field(&task, "", site, request)?;
        }
        self.variant_mut(&task).is_whole = true;
        Ok(None)
    }

    /// Asks a variant of an enum what it is. A newtype's field is then known too.
    fn learn_layout(&mut self, task: &Task) -> Result<Asked, String> {
        if let Kind::Enum(Tagging::Internal { .. }) = self.known.schema[task.form].kind {
            return Ok(Asked::StructVariant(&[]));
        }
        self.variant_mut(task).layout = Layout::Bare;
        let site = self.site_of(task, 0, |_| ());
        let request = self.request(&site);
        let asked = request.as_ref().map_or(Asked::Any, |request| request.asked);
        self.variant_mut(task).layout = match asked {
            Asked::Scalar(Scalar::Unit) if site.island.is_some() => Layout::Unit,
            Asked::UnitVariant => Layout::Unit,
            Asked::TupleVariant(_) => Layout::Positional,
            Asked::StructVariant(_) => Layout::Indexed,
            _ => return self.add_field(task, "", site, request).map(|()| Asked::Newtype),
        };
        Ok(if self.variant(task).layout == Layout::Unit { Asked::UnitVariant } else { asked })
    }

    /// Gives the number of fields. They are all learnt, unless the struct takes only a list.
    fn learn_keyed_fields(&mut self, task: &Task, names: Names) -> Result<usize, String> {
        let at = |this: &Self, place: usize| this.site_of(task, place, |content| content.push_unsigned(place as u128));
        let past_the_end = at(self, PAST_THE_END).before;
        let ignored = task.site.island.map(|_| self.prober.complaints(&past_the_end));
        for place in 0..if names.is_empty() { PAST_THE_END } else { names.len() } {
            let site = at(self, place);
            if ignored.as_ref().is_some_and(|ignored| *ignored == self.prober.complaints(&site.before)) {
                break;
            }
            let request = self.request(&site);
            let is_refused = || {
                self.prober.objection_to(&site.before, Piece::Spy)
                    == self.prober.objection_to(&past_the_end, Piece::Spy)
            };
            if ignored.is_none() && request.as_ref().map_or_else(is_refused, |request| request.asked == Asked::Ignored)
            {
                break;
            }
            self.add_field(task, "", site, request)?;
        }
        let len = self.variant(task).fields.len();
        if len == names.len() {
            self.variant_mut(task).fields.iter_mut().zip(names).for_each(|(field, name)| field.name = name);
        }
        match len {
            0 if !names.is_empty() => return self.learn_named_fields(task, names),
            0 if self.misses_its_own_field(task) => {
                let (form, variant) = (&self.known.schema[task.form], self.variant(task));
                let name = qualified(&form.name, variant.name);
                let form = self.unknown(&name, &name, ASKS_FOR_ANY);
                *self.variant_mut(task) = Variant::whole(self.variant(task).name, Layout::Bare, &[form]);
            }
            _ => {}
        }
        Ok(len)
    }

    /// Inside an island, a variant with a flattened field ignores positions, and so seems to have no fields.
    fn misses_its_own_field(&self, task: &Task) -> bool {
        let before = self.site_of(task, 0, |_| ()).before;
        let Some(missing @ Objection::MissingField(name)) = self.prober.objection(&before, |_| ()) else {
            return false;
        };
        let with_it =
            self.prober.objection(&before, |content| (content.push(Piece::Name(name)), content.push_bytes(&[0xff])).1);
        with_it != Some(missing) && !matches!(self.known.schema[task.form].kind, Kind::Enum(Tagging::Internal { .. }))
    }

    /// For a `Deserialize` that was written by hand.
    fn learn_named_fields(&mut self, task: &Task, names: Names) -> Result<usize, String> {
        for (place, name) in names.iter().enumerate() {
            let site = self.site_of(task, place, |content| content.push(Piece::Name(name)));
            let request = self.request(&site);
            if place == 0 && request.is_none() {
                self.variant_mut(task).layout = Layout::Positional;
                return Ok(names.len());
            }
            self.add_field(task, name, site, request)?;
        }
        self.variant_mut(task).layout = Layout::Named;
        let schema = &mut self.known.schema;
        if schema[task.form].kind == Kind::Struct && TUPLES.contains(&schema[task.form].ident) {
            schema[task.form].kind = Kind::Tuple;
            if names == ["secs", "nanos"] {
                schema[task.form].variants[0].fields[1].form = schema.add_scalar(Scalar::Nanoseconds);
            }
        }
        Ok(names.len())
    }
}
