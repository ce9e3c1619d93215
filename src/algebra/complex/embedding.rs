//! The complex number that a constant is, and the choice of a new root by its value.
//!
//! Each level of a tower keeps a ball that isolates its generator among the roots of its relation.
//! Every value is computed from those balls, so a number is the same complex number all its life.

use std::sync::Arc;

use num_complex::Complex64;
use num_rational::BigRational;

use super::ranking::Ranking;
use super::roots::{RootFinder, isolated, refined};
use crate::algebra::error::Result;
use crate::algebra::number::ball::{Ball, IsolatedRoot, value_at};
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::ground::GroundField;
use crate::control::Control;
use crate::limits;

/// The bits of the first attempt, three machine words. The value is a rough guess at what suffices
/// for most numbers, and a shortfall costs only a doubling.
const LEAST_PRECISION: u64 = 192;

/// An embedding of part of a tower into the complex numbers, as a ball for the generator of each
/// level.
pub struct Embedding {
    levels: Vec<Arc<NumberField>>,
    generators: Vec<Ball>,
    pub precision: u64,
}

impl Embedding {
    /// Doubles the precision, from so many bits on, until an attempt succeeds. The embedding knows the
    /// generators of the given numbers.
    pub fn first_success<'a, T>(
        numbers: impl IntoIterator<Item = &'a Number>,
        bits: u64,
        control: &Control,
        mut attempt: impl FnMut(&Embedding) -> Result<Option<T>>,
    ) -> Result<T> {
        let levels = NumberField::used_by(numbers.into_iter());
        let mut precision = bits.max(LEAST_PRECISION).next_multiple_of(64);
        loop {
            limits::NUMBER_BITS.admit(precision)?;
            if let Some(embedding) = Embedding::at(&levels, precision, control)?
                && let Some(found) = attempt(&embedding)?
            {
                return Ok(found);
            }
            precision *= 2;
        }
    }

    /// The embedding of these levels, or `None` if the precision does not suffice to refine their
    /// roots.
    fn at(levels: &[Arc<NumberField>], precision: u64, control: &Control) -> Result<Option<Self>> {
        let mut embedding = Embedding {
            levels: levels.to_vec(),
            generators: Vec::new(),
            precision,
        };
        for field in levels {
            let relation = embedding.balls(&field.relation);
            let Some(value) = refined(root_of_level(field, control)?, &relation, control)? else {
                return Ok(None);
            };
            embedding.generators.push(value);
        }
        Ok(Some(embedding))
    }

    pub fn ball(&self, number: &Number) -> Ball {
        let Some(value) = number.algebraic() else {
            return Ball::of_rational(&number.to_rational().unwrap_or_default(), self.precision);
        };
        let place = self
            .levels
            .partition_point(|field| field.level < value.field.level);
        self.value_at(&value.coefficients, &self.generators[place])
    }

    pub fn balls(&self, numbers: &[Number]) -> Vec<Ball> {
        numbers.iter().map(|number| self.ball(number)).collect()
    }

    fn value_at(&self, polynomial: &[Number], point: &Ball) -> Ball {
        value_at(&self.balls(polynomial), &point.powers(polynomial.len()))
    }
}

/// Some numbers as balls, each to at least so many significant bits. Integers are exact.
pub fn balls_of(numbers: &[Number], bits: u64, control: &Control) -> Result<Vec<Ball>> {
    Embedding::first_success(numbers, bits + 32, control, |embedding| {
        let ball = |number: &Number| match number.to_rational() {
            Some(rational) => Some(Ball::of_fraction(&rational, bits + 2)),
            None => Some(embedding.ball(number)).filter(|ball| ball.has_bits(bits)),
        };
        Ok(numbers.iter().map(ball).collect())
    })
}

/// All roots of a polynomial whose roots are simple and not zero, each to at least so many significant
/// bits. With `marks_real`, it is decided exactly which of them are real.
pub fn all_roots(
    monic: &[Number],
    marks_real: bool,
    bits: u64,
    control: &Control,
) -> Result<Vec<Ball>> {
    if let ([constant, _], true) = (monic, monic[0].is_rational() || !marks_real) {
        return balls_of(&[-constant], bits, control);
    }
    let (mut finder, mut ranking) = (RootFinder::default(), Ranking::new(monic, control));
    Embedding::first_success(monic, bits + 64, control, |embedding| {
        let Some(mut disks) = finder.isolate(&embedding.balls(monic), control)? else {
            return Ok(None);
        };
        let is_marked = !marks_real || ranking.leading(&mut disks, 0)?.is_some();
        Ok((is_marked && disks.iter().all(|disk| disk.has_bits(bits))).then_some(disks))
    })
}

/// Whether a number is a complex one, and so has no modulus and no characteristic.
pub fn has_decimals(number: &Number) -> bool {
    !number.has_moduli() && GroundField::of(number) == GroundField::Rationals
}

