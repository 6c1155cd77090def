//! The calls of the judge in one walk.

use super::super::analysis::with_scratch;
use super::super::draft::Draft;
use super::super::mutators::Editor;
use super::super::observations::{Judge, Judgement, Product};
use super::super::statistics::Statistics;
use super::guesses::Guesser;
use super::item::Item;
use super::phrase::{Choices, Phrase};
use super::rewrites::{Finding, Rewrites};
use super::template::Template;
use crate::generation::Generator;
use crate::tuning::Tuning;
use cfgenum_core::basics::random::Random;

/// Ends a walk. Its product is then the value that the judge failed on.
pub(super) struct JudgeFailed;

pub(super) struct Trials<'a, 'b> {
    pub generator: &'a Generator,
    pub statistics: &'a Statistics,
    pub template: &'a Template,
    pub rewrites: &'a Rewrites,
    pub judge: &'a mut Judge<'b>,
    pub findings: &'a mut Vec<Finding>,
    /// The longest phrase that was accepted, or the value that the judge failed on.
    pub product: Option<Product>,
}

impl Trials<'_, '_> {
    /// Gives the value if it is accepted. One with dead code may be, but much less of it is then observed.
    fn judge(&mut self, items: &[&Item]) -> Result<Option<Product>, JudgeFailed> {
        let Some(value) = self.template.with_items(self.generator, items) else { return Ok(None) };
        let earlier = self.product.as_ref().and_then(|product| product.observations.as_ref());
        match (self.judge)(&value) {
            Judgement::Accepted(observations)
                if observations.loses_little_of(earlier.unwrap_or(&self.template.member.observations)) =>
            {
                Ok(Some(Product { value, observations: Some(observations) }))
            }
            Judgement::Accepted(_) | Judgement::Rejected => Ok(None),
            Judgement::Fault => {
                self.product = Some(Product { value, observations: None });
                Err(JudgeFailed)
            }
        }
    }

    /// Two controls, before any guess. In a large grammar, a list of arguments may look like flat code by chance, but it
    /// is accepted backwards too. And a last `return` may drop what is left over, so that wrong guesses would be accepted.
    /// Then a part of the list is looked for that takes no surplus.
    pub fn vet_template(&mut self, random: &mut Random) -> Result<(), JudgeFailed> {
        let items = Vec::from_iter(&self.template.items);
        if self.judge(&Vec::from_iter(items.iter().rev().copied()))?.is_some() {
            self.findings.push(Finding::AnyOrder);
            return Ok(());
        }
        let Self { statistics, template, rewrites, .. } = *self;
        // Where dead code is accepted, most lists have some, and in a short part it would not show in what is observed.
        if statistics.observed() > 0 {
            self.findings.push(Finding::Usable(template.items.clone()));
            return Ok(());
        }
        let can_start = |item: &&Item| statistics.has_come_first(template.list, item.label);
        let pushes = items.iter().copied().filter(can_start).find(|item| item.has_data);
        let surplus = rewrites.literals(template.item).next().or(pushes).unwrap_or(items[0]);
        for tries in 0..Tuning::ALTERNATIVES {
            let end = if tries == 0 { items.len() - 1 } else { random.below(items.len()) };
            let part = &items[if tries > 0 && random.one_in(2) { end } else { 0 }..=end];
            if part.iter().any(|item| item.has_data)
                && can_start(&part[0])
                && self.judge(part)?.is_some()
                && self.judge(&[&[surplus], part].concat())?.is_none()
            {
                self.findings.push(Finding::Usable(part.iter().copied().cloned().collect()));
                break;
            }
        }
        Ok(())
    }

    pub fn run(&mut self, tries_guesses: bool, random: &mut Random) -> Result<(), JudgeFailed> {
        let Self { generator, statistics, template, rewrites, .. } = *self;
        let literals =
            with_scratch(|scratch| rewrites.other_literals(generator, template.item, &mut scratch.sampler, random));
        let choices = Choices::new(statistics, template.list, rewrites, &literals);
        let mut items: Vec<&Item> = template.items.iter().collect();
        if tries_guesses {
            let phrase = Phrase::spread(&choices, &items, Tuning::TRIES, random);
            items = phrase.after(self.longest_accepted(&phrase)?);
            self.try_guesses(&choices, &items, random)?;
        }
        let steps = Tuning::MOST_REWRITE_STEPS >> random.below(Tuning::DOUBLINGS + 2);
        self.longest_accepted(&Phrase::deep(&choices, &items, steps, random)).map(drop)
    }

    /// Gives the most steps that are accepted. Those are the walk's product, and the next is blamed.
    fn longest_accepted(&mut self, phrase: &Phrase<'_>) -> Result<usize, JudgeFailed> {
        let (mut good, mut bad, mut steps) = (0, phrase.steps() + 1, phrase.steps());
        while steps > good {
            match self.judge(&phrase.after(steps))? {
                Some(product) => (good, self.product) = (steps, Some(product)),
                None => bad = steps,
            }
            steps = good.midpoint(bad);
        }
        self.findings.extend(phrase.key_of_step(bad).map(Finding::Blamed));
        Ok(good)
    }

    fn try_guesses(&mut self, choices: &Choices<'_>, items: &[&Item], random: &mut Random) -> Result<(), JudgeFailed> {
        let Self { generator, statistics, template, rewrites, .. } = *self;
        let (mut draft, mut made, mut most) = (Draft::new(generator, &template.member.tokens, None), 0, Tuning::NEARBY);
        let rules = generator.traits()[template.item].rules.items();
        let idle = rewrites.rules_outside(rewrites.working(), template.item, rules);
        let unused = rewrites.rules_outside(rewrites.known().iter(), template.item, rules);
        while made < most.min(Tuning::MANY_TRIES) {
            made += 1;
            let guess = with_scratch(|scratch| {
                let editor = Editor::new(&mut draft, statistics, &mut scratch.sampler, random);
                Guesser { editor, template, rewrites, items, idle: &idle, unused: &unused }.guess()
            });
            let Some(guess) = guess else { continue };
            let places = choices.places_for(&guess, items, random);
            if self.judge(&guess.applied(items, &places))?.is_none() {
                self.findings.push(Finding::Rejected(guess.key));
            } else {
                let plain = guess.without_its_block();
                let is_needless = match &plain {
                    Some(plain) => self.judge(&plain.applied(items, &places))?.is_some(),
                    None => false,
                };
                self.findings.push(Finding::Accepted(plain.filter(|_| is_needless).unwrap_or(guess)));
                most += Tuning::OFTEN;
            }
        }
        Ok(())
    }
}
