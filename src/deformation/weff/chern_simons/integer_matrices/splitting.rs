//! Cuts each product of the formula where both parts are small.
//!
//! A product starts with delta Q_def, and its size grows with each factor and with each order.
//! Read from the left, it has one factor X with which that size passes half of the whole. The parts
//! before and after X are shared by many products. Of the three, the largest is left alone and the
//! other two are multiplied, as the trace allows.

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

/// What some factors add up to.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Multidegree {
    derivatives: Subset,
    curvatures: i64,
    order: i64,
}

impl Multidegree {
    fn plus(self, other: Multidegree) -> Option<Multidegree> {
        (self.derivatives.0 & other.derivatives.0 == 0).then_some(Multidegree {
            derivatives: Subset(self.derivatives.0 | other.derivatives.0),
            curvatures: self.curvatures + other.curvatures,
            order: self.order + other.order,
        })
    }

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

    fn is_odd_in_front_of(self, other: Multidegree) -> bool {
        self.derivatives.is_odd_in_front_of(other.derivatives)
    }
}

/// A sum over all orders of the factors with some content.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Subproduct {
    /// With delta Q_def in front.
    Prefix(Multidegree),
    Factor(Multidegree),
    Suffix(Multidegree),
}

impl Subproduct {
    fn multidegree(self) -> Multidegree {
        let (Subproduct::Prefix(multidegree)
        | Subproduct::Factor(multidegree)
        | Subproduct::Suffix(multidegree)) = self;
        multidegree
    }

    /// It is a product of parts for which this is lower.
    fn depth(self) -> i64 {
        match self {
            Subproduct::Factor(_) => 0,
            Subproduct::Prefix(multidegree) | Subproduct::Suffix(multidegree) => {
                i64::from(multidegree.derivatives.0.count_ones()) + multidegree.curvatures
            }
        }
    }
}

/// A start, a factor and an end, and whether their product is subtracted.
type Split = ([Subproduct; 3], bool);

/// For the largest part and the order of the other two: those two, and whether they are subtracted.
type Plan = BTreeMap<(Subproduct, i64), Vec<(Subproduct, Subproduct, bool)>>;

struct Splitter<'a, W> {
    arithmetic: Arithmetic<'a, W>,
    system: &'a System,
    /// The parts that are no products.
    inputs: FxHashMap<Subproduct, &'a SparseMatrix<W>>,
    factors: Vec<Multidegree>,
    computed: FxHashMap<Subproduct, MatrixPolynomial<W>>,
    coordinates: usize,
    lowest_curvature: i64,
    bound: i64,
    /// One order makes a part as much larger as so many derivatives do.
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

    /// The products whose sum a part is.
    fn products(&self, part: Subproduct) -> Vec<(Subproduct, Subproduct, bool)> {
        let product = |&factor: &Multidegree| {
            let others = part
                .multidegree()
                .minus(factor)
                .filter(|_| part.depth() > 0)?;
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

    /// For a part whose factors are known.
    fn evaluate(&self, part: Subproduct) -> Attempt<MatrixPolynomial<W>> {
        if self.inputs.contains_key(&part) {
            self.converted_input(part, |_| Ok(true))
        } else {
            self.sum(&self.products(part))
        }
    }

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

    fn size(&self, part: Subproduct) -> usize {
        match self.computed.get(&part) {
            Some(polynomial) => polynomial.size,
            None => self.inputs[&part].entries().count(),
        }
    }

    /// Computes some parts and all that they need, from the shortest up.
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

    /// For parts that are known.
    fn sum(&self, products: &[(Subproduct, Subproduct, bool)]) -> Attempt<MatrixPolynomial<W>> {
        let pair = |(left, right, negative): &(Subproduct, Subproduct, bool)| {
            (&self.computed[left], &self.computed[right], *negative)
        };
        self.arithmetic
            .sum_of_products(&products.iter().map(pair).collect::<Vec<_>>())
    }

    /// About the logarithm of the size of a part. A placeholder stands for the lowest orders of F.
    fn log_size(&self, multidegree: Multidegree) -> i64 {
        let letters = multidegree.order - multidegree.curvatures * (self.lowest_curvature - 1);
        i64::from(multidegree.derivatives.0.count_ones())
            + 2 * multidegree.curvatures
            + self.log_size_per_letter * letters
    }

    /// All products with j curvatures.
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

    /// Adds the trace of a part with a sum of products.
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
        // The highest layers are factors of nothing else, and few of their terms meet the others.
        let polynomial = self.converted_input(largest, traces.partner_filter(others)?)?;
        traces.add([&polynomial, others], bulk_order)
    }
}

fn evaluate_form<W: Word>(
    integrand: &Integrand<'_, W>,
    arithmetic: Arithmetic<'_, W>,
) -> Attempt<Combination<W>> {
    let identity = scalar_matrix(integrand.system, &Polynomial::one())?;
    let (mut splitter, mut form) = (
        Splitter::new(integrand, &identity, arithmetic),
        Accumulator::default(),
    );
    // A higher residue sees higher exponents, so its parts serve the lower ones too.
    for j in (1..=(splitter.bound - 1) / splitter.lowest_curvature).rev() {
        splitter.arithmetic.vanishing_exponents =
            integrand.residues.vanishing_exponents(j as u32 - 1);
        let mut plan = Vec::from_iter(splitter.plan(j)?);
        plan.sort_by_cached_key(|((largest, _), _)| Reverse(splitter.size(*largest)));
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

/// For a series that only its order bounds, in characteristic 0. `None` if the numbers grow too large.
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
