//! A grammar as the parser reads it: each rule is a row of states, and a repeat is a row whose last state may loop.

use crate::lexicon::{END_OF_TEXT, Lexicon, Role};
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{CoreGrammar, NodeId, RulePart, Shape};

pub(super) type StateId = u32;
pub(super) type Symbol = u32;
/// A size, as size order counts it.
pub(super) type Cost = u32;

/// What lies between the words of a text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    /// A lexer has cut it into tokens.
    Tokens,
    Joined,
    /// Exactly the separator comes before each word.
    Separated,
    /// Any blanks do.
    Loose,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Terminal {
    Text(String),
    /// A gap, and then this text.
    Word(String),
    Gap,
    /// The next word starts right here.
    NoGap,
    Class(NodeId),
    Token(NodeId),
    End,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    BetweenWords,
    InWord,
    /// Only the derivations that have no text.
    Empty,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    Terminal(Terminal),
    Node(NodeId, Context),
    /// A token or a class, with the gap before it.
    Word(NodeId),
    /// A rule inside a word, that may have gaps between its own parts.
    Spaced(NodeId),
    Start(NodeId),
}

/// What a rule adds to a derivation, before its parts.
#[derive(Clone, Copy)]
pub(super) enum Head {
    Nothing,
    Rule(Token),
    Length,
}

pub(super) struct State {
    pub owner: Symbol,
    pub head: Head,
    /// Of its rule.
    pub first: StateId,
    pub accepts: bool,
    pub step: Option<Step>,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub symbol: Symbol,
    pub next: StateId,
    pub cost: Cost,
}

/// A state, and what it costs to get there with no text.
#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub state: StateId,
    pub cost: Cost,
}

#[derive(Default)]
pub(super) struct SymbolTable {
    pub terminal: Option<Terminal>,
    /// The first state of each rule.
    pub rules: Vec<Reached>,
    /// The end of its smallest derivation that has no text.
    pub empty: Option<Reached>,
}

#[derive(Default)]
pub(super) struct Automaton {
    pub states: Vec<State>,
    pub symbols: Vec<SymbolTable>,
    by_meaning: QuickMap<Meaning, Symbol>,
}

struct Builder<'a> {
    automaton: Automaton,
    grammar: &'a CoreGrammar,
    lexicon: &'a Lexicon,
    spelling: Spelling,
    waiting: Vec<(Symbol, Meaning)>,
}

impl Automaton {
    /// Where words are joined, it can start from any token too.
    pub fn new(grammar: &CoreGrammar, lexicon: &Lexicon, spelling: Spelling) -> Self {
        let mut builder = Builder { automaton: Self::default(), grammar, lexicon, spelling, waiting: Vec::new() };
        let is_a_token = |node: &NodeId| spelling == Spelling::Joined && lexicon.roles[node.position()] == Role::Token;
        grammar
            .ids()
            .filter(is_a_token)
            .chain([grammar.root])
            .for_each(|node| _ = builder.symbol(Meaning::Start(node)));
        while let Some((symbol, meaning)) = builder.waiting.pop() {
            builder.define(symbol, meaning);
        }
        builder.automaton.find_empty_derivations();
        builder.automaton
    }

    /// The first of the two states of a rule that has `root` alone.
    pub fn start(&self, root: NodeId) -> StateId {
        self.table(self.by_meaning[&Meaning::Start(root)]).rules[0].state
    }

    pub fn symbol_of(&self, terminal: Terminal) -> Option<Symbol> {
        self.by_meaning.get(&Meaning::Terminal(terminal)).copied()
    }

    #[inline]
    pub fn state(&self, state: StateId) -> &State {
        &self.states[state as usize]
    }

    #[inline]
    pub fn table(&self, symbol: Symbol) -> &SymbolTable {
        &self.symbols[symbol as usize]
    }

    /// `from`, and the states after it that need no text.
    pub fn without_text(&self, from: Reached) -> impl Iterator<Item = Reached> {
        std::iter::successors(Some(from), |Reached { state, cost }| {
            let step = self.state(*state).step.filter(|step| step.next != *state)?;
            Some(Reached {
                state: step.next,
                cost: cost.saturating_add(step.cost).saturating_add(self.table(step.symbol).empty?.cost),
            })
        })
    }

    fn find_empty_derivations(&mut self) {
        let mut users = vec![Vec::new(); self.symbols.len()];
        for state in &self.states {
            let of_step = state.step.map(|step| &mut users[step.symbol as usize]);
            of_step
                .filter(|users| users.last() != Some(&state.owner))
                .into_iter()
                .for_each(|users| users.push(state.owner));
        }
        let (mut queue, mut is_queued) =
            (std::collections::VecDeque::from_iter((0..self.symbols.len()).rev()), vec![true; self.symbols.len()]);
        while let Some(symbol) = queue.pop_front() {
            is_queued[symbol] = false;
            let ends = self.symbols[symbol]
                .rules
                .iter()
                .filter_map(|rule| self.without_text(*rule).find(|it| self.state(it.state).accepts));
            let least = ends.min_by_key(|end| end.cost);
            if least.is_some_and(|least| self.symbols[symbol].empty.is_none_or(|known| least.cost < known.cost)) {
                self.symbols[symbol].empty = least;
                queue.extend(
                    users[symbol]
                        .iter()
                        .map(|user| *user as usize)
                        .filter(|user| !std::mem::replace(&mut is_queued[*user], true)),
                );
            }
        }
    }
}

