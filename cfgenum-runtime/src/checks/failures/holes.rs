//! Finds the holes of a shrunk case: the places where every other value that is tried fails too.
//!
//! Places are tried from the root down. The holes found so far hold other values meanwhile, so that `a == 0 || b == 0`
//! gives `(_, 0)`, and not `(_, _)`.

use super::pattern::{Like, Need, Part, Pattern};
use super::probe::{Answer, Prober, spread};
use crate::generation::sample::Sampler;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::random::Random;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::derivation::{Token, choice_of, leaf_tokens};
use cfgenum_numbering::grammar::outline::Outlined;
use cfgenum_numbering::grammar::{NodeId, Shape};

/// The sizes of the random values that are tried in each place.
const SAMPLE_SIZES: [usize; 6] = [1, 2, 3, 5, 8, 13];

/// Whether the case is known to be as small as edits can make it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shrunk {
    Fully,
    Partly,
}

pub(super) fn pattern_of(tokens: &[Token], shrunk: Shrunk, prober: &mut Prober<'_>) -> Pattern {
    let case = Outlined::new(&prober.generator.grammar, tokens.to_vec());
    let mut finder = Finder {
        parts: vec![Part::Unproven; case.outline.0.len()],
        case: &case,
        shrunk,
        prober,
        varied: Vec::new(),
        likely_holes: Vec::new(),
        doubts: Vec::new(),
        likely_needs: Vec::new(),
        sampler: Sampler::default(),
        random: Random::new(0, 0),
    };
    finder.probe_downwards();
    let is_hindered = finder.prober.has_had_a_case_set_aside;
    finder.settle_doubts();
    // What only a filter needs says nothing of the fault, but is better than nothing.
    if finder.parts.iter().all(|part| !matches!(part, Part::Needed(_))) {
        finder.likely_needs.iter().for_each(|place| finder.parts[*place] = needed(None));
    }
    finder.infer_upwards();
    Pattern { parts: finder.parts, case, core: 0, is_hindered }
}

/// The simplest values of `node`: one for each variant, or the first leaves and the last, or the shortest lists.
pub(super) fn plain_values(prober: &Prober<'_>, node: NodeId) -> Vec<Vec<Token>> {
    let grammar = &prober.generator.grammar;
    match &grammar[node].shape {
        Shape::Choice(choice) => {
            choice.order.iter().map(|rule| grammar.smallest_derivation_from(node, *rule)).collect()
        }
        Shape::Leaf(leaf) => {
            let last = leaf.usable_count().map(|count| count.clone() - &Natural::ONE);
            let indices =
                (0..Tuning::TRIES).map(Natural::from).chain(last.filter(|last| *last >= Tuning::TRIES.into()));
            indices.filter(|index| leaf.is_usable(index)).map(|index| leaf_tokens(&index)).collect()
        }
        shape => {
            let has_items = shape.children(1).all(|child| !grammar[child].count.is_zero());
            let lengths =
                (shape.len().min..).take(if has_items { 3 } else { 1 }).filter(|len| shape.len().allows(*len));
            lengths.map(|len| grammar.smallest_derivation_from(node, len)).collect()
        }
    }
}

/// A hole of one node, with the values that were set aside there.
struct Doubt {
    place: usize,
    untried: Vec<Vec<Token>>,
    failures: usize,
}

struct Finder<'a, 'b> {
    case: &'a Outlined,
    shrunk: Shrunk,
    prober: &'a mut Prober<'b>,
    parts: Vec<Part>,
    /// A value for each hole so far, with all of which the case fails.
    varied: Vec<(usize, Vec<Token>)>,
    /// Places where the values that were run failed, but others were set aside. What lies inside them decides.
    likely_holes: Vec<usize>,
    /// Places where all were set aside, and shrinking has not put the smallest variant or length.
    likely_needs: Vec<usize>,
    doubts: Vec<Doubt>,
    sampler: Sampler,
    random: Random,
}

