//! The values that the user gives a subset.

use super::Domain;
use cfgenum_numbering::grammar::Whole;
use cfgenum_numbering::grammar::derivation::Token;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Examples {
    /// Those that the grammar has and the checker accepts, with the usual value in each fixed field.
    pub candidates: Vec<Arc<[Token]>>,
    /// The candidates that were given with other values there.
    pub unusual: Vec<Unusual>,
    pub given: usize,
    /// How many have a fixed field that could not be copied.
    pub uncopied: usize,
}

pub(crate) struct Unusual {
    pub candidate: Arc<[Token]>,
    /// Among those with the same candidate.
    pub rank: usize,
    as_given: Arc<Whole<'static>>,
}

/// With a case that holds its candidate, it names an example in any process, whatever order they were given in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ExampleId {
    pub part: usize,
    pub rank: usize,
}

impl Domain {
    /// An example is `None` if it is outside the type's enumeration.
    pub(crate) fn with_examples(self, given: &[Option<Arc<Whole<'static>>>]) -> Self {
        let mut examples = Examples { given: given.len(), ..Examples::default() };
        for example in given.iter().flatten() {
            let Ok(candidate) = self.case_of(Whole::new(example.tokens())).map(Arc::<[Token]>::from) else { continue };
            if example.keeps_a_field() {
                let rank = examples.unusual.iter().filter(|earlier| earlier.candidate == candidate).count();
                examples.unusual.push(Unusual { candidate: candidate.clone(), rank, as_given: example.clone() });
            }
            examples.uncopied += usize::from(example.loses_a_field());
            examples.candidates.push(candidate);
        }
        Self { examples: Arc::new(examples), ..self }
    }

    /// `case`, with the example in place of its candidate.
    pub(crate) fn as_given(&self, case: &Whole<'_>, ExampleId { part, rank }: ExampleId) -> Whole<'static> {
        let span = self.spans_of_parts(self.whole_grammar(), case.tokens()).swap_remove(part);
        let (part, usual) = (&self.parts()[part], case.part(span.clone()));
        let is_it = |it: &&Unusual| it.rank == rank && part.widened(&it.candidate) == usual;
        case.with_part(span, part.examples.unusual.iter().find(is_it).map_or(&usual, |it| &it.as_given))
    }
}
