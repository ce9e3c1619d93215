//! The brane at a solution of the F-terms.

use rustc_hash::FxHashMap;

use crate::algebra::{Matrix, Number, Polynomial, Variable};
use crate::brane::Factorization;
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::massey::deformed::read_deformed;
use crate::deformation::massey::fterms::read_fterms;
use crate::deformation::massey::progress::Massey;

/// Q_def at a point, as a factorization of W plus the bulk terms there. Parameters and symbols
/// without a value are zero. Whether the family is exact or truncated, it is an error unless the
/// matrix squares to that potential.
pub fn brane_at(
    massey: &Massey,
    values: &[(Variable, Number)],
    order: Option<u32>,
    control: &Control,
) -> Result<Factorization> {
    let system = &*massey.system;
    let mut point: FxHashMap<Variable, Polynomial> = [system.parameters(), system.symbols()]
        .concat()
        .into_iter()
        .map(|variable| (variable, Polynomial::zero()))
        .collect();
    point.extend(
        values
            .iter()
            .map(|(variable, value)| (*variable, value.clone().into())),
    );
    let reduced = false;
    let deformed = read_deformed(massey, order, reduced, control)?;
    let matrix = deformed
        .matrix(system)?
        .try_map(|entry| entry.substitute(&point, control))?;
    let potential = &system.model().polynomial + &system.bulk.substitute(&point, control)?;
    if matrix.times(&matrix, control)? == Matrix::scalar(matrix.rows(), &potential) {
        let parts: Vec<&Factorization> = system
            .branes()
            .iter()
            .map(|brane| &brane.factorization)
            .collect();
        return Ok(Factorization::joined(&parts, matrix, potential));
    }
    // The point is no solution. The rest gathers what the error reports.
    let fterms = read_fterms(massey, deformed.extent.truncation(), reduced, control)?;
    let mut values = Vec::new();
    for (index, fterm) in &fterms.terms {
        values.push((
            system.strings[*index].variable,
            fterm.substitute(&point, control)?,
        ));
    }
    values.retain(|(_, value)| !value.is_zero());
    let ends =
        system.positive.is_some() || massey.recursion().is_seen_to_end(system, None, control)?;
    Err(Error::NotASolution {
        values,
        extent: deformed.extent,
        ends,
    })
}
