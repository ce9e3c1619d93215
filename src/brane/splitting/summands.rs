//! Splits a brane along idempotents. Here e is an even matrix whose class is idempotent, and E is
//! the upper block of Q.

use std::sync::Arc;

use num_traits::{Signed, Zero};

use super::decomposition::is_isomorphic;
use super::idempotents::{Bosons, Splitting};
use crate::algebra::{Matrix, Number, POLYNOMIALS, Prime, Tower, primes_from};
use crate::brane::contraction::cache::Sectors;
use crate::brane::error::{Error, Result};
use crate::brane::factorization::{Factorization, Parity};
use crate::brane::grading::Brane;
use crate::brane::homogeneous_basis::in_homogeneous_basis;
use crate::control::Control;
use crate::sorting::Sorting;

/// So many of the powers e, e^2, e^4, ... are tried in one variable. The module then has finite
/// length, so by Fitting's lemma a high power of e splits it. The last exponent, 2^14, is the first
/// above `limits::DEGREE`.
const SQUARINGS: usize = 15;

pub struct Summand {
    pub factorization: Factorization,
    /// A polynomial with a root of which the summand splits further, and whether it is proved not
    /// to split without one.
    pub needs: Option<(Vec<Number>, bool)>,
}

/// 1 - e.
fn complement(idempotent: &Matrix, brane: &Brane) -> Matrix {
    Matrix::scalar(
        brane.size(),
        &brane.superpotential.ground_field().one().into(),
    )
    .plus_multiple(&Number::MINUS_ONE, idempotent)
}

/// A matrix with e^2 = e exactly, from one whose class is idempotent. For a minimal graded brane
/// e^2 - e is nilpotent, and Newton's step e -> 3 e^2 - 2 e^3 removes it.
fn lifted_idempotent(mut idempotent: Matrix, control: &Control) -> Result<Matrix> {
    loop {
        let square = idempotent.times(&idempotent, control)?;
        if square == idempotent {
            return Ok(idempotent);
        }
        idempotent = square
            .map(|entry| entry.scaled(&3.into()))
            .plus_multiple(&(-2).into(), &square.times(&idempotent, control)?);
    }
}

/// Q on the image of an idempotent matrix e. Some columns of e are a basis of that image, and as
/// many rows tell the coordinates in it.
fn image(idempotent: &Matrix, brane: &Brane, control: &Control) -> Result<Factorization> {
    let (factorization, columns) = (
        &brane.factorization,
        idempotent.independent_columns(control)?,
    );
    let basis = idempotent.select(&Vec::from_iter(0..factorization.size()), &columns);
    let (rows, all) = (
        basis.transpose().independent_columns(control)?,
        Vec::from_iter(0..columns.len()),
    );
    let coordinates = basis.select(&rows, &all).unipotent_inverse(control)?;
    let matrix = coordinates.times(
        &factorization
            .matrix
            .times(&basis, control)?
            .select(&rows, &all),
        control,
    )?;
    Ok(Factorization {
        matrix,
        ..factorization.clone().restricted(columns)
    })
}

/// Splits a brane without a grading, where e need not lift to an idempotent matrix. The parts are
/// the branes of the quotients of the cokernel of E by 1 - e and by e, or by powers of these. They
/// are returned only if their sum is isomorphic to the brane.
fn split_as_module(
    mut idempotent: Matrix,
    brane: &Arc<Brane>,
    sectors: &Sectors,
    control: &Control,
) -> Result<Vec<Factorization>> {
    let (factorization, model) = (&brane.factorization, &brane.superpotential);
    let even = factorization.rows_of(Parity::Even);
    let (block_e, _) = factorization.blocks();
    let mut other = complement(&idempotent, brane);
    let attempts = if model.variables().len() == 1 {
        SQUARINGS
    } else {
        1
    };
    // The brane of a module has no orbifold labels.
    if factorization.group().is_some() {
        return Err(Error::HiddenSummand);
    }
    for _ in 0..attempts {
        let quotient = |killed: &Matrix| {
            let nothing = Matrix::zero(0, even.len());
            Factorization::of_module(
                &Matrix::from_blocks([
                    [&block_e, &killed.select(&even, &even)],
                    [&nothing, &nothing],
                ]),
                model,
                control,
            )
        };
        let parts = vec![quotient(&other)?, quotient(&idempotent)?];
        let sum = Arc::new(Brane::new(model, parts[0].direct_sum(&parts[1])?)?);
        if is_isomorphic(&sum, brane, sectors, control)? {
            return Ok(parts);
        }
        (idempotent, other) = (
            idempotent.times(&idempotent, control)?,
            other.times(&other, control)?,
        );
    }
    Err(Error::HiddenSummand)
}

