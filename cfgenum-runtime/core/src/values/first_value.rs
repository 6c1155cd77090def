//! The paper's assumption (ii), checked by the compiler: following first variants must end.
//!
//! Associated consts cannot be recursive, so each derived type has a [`Descent`] for every amount of
//! type-level [`Fuel`], worked out from its fields' at one less. A type is refused only if the walk
//! runs dry *and* came back to it; anything less sure is left to the grammar, at first use.
//!
//! Take `enum A { B(Box<B>), End(u8) }` and `enum B { A(Box<A>), End(u8) }`, whose first variants lead to each other:
//!
//! 1. The derive on `A` asks for its descent with full fuel. That needs the descent of `B` with one less, which needs
//!    that of `A` with two less, and so on.
//! 2. With no fuel left, the answer is [`WalkEnd::RanDry`]. On the way back up, each type adds its id to that trail.
//! 3. `A` finds its own id in the trail, so its check is [`FirstValueCheck::LoopsThrough`], and derived code makes
//!    that a compile error.
//!
//! With `#[enumerable(base)]` on `B::End`, the walk reaches `u8` after two steps, and ends.

use std::marker::PhantomData;

/// How many derived types the walk follows. Each takes two of the compiler's 128 levels of nested
/// consts, and each tuple or array on the way one more.
const FUEL: usize = 20;

type Four<F> = More<More<More<More<F>>>>;
type Full = Four<Four<Four<Four<Four<Dry>>>>>;

/// Implemented by derived types and those of std. [`Probe`] takes any other type to end.
pub trait Descends {
    /// Tells a derived type from the others, and from its other instantiations.
    const ID: u64;
    type First<F: Fuel>: Fact;
}

/// The descent of a derived type, given the fuel left for its fields.
pub trait Expands<F: Fuel> {
    const DESCENT: Descent;
}

pub trait Fact {
    const DESCENT: Descent;
}

pub trait Fuel {
    type Less: Fuel;
    type Ask<T: Descends + Expands<Self::Less>>: Fact;
}

pub struct Dry;
pub struct More<F>(F);
pub struct OutOfFuel<T>(T);
pub struct Expanded<T, F>(T, F);

impl Fuel for Dry {
    type Less = Self;
    type Ask<T: Descends + Expands<Self>> = OutOfFuel<T>;
}

impl<F: Fuel> Fuel for More<F> {
    type Less = F;
    type Ask<T: Descends + Expands<F>> = Expanded<T, F>;
}

impl<T: Descends> Fact for OutOfFuel<T> {
    const DESCENT: Descent = Descent::Derived { id: T::ID, variant: 0, walk_end: WalkEnd::RanDry([0; FUEL]) };
}

impl<T: Expands<F>, F: Fuel> Fact for Expanded<T, F> {
    const DESCENT: Descent = T::DESCENT;
}

pub struct Ends;
pub struct Uninhabited;

impl Fact for Ends {
    const DESCENT: Descent = Descent::All(&[]);
}

impl Fact for Uninhabited {
    const DESCENT: Descent = Descent::Unknown;
}

/// `Probe::<T, F>::__CFGENUM_FACT` is the inherent const where `T: Descends`, and else that of [`Opaque`].
pub struct Probe<T: ?Sized, F>(PhantomData<F>, PhantomData<T>);

impl<T: Descends, F: Fuel> Probe<T, F> {
    pub const __CFGENUM_FACT: PhantomData<T::First<F>> = PhantomData;
}

impl<T: Expands<Full>> Probe<T, ()> {
    pub const __CFGENUM_CHECK: FirstValueCheck = FirstValueCheck::of(&T::DESCENT);
}

pub trait Opaque {
    const __CFGENUM_CHECK: FirstValueCheck = FirstValueCheck::Passes;
    const __CFGENUM_FACT: PhantomData<Ends> = PhantomData;
}

impl<T: ?Sized, F> Opaque for Probe<T, F> {}

/// A function, so that the const is evaluated only for the variant that the walk takes.
pub const fn descent<T: Fact>(_: PhantomData<T>) -> Descent {
    T::DESCENT
}

