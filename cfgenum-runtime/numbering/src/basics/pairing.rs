//! Bijections between pairs of natural numbers and natural numbers, exact at any magnitude.
//!
//! The functions take any [`IntoIndex`] number, and panic if one is negative.
//!
//! ```
//! use cfgenum::{Cardinality, pairing};
//!
//! let pair = pairing::rosenberg_strong_inverse(146);
//! assert_eq!((&pair.x, &pair.y), (&2u8.into(), &12u8.into()));
//! assert_eq!(pairing::rosenberg_strong(&pair.x, &pair.y), 146u8.into());
//!
//! assert_eq!(pairing::cantor(1, 2), 8u8.into());
//! assert_eq!(pairing::cantor_inverse(8).y, 2u8.into());
//!
//! assert_eq!(pairing::modular(4, 3, 10)?, 43u8.into());
//! assert_eq!(pairing::modular_inverse(4, 43)?.x, 3u8.into());
//!
//! let two = Cardinality::Finite(2u8.into());
//! assert_eq!(pairing::bounded(1, 50, &two, &Cardinality::Infinite)?, 101u8.into());
//! assert_eq!(pairing::bounded_inverse(101, &two, &Cardinality::Infinite)?.y, 50u8.into());
//! # Ok::<(), cfgenum::Error>(())
//! ```

use crate::basics::error::{Error, ErrorKind};
use crate::basics::number::{Cardinality, Count, IntoIndex, Natural};
use crate::basics::point::{Bounds, Point, exact};
use num_bigint::BigUint;

const SUBJECT: &str = "pairing";

/// What a number unpairs to. See the [module](self) for an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pair {
    /// The first coordinate.
    pub x: BigUint,
    /// The second coordinate.
    pub y: BigUint,
}

/// Cantor's pairing, `(x + y)(x + y + 1) / 2 + y`. See the [module](self) for an example.
#[track_caller]
pub fn cantor(x: impl IntoIndex, y: impl IntoIndex) -> BigUint {
    let y = Natural::from_argument(y, SUBJECT);
    let diagonal = Natural::from_argument(x, SUBJECT) + &y;
    (triangle(&diagonal) + &y).into()
}

/// The inverse of [`cantor`]. See the [module](self) for an example.
#[track_caller]
pub fn cantor_inverse(z: impl IntoIndex) -> Pair {
    let z = Natural::from_argument(z, SUBJECT);
    let root = ((z.clone() << 3) + &Natural::ONE).sqrt_rem().root;
    let diagonal = (root - &Natural::ONE) >> 1;
    let y = z - &triangle(&diagonal);
    Point { x: diagonal - &y, y }.into()
}

fn triangle(side: &Natural) -> Natural {
    (side * side + side) >> 1
}

/// The Rosenberg-Strong pairing, `m² + m + x − y` for `m = max(x, y)`. See the [module](self) for
/// an example.
#[track_caller]
pub fn rosenberg_strong(x: impl IntoIndex, y: impl IntoIndex) -> BigUint {
    let x = Natural::from_argument(x, SUBJECT);
    exact(Point { x, y: Natural::from_argument(y, SUBJECT) }.along_shells()).into()
}

/// The inverse of [`rosenberg_strong`]. See the [module](self) for an example.
#[track_caller]
pub fn rosenberg_strong_inverse(z: impl IntoIndex) -> Pair {
    Point::from_shells(&Natural::from_argument(z, SUBJECT)).into()
}

/// The mod pairing, `x + modulus · y`. See the [module](self) for an example.
///
/// # Errors
/// If `x` is not below `modulus`, or a number is negative.
pub fn modular(modulus: impl IntoIndex, x: impl IntoIndex, y: impl IntoIndex) -> Result<BigUint, Error> {
    let modulus = Natural::from_index(modulus, SUBJECT)?;
    let x = below(x, &Count::Exact(modulus.clone()), "x")?;
    Ok(exact(Point { x, y: Natural::from_index(y, SUBJECT)? }.along_rows(&modulus)).into())
}

/// The inverse of [`modular`]. See the [module](self) for an example.
///
/// # Errors
/// If `modulus` is 0, or a number is negative.
pub fn modular_inverse(modulus: impl IntoIndex, z: impl IntoIndex) -> Result<Pair, Error> {
    let modulus = Natural::from_index(modulus, SUBJECT)?;
    let z = below(z, &Count::Exact(modulus.clone()).times(&Count::Infinite), "z")?;
    Ok(Point::from_rows(&z, &modulus).into())
}

/// Pairs `x`, one of `xs` values, with `y`, one of `ys`, leaving no gaps: [`rosenberg_strong`] until
/// the smaller side is used up, then [`modular`]. See the [module](self) for an example.
///
/// # Errors
/// If a coordinate is negative, or not below its cardinality.
pub fn bounded(x: impl IntoIndex, y: impl IntoIndex, xs: &Cardinality, ys: &Cardinality) -> Result<BigUint, Error> {
    let bounds = Bounds { x: xs.clone().into(), y: ys.clone().into() };
    let point = Point { x: below(x, &bounds.x, "x")?, y: below(y, &bounds.y, "y")? };
    Ok(exact(bounds.pair(point)).into())
}

/// The inverse of [`bounded`]. See the [module](self) for an example.
///
/// # Errors
/// If `z` is negative, or not below the product of the cardinalities.
pub fn bounded_inverse(z: impl IntoIndex, xs: &Cardinality, ys: &Cardinality) -> Result<Pair, Error> {
    let bounds = Bounds { x: xs.clone().into(), y: ys.clone().into() };
    Ok(bounds.unpair(&below(z, &bounds.x.times(&bounds.y), "z")?).into())
}

fn below(number: impl IntoIndex, count: &Count, name: &str) -> Result<Natural, Error> {
    let number = Natural::from_index(number, SUBJECT)?;
    if count.has(&number) {
        return Ok(number);
    }
    let message = format!("`{name}` is {number}, but this pairing has {count} values for it: pass a number below that");
    Err(Error::new(ErrorKind::OutOfRange, message))
}

impl From<Point> for Pair {
    fn from(point: Point) -> Self {
        Self { x: point.x.into(), y: point.y.into() }
    }
}
