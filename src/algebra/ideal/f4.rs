//! Groebner bases of ideals by Faugere's F4, in exact arithmetic.
//!
//! Each round selects all critical pairs of the lowest weight. Symbolic preprocessing turns them
//! into a Macaulay matrix, and the rows of its echelon form that have new leading monomials join
//! the basis.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::integer_rows::LimbInteger;
use super::monomial_table::{MonomialId, MonomialTable, WeightOrder};
use super::rows::{OwnedRow, RowEntry, RowView, Workspace, view};
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::control::Control;
use crate::sorting::Sorting;

/// A polynomial, with its terms in descending order.
struct BasisElement<E> {
    monomials: Vec<MonomialId>,
    coefficients: Vec<E>,
}

/// Two basis elements, by their indices, and the lcm of their leading monomials.
struct CriticalPair {
    lcm: MonomialId,
    elements: [usize; 2],
}

/// A monomial times a basis element, whose coefficients it borrows. The first list holds monomials
/// during symbolic preprocessing, and their columns afterwards.
type Multiple<'a, E> = (Vec<u32>, &'a [E]);

/// The state of the algorithm: the basis so far, and the critical pairs that are left.
struct F4<E> {
    table: MonomialTable,
    elements: Vec<BasisElement<E>>,
    /// The indices of the elements whose leading monomials no later one divides.
    active: Vec<usize>,
    pairs: Vec<CriticalPair>,
}

/// A matrix whose rows are multiples of polynomials, with a column for each monomial that occurs.
struct MacaulayMatrix<'a, E> {
    /// The monomial of each column, in descending order.
    monomials: Vec<MonomialId>,
    /// For each column that the basis can reduce, a multiple of a basis element that starts there.
    /// These rows are in echelon form already.
    reducers: Vec<Option<Multiple<'a, E>>>,
    /// The rows that are to be reduced.
    rows: Vec<Multiple<'a, E>>,
}

impl<'a, E: RowEntry> MacaulayMatrix<'a, E> {
    /// Builds the matrix by symbolic preprocessing: each monomial that occurs gets a reducer if the
    /// basis has one, and the monomials of that reducer are treated in turn.
    ///
    /// The rows to be reduced are the `polynomials` and the halves of the critical pairs. A half
    /// (lcm, index) stands for the multiple of that element whose leading monomial is the lcm.
    fn by_symbolic_preprocessing(
        table: &mut MonomialTable,
        (elements, active): (&'a [BasisElement<E>], &[usize]),
        pair_halves: BTreeSet<(MonomialId, usize)>,
        polynomials: &'a [BasisElement<E>],
        control: &Control,
    ) -> Result<Self> {
        let mut rows: Vec<Multiple<'a, E>> = polynomials
            .iter()
            .map(|polynomial| (polynomial.monomials.clone(), &polynomial.coefficients[..]))
            .collect();
        let multiple_with_leading = |table: &mut MonomialTable,
                                     leading: MonomialId,
                                     index: usize|
         -> Result<Multiple<'a, E>> {
            control.check()?;
            let element = &elements[index];
            let factor = table.quotient(leading, element.monomials[0])?;
            let mut monomials = Vec::with_capacity(element.monomials.len());
            for &monomial in &element.monomials {
                monomials.push(table.product(monomial, factor)?);
            }
            Ok((monomials, &element.coefficients[..]))
        };
        // The shortest reducer causes the least work and fill-in.
        let mut by_length = active.to_vec();
        by_length.order_by_key(|&index| elements[index].coefficients.len());
        let divisors = table.divisors(by_length.iter().map(|&index| elements[index].monomials[0]));
        let reducer_of = |table: &MonomialTable, id: MonomialId| {
            table
                .first_divisor(&divisors, id)
                .map(|place| by_length[place])
        };
        // A half that is itself the reducer of its column would reduce to zero.
        for (leading, index) in pair_halves {
            if reducer_of(table, leading) != Some(index) {
                rows.push(multiple_with_leading(table, leading, index)?);
            }
        }
        // Until the columns are sorted, `column_of` only marks the monomials that were seen.
        let (mut columns, mut column_of) = (
            Vec::<(MonomialId, Option<Multiple<'a, E>>)>::new(),
            Vec::new(),
        );
        let mut pending: Vec<MonomialId> = rows
            .iter()
            .flat_map(|(monomials, _)| monomials.iter().copied())
            .collect();
        while let Some(id) = pending.pop() {
            column_of.resize(table.count(), None);
            let was_seen = column_of[id as usize].replace(0).is_some();
            if !was_seen {
                let reducer = reducer_of(table, id)
                    .map(|index| multiple_with_leading(table, id, index))
                    .transpose()?;
                let is_new = |&&monomial: &&MonomialId| {
                    column_of.get(monomial as usize).is_none_or(Option::is_none)
                };
                pending.extend(
                    reducer
                        .iter()
                        .flat_map(|(monomials, _)| monomials)
                        .filter(is_new),
                );
                columns.push((id, reducer));
            }
        }
        columns.par_sort_unstable_by(|(left, _), (right, _)| table.compare(*left, *right));
        for (column, (id, _)) in (0..).zip(&columns) {
            column_of[*id as usize] = Some(column);
        }
        let (monomials, mut reducers): (Vec<MonomialId>, Vec<_>) = columns.into_iter().unzip();
        for (entries, _) in reducers.iter_mut().flatten().chain(&mut rows) {
            entries
                .iter_mut()
                .for_each(|entry| *entry = column_of[*entry as usize].unwrap_or(0));
        }
        Ok(MacaulayMatrix {
            monomials,
            reducers,
            rows,
        })
    }

    fn reducer(&self, column: u32) -> Option<RowView<'_, E>> {
        self.reducers[column as usize]
            .as_ref()
            .map(|(columns, coefficients)| (&columns[..], *coefficients))
    }

