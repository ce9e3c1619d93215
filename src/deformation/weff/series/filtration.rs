//! A proof that the closed formula ends, for a recursion that ends although no positive grading
//! bounds it.
//!
//! Let W be tame of weight d, and give each row a degree r. The level of a term of Q_def is d/2
//! minus its weight in the coordinates minus r(row) - r(column), and for the curvature and the bulk
//! d stands in place of d/2. Levels add in products, and the residue of a trace vanishes above the
//! level d (3 - c)/2. So the series ends if no level in Q_def is negative, and all those in the
//! curvature and the bulk are positive.

use super::bidegree::Bidegree;
use crate::algebra::{Monomial, Packing, Term, Vector, Word};
use crate::brane::Parity;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::model::JacobiRing;

pub struct Filtration {
    /// With the standard monomials of the top terms of W, on which no higher residue depends on the
    /// bulk.
    pub jacobi: JacobiRing,
    /// The highest level of a term of W_eff.
    pub effective: Bidegree,
    pub lowest_curvature: Bidegree,
    pub degrees: Degrees,
    pub curvature: SparseMatrix<Monomial>,
}

pub struct Degrees {
    pub packing: Packing,
    pub weights: Vec<i64>,
    pub potential: i64,
    pub rows: Vec<i64>,
}

impl Degrees {
    pub fn filtration_degree(&self, term: Term, parity: Parity) -> i64 {
        let full_weight = if parity == Parity::Odd {
            self.potential / 2
        } else {
            self.potential
        };
        full_weight - self.packing.weight(term, &self.weights) - self.rows[term.row()]
            + self.rows[term.column()]
    }

    pub fn lowest_filtration_degree(&self, terms: impl Iterator<Item = Term>) -> i64 {
        terms
            .map(|term| self.filtration_degree(term, Parity::Even))
            .min()
            .unwrap_or(self.potential)
    }
}

impl Filtration {
    pub fn of_term(&self, term: Term, parity: Parity) -> Bidegree {
        Bidegree::of_weight(self.degrees.filtration_degree(term, parity))
    }

    /// The lowest level in a bulk term.
    pub fn of_scalar(&self, polynomial: &Vector) -> Bidegree {
        Bidegree::of_weight(
            self.degrees
                .lowest_filtration_degree(polynomial.keys().copied()),
        )
    }

    /// The whole curvature, with the F-terms as placeholders.
    pub fn curvature<W: Word>(&self) -> SparseMatrix<W> {
        self.curvature
            .entries()
            .map(|(term, word, value)| (term, W::from_monomial(word), value.clone()))
            .collect()
    }
}
