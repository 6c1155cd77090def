//! Reads the rules of one file as they are written. `mod.rs` joins the files, and works out the tokens.

use super::super::cursor::Cursor;
use super::lexer::Lexer;
use crate::cfg::model::{Alternative, Complaint, Name, Read, Term, check_nesting};
use crate::lexicon::characters::CharSet;
use crate::lexicon::scanner::ModeChange;
use crate::text::location::Location;

/// Stands for `.` in a parser rule. No rule can have this name.
pub(super) const ANY_TOKEN: &str = ".";

#[derive(Clone, PartialEq)]
pub(super) enum Output {
    Itself,
    Fragment,
    Skipped,
    /// By `more`.
    Continued,
    /// By `type(..)`.
    Other(String),
}

pub(super) struct Rule {
    pub name: Name,
    pub alternatives: Vec<Alternative>,
    pub output: Output,
    pub ignores_case: bool,
    pub mode: String,
    pub changes: Vec<ModeChange<String>>,
}

pub(super) const FIRST_MODE: &str = "DEFAULT_MODE";

/// Another file that a grammar names.
pub(super) struct Need {
    pub name: Name,
    /// For an import, which has no options of its own: whether the grammar that imports it ignores case.
    pub ignores_case: Option<bool>,
}

#[derive(Default)]
pub(super) struct File {
    /// Of the grammars in the text, and of those that they need.
    pub grammars: Vec<String>,
    pub needs: Vec<Need>,
    pub rules: Vec<Rule>,
    /// Whether its lexer has modes or code.
    pub has_unread_lexer_parts: bool,
    pub warnings: Vec<Complaint>,
}

impl Rule {
    pub fn is_whole_token(&self) -> bool {
        !matches!(self.output, Output::Fragment | Output::Continued)
    }
}

pub(super) fn is_token(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    file: File,
    ignores_case: bool,
    inherited_case: Option<bool>,
    has_told_of_case: bool,
    mode: String,
    /// Of the rule in hand.
    is_in_token: bool,
    rule_ignores_case: bool,
    output: Output,
    changes: Vec<ModeChange<String>>,
}

pub(super) fn parse(text: &str, inherited_case: Option<bool>) -> Read<File> {
    let (lexer, file) = (Lexer { cursor: Cursor::new(text), warnings: Vec::new() }, File::default());
    let mut parser = Parser {
        lexer,
        file,
        ignores_case: false,
        inherited_case,
        has_told_of_case: false,
        mode: FIRST_MODE.to_owned(),
        changes: Vec::new(),
        is_in_token: false,
        rule_ignores_case: false,
        output: Output::Itself,
    };
    while parser.lexer.peek().is_some() {
        parser.declaration()?;
    }
    parser
        .file
        .needs
        .iter_mut()
        .flat_map(|need| &mut need.ignores_case)
        .for_each(|imported| *imported = parser.ignores_case);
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
            (self.ignores_case, self.mode) = (self.inherited_case.unwrap_or(false), FIRST_MODE.to_owned());
            self.lexer.require(";")
        } else if self.lexer.eat_opening("options") {
            self.ignores_case = self.options(self.ignores_case)? || self.inherited_case == Some(true);
            Ok(())
        } else if self.eat_before_name("import") {
            while !self.lexer.eat(";") {
                let name = self.lexer.name()?;
                let name = if self.lexer.eat("=") { self.lexer.name()? } else { name };
                self.file.needs.push(Need { name, ignores_case: Some(false) });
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
            (self.mode, self.file.has_unread_lexer_parts) = (self.lexer.name()?.text, true);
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
                    let name = Name { text: value.rsplit('/').next().unwrap_or(value).to_owned(), at };
                    self.file.needs.push(Need { name, ignores_case: None })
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
        let (output, mode, changes) = (self.output.clone(), self.mode.clone(), std::mem::take(&mut self.changes));
        self.file.rules.push(Rule { name, alternatives, output, ignores_case: self.rule_ignores_case, mode, changes });
        Ok(())
    }

    fn alternatives(&mut self, depth: usize) -> Read<Vec<Alternative>> {
        check_nesting(depth, self.lexer.cursor.at)?;
        let mut alternatives = vec![self.sequence(depth)?];
        while self.lexer.eat("|") {
            alternatives.push(self.sequence(depth)?);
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
                    (self.output, self.file.has_unread_lexer_parts) = (Output::Continued, true);
                }
                ("pushMode", _) => self.changes.push(ModeChange::Push(argument)),
                ("mode", _) => self.changes.push(ModeChange::Set(argument)),
                ("popMode", _) => self.changes.push(ModeChange::Pop),
                _ => {}
            }
            if !self.lexer.eat(",") {
                return Ok(());
            }
        }
    }

    /// A class is numbered with the other case of its ASCII letters alone.
    fn cased(&mut self, term: Term, at: Location) -> Term {
        let (Term::Class(set), true) = (&term, self.rule_ignores_case) else { return term };
        let set = set.clone().in_either_case();
        let warning = at.complaint(
            "in sentences, a class keeps the case that it gives letters outside ASCII: list both cases to get both",
        );
        if !self.has_told_of_case && set.clone().in_any_case() != set {
            self.has_told_of_case = true;
            self.lexer.warnings.push(warning);
        }
        Term::Class(set)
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
            Some('\'') => self.lexer.literal().map(|term| self.cased(term, at)),
            Some('[') if self.is_in_token => self.lexer.set().map(|set| self.cased(Term::Class(set), at)),
            _ if self.lexer.eat(".") => Ok(anything),
            _ if self.lexer.eat("~") => {
                let ignores_case = self.rule_ignores_case && self.is_in_token;
                let outer = std::mem::replace(&mut self.rule_ignores_case, false);
                let excluded =
                    self.atom(depth + 1).map(|excluded| if ignores_case { in_any_case(excluded) } else { excluded });
                self.rule_ignores_case = outer;
                Ok(Term::Without { term: Box::new(anything), excluded: Box::new(excluded?), at })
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
                Ok(if name.text == "EOF" { Term::End } else { Term::Name(name) })
            }
        }
    }
}

/// What `~` leaves out is made of single characters.
fn in_any_case(term: Term) -> Term {
    match term {
        Term::Class(set) => Term::Class(set.in_any_case()),
        Term::Literal(text) => {
            text.parse().map_or(Term::Literal(text), |only| Term::Class(CharSet::between(only, only).in_any_case()))
        }
        Term::Group(ways) => Term::Group(
            ways.into_iter().map(|way| Alternative::of(way.terms.into_iter().map(in_any_case).collect())).collect(),
        ),
        other => other,
    }
}
