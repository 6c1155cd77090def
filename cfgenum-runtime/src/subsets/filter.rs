//! Users' filters, with their types erased.

use crate::domain::Filter;
use cfgenum_core::values::value::{Value, value_of};
use std::sync::Arc;

/// What a filter may return: `true`, any `Some` and any `Ok` accept the value. See [`Subset::filter`](crate::Subset::filter)
/// for an example.
pub trait Acceptance {
    #[doc(hidden)]
    fn __accepts(self) -> bool;
}

impl Acceptance for bool {
    fn __accepts(self) -> bool {
        self
    }
}

impl<T> Acceptance for Option<T> {
    fn __accepts(self) -> bool {
        self.is_some()
    }
}

impl<T, E> Acceptance for Result<T, E> {
    fn __accepts(self) -> bool {
        self.is_ok()
    }
}

/// A filter before its type is erased.
pub(super) type TypedFilter<T> = Arc<dyn Fn(&T) -> bool + Send + Sync>;

pub(super) fn filter_of<T: Value + 'static>(filter: TypedFilter<T>) -> Filter {
    Arc::new(move |grammar, case| filter(&value_of(grammar, case)))
}
