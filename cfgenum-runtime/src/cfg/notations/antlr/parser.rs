//! Reads the rules of one file as they are written. `mod.rs` joins the files, and works out the tokens.

use super::super::cursor::Cursor;
use super::lexer::Lexer;
use crate::cfg::model::{Alternative, Complaint, Name, Read, Term, check_nesting};
use crate::lexicon::characters::CharSet;

/// Stands for `.` in a parser rule. No rule can have this name.
pub(super) const ANY_TOKEN: &str = ".";

#[derive(Clone, PartialEq)]
pub(super) enum Output {
    Itself,
    Fragment,
    Skipped,
    /// By `type(..)`.
    Other(String),
}

pub(super) struct Rule {
    pub name: Name,
    pub alternatives: Vec<Alternative>,
    pub output: Output,
    pub ignores_case: bool,
    pub is_in_other_mode: bool,
}

#[derive(Default)]
pub(super) struct File {
    /// Of the grammars in the text, and of those that they need.
    pub grammars: Vec<String>,
    pub needs: Vec<Name>,
    pub rules: Vec<Rule>,
    /// Whether its lexer has modes or code.
    pub has_unread_lexer_parts: bool,
    pub warnings: Vec<Complaint>,
}

pub(super) fn is_token(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    file: File,
    ignores_case: bool,
    is_in_other_mode: bool,
    /// Of the rule in hand.
    is_in_token: bool,
    rule_ignores_case: bool,
    output: Output,
}

pub(super) fn parse(text: &str) -> Read<File> {
    let (lexer, file) = (Lexer { cursor: Cursor::new(text), warnings: Vec::new() }, File::default());
    let mut parser = Parser {
        lexer,
        file,
        ignores_case: false,
        is_in_other_mode: false,
        is_in_token: false,
        rule_ignores_case: false,
        output: Output::Itself,
    };
    while parser.lexer.peek().is_some() {
        parser.declaration()?;
    }
    Ok(File { warnings: parser.lexer.warnings, ..parser.file })
}

