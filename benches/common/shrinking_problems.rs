//! Classic shrinking problems, each with its smallest failing case. The benchmark and the tests share them.

use cfgenum::{Check, Enumerable, discard};
use std::collections::BTreeSet;
use std::fmt::Debug;

pub struct Problem {
    pub name: &'static str,
    pub smallest: &'static str,
    /// Runs the check from a seed.
    pub solve: fn(u64) -> Solution,
}

pub struct Solution {
    pub case: String,
    /// Of the property, from the first failure on.
    pub evaluations: u64,
}

fn solve<T: Enumerable + Debug>(seed: u64, holds: impl Fn(&T) -> bool) -> Solution {
    let mut evaluations = 0;
    let result = Check::new().seed(seed).cases(100_000).run(|value: &T| {
        evaluations += 1;
        holds(value)
    });
    match result {
        Ok(_) => Solution { case: "no failure".to_owned(), evaluations: 0 },
        Err(failed) => Solution { case: format!("{:?}", failed.value()), evaluations: evaluations - failed.cases() },
    }
}

#[derive(Enumerable, Debug)]
enum Sum {
    Lit(i32),
    Add(Box<Sum>, Box<Sum>),
    Div(Box<Sum>, Box<Sum>),
}

impl Sum {
    fn divides_by_literal_zero(&self) -> bool {
        match self {
            Self::Lit(_) => false,
            Self::Div(_, right) if matches!(**right, Self::Lit(0)) => true,
            Self::Add(left, right) | Self::Div(left, right) => {
                left.divides_by_literal_zero() || right.divides_by_literal_zero()
            }
        }
    }

    fn value(&self) -> Option<i32> {
        match self {
            Self::Lit(number) => Some(*number),
            Self::Add(left, right) => Some(left.value()?.wrapping_add(right.value()?)),
            Self::Div(left, right) => Some(left.value()?.wrapping_div(right.value().filter(|n| *n != 0)?)),
        }
    }

    fn depth(&self) -> usize {
        match self {
            Self::Lit(_) => 1,
            Self::Add(left, right) | Self::Div(left, right) => 1 + left.depth().max(right.depth()),
        }
    }
}

fn wrapping_sum(numbers: &[i16]) -> i16 {
    numbers.iter().fold(0, |sum, number| sum.wrapping_add(*number))
}

fn distinct(numbers: &[i64]) -> usize {
    numbers.iter().collect::<BTreeSet<_>>().len()
}

pub const PROBLEMS: &[Problem] = &[
    Problem {
        name: "a list is its own reverse",
        smallest: "[0, 1]",
        solve: |seed| solve(seed, |list: &Vec<i64>| list.iter().eq(list.iter().rev())),
    },
    Problem {
        name: "an item is large",
        smallest: "[900000]",
        solve: |seed| solve(seed, |list: &Vec<u64>| list.iter().all(|n| *n < 900_000)),
    },
    Problem {
        name: "a sum is large",
        smallest: "[5001]",
        solve: |seed| solve(seed, |list: &Vec<u16>| list.iter().map(|n| u64::from(*n)).sum::<u64>() <= 5_000),
    },
    Problem {
        name: "five distinct items",
        smallest: "[0, 1, -1, 2, -2]",
        solve: |seed| solve(seed, |list: &Vec<i64>| distinct(list) < 5),
    },
    Problem {
        name: "five distinct items in nested lists",
        smallest: "[[0, 1, -1, 2, -2]]",
        solve: |seed| solve(seed, |lists: &Vec<Vec<i64>>| distinct(&lists.concat()) < 5),
    },
    Problem {
        name: "nested lists are long",
        smallest: "[[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]]",
        solve: |seed| solve(seed, |lists: &Vec<Vec<u8>>| lists.concat().len() <= 10),
    },
    Problem {
        name: "a large item comes twice",
        smallest: "([100, 100], 100)",
        solve: |seed| {
            solve(seed, |(list, item): &(Vec<u32>, u32)| *item < 100 || list.iter().filter(|n| *n == item).count() < 2)
        },
    },
    Problem {
        name: "equal numbers",
        smallest: "(1000, 1000)",
        solve: |seed| solve(seed, |&(a, b): &(u32, u32)| a < 1_000 || a != b),
    },
    Problem {
        name: "numbers one apart",
        smallest: "(10, 9)",
        solve: |seed| solve(seed, |&(a, b): &(u32, u32)| a < 10 || a.abs_diff(b) != 1),
    },
    Problem {
        name: "large numbers one apart",
        smallest: "(70000, 69999)",
        solve: |seed| solve(seed, |&(a, b): &(u64, u64)| a < 70_000 || a.abs_diff(b) != 1),
    },
    Problem { name: "a remainder", smallest: "10006", solve: |seed| solve(seed, |n: &u64| *n < 10_000 || n % 7 != 3) },
    Problem {
        name: "a sum that wraps",
        smallest: "(-1, -32768)",
        solve: |seed| solve(seed, |&(a, b): &(i16, i16)| a >= 256 || b >= 256 || a.wrapping_add(b) < 1_280),
    },
    Problem {
        name: "five bounded lists whose sum wraps",
        smallest: "[[], [], [], [-1], [-32768]]",
        solve: |seed| {
            solve(seed, |lists: &[Vec<i16>; 5]| {
                lists.iter().any(|list| wrapping_sum(list) >= 256) || wrapping_sum(&lists.concat()) < 1_280
            })
        },
    },
    Problem {
        name: "a hidden division by zero",
        smallest: "Div(Lit(0), Add(Lit(0), Lit(0)))",
        solve: |seed| {
            solve(seed, |sum: &Sum| if sum.divides_by_literal_zero() { discard() } else { sum.value().is_some() })
        },
    },
    Problem {
        name: "a large magnitude",
        smallest: "1000",
        solve: |seed| solve(seed, |n: &i64| n.unsigned_abs() < 1_000),
    },
    Problem {
        name: "a deep tree",
        smallest: "Add(Lit(0), Add(Lit(0), Add(Lit(0), Add(Lit(0), Add(Lit(0), Lit(0))))))",
        solve: |seed| solve(seed, |sum: &Sum| sum.depth() < 6),
    },
    Problem {
        name: "a long string with a digit",
        smallest: "\"aaaaaaaa0\"",
        solve: |seed| {
            solve(seed, |text: &String| text.chars().count() < 9 || !text.contains(|c: char| c.is_ascii_digit()))
        },
    },
];
