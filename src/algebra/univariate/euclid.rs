//! Euclid's algorithm. It fails with a division by zero if it meets a leading coefficient that is no unit.

use super::arithmetic::{Polynomials, Univariate};
use crate::algebra::error::{Error, Result};
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;

impl<R: Ring> Polynomials<'_, R> {
    /// The monic greatest common divisor. It is zero only if both are.
    pub fn gcd(
        self,
        left: &[R::Element],
        right: &[R::Element],
        control: &Control,
    ) -> Result<Univariate<R>> {
        let (mut previous, mut current) =
            (self.trimmed(left.to_vec()), self.trimmed(right.to_vec()));
        if previous.len() < current.len() {
            std::mem::swap(&mut previous, &mut current);
        }
        if current.is_empty() {
            std::mem::swap(&mut previous, &mut current);
        }
        while !current.is_empty() {
            control.check()?;
            let divisor = self.monic(&current)?;
            current = self.divide(&previous, &divisor).1;
            previous = divisor;
        }
        Ok(previous)
    }

    /// The monic greatest common divisor g of `element` and the monic `modulus`, and s with
    /// s * element = g modulo `modulus`.
    pub fn extended_gcd(
        self,
        element: &[R::Element],
        modulus: &[R::Element],
    ) -> Result<(Univariate<R>, Univariate<R>)> {
        let mut previous = (modulus.to_vec(), Vec::new());
        let mut current = (self.trimmed(element.to_vec()), vec![self.0.one()]);
        while let Some(leading) = current.0.last() {
            let scale = self.0.inverse(leading)?;
            current = (
                self.scaled(&current.0, &scale),
                self.scaled(&current.1, &scale),
            );
            let (quotient, remainder) = self.divide(&previous.0, &current.0);
            let cofactor = self.difference(&previous.1, &self.multiply(&quotient, &current.1));
            previous = std::mem::replace(&mut current, (remainder, cofactor));
        }
        Ok(previous)
    }

    /// Fails unless the element is prime to the monic modulus.
    pub fn inverse_modulo(
        self,
        element: &[R::Element],
        modulus: &[R::Element],
    ) -> Result<Univariate<R>> {
        let (common, inverse) = self.extended_gcd(element, modulus)?;
        if common.len() > 1 {
            Err(Error::DivisionByZero)
        } else {
            Ok(inverse)
        }
    }

    pub fn is_squarefree(self, polynomial: &[R::Element], control: &Control) -> Result<bool> {
        Ok(self
            .gcd(polynomial, &self.derivative(polynomial), control)?
            .len()
            == 1)
    }
}
