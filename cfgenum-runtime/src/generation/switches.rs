//! Lets the scoreboard run the search without some of its parts, to see what each is worth.

use std::sync::OnceLock;

static SWITCHED_OFF: OnceLock<Vec<String>> = OnceLock::new();

/// For the rest of the process. It counts only once, and only before the first search.
pub(crate) fn switch_off(parts: Vec<String>) {
    let _ = SWITCHED_OFF.set(parts);
}

pub(crate) fn is_on(part: &str) -> bool {
    SWITCHED_OFF.get().is_none_or(|parts| parts.iter().all(|off| off != part))
}
