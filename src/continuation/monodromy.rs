//! The monodromy matrices of an operator, on Frobenius' basis at the origin and on a basis of branes.
//!
//! A loop starts at a small positive z. It turns counterclockwise to the ray of its singular point, follows
//! that above any other singular points on it, goes once round counterclockwise, and returns. The column
//! of the periods comes back as the matrix times that column.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::accuracy::{Zeros, or_more_bits, to_digits};
use super::connection::near_end;
use super::error::{Error, Result};
use super::local_basis::LocalBasis;
use super::matrices::{Rows, identity, in_basis, product};
use super::operator::DifferentialOperator;
use super::place::Place;
use super::route::{Obstacle, Obstacles, angle_from_zero, with_length};
use super::taylor::{Germs, Stepper};
use crate::algebra::{Approximate, Ball, Number, balls_of, pi, zeta};
use crate::control::Control;
use crate::sorting::Sorting;

/// A singular point, which is approximate if it does not lie in the field.
pub enum Location {
    Exact(Place),
    Approximate(Approximate),
}

pub struct Monodromy {
    pub point: Location,
    pub matrix: Vec<Vec<Approximate>>,
}

/// H^3, c2.H and the Euler number of a threefold.
pub struct ChernNumbers {
    pub degree: Number,
    pub second_class: Number,
    pub euler: Number,
}

/// The way from the origin to a singular point and round it.
struct Loop<'a> {
    /// `None` for infinity.
    obstacle: Option<&'a Obstacle<'a>>,
    /// The corners from the origin to the point where the circuit starts.
    approach: Vec<Ball>,
    /// The corners of a square from that point back to it.
    circuit: Vec<Ball>,
}

/// The loops round the finite singular points but 0, by distance and then by argument, and the one round
/// infinity, which is reached along the positive axis. A point counts as lying on a ray if the balls
/// cannot tell it from one that does.
fn loops<'a>(obstacles: &'a Obstacles<'a>) -> Option<Vec<Loop<'a>>> {
    let origin = Ball::exact(0);
    let mut targets: Vec<&Obstacle<'_>> = obstacles
        .points
        .iter()
        .filter(|point| !point.ball.is_exactly_zero())
        .collect();
    let finely = |value: f64| (value * 1e9).round() as i64;
    targets.order_by_key(|point| {
        (
            finely(point.ball.size()),
            finely(angle_from_zero(&point.ball)),
        )
    });
    let approach = |end: &Ball| {
        let on_ray = targets
            .iter()
            .map(|point| &point.ball)
            .filter(|point| obstacles.may_lie_between(point, [&origin, end]));
        Some(
            [
                vec![origin.clone()],
                obstacles.passing_above(on_ray.cloned().collect(), [&origin, end])?,
            ]
            .concat(),
        )
    };
    let square = |centre: &Ball, mut arm: Ball, turn: fn(&Ball) -> Ball| {
        let mut corners = vec![centre + &arm];
        for _ in 0..4 {
            arm = turn(&arm);
            corners.push(centre + &arm);
        }
        corners
    };
    let mut found = Vec::new();
    for &obstacle in &targets {
        let centre = &obstacle.ball;
        let arm = with_length(
            &-centre,
            obstacles.clearance(centre)?.min(centre.least()?) - 1.2,
        );
        found.push(Loop {
            obstacle: Some(obstacle),
            approach: approach(&(centre + &arm))?,
            circuit: square(centre, arm, Ball::times_i),
        });
    }
    let extent = Some(obstacles.extent()).filter(|extent| extent.is_finite());
    let far = Ball::exact(1).doubled(extent.unwrap_or(0.0).ceil() as i64 + 2);
    found.push(Loop {
        obstacle: None,
        approach: approach(&far)?,
        circuit: square(&origin, far, Ball::over_i),
    });
    Some(found)
}

/// The matrix for the loop round the origin.
fn round_the_origin(stepper: &Stepper<'_>, basis: &LocalBasis) -> Result<Option<Rows>> {
    let (bits, unit) = (stepper.bits, identity(basis.monomials.len()));
    let [_, point] = or_more_bits!(near_end(
        stepper,
        basis,
        [&Ball::exact(0), &Ball::exact(1)]
    )?);
    let before = or_more_bits!(basis.taylor_series(&unit, (&point, 0.0), bits, stepper.control)?);
    let after = or_more_bits!(basis.taylor_series(&unit, (&point, TAU), bits, stepper.control)?);
    Ok(in_basis(&after, &before, bits))
}

impl Loop<'_> {
    fn matrix(&self, stepper: &Stepper<'_>, basis: &LocalBasis) -> Result<Option<Rows>> {
        let (bits, mut approach) = (stepper.bits, self.approach.clone());
        let [first_corner, point] =
            or_more_bits!(near_end(stepper, basis, [&approach[0], &approach[1]])?);
        approach[0] = first_corner;
        let (unit, angle) = (
            identity(basis.monomials.len()),
            angle_from_zero(&self.circuit[0]),
        );
        let series =
            or_more_bits!(basis.taylor_series(&unit, (&point, angle), bits, stepper.control)?);
        let turning_point = or_more_bits!(
            stepper
                .obstacles
                .short_point(&self.circuit[0], self.circuit[0].size())
        );
        let before =
            or_more_bits!(stepper.follow(Germs { point, series }, &approach, &turning_point)?);
        let after = or_more_bits!(stepper.follow(before.clone(), &self.circuit, &turning_point)?);
        Ok(in_basis(&after.series, &before.series, bits))
    }
}

