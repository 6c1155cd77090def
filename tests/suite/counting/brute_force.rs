//! Random combinations of the methods, on derived types and on random grammars. Plain code says which values are one.

use cfgenum::cfg::{Child, Grammar, Tree};
use cfgenum::{Ask, Check, Enumerable, Subset, Value};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::collections::BTreeSet;
use std::fmt::Debug;

const RENAMINGS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// `class_of` gives `None` for a value that is too deep.
fn keeps_the_laws<T: Value + Debug + PartialEq>(
    plain: &Subset<T>,
    subset: &Subset<T>,
    largest: usize,
    class_of: impl Fn(&T) -> Option<String>,
) {
    let (order, mut index) = (subset.by_size(), 0usize);
    for size in 0..=largest {
        let (all, listed): (Vec<T>, Vec<T>) = (plain.by_size().of_size(size).collect(), order.of_size(size).collect());
        let classes: BTreeSet<String> = all.iter().filter_map(&class_of).collect();
        assert_eq!(order.count(size), classes.len().into(), "size {size}");
        assert_eq!(BTreeSet::from_iter(listed.iter().filter_map(&class_of)), classes);
        assert_eq!(all.iter().filter(|value| subset.contains(value)).count(), classes.len());
        for value in &listed {
            assert_eq!((order.index_of(value), order.get(index).as_ref()), (Ok(index.into()), Ok(value)));
            index += 1;
        }
    }
    let is_inside = |value: &T| subset.contains(value) && plain.contains(value) && class_of(value).is_some();
    subset.samples(1).take(40).chain(subset.covering_set()).for_each(|value| assert!(is_inside(&value), "{value:?}"));
    let mut strays = Vec::new();
    let _ = Check::new().cases(150).run_on(subset, |value| {
        strays.extend((!is_inside(value)).then(|| format!("{value:?}")));
        format!("{value:?}").len() < 100
    });
    assert_eq!(strays, [""; 0]);
}

#[derive(Enumerable, Debug, PartialEq, Clone, Copy)]
enum Var {
    X,
    Y,
    Z,
}

#[derive(Enumerable, Debug, PartialEq)]
enum Op {
    Add,
    Sub,
}

#[derive(Enumerable, Debug, PartialEq)]
enum Term {
    Var(Var),
    Flag(bool),
    Binary(Box<Term>, Op, Box<Term>),
    All(Vec<Term>),
    Do(Option<Box<Statement>>),
}

#[derive(Enumerable, Debug, PartialEq)]
enum Statement {
    Swap(Var, Var),
    Either(Term, Var, Term),
}

#[derive(Debug)]
struct Options {
    depth: usize,
    unorders_sums: bool,
    unorders_lists: bool,
    unorders_statements: bool,
}

fn joined(mut parts: Vec<String>, is_unordered: bool) -> String {
    if is_unordered {
        parts.sort();
    }
    parts.join(",")
}

impl Options {
    fn text(&self, term: &Term, names: [usize; 3], depth: usize) -> Option<String> {
        let (below, name) = (depth.checked_sub(1)?, |var: &Var| names[*var as usize].to_string());
        let texts =
            |terms: &[&Term], depth| terms.iter().map(|term| self.text(term, names, depth)).collect::<Option<Vec<_>>>();
        Some(match term {
            Term::Var(var) => name(var),
            Term::Flag(_) | Term::Do(None) => format!("{term:?}"),
            Term::Binary(left, op, right) => {
                format!("{op:?}({})", joined(texts(&[left, right], below)?, self.unorders_sums && *op == Op::Add))
            }
            Term::All(terms) => format!("[{}]", joined(texts(&Vec::from_iter(terms), below)?, self.unorders_lists)),
            Term::Do(Some(statement)) => match (&**statement, below.checked_sub(1)?) {
                (Statement::Swap(one, other), _) => {
                    format!("swap({})", joined(vec![name(one), name(other)], self.unorders_statements))
                }
                (Statement::Either(one, var, other), below) => {
                    format!("{}({})", name(var), joined(texts(&[one, other], below)?, self.unorders_statements))
                }
            },
        })
    }
}