/// For a quadratic with a rational discriminant, t^2 - n with the same splitting field and an
/// integer n. Other polynomials stay as they are. Squares are removed from n by trial division with
/// 1,000 primes; one that is missed only makes n longer.
fn simplified_quadratic(monic: Vec<Number>) -> Vec<Number> {
    let [constant, linear, _] = &monic[..] else {
        return monic;
    };
    let Some(discriminant) = (&(linear * linear) - &(constant * &4.into())).to_rational() else {
        return monic;
    };
    let (mut remaining, mut squarefree) = (
        discriminant.numer().abs() * discriminant.denom(),
        discriminant.numer().signum(),
    );
    for Prime(prime) in primes_from(2).take(1_000) {
        while (&remaining % prime).is_zero() {
            remaining /= prime;
            squarefree = if (&squarefree % prime).is_zero() {
                squarefree / prime
            } else {
                squarefree * prime
            };
        }
    }
    if remaining.sqrt().pow(2) != remaining {
        squarefree *= remaining;
    }
    POLYNOMIALS.binomial(2, &squarefree.into())
}

/// The indecomposable summands over the field of `tower`, by ascending rank. Trivial ones are left
/// out.
pub fn summands(
    brane: &Brane,
    tower: &Tower,
    sectors: &Sectors,
    control: &Control,
) -> Result<Vec<Summand>> {
    let (model, mut pending, mut found) = (
        &brane.superpotential,
        vec![brane.factorization.clone()],
        Vec::new(),
    );
    while let Some(part) = pending.pop() {
        let part = part.minimal(control)?;
        let blocks = part.connected_blocks();
        if blocks.len() != 1 {
            pending.extend(
                blocks
                    .into_iter()
                    .rev()
                    .map(|rows| part.clone().restricted(rows)),
            );
            continue;
        }
        let connected = Arc::new(Brane::new(model, part)?);
        let simplified = in_homogeneous_basis(&connected, sectors, control)?;
        // A basis that reveals a grading or separate blocks is worth a fresh start.
        if simplified.grading.is_some() && connected.grading.is_none()
            || simplified.factorization.connected_blocks().len() > 1
        {
            pending.push(simplified.factorization.clone());
            continue;
        }
        let bosons = Bosons::new(&simplified, tower, sectors, control)?;
        control.enter("direct summands", None);
        if bosons.is_zero() {
            continue;
        }
        let factorization = simplified
            .factorization
            .minimal(control)?
            .rescaled(model.variables())?;
        match bosons.splitting(&simplified)? {
            Splitting::Indecomposable => found.push(Summand {
                factorization,
                needs: None,
            }),
            // No idempotent was found, yet no factor of degree 2 or more asks for a root.
            Splitting::NeedsRoot(polynomial, _) if polynomial.len() <= 2 => {
                return Err(Error::HiddenSummand);
            }
            Splitting::NeedsRoot(polynomial, is_proved) => found.push(Summand {
                factorization,
                needs: Some((simplified_quadratic(polynomial), is_proved)),
            }),
            Splitting::Idempotent(idempotent) if simplified.grading.is_some() => {
                let idempotent = lifted_idempotent(idempotent, control)?;
                pending.extend([
                    image(&complement(&idempotent, &simplified), &simplified, control)?,
                    image(&idempotent, &simplified, control)?,
                ]);
            }
            Splitting::Idempotent(idempotent) => {
                pending.extend(split_as_module(idempotent, &simplified, sectors, control)?)
            }
        }
    }
    found.order_by_key(|summand| summand.factorization.size());
    Ok(found)
}