impl ChernNumbers {
    /// The central charges of O, a divisor, a line and a point, as rows on Frobenius' basis w_0, ..., w_3.
    /// They are the integrals of ch (1 + c2/24 - zeta(3) c3/(2 pi i)^3) times the sum of w_m (-H/(2 pi i))^m.
    fn branes(&self, bits: u64, control: &Control) -> Result<Option<Rows>> {
        let (k, c) = (&self.degree, &(&self.second_class * &Number::ratio(1, 24)));
        let (zero, one) = (Number::ZERO, Number::ONE);
        let entries = [
            [zero.clone(), c.clone(), zero.clone(), k.clone()],
            [
                &(k * &Number::ratio(1, 6)) + c,
                k * &Number::ratio(-1, 2),
                k.clone(),
                zero.clone(),
            ],
            [one.clone(), one.clone(), zero.clone(), zero.clone()],
            [one, zero.clone(), zero.clone(), zero],
        ];
        let unit =
            or_more_bits!(Ball::exact(-1).quotient(&pi(bits, control)?.doubled(1).times_i(), bits));
        let mut rows = Rows::new();
        for row in entries {
            let balls = balls_of(&row, bits, control)?;
            rows.push(
                (0..)
                    .zip(&balls)
                    .map(|(power, entry)| entry * &unit.power(power, bits))
                    .collect(),
            );
        }
        let euler = balls_of(std::slice::from_ref(&self.euler), bits, control)?.remove(0);
        rows[0][0] = &(&zeta(3, bits, control)? * &euler) * &unit.power(3, bits);
        Ok(Some(rows))
    }
}

impl DifferentialOperator {
    /// The matrices round 0, the other finite singular points and infinity. With Chern numbers they are on
    /// the basis of branes.
    pub fn monodromy(
        &self,
        threefold: Option<&ChernNumbers>,
        digits: u32,
        control: &Control,
    ) -> Result<Vec<Monodromy>> {
        let (basis, order) = (LocalBasis::new(self, Place::ORIGIN, control)?, self.order());
        let is_unipotent = basis
            .monomials
            .iter()
            .all(|monomial| monomial.exponent == Some(Default::default()));
        if threefold.is_some() && !(order == 4 && is_unipotent) {
            return Err(Error::NoThreefold);
        }
        let mut points = Vec::new();
        let entries = to_digits(digits, Zeros::Expected, |bits| {
            let stepper = Stepper::new(self, bits, control)?;
            let mut matrices = vec![or_more_bits!(round_the_origin(&stepper, &basis)?)];
            points = vec![Location::Exact(Place::ORIGIN)];
            for round in or_more_bits!(loops(&stepper.obstacles)) {
                matrices.push(or_more_bits!(round.matrix(&stepper, &basis)?));
                points.push(match round.obstacle {
                    None => Location::Exact(Place::Infinity),
                    Some(Obstacle { factor, .. }) if factor.len() == 2 => {
                        Location::Exact(Place::Finite(-&factor[0]))
                    }
                    Some(Obstacle { ball, .. }) => {
                        Location::Approximate(Approximate::new(ball.clone(), digits)?)
                    }
                });
            }
            if let Some(threefold) = threefold {
                let branes = or_more_bits!(threefold.branes(bits, control)?);
                for matrix in &mut matrices {
                    *matrix =
                        or_more_bits!(in_basis(&product(&branes, matrix, bits), &branes, bits));
                }
            }
            Ok(Some(matrices.concat().concat()))
        })?;
        let monodromy = |(point, entries): (Location, &[Approximate])| Monodromy {
            point,
            matrix: entries.chunks(order).map(<[Approximate]>::to_vec).collect(),
        };
        Ok(points
            .into_iter()
            .zip(entries.chunks(order * order))
            .map(monodromy)
            .collect())
    }
}

/// For a picture: a singular point, and the corners of the way from the origin that `monodromy` takes to it.
pub struct PathToPoint {
    /// `None` for infinity.
    pub point: Option<Complex64>,
    pub corners: Vec<Complex64>,
}

pub fn paths_to_singular_points(
    operator: &DifferentialOperator,
    control: &Control,
) -> Result<Vec<PathToPoint>> {
    let mut bits = 128;
    loop {
        let obstacles = Obstacles::new(operator, bits, control)?;
        if let Some(found) = loops(&obstacles) {
            let path = |round: Loop<'_>| PathToPoint {
                point: round.obstacle.map(|obstacle| obstacle.ball.to_float()),
                corners: round.approach.iter().map(Ball::to_float).collect(),
            };
            return Ok(found.into_iter().map(path).collect());
        }
        bits *= 2;
    }
}
