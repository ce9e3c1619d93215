//! Matrix factorizations: odd matrices whose square is a multiple of the identity.

use std::sync::Arc;

use super::error::{Error, Result};
use crate::algebra::{Matrix, Number, Polynomial};
use crate::control::Control;
use crate::limits;
use crate::model::{Character, Orbifold};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Parity {
    Even,
    Odd,
}

impl Parity {
    pub fn opposite(self) -> Parity {
        self.plus(Parity::Odd)
    }

    pub fn plus(self, other: Parity) -> Parity {
        if self == other {
            Parity::Even
        } else {
            Parity::Odd
        }
    }

    /// 1 for even, and -1 for odd.
    pub fn sign(self) -> Number {
        Number::sign(self == Parity::Odd)
    }
}

/// An action of an orbifold group: one character for each row.
#[derive(Clone, Debug, PartialEq)]
pub struct Equivariance {
    pub group: Arc<Orbifold>,
    pub characters: Vec<Character>,
}

/// A matrix Q that is odd for the parities of its rows, with Q^2 = `potential` times the identity.
#[derive(Clone, Debug, PartialEq)]
pub struct Factorization {
    /// Q, in the user's own order of rows.
    pub matrix: Matrix,
    pub parities: Vec<Parity>,
    /// What Q squares to.
    pub potential: Polynomial,
    pub equivariance: Option<Equivariance>,
}

/// Values on the rows of a square matrix, and the rows of each of its connected blocks.
pub struct Propagated<T> {
    pub values: Vec<T>,
    pub blocks: Vec<Vec<usize>>,
}

/// Gives each row a value, by a breadth-first search along the nonzero entries. The first row of
/// block k gets `start(k)`. `step(value, entry, forward)` gives the value at the other end of an
/// entry, where `forward` goes from its row to its column. The error is the position of an entry
/// that has no step, or whose step contradicts an earlier one.
pub fn propagate<T: Clone + PartialEq>(
    matrix: &Matrix,
    start: impl Fn(usize) -> T,
    step: impl Fn(&T, &Polynomial, bool) -> Option<T>,
) -> std::result::Result<Propagated<T>, (usize, usize)> {
    let mut values: Vec<Option<T>> = vec![None; matrix.rows()];
    let (mut blocks, mut neighbours) = (Vec::new(), vec![Vec::new(); matrix.rows()]);
    for (row, column, _) in matrix.support() {
        // The flag says whether the step goes backward, from the entry's column to its row.
        neighbours[row].push((column, false));
        neighbours[column].push((row, true));
    }
    neighbours.iter_mut().for_each(|list| list.sort_unstable());
    for root in 0..matrix.rows() {
        if values[root].is_some() {
            continue;
        }
        let mut block = vec![(root, start(blocks.len()))];
        values[root] = Some(block[0].1.clone());
        let mut next = 0;
        while let Some((here, value)) = block.get(next).cloned() {
            next += 1;
            for &(there, is_backward) in &neighbours[here] {
                let position = if is_backward {
                    (there, here)
                } else {
                    (here, there)
                };
                let reached = step(&value, &matrix[position], !is_backward).ok_or(position)?;
                match &values[there] {
                    Some(known) if *known != reached => return Err(position),
                    Some(_) => {}
                    None => {
                        values[there] = Some(reached.clone());
                        block.push((there, reached));
                    }
                }
            }
        }
        blocks.push(block.into_iter().map(|(row, _)| row).collect());
    }
    Ok(Propagated {
        values: values.into_iter().flatten().collect(),
        blocks,
    })
}

/// Checks that `product` is `potential` times the identity. The error calls the product `name`.
fn expect_scalar(product: &Matrix, potential: &Polynomial, name: &'static str) -> Result<()> {
    let scalar = Matrix::scalar(product.rows(), potential);
    match product
        .plus_multiple(&Number::MINUS_ONE, &scalar)
        .support()
        .next()
    {
        Some((row, column, _)) => {
            let (found, expected) = (
                product[(row, column)].clone(),
                scalar[(row, column)].clone(),
            );
            Err(Error::WrongSquare {
                product: name,
                row,
                column,
                found,
                expected,
            })
        }
        None => Ok(()),
    }
}

/// The potential to compare a product with: `expected` if there is one and the product is not
/// scalar, and otherwise the product's first diagonal entry.
fn intended_potential(product: &Matrix, expected: Option<&Polynomial>) -> Polynomial {
    let mut diagonal = (0..product.rows()).map(|index| &product[(index, index)]);
    let is_scalar =
        product.rows() > 0 && *product == Matrix::scalar(product.rows(), &product[(0, 0)]);
    match expected {
        Some(expected) if !is_scalar => expected.clone(),
        _ => diagonal.next().cloned().unwrap_or_default(),
    }
}

impl Factorization {
    /// From the whole matrix, with its rows in any order. The first row of each connected block is
    /// even. If the square is no multiple of the identity, the error compares it with `expected`.
    pub fn from_matrix(
        matrix: Matrix,
        expected: Option<&Polynomial>,
        control: &Control,
    ) -> Result<Factorization> {
        expect_shape(&matrix, (matrix.rows(), matrix.rows()))?;
        let colouring = propagate(
            &matrix,
            |_| Parity::Even,
            |parity, _, _| Some(parity.opposite()),
        );
        let parities = colouring
            .map_err(|(row, column)| Error::NotOdd { row, column })?
            .values;
        let square = matrix.times(&matrix, control)?;
        let potential = intended_potential(&square, expected);
        expect_scalar(&square, &potential, "Q^2")?;
        Ok(Factorization {
            matrix,
            parities,
            potential,
            equivariance: None,
        })
    }

