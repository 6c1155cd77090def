//! The public face of subsets.

use super::filter::{Acceptance, TypedFilter, filter_of};
use super::names::{collections_named, variants_named};
use super::restrictions::{LengthRestriction, Restrictions, length_of};
use super::sieve::Sieve;
use crate::classes::equivalence::Wishes;
use crate::domain::{Domain, Filter};
use crate::search::Stream;
use crate::tuning::Tuning;
use crate::typed::samples::covering_values;
use crate::valid::{Ask, Goal, ValidOrder};
use cfgenum_core::values::building::{first_built, try_build};
use cfgenum_core::values::describe::Describer;
use cfgenum_core::values::engines::Built;
use cfgenum_core::values::enumerable::Enumerable;
use cfgenum_core::values::orders::BySize;
use cfgenum_core::values::registry::engines_with_gaps_of;
use cfgenum_core::values::value::{Value, as_given};
use cfgenum_numbering::basics::error::{Error, ErrorKind, or_panic};
use cfgenum_numbering::basics::limits::{ANY_VALUE, Limits};
use cfgenum_numbering::grammar::derivation::Token;
use cfgenum_numbering::grammar::narrowed::with_entries_sorted;
use cfgenum_numbering::grammar::outline::Preorder;
use cfgenum_numbering::grammar::{CoreGrammar, Len, ListedValue, RuleWeight, Whole, short_type_name};
use cfgenum_numbering::orders::size::counted::Filtered;
use std::any::type_name;
use std::fmt;
use std::hash::Hash;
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
    whole: Built,
    pub(super) restrictions: Restrictions,
    pub(super) wishes: Wishes,
    checker: Option<Checker<T>>,
    filters: Vec<Filter>,
    /// The same, for a value that is built already.
    typed_filters: Vec<TypedFilter<T>>,
    /// `None` for one that is outside the type's enumeration.
    examples: Vec<Option<Arc<Whole<'static>>>>,
    /// Made at first use, and shared by clones.
    made: Arc<Made>,
}

struct Checker<T> {
    goal: Goal,
    /// The plain checker, for a value that is built already.
    accepts: TypedFilter<T>,
}

#[derive(Default)]
struct Made {
    domain: OnceLock<Result<Domain, Error>>,
    /// If a checker or a filter chooses among the values of its grammar.
    order: OnceLock<Option<Arc<dyn Filtered>>>,
    #[cfg(feature = "quickcheck")]
    pool: super::pool::Pool,
}

