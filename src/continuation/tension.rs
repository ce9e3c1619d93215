//! The solution of L T = f that is a series at 0 or at infinity, with no period added.
//!
//! f is algebraic, so some operator A annihilates it. Then T solves the homogeneous equation A L T = 0,
//! and its first terms are its coordinates in the local basis of A L.

use std::collections::BTreeMap;

use num_traits::ToPrimitive;

use super::connection::Connection;
use super::error::{Error, Result};
use super::local_basis::LeadingMonomial;
use super::operator::{DifferentialOperator, InZ, inverted, primitive, reversed};
use super::place::Place;
use crate::algebra::{
    Approximate, Branch, Combination, Curve, Independent, Number, POLYNOMIALS, Power,
    PuiseuxSeries, Tower, VaryingModuli, balls_of, common_denominator, has_decimals, plane_curve,
    total_derivative,
};
use crate::control::Control;
use crate::limits;
use crate::periods::{self, PicardFuchs};

/// L T = f, for an f that is not zero.
pub struct InhomogeneousEquation {
    /// The coefficients of the powers of theta in L.
    left_side: Vec<InZ>,
    /// The coefficients of the powers of y in the irreducible F with F(z, f) = 0.
    curve: Vec<InZ>,
    /// A L.
    homogeneous: DifferentialOperator,
}

/// The value of a tension, with the branch of the right side that it is for.
pub struct TensionValue {
    pub value: Approximate,
    /// The first terms of f, in z at the origin and in 1/z at infinity.
    pub head: PuiseuxSeries,
    pub branches: usize,
}

/// The coefficients of the powers of theta in the least A that annihilates the roots y(z) of a curve. It is
/// the first linear relation among y, theta y, theta^2 y, ... modulo F. A free modulus stands for z.
fn annihilator(curve: &[InZ], moduli: &VaryingModuli, control: &Control) -> Result<Vec<InZ>> {
    let (modulus, z) = (&moduli.0[0], moduli.0[0].generator_value());
    let in_y: Vec<Number> = curve
        .iter()
        .map(|in_z| POLYNOMIALS.value_at(in_z, &z))
        .collect();
    let monic = POLYNOMIALS.monic(&in_y)?;
    let reduced = |polynomial: InZ| POLYNOMIALS.divide(&polynomial, &monic).1;
    let theta_of_coefficients = |polynomial: &[Number]| -> Result<InZ> {
        let derivatives = polynomial
            .iter()
            .map(|value| Ok(&total_derivative(value, modulus)? * &z));
        Ok(POLYNOMIALS.trimmed(derivatives.collect::<Result<_>>()?))
    };
    // theta y = -(theta F)/(dF/dy).
    let inverse = POLYNOMIALS.inverse_modulo(&POLYNOMIALS.derivative(&monic), &monic)?;
    let minus_theta_y = reduced(POLYNOMIALS.multiply(&theta_of_coefficients(&monic)?, &inverse));
    let (mut derivative, mut derivatives) =
        (reduced(vec![Number::ZERO, Number::ONE]), Independent::new());
    let mut order = 0;
    let relation = loop {
        let vector: Combination<usize> = derivative.iter().cloned().enumerate().collect();
        if let Some(relation) = derivatives.add(&vector, control)? {
            break relation;
        }
        let by_chain_rule =
            POLYNOMIALS.multiply(&POLYNOMIALS.derivative(&derivative), &minus_theta_y);
        derivative =
            reduced(POLYNOMIALS.difference(&theta_of_coefficients(&derivative)?, &by_chain_rule));
        order += 1;
    };
    let mut coefficients: Vec<Number> = (0..order)
        .map(|power| -&relation.coefficient(&power))
        .collect();
    coefficients.push(Number::ONE);
    let denominator = common_denominator(&coefficients);
    let in_z = |value: &Number| {
        moduli
            .spelled_out(&(value * &denominator))
            .coefficients_in(modulus.generator)
    };
    Ok(coefficients
        .iter()
        .map(|value| POLYNOMIALS.trimmed(in_z(value)))
        .collect())
}

/// The product of two operators, by theta c(z) = c(z) theta + z c'(z).
fn composition(left: &[InZ], right: &[InZ]) -> Vec<InZ> {
    let mut product = vec![InZ::new(); left.len() + right.len() - 1];
    let mut theta_power_times_right = right.to_vec();
    for factor in left {
        let mut next = vec![InZ::new()];
        for (power, coefficient) in theta_power_times_right.iter().enumerate() {
            product[power] =
                POLYNOMIALS.add(&product[power], &POLYNOMIALS.multiply(factor, coefficient));
            let derivative = POLYNOMIALS.multiply(
                &POLYNOMIALS.derivative(coefficient),
                &[Number::ZERO, Number::ONE],
            );
            next[power] = POLYNOMIALS.add(&next[power], &derivative);
            next.push(coefficient.clone());
        }
        theta_power_times_right = next;
    }
    product
}

