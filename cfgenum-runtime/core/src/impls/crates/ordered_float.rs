//! Floats that can be keys. To them −0 equals 0, and one NaN another, so each of those has one index.

use crate::codec::{Converted, InRange, Ranged, enumerable_by};
use crate::impls::float_range::FloatRange;
use crate::values::first_value::first_value_ends;
use ordered_float::{NotNan, OrderedFloat};
use std::ops::{Bound, RangeBounds};

macro_rules! ordered {
    ($Type:ty, $Float:ty, has_nan: $has_nan:literal, $new:expr) => {
        impl Ranged for $Type {
            type End = $Float;
            type Within = Converted<Self, $Float, FloatRange<$Float>>;

            fn within(range: &impl RangeBounds<$Float>) -> Option<Self::Within> {
                let mut floats = FloatRange::new(range)?;
                floats.has_negative_zero = false;
                floats.has_nan = $has_nan && (range.start_bound(), range.end_bound()) == (Bound::Unbounded, Bound::Unbounded);
                Some(Converted::new(floats, $new, |this| Some(this.into_inner())))
            }
        }

        enumerable_by!([] $Type, InRange(..));
        first_value_ends!([] $Type);
    };
}

ordered!(OrderedFloat<f32>, f32, has_nan: true, Self);
ordered!(OrderedFloat<f64>, f64, has_nan: true, Self);
ordered!(NotNan<f32>, f32, has_nan: false, |float| Self::new(float).expect("a range holds no NaN"));
ordered!(NotNan<f64>, f64, has_nan: false, |float| Self::new(float).expect("a range holds no NaN"));
