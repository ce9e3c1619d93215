//! A proof that the closed formula ends, for a recursion that ends although no positive grading
//! bounds it.
//!
//! Let W be tame of weight d, as `model/tameness.rs` defines it, and let c be the central charge
//! for its weights. Give each row a degree r. The filtration degree of a term of Q_def is
//!
//! ```text
//! d/2 - (weight in the coordinates) - (r(row) - r(column)),
//! ```
//!
//! and for the curvature and the bulk d stands in place of d/2. These degrees add in products, and
//! the residue of a trace vanishes above the degree d (3 - c)/2. So the series ends if no degree in
//! Q_def is negative, and all those in the curvature and the bulk are positive. The degree takes
//! the place of the weight in a `Bidegree`.

use super::bidegree::Bidegree;
use crate::algebra::{Monomial, Packing, Term, Vector, Word};
use crate::brane::Parity;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::model::JacobiRing;

/// Degrees that satisfy these conditions, as `termination.rs` finds them.
pub struct Filtration {
    /// The Jacobi ring with the standard monomials of the top terms of W. On those, no higher
    /// residue depends on the bulk.
    pub jacobi: JacobiRing,
    /// The highest filtration degree of a term of W_eff.
    pub effective: Bidegree,
    pub lowest_curvature: Bidegree,
    pub degrees: Degrees,
    pub curvature: SparseMatrix<Monomial>,
}

/// The weights of the coordinates, the weight d of W, and the degree r of each row.
pub struct Degrees {
    pub packing: Packing,
    pub weights: Vec<i64>,
    pub potential: i64,
    pub rows: Vec<i64>,
}

impl Degrees {
    /// The formula at the top of this file, for an odd term of Q_def or an even one of the
    /// curvature or the bulk.
    pub fn filtration_degree(&self, term: Term, parity: Parity) -> i64 {
        let full_weight = if parity == Parity::Odd {
            self.potential / 2
        } else {
            self.potential
        };
        full_weight - self.packing.weight(term, &self.weights) - self.rows[term.row()]
            + self.rows[term.column()]
    }

    /// The lowest filtration degree among some even terms, and d if there are none.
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

    /// The lowest filtration degree in a bulk term.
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
