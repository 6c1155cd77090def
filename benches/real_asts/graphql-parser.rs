pub type Ast = graphql_parser::query::Document<'static, String>;

/// A word of the `Debug` text of a value that holds the language's main construct.
pub const MAIN_CONSTRUCT: &str = "Field";

pub fn parse(text: &str) -> Option<Ast> {
    graphql_parser::parse_query::<String>(text).ok().map(|document| document.into_static())
}

pub fn from_bytes(bytes: &[u8]) -> Option<Ast> {
    let document = arbitrary::Arbitrary::arbitrary_take_rest(arbitrary::Unstructured::new(bytes));
    document.ok().map(graphql_parser::query::Document::into_static)
}
