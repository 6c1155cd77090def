//! A checker with its types erased, and what it makes its recursive calls through. Each names the other.

use super::built::{Built, PartRole};
use super::datum::Datum;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::value::build;
use cfgenum_core::values::writer::{Address, PartAddress, Writer};
use cfgenum_numbering::basics::error::payload_text;
use cfgenum_numbering::basics::stack::with_stack_room;
use cfgenum_numbering::grammar::Whole;
use std::any::{Any, TypeId};
use std::fmt;
use std::hash::Hash;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::Arc;

/// Past this, a checker is taken to ask about the same value for ever.
const DEEPEST_ASK: usize = 100_000;

/// Makes a checker's recursive calls, so that [`Subset::valid`](crate::Subset::valid) can run it backwards.
///
/// A checker is a `fn(&T, &Context, &mut Ask) -> Option<Output>`, which gives `None` for a value that it rejects. It
/// must give the same result each time, and keep one rule: **never look inside a part that you hand to `ask`**. The
/// page `cfgenum::manual::valid` says more.
///
/// ```
/// use cfgenum::{Ask, Enumerable, Subset};
///
/// #[derive(Enumerable, Debug, PartialEq)]
/// enum Expr { Int(i64), Less(Box<Expr>, Box<Expr>), Not(Box<Expr>) }
///
/// #[derive(Clone, PartialEq, Eq, Hash, Debug)]
/// enum Ty { Int, Bool }
///
/// fn type_of(expr: &Expr, _: &(), ask: &mut Ask) -> Option<Ty> {
///     match expr {
///         Expr::Int(number) => {
///             ask.ignore(number);
///             Some(Ty::Int)
///         }
///         Expr::Less(left, right) => {
///             ask.expect(type_of, left, &(), &Ty::Int)?;
///             ask.expect(type_of, right, &(), &Ty::Int)?;
///             Some(Ty::Bool)
///         }
///         Expr::Not(inner) => ask.infer(type_of, inner, &()).filter(|ty| *ty == Ty::Bool),
///     }
/// }
///
/// assert_eq!(type_of(&Expr::Not(Box::new(Expr::Int(1))), &(), &mut Ask::plain()), None);
///
/// let tests = Subset::new().valid_as(type_of, (), Ty::Bool);
/// assert_eq!(format!("{:?}", tests.by_size().get(0)?), "Less(Int(0), Int(0))");
/// assert!(tests.samples(0).take(100).all(|expr| type_of(&expr, &(), &mut Ask::plain()) == Some(Ty::Bool)));
/// # Ok::<(), cfgenum::Error>(())
/// ```
pub struct Ask {
    engine: Option<Engine>,
    depth: usize,
}

struct Engine {
    skeleton: Rc<Built>,
    oracle: Box<dyn Oracle>,
    /// By hole.
    is_handed: Vec<bool>,
}

/// An `ask` about a part of a skeleton.
pub(super) struct Question<'a> {
    pub checker: &'a dyn AnyChecker,
    pub context: &'a dyn Datum,
    pub wanted: Option<&'a dyn Datum>,
}

/// Answers for the holes of one run.
pub(super) trait Oracle: Any {
    /// `None` rejects the part. The answer need not be the one wanted.
    fn answer(&mut self, hole: usize, question: &Question<'_>) -> Option<Arc<dyn Datum>>;

    /// The checker has handed over a part that is not a hole, or not one that it can be asked about.
    fn note_other(&mut self, _role: PartRole, _is_ignored: bool) {}
}

/// See [`Ask`] for an example.
impl Ask {
    /// Makes each call an ordinary one, so that the same function is the plain checker.
    pub fn plain() -> Self {
        Self { engine: None, depth: 0 }
    }

    /// What `checker` gives for `part` in `context`. If `part` is not part of the value at hand, it is simply checked.
    pub fn infer<T, C, O>(&mut self, checker: fn(&T, &C, &mut Self) -> Option<O>, part: &T, context: &C) -> Option<O>
    where
        T: Enumerable + 'static,
        C: Clone + Eq + Hash + Send + Sync + 'static,
        O: Clone + Eq + Hash + Send + Sync + 'static,
    {
        match self.consult(Address::of(part), &Question { checker: &Typed(checker), context, wanted: None }) {
            Some(answer) => (&*answer? as &dyn Any).downcast_ref().cloned(),
            None => self.descend(|ask| checker(part, context, ask)),
        }
    }

    /// Like [`infer`](Self::infer), but `None` unless the checker gives `output`. It is quicker than comparing yourself.
    pub fn expect<T, C, O>(
        &mut self,
        checker: fn(&T, &C, &mut Self) -> Option<O>,
        part: &T,
        context: &C,
        output: &O,
    ) -> Option<()>
    where
        T: Enumerable + 'static,
        C: Clone + Eq + Hash + Send + Sync + 'static,
        O: Clone + Eq + Hash + Send + Sync + 'static,
    {
        match self.consult(Address::of(part), &Question { checker: &Typed(checker), context, wanted: Some(output) }) {
            Some(answer) => output.equals(&*answer?).then_some(()),
            None => (self.descend(|ask| checker(part, context, ask))? == *output).then_some(()),
        }
    }

