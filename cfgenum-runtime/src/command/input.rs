//! Reads the grammar and the texts that the command is given.

use super::arguments::{Encoding, Reading};
use super::output::Outcome;
use crate::cfg::{Grammar, Loader};
use crate::system::encoding::{Undecodable, decode_text};
use crate::text::location::Location;
use std::fmt::Display;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

const MOST_WARNINGS: usize = 10;

fn loader(reading: &Reading) -> Outcome<Loader> {
    let mut loader = reading.notation.into_iter().fold(Grammar::loader(), Loader::notation);
    loader = reading.start.iter().fold(loader, |loader, name| loader.start(name));
    for token in &reading.tokens {
        let (name, text) = token
            .split_once('=')
            .ok_or_else(|| format!("`--token {token}` has no text: write it like `--token NAME=text`"))?;
        loader = loader.token(name, text);
    }
    loader = if reading.allow_undefined { loader.allow_undefined() } else { loader };
    Ok(if reading.encoding == Encoding::Latin1 { loader.latin1() } else { loader })
}

fn from_standard_input(loader: &Loader) -> Outcome<Grammar> {
    if io::stdin().is_terminal() {
        eprintln!("cfgenum: type a grammar, and end it with Ctrl-D");
    }
    let mut bytes = Vec::new();
    io::stdin().take(Grammar::LONGEST_TEXT as u64 + 1).read_to_end(&mut bytes)?;
    Ok(loader.bytes(&bytes)?)
}

pub(super) fn warn(name: impl Display, warning: impl Display) {
    let _ = writeln!(io::stderr(), "cfgenum: warning: {name}: {warning}");
}

pub(super) fn read_bytes(file: &Path) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    let read =
        if file == Path::new("-") { io::stdin().read_to_end(&mut bytes).map(|_| bytes) } else { std::fs::read(file) };
    read.map_err(|error| format!("{} cannot be read: {error}", file.display()).into())
}

pub(super) fn text_of(bytes: &[u8], reading: &Reading) -> Outcome<String> {
    if reading.bytes {
        return Ok(bytes.iter().copied().map(char::from).collect());
    }
    // A NUL makes UTF-8 look like a wider encoding.
    let text = std::str::from_utf8(bytes)
        .map(|text| text.trim_start_matches('\u{feff}').to_owned())
        .or_else(|_| decode_text(bytes));
    text.map_err(|Undecodable { before, encoding }| {
        format!("{}: this is not {encoding}: save it as UTF-8, or give `--bytes`", Location::after(&before)).into()
    })
}

/// Prints its warnings, but for those that a separator has settled.
pub(super) fn read_grammar(file: &Path, reading: &Reading, separator: Option<&str>) -> Outcome<Grammar> {
    let (loader, is_piped) = (loader(reading)?, file == Path::new("-"));
    let name = if is_piped { "standard input".into() } else { file.to_string_lossy() };
    let grammar = if is_piped { from_standard_input(&loader) } else { loader.file(file).map_err(Into::into) };
    let grammar = grammar.map_err(|error| format!("{name}: {error}"))?;
    let warnings = Vec::from_iter(
        grammar.warnings().iter().filter(|warning| separator.is_none() || !warning.contains("`--separator")),
    );
    let more = warnings.len().checked_sub(MOST_WARNINGS + 1).map(|more| format!("and {} more", more + 1));
    warnings.into_iter().take(MOST_WARNINGS).chain(&more).for_each(|warning| warn(&name, warning));
    Ok(grammar)
}
