//! The mirror map q_i = z_i exp(h_i), and series in z rewritten in q.
//!
//! The period w starts with 1, and the periods with one logarithm are w (log z_i + h_i).

use super::frobenius::Frobenius;
use super::indicial::Unipotent;
use crate::algebra::{MultiIndex, Number, PowerSeries, PuiseuxSeries, denominator_of_rationals};
use crate::control::Control;
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::Result;

pub struct MirrorMap {
    pub periods: Frobenius,
    /// w.
    pub period: Vec<Number>,
    /// The h_i.
    pub corrections: Vec<Vec<Number>>,
}

/// What it takes to rewrite series in q.
pub struct Inversion<'a> {
    ring: &'a PowerSeries,
    /// z_1/q_1.
    first_ratio: Vec<Number>,
    /// Each monomial in q_2, ..., q_m as a series in z, with its place. They ascend.
    other_monomials: Vec<(usize, Vec<Number>)>,
}

impl MirrorMap {
    /// The periods go through a `degree` in z and a `depth` in the logarithms, which is at least 1.
    pub fn new(
        system: &Unipotent<'_>,
        degree: u32,
        depth: u32,
        control: &Control,
    ) -> Result<MirrorMap> {
        let (periods, one) = (
            Frobenius::new(system, degree, depth, control)?,
            MultiIndex::zero(system.variables),
        );
        let (period, mut corrections) = (periods.coefficient(one.clone()), Vec::new());
        for index in 0..system.variables {
            let series = periods.coefficient(one.raised(index));
            corrections.push(periods.ring.over(&series, &period, control)?);
        }
        Ok(MirrorMap {
            periods,
            period,
            corrections,
        })
    }

    /// (q/z)^s, which is the exponential of the sum of s_i h_i.
    pub fn power_of_ratios(&self, powers: &[Number], control: &Control) -> Result<Vec<Number>> {
        let mut exponent = vec![Number::ZERO; self.period.len()];
        for (power, correction) in powers.iter().zip(&self.corrections) {
            PowerSeries::add_multiple(&mut exponent, power, correction);
        }
        Ok(self.periods.ring.exponential(&exponent, control)?)
    }

    pub fn inversion(&self, control: &Control) -> Result<Inversion<'_>> {
        control.enter("mirror map", None);
        let ring = &self.periods.ring;
        let mut ratios = Vec::new();
        for correction in &self.corrections[1..] {
            ratios.push(ring.exponential(correction, control)?);
        }
        let mut one = vec![Number::ZERO; self.period.len()];
        one[0] = Number::ONE;
        let mut other_monomials = vec![(0, one)];
        for (place, monomial) in ring.monomials.iter().enumerate() {
            if let Some((index @ 1.., lower)) = monomial.split_off_variable() {
                let known =
                    other_monomials.partition_point(|(place, _)| ring.monomials[*place] < lower);
                let shifted = ring.times_variable(&other_monomials[known].1, index);
                other_monomials.push((place, ring.times(&shifted, &ratios[index - 1], control)?));
            }
        }
        Ok(Inversion {
            ring,
            first_ratio: self.power_of_ratios(&[Number::MINUS_ONE], control)?,
            other_monomials,
        })
    }
}

impl Inversion<'_> {
    /// The coefficients of a series in q. The terms without z_1 tell those without q_1. When these are
    /// subtracted, what is left is divided by q_1, and so on for each power of q_1.
    pub fn in_q(&self, series: &[Number], control: &Control) -> Result<Vec<Number>> {
        let ring = self.ring;
        // With one denominator for all terms, the loop stays in the integers.
        let denominator = denominator_of_rationals(series);
        let mut remainder = PowerSeries::scaled(series, &denominator);
        let (mut result, mut power) = (
            vec![Number::ZERO; series.len()],
            MultiIndex::zero(ring.variables()),
        );
        while !remainder.is_empty() {
            for (place, monomial) in &self.other_monomials {
                control.check()?;
                let Some(coefficient) = remainder.get(*place).cloned() else {
                    break;
                };
                PowerSeries::add_multiple(&mut remainder, &-&coefficient, monomial);
                let target = ring.place(&(&power + &ring.monomials[*place]));
                result[target.expect("its degree is within the series")] =
                    coefficient.over(&denominator)?;
            }
            remainder = ring.times(
                &ring.over_variable(&remainder, 0),
                &self.first_ratio,
                control,
            )?;
            power = power.raised(0);
        }
        Ok(result)
    }
}

pub fn is_integer(number: &Number) -> bool {
    number.to_rational().is_some_and(|value| value.is_integer())
}

/// Whether the period has integer coefficients through a degree, as it does in well scaled coordinates.
pub fn has_integral_period(system: &PicardFuchs, degree: u32, control: &Control) -> Result<bool> {
    let system = system.expect_unipotent(control)?;
    let periods = Frobenius::new(&system, degree, 0, control)?;
    Ok(periods
        .coefficient(MultiIndex::zero(system.variables))
        .iter()
        .all(is_integer))
}

/// Each z_i as a series in q, through a degree.
pub fn mirror_map(
    system: &PicardFuchs,
    degree: u32,
    control: &Control,
) -> Result<Vec<PuiseuxSeries>> {
    let map = MirrorMap::new(&system.expect_unipotent(control)?, degree, 1, control)?;
    let (inversion, ring) = (map.inversion(control)?, &map.periods.ring);
    let (_, one) = &inversion.other_monomials[0];
    let coordinate = |index| {
        let in_q = inversion.in_q(&ring.times_variable(one, index), control)?;
        Ok(map.periods.terms_of(in_q))
    };
    (0..ring.variables()).map(coordinate).collect()
}
