//! Carries solutions along a polygon by Taylor steps.

use super::accuracy::or_more_bits;
use super::error::Result;
use super::local_basis::by_lags;
use super::matrices::{Rows, taylor_shift};
use super::operator::DifferentialOperator;
use super::recurrence::{InitialValue, LocalOperator, Recurrence, Resonances};
use super::route::{Obstacles, with_length};
use crate::algebra::{Ball, balls_of};
use crate::control::Control;
use crate::limits;

/// Some solutions near a point that is not singular.
#[derive(Clone)]
pub struct Germs {
    /// It is exact and short, which keeps the coefficients of the recurrence short.
    pub point: Ball,
    /// The first Taylor coefficients of each solution, as many as the order.
    pub series: Rows,
}

/// An operator at one working precision.
pub struct Stepper<'a> {
    pub obstacles: Obstacles<'a>,
    by_derivatives: Rows,
    pub bits: u64,
    pub control: &'a Control,
}

impl<'a> Stepper<'a> {
    pub fn new(
        operator: &'a DifferentialOperator,
        bits: u64,
        control: &'a Control,
    ) -> Result<Self> {
        control.enter("analytic continuation", None);
        let polynomials = operator
            .by_derivatives
            .iter()
            .map(|polynomial| balls_of(polynomial, bits, control));
        Ok(Stepper {
            obstacles: Obstacles::new(operator, bits, control)?,
            by_derivatives: polynomials.collect::<Result<_, _>>()?,
            bits,
            control,
        })
    }

    /// One step towards a waypoint, or onto it.
    fn step(&self, germs: Germs, waypoint: &Ball) -> Result<Option<Germs>> {
        let (bits, mut in_x) = (self.bits, self.by_derivatives.clone());
        in_x.iter_mut()
            .for_each(|polynomial| taylor_shift(polynomial, &germs.point, bits));
        let operator = LocalOperator(by_lags(&in_x, 0, &Ball::exact(0)));
        let (reach, mut h) = (or_more_bits!(operator.reach()), waypoint - &germs.point);
        if h.size() > reach {
            // Equal steps leave no short one at the end.
            let length = h.size() - (h.size() - reach).exp2().ceil().log2();
            h = with_length(&h, length).on_grid(length - 4.0);
        }
        let powers: Vec<Ball> = (0..operator.order())
            .map(|power| h.power(power as u64, bits))
            .collect();
        let initial_values = |series: &Vec<Ball>| {
            let initial = |(index, (coefficient, power)): (usize, (&Ball, &Ball))| InitialValue {
                index,
                log_power: 0,
                value: coefficient * power,
            };
            series
                .iter()
                .zip(&powers)
                .enumerate()
                .map(initial)
                .collect()
        };
        let initial: Vec<Vec<InitialValue>> = germs.series.iter().map(initial_values).collect();
        let recurrence =
            Recurrence::new(&operator, &Ball::exact(0).into(), &h.clone().into(), bits);
        let mut series = Rows::new();
        for sums in
            or_more_bits!(recurrence.sums(&Resonances::Ordinary, &initial, bits, self.control)?)
        {
            let coefficients = sums[0]
                .iter()
                .zip(&powers)
                .map(|(sum, power)| sum.quotient(power, bits));
            series.push(or_more_bits!(coefficients.collect()));
        }
        let point = &germs.point + &h;
        Ok(Some(Germs { point, series }))
    }

    /// Follows a polygon. The germs are at a short point of its first corner, and `last` is one of its last.
    pub fn follow(&self, mut germs: Germs, corners: &[Ball], last: &Ball) -> Result<Option<Germs>> {
        let waypoints = or_more_bits!(self.obstacles.waypoints(corners, [&germs.point, last])?);
        self.control.begin_steps(waypoints.len());
        let mut steps = 0;
        for waypoint in &waypoints {
            while !(waypoint - &germs.point).is_exactly_zero() {
                steps += 1;
                limits::TAYLOR_STEPS.admit(steps)?;
                germs = or_more_bits!(self.step(germs, waypoint)?);
            }
            germs.point = waypoint.clone();
            self.control.finish_step();
        }
        Ok(Some(germs))
    }
}
