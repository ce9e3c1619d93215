//! Branes of the gauged linear sigma model, and the way to them from a brane or a sheaf.

use std::collections::BTreeMap;

use super::error::{Error, Result};
use super::hypersurface::{Hypersurface, Window};
use crate::algebra::{Ideal, Matrix, Polynomial};
use crate::brane::{Equivariance, Factorization, generator_degrees};
use crate::control::Control;
use crate::limits;

/// A factorization of p W, where p has the weight -d. Its row r is the line bundle O(-a_r).
///
/// It is stored with p = 1. Nothing is lost, since a term of weight w in row r and column c has the
/// power p^j with w = a_c - a_r + d j.
#[derive(Clone)]
pub struct LinearModelBrane {
    /// The factorization of W, without labels.
    pub factorization: Factorization,
    /// The a_r.
    pub degrees: Vec<i64>,
}

impl LinearModelBrane {
    /// The tensor product with O(k).
    pub fn twisted(mut self, twist: i64) -> LinearModelBrane {
        self.degrees.iter_mut().for_each(|degree| *degree -= twist);
        self
    }

    /// The transposed matrix, on the dual line bundles.
    pub fn dual(mut self) -> LinearModelBrane {
        self.factorization.matrix = self.factorization.matrix.transpose();
        self.degrees
            .iter_mut()
            .for_each(|degree| *degree = -*degree);
        self
    }

    /// Without trivial summands. A number between different degrees stands for a power of p, and stays.
    pub fn minimal(&self, control: &Control) -> Result<LinearModelBrane> {
        let is_free_of_p = |row: usize, column: usize| self.degrees[row] == self.degrees[column];
        let (factorization, rows) = self.factorization.without_units(is_free_of_p, control)?;
        Ok(LinearModelBrane {
            factorization,
            degrees: rows.into_iter().map(|row| self.degrees[row]).collect(),
        })
    }
}

impl Hypersurface {
    /// Reads the labels of an equivariant brane as line bundles of a window.
    pub fn lift(&self, brane: &Factorization, window: Window) -> LinearModelBrane {
        let (mut factorization, degrees) = (brane.clone(), self.degrees_of_labels(window));
        let labels = factorization.equivariance.take();
        let labels = labels.iter().flat_map(|labels| &labels.characters);
        LinearModelBrane {
            degrees: labels.map(|label| degrees[label]).collect(),
            factorization,
        }
    }

    /// The minimal equivariant brane that is the same complex of sheaves in this window.
    pub fn at_gepner_point(
        &self,
        brane: LinearModelBrane,
        window: Window,
        control: &Control,
    ) -> Result<Factorization> {
        let restricted = self.grade_restricted(brane, window, control)?;
        limits::MATRIX_SIZE.admit(restricted.degrees.len())?;
        let labels = restricted.degrees.iter().map(|&degree| self.label(degree));
        Ok(Factorization {
            equivariance: Some(Equivariance {
                group: self.group.clone(),
                characters: labels.collect(),
            }),
            ..restricted.factorization
        })
    }

    /// The structure sheaf, which is the cokernel of W: O(-d) -> O.
    pub fn structure_sheaf(&self) -> Result<LinearModelBrane> {
        let potential = &self.superpotential.polynomial;
        let one = Polynomial::from(self.superpotential.ground_field().one());
        let [e, j] = [potential, &one].map(|entry| Matrix::scalar(1, entry));
        Ok(LinearModelBrane {
            factorization: Factorization::assemble(&e, &j, potential.clone())?,
            degrees: vec![0, self.degree],
        })
    }

    /// The sheaf of the cokernel of a matrix over the ring modulo W. The lowest generator of each of its
    /// connected blocks has the degree 0.
    pub fn sheaf_of_module(
        &self,
        presentation: &Matrix,
        control: &Control,
    ) -> Result<LinearModelBrane> {
        let model = &self.superpotential;
        model.expect_no_foreign_variables(presentation.variables())?;
        let generators = generator_degrees(presentation, model)
            .map_err(|(row, column)| Error::ModuleNotGraded { row, column })?;
        let (factorization, degrees) =
            Factorization::of_resolution(presentation, &generators, model, control)?;
        // The declared weights may be a multiple of ours.
        let scale = model.weights_or_degrees()[0] / self.weights[0];
        Ok(LinearModelBrane {
            factorization,
            degrees: degrees.into_iter().map(|degree| degree / scale).collect(),
        })
    }

    /// The structure sheaf of the zeros of an ideal on X. The ideal must be homogeneous modulo W, while
    /// its generators need not be.
    pub fn sheaf_of_ideal(
        &self,
        generators: &[Polynomial],
        control: &Control,
    ) -> Result<LinearModelBrane> {
        let model = &self.superpotential;
        model.expect_no_foreign_variables(generators.iter().flat_map(Polynomial::variables))?;
        let (mut on_x, mut parts) = (vec![model.polynomial.clone()], Vec::new());
        for generator in generators {
            let generator = generator.image(model.ground_field())?;
            let mut by_weight: BTreeMap<i64, Vec<_>> = BTreeMap::new();
            for term in generator.iter() {
                by_weight
                    .entry(self.weight(&term.0))
                    .or_default()
                    .push(term.clone());
            }
            parts.extend(by_weight.into_values().map(Polynomial::from));
            on_x.push(generator);
        }
        let ideal = Ideal::new(on_x, model.variables().iter().copied(), None);
        if let Some(index) = ideal.first_outside(&parts, None, control)? {
            let part = parts.swap_remove(index);
            return Err(Error::IdealNotHomogeneous { part });
        }
        let row = Matrix::from_fn(1, parts.len(), |_, column| parts[column].clone());
        self.sheaf_of_module(&row, control)
    }
}
