//! Products and exact quotients of sparse polynomials.

use std::collections::BTreeMap;

use super::sparse::{Exponents, Sparse};
use crate::algebra::error::Result;
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;

/// A slot of a table costs a small part of what an insertion into a tree does. So a table is taken
/// if it has at most this many slots for each product of terms. The ratio is a rough guess, and a
/// wrong one costs only time and memory.
const SLOTS_PER_PRODUCT: usize = 8;

/// This bounds the memory of a table, to some 200 MB.
const MAX_SLOTS: usize = 1 << 22;

/// The unreduced coefficients of a polynomial that is being summed, by their exponents.
enum Accumulator<S> {
    /// One slot for each monomial up to some degrees, in ascending order. `pop` shortens the table
    /// from its end.
    Table {
        slots: Vec<Option<S>>,
        degrees: Exponents,
    },
    Tree(BTreeMap<Exponents, S>),
}

/// The index of a monomial in a table, with its exponents as digits in a mixed radix. The index of
/// a product is the sum of those of its factors.
fn slot(exponents: &[u32], degrees: &[u32]) -> usize {
    let digits = exponents.iter().zip(degrees);
    digits.fold(0, |slot, (&digit, &degree)| {
        slot * (degree as usize + 1) + digit as usize
    })
}

impl<S: Clone + Default> Accumulator<S> {
    /// An empty sum for about so many `products` of terms, none of which exceeds the `degrees`.
    fn new(degrees: Exponents, products: usize) -> Self {
        let mut widths = degrees.iter().map(|&degree| degree as usize + 1);
        match widths.try_fold(1, usize::checked_mul) {
            Some(volume) if volume <= MAX_SLOTS.min(products.saturating_mul(SLOTS_PER_PRODUCT)) => {
                Accumulator::Table {
                    slots: vec![None; volume],
                    degrees,
                }
            }
            _ => Accumulator::Tree(BTreeMap::new()),
        }
    }

    /// The slots of some terms, if there is a table.
    fn slots_of<E>(&self, terms: &[(Exponents, E)]) -> Vec<usize> {
        match self {
            Accumulator::Table { degrees, .. } => terms
                .iter()
                .map(|(exponents, _)| slot(exponents, degrees))
                .collect(),
            Accumulator::Tree(_) => Vec::new(),
        }
    }

    /// Adds one term times some other terms, whose slots are `offsets`.
    fn add_multiple<R: Ring<Sum = S>>(
        &mut self,
        ring: &R,
        (monomial, factor): (&[u32], &R::Element),
        terms: &[(Exponents, R::Element)],
        offsets: &[usize],
    ) {
        match self {
            Accumulator::Table { slots, degrees } => {
                let slots = &mut slots[slot(monomial, degrees)..];
                for ((_, value), &offset) in terms.iter().zip(offsets) {
                    ring.add_product(slots[offset].get_or_insert_default(), factor, value);
                }
            }
            Accumulator::Tree(tree) => {
                for (exponents, value) in terms {
                    let product = exponents.iter().zip(monomial).map(|(a, b)| a + b).collect();
                    ring.add_product(tree.entry(product).or_default(), factor, value);
                }
            }
        }
    }

    /// Removes and returns the leading term.
    fn pop(&mut self) -> Option<(Exponents, S)> {
        match self {
            Accumulator::Tree(tree) => tree.pop_last(),
            Accumulator::Table { slots, degrees } => {
                // Empty slots are dropped up to the last full one, whose index is then the length
                // of the table. Its digits are the exponents.
                let sum = std::iter::from_fn(|| slots.pop()).flatten().next()?;
                let (mut exponents, mut slot) = (degrees.clone(), slots.len());
                for digit in exponents.iter_mut().rev() {
                    let width = *digit as usize + 1;
                    (*digit, slot) = ((slot % width) as u32, slot / width);
                }
                Some((exponents, sum))
            }
        }
    }
}

impl<E: Clone + Default + PartialEq> Sparse<E> {
    pub fn times<R: Ring<Element = E>>(
        &self,
        ring: &R,
        other: &Self,
        control: &Control,
    ) -> Result<Self> {
        if self.0.is_empty() || other.0.is_empty() {
            return Ok(Sparse(Vec::new()));
        }
        let degrees = self
            .degrees()
            .into_iter()
            .zip(other.degrees())
            .map(|(a, b)| a + b);
        let mut sums = Accumulator::new(
            degrees.collect(),
            self.0.len().saturating_mul(other.0.len()),
        );
        let offsets = sums.slots_of(&other.0);
        for (monomial, factor) in &self.0 {
            control.check()?;
            sums.add_multiple(ring, (monomial, factor), &other.0, &offsets);
        }
        let terms =
            std::iter::from_fn(|| sums.pop()).map(|(exponents, sum)| (exponents, ring.total(sum)));
        Ok(Sparse(
            terms
                .filter(|(_, coefficient)| !ring.is_zero(coefficient))
                .collect(),
        ))
    }

    /// The exact quotient, or `None` if the division leaves a remainder. The leading coefficient of
    /// the divisor must be a unit.
    pub fn exact_quotient<R: Ring<Element = E>>(
        &self,
        ring: &R,
        divisor: &Self,
        control: &Control,
    ) -> Result<Option<Self>> {
        if self.0.is_empty() {
            return Ok(Some(self.clone()));
        }
        let degrees = self.degrees();
        let gaps = degrees
            .iter()
            .zip(divisor.degrees())
            .map(|(a, b)| a.checked_sub(b));
        let Some(quotient_degrees) = gaps.collect::<Option<Exponents>>() else {
            return Ok(None);
        };
        let ((leading, unit), tail) = (&divisor.0[0], &divisor.0[1..]);
        let inverse = ring.inverse(unit)?;
        // The number of products is not known in advance. It is at least the number of terms, and
        // 16 times that is a rough guess for a dense division. It only chooses between table and
        // tree.
        let mut sums = Accumulator::new(degrees, 16 * self.0.len());
        let (origin, offsets) = (
            Exponents::from_elem(0, quotient_degrees.len()),
            sums.slots_of(&self.0),
        );
        sums.add_multiple(ring, (&origin, &ring.one()), &self.0, &offsets);

        let (offsets, mut quotient) = (sums.slots_of(tail), Vec::new());
        while let Some((exponents, sum)) = sums.pop() {
            let value = ring.total(sum);
            if ring.is_zero(&value) {
                continue;
            }
            control.check()?;
            let bounds = exponents.iter().zip(leading).zip(&quotient_degrees);
            let monomial = bounds.map(|((a, b), most)| a.checked_sub(*b).filter(|gap| gap <= most));
            let Some(monomial) = monomial.collect::<Option<Exponents>>() else {
                return Ok(None);
            };
            let factor = ring.times(&value, &inverse);
            if !tail.is_empty() {
                sums.add_multiple(ring, (&monomial, &ring.negated(&factor)), tail, &offsets);
            }
            quotient.push((monomial, factor));
        }
        Ok(Some(Sparse(quotient)))
    }
}
