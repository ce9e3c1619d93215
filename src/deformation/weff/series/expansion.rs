//! Substitutes the F-terms for their placeholders.

use rustc_hash::FxHashMap;

use crate::algebra::{Accumulator, Combination, Number, Variable, Word};
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::massey::coefficient::Coefficient;
use crate::deformation::system::structure::System;
use crate::parallel;
use crate::sorting::Sorting;

/// One term of an F-term, with the keys by which it is sorted.
struct Entry<'a, W> {
    order: u32,
    rank: u32,
    term: &'a (W, Number),
}

/// The substitution of the F-terms for their placeholders, through the order `truncation`.
pub struct Expansion<'a, W> {
    /// Each F-term's terms, by ascending order and then rank.
    fterms: FxHashMap<Variable, Vec<Entry<'a, W>>>,
    truncation: u32,
}

impl<'a, W: Word> Expansion<'a, W> {
    pub fn new(
        system: &System,
        fterms: &'a [(usize, Combination<W>)],
        truncation: Option<u32>,
        control: &Control,
    ) -> Result<Self> {
        Self::ranked(system, fterms, truncation, |_| 0, control)
    }

    /// A substitution that gives each word of an F-term a rank, by which `up_to_rank` can leave it
    /// out.
    pub fn ranked(
        system: &System,
        fterms: &'a [(usize, Combination<W>)],
        truncation: Option<u32>,
        rank: impl Fn(&W) -> u32 + Sync,
        control: &Control,
    ) -> Result<Self> {
        // Without a truncation the order does not matter, and all terms form one run.
        let entry = |term: &'a (W, Number)| Entry {
            order: truncation.map_or(0, |_| term.0.order()),
            rank: rank(&term.0),
            term,
        };
        let work = fterms.iter().map(|(_, fterm)| fterm.len() as u64).sum();
        let fterms: Vec<_> = fterms.iter().collect();
        let sorted = parallel::try_map::<_, _, Error>(
            &fterms,
            control.is_worth_threads(work),
            |&(index, fterm)| {
                let mut entries: Vec<_> = fterm.iter().map(entry).collect();
                entries.order_by_key(|entry| (entry.order, entry.rank));
                Ok((system.strings[*index].variable, entries))
            },
        )?;
        Ok(Expansion {
            fterms: sorted.into_iter().collect(),
            truncation: truncation.unwrap_or(u32::MAX),
        })
    }

    pub fn apply(&self, combination: &[(W, Number)], control: &Control) -> Result<Combination<W>> {
        Ok(self.up_to_rank(combination, u32::MAX, control)?.into())
    }

    /// Substitutes only the terms of at most this rank. A word may occur several times in the
    /// result.
    pub fn up_to_rank(
        &self,
        combination: &[(W, Number)],
        rank: u32,
        control: &Control,
    ) -> Result<Coefficient<W>> {
        let (mut pending, mut done) = (combination.to_vec(), Vec::new());
        let mut sum = Accumulator::default();
        // Each pass replaces the first placeholder of every word.
        while !pending.is_empty() {
            for (word, factor) in pending {
                control.check()?;
                let Some(remaining_order) = self.truncation.checked_sub(word.order()) else {
                    continue;
                };
                let Some((left, placeholder, right)) = word.split_at_placeholder() else {
                    done.push((word, factor));
                    continue;
                };
                let is_last = right == W::default();
                for run in self.runs(placeholder, remaining_order) {
                    for entry in run.iter().take_while(|entry| entry.rank <= rank) {
                        let (middle, value) = entry.term;
                        let word = left.times(middle)?;
                        let word = if is_last { word } else { word.times(&right)? };
                        sum.add(word, &factor * value);
                    }
                }
            }
            pending = sum.take();
        }
        Ok(done)
    }

    /// The terms of an F-term through an order, as one run for each order.
    fn runs(&self, placeholder: Variable, highest: u32) -> impl Iterator<Item = &[Entry<'a, W>]> {
        let mut remaining = self.fterms.get(&placeholder).map_or(&[][..], Vec::as_slice);
        std::iter::from_fn(move || {
            let order = remaining
                .first()
                .filter(|first| first.order <= highest)?
                .order;
            let length = remaining.partition_point(|entry| entry.order == order);
            remaining.split_off(..length)
        })
    }
}
