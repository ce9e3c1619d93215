//! The central charge of a brane on a Calabi-Yau hypersurface, as a function of the Kaehler parameter z.
//!
//! It is the partition function of the hemisphere (Hori and Romo, arXiv:1308.2438). For n variables, and
//! with f as in `sheaves/charge.rs`, it has two series:
//!
//! ```text
//! w(z, e) = sum over k >= 0 of z^(k + e) Gamma(1 + d (k + e)) / product of Gamma(1 + w_i (k + e))
//! Z = integral over X of w(z, -H/(2 pi i)) td ch                                           for small z
//! Z = -1/(d (2 pi i)^(n-1)) sum over k >= 1 of f(e^(2 pi i k/d)) z^(-k/d) product of Gamma(w_i k/d) / Gamma(k)
//! ```
//!
//! They agree for 0 < arg z < 2 pi if f lies in the window 0. On a stack, the first lacks the twisted sectors.

use num_rational::{BigRational, Rational64};
use num_traits::{ToPrimitive, Zero};

use super::accuracy::{Zeros, or_more_bits, to_digits};
use super::connection::Connection;
use super::error::{Error, Result};
use super::local_basis::LocalBasis;
use super::matrices::{Rows, dot, identity, series_product};
use super::operator::{DifferentialOperator, InZ};
use super::place::Place;
use crate::algebra::{Approximate, Ball, Number, POLYNOMIALS, Tower, balls_of, gamma, pi, zeta};
use crate::choices::Choice;
use crate::control::Control;
use crate::limits;
use crate::sheaves::{BraneFactor, Hypersurface};

pub struct KaehlerModuliSpace<'a> {
    pub hypersurface: &'a Hypersurface,
    /// The hypergeometric operator that annihilates all central charges.
    pub operator: DifferentialOperator,
    /// The product of the w_i^w_i over d^d.
    pub conifold: Number,
}

fn two_pi_i(bits: u64, control: &Control) -> Result<Ball> {
    Ok(pi(bits, control)?.doubled(1).times_i())
}

impl<'a> KaehlerModuliSpace<'a> {
    /// The ratio of the terms k + 1 and k of w is 1/conifold times the product of the k + e + j/d, over that
    /// of the k + e + j/w_i. A common factor cancels, unless a brane can have a charge in the sector j.
    pub fn new(
        hypersurface: &'a Hypersurface,
        constants: Tower,
        control: &Control,
    ) -> Result<Self> {
        if hypersurface.powers_of_h() == 0 {
            return Err(Error::NoCurves);
        }
        let fractions = |below: i64| (1..=below).map(move |above| Rational64::new(above, below));
        let (degree, weights) = (hypersurface.degree, &hypersurface.weights);
        let mut lower: Vec<Rational64> = weights
            .iter()
            .flat_map(|&weight| fractions(weight))
            .collect();
        let mut upper = Vec::new();
        for (sector, fraction) in (1..).zip(fractions(degree)) {
            match lower.iter().position(|&other| other == fraction) {
                Some(place) if hypersurface.has_terms_fixed_by(sector) => {
                    lower.swap_remove(place);
                }
                _ => upper.push(fraction),
            }
        }
        limits::EQUATION_ORDER.admit(upper.len())?;
        let mut conifold = Number::from(degree).power(degree as u64)?.inverse()?;
        for &weight in weights {
            conifold = &conifold * &Number::from(weight).power(weight as u64)?;
        }
        let product = |shifts: &[Rational64], offset: i64| {
            let linear = |shift: &Rational64| {
                vec![
                    Number::ratio(shift.numer() + offset * shift.denom(), *shift.denom()),
                    Number::ONE,
                ]
            };
            POLYNOMIALS.product(&shifts.iter().map(linear).collect::<Vec<InZ>>())
        };
        let with_z = POLYNOMIALS.scaled(&product(&upper, 0), &-&conifold.inverse()?);
        let by_theta = product(&lower, -1)
            .into_iter()
            .zip(with_z)
            .map(|(a, b)| POLYNOMIALS.trimmed(vec![a, b]));
        Ok(KaehlerModuliSpace {
            hypersurface,
            operator: DifferentialOperator::new(by_theta.collect(), constants, control)?,
            conifold,
        })
    }

