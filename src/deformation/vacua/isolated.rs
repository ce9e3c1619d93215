//! The equations for the vacua, at given values of some parameters.

use rustc_hash::FxHashMap;

use crate::algebra;
use crate::algebra::{Number, Polynomial, Variable};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::obstructions::FTerms;
use crate::deformation::problem::Deformation;
use crate::deformation::system::structure::System;
use crate::deformation::weff::methods::Representative;

/// Why the vacua come without values of W_eff.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MissingValues {
    NoPotential,
    InfiniteSeries,
    SmallCharacteristic,
}

/// The F-terms after the given values have been put in.
pub struct Equations {
    pub fterms: Vec<Polynomial>,
    /// The brane parameters that have no value, with weights that suit a Groebner basis.
    pub unknowns: Vec<(Variable, i64)>,
    /// The values that were put in. Bulk parameters and symbols that were not given are zero.
    values: FxHashMap<Variable, Polynomial>,
}

/// Puts the given values into the F-terms, which must be exact.
pub fn vacuum_equations(
    system: &System,
    fterms: &FTerms,
    given: &[(Variable, Number)],
    control: &Control,
) -> Result<Equations> {
    let others = system
        .bulk_parameters
        .iter()
        .map(|(parameter, _)| *parameter)
        .chain(system.symbols());
    let mut values: FxHashMap<Variable, Polynomial> = others
        .map(|variable| (variable, Polynomial::zero()))
        .collect();
    values.extend(
        given
            .iter()
            .map(|(variable, value)| (*variable, value.clone().into())),
    );
    let weight = |variable| {
        system
            .positive
            .as_ref()
            .map_or(1, |weights| weights.of_variable(variable))
    };
    let unknowns = system
        .fermions()
        .map(|fermion| fermion.variable)
        .filter(|variable| !values.contains_key(variable));
    Ok(Equations {
        fterms: fterms
            .terms
            .iter()
            .map(|(_, fterm)| fterm.substitute(&values, control))
            .collect::<Result<_, _>>()?,
        unknowns: unknowns
            .map(|variable| (variable, weight(variable)))
            .collect(),
        values,
    })
}

impl Equations {
    /// The canonical W_eff in the unknowns if it is exact, and else the reason that there is none.
    /// The outer error is a failed computation.
    pub fn potential(
        &self,
        system: &Deformation,
        control: &Control,
    ) -> Result<Result<Polynomial, MissingValues>> {
        Ok(
            match system.effective_superpotential(None, Representative::Canonical, control) {
                Ok(weff) if weff.extent.exact => {
                    Ok(weff.polynomial.substitute(&self.values, control)?)
                }
                Ok(_) => Err(MissingValues::InfiniteSeries),
                Err(error) if error.is_absence_of_potential() => Err(MissingValues::NoPotential),
                Err(error)
                    if matches!(
                        error.of_algebra(),
                        Some(algebra::Error::SmallCharacteristic { .. })
                    ) =>
                {
                    Err(MissingValues::SmallCharacteristic)
                }
                Err(error) => return Err(error),
            },
        )
    }
}
