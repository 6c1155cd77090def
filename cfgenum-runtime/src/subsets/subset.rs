//! The public face of subsets.

use super::domain::Domain;
use super::restrictions::{LengthRestriction, Restrictions, collections_named, length_of, variants_named};
use super::valid::{Ask, Goal, ValidOrder};
use crate::basics::error::{Error, ErrorKind, or_panic};
use crate::basics::limits::Limits;
use crate::grammar::narrowed::with_entries_sorted;
use crate::grammar::{CoreGrammar, Len, ListedValue, RuleWeight, Whole, short_type_name};
use crate::values::describe::Describer;
use crate::values::enumerable::Enumerable;
use crate::values::generate::covering_values;
use crate::values::orders::BySize;
use crate::values::registry::engines_of;
use crate::values::value::{Value, build_in};
use std::any::type_name;
use std::fmt;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::RangeBounds;
use std::sync::{Arc, OnceLock};

/// Some of a type's values, chosen at run time, so that one derive serves many tests.
///
/// Its values keep the sizes that they have in the type. Its indices are not for storing: they change with the subset,
/// and may change in any release. Replay tokens and saved failures belong to the type, so they outlive such changes.
///
/// ```
/// use cfgenum::{Check, Enumerable, Subset};
///
/// #[derive(Enumerable, Debug, PartialEq)]
/// struct Ident(String);
///
/// #[derive(Enumerable, Debug, PartialEq)]
/// enum Expr { Wildcard, Var(Ident), Call { name: Ident, arguments: Vec<Expr> } }
///
/// let calls = Subset::<Expr>::new()
///     .skip("Expr::Wildcard")
///     .len("Expr::Call.arguments", 1..=3)
///     .values([Ident("f".into()), Ident("x".into())])
///     .weight("Expr::Call", 20);
///
/// assert!(!calls.contains(&Expr::Wildcard));
/// assert_eq!(calls.by_size().get(0)?, Expr::Var(Ident("f".into())));
/// assert!(calls.samples(0).take(100).chain(calls.covering_set()).all(|expr| calls.contains(&expr)));
///
/// let failed = Check::new().run_on(&calls, |expr| !matches!(expr, Expr::Call { .. })).unwrap_err();
/// assert_eq!(format!("{:?}", failed.value()), r#"Call { name: Ident("f"), arguments: [Var(Ident("f"))] }"#);
/// # Ok::<(), cfgenum::Error>(())
/// ```
#[must_use]
pub struct Subset<T> {
    restrictions: Restrictions,
    checker: Option<Checker<T>>,
    /// Made at first use, and shared by clones.
    made: Arc<Made>,
    value: PhantomData<fn() -> T>,
}

struct Checker<T> {
    goal: Goal,
    /// The plain checker, for a value that is built already.
    accepts: Arc<dyn Fn(&T) -> bool + Send + Sync>,
}

#[derive(Default)]
struct Made {
    domain: OnceLock<Result<Domain, Error>>,
    valid_order: OnceLock<Arc<ValidOrder>>,
}

/// See [`Subset`] for an example. A name is that of a derived type without its path, such as `Expr::Call`. Without
/// generic arguments it means every use of the type.
impl<T: Enumerable> Subset<T> {
    /// All of the type's values.
    pub fn new() -> Self {
        Self { restrictions: Restrictions::default(), checker: None, made: Arc::default(), value: PhantomData }
    }

    /// Leaves out every value that holds this variant.
    ///
    /// # Panics
    /// If `T` holds no such variant. The message lists the nearest names.
    #[track_caller]
    pub fn skip(mut self, variant: &str) -> Self {
        self.restrictions.skips.extend(or_panic(variants_named(Self::whole_grammar(), variant)));
        self.changed()
    }

    /// Bounds the length of a list, string, set or map, which may be in an `Option`. `field` is written
    /// `Expr::Call.arguments`, or `Expr::Tuple.0` if it has no name, or `Select.columns` in a struct.
    ///
    /// # Panics
    /// If `T` holds no such field, or the range is empty.
    #[track_caller]
    pub fn len(mut self, field: &str, lengths: impl RangeBounds<usize>) -> Self {
        let Some(len) = Len::of_range(lengths) else {
            panic!("the `len` of `{field}` is empty: make its end no less than its start")
        };
        let fields = or_panic(collections_named(Self::whole_grammar(), field));
        self.restrictions.lengths.extend(fields.into_iter().map(|field| LengthRestriction { field, len }));
        self.changed()
    }

