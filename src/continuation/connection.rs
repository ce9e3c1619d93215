//! Expresses solutions that are known at 0 or at infinity in the local basis of another point, and takes
//! their limits there.

use num_traits::{Signed, Zero};

use super::accuracy::{Zeros, or_more_bits, to_digits};
use super::error::{Error, Result};
use super::local_basis::LocalBasis;
use super::matrices::{Rows, identity, in_basis};
use super::operator::DifferentialOperator;
use super::place::Place;
use super::route::{angle_from_zero, with_length};
use super::taylor::{Germs, Stepper};
use crate::algebra::{Approximate, Ball, Bits, Number};
use crate::control::Control;

/// A path between two points, with the local bases at both. It leaves its start, which is 0 or infinity,
/// along a ray with 0 <= arg z < 2 pi.
pub struct Connection<'a> {
    operator: &'a DifferentialOperator,
    pub start: LocalBasis,
    pub end: LocalBasis,
    /// Without corners the path is the ray itself, and passes above the singular points on it.
    corners: &'a [Number],
}

/// The point on the way from `centre` to `next` at which a local basis is evaluated, and a short point
/// near it. At infinity, `centre` is a point that is far enough out.
pub fn near_end(
    stepper: &Stepper<'_>,
    basis: &LocalBasis,
    [centre, next]: [&Ball; 2],
) -> Result<Option<[Ball; 2]>> {
    let (obstacles, direction) = (&stepper.obstacles, next - centre);
    let (point, length) = match basis.place {
        Place::Infinity => (centre.clone(), centre.size() - 1.0),
        Place::Finite(_) => {
            let room =
                or_more_bits!(obstacles.clearance(centre)).min(or_more_bits!(direction.least()));
            let length = basis.reach(stepper.control)?.min(room - 1.0);
            (centre + &with_length(&direction, length), length)
        }
    };
    let short = or_more_bits!(obstacles.short_point(&point, length));
    Ok(Some([point, short]))
}

impl<'a> Connection<'a> {
    pub fn new(
        operator: &'a DifferentialOperator,
        [start, end]: [Place; 2],
        corners: &'a [Number],
        control: &Control,
    ) -> Result<Self> {
        Ok(Connection {
            operator,
            start: LocalBasis::new(operator, start, control)?,
            end: LocalBasis::new(operator, end, control)?,
            corners,
        })
    }

    /// The exact vertices. Infinity is replaced by a point beyond all singular ones, on the ray of its
    /// neighbour, or on the positive axis if that is 0.
    fn vertices(&self, stepper: &Stepper<'_>) -> Result<Vec<Number>> {
        let mut places = vec![self.start.place.clone()];
        places.extend(self.corners.iter().cloned().map(Place::Finite));
        places.push(self.end.place.clone());
        places.dedup();
        let far_point = |basis: &LocalBasis, neighbour: Option<&Place>| -> Result<Number> {
            let direction = match neighbour {
                Some(Place::Finite(point)) if !point.is_zero() => point,
                _ => &Number::ONE,
            };
            let size = Approximate::of_number(direction, 1, stepper.control)?
                .ball
                .size();
            let least = (stepper.obstacles.extent() + 2.0).max(-basis.reach(stepper.control)?);
            let doublings = (least - size).max(1.0).ceil() as u64;
            Ok(direction * &Number::from(2).power(doublings)?)
        };
        let vertex = |(index, place): (usize, &Place)| match (index, place) {
            (_, Place::Finite(point)) => Ok(point.clone()),
            (0, Place::Infinity) => far_point(&self.start, places.get(1)),
            (_, Place::Infinity) => far_point(&self.end, places.get(index - 1)),
        };
        places.iter().enumerate().map(vertex).collect()
    }

    /// A ray that ends very near the pole opposite to its start would take some steps for each doubling of
    /// the distance. The series at that pole need none. This gives its basis, and the point on the last
    /// segment from which on they converge well.
    fn shortcut(
        &self,
        stepper: &Stepper<'_>,
        corners: &[Ball],
    ) -> Result<Option<(LocalBasis, Ball)>> {
        let (obstacles, [before, last]) = (
            &stepper.obstacles,
            [2, 1].map(|back| &corners[corners.len() - back]),
        );
        // With this sign, sizes grow along the ray. `bound` is the size beyond which there is no singular point.
        let (pole, sign, bound) = match self.start.place {
            Place::Finite(_) => (Place::Infinity, 1.0, obstacles.extent()),
            Place::Infinity => (
                Place::ORIGIN,
                -1.0,
                -or_more_bits!(obstacles.clearance(&Ball::exact(0))),
            ),
        };
        let least = bound.max(sign * before.size()) + 1.5;
        // Two more series cost about as much as the steps for one doubling.
        let is_worth_it = |entry: Bits| sign * last.size() > entry + 1.0;
        if !self.corners.is_empty() || self.end.place == pole || !is_worth_it(least) {
            return Ok(None);
        }
        let basis = match LocalBasis::new(self.operator, pole, stepper.control) {
            Err(Error::Irregular(_)) => return Ok(None),
            basis => basis?,
        };
        let entry = least.max(0.1 - basis.reach(stepper.control)?);
        Ok(is_worth_it(entry).then(|| (basis, with_length(last, sign * entry))))
    }

