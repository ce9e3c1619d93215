//! The cohomology sheaves of a brane.
//!
//! The terms of Q without p make a complex of line bundles on the weighted projective space. It is the
//! brane's complex of sheaves, pushed forward from X. Its cohomology is computed as graded modules, of
//! which those of finite length are the zero sheaf.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::charge::{exponential_sum, times_todd_factors};
use super::error::Result;
use super::hypersurface::{Hypersurface, Window};
use super::linear_model::LinearModelBrane;
use crate::algebra::{HilbertNumerator, Matrix, Number, Polynomial, Submodule, Vector};
use crate::brane::{Factorization, Parity, propagate};
use crate::control::Control;

/// A cohomology sheaf that is not zero.
pub struct CohomologySheaf {
    /// Its degree in the complex, where the lowest sheaf has 0.
    pub degree: i64,
    /// The coefficients of 1, k, k^2, ... On a stack it is the part that does not oscillate with k.
    pub hilbert_polynomial: Vec<Number>,
    /// Minimal generators of the saturation of its annihilator.
    pub support: Vec<Polynomial>,
}

/// How far a brane fixes the degrees of its cohomology sheaves. A shift by 2 is the same brane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Degrees {
    Fixed,
    /// The matrix has several blocks, each of which may be shifted by an even number.
    FixedOnEachBlock,
    /// The matrix has no R-charges, so only the parity has a meaning.
    ModuloTwo,
}

pub struct CohomologySheaves {
    /// By ascending degree.
    pub sheaves: Vec<CohomologySheaf>,
    /// The parity of the lowest one. An even sheaf adds its Chern character to that of the brane.
    pub lowest_parity: Parity,
    pub degrees: Degrees,
}

/// The complex of the terms without p.
struct Complex<'a> {
    hypersurface: &'a Hypersurface,
    differential: Matrix,
    /// Row r is O(-a_r), and these are the a_r.
    degrees: &'a [i64],
    control: &'a Control,
}

impl Complex<'_> {
    fn degrees_of(&self, rows: &[usize]) -> Vec<i64> {
        rows.iter().map(|&row| self.degrees[row]).collect()
    }

    fn columns(&self, source: &[usize], target: &[usize]) -> Result<Vec<Vector>> {
        let map = self.differential.select(target, source);
        Ok(self.hypersurface.ring().columns(&map)?)
    }

    fn image(&self, source: &[usize], target: &[usize]) -> Result<Submodule> {
        let (ring, columns) = (self.hypersurface.ring(), self.columns(source, target)?);
        Ok(ring.span(columns, self.degrees_of(target), self.control)?)
    }

    /// The Hilbert numerator and the saturated annihilator of the cohomology at the middle term, unless
    /// that is the zero sheaf. A term is a list of rows. `images` are those of the maps into the two terms.
    fn cohomology(
        &self,
        middle: &[usize],
        after: &[usize],
        images: [&Submodule; 2],
    ) -> Result<Option<(HilbertNumerator, Submodule)>> {
        let (ring, control) = (self.hypersurface.ring(), self.control);
        // Dimensions add: the cohomology is the two cokernels minus the last term.
        let mut numerator = ring.quotient_numerator(images[0], control)?;
        for (exponent, value) in ring.quotient_numerator(images[1], control)? {
            *numerator.entry(exponent).or_default() += value;
        }
        for degree in self.degrees_of(after) {
            *numerator.entry(degree).or_default() -= 1;
        }
        if self
            .hypersurface
            .hilbert_polynomial(&numerator, control)?
            .is_empty()
        {
            return Ok(None);
        }
        let columns = self.columns(middle, after)?;
        let columns: Vec<_> = columns.into_iter().zip(self.degrees_of(middle)).collect();
        let kernel = ring.preimage(&columns, &self.image(&[], after)?, control)?;
        let annihilator = ring.annihilator(kernel, images[0], control)?;
        Ok(Some((numerator, ring.saturation(annihilator, control)?)))
    }

    /// The cohomology in each degree, for the terms of one block by their degrees. With `period`, the
    /// degrees count modulo that.
    fn all_cohomology(
        &self,
        terms: &BTreeMap<i64, Vec<usize>>,
        period: Option<i64>,
    ) -> Result<Vec<(i64, HilbertNumerator, Submodule)>> {
        let reduced = |degree: i64| period.map_or(degree, |period| degree.rem_euclid(period));
        let term = |degree: i64| terms.get(&reduced(degree)).map_or(&[][..], Vec::as_slice);
        // The image of the map that arrives in each degree.
        let mut images = BTreeMap::new();
        for degree in terms
            .keys()
            .flat_map(|&degree| [degree, reduced(degree + 1)])
        {
            if let Entry::Vacant(place) = images.entry(degree) {
                place.insert(self.image(term(degree - 1), term(degree))?);
            }
        }
        let mut found = Vec::new();
        for &degree in terms.keys() {
            let images = [&images[&degree], &images[&reduced(degree + 1)]];
            if let Some((numerator, support)) =
                self.cohomology(term(degree), term(degree + 1), images)?
            {
                found.push((degree, numerator, support));
            }
        }
        Ok(found)
    }
}

