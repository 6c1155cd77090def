//! pest's grammars, read by its own parser. Ordered choice is taken for plain choice, and lookahead is approximated.

use super::unicode::property;
use crate::cfg::model::{Alternative, Complaint, Definition, Model, Name, Read, Term, check_nesting, each_term};
use crate::lexicon::characters::CharSet;
use crate::text::location::Location;
use cfgenum_numbering::basics::sorting::sort_by_key;
use pest::error::{Error, InputLocation};
use pest::iterators::Pairs;
use pest_meta::ast::{Expr, RuleType};
use pest_meta::parser::{self, Rule};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// pest recurses once for each operator of a rule, so their number is bounded, and it gets a stack to match.
const MOST_OPERATORS: usize = 5_000;
const STACK: usize = 256 << 20;

/// Refuses what would overflow pest's stack or never end, and gives the place of each rule's name.
fn survey(text: &str) -> Read<HashMap<&str, Location>> {
    let (mut cursor, mut places) = (super::cursor::Cursor::new(text), HashMap::new());
    let (mut depth, mut operators) = (0usize, 0);
    loop {
        let (at, name) = (cursor.at, cursor.take_while(super::cursor::is_in_identifier));
        if depth == 0 {
            places.entry(name).or_insert(at);
        }
        if cursor.rest.starts_with("/*") {
            let mut open = 0;
            while !cursor.rest.is_empty() {
                open += usize::from(cursor.eat("/*"));
                check_nesting(open, at)?;
                if cursor.eat("*/") {
                    open -= 1;
                } else if !cursor.rest.starts_with("/*") {
                    cursor.next_char();
                }
                if open == 0 {
                    break;
                }
            }
            // pest would take twice as long for each `/*` that is left open.
            if open > 0 {
                return Err(at.complaint("this comment never ends: comments nest, so give each `/*` in it a `*/`"));
            }
            continue;
        }
        match cursor.next_char() {
            None => return Ok(places),
            Some('/') => _ = cursor.take_line(),
            Some(quote @ ('"' | '\'')) => {
                while let Some(next) = cursor.next_char().filter(|next| *next != quote) {
                    let _ = next == '\\' && cursor.next_char().is_some();
                }
            }
            Some('(' | '{') => depth += 1,
            Some(')' | '}') => depth = depth.saturating_sub(1),
            Some('~' | '|' | '!' | '&' | '?' | '*' | '+') => operators += 1,
            _ => {}
        }
        operators = if depth == 0 { 0 } else { operators + usize::from(cursor.rest.starts_with('{')) };
        check_nesting(depth, at)?;
        if operators > MOST_OPERATORS {
            return Err(at.complaint("this rule has more than the limit of 5,000 operators: split it"));
        }
    }
}

fn complaint(text: &str, error: Error<Rule>) -> Complaint {
    let (InputLocation::Pos(start) | InputLocation::Span((start, _))) = error.location;
    let words = error.renamed_rules(parser::rename_meta_rule).variant.message().into_owned();
    Location::after(text.get(..start).unwrap_or(text)).complaint(format!("pest refuses this: {words}"))
}

pub(super) fn read(text: &str) -> Read<Model> {
    // pest knows no line end but LF and CRLF.
    let text = &if text.contains('\n') { text.to_owned() } else { text.replace('\r', "\n") };
    let places = survey(text)?;
    stacker::grow(STACK, || {
        let pairs = parser::parse(Rule::grammar_rules, text).map_err(|error| complaint(text, error))?;
        let first = |mut errors: Vec<Error<Rule>>| complaint(text, errors.remove(0));
        pest_meta::validator::validate_pairs(pairs.clone()).map_err(first)?;
        let plain = &without_extras(text, pairs);
        let pairs = parser::parse(Rule::grammar_rules, plain).map_err(|error| complaint(plain, error))?;
        let rules = parser::consume_rules(pairs).map_err(|mut errors| complaint(plain, errors.remove(0)))?;
        let defined = rules.iter().map(|rule| &*rule.name).collect();
        let (mut translator, mut model) = (
            Translator {
                defined,
                at: Location::after(""),
                warnings: Vec::new(),
                caseless: Vec::new(),
                is_excluding: false,
            },
            Model::default(),
        );
        for rule in &rules {
            translator.at = places.get(&*rule.name).copied().unwrap_or(translator.at);
            let is_token = matches!(rule.ty, RuleType::Atomic | RuleType::CompoundAtomic) || is_implicit(&rule.name);
            let name = Name { text: rule.name.clone(), at: translator.at };
            model.definitions.push(Definition {
                name,
                is_token,
                alternatives: translator.alternatives(&rule.expr, 0)?,
            });
        }
        let used = names_used_by_others(&model.definitions);
        let candidates = || rules.iter().filter(|rule| !is_implicit(&rule.name));
        let roots = || candidates().filter(|rule| !used.contains(&*rule.name));
        let has_ends = |rule: &&pest_meta::ast::Rule| {
            rule.expr.iter_top_down().any(|expr| matches!(expr, Expr::Ident(name) if name == "SOI" || name == "EOI"))
        };
        let start = roots().find(has_ends).or_else(|| roots().next()).or_else(|| candidates().next());
        model.start = start.map(|rule| Name { text: rule.name.clone(), at: Location::after("") });
        model.is_unspaced = !skips_space(&model.definitions);
        model.skipped =
            model.definitions.iter().map(|it| it.name.clone()).filter(|name| is_implicit(&name.text)).collect();
        let is_non_atomic =
            |it: &&Definition| rules.iter().any(|rule| rule.ty == RuleType::NonAtomic && rule.name == it.name.text);
        model.always_spaced = model.definitions.iter().filter(is_non_atomic).map(|it| it.name.clone()).collect();
        for name in model.always_spaced.iter().filter(|_| !model.skipped.is_empty()) {
            translator.warnings.push(name.at.complaint(format!(
                "`{}` gets no spaces inside an atomic rule, in sentences. Only `parse` takes them there",
                name.text
            )));
        }
        Ok(Model { allows_dead_rules: true, caseless: translator.caseless, warnings: translator.warnings, ..model })
    })
}

