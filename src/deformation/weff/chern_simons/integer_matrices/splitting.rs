//! Chooses where to split the trace of each product of matrices, so that no long product is formed.
//!
//! The formula of `differential.rs` is a signed sum of traces
//!
//! ```text
//! str(delta Q_def X_1 ... X_m),
//! ```
//!
//! where each X is one order of a derivative d_i Q_def or of the curvature F. The number of terms
//! in a product grows about exponentially with its factors and its order. But tr(A B) needs only A
//! and B, and not A B. So we meet in the middle, and write each product as
//!
//! ```text
//! prefix * factor * suffix,
//! ```
//!
//! where the factor is the first X that takes the estimated logarithm of the size (`log_size`) to
//! half of that of a full product, or else the last X. The prefix and the suffix then each have at
//! most about the square root of the full size, unless delta Q_def alone is larger than that.
//!
//! The split depends only on the multidegree of the prefix, and not on the order of its factors. So
//! all prefixes of one multidegree are added up before they are multiplied, and likewise all
//! suffixes. Each such sum is computed once, from shorter ones (dynamic programming).
//!
//! The trace is cyclic, so any one of the three can be left out of the last multiplication. We
//! leave out the one with the most terms. The estimate affects only the speed: every product has
//! exactly one split, whatever the estimate is.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::field_monomials::FieldMonomials;
use super::keys::{Attempt, Halt, Key, Layout};
use super::matrices::{Arithmetic, MatrixPolynomial};
use super::trace::TraceSum;
use crate::algebra::{Accumulator, Combination, Polynomial, Word};
use crate::brane::Parity;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::blocks::scalar_matrix;
use crate::deformation::massey::sparse_matrix::SparseMatrix;
use crate::deformation::system::structure::System;
use crate::deformation::weff::chern_simons::integrand::Integrand;
use crate::deformation::weff::series::bidegree::Bidegree;
use crate::deformation::weff::series::subset::Subset;
use crate::sorting::Sorting;

/// What a product consists of, regardless of the order of its factors. It is additive in products.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Multidegree {
    /// The i for which d_i Q_def is a factor. None occurs twice.
    derivatives: Subset,
    /// The number of factors F.
    curvatures: i64,
    /// The order in the parameters, with each placeholder at the lowest order of its F-term.
    order: i64,
}

impl Multidegree {
    /// The multidegree of a product, or `None` if a derivative would occur twice.
    fn plus(self, other: Multidegree) -> Option<Multidegree> {
        (self.derivatives.0 & other.derivatives.0 == 0).then_some(Multidegree {
            derivatives: Subset(self.derivatives.0 | other.derivatives.0),
            curvatures: self.curvatures + other.curvatures,
            order: self.order + other.order,
        })
    }

    /// The multidegree that `other` lacks to this one, or `None` if `other` is not contained in it.
    fn minus(self, other: Multidegree) -> Option<Multidegree> {
        let is_inside = other.derivatives.0 & !self.derivatives.0 == 0
            && other.curvatures <= self.curvatures
            && other.order <= self.order;
        is_inside.then_some(Multidegree {
            derivatives: Subset(self.derivatives.0 ^ other.derivatives.0),
            curvatures: self.curvatures - other.curvatures,
            order: self.order - other.order,
        })
    }

    /// Whether it takes an odd permutation to sort our derivatives followed by those of `other`.
    fn is_odd_in_front_of(self, other: Multidegree) -> bool {
        self.derivatives.is_odd_in_front_of(other.derivatives)
    }
}

/// The name of a matrix from which the traces are put together.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Subproduct {
    /// delta Q_def times the signed sum of all products of derivatives and curvatures, in the part
    /// that has this multidegree.
    Prefix(Multidegree),
    /// One order of a single derivative, or of the curvature.
    Factor(Multidegree),
    /// The signed sum of all products of this multidegree. The empty product is the identity.
    Suffix(Multidegree),
}

impl Subproduct {
    fn multidegree(self) -> Multidegree {
        let (Subproduct::Prefix(multidegree)
        | Subproduct::Factor(multidegree)
        | Subproduct::Suffix(multidegree)) = self;
        multidegree
    }

    /// The number of multiplications that lead to this matrix. It is 0 for an input, and every
    /// other matrix is a sum of products of two with a lower depth.
    fn depth(self) -> i64 {
        match self {
            Subproduct::Factor(_) => 0,
            Subproduct::Prefix(multidegree) | Subproduct::Suffix(multidegree) => {
                i64::from(multidegree.derivatives.0.count_ones()) + multidegree.curvatures
            }
        }
    }
}