impl Finder<'_, '_> {
    fn shape(&self, place: usize) -> &Shape {
        &self.prober.generator.grammar[self.case.outline[place].node].shape
    }

    /// Whether the place has anything of its own to choose. A struct has not.
    fn has_a_choice(&self, place: usize) -> bool {
        !self.prober.generator.grammar[self.case.outline[place].node].count.is_one()
            && !matches!(self.shape(place), Shape::Choice(choice) if choice.order.len() == 1)
    }

    fn probe_downwards(&mut self) {
        let mut place = 0;
        while place < self.parts.len() {
            let end = self.case.outline.places_in(place).end;
            if self.has_a_choice(place) {
                self.parts[place] = self.part_at(place);
            }
            if self.parts[place] == Part::Hole || self.are_items_holes(place) {
                self.parts[place + 1..end].fill(Part::Hole);
                place = end;
            } else {
                place += 1;
            }
        }
    }

    /// A filter may accept a value in one hole only with other values in the rest. The least proven holes go first.
    fn settle_doubts(&mut self) {
        let mut doubts = std::mem::take(&mut self.doubts);
        doubts.retain(|doubt| !doubt.untried.is_empty() && doubt.failures < Tuning::MANY_RIVALS);
        sort_by_key(&mut doubts, |doubt| doubt.failures);
        for Doubt { place, untried, .. } in doubts {
            let is_hole = |other: &usize| self.parts[*other] == Part::Hole && self.case.outline[*other].nodes == 1;
            let others: Vec<usize> = (0..self.parts.len()).filter(|other| *other != place).filter(is_hole).collect();
            let tries = if others.is_empty() { 0 } else { self.prober.calls_left / Tuning::FEW_RIVALS as u64 };
            for (value, size) in untried.iter().cycle().zip(SAMPLE_SIZES.into_iter().cycle()).take(tries as usize) {
                let mut fills: Vec<_> = others.iter().map(|other| (*other, self.sample(*other, size))).collect();
                fills.insert(others.partition_point(|other| *other < place), (place, value.clone()));
                let fills: Vec<_> = fills.iter().map(|(place, fill)| (*place, &fill[..])).collect();
                if self.prober.ask_with(self.case, &fills) == Some(Answer::Passes) {
                    self.parts[place] = needed(Some(value.clone()));
                    break;
                }
            }
        }
    }

    /// What holds a needed part is needed, and a struct of holes is a hole.
    fn infer_upwards(&mut self) {
        let grammar = &self.prober.generator.grammar;
        for place in (0..self.parts.len()).rev() {
            let varying = |child: &usize| !grammar[self.case.outline[*child].node].count.is_one();
            let children = || self.case.outline.children(place).filter(varying).map(|child| &self.parts[child]);
            let part = match self.parts[place] {
                Part::Unproven if children().any(|part| matches!(part, Part::Needed(_))) => needed(None),
                Part::Unproven if self.likely_holes.binary_search(&place).is_ok() => {
                    self.parts[self.case.outline.places_in(place)].fill(Part::Hole);
                    continue;
                }
                Part::Unproven
                    if !self.has_a_choice(place)
                        && children().next().is_some()
                        && children().all(|part| *part == Part::Hole) =>
                {
                    Part::Hole
                }
                _ => continue,
            };
            self.parts[place] = part;
        }
    }

    fn sample(&mut self, place: usize, size: usize) -> Vec<Token> {
        self.sampler.part(self.prober.generator, self.case.outline[place].node, size, &mut self.random).to_vec()
    }

    fn others(&mut self, place: usize) -> Vec<Vec<Token>> {
        if self.prober.calls_left == 0 {
            return Vec::new();
        }
        let (own, node) = (self.case.tokens_at(place), self.case.outline[place].node);
        let tries = ((self.prober.calls_left / Tuning::FEW_RIVALS as u64) as usize).max(Tuning::MANY_RIVALS);
        let mut others: Vec<Vec<Token>> = spread(plain_values(self.prober, node), tries - tries / 4).collect();
        for size in SAMPLE_SIZES {
            let sample = self.sample(place, size);
            others.extend((!others.contains(&sample)).then_some(sample));
        }
        others.retain(|other| other != own);
        others.truncate(tries);
        others
    }

