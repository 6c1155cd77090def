//! Turns the model into the grammar that derived types have too. docs/numbering.md gives the result, which users rely on.

mod classes;
mod lexer;

use super::Grammar;
use super::model::{
    Alternative, Complaint, Definition, MOST_RULES, MOST_SYMBOLS, Model, Name, Read, Term, each_term, too_many_rules,
    too_many_symbols,
};
use crate::lexicon::characters::CharSet;
use crate::lexicon::{END_OF_TEXT, Lexicon, Role};
use crate::text::location::Location;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::{
    BaseRules, Choice, CoreGrammar, Field, Len, NodeId, Origin, Rule, Shape, Split, Terminal, nearest_names,
};
use classes::Classes;
use std::collections::{HashMap, HashSet};

/// What to make of a name that has no rule, where the start can reach it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Undefined {
    #[default]
    Refused,
    HasNoTrees,
}

/// The definitions, with one for each name, in the order of their first lines.
struct Nonterminals {
    all: Vec<Definition>,
    places: HashMap<String, usize>,
}

impl Nonterminals {
    fn new(definitions: Vec<Definition>) -> Self {
        let (mut all, mut places) = (Vec::<Definition>::new(), HashMap::<String, usize>::new());
        for definition in definitions {
            match places.get(&definition.name.text) {
                Some(place) => all[*place].alternatives.extend(definition.alternatives),
                None => {
                    places.insert(definition.name.text.clone(), all.len());
                    all.push(definition);
                }
            }
        }
        Self { all, places }
    }

    fn get(&self, name: &str) -> Option<&Definition> {
        self.places.get(name).map(|place| &self.all[*place])
    }

    /// The text of a token that is one literal, as a keyword is.
    fn literal(&self, name: &str) -> Option<&str> {
        let [Alternative { terms, .. }] = &self.get(name).filter(|it| it.is_token)?.alternatives[..] else {
            return None;
        };
        if let [Term::Literal(text)] = &terms[..] { Some(text) } else { None }
    }

    fn undefined(&self, name: &Name, mends: &str) -> Complaint {
        let nearest = nearest_names(&name.text, self.places.keys().cloned(), 1);
        name.at.complaint(format!(
            "the nonterminal `{}` is undefined, and the nearest name is {nearest}: {mends}",
            name.text
        ))
    }

    /// Gives each undefined name a definition with no rules, and a warning.
    fn declare_undefined(&mut self, start: usize, undefined: Undefined) -> Read<Vec<Complaint>> {
        let (mut reached, mut pending, mut missing) = (HashSet::from([start]), vec![start], Vec::new());
        while let Some(place) = pending.pop() {
            each_term(&self.all[place].alternatives, &mut |term| {
                let Term::Name(name) = term else { return };
                pending.extend(self.places.get(&name.text).filter(|place| reached.insert(**place)));
            });
        }
        for (place, definition) in self.all.iter().enumerate() {
            each_term(&definition.alternatives, &mut |term| match term {
                Term::Name(name) if !self.places.contains_key(&name.text) => {
                    missing.push((name.clone(), reached.contains(&place)))
                }
                _ => {}
            });
        }
        if let Some((name, _)) = missing.iter().find(|(_, is_reached)| *is_reached && undefined == Undefined::Refused) {
            let mends = "give it a rule, or put it in quotes if it is a terminal. Or give its text with `--token`, or leave out \
                         the rules that need it with `--allow-undefined`";
            let (mut complaint, mut named) = (self.undefined(name, mends), HashSet::from([&name.text]));
            let others = missing.iter().filter(|(name, is_reached)| *is_reached && named.insert(&name.text));
            let others: Vec<String> = others.map(|(name, _)| format!("`{}` at {}", name.text, name.at)).collect();
            if !others.is_empty() {
                complaint.text += &format!(". These are undefined too: {}", others.join("; "));
            }
            return Err(complaint);
        }
        let mut warnings = Vec::new();
        for (name, _) in missing {
            if !self.places.contains_key(&name.text) {
                warnings.push(
                    name.at.complaint(format!("`{}` is undefined, so the rules that need it are left out", name.text)),
                );
                self.places.insert(name.text.clone(), self.all.len());
                self.all.push(Definition { name, is_token: false, alternatives: Vec::new() });
            }
        }
        Ok(warnings)
    }
}

