//! The methods of a subset that bound its depth, or make several values one.

use super::names::{fields_named, types_named, variants_named};
use super::subset::Subset;
use crate::classes::equivalence::{When, groups_of};
use crate::classes::keys::erased;
use cfgenum_core::values::describe::Describer;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::value::Value;
use cfgenum_numbering::basics::error::or_panic;
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::variants::Variant;
use cfgenum_numbering::grammar::{Choice, CoreGrammar, NodeId, Origin, Shape, nestings, short_type_name};
use std::any::type_name;
use std::hash::Hash;

/// Whether it is a list, or a tuple or array with two parts of one type, or has one in an `Option`.
fn can_be_a_multiset(grammar: &CoreGrammar, node: NodeId) -> bool {
    match &grammar[node].shape {
        Shape::Choice(Choice { origin: Origin::Option, rules, .. }) => {
            can_be_a_multiset(grammar, rules[1].fields[0].node)
        }
        Shape::Choice(Choice { origin: Origin::Tuple, .. }) => {
            !groups_of(grammar, Variant { node, rule: 0 }).is_empty()
        }
        shape => matches!(shape, Shape::List { .. }),
    }
}

/// The page `cfgenum::manual::counting` says what each of these costs, and how they combine.
impl<T: Value> Subset<T> {
    /// Keeps the values that have at most this many values of recursive types along any path.
    ///
    /// A variant with no such child has depth 1. `Box`, `Option`, `Vec` and tuples add nothing.
    ///
    /// ```
    /// use cfgenum::{Enumerable, Subset};
    ///
    /// #[derive(Enumerable)]
    /// enum Tree { Leaf, Node(Box<Tree>, Box<Tree>) }
    ///
    /// assert_eq!(Subset::<Tree>::new().depth(4).by_size().iter().len(), 26);
    /// ```
    pub fn depth(mut self, depth: usize) -> Self {
        self.wishes.depth = self.wishes.depth.into_iter().chain([depth]).min();
        self.changed()
    }

    /// Makes the order of some parts no difference. Given a variant, as `Expr::Add`, these are its fields of one type. Given a
    /// field, as `Expr::All.0` or `Block.items`, they are the items of that list or array.
    ///
    /// The value that stands for a class has them in size order.
    ///
    /// ```
    /// use cfgenum::{Enumerable, Subset};
    ///
    /// #[derive(Enumerable)]
    /// enum Expr { X, Y, Add(Box<Expr>, Box<Expr>) }
    ///
    /// let sums = Subset::<Expr>::new().unordered("Expr::Add");
    /// assert_eq!(sums.by_size().count(3), 3u8.into());
    /// assert!(sums.contains(&Expr::Add(Expr::X.into(), Expr::Y.into())));
    /// assert!(!sums.contains(&Expr::Add(Expr::Y.into(), Expr::X.into())));
    /// ```
    ///
    /// # Panics
    /// If `T` holds no such variant or field, the variant has no two fields of one type, or the field is no list.
    #[track_caller]
    pub fn unordered(mut self, name: &str) -> Self {
        // In a grammar that was read from text, the name of a group has a dot too.
        if name.contains('.') && variants_named(self.whole_grammar(), name).is_err() {
            let grammar = self.whole_grammar();
            let fields = or_panic(fields_named(grammar, "field", name, |_| true));
            for node in
                fields.iter().map(|field| grammar[field.variant.node].shape.child(field.variant.rule, field.place))
            {
                assert!(
                    can_be_a_multiset(grammar, node),
                    "`{name}` is a `{}`, which has no items to put in order: name a list, a string or an array. A set or map \
                     has no order as it is",
                    grammar.name_of(node)
                );
            }
            self.wishes.multisets.extend(fields);
        } else {
            let variants = self.variants_with_alike_fields(name);
            self.wishes.unordered.extend(variants.into_iter().map(|variant| (variant, When::Always)));
        }
        self.changed()
    }

