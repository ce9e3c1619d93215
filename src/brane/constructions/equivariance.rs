//! Branes on which an orbifold group acts.
//!
//! A term with the monomial m in row r and column c is invariant if their characters satisfy
//! char(m) + char(r) - char(c) = 0. The characters of the rows are also called labels.

use std::sync::Arc;

use crate::algebra::{Matrix, Monomial, Polynomial};
use crate::brane::error::{Error, Result};
use crate::brane::factorization::{Equivariance, Factorization, propagate};
use crate::model::{Character, Orbifold};

impl Factorization {
    /// Lets the group act. `labels` holds the character of the first row of each connected block of
    /// Q, or one character for all blocks.
    pub fn equivariant(
        &self,
        group: &Arc<Orbifold>,
        labels: &[Character],
    ) -> Result<Factorization> {
        group.expect_invariant(&self.potential)?;
        // Adding nothing reduces each label modulo the orders of the generators.
        let labels: Vec<Character> = labels
            .iter()
            .map(|label| group.combine(label, 0, label))
            .collect();
        if !labels.iter().all(|label| group.is_character(label)) {
            return Err(Error::NoCharacter);
        }
        let step = |character: &Character, entry: &Polynomial, forward: bool| {
            let of_entry = group.character(&entry[0].0);
            let uniform = entry
                .keys()
                .all(|monomial| group.character(monomial) == of_entry);
            uniform.then(|| group.combine(character, if forward { 1 } else { -1 }, &of_entry))
        };
        let found = propagate(
            &self.matrix,
            |block| labels[block % labels.len()].clone(),
            step,
        );
        let found = found.map_err(|(row, column)| Error::NotEquivariant { row, column })?;
        if labels.len() != 1 && labels.len() != found.blocks.len() {
            return Err(Error::LabelCount {
                blocks: found.blocks.len(),
            });
        }
        Ok(Factorization {
            equivariance: Some(Equivariance {
                group: group.clone(),
                characters: found.values,
            }),
            ..self.clone()
        })
    }

    /// The brane with its labels shifted by each character of the group.
    pub fn orbit(&self, group: &Arc<Orbifold>) -> Result<Vec<Factorization>> {
        let first = if self.group() == Some(group) {
            self.clone()
        } else {
            self.equivariant(group, &[group.trivial()])?
        };
        let shifted = |shift: &Character| {
            let mut brane = first.clone();
            for character in brane
                .equivariance
                .iter_mut()
                .flat_map(|equivariance| &mut equivariance.characters)
            {
                *character = group.combine(character, 1, shift);
            }
            brane
        };
        Ok(group.characters()?.iter().map(shifted).collect())
    }

    /// The labels that give this brane back: the character of the first row of each connected
    /// block.
    pub fn labels(&self) -> Vec<Character> {
        let Some(equivariance) = &self.equivariance else {
            return Vec::new();
        };
        self.connected_blocks()
            .iter()
            .map(|block| equivariance.characters[block[0]].clone())
            .collect()
    }

    /// Whether a term of a state with our rows and the columns of `right` survives the orbifold.
    pub fn keeps(
        &self,
        row: usize,
        column: usize,
        monomial: &Monomial,
        right: &Factorization,
    ) -> bool {
        let (Some(left), Some(right)) = (&self.equivariance, &right.equivariance) else {
            return true;
        };
        left.group.character(monomial)
            == left
                .group
                .difference(&right.characters[column], &left.characters[row])
    }

    /// Checks that the orbifold keeps every term of a state with our rows and the columns of
    /// `right`.
    pub fn expect_invariant(&self, state: &Matrix, right: &Factorization) -> Result<()> {
        match state.support().find(|(row, column, entry)| {
            !entry
                .keys()
                .all(|monomial| self.keeps(*row, *column, monomial, right))
        }) {
            Some((row, column, _)) => Err(Error::NotEquivariant { row, column }),
            None => Ok(()),
        }
    }

    pub fn expect_equivariant(&self) -> Result<()> {
        self.expect_invariant(&self.matrix, self)
    }
}
