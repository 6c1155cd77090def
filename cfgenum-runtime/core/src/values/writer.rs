//! Takes down the derivation of a value.
//!
//! The first problem is kept and stops all further descent, so derived code has no errors to pass on.

use super::fixed::FieldCopy;
use super::headroom::{FrameSize, HasHeadroom, Headroom};
use crate::values::enumerable::Enumerable;
use crate::values::headroom::is_cramped;
use cfgenum_numbering::basics::error::{Error, ErrorKind, Refusal};
use cfgenum_numbering::basics::limits::{ANY_VALUE, Limits};
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::CoreGrammar;
use cfgenum_numbering::grammar::derivation::{Token, push_leaf};
use cfgenum_numbering::grammar::whole::{FixedField, FixedValue};
use std::any::TypeId;
use std::mem;

pub struct Writer {
    tokens: Vec<Token>,
    /// Zero once there is a problem.
    max_nodes: usize,
    /// The tokens that big leaves take beyond one each.
    extra_tokens: usize,
    depth_left: usize,
    headroom: Headroom,
    problem: Option<Box<Problem>>,
    /// Present if the writer is to note where each part of the value lies in memory.
    addresses: Option<Vec<PartAddress>>,
    /// Present if it is to keep the fixed fields.
    fixed: Option<Vec<FixedField>>,
}

/// Tells a part of a value from all others. A part and its first field may share an address, but not a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Address {
    location: usize,
    of_type: TypeId,
}

impl Address {
    pub fn of<T: ?Sized>(part: &T) -> Self {
        Self { location: std::ptr::from_ref(part).cast::<()>().addr(), of_type: typeid::of::<T>() }
    }
}

#[derive(Clone, Copy)]
pub struct PartAddress {
    pub address: Address,
    /// Of its first token.
    pub start: usize,
    /// Whether it is numbered as its type is, with no attribute.
    pub is_plain: bool,
}

enum Problem {
    Limit(Refusal),
    Outside { place: Option<&'static str>, complaint: String },
}

impl Writer {
    /// Borrows the allocation of `tokens` until `finish`.
    #[inline]
    pub fn new(tokens: &mut Vec<Token>, limits: &Limits) -> Self {
        tokens.clear();
        Self {
            tokens: mem::take(tokens),
            max_nodes: limits.nodes,
            extra_tokens: 0,
            depth_left: limits.depth,
            headroom: Headroom::START,
            problem: None,
            addresses: None,
            fixed: None,
        }
    }

    /// The derivation of a small value, apart from any grammar. `None` if it has none.
    pub fn tokens_of<T: Enumerable>(value: &T) -> Option<Vec<Token>> {
        let mut writer = Self::new(&mut Vec::new(), &Limits::new());
        value.__write(&mut writer);
        writer.problem.is_none().then_some(writer.tokens)
    }

    pub fn addresses_in<T: Enumerable>(value: &T) -> Vec<PartAddress> {
        let mut writer = Self { addresses: Some(Vec::new()), ..Self::new(&mut Vec::new(), &Limits::new()) };
        value.__write(&mut writer);
        writer.addresses.unwrap_or_default()
    }

    /// The fixed fields of a value that has a derivation.
    pub(crate) fn fixed_fields_in<T: Enumerable>(value: &T) -> Vec<FixedField> {
        let mut writer = Self { fixed: Some(Vec::new()), ..Self::new(&mut Vec::new(), &ANY_VALUE) };
        value.__write(&mut writer);
        writer.fixed.unwrap_or_default()
    }

    #[inline(always)]
    pub fn fixed_field(&mut self, copy: impl FnOnce() -> FieldCopy) {
        if let Some(fixed) = &mut self.fixed {
            fixed.push(FixedField { position: self.tokens.len(), value: copy().0 });
        }
    }

    /// Each type calls this on itself before it writes its first token.
    #[inline(always)]
    pub fn visit<T>(&mut self, part: &T) {
        if self.addresses.is_some() {
            self.note(Address::of(part), true);
        }
    }

    /// For a field with attributes.
    #[inline]
    pub fn visit_field<T>(&mut self, field: &T) {
        if self.addresses.is_some() {
            self.note(Address::of(field), false);
        }
    }

    #[cold]
    fn note(&mut self, address: Address, is_plain: bool) {
        self.addresses.get_or_insert_default().push(PartAddress { address, start: self.tokens.len(), is_plain });
    }

    #[inline]
    pub fn finish(mut self, grammar: &CoreGrammar, limits: &Limits, tokens: &mut Vec<Token>) -> Result<(), Error> {
        if self.nodes() > self.max_nodes {
            self.stop(Problem::Limit(Refusal::Nodes));
        }
        *tokens = self.tokens;
        match self.problem {
            None => Ok(()),
            Some(problem) => Err(problem.about(&grammar.name, limits)),
        }
    }

    #[inline(always)]
    fn nodes(&self) -> usize {
        self.tokens.len().saturating_sub(self.extra_tokens)
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.tokens.len()
    }

    #[inline]
    pub(crate) fn tokens_from(&self, position: usize) -> &[Token] {
        &self.tokens[position..]
    }

