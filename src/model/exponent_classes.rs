//! Classes of monomials under the diagonal symmetries of W, which tell where a residue must vanish.
//!
//! A diagonal symmetry of W multiplies a monomial by a phase. That phase depends only on the class
//! of its exponents, modulo the lattice that the exponents of the terms of W span. All residues
//! vanish outside the class of the Hessian, which is that of (x_1 ... x_n)^-2.

use std::hash::Hash;

use num_bigint::BigInt;

use crate::algebra::{Lattice, Monomial, Packing, Term};

/// A vector of exponents, modulo the lattice that the exponents of the terms of W span.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ExponentClass(Vec<BigInt>);

impl ExponentClass {
    /// Whether the first `count` entries agree. The lattice has an echelon basis, so those entries
    /// depend on the first `count` exponents alone.
    pub fn starts_like(&self, other: &ExponentClass, count: usize) -> bool {
        self.0[..count] == other.0[..count]
    }
}

/// The lattice of the exponents of W, which gives each monomial its class.
pub struct ExponentClasses {
    packing: Packing,
    lattice: Lattice,
}

impl ExponentClasses {
    pub fn new<'a>(
        terms: impl Iterator<Item = &'a Monomial>,
        packing: &Packing,
    ) -> ExponentClasses {
        let variables = packing.variables();
        let exponents = |monomial: &Monomial| {
            variables
                .iter()
                .map(|&variable| i64::from(monomial.exponent(variable)))
                .collect()
        };
        ExponentClasses {
            packing: packing.clone(),
            lattice: Lattice::spanned_by(terms.map(exponents), variables.len()),
        }
    }

    pub fn of(&self, term: Term) -> ExponentClass {
        ExponentClass(
            self.lattice
                .class(self.packing.exponents(term).map(i64::from)),
        )
    }

    /// The class of the monomials whose product with this one can have a residue. Their exponents
    /// must add up to (-2, ..., -2), modulo the lattice.
    pub fn of_partners(&self, term: Term) -> ExponentClass {
        ExponentClass(
            self.lattice.class(
                self.packing
                    .exponents(term)
                    .map(|exponent| -2 - i64::from(exponent)),
            ),
        )
    }
}
