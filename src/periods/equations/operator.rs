//! A differential operator whose coefficients are polynomials in the coordinates.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;

use super::coordinates::Coordinates;
use super::equation::{Equation, ThetaPolynomial};
use super::singular_points::sorted_factors;
use crate::algebra::{
    Ansatz, Combination, Monomial, MultiIndex, Number, POLYNOMIALS, Polynomial, Tower, Unknown,
    Variable, factor_polynomial, lcm_of_denominators, plane_curve, univariate_gcd,
};
use crate::control::Control;
use crate::limits;
use crate::periods::error::Result;
use crate::sorting::Sorting;

/// L = sum of z^b P_b(theta), as the map from b to P_b. No P_b is zero.
#[derive(Clone)]
pub struct Operator(pub BTreeMap<MultiIndex, ThetaPolynomial>);

/// A number, times a monomial in the coordinates, times polynomials in the thetas.
#[derive(Clone)]
pub struct FactoredTerm {
    pub power: MultiIndex,
    pub scale: Number,
    /// Each polynomial with its multiplicity.
    pub factors: Vec<(ThetaPolynomial, u32)>,
}

/// The unknowns z^b v_a for some vectors, with b through a degree. Those of a higher b come later.
pub fn unknowns(vectors: usize, variables: usize, degree: u32) -> Vec<Unknown> {
    let monomials = MultiIndex::through(variables, degree).into_iter();
    let with_each_vector =
        |power: MultiIndex| (0..vectors).map(move |vector| (vector, power.clone()));
    monomials.flat_map(with_each_vector).collect()
}

/// The irreducible factors of a polynomial in the thetas, with their multiplicities. Those in several
/// thetas are sorted by their monomials, and then by their rational coefficients.
fn irreducible_factors(
    polynomial: &ThetaPolynomial,
    constants: &Tower,
    control: &Control,
) -> Result<Vec<(ThetaPolynomial, u32)>> {
    let count = polynomial[0].0.len();
    if count == 1 {
        let coefficients = Equation::homogeneous(polynomial.clone()).coefficients();
        let factors = sorted_factors(&coefficients, constants, control)?.into_iter();
        let as_operator = |factor| Equation::ordinary(factor, Number::ZERO).operator;
        return Ok(factors
            .map(|(factor, power)| (as_operator(factor), power))
            .collect());
    }
    let thetas: Vec<Variable> = (0..count)
        .map(Variable::auxiliary)
        .collect::<Result<_, _>>()?;
    let named: Polynomial = polynomial.map_keys(|monomial| {
        thetas
            .iter()
            .copied()
            .zip(monomial.iter().copied())
            .collect()
    });
    let exponents = |monomial: &Monomial| {
        thetas
            .iter()
            .map(|&theta| monomial.exponent(theta))
            .collect()
    };
    let mut factors = Vec::new();
    for (factor, multiplicity) in factor_polynomial(&named, &thetas, constants.levels(), control)? {
        let factor = Equation::homogeneous(factor.map_keys(exponents));
        factors.push((
            factor.with_leading_coefficient(&Number::ONE)?.operator,
            multiplicity,
        ));
    }
    factors.order_by_key(|(factor, _)| {
        let terms = factor
            .iter()
            .map(|(monomial, value)| (monomial.clone(), value.to_rational()));
        (
            factor[factor.len() - 1].0.degree(),
            factor.len(),
            Vec::from_iter(terms),
        )
    });
    Ok(factors)
}

impl Operator {
    /// From terms c z^b theta^a, each given as (b, a, c).
    pub fn from_terms(terms: impl Iterator<Item = (MultiIndex, MultiIndex, Number)>) -> Operator {
        let mut by_powers: BTreeMap<MultiIndex, Vec<_>> = BTreeMap::new();
        for (power, monomial, coefficient) in terms.filter(|(.., value)| !value.is_zero()) {
            by_powers
                .entry(power)
                .or_default()
                .push((monomial, coefficient));
        }
        Operator(
            by_powers
                .into_iter()
                .map(|(power, terms)| (power, terms.into()))
                .collect(),
        )
    }

    /// A relation of an `Ansatz` whose vectors go with these monomials in the thetas. It is scaled to
    /// coprime integers if it is rational, and so that it starts with a positive term.
    pub fn of_relation(
        relation: &Combination<usize>,
        unknowns: &[Unknown],
        monomials: &[MultiIndex],
    ) -> Result<Operator> {
        let operator = Operator::from_terms(relation.iter().map(|(place, coefficient)| {
            let (vector, power) = &unknowns[*place];
            (
                power.clone(),
                monomials[*vector].clone(),
                coefficient.clone(),
            )
        }));
        let lowest = operator.0.values().next().and_then(|lowest| lowest.last());
        let monic = operator.scaled(&lowest.map_or(&Number::ONE, |(_, value)| value).inverse()?);
        let denominators = monic.numbers().filter_map(Number::to_rational);
        let common = denominators.fold(BigInt::from(1), |common, value| common.lcm(value.denom()));
        Ok(monic.scaled(&common.into()))
    }

    /// The multiple of an equation's operator whose coefficients are coprime polynomials in the
    /// coordinates. `None` if there is none, or for several coordinates none within the limit.
    pub fn of(
        equation: &Equation,
        coordinates: &Coordinates,
        control: &Control,
    ) -> Result<Option<Operator>> {
        let monic = equation.with_leading_coefficient(&Number::ONE)?;
        match coordinates.count() {
            1 => Operator::by_plane_curves(&monic.coefficients(), coordinates, control),
            _ => Operator::by_ansatz(&monic.operator, coordinates, control),
        }
    }

