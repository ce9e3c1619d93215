//! A differential operator in theta = z d/dz whose coefficients are polynomials in z. A polynomial
//! is the list of its coefficients, from the constant one up.

use std::cmp::Ordering;

use super::error::Result;
use crate::algebra::{
    Number, POLYNOMIALS, Tower, lcm_of_denominators, plane_curve, series, univariate_gcd,
};
use crate::control::Control;
use crate::sorting::Sorting;

/// L = sum of c_k(z) theta^k.
pub struct Operator {
    /// The polynomials c_k. They are coprime, and the last one's lowest term has the coefficient 1.
    pub coefficients: Vec<Vec<Number>>,
    /// L as the sum of z^i P_i(theta), without the terms that vanish.
    pub terms: Vec<FactoredTerm>,
    /// The origin first and infinity last. The list is empty until the operator is analysed.
    pub singular_points: Vec<SingularPoint>,
}

/// A number, times a power of z, times polynomials in theta.
pub struct FactoredTerm {
    pub power: u32,
    pub scale: Number,
    /// Each polynomial with its multiplicity.
    pub factors: Vec<(Vec<Number>, u32)>,
}

pub struct SingularPoint {
    /// The irreducible polynomial of which the point is a root; `None` for infinity.
    pub place: Option<Vec<Number>>,
    /// The roots of the indicial polynomial, in ascending order. `None` if the point is irregular,
    /// or if they are not all rational.
    pub exponents: Option<Vec<Number>>,
}

