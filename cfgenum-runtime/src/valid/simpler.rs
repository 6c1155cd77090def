//! For shrinking: the smallest parts that have the same context and output as those of a valid value.

use super::Validity;
use super::datum::Datum;
use super::order::Class;
use super::tables::{TableId, Tables};
use super::trace::Trace;
use cfgenum_numbering::basics::limits::MODEST_TABLES;
use cfgenum_numbering::basics::sorting::sort_by_key;
use cfgenum_numbering::grammar::derivation::Token;
use std::ops::Range;
use std::sync::Arc;

/// How far above a type's least size a replacement is looked for, and how many are offered for one part.
const MOST_EXTRA_SIZE: usize = 8;
const MOST_REPLACEMENTS: usize = 4;

/// A part of a derivation, and one that may take its place.
pub(crate) struct SimplerPart {
    pub tokens: Range<usize>,
    pub with: Vec<Token>,
}

pub(crate) struct Simpler(Tables);

impl Simpler {
    pub fn new(validity: Arc<Validity>) -> Self {
        Self(Tables::new(validity))
    }

    /// The outermost parts come first. A few replacements have another output, since the whole may not mind.
    pub fn parts_of(&mut self, tokens: &[Token]) -> Vec<SimplerPart> {
        let validity = self.0.validity.clone();
        let trace = Trace::of(&validity, tokens);
        let (mut parts, mut simpler) = (trace.parts.take(), Vec::new());
        sort_by_key(&mut parts, |part| part.place);
        for part in parts {
            let subtree = &trace.whole.outline[part.place];
            let Ok(table) = self.0.checked_table(&*part.checker, subtree.node, &part.context) else { continue };
            let least = validity.grammar().least_size(subtree.node);
            let replacements =
                self.smallest(table, &part.output, least..least + MOST_EXTRA_SIZE.min(subtree.nodes + 1));
            let replacements = replacements.into_iter().filter(|with| with.len() <= subtree.tokens.len());
            simpler.extend(replacements.map(|with| SimplerPart { tokens: subtree.tokens.clone(), with }));
        }
        simpler
    }

    /// Past the limit on the tables, it gives what it has.
    fn smallest(&mut self, table: TableId, output: &Arc<dyn Datum>, sizes: Range<usize>) -> Vec<Vec<Token>> {
        let (output, mut session) = (self.0.key_of(output), self.0.session(&MODEST_TABLES));
        let (mut alike, mut others) = (Vec::new(), Vec::new());
        for size in sizes {
            let Ok(counts) = session.table_counts(table, size) else { break };
            for entry in counts.iter() {
                let found: &mut Vec<Vec<Token>> = if entry.output == output { &mut alike } else { &mut others };
                let most = MOST_REPLACEMENTS.saturating_sub(found.len());
                found.extend(session.first_of(Class { table, size, output: entry.output }, most).unwrap_or_default());
            }
            if alike.len() >= MOST_REPLACEMENTS {
                break;
            }
        }
        alike.into_iter().chain(others).collect()
    }
}
