//! The ways to shorten a sentence.

use super::layout::Layout;
use super::needs::Gone;
use crate::cfg::Grammar;
use crate::lexicon::Spelt;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::hashes::QuickMap;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::{Choice, CoreGrammar, NodeId, Origin, Shape};
use std::ops::Range;

pub(super) struct Cut {
    pub gone: Gone,
    /// The bytes that take their place.
    pub added: usize,
    edit: Edit,
}

enum Edit {
    /// A run of the items of a list or an option, by the tokens of the run.
    Remove { list: usize, items: usize, tokens: Range<usize> },
    /// A subtree gives way to one inside it.
    Hoist { outer: usize, inner: usize },
    /// A subtree gives way to the shortest of its kind.
    Fill { place: usize },
    /// A part of one field takes the place of another field, and the rest of its own goes: a sum in an `if` becomes the test.
    Move { part: usize, from: usize, to: usize },
    /// The text is cut and parsed again. That finds trees which no edit of the old one gives, as when a list loses its
    /// first item, or two blocks become one.
    Reparse,
}

struct Filler {
    tokens: Vec<Token>,
    len: usize,
    /// A name may need a declaration, and a number does not.
    has_letters: bool,
}

pub(super) struct Cutter<'a> {
    grammar: &'a Grammar,
    separator: &'a str,
    fillers: QuickMap<NodeId, Filler>,
}

impl Cut {
    pub fn gain(&self) -> usize {
        self.gone.len().saturating_sub(self.added)
    }

    pub fn is_of_one_item(&self) -> bool {
        matches!(self.edit, Edit::Remove { items: 1, .. })
    }
}

impl Filler {
    fn rank(&self) -> impl Ord + use<> {
        (self.len, self.has_letters)
    }
}

impl<'a> Cutter<'a> {
    /// Fillers come from the grammar, or from `first` if that has a shorter one.
    pub fn new(grammar: &'a Grammar, separator: &'a str, first: &Layout) -> Self {
        let (core, mut fillers) = (&**grammar.core(), QuickMap::<NodeId, Filler>::default());
        let filler = |tokens: Vec<Token>, text: &str| Filler {
            tokens,
            len: text.len(),
            has_letters: text.contains(char::is_alphabetic),
        };
        for (place, subtree) in first.tree.outline.0.iter().enumerate().rev() {
            let (node, text) = (subtree.node, &first.text[first.spans[place].clone()]);
            if first.enclosing_words[place].is_some() {
                continue;
            }
            let own = || filler(first.tree.tokens_at(place).to_vec(), text);
            let best = fillers.entry(node).or_insert_with(|| {
                let smallest = smallest_of_each_rule(core, node).filter_map(|tokens| {
                    let sentence = core.sentence(node, &tokens, Some(separator));
                    let end = if sentence.words.is_empty() { "" } else { separator };
                    let is_misread = core.lexer().is_some_and(|lexer| lexer.misreads(node, &sentence.text));
                    (!is_misread).then(|| filler(tokens, &(sentence.text + end)))
                });
                smallest.min_by_key(Filler::rank).unwrap_or_else(own)
            });
            if text.len() <= best.len && own().rank() < best.rank() {
                *best = own();
            }
        }
        Self { grammar, separator, fillers }
    }

    pub fn cuts(&self, layout: &Layout) -> Vec<Cut> {
        let (outline, spans, mut cuts) = (&layout.tree.outline, &layout.spans, Vec::new());
        let mut open = QuickMap::<NodeId, Vec<usize>>::default();
        for (place, subtree) in outline.0.iter().enumerate() {
            // A short word is a name or a number. Trying each of its letters costs many runs and tells little.
            let word = layout.enclosing_words[place];
            if word.is_some_and(|word| spans[word].len() <= Tuning::SMALL_CASE / 2) {
                continue;
            }
            self.removals(layout, place, &mut cuts);
            let ancestors = open.entry(subtree.node).or_default();
            while ancestors.pop_if(|outer| !outline.places_in(*outer).contains(&place)).is_some() {}
            let distances = doublings(ancestors.len()).chain((!ancestors.is_empty()).then_some(ancestors.len()));
            cuts.extend(distances.map(|distance| ancestors[ancestors.len() - distance]).map(|outer| Cut {
                gone: Gone::around(&spans[outer], &spans[place]),
                added: 0,
                edit: Edit::Hoist { outer, inner: place },
            }));
            ancestors.push(place);
            cuts.extend(self.fillers.get(&subtree.node).filter(|_| word.is_none()).map(|filler| Cut {
                gone: Gone::whole(spans[place].clone()),
                added: filler.len,
                edit: Edit::Fill { place },
            }));
        }
        // These are many, and some have to be parsed.
        if layout.boundaries.len() <= Tuning::LONGEST_FRAGMENT {
            cuts.extend(cuts_of_words(layout).map(|gone| Cut { gone, added: 0, edit: Edit::Reparse }));
            (0..spans.len()).for_each(|parent| self.moves(layout, parent, &mut cuts));
        }
        cuts.retain(|cut| cut.gain() > 0);
        cuts
    }

