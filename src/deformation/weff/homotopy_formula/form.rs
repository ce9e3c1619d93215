//! Evaluates the formula: first the trace of the matrices, then the exponential of the scalar part
//! of E, and last the residues.
//!
//! With X for dy h plus the matrix part of E, and e for its scalar part, the formula reads
//!
//! ```text
//! d W_eff = - R[ T exp(-e) ],    T = sum over m >= n of (-1)^(m-n)/m! str(delta a X^m),
//! ```
//!
//! where T is the part with every dy_i. `mod.rs` defines the other letters.

use super::budget::{AvailableFactors, Budget};
use super::exponent::{Exponent, adapted, by_bidegree};
use super::multidegree::{Multidegree, Multigraded, products_by_degree, sum, term_count};
use crate::algebra::{Accumulator, Combination, Number, Word};
use crate::brane::{Homotopies, Parity};
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::massey::multiplication::supertrace_of_products;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::system::structure::System;
use crate::deformation::weff::series::factors::CommonFactors;
use crate::deformation::weff::series::matrix_series::{Cutoff, unchanged};
use crate::parallel;

struct Evaluation<'a, W> {
    system: &'a System,
    exponent: Exponent<W>,
    /// The summands that occur in the matrix part of E.
    available_in_matrix: AvailableFactors,
    /// The budget of a product that contains delta a.
    with_variation: Budget<'a>,
    /// The budget of a product that delta a has yet to multiply.
    without_variation: Budget<'a>,
    /// The budget of a trace, which only the scalar part of E can still multiply.
    after_trace: Budget<'a>,
    is_needed: &'a (dyn Fn(&W) -> bool + Sync),
    control: &'a Control,
}

