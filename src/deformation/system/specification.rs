//! What a user asks for: branes, and the clauses in the braces of a system.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::algebra::{Matrix, Monomial, Polynomial, Variable};
use crate::brane::{Brane, Pair};
use crate::model::Charge;

/// A deformation of W that vanishes when its parameters do.
#[derive(Clone, Debug, PartialEq)]
pub struct Bulk {
    pub parameters: Vec<Variable>,
    pub polynomial: Polynomial,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Filter {
    /// Keeps the fermions that a clause declares.
    Declared,
    /// Keeps the fermions whose charge compares with the number in one of these ways.
    Charge(Vec<Ordering>, Charge),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Clause {
    /// A declared state. It is a fermion if the variable is a parameter, and a boson if that is the
    /// name of an F-term.
    State {
        variable: Variable,
        sector: Pair,
        matrix: Matrix,
    },
    /// The correction that the user chooses for a monomial, in place of the computed one.
    Choice {
        monomial: Monomial,
        sector: Pair,
        matrix: Matrix,
    },
    Bulk(Arc<Bulk>),
    Only(Filter),
}

#[derive(Clone, Default)]
pub struct Specification {
    /// There is at least one brane.
    pub branes: Vec<Arc<Brane>>,
    /// The short names by which clauses and JSON know the branes.
    pub names: Vec<String>,
    /// What a reader is shown for each brane.
    pub titles: Vec<String>,
    pub clauses: Vec<Clause>,
    /// If the spectrum is infinite, the system lists enough bosons for the F-terms through this
    /// order.
    pub order: u32,
}