/// Spells tags and `PUSH_LITERAL` as plain pest that reads the same here. pest's own feature for them would change the
/// types of the user's copy of pest too, and so break their build.
fn without_extras(text: &str, pairs: Pairs<'_, Rule>) -> String {
    let mut edits: Vec<(Range<usize>, &str)> = Vec::new();
    for pair in pairs.flatten() {
        let (span, inner) = (pair.as_span(), Vec::from_iter(pair.clone().into_inner()));
        match (pair.as_rule(), &inner[..]) {
            (Rule::_push_literal, _) => edits.push((span.start()..span.end(), "PEEK[..]")),
            (Rule::term, [tag, equals, .., last]) if tag.as_rule() == Rule::tag_id => {
                let end = last.as_span().end();
                edits.extend([(span.start()..equals.as_span().end(), "PUSH("), (end..end, ")")]);
            }
            _ => {}
        }
    }
    sort_by_key(&mut edits, |(span, _)| span.start);
    let (mut plain, mut done) = (String::new(), 0);
    for (span, with) in edits {
        // Lines keep their numbers.
        plain.extend([&text[done..span.start], with].into_iter().chain(text[span.clone()].matches('\n')));
        done = span.end;
    }
    plain + &text[done..]
}

fn is_implicit(name: &str) -> bool {
    matches!(name, "WHITESPACE" | "COMMENT")
}

fn names_used_by_others(definitions: &[Definition]) -> HashSet<&str> {
    fn add<'a>(term: &'a Term, owner: &str, used: &mut HashSet<&'a str>) {
        match term {
            Term::Name(name) if name.text != owner => _ = used.insert(&name.text),
            Term::Without { excluded, .. } => excluded.each(&mut |term| add(term, owner, used)),
            _ => {}
        }
    }
    let mut used = HashSet::new();
    definitions.iter().for_each(|it| each_term(&it.alternatives, &mut |term| add(term, &it.name.text, &mut used)));
    used
}

fn skips_space(definitions: &[Definition]) -> bool {
    let by_name: HashMap<&str, &Definition> = definitions.iter().map(|it| (&*it.name.text, it)).collect();
    let (mut pending, mut met, mut has_space) = (vec!["WHITESPACE"], HashSet::new(), false);
    while let Some(name) = pending.pop() {
        let Some(definition) = by_name.get(name).filter(|_| met.insert(name)) else { continue };
        each_term(&definition.alternatives, &mut |term| match term {
            Term::Name(name) => pending.push(&name.text),
            Term::Literal(text) => has_space |= text == " ",
            Term::Class(set) => has_space |= set.contains(' '),
            _ => {}
        });
    }
    has_space
}

struct Translator<'a> {
    defined: HashSet<&'a str>,
    /// Of the rule in hand.
    at: Location,
    warnings: Vec<Complaint>,
    caseless: Vec<String>,
    /// Whether it is inside a `!`.
    is_excluding: bool,
}

/// The operands of a chain of one operator, from the left.
fn operands(expr: &Expr, split: fn(&Expr) -> Option<[&Expr; 2]>) -> Vec<&Expr> {
    let (mut operands, mut pending) = (Vec::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        match split(expr) {
            Some([left, right]) => pending.extend([right, left]),
            None => operands.push(expr),
        }
    }
    operands
}

