//! The polynomial ring of an export, as a dialect needs it for its declaration.

use crate::algebra::LocatedRoot;

/// The ring k(transcendentals)(algebraics)[variables], where k is the prime field of the
/// characteristic. All its names and polynomials are written in one dialect.
pub struct Ring {
    pub name: String,
    pub variables: Vec<String>,
    /// The weights of a local ordering, if the result is truncated: -1 for each parameter, which is
    /// small, and 0 for every other variable.
    pub local_weights: Option<Vec<&'static str>>,
    pub characteristic: u64,
    pub transcendentals: Vec<String>,
    pub algebraics: Vec<AlgebraicGenerator>,
}

/// A generator of the coefficient field that satisfies `relation = 0`.
pub struct AlgebraicGenerator {
    pub name: String,
    /// The minimal polynomial over the field that the earlier generators span.
    pub relation: String,
    pub root: ChosenRoot,
}

/// Which root of its relation a generator is.
pub enum ChosenRoot {
    /// exp(2πi/n) for this n.
    OfUnity(u64),
    /// The only root of `minimal`, a polynomial over the rationals, in a small disk. A disk means the
    /// same in every system, while each numbers the roots by a rule of its own.
    InDisk { minimal: String, root: LocatedRoot },
    /// No root is chosen. An algebraic modulus and a constant modulo a prime have no complex value,
    /// and a system with rings needs none.
    Symbolic,
}

impl Ring {
    pub fn algebraic_names(&self) -> Vec<String> {
        let generators = self.algebraics.iter();
        generators.map(|generator| generator.name.clone()).collect()
    }

    /// The relations of the algebraic generators, separated by commas.
    pub fn relations(&self) -> String {
        let generators = self.algebraics.iter();
        let relations: Vec<&str> = generators.map(|generator| &*generator.relation).collect();
        relations.join(", ")
    }

    /// The names of all generators of the field, and then those of the variables.
    pub fn symbols(&self) -> Vec<String> {
        [
            self.transcendentals.clone(),
            self.algebraic_names(),
            self.variables.clone(),
        ]
        .concat()
    }
}
