//! ANTLR 4: joins a grammar's files, and turns its lexer rules into the tokens that its parser rules name.

mod ends;
mod lexer;
mod parser;

use super::Source;
use crate::cfg::model::{
    Alternative, Complaint, Definition, LexerRule, MOST_RULES, Model, Name, Read, Term, each_term, too_many_rules,
};
use crate::lexicon::scanner::ModeChange;
use crate::text::location::Location;
use parser::{ANY_TOKEN, FIRST_MODE, File, Need, Output, Rule, is_token};
use std::collections::{HashMap, HashSet};

const MOST_FILES: usize = 100;

/// The grammar with those that it imports or takes its tokens from. Of two rules with one name, the first counts.
fn joined(source: &Source<'_>) -> Read<File> {
    let mut all = parser::parse(source.text, None)?;
    let mut needs: Vec<Need> = std::mem::take(&mut all.needs).into_iter().rev().collect();
    while let Some(Need { name: Name { text: grammar, at }, ignores_case }) = needs.pop() {
        if all.grammars.contains(&grammar) {
            continue;
        }
        let name = format!("{grammar}.g4");
        let text = if all.grammars.len() < MOST_FILES {
            (source.neighbour)(&name)
        } else {
            Err("the limit is 100 files".to_owned())
        };
        let text = text.map_err(|why| {
            at.complaint(format!(
                "`{name}` is needed, and {why}: put it beside this file, or its text after this one's"
            ))
        })?;
        let within = |complaint: Complaint| at.complaint(format!("in `{name}`, {complaint}"));
        let file = parser::parse(&text, ignores_case).map_err(within)?;
        all.warnings.extend(file.warnings.into_iter().map(within));
        needs.extend(file.needs.into_iter().rev().map(|need| Need { name: Name { at, ..need.name }, ..need }));
        all.rules.extend(file.rules);
        all.grammars.push(grammar);
        all.has_unread_lexer_parts |= file.has_unread_lexer_parts;
    }
    let mut names = HashSet::new();
    all.rules.retain(|rule| names.insert(rule.name.text.clone()));
    Ok(all)
}

/// The first parser rule that ends with `EOF` and that no other uses, or else the first of all.
fn start_of(rules: &[Rule]) -> Option<Name> {
    let mut used = HashSet::new();
    for rule in rules {
        each_term(&rule.alternatives, &mut |term| {
            used.extend(if let Term::Name(name) = term {
                Some(&name.text).filter(|name| **name != rule.name.text)
            } else {
                None
            })
        });
    }
    let has_eof = |rule: &&Rule| {
        rule.alternatives.iter().any(|way| {
            way.terms.last() == Some(&Term::End)
                && (way.terms.len() > 1 || rule.alternatives.iter().all(|way| way.terms == [Term::End]))
        })
    };
    let parser_rules = || rules.iter().filter(|rule| !is_token(&rule.name.text));
    parser_rules()
        .filter(has_eof)
        .find(|rule| !used.contains(&rule.name.text))
        .or_else(|| parser_rules().next())
        .map(|rule| rule.name.clone())
}

fn literal_of(rule: &Rule) -> Option<&str> {
    let [Alternative { terms, .. }] = &rule.alternatives[..] else { return None };
    if let [Term::Literal(text)] = &terms[..] { Some(text) } else { None }
}

/// Rewrites the terms of rules, so that only the model's own constructs are left.
struct Resolver {
    /// The tokens that the parser can see, in order.
    tokens: Vec<String>,
    tokens_by_literal: HashMap<String, String>,
    /// The lexer rules that it cannot see.
    hidden: HashSet<String>,
    defined: HashSet<String>,
    /// The first use of each token that has no rule.
    missing: Vec<Name>,
    alternatives_made: usize,
    warnings: Vec<Complaint>,
}

impl Resolver {
    fn any_token_but(&mut self, excluded: &Term, at: Location) -> Read<Term> {
        let mut left_out = HashSet::new();
        excluded.each(&mut |term| match term {
            Term::Name(name) => _ = left_out.insert(&name.text),
            Term::Literal(text) => left_out.extend(self.tokens_by_literal.get(text)),
            _ => {}
        });
        self.alternatives_made += self.tokens.len();
        let kept = self.tokens.iter().filter(|token| !left_out.contains(token));
        let group = Term::Group(
            kept.map(|token| Alternative::of(vec![Term::Name(Name { text: token.clone(), at })])).collect(),
        );
        if self.alternatives_made > MOST_RULES { Err(too_many_rules(at)) } else { Ok(group) }
    }

    fn resolve_all(&mut self, alternatives: &mut [Alternative], is_in_token: bool) -> Read<()> {
        alternatives.iter_mut().flat_map(|way| &mut way.terms).try_for_each(|term| self.resolve(term, is_in_token))
    }

    fn resolve(&mut self, term: &mut Term, is_in_token: bool) -> Read<()> {
        *term = match term {
            Term::Group(alternatives) => return self.resolve_all(alternatives, is_in_token),
            Term::Repeat { term, .. } => return self.resolve(term, is_in_token),

            _ if is_in_token => return Ok(()),
            Term::Without { excluded, at, .. } => self.any_token_but(excluded, *at)?,
            Term::Name(name) if name.text == ANY_TOKEN => self.any_token_but(&Term::NOTHING, name.at)?,
            Term::Name(name) if self.hidden.contains(&name.text) => Term::Group(Vec::new()),
            Term::Name(name) if is_token(&name.text) && !self.defined.contains(&name.text) => {
                let text = format!(
                    "the token `{}` has no rule, so the rules that need it are left out: give its text with `--token`",
                    name.text
                );
                self.warnings.push(name.at.complaint(text));
                self.defined.insert(name.text.clone());
                self.missing.push(name.clone());
                return Ok(());
            }
            Term::Literal(text)
                if self.tokens_by_literal.get(text).is_some_and(|token| self.hidden.contains(token)) =>
            {
                Term::Group(Vec::new())
            }
            _ => return Ok(()),
        };
        Ok(())
    }
}

