//! Finds a homogeneous basis, where the shears of `constructions/sparse_basis.rs` alone do not.
//!
//! Let E be Euler's operator, which multiplies each term by twice its weight, and let W have the
//! weight d. If Q has a grading in any basis, then E(Q) - d Q = Q R - R Q for some even matrix R.
//! So Q raises the eigenvalues of the connection E + R by d.
//!
//! The eigenvalues of R at the origin are the degrees of the rows. A term of R is resonant if twice
//! its weight is the degree of its column minus that of its row. In the formal basis of Poincare
//! and Dulac, R has only resonant terms, and Q is homogeneous. Only finitely many weights of that
//! basis are needed. With an isolated singularity, branes that are isomorphic as power series are
//! isomorphic.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_traits::ToPrimitive;

use super::constructions::sparse_basis::sparsified;
use super::contraction::cache::Sectors;
use super::error::{Error, Result};
use super::factorization::{Factorization, Parity};
use super::grading::Brane;
use crate::algebra::{
    CONSTANT, GroundField, Matrix, Monomial, Number, Polynomial, Tower, Variable, Vector, echelon,
};
use crate::control::Control;
use crate::model::Superpotential;

/// A factorization with the connection E + R, while both are brought to the normal form.
struct Connection<'a> {
    model: &'a Superpotential,
    /// Q.
    matrix: Matrix,
    /// R.
    residue: Matrix,
    control: &'a Control,
}

/// E - `shift`: multiplies each term by twice its weight, minus `shift`.
fn euler(matrix: &Matrix, model: &Superpotential, shift: i64) -> Matrix {
    let term = |(monomial, value): &(Monomial, Number)| {
        (
            monomial.clone(),
            value * &(2 * model.weight(monomial).unwrap_or(0) - shift).into(),
        )
    };
    matrix.map(|entry| entry.iter().map(term).collect())
}

/// A solution R of E(Q) - d Q = Q R - R Q, or `None` if there is none. R is chosen so that the
/// trace of R S vanishes at the origin for every closed even S. Its eigenvalues there are then
/// rational.
fn canonical_residue(
    brane: &Arc<Brane>,
    degree: i64,
    sectors: &Sectors,
    control: &Control,
) -> Result<Option<Matrix>> {
    let (sector, factorization) = (sectors.get(brane, brane, control)?, &brane.factorization);
    let (packing, size) = (sector.packing(), brane.size());
    let slope = packing.vector(&euler(&factorization.matrix, &brane.superpotential, degree))?;
    if !sector.class(&slope, control)?.is_zero() {
        return Ok(None);
    }
    // R is fixed only up to a closed even matrix. At the origin those are spanned by the even
    // states and by D of the constant odd matrices.
    let mut closed = Vec::new();
    for state in sector.states(Parity::Even, brane, brane, control)? {
        closed.push((*sector.vector(state.label, control)?).clone());
    }
    for entry in (0..size * size).filter(|entry| {
        factorization.parities[entry / size] != factorization.parities[entry % size]
    }) {
        closed.push(sector.differential(&Vector::term(
            packing.one().at(entry / size, entry % size),
            Number::ONE,
        ))?);
    }
    let at_origin = |vector: &Vector| vector.filtered(|&term| packing.degree(term) == 0);
    closed.retain(|vector| !at_origin(vector).is_zero());
    let (residue, constants) = (
        sector.homotopy(&slope, control)?,
        Vec::from_iter(closed.iter().map(at_origin)),
    );
    // For each S of these, tr(S (R + sum of c_k S_k)) = 0 at the origin is an equation for the c_k.
    let equation = |constant: &Vector| {
        let transposed = constant.map_keys(|term| term.at(term.column(), term.row()));
        let traces = constants
            .iter()
            .map(|other| echelon::dot(&transposed, other))
            .enumerate();
        traces
            .chain([(CONSTANT, echelon::dot(&transposed, &residue))])
            .collect()
    };
    let factors = echelon::solve(constants.iter().map(equation).collect(), control)?;
    Ok(factors.map(|factors| {
        sector.matrix(&factors.iter().fold(residue, |sum, (index, factor)| {
            sum.plus_multiple(factor, &closed[*index])
        }))
    }))
}