struct Lowering<'a> {
    nonterminals: &'a Nonterminals,
    classes: Classes<'a>,
    /// Those of the groups, repeats and classes. Their nodes come after the nonterminals'.
    sugar: Vec<Shape>,
    leaves: HashMap<CharSet, NodeId>,
    rules: usize,
    warnings: Vec<Complaint>,
    /// The nonterminal in hand, and how many groups it has had.
    owner: &'a Name,
    groups: usize,
}

fn choice(origin: Origin, rules: Vec<Rule>) -> Shape {
    Shape::Choice(Choice { origin, split: Split::Halves, rules, order: Vec::new() })
}

impl Lowering<'_> {
    fn add(&mut self, shape: Shape) -> NodeId {
        self.sugar.push(shape);
        NodeId::new(self.nonterminals.all.len() + self.sugar.len() - 1)
    }

    fn choice(&mut self, name: String, alternatives: &[Alternative], size: usize) -> Read<Shape> {
        self.rules += alternatives.len();
        if self.rules > MOST_RULES {
            return Err(too_many_rules(self.owner.at));
        }
        let rules = alternatives.iter().map(|Alternative { terms, weight }| {
            let mut rule = Rule { size, weight: *weight, ..Rule::default() };
            terms.iter().try_for_each(|term| self.append(term, &mut rule)).map(|()| rule)
        });
        let rules = rules.collect::<Read<_>>()?;
        Ok(choice(Origin::Derived { ident: name.clone().into(), name }, rules))
    }

    fn append(&mut self, term: &Term, rule: &mut Rule) -> Read<()> {
        let literal = match term {
            Term::Group(only) if only.len() == 1 => {
                return only[0].terms.iter().try_for_each(|term| self.append(term, rule));
            }
            Term::Literal(text) => Some(&**text),
            Term::End => Some(END_OF_TEXT),
            Term::Name(name) => self.nonterminals.literal(&name.text),
            _ => None,
        };
        match literal {
            Some("") => {}
            Some(text) => rule.terminals.push(Terminal { fields_before: rule.fields.len(), text: text.to_owned() }),
            None => rule.fields.push(Field::unnamed(self.node(term)?)),
        }
        if rule.fields.len() + rule.terminals.len() > MOST_SYMBOLS {
            Err(too_many_symbols(self.owner.at))
        } else {
            Ok(())
        }
    }

    fn group(&mut self, alternatives: &[Alternative]) -> Read<NodeId> {
        self.groups += 1;
        let shape = self.choice(format!("{}.{}", self.owner.text, self.groups), alternatives, 0)?;
        Ok(self.add(shape))
    }

    fn leaf(&mut self, set: &CharSet) -> NodeId {
        let node = self.leaves.get(set).copied().unwrap_or_else(|| self.add(Shape::Leaf(set.leaf(set.to_string()))));
        *self.leaves.entry(set.clone()).or_insert(node)
    }

    fn node(&mut self, term: &Term) -> Read<NodeId> {
        match term {
            Term::Name(name) if self.nonterminals.literal(&name.text).is_none() => {
                Ok(NodeId::new(self.nonterminals.places[&name.text]))
            }
            Term::EitherCase(letter) => Ok(self.add(Shape::Leaf(CharSet::leaf_of_either_case(*letter)))),
            Term::Name(_) | Term::Literal(_) | Term::End => self.group(&[Alternative::of(vec![term.clone()])]),
            Term::Class(set) => Ok(self.leaf(set)),
            Term::Group(only) if only.len() == 1 && only[0].terms.len() == 1 => self.node(&only[0].terms[0]),
            Term::Group(alternatives) => self.group(alternatives),
            Term::Repeat { term, len: Len { min: 0, max: Some(1) }, .. } => {
                let some =
                    Rule { name: "Some".into(), fields: vec![Field::unnamed(self.node(term)?)], ..Rule::default() };
                Ok(self.add(choice(Origin::Option, vec![Rule { name: "None".into(), ..Rule::default() }, some])))
            }
            Term::Repeat { term, len, .. } => self.node(term).map(|item| self.add(Shape::List { item, len: *len })),
            Term::Without { term: kept, excluded, at } => {
                if let Some(set) = self.classes.exactly(term) {
                    return Ok(self.leaf(&set));
                }
                let narrowed = self
                    .classes
                    .exactly(kept)
                    .zip(self.classes.starts(excluded))
                    .map(|(set, starts)| set.without(starts));
                let (node, what) = match narrowed.filter(|set| !set.is_empty()) {
                    Some(set) => (self.leaf(&set), "leaves out every character that the excluded text can start with"),
                    None => (self.node(kept)?, "is ignored, since it is not context-free"),
                };
                self.warnings.push(at.complaint(format!("this exception or lookahead {what}")));
                Ok(node)
            }
        }
    }
}