    fn ask(&mut self, place: usize, other: &[Token], are_holes_varied: bool) -> Option<Answer> {
        let earlier = self.varied.iter().filter(|_| are_holes_varied).map(|(hole, value)| (*hole, &value[..]));
        self.prober.ask_with(self.case, &earlier.chain([(place, other)]).collect::<Vec<_>>())
    }

    fn part_at(&mut self, place: usize) -> Part {
        let (own, node, known) =
            (self.case.tokens_at(place), self.case.outline[place].node, self.prober.symptoms.len());
        let (mut has_other_head, mut varied, mut is_finished) = (false, None, self.prober.calls_left > 0);
        let (others, mut untried) = (self.others(place), Vec::new());
        // A place with one other value has to try it with the holes both ways.
        let turns = others.len().max(if self.varied.is_empty() { 0 } else { 2 });
        for (turn, other) in others.iter().cycle().take(turns).enumerate() {
            is_finished = self.prober.calls_left > 0;
            let ways = [turn % 2 == 0 && !self.varied.is_empty(), false];
            let spellings: Vec<Vec<Token>> = self.prober.generator.blank_and_named(node, other.clone()).collect();
            let tries = ways[..1 + usize::from(ways[0])].iter().flat_map(|way| spellings.iter().map(|it| (*way, it)));
            let mut answers = tries.filter(|(_, other)| *other != own);
            match answers.find_map(|(way, other)| Some((self.ask(place, other, way)?, way, other))) {
                Some((Answer::Passes, _, other)) => {
                    self.prober.symptoms.truncate(known);
                    return needed(Some(other.clone()));
                }
                Some((Answer::Fails, are_holes_varied, other)) => {
                    has_other_head |= other[0] != own[0] || matches!(self.shape(place), Shape::Leaf(_));
                    varied = (are_holes_varied || self.varied.is_empty()).then(|| other.clone()).or(varied);
                }
                None => untried.extend((other != own).then(|| other.clone())),
            }
        }
        if has_other_head && is_finished && !untried.is_empty() && self.case.outline[place].nodes > 1 {
            self.likely_holes.push(place);
            return Part::Unproven;
        } else if has_other_head && is_finished {
            self.doubts.push(Doubt { place, untried, failures: self.prober.symptoms.len() - known });
            self.varied.extend(varied.map(|value| (place, value)));
            return Part::Hole;
        }
        self.prober.symptoms.truncate(known);
        let is_smallest = choice_of(own[0]) == self.prober.generator.grammar.smallest()[node].choice;
        self.likely_needs.extend((!is_smallest && self.shrunk == Shrunk::Fully).then_some(place));
        Part::Unproven
    }

    /// A long list that fails by its length would use the budget up, an item at a time.
    fn are_items_holes(&mut self, place: usize) -> bool {
        let is_long = matches!(self.shape(place), Shape::List { .. })
            && choice_of(self.case.tokens_at(place)[0]) > Tuning::TINY_CASE
            && !self.prober.generator.grammar[self.case.outline[place + 1].node].count.is_one();
        is_long
            && SAMPLE_SIZES.into_iter().all(|size| {
                if self.prober.calls_left == 0 {
                    return false;
                }
                let mut list = vec![self.case.tokens_at(place)[0]];
                self.case.outline.children(place).for_each(|item| list.extend(self.sample(item, size)));
                self.ask(place, &list, true) == Some(Answer::Fails)
            })
    }
}

fn needed(cure: Option<Vec<Token>>) -> Part {
    Part::Needed(Need { like: Like::Itself, cure })
}
