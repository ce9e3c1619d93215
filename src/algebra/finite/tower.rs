//! A tower of extensions of a prime field. With reducible relations it is a ring with divisors of zero.

use smallvec::SmallVec;

use crate::algebra::error::Result;
use crate::algebra::ring::axioms::{Coordinates, FiniteRing, Ring};
use crate::algebra::ring::prime::Prime;
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::univariate::arithmetic::Polynomials;

/// The ring F_p[t_1, ..., t_n] modulo one monic relation for each t_i. The coordinates of an
/// element list those of the coefficients of 1, t_n, t_n^2, ..., one after the other. So an element
/// of a lower level keeps its coordinates.
#[derive(Clone)]
pub struct FiniteTower {
    field: PrimeField,
    top: Level,
    dimension: usize,
}

/// The top level with its monic relation.
#[derive(Clone)]
enum Level {
    /// The relation is over the prime field.
    First(Vec<u64>),
    /// The relation is over this lower tower.
    Above(Box<FiniteTower>, Vec<Coordinates>),
}

fn trimmed(mut coordinates: Coordinates) -> Coordinates {
    while coordinates.last() == Some(&0) {
        coordinates.pop();
    }
    coordinates
}

impl FiniteTower {
    /// The prime field itself.
    pub fn new(prime: Prime) -> FiniteTower {
        FiniteTower {
            field: PrimeField::new(prime),
            top: Level::First(vec![0, 1]),
            dimension: 1,
        }
    }

    /// Any finite ring as a tower, with the same coordinates.
    pub fn of(ring: &impl FiniteRing) -> FiniteTower {
        let prime_field = FiniteTower::new(ring.characteristic());
        ring.relations()
            .into_iter()
            .fold(prime_field, FiniteTower::extended)
    }

    /// Adjoins a root of a monic polynomial.
    pub fn extended(self, relation: Vec<Coordinates>) -> FiniteTower {
        let (field, dimension) = (self.field, self.dimension * (relation.len() - 1));
        let top = match self.dimension {
            1 => Level::First(relation.iter().map(|value| field.element(value)).collect()),
            _ => Level::Above(Box::new(self), relation),
        };
        FiniteTower {
            field,
            top,
            dimension,
        }
    }

    /// An element of the level above, as a polynomial over this tower.
    fn split(&self, element: &[u64]) -> Vec<Coordinates> {
        element
            .chunks(self.dimension)
            .map(|part| self.element(part))
            .collect()
    }

    /// Undoes `split`.
    fn join(&self, polynomial: Vec<Coordinates>) -> Coordinates {
        let mut coordinates = Coordinates::new();
        for (power, coefficient) in polynomial.into_iter().enumerate() {
            coordinates.resize(power * self.dimension, 0);
            coordinates.extend(coefficient);
        }
        trimmed(coordinates)
    }
}

impl Ring for FiniteTower {
    type Element = Coordinates;
    /// With one level, the polynomial before any reduction. With more, the coordinates.
    type Sum = SmallVec<[u128; 3]>;

    fn integer(&self, value: i64) -> Coordinates {
        self.field.coordinates(&self.field.integer(value))
    }

    fn is_zero(&self, a: &Coordinates) -> bool {
        a.is_empty()
    }

    fn plus(&self, a: &Coordinates, b: &Coordinates) -> Coordinates {
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let mut sum = Coordinates::from_slice(long);
        for (entry, addend) in sum.iter_mut().zip(short) {
            *entry = self.field.plus(entry, addend);
        }
        trimmed(sum)
    }

    fn negated(&self, a: &Coordinates) -> Coordinates {
        a.iter()
            .map(|residue| self.field.negated(residue))
            .collect()
    }

    fn times(&self, a: &Coordinates, b: &Coordinates) -> Coordinates {
        self.dot(std::iter::once((a, b)))
    }

    fn inverse(&self, a: &Coordinates) -> Result<Coordinates> {
        Ok(match &self.top {
            Level::First(relation) => Polynomials(&self.field).inverse_modulo(a, relation)?.into(),
            Level::Above(lower, relation) => {
                lower.join(Polynomials(&**lower).inverse_modulo(&lower.split(a), relation)?)
            }
        })
    }

    fn add_product(&self, sum: &mut Self::Sum, a: &Coordinates, b: &Coordinates) {
        let mut add_convolution = |a: &[u64], b: &[u64]| {
            if sum.len() + 1 < a.len() + b.len() {
                sum.resize(a.len() + b.len() - 1, 0);
            }
            for (power, left) in a.iter().enumerate().filter(|&(_, &left)| left != 0) {
                for (entry, right) in sum[power..].iter_mut().zip(b) {
                    self.field.add_product(entry, left, right);
                }
            }
        };
        match &self.top {
            _ if a.is_empty() || b.is_empty() => {}
            Level::Above(lower, relation) if a.len() > 1 && b.len() > 1 => {
                let polynomials = Polynomials(&**lower);
                let product = polynomials.multiply(&lower.split(a), &lower.split(b));
                add_convolution(&[1], &lower.join(polynomials.divide(&product, relation).1));
            }
            // Either there is one level, and `total` reduces the product, or a factor lies in the
            // prime field and only scales the other.
            _ => add_convolution(a, b),
        }
    }

    fn total(&self, mut sum: Self::Sum) -> Coordinates {
        if let Level::First(relation) = &self.top {
            // The sum is divided by the relation, from its highest coefficient down.
            while sum.len() > self.dimension {
                let leading = self.field.total(sum.pop().unwrap_or(0));
                let (factor, start) = (self.field.negated(&leading), sum.len() - self.dimension);
                for (entry, coefficient) in sum[start..].iter_mut().zip(relation) {
                    self.field.add_product(entry, &factor, coefficient);
                }
            }
        }
        trimmed(
            sum.into_iter()
                .map(|entry| self.field.total(entry))
                .collect(),
        )
    }
}

impl FiniteRing for FiniteTower {
    fn characteristic(&self) -> Prime {
        self.field.characteristic()
    }

    fn dimension(&self) -> usize {
        self.dimension
    }

    fn element(&self, coordinates: &[u64]) -> Coordinates {
        trimmed(Coordinates::from_slice(coordinates))
    }

    fn coordinates(&self, element: &Coordinates) -> Coordinates {
        element.clone()
    }

    fn relations(&self) -> Vec<Vec<Coordinates>> {
        match &self.top {
            Level::First(relation) => vec![
                relation
                    .iter()
                    .map(|value| self.field.coordinates(value))
                    .collect(),
            ],
            Level::Above(lower, relation) => [lower.relations(), vec![relation.clone()]].concat(),
        }
    }
}
