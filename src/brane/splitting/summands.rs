//! Splits a brane along idempotents.

use std::sync::Arc;

use num_traits::{Signed, Zero};

use super::decomposition::is_isomorphic;
use super::idempotents::{Bosons, Finding};
use crate::algebra::{Matrix, Number, POLYNOMIALS, Prime, Tower, primes_from};
use crate::brane::contraction::cache::Sectors;
use crate::brane::error::{Error, Result};
use crate::brane::factorization::{Factorization, Parity};
use crate::brane::grading::Brane;
use crate::brane::homogeneous_basis::in_homogeneous_basis;
use crate::control::Control;

/// In one variable the module has finite length, so by Fitting's lemma some power of an idempotent splits it.
/// This many squarings pass the limit on degrees.
const SQUARINGS: usize = 15;

pub struct Summand {
    pub factorization: Factorization,
    /// With a root of this it splits further, and whether it is proved not to split without.
    pub needs: Option<(Vec<Number>, bool)>,
}

fn complement(idempotent: &Matrix, brane: &Brane) -> Matrix {
    Matrix::scalar(
        brane.size(),
        &brane.superpotential.ground_field().one().into(),
    )
    .plus_multiple(&Number::MINUS_ONE, idempotent)
}

/// For a minimal graded brane, e^2 - e is nilpotent, and Newton's method removes it.
fn strict(mut idempotent: Matrix, control: &Control) -> Result<Matrix> {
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

/// Some columns of e are a basis of its image, and as many rows tell the coordinates.
fn image(idempotent: &Matrix, brane: &Brane, control: &Control) -> Result<Factorization> {
    let (own, columns) = (
        &brane.factorization,
        idempotent.independent_columns(control)?,
    );
    let basis = idempotent.select(&Vec::from_iter(0..own.size()), &columns);
    let (rows, all) = (
        basis.transpose().independent_columns(control)?,
        Vec::from_iter(0..columns.len()),
    );
    let coordinates = basis.select(&rows, &all).unipotent_inverse(control)?;
    let matrix = coordinates.times(
        &own.matrix.times(&basis, control)?.select(&rows, &all),
        control,
    )?;
    Ok(Factorization {
        matrix,
        ..own.clone().restricted(columns)
    })
}

/// The two quotients of the cokernel of E, if some power of e splits that module. They are checked.
fn by_modules(
    mut idempotent: Matrix,
    brane: &Arc<Brane>,
    sectors: &Sectors,
    control: &Control,
) -> Result<Vec<Factorization>> {
    let (own, model) = (&brane.factorization, &brane.superpotential);
    let (even, e) = (own.rows_of(Parity::Even), own.blocks().0);
    let mut other = complement(&idempotent, brane);
    let attempts = if model.variables().len() == 1 {
        SQUARINGS
    } else {
        1
    };
    for _ in (0..attempts).filter(|_| own.group().is_none()) {
        let quotient = |killed: &Matrix| {
            let nothing = Matrix::zero(0, even.len());
            Factorization::of_module(
                &Matrix::from_blocks([[&e, &killed.select(&even, &even)], [&nothing, &nothing]]),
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

/// A rational quadratic as t^2 - n, for a whole n without the squares that are easy to see.
fn simplest(monic: Vec<Number>) -> Vec<Number> {
    let [constant, linear, _] = &monic[..] else {
        return monic;
    };
    let Some(discriminant) = (&(linear * linear) - &(constant * &4.into())).to_rational() else {
        return monic;
    };
    let (mut remaining, mut core) = (
        discriminant.numer().abs() * discriminant.denom(),
        discriminant.numer().signum(),
    );
    for Prime(prime) in primes_from(2).take(1_000) {
        while (&remaining % prime).is_zero() {
            remaining /= prime;
            core = if (&core % prime).is_zero() {
                core / prime
            } else {
                core * prime
            };
        }
    }
    if remaining.sqrt().pow(2) != remaining {
        core *= remaining;
    }
    POLYNOMIALS.binomial(2, &core.into())
}

/// By ascending rank. Trivial summands are left out.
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
    while let Some(own) = pending.pop() {
        let own = own.minimal(control)?;
        let blocks = own.connected_blocks();
        if blocks.len() != 1 {
            pending.extend(
                blocks
                    .into_iter()
                    .rev()
                    .map(|rows| own.clone().restricted(rows)),
            );
            continue;
        }
        let own = Arc::new(Brane::new(model, own)?);
        let better = in_homogeneous_basis(&own, sectors, control)?;
        if better.grading.is_some() && own.grading.is_none()
            || better.factorization.connected_blocks().len() > 1
        {
            pending.push(better.factorization.clone());
            continue;
        }
        let bosons = Bosons::new(&better, tower, sectors, control)?;
        control.enter("direct summands", None);
        if bosons.is_zero() {
            continue;
        }
        let factorization = better
            .factorization
            .minimal(control)?
            .rescaled(model.variables())?;
        match bosons.finding(&better)? {
            Finding::Indecomposable => found.push(Summand {
                factorization,
                needs: None,
            }),
            Finding::Needs(polynomial, _) if polynomial.len() <= 2 => {
                return Err(Error::HiddenSummand);
            }
            Finding::Needs(polynomial, is_proved) => found.push(Summand {
                factorization,
                needs: Some((simplest(polynomial), is_proved)),
            }),
            Finding::Idempotent(idempotent) if better.grading.is_some() => {
                let idempotent = strict(idempotent, control)?;
                pending.extend([
                    image(&complement(&idempotent, &better), &better, control)?,
                    image(&idempotent, &better, control)?,
                ]);
            }
            Finding::Idempotent(idempotent) => {
                pending.extend(by_modules(idempotent, &better, sectors, control)?)
            }
        }
    }
    found.sort_by_key(|summand| summand.factorization.size());
    Ok(found)
}
