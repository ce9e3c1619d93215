//! A whole Groebner basis of an ideal by Faugere's F4: all pairs of one weight are reduced
//! together, as the rows of one matrix. The arithmetic is exact.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::exponents::{Id, MonomialTable, WeightOrder};
use super::integer_rows::LimbInteger;
use super::rows::{OwnedRow, RowEntry, RowView, Workspace};
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::control::Control;

/// The leading term comes first.
struct Element<E> {
    monomials: Vec<Id>,
    values: Vec<E>,
}

struct CriticalPair {
    lcm: Id,
    elements: [usize; 2],
}

/// A multiple of an element: its monomials or columns, and the element's coefficients.
type Multiple<'a, E> = (Vec<u32>, &'a [E]);

struct Run<E> {
    table: MonomialTable,
    elements: Vec<Element<E>>,
    /// Those whose leading monomials no later one divides.
    active: Vec<usize>,
    pairs: Vec<CriticalPair>,
}

/// Some rows, with a reducer for every reducible monomial that can occur.
struct Batch<'a, E> {
    monomials: Vec<Id>,
    reducers: Vec<Option<Multiple<'a, E>>>,
    rows: Vec<Multiple<'a, E>>,
}

impl<'a, E: RowEntry> Batch<'a, E> {
    /// `multiples` are leading monomials with the elements that are raised to them.
    fn new(
        table: &mut MonomialTable,
        (elements, active): (&'a [Element<E>], &[usize]),
        multiples: BTreeSet<(Id, usize)>,
        others: &'a [Element<E>],
        control: &Control,
    ) -> Result<Self> {
        let mut rows: Vec<Multiple<'a, E>> = others
            .iter()
            .map(|own| (own.monomials.clone(), &own.values[..]))
            .collect();
        let raised =
            |table: &mut MonomialTable, leading: Id, index: usize| -> Result<Multiple<'a, E>> {
                control.check()?;
                let element = &elements[index];
                let factor = table.quotient(leading, element.monomials[0])?;
                let mut monomials = Vec::with_capacity(element.monomials.len());
                for &own in &element.monomials {
                    monomials.push(table.product(own, factor)?);
                }
                Ok((monomials, &element.values[..]))
            };
        let mut by_length = active.to_vec();
        by_length.sort_by_key(|&index| elements[index].values.len());
        let divisors = table.divisors(by_length.iter().map(|&index| elements[index].monomials[0]));
        let reducer_of = |table: &MonomialTable, id: Id| {
            table
                .first_divisor(&divisors, id)
                .map(|place| by_length[place])
        };
        for (leading, index) in multiples {
            if reducer_of(table, leading) != Some(index) {
                rows.push(raised(table, leading, index)?);
            }
        }
        let (mut found, mut places) = (Vec::<(Id, Option<Multiple<'a, E>>)>::new(), Vec::new());
        let mut pending: Vec<Id> = rows.iter().flat_map(|row| row.0.iter().copied()).collect();
        while let Some(id) = pending.pop() {
            places.resize(table.count(), None);
            if places[id as usize].replace(0).is_none() {
                let reducer = reducer_of(table, id)
                    .map(|index| raised(table, id, index))
                    .transpose()?;
                let is_new = |&&own: &&Id| places.get(own as usize).is_none_or(Option::is_none);
                pending.extend(reducer.iter().flat_map(|row| &row.0).filter(is_new));
                found.push((id, reducer));
            }
        }
        found.par_sort_unstable_by(|a, b| table.compare(a.0, b.0));
        for (column, (id, _)) in (0..).zip(&found) {
            places[*id as usize] = Some(column);
        }
        let (monomials, mut reducers): (Vec<Id>, Vec<_>) = found.into_iter().unzip();
        for row in reducers.iter_mut().flatten().chain(&mut rows) {
            row.0
                .iter_mut()
                .for_each(|entry| *entry = places[*entry as usize].unwrap_or(0));
        }
        Ok(Batch {
            monomials,
            reducers,
            rows,
        })
    }

    fn reducer(&self, column: u32) -> Option<RowView<'_, E>> {
        self.reducers[column as usize]
            .as_ref()
            .map(|(columns, values)| (&columns[..], *values))
    }

    /// Applies a reduction to each of some rows.
    fn each<T: Sync>(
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
        let share = rows.len().div_ceil(4 * rayon::current_num_threads());
        rows.par_iter()
            .with_min_len(share)
            .map_init(|| Workspace::new(width), reduce)
            .collect()
    }

    fn remainders(&self, control: &Control) -> Result<Vec<OwnedRow<E>>> {
        control.begin_steps(self.rows.len());
        self.each(
            &self.rows,
            &mut Workspace::new(self.monomials.len()),
            control,
            |workspace, (columns, values)| {
                control.finish_step();
                E::reduced(
                    (columns, values),
                    |column| self.reducer(column),
                    workspace,
                    control,
                )
            },
        )
    }

    /// The reduced echelon form, from the row that leads most. It is kept reduced all along, since
    /// its numbers are far shorter than those of any other.
    fn interreduced(
        &self,
        mut rows: Vec<OwnedRow<E>>,
        control: &Control,
    ) -> Result<Vec<OwnedRow<E>>> {
        rows.retain(|row| !row.0.is_empty());
        rows.sort_by_key(|row| (Reverse(row.0[0]), row.0.len()));
        let mut workspace = Workspace::new(self.monomials.len());
        let mut pivots: BTreeMap<u32, OwnedRow<E>> = BTreeMap::new();
        for (columns, values) in rows {
            let pivot = |column| pivots.get(&column).map(|row| (&row.0[..], &row.1[..]));
            let new = E::reduced((&columns, &values), pivot, &mut workspace, control)?;
            let Some(&column) = new.0.first() else {
                continue;
            };
            for (_, other) in pivots
                .range_mut(..column)
                .filter(|(_, other)| other.0.binary_search(&column).is_ok())
            {
                let only_new = |own| (own == column).then_some((&new.0[..], &new.1[..]));
                *other = E::reduced((&other.0, &other.1), only_new, &mut workspace, control)?;
            }
            pivots.insert(column, new);
        }
        Ok(pivots.into_values().collect())
    }

    fn element(&self, (columns, values): OwnedRow<E>) -> Element<E> {
        Element {
            monomials: columns
                .iter()
                .map(|&column| self.monomials[column as usize])
                .collect(),
            values,
        }
    }
}

impl<E: RowEntry> Run<E> {
    /// It ends early if the sizes of its matrices use up the allowance.
    fn new(
        generators: &[Polynomial],
        order: WeightOrder,
        allowance: &mut u64,
        control: &Control,
    ) -> Result<Self> {
        let mut run = Run {
            table: MonomialTable::new(order),
            elements: Vec::new(),
            active: Vec::new(),
            pairs: Vec::new(),
        };
        let nonzero = generators.iter().filter(|generator| !generator.is_zero());
        let mut waiting = nonzero
            .map(|generator| run.import(generator))
            .collect::<Result<Vec<_>>>()?;
        loop {
            let Run {
                table,
                elements,
                active,
                pairs,
            } = &mut run;
            let leading = pairs
                .iter()
                .map(|pair| pair.lcm)
                .chain(waiting.iter().map(|own| own.monomials[0]));
            let Some(weight) = leading.map(|id| table.weight(id)).min() else {
                return Ok(run);
            };
            let due = pairs.extract_if(.., |pair| table.weight(pair.lcm) == weight);
            let multiples = due
                .flat_map(|pair| pair.elements.map(|index| (pair.lcm, index)))
                .collect();
            let others: Vec<Element<E>> = waiting
                .extract_if(.., |own| table.weight(own.monomials[0]) == weight)
                .collect();
            let batch = Batch::new(table, (elements, active), multiples, &others, control)?;
            *allowance =
                allowance.saturating_sub((batch.rows.len() * batch.monomials.len()) as u64);
            if *allowance == 0 {
                return Ok(run);
            }
            let rows = batch.interreduced(batch.remainders(control)?, control)?;
            let found: Vec<Element<E>> = rows.into_iter().map(|row| batch.element(row)).collect();
            for element in found {
                control.check()?;
                run.insert(element)?;
            }
        }
    }

