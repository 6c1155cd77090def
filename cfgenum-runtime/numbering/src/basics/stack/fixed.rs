//! Where a stack cannot grow: how much of it is left, and threads in place of new ones.

use super::{KIB, NEW_STACK, RED_ZONE};
use std::cell::Cell;

/// What is taken to be left at a thread's first look, if the system does not tell. Windows gives its main thread 1 MiB.
const ASSUMED_STACK: usize = 768 * KIB;

thread_local! {
    /// The lowest address that this thread's stack is sure to have, once that is known.
    static FLOOR: Cell<Option<usize>> = const { Cell::new(None) };
}

#[inline(always)]
fn here() -> usize {
    // A borrowed literal would be a constant, which is not on the stack.
    let local = 0u8;
    std::hint::black_box(&raw const local).addr()
}

/// It has the signature of stacker's.
#[inline]
pub fn remaining_stack() -> Option<usize> {
    Some(here().saturating_sub(FLOOR.get().unwrap_or_else(find_the_floor)))
}

#[cold]
fn find_the_floor() -> usize {
    let floor =
        cfg!(target_os = "linux").then(floor_on_linux).flatten().unwrap_or(here().saturating_sub(ASSUMED_STACK));
    FLOOR.set(Some(floor));
    floor
}

/// A thread's stack is the mapping above its guard page. That of the main thread grows, up to a limit.
fn floor_on_linux() -> Option<usize> {
    let (maps, here, mut guard_end) = (std::fs::read_to_string("/proc/self/maps").ok()?, here(), None);
    for line in maps.lines() {
        let (range, rest) = line.split_once(' ')?;
        let [start, end] = <[&str; 2]>::from(range.split_once('-')?).map(|text| usize::from_str_radix(text, 16).ok());
        if !(start?..end?).contains(&here) {
            guard_end = end.filter(|_| rest.starts_with("---"));
        } else if rest.ends_with("[stack]") {
            let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
            let limit = limits.split_once("Max stack size")?.1.split_whitespace().next()?;
            return end?.checked_sub(limit.parse().unwrap_or(NEW_STACK));
        } else {
            return start.filter(|_| start == guard_end);
        }
    }
    None
}

/// Runs `work` on a new thread if this one's stack is nearly full.
#[inline]
pub fn with_stack_room<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    if remaining_stack() >= Some(RED_ZONE) {
        return work();
    }
    let (mut work, mut result) = (Some(work), None);
    on_a_new_thread(&mut || result = work.take().map(|work| work()));
    result.expect("the work has run")
}

/// Where no thread can be had, it goes on in what is left of the stack.
#[cold]
fn on_a_new_thread(work: &mut (dyn FnMut() + Send)) {
    let ending = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(NEW_STACK).spawn_scoped(scope, || {
            FLOOR.set(Some(here() - (NEW_STACK - RED_ZONE)));
            work();
        });
        thread.map(|thread| thread.join())
    });
    ending.map_or_else(|_| work(), |ending| ending.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
}