/// The complex value of the generator of a level. Unless one was chosen, it is the first root of
/// the relation.
pub fn root_of_level<'a>(field: &'a NumberField, control: &Control) -> Result<&'a IsolatedRoot> {
    if let Some(root) = field.root.get() {
        return Ok(root);
    }
    let root = first_root(&field.relation, control)?;
    Ok(field.root.get_or_init(|| root))
}

/// The first root in the order of `ranking.rs`. Here and in the rest of this file, the roots of a
/// polynomial must be simple and not zero.
pub fn first_root(monic: &[Number], control: &Control) -> Result<IsolatedRoot> {
    Ok(leading_roots(monic, 1, control)?.remove(0))
}

/// The first `count` roots in the order of `ranking.rs`.
pub fn leading_roots(
    monic: &[Number],
    count: usize,
    control: &Control,
) -> Result<Vec<IsolatedRoot>> {
    let (mut finder, mut ranking) = (RootFinder::default(), Ranking::new(monic, control));
    Embedding::first_success(monic, 0, control, |embedding| {
        let Some(mut disks) = finder.isolate(&embedding.balls(monic), control)? else {
            return Ok(None);
        };
        let places = ranking.leading(&mut disks, count)?;
        Ok(places.and_then(|places| {
            places
                .iter()
                .map(|&place| isolated(&disks, place))
                .collect()
        }))
    })
}

/// exp(2 pi i/order), isolated among all roots of unity of that order, which are at least 4/order
/// apart.
pub fn isolated_root_of_unity(order: u64) -> IsolatedRoot {
    let float = Complex64::cis(std::f64::consts::TAU / order as f64);
    IsolatedRoot {
        // A float has 53 bits, and a sine or cosine loses hardly any.
        ball: Ball::near(float, 0, LEAST_PRECISION).with_radius(-44.0),
        // This is log2(2/order), half of that least distance.
        clearance: 1.0 - (order as f64).log2(),
    }
}

/// The root nearest to a point, or `None` unless one is clearly nearer than all others. Distances
/// are compared at a precision that isolates the roots, and has at least twice the bits of the
/// point.
pub fn nearest_root(
    monic: &[Number],
    point: &[BigRational; 2],
    control: &Control,
) -> Result<Option<IsolatedRoot>> {
    let bits = point.iter().map(|part| 2 * part.denom().bits()).max();
    let mut finder = RootFinder::default();
    Embedding::first_success(monic, bits.unwrap_or(0), control, |embedding| {
        let Some(mut disks) = finder.isolate(&embedding.balls(monic), control)? else {
            return Ok(None);
        };
        // No root is ranked. The call only proves which roots are real, and marks their disks.
        if Ranking::new(monic, control)
            .leading(&mut disks, 0)?
            .is_none()
        {
            return Ok(None);
        }
        let [real, imaginary] = point
            .each_ref()
            .map(|part| Ball::of_rational(part, embedding.precision));
        // Subtracting b/i adds i b.
        let point = real.minus(&imaginary.over_i());
        let squared_distance = |disk: &Ball| {
            let difference = disk.minus(&point);
            difference.times(&difference.conjugate()).real_part()
        };
        let distances: Vec<Ball> = disks.iter().map(squared_distance).collect();
        let nearest = (0..disks.len())
            .min_by_key(|&place| &distances[place].real)
            .unwrap_or(0);
        let rivals = distances
            .iter()
            .filter(|other| other.may_equal(&distances[nearest]));
        if rivals.count() == 1 {
            return Ok(isolated(&disks, nearest).map(Some));
        }
        // Several roots may be the nearest. That is taken for a tie, `Some(None)`, once the error of
        // the squared distance is 96 bits below the squared gap to the next root. Until then, `None`
        // asks for more precision.
        let is_sharp = isolated(&disks, nearest).is_some_and(|root| {
            distances[nearest].radius < 2.0 * root.clearance - LEAST_PRECISION as f64 / 2.0
        });
        Ok(is_sharp.then_some(None))
    })
}

/// The index of the factor that vanishes at a root of `monic`, among coprime factors of it.
pub fn factor_with_root(
    factors: &[Vec<Number>],
    monic: &[Number],
    root: &IsolatedRoot,
    control: &Control,
) -> Result<usize> {
    Embedding::first_success(
        factors.iter().flatten().chain(monic),
        0,
        control,
        |embedding| {
            let Some(ball) = refined(root, &embedding.balls(monic), control)? else {
                return Ok(None);
            };
            let vanishes =
                |place: &usize| embedding.value_at(&factors[*place], &ball).may_be_zero();
            let candidates: Vec<usize> = (0..factors.len()).filter(vanishes).collect();
            Ok((candidates.len() == 1).then(|| candidates[0]))
        },
    )
}