    /// In one coordinate. The lowest term of the last coefficient becomes 1.
    fn by_plane_curves(
        monic: &[Number],
        coordinates: &Coordinates,
        control: &Control,
    ) -> Result<Option<Operator>> {
        let (mut fractions, mut common) = (Vec::new(), vec![Number::ONE]);
        for coefficient in monic {
            // A coefficient y is rational in z exactly if its curve is linear in y. The curve is
            // then numerator + denominator y = 0, so y is minus their quotient.
            let curve = plane_curve(
                &coordinates.functions[0],
                coefficient,
                &coordinates.moduli,
                control,
            )?;
            let Ok([numerator, denominator]) = <[_; 2]>::try_from(curve) else {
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
        let mut terms = Vec::new();
        for (order, (numerator, denominator)) in (0..).zip(fractions) {
            let cofactor = POLYNOMIALS.divide(&common, &denominator).0;
            for (power, value) in (0..).zip(POLYNOMIALS.multiply(&numerator, &cofactor)) {
                terms.push((
                    MultiIndex::from_iter([power]),
                    MultiIndex::from_iter([order]),
                    value,
                ));
            }
        }
        Ok(Some(Operator::from_terms(terms.into_iter())))
    }

    /// Finds the polynomials p_a with p_a = c_a p, where c_a are the coefficients of a monic operator
    /// and p is the last of the p_a. Each of these conditions is one component of the vectors.
    fn by_ansatz(
        monic: &ThetaPolynomial,
        coordinates: &Coordinates,
        control: &Control,
    ) -> Result<Option<Operator>> {
        let (monomials, last) = (Vec::from_iter(monic.keys().cloned()), monic.len() - 1);
        let mut vectors =
            Vec::from_iter((0..last).map(|place| Combination::term(place, Number::ONE)));
        vectors.push((0..last).map(|place| (place, -&monic[place].1)).collect());
        let ansatz = Ansatz::new(
            &coordinates.moduli,
            &coordinates.functions,
            &vectors,
            control,
        )?;
        for degree in 0.. {
            let unknowns = unknowns(monomials.len(), coordinates.count(), degree);
            if limits::ANSATZ.admit(unknowns.len()).is_err() {
                break;
            } else if let Some(relation) = ansatz.relations(&unknowns, 1, control)?.first() {
                return Operator::of_relation(relation, &unknowns, &monomials).map(Some);
            }
        }
        Ok(None)
    }

    fn scaled(&self, factor: &Number) -> Operator {
        let terms = self.0.iter();
        Operator(
            terms
                .map(|(power, polynomial)| (power.clone(), polynomial.scaled(factor)))
                .collect(),
        )
    }

    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let terms = self.0.values().flat_map(|polynomial| polynomial.iter());
        terms.map(|(_, coefficient)| coefficient)
    }

    pub fn order(&self) -> u32 {
        let monomials = self.0.values().flat_map(Combination::keys);
        monomials.map(MultiIndex::degree).max().unwrap_or(0)
    }

    /// The operator with values put for the coordinates in its coefficients.
    pub fn at(&self, point: &[Number]) -> Result<ThetaPolynomial> {
        let mut sum = ThetaPolynomial::zero();
        for (power, polynomial) in &self.0 {
            sum = sum.plus_multiple(&power.value_at(point)?, polynomial);
        }
        Ok(sum)
    }

    /// theta_i L, by theta_i z^b = z^b (theta_i + b_i).
    pub fn after_theta(&self, index: usize) -> Operator {
        let term = |(power, polynomial): (&MultiIndex, &ThetaPolynomial)| {
            let raised = polynomial.map_keys(|monomial| monomial.raised(index));
            (
                power.clone(),
                raised.plus_multiple(&i64::from(power[index]).into(), polynomial),
            )
        };
        Operator(self.0.iter().map(term).collect())
    }

    /// In one coordinate: the polynomials c_k, with L = sum of c_k(z) theta^k.
    pub fn coefficients(&self) -> Vec<Vec<Number>> {
        let mut coefficients = vec![Vec::new(); self.order() as usize + 1];
        for (power, polynomial) in &self.0 {
            for (monomial, value) in polynomial.iter() {
                let in_z = &mut coefficients[monomial[0] as usize];
                in_z.resize(power[0] as usize, Number::ZERO);
                in_z.push(value.clone());
            }
        }
        coefficients
    }

    /// The terms z^b P_b(theta), by ascending degree in z and with z_1 before z_2. With some
    /// `constants`, each P_b is factored over them, and the denominators of the factors are moved
    /// into the scale.
    pub fn terms(&self, constants: Option<&Tower>, control: &Control) -> Result<Vec<FactoredTerm>> {
        let mut terms = Vec::new();
        for (power, polynomial) in &self.0 {
            let (highest, mut scale) = polynomial[polynomial.len() - 1].clone();
            let mut factors = Vec::new();
            match constants {
                _ if highest.degree() == 0 => {}
                None => factors.push((polynomial.scaled(&scale.inverse()?), 1)),
                Some(constants) => {
                    for (factor, multiplicity) in
                        irreducible_factors(polynomial, constants, control)?
                    {
                        let coefficients = factor.iter().map(|(_, value)| value);
                        let multiplier = Number::from(lcm_of_denominators(coefficients));
                        scale = scale.over(&multiplier.power(multiplicity.into())?)?;
                        factors.push((factor.scaled(&multiplier), multiplicity));
                    }
                }
            }
            terms.push(FactoredTerm {
                power: power.clone(),
                scale,
                factors,
            });
        }
        terms.order_by_key(|term| (term.power.degree(), std::cmp::Reverse(term.power.clone())));
        Ok(terms)
    }
}
