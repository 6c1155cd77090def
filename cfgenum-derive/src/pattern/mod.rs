//! Turns a `regex` into its least deterministic automaton over characters, or says why it cannot.
//!
//! The least automaton depends on the pattern's strings alone, so the numbering does too.

#[cfg(feature = "regex")]
mod alphabet;
#[cfg(feature = "regex")]
mod build;

use std::ops::RangeInclusive;
use syn::LitStr;

/// It starts in its first state.
pub struct Automaton {
    pub text: String,
    /// Sets of characters, each as ascending ranges.
    pub sets: Vec<Vec<RangeInclusive<char>>>,
    pub states: Vec<State>,
}

pub struct State {
    pub accepts: bool,
    /// By how near their next states are to one that accepts, and then by their lowest characters.
    pub transitions: Vec<Transition>,
}

pub struct Transition {
    pub set: usize,
    pub next: usize,
}

impl Automaton {
    pub fn new(pattern: &LitStr) -> syn::Result<Self> {
        #[cfg(feature = "regex")]
        let built = build::build(pattern.value());
        #[cfg(not(feature = "regex"))]
        let built = Err("needs cfgenum's feature `regex`: turn that on in Cargo.toml");
        built.map_err(|complaint| syn::Error::new_spanned(pattern, format!("this `regex` {complaint}")))
    }
}
