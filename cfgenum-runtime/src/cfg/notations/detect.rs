//! Tells the notation of a text that is not in NLTK's or plain BNF.

use super::cursor::{Cursor, is_blank, is_in_identifier};
use super::{Notation, Source};
use crate::cfg::model::Read;
use crate::text::location::{Location, lines};

/// `None` if it is none that can be read unasked. It is an error if it is one that cannot be read at all.
pub(super) fn notation_of(source: &Source<'_>) -> Read<Option<Notation>> {
    let mut cursor = Cursor::new(source.text);
    while !cursor.take_while(is_blank).is_empty()
        || ["//", "#", ";", "--"].iter().any(|mark| cursor.rest.starts_with(mark)) && !cursor.take_line().is_empty()
        || [["/*", "*/"], ["(*", "*)"]].into_iter().any(|marks| cursor.eat_comment(marks) == Ok(true))
    {}
    let head = cursor.take_while(|character| !":=;→⟶{".contains(character));
    let words: Vec<&str> = head.split_whitespace().take(4).collect();
    let is_antlr = matches!(words[..], ["grammar", _, ..] | ["lexer" | "parser", "grammar", _, ..])
        && cursor.rest.starts_with(';');
    let after_modifier =
        cursor.rest.strip_prefix('=').unwrap_or_default().trim_start().trim_start_matches(['_', '@', '$', '!']);
    let has_terminators = lines(source.text).any(|line| !line.contains("//") && line.trim_end().ends_with([';', '.']));
    let is_pest = after_modifier.trim_start().starts_with('{')
        && (source.text.contains(" ~ ") || !has_terminators && !source.text.contains("} ,"));
    match source.extension {
        Some("g4") => return Ok(Some(Notation::Antlr)),
        Some("pest") => return Ok(Some(Notation::Pest)),
        _ if is_antlr => return Ok(Some(Notation::Antlr)),
        _ if is_pest && source.extension != Some("ebnf") => return Ok(Some(Notation::Pest)),
        _ => {}
    }
    for (line, text) in (1..).zip(lines(source.text)) {
        if let Some(name) = foreign_notation(text.trim(), source.extension) {
            return Err(Location { line, column: 1 }.complaint(format!(
                "this looks like {name}, which cannot be read: rewrite it in EBNF, or give `--notation` if it is something else"
            )));
        }
    }
    // With an arrow, or one bare colon, a stray mark is more likely a slip in NLTK's notation.
    let has_arrow = ["->", "–>", "—>"].iter().any(|arrow| head.contains(arrow)) || cursor.rest.starts_with("=>");
    let is_whole = cursor.rest.contains(';')
        || cursor.rest.matches(':').nth(1).is_some()
        || cursor.rest.contains(['*', '+', '?', '|']);
    let is_ebnf = !has_arrow
        && (["=", "::=", ":="].iter().any(|mark| cursor.rest.starts_with(mark))
            || cursor.rest.starts_with(':') && is_whole);
    Ok((is_ebnf || source.extension == Some("ebnf")).then_some(Notation::Ebnf))
}

/// ABNF or GBNF, if the text has signs of one. A count such as `1*x` is no sign, since ISO's EBNF has it too.
pub(super) fn spelling_its_own_spaces(source: &Source<'_>) -> Option<Notation> {
    let defines = |name: &str| {
        lines(source.text)
            .any(|line| line.split_once("::=").is_some_and(|(head, _)| head.trim_matches(is_blank) == name))
    };
    let is_a_sign = |line: &str| {
        let bare: String = line.split('"').step_by(2).collect::<Vec<_>>().join("q");
        let bare = bare.split(';').next().unwrap_or_default();
        let has_a_range = bare.as_bytes().windows(2).any(|pair| {
            matches!(
                pair,
                [b'*', b'0'..=b'9'] | [b' ' | b'(' | b'[' | b'=', b'*'] | [b'0'..=b'9', b'A'..=b'Z' | b'q' | b'(']
            )
        });
        bare.contains(['/', '%', '<']) || has_a_range || line.trim_start().starts_with(';')
    };
    let is_laid_out_so = lines(source.text).filter(|line| line.contains('=')).count() > 1
        && !lines(source.text).any(|line| line.trim_end().ends_with([';', '.']) && !line.contains("; "));
    match source.extension {
        Some("abnf") => Some(Notation::Abnf),
        Some("ebnf" | "g4" | "pest") => None,
        _ if defines("root") && ["ws", "space", "sp"].into_iter().any(defines) => Some(Notation::Gbnf),
        _ if source.text.contains("::=") || !source.text.contains('=') => None,
        _ if is_laid_out_so || lines(source.text).any(is_a_sign) => Some(Notation::Abnf),
        _ => None,
    }
}

fn foreign_notation(line: &str, extension: Option<&str>) -> Option<&'static str> {
    let starts_with = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    let after_name = line.trim_start_matches(|character| is_in_identifier(character) || character == '-');
    let has_name = after_name.len() < line.len();
    let has_features = line.contains("->")
        && line.split('[').skip(1).any(|inside| {
            inside.split(']').next().is_some_and(|inside| inside.contains('=') || inside.starts_with(['+', '-']))
        });
    Some(match extension {
        _ if line == "%%" || line == "%{" => "a yacc or Bison grammar",
        _ if starts_with(&["%import ", "%ignore ", "%declare ", "?start"]) => "a Lark grammar",
        _ if line.contains("grammar({") || starts_with(&["\"rules\"", "{"]) && line.contains("\"rules\":") => {
            "a tree-sitter grammar"
        }

        _ if has_name && has_features => "one of NLTK's feature grammars",
        _ if has_name && after_name.trim_start().starts_with("<-") => "a PEG",
        Some("y" | "yy") => "a yacc or Bison grammar",
        Some("lark") => "a Lark grammar",

        Some("fcfg") => "one of NLTK's feature grammars",
        _ => return None,
    })
}
