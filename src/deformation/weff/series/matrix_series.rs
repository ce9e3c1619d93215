//! Series of matrices, split into homogeneous components by order and weight, so that a truncated
//! product can skip the pairs of components that would be cut off.

use std::collections::BTreeMap;

use super::bidegree::Bidegree;
use super::filtration::Filtration;
use super::pruning::Pruning;
use crate::algebra::{Monomial, Number, Packing, Term, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::blocks::undeformed_matrix;
use crate::deformation::massey::multiplication::{Factors, sum_of_products};
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::system::structure::System;

/// How the bidegree of a term is measured, and where a series is cut off. The order counts if there
/// is a truncation, and the weight if all weights are positive. A filtration replaces both. At
/// least one of these must apply, or nothing bounds a series.
#[derive(Clone, Copy)]
pub struct Cutoff<'a> {
    pub system: &'a System,
    pub truncation: Option<u32>,
    pub filtration: Option<&'a Filtration>,
    /// A substitute for the weight, in a truncated series without positive weights.
    pub pruning: Option<&'a Pruning>,
}

impl<'a> Cutoff<'a> {
    pub fn new(system: &'a System, truncation: Option<u32>) -> Self {
        Cutoff {
            system,
            truncation,
            filtration: None,
            pruning: None,
        }
    }

    /// The highest bidegree of a term of W_eff.
    pub fn bound_on_potential(&self) -> Bidegree {
        let positive = self.system.positive.as_ref();
        match (self.filtration, self.pruning) {
            (Some(filtration), _) => filtration.effective,
            (_, Some(pruning)) => self.bound(pruning.bound()),
            _ => self.bound(positive.map_or(0, |weights| weights.effective)),
        }
    }

    /// The bidegree of a monomial in the parameters and placeholders that counts with this order.
    pub fn bidegree(&self, order: u32, monomial: &Monomial) -> Bidegree {
        let weight = match (&self.system.positive, self.pruning) {
            (Some(weights), _) => weights.of(monomial),
            (_, Some(pruning)) => pruning.weight(order, monomial),
            _ => 0,
        };
        Bidegree {
            order: self.truncation.map_or(0, |_| order.into()),
            weight,
        }
    }

    /// The bound on a result, given the bound on its weight.
    pub fn bound(&self, weight: i64) -> Bidegree {
        let has_weights = self.system.positive.is_some() || self.pruning.is_some();
        Bidegree {
            order: self.truncation.map_or(0, i64::from),
            weight: if has_weights { weight } else { 0 },
        }
    }

    /// The components of Q_def within a bound.
    pub fn deformed<W: Word>(&self, corrections: &[SparseMatrix<W>], bound: Bidegree) -> Series<W> {
        // Under a filtration the terms of Q have degrees of their own. Otherwise all of Q has the
        // bidegree zero.
        if self.filtration.is_some() {
            return self.split(
                &[corrections, &[undeformed_matrix(self.system)]].concat(),
                bound,
                unchanged,
            );
        }
        let mut deformed = self.split(corrections, bound, unchanged);
        deformed
            .0
            .insert(Bidegree::default(), undeformed_matrix(self.system));
        deformed
    }

    /// Splits the corrections by bidegree, and keeps those within a bound. `replace` is a linear
    /// map on words, such as a variation, that is applied to them after their bidegree is taken.
    /// The corrections must be listed from order 1 on.
    pub fn split<W: Word>(
        &self,
        corrections: &[SparseMatrix<W>],
        bound: Bidegree,
        replace: impl Fn(&W) -> Vec<(W, Number)>,
    ) -> Series<W> {
        let mut entries: BTreeMap<Bidegree, Vec<(Term, W, Number)>> = BTreeMap::new();
        for (component, order) in corrections.iter().zip(1..) {
            for (term, coefficient) in component.terms() {
                // Unless a pruning gives it, the weight of a correction follows from its term. So
                // one word tells the bidegree of the whole coefficient.
                let chunk_length = if self.pruning.is_some() {
                    1
                } else {
                    coefficient.len()
                };
                for words in coefficient.chunks(chunk_length) {
                    let bidegree = match self.filtration {
                        Some(filtration) => filtration.of_term(*term, self.system.parity(*term)),
                        None => self.bidegree(order, &words[0].0.abelianized()),
                    };
                    if bidegree.is_within(bound) {
                        let replaced = words.iter().flat_map(|(word, value)| {
                            replace(word)
                                .into_iter()
                                .map(move |(word, factor)| (*term, word, value * &factor))
                        });
                        entries.entry(bidegree).or_default().extend(replaced);
                    }
                }
            }
        }
        Series::new(
            entries
                .into_iter()
                .map(|(bidegree, entries)| (bidegree, entries.into_iter().collect())),
        )
    }
}

/// The identity map on words, for `Cutoff::split`.
pub fn unchanged<W: Word>(word: &W) -> Vec<(W, Number)> {
    vec![(word.clone(), Number::ONE)]
}

/// A series that is not yet multiplied out: for each bidegree, the products whose sum it is.
pub type ByBidegree<'a, W> = BTreeMap<Bidegree, Vec<Factors<'a, W>>>;

/// A series of matrices, as its nonzero homogeneous components.
#[derive(Clone, Default)]
pub struct Series<W>(pub BTreeMap<Bidegree, SparseMatrix<W>>);

impl<W: Word> Series<W> {
    pub fn new(components: impl IntoIterator<Item = (Bidegree, SparseMatrix<W>)>) -> Self {
        Series(
            components
                .into_iter()
                .filter(|(_, component)| !component.is_zero())
                .collect(),
        )
    }

    /// A lower bound on the bidegrees that occur, or `None` for the zero series.
    pub fn lowest(&self) -> Option<Bidegree> {
        Bidegree::infimum(self.0.keys().copied())
    }

    /// The derivative by one coordinate. Each component keeps its bidegree.
    pub fn derivative(&self, index: usize, packing: &Packing) -> Series<W> {
        let lower = |term| {
            packing
                .derivative(term, index)
                .map(|(exponent, lowered)| (lowered, exponent.into()))
        };
        Series::new(
            self.0
                .iter()
                .map(|(&bidegree, component)| (bidegree, component.map_terms(lower))),
        )
    }

    /// Sorts the products of components in a sum of products by their bidegree, within a bound.
    /// Each of `factors` has two series, and whether their product is subtracted.
    pub fn by_bidegree<'a>(
        factors: &[(&'a Series<W>, &'a Series<W>, bool)],
        bound: Bidegree,
    ) -> ByBidegree<'a, W> {
        let mut by_bidegree = ByBidegree::new();
        for &(first, second, negative) in factors {
            for (&a, left) in &first.0 {
                for (&b, right) in second.0.iter().filter(|&(&b, _)| (a + b).is_within(bound)) {
                    by_bidegree.entry(a + b).or_default().push(Factors {
                        left,
                        right,
                        negative,
                    });
                }
            }
        }
        by_bidegree
    }

    /// A signed sum of products of series, within a bound.
    pub fn product(
        factors: &[(&Series<W>, &Series<W>, bool)],
        bound: Bidegree,
        system: &System,
        control: &Control,
    ) -> Result<Series<W>> {
        let by_bidegree = Series::by_bidegree(factors, bound);
        let components = by_bidegree.iter().map(|(&bidegree, factors)| {
            Ok((
                bidegree,
                sum_of_products(
                    factors,
                    system.packing(),
                    |_, _| false,
                    |_| Ok(true),
                    control,
                )?,
            ))
        });
        Ok(Series::new(components.collect::<Result<Vec<_>>>()?))
    }
}