impl Parser<'_> {
    /// Once for each kind of thing in a file.
    fn ignore(&mut self, what: &str) {
        let warning = self.lexer.cursor.at.complaint(format!("{what} are ignored, so some sentences may not parse"));
        if self.lexer.warnings.iter().rev().take(100).all(|earlier| earlier.text != warning.text) {
            self.lexer.warnings.push(warning);
        }
    }

    /// A keyword that is followed by a name. Otherwise it is the name of a rule.
    fn eat_before_name(&mut self, keyword: &str) -> bool {
        let before = self.lexer.cursor;
        let is_there = self.lexer.eat_keyword(keyword) && self.lexer.peek().is_some_and(char::is_alphabetic);
        self.lexer.cursor = if is_there { self.lexer.cursor } else { before };
        is_there
    }

    fn declaration(&mut self) -> Read<()> {
        let _ = self.eat_before_name("lexer") || self.eat_before_name("parser");
        if self.eat_before_name("grammar") {
            self.file.grammars.push(self.lexer.name()?.text);
            (self.ignores_case, self.is_in_other_mode) = (false, false);
            self.lexer.require(";")
        } else if self.lexer.eat_opening("options") {
            self.ignores_case = self.options(self.ignores_case)?;
            Ok(())
        } else if self.eat_before_name("import") {
            while !self.lexer.eat(";") {
                let name = self.lexer.name()?;
                self.file.needs.push(if self.lexer.eat("=") { self.lexer.name()? } else { name });
                self.lexer.eat(",");
            }
            Ok(())
        } else if self.lexer.eat_opening("tokens") || self.lexer.eat_opening("channels") {
            while !self.lexer.eat("}") {
                self.lexer.name()?;
                self.lexer.eat(",");
            }
            Ok(())
        } else if self.eat_before_name("mode") {
            self.ignore("lexer modes");
            (self.is_in_other_mode, self.file.has_unread_lexer_parts) =
                (self.lexer.name()?.text != "DEFAULT_MODE", true);
            self.lexer.require(";")
        } else if self.named_action()? {
            Ok(())
        } else {
            self.rule()
        }
    }

    fn named_action(&mut self) -> Read<bool> {
        if !self.lexer.eat("@") {
            return Ok(false);
        }
        self.lexer.name()?;
        if self.lexer.eat("::") {
            self.lexer.name()?;
        }
        self.lexer.eat_code(['{', '}'])
    }

    /// Says whether case is ignored after them.
    fn options(&mut self, mut ignores_case: bool) -> Read<bool> {
        while !self.lexer.eat("}") {
            let key = self.lexer.name()?.text;
            self.lexer.require("=")?;
            self.lexer.peek();
            let at = self.lexer.cursor.at;
            let value = self.lexer.cursor.take_while(|next| !";} \t\r\n".contains(next)).trim_matches('\'');
            match &*key {
                "tokenVocab" => {
                    self.file.needs.push(Name { text: value.rsplit('/').next().unwrap_or(value).to_owned(), at })
                }
                "caseInsensitive" => ignores_case = value == "true",
                "superClass" => self.ignore("a `superClass` and its methods"),
                _ => {}
            }
            self.lexer.require(";")?;
        }
        Ok(ignores_case)
    }

    fn rule(&mut self) -> Read<()> {
        self.output = if self.eat_before_name("fragment") { Output::Fragment } else { Output::Itself };
        let _ = ["public", "private", "protected"].into_iter().any(|modifier| self.eat_before_name(modifier));
        let name = self.lexer.name()?;
        (self.is_in_token, self.rule_ignores_case) = (is_token(&name.text), self.ignores_case);
        while !self.lexer.eat(":") {
            if self.lexer.eat_opening("options") {
                self.rule_ignores_case = self.options(self.rule_ignores_case)?;
            } else if self.eat_before_name("throws") {
                while self.lexer.name().is_ok() && (self.lexer.eat(",") || self.lexer.eat(".")) {}
            } else if !(self.lexer.eat_keyword("returns")
                || self.lexer.eat_keyword("locals")
                || self.lexer.eat_code(['[', ']'])?
                || self.named_action()?)
            {
                return Err(self.lexer.expected("`:`"));
            }
        }
        let alternatives = self.alternatives(0)?;
        self.lexer.require(";")?;
        while self.lexer.eat_keyword("catch") && self.lexer.eat_code(['[', ']'])? || self.lexer.eat_keyword("finally") {
            self.lexer.eat_code(['{', '}'])?;
        }
        let (output, ignores_case, is_in_other_mode) =
            (self.output.clone(), self.rule_ignores_case, self.is_in_other_mode);
        self.file.rules.push(Rule { name, alternatives, output, ignores_case, is_in_other_mode });
        Ok(())
    }

    /// An `EOF` that is one way among others is left out, since it may not be at the end of the sentence.
    fn alternatives(&mut self, depth: usize) -> Read<Vec<Alternative>> {
        check_nesting(depth, self.lexer.cursor.at)?;
        let mut alternatives = vec![self.sequence(depth)?];
        while self.lexer.eat("|") {
            alternatives.push(self.sequence(depth)?);
        }
        let is_eof =
            |alternative: &Alternative| matches!(&alternative.terms[..], [Term::Name(name)] if name.text == "EOF");
        if !alternatives.iter().all(is_eof) {
            alternatives.retain(|alternative| !is_eof(alternative));
        }
        Ok(alternatives)
    }

    fn sequence(&mut self, depth: usize) -> Read<Alternative> {
        let mut terms = Vec::new();
        while !matches!(self.lexer.peek(), None | Some('|' | ';' | ')')) {
            if self.lexer.eat("->") {
                self.commands()?;
            } else if self.lexer.eat("#") {
                self.lexer.name()?;
            } else if self.lexer.eat_code(['{', '}'])? {
                let is_predicate = self.lexer.eat("?");
                self.ignore(if is_predicate { "predicates" } else { "actions" });
                self.file.has_unread_lexer_parts |= self.is_in_token;
            } else if !self.lexer.eat_code(['<', '>'])? {
                let atom = self.atom(depth)?;
                self.lexer.eat_code(['<', '>'])?;
                let suffix = ['?', '*', '+'].into_iter().find(|suffix| self.lexer.eat(suffix.encode_utf8(&mut [0; 1])));
                terms.push(match suffix {
                    Some(suffix) => atom.with_suffix(suffix, self.lexer.eat("?")),
                    None => atom,
                });
            }
        }
        Ok(Alternative::of(terms))
    }

    fn commands(&mut self) -> Read<()> {
        loop {
            let (command, mut argument) = (self.lexer.name()?.text, String::new());
            if self.lexer.eat("(") {
                argument = self.lexer.name()?.text;
                self.lexer.require(")")?;
            }
            match (&*command, &*argument) {
                ("channel", "0" | "DEFAULT_TOKEN_CHANNEL") => {}
                ("skip" | "channel", _) => self.output = Output::Skipped,
                ("type", _) if self.output == Output::Itself => self.output = Output::Other(argument),
                ("more", _) => {
                    self.ignore("`more` commands");
                    (self.output, self.file.has_unread_lexer_parts) = (Output::Fragment, true);
                }
                _ => {}
            }
            if !self.lexer.eat(",") {
                return Ok(());
            }
        }
    }

    fn cased(&self, term: Term) -> Term {
        if let (Term::Class(set), true) = (&term, self.rule_ignores_case) {
            Term::Class(set.clone().in_either_case())
        } else {
            term
        }
    }

    fn atom(&mut self, depth: usize) -> Read<Term> {
        let (next, at) = (self.lexer.peek(), self.lexer.cursor.at);
        check_nesting(depth, at)?;
        let anything = if self.is_in_token {
            Term::Class(CharSet::any())
        } else {
            Term::Name(Name { text: ANY_TOKEN.to_owned(), at })
        };
        match next {
            Some('\'') => self.lexer.literal().map(|term| self.cased(term)),
            Some('[') if self.is_in_token => self.lexer.set().map(|set| self.cased(Term::Class(set))),
            _ if self.lexer.eat(".") => Ok(anything),
            _ if self.lexer.eat("~") => {
                Ok(Term::Without { term: Box::new(anything), excluded: Box::new(self.atom(depth + 1)?), at })
            }
            _ if self.lexer.eat("(") => {
                if self.lexer.eat_opening("options") {
                    self.options(false)?;
                }
                self.lexer.eat(":");
                let group = Term::Group(self.alternatives(depth + 1)?);
                self.lexer.require(")").map(|()| group)
            }
            _ => {
                let name = self.lexer.name()?;
                if self.lexer.eat("=") || self.lexer.eat("+=") {
                    return self.atom(depth + 1);
                }
                if !self.is_in_token {
                    self.lexer.eat_code(['[', ']'])?;
                }
                Ok(Term::Name(name))
            }
        }
    }
}
