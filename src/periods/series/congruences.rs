//! What takes the place of integrality for a disk series over a number field (Schwarz, Vologodsky and
//! Walcher, arXiv:1306.4298).
//!
//! For a prime p that is not ramified and divides d, the coefficients obey
//!
//! ```text
//! d^2 a_d = (d/p)^2 Frobenius(a_(d/p))    modulo p^(2 v_p(d)).
//! ```
//!
//! So p is not in the denominator of a_d - Frobenius(a_(d/p))/p^2.

use std::collections::BTreeSet;

use num_integer::Integer;
use num_traits::Zero;

use crate::algebra::{
    Exponent, Number, POLYNOMIALS, Power, PuiseuxSeries, Subfield, lcm_of_denominators, primes_from,
};
use crate::control::Control;
use crate::periods::error::Result;

/// The primes that the known terms say something about.
#[derive(Default)]
pub struct Congruences {
    pub hold: Vec<u64>,
    pub fail: Vec<u64>,
    /// Those that divide the discriminant of our generator of the field, as all ramified ones do, or the
    /// denominator of an exponent.
    pub skipped: Vec<u64>,
}

/// How often a prime divides the common denominator of some rationals.
fn pole_order(numbers: &[Number], prime: u64) -> u32 {
    let (mut denominator, mut order) = (lcm_of_denominators(numbers), 0);
    while (&denominator % prime).is_zero() {
        (denominator, order) = (denominator / prime, order + 1);
    }
    order
}

impl Congruences {
    /// For a series with positive exponents that is known through a degree.
    pub fn of(
        series: &PuiseuxSeries,
        field: &Subfield,
        degree: Power,
        control: &Control,
    ) -> Result<Congruences> {
        control.enter("congruences", None);
        let denominators = series.keys().map(Exponent::denominator);
        let ramification = denominators.fold(1, |common, denominator| common.lcm(&denominator));
        let coordinates = |exponent: &Exponent| -> Result<Vec<Number>> {
            let coordinates = field.coordinates(&series.coefficient(exponent), control)?;
            Ok(coordinates.expect("the series lies in the field"))
        };
        let mut result = Congruences::default();
        let primes = primes_from(2).map(|prime| prime.0);
        for prime in primes.take_while(|&prime| degree * ramification >= (prime as i64).into()) {
            // These are the d/p for which a_d is known, and one of the two is not zero.
            let p = prime as i64;
            let quotients = series
                .keys()
                .map(|exponent| exponent.scaled(Power::new(1, p)));
            let lower: BTreeSet<Exponent> = quotients
                .chain(series.keys().cloned())
                .filter(|lower| {
                    ramification % lower.denominator() == 0 && lower.degree() * p <= degree
                })
                .collect();
            let mut pairs = Vec::new();
            for exponent in &lower {
                pairs.push([
                    coordinates(exponent)?,
                    coordinates(&exponent.scaled(p.into()))?,
                ]);
            }
            let Some(poles) = pairs
                .iter()
                .map(|[lower, _]| pole_order(lower, prime))
                .max()
            else {
                continue;
            };
            let frobenius = field.frobenius(prime, poles + 2, control)?;
            let Some(frobenius) = frobenius.filter(|_| ramification % p != 0) else {
                result.skipped.push(prime);
                continue;
            };
            let holds = |[lower, higher]: &[Vec<Number>; 2]| {
                let image = lower.iter().rev().fold(Vec::new(), |sum, value| {
                    let sum = POLYNOMIALS.add(
                        &POLYNOMIALS.multiply(&sum, &frobenius),
                        std::slice::from_ref(value),
                    );
                    POLYNOMIALS.divide(&sum, &field.minimal).1
                });
                let cover = POLYNOMIALS.scaled(&image, &Number::ratio(1, p * p));
                pole_order(&POLYNOMIALS.difference(higher, &cover), prime) == 0
            };
            match pairs.iter().all(holds) {
                true => result.hold.push(prime),
                false => result.fail.push(prime),
            }
        }
        Ok(result)
    }
}
