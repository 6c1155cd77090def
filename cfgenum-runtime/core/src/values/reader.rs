//! Feeds a derivation to the code that builds a value. The derivation is known to be valid.

use super::headroom::{FrameSize, HasHeadroom, Headroom};
use crate::values::enumerable::Enumerable;
use cfgenum_numbering::basics::number::Natural;
use cfgenum_numbering::grammar::Whole;
use cfgenum_numbering::grammar::derivation::{BIG_LEAF, Token, head_len, leaf_index};
use cfgenum_numbering::grammar::whole::{FixedField, FixedValue};
use std::any::Any;
use std::slice::Iter;

pub struct Reader<'a> {
    tokens: Iter<'a, Token>,
    headroom: Headroom,
    /// Those that are yet to be built, and how many tokens there are in all.
    fixed: &'a [FixedField],
    len: usize,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(tokens: &'a [Token]) -> Self {
        Self { tokens: tokens.iter(), headroom: Headroom::START, fixed: &[], len: tokens.len() }
    }

    #[inline(always)]
    pub fn of(value: &'a Whole<'_>) -> Self {
        Self { fixed: value.fixed(), ..Self::new(value.tokens()) }
    }

    /// The value that the next fixed field was given with, if that is not the usual one.
    #[inline(always)]
    pub fn fixed_field<T: 'static>(&mut self) -> Option<T> {
        if self.fixed.is_empty() { None } else { self.next_fixed_field()?.downcast().ok().map(|field| *field) }
    }

    /// Moves past a fixed field that cannot have been copied.
    #[inline(always)]
    pub fn skip_fixed_field(&mut self) {
        if !self.fixed.is_empty() {
            self.next_fixed_field();
        }
    }

    #[cold]
    fn next_fixed_field(&mut self) -> Option<Box<dyn Any>> {
        let position = self.len - self.tokens.len();
        self.fixed = &self.fixed[self.fixed.partition_point(|field| field.position < position)..];
        let (field, rest) = self.fixed.split_first().filter(|(field, _)| field.position == position)?;
        self.fixed = rest;
        if let FixedValue::Other(copy) = &field.value { Some(copy()) } else { None }
    }

    pub(crate) fn rest(&self) -> &'a [Token] {
        self.tokens.as_slice()
    }

    /// For a collection that is cramped.
    pub(crate) fn build_all<T>(
        &mut self,
        items: usize,
        mut build: impl FnMut(&mut Self) -> T,
    ) -> std::vec::IntoIter<T> {
        let mut built = Vec::with_capacity(items);
        self.repeat(items, &mut |reader| built.push(build(reader)));
        built.into_iter()
    }

    /// A reader that goes on from here by itself.
    pub fn fork(&self) -> Self {
        Self { tokens: self.tokens.clone(), headroom: Headroom::SPENT, ..*self }
    }

    /// The next rule, length or small leaf index.
    #[inline(always)]
    pub fn choice(&mut self) -> usize {
        *self.tokens.next().expect("a derivation is whole") as usize
    }

    /// Whether the next choice is one of the bits of `rules`.
    #[inline(always)]
    pub fn is_next_in(&self, rules: u64) -> bool {
        let rule = self.tokens.as_slice()[0];
        rule < 64 && rules >> rule & 1 == 1
    }

    /// Moves past the next choice if it is `expected`.
    #[inline(always)]
    pub fn keeps(&mut self, expected: usize) -> bool {
        // Keep the branch, here and in `Writer::enter`. Where a comparison is both branched on and used as a number,
        // rustc's MIR pass `SimplifyComparisonIntegral` can give a wrong result (rust-lang/rust#158206).
        if self.tokens.as_slice()[0] != expected as Token {
            return false;
        }
        self.tokens.next();
        true
    }

    pub fn leaf(&mut self) -> Natural {
        let rest = self.tokens.as_slice();
        self.tokens = rest[head_len(rest)..].iter();
        leaf_index(rest)
    }

    #[inline(always)]
    pub(crate) fn primitive(&mut self) -> u128 {
        match self.tokens.as_slice()[0] {
            BIG_LEAF => u128::try_from(&*self.leaf().big()).expect("a primitive's index fits 128 bits"),
            index => {
                self.tokens.next();
                index.into()
            }
        }
    }

    /// Whether the stack can take one more level of `T`.
    #[inline(always)]
    pub fn has_room<T>(&mut self, variants: usize) -> bool {
        self.headroom.has_room(FrameSize::of::<T>(variants))
    }

    #[cold]
    pub fn build_on_new_stack<T: Enumerable>(&mut self, variants: usize) -> T {
        let mut value = None;
        self.on_new_stack(FrameSize::of::<T>(variants), &mut |reader| value = Some(T::__build(reader)));
        value.expect("the work has run")
    }

    #[cold]
    pub fn update_on_new_stack<T: Enumerable>(&mut self, variants: usize, value: &mut T) {
        self.on_new_stack(FrameSize::of::<T>(variants), &mut |reader| value.__update(reader));
    }

    /// For a choice that no valid derivation makes.
    #[cold]
    pub fn no_such_rule() -> ! {
        unreachable!("a derivation names only rules that exist")
    }
}

impl HasHeadroom for Reader<'_> {
    fn headroom(&mut self) -> &mut Headroom {
        &mut self.headroom
    }

    /// A value cannot be left half built, so this unwinds.
    #[cfg(not(feature = "stacker"))]
    fn run_out_of_stack(&mut self) {
        crate::values::building::give_up(
            cfgenum_numbering::basics::error::Refusal::Stack
                .about("value", &cfgenum_numbering::basics::limits::Limits::new()),
        );
    }
}
