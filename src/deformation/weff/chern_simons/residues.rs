//! Higher residues of monomials, which integrate the Chern character over the coordinates.

use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use crate::algebra::{
    Accumulator, Combination, Kind, Matrix, Monomial, Number, Polynomial, Term, Variable, Vector,
    Word,
};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::coefficient::multiply_into;
use crate::deformation::system::structure::System;
use crate::deformation::weff::series::bidegree::Bidegree;
use crate::deformation::weff::series::matrix_series::Cutoff;
use crate::model::{JacobiRing, StandardResidues, Transported};

/// The coefficients Res_j of the higher residue pairing K(g, 1) of W + bulk, as series in the bulk
/// parameters. They obey integration by parts against exp(-(W + bulk)/z): Res_j(g d_i (W + bulk)) =
/// Res_(j-1)(d_i g).
pub struct HigherResidues<'a, W> {
    pub system: &'a System,
    jacobi: &'a JacobiRing,
    /// The residues of the standard monomials, at which every reduction ends.
    standard: StandardResidues<'a>,
    bulk: Vec<BulkTerm<W>>,
    /// Whether Res_j vanishes off one weight.
    pub is_homogeneous: bool,
    /// The results of `of`, by its arguments.
    known: DashMap<(Term, usize, Bidegree), Arc<Combination<W>>, FxBuildHasher>,
}

/// The part of the bulk deformation that one monomial in its parameters multiplies.
struct BulkTerm<W> {
    word: W,
    bidegree: Bidegree,
    /// The derivatives of that part by the coordinates, as a column.
    gradient: Vector,
}

fn is_no_coordinate(variable: Variable) -> bool {
    variable.kind() != Kind::Coordinate
}

impl<'a, W: Word> HigherResidues<'a, W> {
    /// Prepares the residues of W + bulk. With a truncation, j and the order of a term must add up
    /// to at most `highest`.
    pub fn new(cutoff: Cutoff<'a>, highest: u32, control: &Control) -> Result<Self> {
        let (model, bulk) = (cutoff.system.model(), &cutoff.system.bulk);
        let degree = model.weights.as_ref().map(|weights| weights.degree);
        let standard = if cutoff.filtration.is_some() {
            StandardResidues::Rescaled(Polynomial::one())
        } else if degree.is_some() && bulk.keys().all(|monomial| model.weight(monomial) <= degree) {
            let marginal = bulk.filtered(|monomial| model.weight(monomial) == degree);
            StandardResidues::Rescaled(marginal_factor(cutoff, &marginal, highest, control)?)
        } else {
            StandardResidues::General(Box::new(Transported::new(model, bulk, highest, control)?))
        };
        Self::with(cutoff, bulk, standard, control)
    }

    /// The residues of W + `terms`, given those of the standard monomials.
    fn with(
        cutoff: Cutoff<'a>,
        terms: &Polynomial,
        standard: StandardResidues<'a>,
        control: &Control,
    ) -> Result<Self> {
        let (system, packing) = (cutoff.system, cutoff.system.packing());
        let mut bulk = Vec::new();
        for (parameters, polynomial) in terms.collect_by(is_no_coordinate) {
            let mut gradient = Vec::new();
            for (row, &variable) in system.model().variables().iter().enumerate() {
                gradient.extend(packing.entry(row, 0, &polynomial.derivative(variable))?);
            }
            let bidegree = match cutoff.filtration {
                Some(filtration) => filtration.of_scalar(&packing.entry(0, 0, &polynomial)?),
                None => cutoff.bidegree(parameters.order(), &parameters),
            };
            let (word, gradient) = (W::from_monomial(&parameters), gradient.into());
            bulk.push(BulkTerm {
                word,
                bidegree,
                gradient,
            });
        }
        let jacobi = match cutoff.filtration {
            Some(filtration) => &filtration.jacobi,
            None => system.model().jacobi_ring(control)?,
        };
        let is_homogeneous = bulk.is_empty() && cutoff.filtration.is_none();
        Ok(HigherResidues {
            system,
            jacobi,
            standard,
            bulk,
            is_homogeneous,
            known: DashMap::default(),
        })
    }

    /// For each coordinate, an exponent from which on Res_0, ..., Res_j all vanish, if one is
    /// known.
    ///
    /// If x^n is the only term with x, each integration by parts lowers its exponent by n and j by
    /// 1, and Res_0 vanishes from x^(n-1) on.
    pub fn vanishing_exponents(&self, j: u32) -> Vec<Option<u32>> {
        let model = self.system.model();
        let exponent = |&variable: &Variable| {
            let terms = model.polynomial.keys().chain(self.system.bulk.keys());
            let mut with_variable = terms.filter(|monomial| monomial.exponent(variable) > 0);
            match (with_variable.next(), with_variable.next()) {
                (Some(only), None) if only.variables().eq([variable]) => {
                    only.degree().checked_mul(j + 1)?.checked_sub(1)
                }
                _ => None,
            }
        };
        model.variables().iter().map(exponent).collect()
    }