pub const fn mix(id: u64, part: u64) -> u64 {
    (id.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

pub const fn mix_text(mut id: u64, text: &str) -> u64 {
    let mut bytes = text.as_bytes();
    while let [byte, rest @ ..] = bytes {
        id = mix(id, *byte as u64);
        bytes = rest;
    }
    id
}

/// What value 0 of a type is made of.
#[derive(Clone, Copy)]
pub enum Descent {
    All(&'static [Descent]),
    /// Perhaps uninhabited, in which case a variant that holds it is not the first after all.
    Unknown,
    Derived {
        id: u64,
        variant: usize,
        walk_end: WalkEnd,
    },
    /// This variant holds its own type directly, so the next is to be tried.
    HoldsItself,
}

#[derive(Clone, Copy)]
pub enum WalkEnd {
    Ends,
    Unknown,
    /// The types met below this one, until the fuel ran out.
    RanDry([u64; FUEL]),
}

impl Descent {
    /// For a variant that is first whatever it holds.
    pub const fn through(id: u64, variant: usize, fields: &[Self]) -> Self {
        Self::Derived { id, variant, walk_end: Self::walk_end(fields) }
    }

    /// For a variant that is first unless it holds its own type directly.
    pub const fn unless_direct(id: u64, variant: usize, fields: &[Self]) -> Self {
        if Self::holds(fields, id) { Self::HoldsItself } else { Self::through(id, variant, fields) }
    }

    const fn holds(mut parts: &[Self], target: u64) -> bool {
        while let [part, rest @ ..] = parts {
            match part {
                Self::Derived { id, .. } if *id == target => return true,
                Self::All(inner) if Self::holds(inner, target) => return true,
                _ => parts = rest,
            }
        }
        false
    }

    const fn walk_end(mut parts: &[Self]) -> WalkEnd {
        let mut whole = WalkEnd::Ends;
        while let [part, rest @ ..] = parts {
            let walk_end = match part {
                Self::All(inner) => Self::walk_end(inner),
                Self::Derived { id, walk_end: WalkEnd::RanDry(below), .. } => {
                    let mut trail = [*id; FUEL];
                    trail.split_at_mut(1).1.copy_from_slice(below.split_at(FUEL - 1).0);
                    WalkEnd::RanDry(trail)
                }
                Self::Derived { walk_end, .. } => *walk_end,
                Self::Unknown | Self::HoldsItself => WalkEnd::Unknown,
            };
            match (&walk_end, &whole) {
                (WalkEnd::Unknown, _) => return walk_end,
                (WalkEnd::RanDry(_), WalkEnd::Ends) => whole = walk_end,
                _ => {}
            }
            parts = rest;
        }
        whole
    }
}

pub enum FirstValueCheck {
    Passes,
    /// Value 0 is this variant, and holds value 0 again.
    LoopsThrough(usize),
    NoFiniteValue,
}

impl FirstValueCheck {
    const fn of(descent: &Descent) -> Self {
        match descent {
            Descent::HoldsItself => Self::NoFiniteValue,
            Descent::Derived { id, variant, walk_end: WalkEnd::RanDry(trail) } => {
                let mut step = 0;
                while step < FUEL && trail[step] != *id {
                    step += 1;
                }
                if step < FUEL { Self::LoopsThrough(*variant) } else { Self::Passes }
            }
            _ => Self::Passes,
        }
    }
}

/// Implements [`Descends`] for a type whose value 0 holds no other value.
macro_rules! first_value_ends {
    ([$($generics:tt)*] $Type:ty) => {
        impl<$($generics)*> $crate::values::first_value::Descends for $Type {
            const ID: u64 = 0;
            type First<F: $crate::values::first_value::Fuel> = $crate::values::first_value::Ends;
        }
    };
}

/// Implements [`Descends`] for a type whose value 0 is made of value 0 of `T`.
macro_rules! first_value_holds {
    ([$($generics:tt)*] $Type:ty) => {
        impl<$($generics)*> $crate::values::first_value::Descends for $Type
        where
            T: $crate::values::first_value::Descends,
        {
            const ID: u64 = T::ID;
            type First<F: $crate::values::first_value::Fuel> = T::First<F>;
        }
    };
}

pub(crate) use first_value_ends;
pub(crate) use first_value_holds;
