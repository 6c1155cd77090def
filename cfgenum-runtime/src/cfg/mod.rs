//! Context-free grammars given as data or as text, in the same orders as derived types.
//!
//! A nonterminal is numbered as an enum would be whose variants are its rules, and whose fields are
//! the nonterminals in them. A tree's size is its number of rules.
//!
//! ```
//! use cfgenum::cfg::{Grammar, nonterminal, terminal};
//!
//! let grammar = Grammar::builder()
//!     .rule("S", [terminal("x")])
//!     .rule("S", [terminal("("), nonterminal("S"), terminal("+"), nonterminal("S"), terminal(")")])
//!     .build("S")?;
//!
//! let tree = grammar.by_index().get(2)?;
//! assert_eq!(tree.terminals().collect::<String>(), "((x+x)+x)");
//! assert_eq!(grammar.by_index().index_of(&tree)?, 2u8.into());
//! assert_eq!(grammar.by_size().count(7), 5u8.into());
//! assert_eq!(grammar.by_lz().get(0)?.to_string(), "(S x)");
//! assert_eq!(grammar.cardinality(), cfgenum::Cardinality::Infinite);
//!
//! // The same grammar as text. The page `cfgenum::manual::grammars` describes the notation.
//! let text = "S -> 'x' | '(' S '+' S ')'";
//! assert!(text.len() <= Grammar::LONGEST_TEXT);
//! for parsed in [text.parse::<Grammar>()?, Grammar::from_bytes(text.as_bytes())?] {
//!     assert_eq!(parsed.by_index().get(2)?.to_string(), tree.to_string());
//! }
//! # Ok::<(), cfgenum::Error>(())
//! ```

mod builder;
mod loader;
mod lower;
mod model;
mod notations;
mod parse;
#[cfg(feature = "cli")]
mod sentences;
mod tree;

pub use builder::{Builder, Symbol, nonterminal, terminal};
pub use loader::Loader;
pub use notations::Notation;
#[cfg(feature = "cli")]
pub(crate) use sentences::{MOST_MISREADS, Selection, Sentences};
pub use tree::{Child, Tree};

use crate::lexicon::Lexicon;
use crate::lexicon::Spelt;
use crate::subsets::subset::Subset;
use cfgenum_core::values::engines::Engines;
use cfgenum_core::values::orders::{ByCompact, ByIndex, ByLz, BySize};
use cfgenum_core::values::value::Value;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::number::Cardinality;
use cfgenum_numbering::grammar::{Choice, CoreGrammar, Origin, Shape};
use std::fmt;
use std::sync::Arc;

/// A checked grammar with a start symbol. Clones share their tables. See the [module](self) for an example.
#[derive(Clone)]
pub struct Grammar {
    engines: Arc<Engines>,
    automata: Arc<parse::Automata>,
    warnings: Arc<[String]>,
}

/// See the [module](self) for an example.
impl Grammar {
    /// A builder with no rules.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// A loader, for text that needs settings, or for a file. [`Loader`] has an example.
    pub fn loader() -> Loader {
        Loader::default()
    }

    /// Rules go by their numbers in reports, and in `Subset::skip`.
    fn new(mut grammar: CoreGrammar, lexicon: Lexicon, warnings: Vec<String>) -> Self {
        for node in &mut grammar.nodes {
            if let Shape::Choice(Choice { origin: Origin::Derived { .. }, rules, .. }) = &mut node.shape {
                rules.iter_mut().enumerate().for_each(|(number, rule)| rule.name = number.to_string().into());
            }
        }
        grammar.spelling = Some(Box::new(lexicon));
        Self { engines: Engines::new(grammar), automata: Arc::default(), warnings: warnings.into() }
    }

    /// What was ignored or may have been misread when it was loaded. [`Loader`] has an example.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Its trees, for samples, a covering set, filters and checks. It leaves out those that an ANTLR grammar's lexer
    /// would misread. `skip` and `weight` name a rule by its nonterminal and its number from 0, as in `S::1`.
    ///
    /// ```
    /// let grammar: cfgenum::cfg::Grammar = "sum ::= [0-9] ('+' sum)?".parse()?;
    /// let failed = cfgenum::Check::new().run_on(&grammar.subset(), |tree| !tree.sentence().contains("+ 7"));
    /// assert_eq!(failed.unwrap_err().value().sentence(), "0 + 7");
    /// # Ok::<(), cfgenum::Error>(())
    /// ```
    pub fn subset(&self) -> Subset<Tree> {
        let all = Subset::of(Ok(self.engines.clone()));
        if self.engines.grammar.lexer().is_some() { all.filter(Tree::reads_back) } else { all }
    }

    /// The smallest tree that has this text, and always the same one. Each sentence of the grammar gives a tree with that
    /// very sentence. Other spacing is taken too, and is not kept. The page `cfgenum::manual::grammars` has the limits.
    ///
    /// ```
    /// let grammar: cfgenum::cfg::Grammar = "S -> 'a' | 'b' | S '+' S".parse()?;
    /// assert_eq!(grammar.parse("a + b")?.to_string(), "(S (S a) + (S b))");
    /// assert_eq!(grammar.parse("a+b\n")?.sentence(), "a + b");
    /// assert_eq!(grammar.parse("a + +").unwrap_err().to_string(), r#"line 1, column 5: expected "a" or "b", and found "+""#);
    /// # Ok::<(), cfgenum::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not in the grammar, with the line, the column and what was expected. Or if it takes too much work.
    pub fn parse(&self, text: &str) -> Result<Tree, Error> {
        self.parse_with(text, None)
    }

    pub(crate) fn parse_with(&self, text: &str, separator: Option<&str>) -> Result<Tree, Error> {
        let tokens = parse::parse(&self.engines.grammar, &self.automata, text, separator)?;
        Ok(Tree::__from_derivation(&self.engines.grammar, &tokens))
    }

    /// How many trees the start symbol has.
    pub fn cardinality(&self) -> Cardinality {
        self.engines.grammar.count().into()
    }

    /// The trees in index order, the paper's Algorithm A.
    pub fn by_index(&self) -> ByIndex<Tree> {
        ByIndex::new(Ok(self.engines.clone()))
    }

    /// The trees in size order.
    pub fn by_size(&self) -> BySize<Tree> {
        BySize::new(Ok(self.engines.clone()))
    }

    /// The trees in compact order.
    pub fn by_compact(&self) -> ByCompact<Tree> {
        ByCompact::new(Ok(self.engines.clone()))
    }

    /// The trees in LZ order, the paper's Algorithm B.
    pub fn by_lz(&self) -> ByLz<Tree> {
        ByLz::new(Ok(self.engines.clone()))
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").field("start", &self.engines.grammar.name).finish_non_exhaustive()
    }
}
