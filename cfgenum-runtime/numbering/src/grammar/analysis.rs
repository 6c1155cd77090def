//! What follows from the shapes alone: variant orders, cardinalities, and that value 0 ends.
//!
//! Each fact is a least fixed point, found in time near to linear in the grammar.

use super::{Choice, Node, NodeId, Origin, Rule, Shape, names};
use crate::basics::error::Error;
use crate::basics::number::Count;
use crate::basics::sorting::sort_by_key;
use crate::grammar::EntryOrder;
use std::collections::VecDeque;

/// What to do if following first variants never ends.
#[derive(Clone, Copy, PartialEq)]
pub enum BaseRules {
    /// Refuse the grammar.
    AsGiven,
    /// Put a rule that does end first, wherever the first does not.
    Chosen,
    /// The same, by the first rule that has a value of the least height. That does not depend on the order of the nodes.
    Shallowest,
}

pub(super) fn analyse(mut shapes: Vec<Shape>, base_rules: BaseRules) -> Result<Vec<Node>, Error> {
    let inhabited = inhabited(&shapes);
    for position in 0..shapes.len() {
        if let Shape::Choice(choice) = &shapes[position] {
            let order = variant_order(&shapes, &inhabited, NodeId::new(position), choice);
            if let Shape::Choice(choice) = &mut shapes[position] {
                choice.order = order;
            }
        }
    }
    match base_rules {
        BaseRules::AsGiven => {}
        BaseRules::Chosen => choose_base_rules(&mut shapes),
        BaseRules::Shallowest => put_shallowest_first(&mut shapes),
    }
    check_first_values_end(&shapes, &inhabited)?;
    let counts = counts(&shapes, &inhabited);
    Ok(shapes.into_iter().zip(counts).map(|(shape, count)| Node { shape, count }).collect())
}

/// Calls `improve` on each node, and again whenever one of its children changes, until none does.
/// `improve` returns the node's new fact, or `None` if the old one stands.
pub fn fixpoint<'a, Fact: Clone>(
    shapes: impl ExactSizeIterator<Item = &'a Shape>,
    start: Fact,
    mut improve: impl FnMut(NodeId, &[Fact]) -> Option<Fact>,
) -> Vec<Fact> {
    let children: Vec<Vec<NodeId>> = shapes.map(mentions).collect();
    let mut parents = vec![Vec::new(); children.len()];
    for (position, children) in children.iter().enumerate() {
        for child in children {
            let parents = &mut parents[child.position()];
            if parents.last() != Some(&position) {
                parents.push(position);
            }
        }
    }
    let (mut facts, mut is_queued) = (vec![start; children.len()], vec![true; children.len()]);
    let mut queue = children_first(&children);
    while let Some(position) = queue.pop_front() {
        is_queued[position] = false;
        if let Some(fact) = improve(NodeId::new(position), &facts) {
            facts[position] = fact;
            for &parent in &parents[position] {
                if !std::mem::replace(&mut is_queued[parent], true) {
                    queue.push_back(parent);
                }
            }
        }
    }
    facts
}

/// In postorder, so that a node with many children is seldom visited twice. The base rules that are chosen for a
/// grammar in text follow from this order, so it must not change.
fn children_first(children: &[Vec<NodeId>]) -> VecDeque<usize> {
    let (mut order, mut is_met) = (VecDeque::new(), vec![false; children.len()]);
    let mut path = Vec::new();
    for start in 0..children.len() {
        path.extend((!std::mem::replace(&mut is_met[start], true)).then(|| (start, children[start].iter())));
        while let Some((node, unvisited)) = path.last_mut() {
            match unvisited.map(|child| child.position()).find(|child| !std::mem::replace(&mut is_met[*child], true)) {
                Some(child) => path.push((child, children[child].iter())),
                None => {
                    order.push_back(*node);
                    path.pop();
                }
            }
        }
    }
    order
}

