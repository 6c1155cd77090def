//! The mutators that change a declaration together with its uses.

use super::super::traits::Kind;
use super::Editor;
use super::lists::Gap;
use super::supply::Need;
use crate::tuning::Tuning;
use cfgenum_core::basics::number::Natural;
use cfgenum_core::grammar::derivation::Token;
use cfgenum_core::grammar::{NodeId, Shape};

/// Where a name stands, and the type of the list after it: a function and its parameters, or a call and its arguments.
#[derive(Clone, Copy, PartialEq)]
struct Role {
    holder: u64,
    list: NodeId,
}

/// An item in a list beside a name, and one in such a list at each use of the name: a parameter, and its arguments.
pub(super) fn widen(editor: &mut Editor<'_, '_>) -> Option<()> {
    let (traits, name) = (editor.draft.generator.traits(), editor.any_place(|own, _| own.is_name)?);
    let (body, draft) = (&editor.draft.body, &*editor.draft);
    let list_after = |name: usize| {
        let next = body.end_of(name);
        (next < body.end_of(draft.path_to(name).parent()?.place) && traits[body.node(next)].kind == Kind::Collection)
            .then_some(next)
    };
    let used = list_after(name)?;
    let is_alike =
        |other: &usize| body.node(*other) == body.node(name) && body.tokens_at(*other) == body.tokens_at(name);
    // A map's key and a name in its value have one holder, so the list's type counts too.
    let role =
        |name: usize, list: usize| Role { holder: draft.holder(&draft.path_to(name)).near, list: body.node(list) };
    let mut lists: Vec<(usize, Role)> = (0..body.tokens.len().min(Tuning::LARGE_CASE))
        .filter(is_alike)
        .filter_map(|other| list_after(other).map(|list| (list, role(other, list))))
        .filter(|(list, _)| body.tokens[*list] == body.tokens[used])
        .collect();
    // Functions and structs may share a name, so only one other role takes part.
    let own = role(name, used);
    let other = lists
        .iter()
        .cycle()
        .skip(editor.random.below(lists.len().max(1)))
        .take(lists.len())
        .find(|(_, other)| *other != own)?
        .1;
    lists.retain(|(_, role)| [own, other].contains(role));
    let mut runs = [Vec::new(), Vec::new()];
    if editor.random.one_in(Tuning::OFTEN)
        && let Some(name) = editor.any_place(|own, _| own.is_name)
    {
        for (run, Role { list, .. }) in runs.iter_mut().zip([other, own]) {
            editor.can_have_items(list).then_some(())?;
            editor.shape(list).children(1).try_for_each(|node| append_about(editor, node, name, run))?;
        }
    }
    for (list, role) in lists.into_iter().rev() {
        let (node, bounds) = (editor.draft.body.node(list), editor.bounds_in(&editor.draft.body, list));
        let (gap, run) = (Gap { list, node, position: bounds.len() - 1, bounds }, &mut runs[usize::from(role == own)]);

        if run.is_empty() {
            let holder = editor.draft.holder(&editor.draft.path_to(list));
            editor.can_have_items(node).then_some(())?;
            editor
                .shape(node)
                .children(1)
                .for_each(|node| editor.append_part(Need { node, holder, depth_left: Tuning::EDIT_DEPTH - 1 }, run));
        }
        editor.splice_items(&gap, 0, run)?;
    }
    Some(())
}

/// A part that starts with the name at `name`, so that a type and a value of it can come together: `Point` and `Point(1, 2)`.
fn append_about(editor: &mut Editor<'_, '_>, node: NodeId, name: usize, part: &mut Vec<Token>) -> Option<()> {
    let (body, shape, own) = (&editor.draft.body, editor.shape(node), &editor.draft.generator.traits()[node]);
    if own.kind != Kind::Choice {
        editor.append_part(Need { node, holder: Default::default(), depth_left: 0 }, part);
    } else if let [only] = *own.rules.items()
        && !own.is_recursive
    {
        part.push(only as Token);
        shape.children(only).try_for_each(|field| append_about(editor, field, name, part))?;
    } else if body.node(name.checked_sub(1)?) == node && body.end_of(name - 1) > name {
        part.extend_from_slice(body.tokens_at(name - 1));
    } else {
        part.push(*own.rules.items().iter().find(|rule| shape.children(**rule).eq([body.node(name)]))? as Token);
        part.extend_from_slice(body.tokens_at(name));
    }
    Some(())
}

/// A copy of the item that a number is the index of, which the number then points to: a block that must be jumped to.
pub(super) fn split_by_index(editor: &mut Editor<'_, '_>) -> Option<()> {
    let traits = editor.draft.generator.traits();
    let number = editor.any_place(|own, len| own.kind == Kind::Leaf && !own.is_tag && len == 1)?;
    let (path, elsewhere) = (editor.draft.path_to(number), editor.any_gap().map(|gap| gap.list));
    let (body, index) = (&editor.draft.body, editor.draft.body.tokens[number]);
    let lists =
        path.places().chain(elsewhere).filter(|list| traits[body.node(*list)].is_code && index < body.tokens[*list]);
    let list = *editor.random.any(&Vec::from_iter(lists))?;
    let (bounds, len) = (editor.bounds_in(body, list), body.tokens[list]);
    let gap = Gap { list, node: body.node(list), position: bounds.len() - 1, bounds };
    let copy = body.tokens[gap.tokens_of(index as usize..index as usize + 1)].to_vec();
    let Shape::Leaf(leaf) = editor.shape(body.node(number)) else { return None };
    leaf.is_usable(&Natural::Word(len)).then(|| editor.put(&path, number, &[len]))??;
    editor.splice_items(&gap, 0, &copy)?;
    // Every number is right as it is.
    editor.shift.take().map(drop)
}

/// A copy of the item that declares a name, under a new name that one use then has. A second function or struct is of
/// use at once, and a function that calls itself becomes two that call each other.
pub(super) fn split_by_name(editor: &mut Editor<'_, '_>) -> Option<()> {
    let used = editor.any_place(|own, _| own.is_name)?;
    let body = &editor.draft.body;
    let is_namesake =
        |other: &usize| body.node(*other) == body.node(used) && body.tokens_at(*other) == body.tokens_at(used);
    // The name that an item declares comes first in it.
    let declarations =
        (2..body.tokens.len().min(Tuning::LARGE_CASE)).filter(|other| *other != used).filter(is_namesake);
    let declarations = declarations.filter_map(|name| {
        let [list, item] = *Vec::from_iter(editor.draft.path_to(name).places()).last_chunk()?;
        (item + 1 == name && matches!(editor.shape(body.node(list)), Shape::List { .. })).then_some([list, item])
    });
    let [list, item] = *editor.random.any(&Vec::from_iter(declarations))?;
    let (node, rest) = (body.node(used), body.tokens[body.end_of(item + 1)..body.end_of(item)].to_vec());
    let mut copy = vec![body.tokens[item]];
    editor.append_sample(node, &mut copy);
    let (name, old_len) = (copy[1..].to_vec(), editor.draft.body.len_at(used));
    copy.extend(rest);
    let position = editor.draft.body.children(list).position(|child| child == item)? + 1;
    editor.put(&editor.draft.path_to(used), used, &name)?;
    let list = if used < list { list + name.len() - old_len } else { list };
    let (node, bounds) = (editor.draft.body.node(list), editor.bounds_in(&editor.draft.body, list));
    editor.splice_items(&Gap { list, node, bounds, position }, 0, &copy)
}
