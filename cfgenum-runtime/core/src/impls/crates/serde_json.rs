//! JSON values. An object is a map whose order is ignored, as its `==` ignores it.

use crate::codec::{Entries, HasLen, InRange, Own, container_by, enumerable_by};
use crate::impls::float_range::FloatRange;
use crate::impls::foreign::{enumerable_enum, enumerable_via};
use crate::values::first_value::first_value_ends;
use cfgenum_numbering::grammar::EntryOrder;
use serde_json::{Number, Value};

type Object = serde_json::Map<String, Value>;

enum JsonNumber {
    Integer(Integer),
    Float(Finite),
}

struct Integer(i128);
struct Finite(f64);

fn finite_floats() -> FloatRange<f64> {
    let mut floats = FloatRange::new(&(f64::MIN..=f64::MAX)).expect("the range is not empty");
    floats.has_negative_zero = false;
    floats
}

fn to_number(number: JsonNumber) -> Number {
    let number = match number {
        JsonNumber::Integer(Integer(integer)) => Number::from_i128(integer),
        JsonNumber::Float(Finite(float)) => Number::from_f64(float),
    };
    number.expect("both ranges hold only what JSON can")
}

fn from_number(number: &Number) -> Option<JsonNumber> {
    if number.is_f64() {
        number.as_f64().map(Finite).map(JsonNumber::Float)
    } else {
        number.as_i128().map(Integer).map(JsonNumber::Integer)
    }
}

enumerable_via!(Integer, i128, Self, |this| Some(this.0), InRange(i128::from(i64::MIN)..=u64::MAX.into()));
enumerable_via!(Finite, f64, Self, |this| Some(this.0), finite_floats());
enumerable_enum!(JsonNumber[] { 0: Integer(integer: Integer), 1: Float(float: Finite) });
enumerable_via!(Number, JsonNumber, to_number, from_number);
enumerable_enum!(Value[] {
    0: Null,
    1: Bool(flag: bool),
    2: Number(number: Number),
    3: String(text: String),
    4: Array(items: Vec<Value>),
    5: Object(entries: Object)
});
first_value_ends!([] Value);

impl crate::codec::Map for Object {
    type Key = String;
    type Value = Value;
    const ORDER: EntryOrder = EntryOrder::Ignored;

    fn from_entries(entries: impl Iterator<Item = (String, Value)>) -> Self {
        entries.collect()
    }

    fn entries(&self) -> impl ExactSizeIterator<Item = (&String, &Value)> {
        self.iter()
    }
}

impl HasLen for Object {}

container_by!([] Object, Value, |value| Entries { key: Own, value });
enumerable_by!([] Object, Entries { key: Own, value: Own });
first_value_ends!([] Object);