    /// Makes every `Part`, wherever it is, one of these. The first is the filler: it stands wherever nothing matters.
    ///
    /// The values are taken as they are, whatever else the subset leaves out. A field with a `range`, `len` or `values`
    /// of its own is not affected. Types that are numbered alike, such as `String` and `Box<str>`, are all affected.
    ///
    /// # Panics
    /// If `T` holds no `Part`, there are no values, or one is outside the enumeration.
    #[track_caller]
    pub fn values<Part: Enumerable>(mut self, values: impl IntoIterator<Item = Part>) -> Self {
        let (whole, part) = (&Self::whole_grammar().name, short_type_name(type_name::<Part>()));
        let Some(node) = Describer::node_of::<T, Part>() else {
            panic!(
                "`{whole}` holds no `{part}` for `values` to replace: give values of the very type that its fields have"
            )
        };
        let (engines, mut listed) = (or_panic(engines_of::<Part>().clone()), Vec::<ListedValue>::new());
        for value in values {
            let mut tokens = Vec::new();
            or_panic(value.__to_derivation(&engines.grammar, &Limits::new(), &mut tokens));
            let (tokens, size) =
                (with_entries_sorted(&engines.grammar, tokens), or_panic(Part::by_size().size_of(&value)));
            if listed.iter().all(|earlier| earlier.value.tokens() != tokens) {
                listed.push(ListedValue { len: length_of(&engines.grammar, &tokens), value: Whole::new(tokens), size });
            }
        }
        assert!(
            !listed.is_empty(),
            "`values` got no values of `{part}`: list at least one, or `skip` the variants that hold it"
        );
        self.restrictions.values.insert(node, listed.into());
        self.changed()
    }

    /// Sets how often samples choose this variant, where 1 is as usual. It takes the place of the variant's own `weight`.
    ///
    /// # Panics
    /// If `T` holds no such variant, or the weight is negative or not finite.
    #[track_caller]
    pub fn weight(mut self, variant: &str, weight: impl Into<f64>) -> Self {
        let weight = weight.into();
        assert!((0.0..1e30).contains(&weight), "the weight of `{variant}` is {weight}: give a number from 0 up");
        let variants = or_panic(variants_named(Self::whole_grammar(), variant));
        self.restrictions.weights.extend(variants.into_iter().map(|variant| (variant, RuleWeight::new(weight))));
        self.changed()
    }

    /// Keeps only the values for which `checker` gives `Some` in `context`. See [`Ask`] for an example.
    ///
    /// # Panics
    /// If the subset has a checker already.
    #[track_caller]
    pub fn valid<C, O>(self, checker: fn(&T, &C, &mut Ask) -> Option<O>, context: C) -> Self
    where
        T: 'static,
        C: Clone + Eq + Hash + Send + Sync + 'static,
        O: Clone + Eq + Hash + Send + Sync + 'static,
    {
        self.with_checker(checker, context, None)
    }

    /// Keeps only the values for which `checker` gives `output` in `context`. See [`Ask`] for an example.
    ///
    /// # Panics
    /// If the subset has a checker already.
    #[track_caller]
    pub fn valid_as<C, O>(self, checker: fn(&T, &C, &mut Ask) -> Option<O>, context: C, output: O) -> Self
    where
        T: 'static,
        C: Clone + Eq + Hash + Send + Sync + 'static,
        O: Clone + Eq + Hash + Send + Sync + 'static,
    {
        self.with_checker(checker, context, Some(output))
    }

    #[track_caller]
    fn with_checker<C, O>(self, checker: fn(&T, &C, &mut Ask) -> Option<O>, context: C, wanted: Option<O>) -> Self
    where
        T: 'static,
        C: Clone + Eq + Hash + Send + Sync + 'static,
        O: Clone + Eq + Hash + Send + Sync + 'static,
    {
        let name = short_type_name(type_name::<T>());
        assert!(
            self.checker.is_none(),
            "this subset of `{name}` has a checker already: write one checker that does both"
        );
        let goal = Goal::new(checker, context.clone(), wanted.clone());
        let accepts = Arc::new(move |value: &T| {
            checker(value, &context, &mut Ask::plain())
                .is_some_and(|output| wanted.as_ref().is_none_or(|wanted| *wanted == output))
        });
        Self { checker: Some(Checker { goal, accepts }), ..self }.changed()
    }

