//! Res_j tr(A B) for two stacks. The residue turns the smaller one into a linear functional on the
//! terms of the other.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::keys::{Attempt, Halt, Key, add_product, as_integers, checked_product, exact};
use super::late_residues::Traces;
use super::stack::{Sheet, Stack, Summands, Tag, Workshop};
use super::sums::{Groups, Numbering};
use crate::algebra::{Accumulator, Combination, Number, Word};
use crate::deformation::massey::coefficient::Coefficient;
use crate::deformation::weff::chern_simons::residues::HigherResidues;
use crate::deformation::weff::series::level::Level;
use crate::model::{ExponentClass, ExponentClasses};

/// The residue of a monomial, with its tags by their places.
type Residue = Vec<(usize, Number)>;

/// For one tag of the residues: a rational, and for each monomial its partners with integers.
type Partners = (Number, FxHashMap<Key, Vec<(Key, i128)>>);

pub struct Tracer<'a, W> {
    workshop: &'a Workshop<'a, W>,
    residues: &'a HigherResidues<'a, W>,
    classes: ExponentClasses,
    j: usize,
    /// A class, with a weight if the residue has only one.
    class_numbers: IndexSet<(ExponentClass, i64)>,
    /// For each monomial, the numbers of its class and of that of its partners.
    known_classes: FxHashMap<Key, [usize; 2]>,
    tags: IndexSet<Tag<W>>,
    known: FxHashMap<(i64, Key), Residue>,
    /// The rationals of the result.
    sum: Accumulator<Tag<W>>,
    /// It takes over once a residue has not fitted a machine word.
    late: Option<Traces<W>>,
}

impl<'a, W: Word> Tracer<'a, W> {
    pub fn new(
        workshop: &'a Workshop<'a, W>,
        residues: &'a HigherResidues<'a, W>,
        j: usize,
    ) -> Self {
        let system = residues.system;
        let terms = system.model().polynomial.keys().chain(system.bulk.keys());
        Tracer {
            workshop,
            residues,
            classes: ExponentClasses::new(terms, system.packing()),
            j,
            class_numbers: IndexSet::new(),
            known_classes: FxHashMap::default(),
            tags: IndexSet::new(),
            known: FxHashMap::default(),
            sum: Accumulator::default(),
            late: None,
        }
    }

    fn classes_of(&mut self, monomial: Key) -> Attempt<[usize; 2]> {
        if let Some(&known) = self.known_classes.get(&monomial) {
            return Ok(known);
        }
        let term = self.workshop.layout.term(monomial)?;
        let model = self.residues.system.model();
        let [own, missing] = model
            .weights
            .as_ref()
            .filter(|_| self.residues.is_homogeneous)
            .map_or([0; 2], |weights| {
                let hessian: i64 = weights
                    .variables
                    .iter()
                    .map(|weight| weights.degree - 2 * weight)
                    .sum();
                let own = model.packing.weight(term, &weights.variables);
                [own, hessian + self.j as i64 * weights.degree - own]
            });
        let numbers = [
            (self.classes.of(term), own),
            (self.classes.of_partners(term), missing),
        ]
        .map(|class| self.class_numbers.insert_full(class).0);
        self.known_classes.insert(monomial, numbers);
        Ok(numbers)
    }

    fn residue(&mut self, monomial: Key, room: i64) -> Attempt<&Residue> {
        let std::collections::hash_map::Entry::Vacant(entry) = self.known.entry((room, monomial))
        else {
            return Ok(&self.known[&(room, monomial)]);
        };
        let (term, level) = (
            self.workshop.layout.term(monomial)?,
            Level {
                order: room,
                weight: 0,
            },
        );
        let mut residue = Vec::new();
        for (word, value) in self
            .residues
            .of(term, self.j, level, self.workshop.control)?
            .iter()
        {
            for (unit, rational) in self.workshop.units.combination(value)? {
                if rational
                    .large_rational()
                    .is_some_and(|long| long.denom().bits() > 127)
                {
                    return Err(Halt::TooLarge);
                }
                residue.push((self.tags.insert_full((word.clone(), unit)).0, rational));
            }
        }
        entry.insert(residue);
        Ok(&self.known[&(room, monomial)])
    }

    fn partners(
        &mut self,
        [small, large]: [&Stack<W>; 2],
        room: i64,
    ) -> Attempt<BTreeMap<usize, Partners>> {
        let layout = &self.workshop.layout;
        layout.admit(small.degree + large.degree)?;
        let mut by_class: FxHashMap<usize, Vec<Key>> = FxHashMap::default();
        for &monomial in large.monomials(layout) {
            by_class
                .entry(self.classes_of(monomial)?[0])
                .or_default()
                .push(monomial);
        }
        let mut by_tag: BTreeMap<usize, Vec<(Key, Key, Number)>> = BTreeMap::new();
        for &own in small.monomials(layout) {
            self.workshop.control.check()?;
            for &other in by_class
                .get(&self.classes_of(own)?[1])
                .into_iter()
                .flatten()
            {
                for (tag, rational) in self.residue(own + other, room)? {
                    by_tag
                        .entry(*tag)
                        .or_default()
                        .push((own, other, rational.clone()));
                }
            }
        }
        let with_integers = |(tag, entries): (usize, Vec<(Key, Key, Number)>)| {
            let (scale, integers) = as_integers(entries.iter().map(|entry| &entry.2))?;
            let mut partners: FxHashMap<Key, Vec<_>> = FxHashMap::default();
            for (entry, integer) in entries.iter().zip(integers) {
                partners
                    .entry(entry.0)
                    .or_default()
                    .push((entry.1, integer));
            }
            Ok((tag, (scale, partners)))
        };
        by_tag.into_iter().map(with_integers).collect()
    }