    /// The coordinates of central charges in Frobenius' basis at large volume. The Gamma functions at k = 0
    /// are the exponential of the sum over j >= 2 of zeta(j) (d^j - sum of w_i^j) (-e)^j/j.
    fn at_large_volume(
        &self,
        factors: &[BraneFactor],
        bits: u64,
        control: &Control,
    ) -> Result<Rows> {
        let Hypersurface {
            weights, degree, ..
        } = self.hypersurface;
        let length = self.hypersurface.powers_of_h();
        let unit = Ball::exact(1)
            .quotient(&two_pi_i(bits, control)?, bits)
            .expect("pi is not zero");
        // These are the coefficients of H d/dH of that sum, and then those of its exponential.
        let mut derivative = vec![Ball::exact(0); length];
        for (power, term) in derivative.iter_mut().enumerate().skip(2) {
            let of = |weight: i64| Ball::exact(weight).power(power as u64, bits);
            let difference = weights
                .iter()
                .fold(of(*degree), |sum, &weight| &sum - &of(weight));
            *term = &(&zeta(power as u32, bits, control)? * &difference)
                * &unit.power(power as u64, bits);
        }
        let mut gamma_class = vec![Ball::exact(1)];
        for power in 1..length {
            let sum = dot(
                derivative[1..=power].iter().zip(gamma_class.iter().rev()),
                bits,
            );
            gamma_class.push(sum.over_integer(power, bits));
        }
        let mut rows = Rows::new();
        for factor in factors {
            let rational = balls_of(
                &self.hypersurface.todd_times_character(factor, control)?,
                bits,
                control,
            )?;
            let integrand = series_product(&rational, &gamma_class, bits);
            let coordinate =
                |(power, term): (u64, &Ball)| (term * &(-&unit).power(power, bits)).rounded(bits);
            let mut row: Vec<Ball> = (0..).zip(integrand.iter().rev()).map(coordinate).collect();
            row.resize(self.operator.order(), Ball::exact(0));
            rows.push(row);
        }
        Ok(rows)
    }

    /// The same in the basis at the Gepner point, whose exponents are some of the k/d.
    fn at_gepner_point(
        &self,
        factors: &[BraneFactor],
        basis: &LocalBasis,
        bits: u64,
        control: &Control,
    ) -> Result<Rows> {
        let Hypersurface {
            weights, degree, ..
        } = self.hypersurface;
        let two_pi_i = two_pi_i(bits, control)?;
        let zeta_d = two_pi_i
            .over_integer(*degree, bits)
            .exponential(bits, control)?;
        let divisor = &two_pi_i.power(weights.len() as u64 - 1, bits) * &Ball::exact(-degree);
        let mut distinct = weights.clone();
        distinct.sort_unstable();
        let mut rows = vec![Vec::new(); factors.len()];
        for exponent in basis
            .monomials
            .iter()
            .filter_map(|monomial| monomial.exponent.as_ref())
        {
            let times = |factor: i64| exponent * BigRational::from_integer(factor.into());
            let sector = times(*degree).to_integer().to_i64().unwrap_or(0);
            let mut gammas = Ball::exact(1);
            for equal in distinct.chunk_by(i64::eq) {
                gammas = &gammas
                    * &gamma(&times(equal[0]), bits, control)?.power(equal.len() as u64, bits);
            }
            let divisor = (1..sector).fold(divisor.clone(), |product, factor| {
                &product * &Ball::exact(factor)
            });
            let gammas = gammas.quotient(&divisor, bits).expect("pi is not zero");
            for (row, factor) in rows.iter_mut().zip(factors) {
                let counts = balls_of(&Vec::from_iter(factor.values().cloned()), bits, control)?;
                let phase =
                    |twist: &i64| zeta_d.power((twist * sector).rem_euclid(*degree) as u64, bits);
                let phases: Vec<Ball> = factor.keys().map(phase).collect();
                row.push((&dot(counts.iter().zip(&phases), bits) * &gammas).rounded(bits));
            }
        }
        Ok(rows)
    }

