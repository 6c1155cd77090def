//! Random grammars, their languages by brute force, and their texts in each notation, spelt in varied ways.

use cfgenum::cfg::Notation;
use rand::RngExt;
use rand_pcg::Pcg64;
use std::cell::RefCell;
use std::collections::BTreeSet;

/// Runs of three characters that some notation must quote or escape. None needs a space beside it.
const ALPHABETS: [[char; 3]; 7] = [
    ['"', '#', '$'],
    ['&', '\'', '('],
    [')', '*', '+'],
    [',', '-', '.'],
    [';', '<', '='],
    ['\\', ']', '^'],
    ['{', '|', '}'],
];

pub type Language = BTreeSet<String>;

enum Term {
    Character(char),
    Range(char, char),
    Name(usize),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat { term: Box<Term>, min: usize, max: Option<usize> },
}

pub struct RandomGrammar {
    pub alphabet: [char; 3],
    /// The alternatives of each nonterminal. The first is the start.
    rules: Vec<Vec<Term>>,
}

fn random_term(rng: &mut Pcg64, alphabet: [char; 3], names: usize, depth: usize) -> Term {
    let several = |rng: &mut Pcg64| {
        Vec::from_iter((0..rng.random_range(2..=3)).map(|_| random_term(rng, alphabet, names, depth - 1)))
    };
    match rng.random_range(0..if depth == 0 { 4 } else { 9 }) {
        0 if names > 0 => Term::Name(rng.random_range(0..names)),
        1 => Term::Range(alphabet[rng.random_range(0..2)], alphabet[2]),
        0..=3 => Term::Character(alphabet[rng.random_range(0..3)]),
        4 | 5 => Term::Sequence(several(rng)),
        6 => Term::Choice(several(rng)),
        _ => {
            let counts = [(0, Some(1)), (0, None), (1, None), (2, Some(2)), (1, Some(3)), (2, None)];
            let (min, max) = counts[rng.random_range(0..counts.len())];
            Term::Repeat { term: Box::new(random_term(rng, alphabet, names, depth - 1)), min, max }
        }
    }
}

fn joined(starts: &Language, ends: &Language, longest: usize) -> Language {
    let ends_after = |start: &String| ends.iter().filter(|end| start.len() + end.len() <= longest).collect::<Vec<_>>();
    starts.iter().flat_map(|start| ends_after(start).into_iter().map(move |end| format!("{start}{end}"))).collect()
}

impl Term {
    fn language(&self, of_names: &[Language], longest: usize) -> Language {
        let (inner, empty) = (|term: &Term| term.language(of_names, longest), Language::from([String::new()]));
        match self {
            Self::Character(only) => Language::from([only.to_string()]),
            Self::Range(first, last) => (*first..=*last).map(String::from).collect(),
            Self::Name(name) => of_names[*name].clone(),
            Self::Sequence(terms) => terms.iter().fold(empty, |starts, term| joined(&starts, &inner(term), longest)),
            Self::Choice(terms) => terms.iter().flat_map(inner).collect(),
            Self::Repeat { term, min, max } => {
                let once = inner(term);
                let powers = std::iter::successors(Some(empty), |starts| Some(joined(starts, &once, longest)));
                powers.take(max.unwrap_or(longest) + 1).skip(*min).flatten().collect()
            }
        }
    }
}

impl RandomGrammar {
    pub fn new(rng: &mut Pcg64) -> Self {
        let (alphabet, names) = (ALPHABETS[rng.random_range(0..ALPHABETS.len())], rng.random_range(1..=3));
        // One alternative has no names, so that each nonterminal has a tree.
        let rules = (0..names).map(|_| [names, 0].map(|names| random_term(rng, alphabet, names, 2)).into());
        Self { alphabet, rules: rules.collect() }
    }

    pub fn language(&self, longest: usize) -> Language {
        let mut known = vec![Language::new(); self.rules.len()];
        loop {
            let of_rule = |terms: &Vec<Term>| terms.iter().flat_map(|term| term.language(&known, longest)).collect();
            let next: Vec<Language> = self.rules.iter().map(of_rule).collect();
            if next == known {
                return known.swap_remove(0);
            }
            known = next;
        }
    }

    pub fn text(&self, notation: Notation, rng: &mut Pcg64) -> String {
        let speller = Speller { notation, rng: RefCell::new(rng), helpers: RefCell::default() };
        let rules = self.rules.iter().enumerate().map(|(name, terms)| speller.rule(name, speller.all(terms)));
        let header = if notation == Notation::Antlr { "grammar G; start : rule0 EOF ;\n" } else { "" };
        let text = [header.to_owned(), rules.collect(), speller.helpers.take().concat()].concat();
        text.replace('\n', speller.any(["\n", "\r\n"]))
    }
}