pub(super) fn lower(mut model: Model, undefined: Undefined) -> Result<Grammar, Error> {
    let mut nonterminals = Nonterminals::new(std::mem::take(&mut model.definitions));
    let start = model.start.take().unwrap_or_else(|| nonterminals.all[0].name.clone());
    let Some(&root) = nonterminals.places.get(&start.text) else {
        return Err(nonterminals.undefined(&start, "give it a rule, or start from another").into_error());
    };
    let mut warnings = nonterminals.declare_undefined(root, undefined).map_err(Complaint::into_error)?;
    model.allows_dead_rules |= !warnings.is_empty();

    let (sugar, leaves) = Default::default();
    let classes = Classes::new(&nonterminals);
    let mut lowering = Lowering {
        nonterminals: &nonterminals,
        classes,
        sugar,
        leaves,
        rules: 0,
        warnings: Vec::new(),
        owner: &start,
        groups: 0,
    };
    let shapes = nonterminals.all.iter().map(|Definition { name, alternatives, .. }| {
        (lowering.owner, lowering.groups) = (name, 0);
        lowering.choice(name.text.clone(), alternatives, 1)
    });
    let mut shapes: Vec<Shape> = shapes.collect::<Read<_>>().map_err(Complaint::into_error)?;
    shapes.append(&mut lowering.sugar);
    let mut roles: Vec<Role> =
        nonterminals.all.iter().map(|it| if it.is_token { Role::Token } else { Role::Rule }).collect();
    roles.resize(shapes.len(), Role::Sugar);

    let grammar = CoreGrammar::new(start.text.clone(), NodeId::new(root), shapes, BaseRules::Chosen)?;
    let suspects = if model.allows_dead_rules { root..root + 1 } else { 0..nonterminals.all.len() };
    if let Some(dead) = suspects.map(NodeId::new).find(|node| grammar[*node].count.is_zero()) {
        return Err(cause_of_no_trees(&grammar, &nonterminals, dead).into_error());
    }
    let lexer = lexer::lexer_of(&model, &nonterminals, &mut lowering.classes);
    if lexer.is_none() && !model.lexer.is_empty() {
        warnings.push(
            Location::after("")
                .complaint("the lexer is too large to check sentences with, so a name may be spelt as a keyword"),
        );
    }
    let (skipped, caseless) =
        (lexer::skipped_of(&model, &nonterminals, &mut lowering.classes), model.caseless.into_iter().collect());
    let always_spaced = model.always_spaced.iter().map(|name| NodeId::new(nonterminals.places[&name.text])).collect();
    let is_spaced = lexer.as_ref().map_or(!model.is_unspaced, lexer::skips_space);
    warnings.extend(lowering.warnings.into_iter().chain(model.warnings));
    sort_by_key(&mut warnings, |warning| warning.at);
    let lexicon =
        Lexicon { roles, separator: if is_spaced { " " } else { "" }, lexer, skipped, caseless, always_spaced };
    Ok(Grammar::new(grammar, lexicon, warnings.iter().map(Complaint::to_string).collect()))
}

/// Follows what has no trees down to a cycle, or to a nonterminal with no rules, since that is where the fault is.
fn cause_of_no_trees(grammar: &CoreGrammar, nonterminals: &Nonterminals, mut node: NodeId) -> Complaint {
    let (mut culprit, mut seen) = (&nonterminals.all[node.position()], HashSet::new());
    while seen.insert(node) && nonterminals.all.get(node.position()).is_none_or(|it| !it.alternatives.is_empty()) {
        let shape = &grammar[node].shape;
        let has_children = !matches!(shape, Shape::Choice(choice) if choice.rules.is_empty());
        let mut children = has_children.then(|| shape.children(shape.len().min.min(1))).into_iter().flatten();
        node = children.find(|child| grammar[*child].count.is_zero()).unwrap_or(node);
        culprit = nonterminals.all.get(node.position()).unwrap_or(culprit);
    }
    let Name { text, at } = &culprit.name;
    at.complaint(if culprit.alternatives.is_empty() {
        format!("every sentence needs `{text}`, which has no rule: give it one, or give its text with `--token`")
    } else {
        format!("`{text}` never ends, since each of its rules leads to a nonterminal that does not: give it a rule that does end")
    })
}
