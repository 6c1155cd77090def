//! The mutators that change a declaration together with its uses.

use super::super::body::Body;
use super::super::traits::Kind;
use super::Editor;
use super::lists::Gap;
use super::supply::Need;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{NodeId, Shape};
use std::ops::Range;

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
    let usage = any_usage(editor)?;
    let (name, body) = (new_name(editor, &usage), &editor.draft.body);
    let item = [&body.tokens[usage.item..=usage.item], &name, &body.tokens[usage.definition(body)]].concat();
    put_and_declare(editor, &usage, usage.name, &name, &item)
}

/// The same, where the copy is built on the old item: a function that calls it, or a struct that holds it. The use then
/// goes through both, so `Point(1).x` becomes `Outer(Point(1)).x.x`.
pub(super) fn layer(editor: &mut Editor<'_, '_>) -> Option<()> {
    let usage = any_usage(editor)?;
    let (name, body, traits) = (new_name(editor, &usage), &editor.draft.body, editor.draft.generator.traits());
    let [outer, user] = *Vec::from_iter(editor.draft.path_to(usage.name).places()).last_chunk()?;
    let choices =
        usage.definition(body).filter(|place| body.len_at(*place) > 0 && traits[body.node(*place)].rules.len() > 1);
    let slot = *editor.random.any(&Vec::from_iter(choices))?;
    // A type mentions the name by a variant that holds only that, and code as the use does.
    let node = body.node(slot);
    let mention = if node == body.node(user) {
        body.tokens_at(user).to_vec()
    } else {
        let holds_a_name = |rule: &&usize| editor.shape(node).children(**rule).eq([body.node(usage.name)]);
        [&[*traits[node].rules.items().iter().find(holds_a_name)? as Token], body.tokens_at(usage.name)].concat()
    };
    let definition = with_part(body, usage.definition(body), slot, &mention);
    let item = [&body.tokens[usage.item..=usage.item], &name, &definition].concat();

    // Where the copy holds the old item, one of the use's arguments has to be of that.
    let rest = body.end_of(usage.name)..body.end_of(user);
    let is_like_the_user = |place: &usize| body.node(*place) == body.node(user) && body.len_at(*place) > 0;
    let arguments = Vec::from_iter(rest.clone().filter(is_like_the_user));
    let rest = match editor.random.any(&arguments).filter(|_| node != body.node(user)) {
        Some(argument) => with_part(body, rest, *argument, body.tokens_at(user)),
        None => body.tokens[rest].to_vec(),
    };
    let mut part = [&body.tokens[user..usage.name], &name, &rest].concat();
    if !is_like_the_user(&outer) || editor.random.one_in(2) {
        return put_and_declare(editor, &usage, user, &part, &item);
    }
    (0..2).for_each(|_| part = with_part(body, body.span(outer), user, &part));
    put_and_declare(editor, &usage, outer, &part, &item)
}

/// Those tokens, with `part` for the subtree at `place`.
fn with_part(body: &Body, tokens: Range<usize>, place: usize, part: &[Token]) -> Vec<Token> {
    [&body.tokens[tokens.start..place], part, &body.tokens[body.end_of(place)..tokens.end]].concat()
}

/// The places of a name, and of the item that declares it.
struct Usage {
    name: usize,
    list: usize,
    item: usize,
}

impl Usage {
    /// The item's tokens after its name.
    fn definition(&self, body: &Body) -> Range<usize> {
        body.end_of(self.item + 1)..body.end_of(self.item)
    }
}

fn any_usage(editor: &mut Editor<'_, '_>) -> Option<Usage> {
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
    Some(Usage { name: used, list, item })
}

fn new_name(editor: &mut Editor<'_, '_>, usage: &Usage) -> Vec<Token> {
    let mut name = Vec::new();
    editor.append_sample(editor.draft.body.node(usage.name), &mut name);
    name
}

/// Puts `part` in place of the subtree at `place`, and `item` after the one that declares the name.
fn put_and_declare(
    editor: &mut Editor<'_, '_>,
    usage: &Usage,
    place: usize,
    part: &[Token],
    item: &[Token],
) -> Option<()> {
    let body = &editor.draft.body;
    let position = body.children(usage.list).position(|child| child == usage.item)? + 1;
    // A part that holds the list may hold it twice.
    (!body.span(place).contains(&usage.list)).then_some(())?;
    let list = if place < usage.list { usage.list + part.len() - body.len_at(place) } else { usage.list };
    editor.put(&editor.draft.path_to(place), place, part)?;
    let (node, bounds) = (editor.draft.body.node(list), editor.bounds_in(&editor.draft.body, list));
    editor.splice_items(&Gap { list, node, bounds, position }, 0, item)
}