    /// From coordinates in the basis at the start to those in the basis at the end, row by row.
    pub fn connect(
        &self,
        solutions: &[Vec<Ball>],
        bits: u64,
        control: &Control,
    ) -> Result<Option<Rows>> {
        let stepper = Stepper::new(self.operator, bits, control)?;
        let vertices = self.vertices(&stepper)?;
        if vertices.len() == 1 {
            return Ok(Some(solutions.to_vec()));
        }
        let mut corners = or_more_bits!(stepper.obstacles.polygon(
            &vertices,
            self.corners.is_empty(),
            control
        )?);
        let last = corners.len() - 1;
        let [first_corner, first] =
            or_more_bits!(near_end(&stepper, &self.start, [&corners[0], &corners[1]])?);
        let [last_corner, end] = or_more_bits!(near_end(
            &stepper,
            &self.end,
            [&corners[last], &corners[last - 1]]
        )?);
        (corners[0], corners[last]) = (first_corner, last_corner);

        // The ray may lie very near the positive axis, so it is decided exactly whether it is real.
        let (on_ray, sign) = match self.start.place {
            Place::Infinity => (&vertices[0], -1.0),
            Place::Finite(_) => (&vertices[1], 1.0),
        };
        let angle = sign * angle_from_zero(&Approximate::beside_the_axis(on_ray, 1, control)?.ball);
        let at_start = (&first, angle);
        let series = or_more_bits!(
            self.start
                .taylor_series(solutions, at_start, bits, control)?
        );
        let germs = Germs {
            point: first,
            series,
        };
        let germs = match self.shortcut(&stepper, &corners)? {
            None => or_more_bits!(stepper.follow(germs, &corners, &end)?),
            Some((opposite, entry)) => {
                let point =
                    or_more_bits!(stepper.obstacles.short_point(&entry, entry.size() - 1.0));
                corners[last] = entry;
                let germs = or_more_bits!(stepper.follow(germs, &corners, &point)?);
                let (unit, angle) = (identity(self.operator.order()), -angle);
                let basis =
                    or_more_bits!(opposite.taylor_series(&unit, (&point, angle), bits, control)?);
                let coordinates = or_more_bits!(in_basis(&germs.series, &basis, bits));
                let series = or_more_bits!(opposite.taylor_series(
                    &coordinates,
                    (&end, angle),
                    bits,
                    control
                )?);
                Germs {
                    point: end.clone(),
                    series,
                }
            }
        };
        // No limit depends on the branch of the logarithm at the end.
        let basis = identity(self.operator.order());
        let basis = or_more_bits!(self.end.taylor_series(&basis, (&end, 0.0), bits, control)?);
        Ok(in_basis(&germs.series, &basis, bits))
    }

    /// The limits at the end of some solutions, from their coordinates in the basis there. With
    /// `is_bounded` the caller knows that they have one.
    pub fn limits(
        &self,
        solutions: Rows,
        is_bounded: bool,
        bits: u64,
        control: &Control,
    ) -> Result<Vec<Ball>> {
        let (mut limits, mut is_undecided) = (vec![Ball::exact(0); solutions.len()], false);
        for (index, monomial) in self.end.monomials.iter().enumerate() {
            let growth = self.end.exponent(monomial, bits, control)?.real_part();
            let coordinates = solutions.iter().map(|solution| &solution[index]);
            let is_decided = monomial.exponent.is_some() || !growth.may_be_zero();
            if monomial.exponent.as_ref().is_some_and(Zero::is_zero) && monomial.log_power == 0 {
                limits = coordinates.cloned().collect();
            } else if !(is_bounded || is_decided && growth.real.is_positive()) {
                for coordinate in coordinates.filter(|coordinate| !coordinate.is_exactly_zero()) {
                    if is_decided && !coordinate.may_be_zero() {
                        return Err(Error::NoLimit(self.end.place.clone()));
                    }
                    is_undecided = true;
                }
            }
        }
        match is_undecided {
            true => Err(Error::UndecidedLimit(self.end.place.clone())),
            false => Ok(limits),
        }
    }

    /// The values at the end, to so many digits. `solutions` gives the coordinates at the start to any bits.
    pub fn values(
        &self,
        solutions: impl Fn(u64) -> Result<Rows>,
        is_bounded: bool,
        digits: u32,
        control: &Control,
    ) -> Result<Vec<Approximate>> {
        to_digits(digits, Zeros::Unexpected, |bits| {
            let at_end = or_more_bits!(self.connect(&solutions(bits)?, bits, control)?);
            // A coordinate that may be zero says something only if enough bits have survived the path.
            let is_sharp = |solution: &Vec<Ball>| {
                let largest = solution
                    .iter()
                    .map(Ball::greatest)
                    .fold(Bits::NEG_INFINITY, Bits::max);
                solution
                    .iter()
                    .all(|coordinate| coordinate.radius <= largest - 64.0)
            };
            let is_sharp = at_end.iter().all(is_sharp);
            match self.limits(at_end, is_bounded, bits, control) {
                Err(Error::UndecidedLimit(_)) if !is_sharp => Ok(None),
                limits => limits.map(Some),
            }
        })
    }
}

impl DifferentialOperator {
    /// The values of Frobenius' basis at the origin, continued to a point.
    pub fn periods(
        &self,
        end: Place,
        corners: &[Number],
        digits: u32,
        control: &Control,
    ) -> Result<Vec<Approximate>> {
        let connection = Connection::new(self, [Place::ORIGIN, end], corners, control)?;
        let is_bounded = false;
        connection.values(|_| Ok(identity(self.order())), is_bounded, digits, control)
    }
}
