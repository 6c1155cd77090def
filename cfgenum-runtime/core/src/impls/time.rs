//! Durations and times, as seconds and nanoseconds.

use super::foreign::enumerable_via;
use crate::codec::InRange;
use std::time::Duration;

struct Nanos(u32);

enumerable_via!(Nanos, u32, Self, |nanos| Some(nanos.0), InRange(0..1_000_000_000));
enumerable_via!(Duration, (u64, Nanos), |(seconds, Nanos(nanos))| Self::new(seconds, nanos), |duration| Some((
    duration.as_secs(),
    Nanos(duration.subsec_nanos())
)));

/// Elsewhere it holds fewer times, so several indices would share a value.
#[cfg(unix)]
mod system_time {
    use super::{Duration, Nanos, enumerable_via};
    use std::time::{SystemTime, UNIX_EPOCH};

    const NANOS_PER_SECOND: i128 = 1_000_000_000;

    fn time_at((seconds, Nanos(nanos)): (i64, Nanos)) -> SystemTime {
        let whole = Duration::from_secs(seconds.unsigned_abs());
        (if seconds < 0 { UNIX_EPOCH - whole } else { UNIX_EPOCH + whole }) + Duration::new(0, nanos)
    }

    fn since_epoch(time: &SystemTime) -> Option<(i64, Nanos)> {
        let nanos = time
            .duration_since(UNIX_EPOCH)
            .map_or_else(|early| -(early.duration().as_nanos() as i128), |late| late.as_nanos() as i128);
        Some((nanos.div_euclid(NANOS_PER_SECOND).try_into().ok()?, Nanos(nanos.rem_euclid(NANOS_PER_SECOND) as u32)))
    }

    enumerable_via!(SystemTime, (i64, Nanos), time_at, since_epoch);
}
