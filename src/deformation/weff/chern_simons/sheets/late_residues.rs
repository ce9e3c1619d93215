//! Res_j tr(A B) where the residues are long fractions. The traces are summed as polynomials in the
//! coordinates, so that each residue meets each word once.

use rustc_hash::FxHashMap;

use super::keys::{Attempt, Key, add_product, exact};
use super::stack::{Stack, Workshop};
use crate::algebra::{Accumulator, Word};
use crate::deformation::weff::chern_simons::residues::HigherResidues;
use crate::deformation::weff::series::level::Level;

/// The index of a sheet, and the monomial and the coefficient of one of its terms.
type SheetTerm = (usize, Key, i128);

pub struct Traces<W> {
    /// By word, and by the order that is left for bulk terms.
    sums: FxHashMap<(W, i64), Accumulator<Key>>,
}

impl<W: Word> Traces<W> {
    pub fn new() -> Self {
        Traces {
            sums: FxHashMap::default(),
        }
    }

    /// `classes` has, for each monomial, the number of its class and of that of its partners.
    pub fn add(
        &mut self,
        [small, large]: [&Stack<W>; 2],
        classes: &FxHashMap<Key, [usize; 2]>,
        room: i64,
        workshop: &Workshop<'_, W>,
    ) -> Attempt<()> {
        let layout = &workshop.layout;
        layout.admit(small.degree + large.degree)?;
        let mut transposed: FxHashMap<(Key, usize), Vec<SheetTerm>> = FxHashMap::default();
        for (index, sheet) in small.sheets.iter().enumerate() {
            for (&key, &value) in sheet.keys.iter().zip(&sheet.values) {
                let (position, own) = (
                    layout.position(layout.column(key), layout.row(key)),
                    layout.monomial(key),
                );
                transposed
                    .entry((position, classes[&own][1]))
                    .or_default()
                    .push((index, own, value));
            }
        }
        let mut totals: Vec<FxHashMap<Key, i128>> = vec![FxHashMap::default(); small.sheets.len()];
        // For the sheets that the present one has met: whether their product is needed.
        let (mut is_needed, mut met) = (vec![None; small.sheets.len()], Vec::new());
        for sheet in &large.sheets {
            workshop.control.check()?;
            for (&key, &value) in sheet.keys.iter().zip(&sheet.values) {
                let own = layout.monomial(key);
                for &(index, other, second) in transposed
                    .get(&(key - own, classes[&own][0]))
                    .into_iter()
                    .flatten()
                {
                    if is_needed[index].is_none() {
                        let product =
                            workshop.product_of_tags(&sheet.tag, &small.sheets[index].tag)?;
                        is_needed[index] = Some(product.is_some());
                        met.push((index, product));
                    }
                    if is_needed[index] == Some(true) {
                        add_product(totals[index].entry(own + other).or_default(), value, second)?;
                    }
                }
            }
            for (index, product) in met.drain(..) {
                is_needed[index] = None;
                let Some(((word, unit), rational)) = product else {
                    continue;
                };
                let scale = &(&(&sheet.scale * &small.sheets[index].scale) * &rational)
                    * &workshop.units.value(unit);
                let sum = self.sums.entry((word, room)).or_default();
                for (monomial, total) in totals[index].drain().filter(|entry| entry.1 != 0) {
                    sum.add_product(monomial, &exact(total), &scale);
                }
            }
        }
        Ok(())
    }

    pub fn add_residues(
        self,
        form: &mut Accumulator<W>,
        j: usize,
        residues: &HigherResidues<'_, W>,
        workshop: &Workshop<'_, W>,
    ) -> Attempt<()> {
        for ((word, order), mut sum) in self.sums {
            for (monomial, value) in sum.take() {
                let (term, room) = (workshop.layout.term(monomial)?, Level { order, weight: 0 });
                for (bulk, factor) in residues.of(term, j, room, workshop.control)?.iter() {
                    form.add_product(word.times(bulk)?, &value, factor);
                }
            }
        }
        Ok(())
    }
}