    fn import(&mut self, polynomial: &Polynomial) -> Result<Element<E>> {
        let terms = polynomial
            .iter()
            .map(|(monomial, value)| Ok((self.table.import(monomial)?, value.clone())));
        let mut terms = terms.collect::<Result<Vec<_>>>()?;
        terms.sort_by(|a, b| self.table.compare(a.0, b.0));
        let (monomials, values) = terms.into_iter().unzip();
        Ok(Element {
            monomials,
            values: E::import(values)?,
        })
    }

    /// With the criteria of Gebauer and Moeller.
    fn insert(&mut self, element: Element<E>) -> Result<()> {
        let (table, new, leading) = (&mut self.table, self.elements.len(), element.monomials[0]);
        let leading_of = |index: usize| self.elements[index].monomials[0];
        self.pairs.retain(|pair| {
            !table.divides(leading, pair.lcm)
                || pair
                    .elements
                    .iter()
                    .any(|&old| table.is_lcm(leading_of(old), leading, pair.lcm))
        });
        let mut candidates = Vec::new();
        for &old in &self.active {
            let excess = table.excess(leading_of(old), leading);
            let is_needed = excess < table.weight(leading_of(old));
            candidates.push((excess, is_needed, self.elements[old].values.len(), old));
        }
        candidates.sort_unstable();
        let mut minimal: Vec<Id> = Vec::new();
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

    fn reduced_basis(mut self, control: &Control) -> Result<Vec<(Monomial, Polynomial)>> {
        let own = self.active.iter().map(|&index| &self.elements[index]);
        let copies: Vec<Element<E>> = own
            .map(|own| Element {
                monomials: own.monomials.clone(),
                values: own.values.clone(),
            })
            .collect();
        let batch = Batch::new(
            &mut self.table,
            (&self.elements, &self.active),
            BTreeSet::new(),
            &copies,
            control,
        )?;
        let rows = batch.each(
            &batch.rows,
            &mut Workspace::new(batch.monomials.len()),
            control,
            |workspace, (columns, values)| {
                let in_tail = |column| batch.reducer(column).filter(|_| column != columns[0]);
                E::reduced((columns, values), in_tail, workspace, control)
            },
        )?;
        let export = |row| {
            let Element { monomials, values } = batch.element(row);
            let terms = monomials
                .iter()
                .map(|&id| self.table.export(id))
                .zip(E::export(&values));
            (self.table.export(monomials[0]), terms.collect())
        };
        Ok(rows.into_iter().map(export).collect())
    }
}

fn is_rational(generators: &[Polynomial]) -> bool {
    generators
        .iter()
        .flat_map(|generator| generator.iter())
        .all(|term| term.1.is_rational())
}

/// The minimal generators of the leading ideal.
pub fn leading_ideal(
    generators: &[Polynomial],
    order: WeightOrder,
    control: &Control,
) -> Result<Vec<Monomial>> {
    control.enter("Groebner basis", None);
    Ok(match is_rational(generators) {
        true => Run::<LimbInteger>::new(generators, order, &mut { u64::MAX }, control)?
            .leading_monomials(),
        false => {
            Run::<Number>::new(generators, order, &mut { u64::MAX }, control)?.leading_monomials()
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
            .expect("no run uses up the largest allowance"),
    )
}

/// `None` if the allowance runs out. It counts the entries of the matrices.
pub fn reduced_basis_within(
    generators: &[Polynomial],
    order: WeightOrder,
    allowance: &mut u64,
    control: &Control,
) -> Result<Option<Vec<(Monomial, Polynomial)>>> {
    fn with<E: RowEntry>(
        generators: &[Polynomial],
        order: WeightOrder,
        allowance: &mut u64,
        control: &Control,
    ) -> Result<Option<Vec<(Monomial, Polynomial)>>> {
        let run = Run::<E>::new(generators, order, allowance, control)?;
        (*allowance > 0)
            .then(|| run.reduced_basis(control))
            .transpose()
    }
    control.enter("Groebner basis", None);
    let run = if is_rational(generators) {
        with::<LimbInteger>
    } else {
        with::<Number>
    };
    run(generators, order, allowance, control)
}
