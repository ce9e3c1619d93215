//! The geometry of a path: a polygon that avoids the singular points, and short exact points along it.
//!
//! Lengths are logarithms to the base 2.

use std::f64::consts::TAU;

use num_complex::Complex64;
use num_traits::Signed;

use super::accuracy::or_more_bits;
use super::error::{Error, Result};
use super::local_basis::shifted;
use super::operator::{DifferentialOperator, InZ};
use crate::algebra::{Ball, Bits, Number, POLYNOMIALS, all_roots, balls_of};
use crate::control::Control;
use crate::limits;
use crate::sorting::Sorting;

/// One finite singular point.
pub struct Obstacle<'a> {
    pub ball: Ball,
    /// The irreducible polynomial of which it is a root.
    pub factor: &'a InZ,
}

pub struct Obstacles<'a> {
    pub points: Vec<Obstacle<'a>>,
    pub bits: u64,
}

/// A vector scaled to about the given length. Its direction stays exactly as it is.
pub fn with_length(vector: &Ball, length: Bits) -> Ball {
    let excess = length - vector.size();
    let factor =
        Ball::exact((excess.fract().exp2() * 256.0) as u32).doubled(excess.trunc() as i64 - 8);
    vector * &factor
}

/// The argument of a point, from 0 to below 2 pi. A ball that meets the real axis counts as real.
pub fn angle_from_zero(point: &Ball) -> f64 {
    match point.imaginary_part() {
        height if height.may_be_zero() => point.real_part().angle().abs(),
        height if height.real.is_negative() => TAU - point.angle().abs(),
        _ => point.angle().abs(),
    }
}

pub fn as_pair(point: Complex64) -> [f64; 2] {
    [point.re, point.im]
}

impl<'a> Obstacles<'a> {
    pub fn new(operator: &'a DifferentialOperator, bits: u64, control: &Control) -> Result<Self> {
        let mut points = Vec::new();
        for factor in &operator.singular_factors {
            let roots = all_roots(factor, false, bits, control)?;
            points.extend(roots.into_iter().map(|ball| Obstacle { ball, factor }));
        }
        Ok(Obstacles { points, bits })
    }

    /// A lower bound on the distance to the nearest singular point. `None` if the point may be one.
    fn distance(&self, point: &Ball) -> Option<Bits> {
        let mut distances = self
            .points
            .iter()
            .map(|obstacle| (&obstacle.ball - point).least());
        distances.try_fold(Bits::INFINITY, |least, next| Some(least.min(next?)))
    }

    /// The same for a point that may itself be singular, and does not count then.
    pub fn clearance(&self, point: &Ball) -> Option<Bits> {
        let distances = self
            .points
            .iter()
            .filter_map(|obstacle| (&obstacle.ball - point).least());
        let distances: Vec<Bits> = distances.collect();
        (distances.len() + 1 >= self.points.len())
            .then(|| distances.into_iter().fold(Bits::INFINITY, Bits::min))
    }

    /// An upper bound on the absolute values of the singular points.
    pub fn extent(&self) -> Bits {
        let sizes = self.points.iter().map(|obstacle| obstacle.ball.greatest());
        sizes.fold(Bits::NEG_INFINITY, Bits::max)
    }

    /// Whether a + t (b - a) may be this point for a real t, and t is not seen to lie outside [0, 1].
    pub fn may_lie_between(&self, point: &Ball, [a, b]: [&Ball; 2]) -> bool {
        let Some(t) = (point - a).quotient(&(b - a), self.bits) else {
            return true;
        };
        let is_negative = |ball: Ball| !ball.may_be_zero() && ball.real.is_negative();
        t.imaginary_part().may_be_zero()
            && !is_negative(t.real_part())
            && !is_negative(&Ball::exact(1) - &t.real_part())
    }

    /// The singular points strictly between two exact points. That is decided exactly.
    fn between(
        &self,
        [a, b]: [&Number; 2],
        ends: [&Ball; 2],
        control: &Control,
    ) -> Result<Option<Vec<Ball>>> {
        let mut suspects: Vec<&InZ> = self
            .points
            .iter()
            .filter(|obstacle| self.may_lie_between(&obstacle.ball, ends))
            .map(|obstacle| obstacle.factor)
            .collect();
        suspects.dedup();
        // A factor that vanishes at an end is linear, so it has no other root.
        suspects.retain(|factor| {
            [a, b]
                .iter()
                .all(|end| !POLYNOMIALS.value_at(factor, end).is_zero())
        });
        let (direction, mut found) = (b - a, Vec::new());
        for factor in suspects {
            // This is the factor at a + t (b - a), as a polynomial in t.
            let (mut in_t, mut power) = (shifted(factor, a), Number::ONE);
            for coefficient in &mut in_t {
                *coefficient = &*coefficient * &power;
                power = &power * &direction;
            }
            let marks_real = true;
            for t in all_roots(&POLYNOMIALS.monic(&in_t)?, marks_real, self.bits, control)? {
                let rest = &Ball::exact(1) - &t;
                or_more_bits!(rest.least());
                if t.is_real && t.real.is_positive() && rest.real.is_positive() {
                    found.push((ends[0] + &(&t * &(ends[1] - ends[0]))).rounded(self.bits));
                }
            }
        }
        Ok(Some(found))
    }