/// The terms through the exponent `highest` of the series with L T = f that has no term at an exponent of L.
/// `None` if every solution has a logarithm.
fn series_solution(
    by_theta: &[InZ],
    mut defect: BTreeMap<Power, Number>,
    highest: Power,
) -> Result<Option<BTreeMap<Power, Number>>> {
    let lags = by_theta.iter().map(Vec::len).max().unwrap_or(0);
    let mut terms = BTreeMap::new();
    while let Some((exponent, value)) = defect
        .pop_first()
        .filter(|(exponent, _)| *exponent <= highest)
    {
        if value.is_zero() {
            continue;
        }
        // L z^e is the sum of factor(j) z^(e + j).
        let factor = |lag: usize| {
            let in_theta: InZ = by_theta
                .iter()
                .map(|in_z| in_z.get(lag).cloned().unwrap_or_default())
                .collect();
            POLYNOMIALS.value_at(
                &in_theta,
                &Number::ratio(*exponent.numer(), *exponent.denom()),
            )
        };
        if factor(0).is_zero() {
            return Ok(None);
        }
        let coefficient = value.over(&factor(0))?;
        for lag in 1..lags {
            *defect.entry(exponent + lag as i64).or_default() += &-&(&coefficient * &factor(lag));
        }
        terms.insert(exponent, coefficient);
    }
    Ok(Some(terms))
}

impl InhomogeneousEquation {
    /// `None` if the right side is zero.
    pub fn new(equation: &PicardFuchs, tower: &Tower, control: &Control) -> Result<Option<Self>> {
        let operator = DifferentialOperator::of_equation(equation, tower, control)?;
        let (right_side, coordinates) = (&equation.equations[0].right_side, &equation.coordinates);
        if right_side.is_zero() {
            return Ok(None);
        }
        control.enter("branches of the right side", None);
        let curve = plane_curve(
            &coordinates.functions[0],
            right_side,
            &coordinates.moduli,
            control,
        )?;
        if !curve.iter().flatten().all(has_decimals) {
            return Err(Error::FreeModuli);
        }
        limits::EQUATION_ORDER.admit(curve.len() - 1)?;
        let product = composition(
            &annihilator(&curve, &coordinates.moduli, control)?,
            &operator.by_theta,
        );
        Ok(Some(InhomogeneousEquation {
            homogeneous: DifferentialOperator::new(
                primitive(product, control)?,
                operator.constants,
                control,
            )?,
            left_side: operator.by_theta,
            curve,
        }))
    }

    /// The tension that is a series at `start`, on one branch of f there, continued to `end`. The branches
    /// are counted from 0.
    pub fn tension(
        &self,
        [start, end]: [Place; 2],
        branch: usize,
        corners: &[Number],
        digits: u32,
        control: &Control,
    ) -> Result<TensionValue> {
        let connection =
            Connection::new(&self.homogeneous, [start.clone(), end], corners, control)?;
        // In w = 1/z the equation is multiplied by w^shift.
        let ((left_side, shift), curve) = match start {
            Place::Finite(_) => ((self.left_side.clone(), 0), self.curve.clone()),
            Place::Infinity => (inverted(&self.left_side), reversed(&self.curve)),
        };
        let branches = Branch::all(&Curve::plane(&curve), &self.homogeneous.constants, control)?;
        let count = branches.len();
        let branch = branches
            .into_iter()
            .nth(branch)
            .ok_or(periods::Error::NoSuchBranch { count })?;
        let branch = branch.map_err(periods::Error::from)?;

        let monomials = &connection.start.monomials;
        let exponent = |monomial: &LeadingMonomial| {
            let exponent = monomial.exponent.as_ref()?;
            Some(Power::new(
                exponent.numer().to_i64()?,
                exponent.denom().to_i64()?,
            ))
        };
        let highest = monomials
            .iter()
            .filter_map(exponent)
            .max()
            .unwrap_or_default();
        limits::ORDER.admit((highest - branch.head[0].0.degree()).to_integer().max(0))?;
        let right_side = branch
            .terms(highest - shift as i64, control)?
            .map_err(periods::Error::from)?;
        let right_side = right_side
            .into_iter()
            .map(|(exponent, value)| (exponent.degree() + shift as i64, value));
        let terms = series_solution(&left_side, right_side.collect(), highest)?
            .ok_or(Error::Logarithm(start))?;
        let coordinate = |monomial: &LeadingMonomial| {
            let term = exponent(monomial)
                .filter(|_| monomial.log_power == 0)
                .and_then(|exponent| terms.get(&exponent));
            term.cloned().unwrap_or_default()
        };
        let coordinates: Vec<Number> = monomials.iter().map(coordinate).collect();
        let (solution, is_bounded) = (
            |bits| Ok(vec![balls_of(&coordinates, bits, control)?]),
            false,
        );
        Ok(TensionValue {
            value: connection
                .values(solution, is_bounded, digits, control)?
                .remove(0),
            head: branch.head,
            branches: count,
        })
    }
}
