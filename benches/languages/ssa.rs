//! An IR in two arenas, with a validator. It is generic over its ids, which may be newtypes or bare integers.

use cfgenum::Enumerable;

#[derive(Enumerable, Debug, Clone, Copy, PartialEq)]
pub struct TypeId(u32);

#[derive(Enumerable, Debug, Clone, Copy, PartialEq)]
pub struct ValueId(u32);

pub trait Id: Enumerable + Copy + std::fmt::Debug + 'static {
    fn position(self) -> usize;
}

impl Id for TypeId {
    fn position(self) -> usize {
        self.0 as usize
    }
}

impl Id for ValueId {
    fn position(self) -> usize {
        self.0 as usize
    }
}

impl Id for u32 {
    fn position(self) -> usize {
        self as usize
    }
}

#[derive(Enumerable, Debug, Clone, PartialEq)]
pub enum Type<T> {
    Int,
    Bool,
    Pair(T, T),
}

#[derive(Enumerable, Debug, Clone, PartialEq)]
pub enum Value<T, V> {
    Input(T),
    Int(u32),
    Not(V),
    Add(V, V),
    Less(V, V),
    Select(V, V, V),
    Pair(T, V, V),
    First(V),
}

/// An item may use only earlier ones.
#[derive(Enumerable, Debug, Clone, PartialEq)]
pub struct Function<T, V> {
    pub types: Vec<Type<T>>,
    pub values: Vec<Value<T, V>>,
    pub result: V,
}

#[derive(Clone, PartialEq)]
enum Resolved {
    Int,
    Bool,
    Pair(std::rc::Rc<[Resolved; 2]>),
}

impl<T: Id, V: Id> Function<T, V> {
    pub fn is_valid(&self) -> bool {
        self.type_of_result().is_some()
    }

    fn type_of_result(&self) -> Option<Resolved> {
        let (mut types, mut values) = (Vec::<Resolved>::new(), Vec::<Resolved>::new());
        // Comparing nested pairs takes exponential time.
        (self.types.len() <= 16).then_some(())?;
        for declared in &self.types {
            let of = |id: &T| types.get(id.position()).cloned();
            types.push(match declared {
                Type::Int => Resolved::Int,
                Type::Bool => Resolved::Bool,
                Type::Pair(first, second) => Resolved::Pair([of(first)?, of(second)?].into()),
            });
        }
        for value in &self.values {
            let of = |id: &V| values.get(id.position()).cloned();
            let are_ints = |left, right| Some(of(left)? == Resolved::Int && of(right)? == Resolved::Int);
            values.push(match value {
                Value::Input(declared) => types.get(declared.position())?.clone(),
                Value::Int(_) => Resolved::Int,
                Value::Not(inner) => of(inner).filter(|inner| *inner == Resolved::Bool)?,
                Value::Add(left, right) => are_ints(left, right)?.then_some(Resolved::Int)?,
                Value::Less(left, right) => are_ints(left, right)?.then_some(Resolved::Bool)?,
                Value::Select(test, yes, no) => {
                    of(yes).filter(|it| of(test) == Some(Resolved::Bool) && of(no).as_ref() == Some(it))?
                }
                Value::Pair(declared, first, second) => {
                    let pair = Resolved::Pair([of(first)?, of(second)?].into());
                    (types.get(declared.position()) == Some(&pair)).then_some(pair)?
                }
                Value::First(pair) => {
                    if let Resolved::Pair(parts) = of(pair)? {
                        parts[0].clone()
                    } else {
                        return None;
                    }
                }
            });
        }
        values.get(self.result.position()).cloned()
    }

    /// The longest chain of operands from the result. The function is valid.
    pub fn depth(&self) -> usize {
        let mut depths = Vec::new();
        for value in &self.values {
            let operands = match *value {
                Value::Input(_) | Value::Int(_) => Vec::new(),
                Value::Not(only) | Value::First(only) => vec![only],
                Value::Add(left, right) | Value::Less(left, right) | Value::Pair(_, left, right) => vec![left, right],
                Value::Select(test, yes, no) => vec![test, yes, no],
            };
            depths.push(1 + operands.iter().map(|id| depths[id.position()]).max().unwrap_or(0));
        }
        depths[self.result.position()]
    }

    /// What a faulty rewrite would match. The function is valid.
    pub fn has(&self, fault: Fault) -> bool {
        let of = |id: &V| &self.values[id.position()];
        self.values.iter().any(|value| match (fault, value) {
            (Fault::FirstOfAPair, Value::First(pair)) => {
                matches!(of(pair), Value::Pair(_, first, _) if matches!(of(first), Value::Add(..)))
            }
            (Fault::SelectOnANegation, Value::Select(test, yes, _)) => {
                matches!(of(test), Value::Not(inner) if matches!(of(inner), Value::Less(..)))
                    && matches!(of(yes), Value::Add(..))
            }
            _ => false,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    FirstOfAPair,
    SelectOnANegation,
}

impl Fault {
    pub const ALL: [Self; 2] = [Self::FirstOfAPair, Self::SelectOnANegation];

    /// Types and values together: `Int`, `Add`, `Pair` and `First` with two types, or `Int`, `Add`, `Less`, `Not` and `Select`.
    pub fn fewest_items(self) -> usize {
        match self {
            Self::FirstOfAPair => 6,
            Self::SelectOnANegation => 5,
        }
    }
}
