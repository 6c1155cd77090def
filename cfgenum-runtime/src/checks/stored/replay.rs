//! Replay tokens: `v1-<fingerprint of the types>-<derivation>-<checksum>`, in hexadecimal.
//!
//! Users store them, so nothing that goes into one may change under the name `v1`.

use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::grammar::derivation::{BIG_LEAF, Token, head_len, leaf_index, push_leaf};
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::{Choice, CoreGrammar, EntryOrder, Len, Origin, Shape, Whole};
use std::collections::HashMap;

/// FNV-1a, which unlike std's hashers is the same everywhere.
fn hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Spells the types out from the root. Derived types are numbered as they are met, and others are
/// spelled each time, so the text does not depend on how the grammar shares its nodes.
pub(crate) fn fingerprint(grammar: &CoreGrammar) -> u64 {
    let mut text = String::new();
    let mut met = HashMap::new();
    let mut pending = vec![grammar.root];
    while let Some(node) = pending.pop() {
        if let Some(number) = met.get(&node) {
            text += &format!("#{number};");
            continue;
        }
        match &grammar[node].shape {
            Shape::Leaf(leaf) => {
                text += &format!(
                    "{}:{};",
                    leaf.name,
                    leaf.count.as_ref().map_or_else(String::new, |count| count.big().to_string())
                )
            }
            Shape::List { item, len } => {
                text += &format!("list {len};");
                pending.push(*item);
            }
            Shape::Map { key, value, len, order, .. } => {
                text += if *order == EntryOrder::Kept { "ordered " } else { "" };
                text += &if *len == Len::ANY { "map;".to_owned() } else { format!("map {len};") };
                pending.extend([key, value]);
            }
            Shape::Choice(Choice { origin: Origin::Pattern { pattern, .. }, .. }) => {
                text += &format!("regex {pattern};")
            }
            Shape::Choice(choice) => {
                if let Origin::Derived { ident, .. } = &choice.origin {
                    met.insert(node, met.len());
                    text += ident;
                }
                for rule in &choice.rules {
                    let names: String = rule.fields.iter().map(|field| format!("{},", field.name)).collect();
                    text += &format!("|{}({names})", rule.name);
                    pending.extend(rule.fields.iter().map(|field| field.node));
                }
                text += ";";
            }
        }
    }
    hash(&text)
}

pub(crate) fn spell(grammar: &CoreGrammar, value: &Whole<'_>) -> String {
    let words: Vec<String> = value.tokens().iter().map(|token| format!("{token:x}")).collect();
    let body = format!("v1-{:016x}-{}", fingerprint(grammar), words.join("."));
    format!("{body}-{:04x}", hash(&body) >> 32 & 0xffff)
}

pub(crate) fn parse(grammar: &CoreGrammar, token: &str) -> Result<Whole<'static>, Error> {
    let token = token.trim();
    let refused = |why: &str| {
        Error::new(ErrorKind::InvalidSetting, format!("the replay token `{token}` for `{}` {why}", grammar.name))
    };
    let damaged = || refused("is damaged, or from a later release: copy it again, whole");
    let ["v1", types, words, _] = token.split('-').collect::<Vec<_>>()[..] else { return Err(damaged()) };
    if u64::from_str_radix(types, 16).map_err(|_| damaged())? != fingerprint(grammar) {
        return Err(refused(
            "was made for other types: run only the test that it came from, or if the types have changed, remove it",
        ));
    }
    let tokens = words
        .split('.')
        .map(|word| Token::from_str_radix(word, 16))
        .collect::<Result<Vec<_>, _>>()
        .map_err(|_| damaged())?;
    if spell(grammar, &Whole::new(&tokens)) != token || !is_derivation(grammar, &tokens) {
        return Err(damaged());
    }
    Outline::check(grammar, &tokens, &Limits::new()).map_err(|refusal| refusal.about(&grammar.name, &Limits::new()))?;
    Ok(Whole::new(tokens))
}

fn is_derivation(grammar: &CoreGrammar, mut tokens: &[Token]) -> bool {
    let mut pending = vec![grammar.root];
    while let Some(node) = pending.pop() {
        let Some(choice) = tokens.first().map(|first| usize::try_from(*first).unwrap_or(usize::MAX)) else {
            return false;
        };
        let shape = &grammar[node].shape;
        let is_valid = match shape {
            Shape::Leaf(_)
                if tokens[0] == BIG_LEAF && tokens.get(1).is_none_or(|words| *words > tokens.len() as u64 - 2) =>
            {
                false
            }
            Shape::Leaf(_) => {
                let (index, mut canonical) = (leaf_index(tokens), Vec::new());
                push_leaf(&mut canonical, &index);
                grammar[node].count.has(&index) && tokens.starts_with(&canonical)
            }
            Shape::Choice(rules) => rules.order.contains(&choice),
            Shape::List { len, .. } | Shape::Map { len, .. } => len.allows(choice) && choice < tokens.len(),
        };
        if !is_valid {
            return false;
        }
        pending.extend(shape.children(choice).rev());
        tokens = &tokens[head_len(tokens)..];
    }
    tokens.is_empty()
}
