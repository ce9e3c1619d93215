//! Hensel's lifting of a factorization modulo a prime to one modulo a power of it. Each step doubles
//! the exponent.

use num_bigint::BigInt;

use crate::algebra::error::Result;
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::ring::integers::IntegersModulo;
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::algebra::univariate::quotient::Quotient;
use crate::control::Control;

/// The monic factors of `monic` modulo p^exponent that reduce to the given coprime ones modulo p.
pub fn lift(
    monic: &[BigInt],
    factors: &[Vec<u64>],
    field: &PrimeField,
    exponent: u32,
    control: &Control,
) -> Result<Vec<Vec<BigInt>>> {
    if factors.len() == 1 {
        return Ok(vec![monic.to_vec()]);
    }
    // The products g and h of the two halves are lifted first, and then each half within its product.
    let (first_half, second_half) = factors.split_at(factors.len() / 2);
    let [first, second] = [first_half, second_half].map(|half| Polynomials(field).product(half));
    let inverse = Polynomials(field).inverse_modulo(&second, &first)?;
    // The invariant is f = g h, and s h = 1 modulo g, both to the precision reached.
    let [mut g, mut h, mut s]: [Vec<BigInt>; 3] =
        [first, second, inverse].map(|residues| residues.into_iter().map(BigInt::from).collect());
    // The exponents of the steps, from the last back to the first. Each is at most twice the one
    // that is reached before it.
    let steps = std::iter::successors(Some(exponent), |&later| {
        (later > 2).then(|| later.div_ceil(2))
    });
    for precision in steps.collect::<Vec<_>>().into_iter().rev() {
        control.check()?;
        let ring = IntegersModulo(BigInt::from(field.characteristic().0).pow(precision));
        let polynomials = Polynomials(&ring);
        let f: Vec<BigInt> = monic
            .iter()
            .map(|value| ring.total(value.clone()))
            .collect();
        // Newton's steps: g gains s f, and s loses s (s h - 1), both modulo g.
        let modulo_g = Quotient::new(&ring, &g)?;
        g = polynomials.add(&g, &modulo_g.times(&s, &modulo_g.divide(&f).1));
        let modulo_g = Quotient::new(&ring, &g)?;
        h = modulo_g.divide(&f).0;
        if precision < exponent {
            let error =
                polynomials.difference(&modulo_g.times(&s, &modulo_g.divide(&h).1), &[ring.one()]);
            s = polynomials.difference(&s, &modulo_g.times(&s, &error));
        }
    }
    let mut lifted = lift(&g, first_half, field, exponent, control)?;
    lifted.extend(lift(&h, second_half, field, exponent, control)?);
    Ok(lifted)
}
