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
//! | `trials` | One walk: it tries guesses, and then a phrase. If that is rejected, it finds the step to blame. |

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
use crate::tuning::Tuning;
use cfgenum_core::basics::random::Random;
use rewrites::Rewrites;
use template::Template;
use trials::Trials;

#[derive(Default)]
pub(super) struct Expander {
    template: Option<Template>,
    walks: usize,
    walks_in_template: usize,
    rewrites: Rewrites,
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
        if self.template.is_some() && self.walks_in_template < *Tuning::WALKS.end() {
            return;
        }
        let rivals =
            (0..Tuning::FEW_RIVALS).filter_map(|_| Template::new(generator, statistics, corpus.any_member(random)?));
        if let Some(template) = rivals.max_by_key(|template| template.tokens_beside) {
            (self.template, self.walks_in_template) = (Some(template), 0);
            self.rewrites.change_template();
        } else if self.walks_in_template >= 2 * *Tuning::WALKS.end() {
            self.template = None;
        }
    }

    pub fn has_template(&self) -> bool {
        self.template.is_some()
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
        let tries_guesses = self.walks < Tuning::WALKS_TO_LEARN
            || self.walks_in_template < (Tuning::WALKS.end() / Tuning::OFTEN)
            || random.one_in(Tuning::SELDOM);
        let mut trials = Trials { generator, statistics, template, rewrites, judge, findings, product: None };
        if self.walks_in_template > 0 || trials.is_in_a_needed_order().unwrap_or(false) {
            _ = trials.run(tries_guesses, random);
        }
        trials.product
    }

    pub fn take_in(&mut self, findings: Vec<Finding>) {
        (self.walks, self.walks_in_template) = (self.walks + 1, self.walks_in_template + 1);
        if findings.iter().any(|finding| matches!(finding, Finding::AnyOrder)) {
            self.template = None;
        }
        findings.into_iter().for_each(|finding| self.rewrites.take_in(finding));
    }
}
