//! The mutators that put one subtree in the place of another.

use super::super::body::Body;
use super::super::draft::Path;
use super::super::features::{NO_NEIGHBOUR, child_feature};
use super::super::fragments::{Form, Topic};
use super::super::traits::Kind;
use super::Editor;
use super::supply::Need;
use crate::tuning::Tuning;
use cfgenum_numbering::grammar::derivation::Token;

/// Another variant, with the old one's children where the types allow: another operator.
pub(super) fn vary(editor: &mut Editor<'_, '_>) -> Option<()> {
    let place = editor.any_place(|own, _| own.rules.len() > 1)?;
    editor.replace(place, |editor, _, need, part| {
        let rule = editor.rare_rule(need.node, need.holder)?;
        let keeps_all = editor.random.one_in(2);
        let mut spare = editor.draft.body.children(place).filter(|_| keeps_all || editor.random.one_in(2)).collect();
        editor.append_rule(need, rule, &mut spare, part);
        Some(())
    })
}

/// A variant round the old subtree: how trees get deeper.
pub(super) fn wrap(editor: &mut Editor<'_, '_>) -> Option<()> {
    let place = editor.any_place(|own, _| own.is_recursive && own.rules.len() > 1)?;
    editor.replace(place, |editor, _, need, part| append_wrapped(editor, place, need, part))
}

/// A variant round a subtree and a copy of it, or of its child: `e - e`, and a balanced tree of twice the size.
pub(super) fn pair(editor: &mut Editor<'_, '_>) -> Option<()> {
    let inner = editor.any_place(|own, len| own.is_recursive && own.rules.len() > 1 && len > 1)?;
    let (body, node) = (&editor.draft.body, editor.draft.body.node(inner));
    let outermost = editor.draft.path_to(inner).places().find(|outer| body.node(*outer) == node);
    let place = outermost.filter(|_| !editor.random.one_in(Tuning::OFTEN)).unwrap_or(inner);
    let children = Vec::from_iter(body.children(place).filter(|child| body.node(*child) == node));
    let other = editor.random.any(&children).copied().filter(|_| editor.random.one_in(2)).unwrap_or(place);
    editor.replace(place, |editor, _, need, part| {
        let shape = editor.shape(node);
        let has_two = |rule: &usize| shape.children(*rule).filter(|field| *field == node).count() > 1;
        let rule = (0..Tuning::MANY_RIVALS).find_map(|_| editor.rare_rule(node, need.holder).filter(has_two))?;
        let mut spare = editor.random.pick(&[[place, other], [other, place]]).into_iter();
        part.push(rule as Token);
        for (position, field) in shape.children(rule).enumerate() {
            let holder = editor.draft.finder().holder_of_field(node, rule, need.holder, position);
            match (field == node).then(|| spare.next()).flatten() {
                Some(old) => part.extend_from_slice(editor.draft.body.tokens_at(old)),
                None => editor.append_part(Need { node: field, holder, depth_left: 1 }, part),
            }
        }
        Some(())
    })
}

/// Two variants round it, where the second undoes the first: a call of a lambda, or a field of a new struct.
pub(super) fn wrap_twice(editor: &mut Editor<'_, '_>) -> Option<()> {
    wrap(editor)?;
    let place = editor.last_place;
    editor.replace(place, |editor, _, need, part| append_wrapped(editor, place, need, part));
    editor.contributions.clear();
    Some(())
}

fn append_wrapped(editor: &mut Editor<'_, '_>, place: usize, need: Need, part: &mut Vec<Token>) -> Option<()> {
    let shape = &editor.draft.generator.grammar[need.node].shape;
    let can_wrap = |editor: &Editor<'_, '_>, rule: usize| {
        shape.children(rule).any(|field| editor.can_hold(field, need.node, Tuning::EDIT_DEPTH))
    };
    // A rule round itself makes chains, such as `a.b.c`.
    let same = Some(editor.draft.body.tokens[place] as usize)
        .filter(|rule| editor.random.one_in(3) && can_wrap(editor, *rule));
    let rule = same.or_else(|| {
        (0..8).find_map(|_| editor.rare_rule(need.node, need.holder).filter(|rule| can_wrap(editor, *rule)))
    })?;
    editor.append_rule(need, rule, &mut vec![place], part);
    Some(())
}

/// A descendant in its place: how trees shed what has become common.
pub(super) fn hoist(editor: &mut Editor<'_, '_>) -> Option<()> {
    let place = editor.any_place(|own, len| own.is_recursive && len > 1)?;
    editor.replace(place, |editor, _, need, part| {
        let (body, inside) = (&editor.draft.body, place + 1..editor.draft.body.end_of(place));
        let start = inside.start + editor.random.below(inside.len()) * editor.random.below(2);
        let inner = (start..inside.end).find(|inner| body.node(*inner) == need.node && body.len_at(*inner) > 0)?;
        part.extend_from_slice(body.tokens_at(inner));
        Some(())
    })
}