    /// Q = [[0, E], [J, 0]], after a check that E J and J E are the same multiple of the identity.
    pub fn from_blocks(
        e: &Matrix,
        j: &Matrix,
        expected: Option<&Polynomial>,
        control: &Control,
    ) -> Result<Factorization> {
        expect_shape(e, (e.rows(), e.rows()))?;
        expect_shape(j, e.shape())?;
        let product = e.times(j, control)?;
        let potential = intended_potential(&product, expected);
        expect_scalar(&product, &potential, "E*J")?;
        expect_scalar(&j.times(e, control)?, &potential, "J*E")?;
        Factorization::assemble(e, j, potential)
    }

    /// Q = [[0, E], [J, 0]], for blocks that are known to multiply to `potential`.
    pub fn assemble(e: &Matrix, j: &Matrix, potential: Polynomial) -> Result<Factorization> {
        limits::MATRIX_SIZE.admit(2 * e.rows())?;
        let zero = Matrix::zero(e.rows(), e.rows());
        let parities = [Parity::Even, Parity::Odd]
            .iter()
            .flat_map(|&parity| vec![parity; e.rows()])
            .collect();
        Ok(Factorization {
            matrix: Matrix::from_blocks([[&zero, e], [j, &zero]]),
            parities,
            potential,
            equivariance: None,
        })
    }

    pub fn size(&self) -> usize {
        self.parities.len()
    }

    pub fn rows_of(&self, parity: Parity) -> Vec<usize> {
        (0..self.size())
            .filter(|&row| self.parities[row] == parity)
            .collect()
    }

    /// The blocks E, with the even rows, and J, with the odd rows.
    pub fn blocks(&self) -> (Matrix, Matrix) {
        let (even, odd) = (self.rows_of(Parity::Even), self.rows_of(Parity::Odd));
        (
            self.matrix.select(&even, &odd),
            self.matrix.select(&odd, &even),
        )
    }

    /// The rows of each connected block, in order. Q is the direct sum of these.
    pub fn connected_blocks(&self) -> Vec<Vec<usize>> {
        let mut blocks = propagate(&self.matrix, |_| (), |_, _, _| Some(()))
            .map_or(Vec::new(), |found| found.blocks);
        blocks.iter_mut().for_each(|block| block.sort_unstable());
        blocks
    }

    pub fn group(&self) -> Option<&Arc<Orbifold>> {
        self.equivariance
            .as_ref()
            .map(|equivariance| &equivariance.group)
    }

    /// Checks that Q squares to this. The empty matrix squares to anything.
    pub fn expect_potential(&self, potential: &Polynomial) -> Result<()> {
        if self.potential == *potential || self.size() == 0 {
            return Ok(());
        }
        Err(Error::WrongSquare {
            product: "Q^2",
            row: 0,
            column: 0,
            found: self.potential.clone(),
            expected: potential.clone(),
        })
    }

    /// Checks that open strings can run between the two.
    pub fn expect_same_model(&self, other: &Factorization) -> Result<()> {
        if self.potential != other.potential {
            return Err(Error::MixedSuperpotentials(
                self.potential.clone(),
                other.potential.clone(),
            ));
        }
        if self.group() == other.group() {
            Ok(())
        } else {
            Err(Error::MixedGroups)
        }
    }

    /// The parity of a state with our rows and the columns of `right`; `None` for the zero matrix.
    pub fn parity_of(&self, state: &Matrix, right: &Factorization) -> Result<Option<Parity>> {
        expect_shape(state, (self.size(), right.size()))?;
        let mut parities = state
            .support()
            .map(|(row, column, _)| self.parities[row].plus(right.parities[column]));
        let first = parities.next();
        if parities.all(|parity| Some(parity) == first) {
            Ok(first)
        } else {
            Err(Error::MixedParity)
        }
    }

    /// D S = Q S - (-1)^|S| S Q', for any matrix S with our rows and the columns of Q' = `right`.
    /// Each entry takes the sign of its own parity.
    pub fn differential(
        &self,
        state: &Matrix,
        right: &Factorization,
        control: &Control,
    ) -> Result<Matrix> {
        expect_shape(state, (self.size(), right.size()))?;
        let signed = Matrix::from_fn(state.rows(), state.columns(), |row, column| {
            state[(row, column)].scaled(&self.parities[row].plus(right.parities[column]).sign())
        });
        Ok(self
            .matrix
            .times(state, control)?
            .plus_multiple(&Number::MINUS_ONE, &signed.times(&right.matrix, control)?))
    }

    pub fn expect_closed(
        &self,
        state: &Matrix,
        right: &Factorization,
        control: &Control,
    ) -> Result<()> {
        let differential = self.differential(state, right, control)?;
        if differential.is_zero() {
            Ok(())
        } else {
            Err(Error::NotClosed { differential })
        }
    }
}

pub fn expect_shape(matrix: &Matrix, expected: (usize, usize)) -> Result<()> {
    if matrix.shape() == expected {
        Ok(())
    } else {
        Err(Error::Shape {
            found: matrix.shape(),
            expected,
        })
    }
}
