//! Derivation trees. They are flat inside, so no operation on one recurses, dropping included.

use crate::lexicon::Spelt;
use crate::lexicon::{END_OF_TEXT, Role, Sentence};
use cfgenum_core::values::value::{Value, outside_subset};
use cfgenum_numbering::basics::error::{Error, ErrorKind};
use cfgenum_numbering::basics::limits::Limits;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::{Choice, CoreGrammar, Origin, RulePart, Shape, Whole};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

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
/// assert_eq!(tree.sentence(), "the dog");
/// assert_eq!(tree.to_string(), "(NP the (N dog))");
/// assert_eq!(format!("{tree:#}"), "NP\n├─ the\n└─ N\n   └─ dog");
///
/// let Some(Child::Tree(noun)) = tree.children().last() else { panic!() };
/// assert_eq!((noun.nonterminal(), noun.rule()), ("N", 1));
/// # Ok::<(), cfgenum::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    whole: Arc<Derivation>,
    /// In the outline of the whole.
    place: usize,
}

struct Derivation {
    grammar: Arc<CoreGrammar>,
    tokens: Vec<Token>,
    outline: Outline,
    /// Made when the text of a token or a class is first needed.
    sentence: OnceLock<Sentence>,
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

impl Derivation {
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

    fn role(&self, place: usize) -> Role {
        self.grammar.lexicon().map_or(Role::Rule, |lexicon| lexicon.roles[self.outline[place].node.position()])
    }

    /// The text of a token or a class.
    fn word(&self, place: usize) -> &str {
        let Sentence { text, words, .. } =
            self.sentence.get_or_init(|| self.grammar.sentence(self.grammar.root, &self.tokens, None));
        let word = words.partition_point(|word| word.tokens.end <= self.outline[place].tokens.start);
        &text[words[word].text.clone()]
    }

    /// The children that users see: a token's text, or a rule's symbols with groups and repeats opened.
    fn items(&self, place: usize) -> std::vec::IntoIter<Item<'_>> {
        let mut items = Vec::new();
        self.append_items(place, &mut items);
        items.into_iter()
    }

    /// Sugar nests no deeper than the text that it was read from.
    fn append_items<'a>(&'a self, place: usize, items: &mut Vec<Item<'a>>) {
        let (subtree, mut children) = (&self.outline[place], self.outline.children(place));
        let append_child = |child: usize, items: &mut Vec<Item<'a>>| match self.role(child) {
            Role::Sugar => self.append_items(child, items),
            _ => items.push(Item::Node { place: child }),
        };
        match &self.grammar[subtree.node].shape {
            shape if matches!(shape, Shape::Leaf(_)) || self.role(place) == Role::Token => {
                items.push(Item::Terminal(self.word(place)))
            }
            Shape::Choice(choice) => {
                for part in choice.rules[self.tokens[subtree.tokens.start] as usize].parts() {
                    match part {
                        RulePart::Terminal(END_OF_TEXT) => {}
                        RulePart::Terminal(text) => items.push(Item::Terminal(text)),
                        RulePart::Field(_) => children.next().into_iter().for_each(|child| append_child(child, items)),
                    }
                }
            }
            _ => children.for_each(|child| append_child(child, items)),
        }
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

    /// One child for each symbol of that rule, with groups and repeats opened. A token has its text alone.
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

    /// The tree's text. Its words have a space between them, unless the grammar is in ANTLR or pest and skips none.
    pub fn sentence(&self) -> String {
        self.sentence_with(None)
    }

    pub(crate) fn sentence_with(&self, separator: Option<&str>) -> String {
        self.whole.grammar.sentence(self.whole.outline[self.place].node, self.tokens(), separator).text
    }

    pub(crate) fn reads_back(&self) -> bool {
        self.whole.grammar.reads_back(self.tokens())
    }

    pub(crate) fn tokens(&self) -> &[Token] {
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
        let grammar = grammar.shared_whole();
        let outline = Outline::new(grammar, grammar.root, tokens);
        Self {
            whole: Arc::new(Derivation {
                grammar: grammar.clone(),
                tokens: tokens.to_vec(),
                outline,
                sentence: OnceLock::new(),
            }),
            place: 0,
        }
    }

    fn __to_derivation(
        &self,
        grammar: &Arc<CoreGrammar>,
        limits: &Limits,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Error> {
        if !Arc::ptr_eq(grammar.shared_whole(), &self.whole.grammar)
            || self.whole.outline[self.place].node != self.whole.grammar.root
        {
            let message = format!(
                "this tree of `{}` is not a tree of `{}` in this grammar: ask the grammar that made it, for a tree of its start part",
                self.nonterminal(),
                grammar.name
            );
            return Err(Error::new(ErrorKind::NotEnumerated, message));
        }
        *tokens = grammar.narrow(Whole::new(self.tokens())).map_err(|why| outside_subset(grammar, &why))?;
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
