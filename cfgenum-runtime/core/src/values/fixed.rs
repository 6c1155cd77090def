//! Copies the fixed fields of a value that the user gives, since its derivation does not hold them.
//!
//! A fixed field need not be `Clone` or `PartialEq`. Derived code calls `(&Fixed(field)).__copy()`, which finds the impl
//! for `Fixed` if the type has what that needs, and otherwise the one for `&Fixed`.

use cfgenum_numbering::grammar::whole::FixedValue;
use std::sync::Arc;

pub struct Fixed<'a, T>(pub &'a T);

pub struct FieldCopy(pub(super) FixedValue);

impl FieldCopy {
    pub const USUAL: Self = Self(FixedValue::Usual);

    /// For a field that cannot be copied, unless there is nothing to it.
    pub fn none<T>() -> Self {
        Self(if size_of::<T>() == 0 { FixedValue::Usual } else { FixedValue::Lost })
    }
}

pub trait CopyByClone {
    fn __copy(&self) -> FieldCopy;
}

impl<T: Clone + Send + Sync + 'static> CopyByClone for Fixed<'_, T> {
    fn __copy(&self) -> FieldCopy {
        let copy = self.0.clone();
        FieldCopy(if size_of::<T>() == 0 {
            FixedValue::Usual
        } else {
            FixedValue::Other(Arc::new(move || Box::new(copy.clone())))
        })
    }
}

pub trait CopyNothing {
    fn __copy(&self) -> FieldCopy;
}

impl<T> CopyNothing for &Fixed<'_, T> {
    fn __copy(&self) -> FieldCopy {
        FieldCopy::none::<T>()
    }
}

pub trait IsUsualByEq<T> {
    fn __is_usual(&self, usual: impl FnOnce() -> T) -> bool;
}

impl<T: PartialEq> IsUsualByEq<T> for Fixed<'_, T> {
    fn __is_usual(&self, usual: impl FnOnce() -> T) -> bool {
        *self.0 == usual()
    }
}

pub trait MayBeUnusual<T> {
    fn __is_usual(&self, _: impl FnOnce() -> T) -> bool {
        false
    }
}

impl<T> MayBeUnusual<T> for &Fixed<'_, T> {}
