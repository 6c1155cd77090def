//! What a seed draws: a subset, a property, and the options of a run. Plain code says what the first two mean.

use super::subjects::{OPS, Op, Subject};
use cfgenum::{Ask, Check, Subset};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

#[derive(Debug, Clone)]
pub struct Scenario<T> {
    pub seed: u64,
    pub skipped: Option<Op>,
    pub valid: Option<Residue>,
    pub filter: Option<Share>,
    pub examples: Vec<T>,
    /// A value that has several is failed by the first.
    pub faults: Vec<Fault<T>>,
    pub discards: Option<Share>,
    pub budget: Budget,
    pub shards: u64,
    pub is_parallel: bool,
    pub keeps_going: bool,
    pub is_isolated: bool,
    /// Made at first use, since a checker takes time to examine.
    subset: OnceLock<Subset<T>>,
    /// When each call of the filter began.
    pub filter_calls: Arc<Mutex<Vec<Instant>>>,
}

#[derive(Debug, Clone, Copy)]
pub struct Residue {
    modulus: u32,
    wanted: u32,
}

/// About this many values in a thousand, scattered.
#[derive(Debug, Clone, Copy)]
pub struct Share {
    per_mille: u64,
    salt: u64,
}

impl Share {
    pub fn has(self, value: &impl Hash) -> bool {
        let mut hasher = DefaultHasher::new();
        (self.salt, value).hash(&mut hasher);
        hasher.finish() % 1_000 < self.per_mille
    }
}

#[derive(Debug, Clone, PartialEq)]
pub enum Fault<T> {
    Holds(Op),
    Is(T),
    /// It ends a child process.
    Crashes(T),
    IsNoted,
}

#[derive(Debug, Clone, Copy)]
pub enum Budget {
    Cases(u64),
    UpToSize(usize),
    Time(Duration),
    CasesWithin(u64, Duration),
}

impl Budget {
    pub fn time(self) -> Option<Duration> {
        if let Self::Time(time) | Self::CasesWithin(_, time) = self { Some(time) } else { None }
    }

    /// Makes it slow too, so that time ends a run before anything else does.
    pub fn time_a_call(self, calls: &Mutex<Vec<Instant>>) {
        if self.time().is_some() {
            calls.lock().unwrap().push(Instant::now());
            std::thread::sleep(Duration::from_micros(200));
        }
    }
}

impl<T: Subject> Scenario<T> {
    pub fn draw(seed: u64, values: &[T]) -> Self {
        let random = &mut Pcg64::seed_from_u64(seed);
        let skipped = random.random_bool(0.3).then(|| *OPS.choose(random).unwrap());
        let value = |random: &mut Pcg64| values.choose(random).unwrap().clone();
        let share = |random: &mut Pcg64, chance: f64, shares: &[u64]| {
            let share = Share { per_mille: *shares.choose(random).unwrap(), salt: random.random() };
            random.random_bool(chance).then_some(share)
        };
        let valid = random.random_bool(0.25).then(|| {
            let modulus = random.random_range(2..5);
            let witness = values.iter().filter(|value| value.ops().is_empty()).take(2).last().unwrap();
            Residue { modulus, wanted: witness.residue(&modulus, &mut Ask::plain()).unwrap() }
        });
        let examples = (0..*[0, 0, 1, 4].choose(random).unwrap())
            .map(|_| if random.random() { value(random).noted() } else { value(random) })
            .collect();
        // Where nothing lists the type, a sparse filter costs a run many calls.
        let (most_cases, sparse) = if T::IS_FINITE {
            (2_000, [0, 4])
        } else {
            (150, [if valid.is_some() || !seed.is_multiple_of(3) { 500 } else { 0 }, 300])
        };
        let time = Duration::from_millis(*[0, 3, 15].choose(random).unwrap());
        let budget = match (random.random_range(0..8), *[0, 1, 7, 40, 100, 300, most_cases].choose(random).unwrap()) {
            (0..4, cases) => Budget::Cases(cases),
            (4..6, _) => Budget::UpToSize(random.random_range(0..=T::SIZE)),
            (6, _) => Budget::Time(time),
            (_, cases) => Budget::CasesWithin(cases, time),
        };
        let is_isolated = budget.time().is_none() && random.random_bool(0.15);
        let (mut ops, rare) = (OPS, value(random));
        ops.shuffle(random);
        let mut faults: Vec<_> =
            ops[..*[0, 0, 1, 3].choose(random).unwrap()].iter().copied().map(Fault::Holds).collect();
        let rare = if is_isolated && random.random() { Fault::Crashes(rare) } else { Fault::Is(rare) };
        faults.splice(..0, [rare, Fault::IsNoted].into_iter().filter(|_| random.random_bool(0.3)));
        Self {
            seed,
            skipped,
            valid,
            filter: share(random, 0.5, &[sparse[0], sparse[1], 200, 500, 900]),
            examples,
            faults,
            discards: share(random, 0.2, &[10, 500, 992, 1_000]),
            budget,
            shards: *[1, 2, 3, 7].choose(random).unwrap(),
            is_parallel: cfg!(feature = "rayon") && random.random_bool(0.4),
            keeps_going: random.random(),
            is_isolated,
            subset: OnceLock::new(),
            filter_calls: Arc::default(),
        }
    }

