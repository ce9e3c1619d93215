//! Grothendieck's residues Res[g dx/(t_1^(k_1+1), ..., t_n^(k_n+1))] for a regular sequence t.
//!
//! The top forms of the t_i, which are their terms of the highest weight, must be a regular
//! sequence themselves. No zero then lies at infinity, so the residue, summed over all zeros,
//! vanishes below one weight (Euler and Jacobi). Division by the t_i does the rest: a factor t_i in
//! g lowers k_i by 1, or gives no residue if k_i is 0.

use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::error::Result;
use crate::algebra::{
    FreeModule, GroundField, LazySum, Matrix, ModuleBasis, Monomial, Number, Packing, Polynomial,
    Term, Vector, dimension_and_degree,
};
use crate::control::Control;

/// The exponents k_1, ..., k_n, packed as those of a monomial are.
pub type Poles = Term;

/// A function t_i = x + g, where the variable x occurs nowhere else in the sequence. It serves as a
/// coordinate in place of x, which leaves the volume form as it is.
struct NormalCoordinate {
    /// The index i.
    function: usize,
    /// The index of x.
    variable: usize,
    /// x in the new coordinates: t_i - g, where t_i is stored in the place of x.
    old_variable: Vector,
}

/// A function t_i that is a power of one of the new coordinates, up to a constant factor. Both are
/// given by their indices.
struct PurePower {
    function: usize,
    variable: usize,
    exponent: u32,
}

/// A regular sequence with its residues. They are taken in adapted coordinates, in which each
/// function that can be a coordinate is one.
pub struct RegularSequence {
    packing: Packing,
    normal_coordinates: Vec<NormalCoordinate>,
    pure_powers: Vec<PurePower>,
    /// The Groebner basis of the functions, with their cofactors as preimages.
    basis: ModuleBasis,
    /// The one standard monomial that has a residue, with that residue.
    socle: (Term, Number),
    adapted_monomials: DashMap<Term, Arc<Vector>, FxBuildHasher>,
    known_residues: DashMap<(Term, Poles), Number, FxBuildHasher>,
}

fn ideal_with_weights(packing: &Packing, weights: &[i64]) -> FreeModule {
    FreeModule {
        weights: weights.to_vec(),
        drops_syzygies: true,
        ..FreeModule::ungraded(packing)
    }
}

/// The terms of the highest weight.
fn top_form(function: &Vector, packing: &Packing, weights: &[i64]) -> Vector {
    let weight = |term: &Term| packing.weight(*term, weights);
    let highest = function.keys().map(weight).max();
    function.filtered(|term| Some(weight(term)) == highest)
}

/// Whether each top form lowers the dimension of the common zeros by one.
pub fn has_regular_top_forms(
    functions: &[Vector],
    packing: &Packing,
    weights: &[i64],
    control: &Control,
) -> Result<bool> {
    let forms = functions
        .iter()
        .map(|function| top_form(function, packing, weights));
    let module = ideal_with_weights(packing, weights);
    let leading = ModuleBasis::by_degree(&module, forms.collect(), control)?.leading_terms();
    let monomials = leading.iter().map(|&term| packing.monomial(term)).collect();
    let zeros = dimension_and_degree(monomials, weights.len(), control)?;
    Ok(zeros.is_some_and(|(dimension, _)| dimension + functions.len() == weights.len()))
}

/// Finds each variable x whose only occurrence in the whole sequence is a term x with the
/// coefficient 1.
fn normal_coordinates(functions: &[Vector], packing: &Packing) -> Result<Vec<NormalCoordinate>> {
    let mut found: Vec<NormalCoordinate> = Vec::new();
    for variable in 0..packing.variables().len() {
        let mut occurrences = Vec::new();
        for (function, terms) in functions.iter().enumerate() {
            for (term, value) in terms.iter() {
                if packing.exponent(*term, variable) > 0 {
                    occurrences.push((function, *term, value));
                }
            }
        }
        if let [(function, term, value)] = occurrences[..]
            && term == packing.times_variable(packing.one(), variable)?
            && value.is_one()
        {
            let others = functions[function].filtered(|&other| other != term);
            found.push(NormalCoordinate {
                function,
                variable,
                old_variable: &Vector::term(term, value.clone()) - &others,
            });
        }
    }
    Ok(found)
}

fn pure_power(function: usize, terms: &Vector, packing: &Packing) -> Option<PurePower> {
    let [(term, _)] = terms[..] else { return None };
    let exponent = packing.degree(term);
    let variable = packing
        .exponents(term)
        .position(|power| power == exponent)?;
    Some(PurePower {
        function,
        variable,
        exponent,
    })
}

/// det(a_ij), where the i-th top form is the sum of a_ij x_j. Its residue is 1, by the law of
/// transformation from the sequence x_1, ..., x_n.
fn transition_determinant(
    functions: &[Vector],
    packing: &Packing,
    weights: &[i64],
    control: &Control,
) -> Result<Polynomial> {
    let count = functions.len();
    let mut cofactors = Matrix::zero(count, count);
    for (row, function) in functions.iter().enumerate() {
        for (term, value) in top_form(function, packing, weights) {
            let first = packing.exponents(term).position(|exponent| exponent > 0);
            let column = first.expect("a regular sequence has no constant");
            let variable = Monomial::from(packing.variables()[column]);
            let cofactor = Polynomial::term(packing.monomial(term).without(&variable), value);
            cofactors[(row, column)] = &cofactors[(row, column)] + &cofactor;
        }
    }
    Ok(cofactors.determinant(control)?)
}