struct Speller<'a> {
    notation: Notation,
    rng: RefCell<&'a mut Pcg64>,
    /// The rules that stand for groups and repeats, where a notation has none.
    helpers: RefCell<Vec<String>>,
}

impl Speller<'_> {
    fn any<T>(&self, ways: impl IntoIterator<Item = T>) -> T {
        let mut ways = Vec::from_iter(ways);
        ways.swap_remove(self.rng.borrow_mut().random_range(0..ways.len()))
    }

    fn all(&self, terms: &[Term]) -> Vec<String> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn name(&self, number: usize) -> String {
        match self.notation {
            Notation::Bnf => format!("<rule {number}>"),
            Notation::Iso => format!("rule number{number}"),
            Notation::Abnf => format!("{}-{number}", self.any(["rule", "Rule", "RULE"])),
            Notation::Gbnf if number == 0 => "root".to_owned(),
            Notation::Gbnf => format!("rule-{number}"),
            _ => format!("rule{number}"),
        }
    }

    fn comment(&self) -> &'static str {
        let comments: &[&str] = match self.notation {
            Notation::Nltk | Notation::Gbnf => &["# it's \"odd\" | (\n"],
            Notation::Bnf => &["; it's odd\n", "/* a | b */\n"],
            Notation::Iso => &["(* it's (* nested *) | *)\n"],
            Notation::W3c => &["/* it's | */\n"],
            Notation::Abnf => &["; it's \"odd / (\n"],
            _ => &["// it's | (\n", "/* \" */\n"],
        };
        self.any(comments.iter().copied().chain(["", "", "\n"]))
    }

    fn bar(&self) -> &'static str {
        match self.notation {
            Notation::Abnf => self.any([" / ", "/", "\n    / ", " ; more\n    / "]),
            Notation::Iso => self.any([" | ", " / ", " ! ", "\n  | "]),
            Notation::Gbnf => self.any([" | ", "|", " |\n  "]),
            _ => self.any([" | ", "\n  | "]),
        }
    }

    fn rule(&self, number: usize, ways: Vec<String>) -> String {
        let (name, body) = (self.name(number), ways.join(self.bar()));
        let rule = match self.notation {
            Notation::Nltk => self.any([format!("{name} -> {body}"), format!("{name} → {body}")]),
            Notation::Iso => format!("{name} = {body}{}", self.any([";", " ."])),
            Notation::Ebnf => format!("{name} = {body} ;"),
            Notation::Antlr => format!("{name}{}: {body} ;", self.any([" ", "\n  "])),
            Notation::Pest => format!("{name} = {}{{ {body} }}", self.any(["", "_", "@", "$"])),
            Notation::Abnf => format!("{name} = {}", self.any([body, ways.join(&format!("\n{name} =/ "))])),
            _ => format!("{name} ::= {body}"),
        };
        format!("{}{rule}\n", self.comment())
    }

    /// `ways` gets the new rule's name.
    fn helper(&self, ways: impl FnOnce(&str) -> Vec<String>) -> String {
        let number = 100 + self.helpers.borrow().len();
        let rule = self.rule(number, ways(&self.name(number)));
        self.helpers.borrow_mut().push(rule);
        self.name(number)
    }

    fn is_plain(&self) -> bool {
        matches!(self.notation, Notation::Nltk | Notation::Bnf)
    }

    fn character(&self, only: char) -> String {
        let code = u32::from(only);
        let unescaped =
            ['"', '\''].into_iter().filter(|quote| *quote != only).map(|quote| format!("{quote}{only}{quote}"));
        let escaped =
            |quote: char| format!("{quote}{}{only}{quote}", if [quote, '\\'].contains(&only) { "\\" } else { "" });
        match self.notation {
            Notation::W3c => self.any(unescaped.chain([format!("#x{code:X}"), format!("[#x{code:04x}]")])),
            Notation::Ebnf => self.any([escaped('"'), escaped('\''), format!("#x{code:X}")]),
            Notation::Antlr => escaped('\''),
            Notation::Pest => self.any([escaped('"'), format!("\"\\x{code:X}\""), format!("\"\\u{{{code:x}}}\"")]),
            Notation::Gbnf => self.any([escaped('"'), format!("\"\\x{code:X}\""), format!("[\\u{code:04x}]")]),
            Notation::Abnf => {
                let quoted =
                    ["", "%s", "%i"].into_iter().filter(|_| only != '"').map(|case| format!("{case}\"{only}\""));
                self.any(quoted.chain([format!("%x{code:X}"), format!("%d{code}"), format!("%B{code:b}")]))
            }
            _ => self.any(unescaped),
        }
    }

    fn range(&self, first: char, last: char) -> String {
        let (low, high) = (u32::from(first), u32::from(last));
        let listed = || self.choice((first..=last).map(|only| self.character(only)).collect());
        match self.notation {
            Notation::W3c => {
                self.any([format!("[#x{low:X}-#x{high:X}]"), format!("([#x20-#x{high:X}] - [#x0-#x{:X}])", low - 1)])
            }
            Notation::Ebnf => format!("({}..{})", self.character(first), self.character(last)),
            Notation::Pest => format!("'\\x{low:X}'..'\\x{high:X}'"),
            Notation::Abnf => self.any([format!("%x{low:X}-{high:x}"), format!("%d{low}-{high}")]),
            Notation::Gbnf => self.any([
                format!("[\\x{low:X}-\\x{high:X}]"),
                format!("[^\\x00-\\x{:X}\\x{:X}-\\U0010FFFF]", low - 1, high + 1),
            ]),
            _ => listed(),
        }
    }

    fn choice(&self, ways: Vec<String>) -> String {
        if self.is_plain() { self.helper(|_| ways) } else { format!("( {} )", ways.join(self.bar())) }
    }

    fn sequence(&self, terms: Vec<String>) -> String {
        self.choice(vec![terms.join(match self.notation {
            Notation::Pest => " ~ ",
            Notation::Iso => self.any([", ", " ,\n  "]),
            Notation::Ebnf => self.any([", ", " "]),
            _ => self.any([" ", "\t "]),
        })])
    }

    fn optional(&self, term: &str) -> String {
        match self.notation {
            _ if self.is_plain() => self.helper(|_| vec![term.to_owned(), self.any(["''", "ε"]).to_owned()]),
            Notation::Iso => self.any([format!("[ {term} ]"), format!("(/ {term} /)")]),
            Notation::Abnf => self.any([format!("[{term}]"), format!("(*1{term})")]),
            _ => format!("({term}?)"),
        }
    }

    fn any_number(&self, term: &str) -> String {
        match self.notation {
            _ if self.is_plain() => self.helper(|name| vec![format!("{term} {name}"), "''".to_owned()]),
            Notation::Iso => self.any([format!("{{ {term} }}"), format!("(: {term} :)")]),
            Notation::Ebnf => self.any([format!("({{ {term} }})"), format!("({term}*)")]),
            Notation::Abnf => format!("(*{term})"),
            _ => format!("({term}*)"),
        }
    }

    fn repeat(&self, term: &str, min: usize, max: Option<usize>) -> String {
        let most = max.map_or(String::new(), |max| max.to_string());
        match (self.notation, min, max) {
            (_, 0, Some(1)) => self.optional(term),
            (_, 0, None) => self.any_number(term),
            (Notation::Iso, 1, None) => format!("({{ {term} }}-)"),
            (Notation::Iso, 2, Some(2)) => format!("(2{}{term})", self.any(["*", " * "])),
            (Notation::Abnf, 2, Some(2)) => format!("(2{term})"),
            (Notation::Abnf, ..) => format!("({min}*{most}{term})"),
            (Notation::Ebnf | Notation::W3c | Notation::Antlr | Notation::Pest | Notation::Gbnf, 1, None) => {
                format!("({term}+)")
            }
            (Notation::Ebnf | Notation::Pest | Notation::Gbnf, ..) => format!("({term}{{{min},{most}}})"),
            _ => {
                let more = max.map_or_else(
                    || vec![self.any_number(term)],
                    |max| (min..max).map(|_| self.optional(term)).collect(),
                );
                self.sequence([vec![term.to_owned(); min], more].concat())
            }
        }
    }

    fn term(&self, term: &Term) -> String {
        match term {
            Term::Character(only) => self.character(*only),
            Term::Range(first, last) => self.range(*first, *last),
            Term::Name(number) => self.name(*number),
            Term::Sequence(terms) => self.sequence(self.all(terms)),
            Term::Choice(terms) => self.choice(self.all(terms)),
            Term::Repeat { term, min, max } => self.repeat(&self.term(term), *min, *max),
        }
    }
}
