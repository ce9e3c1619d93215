//! Sums of Res_j tr(A B), for matrix polynomials A and B:
//!
//! ```text
//! Res_j tr(A B) = sum over r, c, a, b of A[r, c, a] B[c, r, b] Res_j(x^a x^b)
//! ```
//!
//! A[r, c, a] is the coefficient of x^a in the row r and the column c. The sum over b is done
//! first, for the factor with fewer terms. That turns it into a linear functional on the terms of
//! the other. We call x^b a partner of x^a if the symmetries of W allow x^a x^b a residue.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::deferred_residues::PolynomialTraces;
use super::keys::{Attempt, Halt, Key, add_product, as_integers, checked_product, to_number};
use super::matrices::{Arithmetic, IntegerMatrix, MatrixPolynomial, Prefactor, Summands};
use super::tables::{Groups, Numbering};
use crate::algebra::{Accumulator, Combination, Number, Word};
use crate::deformation::massey::coefficient::Coefficient;
use crate::deformation::weff::chern_simons::residues::HigherResidues;
use crate::deformation::weff::series::bidegree::Bidegree;
use crate::model::{ExponentClass, ExponentClasses};
use crate::sorting::Sorting;

/// The residue of a monomial: rationals, each with an index into `TraceSum::prefactors`.
type Residue = Vec<(usize, Number)>;

/// The part of the residues that has one prefactor: a common rational factor, and for each monomial
/// its partners, each with an integer. The residue of the monomial times the partner is that
/// integer times the factor.
type Partners = (Number, FxHashMap<Key, Vec<(Key, i128)>>);

/// A running sum of Res_j tr(A B) for one j, with the residues that it has needed so far.
pub struct TraceSum<'a, W> {
    arithmetic: &'a Arithmetic<'a, W>,
    residues: &'a HigherResidues<'a, W>,
    classes: ExponentClasses,
    j: usize,
    /// Numbers the classes of monomials. A class includes the weight if Res_j vanishes off one
    /// weight.
    class_numbers: IndexSet<(ExponentClass, i64)>,
    /// For each monomial, the numbers of its class and of that of its partners.
    known_classes: FxHashMap<Key, [usize; 2]>,
    /// The prefactors that occur in the residues.
    prefactors: IndexSet<Prefactor<W>>,
    /// The residues, by the highest order of their bulk terms and by monomial.
    known: FxHashMap<(i64, Key), Residue>,
    /// The result so far, as a rational for each prefactor.
    sum: Accumulator<Prefactor<W>>,
    /// Once a functional has overflowed, all further traces are added here.
    deferred: Option<PolynomialTraces<W>>,
}

impl<'a, W: Word> TraceSum<'a, W> {
    pub fn new(
        arithmetic: &'a Arithmetic<'a, W>,
        residues: &'a HigherResidues<'a, W>,
        j: usize,
    ) -> Self {
        let system = residues.system;
        let terms = system.model().polynomial.keys().chain(system.bulk.keys());
        TraceSum {
            arithmetic,
            residues,
            classes: ExponentClasses::new(terms, system.packing()),
            j,
            class_numbers: IndexSet::new(),
            known_classes: FxHashMap::default(),
            prefactors: IndexSet::new(),
            known: FxHashMap::default(),
            sum: Accumulator::default(),
            deferred: None,
        }
    }

    /// The number of the class of a monomial, and that of the class of its partners. A homogeneous
    /// Res_j needs the weight of the Hessian plus j times that of W.
    fn classes_of(&mut self, monomial: Key) -> Attempt<[usize; 2]> {
        if let Some(&known) = self.known_classes.get(&monomial) {
            return Ok(known);
        }
        let term = self.arithmetic.layout.term(monomial)?;
        let model = self.residues.system.model();
        let [weight, partner_weight] = model
            .weights
            .as_ref()
            .filter(|_| self.residues.is_homogeneous)
            .map_or([0; 2], |weights| {
                let hessian: i64 = weights
                    .variables
                    .iter()
                    .map(|weight| weights.degree - 2 * weight)
                    .sum();
                let weight = model.packing.weight(term, &weights.variables);
                [weight, hessian + self.j as i64 * weights.degree - weight]
            });
        let numbers = [
            (self.classes.of(term), weight),
            (self.classes.of_partners(term), partner_weight),
        ]
        .map(|class| self.class_numbers.insert_full(class).0);
        self.known_classes.insert(monomial, numbers);
        Ok(numbers)
    }

