//! From a file, bytes or text to a grammar.

use super::Grammar;
use super::lower::{Undefined, lower};
use super::model::{Alternative, Complaint, Definition, Model, Name, Read, Term};
use super::notations::{Notation, Source, read, with_core_rules};
use crate::system::encoding::{Undecodable, decode_text};
use crate::text::location::Location;
use cfgenum_numbering::basics::error::Error;
use std::io::Read as _;
use std::path::Path;
use std::str::FromStr;

/// Reads a grammar with settings. Each is like the command's flag of that name, which error messages use.
///
/// ```
/// use cfgenum::cfg::{Grammar, Notation};
///
/// let loader = Grammar::loader().notation(Notation::Ebnf).start("call").token("NAME", "f");
/// let grammar = loader.text("unused -> MISSING \n call -> NAME '(' call? ')'")?;
///
/// assert_eq!(grammar.by_size().get(1)?.sentence(), "f ( f ( ) )");
/// assert!(grammar.warnings()[0].contains("`MISSING` is undefined"));
/// # Ok::<(), cfgenum::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    notation: Option<Notation>,
    start: Option<String>,
    tokens: Vec<GivenToken>,
    undefined: Undefined,
    is_latin1: bool,
}

#[derive(Clone, Debug)]
struct GivenToken {
    name: String,
    text: String,
}