impl RegularSequence {
    /// There must be as many functions as variables, with regular top forms.
    pub fn new(
        functions: &[Vector],
        packing: &Packing,
        weights: &[i64],
        control: &Control,
    ) -> Result<RegularSequence> {
        let normal_coordinates = normal_coordinates(functions, packing)?;
        let one = GroundField::of(&functions[0][0].1).one();
        let mut adapted = functions.to_vec();
        for coordinate in &normal_coordinates {
            let variable = packing.times_variable(packing.one(), coordinate.variable)?;
            adapted[coordinate.function] = Vector::term(variable, one.clone());
        }
        // Each t_i gets a label e_i, stored as a preimage in column i. Division by t_i + e_i then leaves
        // minus the cofactor of t_i at e_i.
        let (mut labelled, mut pure_powers) = (Vec::new(), Vec::new());
        for (index, function) in adapted.iter().enumerate() {
            let label = Vector::term(packing.one().at(0, index).as_preimage(), one.clone());
            labelled.push(function + &label);
            pure_powers.extend(pure_power(index, function, packing));
        }
        let basis =
            ModuleBasis::by_degree(&ideal_with_weights(packing, weights), labelled, control)?;

        // The determinant has the residue 1. So if its remainder starts with c times the socle, the socle
        // has the residue 1/c.
        let determinant = transition_determinant(&adapted, packing, weights, control)?;
        let remainder = basis
            .normal_form(packing.entry(0, 0, &determinant)?, control)?
            .filtered(|term| !term.is_preimage());
        let (socle, value) = &top_form(&remainder, packing, weights)[0];
        Ok(RegularSequence {
            packing: packing.clone(),
            normal_coordinates,
            pure_powers,
            basis,
            socle: (*socle, value.inverse()?),
            adapted_monomials: DashMap::default(),
            known_residues: DashMap::default(),
        })
    }

    /// The monomial of a term, written in the adapted coordinates. The result lies in the entry
    /// (0, 0), whatever the position of the term.
    pub fn adapted_monomial(&self, term: Term, control: &Control) -> Result<Arc<Vector>> {
        let term = term.at(0, 0);
        if let Some(known) = self.adapted_monomials.get(&term) {
            return Ok(known.clone());
        }
        control.check()?;
        // Splits off one factor x that has to be replaced by t_i - g.
        let changed = self.normal_coordinates.iter().find_map(|coordinate| {
            let lowered = self.packing.lowered(term, coordinate.variable)?;
            // With a single term, g is zero and x stays as it is.
            let is_replaced = coordinate.old_variable.len() > 1;
            is_replaced.then_some((lowered, &coordinate.old_variable))
        });
        let image = Arc::new(match changed {
            None => Vector::term(term, Number::ONE),
            Some((lowered, old_variable)) => {
                // The recursion can be deep, so the stack gains 4 MiB whenever less than 64 KiB is
                // left.
                let of_lowered = stacker::maybe_grow(1 << 16, 1 << 22, || {
                    self.adapted_monomial(lowered, control)
                })?;
                // This product of 1 x 1 matrices is that of the two polynomials.
                self.packing.compose(&of_lowered, old_variable)?
            }
        });
        self.adapted_monomials.insert(term, image.clone());
        Ok(image)
    }

    /// A matrix in the adapted coordinates, without the terms that need higher poles than simple
    /// ones to have a residue.
    pub fn adapted_to_simple_poles(&self, matrix: &Vector, control: &Control) -> Result<Vector> {
        let mut terms = Vec::new();
        for (term, value) in matrix.iter() {
            for (monomial, factor) in self.adapted_monomial(*term, control)?.iter() {
                if self.missing_poles(*monomial, self.packing.one()) == 0 {
                    terms.push((monomial.at(term.row(), term.column()), value * factor));
                }
            }
        }
        Ok(terms.into())
    }

    /// By how much the sum of the k_i must grow at least, before a multiple of a monomial can have
    /// a residue. If t_i is x^e, then x^a contains floor(a/e) factors t_i, and k_i must reach that
    /// number.
    #[inline]
    pub fn missing_poles(&self, term: Term, poles: Poles) -> u32 {
        let mut missing = 0;
        for power in &self.pure_powers {
            let factors = self.packing.exponent(term, power.variable) / power.exponent;
            missing += factors.saturating_sub(self.packing.exponent(poles, power.function));
        }
        missing
    }