    /// Res_j of a monomial, with bulk terms through `bulk_order`.
    fn residue(&mut self, monomial: Key, bulk_order: i64) -> Attempt<&Residue> {
        let std::collections::hash_map::Entry::Vacant(entry) =
            self.known.entry((bulk_order, monomial))
        else {
            return Ok(&self.known[&(bulk_order, monomial)]);
        };
        let (term, bulk_bound) = (
            self.arithmetic.layout.term(monomial)?,
            Bidegree {
                order: bulk_order,
                weight: 0,
            },
        );
        let mut residue = Vec::new();
        for (word, value) in self
            .residues
            .of(term, self.j, bulk_bound, self.arithmetic.control)?
            .iter()
        {
            for (field_monomial, rational) in self.arithmetic.field_monomials.combination(value)? {
                // A denominator beyond an `i128` counts as an overflow, so the residues are
                // deferred.
                if rational
                    .large_rational()
                    .is_some_and(|long| long.denom().bits() > 127)
                {
                    return Err(Halt::TooLarge);
                }
                residue.push((
                    self.prefactors
                        .insert_full((word.clone(), field_monomial))
                        .0,
                    rational,
                ));
            }
        }
        entry.insert(residue);
        Ok(&self.known[&(bulk_order, monomial)])
    }

    /// The nonzero residues of a monomial of `small` times one of `large`, by the index of their
    /// prefactor.
    fn partners(
        &mut self,
        [small, large]: [&MatrixPolynomial<W>; 2],
        bulk_order: i64,
    ) -> Attempt<BTreeMap<usize, Partners>> {
        let layout = &self.arithmetic.layout;
        layout.admit(small.degree + large.degree)?;
        let mut by_class: FxHashMap<usize, Vec<Key>> = FxHashMap::default();
        for &monomial in large.monomials(layout) {
            let [class, _] = self.classes_of(monomial)?;
            by_class.entry(class).or_default().push(monomial);
        }
        let mut by_prefactor: BTreeMap<usize, Vec<(Key, Key, Number)>> = BTreeMap::new();
        for &monomial in small.monomials(layout) {
            self.arithmetic.control.check()?;
            let [_, partner_class] = self.classes_of(monomial)?;
            for &other in by_class.get(&partner_class).into_iter().flatten() {
                for (prefactor, rational) in self.residue(monomial + other, bulk_order)? {
                    by_prefactor.entry(*prefactor).or_default().push((
                        monomial,
                        other,
                        rational.clone(),
                    ));
                }
            }
        }
        let with_integers = |(prefactor, entries): (usize, Vec<(Key, Key, Number)>)| {
            let (scale, integers) = as_integers(entries.iter().map(|(_, _, residue)| residue))?;
            let mut partners: FxHashMap<Key, Vec<_>> = FxHashMap::default();
            for (&(monomial, partner, _), integer) in entries.iter().zip(integers) {
                partners
                    .entry(monomial)
                    .or_default()
                    .push((partner, integer));
            }
            Ok((prefactor, (scale, partners)))
        };
        by_prefactor.into_iter().map(with_integers).collect()
    }

    /// The functional that takes A to Res_j tr(A * small), on the monomials of `large`. At the key
    /// (r, c, a) it has the sum over b of Res_j(x^a x^b) small[c, r, b].
    fn functional(
        &mut self,
        [small, large]: [&MatrixPolynomial<W>; 2],
        bulk_order: i64,
    ) -> Attempt<Vec<IntegerMatrix<W>>> {
        let (by_prefactor, arithmetic) =
            (self.partners([small, large], bulk_order)?, self.arithmetic);
        let (layout, mut summands) = (&arithmetic.layout, Summands::default());
        for matrix in &small.matrices {
            for (prefactor, (scale, partners)) in &by_prefactor {
                if let Some((prefactor, rational)) = arithmetic
                    .product_of_prefactors(&matrix.prefactor, &self.prefactors[*prefactor])?
                {
                    summands
                        .entry(prefactor)
                        .or_default()
                        .push((&(&matrix.scale * scale) * &rational, (matrix, partners)));
                }
            }
        }
        arithmetic.add_by_prefactor(
            summands,
            (small.size * by_prefactor.len()) as u64,
            |sum, factor, (matrix, partners)| {
                for (&key, &value) in matrix.keys.iter().zip(&matrix.values) {
                    let position = layout.position(layout.column(key), layout.row(key));
                    let value = checked_product(value, factor).ok_or(Halt::TooLarge)?;
                    for &(other, residue) in
                        partners.get(&layout.monomial(key)).into_iter().flatten()
                    {
                        sum.add_product(position | other, value, residue)?;
                    }
                }
                Ok(())
            },
        )
    }

    /// A test of the terms of A. It is false only for those that add nothing to Res_j tr(A *
    /// polynomial).
    pub fn partner_filter(
        &mut self,
        polynomial: &MatrixPolynomial<W>,
    ) -> Attempt<impl FnMut(Key) -> Attempt<bool>> {
        let (layout, mut wanted) = (&self.arithmetic.layout, FxHashSet::default());
        for &key in polynomial.matrices.iter().flat_map(|matrix| &matrix.keys) {
            let position = layout.position(layout.column(key), layout.row(key));
            let [_, partner_class] = self.classes_of(layout.monomial(key))?;
            wanted.insert((position, partner_class));
        }
        Ok(move |key| {
            let monomial = layout.monomial(key);
            let (position, [class, _]) = (key - monomial, self.classes_of(monomial)?);
            Ok(wanted.contains(&(position, class)))
        })
    }

