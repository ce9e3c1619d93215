//! Euclid's algorithm. It fails with a division by zero if it meets a leading coefficient that is no unit.

use super::arithmetic::{Polynomials, Univariate};
use crate::algebra::error::{Error, Result};
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;

/// The state of the extended Euclidean algorithm on an element and a modulus: the last two pairs
/// (remainder, cofactor), each with remainder = cofactor * element modulo the modulus.
pub struct RemainderSequence<'a, R: Ring> {
    polynomials: Polynomials<'a, R>,
    /// This remainder is monic.
    pub previous: (Univariate<R>, Univariate<R>),
    pub current: (Univariate<R>, Univariate<R>),
}

impl<'a, R: Ring> RemainderSequence<'a, R> {
    /// Starts the algorithm. The modulus must be monic.
    pub fn new(
        polynomials: Polynomials<'a, R>,
        element: &[R::Element],
        modulus: &[R::Element],
    ) -> Self {
        RemainderSequence {
            polynomials,
            previous: (modulus.to_vec(), Vec::new()),
            current: (
                polynomials.trimmed(element.to_vec()),
                vec![polynomials.0.one()],
            ),
        }
    }

    /// Whether the current remainder is zero, so that the previous one is the gcd.
    pub fn is_finished(&self) -> bool {
        let (remainder, _) = &self.current;
        remainder.is_empty()
    }

    /// Divides the previous remainder by the current one, which must not be zero.
    pub fn step(&mut self) -> Result<()> {
        let (polynomials, (remainder, cofactor)) = (self.polynomials, &self.current);
        let scale = polynomials.0.inverse(&remainder[remainder.len() - 1])?;
        let monic = (
            polynomials.scaled(remainder, &scale),
            polynomials.scaled(cofactor, &scale),
        );
        let (quotient, remainder) = polynomials.divide(&self.previous.0, &monic.0);
        let cofactor =
            polynomials.difference(&self.previous.1, &polynomials.multiply(&quotient, &monic.1));
        (self.previous, self.current) = (monic, (remainder, cofactor));
        Ok(())
    }
}

impl<R: Ring> Polynomials<'_, R> {
    /// The monic greatest common divisor, or zero if both polynomials are zero.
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
        // If one is zero, the other must still pass through the loop to become monic.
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
        let mut remainders = RemainderSequence::new(self, element, modulus);
        while !remainders.is_finished() {
            remainders.step()?;
        }
        Ok(remainders.previous)
    }

    /// The inverse of an element modulo a monic polynomial. It fails unless the two are coprime.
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
