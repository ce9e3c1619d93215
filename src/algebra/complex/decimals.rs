//! The correctly rounded decimals of algebraic numbers.
//!
//! A ball decides the rounding unless a part lies halfway between two decimals. That is proved exactly,
//! and anything else needs only more bits.

use num_traits::Signed;

use super::aberth::FEWEST_ROOTS_FOR_THREADS;
use super::digits::{Decimal, Interval};
use super::embedding::Embedding;
use super::ranking::Ranking;
use super::roots::RootFinder;
use super::ties::{Annihilator, formal_root};
use crate::algebra::error::{Error, Result};
use crate::algebra::number::ball::{Ball, Bits, value_at};
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::control::Control;
use crate::parallel;

/// A tie is suspected, and tested exactly, once the radius is this many bits below the last place.
/// A ball that narrow meets a tie by chance about once in 2^48 times, so the costly proof is hardly
/// ever tried in vain.
const GUARD_BITS: Bits = 48.0;

/// The precision of a first attempt: log2(10) < 10/3 bits for each digit, the guard bits, and as
/// many again for rounding errors.
fn bits_for(digits: u32) -> u64 {
    u64::from(digits) * 10 / 3 + 96
}

/// Rounds the number in a ball, or gives `None` if the ball is too wide to decide. `exact` gives
/// the number itself, and is called only near a tie.
fn rounded(
    ball: &Ball,
    digits: u32,
    exact: impl FnOnce() -> Result<Number>,
    control: &Control,
) -> Result<Option<Decimal>> {
    // For a number of absolute value 2^size, this is log2 of a unit just beyond its last digit.
    let last_place = |size: Bits| size - f64::from(digits + 1) * std::f64::consts::LOG2_10;
    let is_narrow = ball
        .least()
        .is_some_and(|size| ball.radius < last_place(size) - GUARD_BITS);
    if !is_narrow && !ball.is_exactly_zero() {
        return Ok(None);
    }
    let mut parts = [ball, &ball.imaginary_part()].map(Interval::of_ball);
    if let Some(decimal) = Decimal::of_intervals(&parts, digits) {
        return Ok(Some(decimal));
    }
    // The ball is narrow and still undecided, so a part probably is a tie. If that is proved, its
    // interval shrinks to the point.
    let annihilator = Annihilator::of_number(&exact()?, control)?;
    let [real, imaginary] = Decimal::nearest_ties(&parts, digits);
    if parts[0].contains(&real) && annihilator.proves_real_part(ball, &real, control)? {
        parts[0] = Interval::of_point(real);
    }
    if parts[1].contains(&imaginary)
        && annihilator
            .over_i(control)?
            .proves_real_part(&ball.over_i(), &imaginary, control)?
    {
        parts[1] = Interval::of_point(imaginary);
    }
    Ok(Decimal::of_intervals(&parts, digits))
}

/// A number rounded to so many significant digits. It must satisfy `has_decimals`.
pub fn decimal(number: &Number, digits: u32, control: &Control) -> Result<Decimal> {
    if let Some(rational) = number.to_rational() {
        return Ok(Decimal::of_rationals(
            [rational, Default::default()],
            digits,
        ));
    }
    Embedding::first_success([number], bits_for(digits), control, |embedding| {
        rounded(
            &embedding.ball(number),
            digits,
            || Ok(number.clone()),
            control,
        )
    })
}

/// For each root of an irreducible polynomial, the values there of the `numerators` over the
/// `denominator`, all of a lower degree than `monic`. The list starts with the root that is
/// first in the order of `ranking.rs`.
pub fn decimals_at_roots(
    monic: &[Number],
    numerators: &[Vec<Number>],
    denominator: &[Number],
    digits: u32,
    control: &Control,
) -> Result<Vec<Vec<Decimal>>> {
    control.enter("decimal values", None);
    let exact = |numerator: &[Number]| {
        let root = formal_root(monic, &[numerator, denominator])?;
        POLYNOMIALS
            .value_at(numerator, &root)
            .over(&POLYNOMIALS.value_at(denominator, &root))
    };
    let (mut finder, mut ranking) = (RootFinder::default(), Ranking::new(monic, control));
    let attempt = |embedding: &Embedding| {
        let relation = embedding.balls(monic);
        let Some(mut roots) = finder.isolate(&relation, control)? else {
            return Ok(None);
        };
        match ranking.leading(&mut roots, 1) {
            // The first root moves to the front, and the others keep their order.
            Ok(Some(first)) => roots[..=first[0]].rotate_right(1),
            Ok(None) => return Ok(None),
            // The same limit keeps the first root from being adjoined, so no number can contradict
            // the order of the list.
            Err(Error::Limit(_)) => {}
            Err(error) => return Err(error),
        }
        let numerator_balls: Vec<Vec<Ball>> =
            numerators.iter().map(|row| embedding.balls(row)).collect();
        let denominator_balls = embedding.balls(denominator);
        let values = |root: &Ball| -> Result<Option<Vec<Decimal>>> {
            control.check()?;
            let powers = root.powers(monic.len() - 1);
            let divisor = value_at(&denominator_balls, &powers);
            let value =
                |(balls, numerator): (&Vec<Ball>, &Vec<Number>)| match value_at(balls, &powers)
                    .over(&divisor)
                {
                    Some(ball) => rounded(&ball, digits, || exact(numerator), control),
                    None => Ok(None),
                };
            numerator_balls.iter().zip(numerators).map(value).collect()
        };
        // With real coefficients, the values at the mirror image of a root are the conjugates.
        let is_real = numerator_balls
            .iter()
            .flatten()
            .chain(&denominator_balls)
            .chain(&relation)
            .all(|ball| ball.is_real);
        // For a root below the real axis, the place of the root whose exact mirror image it is.
        let original = |root: &Ball| {
            let image = (is_real && root.imaginary.is_negative()).then(|| root.conjugate())?;
            let is_image = |other: &Ball| {
                other.real == image.real
                    && other.imaginary == image.imaginary
                    && other.radius == image.radius
            };
            roots.iter().position(is_image)
        };
        let originals: Vec<Option<usize>> = roots.iter().map(original).collect();
        let unless_mirrored = |&(root, original): &(&Ball, &Option<usize>)| {
            original.map_or_else(|| values(root), |_| Ok(None))
        };
        let pairs = Vec::from_iter(roots.iter().zip(&originals));
        let rows = parallel::try_map(
            &pairs,
            pairs.len() >= FEWEST_ROOTS_FOR_THREADS,
            unless_mirrored,
        )?;
        let row = |(place, original): (usize, &Option<usize>)| match original {
            Some(original) => Some(
                rows[*original]
                    .as_ref()?
                    .iter()
                    .map(Decimal::conjugate)
                    .collect(),
            ),
            None => rows[place].clone(),
        };
        Ok(originals.iter().enumerate().map(row).collect())
    };
    let numbers = numerators.iter().flatten().chain(monic).chain(denominator);
    // The terms of a polynomial cancel by about a bit for each degree.
    Embedding::first_success(
        numbers,
        bits_for(digits) + monic.len() as u64,
        control,
        attempt,
    )
}