/// Generalized eigenvectors as columns, with their eigenvalues and their parities.
type Eigenbasis = (Matrix, Vec<Number>, Vec<Parity>);

/// A basis of generalized eigenvectors of a constant matrix. `None` unless the eigenvalues are
/// rational.
fn eigenbasis(
    constant: &Matrix,
    parities: &[Parity],
    control: &Control,
) -> Result<Option<Eigenbasis>> {
    let (size, unknown) = (constant.rows(), Variable::auxiliary(0)?);
    let minus_scalar = |value: &Polynomial| {
        constant.plus_multiple(&Number::MINUS_ONE, &Matrix::scalar(size, value))
    };
    let characteristic = minus_scalar(&unknown.into())
        .determinant(control)?
        .coefficients_in(unknown);
    let (mut basis, mut values, mut new_parities) =
        (Matrix::zero(size, size), Vec::new(), Vec::new());
    if !characteristic.iter().all(Number::is_rational) {
        return Ok(None);
    }
    for (factor, multiplicity) in Tower::default().factor(&characteristic, control)? {
        let [minus_eigenvalue, _] = &factor[..] else {
            return Ok(None);
        };
        for vector in minus_scalar(&(-minus_eigenvalue).into())
            .power(multiplicity.into(), control)?
            .constant_kernel(control)?
        {
            vector
                .iter()
                .for_each(|(row, value)| basis[(*row, values.len())] = value.clone().into());
            new_parities.push(parities[vector[0].0]);
            values.push(-minus_eigenvalue);
        }
    }
    Ok(Some((basis, values, new_parities)))
}

impl Connection<'_> {
    /// The terms of weight at most `highest`.
    fn truncated(&self, matrix: &Matrix, highest: i64) -> Matrix {
        matrix.map(|entry| entry.filtered(|monomial| self.model.weight(monomial) <= Some(highest)))
    }

    /// The S that removes the lowest terms of R that are not resonant, with the new basis 1 + S. It
    /// is zero if none is left through the weight `highest`. A term of S changes the same term of R
    /// by minus its `gap` times itself, and the gap is zero exactly for the resonant terms.
    fn next_shear(&self, degrees: &[Number], highest: i64) -> Result<Matrix> {
        let mut terms = Vec::new();
        for (row, column, entry) in self.residue.support() {
            for (monomial, value) in entry.iter() {
                let weight = self.model.weight(monomial).unwrap_or(0);
                let gap = &(&degrees[column] - &degrees[row]) - &(2 * weight).into();
                if weight <= highest && !gap.is_zero() {
                    terms.push((
                        weight,
                        (row, column),
                        Polynomial::term(monomial.clone(), value.over(&gap)?),
                    ));
                }
            }
        }
        let (lowest, mut shear) = (
            terms.iter().map(|&(weight, ..)| weight).min(),
            Matrix::zero(degrees.len(), degrees.len()),
        );
        for (_, position, term) in terms
            .into_iter()
            .filter(|&(weight, ..)| Some(weight) == lowest)
        {
            shear[position] = &shear[position] + &term;
        }
        Ok(shear)
    }

    /// (1 + S)^-1 (M (1 + S) + `summand`), through the weight `highest`. The inverse is the
    /// geometric series. The summand is 0 for Q, and E(S) for R.
    fn conjugated(
        &self,
        matrix: &Matrix,
        shear: &Matrix,
        summand: &Matrix,
        highest: i64,
    ) -> Result<Matrix> {
        let numerator = matrix
            .times(shear, self.control)?
            .plus_multiple(&Number::ONE, matrix)
            .plus_multiple(&Number::ONE, summand);
        let (mut term, mut sum) = (
            self.truncated(&numerator, highest),
            Matrix::zero(matrix.rows(), matrix.rows()),
        );
        while !term.is_zero() {
            sum = sum.plus_multiple(&Number::ONE, &term);
            term = self
                .truncated(&shear.times(&term, self.control)?, highest)
                .negated();
        }
        Ok(sum)
    }

    /// Q in the basis of Poincare and Dulac. `degrees` are the eigenvalues of R at the origin.
    fn normalized(mut self, degrees: &[Number], degree: i64) -> Result<Matrix> {
        let sorted = BTreeSet::from_iter(degrees.iter().filter_map(Number::to_rational));
        let range = sorted
            .first()
            .zip(sorted.last())
            .and_then(|(least, most)| (most - least).ceil().to_integer().to_i64());
        // A term of weight w in the homogeneous Q has 2 w = d + degrees[column] - degrees[row], so
        // none is heavier than this.
        let highest = range.unwrap_or(0).saturating_add(degree) / 2;
        loop {
            let shear = self.next_shear(degrees, highest)?;
            if shear.is_zero() {
                return Ok(self.truncated(&self.matrix, highest));
            }
            self.matrix = self.conjugated(
                &self.matrix,
                &shear,
                &Matrix::zero(degrees.len(), degrees.len()),
                highest,
            )?;
            self.residue = self.conjugated(
                &self.residue,
                &shear,
                &euler(&shear, self.model, 0),
                highest,
            )?;
        }
    }
}

