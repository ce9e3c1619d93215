//! The plane of the Kaehler modulus t, with the walls where two central charges have the same phase.
//!
//! This is for pictures, so it works in floats and proves nothing. The region 0 < arg z < 2 pi is one
//! fundamental domain, and each turn round z = 0 moves it by 1. The periods are integrated over a grid in
//! log z, from their proved values at one point. A wall is then traced through the cells of that grid.

use std::f64::consts::TAU;

use num_complex::Complex64;
use num_traits::ToPrimitive;

use super::accuracy::{Zeros, or_more_bits, to_digits};
use super::central_charge::KaehlerModuliSpace;
use super::connection::Connection;
use super::contour::{Node, Polyline, positive_locus};
use super::error::Result;
use super::float_grid::{FloatOperator, Germ, Grid, RAYS};
use super::place::Place;
use crate::algebra::{Approximate, Ball, Number};
use crate::control::Control;
use crate::limits;
use crate::sheaves::BraneFactor;

/// The part of the plane that is shown: left <= Re t <= right, and 0 <= Im t <= top.
#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
}

pub struct WallPicture {
    pub frame: Frame,
    /// The boundaries of the fundamental domains.
    pub boundaries: Vec<Polyline>,
    pub gepner_points: Vec<Complex64>,
    pub conifold_points: Vec<Complex64>,
    /// For each pair of branes its wall, or `None` if their charges are proportional.
    pub walls: Vec<([usize; 2], Option<Vec<Polyline>>)>,
}

fn are_proportional(a: &BraneFactor, b: &BraneFactor) -> bool {
    let first_values = a.values().next().zip(b.values().next());
    first_values.is_none_or(|(x, y)| {
        a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(u, v)| u * y == v * x)
    })
}

fn float(number: &Number) -> f64 {
    number
        .to_rational()
        .and_then(|value| value.to_f64())
        .unwrap_or(0.0)
}

