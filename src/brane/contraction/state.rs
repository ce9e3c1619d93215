//! States, the two maps of a contraction, and the differential, which all methods share.

use crate::algebra;
use crate::algebra::{Number, Term, Vector};
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::model::Charge;

/// A basis element of the cohomology. Its sector has its matrix.
#[derive(Clone, Debug)]
pub struct State {
    /// A term of the state's degree that stands for the state. With Groebner bases it is the
    /// leading term.
    pub label: Term,
    pub charge: Option<Charge>,
}

impl State {
    pub fn new(label: Term, left: &Brane, right: &Brane) -> State {
        let monomial = left.superpotential.packing.monomial(label);
        let charge = left.term_charge(label.row(), label.column(), &monomial, right);
        State { label, charge }
    }
}

/// The two maps of the contraction, which are the two parts of a normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contraction {
    /// p, as a combination of the labels of states.
    Projection,
    /// -h, as preimage terms.
    Homotopy,
}

/// The parity of a term with the rows of `left` and the columns of `right`.
#[inline]
pub fn parity_of_term(term: Term, left: &Brane, right: &Brane) -> Parity {
    left.factorization.parities[term.row()].plus(right.factorization.parities[term.column()])
}

/// D s = Q s - (-1)^|s| s Q.
pub fn packed_differential(
    vector: &Vector,
    left: &Brane,
    right: &Brane,
) -> algebra::Result<Vector> {
    let signed = |(term, value): &(Term, Number)| {
        (*term, value * &parity_of_term(*term, left, right).sign())
    };
    let packing = &left.superpotential.packing;
    let after = packing.compose(&vector.iter().map(signed).collect(), &right.vector)?;
    Ok(&packing.compose(&left.vector, vector)? - &after)
}
