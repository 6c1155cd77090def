//! The text of one leaf. It is a word, or quoted text, and always in ASCII.

use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::{Leaf, LeafMeaning, Scale};
use num_bigint::{BigInt, BigUint};

pub(super) const QUOTES: [char; 3] = ['"', '\'', '`'];

pub(super) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_.+-#/".contains(character) || !character.is_ascii() && !character.is_whitespace()
}

pub(super) fn quoted(quote: char, text: impl Iterator<Item = char>) -> String {
    let escaped = text.map(|character| match character {
        _ if QUOTES.contains(&character) && character != quote => character.to_string(),
        '`' => "\\`".to_owned(),
        _ => character.escape_default().to_string(),
    });
    format!("{quote}{}{quote}", escaped.collect::<String>())
}

/// The inverse of [`quoted`].
pub(super) fn unquoted(quote: char, text: &str) -> Option<String> {
    let mut rest = text.strip_prefix(quote)?.strip_suffix(quote)?.chars();
    let mut unescaped = String::new();
    while let Some(character) = rest.next() {
        unescaped.push(match (character == '\\').then(|| rest.next()) {
            None => character,
            Some(Some('n')) => '\n',
            Some(Some('r')) => '\r',
            Some(Some('t')) => '\t',
            Some(Some('u')) => {
                let (digits, after) = rest.as_str().strip_prefix('{')?.split_once('}')?;
                rest = after.chars();
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
            }
            Some(other) => other.filter(|other| *other == '\\' || QUOTES.contains(other))?,
        });
    }
    Some(unescaped)
}

/// A leaf written by hand has only its index to show. Its count goes with it, to catch a change of numbering.
fn opaque_text(leaf: &Leaf, index: &Natural) -> String {
    let name: String = leaf.name.chars().filter(|character| is_in_word(*character)).collect();
    let count = leaf.count.as_ref().map_or_else(String::new, |count| format!("/{}", count.big()));
    format!("{name}#{}{count}", index.big())
}

fn named_text(source: &str) -> String {
    let is_word = source.chars().all(|character| character.is_ascii() && is_in_word(character));
    let is_string = unquoted('"', source).is_some_and(|text| quoted('"', text.chars()) == source);
    if is_word || is_string { source.to_owned() } else { quoted('`', source.chars()) }
}

pub(super) fn leaf_text(leaf: &Leaf, index: &Natural) -> String {
    let bits = |scale: &dyn Scale| u64::try_from(scale.number_at(index)).expect("a float fits a word");
    let float_text = |text: String, bits: u64| if text == "NaN" { format!("NaN#{bits:x}") } else { text };
    match &leaf.meaning {
        LeafMeaning::Opaque | LeafMeaning::Listed(_) => opaque_text(leaf, index),
        LeafMeaning::Integer(scale) => scale.number_at(index).to_string(),
        LeafMeaning::Char(_) => quoted('\'', leaf.char_at(index).into_iter()),
        LeafMeaning::Float32(scale) => {
            float_text(format!("{:?}", f32::from_bits(bits(&**scale) as u32)), bits(&**scale))
        }
        LeafMeaning::Float64(scale) => float_text(format!("{:?}", f64::from_bits(bits(&**scale))), bits(&**scale)),
        LeafMeaning::Named(sources) => named_text(sources[index.saturating_usize()]),
    }
}

pub(super) fn leaf_from_text(leaf: &Leaf, text: &str) -> Option<Natural> {
    let nan_bits = || u64::from_str_radix(text.strip_prefix("NaN#")?, 16).ok();
    let index = match &leaf.meaning {
        LeafMeaning::Opaque | LeafMeaning::Listed(_) => {
            let index = text.split(['#', '/']).nth(1)?.parse::<BigUint>().ok()?.into();
            Some(index).filter(|index| leaf.count.as_ref().is_none_or(|count| index < count))
        }
        LeafMeaning::Integer(scale) => scale.index_of(&text.parse::<BigInt>().ok()?),
        LeafMeaning::Char(_) => return leaf.index_of_char(unquoted('\'', text)?.parse().ok()?),
        LeafMeaning::Float32(scale) => {
            scale.index_of(&nan_bits().or_else(|| Some(text.parse::<f32>().ok()?.to_bits().into()))?.into())
        }
        LeafMeaning::Float64(scale) => {
            scale.index_of(&nan_bits().or_else(|| Some(text.parse::<f64>().ok()?.to_bits()))?.into())
        }
        LeafMeaning::Named(sources) => sources.iter().position(|source| named_text(source) == text).map(Natural::from),
    };
    // A float that had to be rounded, or an index of another leaf, is not the value that was written.
    index.filter(|index| leaf_text(leaf, index) == text)
}