    /// The corners after `a` of the segment to `b`, with a small triangle above each of some singular
    /// points on it. On a vertical segment the triangle is on the left as seen from the origin.
    pub fn passing_above(&self, mut points: Vec<Ball>, [a, b]: [&Ball; 2]) -> Option<Vec<Ball>> {
        let direction = b - a;
        points.order_by(|p, q| {
            (&(q - p) * &direction.conjugate())
                .real
                .sign()
                .cmp(&num_bigint::Sign::NoSign)
                .reverse()
        });
        let is_upper_side_left = match direction.real_part() {
            across if across.may_be_zero() => b.size() > a.size(),
            across => across.real.is_positive(),
        };
        let mut corners = Vec::new();
        for point in points {
            let room = self
                .clearance(&point)?
                .min((&point - a).least()?)
                .min((&point - b).least()?);
            let along = with_length(&direction, room - 1.6);
            let up = if is_upper_side_left {
                along.times_i()
            } else {
                along.over_i()
            };
            corners.extend([&point - &along, &point + &up, &point + &along]);
        }
        corners.push(b.clone());
        Some(corners)
    }

    /// The polygon through some exact points, of which no two neighbours are equal. With `may_evade` it
    /// passes above the singular points on it, and otherwise they are an error.
    pub fn polygon(
        &self,
        vertices: &[Number],
        may_evade: bool,
        control: &Control,
    ) -> Result<Option<Vec<Ball>>> {
        let balls = balls_of(vertices, self.bits, control)?;
        let mut corners = vec![balls[0].clone()];
        for segment in 1..vertices.len() {
            let (exact, ends) = (
                [&vertices[segment - 1], &vertices[segment]],
                [&balls[segment - 1], &balls[segment]],
            );
            or_more_bits!((ends[1] - ends[0]).least());
            let points = or_more_bits!(self.between(exact, ends, control)?);
            let is_singular =
                |obstacle: &Obstacle<'_>| POLYNOMIALS.value_at(obstacle.factor, exact[1]).is_zero();
            let singular_corner = (segment + 1 < vertices.len()
                && self.points.iter().any(is_singular))
            .then_some(ends[1]);
            if let Some(point) = points.first().filter(|_| !may_evade).or(singular_corner) {
                let near = as_pair(point.to_float());
                return Err(Error::SingularPointOnPath { segment, near });
            }
            corners.extend(or_more_bits!(self.passing_above(points, ends)));
        }
        Ok(Some(corners))
    }

    /// A short exact point near one that is not singular. It is within 1/20 of both `length` and the distance
    /// to the singular points.
    pub fn short_point(&self, point: &Ball, length: Bits) -> Option<Ball> {
        let spacing = self.distance(point)?.min(length) - 5.0;
        (point.radius < spacing - 4.0).then(|| point.on_grid(spacing))
    }

    /// Short exact points along a polygon without singular points, from `first` to `last`, which are short
    /// points of its ends. The disk around each of them that reaches the one before holds no singular point,
    /// and the chain of these disks follows the polygon.
    pub fn waypoints(
        &self,
        corners: &[Ball],
        [first, last]: [&Ball; 2],
    ) -> Result<Option<Vec<Ball>>> {
        let (mut here, mut points) = (corners[0].clone(), vec![first.clone()]);
        for corner in &corners[1..] {
            let (start, mut has_arrived) = (here.clone(), false);
            let mut covered = Ball::exact(0);
            while !has_arrived {
                limits::TAYLOR_STEPS.admit(points.len())?;
                // Without a singular point nearby, a long step would have terms that grow before they fall.
                let room = or_more_bits!(self.distance(&here)).min(here.greatest().max(0.0) + 2.0);
                // A step is a third of the room at most.
                has_arrived = (corner - &here).greatest() <= room - 1.6;
                if has_arrived {
                    here = corner.clone();
                } else {
                    let direction = corner - &start;
                    let share = room - 1.7 - or_more_bits!(direction.least());
                    covered += &with_length(&Ball::exact(1), share);
                    here = &start + &(&covered * &direction);
                }
                // A point very near the last one is left out.
                if (&here - &points[points.len() - 1]).greatest() > room - 4.0 {
                    points.push(or_more_bits!(self.short_point(&here, room)));
                }
            }
        }
        points.push(last.clone());
        Ok(Some(points.split_off(1)))
    }
}