/// A literal in a parser rule that no lexer rule is makes a token of its own, ahead of all the others.
fn implicit_tokens(rules: &[Rule]) -> Vec<Rule> {
    let tokens = rules.iter().filter(|rule| is_token(&rule.name.text) && rule.is_whole_token());
    let (mut known, mut implicit): (HashSet<&str>, _) = (tokens.filter_map(literal_of).collect(), Vec::new());
    for rule in rules.iter().filter(|rule| !is_token(&rule.name.text)) {
        each_term(&rule.alternatives, &mut |term| match term {
            Term::Literal(text) if known.insert(text) => implicit.push(Rule {
                name: Name { text: format!("T'{text}'"), at: rule.name.at },
                alternatives: vec![Alternative::of(vec![term.clone()])],
                output: Output::Itself,
                mode: FIRST_MODE.to_owned(),
                changes: Vec::new(),
                ignores_case: rule.ignores_case,
            }),
            _ => {}
        });
    }
    implicit
}

pub(super) fn read(source: &Source<'_>) -> Read<Model> {
    let File { rules, has_unread_lexer_parts, warnings, .. } = joined(source)?;
    let no_start = || {
        Location::after("")
            .complaint("this grammar has no parser rules: give the file of its parser, which names this one")
    };
    let start = Some(start_of(&rules).ok_or_else(no_start)?);
    let mut model = Model { start, has_unread_lexer_parts, allows_dead_rules: true, warnings, ..Model::default() };
    let rules: Vec<Rule> = implicit_tokens(&rules).into_iter().chain(rules).collect();

    let emitted = |rule: &Rule| match &rule.output {
        Output::Itself => Some(rule.name.text.clone()),
        Output::Other(token) => Some(token.clone()),
        _ => None,
    };
    let lexer_rules = || rules.iter().filter(|rule| is_token(&rule.name.text));
    let mut visible = HashSet::new();
    let tokens = lexer_rules().filter_map(emitted).filter(|token| visible.insert(token.clone())).collect();
    visible.extend(source.given_tokens.iter().map(|name| (*name).to_owned()));
    let literals = lexer_rules().rev().filter(|rule| rule.is_whole_token());
    let mut resolver = Resolver {
        tokens,
        tokens_by_literal: literals
            .filter_map(|rule| Some((literal_of(rule)?.to_owned(), rule.name.text.clone())))
            .collect(),
        hidden: lexer_rules().map(|rule| rule.name.text.clone()).filter(|name| !visible.contains(name)).collect(),
        defined: visible,
        missing: Vec::new(),
        alternatives_made: 0,
        warnings: Vec::new(),
    };

    let (mut retyped, mut modes) = (Vec::new(), HashMap::from([(FIRST_MODE.to_owned(), 0), ("0".to_owned(), 0)]));
    let mut number_of = |mode: &String| {
        let next = modes.len();
        *modes.entry(mode.clone()).or_insert(next)
    };
    let with_rules: HashSet<String> = rules.iter().map(|rule| rule.name.text.clone()).collect();
    for mut rule in rules {
        let (is_token, itself) = (is_token(&rule.name.text), Term::Name(rule.name.clone()));
        resolver.resolve_all(&mut rule.alternatives, is_token)?;
        if is_token && rule.output != Output::Fragment {
            let changes = rule.changes.iter().map(|change| match change {
                ModeChange::Push(mode) => ModeChange::Push(number_of(mode)),
                ModeChange::Set(mode) => ModeChange::Set(number_of(mode)),
                ModeChange::Pop => ModeChange::Pop,
            });
            model.lexer.push(LexerRule {
                term: Term::Group(rule.alternatives.clone()),
                emits: emitted(&rule),
                is_continued: rule.output == Output::Continued,
                literal: literal_of(&rule).map(str::to_owned),
                ignores_case: rule.ignores_case,
                changes: changes.collect(),
                mode: number_of(&rule.mode),
            });
        }
        if is_token {
            ends::leave_out_ends(&mut rule.alternatives)
        } else {
            ends::put_ends_last(&mut rule.alternatives)
        }
        // A token that has a rule of its own takes no texts from other modes, where sentences could not use them.
        if let Output::Other(token) = rule.output
            && token != rule.name.text
            && (rule.mode == FIRST_MODE || !with_rules.contains(&token))
        {
            retyped.push(Definition {
                name: Name { text: token, at: rule.name.at },
                is_token,
                alternatives: vec![Alternative::of(vec![itself])],
            });
        }
        model.definitions.push(Definition { name: rule.name, is_token, alternatives: rule.alternatives });
    }
    model.definitions.extend(retyped);
    let missing = resolver.missing.into_iter();
    model.definitions.extend(missing.map(|name| Definition { name, is_token: true, alternatives: Vec::new() }));
    model.warnings.extend(resolver.warnings);
    Ok(model)
}