impl<W: Word> Evaluation<'_, W> {
    fn dimension(&self) -> usize {
        self.system.model().variables().len()
    }

    fn drop_needless_words(&self, matrix: &mut Multigraded<W>) {
        for component in matrix.values_mut() {
            component.retain(|_, word| (self.is_needed)(word));
        }
    }

    /// How many more factors X a product can take at most: the missing dy_i h_i, and the summands
    /// of E that have a matrix part.
    fn factors_to_come(&self, budget: &Budget<'_>, degree: &Multidegree) -> usize {
        let kinds = self.available_in_matrix;
        let counts = budget.completions(degree).map(|completion| {
            completion.curvatures * i64::from(kinds.curvature.is_some())
                + completion.squares * i64::from(kinds.has_square)
                + completion.commutators * i64::from(kinds.commutator.is_some())
        });
        self.dimension() - degree.homotopies.members().count() + counts.max().unwrap_or(0) as usize
    }

    /// The part with every dy_i of the supertrace of a product.
    fn supertrace(&self, left: &Multigraded<W>, right: &Multigraded<W>) -> Result<Multigraded<W>> {
        let (budget, control) = (self.after_trace, self.control);
        let products = products_by_degree(left, right, budget.packing, |degree| {
            degree.homotopies.members().count() == self.dimension() && budget.can_finish(degree)
        })?;
        let is_odd = |row| self.system.row_parity(row) == Parity::Odd;
        let is_parallel =
            control.is_worth_threads(term_count(left).saturating_mul(term_count(right)));
        let parts =
            parallel::try_map::<_, _, Error>(&products, is_parallel, |(degree, factors)| {
                let can_contribute = budget.term_filter(degree);
                // If no factor can follow, the residue itself tells whether a term is needed.
                let mut completions = budget.completions(degree);
                let is_finished = completions.all(|completion| {
                    completion.curvatures + completion.squares + completion.commutators == 0
                });
                let wanted = |term| {
                    Ok(if is_finished {
                        !budget
                            .sequence
                            .residue(term, degree.poles, control)?
                            .is_zero()
                    } else {
                        can_contribute(term)
                    })
                };
                let trace =
                    supertrace_of_products(factors, budget.packing, is_odd, wanted, control)?;
                Ok((*degree, trace))
            })?;
        let mut trace = parts.into_iter().collect();
        self.drop_needless_words(&mut trace);
        Ok(trace)
    }

    /// Computes T. Each product is split in two, so that only half of the powers of X are formed.
    /// The half with fewer terms takes the next factor.
    fn trace_of_matrices(&self, variation: Multigraded<W>) -> Result<Multigraded<W>> {
        let (x, control) = (&self.exponent.matrix, self.control);
        let field = self.system.model().ground_field();
        let (mut left, mut right) = (variation, x.clone());
        let (mut factors_on_left, mut factors_on_right) = (0, 1);
        let (mut parts, mut weight) = (Vec::new(), field.one());
        let empty_product = Multidegree::zero(self.system.packing());
        let highest_power = self.factors_to_come(&self.without_variation, &empty_product);
        control.begin_steps(highest_power);
        // After each step `left` is delta a X^k, `right` is X^(power - k), and `weight` is
        // 1/power!.
        for power in 1..=highest_power {
            // The half that grows keeps only the components that the factors of the other can still
            // join.
            if power > 1 && term_count(&left) <= term_count(&right) {
                let budget = &self.with_variation;
                let admits_other_half =
                    |degree: &_| self.factors_to_come(budget, degree) >= factors_on_right;
                left = budget.product(&left, x, admits_other_half, control)?;
                self.drop_needless_words(&mut left);
                factors_on_left += 1;
            } else if power > 1 {
                let budget = &self.without_variation;
                let admits_other_half =
                    |degree: &_| self.factors_to_come(budget, degree) >= factors_on_left;
                right = budget.product(x, &right, admits_other_half, control)?;
                factors_on_right += 1;
            }
            weight = &weight * &field.reciprocal(power as i64)?;
            if let Some(count_of_e) = power.checked_sub(self.dimension()) {
                let factor = &weight * &Number::sign(count_of_e % 2 == 1);
                for (degree, trace) in self.supertrace(&left, &right)? {
                    parts.push((degree, trace.map_terms(|term| Some((term, factor.clone())))));
                }
            }
            control.finish_step();
        }
        Ok(sum(parts))
    }

    /// Adds a multiple of R, on the terms with one more F than H^2.
    fn add_residues(
        &self,
        form: &mut Accumulator<W>,
        factor: &Number,
        integrand: &Multigraded<W>,
    ) -> Result<()> {
        let Budget {
            sequence, packing, ..
        } = self.after_trace;
        for (degree, component) in integrand.iter().filter(|(degree, _)| degree.excess == 1) {
            // The integral of y^k exp(-t y) is k!/t^(k+1).
            let mut factor = factor.clone();
            for number in packing.exponents(degree.poles).flat_map(|k| 2..=k) {
                factor = &factor * &i64::from(number).into();
            }
            for (term, coefficient) in component.terms() {
                let residue = sequence.residue(*term, degree.poles, self.control)?;
                if !residue.is_zero() {
                    form.add_multiple(&(&factor * &residue), coefficient);
                }
            }
        }
        Ok(())
    }

    /// The one-form -R[T exp(-e)], from the trace T.
    fn integrate(&self, trace: Multigraded<W>) -> Result<Combination<W>> {
        let field = self.system.model().ground_field();
        let (mut form, mut integrand) = (Accumulator::default(), trace);
        // The term T e^k of the exponential series has the weight -(-1)^k/k!.
        let mut weight = field.integer(-1);
        for power in 1.. {
            self.add_residues(&mut form, &weight, &integrand)?;
            let scalar = &self.exponent.scalar;
            integrand = self
                .after_trace
                .product(&integrand, scalar, |_| true, self.control)?;
            if integrand.is_empty() {
                break;
            }
            self.drop_needless_words(&mut integrand);
            weight = -&(&weight * &field.reciprocal(power)?);
        }
        Ok(form.finish())
    }
}

/// The one-form dW_eff by the formula at the top of this file. See `Formula::one_form` for the
/// arguments.
pub fn one_form<W: Word>(
    homotopies: &Homotopies,
    cutoff: Cutoff<'_>,
    corrections: &[SparseMatrix<W>],
    factors: CommonFactors<W>,
    is_needed: &(dyn Fn(&W) -> bool + Sync),
    control: &Control,
) -> Result<Combination<W>> {
    let system = cutoff.system;
    let corrections = cutoff.split(corrections, factors.bound_on_other_factors(), unchanged);
    let exponent = Exponent::new(system, homotopies, &corrections, &factors, control)?;
    let with_variation = Budget {
        sequence: &homotopies.sequence,
        packing: system.packing(),
        bound: factors.bound,
        available: exponent.available,
    };
    let evaluation = Evaluation {
        system,
        with_variation,
        without_variation: Budget {
            bound: factors.bound - factors.lowest_variation,
            ..with_variation
        },
        after_trace: Budget {
            available: AvailableFactors::of(&exponent.scalar),
            ..with_variation
        },
        available_in_matrix: AvailableFactors::of(&exponent.matrix),
        exponent,
        is_needed,
        control,
    };
    let variation = by_bidegree(&factors.variation, Multidegree::zero(system.packing()));
    let trace = evaluation.trace_of_matrices(adapted(variation, with_variation, control)?)?;
    evaluation.integrate(trace)
}