    /// The path to z from the end of the moduli space that is on its side of the conifold point.
    pub fn connection(&self, z: Place, control: &Control) -> Result<Connection<'_>> {
        let size = |number: &Number| {
            Approximate::of_number(number, 1, control).map(|value| value.ball.size())
        };
        let is_far = match &z {
            Place::Finite(z) => size(z)? > size(&self.conifold)? + 0.01,
            Place::Infinity => true,
        };
        let starts_at_gepner = self.hypersurface.meets_singular_points()
            || control.decide(Choice::GepnerSeries, is_far);
        let start = if starts_at_gepner {
            Place::Infinity
        } else {
            Place::ORIGIN
        };
        Connection::new(&self.operator, [start, z], &[], control)
    }

    /// The coordinates of central charges at the start of a path. The factors must lie in the window 0.
    pub fn coordinates(
        &self,
        factors: &[BraneFactor],
        path: &Connection<'_>,
        bits: u64,
        control: &Control,
    ) -> Result<Rows> {
        match path.start.place {
            Place::Infinity => self.at_gepner_point(factors, &path.start, bits, control),
            Place::Finite(_) => self.at_large_volume(factors, bits, control),
        }
    }

    /// Z at a point with 0 <= arg z < 2 pi, after some turns round z = 0. Each of those twists by O(-1).
    pub fn central_charge(
        &self,
        factor: &BraneFactor,
        z: Place,
        turns: i64,
        digits: u32,
        control: &Control,
    ) -> Result<Approximate> {
        let factors = [self
            .hypersurface
            .twisted_into_window(factor, -turns, control)?];
        // On a curve, Z has a logarithm at the conifold point unless the Euler characteristic vanishes.
        let is_bounded = z == Place::Finite(self.conifold.clone())
            && self.operator.order() == 2
            && self.hypersurface.powers_of_h() == 2
            && self
                .hypersurface
                .todd_times_character(&factors[0], control)?[1]
                .is_zero();
        let path = self.connection(z, control)?;
        let coordinates = |bits| self.coordinates(&factors, &path, bits, control);
        Ok(path
            .values(coordinates, is_bounded, digits, control)?
            .remove(0))
    }

    /// The coordinates of w_0 and w_1 in Frobenius' basis at large volume.
    pub fn first_two_periods(&self) -> Result<Rows> {
        match self.hypersurface.powers_of_h() {
            0 | 1 => Err(Error::NoCurves),
            _ => Ok(identity(self.operator.order())[..2].to_vec()),
        }
    }

    /// t = w_1/(2 pi i w_0), for the first two periods of Frobenius' basis. At the Gepner point both vanish,
    /// and it is the quotient of their first terms.
    pub fn kaehler_modulus(&self, z: Place, digits: u32, control: &Control) -> Result<Approximate> {
        let path = Connection::new(&self.operator, [Place::ORIGIN, z], &[], control)?;
        let first_two = &self.first_two_periods()?;
        let mut values = to_digits(digits, Zeros::Expected, |bits| {
            let at_end = or_more_bits!(path.connect(first_two, bits, control)?);
            let is_bounded = false;
            let periods = match &path.end.monomials[..] {
                // At the conifold point of a curve both have a logarithm, which dominates.
                [_, second, ..]
                    if path.end.place != Place::ORIGIN
                        && second.exponent.as_ref().is_some_and(Zero::is_zero) =>
                {
                    at_end.iter().map(|row| row[1].clone()).collect()
                }
                _ if path.end.place == Place::Infinity => {
                    at_end.iter().map(|row| row[0].clone()).collect()
                }
                _ => path.limits(at_end, is_bounded, bits, control)?,
            };
            let divisor = &periods[0] * &two_pi_i(bits, control)?;
            Ok(periods[1].quotient(&divisor, bits).map(|t| vec![t]))
        })?;
        Ok(values.remove(0))
    }
}