/// See [`Loader`] for an example.
impl Loader {
    /// Reads this notation. Otherwise it is told from the text and the file's name.
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation: Some(notation), ..self }
    }

    /// Starts from this nonterminal.
    pub fn start(self, name: &str) -> Self {
        Self { start: Some(name.to_owned()), ..self }
    }

    /// Gives a text to a name, in place of any rules that the grammar has for it. A name may be given several.
    pub fn token(mut self, name: &str, text: &str) -> Self {
        self.tokens.push(GivenToken { name: name.to_owned(), text: text.to_owned() });
        self
    }

    /// Leaves out the rules that need an undefined name, with a warning.
    pub fn allow_undefined(self) -> Self {
        Self { undefined: Undefined::HasNoTrees, ..self }
    }

    /// Reads bytes as Latin-1, like `--encoding latin1`.
    pub fn latin1(self) -> Self {
        Self { is_latin1: true, ..self }
    }

    /// Reads text. An ANTLR parser grammar needs its lexer grammar in the same text.
    ///
    /// # Errors
    /// If it is no grammar. The message gives the line and column.
    pub fn text(&self, text: &str) -> Result<Grammar, Error> {
        check_length(text.len())?;
        self.finish(self.model(text, None), text.as_bytes())
    }

    /// Reads the bytes of a file.
    ///
    /// # Errors
    /// As for `text`, or if they are not UTF-8, UTF-16 or UTF-32 outside comments.
    pub fn bytes(&self, bytes: &[u8]) -> Result<Grammar, Error> {
        check_length(bytes.len())?;
        self.finish(self.model_of_bytes(bytes, None), bytes)
    }

    /// Reads a file, and the files beside it that an ANTLR grammar names.
    ///
    /// # Errors
    /// As for `bytes`, or if a file cannot be read.
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Grammar, Error> {
        let bytes = bytes_of(path.as_ref())?;
        self.finish(self.model_of_bytes(&bytes, Some(path.as_ref())), &bytes)
    }

    fn model(&self, text: &str, path: Option<&Path>) -> Read<Model> {
        let neighbour = |file: &str| {
            let path = path.ok_or("only a grammar that is read from a file can name another")?.with_file_name(file);
            let bytes = bytes_of(&path).map_err(|error| error.to_string())?;
            Ok(decode_text(&bytes).ok().filter(|_| !self.is_latin1).unwrap_or_else(|| latin1(&bytes)))
        };
        let (extension, tokens) = (
            path.and_then(Path::extension).and_then(|it| it.to_str()),
            self.tokens.iter().map(|token| &*token.name).collect(),
        );
        read(&Source { text, extension, given_tokens: tokens, neighbour: &neighbour }, self.notation)
    }

    /// A stray byte does no harm if the model is the same whatever character it is taken for.
    fn model_of_bytes(&self, bytes: &[u8], path: Option<&Path>) -> Read<Model> {
        let Undecodable { mut before, encoding } = match decode_text(bytes) {
            _ if self.is_latin1 => return self.model(&latin1(bytes), path),
            Ok(text) => return self.model(&text, path),
            Err(undecodable) => undecodable,
        };
        if encoding == "UTF-8" {
            let runs: Vec<&str> = bytes.utf8_chunks().map(|chunk| chunk.valid()).collect();
            let is_open_ended = bytes.utf8_chunks().last().is_some_and(|last| !last.invalid().is_empty());
            let text_with = |changed: usize, strays: usize| -> String {
                let stray = |place: usize| {
                    if place >= strays {
                        ""
                    } else if place < changed {
                        "\u{e9}"
                    } else {
                        "\u{e8}"
                    }
                };
                runs.iter().enumerate().flat_map(|(place, run)| [*run, stray(place)]).collect()
            };
            let strays = runs.len() - usize::from(!is_open_ended);
            let model = self.model(&text_with(0, strays), path);
            let is_harmless = |changed: &usize| self.model(&text_with(*changed, strays), path) == model;
            if is_harmless(&strays) {
                return model;
            }
            before = runs[..=Vec::from_iter(1..strays).partition_point(is_harmless)].join("?");
        }
        Err(Location::after(&before).complaint(format!(
            "this is not {encoding}. The file may be in Latin-1 or another code page, which cannot be told apart: save it as \
             UTF-8, or give `--encoding latin1`"
        )))
    }

    fn finish(&self, model: Read<Model>, bytes: &[u8]) -> Result<Grammar, Error> {
        self.lowered(model.map_err(Complaint::into_error)?).or_else(|error| {
            let as_abnf =
                decode_text(bytes).ok().filter(|_| self.notation.is_none()).and_then(|text| with_core_rules(&text));
            as_abnf.map_or(Err(error), |model| self.lowered(model))
        })
    }

    fn lowered(&self, mut model: Model) -> Result<Grammar, Error> {
        let name = |text: &String| Name { text: text.clone(), at: Location::after("") };
        model.start =
            self.start.as_ref().map(name).or(model.start).or_else(|| Some(model.definitions.first()?.name.clone()));
        let is_given = |name: &str| self.tokens.iter().any(|token| token.name == name);
        model.definitions.retain(|definition| !is_given(&definition.name.text));
        model.has_unread_lexer_parts |= !self.tokens.is_empty();
        model.definitions.extend(self.tokens.iter().map(|token| Definition {
            name: name(&token.name),
            is_token: true,
            alternatives: vec![Alternative::of(vec![Term::Literal(token.text.clone())])],
        }));
        lower(model, self.undefined)
    }
}

fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

fn bytes_of(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take(Grammar::LONGEST_TEXT as u64 + 1).read_to_end(&mut bytes));
    check_length(read.map_err(|error| Error::invalid_grammar(format!("the file cannot be read: {error}")))?)?;
    Ok(bytes)
}

fn check_length(bytes: usize) -> Result<(), Error> {
    if bytes <= Grammar::LONGEST_TEXT {
        return Ok(());
    }
    Err(Error::invalid_grammar(
        "the grammar is longer than the limit of 16 MiB: check that it is the right file, or use `Grammar::builder`"
            .to_owned(),
    ))
}

impl Grammar {
    /// The longest text that is read as a grammar, in bytes: 16 MiB. See the [module](super) for an example.
    pub const LONGEST_TEXT: usize = 16 << 20;

    /// Reads the bytes of a file, as `str::parse` reads text. See the [module](super) for an example.
    ///
    /// # Errors
    /// If they are not UTF-8, UTF-16 or UTF-32, or the text is no grammar. The message gives the line and column.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Loader::default().bytes(bytes)
    }
}

impl FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Loader::default().text(text)
    }
}