    pub fn on_one_thread_here(&self) -> Self {
        Self { is_parallel: false, is_isolated: false, ..self.clone() }
    }

    pub fn subset(&self) -> &Subset<T> {
        self.subset.get_or_init(|| self.new_subset())
    }

    fn new_subset(&self) -> Subset<T> {
        let (calls, budget) = (self.filter_calls.clone(), self.budget);
        let mut subset = Subset::new().examples(self.examples.clone());
        if let Some(op) = self.skipped {
            subset = subset.skip(&format!("Op::{op:?}"));
        }
        if let Some(Residue { modulus, wanted }) = self.valid {
            subset = subset.valid_as(T::residue, modulus, wanted);
        }
        match self.filter {
            Some(share) => subset.filter(move |value| {
                budget.time_a_call(&calls);
                value.ops().into_iter().filter(|_| share.salt.is_multiple_of(3)).for_each(cfgenum::observe);
                share.has(value)
            }),
            None => subset,
        }
    }

    pub fn check(&self) -> Check {
        let check = Check::new().seed(self.seed);
        match self.budget {
            Budget::Cases(cases) => check.cases(cases),
            Budget::UpToSize(size) => check.up_to_size(size),
            Budget::Time(time) => check.time(time),
            Budget::CasesWithin(cases, time) => check.cases_within(cases, time),
        }
    }

    pub fn contains(&self, value: &T) -> bool {
        self.skipped.is_none_or(|op| !value.ops().contains(&op))
            && self.valid.is_none_or(|valid| value.residue(&valid.modulus, &mut Ask::plain()) == Some(valid.wanted))
            && self.filter.is_none_or(|share| share.has(value))
    }

    /// Faults are told apart by the cases near theirs. Where scattered values are set aside, all of those may be. Faults
    /// then need messages of their own, and one may be reported twice.
    pub fn hides_neighbours(&self) -> bool {
        self.filter.is_some() || self.discards.is_some()
    }

    pub fn is_discarded(&self, value: &T) -> bool {
        self.discards.is_some_and(|share| share.has(value))
    }

    /// Each fault that the value has, unless it is discarded.
    pub fn faults_of(&self, value: &T) -> Vec<&Fault<T>> {
        let is_in_it = |fault: &&Fault<T>| match fault {
            Fault::Holds(op) => value.ops().contains(op),
            Fault::Is(rare) | Fault::Crashes(rare) => rare == value,
            Fault::IsNoted => value.is_noted(),
        };
        self.faults.iter().filter(is_in_it).filter(|_| !self.is_discarded(value)).collect()
    }

    pub fn property(&self, value: &T) -> Result<(), &'static str> {
        match self.faults_of(value).first() {
            None if self.is_discarded(value) => cfgenum::discard(),
            None => Ok(()),
            Some(Fault::Holds(_)) if !self.hides_neighbours() => Err("a wrong result"),
            Some(Fault::Holds(op)) => Err(["overflow", "underflow", "carry", "pole", "residue"][*op as usize]),
            Some(Fault::Is(_)) => panic!("the rare one"),
            Some(Fault::Crashes(_)) => std::process::exit(3),
            Some(Fault::IsNoted) => Err("noted"),
        }
    }
}