    /// Adds Res_j of the trace of a product, with bulk terms through `bulk_order`. The two factors
    /// may be swapped, so paths are right only up to rotation.
    pub fn add(
        &mut self,
        mut polynomials: [&MatrixPolynomial<W>; 2],
        bulk_order: i64,
    ) -> Attempt<()> {
        polynomials.order_by_key(|polynomial| polynomial.size);
        if self.deferred.is_none() {
            match self.functional(polynomials, bulk_order) {
                Ok(functional) => return self.apply(&functional, polynomials[1]),
                // This trace and all later ones go to `deferred`, below.
                Err(Halt::TooLarge) => {}
                Err(failure) => return Err(failure),
            }
        }
        // This fills `known_classes`, which the deferred traces read.
        for &monomial in polynomials
            .iter()
            .flat_map(|polynomial| polynomial.monomials(&self.arithmetic.layout))
        {
            self.classes_of(monomial)?;
        }
        self.deferred.get_or_insert_with(PolynomialTraces::new).add(
            polynomials,
            &self.known_classes,
            bulk_order,
            self.arithmetic,
        )
    }

    /// The sum of all traces.
    pub fn finish(mut self) -> Attempt<Coefficient<W>> {
        let mut sum = Accumulator::default();
        for ((word, field_monomial), rational) in self.sum.take() {
            sum.add_product(
                word,
                &rational,
                &self.arithmetic.field_monomials.value(field_monomial),
            );
        }
        if let Some(deferred) = self.deferred {
            deferred.add_residues(&mut sum, self.j, self.residues, self.arithmetic)?;
        }
        Ok(sum.take())
    }

    /// Adds the value of a functional on a matrix polynomial: the dot product of each matrix of the
    /// one with each of the other, times their prefactors and scales.
    fn apply(
        &mut self,
        functional: &[IntegerMatrix<W>],
        polynomial: &MatrixPolynomial<W>,
    ) -> Attempt<()> {
        if functional.is_empty() {
            return Ok(());
        }
        let (arithmetic, functional) = (self.arithmetic, by_first_term(functional));
        let mut keys = Numbering::default();
        let all = functional.iter().flat_map(|matrix| &matrix.keys);
        let numbers: Vec<u32> = all.map(|&key| keys.insert(key) as u32).collect();
        let values = functional
            .iter()
            .enumerate()
            .flat_map(|(index, matrix)| matrix.values.iter().map(move |value| (index, *value)));
        let by_key = Groups::new(keys.keys.len(), &numbers, values);
        let mut totals = Totals {
            small: vec![0; functional.len()],
            touched: Vec::new(),
            large: Vec::new(),
        };
        for matrix in by_first_term(&polynomial.matrices) {
            arithmetic.control.check()?;
            for (&key, &value) in matrix.keys.iter().zip(&matrix.values) {
                let Some(number) = keys.get(key) else {
                    continue;
                };
                for &(index, other) in by_key.get(number) {
                    totals.add(index, value, other);
                }
            }
            for (index, total) in totals.take() {
                let other = &functional[index];
                if let Some((prefactor, rational)) =
                    arithmetic.product_of_prefactors(&matrix.prefactor, &other.prefactor)?
                {
                    let scale = &(&matrix.scale * &other.scale) * &rational;
                    self.sum.add_product(prefactor, &total, &scale);
                }
            }
        }
        Ok(())
    }
}

/// Sorts matrices by their first key. Those that start alike mostly have the same keys, which then
/// stay in the processor's cache.
fn by_first_term<W>(matrices: &[IntegerMatrix<W>]) -> Vec<&IntegerMatrix<W>> {
    let mut sorted = Vec::from_iter(matrices);
    sorted.order_by_key(|matrix| matrix.keys[0]);
    sorted
}

/// The dot products of one integer matrix with each matrix of a functional.
struct Totals {
    /// The part of each dot product that is kept in a machine integer.
    small: Vec<i128>,
    /// The indices at which `small` may not be zero.
    touched: Vec<usize>,
    /// The summands that would have overflowed `small`.
    large: Vec<(usize, Number)>,
}

impl Totals {
    #[inline]
    fn add(&mut self, index: usize, left: i128, right: i128) {
        if self.small[index] == 0 {
            self.touched.push(index);
        }
        if add_product(&mut self.small[index], left, right).is_err() {
            self.large
                .push((index, &to_number(left) * &to_number(right)));
        }
    }

    /// The dot products by the index of the matrix. It leaves all totals at zero.
    fn take(&mut self) -> Combination<usize> {
        let mut totals = std::mem::take(&mut self.large);
        totals.extend(
            self.touched
                .drain(..)
                .map(|index| (index, to_number(std::mem::take(&mut self.small[index])))),
        );
        totals.into()
    }
}