impl KaehlerModuliSpace<'_> {
    /// A frame that holds the first domain and the slope of each brane, near which its central charge
    /// vanishes. It is high enough for the half circle over them.
    pub fn frame_for(&self, factors: &[BraneFactor], control: &Control) -> Result<Frame> {
        let (mut left, mut right) = (0.0f64, 1.0f64);
        for factor in factors {
            let series = self.hypersurface.todd_times_character(factor, control)?;
            let from_first = Vec::from_iter(series.iter().skip_while(|term| term.is_zero()));
            if let [first, second, ..] = from_first[..] {
                let slope = float(&second.over(first)?);
                (left, right) = (left.min(slope), right.max(slope));
            }
        }
        let (left, right) = (left.floor() - 1.5, right.ceil() + 1.5);
        let top = (0.75 * (right - left)).ceil();
        Ok(Frame { left, right, top })
    }

    /// The germs at the base point of solutions whose coordinates at the start of a path to it are given.
    fn germs(
        &self,
        path: &Connection<'_>,
        coordinates: impl Fn(u64) -> Result<Vec<Vec<Ball>>>,
        control: &Control,
    ) -> Result<Vec<Germ>> {
        let order = self.operator.order();
        let series = to_digits(17, Zeros::Expected, |bits| {
            let rows = or_more_bits!(path.connect(&coordinates(bits)?, bits, control)?);
            // With these factors, the series are in z/base - 1.
            let base = Ball::of_fraction(&-self.conifold.to_rational().unwrap_or_default(), bits);
            let scaled =
                |(index, term): (usize, &Ball)| term * &base.power((index % order) as u64, bits);
            Ok(Some(rows.concat().iter().enumerate().map(scaled).collect()))
        })?;
        let germ = |series: &[Approximate]| {
            let mut series: Germ = series.iter().map(|term| term.ball.to_float()).collect();
            let mut derivatives = Germ::new();
            while let Some(&value) = series.first() {
                derivatives.push(value);
                // theta is (1 + u) d/du, for a series in u.
                let term = |power: usize| {
                    series[power] * power as f64 + series[power + 1] * (power + 1) as f64
                };
                series = (0..series.len() - 1).map(term).collect();
            }
            derivatives
        };
        Ok(series.chunks(order).map(germ).collect())
    }

    pub fn walls(
        &self,
        factors: &[BraneFactor],
        frame: Frame,
        control: &Control,
    ) -> Result<WallPicture> {
        limits::DOMAINS.admit((frame.right.ceil() - frame.left.floor()).max(frame.top) as u64)?;
        limits::TWIST.admit(frame.left.abs() as u64)?;
        let domains = frame.left.floor() as i64..frame.right.ceil() as i64;
        let base = Place::Finite(-&self.conifold);
        let from_origin =
            Connection::new(&self.operator, [Place::ORIGIN, base.clone()], &[], control)?;
        let periods = self.germs(&from_origin, |_| self.first_two_periods(), control)?;
        let mut twisted = Vec::new();
        for (domain, factor) in domains
            .clone()
            .flat_map(|domain| factors.iter().map(move |factor| (domain, factor)))
        {
            twisted.push(
                self.hypersurface
                    .twisted_into_window(factor, -domain, control)?,
            );
        }
        let path = self.connection(base, control)?;
        let charges = self.germs(
            &path,
            |bits| self.coordinates(&twisted, &path, bits, control),
            control,
        )?;

        control.enter("walls", None);
        let pair = |in_z: &Vec<Number>| {
            let term = |power: usize| in_z.get(power).cloned().unwrap_or_default();
            [float(&term(0)), float(&(&term(1) * &self.conifold))]
        };
        let operator = FloatOperator(self.operator.by_theta.iter().map(pair).collect());
        let grid = Grid::new(
            &operator,
            frame.top.max(1.0),
            self.hypersurface.degree as f64,
            control,
        )?;
        let [below, above] = [&periods[0], &periods[1]].map(|period| grid.values(period));
        let quotients = |(above, below): (&Polyline, &Polyline)| -> Polyline {
            above
                .iter()
                .zip(below)
                .map(|(a, b)| a / (b * Complex64::new(0.0, TAU)))
                .collect()
        };
        let t: Vec<Polyline> = above.iter().zip(&below).map(quotients).collect();
        let shifted = |curve: &Polyline, by: i64| -> Polyline {
            curve.iter().map(|point| point + by as f64).collect()
        };

        let mut walls = Vec::new();
        for [a, b] in (0..factors.len()).flat_map(|b| (0..b).map(move |a| [a, b])) {
            let mut curves = Vec::new();
            for (domain, germs) in domains.clone().zip(charges.chunks(factors.len())) {
                control.check()?;
                let [first, second] = [a, b].map(|brane| grid.values(&germs[brane]));
                let product = |(ray, place): Node| first[ray][place] * second[ray][place].conj();
                curves.extend(
                    positive_locus(product, &t)
                        .iter()
                        .map(|curve| shifted(curve, domain)),
                );
            }
            walls.push((
                [a, b],
                (!are_proportional(&twisted[a], &twisted[b])).then_some(curves),
            ));
        }

        let modulus = |z: Place| {
            self.kaehler_modulus(z, 8, control)
                .map(|t| t.ball.to_float())
        };
        let (gepner, conifold) = (
            modulus(Place::Infinity)?,
            modulus(Place::Finite(self.conifold.clone()))?,
        );
        let edges = [&t[0], &t[RAYS - 1]].map(|ray| [ray, &[gepner][..]].concat());
        // The last ray of one domain and the first of the next coincide above the conifold point.
        let below_conifold = |edge: &Polyline| {
            Vec::from_iter(
                edge.iter()
                    .copied()
                    .filter(|point| point.im < conifold.im + 1e-3),
            )
        };
        let edges = [edges[0].clone(), below_conifold(&edges[1])];
        Ok(WallPicture {
            frame,
            boundaries: (domains.start..=domains.end)
                .flat_map(|domain| edges.each_ref().map(|edge| shifted(edge, domain)))
                .collect(),
            gepner_points: domains
                .clone()
                .map(|domain| gepner + domain as f64)
                .collect(),
            conifold_points: (domains.start..=domains.end)
                .map(|domain| conifold + domain as f64)
                .collect(),
            walls,
        })
    }
}