    /// Like [`unordered`](Self::unordered) on a variant, but only where its operator is one of these.
    ///
    /// ```
    /// use cfgenum::{Enumerable, Subset};
    ///
    /// #[derive(Enumerable)]
    /// enum Op { Add, Sub }
    ///
    /// #[derive(Enumerable)]
    /// enum Expr { X, Y, Binary(Box<Expr>, Op, Box<Expr>) }
    ///
    /// let terms = Subset::<Expr>::new().unordered_when("Expr::Binary", ["Op::Add"]);
    /// assert_eq!(terms.by_size().count(4), (3u8 + 4).into());
    /// ```
    ///
    /// # Panics
    /// If a name is unknown, the variant has no two fields of one type, or the operators are not all of one field of it.
    #[track_caller]
    pub fn unordered_when(mut self, variant: &str, operators: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut named = Vec::new();
        for operator in operators {
            named.push((or_panic(variants_named(self.whole_grammar(), operator.as_ref())), operator));
        }
        assert!(
            !named.is_empty(),
            "`unordered_when` got no operators for `{variant}`: list at least one, or use `unordered`"
        );
        for owner in self.variants_with_alike_fields(variant) {
            for (meanings, operator) in &named {
                let (operator, fields) =
                    (operator.as_ref(), self.whole_grammar()[owner.node].shape.children(owner.rule).enumerate());
                let found =
                    fields.filter_map(|(place, node)| Some((place, meanings.iter().find(|it| it.node == node)?.rule)));
                let [(field, rule)] = found.collect::<Vec<_>>()[..] else {
                    panic!(
                        "`{variant}` does not have exactly one field that can be `{operator}`: name variants of its operator's type"
                    )
                };
                match self.wishes.unordered.entry(owner).or_insert(When::Operator { place: field, tokens: [].into() }) {
                    When::Operator { place, tokens } if *place == field => _ = tokens.insert(rule as Token),
                    When::Operator { .. } => panic!(
                        "`{operator}` is in another field of `{variant}` than its other operators: name those of one field"
                    ),
                    When::Always => {}
                }
            }
        }
        self.changed()
    }

    #[track_caller]
    fn variants_with_alike_fields(&self, name: &str) -> Vec<Variant> {
        let mut variants = or_panic(variants_named(self.whole_grammar(), name));
        variants.retain(|variant| !groups_of(self.whole_grammar(), *variant).is_empty());
        assert!(
            !variants.is_empty(),
            "`{name}` has no two fields of one type with the same attributes, so there is no order to leave out: for the items \
             of a list, name its field, as in `{name}.0`"
        );
        variants
    }

    /// Makes the values that differ by a permutation of this type's values one. It is a derived type, a number or `String`.
    ///
    /// In the value that stands for a class, each new name is the next value of the type in size order.
    ///
    /// ```
    /// use cfgenum::{Enumerable, Subset};
    ///
    /// #[derive(Enumerable, Debug, PartialEq)]
    /// enum Var { X, Y, Z }
    ///
    /// let pairs = Subset::<(Var, Var)>::new().up_to_renaming("Var");
    /// assert!(pairs.by_size().iter().eq([(Var::X, Var::X), (Var::X, Var::Y)]));
    /// ```
    ///
    /// # Panics
    /// If `T` holds no such type, or it is recursive.
    #[track_caller]
    pub fn up_to_renaming(mut self, name: &str) -> Self {
        let (nodes, nestings) = (or_panic(types_named(self.whole_grammar(), name)), nestings(self.whole_grammar()));
        assert!(
            nodes.iter().all(|node| !nestings[node.position()].is_recursive),
            "`{name}` is recursive, so renaming one of its values would change those that hold it: name the type of the \
             variables, which may be a struct with one field"
        );
        self.wishes.renamed.extend(nodes);
        self.changed()
    }
}

impl<T: Enumerable> Subset<T> {
    /// Keeps the smallest `Part` for each key. `Part` is `T`, or any type within it, and each type may have a key.
    ///
    /// Values are built from the parts that were kept, one size at a time. So no key is missed as long as a part's key decides
    /// its effect on the key of the whole, as with an interpreter on fixed inputs. [`Limits::kept`](cfgenum_core::Limits::kept)
    /// bounds the work.
    ///
    /// ```
    /// use cfgenum::{Enumerable, Subset};
    ///
    /// #[derive(Enumerable)]
    /// enum Gate { A, B, Nand(Box<Gate>, Box<Gate>) }
    ///
    /// fn truth_table(gate: &Gate) -> u8 {
    ///     match gate {
    ///         Gate::A => 0b1100,
    ///         Gate::B => 0b1010,
    ///         Gate::Nand(left, right) => !(truth_table(left) & truth_table(right)) & 0b1111,
    ///     }
    /// }
    ///
    /// assert_eq!(Subset::<Gate>::new().distinct_by(truth_table).by_size().iter().count(), 16);
    /// ```
    ///
    /// # Panics
    /// If `T` holds no `Part`, or `Part` has a key already.
    #[track_caller]
    pub fn distinct_by<Part, K>(mut self, key: impl Fn(&Part) -> K + Send + Sync + 'static) -> Self
    where
        Part: Enumerable + 'static,
        K: Hash + Eq + Send + Sync + 'static,
    {
        let (whole, part) = (&self.whole_grammar().name, short_type_name(type_name::<Part>()));
        let Some(node) = Describer::node_of::<T, Part>() else {
            panic!(
                "`{whole}` holds no `{part}` for `distinct_by` to choose among: give the key the very type that its fields have"
            )
        };
        let earlier = self.wishes.keys.insert(node, erased(key));
        assert!(earlier.is_none(), "`{part}` has a key already in this subset: give one key that is a tuple of both");
        self.changed()
    }
}
