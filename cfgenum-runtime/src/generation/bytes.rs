//! Derivations as a fuzzer's bytes. Each choice is a byte or a few, in preorder,
//! so that a change to one byte tends to stay local.

use super::Generator;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::grammar::derivation::{Token, leaf_index, push_leaf};
use cfgenum_numbering::grammar::outline::Preorder;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId, Shape};
use num_bigint::BigUint;

/// Past these, as past the end of the bytes, every part is the smallest of its type.
const MAX_DEPTH: usize = 100;
const MAX_TOKENS: usize = 10_000;
/// A length's byte gives a short length below this, and announces two bytes from it on.
const LONG_LIST: u8 = 0xf8;
const SHORT_LENGTHS: usize = 8;
/// A leaf's byte is its index below this, and says how many bytes follow from it on.
const LONG_LEAF: u8 = 0x80;

fn number(input: &mut &[u8], bytes: usize) -> Natural {
    match input.split_off(..bytes.min(input.len())).unwrap_or_default() {
        [byte] => Natural::Word((*byte).into()),
        bytes => BigUint::from_bytes_le(bytes).into(),
    }
}

fn bytes_below(count: usize) -> usize {
    Natural::from(count - 1).bits().div_ceil(8) as usize
}

struct Pending {
    node: NodeId,
    depth: usize,
}

pub(crate) fn decode(generator: &Generator, input: &mut &[u8]) -> Vec<Token> {
    let (grammar, mut tokens) = (&*generator.grammar, Vec::new());
    let (mut pending, mut may_repeat_keys) = (vec![Pending { node: grammar.root, depth: 0 }], false);
    while let Some(Pending { node, depth }) = pending.pop() {
        let (shape, count) = (&grammar[node].shape, &grammar[node].count);
        let room = MAX_TOKENS.saturating_sub(tokens.len() + pending.len());
        let choice = match shape {
            _ if input.is_empty() || depth > MAX_DEPTH || room == 0 || count.is_one() => {
                grammar.smallest()[node].choice
            }
            Shape::Leaf(leaf) => {
                let first = number(input, 1);
                let most = leaf.count.as_ref().map_or(LONG_LEAF.into(), |count| count.bits().div_ceil(8) as usize);
                let index = first
                    .saturating_usize()
                    .checked_sub(LONG_LEAF.into())
                    .map_or(first, |more| number(input, more % most + 1));
                push_leaf(
                    &mut tokens,
                    &leaf.usable_count().map_or(index.clone(), |count| index.div_rem(count).remainder),
                );
                continue;
            }
            Shape::Choice(choice) => {
                choice.order[number(input, bytes_below(choice.order.len())).saturating_usize() % choice.order.len()]
            }
            Shape::List { .. } | Shape::Map { .. } => {
                let (len, first) = (shape.len(), number(input, 1).saturating_usize());
                let extra =
                    if first < LONG_LIST.into() { first % SHORT_LENGTHS } else { number(input, 2).saturating_usize() };
                // Each item that can vary takes a byte, so a few random bytes make no long list.
                let most = if shape.children(1).all(|part| grammar[part].count.is_one()) {
                    extra
                } else {
                    input.len().max(SHORT_LENGTHS)
                };
                let affordable = room / grammar.smallest().cost_of(shape, 1).nodes;
                (len.min + extra.min(most).min(affordable)).min(len.max.unwrap_or(usize::MAX))
            }
        };
        tokens.push(choice as Token);
        may_repeat_keys |= choice > 1 && matches!(shape, Shape::Map { .. });
        let depth = depth + usize::from(shape.is_derived());
        pending.extend(shape.children(choice).rev().map(|node| Pending { node, depth }));
    }
    if may_repeat_keys || generator.has_classes() {
        generator.normalise(&mut tokens);
    }
    tokens
}

pub(crate) fn encode(grammar: &CoreGrammar, tokens: &[Token]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for step in Preorder::default().walk(grammar, grammar.root, tokens) {
        let choice = tokens[step.start] as usize;
        match &grammar[step.node].shape {
            _ if grammar[step.node].count.is_one() => {}
            Shape::Leaf(_) if tokens[step.start] < LONG_LEAF.into() => bytes.push(choice as u8),
            Shape::Leaf(_) => {
                let index = leaf_index(&tokens[step.start..]).big().to_bytes_le();
                bytes.push(LONG_LEAF | (index.len() - 1) as u8);
                bytes.extend(index);
            }
            Shape::Choice(rules) => {
                let place = rules.order.iter().position(|rule| *rule == choice).unwrap_or(0);
                bytes.extend(&place.to_le_bytes()[..bytes_below(rules.order.len())]);
            }
            shape => match choice - shape.len().min {
                extra @ ..SHORT_LENGTHS => bytes.push(extra as u8),
                extra => bytes.extend([LONG_LIST, extra as u8, (extra >> 8) as u8]),
            },
        }
    }
    bytes
}

/// Has `mutate` change the UTF-8 of one of the strings in `tokens`. `None` if it has none, or the result does not fit.
///
/// A fuzzer learns keywords from the comparisons that its subject makes, and only its own edits of bytes can use those.
pub(crate) fn with_mutated_string(
    generator: &Generator,
    tokens: &[Token],
    random: &mut Random,
    mutate: &mut dyn FnMut(&mut Vec<u8>),
) -> Option<Vec<Token>> {
    let (grammar, mut preorder) = (&*generator.grammar, Preorder::default());
    let strings = preorder
        .walk(grammar, grammar.root, tokens)
        .iter()
        .filter_map(|step| Some((step, grammar.char_leaf(step.node)?)));
    let (step, leaf) = strings.clone().nth(random.below(strings.count()))?;
    let old = step.start + 1..step.start + 1 + tokens[step.start] as usize;
    let text: String = tokens[old.clone()].iter().filter_map(|token| leaf.char_at(&Natural::Word(*token))).collect();
    let mut bytes = text.into_bytes();
    mutate(&mut bytes);
    let new: Vec<Token> =
        String::from_utf8_lossy(&bytes).chars().filter_map(|character| leaf.index_of_char(character)?.word()).collect();
    let mut edited = [&tokens[..step.start], &[new.len() as Token], &new, &tokens[old.end..]].concat();
    grammar[step.node].shape.len().allows(new.len()).then(|| {
        generator.normalise(&mut edited);
        edited
    })
}
