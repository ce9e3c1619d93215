//! The curvature F = Q_def^2 - W - bulk as an explicit combination of the F-terms.
//!
//! The recursion gives h(F) = 0, and [Q_def, F] = 0 gives D F = -[alpha, F]. So F = p(F) -
//! h([alpha, F]), which determines F level by level from p(F), the sum of f_k Phi_k. Here each f_k
//! stays a placeholder.

use std::collections::BTreeMap;

use super::level::Level;
use super::matrix_series::{Cutoff, Series, unchanged};
use crate::algebra::{Combination, Word};
use crate::brane::Contraction;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::layer::Layer;
use crate::deformation::massey::multiplication::{Factors, sum_of_products};

/// The level of each F-term, with its placeholder.
pub fn placeholder_levels<W: Word>(
    cutoff: Cutoff<'_>,
    fterms: &[(usize, Combination<W>)],
) -> Vec<Level> {
    let level = |(index, fterm): &(usize, Combination<W>)| {
        cutoff.level(
            fterm.lowest_order().unwrap_or(0),
            &cutoff.system.strings[*index].variable.into(),
        )
    };
    fterms.iter().map(level).collect()
}

pub fn curvature<W: Word>(
    cutoff: Cutoff<'_>,
    corrections: &[Layer<W>],
    fterms: &[(usize, Combination<W>)],
    bound: Level,
    control: &Control,
) -> Result<Series<W>> {
    let (system, levels) = (cutoff.system, placeholder_levels(cutoff, fterms));
    let Some(lowest) = Level::below(levels.iter().copied()) else {
        return Ok(Series::default());
    };
    let alpha = cutoff.split(corrections, bound - lowest, unchanged);
    let mut pending: BTreeMap<Level, Vec<_>> = BTreeMap::new();
    for ((index, _), level) in fterms
        .iter()
        .zip(levels)
        .filter(|entry| entry.1.fits(bound))
    {
        let boson = &system.strings[*index];
        let sector = system.sector(boson.sector);
        // A declared boson can have an exact part, which p(F) has not.
        let class = sector.without_exact_part(&*system.vector(boson, control)?, control)?;
        let placeholder = W::from_monomial(&boson.variable.into());
        pending
            .entry(level)
            .or_default()
            .extend(class.into_iter().map(|(term, value)| {
                (
                    system.global(boson.sector, term),
                    placeholder.clone(),
                    value,
                )
            }));
    }
    let mut series = Series::default();
    while let Some((level, seeds)) = pending.pop_first() {
        let mut factors = Vec::new();
        for (&step, left) in &alpha.0 {
            if let Some(right) = series.0.get(&(level - step)) {
                factors.extend([
                    Factors {
                        left,
                        right,
                        negative: false,
                    },
                    Factors {
                        left: right,
                        right: left,
                        negative: true,
                    },
                ]);
            }
        }
        let is_seen = |term| {
            let (pair, own) = system.locate(term);
            Ok(system.sector(pair).may_see(own, Contraction::Homotopy))
        };
        let commutator =
            sum_of_products(&factors, system.packing(), |_, _| false, is_seen, control)?;
        let layer = Layer::sum([
            Layer::contracted(&[&commutator], Contraction::Homotopy, system, control)?,
            seeds.into_iter().collect(),
        ]);
        if !layer.is_zero() {
            series.0.insert(level, layer);
            for next in alpha
                .0
                .keys()
                .map(|&step| level + step)
                .filter(|next| next.fits(bound))
            {
                pending.entry(next).or_default();
            }
        }
    }
    Ok(series)
}
