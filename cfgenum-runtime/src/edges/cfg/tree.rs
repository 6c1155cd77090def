//! Derivation trees. They are flat inside, so no operation on one recurses, dropping included.

use crate::basics::error::{Error, ErrorKind};
use crate::basics::limits::Limits;
use crate::grammar::derivation::Token;
use crate::grammar::outline::Outline;
use crate::grammar::{Choice, CoreGrammar, Origin, Rule, RulePart, Shape};
use crate::values::value::Value;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A derivation tree of a [`Grammar`](super::Grammar). `{}` prints it on one line, and `{:#}` draws it.
///
/// Trees are equal if they come from the same grammar, or clones of it, and take the same rules.
///
/// ```
/// use cfgenum::cfg::{Child, Grammar, nonterminal, terminal};
///
/// let grammar = Grammar::builder()
///     .rule("NP", [terminal("the"), nonterminal("N")])
///     .rule("N", [terminal("cat")])
///     .rule("N", [terminal("dog")])
///     .build("NP")?;
/// let tree = grammar.by_index().get(1)?;
///
/// assert_eq!(tree.terminals().collect::<Vec<_>>(), ["the", "dog"]);
/// assert_eq!(tree.to_string(), "(NP the (N dog))");
/// assert_eq!(format!("{tree:#}"), "NP\n├─ the\n└─ N\n   └─ dog");
///
/// let Some(Child::Tree(noun)) = tree.children().last() else { panic!() };
/// assert_eq!((noun.nonterminal(), noun.rule()), ("N", 1));
/// # Ok::<(), cfgenum::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    whole: Arc<Whole>,
    /// In the outline of the whole.
    place: usize,
}

struct Whole {
    grammar: Arc<CoreGrammar>,
    tokens: Vec<Token>,
    outline: Outline,
}

/// A child of a [`Tree`], which has an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Child<'a> {
    /// A terminal's text.
    Terminal(&'a str),
    /// The tree of a nonterminal.
    Tree(Tree),
}

/// A node or terminal, as met in preorder.
struct Line<'a> {
    item: Item<'a>,
    depth: usize,
    is_last_child: bool,
}

#[derive(Clone, Copy)]
enum Item<'a> {
    Terminal(&'a str),
    Node { place: usize },
}

impl Whole {
    fn choice(&self, place: usize) -> &Choice {
        let Shape::Choice(choice) = &self.grammar[self.outline[place].node].shape else {
            unreachable!("every node is a nonterminal")
        };
        choice
    }

    fn name(&self, place: usize) -> &str {
        let Origin::Derived { name, .. } = &self.choice(place).origin else {
            unreachable!("every node is a nonterminal")
        };
        name
    }

    fn rule(&self, place: usize) -> &Rule {
        &self.choice(place).rules[self.tokens[self.outline[place].tokens.start] as usize]
    }

    fn items(&self, place: usize) -> impl DoubleEndedIterator<Item = Item<'_>> {
        let children: Vec<usize> = self.outline.children(place).collect();
        self.rule(place).parts().map(move |part| match part {
            RulePart::Terminal(text) => Item::Terminal(text),
            RulePart::Field(field) => Item::Node { place: children[field] },
        })
    }

    fn lines(&self, place: usize) -> impl Iterator<Item = Line<'_>> {
        let mut pending = vec![Line { item: Item::Node { place }, depth: 0, is_last_child: true }];
        std::iter::from_fn(move || {
            let line = pending.pop()?;
            if let Item::Node { place } = line.item {
                let children = self.items(place).rev().enumerate();
                pending.extend(children.map(|(from_end, item)| Line {
                    item,
                    depth: line.depth + 1,
                    is_last_child: from_end == 0,
                }));
            }
            Some(line)
        })
    }
}

/// See [`Tree`] for an example.
impl Tree {
    /// The nonterminal at the root.
    pub fn nonterminal(&self) -> &str {
        self.whole.name(self.place)
    }

    /// Which rule of that nonterminal the root takes, from 0, in the order they were added.
    pub fn rule(&self) -> usize {
        self.tokens()[0] as usize
    }

    /// One child for each symbol of that rule.
    pub fn children(&self) -> impl Iterator<Item = Child<'_>> {
        self.whole.items(self.place).map(|item| match item {
            Item::Terminal(text) => Child::Terminal(text),
            Item::Node { place } => Child::Tree(Self { whole: self.whole.clone(), place }),
        })
    }

    /// The tree's terminal string, from left to right.
    pub fn terminals(&self) -> impl Iterator<Item = &str> {
        self.whole.lines(self.place).filter_map(|line| match line.item {
            Item::Terminal(text) => Some(text),
            Item::Node { .. } => None,
        })
    }

    fn tokens(&self) -> &[Token] {
        &self.whole.tokens[self.whole.outline[self.place].tokens.clone()]
    }

    fn draw(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut margin = Vec::new();
        for Line { item, depth, is_last_child } in self.whole.lines(self.place) {
            if depth > 0 {
                margin.truncate(depth - 1);
                write!(f, "\n{}{}", margin.concat(), if is_last_child { "└─ " } else { "├─ " })?;
                margin.push(if is_last_child { "   " } else { "│  " });
            }
            f.write_str(match item {
                Item::Terminal(text) => text,
                Item::Node { place } => self.whole.name(place),
            })?;
        }
        Ok(())
    }
}

impl Value for Tree {
    fn __from_derivation(grammar: &Arc<CoreGrammar>, tokens: &[Token]) -> Self {
        let outline = Outline::new(grammar, grammar.root, tokens);
        Self { whole: Arc::new(Whole { grammar: grammar.clone(), tokens: tokens.to_vec(), outline }), place: 0 }
    }

    fn __to_derivation(
        &self,
        grammar: &Arc<CoreGrammar>,
        limits: &Limits,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Error> {
        if !Arc::ptr_eq(grammar, &self.whole.grammar) || self.whole.outline[self.place].node != grammar.root {
            let message = format!(
                "this tree of `{}` is not a tree of `{}` in this grammar: ask the grammar that made it, for a tree of its start part",
                self.nonterminal(),
                grammar.name
            );
            return Err(Error::new(ErrorKind::NotEnumerated, message));
        }
        self.tokens().clone_into(tokens);
        Outline::check(grammar, tokens, limits).map_err(|refusal| refusal.about(&grammar.name, limits))
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() {
            return self.draw(f);
        }
        let mut open = 0;
        for Line { item, depth, .. } in self.whole.lines(self.place) {
            write!(f, "{}{}", ")".repeat(open - depth), if depth > 0 { " " } else { "" })?;
            open = depth;
            match item {
                Item::Terminal(text) => f.write_str(text)?,
                Item::Node { place } => {
                    write!(f, "({}", self.whole.name(place))?;
                    open += 1;
                }
            }
        }
        f.write_str(&")".repeat(open))
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.whole.grammar, &other.whole.grammar)
            && self.nonterminal() == other.nonterminal()
            && self.tokens() == other.tokens()
    }
}

impl Eq for Tree {}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.tokens().hash(state);
    }
}
