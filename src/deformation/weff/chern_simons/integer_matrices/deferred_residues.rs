//! Res_j tr(A B) for residues that do not fit machine integers.
//!
//! The traces are first added up as polynomials in the coordinates, and the residues are taken at
//! the end. So a long fraction is multiplied only once for each word and monomial.

use rustc_hash::FxHashMap;

use super::keys::{Attempt, Key, add_product, to_number};
use super::matrices::{Arithmetic, MatrixPolynomial};
use crate::algebra::{Accumulator, Word};
use crate::deformation::weff::chern_simons::residues::HigherResidues;
use crate::deformation::weff::series::bidegree::Bidegree;

/// The index of an integer matrix, and the monomial and the coefficient of one of its terms.
type IndexedTerm = (usize, Key, i128);

/// A sum of traces whose residues have not been taken yet.
pub struct PolynomialTraces<W> {
    /// A polynomial in the coordinates for each word, and each order that is left for bulk terms.
    sums: FxHashMap<(W, i64), Accumulator<Key>>,
}

impl<W: Word> PolynomialTraces<W> {
    pub fn new() -> Self {
        PolynomialTraces {
            sums: FxHashMap::default(),
        }
    }

    /// Adds tr(small * large), without the products of monomials whose residue must vanish.
    /// `classes` has what `TraceSum::classes_of` gives for each monomial.
    pub fn add(
        &mut self,
        [small, large]: [&MatrixPolynomial<W>; 2],
        classes: &FxHashMap<Key, [usize; 2]>,
        bulk_order: i64,
        arithmetic: &Arithmetic<'_, W>,
    ) -> Attempt<()> {
        let layout = &arithmetic.layout;
        layout.admit(small.degree + large.degree)?;
        // The terms of `small`, by the position and the class that a term of `large` needs to pair
        // with them.
        let mut transposed: FxHashMap<(Key, usize), Vec<IndexedTerm>> = FxHashMap::default();
        for (index, matrix) in small.matrices.iter().enumerate() {
            for (&key, &value) in matrix.keys.iter().zip(&matrix.values) {
                let (position, monomial) = (
                    layout.position(layout.column(key), layout.row(key)),
                    layout.monomial(key),
                );
                let [_, partner_class] = classes[&monomial];
                transposed
                    .entry((position, partner_class))
                    .or_default()
                    .push((index, monomial, value));
            }
        }
        let mut totals: Vec<FxHashMap<Key, i128>> =
            vec![FxHashMap::default(); small.matrices.len()];
        // For each matrix of `small` that has met the current one of `large`: whether the word of
        // their product is needed.
        let (mut is_needed, mut met) = (vec![None; small.matrices.len()], Vec::new());
        for matrix in &large.matrices {
            arithmetic.control.check()?;
            for (&key, &value) in matrix.keys.iter().zip(&matrix.values) {
                let monomial = layout.monomial(key);
                let (position, [class, _]) = (key - monomial, classes[&monomial]);
                for &(index, partner, partner_value) in
                    transposed.get(&(position, class)).into_iter().flatten()
                {
                    if is_needed[index].is_none() {
                        let product = arithmetic.product_of_prefactors(
                            &matrix.prefactor,
                            &small.matrices[index].prefactor,
                        )?;
                        is_needed[index] = Some(product.is_some());
                        met.push((index, product));
                    }
                    if is_needed[index] == Some(true) {
                        add_product(
                            totals[index].entry(monomial + partner).or_default(),
                            value,
                            partner_value,
                        )?;
                    }
                }
            }
            for (index, product) in met.drain(..) {
                is_needed[index] = None;
                let Some(((word, field_monomial), rational)) = product else {
                    continue;
                };
                let scale = &(&(&matrix.scale * &small.matrices[index].scale) * &rational)
                    * &arithmetic.field_monomials.value(field_monomial);
                let sum = self.sums.entry((word, bulk_order)).or_default();
                for (monomial, total) in totals[index].drain().filter(|&(_, total)| total != 0) {
                    sum.add_product(monomial, &to_number(total), &scale);
                }
            }
        }
        Ok(())
    }

    /// Adds the j-th higher residue of the traces (see `HigherResidues`) to `form`, a polynomial in the
    /// parameters.
    pub fn add_residues(
        self,
        form: &mut Accumulator<W>,
        j: usize,
        residues: &HigherResidues<'_, W>,
        arithmetic: &Arithmetic<'_, W>,
    ) -> Attempt<()> {
        for ((word, order), mut sum) in self.sums {
            for (monomial, value) in sum.take() {
                let (term, bulk_bound) = (
                    arithmetic.layout.term(monomial)?,
                    Bidegree { order, weight: 0 },
                );
                for (bulk, factor) in residues.of(term, j, bulk_bound, arithmetic.control)?.iter() {
                    form.add_product(word.times(bulk)?, &value, factor);
                }
            }
        }
        Ok(())
    }
}