/// A prefix, a factor and a suffix, and whether the trace of their product is subtracted.
type Split = ([Subproduct; 3], bool);

/// The splits, grouped as tr(A * sum of +-B C). The key is the largest matrix A, and the order of
/// the product B C in the parameters. The value lists B, C and whether their product is subtracted.
type Plan = BTreeMap<(Subproduct, i64), Vec<(Subproduct, Subproduct, bool)>>;

/// Finds the splits, and keeps the subproducts that have been computed for them.
struct Splitter<'a, W> {
    arithmetic: Arithmetic<'a, W>,
    system: &'a System,
    /// The matrices of depth 0: the identity, and each order of delta Q_def, d_i Q_def and F.
    inputs: FxHashMap<Subproduct, &'a SparseMatrix<W>>,
    /// The multidegree of each `Subproduct::Factor`.
    factors: Vec<Multidegree>,
    computed: FxHashMap<Subproduct, MatrixPolynomial<W>>,
    coordinates: usize,
    /// The lowest order in F.
    lowest_curvature: i64,
    /// The highest order of the result.
    bound: i64,
    /// The logarithm of the number of parameters to the base 3, rounded down and at least 1.
    log_size_per_letter: i64,
}

impl<'a, W: Word> Splitter<'a, W> {
    fn new(
        integrand: &'a Integrand<'_, W>,
        identity: &'a SparseMatrix<W>,
        arithmetic: Arithmetic<'a, W>,
    ) -> Self {
        let system = integrand.system;
        let mut splitter = Splitter {
            arithmetic,
            system,
            inputs: FxHashMap::default(),
            factors: Vec::new(),
            computed: FxHashMap::default(),
            coordinates: integrand.derivatives.len(),
            lowest_curvature: integrand.lowest_curvature.order,
            bound: integrand.bound.order,
            log_size_per_letter: system.parameters().len().max(3).ilog(3).into(),
        };
        splitter
            .inputs
            .insert(Subproduct::Suffix(Multidegree::default()), identity);
        let of_order = |bidegree: &Bidegree| Multidegree {
            order: bidegree.order,
            ..Multidegree::default()
        };
        splitter.inputs.extend(
            integrand
                .variation
                .0
                .iter()
                .map(|(bidegree, component)| (Subproduct::Prefix(of_order(bidegree)), component)),
        );
        let derivatives = integrand
            .derivatives
            .iter()
            .enumerate()
            .map(|(index, series)| (series, Subset(1 << index), 0));
        for (series, derivatives, curvatures) in
            derivatives.chain([(&integrand.curvature, Subset(0), 1)])
        {
            for (bidegree, component) in &series.0 {
                let multidegree = Multidegree {
                    derivatives,
                    curvatures,
                    order: bidegree.order,
                };
                splitter.factors.push(multidegree);
                splitter
                    .inputs
                    .insert(Subproduct::Factor(multidegree), component);
            }
        }
        splitter
    }

    /// Writes a subproduct as a sum of products of two, each with whether it is subtracted. A
    /// prefix is expanded by its last factor, and a suffix by its first. The list is empty for an
    /// input.
    fn products(&self, part: Subproduct) -> Vec<(Subproduct, Subproduct, bool)> {
        let product = |&factor: &Multidegree| {
            if part.depth() == 0 {
                return None;
            }
            let others = part.multidegree().minus(factor)?;
            Some(match part {
                Subproduct::Prefix(_) => (
                    Subproduct::Prefix(others),
                    Subproduct::Factor(factor),
                    others.is_odd_in_front_of(factor),
                ),
                _ => (
                    Subproduct::Factor(factor),
                    Subproduct::Suffix(others),
                    factor.is_odd_in_front_of(others),
                ),
            })
        };
        self.factors.iter().filter_map(product).collect()
    }

    /// The value of a subproduct. The matrices that `products` names for it must have been
    /// computed.
    fn evaluate(&self, part: Subproduct) -> Attempt<MatrixPolynomial<W>> {
        if self.inputs.contains_key(&part) {
            self.converted_input(part, |_| Ok(true))
        } else {
            self.sum(&self.products(part))
        }
    }

    /// The wanted terms of an input, in machine integers.
    fn converted_input(
        &self,
        part: Subproduct,
        is_wanted: impl FnMut(Key) -> Attempt<bool>,
    ) -> Attempt<MatrixPolynomial<W>> {
        // With the signs of its rows in the first factor, the supertrace is a plain trace.
        let is_negative = |row| {
            matches!(part, Subproduct::Prefix(_)) && self.system.row_parity(row) == Parity::Odd
        };
        self.arithmetic
            .convert(self.inputs[&part], is_wanted, is_negative)
    }