impl Translator<'_> {
    fn ignore(&mut self, what: &str) -> Term {
        let warning = self
            .at
            .complaint(format!("{what} in this rule is ignored, since it is not context-free: filter by your parser"));
        self.warnings.extend((self.warnings.last() != Some(&warning)).then_some(warning));
        Term::NOTHING
    }

    /// An `EOI` that is one way among others is left out, since it may not be at the end of the sentence.
    fn alternatives(&mut self, expr: &Expr, depth: usize) -> Read<Vec<Alternative>> {
        let mut ways =
            operands(expr, |expr| if let Expr::Choice(left, right) = expr { Some([left, right]) } else { None });
        let is_end = |way: &&Expr| matches!(way, Expr::Ident(name) if name == "EOI");
        if !ways.iter().all(is_end) {
            ways.retain(|way| !is_end(way));
        }
        ways.into_iter().map(|way| self.sequence(way, depth)).collect()
    }

    /// A negative lookahead is taken from the term after it.
    fn sequence(&mut self, expr: &Expr, depth: usize) -> Read<Alternative> {
        let (mut terms, mut excluded) = (Vec::new(), Vec::new());
        for part in operands(expr, |expr| if let Expr::Seq(left, right) = expr { Some([left, right]) } else { None }) {
            if let Expr::NegPred(inner) = part {
                let outer = std::mem::replace(&mut self.is_excluding, true);
                excluded.extend(self.alternatives(inner, depth + 1)?);
                self.is_excluding = outer;
                continue;
            }
            let (term, at) = (self.term(part, depth)?, self.at);
            terms.push(if excluded.is_empty() {
                term
            } else {
                Term::Without {
                    term: Box::new(term),
                    excluded: Box::new(Term::Group(std::mem::take(&mut excluded))),
                    at,
                }
            });
        }
        if !excluded.is_empty() {
            self.ignore("a lookahead");
        }
        Ok(Alternative::of(terms))
    }

    fn term(&mut self, expr: &Expr, depth: usize) -> Read<Term> {
        check_nesting(depth, self.at)?;
        let (inner, min, max) = match expr {
            Expr::Insens(text) if self.is_excluding => {
                let letters = text.chars().map(|letter| Term::Class(CharSet::between(letter, letter).in_either_case()));
                return Ok(Term::Group(vec![Alternative::of(letters.collect())]));
            }
            Expr::Str(text) | Expr::Insens(text) => {
                self.caseless.extend(matches!(expr, Expr::Insens(_)).then(|| text.clone()));
                return Ok(Term::Literal(text.clone()));
            }
            Expr::Range(first, last) => {
                return Ok(Term::Class(CharSet::new(
                    first.chars().zip(last.chars()).map(|(first, last)| first.into()..=last.into()),
                )));
            }
            Expr::Ident(name) if self.defined.contains(&**name) => {
                return Ok(Term::Name(Name { text: name.clone(), at: self.at }));
            }
            Expr::Ident(name) => return self.built_in(name),
            Expr::Seq(..) | Expr::Choice(..) => return self.alternatives(expr, depth + 1).map(Term::Group),
            Expr::Push(inner) => return self.term(inner, depth + 1),
            Expr::PosPred(_) | Expr::NegPred(_) => return Ok(self.ignore("a lookahead")),
            Expr::Opt(inner) => (inner, 0, Some(1)),
            Expr::Rep(inner) => (inner, 0, None),
            Expr::RepOnce(inner) => (inner, 1, None),
            Expr::RepExact(inner, times) => (inner, *times, Some(*times)),
            Expr::RepMin(inner, min) => (inner, *min, None),
            Expr::RepMax(inner, max) => (inner, 0, Some(*max)),
            Expr::RepMinMax(inner, min, max) => (inner, *min, Some(*max)),
            // Not named, since there are more of them if another crate turns on pest's `grammar-extras`.
            _ => return Ok(self.ignore("the use of the stack")),
        };
        self.term(inner, depth + 1)?.repeated(min as usize, max.map(|max| max as usize), self.at)
    }

    fn built_in(&mut self, name: &str) -> Read<Term> {
        // The first and the last character of each range.
        let ends = match name {
            "SOI" | "EOI" | "DROP" => return Ok(Term::NOTHING),
            "PEEK" | "PEEK_ALL" | "POP" | "POP_ALL" => return Ok(self.ignore("the use of the stack")),
            // No character is half of a pair.
            "SURROGATE" => return Ok(Term::Class(CharSet::default())),
            "ANY" => return Ok(Term::Class(CharSet::any())),
            "NEWLINE" => {
                return Ok(Term::Group(
                    ["\n", "\r\n", "\r"].map(|end| Alternative::of(vec![Term::Literal(end.to_owned())])).into(),
                ));
            }
            "ASCII" => "\0\x7f",
            "ASCII_DIGIT" => "09",
            "ASCII_NONZERO_DIGIT" => "19",
            "ASCII_BIN_DIGIT" => "01",
            "ASCII_OCT_DIGIT" => "07",
            "ASCII_HEX_DIGIT" => "09AFaf",
            "ASCII_ALPHA_LOWER" => "az",
            "ASCII_ALPHA_UPPER" => "AZ",
            "ASCII_ALPHA" => "AZaz",
            "ASCII_ALPHANUMERIC" => "09AZaz",
            _ => {
                return property(name).map(Term::Class).ok_or_else(|| {
                    self.at
                        .complaint(format!("the built-in rule `{name}` is not known: write its characters as ranges"))
                });
            }
        };
        Ok(Term::Class(CharSet::new(ends.as_bytes().chunks(2).map(|ends| u32::from(ends[0])..=ends[1].into()))))
    }
}
