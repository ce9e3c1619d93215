//! The coefficients of a change. One that is known not to vanish is a unit, and has an inverse.

use std::collections::BTreeSet;

use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::variable::{Kind, Variable};

pub fn unknown(index: usize) -> Result<Variable> {
    Ok(Variable::auxiliary(2 * index)?)
}

pub fn is_unknown(variable: Variable) -> bool {
    variable.kind() == Kind::Auxiliary
}

/// Auxiliary variables come in pairs.
pub fn inverse(unknown: Variable) -> Variable {
    Variable(unknown.0 ^ 1)
}

pub fn is_inverse(unknown: Variable) -> bool {
    unknown.index() % 2 == 1
}

pub fn inverted(monomial: &Monomial) -> Monomial {
    monomial
        .factors()
        .map(|(unknown, exponent)| (inverse(unknown), exponent))
        .collect()
}

pub fn signed_power(unit: Variable, exponent: i64) -> Monomial {
    Monomial::power(
        if exponent < 0 { inverse(unit) } else { unit },
        exponent.unsigned_abs() as u32,
    )
}

/// Units cancel against their inverses.
pub fn cancelled(polynomial: &Polynomial) -> Polynomial {
    polynomial.map_keys(|monomial| monomial.without(&inverted(&monomial.split(is_unknown).0)))
}

/// The same equation without inverses, and without a unit as a factor.
pub fn cleared(equation: &Polynomial, units: &BTreeSet<Variable>) -> Result<Polynomial> {
    let mut factor = Monomial::one();
    for &unit in units {
        let exponent = |monomial: &Monomial| {
            i64::from(monomial.exponent(unit)) - i64::from(monomial.exponent(inverse(unit)))
        };
        factor = factor.beside(&signed_power(
            unit,
            -equation.keys().map(exponent).min().unwrap_or(0),
        ));
    }
    cancelled(&equation.times_term(&factor, &Number::ONE)?).monic()
}