fn has_no_flags(term: &Term, _: &(), ask: &mut Ask) -> Option<()> {
    match term {
        Term::Var(_) => Some(()),
        Term::Binary(left, _, right) => {
            ask.infer(has_no_flags, &**left, &()).and_then(|()| ask.infer(has_no_flags, &**right, &()))
        }
        _ => None,
    }
}

#[test]
fn derived_types() {
    for seed in 0..24 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let [renames, unorders_sums, unorders_lists, unorders_statements] = random.random();
        let options = Options {
            depth: [2, 3, 4, usize::MAX][random.random_range(0..4)],
            unorders_sums,
            unorders_lists,
            unorders_statements,
        };
        println!("seed {seed}: {options:?}, {renames}");
        let plain = match random.random_range(0..7) {
            0 => Subset::new().skip("Term::Flag"),
            1 => Subset::new().len("Term::All.0", 2..=3),
            2 => Subset::new().values([Var::Z, Var::X]),
            3 => Subset::new().values([Op::Sub, Op::Add]).values([true]),
            4 => Subset::new().valid(has_no_flags, ()),
            _ => Subset::new(),
        };
        let mut subset = if options.depth < usize::MAX { plain.clone().depth(options.depth) } else { plain.clone() };
        subset = if renames { subset.up_to_renaming("Var") } else { subset };
        subset = if unorders_sums { subset.unordered_when("Term::Binary", ["Op::Add"]) } else { subset };
        subset = if unorders_lists { subset.unordered("Term::All.0") } else { subset };
        subset = if unorders_statements {
            subset.unordered("Statement::Swap").unordered("Statement::Either")
        } else {
            subset
        };
        let renamings = &RENAMINGS[..if renames { 6 } else { 1 }];
        keeps_the_laws(&plain, &subset, 6, |term| {
            renamings.iter().map(|names| options.text(term, *names, options.depth)).min()?
        });
    }
}

/// `V` is the type of the names. The others are all recursive.
fn text_of(tree: &Tree, unordered: &[String], names: [usize; 3], depth: usize) -> Option<String> {
    if tree.nonterminal() == "V" {
        return Some(names[tree.rule()].to_string());
    }
    let (variant, below) = (format!("{}::{}", tree.nonterminal(), tree.rule()), depth.checked_sub(1)?);
    let children = tree.children().filter_map(|child| if let Child::Tree(child) = child { Some(child) } else { None });
    let parts =
        children.map(|child| Some(format!("{} {}", child.nonterminal(), text_of(&child, unordered, names, below)?)));
    Some(format!("{variant}({})", joined(parts.collect::<Option<_>>()?, unordered.contains(&variant))))
}

#[test]
fn random_grammars() {
    for seed in 0..24 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let (mut text, mut unordered) = (String::new(), Vec::new());
        for (name, next) in [("A", "B"), ("B", "A")] {
            text += &format!("{name} -> V | {next}");
            for rule in 2..random.random_range(3..5) {
                let symbols: Vec<&str> =
                    (0..random.random_range(0..=4)).map(|_| ["A", "B", "V"][random.random_range(0..3)]).collect();
                text += &format!(" | 'x' {}", symbols.join(" "));
                let has_a_pair = BTreeSet::from_iter(&symbols).len() < symbols.len();
                unordered.extend((has_a_pair && random.random_bool(0.6)).then(|| format!("{name}::{rule}")));
            }
            text += "\n";
        }
        let (renames, depth) = (random.random::<bool>(), [2, 3, 5, 1_000_000][random.random_range(0..4)]);
        println!("seed {seed}: {text}{unordered:?}, {renames}, {depth}");
        let plain = (text + "V -> 'a' | 'b' | 'c'").parse::<Grammar>().unwrap().subset();
        let subset = unordered.iter().fold(plain.clone().depth(depth), |subset, name| subset.unordered(name));
        let subset = if renames { subset.up_to_renaming("V") } else { subset };
        let renamings = &RENAMINGS[..if renames { 6 } else { 1 }];
        keeps_the_laws(&plain, &subset, 7, |tree| {
            renamings.iter().map(|names| text_of(tree, &unordered, *names, depth)).min()?
        });
    }
}
