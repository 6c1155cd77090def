//! Pointers, cells, locks and other wrappers, which are numbered as the value inside.

use crate::codec::{Codec, Container, Each, Own, enumerable_by};
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::first_value_holds;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use cfgenum_numbering::grammar::NodeId;
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::num::{Saturating, Wrapping};
use std::panic::AssertUnwindSafe;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::{Arc, Mutex, RwLock, TryLockError, TryLockResult};

/// `read` gives the value inside, and `unique` gives it for writing, each as an `Option`.
macro_rules! wrapper {
    ($Type:ty $(where T: $Bound:path)?, new: $new:expr, read: |$this:ident| $read:expr, unique: $unique:expr) => {
        impl<T $(: $Bound)?> Container for $Type {
            type Item = T;

            fn describe(item: &impl Codec<T>, describer: &mut Describer) -> NodeId {
                item.describe(describer)
            }

            #[inline(always)]
            fn build(item: &impl Codec<T>, reader: &mut Reader<'_>) -> Self {
                $new(item.build(reader))
            }

            #[inline(always)]
            fn write(&self, item: &impl Codec<T>, writer: &mut Writer) {
                let $this = self;
                match $read {
                    Some(value) => item.write(&*value, writer),
                    None => writer.outside(concat!("holds a `", stringify!($Type), "` that is borrowed mutably: end that borrow first").replace("<T>", "")),
                }
            }

            #[inline(always)]
            fn update(&mut self, item: &impl Codec<T>, reader: &mut Reader<'_>) {
                let $this = &mut *self;
                match $unique {
                    Some(value) => item.update(value, reader),
                    None => *self = Container::build(item, reader),
                }
            }
        }

        enumerable_by!([T: Enumerable $(+ $Bound)?] $Type, Each(Own));
        first_value_holds!([T $(: $Bound)?] $Type);
    };
}

wrapper!(Box<T>, new: Box::new, read: |this| Some(&**this), unique: Some(&mut **this));
wrapper!(Rc<T>, new: Rc::new, read: |this| Some(&**this), unique: Rc::get_mut(this));
wrapper!(Arc<T>, new: Arc::new, read: |this| Some(&**this), unique: Arc::get_mut(this));
wrapper!(Cell<T> where T: Copy, new: Cell::new, read: |this| Some(&this.get()), unique: Some(this.get_mut()));
wrapper!(RefCell<T>, new: RefCell::new, read: |this| this.try_borrow().ok(), unique: Some(this.get_mut()));
wrapper!(Cow<'_, T> where T: Clone, new: Cow::Owned, read: |this| Some(&**this), unique: Some(this.to_mut()));
wrapper!(Pin<Box<T>>, new: Box::pin, read: |this| Some(&**this), unique: { let _ = this; None });
wrapper!(Wrapping<T>, new: Wrapping, read: |this| Some(&this.0), unique: Some(&mut this.0));
wrapper!(Saturating<T>, new: Saturating, read: |this| Some(&this.0), unique: Some(&mut this.0));
wrapper!(Reverse<T>, new: Reverse, read: |this| Some(&this.0), unique: Some(&mut this.0));
wrapper!(AssertUnwindSafe<T>, new: AssertUnwindSafe, read: |this| Some(&this.0), unique: Some(&mut this.0));
wrapper!(Mutex<T>, new: Mutex::new, read: |this| unless_held(this.try_lock()), unique: this.get_mut().ok());
wrapper!(RwLock<T>, new: RwLock::new, read: |this| unless_held(this.try_read()), unique: this.get_mut().ok());

/// Waiting for a lock could hang, and poison does not change the value.
fn unless_held<Guard>(tried: TryLockResult<Guard>) -> Option<Guard> {
    match tried {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}