    /// Res_j of a monomial, as a series in the bulk parameters through `bulk_bound`.
    pub fn of(
        &self,
        term: Term,
        j: usize,
        bulk_bound: Bidegree,
        control: &Control,
    ) -> Result<Arc<Combination<W>>> {
        control.check()?;
        let relevant_bound = (!self.bulk.is_empty()).then_some(bulk_bound);
        let key = (term.at(0, 0), j, relevant_bound.unwrap_or_default());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let needs_cofactors = j > 0 || !self.bulk.is_empty();
        // A reduction can recurse deeply. With less than 64 KiB of stack left, it gets 4 MiB more.
        let sum = match self.jacobi.step(term, needs_cofactors, control)? {
            Some(step) => stacker::maybe_grow(1 << 16, 1 << 22, || {
                self.of_step(step, j, bulk_bound, control)
            })?,
            None => self.of_standard(term.at(0, 0), j, bulk_bound, control)?,
        };
        let value = Arc::new(sum.finish());
        self.known.insert(key, value.clone());
        Ok(value)
    }

    /// Res_j(g) from one step of the reduction of g in the Jacobi ring. With g = later + sum of c_i
    /// d_i W, and d_i W = d_i (W + bulk) - d_i bulk:
    ///
    /// ```text
    /// Res_j(g) = Res_j(later) + Res_(j-1)(sum of d_i c_i) - Res_j(sum of c_i d_i bulk)
    /// ```
    fn of_step(
        &self,
        step: Vec<(Term, Number)>,
        j: usize,
        bulk_bound: Bidegree,
        control: &Control,
    ) -> Result<Accumulator<W>> {
        let (packing, mut sum, mut cofactors) =
            (self.system.packing(), Accumulator::default(), Vec::new());
        // The terms that are marked as preimages are those of -c_i, with i as their column.
        for (term, value) in step {
            if !term.is_preimage() {
                sum.add_multiple(&value, &self.of(term, j, bulk_bound, control)?);
                continue;
            }
            if j > 0
                && let Some((exponent, lowered)) = packing.derivative(term, term.column())
            {
                let residue = self.of(lowered, j - 1, bulk_bound, control)?;
                sum.add_multiple(&(&value * &(-exponent).into()), &residue);
            }
            cofactors.extend((!self.bulk.is_empty()).then(|| (term.as_image(), value)));
        }
        let minus_cofactors = Vector::from(cofactors);
        for bulk in self
            .bulk
            .iter()
            .filter(|bulk| bulk.bidegree.is_within(bulk_bound))
        {
            for (term, value) in packing.compose(&minus_cofactors, &bulk.gradient)? {
                let residue = self.of(term, j, bulk_bound - bulk.bidegree, control)?;
                multiply_into(
                    &mut sum,
                    &[(bulk.word.clone(), value)],
                    &residue,
                    &Number::ONE,
                    control,
                )?;
            }
        }
        Ok(sum)
    }

    /// Res_j of a standard monomial of the Jacobi ring, where the reduction ends.
    fn of_standard(
        &self,
        standard: Term,
        j: usize,
        bulk_bound: Bidegree,
        control: &Control,
    ) -> Result<Accumulator<W>> {
        let mut sum = Accumulator::default();
        let mut add = |factor: &Number, series: &Polynomial| {
            for (monomial, value) in series.iter() {
                if i64::from(monomial.order()) <= bulk_bound.order {
                    sum.add(W::from_monomial(monomial), factor * value);
                }
            }
        };
        match &self.standard {
            StandardResidues::Rescaled(factor) if j == 0 => {
                add(&self.jacobi.residue_of_standard(standard), factor)
            }
            StandardResidues::Rescaled(_) => {}
            StandardResidues::General(residues) => {
                add(&Number::ONE, &residues.of(standard, control)?[j])
            }
        }
        Ok(sum)
    }
}

/// The series by which marginal bulk terms, those with the weight of W, rescale the residue.
///
/// If d_i (W + marginal) is the sum of a_ij x_j, then det a has the residue 1, by the transformation law.
/// The Hessian would serve too, unless the characteristic divides the Milnor number.
fn marginal_factor(
    cutoff: Cutoff<'_>,
    marginal: &Polynomial,
    order: u32,
    control: &Control,
) -> Result<Polynomial> {
    if marginal.is_zero() {
        return Ok(Polynomial::one());
    }
    let model = cutoff.system.model();
    let standard = StandardResidues::Rescaled(Polynomial::one());
    let unscaled = HigherResidues::<Monomial>::with(cutoff, marginal, standard, control)?;
    let (potential, variables) = (&model.polynomial + marginal, model.variables());
    // The matrix a: each term of a derivative goes to the column of its first coordinate.
    let cofactors = Matrix::from_fn(variables.len(), variables.len(), |row, column| {
        let first_variable =
            |monomial: &Monomial| variables.iter().position(|&x| monomial.exponent(x) > 0);
        let terms = potential
            .derivative(variables[row])
            .filtered(|monomial| first_variable(monomial) == Some(column));
        terms.map_keys(|monomial| monomial.without(&variables[column].into()))
    });
    let mut found = Accumulator::default();
    for (monomial, value) in cofactors.determinant_by_minors(Some(order), control)? {
        let (parameters, _) = monomial.split(is_no_coordinate);
        let bulk_bound = Bidegree {
            order: (order - parameters.order()).into(),
            weight: 0,
        };
        let residue = unscaled.of(model.packing.term(0, 0, &monomial)?, 0, bulk_bound, control)?;
        let factor = [(parameters, value)];
        multiply_into(&mut found, &factor, &residue, &Number::ONE, control)?;
    }
    // `found` is the unscaled residue of det a, so the factor is its inverse. That is the geometric
    // series for 1/(1 - deficit).
    let deficit = &Polynomial::from(model.ground_field().one()) - &found.finish();
    let mut factor = Polynomial::one();
    for _ in 0..order {
        factor = &Polynomial::one() + &factor.times_through(&deficit, Some(order), control)?;
    }
    Ok(factor)
}
