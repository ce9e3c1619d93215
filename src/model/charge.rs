//! R-charges and weights. They are rational, whatever the field of the coefficients.

use std::ops::{Add, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::algebra::Number;

/// W has the charge 2, and Q has 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Charge(pub BigRational);

/// The degree of a parameter or an F-term, in the units in which the variables have integer
/// weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weight(pub BigRational);

impl Charge {
    /// The charge numerator/denominator. The denominator must not be zero.
    pub fn ratio(numerator: impl Into<i128>, denominator: impl Into<i128>) -> Charge {
        // Reducing in machine words is far quicker.
        let (numerator, denominator) =
            num_rational::Ratio::new(numerator.into(), denominator.into()).into_raw();
        Charge(BigRational::new_raw(numerator.into(), denominator.into()))
    }

    /// The weight of a coefficient that brings a state of this charge to the charge `total`, if W
    /// has the weight `degree`. It is (total - charge) degree/2.
    pub fn weight_to_reach(&self, total: i64, degree: i64) -> Weight {
        let missing = self.0.denom() * total - self.0.numer();
        Weight(BigRational::new(
            missing * degree,
            self.0.denom() * BigInt::from(2),
        ))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl Weight {
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub fn is_positive(&self) -> bool {
        self.0.is_positive()
    }

    /// Numerator and denominator, if both fit a word.
    pub fn to_words(&self) -> Option<(i64, i64)> {
        self.0.numer().to_i64().zip(self.0.denom().to_i64())
    }
}

impl Add for &Charge {
    type Output = Charge;

    fn add(self, other: &Charge) -> Charge {
        Charge(&self.0 + &other.0)
    }
}

impl Sub for &Charge {
    type Output = Charge;

    fn sub(self, other: &Charge) -> Charge {
        Charge(&self.0 - &other.0)
    }
}

impl From<&Charge> for Number {
    fn from(charge: &Charge) -> Number {
        charge.0.clone().into()
    }
}

impl From<&Weight> for Number {
    fn from(weight: &Weight) -> Number {
        weight.0.clone().into()
    }
}
