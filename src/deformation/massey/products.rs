//! The recursion on paths of the quiver: the higher products and the relations.

use super::progress::Massey;
use crate::algebra::{Combination, Kind, Path};
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::extent::Extent;
use crate::deformation::system::structure::System;

/// The products of the A-infinity minimal model, gathered by their value: the coefficient of a path
/// in the entry of a state is that state's coefficient in the product of the path's arrows.
#[derive(Clone, Debug)]
pub struct HigherProducts {
    /// Whether bosons are arguments too.
    pub all_states: bool,
    pub extent: Extent,
    /// The entries, each with the index of its state among the system's strings.
    pub relations: Vec<(usize, Combination<Path>)>,
}

/// Fails if the user chose a correction. That belongs to a commuting monomial, and not to a path.
pub fn expect_no_choice(system: &System) -> Result<()> {
    if system.choices().next().is_some() {
        Err(Error::ChoiceOnPaths)
    } else {
        Ok(())
    }
}

/// Runs the recursion on paths. With `all_states` the bosons are arguments too, and not only
/// values.
pub fn higher_products(
    massey: &Massey,
    order: Option<u32>,
    all_states: bool,
    control: &Control,
) -> Result<HigherProducts> {
    let system = &*massey.system;
    expect_no_choice(system)?;
    if all_states {
        system.expect_finite_spectrum()?;
    }
    let mut recursion = massey.on_paths(all_states);
    let truncation = recursion.prepare_fterms(system, order, control)?;
    let relations = recursion.fterms(truncation);
    let length = |path: &Path| path.arrows.len() as u32 + path.central.degree_in(Kind::Central);
    let highest = relations
        .iter()
        .flat_map(|(_, relation)| relation.keys())
        .map(length)
        .max()
        .unwrap_or(0);
    Ok(HigherProducts {
        all_states,
        extent: Extent::new(truncation, highest),
        relations,
    })
}