    /// Takes back what `write` writes, for `rewrite` to put elsewhere.
    pub fn take_back(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Token> {
        let (start, extra_tokens, addresses) = (self.position(), self.extra_tokens, self.addresses.take());
        let earlier = self.fixed.as_ref().map_or(0, Vec::len);
        write(self);
        if let Some(fixed) = &mut self.fixed {
            // They would not be where they were written.
            let is_lost = fixed.drain(earlier..).any(|field| !matches!(field.value, FixedValue::Usual));
            fixed.extend(is_lost.then_some(FixedField { position: start, value: FixedValue::Lost }));
        }
        (self.extra_tokens, self.addresses) = (extra_tokens, addresses);
        self.tokens.split_off(start)
    }

    pub fn rewrite(&mut self, tokens: &[Token]) {
        self.tokens.extend_from_slice(tokens);
    }

    /// Writes a rule or a small leaf index.
    #[inline(always)]
    pub fn choice(&mut self, choice: usize) {
        self.tokens.push(choice as Token);
    }

    /// Writes a collection's length, and then its items.
    #[inline]
    pub fn items<I: Iterator>(&mut self, len: usize, mut items: I, mut write: impl FnMut(I::Item, &mut Self)) {
        self.choice(len);
        if self.nodes().saturating_add(len) > self.max_nodes {
            self.stop(Problem::Limit(Refusal::Nodes));
        } else if is_cramped(len) {
            self.repeat(len, &mut |writer| items.next().into_iter().for_each(|item| write(item, writer)));
        } else {
            items.for_each(|item| write(item, self));
        }
    }

    #[inline]
    pub fn leaf(&mut self, index: &Natural) {
        let before = self.tokens.len();
        push_leaf(&mut self.tokens, index);
        self.extra_tokens += self.tokens.len() - before - 1;
    }

    /// Begins a value of a derived type. If this says no, call `write_elsewhere` instead.
    #[inline(always)]
    pub fn enter<T>(&mut self, variants: usize, value: &T) -> bool {
        self.visit(value);
        let may_enter = self.depth_left > 0
            && self.nodes() < self.max_nodes
            && self.headroom.has_room(FrameSize::of::<T>(variants));
        if may_enter {
            self.depth_left -= 1;
        }
        may_enter
    }

    #[inline(always)]
    pub fn leave(&mut self) {
        self.depth_left += 1;
    }

    #[cold]
    pub fn write_elsewhere<T: Enumerable>(&mut self, variants: usize, value: &T) {
        self.stop_or_move_stack(FrameSize::of::<T>(variants), &mut |writer| value.__write(writer));
    }

    fn stop_or_move_stack(&mut self, frame: FrameSize, work: &mut dyn FnMut(&mut Self)) {
        if self.depth_left == 0 {
            self.stop(Problem::Limit(Refusal::Depth));
        } else if self.nodes() >= self.max_nodes {
            self.stop(Problem::Limit(Refusal::Nodes));
        } else {
            self.on_new_stack(frame, work);
        }
    }

    #[cold]
    fn stop(&mut self, problem: Problem) {
        self.max_nodes = 0;
        self.problem.get_or_insert_with(|| Box::new(problem));
    }

    /// Notes a value outside the enumeration. `complaint` continues a sentence about the field.
    #[cold]
    pub fn outside(&mut self, complaint: String) {
        self.stop(Problem::Outside { place: None, complaint });
    }

    #[cold]
    pub fn skipped(&mut self, variant: &'static str) {
        let complaint = "is marked `skip`: use another variant, or remove the mark".to_owned();
        self.stop(Problem::Outside { place: Some(variant), complaint });
    }

    /// Names the field just written, in case it was outside the enumeration.
    #[inline]
    pub fn locate(&mut self, field: &'static str) {
        if let Some(Problem::Outside { place, .. }) = self.problem.as_deref_mut() {
            place.get_or_insert(field);
        }
    }
}

/// For content that is written with no value in hand.
#[cfg(feature = "serde")]
impl Writer {
    /// Like `enter`. If this says no, the reason is kept.
    pub(crate) fn descend(&mut self) -> bool {
        match self.depth_left.checked_sub(1) {
            None => self.stop(Problem::Limit(Refusal::Depth)),
            Some(_) if self.nodes() >= self.max_nodes => self.stop(Problem::Limit(Refusal::Nodes)),
            Some(left) => self.depth_left = left,
        }
        !self.has_stopped()
    }

    pub(crate) fn depth_left(&self) -> usize {
        self.depth_left
    }

    pub(crate) fn has_stopped(&self) -> bool {
        self.problem.is_some()
    }

    /// The tokens from `start` on, for `rewrite` to put back in another order.
    pub(crate) fn split_off(&mut self, start: usize) -> Vec<Token> {
        self.tokens.split_off(start)
    }

    pub(crate) fn into_tokens(self) -> Option<Vec<Token>> {
        self.problem.is_none().then_some(self.tokens)
    }
}

impl HasHeadroom for Writer {
    fn headroom(&mut self) -> &mut Headroom {
        &mut self.headroom
    }

    #[cfg(not(feature = "stacker"))]
    fn run_out_of_stack(&mut self) {
        self.stop(Problem::Limit(Refusal::Stack));
    }
}

impl Problem {
    #[cold]
    fn about(self, name: &str, limits: &Limits) -> Error {
        match self {
            Self::Limit(refusal) => refusal.about(name, limits),
            Self::Outside { place, complaint } => {
                let place = place.unwrap_or("a part of it");
                Error::new(ErrorKind::NotEnumerated, format!("this `{name}` has no index, since {place} {complaint}"))
            }
        }
    }
}

#[diagnostic::on_unimplemented(
    message = "a field of a packed struct cannot be borrowed, and `{Self}` cannot be copied out",
    note = "make it `Copy`, fix it with `#[enumerable(default)]`, or remove `packed`"
)]
pub trait PackedField {}

#[diagnostic::do_not_recommend]
impl<T: Copy> PackedField for T {}

/// Derived code calls it, so that the error is ours and not that of a move.
pub fn packed_field<T: PackedField>() {}
