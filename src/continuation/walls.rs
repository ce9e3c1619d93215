//! The plane of the Kaehler modulus t, with the walls where two central charges have the same phase.
//!
//! This is for pictures, so it works in floats and proves nothing. The region 0 < arg z < 2 pi is one
//! fundamental domain, and each turn round z = 0 moves it by 1. The periods are integrated over a grid in
//! log z, from their proved values at one point. A wall is then traced through the cells of that grid.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use num_traits::ToPrimitive;

use super::accuracy::{Zeros, or_more_bits, to_digits};
use super::central_charge::KaehlerModuliSpace;
use super::connection::Connection;
use super::error::Result;
use super::place::Place;
use crate::algebra::{Approximate, Ball, Number};
use crate::control::Control;
use crate::limits;
use crate::sheaves::BraneFactor;

/// The number of rays in the grid. This and the spacings below make a wall look smooth at the size of a page.
const RAYS: usize = 41;
/// The outermost rays keep this angle from the positive axis, where the conifold point lies.
const GAP: f64 = 1e-4;

/// The part of the plane that is shown: left <= Re t <= right, and 0 <= Im t <= top.
#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub top: f64,
}

pub type Polyline = Vec<Complex64>;

pub struct WallPicture {
    pub frame: Frame,
    /// The boundaries of the fundamental domains.
    pub boundaries: Vec<Polyline>,
    pub gepner_points: Vec<Complex64>,
    pub conifold_points: Vec<Complex64>,
    /// For each pair of branes its wall, or `None` if their charges are proportional.
    pub walls: Vec<([usize; 2], Option<Vec<Polyline>>)>,
}

/// A solution at the base point z = -conifold, as its derivatives theta^k.
type Germ = Vec<Complex64>;

/// The equation in s = log(z/conifold): the sum of (a_k + b_k e^s) (d/ds)^k.
struct FloatOperator(Vec<[f64; 2]>);

impl FloatOperator {
    /// The derivative of a germ by s.
    fn slope(&self, s: Complex64, germ: &[Complex64]) -> Germ {
        let x = s.exp();
        let coefficient = |[a, b]: &[f64; 2]| a + b * x;
        let lower: Complex64 = self
            .0
            .iter()
            .zip(germ)
            .map(|(pair, value)| coefficient(pair) * value)
            .sum();
        [&germ[1..], &[-lower / coefficient(&self.0[germ.len()])]].concat()
    }

    /// Carries germs along a segment by Runge and Kutta's method, in steps that shrink near the conifold
    /// points s = 0 and s = 2 pi i.
    fn carry(&self, germs: &mut [Germ], mut s: Complex64, end: Complex64) {
        while s != end {
            let room = s.norm().min((s - Complex64::new(0.0, TAU)).norm()).min(2.0) / 16.0;
            let next = if (end - s).norm() <= room {
                end
            } else {
                s + (end - s) / (end - s).norm() * room
            };
            let h = next - s;
            let moved = |germ: &Germ, slope: &Germ, by: Complex64| -> Germ {
                germ.iter()
                    .zip(slope)
                    .map(|(value, slope)| value + slope * by)
                    .collect()
            };
            for germ in germs.iter_mut() {
                let first = self.slope(s, germ);
                let second = self.slope(s + h / 2.0, &moved(germ, &first, h / 2.0));
                let third = self.slope(s + h / 2.0, &moved(germ, &second, h / 2.0));
                let fourth = self.slope(next, &moved(germ, &third, h));
                for (slope, weight) in [(first, 6.0), (second, 3.0), (third, 3.0), (fourth, 6.0)] {
                    *germ = moved(germ, &slope, h / weight);
                }
            }
            s = next;
        }
    }
}

/// For each ray and each point on it, the values of the solutions whose germs are the unit vectors.
struct Grid(Vec<Vec<Vec<Complex64>>>);

