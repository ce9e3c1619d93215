//! Res_j tr(A B) for two stacks. The residue turns the smaller one into a linear functional on the
//! terms of the other.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::deferred_residues::PolynomialTraces;
use super::keys::{Attempt, Halt, Key, add_product, as_integers, checked_product, exact};
use super::matrices::{Arithmetic, IntegerMatrix, MatrixPolynomial, Prefactor, Summands};
use super::tables::{Groups, Numbering};
use crate::algebra::{Accumulator, Combination, Number, Word};
use crate::deformation::massey::coefficient::Coefficient;
use crate::deformation::weff::chern_simons::residues::HigherResidues;
use crate::deformation::weff::series::bidegree::Bidegree;
use crate::model::{ExponentClass, ExponentClasses};

/// The residue of a monomial, with its tags by their places.
type Residue = Vec<(usize, Number)>;

/// For one tag of the residues: a rational, and for each monomial its partners with integers.
type Partners = (Number, FxHashMap<Key, Vec<(Key, i128)>>);

pub struct TraceSum<'a, W> {
    arithmetic: &'a Arithmetic<'a, W>,
    residues: &'a HigherResidues<'a, W>,
    classes: ExponentClasses,
    j: usize,
    /// A class, with a weight if the residue has only one.
    class_numbers: IndexSet<(ExponentClass, i64)>,
    /// For each monomial, the numbers of its class and of that of its partners.
    known_classes: FxHashMap<Key, [usize; 2]>,
    prefactors: IndexSet<Prefactor<W>>,
    known: FxHashMap<(i64, Key), Residue>,
    /// The rationals of the result.
    sum: Accumulator<Prefactor<W>>,
    /// It takes over once a residue has not fitted a machine word.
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

    fn partners(
        &mut self,
        [small, large]: [&MatrixPolynomial<W>; 2],
        bulk_order: i64,
    ) -> Attempt<BTreeMap<usize, Partners>> {
        let layout = &self.arithmetic.layout;
        layout.admit(small.degree + large.degree)?;
        let mut by_class: FxHashMap<usize, Vec<Key>> = FxHashMap::default();
        for &monomial in large.monomials(layout) {
            by_class
                .entry(self.classes_of(monomial)?[0])
                .or_default()
                .push(monomial);
        }
        let mut by_prefactor: BTreeMap<usize, Vec<(Key, Key, Number)>> = BTreeMap::new();
        for &monomial in small.monomials(layout) {
            self.arithmetic.control.check()?;
            for &other in by_class
                .get(&self.classes_of(monomial)?[1])
                .into_iter()
                .flatten()
            {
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

    /// At the key (r, c, a) it has the sum over b of Res_j(x^a x^b) times the entry (c, r, b).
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

    /// A test that every term passes whose product with a stack has a trace with a residue.
    pub fn partner_filter(
        &mut self,
        polynomial: &MatrixPolynomial<W>,
    ) -> Attempt<impl FnMut(Key) -> Attempt<bool>> {
        let (layout, mut wanted) = (&self.arithmetic.layout, FxHashSet::default());
        for &key in polynomial.matrices.iter().flat_map(|matrix| &matrix.keys) {
            let position = layout.position(layout.column(key), layout.row(key));
            wanted.insert((position, self.classes_of(layout.monomial(key))?[1]));
        }
        Ok(move |key| {
            let monomial = layout.monomial(key);
            Ok(wanted.contains(&(key - monomial, self.classes_of(monomial)?[0])))
        })
    }

    /// Adds one trace, with bulk terms through the order `room`. Words are defined up to rotation.
    pub fn add(
        &mut self,
        mut polynomials: [&MatrixPolynomial<W>; 2],
        bulk_order: i64,
    ) -> Attempt<()> {
        polynomials.sort_by_key(|polynomial| polynomial.size);
        if self.deferred.is_none() {
            match self.functional(polynomials, bulk_order) {
                Ok(functional) => return self.apply(&functional, polynomials[1]),
                Err(Halt::TooLarge) => {}
                Err(failure) => return Err(failure),
            }
        }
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

/// Sheets that start alike mostly have the same keys, which then stay in the cache.
fn by_first_term<W>(matrices: &[IntegerMatrix<W>]) -> Vec<&IntegerMatrix<W>> {
    let mut sorted = Vec::from_iter(matrices);
    sorted.sort_by_cached_key(|matrix| matrix.keys[0]);
    sorted
}

/// The values of all sheets of a functional on one sheet.
struct Totals {
    small: Vec<i128>,
    touched: Vec<usize>,
    /// The products that did not fit.
    large: Vec<(usize, Number)>,
}

impl Totals {
    #[inline]
    fn add(&mut self, index: usize, left: i128, right: i128) {
        if self.small[index] == 0 {
            self.touched.push(index);
        }
        if add_product(&mut self.small[index], left, right).is_err() {
            self.large.push((index, &exact(left) * &exact(right)));
        }
    }

    fn take(&mut self) -> Combination<usize> {
        let mut totals = std::mem::take(&mut self.large);
        totals.extend(
            self.touched
                .drain(..)
                .map(|index| (index, exact(std::mem::take(&mut self.small[index])))),
        );
        totals.into()
    }
}