impl Hypersurface {
    /// The coefficients of 1, k, k^2, ... in the residue at H = 0 of e^(k H) N(e^(-H)) over the product of
    /// the 1 - e^(-w H). The list is empty for a module of finite length.
    fn hilbert_polynomial(
        &self,
        numerator: &HilbertNumerator,
        control: &Control,
    ) -> Result<Vec<Number>> {
        let terms = numerator
            .iter()
            .map(|(exponent, value)| (-exponent, value.clone().into()));
        let series = exponential_sum(terms, self.weights.len());
        let series = times_todd_factors(series, &self.weights, control)?;
        let inverse_factorials = exponential_sum([(1, Number::ONE)], series.len());
        let products = series.iter().rev().zip(&inverse_factorials);
        let mut polynomial: Vec<Number> = products.map(|(a, b)| a * b).collect();
        while polynomial.pop_if(|last| last.is_zero()).is_some() {}
        Ok(polynomial)
    }

    /// The degree of each row in the complex, up to an even number on each connected block. A term with
    /// p^j raises the degree by 1 - 2 j. `None` if no degrees fit all terms.
    fn cohomological_degrees(&self, brane: &LinearModelBrane) -> Option<Vec<i64>> {
        // The R-charges of the rows, times d, differ by d - 2 w across a term of the weight w.
        let step = |charge: &i64, entry: &Polynomial, is_forward: bool| {
            let weight = self.weight(&entry[0].0);
            let jump = if is_forward { 1 } else { -1 } * (2 * weight - self.degree);
            let is_homogeneous = entry.keys().all(|monomial| self.weight(monomial) == weight);
            is_homogeneous.then_some(charge + jump)
        };
        let q = &brane.factorization;
        let charges = propagate(&q.matrix, |_| 0, step).ok()?;
        let mut degrees = vec![0; q.size()];
        for block in &charges.blocks {
            let first = block[0];
            for &row in block {
                let twist = brane.degrees[row] - brane.degrees[first];
                degrees[row] = (charges.values[row] - 2 * twist) / self.degree
                    + i64::from(q.parities[first] == Parity::Odd);
            }
        }
        Some(degrees)
    }

    pub fn cohomology_sheaves(
        &self,
        brane: &Factorization,
        window: Window,
        control: &Control,
    ) -> Result<CohomologySheaves> {
        let (lifted, ring) = (self.lift(brane, window).minimal(control)?, self.ring());
        control.enter("cohomology sheaves", None);
        let q = &lifted.factorization;
        let mut differential = Matrix::zero(q.size(), q.size());
        for (row, column, entry) in q.matrix.support() {
            let weight = lifted.degrees[column] - lifted.degrees[row];
            differential[(row, column)] =
                entry.filtered(|monomial| self.weight(monomial) == weight);
        }
        let complex = Complex {
            hypersurface: self,
            differential,
            degrees: &lifted.degrees,
            control,
        };
        let graded = self.cohomological_degrees(&lifted);
        let period = graded.is_none().then_some(2);
        let parities = q
            .parities
            .iter()
            .map(|&parity| i64::from(parity == Parity::Odd));
        let row_degrees = graded.unwrap_or_else(|| parities.collect());

        let mut sums: BTreeMap<i64, (HilbertNumerator, Submodule)> = BTreeMap::new();
        let blocks = q.connected_blocks();
        for block in &blocks {
            let mut terms: BTreeMap<i64, Vec<usize>> = BTreeMap::new();
            for &row in block {
                terms.entry(row_degrees[row]).or_default().push(row);
            }
            let found = complex.all_cohomology(&terms, period)?;
            // Each block is shifted so that its lowest sheaf has the degree 0 or 1.
            let shift = found
                .first()
                .map_or(0, |(lowest, ..)| 2 * lowest.div_euclid(2));
            for (degree, mut numerator, mut support) in found {
                if let Some((earlier, ideal)) = sums.remove(&(degree - shift)) {
                    for (exponent, value) in earlier {
                        *numerator.entry(exponent).or_default() += value;
                    }
                    support = ring.intersection(&ideal, &support, control)?;
                }
                sums.insert(degree - shift, (numerator, support));
            }
        }

        let lowest = sums.keys().next().copied().unwrap_or(0);
        let mut sheaves = Vec::new();
        for (degree, (numerator, support)) in &sums {
            sheaves.push(CohomologySheaf {
                degree: degree - lowest,
                hilbert_polynomial: self.hilbert_polynomial(numerator, control)?,
                support: ring.minimal_generators(support, control)?,
            });
        }
        let degrees = match period {
            Some(_) => Degrees::ModuloTwo,
            None if blocks.len() > 1 => Degrees::FixedOnEachBlock,
            None => Degrees::Fixed,
        };
        Ok(CohomologySheaves {
            sheaves,
            lowest_parity: if lowest == 0 {
                Parity::Even
            } else {
                Parity::Odd
            },
            degrees,
        })
    }

    /// Minimal generators of the intersection of the supports' ideals. The zero brane has the unit ideal.
    pub fn support(
        &self,
        cohomology: &CohomologySheaves,
        control: &Control,
    ) -> Result<Vec<Polynomial>> {
        let ring = self.ring();
        let mut ideal = ring.ideal(&[ring.ground.one().into()], control)?;
        for sheaf in &cohomology.sheaves {
            ideal = ring.intersection(&ideal, &ring.ideal(&sheaf.support, control)?, control)?;
        }
        Ok(ring.minimal_generators(&ideal, control)?)
    }
}
