//! The exponents at a singular point of an equation in one modulus.

use crate::algebra::Number;

/// The roots of the indicial polynomial at a point.
#[derive(Clone, Debug)]
pub enum Exponents {
    /// The point is regular. Each root and each factor comes as often as its multiplicity.
    Regular {
        /// The roots that lie in the field. The rational ones come first, in ascending order.
        roots: Vec<Number>,
        /// The irreducible factors of higher degree.
        factors: Vec<Vec<Number>>,
    },
    /// The points are regular and lie outside the field, and their exponents are not the same.
    Conjugate,
    Irregular,
}

impl Exponents {
    /// The exponents, if they all lie in the field.
    pub fn all(&self) -> Option<&[Number]> {
        match self {
            Exponents::Regular { roots, factors } if factors.is_empty() => Some(roots),
            _ => None,
        }
    }

    /// The one exponent of a point with two or more, if they are equal. The monodromy there is a
    /// number times a maximally unipotent matrix.
    pub fn common(&self) -> Option<&Number> {
        let (first, others) = self.all()?.split_first()?;
        (!others.is_empty() && others.iter().all(|other| other == first)).then_some(first)
    }

    pub fn numbers(&self) -> Vec<&Number> {
        match self {
            Exponents::Regular { roots, factors } => {
                roots.iter().chain(factors.iter().flatten()).collect()
            }
            _ => Vec::new(),
        }
    }
}
