//! The noncommutative potential of the quiver.

use crate::algebra::{Combination, Path};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::extent::Extent;
use crate::deformation::massey::products::expect_no_choice;
use crate::deformation::massey::progress::Massey;
use crate::deformation::weff::formula::Formula;
use crate::deformation::weff::pairing::expect_duality;
use crate::deformation::weff::primitive;
use crate::deformation::weff::series::matrix_series::Cutoff;

/// A combination of cycles up to rotation, with the relations among the arrows.
#[derive(Clone, Debug)]
pub struct QuiverPotential {
    pub extent: Extent,
    /// The potential, with each cycle written in the first of its rotations.
    pub cycles: Combination<Path>,
    /// The F-term of each boson as a sum of paths, through one order less than a truncated
    /// potential.
    pub relations: Vec<(usize, Combination<Path>)>,
}

impl QuiverPotential {
    /// The order through which the relations are known, unless they are exact.
    pub fn relations_through(&self) -> Option<u32> {
        self.extent
            .truncation()
            .map(|order| order.saturating_sub(1))
    }
}

pub fn quiver_potential(
    massey: &Massey,
    order: Option<u32>,
    control: &Control,
) -> Result<QuiverPotential> {
    let system = &*massey.system;
    expect_no_choice(system)?;
    expect_duality(system, control)?;
    let all_states = false;
    let mut recursion = massey.on_paths(all_states);
    let (truncation, relations) = recursion.prepare_potential(system, order, control)?;
    let cutoff = Cutoff::new(system, truncation);
    let paths = primitive::integral_along_rays(
        &Formula::with_fixed_coefficients(cutoff, &relations, || {}, control)?,
        cutoff,
        recursion.corrections(None),
        &relations,
        control,
    )?;
    let cycles = paths.map_keys(|path| path.first_rotation(&system.names));
    Ok(QuiverPotential {
        extent: Extent::new(truncation, cycles.highest_order()),
        cycles,
        relations,
    })
}