    /// The actual number of terms of an input, or of a subproduct that has been computed.
    fn size(&self, part: Subproduct) -> usize {
        match self.computed.get(&part) {
            Some(polynomial) => polynomial.size,
            None => self.inputs[&part].entries().count(),
        }
    }

    /// Computes some subproducts and all that they need, by ascending depth. Those of one depth are
    /// independent, so they are computed in parallel.
    fn compute(&mut self, mut wanted: Vec<Subproduct>) -> Attempt<()> {
        let mut by_depth: BTreeMap<i64, BTreeSet<Subproduct>> = BTreeMap::new();
        while let Some(part) = wanted.pop() {
            if !self.computed.contains_key(&part)
                && by_depth.entry(part.depth()).or_default().insert(part)
            {
                wanted.extend(
                    self.products(part)
                        .iter()
                        .flat_map(|&(left, right, _)| [left, right]),
                );
            }
        }
        for parts in by_depth.into_values() {
            let parts = Vec::from_iter(parts).into_par_iter().with_max_len(1);
            let found: Vec<_> = parts
                .map(|part| Ok((part, self.evaluate(part)?)))
                .collect::<Attempt<_>>()?;
            self.computed.extend(found);
        }
        Ok(())
    }

    /// A signed sum of products of subproducts that have been computed.
    fn sum(&self, products: &[(Subproduct, Subproduct, bool)]) -> Attempt<MatrixPolynomial<W>> {
        let pair = |(left, right, negative): &(Subproduct, Subproduct, bool)| {
            (&self.computed[left], &self.computed[right], *negative)
        };
        self.arithmetic
            .sum_of_products(&products.iter().map(pair).collect::<Vec<_>>())
    }

    /// An estimate of the logarithm, to the base 3, of the number of terms in a subproduct:
    ///
    /// ```text
    /// derivatives + 2 curvatures + letters * log_3(number of parameters)
    /// ```
    ///
    /// Each further letter of a word multiplies the number of words by at most the number of
    /// parameters. The placeholder in F is a single letter, although it counts for at least
    /// `lowest_curvature` orders. F weighs as much as two derivatives, since it is quadratic in
    /// Q_def. That one derivative triples the size is a rough guess. A wrong guess makes the two
    /// sides of a split unequal, which costs time and memory.
    fn log_size(&self, multidegree: Multidegree) -> i64 {
        let letters = multidegree.order - multidegree.curvatures * (self.lowest_curvature - 1);
        i64::from(multidegree.derivatives.0.count_ones())
            + 2 * multidegree.curvatures
            + self.log_size_per_letter * letters
    }

    /// The splits of all products with j curvatures. A prefix grows as long as it stays below half
    /// of the size of a full product and leaves a factor to come.
    fn splits(&self, j: i64) -> Vec<Split> {
        let total = Multidegree {
            derivatives: Subset((1 << self.coordinates) - 1),
            curvatures: j,
            order: self.bound,
        };
        let half = (self.log_size(total) - 1) / 2;
        let mut prefixes: BTreeSet<Multidegree> = (1..=self.bound)
            .map(|order| Multidegree {
                order,
                ..Multidegree::default()
            })
            .collect();
        let mut splits = Vec::new();
        while let Some(prefix) = prefixes.pop_first() {
            for &factor in &self.factors {
                // `complement` is what the suffix must bring, with the highest order that it may
                // have.
                let Some((extended, complement)) = prefix
                    .plus(factor)
                    .and_then(|extended| Some((extended, total.minus(extended)?)))
                else {
                    continue;
                };
                let lowest_order = complement.curvatures * self.lowest_curvature;
                let is_last = complement.derivatives.0 == 0 && complement.curvatures == 0;
                if complement.order >= lowest_order && self.log_size(extended) <= half && !is_last {
                    prefixes.insert(extended);
                    continue;
                }
                for suffix in (lowest_order..=complement.order).map(|order| Multidegree {
                    order,
                    ..complement
                }) {
                    let negative =
                        prefix.is_odd_in_front_of(factor) != extended.is_odd_in_front_of(suffix);
                    splits.push((
                        [
                            Subproduct::Prefix(prefix),
                            Subproduct::Factor(factor),
                            Subproduct::Suffix(suffix),
                        ],
                        negative,
                    ));
                }
            }
        }
        splits
    }