    /// Says that any value will do for `part`, such as a literal or a name. Its values are then counted, not listed.
    pub fn ignore<T: ?Sized>(&mut self, part: &T) {
        if let Some(Engine { skeleton, oracle, is_handed }) = &mut self.engine
            && let Some(role) = skeleton.role_of(Address::of(part))
        {
            match role.hole {
                Some(hole) => is_handed[hole] = true,
                None => oracle.note_other(role, true),
            }
        }
    }

    /// `None` if the engine has no answer, so that the part is to be checked as it stands.
    #[inline]
    fn consult(&mut self, address: Address, question: &Question<'_>) -> Option<Option<Arc<dyn Datum>>> {
        let Engine { skeleton, oracle, is_handed } = self.engine.as_mut()?;
        let role = skeleton.role_of(address)?;
        match role.hole.filter(|_| role.is_plain) {
            Some(hole) => {
                is_handed[hole] = true;
                let wanted = question.wanted.filter(|_| !skeleton.holes[hole].takes_any_output);
                return Some(oracle.answer(hole, &Question { wanted, ..*question }));
            }
            None => oracle.note_other(role, false),
        }
        None
    }

    #[inline]
    fn descend<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        self.depth += 1;
        assert!(
            self.depth < DEEPEST_ASK,
            "it asked {DEEPEST_ASK} levels deep, so it seems never to reach a smaller part"
        );
        let result = if self.depth.is_multiple_of(8) { with_stack_room(|| check(self)) } else { check(self) };
        self.depth -= 1;
        result
    }

    /// Runs the skeleton's checker on it, and gives the oracle back.
    pub(super) fn run_on<R: Oracle>(
        checker: &dyn AnyChecker,
        skeleton: &Rc<Built>,
        context: &dyn Datum,
        oracle: R,
    ) -> Ran<R> {
        let engine = Engine {
            skeleton: skeleton.clone(),
            oracle: Box::new(oracle),
            is_handed: vec![false; skeleton.holes.len()],
        };
        let mut ask = Self { engine: Some(engine), depth: 0 };
        let ending = match panic::catch_unwind(AssertUnwindSafe(|| checker.run(&*skeleton.value, context, &mut ask))) {
            Ok(output) => output.map_or(Ending::Rejected, Ending::Accepted),
            Err(payload) => Ending::Panicked(payload_text(&*payload)),
        };
        let Engine { oracle, is_handed, .. } = ask.engine.expect("a checker does not replace its `Ask`");
        Ran { ending, is_handed, oracle: *(oracle as Box<dyn Any>).downcast().expect("it is the one that was given") }
    }
}

pub(super) struct Ran<R> {
    pub ending: Ending,
    /// By hole: whether it was asked about or ignored.
    pub is_handed: Vec<bool>,
    pub oracle: R,
}

#[derive(Clone)]
pub(super) enum Ending {
    Accepted(Arc<dyn Datum>),
    Rejected,
    /// With these words.
    Panicked(String),
}

impl Ending {
    pub fn output(self) -> Option<Arc<dyn Datum>> {
        if let Self::Accepted(output) = self { Some(output) } else { None }
    }
}

impl PartialEq for Ending {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Accepted(own), Self::Accepted(other)) => (**own).equals(&**other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl fmt::Debug for Ask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ask").finish_non_exhaustive()
    }
}

/// Functions with the same code may share an address, so their types are part of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CheckerId {
    address: usize,
    signature: TypeId,
}

pub(super) trait AnyChecker: Send + Sync {
    fn id(&self) -> CheckerId;

    fn shared(&self) -> Arc<dyn AnyChecker>;

    ///  The box keeps the value's parts at their addresses.
    fn build(&self, value: &Whole<'_>) -> Box<dyn Any>;

    fn addresses_in(&self, value: &dyn Any) -> Vec<PartAddress>;

    fn run(&self, value: &dyn Any, context: &dyn Datum, ask: &mut Ask) -> Option<Arc<dyn Datum>>;
}

pub(super) struct Typed<T, C, O>(pub fn(&T, &C, &mut Ask) -> Option<O>);

const OWN_TYPE: &str = "a checker gets only values and contexts of its own types";

impl<T: Enumerable + 'static, C: Datum, O: Datum> AnyChecker for Typed<T, C, O> {
    fn id(&self) -> CheckerId {
        CheckerId { address: self.0 as usize, signature: TypeId::of::<Self>() }
    }

    fn shared(&self) -> Arc<dyn AnyChecker> {
        Arc::new(Self(self.0))
    }

    fn build(&self, value: &Whole<'_>) -> Box<dyn Any> {
        Box::new(build::<T>(value))
    }

    fn addresses_in(&self, value: &dyn Any) -> Vec<PartAddress> {
        Writer::addresses_in(value.downcast_ref::<T>().expect(OWN_TYPE))
    }

    fn run(&self, value: &dyn Any, context: &dyn Datum, ask: &mut Ask) -> Option<Arc<dyn Datum>> {
        let context = (context as &dyn Any).downcast_ref().expect(OWN_TYPE);
        Some(Arc::new(self.0(value.downcast_ref().expect(OWN_TYPE), context, ask)?))
    }
}
