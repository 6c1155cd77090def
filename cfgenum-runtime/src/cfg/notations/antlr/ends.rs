//! `EOF` as one way among others.

use crate::cfg::model::{Alternative, Term};

fn is_the_end(way: &Alternative) -> bool {
    way.terms == [Term::End]
}

/// A token is never spelt by it. Only the lexer takes that way.
pub(super) fn leave_out_ends(ways: &mut Vec<Alternative>) {
    if !ways.iter().all(is_the_end) {
        ways.retain(|way| !is_the_end(way));
    }
    for term in ways.iter_mut().flat_map(|way| &mut way.terms) {
        if *term == Term::End {
            *term = Term::NOTHING;
        }
        ways_in(term).into_iter().for_each(leave_out_ends);
    }
}

fn ways_in(term: &mut Term) -> Option<&mut Vec<Alternative>> {
    match term {
        Term::Group(ways) => Some(ways),
        Term::Repeat { term, .. } => ways_in(term),
        _ => None,
    }
}

/// Rewrites `a (b | EOF) c?` as `a b c? | a EOF`, so that nothing in the rule comes after the end.
pub(super) fn put_ends_last(ways: &mut Vec<Alternative>) {
    let mut added = Vec::new();
    for Alternative { terms, .. } in ways.iter_mut() {
        terms.iter_mut().filter_map(ways_in).for_each(put_ends_last);
        for place in 0..terms.len().saturating_sub(1) {
            let may_end = terms[place + 1..]
                .iter()
                .all(|term| matches!(term, Term::End) || matches!(term, Term::Repeat { len, .. } if len.min == 0));
            if let Term::Group(inner) = &mut terms[place]
                && may_end
                && inner.iter().any(is_the_end)
                && !inner.iter().all(is_the_end)
            {
                inner.retain(|way| !is_the_end(way));
                added.push(Alternative::of([&terms[..place], &[Term::End]].concat()));
            }
        }
    }
    ways.extend(added);
}
