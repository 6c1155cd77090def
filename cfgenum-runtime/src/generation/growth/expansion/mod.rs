//! Makes hundreds of new items of flat code at once, such as a stack machine's, where an edit makes one or two.
//!
//! It learns *rewrites*. One puts several items in place of a literal, as in `1 ⇒ 2.0 3.0 less`, or between two items, as
//! in `⇒ 1 drop`. Each new literal may be rewritten in turn, so together they are a grammar of the code that is accepted.
//! A rewrite that uses a variable holds only in some values, so all are tried in one value, the *template*, for a while.
//!
//! | part | job |
//! | --- | --- |
//! | `template`, `item` | The list that is expanded, and its items. |
//! | `rewrite` | What one is made of. |
//! | `rewrites` | Those that were found, and whether each works in the template. |
//! | `guesses` | New ones to try. |
//! | `phrase` | Many steps of rewriting, of which any first few can be spelt out. |
//! | `trials` | One walk: it vets a new template, or it tries guesses, and then a phrase. If that is rejected, it finds the step to blame. |

mod guesses;
mod item;
mod phrase;
mod rewrite;
mod rewrites;
mod template;
mod trials;

pub(super) use rewrites::Finding;

use super::corpus::Corpus;
use super::observations::{Judge, Product};
use super::statistics::Statistics;
use crate::generation::Generator;
use crate::generation::scheduler::Record;
use crate::tuning::Tuning;
use cfgenum_core::basics::random::Random;
use rewrites::Rewrites;
use template::Template;
use trials::Trials;

#[derive(Default)]
pub(super) struct Expander {
    template: Option<Template>,
    walks_in_template: usize,
    /// Whether guesses may be tried in the template.
    is_vetted: bool,
    /// Some languages take any surplus. That shows in many lax templates, and no usable one.
    lax_templates: usize,
    has_met_a_usable_one: bool,
    rewrites: Rewrites,
    /// The latest guesses in this template, and how many of those gave a rewrite.
    guesses: Record,
    /// How many variants are in no rewrite.
    unlearnt: usize,
    /// In how many templates that number has stood still. The judge may never accept some variants.
    fruitless_templates: usize,
    /// Whether nearly all variants are in some rewrite.
    has_learnt: bool,
}

impl Expander {
    /// Called before each round. A member may become the template, if it has flat code.
    pub fn renew_template(
        &mut self,
        generator: &Generator,
        statistics: &Statistics,
        corpus: &Corpus,
        random: &mut Random,
    ) {
        if self.template.is_some() && self.walks_in_template > 0 && !self.is_vetted {
            self.lax_templates += 1;
            self.is_vetted = !self.has_met_a_usable_one && self.lax_templates > Tuning::TRIES;
            self.template.take_if(|_| !self.is_vetted);
        }
        // Each new template costs many calls, to find which rewrites work in it.
        let lifetime = Tuning::WALKS.end() * if self.has_learnt { Tuning::SELDOM } else { 1 };
        if self.template.is_some() && self.walks_in_template < lifetime {
            return;
        }
        let rivals =
            (0..Tuning::MANY_RIVALS).filter_map(|_| Template::new(generator, statistics, corpus.any_member(random)?));
        if let Some(template) = rivals.max_by_key(|template| template.richness) {
            let rules = generator.traits()[template.item].rules.items();
            let unlearnt = self.rewrites.rules_outside(self.rewrites.known().iter(), template.item, rules).len();
            let is_fruitless = unlearnt == std::mem::replace(&mut self.unlearnt, unlearnt);
            self.fruitless_templates =
                if is_fruitless { self.fruitless_templates + usize::from(self.is_vetted) } else { 0 };
            // Blocks are few variants, and the hardest to guess.
            let may_lack_blocks =
                unlearnt > 1 && !self.rewrites.has_blocks() && self.fruitless_templates < Tuning::TRIES;
            self.has_learnt = unlearnt * Tuning::FEW_UNLEARNT <= rules.len() && !may_lack_blocks;
            (self.template, self.is_vetted) = (Some(template), false);
            (self.walks_in_template, self.guesses) = Default::default();
            self.rewrites.change_template();
        } else if self.walks_in_template >= 2 * lifetime {
            self.template = None;
        }
    }

    /// Whether it takes the next walk. While it learns, it needs the edits to show it new variants.
    pub fn claims_a_walk(&self, random: &mut Random) -> bool {
        let is_ready = self.is_vetted && self.has_learnt;
        self.template.is_some() && if is_ready { !random.one_in(Tuning::SELDOM) } else { random.one_in(Tuning::OFTEN) }
    }

    /// Takes a walk, and adds what it learns to `findings`.
    pub fn expand(
        &self,
        generator: &Generator,
        statistics: &Statistics,
        judge: &mut Judge<'_>,
        findings: &mut Vec<Finding>,
        random: &mut Random,
    ) -> Option<Product> {
        let (template, rewrites) = (self.template.as_ref()?, &self.rewrites);
        let Record { work, gain } = self.guesses;
        let tries_guesses = random.below(work as usize + 1) < Tuning::SELDOM * (gain as usize + 1)
            || random.one_in(if self.has_learnt {
                Tuning::RARE as usize
            } else {
                (1 + self.fruitless_templates).min(Tuning::SELDOM)
            });
        let mut trials = Trials { generator, statistics, template, rewrites, judge, findings, product: None };
        _ = if self.is_vetted { trials.run(tries_guesses, random) } else { trials.vet_template(random) };
        trials.product
    }

    pub fn take_in(&mut self, findings: Vec<Finding>) {
        self.walks_in_template += 1;
        let mut guesses = Record::default();
        for finding in findings {
            match finding {
                Finding::AnyOrder => self.template = None,
                Finding::Usable(items) => {
                    if let Some(template) =
                        self.template.as_mut().filter(|template| !self.is_vetted || items.len() > template.items.len())
                    {
                        template.items = items;
                    }
                    (self.is_vetted, self.has_met_a_usable_one) = (true, true);
                }
                Finding::Accepted(rewrite) => {
                    let is_news = self.rewrites.accept(rewrite);
                    (guesses.work, guesses.gain) = (guesses.work + 1, guesses.gain + u32::from(is_news));
                }
                Finding::Rejected(key) => {
                    self.rewrites.reject(key);
                    guesses.work += 1;
                }
                Finding::Blamed(key) => self.rewrites.blame(key),
            }
        }
        self.guesses.add(guesses, Tuning::QUEUE_LEN as u32);
    }
}