    fn removals(&self, layout: &Layout, list: usize, cuts: &mut Vec<Cut>) {
        let outline = &layout.tree.outline;
        let shape = &self.grammar.core()[outline[list].node].shape;
        if !matches!(shape, Shape::List { .. } | Shape::Choice(Choice { origin: Origin::Option, .. })) {
            return;
        }
        let items = Vec::from_iter(outline.children(list));
        let len = items.len();
        let ends = (1..=len).flat_map(|count| [0..count, len - count..len]);
        let inner = doublings(len).flat_map(|count| {
            let stride = if len <= Tuning::SMALL_CASE { 1 } else { count.div_ceil(2) };
            (1..len - count).step_by(stride).map(move |start| start..start + count)
        });
        cuts.extend(ends.chain(inner).filter(|run| len - run.len() >= shape.len().min).map(|run| {
            let (first, last) = (items[run.start], items[run.end - 1]);
            let tokens = outline[first].tokens.start..outline[last].tokens.end;
            Cut {
                gone: Gone::whole(layout.spans[first].start..layout.spans[last].end),
                added: 0,
                edit: Edit::Remove { list, items: run.len(), tokens },
            }
        }));
    }

    fn moves(&self, layout: &Layout, parent: usize, cuts: &mut Vec<Cut>) {
        let (outline, spans) = (&layout.tree.outline, &layout.spans);
        let fields = || outline.children(parent).filter(|field| layout.enclosing_words[*field].is_none());
        for (from, to) in fields().flat_map(|from| fields().map(move |to| (from, to))) {
            let Some(filler) = self.fillers.get(&outline[from].node).filter(|_| outline[from].node != outline[to].node)
            else {
                continue;
            };
            let is_worth_keeping =
                |part: &usize| outline[*part].node == outline[to].node && spans[*part].len() > spans[to].len();
            cuts.extend(outline.places_in(from).find(is_worth_keeping).map(|part| Cut {
                gone: Gone::around(&spans[from], &spans[part]),
                added: filler.len.saturating_sub(spans[to].len()),
                edit: Edit::Move { part, from, to },
            }));
        }
    }

    /// `None` if what is left does not parse.
    pub fn apply(&self, cut: &Cut, Layout { tree, text, .. }: &Layout) -> Option<Vec<Token>> {
        let with =
            |span: &Range<usize>, new: &[Token]| [&tree.tokens[..span.start], new, &tree.tokens[span.end..]].concat();
        Some(match cut.edit {
            Edit::Remove { list, items, ref tokens } => {
                let mut rest = with(tokens, &[]);
                rest[tree.outline[list].tokens.start] -= items as Token;
                rest
            }
            Edit::Hoist { outer, inner } => with(&tree.outline[outer].tokens, tree.tokens_at(inner)),
            Edit::Fill { place } => with(&tree.outline[place].tokens, &self.fillers[&tree.outline[place].node].tokens),
            Edit::Move { part, from, to } => {
                let mut changes =
                    [(from, &self.fillers[&tree.outline[from].node].tokens[..]), (to, tree.tokens_at(part))];
                changes.sort_unstable();
                let [(early, first), (late, second)] = changes;
                let mut tokens = with(&tree.outline[late].tokens, second);
                tokens.splice(tree.outline[early].tokens.clone(), first.iter().copied());
                tokens
            }
            Edit::Reparse => {
                let [before, after] = &cut.gone.0;
                let rest = [&text[..before.start], &text[before.end..after.start], &text[after.end..]].concat();
                let sentence = rest.strip_suffix(self.separator).unwrap_or(&rest);
                self.grammar.parse_with(sentence, Some(self.separator)).ok()?.tokens().to_vec()
            }
        })
    }
}

/// The powers of two below `end`.
fn doublings(end: usize) -> impl Iterator<Item = usize> {
    (0..usize::BITS).map(|power| 1 << power).take_while(move |count| *count < end)
}

fn smallest_of_each_rule(grammar: &CoreGrammar, node: NodeId) -> impl Iterator<Item = Vec<Token>> {
    let shape = &grammar[node].shape;
    let rules = if let Shape::Choice(choice) = shape { choice.order.clone() } else { vec![shape.len().min] };
    let is_small = move |rule: &usize| grammar.smallest().cost_of(shape, *rule).nodes <= Tuning::USUAL_CASE;
    rules.into_iter().filter(is_small).map(move |rule| grammar.smallest_derivation_from(node, rule))
}

/// Short runs of words, and what lies round any part of a subtree.
fn cuts_of_words(layout: &Layout) -> impl Iterator<Item = Gone> {
    let runs =
        (2..=Tuning::NEARBY).flat_map(|len| layout.boundaries.windows(len)).map(|run| run[0]..run[run.len() - 1]);
    let is_of_words = |place: &usize| layout.enclosing_words[*place].is_none();
    let spans =
        (0..layout.spans.len()).filter(is_of_words).map(|place| [layout.spans[place].start, layout.spans[place].end]);
    let spans = std::collections::BTreeSet::from_iter(spans);
    let around = spans.iter().flat_map(|&[start, end]| {
        let inside = spans.range([start, start]..[end, end]).filter(move |inner| inner[1] <= end);
        inside.map(move |inner| Gone::around(&(start..end), &(inner[0]..inner[1])))
    });
    runs.map(Gone::whole).chain(Vec::from_iter(around))
}
