//! Exact commutative algebra: numbers, polynomials, matrices, Groebner bases and linear systems.

mod complex;
mod curves;
mod equivalence;
mod error;
mod factor;
mod ideal;
mod irreducibles;
mod linear;
mod moduli;
mod names;
mod number;
mod points;
mod polynomial;
#[cfg(test)]
pub mod tests;
mod tower;
mod unities;
mod variable;

pub use complex::decimals::decimal;
pub use complex::digits::Decimal;
pub use complex::embedding::has_decimals;
pub use complex::neighbourhood::{Neighbourhood, RationalRoot};
pub use curves::puiseux::{Branch, MissingRoot};
pub use curves::relation::plane_curve;
pub use equivalence::comparison::{Comparison, Side, Verdict};
pub use error::{Error, Result};
pub use ideal::geometry::{Ideal, Invariant};
pub use ideal::hilbert::dimension_and_degree;
pub use ideal::module::{FreeModule, ModuleBasis};
pub use ideal::ranking::{Leading, StandardBasis, Window};
pub use ideal::resolution::{ModuleMap, resolve};
pub use ideal::staircase::{staircase, staircase_by_exponents, staircase_size, staircase_within};
pub use irreducibles::polynomials::factor_polynomial;
pub use linear::combination::{Accumulator, Combination};
pub use linear::dependence::{Independent, relations};
pub use linear::echelon;
pub use linear::echelon::{CONSTANT, Echelon};
pub use linear::elimination::{Elimination, Row, residue_row};
pub use linear::lattice::Lattice;
pub use linear::residue_rows::{ResidueEchelon, ResidueRow};
pub use moduli::division::divided;
pub use moduli::quotient::{common_denominator, spelled_quotient};
pub use moduli::specialization::{Pole, Specialization, derivative_by_modulus, total_derivative};
pub use names::Names;
pub use number::coefficient::{Number, NumberField};
pub use number::extension::{RootChoice, Tier};
pub use number::ground::GroundField;
pub use number::lifting::Lifting;
pub use number::long_sum::LongSum;
pub use number::prime::{Prime, Scatter, primes_from};
pub use number::series;
pub use number::size::whole_multiplier;
pub use number::univariate;
pub use points::conjugates::Conjugates;
pub use points::solutions::{Solutions, solve};
pub use polynomial::matrix::Matrix;
pub use polynomial::monomial::{Monomial, Word};
pub use polynomial::path::Path;
pub use polynomial::sparse::Polynomial;
pub use polynomial::term::{Packing, Term, Vector};
pub use polynomial::weights;
pub use polynomial::weights::{
    LARGEST_WEIGHT, has_positive_weights, positive_weights, smallest_integers,
};
pub use tower::{Adjoined, ChosenRoot, Tower};
pub use variable::{Kind, Variable};
