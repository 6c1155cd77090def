//! A covering set of accepted values: for each variant in each field, the smallest value found that has it there.

use crate::domain::{Domain, Quality, Reducer};
use crate::search::Stream;
use crate::tuning::Tuning;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::basics::hashes::mixed;
use cfgenum_numbering::basics::limits::MODEST_TABLES;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::basics::sorting::sort_by;
use cfgenum_numbering::grammar::derivation::{Token, hash_of};
use cfgenum_numbering::grammar::outline::Outline;
use cfgenum_numbering::grammar::{CoreGrammar, Shape};
use std::collections::BTreeMap;

/// A hash for each variant in a value, with the derived variant and field that hold it.
fn placements(grammar: &CoreGrammar, tokens: &[Token]) -> Vec<u64> {
    let outline = Outline::new(grammar, grammar.root, tokens);
    let (mut holders, mut placements) = (vec![0; outline.0.len()], Vec::new());
    for (place, subtree) in outline.0.iter().enumerate() {
        let (shape, variant) =
            (&grammar[subtree.node].shape, hash_of(&[subtree.node.position() as u64, tokens[subtree.tokens.start]]));
        if let Shape::Choice(_) = shape {
            placements.push(mixed(holders[place], variant));
        }
        for (field, child) in outline.children(place).enumerate() {
            holders[child] = if shape.is_derived() { mixed(variant, field as u64) } else { holders[place] };
        }
    }
    placements
}

/// That a value is in the domain, and has some variant in some field.
struct HasPlacement<'a> {
    domain: &'a Domain,
    placement: u64,
    tries: u64,
}

impl Quality for HasPlacement<'_> {
    fn is_kept_by(&mut self, simpler: &[Token]) -> bool {
        self.tries += 1;
        placements(self.domain.grammar(), simpler).contains(&self.placement)
            && self.domain.admits(simpler)
            && matches!(self.domain.passes_filters(simpler), Ok(Some(_)))
    }

    fn is_out_of_time(&mut self) -> bool {
        self.tries >= Tuning::SURVEY as u64
    }

    fn is_worth_a_search(&mut self) -> bool {
        !self.is_out_of_time()
    }
}

struct Witness {
    tokens: Vec<Token>,
    /// Whether it comes from the listing, and so is as small as any.
    is_listed: bool,
}

impl Domain {
    /// Smallest first.
    pub(in crate::subsets) fn accepted_cover(&self) -> Result<Vec<Vec<Token>>, Error> {
        let mut witnesses: BTreeMap<u64, Witness> = BTreeMap::new();
        let mut offer = |tokens: Vec<Token>, is_listed: bool| {
            for placement in placements(self.grammar(), &tokens) {
                if witnesses.get(&placement).is_none_or(|known| tokens.len() < known.tokens.len()) {
                    witnesses.insert(placement, Witness { tokens: tokens.clone(), is_listed });
                }
            }
        };
        let order = self.counted().ok();
        for tokens in (0..Tuning::SURVEY as u64)
            .map_while(|index| order.as_ref()?.nth(Natural::Word(index), &MODEST_TABLES).ok()?)
        {
            self.passes_filters(&tokens)?.into_iter().for_each(|_| offer(tokens.clone(), true));
        }
        if self.has_filter() {
            let mut sampler = Stream::new(self, 0)?;
            for tokens in self
                .examples()
                .candidates
                .iter()
                .map(|example| &example[..])
                .chain(self.generator().cover().iter().map(Vec::as_slice))
            {
                if self.admits(tokens) && self.passes_filters(tokens)?.is_some() {
                    offer(tokens.to_vec(), false);
                }
            }
            (0..Tuning::SURVEY).try_for_each(|_| sampler.next_sample().map(|tokens| offer(tokens.to_vec(), false)))?;
        } else {
            let mut sampler = self.sampler(0);
            for mut tokens in std::iter::repeat_n(Vec::new(), Tuning::SURVEY) {
                sampler.append_next(&mut tokens)?;
                offer(tokens, false);
            }
        }
        let mut reducer = Reducer::new(self, self.generator().smallest_value());
        let reduced = witnesses.into_iter().map(|(placement, Witness { tokens, is_listed })| {
            if is_listed {
                return tokens;
            }
            let quality = &mut HasPlacement { domain: self, placement, tries: 0 };
            reducer.start_over(tokens);
            reducer.by_edits(quality);
            reducer.by_pairs_of_edits(quality, 10 * Tuning::SURVEY as u64);
            reducer.best().to_vec()
        });
        let mut cover: Vec<Vec<Token>> = reduced.collect();
        sort_by(&mut cover, |left, right| (left.len(), left).cmp(&(right.len(), right)));
        cover.dedup();
        Ok(cover)
    }
}