pub(super) fn mentions(shape: &Shape) -> Vec<NodeId> {
    match shape {
        Shape::Leaf(_) => Vec::new(),
        Shape::Choice(choice) => choice.rules.iter().flat_map(|rule| &rule.fields).map(|field| field.node).collect(),
        Shape::List { item, .. } => vec![*item],
        Shape::Map { key, value, .. } => vec![*key, *value],
    }
}

/// The least set of nodes of which `holds` is true, given the set so far.
fn least_set(shapes: &[Shape], holds: impl Fn(&Shape, &[bool]) -> bool) -> Vec<bool> {
    fixpoint(shapes.iter(), false, |id, known| {
        (!known[id.position()] && holds(&shapes[id.position()], known)).then_some(true)
    })
}

fn all_fields(rule: &Rule, known: &[bool]) -> bool {
    !rule.is_skipped && rule.fields.iter().all(|field| known[field.node.position()])
}

fn inhabited(shapes: &[Shape]) -> Vec<bool> {
    least_set(shapes, |shape, known| match shape {
        Shape::Leaf(leaf) => leaf.count.as_ref().is_none_or(|count| !count.is_zero()),
        Shape::Choice(choice) => choice.rules.iter().any(|rule| all_fields(rule, known)),
        Shape::List { item, len } => len.min == 0 || known[item.position()],
        Shape::Map { key, value, len, .. } => len.min == 0 || known[key.position()] && known[value.position()],
    })
}

fn variant_order(shapes: &[Shape], inhabited: &[bool], id: NodeId, choice: &Choice) -> Vec<usize> {
    let rules = &choice.rules;
    let mut order: Vec<usize> = (0..rules.len()).filter(|&rule| all_fields(&rules[rule], inhabited)).collect();
    let group = |rule: &usize| (!rules[*rule].is_base, !rules[*rule].fields.is_empty());
    sort_by_key(&mut order, group);
    if order.first().is_some_and(|first| group(first) == (true, true)) {
        let ends = order.iter().position(|&rule| !rule_holds(shapes, &rules[rule], id));
        order[..=ends.unwrap_or(0)].rotate_right(1);
    }
    order
}

fn rule_holds(shapes: &[Shape], rule: &Rule, target: NodeId) -> bool {
    rule.fields.iter().any(|field| holds_directly(shapes, field.node, target))
}

fn holds_directly(shapes: &[Shape], id: NodeId, target: NodeId) -> bool {
    id == target
        || match &shapes[id.position()] {
            Shape::Choice(Choice { origin: Origin::Tuple, rules, .. }) => rule_holds(shapes, &rules[0], target),
            Shape::List { item, len } => len.min > 0 && holds_directly(shapes, *item, target),
            _ => false,
        }
}

/// The children of a node's value 0.
fn first_children(shape: &Shape) -> Vec<NodeId> {
    match shape {
        Shape::Choice(choice) => choice.order.first().map_or_else(Vec::new, |&rule| shape.children(rule).collect()),
        _ if shape.len().min > 0 => mentions(shape),
        _ => Vec::new(),
    }
}

fn first_values_end(shapes: &[Shape]) -> Vec<bool> {
    least_set(shapes, |shape, known| first_children(shape).iter().all(|child| known[child.position()]))
}

fn choose_base_rules(shapes: &mut [Shape]) {
    let ends = first_values_end(shapes);
    // For each node that has come to end, the place in variant order of the rule that it ends by.
    let firsts = fixpoint(shapes.iter(), None, |id, known: &[Option<usize>]| {
        let has_ended = |child: NodeId| ends[child.position()] || known[child.position()].is_some();
        match &shapes[id.position()] {
            _ if has_ended(id) => None,
            shape @ Shape::Choice(choice) => {
                choice.order.iter().position(|&rule| shape.children(rule).all(has_ended)).map(Some)
            }
            shape => first_children(shape).into_iter().all(has_ended).then_some(Some(0)),
        }
    });
    for (shape, first) in shapes.iter_mut().zip(firsts) {
        if let (Shape::Choice(choice), Some(first)) = (shape, first) {
            choice.order[..=first].rotate_right(1);
        }
    }
}

