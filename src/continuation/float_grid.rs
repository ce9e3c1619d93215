//! The solutions of a hypergeometric equation on a grid in log z, in floats, for pictures.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::contour::Polyline;
use super::error::Result;
use crate::control::Control;

/// The number of rays in the grid. This and the spacings below make a wall look smooth at the size of a page.
pub const RAYS: usize = 41;
/// The outermost rays keep this angle from the positive axis, where the conifold point lies.
const GAP: f64 = 1e-4;

/// A solution at the base point z = -conifold, as its derivatives theta^k.
pub type Germ = Vec<Complex64>;

/// The equation in s = log(z/conifold): the sum of (a_k + b_k e^s) (d/ds)^k.
pub struct FloatOperator(pub Vec<[f64; 2]>);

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
pub struct Grid(Vec<Vec<Vec<Complex64>>>);

impl Grid {
    /// The rays run from Im t = `top` to the Gepner point, where t settles like z^(-1/d).
    pub fn new(operator: &FloatOperator, top: f64, degree: f64, control: &Control) -> Result<Grid> {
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
    pub fn values(&self, germ: &Germ) -> Vec<Polyline> {
        let value = |basis: &Vec<Complex64>| basis.iter().zip(germ).map(|(a, b)| a * b).sum();
        self.0
            .iter()
            .map(|ray| ray.iter().map(value).collect())
            .collect()
    }
}
