use fallible_iterator::FallibleIterator;

pub type Ast = sqlite3_parser::ast::Cmd;

/// A word of the `Debug` text of a value that holds the language's main construct.
pub const MAIN_CONSTRUCT: &str = "SelectBody";

pub fn parse(text: &str) -> Option<Ast> {
    let commands: Vec<Ast> = sqlite3_parser::lexer::sql::Parser::new(text.as_bytes()).collect().ok()?;
    <[Ast; 1]>::try_from(commands).ok().map(|[command]| command)
}

pub fn from_bytes(bytes: &[u8]) -> Option<Ast> {
    arbitrary::Arbitrary::arbitrary_take_rest(arbitrary::Unstructured::new(bytes)).ok()
}