impl Builder<'_> {
    fn symbol(&mut self, meaning: Meaning) -> Symbol {
        let Automaton { symbols, by_meaning, .. } = &mut self.automaton;
        *by_meaning.entry(meaning).or_insert_with_key(|meaning| {
            self.waiting.push((symbols.len() as Symbol, meaning.clone()));
            symbols.push(SymbolTable::default());
            symbols.len() as Symbol - 1
        })
    }

    /// `None` if it cannot stand in this context.
    fn of_node(&mut self, node: NodeId, context: Context) -> Option<Symbol> {
        let is_class = matches!(self.grammar[node].shape, Shape::Leaf(_));
        let is_word = is_class || self.lexicon.roles[node.position()] == Role::Token;
        Some(self.symbol(match context {
            _ if self.grammar[node].count.is_zero() => return None,
            Context::Empty if is_class => return None,
            Context::InWord if is_class => Meaning::Terminal(Terminal::Class(node)),
            Context::InWord if self.spelling == Spelling::Loose && self.lexicon.always_spaced.contains(&node) => {
                Meaning::Spaced(node)
            }
            Context::BetweenWords if is_word && self.spelling == Spelling::Tokens => {
                Meaning::Terminal(Terminal::Token(node))
            }
            Context::BetweenWords if is_word => Meaning::Word(node),
            _ => Meaning::Node(node, context),
        }))
    }

    fn add_rule(&mut self, owner: Symbol, head: Head, cost: usize, parts: &[Symbol]) {
        let first = self.automaton.states.len() as StateId;
        let steps = (first + 1..).zip(parts).map(|(next, &symbol)| Some(Step { symbol, next, cost: 0 }));
        self.automaton.states.extend(steps.chain([None]).map(|step| State {
            owner,
            head,
            first,
            accepts: step.is_none(),
            step,
        }));
        self.automaton.symbols[owner as usize].rules.push(Reached { state: first, cost: cost as Cost });
    }

    fn define(&mut self, owner: Symbol, meaning: Meaning) {
        match meaning {
            Meaning::Terminal(terminal) => self.automaton.symbols[owner as usize].terminal = Some(terminal),
            Meaning::Node(node, context) => self.define_node(owner, node, context),
            Meaning::Start(root) => {
                let context = if self.spelling == Spelling::Joined { Context::InWord } else { Context::BetweenWords };
                // A root with no trees gets a symbol with no rules.
                let root = self.of_node(root, context).unwrap_or_else(|| self.symbol(Meaning::Node(root, context)));
                self.add_rule(owner, Head::Nothing, 0, &[root]);
            }
            Meaning::Spaced(node) => {
                let [joined, spaced] =
                    [Context::InWord, Context::BetweenWords].map(|context| self.symbol(Meaning::Node(node, context)));
                let no_gap = self.symbol(Meaning::Terminal(Terminal::NoGap));
                self.add_rule(owner, Head::Nothing, 0, &[joined]);
                self.add_rule(owner, Head::Nothing, 0, &[no_gap, spaced]);
            }
            Meaning::Word(node) => {
                let (gap, inside) =
                    (self.symbol(Meaning::Terminal(Terminal::Gap)), self.of_node(node, Context::InWord));
                inside.into_iter().for_each(|inside| self.add_rule(owner, Head::Nothing, 0, &[gap, inside]));
                let empty = (self.spelling == Spelling::Loose).then(|| self.of_node(node, Context::Empty)).flatten();
                empty.into_iter().for_each(|empty| self.add_rule(owner, Head::Nothing, 0, &[empty]));
            }
        }
    }

    fn define_node(&mut self, owner: Symbol, node: NodeId, context: Context) {
        let grammar = self.grammar;
        match &grammar[node].shape {
            Shape::Choice(choice) => {
                for &rule in &choice.order {
                    let parts = choice.rules[rule].parts().filter_map(|part| {
                        let terminal = match (part, context) {
                            (RulePart::Field(place), _) => {
                                return Some(self.of_node(choice.rules[rule].fields[place].node, context));
                            }
                            (RulePart::Terminal(END_OF_TEXT), _) => Terminal::End,
                            (RulePart::Terminal(""), _) if self.spelling != Spelling::Separated => return None,
                            (RulePart::Terminal(_), Context::Empty) => return Some(None),
                            (RulePart::Terminal(text), Context::BetweenWords) if self.spelling != Spelling::Tokens => {
                                Terminal::Word(text.to_owned())
                            }
                            (RulePart::Terminal(text), _) => Terminal::Text(text.to_owned()),
                        };
                        Some(Some(self.symbol(Meaning::Terminal(terminal))))
                    });
                    if let Some(parts) = parts.collect::<Option<Vec<_>>>() {
                        self.add_rule(owner, Head::Rule(rule as Token), grammar.rule_size(choice, rule), &parts);
                    }
                }
            }
            &Shape::List { item, len } => {
                let (symbol, cost, first) = (
                    self.of_node(item, context),
                    grammar.item_surcharge(item) as Cost,
                    self.automaton.states.len() as StateId,
                );
                let last = symbol.map_or(0, |_| len.max.unwrap_or(len.min));
                self.automaton.states.extend((0..=last).map(|items| {
                    let next = first + (items + 1).min(last) as StateId;
                    let step = symbol.filter(|_| len.max.is_none_or(|max| items < max)).map(|symbol| Step {
                        symbol,
                        next,
                        cost,
                    });
                    State { owner, head: Head::Length, first, accepts: items >= len.min, step }
                }));
                self.automaton.symbols[owner as usize].rules.push(Reached { state: first, cost: 0 });
            }
            _ => {}
        }
    }
}
