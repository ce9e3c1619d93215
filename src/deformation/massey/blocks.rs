//! Converts between a `SparseMatrix` of a whole system and the blocks that a user sees, one for
//! each pair of branes.

use std::collections::BTreeMap;

use super::sparse_matrix::SparseMatrix;
use crate::algebra::{Kind, Matrix, Monomial, Polynomial, Term, Variable, Word};
use crate::brane::Pair;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::system::structure::System;

/// The part of a monomial that is not in the coordinates.
fn without_coordinates<W: Word>(monomial: &Monomial) -> W {
    let (_, others) = monomial.split(|variable| variable.kind() == Kind::Coordinate);
    W::from_monomial(&others)
}

impl<W: Word> SparseMatrix<W> {
    /// The block that multiplies a monomial in the parameters. Its entries can contain symbols.
    pub fn coefficient(&self, monomial: &Monomial, pair: Pair, system: &System) -> Matrix {
        let (rows, columns) = system.sector(pair).shape();
        let mut block = Matrix::zero(rows, columns);
        let is_symbol = |variable: Variable| variable.kind() == Kind::Symbol;
        for (term, word, value) in self.entries() {
            let (sector, local) = system.locate(term);
            let (symbols, parameters) = word.abelianized().split(is_symbol);
            if sector == pair && parameters == *monomial {
                let factors = symbols.beside(&system.packing().monomial(local));
                let entry = &mut block[(local.row(), local.column())];
                *entry = &*entry + &Polynomial::term(factors, value.clone());
            }
        }
        block
    }

    /// A word times a block whose entries are polynomials in the coordinates and in central
    /// variables.
    pub fn from_block(
        matrix: &Matrix,
        word: &W,
        pair: Pair,
        system: &System,
    ) -> Result<SparseMatrix<W>> {
        let mut entries = Vec::new();
        for (row, column, entry) in matrix.support() {
            for (monomial, value) in entry.iter() {
                let term = system.global(pair, system.packing().term(row, column, monomial)?);
                let word = word.times(&without_coordinates(monomial))?;
                entries.push((term, word, value.clone()));
            }
        }
        Ok(entries.into_iter().collect())
    }
}

impl SparseMatrix<Monomial> {
    /// The nonzero blocks, as matrices of polynomials in the coordinates and the parameters.
    pub fn blocks(&self, system: &System, control: &Control) -> Result<Vec<(Pair, Matrix)>> {
        let place = |term: Term| (term.row(), term.column());
        let mut blocks = BTreeMap::new();
        for terms in self.terms().chunk_by(|a, b| place(a.0) == place(b.0)) {
            control.check()?;
            let mut entry = Vec::new();
            for (term, coefficient) in terms {
                let coordinates = system.packing().monomial(*term);
                for (parameters, value) in coefficient {
                    entry.push((parameters.beside(&coordinates), value.clone()));
                }
            }
            let (pair, local) = system.locate(terms[0].0);
            let (rows, columns) = system.sector(pair).shape();
            let block = blocks
                .entry(pair)
                .or_insert_with(|| Matrix::zero(rows, columns));
            block[place(local)] = entry.into();
        }
        Ok(blocks.into_iter().collect())
    }
}

/// The undeformed Q.
pub fn undeformed_matrix<W: Word>(system: &System) -> SparseMatrix<W> {
    let mut entries = Vec::new();
    for (index, brane) in system.branes().iter().enumerate() {
        for (term, value) in brane.vector.iter() {
            let term = system.global((index, index), *term);
            entries.push((term, W::default(), value.clone()));
        }
    }
    entries.into_iter().collect()
}

/// A polynomial in the coordinates and in central variables, times the identity.
pub fn scalar_matrix<W: Word>(system: &System, polynomial: &Polynomial) -> Result<SparseMatrix<W>> {
    let mut entries = Vec::new();
    for (monomial, value) in polynomial.iter() {
        let term = system.packing().term(0, 0, monomial)?;
        let word: W = without_coordinates(monomial);
        for row in 0..system.size() {
            entries.push((term.at(row, row), word.clone(), value.clone()));
        }
    }
    Ok(entries.into_iter().collect())
}
