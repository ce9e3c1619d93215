//! A regular sequence of low weight among the functions that act trivially on some branes.
//!
//! These functions are the ideal of all t for which t times the identity is exact. Its Groebner
//! basis comes weight by weight from the linear relations among the classes of monomials (Buchberger
//! and Moeller). For a curve it starts with the curve's equations. The sequence is picked along the
//! way, so the higher weights are never reached.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::algebra::{
    Combination, GroundField, Independent, Number, Packing, Pseudorandom, Term, Vector,
    staircase_within,
};
use crate::brane::contraction::sector::Sector;
use crate::brane::error::Result;
use crate::control::Control;
use crate::model::has_regular_top_forms;
use crate::sorting::Sorting;

/// How many random combinations in a row may fail in one weight. Where one can succeed, nearly all
/// do, unless the field is tiny; and after a miss the next weight serves as well.
const MOST_MISSES: usize = 3;

/// Random coefficients lie between 1 and this. Small ones keep the residues short.
const LARGEST_COEFFICIENT: u64 = 7;

/// A function times the identity of a brane.
pub fn times_identity(function: &Vector, size: usize) -> Vector {
    let mut terms = Vec::new();
    for row in 0..size {
        for (term, value) in function.iter() {
            terms.push((term.at(row, row), value.clone()));
        }
    }
    terms.into()
}

/// The part of the ideal that is known so far.
struct Annihilator<'a> {
    sectors: &'a [&'a Sector],
    packing: &'a Packing,
    weights: &'a [i64],
    field: GroundField,
    /// The monomials whose classes are independent, and those classes.
    standard: Vec<Term>,
    classes: Independent<(usize, Term)>,
    /// The reduced Groebner basis, each element with its leading monomial.
    basis: Vec<(Term, Vector)>,
    /// The monomials that are still to be looked at, by weight.
    border: BTreeMap<i64, Vec<Term>>,
}

impl Annihilator<'_> {
    /// The class of a monomial times the identity in all sectors at once, by the index of the
    /// sector and the label of a state.
    fn class(&self, monomial: Term, control: &Control) -> Result<Combination<(usize, Term)>> {
        let function = Vector::term(monomial, self.field.one());
        let mut class = Vec::new();
        for (index, sector) in self.sectors.iter().enumerate() {
            let matrix = times_identity(&function, sector.left.size());
            for (label, value) in sector.class(&matrix, control)? {
                class.push(((index, label), value));
            }
        }
        Ok(class.into())
    }

    /// Extends the basis by the elements of one weight, and returns them.
    fn extend(&mut self, weight: i64, control: &Control) -> Result<Vec<(Term, Vector)>> {
        let (packing, known) = (self.packing, self.basis.len());
        let mut monomials = self.border.remove(&weight).unwrap_or_default();
        // A single variable comes last in its weight, so it leads wherever it occurs.
        monomials.order_by_key(|&monomial| (Reverse(packing.degree(monomial)), monomial));
        monomials.dedup();
        for monomial in monomials {
            let mut leading = self.basis.iter().map(|&(leading, _)| leading);
            if leading.any(|divisor| packing.divides(divisor, monomial)) {
                continue;
            }
            let class = self.class(monomial, control)?;
            if let Some(earlier) = self.classes.add(&class, control)? {
                let tail = earlier.map_keys(|&index| self.standard[index]);
                let element = &Vector::term(monomial, self.field.one()) - &tail;
                self.basis.push((monomial, element));
                continue;
            }
            self.standard.push(monomial);
            for (variable, step) in self.weights.iter().enumerate() {
                let multiple = packing.times_variable(monomial, variable)?;
                self.border.entry(weight + step).or_default().push(multiple);
            }
        }
        Ok(self.basis[known..].to_vec())
    }

    /// The multiples of the basis elements by monomials that have this weight. The elements that
    /// are `taken` into the sequence already are skipped. The monomials avoid each variable that
    /// leads an element, so that it can stay a coordinate.
    fn multiples(&self, weight: i64, taken: &[Vector], control: &Control) -> Result<Vec<Vector>> {
        let packing = self.packing;
        let weigh = |term: Term| packing.weight(term, self.weights);
        let mut coordinates: Vec<Term> = self.basis.iter().map(|&(leading, _)| leading).collect();
        coordinates.retain(|&leading| packing.degree(leading) == 1);
        let mut multiples = Vec::new();
        for (leading, element) in &self.basis {
            if taken.contains(element) {
                continue;
            }
            let gap = weight - weigh(*leading);
            let is_light = |term| weigh(term) <= gap;
            for factor in
                staircase_within(packing, &[packing.one()], &coordinates, is_light, control)?
            {
                if weigh(factor) == gap {
                    multiples.push(packing.compose(&Vector::term(factor, Number::ONE), element)?);
                }
            }
        }
        Ok(multiples)
    }
}

/// As many functions as variables, with regular top forms, that act trivially on the branes of some
/// sectors (A, A). These must be finite. `None` if all the branes are zero.
pub fn trivial_regular_sequence(
    sectors: &[&Sector],
    control: &Control,
) -> Result<Option<Vec<Vector>>> {
    let model = &sectors[0].left.superpotential;
    let (packing, weights) = (&model.packing, &model.weights_or_degrees());
    let mut ideal = Annihilator {
        sectors,
        packing,
        weights,
        field: model.ground_field(),
        standard: Vec::new(),
        classes: Independent::new(),
        basis: Vec::new(),
        border: BTreeMap::from([(0, vec![packing.one()])]),
    };
    let identity_is_exact = !ideal.extend(0, control)?.is_empty();
    if identity_is_exact {
        return Ok(None);
    }
    let (mut sequence, mut random, mut weight) = (Vec::new(), Pseudorandom::new(1), 0);
    let append_if_regular = |sequence: &mut Vec<Vector>, function: Vector| -> Result<bool> {
        sequence.push(function);
        let is_regular = has_regular_top_forms(sequence, packing, weights, control)?;
        if !is_regular {
            sequence.pop();
        }
        Ok(is_regular)
    };
    while sequence.len() < weights.len() {
        control.check()?;
        // Once the border is empty the basis is complete, but its multiples of higher weight may
        // still be needed.
        weight = ideal.border.keys().next().map_or(weight + 1, |&next| next);
        // Coordinates come first, and then the short elements, which make short homotopies.
        let mut elements = ideal.extend(weight, control)?;
        elements.order_by_key(|(leading, element)| (packing.degree(*leading) > 1, element.len()));
        for (_, element) in elements {
            if sequence.len() < weights.len() {
                append_if_regular(&mut sequence, element)?;
            }
        }
        if sequence.len() == weights.len() {
            break;
        }
        let (multiples, mut misses) = (ideal.multiples(weight, &sequence, control)?, 0);
        while sequence.len() < weights.len() && multiples.len() > 1 && misses < MOST_MISSES {
            let mut combination = Vector::zero();
            for multiple in &multiples {
                let coefficient = 1 + random.step() % LARGEST_COEFFICIENT;
                let coefficient = ideal.field.integer(coefficient as i64);
                combination = combination.plus_multiple(&coefficient, multiple);
            }
            let is_found = append_if_regular(&mut sequence, combination)?;
            misses = if is_found { 0 } else { misses + 1 };
        }
    }
    Ok(Some(sequence))
}
