//! The panic hook. It keeps a property's panics quiet and notes where they were, unless the process is about to end.

use super::current::{Panics, SeenPanic, with_current_case};
use super::watchdog::say;
use cfgenum_numbering::basics::error::payload_text;
use std::panic::{self, PanicHookInfo};
use std::sync::Once;

/// A property may catch any number of its own panics.
const MOST_SEEN: usize = 8;

/// Panics outside a property go to the earlier hook.
pub(crate) fn install_hook() {
    static HOOK: Once = Once::new();
    // Setting a hook while unwinding would abort, and a check works without ours.
    if std::thread::panicking() {
        return;
    }
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if note(info) != Some(Panics::Hidden) {
                earlier(info);
            }
        }));
    });
}

fn note(info: &PanicHookInfo<'_>) -> Option<Panics> {
    with_current_case(|case| {
        if case.seen_panics.len() == MOST_SEEN {
            case.seen_panics.remove(0);
        }
        let location = info.location().map(ToString::to_string).unwrap_or_default();
        case.seen_panics.push(SeenPanic { location, text: payload_text(info.payload()) });
        if !is_fatal(info) {
            return case.panics;
        }
        let panics =
            case.seen_panics.iter().map(|seen| format!("\nthe property panicked at {}:\n{}", seen.location, seen.text));
        say(&format!("{}{}", case.watch.describe_current("is about to abort on"), panics.collect::<String>()));
        Panics::Shown
    })
}

/// `can_unwind` is not a stable method, but `Debug` shows it. The text is that of the usual cause, in case it stops to.
fn is_fatal(info: &PanicHookInfo<'_>) -> bool {
    cfg!(panic = "abort")
        || format!("{info:?}").contains("can_unwind: false")
        || info.payload().downcast_ref() == Some(&"panic in a destructor during cleanup")
}