    /// Groups the splits with j curvatures by their largest matrix, and computes the subproducts.
    /// An input is converted only if it is a factor of some multiplication.
    fn plan(&mut self, j: i64) -> Attempt<Plan> {
        let (splits, mut plan) = (self.splits(j), Plan::new());
        let parts = splits.iter().flat_map(|(parts, _)| *parts);
        self.compute(
            parts
                .filter(|part| !self.inputs.contains_key(part))
                .collect(),
        )?;
        for (mut parts, negative) in splits {
            let sizes = parts.map(|part| self.size(part));
            if !sizes.contains(&0) {
                // The trace is cyclic, so the largest of the three may come first.
                parts.rotate_left((0..3).max_by_key(|&index| sizes[index]).unwrap_or(0));
                let [largest, left, right] = parts;
                plan.entry((
                    largest,
                    left.multidegree().order + right.multidegree().order,
                ))
                .or_default()
                .push((left, right, negative));
            }
        }
        self.compute(
            plan.values()
                .flatten()
                .flat_map(|&(left, right, _)| [left, right])
                .collect(),
        )?;
        Ok(plan)
    }

    /// Adds the residue of tr(largest * others), with bulk terms through `bulk_order`.
    fn trace(
        &self,
        traces: &mut TraceSum<'_, W>,
        largest: Subproduct,
        others: &MatrixPolynomial<W>,
        bulk_order: i64,
    ) -> Attempt<()> {
        if let Some(polynomial) = self.computed.get(&largest) {
            return traces.add([polynomial, others], bulk_order);
        }
        // This input was not needed for any multiplication, as is usual for the highest orders.
        // Only the terms that can contribute to this trace are converted.
        let polynomial = self.converted_input(largest, traces.partner_filter(others)?)?;
        traces.add([&polynomial, others], bulk_order)
    }
}

/// The sum over j of the formula. Each thread takes the next trace of the plan, from the largest
/// down, and keeps a partial sum.
fn evaluate_form<W: Word>(
    integrand: &Integrand<'_, W>,
    arithmetic: Arithmetic<'_, W>,
) -> Attempt<Combination<W>> {
    let identity = scalar_matrix(integrand.system, &Polynomial::one())?;
    let (mut splitter, mut form) = (
        Splitter::new(integrand, &identity, arithmetic),
        Accumulator::default(),
    );
    // A higher residue vanishes only from higher exponents on. So we go from the highest j down,
    // and the subproducts that are kept have all the terms that a lower j needs. The highest j
    // leaves one order for delta Q_def.
    for j in (1..=(splitter.bound - 1) / splitter.lowest_curvature).rev() {
        splitter.arithmetic.vanishing_exponents =
            integrand.residues.vanishing_exponents(j as u32 - 1);
        let mut plan = Vec::from_iter(splitter.plan(j)?);
        plan.order_by_key(|((largest, _), _)| Reverse(splitter.size(*largest)));
        let (arithmetic, next) = (&splitter.arithmetic, AtomicUsize::new(0));
        arithmetic.control.begin_steps(plan.len());
        let work = |_| {
            let mut traces = TraceSum::new(arithmetic, &integrand.residues, j as usize - 1);
            while let Some(((largest, order), products)) = plan.get(next.fetch_add(1, Relaxed)) {
                let bulk_order = splitter.bound - largest.multidegree().order - order;
                splitter.trace(&mut traces, *largest, &splitter.sum(products)?, bulk_order)?;
                arithmetic.control.finish_step();
            }
            traces.finish()
        };
        let partial_sums = (0..rayon::current_num_threads()).into_par_iter().map(work);
        for partial_sum in partial_sums.collect::<Attempt<Vec<_>>>()? {
            form.add_multiple(&integrand.weight(j as usize)?, &partial_sum);
        }
    }
    Ok(form.finish())
}

/// The one-form dW_eff, or `None` if an integer or an exponent overflows. The series must be
/// bounded by its order alone, and the characteristic must be 0.
pub fn by_integer_matrices<W: Word>(
    integrand: &Integrand<'_, W>,
    is_needed: &(dyn Fn(&W) -> bool + Sync),
    control: &Control,
) -> Result<Option<Combination<W>>> {
    let layout = Layout::new(integrand.system.packing(), integrand.system.size());
    let arithmetic = Arithmetic {
        layout,
        field_monomials: FieldMonomials::new(),
        is_needed,
        vanishing_exponents: Vec::new(),
        control,
    };
    match evaluate_form(integrand, arithmetic) {
        Ok(form) => Ok(Some(form)),
        // Another thread may have been told to stop.
        Err(Halt::TooLarge) => Ok(control.check().map(|()| None)?),
        Err(Halt::Failed(error)) => Err(error),
    }
}