/// An isomorphic brane in a homogeneous basis, if one is found. `degree` is the weight of W.
fn regraded(
    brane: &Arc<Brane>,
    degree: i64,
    sectors: &Sectors,
    control: &Control,
) -> Result<Option<Brane>> {
    let (model, factorization) = (&brane.superpotential, &brane.factorization);
    // This only checks that the singularity is isolated.
    model.jacobi_ring(control)?;
    let Some(residue) = canonical_residue(brane, degree, sectors, control)? else {
        return Ok(None);
    };
    control.enter("search for a grading", None);
    let Some((basis, degrees, parities)) =
        eigenbasis(&residue.at_origin(), &factorization.parities, control)?
    else {
        return Ok(None);
    };
    let inverse = basis.unipotent_inverse(control)?;
    let conjugated = |matrix: &Matrix| inverse.times(matrix, control)?.times(&basis, control);
    let connection = Connection {
        model,
        matrix: conjugated(&factorization.matrix)?,
        residue: conjugated(&residue)?,
        control,
    };
    let homogeneous = Factorization {
        matrix: connection.normalized(&degrees, degree)?,
        parities,
        ..factorization.clone()
    };
    let (e, j) = homogeneous.blocks();
    Brane::new(
        model,
        Factorization::from_blocks(&e, &j, Some(&factorization.potential), control)?
            .minimal(control)?,
    )
    .map(Some)
}

/// An isomorphic brane, which is homogeneous if such a basis is found, and otherwise as sparse as shears make it.
pub fn in_homogeneous_basis(
    brane: &Arc<Brane>,
    sectors: &Sectors,
    control: &Control,
) -> Result<Arc<Brane>> {
    let (sparse, model) = (sparsified(brane, control)?.brane, &brane.superpotential);
    let may_help = sparse.grading.is_none()
        && sparse.factorization.group().is_none()
        && model.ground_field() == GroundField::Rationals;
    if !may_help {
        return Ok(sparse);
    }
    let Some(weights) = model.weights.as_ref() else {
        return Ok(sparse);
    };
    match regraded(&sparse, weights.degree, sectors, control) {
        Err(Error::Model(crate::model::Error::NotIsolated { .. })) => Ok(sparse),
        found => Ok(found?.map_or(sparse, Arc::new)),
    }
}
