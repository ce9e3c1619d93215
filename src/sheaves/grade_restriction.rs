//! Moves a brane of the linear model into a window, without changing its complex of sheaves.
//!
//! Write W as the sum of x_i W_i. The Koszul brane K of these pairs is empty on X, since the x_i have no
//! common zero there. Its rows are the exterior powers of a space with a basis e_i of the degrees w_i,
//! and its differential is
//!
//! ```text
//! delta = iota + p omega,    iota = the contraction with x,    omega = the product with sum W_i e_i.
//! ```
//!
//! Its first row has the degree 0 and its last the degree d. So the cone of a map to a copy of K can
//! trade a row of the lowest degree a for rows of the degrees a + 1, ..., a + d. Rows of too high a degree
//! go in the same way from the dual brane (Herbst, Hori and Page, arXiv:0803.2045, section 10).

use std::collections::BTreeMap;

use super::error::Result;
use super::hypersurface::{Hypersurface, Window};
use super::linear_model::LinearModelBrane;
use crate::algebra::{Matrix, Monomial, Number, Polynomial, Variable};
use crate::brane::{Factorization, Parity};
use crate::control::Control;
use crate::limits;

/// A product of some of the e_i in ascending order, with one bit for each.
type Wedge = usize;

/// The sign that e_i takes on its way past the lower factors of a product.
fn sign(index: usize, wedge: Wedge) -> Number {
    Number::sign((wedge & ((1 << index) - 1)).count_ones() % 2 == 1)
}

/// The Koszul brane K.
struct Koszul<'a> {
    variables: &'a [Variable],
    /// The degree of each row. A row's index is its `Wedge`.
    degrees: Vec<i64>,
    omega: Matrix,
    delta: Matrix,
}

