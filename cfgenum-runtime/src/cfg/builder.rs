//! Turns rules into the grammar that derived types have too.

use super::Grammar;
use crate::lexicon::{Lexicon, Role};
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::{BaseRules, Choice, CoreGrammar, Field, NodeId, Origin, Rule, Shape, Split, Terminal};
use std::collections::HashMap;
use std::fmt;

/// A part of a rule's right-hand side. See the [module](super) for an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(Kind);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Terminal(String),
    Nonterminal(String),
}

/// A symbol that stands for itself. See the [module](super) for an example.
pub fn terminal(text: impl Into<String>) -> Symbol {
    Symbol(Kind::Terminal(text.into()))
}

/// A symbol that rules expand. See the [module](super) for an example.
pub fn nonterminal(name: impl Into<String>) -> Symbol {
    Symbol(Kind::Nonterminal(name.into()))
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Terminal(text) => write!(f, "{text:?}"),
            Kind::Nonterminal(name) => f.write_str(name),
        }
    }
}

/// Collects the rules of a [`Grammar`].
///
/// ```
/// use cfgenum::cfg::{Grammar, nonterminal, terminal};
///
/// let grammar = Grammar::builder()
///     .rule("A", [terminal("a"), nonterminal("B")])
///     .base_rule("A", [nonterminal("End")])
///     .rule("B", [terminal("b"), nonterminal("A")])
///     .rule("B", [nonterminal("Never")])
///     .rule("End", [])
///     .declare("Never")
///     .chain_split("A")
///     .build("A")?;
/// assert_eq!(grammar.by_index().get(2)?.terminals().collect::<String>(), "abab");
/// # Ok::<(), cfgenum::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Builder {
    definitions: Vec<Definition>,
    places: HashMap<String, usize>,
}

#[derive(Clone)]
struct Definition {
    name: String,
    split: Split,
    rules: Vec<Production>,
}

#[derive(Clone)]
struct Production {
    symbols: Vec<Symbol>,
    is_base: bool,
}

/// See [`Builder`] for an example.
impl Builder {
    /// Adds the rule `name → symbols`, after those that `name` has.
    pub fn rule(mut self, name: &str, symbols: impl IntoIterator<Item = Symbol>) -> Self {
        self.definition(name).rules.push(Production { symbols: symbols.into_iter().collect(), is_base: false });
        self
    }

    /// Adds the rule that tree 0 of `name` starts with, like `#[enumerable(base)]`.
    pub fn base_rule(mut self, name: &str, symbols: impl IntoIterator<Item = Symbol>) -> Self {
        self.definition(name).rules.push(Production { symbols: symbols.into_iter().collect(), is_base: true });
        self
    }

    /// Defines a nonterminal without adding a rule. One that gets no rule has no trees.
    pub fn declare(mut self, name: &str) -> Self {
        self.definition(name);
        self
    }

    /// Splits indices among the children of `name` by the paper's successive pops, like
    /// `#[enumerable(split = "chain")]`. It matters only in rules with more than three.
    pub fn chain_split(mut self, name: &str) -> Self {
        self.definition(name).split = Split::Chain;
        self
    }

    /// Checks the rules, and makes the grammar of the trees of `start`.
    ///
    /// # Errors
    /// If a nonterminal is undefined or has two base rules, or following first rules never ends.
    pub fn build(&self, start: &str) -> Result<Grammar, Error> {
        let root = self.node(start, || "as the start symbol".to_owned())?;
        let shapes = self.definitions.iter().map(|definition| self.shape(definition)).collect::<Result<_, _>>()?;
        let lexicon = Lexicon {
            roles: vec![Role::Rule; self.definitions.len()],
            separator: " ",
            lexer: None,
            skipped: None,
            caseless: Default::default(),
            always_spaced: Default::default(),
        };
        Ok(Grammar::new(CoreGrammar::new(start.to_owned(), root, shapes, BaseRules::AsGiven)?, lexicon, Vec::new()))
    }

    fn definition(&mut self, name: &str) -> &mut Definition {
        let place = *self.places.entry(name.to_owned()).or_insert_with(|| {
            self.definitions.push(Definition { name: name.to_owned(), split: Split::Halves, rules: Vec::new() });
            self.definitions.len() - 1
        });
        &mut self.definitions[place]
    }

    fn node(&self, name: &str, usage: impl FnOnce() -> String) -> Result<NodeId, Error> {
        self.places.get(name).map(|&place| NodeId::new(place)).ok_or_else(|| {
            Error::invalid_grammar(format!(
                "the nonterminal `{name}`, used {}, is undefined: give it a rule, or make it a terminal",
                usage()
            ))
        })
    }

    fn shape(&self, definition: &Definition) -> Result<Shape, Error> {
        let Definition { name, split, rules } = definition;
        if rules.iter().filter(|rule| rule.is_base).count() > 1 {
            return Err(Error::invalid_grammar(format!(
                "`{name}` has more than one base rule: add the others with `rule`"
            )));
        }
        let rules = rules.iter().map(|production| self.rule_of(name, production)).collect::<Result<_, _>>()?;
        let origin = Origin::Derived { ident: name.clone().into(), name: name.clone() };
        Ok(Shape::Choice(Choice { origin, split: *split, rules, order: Vec::new() }))
    }

    fn rule_of(&self, owner: &str, production: &Production) -> Result<Rule, Error> {
        let mut rule = Rule { is_base: production.is_base, size: 1, ..Rule::default() };
        for symbol in &production.symbols {
            match &symbol.0 {
                Kind::Terminal(text) => {
                    rule.terminals.push(Terminal { fields_before: rule.fields.len(), text: text.clone() })
                }
                Kind::Nonterminal(name) => {
                    let symbols = || production.symbols.iter().map(Symbol::to_string).collect::<Vec<_>>().join(" ");
                    rule.fields.push(Field::unnamed(self.node(name, || format!("in `{owner} → {}`", symbols()))?));
                }
            }
        }
        Ok(rule)
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&String> = self.definitions.iter().map(|definition| &definition.name).collect();
        f.debug_struct("Builder").field("nonterminals", &names).finish_non_exhaustive()
    }
}