/// Another part of the same value: how a use comes to agree with a declaration.
pub(super) fn copy(editor: &mut Editor<'_, '_>) -> Option<()> {
    let place = editor.any_place(|_, _| true)?;
    editor.replace(place, |editor, _, need, part| match editor.draft.generator.traits()[need.node].is_name {
        true => editor.append_own_name(need, part),
        false => editor.append_own(need.node, part),
    })
}

/// A part that was accepted before: how a hard-won clause spreads.
pub(super) fn borrow(editor: &mut Editor<'_, '_>) -> Option<()> {
    let place = editor.any_place(|_, _| true)?;
    editor.replace(place, |editor, _, need, part| editor.append_fragment(need, part))
}

/// What has replaced its like before: an instruction of the same signature.
pub(super) fn substitute(editor: &mut Editor<'_, '_>) -> Option<()> {
    let place = editor.any_place(|own, _| own.rules.len() > 1)?;
    editor.replace(place, |editor, path, need, part| append_substitute(editor, path, place, need, part))
}

fn append_substitute(
    editor: &mut Editor<'_, '_>,
    path: &Path,
    place: usize,
    need: Need,
    part: &mut Vec<Token>,
) -> Option<()> {
    let (body, finder) = (&editor.draft.body, editor.draft.finder());
    let list =
        path.parent().filter(|step| editor.draft.generator.traits()[body.node(step.place)].kind == Kind::Collection);
    let company = list.map(|step| {
        let next = Some(body.end_of(place)).filter(|next| *next < body.end_of(step.place));
        (body.node(step.place), [step.previous, next].map(|item| item.map_or(NO_NEIGHBOUR, |item| finder.label(item))))
    });
    let entry = editor.rarest_entry(need.node, Topic::InsteadOf(finder.label(place)), |entry| match company {
        Some((list, neighbours)) => entry.among(list, neighbours),
        None => [child_feature(need.holder, entry.labels[0]); 2],
    });
    part.extend_from_slice(&entry.filter(|entry| entry.form == Form::Part)?.tokens);
    Some(())
}

/// A new sample: what nothing that was accepted has.
pub(super) fn redraw(editor: &mut Editor<'_, '_>) -> Option<()> {
    let place = editor.any_place(|_, _| true)?;
    editor.replace(place, |editor, _, need, part| {
        editor.append_sample(need.node, part);
        Some(())
    })
}

/// One new part in place of several that are equal, or round each: a type in an annotation, and in what must agree with it.
pub(super) fn echo(editor: &mut Editor<'_, '_>) -> Option<()> {
    let place = editor.any_place(|_, len| len <= Tuning::NEARBY)?;
    let (body, node) = (&editor.draft.body, editor.draft.body.node(place));
    let near = place.saturating_sub(2 * Tuning::NEARBY)..body.tokens.len().min(place + 2 * Tuning::NEARBY);
    let is_twin = |other: &usize| body.node(*other) == node && body.tokens_at(*other) == body.tokens_at(place);
    let chance = editor.random.pick(&[1, 2, 2]);
    let twins: Vec<usize> =
        near.filter(is_twin).filter(|twin| *twin == place || editor.random.one_in(chance)).collect();
    (twins.len() > 1).then_some(())?;
    let (need, mut part) = (
        Need { node, holder: editor.draft.holder(&editor.draft.path_to(place)), depth_left: Tuning::EDIT_DEPTH },
        Vec::new(),
    );
    if !editor.random.one_in(Tuning::OFTEN)
        || editor.draft.generator.traits()[node].rules.len() < 2
        || append_wrapped(editor, place, need, &mut part).is_none()
    {
        // It must suit all the places, so it is small.
        editor.is_plain = true;
        editor.append_part(Need { depth_left: 1, ..need }, &mut part);
    }
    twins.into_iter().rev().try_for_each(|twin| editor.put(&editor.draft.path_to(twin), twin, &part))
}

/// Two parts in each other's places: orders.
pub(super) fn swap(editor: &mut Editor<'_, '_>) -> Option<()> {
    let one = editor.any_place(|_, _| true)?;
    let other = editor.own_part(editor.draft.body.node(one)).filter(|_| editor.donor.is_none())?;
    let [first, second] = [one.min(other), one.max(other)].map(|place| editor.draft.body.span(place));
    (first.end <= second.start).then_some(())?;
    let [mut early, mut late] = [Body::default(), Body::default()];
    early.append_from(&editor.draft.body, first.clone());
    late.append_from(&editor.draft.body, second.clone());
    editor.last_place = first.start;
    editor.draft.splice(&editor.draft.path_to(second.start), second, early, None).then_some(())?;
    editor.draft.splice(&editor.draft.path_to(first.start), first, late, None).then_some(())
}