    /// Applies a reduction to every row of a list, in parallel if that is worthwhile.
    fn map_rows<T: Sync>(
        &self,
        rows: &[T],
        workspace: &mut Workspace<E::Sum>,
        control: &Control,
        reduce: impl Fn(&mut Workspace<E::Sum>, &T) -> Result<OwnedRow<E>> + Send + Sync,
    ) -> Result<Vec<OwnedRow<E>>> {
        let width = self.monomials.len();
        if rows.len() < 4 || !control.is_worth_threads((rows.len() * width) as u64) {
            return rows.iter().map(|row| reduce(workspace, row)).collect();
        }
        // Each share allocates a dense workspace. About four shares for each thread keep that cost
        // low, and still even out the load.
        let rows_per_share = rows.len().div_ceil(4 * rayon::current_num_threads());
        rows.par_iter()
            .with_min_len(rows_per_share)
            .map_init(|| Workspace::new(width), reduce)
            .collect()
    }

    /// The rows modulo the reducers. No leading monomial of the basis divides any of their terms.
    fn remainders(&self, control: &Control) -> Result<Vec<OwnedRow<E>>> {
        control.begin_steps(self.rows.len());
        self.map_rows(
            &self.rows,
            &mut Workspace::new(self.monomials.len()),
            control,
            |workspace, (columns, coefficients)| {
                control.finish_step();
                E::reduced(
                    (columns, coefficients),
                    |column| self.reducer(column),
                    workspace,
                    control,
                )
            },
        )
    }

    /// The reduced row echelon form, with the highest leading monomial first. The form is kept
    /// reduced after every row, since its numbers are far shorter than those of an unreduced one.
    fn reduced_echelon_form(
        &self,
        mut rows: Vec<OwnedRow<E>>,
        control: &Control,
    ) -> Result<Vec<OwnedRow<E>>> {
        rows.retain(|(columns, _)| !columns.is_empty());
        rows.order_by_key(|(columns, _)| (Reverse(columns[0]), columns.len()));
        let mut workspace = Workspace::new(self.monomials.len());
        let mut pivots: BTreeMap<u32, OwnedRow<E>> = BTreeMap::new();
        for (columns, coefficients) in rows {
            let pivot = |column| pivots.get(&column).map(view);
            let new_row = E::reduced((&columns, &coefficients), pivot, &mut workspace, control)?;
            let Some(&pivot_column) = new_row.0.first() else {
                continue;
            };
            // The new pivot column is cleared in the earlier rows that have an entry there.
            for (_, other) in pivots
                .range_mut(..pivot_column)
                .filter(|(_, (columns, _))| columns.binary_search(&pivot_column).is_ok())
            {
                let only_new = |column| (column == pivot_column).then_some(view(&new_row));
                *other = E::reduced(view(other), only_new, &mut workspace, control)?;
            }
            pivots.insert(pivot_column, new_row);
        }
        Ok(pivots.into_values().collect())
    }

