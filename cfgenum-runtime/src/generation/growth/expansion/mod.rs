//! Makes hundreds of new items of flat code at once, such as a stack machine's, where an edit makes one or two.
//!
//! It learns *rewrites*. One puts several items in place of a literal, as in `1 ⇒ 2.0 3.0 less`, or between two items, as
//! in `⇒ 1 drop`. Each new literal may be rewritten in turn, so together they are a grammar of the code that is accepted.
//! A rewrite that uses a variable holds only in some values, so all are tried in one value, the *host*, for a while.
//!
//! | part | job |
//! | --- | --- |
//! | `host`, `item` | The list that is expanded, and its items. |
//! | `rewrite` | What one is made of. |
//! | `rewrites` | Those that were found, and whether each works in the host. |
//! | `guesses` | New ones to try. |
//! | `phrase` | Many steps of rewriting, of which any first few can be spelt out. |
//! | `trials` | One walk: it tries guesses, and then a phrase. If that is rejected, it finds the step to blame. |

mod guesses;
mod host;
mod item;
mod phrase;
mod rewrite;
mod rewrites;
mod trials;

pub(super) use rewrites::Finding;

use super::corpus::Corpus;
use super::feedback::{Judge, Product};
use super::knowledge::Knowledge;
use crate::generation::Generator;
use cfgenum_core::basics::random::Random;
use host::Host;
use rewrites::Rewrites;
use trials::Trials;

/// A host serves for this many walks, or up to twice as many while no other is found.
const WALKS_PER_HOST: usize = 128;
/// Of this many, it is the one with most beside its list. Otherwise few hosts have a local variable of each type.
const RIVAL_HOSTS: usize = 4;
/// A walk tries guesses if it is among the first of all, or the first in its host. Few of the later ones do.
const WALKS_TO_LEARN: usize = 800;
const WALKS_TO_LEARN_A_HOST: usize = 40;
const LATER_WALKS_PER_LESSON: usize = 8;

#[derive(Default)]
pub(super) struct Expander {
    host: Option<Host>,
    walks: usize,
    walks_in_host: usize,
    rewrites: Rewrites,
}

impl Expander {
    /// Called before each round. A member may become the host, if it has flat code.
    pub fn renew_host(&mut self, generator: &Generator, knowledge: &Knowledge, corpus: &Corpus, random: &mut Random) {
        if self.host.is_some() && self.walks_in_host < WALKS_PER_HOST {
            return;
        }
        let rivals = (0..RIVAL_HOSTS).filter_map(|_| Host::new(generator, knowledge, corpus.any_member(random)?));
        if let Some(host) = rivals.max_by_key(|host| host.tokens_beside) {
            (self.host, self.walks_in_host) = (Some(host), 0);
            self.rewrites.change_host();
        } else if self.walks_in_host >= 2 * WALKS_PER_HOST {
            self.host = None;
        }
    }

    pub fn has_host(&self) -> bool {
        self.host.is_some()
    }

    /// Takes a walk, and adds what it learns to `findings`.
    pub fn expand(
        &self,
        generator: &Generator,
        knowledge: &Knowledge,
        judge: &mut Judge<'_>,
        findings: &mut Vec<Finding>,
        random: &mut Random,
    ) -> Option<Product> {
        let (host, rewrites) = (self.host.as_ref()?, &self.rewrites);
        let is_lesson = self.walks < WALKS_TO_LEARN
            || self.walks_in_host < WALKS_TO_LEARN_A_HOST
            || random.one_in(LATER_WALKS_PER_LESSON);
        let mut trials = Trials { generator, knowledge, host, rewrites, judge, findings, product: None };
        if self.walks_in_host > 0 || trials.is_in_a_needed_order().unwrap_or(false) {
            _ = trials.run(is_lesson, random);
        }
        trials.product
    }

    pub fn take_in(&mut self, findings: Vec<Finding>) {
        (self.walks, self.walks_in_host) = (self.walks + 1, self.walks_in_host + 1);
        if findings.iter().any(|finding| matches!(finding, Finding::AnyOrder)) {
            self.host = None;
        }
        findings.into_iter().for_each(|finding| self.rewrites.take_in(finding));
    }
}
