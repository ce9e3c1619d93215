//! The instanton numbers n_d of genus 0 (Hosono, Klemm, Theisen and Yau, hep-th/9308122).
//!
//! Let K_abc be the triple intersections, and t_a = log q_a. For each a, the period with the form
//! e_b e_c -> K_abc, over the period w, is
//!
//! ```text
//! 1/2 sum of K_abc t_b t_c  +  sum over d of d_a n_d Li_2(q^d).
//! ```

use super::covers::without_multiple_covers;
use super::indicial::{LinearForm, Unipotent};
use super::mirror::MirrorMap;
use crate::algebra::{MultiIndex, Number, PowerSeries, PuiseuxSeries};
use crate::control::Control;
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::{Error, Result};

/// Each a gives the same n_d only if the system is that of a threefold. This is checked through so many
/// degrees, which cost next to nothing. A mistyped operator mostly shows in the first.
const DEGREES_CHECKED: u32 = 4;

/// The n_d, from the sum of the periods of all a with some positive weights.
fn along(
    weights: &[i64],
    system: &Unipotent<'_>,
    cubic: &LinearForm,
    degree: u32,
    control: &Control,
) -> Result<PuiseuxSeries> {
    let map = MirrorMap::new(system, degree, 2, control)?;
    let (ring, mut form) = (&map.periods.ring, Vec::new());
    for (monomial, value) in cubic.iter() {
        for (index, &weight) in weights.iter().enumerate() {
            form.extend(
                monomial
                    .lowered(index)
                    .map(|lower| (lower, value * &weight.into())),
            );
        }
    }
    let form = LinearForm::from(form);
    // The terms with logarithms cancel against those of t_b t_c, which leaves h_b h_c.
    let mut instantons = ring.over(&map.periods.series(&form), &map.period, control)?;
    let one = MultiIndex::zero(system.variables);
    for (b, first) in map.corrections.iter().enumerate() {
        let mut partner = vec![Number::ZERO; first.len()];
        for (c, second) in map.corrections.iter().enumerate() {
            PowerSeries::add_multiple(
                &mut partner,
                &form.coefficient(&one.raised(b).raised(c)),
                second,
            );
        }
        let product = ring.times(first, &partner, control)?;
        PowerSeries::add_multiple(&mut instantons, &Number::ratio(-1, 2), &product);
    }
    let in_q = map
        .periods
        .terms_of(map.inversion(control)?.in_q(&instantons, control)?);
    let weighted = without_multiple_covers(in_q, i64::from(degree).into(), |_, number| {
        Ok(number.clone())
    })?;
    let mut invariants = Vec::new();
    for (exponent, value) in weighted {
        let powers = exponent.to_numbers().into_iter().zip(weights);
        let weight: Number = powers.map(|(power, &weight)| &power * &weight.into()).sum();
        invariants.push((exponent, value.over(&weight)?));
    }
    Ok(invariants.into())
}

/// The nonzero n_d through a total degree.
pub fn sphere_invariants(
    system: &PicardFuchs,
    intersections: &[Number],
    degree: u32,
    control: &Control,
) -> Result<PuiseuxSeries> {
    let system = system.expect_unipotent(control)?;
    if system.dimension() != 3 {
        return Err(Error::NotAThreefold {
            dimension: system.dimension(),
            variables: system.variables,
        });
    }
    let cubic = system.intersection_form(intersections)?;
    let invariants = along(&vec![1; system.variables], &system, &cubic, degree, control)?;
    if system.variables > 1 {
        let squares = Vec::from_iter((1..=system.variables as i64).map(|a| a * a));
        let checked = degree.min(DEGREES_CHECKED);
        let others = along(&squares, &system, &cubic, checked, control)?;
        if others != invariants.through_degree(i64::from(checked).into()) {
            return Err(Error::NotCalabiYau);
        }
    }
    Ok(invariants)
}