    fn element(&self, (columns, coefficients): OwnedRow<E>) -> BasisElement<E> {
        BasisElement {
            monomials: columns
                .iter()
                .map(|&column| self.monomials[column as usize])
                .collect(),
            coefficients,
        }
    }
}

impl<E: RowEntry> F4<E> {
    /// Runs the algorithm. Each matrix takes its rows times its columns from the budget. If that
    /// reaches zero, the basis is left incomplete.
    fn run(
        generators: &[Polynomial],
        order: WeightOrder,
        budget: &mut u64,
        control: &Control,
    ) -> Result<Self> {
        let mut state = F4 {
            table: MonomialTable::new(order),
            elements: Vec::new(),
            active: Vec::new(),
            pairs: Vec::new(),
        };
        let nonzero = generators.iter().filter(|generator| !generator.is_zero());
        let mut waiting = nonzero
            .map(|generator| state.import(generator))
            .collect::<Result<Vec<_>>>()?;
        loop {
            let F4 {
                table,
                elements,
                active,
                pairs,
            } = &mut state;
            // The normal strategy: select the pairs and the generators of the lowest weight.
            let leading = pairs
                .iter()
                .map(|pair| pair.lcm)
                .chain(waiting.iter().map(|generator| generator.monomials[0]));
            let Some(weight) = leading.map(|id| table.weight(id)).min() else {
                return Ok(state);
            };
            let selected_pairs = pairs.extract_if(.., |pair| table.weight(pair.lcm) == weight);
            let pair_halves = selected_pairs
                .flat_map(|pair| pair.elements.map(|index| (pair.lcm, index)))
                .collect();
            let selected_generators: Vec<BasisElement<E>> = waiting
                .extract_if(.., |generator| {
                    table.weight(generator.monomials[0]) == weight
                })
                .collect();
            let matrix = MacaulayMatrix::by_symbolic_preprocessing(
                table,
                (elements, active),
                pair_halves,
                &selected_generators,
                control,
            )?;
            *budget = budget.saturating_sub((matrix.rows.len() * matrix.monomials.len()) as u64);
            if *budget == 0 {
                return Ok(state);
            }
            let rows = matrix.reduced_echelon_form(matrix.remainders(control)?, control)?;
            let new_elements: Vec<BasisElement<E>> =
                rows.into_iter().map(|row| matrix.element(row)).collect();
            for element in new_elements {
                control.check()?;
                state.update(element)?;
            }
        }
    }

    fn import(&mut self, polynomial: &Polynomial) -> Result<BasisElement<E>> {
        let terms = polynomial
            .iter()
            .map(|(monomial, value)| Ok((self.table.import(monomial)?, value.clone())));
        let mut terms = terms.collect::<Result<Vec<_>>>()?;
        terms.order_by(|(left, _), (right, _)| self.table.compare(*left, *right));
        let (monomials, coefficients) = terms.into_iter().unzip();
        Ok(BasisElement {
            monomials,
            coefficients: E::import(coefficients)?,
        })
    }

    /// Adds an element to the basis and updates the critical pairs, with the criteria of Gebauer
    /// and Moeller.
    fn update(&mut self, element: BasisElement<E>) -> Result<()> {
        let (table, new, leading) = (&mut self.table, self.elements.len(), element.monomials[0]);
        let leading_of = |index: usize| self.elements[index].monomials[0];
        // Chain criterion: an old pair follows from the two pairs of its elements with the new one,
        // if their lcms are proper divisors of its lcm.
        self.pairs.retain(|pair| {
            !table.divides(leading, pair.lcm)
                || pair
                    .elements
                    .iter()
                    .any(|&old| table.is_lcm(leading_of(old), leading, pair.lcm))
        });
        // Of the new pairs only those with a minimal lcm are kept. By the product criterion, a pair
        // with coprime leading monomials is not needed. It sorts first, and so rules out the others
        // with the same lcm.
        let mut candidates = Vec::new();
        for &old in &self.active {
            let cofactor_weight = table.cofactor_weight(leading_of(old), leading);
            // The cofactor is the whole old leading monomial exactly if the two are coprime.
            let is_needed = cofactor_weight < table.weight(leading_of(old));
            candidates.push((
                cofactor_weight,
                is_needed,
                self.elements[old].coefficients.len(),
                old,
            ));
        }
        candidates.sort_unstable();
        let mut minimal: Vec<MonomialId> = Vec::new();
        for (_, is_needed, _, old) in candidates {
            if !minimal
                .iter()
                .any(|&smaller| table.divides_lcm(smaller, leading_of(old), leading))
            {
                let lcm = table.lcm(leading_of(old), leading)?;
                minimal.push(lcm);
                self.pairs.extend(is_needed.then_some(CriticalPair {
                    lcm,
                    elements: [old, new],
                }));
            }
        }
        self.active
            .retain(|&old| !table.divides(leading, leading_of(old)));
        self.active.push(new);
        self.elements.push(element);
        Ok(())
    }