    /// Its values in size order. If it has none, each method of that order gives an error that says so.
    pub fn by_size(&self) -> BySize<T> {
        let validity = self.domain().ok().and_then(Domain::validity);
        let filter = validity.map(|validity| {
            self.made.valid_order.get_or_init(|| Arc::new(ValidOrder::new(validity.clone()))).clone() as _
        });
        BySize::new(self.domain().map(|domain| domain.engines().clone())).of_a_subset(engines_of::<T>().clone(), filter)
    }

    /// Endless samples, as [`samples`](crate::samples) gives of a whole type.
    ///
    /// # Panics
    /// If the subset has no values, or its checker is at fault.
    #[track_caller]
    pub fn samples(&self, seed: u64) -> impl Iterator<Item = T> + use<T> {
        let domain = or_panic(self.domain()).clone();
        let accepts = self.checker.as_ref().map(|checker| checker.accepts.clone());
        let (mut sampler, mut tokens) = (domain.sampler(seed), Vec::new());
        std::iter::repeat_with(move || {
            tokens.clear();
            let mut checked = None;
            or_panic(sampler.append_kept(&mut tokens, &mut |validity, sample| {
                let value = checked.insert(build_in(domain.grammar(), sample));
                validity.keeps_sample_by(sample, || accepts.as_ref().is_none_or(|accepts| accepts(value)))
            }));
            checked.unwrap_or_else(|| build_in(domain.grammar(), &tokens))
        })
    }

    /// A small value for each variant in each field, as [`covering_set`](crate::covering_set) gives of a whole type.
    ///
    /// # Panics
    /// If the subset has no values, or its checker is at fault.
    #[track_caller]
    pub fn covering_set(&self) -> Vec<T> {
        let domain = or_panic(self.domain());
        match domain.validity() {
            None => covering_values(domain.engines()),
            Some(_) => {
                or_panic(domain.accepted_cover()).iter().map(|tokens| build_in(domain.grammar(), tokens)).collect()
            }
        }
    }

    /// Whether `value` is one of its values.
    ///
    /// # Panics
    /// If its checker is at fault.
    #[track_caller]
    pub fn contains(&self, value: &T) -> bool {
        let domain = match self.domain() {
            Err(error) if error.kind() == ErrorKind::OutOfRange => return false,
            domain => or_panic(domain),
        };
        let (unlimited, mut tokens) = (Limits::new().depth(usize::MAX).nodes(usize::MAX), Vec::new());
        value.__to_derivation(&domain.engines().grammar, &unlimited, &mut tokens).is_ok()
            && domain.validity().is_none_or(|validity| or_panic(validity.accepts(&tokens)))
    }

    pub(crate) fn domain(&self) -> Result<&Domain, Error> {
        let domain = self.made.domain.get_or_init(|| {
            let mut domain = Domain::of::<T>()?;
            if !self.restrictions.is_empty() {
                domain = domain.narrowed(self.restrictions.apply(&domain.engines().grammar)?, domain.grammar().root)?;
            }
            self.checker.iter().try_fold(domain, |domain, checker| domain.checked(&checker.goal))
        });
        domain.as_ref().map_err(Error::clone)
    }

    #[track_caller]
    fn whole_grammar() -> &'static CoreGrammar {
        &or_panic(engines_of::<T>().as_ref().map_err(Error::clone)).grammar
    }

    fn changed(self) -> Self {
        Self { made: Arc::default(), ..self }
    }
}

impl<T: Enumerable> Default for Subset<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Clone for Subset<T> {
    fn clone(&self) -> Self {
        Self {
            restrictions: self.restrictions.clone(),
            checker: self
                .checker
                .as_ref()
                .map(|Checker { goal, accepts }| Checker { goal: goal.clone(), accepts: accepts.clone() }),
            made: self.made.clone(),
            value: PhantomData,
        }
    }
}

impl<T> fmt::Debug for Subset<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subset").field("type", &short_type_name(type_name::<T>())).finish_non_exhaustive()
    }
}
