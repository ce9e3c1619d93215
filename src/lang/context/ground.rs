//! Takes values to the prime field, in characteristic p.
//!
//! Charges, sizes and counters are rational in every characteristic, and nothing tells them from
//! coefficients until they are used. So a number stays rational until it meets a variable or a
//! residue, or a function that takes coefficients.

use std::sync::Arc;

use super::state::Context;
use crate::algebra;
use crate::algebra::{GroundField, Matrix, Polynomial};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::source::Span;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;

/// Whether a polynomial is a constant in ℚ, and so has neither variables nor residues.
fn is_rational(polynomial: &Polynomial) -> bool {
    polynomial
        .iter()
        .all(|(monomial, value)| monomial.is_one() && value.is_rational())
}

/// Whether a value is made of rational numbers alone, as far as arithmetic can reach into it.
fn stays_rational(value: &Value) -> bool {
    match value {
        Value::Polynomial(polynomial, _) => is_rational(polynomial),
        Value::Matrix(value) => value.matrix.nonzero().all(is_rational),
        Value::List(list) => list.items.iter().all(stays_rational),
        Value::Text(_) | Value::Truth(..) | Value::Summands(_) | Value::Approximate(_) => true,
        _ => false,
    }
}

fn is_zero(value: &Value) -> bool {
    match value {
        Value::Polynomial(polynomial, _) => polynomial.is_zero(),
        Value::Matrix(value) => value.matrix.nonzero().next().is_none(),
        _ => false,
    }
}

/// The value with its coefficients reduced modulo p. This fails if p divides a denominator.
fn image(value: &Value, ground: GroundField) -> algebra::Result<Value> {
    let of_matrix = |matrix: &Matrix| matrix.try_map(|entry| entry.image(ground));
    let mut value = value.clone();
    match &mut value {
        Value::Polynomial(polynomial, _) => *polynomial = Arc::new(polynomial.image(ground)?),
        Value::Matrix(value) => value.matrix = Arc::new(of_matrix(&value.matrix)?),
        Value::Brane(brane) => {
            let factorization = Arc::make_mut(&mut brane.factorization);
            factorization.matrix = of_matrix(&factorization.matrix)?;
            factorization.potential = factorization.potential.image(ground)?;
        }
        Value::Bulk(bulk) => {
            let bulk = Arc::make_mut(bulk);
            bulk.polynomial = bulk.polynomial.image(ground)?;
        }
        Value::List(list) => {
            for item in &mut Arc::make_mut(list).items {
                *item = image(item, ground)?;
            }
        }
        _ => {}
    }
    Ok(value)
}

impl Context {
    /// Whether the session computes in characteristic p.
    pub fn is_modular(&self) -> bool {
        self.scope.tower.ground != GroundField::Rationals
    }

    /// Reduces the result of an expression modulo p, unless it consists of rational numbers alone.
    /// A list is left as it is, since it may hold both counts and polynomials.
    pub fn settled(&self, value: Value, span: &Span) -> Result<Value> {
        if !self.is_modular() || matches!(value, Value::List(_)) || stays_rational(&value) {
            return Ok(value);
        }
        image(&value, self.scope.tower.ground).at(span)
    }

    /// Reduces all operands modulo p, the rational ones too. In characteristic 0 nothing changes.
    pub fn take_to_ground_field(&self, operands: &mut [Operand<'_>]) -> Result<()> {
        if !self.is_modular() {
            return Ok(());
        }
        for operand in operands.iter_mut() {
            operand.value = image(&operand.value, self.scope.tower.ground).at(operand.span)?;
        }
        Ok(())
    }

    /// Reduces all operands of an operation modulo p, unless they are all rational.
    pub fn take_to_one_field(&self, operands: &mut [Operand<'_>]) -> Result<()> {
        if self.is_modular()
            && !operands
                .iter()
                .all(|operand| stays_rational(&operand.value))
        {
            self.take_to_ground_field(operands)?;
        }
        Ok(())
    }

    /// Refuses a product of zero and a factor with p in its denominator. A zero does not show its
    /// field, so it may be what is left of p x, and (p x)(1/p) must not silently give 0.
    pub fn refuse_zero_times_inverse_of_p(&self, factors: &[Operand<'_>]) -> Result<()> {
        if self.is_modular() && factors.iter().any(|factor| is_zero(&factor.value)) {
            for factor in factors {
                image(&factor.value, self.scope.tower.ground).at(factor.span)?;
            }
        }
        Ok(())
    }

    /// Refuses to divide a coefficient by a multiple of p. A zero counts as a coefficient, since it
    /// does not show its field. A rational dividend may be divided, as in the charge 1/p.
    pub fn expect_defined_quotient(&self, [dividend, divisor]: &[Operand<'_>; 2]) -> Result<()> {
        let is_coefficient = is_zero(&dividend.value) || !stays_rational(&dividend.value);
        if is_coefficient
            && let Ok(number) = divisor.number()
            && !number.is_zero()
        {
            self.scope
                .tower
                .ground
                .image(&number.inverse()?)
                .at(divisor.span)?;
        }
        Ok(())
    }

    /// Warns if zero is compared with a nonzero multiple of p. They are compared as rational
    /// numbers, but the zero may have come from a computation modulo p.
    pub fn warn_of_congruence(&mut self, sides: &[Operand<'_>; 2], span: &Span) {
        let (ground, [left, right]) = (self.scope.tower.ground, sides);
        let (Ok(left), Ok(right)) = (left.rational(), right.rational()) else {
            return;
        };
        let is_congruent = ground
            .image(&(&left - &right))
            .is_ok_and(|difference| difference.is_zero());
        if left != right && is_congruent && (left.is_zero() || right.is_zero()) {
            let message = format!(
                "these are compared as rational numbers, although they are equal modulo {}",
                ground.characteristic()
            );
            let warning = Diagnostic::new(Code::Congruent, message).at(span);
            self.warn(warning.help("to compare them as coefficients, multiply both by a variable"));
        }
    }
}
