//! The singular points of an operator in one coordinate, and their exponents by Fuchs's criterion.
//!
//! The operator is the sum of c_k(z) theta^k, and is given as the list of the c_k. A polynomial is the
//! list of its coefficients, from the constant one up.

use std::cmp::Ordering;

use crate::algebra::{Number, POLYNOMIALS, Tower};
use crate::control::Control;
use crate::periods::error::Result;
use crate::periods::exponents::Exponents;
use crate::sorting::Sorting;

#[derive(Clone)]
pub struct SingularPoint {
    /// The irreducible polynomial of which the point is a root; `None` for infinity.
    pub place: Option<Vec<Number>>,
    pub exponents: Exponents,
}

impl Exponents {
    /// The point is irregular if the indicial polynomial has a lower degree than the order.
    fn of(
        indicial: Vec<Number>,
        order: usize,
        constants: &Tower,
        control: &Control,
    ) -> Result<Exponents> {
        let indicial = POLYNOMIALS.trimmed(indicial);
        if indicial.len() != order + 1 {
            return Ok(Exponents::Irregular);
        }
        let (mut roots, mut factors) = (Vec::new(), Vec::new());
        for (factor, multiplicity) in sorted_factors(&indicial, constants, control)? {
            match &factor[..] {
                [constant, _] => roots.extend(vec![-constant; multiplicity as usize]),
                _ => factors.extend(vec![factor; multiplicity as usize]),
            }
        }
        roots.order_by_key(|root| (!root.is_rational(), root.to_rational()));
        Ok(Exponents::Regular { roots, factors })
    }
}

/// The irreducible factors with their multiplicities, by degree and then by their rational
/// coefficients.
pub fn sorted_factors(
    polynomial: &[Number],
    constants: &Tower,
    control: &Control,
) -> Result<Vec<(Vec<Number>, u32)>> {
    let mut factors = constants.factor(polynomial, control)?;
    factors.order_by_key(|(factor, _)| {
        (
            factor.len(),
            factor.iter().map(Number::to_rational).collect::<Vec<_>>(),
        )
    });
    Ok(factors)
}

/// The origin, the roots of the last coefficient, and infinity.
pub fn singular_points(
    coefficients: &[Vec<Number>],
    constants: &Tower,
    control: &Control,
) -> Result<Vec<SingularPoint>> {
    control.enter("singular points", None);
    let order = coefficients.len() - 1;
    let with_power_of_z = |power: usize| {
        let coefficients = coefficients.iter();
        coefficients.map(move |in_z| in_z.get(power).cloned().unwrap_or_default())
    };
    let mut points = vec![SingularPoint {
        place: Some(vec![Number::ZERO, Number::ONE]),
        exponents: Exponents::of(with_power_of_z(0).collect(), order, constants, control)?,
    }];
    for (factor, _) in sorted_factors(&coefficients[order], constants, control)? {
        // The factor z is the origin, which is listed already.
        if !factor[0].is_zero() {
            points.push(SingularPoint {
                exponents: exponents_at(coefficients, &factor, constants, control)?,
                place: Some(factor),
            });
        }
    }
    // In 1/z, theta changes its sign.
    let highest = coefficients.iter().map(Vec::len).max().unwrap_or(1) - 1;
    let signed = |(k, value): (usize, Number)| &value * &Number::sign(k % 2 == 1);
    let at_infinity = with_power_of_z(highest).enumerate().map(signed).collect();
    points.push(SingularPoint {
        place: None,
        exponents: Exponents::of(at_infinity, order, constants, control)?,
    });
    Ok(points)
}

/// The polynomials a_j with L = sum of a_j (d/dz)^j, from theta^k = sum of S(k, j) z^j (d/dz)^j. The
/// S(k, j) are Stirling's numbers of the second kind.
pub fn by_derivatives(coefficients: &[Vec<Number>]) -> Vec<Vec<Number>> {
    let (mut sums, mut stirling) = (vec![Vec::new(); coefficients.len()], vec![Number::ONE]);
    for coefficient in coefficients {
        for (j, number) in stirling.iter().enumerate() {
            let monomial = [vec![Number::ZERO; j], vec![number.clone()]].concat();
            sums[j] = POLYNOMIALS.add(&sums[j], &POLYNOMIALS.multiply(coefficient, &monomial));
        }
        // S(k + 1, j) = j S(k, j) + S(k, j - 1), which is z times the sum of S' and S.
        let sum = POLYNOMIALS.add(&POLYNOMIALS.derivative(&stirling), &stirling);
        stirling = [vec![Number::ZERO], sum].concat();
    }
    sums
}

/// The exponents at a root of an irreducible polynomial p.
///
/// Let n be the order, and a_j = p^(m_j) b_j with b_j prime to p. The point is regular if always
/// m_j >= m_n - (n - j). Each j with equality adds b_j/(b_n p'^(n - j)) at the root, times
/// rho (rho - 1) ... (rho - j + 1), to the indicial polynomial in rho.
fn exponents_at(
    coefficients: &[Vec<Number>],
    irreducible: &[Number],
    constants: &Tower,
    control: &Control,
) -> Result<Exponents> {
    let (order, mut coefficients) = (coefficients.len() - 1, by_derivatives(coefficients));
    let top_zeros = POLYNOMIALS.remove_factor(&mut coefficients[order], irreducible) as usize;
    let remainder = |polynomial: &[Number]| POLYNOMIALS.divide(polynomial, irreducible).1;
    // `below` is b_n p'^(n - j) and `above` is b_j, both modulo p.
    let (slope, mut below) = (
        POLYNOMIALS.derivative(irreducible),
        remainder(&coefficients[order]),
    );
    let (mut indicial, mut is_constant) = (vec![Number::ONE], true);
    for j in (0..order).rev() {
        control.check()?;
        // Horner's rule, for the products rho (rho - 1) ... (rho - j + 1).
        indicial = POLYNOMIALS.multiply(&indicial, &[(-(j as i64)).into(), Number::ONE]);
        let Some(least_zeros) = top_zeros.checked_sub(order - j) else {
            continue;
        };
        below = remainder(&POLYNOMIALS.multiply(&below, &slope));
        if coefficients[j].is_empty() {
            continue;
        }
        match (POLYNOMIALS.remove_factor(&mut coefficients[j], irreducible) as usize)
            .cmp(&least_zeros)
        {
            Ordering::Less => return Ok(Exponents::Irregular),
            Ordering::Greater => continue,
            Ordering::Equal => {}
        }
        // Only a constant quotient of the two is of use, so no inverse modulo p is needed.
        let above = remainder(&coefficients[j]);
        let ratio = above[above.len() - 1].over(&below[below.len() - 1])?;
        is_constant &= above == POLYNOMIALS.scaled(&below, &ratio);
        indicial = POLYNOMIALS.add(&indicial, &[ratio]);
    }
    match is_constant {
        true => Exponents::of(indicial, order, constants, control),
        false => Ok(Exponents::Conjugate),
    }
}
