//! The mutators that put a variant round a subtree that it has seldom held.

use super::super::features::child_feature;
use super::Editor;
use super::lists::Gap;
use super::supply::Need;
use crate::tuning::Tuning;

/// In the place of the subtree: a field of a field.
pub(super) fn wrap_anew(editor: &mut Editor<'_, '_>) -> Option<()> {
    let wrapping = rare_wrapping(editor)?;
    wrap_in(editor, wrapping)
}

/// Round a copy, in a new item before the one that has the subtree. The old place needs the old type, but a statement
/// may take any.
pub(super) fn wrap_aside(editor: &mut Editor<'_, '_>) -> Option<()> {
    let Wrapping { place, rule } = rare_wrapping(editor)?;
    let (body, traits, path) = (&editor.draft.body, editor.draft.generator.traits(), editor.draft.path_to(place));
    let (node, old) = (body.node(place), body.tokens_at(place).to_vec());
    let list = path.places().filter(|list| traits[body.node(*list)].is_code && body.node(list + 1) != node).last()?;
    let (item, bounds) = (body.node(list + 1), editor.bounds_in(body, list));
    let position = bounds.partition_point(|start| *start <= place) - 1;
    let gap = Gap { list, node: body.node(list), bounds, position };
    let (shape, holder) = (editor.shape(item), editor.draft.holder(&editor.draft.path_to(list)));
    let rivals = (0..Tuning::FEW_RIVALS).filter_map(|_| editor.rare_rule(item, holder));
    let holding = rivals.filter(|rule| shape.children(*rule).any(|field| field == node));
    let (outer, mut run) = (holding.min_by_key(|rule| shape.arity(*rule))?, Vec::new());
    editor.append_rule(Need { node: item, holder, depth_left: 1 }, outer, &mut vec![place], &mut run);
    editor.splice_items(&gap, 0, &run)?;
    let body = &editor.draft.body;
    let place =
        body.children(gap.bounds[position]).find(|child| body.node(*child) == node && body.tokens_at(*child) == old)?;
    wrap_in(editor, Wrapping { place, rule })
}

/// A subtree, and the rule that is to hold it.
struct Wrapping {
    place: usize,
    rule: usize,
}

fn wrap_in(editor: &mut Editor<'_, '_>, Wrapping { place, rule }: Wrapping) -> Option<()> {
    editor.replace(place, |editor, _, need, part| {
        editor.append_rule(need, rule, &mut vec![place], part);
        Some(())
    })
}

fn rare_wrapping(editor: &mut Editor<'_, '_>) -> Option<Wrapping> {
    let rivals = (0..Tuning::MANY_RIVALS).filter_map(|_| {
        let place = editor.any_place(|own, _| own.is_recursive && own.rules.len() > 1)?;
        let (node, same) = (editor.draft.body.node(place), editor.draft.body.tokens[place] as usize);
        let rules = &editor.draft.generator.traits()[node].rules;
        let rule = if editor.random.one_in(2) { same } else { rules.draw(editor.random) };
        let field = editor.shape(node).children(rule).position(|it| editor.can_hold(it, node, Tuning::EDIT_DEPTH))?;
        let finder = editor.draft.finder();
        let pair = child_feature(finder.holder_of_field(node, rule, Default::default(), field), finder.label(place));
        Some((editor.statistics.promise(editor.statistics.slot_of(pair)), place, rule))
    });
    rivals.max().map(|(.., place, rule)| Wrapping { place, rule })
}
