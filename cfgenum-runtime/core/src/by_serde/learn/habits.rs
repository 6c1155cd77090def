//! What no request tells: whether a list is a set, whether a map keeps its order, and which names are the real ones.

use super::super::content::{Content, Piece};
use super::super::form::{FormId, Kind, Layout, Tagging};
use super::super::objection::Objection;
use super::Learner;
use super::probe::{PAST_THE_END, last_number};
use super::site::{ATTEMPTS, Filler, Site};
use cfgenum_numbering::grammar::EntryOrder;

/// A hash map gives two keys back in their order about half of the time.
const TRIALS_OF_ORDER: usize = 40;

/// A place, and an attempt with which the rest of the root is accepted.
#[derive(Clone, Copy)]
struct Setting<'a> {
    site: &'a Site,
    form: FormId,
    attempt: u64,
}

impl Learner {
    pub(super) fn learn_habits(&mut self) {
        let mut aliases = Vec::new();
        for (id, site) in std::mem::take(&mut self.sites) {
            match self.known.schema[id].kind {
                Kind::List | Kind::Map(_) => self.learn_collection(&site, id),
                Kind::Enum(_) => {
                    self.learn_enum_name(&site, id);
                    aliases.push((id, self.aliases(&site, id)));
                }
                _ => {}
            }
            (0..self.known.schema[id].variants.len()).for_each(|variant| self.learn_field_names(&site, id, variant));
        }
        // Sites name variants by their places, so none may go before now.
        for (id, aliases) in aliases.into_iter().filter(|(_, aliases)| !aliases.is_empty()) {
            let form = &mut self.known.schema[id];
            form.variants.retain(|variant| !aliases.contains(&variant.name));
            form.ending = None;
            self.known.schema.find_endings(id.0);
        }
    }

    /// What comes back of a root with this variant in this place. It has fields for each of `fillings`, which are attempts.
    fn output(
        &self,
        Setting { site, form, attempt }: Setting<'_>,
        variant: usize,
        fillings: &[u64],
    ) -> Option<Content> {
        let (schema, form) = (&self.known.schema, &self.known.schema[form]);
        let variant = form.variants.get(variant).filter(|variant| schema.can_fill(variant))?;
        let content = site.completed(schema, attempt, |content| {
            form.open(variant, content);
            for mut filler in fillings.iter().map(|filling| Filler::new(schema, *filling)) {
                for (place, field) in variant.fields.iter().enumerate() {
                    variant.push_key(place, content);
                    filler.fill(field.form, content);
                }
            }
        });
        self.prober.output(content?).ok()
    }

    fn first_accepted<'a>(&self, site: &'a Site, form: FormId, variant: usize) -> Option<(Setting<'a>, Content)> {
        let mut settings = (0..ATTEMPTS).map(|attempt| Setting { site, form, attempt });
        settings.find_map(|setting| Some((setting, self.output(setting, variant, &[setting.attempt])?)))
    }

    fn learn_collection(&mut self, site: &Site, id: FormId) {
        let Some((setting, once)) = self.first_accepted(site, id, 0) else { return };
        let (with, kind) = (|items: &[u64]| self.output(setting, 0, items), self.known.schema[id].kind);
        let drops_repeats = with(&[setting.attempt; 2]).is_some_and(|twice| twice.len() == once.len());
        // A list that is never written out drops everything.
        if kind == Kind::List && (!drops_repeats || with(&[]).is_some_and(|none| none.len() == once.len())) {
            return;
        }
        let mut items: Vec<u64> = Vec::new();
        for item in 0..ATTEMPTS {
            let is_another = |earlier: &u64| {
                with(&[*earlier, item]).zip(with(&[item])).is_some_and(|(both, one)| both.len() > one.len())
            };
            if items.len() < 5 && with(&[item]).is_some() && items.iter().all(is_another) {
                items.push(item);
            }
        }
        let pairs = (0..items.len())
            .flat_map(|later| items[..later].iter().map(move |earlier| (*earlier, later)))
            .map(|(earlier, later)| [earlier, items[later]]);
        let is_kept = items.len() > 1
            && pairs.cycle().take(TRIALS_OF_ORDER).all(|[one, other]| with(&[one, other]) != with(&[other, one]));
        let order = if is_kept { EntryOrder::Kept } else { EntryOrder::Ignored };
        self.known.schema[id].kind = if kind == Kind::List { Kind::Set(order) } else { Kind::Map(order) };
    }

    /// In an island, no error names an enum that has the usual tagging.
    fn learn_enum_name(&mut self, site: &Site, id: FormId) {
        let form = &self.known.schema[id];
        let Some(variant) = form.ending.filter(|_| form.ident.is_empty() && form.kind == Kind::Enum(Tagging::External))
        else {
            return;
        };
        let Some((_, output)) = self.first_accepted(site, id, variant) else { return };
        let owner = output.parts().find_map(|part| match part.piece() {
            Piece::Variant { owner } if part.children().next()?.text() == Some(form.variants[variant].name) => {
                Some(*owner)
            }
            _ => None,
        });
        let form = &mut self.known.schema[id];
        (form.ident, form.name) = (owner.unwrap_or_default(), owner.unwrap_or_default().to_owned());
    }

    /// Serde lists them among the variants. An alias never comes back from `Serialize`.
    fn aliases(&self, site: &Site, id: FormId) -> Vec<&'static str> {
        let form = &self.known.schema[id];
        let objection = self.prober.objection(&site.before, |content| {
            form.open_payload(Piece::Integer(PAST_THE_END as i128), content);
            if !matches!(form.kind, Kind::Enum(Tagging::Internal { .. } | Tagging::Word)) {
                content.push(Piece::Unit);
            }
        });
        let real = if let Some(Objection::Unfit { expected, .. }) = objection { last_number(&expected) } else { None };
        if real == Some(form.variants.len()) {
            return Vec::new();
        }
        let is_alias = |(place, name): &(usize, &str)| {
            self.first_accepted(site, id, *place)
                .is_some_and(|(_, output)| output.parts().all(|part| part.text() != Some(name)))
        };
        let aliases: Vec<_> = form
            .variants
            .iter()
            .map(|variant| variant.name)
            .enumerate()
            .filter(is_alias)
            .map(|(_, name)| name)
            .collect();
        if aliases.len() + real.unwrap_or(1) <= form.variants.len() { aliases } else { Vec::new() }
    }

    /// The error at a field that is given twice has its real name.
    fn learn_field_names(&mut self, site: &Site, id: FormId, variant: usize) {
        let (schema, form) = (&self.known.schema, &self.known.schema[id]);
        let own = &form.variants[variant];
        if own.layout != Layout::Indexed || own.fields.iter().all(|field| !field.name.is_empty()) {
            return;
        }
        let name_of = |place: usize| {
            schema[own.fields[place].form].ending?;
            (0..ATTEMPTS).find_map(|attempt| {
                let objection = self.prober.objection(&site.before, |content| {
                    form.open(own, content);
                    for _ in 0..2 {
                        own.push_key(place, content);
                        Filler::new(schema, attempt).fill(own.fields[place].form, content);
                    }
                });
                if let Objection::DuplicateField(name) = objection? { Some(name) } else { None }
            })
        };
        // A variant has names for all of its fields, or for none.
        let names: Option<Vec<&'static str>> = (0..own.fields.len()).map(name_of).collect();
        self.known.schema[id].variants[variant]
            .fields
            .iter_mut()
            .zip(names.into_iter().flatten())
            .for_each(|(field, name)| field.name = name);
    }
}
