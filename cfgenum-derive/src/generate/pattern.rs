//! The automaton of a `regex`, as a constant table.

use crate::pattern::{Automaton, State, Transition};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

pub fn expression(automaton: &Automaton, span: Span) -> TokenStream {
    let name = |set: usize| format_ident!("__CHARACTERS{set}");
    let sets = automaton.sets.iter().enumerate().map(|(set, ranges)| {
        let (name, lows, highs) = (name(set), ranges.iter().map(|range| range.start()), ranges.iter().map(|range| range.end()));
        quote! {
            const #name: __cfgenum::Characters<'static> = __cfgenum::Characters(&[#(__cfgenum::Interval { low: #lows, high: #highs }),*]);
        }
    });
    let states = automaton.states.iter().map(|State { accepts, transitions }| {
        let transitions = transitions.iter().map(|Transition { set, next }| {
            let set = name(*set);
            quote!(__cfgenum::Transition { characters: #set, next: #next })
        });
        quote!(__cfgenum::PatternState { accepts: #accepts, transitions: &[#(#transitions),*] })
    });
    let text = &automaton.text;
    quote_spanned! {span=> {
        #(#sets)*
        __cfgenum::Pattern { text: #text, states: &[#(#states),*] }
    }}
}