    fn leading_monomials(&self) -> Vec<Monomial> {
        self.active
            .iter()
            .map(|&index| self.table.export(self.elements[index].monomials[0]))
            .collect()
    }

    /// Reduces the tails of the finished basis, all in one matrix.
    fn reduced_basis(mut self, control: &Control) -> Result<Vec<(Monomial, Polynomial)>> {
        let copies: Vec<BasisElement<E>> = self
            .active
            .iter()
            .map(|&index| &self.elements[index])
            .map(|element| BasisElement {
                monomials: element.monomials.clone(),
                coefficients: element.coefficients.clone(),
            })
            .collect();
        let matrix = MacaulayMatrix::by_symbolic_preprocessing(
            &mut self.table,
            (&self.elements, &self.active),
            BTreeSet::new(),
            &copies,
            control,
        )?;
        let rows = matrix.map_rows(
            &matrix.rows,
            &mut Workspace::new(matrix.monomials.len()),
            control,
            |workspace, (columns, coefficients)| {
                // The leading column is spared, or the element would reduce itself to zero.
                let in_tail = |column| matrix.reducer(column).filter(|_| column != columns[0]);
                E::reduced((columns, coefficients), in_tail, workspace, control)
            },
        )?;
        let export = |row| {
            let BasisElement {
                monomials,
                coefficients,
            } = matrix.element(row);
            let terms = monomials
                .iter()
                .map(|&id| self.table.export(id))
                .zip(E::export(&coefficients));
            (self.table.export(monomials[0]), terms.collect())
        };
        Ok(rows.into_iter().map(export).collect())
    }
}

fn is_rational(generators: &[Polynomial]) -> bool {
    generators
        .iter()
        .flat_map(|generator| generator.iter())
        .all(|(_, coefficient)| coefficient.is_rational())
}

/// The minimal generators of the leading ideal.
pub fn leading_ideal(
    generators: &[Polynomial],
    order: WeightOrder,
    control: &Control,
) -> Result<Vec<Monomial>> {
    control.enter("Groebner basis", None);
    Ok(match is_rational(generators) {
        true => F4::<LimbInteger>::run(generators, order, &mut { u64::MAX }, control)?
            .leading_monomials(),
        false => {
            F4::<Number>::run(generators, order, &mut { u64::MAX }, control)?.leading_monomials()
        }
    })
}

/// The reduced basis. Each element is monic, and comes with its leading monomial.
pub fn reduced_basis(
    generators: &[Polynomial],
    order: WeightOrder,
    control: &Control,
) -> Result<Vec<(Monomial, Polynomial)>> {
    Ok(
        reduced_basis_within(generators, order, &mut { u64::MAX }, control)?
            .expect("no run uses up the largest budget"),
    )
}

/// The reduced basis, or `None` if the budget runs out. The budget is counted in entries of
/// Macaulay matrices, and the work done is subtracted from it.
pub fn reduced_basis_within(
    generators: &[Polynomial],
    order: WeightOrder,
    budget: &mut u64,
    control: &Control,
) -> Result<Option<Vec<(Monomial, Polynomial)>>> {
    fn with_entries<E: RowEntry>(
        generators: &[Polynomial],
        order: WeightOrder,
        budget: &mut u64,
        control: &Control,
    ) -> Result<Option<Vec<(Monomial, Polynomial)>>> {
        let state = F4::<E>::run(generators, order, budget, control)?;
        (*budget > 0)
            .then(|| state.reduced_basis(control))
            .transpose()
    }
    control.enter("Groebner basis", None);
    let run = if is_rational(generators) {
        with_entries::<LimbInteger>
    } else {
        with_entries::<Number>
    };
    run(generators, order, budget, control)
}