impl Grid {
    /// The rays run from Im t = `top` to the Gepner point, where t settles like z^(-1/d).
    fn new(operator: &FloatOperator, top: f64, degree: f64, control: &Control) -> Result<Grid> {
        let outward = |end: f64, longest: f64| {
            let next = move |&s: &f64| (s < end).then(|| s + (0.002 + s / 5.0).min(longest));
            std::iter::successors(Some(0.0), next).collect::<Vec<f64>>()
        };
        let halves = [
            (-1.0, outward(TAU * top, 0.1 * top)),
            (1.0, outward(5.0 * degree, 0.1 * degree)),
        ];
        let order = operator.0.len() - 1;
        let unit = |row: usize| {
            (0..order)
                .map(|column| f64::from(u8::from(row == column)).into())
                .collect()
        };
        let mut rays = Vec::new();
        for ray in 0..RAYS {
            control.check()?;
            // The rays crowd towards the positive axis.
            let angle = PI - (PI - GAP) * (PI * ray as f64 / (RAYS - 1) as f64).cos();
            let mut on_circle: Vec<Germ> = (0..order).map(unit).collect();
            operator.carry(
                &mut on_circle,
                Complex64::new(0.0, PI),
                Complex64::new(0.0, angle),
            );
            let mut values: Vec<Vec<Complex64>> = Vec::new();
            for (sign, distances) in &halves {
                values.reverse();
                values.pop();
                let (mut germs, mut s) = (on_circle.clone(), Complex64::new(0.0, angle));
                for distance in distances {
                    let next = Complex64::new(sign * distance, angle);
                    operator.carry(&mut germs, std::mem::replace(&mut s, next), next);
                    values.push(germs.iter().map(|germ| germ[0]).collect());
                }
            }
            rays.push(values);
        }
        Ok(Grid(rays))
    }

    /// The values of one solution on the grid.
    fn values(&self, germ: &Germ) -> Vec<Polyline> {
        let value = |basis: &Vec<Complex64>| basis.iter().zip(germ).map(|(a, b)| a * b).sum();
        self.0
            .iter()
            .map(|ray| ray.iter().map(value).collect())
            .collect()
    }
}

/// A point of the grid, by its ray and its place on that.
type Node = (usize, usize);

/// The curves on which a function on the grid is real and positive, as points of the t-plane. Each cell is
/// cut into two triangles, in which the function is taken to be linear.
fn positive_locus(function: impl Fn(Node) -> Complex64, t: &[Polyline]) -> Vec<Polyline> {
    let crossing = |[a, b]: [Node; 2]| {
        let (from, to) = (function(a), function(b));
        let share = from.im / (from.im - to.im);
        let is_on_wall =
            (from.im > 0.0) != (to.im > 0.0) && from.re + share * (to.re - from.re) > 0.0;
        is_on_wall.then(|| t[a.0][a.1] + share * (t[b.0][b.1] - t[a.0][a.1]))
    };
    // Each edge that the curve crosses, with the edges that come before and after it.
    let mut neighbours: BTreeMap<[Node; 2], Vec<[Node; 2]>> = BTreeMap::new();
    for (ray, place) in (1..t.len()).flat_map(|ray| (1..t[0].len()).map(move |place| (ray, place)))
    {
        let (first, last) = ((ray - 1, place - 1), (ray, place));
        for corner in [(ray - 1, place), (ray, place - 1)] {
            let edges = [[first, corner], [corner, last], [first, last]];
            if let [a, b] =
                Vec::from_iter(edges.into_iter().filter(|&edge| crossing(edge).is_some()))[..]
            {
                neighbours.entry(a).or_default().push(b);
                neighbours.entry(b).or_default().push(a);
            }
        }
    }
    // Open curves are followed from an end. What is left then are closed ones.
    let ends = neighbours
        .iter()
        .filter(|(_, next)| next.len() == 1)
        .map(|(&edge, _)| edge);
    let mut curves = Vec::new();
    for mut edge in Vec::from_iter(ends.chain(neighbours.keys().copied())) {
        let mut curve = Vec::from_iter(crossing(edge));
        while let Some(next) = neighbours.get_mut(&edge).and_then(Vec::pop) {
            neighbours
                .entry(next)
                .or_default()
                .retain(|&other| other != edge);
            curve.extend(crossing(next));
            edge = next;
        }
        curves.extend((curve.len() > 1).then_some(curve));
    }
    curves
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
