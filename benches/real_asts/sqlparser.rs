pub type Ast = sqlparser::ast::Statement;

/// A word of the `Debug` text of a value that holds the language's main construct.
pub const MAIN_CONSTRUCT: &str = "projection";

pub fn parse(text: &str) -> Option<Ast> {
    let statements = sqlparser::parser::Parser::parse_sql(&sqlparser::dialect::GenericDialect, text).ok()?;
    <[Ast; 1]>::try_from(statements).ok().map(|[statement]| statement)
}

pub fn from_bytes(bytes: &[u8]) -> Option<Ast> {
    arbitrary::Arbitrary::arbitrary_take_rest(arbitrary::Unstructured::new(bytes)).ok()
}