/// See [`Subset`] for an example.
impl<T: Enumerable> Subset<T> {
    /// All of the type's values.
    pub fn new() -> Self {
        Self::of(engines_with_gaps_of::<T>().clone())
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
        let (whole, part) = (self.whole_grammar().name.clone(), short_type_name(type_name::<Part>()));
        let Some(node) = Describer::node_of::<T, Part>() else {
            panic!(
                "`{whole}` holds no `{part}` for `values` to replace: give values of the very type that its fields have"
            )
        };
        let (engines, mut listed) = (or_panic(engines_with_gaps_of::<Part>().clone()), Vec::<ListedValue>::new());
        for value in values {
            let mut tokens = Vec::new();
            or_panic(value.__to_derivation(&engines.grammar, &Limits::new(), &mut tokens));
            let tokens = with_entries_sorted(&engines.grammar, tokens);
            let size = or_panic(engines.size_order().and_then(|order| order.size_of(&tokens, &Limits::new())));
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
}

/// See [`Subset`] for an example. A name is that of a derived type without its path, such as `Expr::Call`. Without
/// generic arguments it means every use of the type.
impl<T: Value> Subset<T> {
    pub(crate) fn of(whole: Built) -> Self {
        let (restrictions, wishes, filters, typed_filters, examples, made) = Default::default();
        Self { whole, restrictions, wishes, checker: None, filters, typed_filters, examples, made }
    }

    /// Leaves out every value that holds this variant.
    ///
    /// # Panics
    /// If `T` holds no such variant. The message lists the nearest names.
    #[track_caller]
    pub fn skip(mut self, variant: &str) -> Self {
        self.restrictions.skips.extend(or_panic(variants_named(self.whole_grammar(), variant)));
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
        let fields = or_panic(collections_named(self.whole_grammar(), field));
        self.restrictions.lengths.extend(fields.into_iter().map(|field| LengthRestriction { field, len }));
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
        let variants = or_panic(variants_named(self.whole_grammar(), variant));
        self.restrictions.weights.extend(variants.into_iter().map(|variant| (variant, RuleWeight::new(weight))));
        self.changed()
    }

    /// Keeps only the values that `filter` accepts: those for which it gives `true`, `Some` or `Ok`.
    ///
    /// It may be any function, such as your type checker as it stands. Large values are grown by edits that it accepts.
    /// Of several filters, each must accept. The page `cfgenum::manual::filters` says more.
    ///
    /// ```
    /// use cfgenum::{Check, Enumerable, Subset};
    ///
    /// #[derive(Enumerable, Debug, PartialEq)]
    /// enum Op { Push, Add, Drop }
    ///
    /// fn depth_after(code: &[Op]) -> Option<usize> {
    ///     code.iter().try_fold(0usize, |depth, op| match op {
    ///         Op::Push => Some(depth + 1),
    ///         Op::Add => depth.checked_sub(2).map(|rest| rest + 1),
    ///         Op::Drop => depth.checked_sub(1),
    ///     })
    /// }
    ///
    /// let programs = Subset::<Vec<Op>>::new().filter(|code| depth_after(code) == Some(1));
    /// assert!(programs.samples(0).take(5_000).any(|code| code.len() > 50));
    ///
    /// let failed = Check::new().run_on(&programs, |code| !code.contains(&Op::Add)).unwrap_err();
    /// assert_eq!(failed.value(), &[Op::Push, Op::Push, Op::Add]);
    /// ```
    pub fn filter<R: Acceptance>(mut self, filter: impl Fn(&T) -> R + Send + Sync + 'static) -> Self
    where
        T: 'static,
    {
        let filter: TypedFilter<T> = Arc::new(move |value| filter(value).__accepts());
        self.filters.push(filter_of(filter.clone()));
        self.typed_filters.push(filter);
        self.changed()
    }

    /// Adds values that a check runs first, and that others are grown from. Those outside the subset are passed over.
    ///
    /// An example runs as it is given, with its own values in `default` and `value` fields, if those are `Clone`, `Send`
    /// and `Sync` and not generic. Otherwise it runs with the usual values there, and a pass says so.
    ///
    /// ```
    /// use cfgenum::{Check, Subset};
    ///
    /// let queries = Subset::<String>::new().examples(["select".to_owned()]).filter(|text| text.len() > 3);
    /// let passed = Check::new().cases(100).run_on(&queries, |text| !text.is_empty()).unwrap();
    /// assert!(passed.to_string().contains("1 example, of which 0 lay outside the subset"));
    /// ```
    pub fn examples(mut self, examples: impl IntoIterator<Item = T>) -> Self {
        let derivation_of =
            |example: T| as_given(&example, &self.whole.as_ref().ok()?.grammar, &Limits::new()).ok().map(Arc::new);
        self.examples.extend(examples.into_iter().map(derivation_of));
        self.changed()
    }

    /// Its values in size order. If it has none, each method of that order gives an error that says so.
    pub fn by_size(&self) -> BySize<T> {
        let order = self.made.order.get_or_init(|| {
            let domain = self.domain().ok()?;
            let valid = domain.validity().map(|validity| Arc::new(ValidOrder::new(validity.clone())) as _);
            let valid = valid.or_else(|| domain.classes().next().map(|classes| classes.clone() as _));
            if domain.has_a_further_filter() { Some(Arc::new(Sieve::new(domain.clone(), valid))) } else { valid }
        });
        BySize::new(self.domain().map(|domain| domain.engines().clone())).of_a_subset(self.whole.clone(), order.clone())
    }

    /// Endless samples, as [`samples`](crate::samples) gives of a whole type.
    ///
    /// # Panics
    /// If the subset has no values, or its checker or a filter is at fault.
    #[track_caller]
    pub fn samples(&self, seed: u64) -> impl Iterator<Item = T> + use<T> {
        let domain = or_panic(self.domain()).clone();
        let accepts = self.checker.as_ref().map(|checker| checker.accepts.clone());
        let is_grown = domain.has_a_further_filter() || !domain.examples().candidates.is_empty();
        let mut growing = is_grown.then(|| or_panic(Stream::new(&domain, seed)));
        let (mut sampler, mut tokens) = (domain.sampler(seed), Vec::new());
        let mut refusals = 0;
        let mut next = move || {
            let grammar = &domain.engines().grammar;
            let build = |tokens: &[Token]| try_build(grammar, || T::__from_derivation(grammar, tokens));
            if growing.is_none() && (sampler.share_of_growth() > 0 || refusals > Tuning::MANY_TRIES) {
                growing = Some(or_panic(Stream::new(&domain, !seed)));
            }
            if let Some(growing) = &mut growing {
                return build(or_panic(growing.next_sample()));
            }
            tokens.clear();
            let mut checked = None;
            let is_checked = or_panic(sampler.append_kept(&mut tokens, &mut |validity, sample| {
                let Ok(value) = checked.insert(build(sample)) else { return Ok(false) };
                validity.keeps_sample_by(sample, || accepts.as_ref().is_none_or(|accepts| accepts(value)))
            }));
            let built = checked.filter(|_| is_checked).unwrap_or_else(|| build(&tokens));
            // Where most are refused, the rest are the smallest, so growth does better.
            refusals = if built.is_ok() { refusals.saturating_sub(Tuning::OFTEN) } else { refusals + 1 };
            built
        };
        std::iter::from_fn(move || first_built(|| Some(next())).map(or_panic))
    }

    /// A small value for each variant in each field, as [`covering_set`](crate::covering_set) gives of a whole type.
    ///
    /// # Panics
    /// If the subset has no values, or its checker or a filter is at fault.
    #[track_caller]
    pub fn covering_set(&self) -> Vec<T> {
        let domain = or_panic(self.domain());
        if !domain.has_checker()
            && !domain.has_a_further_filter()
            && let Ok(cover) = covering_values(domain.engines())
        {
            return cover;
        }
        or_panic(domain.accepted_cover())
            .iter()
            .map(|tokens| T::__from_derivation(&domain.engines().grammar, tokens))
            .collect()
    }

    /// Whether `value` is one of its values. Of a class, only the value that stands for it is.
    ///
    /// # Panics
    /// If its checker or a filter is at fault.
    #[track_caller]
    pub fn contains(&self, value: &T) -> bool {
        let domain = match self.domain() {
            Err(error) if error.kind() == ErrorKind::OutOfRange => return false,
            domain => or_panic(domain),
        };
        let mut tokens = Vec::new();
        if value.__to_derivation(&domain.engines().grammar, &ANY_VALUE, &mut tokens).is_err() {
            return false;
        }
        if !domain.classes().all(|classes| or_panic(classes.contains(&tokens))) {
            return false;
        }
        let whole = domain.whole_grammar();
        if or_panic(as_given(value, whole, &ANY_VALUE)).is_unusual() {
            let mut of_the_user = self.checker.iter().map(|checker| &checker.accepts).chain(&self.typed_filters);
            return self.restrictions.filters(whole).all(|filter| filter(whole, &domain.widened(&tokens)))
                && of_the_user.all(|accepts| accepts(value));
        }
        domain.validity().is_none_or(|validity| or_panic(validity.accepts(&tokens)))
            && or_panic(domain.passes_filters(&tokens)).is_some()
    }

    pub(crate) fn domain(&self) -> Result<&Domain, Error> {
        let domain = self.made.domain.get_or_init(|| {
            let mut domain = Domain::of(&self.whole)?;
            let whole = domain.whole_grammar().clone();
            let ignored = self.restrictions.ignored_values(domain.engines());
            let listed = (!ignored.is_empty())
                .then(|| self.restrictions.with_ignored_listed(domain.engines(), &ignored))
                .transpose()?;
            let restrictions = listed.as_ref().unwrap_or(&self.restrictions);
            if !restrictions.is_empty() {
                domain = domain.narrowed(restrictions.apply(&whole)?, whole.root)?.ignoring(ignored);
            }
            let has_an_example = |gap| {
                self.examples.iter().flatten().any(|example| {
                    Preorder::default().walk(&whole, whole.root, example.tokens()).iter().any(|step| step.node == gap)
                })
            };
            domain.grammar().check_gaps(has_an_example)?;
            domain = self.checker.iter().try_fold(domain, |domain, checker| domain.checked(&checker.goal))?;
            if !self.wishes.is_empty() {
                domain = domain.classed(&self.wishes)?;
            }
            let filters = restrictions.filters(&whole).chain(self.filters.iter().cloned());
            Ok(domain.filtered(filters).with_examples(&self.examples))
        });
        domain.as_ref().map_err(Error::clone)
    }

    /// For a replay, which takes no notice of anything but the filters.
    pub(crate) fn widest_domain(&self) -> Result<Domain, Error> {
        Ok(Domain::of(&self.whole)?.filtered(self.filters.iter().cloned()))
    }

    #[cfg(feature = "quickcheck")]
    pub(crate) fn pool(&self) -> &super::pool::Pool {
        &self.made.pool
    }

    #[track_caller]
    pub(super) fn whole_grammar(&self) -> &CoreGrammar {
        &or_panic(self.whole.as_ref().map_err(Error::clone)).grammar
    }

    pub(super) fn changed(self) -> Self {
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
            wishes: self.wishes.clone(),
            checker: self
                .checker
                .as_ref()
                .map(|Checker { goal, accepts }| Checker { goal: goal.clone(), accepts: accepts.clone() }),
            whole: self.whole.clone(),
            filters: self.filters.clone(),
            typed_filters: self.typed_filters.clone(),
            examples: self.examples.clone(),
            made: self.made.clone(),
        }
    }
}

impl<T> fmt::Debug for Subset<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subset").field("type", &short_type_name(type_name::<T>())).finish_non_exhaustive()
    }
}