impl<'a> Koszul<'a> {
    fn new(hypersurface: &'a Hypersurface) -> Result<Koszul<'a>> {
        let model = &hypersurface.superpotential;
        let variables = model.variables();
        let size = 1 << variables.len();
        limits::SYSTEM_SIZE.admit(size)?;
        let mut cofactors = vec![Polynomial::zero(); variables.len()];
        for (monomial, value) in model.polynomial.iter() {
            if let Some((index, cofactor)) = without_first_variable(monomial, variables) {
                cofactors[index] = &cofactors[index] + &Polynomial::term(cofactor, value.clone());
            }
        }
        let (mut omega, mut delta) = (Matrix::zero(size, size), Matrix::zero(size, size));
        let mut degrees = vec![0; size];
        for wedge in 0..size {
            for index in (0..variables.len()).filter(|index| wedge & (1 << index) == 0) {
                let (longer, sign) = (wedge | 1 << index, sign(index, wedge));
                degrees[longer] = degrees[wedge] + hypersurface.weights[index];
                let unit = &sign * &model.ground_field().one();
                delta[(wedge, longer)] = Polynomial::term(variables[index].into(), unit);
                omega[(longer, wedge)] = cofactors[index].scaled(&sign);
            }
        }
        delta.set_block((0, 0), &omega);
        Ok(Koszul {
            variables,
            degrees,
            omega,
            delta,
        })
    }

    /// A homotopy h with iota h(y) = y, for each column y with iota(y) = 0 and no constant term. It turns
    /// the first variable x_i of a term into e_i, if e_i comes before all factors that are there.
    fn homotopy(&self, closed: &Matrix) -> Matrix {
        let mut terms: BTreeMap<(Wedge, usize), Vec<_>> = BTreeMap::new();
        for (wedge, column, entry) in closed.support() {
            for (monomial, value) in entry.iter() {
                if let Some((index, cofactor)) = without_first_variable(monomial, self.variables)
                    && wedge % (2 << index) == 0
                {
                    let position = (wedge | 1 << index, column);
                    terms
                        .entry(position)
                        .or_default()
                        .push((cofactor, value.clone()));
                }
            }
        }
        let mut image = Matrix::zero(closed.rows(), closed.columns());
        for (position, terms) in terms {
            image[position] = terms.into();
        }
        image
    }

    /// The map phi with delta phi = phi Q that sends a row to the first row of K. All entries of Q in that
    /// row must vanish at x = 0. The part of phi in the exterior power k + 1 is h(phi_k Q - omega phi_(k-1)).
    fn map_from(
        &self,
        row: usize,
        rows_of_q: &[Vec<(usize, &Polynomial)>],
        one: &Number,
        control: &Control,
    ) -> Result<Matrix> {
        let zero = Matrix::zero(self.degrees.len(), rows_of_q.len());
        let (mut previous, mut current) = (zero.clone(), zero);
        current[(0, row)] = one.clone().into();
        let mut phi = current.clone();
        for _ in self.variables {
            let mut closed = self.omega.times(&previous, control)?.negated();
            for (wedge, middle, left) in current.support() {
                for &(column, right) in &rows_of_q[middle] {
                    closed[(wedge, column)] =
                        &closed[(wedge, column)] + &left.times(right, control)?;
                }
            }
            (previous, current) = (current, self.homotopy(&closed));
            phi.set_block((0, 0), &current);
        }
        Ok(phi)
    }

    /// Trades all rows of the degree `lowest` of a minimal brane. The cone is [[Q, 0], [phi, -delta]], with
    /// one copy of K for each such row, and the first row of that copy cancels it.
    fn without_lowest_rows(
        &self,
        brane: &LinearModelBrane,
        lowest: i64,
        control: &Control,
    ) -> Result<LinearModelBrane> {
        let q = &brane.factorization;
        let traded: Vec<usize> = (0..q.size())
            .filter(|&row| brane.degrees[row] == lowest)
            .collect();
        let size = q.size() + traded.len() * self.degrees.len();
        limits::SYSTEM_SIZE.admit(size)?;
        let mut rows_of_q = vec![Vec::new(); q.size()];
        for (row, column, entry) in q.matrix.support() {
            rows_of_q[row].push((column, entry));
        }
        let (one, minus_delta) = (q.potential.ground_field().one(), self.delta.negated());
        let (mut parities, mut degrees) = (q.parities.clone(), brane.degrees.clone());
        let mut matrix = Matrix::zero(size, size);
        matrix.set_block((0, 0), &q.matrix);
        for row in traded {
            let start = degrees.len();
            matrix.set_block((start, 0), &self.map_from(row, &rows_of_q, &one, control)?);
            matrix.set_block((start, start), &minus_delta);
            for (wedge, degree) in self.degrees.iter().enumerate() {
                let shift = [Parity::Odd, Parity::Even][wedge.count_ones() as usize % 2];
                parities.push(q.parities[row].plus(shift));
                degrees.push(lowest + degree);
            }
        }
        let factorization = Factorization {
            matrix,
            parities,
            potential: q.potential.clone(),
            equivariance: None,
        };
        LinearModelBrane {
            factorization,
            degrees,
        }
        .minimal(control)
    }

    /// Trades rows until none has a degree below `least`.
    fn raised_to(
        &self,
        mut brane: LinearModelBrane,
        least: i64,
        control: &Control,
    ) -> Result<LinearModelBrane> {
        while let Some(&lowest) = brane.degrees.iter().min().filter(|&&lowest| lowest < least) {
            brane = self.without_lowest_rows(&brane, lowest, control)?;
        }
        Ok(brane)
    }
}

/// The index of the first of the variables that divides a monomial, and the quotient.
fn without_first_variable(
    monomial: &Monomial,
    variables: &[Variable],
) -> Option<(usize, Monomial)> {
    let mut indexed = variables.iter().enumerate();
    indexed.find_map(|(index, &variable)| Some((index, monomial.over(&variable.into())?)))
}

impl Hypersurface {
    /// The minimal brane with the same complex of sheaves whose rows all lie in the window.
    pub fn grade_restricted(
        &self,
        brane: LinearModelBrane,
        window: Window,
        control: &Control,
    ) -> Result<LinearModelBrane> {
        control.enter("grade restriction", None);
        let (brane, allowed) = (brane.minimal(control)?, self.degrees_in(window));
        if brane.degrees.iter().all(|degree| allowed.contains(degree)) {
            return Ok(brane);
        }
        let koszul = Koszul::new(self)?;
        let raised = koszul.raised_to(brane, *allowed.start(), control)?;
        Ok(koszul
            .raised_to(raised.dual(), -allowed.end(), control)?
            .dual())
    }
}
