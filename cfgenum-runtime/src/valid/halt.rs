//! Why the engine's work on a checker stops short.

use super::skeleton::Lesson;
use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::NodeId;
use cfgenum_numbering::grammar::derivation::Token;

#[derive(Clone)]
pub(super) enum Halt {
    Error(Error),
    /// The work has to start again, with other holes.
    Lesson(Box<Lesson>),
    Panic(Box<CheckerPanic>),
}

/// A panic on a real value. On its way out, each node that asked about that value puts itself round it.
#[derive(Clone)]
pub(super) struct CheckerPanic {
    pub words: String,
    /// The value that the checker was on.
    pub part: Case,
    /// The largest value so far that leads the checker to that part, in the same context.
    pub whole: Case,
}

#[derive(Clone)]
pub(super) struct Case {
    pub node: NodeId,
    pub tokens: Vec<Token>,
}

impl Halt {
    pub fn panic(words: String, part: Case) -> Self {
        Self::Panic(Box::new(CheckerPanic { words, whole: part.clone(), part }))
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Lesson> for Halt {
    fn from(lesson: Lesson) -> Self {
        Self::Lesson(Box::new(lesson))
    }
}
