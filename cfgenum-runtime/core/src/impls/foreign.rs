//! Macros for types that the derive cannot be put on.

/// Numbers `$Type` as `$Proxy`. `$to_proxy` gives an `Option`.
macro_rules! enumerable_via {
    ($Type:ty, $Proxy:ty, $to_type:expr, $to_proxy:expr) => {
        enumerable_via!($Type, $Proxy, $to_type, $to_proxy, $crate::codec::Own);
    };
    ($Type:ty, $Proxy:ty, $to_type:expr, $to_proxy:expr, $codec:expr) => {
        $crate::codec::enumerable_by!([] $Type, $crate::codec::Converted::<Self, $Proxy, _>::new($codec, $to_type, $to_proxy));
        $crate::values::first_value::first_value_ends!([] $Type);
    };
}

/// Numbers an enum as the derive would, if its variants were in this order. Each has one field at most.
macro_rules! enumerable_enum {
    ($Enum:ident [$($Parameter:ident),*] { $($rule:literal: $Variant:ident $(($field:ident: $Field:ty))?),* }) => {
        impl<$($Parameter: $crate::values::enumerable::Enumerable),*> $crate::values::enumerable::Enumerable for $Enum<$($Parameter),*> {
            $crate::__required_methods_from_grammar!();

            #[inline]
            fn __describe(describer: &mut $crate::values::describe::Describer) -> cfgenum_numbering::grammar::NodeId {
                use $crate::values::describe::{TypeSpec, VariantSpec};
                describer.derived::<Self>(const {
                    &TypeSpec {
                        ident: stringify!($Enum),
                        split: cfgenum_numbering::grammar::Split::Halves,
                        variants: &[$(VariantSpec {
                            name: stringify!($Variant),
                            is_base: false,
                            weight: 1.0,
                            size: 1,
                            fields: &[$($crate::values::describe::FieldSpec { name: "0", size: None, is_converted: false, describe: <$Field>::__describe })?],
                        }),*],
                    }
                })
            }

            #[inline]
            fn __build(reader: &mut $crate::values::reader::Reader<'_>) -> Self {
                let variants = [$($rule),*].len();
                if !reader.has_room::<Self>(variants) {
                    return reader.build_on_new_stack(variants);
                }
                match reader.choice() {
                    $($rule => Self::$Variant $((<$Field>::__build(reader)))?,)*
                    _ => $crate::values::reader::Reader::no_such_rule(),
                }
            }

            #[inline]
            fn __write(&self, writer: &mut $crate::values::writer::Writer) {
                let variants = [$($rule),*].len();
                if !writer.enter(variants, self) {
                    return writer.write_elsewhere(variants, self);
                }
                match self {
                    $(Self::$Variant $(($field))? => {
                        writer.choice($rule);
                        $($field.__write(writer);)?
                    })*
                    #[allow(unreachable_patterns, reason = "some are not exhaustive")]
                    _ => writer.skipped(concat!("a new variant of `", stringify!($Enum), "`")),
                }
                writer.leave();
            }
        }
    };
}

pub(super) use enumerable_enum;
pub(super) use enumerable_via;
