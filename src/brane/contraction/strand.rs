//! Strands. A strand is one degree and parity of a graded sector, where D is a matrix of numbers.
//!
//! Let W have the weight d. The degree of a term is d times its charge, up to a constant, and D
//! raises it by d. Since D^2 = 0 and Q is injective, D s vanishes if its even rows do, or its odd
//! ones. So only one of these halves is kept.

use rustc_hash::FxHashMap;

use super::state::parity_of_term;
use crate::algebra::{Elimination, Number, Packing, Prime, Row, Term, has_relations};
use crate::brane::error::Result;
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::control::Control;
use crate::limits;
use crate::model::Weights;
use crate::sorting::Sorting;

/// The terms of one degree and parity, with their images under D.
pub struct Strand {
    pub terms: Vec<Term>,
    /// The terms of the images, which number the columns.
    pub targets: Vec<Term>,
    images: Vec<Row>,
}

/// Adds all multiples of a term by monomials of one weight in the variables from `first` on.
fn add_multiples(
    packing: &Packing,
    weights: &[i64],
    first: usize,
    term: Term,
    weight: i64,
    terms: &mut Vec<Term>,
) -> Result<()> {
    if weight == 0 {
        limits::EXPANSION.admit(terms.len())?;
        terms.push(term);
    }
    for index in (first..weights.len()).filter(|&index| weights[index] <= weight) {
        let multiple = packing.times_variable(term, index)?;
        add_multiples(
            packing,
            weights,
            index,
            multiple,
            weight - weights[index],
            terms,
        )?;
    }
    Ok(())
}

/// Two graded branes, with the degrees of their rows.
#[derive(Clone, Copy)]
pub struct GradedPair<'a> {
    pub branes: [&'a Brane; 2],
    pub degrees: [&'a [i64]; 2],
    pub weights: &'a Weights,
}

/// The degree and the parity of a term. D raises the degree by d, the weight of W.
pub type Bidegree = (i64, Parity);

impl<'a> GradedPair<'a> {
    /// `None` unless both branes are graded.
    pub fn of(left: &'a Brane, right: &'a Brane) -> Option<Self> {
        Some(GradedPair {
            branes: [left, right],
            degrees: [
                &left.grading.as_ref()?.degrees,
                &right.grading.as_ref()?.degrees,
            ],
            weights: left.superpotential.weights.as_ref()?,
        })
    }

    pub fn bidegree_of(&self, term: Term) -> Bidegree {
        let [left, right] = self.branes;
        let weight = left
            .superpotential
            .packing
            .weight(term, &self.weights.variables);
        (
            2 * weight + self.degrees[0][term.row()] - self.degrees[1][term.column()],
            parity_of_term(term, left, right),
        )
    }

    pub fn reversed(mut self) -> Self {
        self.branes.reverse();
        self.degrees.reverse();
        self
    }

    /// For each entry of a state: the degree of its constant term, its row and column, and its
    /// parity.
    pub fn entries(&self) -> Vec<(i64, (usize, usize), Parity)> {
        let [rows, columns] = self.branes.map(|brane| &brane.factorization.parities);
        let mut entries = Vec::new();
        for (row, first) in rows.iter().enumerate() {
            for (column, &second) in columns.iter().enumerate() {
                let degree = self.degrees[0][row] - self.degrees[1][column];
                entries.push((degree, (row, column), first.plus(second)));
            }
        }
        entries
    }

    /// All terms of one bidegree.
    pub fn terms(&self, (degree, parity): Bidegree) -> Result<Vec<Term>> {
        let (packing, mut terms) = (&self.branes[0].superpotential.packing, Vec::new());
        for (constant_degree, (row, column), entry_parity) in self.entries() {
            if entry_parity == parity
                && degree >= constant_degree
                && (degree - constant_degree) % 2 == 0
            {
                let (unit, weight) = (
                    packing.one().at(row, column),
                    (degree - constant_degree) / 2,
                );
                add_multiples(
                    packing,
                    &self.weights.variables,
                    0,
                    unit,
                    weight,
                    &mut terms,
                )?;
            }
        }
        Ok(terms)
    }

    /// D on the terms of one degree and parity, in whichever half of the rows has fewer terms.
    pub fn strand(&self, degree: i64, parity: Parity, control: &Control) -> Result<Strand> {
        let [left, right] = self.branes;
        let (packing, terms) = (&left.superpotential.packing, self.terms((degree, parity))?);
        // D s = Q s - (-1)^|s| s Q, in two halves by the parity of the row. For a single term s,
        // Q s lies in rows of the other parity, and s Q in the row of s.
        let (mut halves, sign) = ([Vec::new(), Vec::new()], parity.opposite().sign());
        for &term in &terms {
            control.check()?;
            let (mut from_left, mut from_right) = (Vec::new(), Vec::new());
            for (factor, value) in left
                .vector
                .iter()
                .filter(|(factor, _)| factor.column() == term.row())
            {
                from_left.push((
                    packing.times(term.at(factor.row(), term.column()), *factor)?,
                    value.clone(),
                ));
            }
            for (factor, value) in right
                .vector
                .iter()
                .filter(|(factor, _)| factor.row() == term.column())
            {
                from_right.push((
                    packing.times(term.at(term.row(), factor.column()), *factor)?,
                    value * &sign,
                ));
            }
            let row_parity = left.factorization.parities[term.row()];
            halves[row_parity.opposite() as usize].push(from_left);
            halves[row_parity as usize].push(from_right);
        }
        let size = |half: &Vec<Vec<(Term, Number)>>| half.iter().map(Vec::len).sum::<usize>();
        let half = halves.into_iter().min_by_key(size).unwrap_or_default();
        let mut targets: Vec<Term> = half.iter().flatten().map(|(term, _)| *term).collect();
        targets.sort_unstable();
        targets.dedup();
        let columns: FxHashMap<Term, usize> = targets.iter().copied().zip(0..).collect();
        let numbered = |image: Vec<(Term, Number)>| {
            image
                .into_iter()
                .map(|(term, value)| (columns[&term], value))
                .collect()
        };

        // Short rows first keep the elimination sparse.
        let mut rows: Vec<(Term, Vec<_>)> = terms
            .into_iter()
            .zip(half.into_iter().map(numbered))
            .collect();
        rows.order_by_key(|(_, image)| image.len());
        let (terms, images) = rows.into_iter().unzip();
        Ok(Strand {
            terms,
            targets,
            images,
        })
    }
}

impl Strand {
    /// The targets that lead an image modulo a prime. Their number is the rank of D.
    pub fn pivots(&self, prime: Prime, control: &Control) -> Result<Vec<Term>> {
        let [_, columns] =
            Elimination::new(&self.images, self.targets.len(), prime, control)?.profile();
        Ok(columns
            .into_iter()
            .map(|column| self.targets[column])
            .collect())
    }

    /// Whether D has a kernel of dimension `count` over the rationals, on the terms outside the
    /// sorted list `left_out`. The caller must know that the kernel is no larger.
    pub fn has_closed_states(
        &self,
        count: usize,
        left_out: &[Term],
        control: &Control,
    ) -> Result<bool> {
        let rows = self.terms.iter().zip(&self.images);
        let chosen = rows.filter(|(term, _)| left_out.binary_search(term).is_err());
        let images: Vec<&Row> = chosen.map(|(_, image)| image).collect();
        Ok(has_relations(&images, self.targets.len(), count, control)?)
    }
}
