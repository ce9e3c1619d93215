//! The unknown coefficients of a change, as auxiliary variables. Unknown k has the index 2k. One
//! that is known not to vanish is a unit, and the variable with the index 2k + 1 is its inverse.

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

/// The inverse of an unknown, or the unknown of an inverse.
pub fn inverse(unknown: Variable) -> Variable {
    // The auxiliary variables start at an even number, so this exchanges the indices 2k and 2k + 1.
    Variable(unknown.0 ^ 1)
}

pub fn is_inverse(unknown: Variable) -> bool {
    unknown.index() % 2 == 1
}

/// The inverse of a monomial in units and their inverses.
pub fn inverted(monomial: &Monomial) -> Monomial {
    monomial
        .factors()
        .map(|(unknown, exponent)| (inverse(unknown), exponent))
        .collect()
}

/// A power of a unit. A negative one is written as a power of its inverse.
pub fn signed_power(unit: Variable, exponent: i64) -> Monomial {
    Monomial::power(
        if exponent < 0 { inverse(unit) } else { unit },
        exponent.unsigned_abs() as u32,
    )
}

/// The polynomial with all units cancelled against their inverses.
pub fn cancelled(polynomial: &Polynomial) -> Polynomial {
    // If v is the inverse of u, then u^a v^b is divided by its gcd with u^b v^a.
    polynomial.map_keys(|monomial| monomial.without(&inverted(&monomial.split(is_unknown).0)))
}

/// An equivalent monic equation that has no inverses, and no unit as a factor.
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