    /// The residue of a monomial in the adapted coordinates. Its position is ignored.
    pub fn residue(&self, term: Term, poles: Poles, control: &Control) -> Result<Number> {
        // Along a coordinate x, x^a/x^(k+1) has a residue only if a = k. So both powers must cancel.
        let (mut term, mut poles) = (term.at(0, 0), poles);
        for coordinate in &self.normal_coordinates {
            loop {
                let lower_term = self.packing.lowered(term, coordinate.variable);
                let lower_poles = self.packing.lowered(poles, coordinate.function);
                match (lower_term, lower_poles) {
                    (Some(numerator), Some(denominator)) => {
                        (term, poles) = (numerator, denominator);
                    }
                    (None, None) => break,
                    _ => return Ok(Number::ZERO),
                }
            }
        }
        self.residue_by_division(term, poles, control)
    }

    /// The residue of a monomial in the entry (0, 0), from those that one step of division leaves.
    /// A standard monomial has one only if it is the socle and all poles are simple.
    fn residue_by_division(&self, term: Term, poles: Poles, control: &Control) -> Result<Number> {
        if let Some(known) = self.known_residues.get(&(term, poles)) {
            return Ok(known.clone());
        }
        control.check()?;
        let Some(step) = self.basis.rewrite(term)? else {
            let (socle, residue_of_socle) = &self.socle;
            let has_residue = term == *socle && poles == self.packing.one();
            return Ok(if has_residue {
                residue_of_socle.clone()
            } else {
                Number::ZERO
            });
        };
        let mut sum = LazySum::from(Number::ZERO);
        for (later, factor) in step {
            // A preimage in column i is minus a cofactor of t_i.
            let (poles, factor) = if later.is_preimage() {
                match self.packing.lowered(poles, later.column()) {
                    Some(lowered) => (lowered, -&factor),
                    None => continue,
                }
            } else {
                (poles, factor)
            };
            let residue = stacker::maybe_grow(1 << 16, 1 << 22, || {
                self.residue_by_division(later.at(0, 0), poles, control)
            })?;
            sum.add_product(&factor, &residue);
        }
        let sum = sum.finish();
        self.known_residues.insert((term, poles), sum.clone());
        Ok(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::tests::{coordinates, polynomial};

    struct Plane {
        packing: Packing,
        control: Control,
    }

    impl Plane {
        fn new() -> Plane {
            Plane {
                packing: Packing::new(coordinates("x y")).unwrap(),
                control: Control::default(),
            }
        }

        fn pack(&self, function: &Polynomial) -> Vector {
            self.packing.entry(0, 0, function).unwrap()
        }

        fn residue(&self, numerator: &Polynomial, t: &[Polynomial], k: [u32; 2]) -> Number {
            let (packing, control) = (&self.packing, &self.control);
            let functions: Vec<Vector> = t.iter().map(|function| self.pack(function)).collect();
            assert!(has_regular_top_forms(&functions, packing, &[1, 1], control).unwrap());
            let sequence = RegularSequence::new(&functions, packing, &[1, 1], control).unwrap();
            let poles = packing
                .with_exponents(packing.one(), k.into_iter())
                .unwrap();
            let mut sum = Number::ZERO;
            for (term, value) in self.pack(numerator) {
                for (term, factor) in sequence.adapted_monomial(term, control).unwrap().iter() {
                    let residue = sequence.residue(*term, poles, control).unwrap();
                    sum.add_product(&residue, &(&value * factor));
                }
            }
            sum
        }
    }

    const SEQUENCES: [([&str; 2], i64); 4] = [
        (["x^2 + 3*x*y - y + 1", "y^3 - 2*x^3 + x"], 6),
        (["y^2 - 5", "x - 2*y + 7"], 2),
        (["y^3", "2*x^2"], 6),
        (["x*y", "x^3 + y^3"], 6),
    ];

    #[test]
    fn the_residue_of_the_jacobian_counts_the_zeros() {
        let plane = Plane::new();
        for (texts, zeros) in SEQUENCES {
            let t = texts.map(polynomial);
            let variables = plane.packing.variables();
            let jacobian =
                Matrix::from_fn(2, 2, |row, column| t[row].derivative(variables[column]));
            let determinant = jacobian.determinant(&plane.control).unwrap();
            assert_eq!(plane.residue(&determinant, &t, [0, 0]), zeros.into());
        }
    }

    #[test]
    fn higher_poles_are_simple_poles_of_powers() {
        let plane = Plane::new();
        let numerator = polynomial("(x + 2*y - 1)^13 + x^3*y^8");
        for (texts, _) in SEQUENCES {
            let t = texts.map(polynomial);
            for k in [[1, 0], [0, 2], [2, 1]] {
                let powers =
                    [0, 1].map(|i| t[i].power(u64::from(k[i]) + 1, &plane.control).unwrap());
                assert_eq!(
                    plane.residue(&numerator, &t, k),
                    plane.residue(&numerator, &powers, [0, 0]),
                    "{texts:?} {k:?}"
                );
            }
        }
    }

    #[test]
    fn a_common_zero_at_infinity_is_seen() {
        let plane = Plane::new();
        let functions = ["x*y - 1", "x^2 + y"].map(|text| plane.pack(&polynomial(text)));
        assert!(
            !has_regular_top_forms(&functions, &plane.packing, &[1, 1], &plane.control).unwrap()
        );
    }
}