/// The irreducible factors with their multiplicities, by degree and then by their rational
/// coefficients.
fn sorted_factors(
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

/// The roots in ascending order, each as often as its multiplicity. `None` unless there are `order`
/// of them and all are rational.
fn rational_roots(
    indicial: &[Number],
    order: usize,
    control: &Control,
) -> Result<Option<Vec<Number>>> {
    let monic = POLYNOMIALS.monic(indicial)?;
    if monic.len() != order + 1 || !monic.iter().all(Number::is_rational) {
        return Ok(None);
    }
    // The linear factors x + c are sorted by c, so in reverse their roots ascend.
    let mut roots = Vec::new();
    for (factor, multiplicity) in sorted_factors(&monic, &Tower::default(), control)?
        .into_iter()
        .rev()
    {
        let is_linear = factor.len() == 2;
        let copies = if is_linear { multiplicity as usize } else { 0 };
        roots.extend(vec![-&factor[0]; copies]);
    }
    Ok((roots.len() == order).then_some(roots))
}

impl Operator {
    /// Writes a monic operator in the coordinate z, and clears its denominators. `None` if some
    /// coefficient is no rational function of z.
    pub fn in_coordinate(
        monic: &[Number],
        z: &Number,
        control: &Control,
    ) -> Result<Option<Operator>> {
        let (mut fractions, mut common) = (Vec::new(), vec![Number::ONE]);
        for coefficient in monic {
            // A coefficient y is rational in z exactly if its curve is linear in y. The curve is
            // then numerator + denominator y = 0, so y is minus their quotient.
            let Ok([numerator, denominator]) =
                <[_; 2]>::try_from(plane_curve(z, coefficient, control)?)
            else {
                return Ok(None);
            };
            let shared = univariate_gcd(&common, &denominator, control)?;
            common = POLYNOMIALS.multiply(&common, &POLYNOMIALS.divide(&denominator, &shared).0);
            fractions.push((numerator, denominator));
        }
        // The common denominator is scaled so that its lowest term has the coefficient -1. The sign
        // cancels that of the quotients.
        let lowest = common
            .iter()
            .find(|value| !value.is_zero())
            .unwrap_or(&Number::ONE)
            .inverse()?;
        let common = POLYNOMIALS.multiply(&common, &[-&lowest]);
        let over_common_denominator = |(numerator, denominator): (Vec<Number>, Vec<Number>)| {
            POLYNOMIALS.multiply(&numerator, &POLYNOMIALS.divide(&common, &denominator).0)
        };
        let mut operator = Operator {
            coefficients: fractions.into_iter().map(over_common_denominator).collect(),
            terms: Vec::new(),
            singular_points: Vec::new(),
        };
        for (power, polynomial) in (0..).zip(operator.by_powers()) {
            if let Some(scale) = polynomial.last().cloned() {
                let monic = POLYNOMIALS.monic(&polynomial)?;
                let factors = Vec::from_iter((monic.len() > 1).then_some((monic, 1)));
                operator.terms.push(FactoredTerm {
                    power,
                    scale,
                    factors,
                });
            }
        }
        Ok(Some(operator))
    }

    /// Factors the terms over some constants, and finds the singular points. If that is stopped, what
    /// is left is still the operator.
    pub fn analyse(&mut self, constants: &Tower, control: &Control) -> Result<()> {
        self.terms = self.factored(constants, control)?;
        control.enter("singular points", None);
        self.singular_points = self.find_singular_points(constants, control)?;
        Ok(())
    }

    pub fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The polynomials P_i, with L = sum of z^i P_i(theta).
    pub fn by_powers(&self) -> Vec<Vec<Number>> {
        let length = self.coefficients.iter().map(Vec::len).max().unwrap_or(0);
        let column = |power: usize| {
            self.coefficients
                .iter()
                .map(|coefficient| coefficient.get(power).cloned().unwrap_or_default())
                .collect()
        };
        (0..length)
            .map(|power| POLYNOMIALS.trimmed(column(power)))
            .collect()
    }

    /// The terms z^i P_i(theta), with each P_i factored over the constants. The denominators of the
    /// factors are moved into the scale.
    fn factored(&self, constants: &Tower, control: &Control) -> Result<Vec<FactoredTerm>> {
        let mut terms = Vec::new();
        for (power, polynomial) in (0..).zip(self.by_powers()) {
            let Some(mut scale) = polynomial.last().cloned() else {
                continue;
            };
            let mut factors = sorted_factors(&polynomial, constants, control)?;
            for (factor, multiplicity) in &mut factors {
                let multiplier = Number::from(lcm_of_denominators(&*factor));
                scale = scale.over(&multiplier.power((*multiplicity).into())?)?;
                *factor = POLYNOMIALS.multiply(factor, &[multiplier]);
            }
            terms.push(FactoredTerm {
                power,
                scale,
                factors,
            });
        }
        Ok(terms)
    }

    fn find_singular_points(
        &self,
        constants: &Tower,
        control: &Control,
    ) -> Result<Vec<SingularPoint>> {
        let (order, by_powers) = (self.order(), self.by_powers());
        let origin = Some(vec![Number::ZERO, Number::ONE]);
        let mut points = vec![SingularPoint {
            place: origin,
            exponents: rational_roots(&by_powers[0], order, control)?,
        }];
        for (factor, _) in sorted_factors(&self.coefficients[order], constants, control)? {
            // The factor z is the origin, which is listed already.
            if !factor[0].is_zero() {
                points.push(SingularPoint {
                    exponents: self.exponents_at(&factor, control)?,
                    place: Some(factor),
                });
            }
        }
        // In 1/z, theta changes its sign.
        let last = by_powers[by_powers.len() - 1].iter().enumerate();
        let at_infinity: Vec<Number> = last
            .map(|(k, value)| value * &Number::sign(k % 2 == 1))
            .collect();
        points.push(SingularPoint {
            place: None,
            exponents: rational_roots(&at_infinity, order, control)?,
        });
        Ok(points)
    }

    /// The polynomials a_j with L = sum of a_j (d/dz)^j, from theta^k = sum of
    /// S(k, j) z^j (d/dz)^j. The S(k, j) are Stirling's numbers of the second kind.
    fn by_derivatives(&self) -> Vec<Vec<Number>> {
        let (mut sums, mut stirling) = (vec![Vec::new(); self.order() + 1], vec![Number::ONE]);
        for coefficient in &self.coefficients {
            for (j, number) in stirling.iter().enumerate() {
                let monomial = [vec![Number::ZERO; j], vec![number.clone()]].concat();
                sums[j] = POLYNOMIALS.add(&sums[j], &POLYNOMIALS.multiply(coefficient, &monomial));
            }
            // S(k + 1, j) = j S(k, j) + S(k, j - 1).
            stirling = POLYNOMIALS.add(
                &series::theta(&stirling),
                &[&[Number::ZERO], &stirling[..]].concat(),
            );
        }
        sums
    }

    /// The exponents at a root of an irreducible polynomial, by Fuchs's criterion. The indicial
    /// polynomial comes from the a_j for which j minus the order of their zero is largest. `None`
    /// if the point is irregular, or if the exponents are not all rational.
    ///
    /// Let p be that polynomial, n the order, and a_j = p^(m_j) b_j with b_j prime to p. The point
    /// is regular if always m_j >= m_n - (n - j). Each j with equality adds b_j/(b_n p'^(n - j)) at
    /// the root, times rho (rho - 1) ... (rho - j + 1), to the indicial polynomial in rho.
    fn exponents_at(
        &self,
        irreducible: &[Number],
        control: &Control,
    ) -> Result<Option<Vec<Number>>> {
        let (order, mut coefficients) = (self.order(), self.by_derivatives());
        let top_zeros = POLYNOMIALS.remove_factor(&mut coefficients[order], irreducible) as usize;
        let remainder = |polynomial: &[Number]| POLYNOMIALS.divide(polynomial, irreducible).1;
        // `below` is b_n p'^(n - j) and `above` is b_j, both modulo p.
        let (slope, mut below) = (
            POLYNOMIALS.derivative(irreducible),
            remainder(&coefficients[order]),
        );
        let mut indicial = vec![Number::ONE];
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
                Ordering::Less => return Ok(None),
                Ordering::Greater => continue,
                Ordering::Equal => {}
            }
            // The quotient of the two at the root must be a constant, so no inverse is needed.
            let above = remainder(&coefficients[j]);
            let ratio = above[above.len() - 1].over(&below[below.len() - 1])?;
            if above != POLYNOMIALS.scaled(&below, &ratio) {
                return Ok(None);
            }
            indicial = POLYNOMIALS.add(&indicial, &[ratio]);
        }
        rational_roots(&indicial, order, control)
    }
}
