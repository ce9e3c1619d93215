//! The differential of the effective superpotential, as a closed formula.
//!
//! The Chern character of the superconnection d + Q_def is a closed form in the coordinates and the
//! parameters. Its part with the differentials of all n coordinates and of one parameter,
//! integrated over the coordinates, is the closed one-form
//!
//! ```text
//! d W_eff = sum over j >= 1 of (-1)^(j+1)/(n+j)!
//!           Res_(j-1) str(delta Q_def * {d_1 Q_def, ..., d_n Q_def, F, ..., F})
//! ```
//!
//! Here F = Q_def^2 - W - bulk is the curvature, delta is a variation of the brane parameters, d_i
//! is the derivative by the i-th coordinate, and Res_j is the higher residue of `residues.rs`. The
//! braces sum over all orders of the n derivatives and j curvatures, with the sign of the
//! permutation of the derivatives. Every term contains F, so the gradient lies in the F-term ideal,
//! and the lowest term is minus the Kapustin-Li pairing. The formula holds at all orders at once,
//! so a truncation of it never has to be revised.

use rustc_hash::FxHashSet;

use super::integer_matrices::splitting::by_integer_matrices;
use super::integrand::Integrand;
use super::supertrace::residue_of_supertrace;
use crate::algebra::{Accumulator, Combination, GroundField, Word};
use crate::choices::Choice;
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::massey::blocks::scalar_matrix;
use crate::deformation::massey::coefficient::Coefficient;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::weff::series::bidegree::Bidegree;
use crate::deformation::weff::series::factors::CommonFactors;
use crate::deformation::weff::series::matrix_series::{Cutoff, Series};
use crate::deformation::weff::series::subset::Subset;
use crate::parallel;

/// Integer matrices are used if a word of delta Q_def multiplies at least this many terms on
/// average.
///
/// They need exact arithmetic and a hash table for each pair of words, and then only machine
/// arithmetic for each pair of terms. With one or two terms for a word, that saves nothing. The
/// value is a rough guess at where it starts to pay. Both methods give the same result, so a wrong
/// value costs only time.
const LEAST_TERMS_PER_INTEGER_MATRIX: usize = 6;

/// For each subset of the derivatives, the braces around them and a fixed number of curvatures.
type Braces<W> = Vec<Series<W>>;

impl<W: Word> Integrand<'_, W> {
    /// All subsets of the derivatives. Each comes at the index that its bits spell, and so after
    /// its own subsets.
    fn subsets(&self) -> impl Iterator<Item = Subset> + use<W> {
        (0..1 << self.derivatives.len()).map(Subset)
    }

    /// The braces with one curvature more than `fewer`, or with none. They are sorted by their
    /// first factor:
    ///
    /// ```text
    /// {S, F^j} = sum over i in S of +- d_i Q_def {S without i, F^j}  +  F {S, F^(j-1)}
    /// ```
    fn braces(&self, fewer: Option<&Braces<W>>, control: &Control) -> Result<Braces<W>> {
        // The braces leave room for delta Q_def and for one more F.
        let bound = self.bound - self.lowest_curvature - self.lowest_variation;
        let mut braces = Braces::new();
        for subset in self.subsets() {
            if subset.0 == 0 && fewer.is_none() {
                let one = self.system.model().ground_field().one();
                let identity = scalar_matrix(self.system, &one.into())?;
                braces.push(Series::new([(Bidegree::default(), identity)]));
                continue;
            }
            let mut products = Vec::new();
            for index in subset.members() {
                let (first, others) = (&self.derivatives[index], &braces[subset.without(index).0]);
                products.push((first, others, subset.is_odd_before(index)));
            }
            products.extend(fewer.map(|fewer| (&self.curvature, &fewer[subset.0], false)));
            let sum = Series::product(&products, bound, self.system, control)?;
            braces.push(sum);
        }
        Ok(braces)
    }

    /// The parts of Res_(j-1) str(delta Q_def {all, F^j}). Each order of the factors is cut at its
    /// first curvature:
    ///
    /// ```text
    /// {all, F^j} = sum over subsets S of +- {S} F {the others, F^(j-1)}
    /// ```
    ///
    /// `before` has no curvature, and `after` has j - 1.
    fn traces(
        &self,
        j: usize,
        before: &Braces<W>,
        after: &Braces<W>,
        control: &Control,
    ) -> Result<Vec<Coefficient<W>>> {
        let subsets: Vec<Subset> = self.subsets().collect();
        let components = self.curvature.0.values();
        let curvature_terms: usize = components
            .map(|component| component.entries().count())
            .sum();
        let work = (self.system.size() * subsets.len() * curvature_terms) as u64;
        let trace = |&subset: &Subset| {
            // The last subset has all bits set, so this is the complement.
            let others = Subset(subset.0 ^ (subsets.len() - 1));
            let is_odd = subset.is_odd_in_front_of(others);
            let left = [(&self.variation, &before[subset.0], is_odd)];
            let right = [(&self.curvature, &after[others.0], false)];
            let sides = [
                Series::by_bidegree(&left, self.bound - self.lowest_curvature),
                Series::by_bidegree(&right, self.bound - self.lowest_variation),
            ];
            residue_of_supertrace(&self.residues, sides, j - 1, self.bound, control)
        };
        control.begin_steps(subsets.len());
        parallel::try_map::<_, _, Error>(&subsets, control.is_worth_threads(work), |subset| {
            trace(subset).inspect(|_| control.finish_step())
        })
    }

    /// The one-form dW_eff in exact arithmetic, over any field and for any cutoff. Each trace is
    /// split before its first curvature.
    fn by_sparse_matrices(&self, control: &Control) -> Result<Combination<W>> {
        let without_curvature = self.braces(None, control)?;
        let (mut sum, mut with_curvature) = (Accumulator::default(), None);
        for j in 1.. {
            let after = with_curvature.as_ref().unwrap_or(&without_curvature);
            if after.iter().all(|series| series.0.is_empty()) {
                break;
            }
            let weight = self.weight(j)?;
            for trace in self.traces(j, &without_curvature, after, control)? {
                sum.add_multiple(&weight, &trace);
            }
            with_curvature = Some(self.braces(Some(after), control)?);
        }
        Ok(sum.finish())
    }

    /// Whether a word of delta Q_def multiplies so many terms that integer matrices should be
    /// quicker.
    fn has_large_matrices(&self) -> bool {
        let words = || {
            self.variation
                .0
                .values()
                .flat_map(SparseMatrix::entries)
                .map(|(_, word, _)| word)
        };
        words().count() >= LEAST_TERMS_PER_INTEGER_MATRIX * words().collect::<FxHashSet<_>>().len()
    }
}

/// The one-form dW_eff by the formula at the top of this file. See `Formula::one_form` for the
/// arguments.
pub fn one_form<W: Word>(
    cutoff: Cutoff<'_>,
    corrections: &[SparseMatrix<W>],
    factors: CommonFactors<W>,
    is_needed: &(dyn Fn(&W) -> bool + Sync),
    control: &Control,
) -> Result<Combination<W>> {
    let integrand = Integrand::new(cutoff, corrections, factors, control)?;
    let is_bounded_by_order = cutoff.system.positive.is_none() && cutoff.filtration.is_none();
    if is_bounded_by_order
        && cutoff.system.model().ground_field() == GroundField::Rationals
        && control.decide(Choice::IntegerMatrices, integrand.has_large_matrices())
        && let Some(form) = by_integer_matrices(&integrand, is_needed, control)?
    {
        return Ok(form);
    }
    integrand.by_sparse_matrices(control)
}