fn put_shallowest_first(shapes: &mut [Shape]) {
    let height_of = |shape: &Shape, choice: usize, known: &[usize]| {
        shape.children(choice).map(|child| known[child.position()]).max().unwrap_or(0).saturating_add(1)
    };
    let heights = fixpoint(shapes.iter(), usize::MAX, |id, known| {
        let least = match &shapes[id.position()] {
            shape @ Shape::Choice(choice) => choice.order.iter().map(|rule| height_of(shape, *rule, known)).min()?,
            shape => height_of(shape, shape.len().min.min(1), known),
        };
        (least < known[id.position()]).then_some(least)
    });
    for (position, _) in first_values_end(shapes).into_iter().enumerate().filter(|(_, ends)| !ends) {
        let shape = &shapes[position];
        let first =
            shape.ways_down().into_iter().position(|rule| height_of(shape, rule, &heights) == heights[position]);
        if let (Shape::Choice(choice), Some(first)) = (&mut shapes[position], first) {
            choice.order[..=first].rotate_right(1);
        }
    }
}

/// The paper's assumption (ii).
fn check_first_values_end(shapes: &[Shape], inhabited: &[bool]) -> Result<(), Error> {
    let ends = first_values_end(shapes);
    let Some(start) = (0..shapes.len()).find(|&position| inhabited[position] && !ends[position]) else {
        return Ok(());
    };
    let mut path = vec![NodeId::new(start)];
    let cycle = loop {
        let children = first_children(&shapes[path[path.len() - 1].position()]);
        let next = children.into_iter().find(|child| !ends[child.position()]);
        let next = next.expect("a value that never ends has a child that never ends");
        match path.iter().position(|&seen| seen == next) {
            Some(first) => break &path[first..],
            None => path.push(next),
        }
    };
    let steps: Vec<String> = cycle
        .iter()
        .filter_map(|id| match &shapes[id.position()] {
            Shape::Choice(choice @ Choice { origin: Origin::Derived { name, .. }, .. }) => {
                Some(format!("`{}`", names::qualified(name, &choice.rules[choice.order[0]].name)))
            }
            _ => None,
        })
        .collect();
    Err(Error::invalid_grammar(format!(
        "following first variants never ends, since {} leads back to {}: in one of these, put a variant \
         that does end first, or mark it `#[enumerable(base)]` (`base_rule` in a grammar built at run time)",
        steps.join(", then "),
        steps[0],
    )))
}

/// A node that never gets a count is on a cycle, or reaches one, and so is infinite.
fn counts(shapes: &[Shape], inhabited: &[bool]) -> Vec<Count> {
    let counts = fixpoint(shapes.iter(), None, |id, known: &[Option<Count>]| {
        if known[id.position()].is_some() {
            return None;
        }
        let count = |id: &NodeId| known[id.position()].as_ref();
        let is_empty = |id: &NodeId| !inhabited[id.position()];
        Some(Some(match &shapes[id.position()] {
            _ if is_empty(&id) => Count::ZERO,
            Shape::Leaf(leaf) => leaf.count.clone().map_or(Count::Infinite, Count::Exact),
            Shape::Choice(choice) => {
                let rules = choice.order.iter().map(|&rule| {
                    let fields = choice.rules[rule].fields.iter().map(|field| count(&field.node));
                    Some(Count::product(&fields.collect::<Option<Vec<_>>>()?))
                });
                Count::sum(rules.collect::<Option<Vec<_>>>()?)
            }
            Shape::List { len, .. } | Shape::Map { len, .. } if len.max == Some(0) => Count::ONE,
            Shape::List { item, len } => count(item)?.lists(len.min as u64, len.max.map(|max| max as u64)),
            Shape::Map { key, value, .. } if is_empty(key) || is_empty(value) => Count::ONE,
            Shape::Map { key, value, len, order, .. } => {
                let maps = if *order == EntryOrder::Kept { Count::ordered_maps_to } else { Count::maps_to };
                maps(count(key)?, count(value)?, len.min as u64, len.max.map(|max| max as u64))
            }
        }))
    });
    counts.into_iter().map(|count| count.unwrap_or(Count::Infinite)).collect()
}
