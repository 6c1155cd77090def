//! Pointers and cells, which are numbered as the value inside.

use crate::codec::{Codec, Container, Each, Own, enumerable_by};
use crate::grammar::NodeId;
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::first_value::first_value_holds;
use crate::values::reader::Reader;
use crate::values::writer::Writer;
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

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
                    None => writer.outside("holds a `RefCell` that is borrowed mutably: end that borrow first".to_owned()),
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
