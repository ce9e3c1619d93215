//! The traits of rings and of finite rings, against which the generic algorithms are written.

use std::fmt::Debug;

use num_bigint::BigUint;
use smallvec::SmallVec;

use super::prime::{Prime, Pseudorandom};
use crate::algebra::error::Result;

/// A commutative ring. The value holds what its elements share, such as a modulus.
pub trait Ring {
    /// Each element has one representation, and the default is zero.
    type Element: Clone + Debug + Default + PartialEq;
    /// A sum of products that is not reduced yet. The default is zero.
    type Sum: Clone + Default;

    fn integer(&self, value: i64) -> Self::Element;
    fn plus(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn negated(&self, a: &Self::Element) -> Self::Element;
    fn times(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// Fails with a division by zero for every element that is no unit.
    fn inverse(&self, a: &Self::Element) -> Result<Self::Element>;
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Element, b: &Self::Element);
    /// Reduces a sum of products to an element.
    fn total(&self, sum: Self::Sum) -> Self::Element;

    /// The product of two polynomials over this ring, by a quicker way than multiplying all pairs
    /// of coefficients. `None` if the ring has no such way, or they are too short for it to pay.
    fn long_product(&self, _: &[Self::Element], _: &[Self::Element]) -> Option<Vec<Self::Element>> {
        None
    }

    fn one(&self) -> Self::Element {
        self.integer(1)
    }

    #[inline]
    fn is_zero(&self, a: &Self::Element) -> bool {
        *a == Self::Element::default()
    }

    #[inline]
    fn minus(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.plus(a, &self.negated(b))
    }

    /// The sum of the products of some pairs.
    #[inline]
    fn dot<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Element, &'a Self::Element)>,
    ) -> Self::Element
    where
        Self::Element: 'a,
    {
        let mut sum = Self::Sum::default();
        for (a, b) in pairs {
            self.add_product(&mut sum, a, b);
        }
        self.total(sum)
    }

    fn power(&self, base: &Self::Element, exponent: &BigUint) -> Self::Element {
        let mut power = self.one();
        for bit in (0..exponent.bits()).rev() {
            power = self.times(&power, &power);
            if exponent.bit(bit) {
                power = self.times(&power, base);
            }
        }
        power
    }

    /// 1, base, ..., base^highest.
    fn powers(&self, base: &Self::Element, highest: usize) -> Vec<Self::Element> {
        let mut powers = vec![self.one()];
        for exponent in 0..highest {
            powers.push(self.times(&powers[exponent], base));
        }
        powers
    }
}

/// The residues of an element in a basis over the prime field, without trailing zeros.
pub type Coordinates = SmallVec<[u64; 4]>;

/// A ring of finite dimension over a prime field. The image of a number field is one, and need not
/// be a field.
pub trait FiniteRing: Ring {
    fn characteristic(&self) -> Prime;
    /// The dimension over the prime field.
    fn dimension(&self) -> usize;
    /// The element with these coordinates. Those beyond the end of the list are zero.
    fn element(&self, coordinates: &[u64]) -> Self::Element;
    fn coordinates(&self, element: &Self::Element) -> Coordinates;

    /// The monic relations of the tower of generators that the coordinates refer to, the lowest
    /// level first.
    fn relations(&self) -> Vec<Vec<Coordinates>> {
        Vec::new()
    }

    /// The number of elements.
    fn size(&self) -> BigUint {
        BigUint::from(self.characteristic().0).pow(self.dimension() as u32)
    }

    fn random(&self, rng: &mut Pseudorandom) -> Self::Element {
        let residues = (0..self.dimension()).map(|_| rng.step() % self.characteristic().0);
        self.element(&residues.collect::<Coordinates>())
    }
}