    /// At the key (r, c, a) it has the sum over b of Res_j(x^a x^b) times the entry (c, r, b).
    fn functional(&mut self, [small, large]: [&Stack<W>; 2], room: i64) -> Attempt<Vec<Sheet<W>>> {
        let (by_tag, workshop) = (self.partners([small, large], room)?, self.workshop);
        let (layout, mut summands) = (&workshop.layout, Summands::default());
        for sheet in &small.sheets {
            for (tag, (scale, partners)) in &by_tag {
                if let Some((tag, rational)) =
                    workshop.product_of_tags(&sheet.tag, &self.tags[*tag])?
                {
                    summands
                        .entry(tag)
                        .or_default()
                        .push((&(&sheet.scale * scale) * &rational, (sheet, partners)));
                }
            }
        }
        workshop.gather(
            summands,
            (small.size * by_tag.len()) as u64,
            |sum, factor, (sheet, partners)| {
                for (&key, &value) in sheet.keys.iter().zip(&sheet.values) {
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
    pub fn meets(&mut self, stack: &Stack<W>) -> Attempt<impl FnMut(Key) -> Attempt<bool>> {
        let (layout, mut wanted) = (&self.workshop.layout, FxHashSet::default());
        for &key in stack.sheets.iter().flat_map(|sheet| &sheet.keys) {
            let position = layout.position(layout.column(key), layout.row(key));
            wanted.insert((position, self.classes_of(layout.monomial(key))?[1]));
        }
        Ok(move |key| {
            let monomial = layout.monomial(key);
            Ok(wanted.contains(&(key - monomial, self.classes_of(monomial)?[0])))
        })
    }

    /// Adds one trace, with bulk terms through the order `room`. Words are defined up to rotation.
    pub fn add(&mut self, mut stacks: [&Stack<W>; 2], room: i64) -> Attempt<()> {
        stacks.sort_by_key(|stack| stack.size);
        if self.late.is_none() {
            match self.functional(stacks, room) {
                Ok(functional) => return self.apply(&functional, stacks[1]),
                Err(Halt::TooLarge) => {}
                Err(failure) => return Err(failure),
            }
        }
        for &monomial in stacks
            .iter()
            .flat_map(|stack| stack.monomials(&self.workshop.layout))
        {
            self.classes_of(monomial)?;
        }
        self.late.get_or_insert_with(Traces::new).add(
            stacks,
            &self.known_classes,
            room,
            self.workshop,
        )
    }

    /// The sum of all traces.
    pub fn finish(mut self) -> Attempt<Coefficient<W>> {
        let mut sum = Accumulator::default();
        for ((word, unit), rational) in self.sum.take() {
            sum.add_product(word, &rational, &self.workshop.units.value(unit));
        }
        if let Some(late) = self.late {
            late.add_residues(&mut sum, self.j, self.residues, self.workshop)?;
        }
        Ok(sum.take())
    }

    fn apply(&mut self, functional: &[Sheet<W>], stack: &Stack<W>) -> Attempt<()> {
        if functional.is_empty() {
            return Ok(());
        }
        let (workshop, functional) = (self.workshop, by_first_term(functional));
        let mut keys = Numbering::default();
        let all = functional.iter().flat_map(|sheet| &sheet.keys);
        let numbers: Vec<u32> = all.map(|&key| keys.insert(key) as u32).collect();
        let values = functional
            .iter()
            .enumerate()
            .flat_map(|(index, sheet)| sheet.values.iter().map(move |value| (index, *value)));
        let by_key = Groups::new(keys.keys.len(), &numbers, values);
        let mut totals = Totals {
            small: vec![0; functional.len()],
            touched: Vec::new(),
            large: Vec::new(),
        };
        for sheet in by_first_term(&stack.sheets) {
            workshop.control.check()?;
            for (&key, &value) in sheet.keys.iter().zip(&sheet.values) {
                let Some(number) = keys.get(key) else {
                    continue;
                };
                for &(index, other) in by_key.get(number) {
                    totals.add(index, value, other);
                }
            }
            for (index, total) in totals.take() {
                let other = &functional[index];
                if let Some((tag, rational)) = workshop.product_of_tags(&sheet.tag, &other.tag)? {
                    let scale = &(&sheet.scale * &other.scale) * &rational;
                    self.sum.add_product(tag, &total, &scale);
                }
            }
        }
        Ok(())
    }
}

/// Sheets that start alike mostly have the same keys, which then stay in the cache.
fn by_first_term<W>(sheets: &[Sheet<W>]) -> Vec<&Sheet<W>> {
    let mut sorted = Vec::from_iter(sheets);
    sorted.sort_by_cached_key(|sheet| sheet.keys[0]);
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
