//! The ground field of a tower: the rationals or a prime field.

use super::coefficient::Number;
use crate::algebra::error::{Error, Result};
use crate::algebra::ring::prime::Prime;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum GroundField {
    #[default]
    Rationals,
    Prime(Prime),
}

impl Number {
    /// A residue as the integer between -p/2 and p/2. Any other number is returned as it is.
    #[inline]
    pub fn representative(&self) -> Number {
        match self.as_residue() {
            Some((value, Prime(prime))) if value > prime / 2 => {
                (value as i64 - prime as i64).into()
            }
            Some((value, _)) => (value as i64).into(),
            None => self.clone(),
        }
    }
}

/// `Number::ONE` and the other integers are rationals, but may multiply an element of any field. A
/// coefficient that is stored must come from these methods or from such an element. Otherwise p
/// copies of it would not add up to zero in characteristic p.
impl GroundField {
    /// The ground field of a number. Zero lies in all of them, and counts as rational.
    pub fn of(number: &Number) -> GroundField {
        if let Some(value) = number.algebraic() {
            return GroundField::of(value.field.one());
        }
        match (number.as_residue(), number.fraction()) {
            (Some((_, prime)), _) => GroundField::Prime(prime),
            (_, Some(fraction)) => GroundField::of(&fraction.denominator),
            _ => GroundField::Rationals,
        }
    }

    /// The ground field of this characteristic, which must be 0 or a prime below 2^62.
    pub fn with_characteristic(number: i64) -> Option<GroundField> {
        match u64::try_from(number).ok()? {
            0 => Some(GroundField::Rationals),
            prime if prime < 1 << 62 && primal_check::miller_rabin(prime) => {
                Some(GroundField::Prime(Prime(prime)))
            }
            _ => None,
        }
    }

    pub fn characteristic(self) -> u64 {
        match self {
            GroundField::Rationals => 0,
            GroundField::Prime(prime) => prime.0,
        }
    }

    pub fn integer(self, value: i64) -> Number {
        match self {
            GroundField::Rationals => value.into(),
            GroundField::Prime(prime) => Number::residue(prime.of_word(value), prime),
        }
    }

    /// Fails if the characteristic is positive and at most `bound`. This guards methods that divide
    /// by the integers up to that bound.
    pub fn expect_characteristic_above(self, bound: u64) -> Result<()> {
        match self {
            GroundField::Prime(Prime(prime)) if prime <= bound => {
                Err(Error::SmallCharacteristic { prime, bound })
            }
            _ => Ok(()),
        }
    }

    pub fn one(self) -> Number {
        self.integer(1)
    }

    /// The image of a rational. Any other number is returned as it is.
    pub fn image(self, number: &Number) -> Result<Number> {
        match self {
            GroundField::Prime(_) if number.to_integer().is_some() => Ok(number * &self.one()),
            GroundField::Prime(prime) if number.is_rational() => {
                let value = number.to_rational().unwrap_or_default();
                let residue = prime
                    .of_rational(&value)
                    .ok_or(Error::DivisionByCharacteristic(prime.0))?;
                Ok(Number::residue(residue, prime))
            }
            _ => Ok(number.clone()),
        }
    }

    /// 1/count in this field. It fails if the characteristic divides `count`.
    pub fn reciprocal(self, count: i64) -> Result<Number> {
        match self {
            GroundField::Rationals => Ok(Number::ratio(1, count)),
            GroundField::Prime(_) => self.image(&Number::ratio(1, count)),
        }
    }
}
