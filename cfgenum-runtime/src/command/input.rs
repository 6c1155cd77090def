//! Reads the grammar that the command is given.

use super::arguments::{Encoding, Reading};
use super::output::Outcome;
use crate::cfg::{Grammar, Loader};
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

/// Prints its warnings.
pub(super) fn read_grammar(file: &Path, reading: &Reading) -> Outcome<Grammar> {
    let (loader, is_piped) = (loader(reading)?, file == Path::new("-"));
    let name = if is_piped { "standard input".into() } else { file.to_string_lossy() };
    let grammar = if is_piped { from_standard_input(&loader) } else { loader.file(file).map_err(Into::into) };
    let grammar = grammar.map_err(|error| format!("{name}: {error}"))?;
    let more = grammar.warnings().len().checked_sub(MOST_WARNINGS + 1).map(|more| format!("and {} more", more + 1));
    for warning in grammar.warnings().iter().take(MOST_WARNINGS).chain(&more) {
        let _ = writeln!(io::stderr(), "cfgenum: warning: {name}: {warning}");
    }
    Ok(grammar)
}
