//! The Chern character of a brane at large volume, and its Chern classes.
//!
//! With f(y) the sum of y^q over the even rows O(q) minus that over the odd ones,
//!
//! ```text
//! ch = f(e^H)/(1 - e^(-d H)).
//! ```
//!
//! The labels see only the powers of the hyperplane class H. All numbers here are rational, whatever the
//! field of the coefficients.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::error::Result;
use super::hypersurface::{Hypersurface, Window};
use crate::algebra::{self, GroundField, Number, PowerSeries};
use crate::brane::{Brane, Factorization, RootOfUnity, Sectors, chern_pairing};
use crate::control::Control;

/// The coefficient of each y^q in f(y).
pub type BraneFactor = BTreeMap<i64, Number>;

/// The coefficients of 1, H, H^2, ... in ch, up to the dimension of X.
#[derive(Clone, Debug, PartialEq)]
pub struct ChernCharacter(pub Vec<Number>);

pub struct LargeVolumeCharge {
    pub character: ChernCharacter,
    /// The coefficients of H, H^2, ... in the total Chern class.
    pub chern_classes: Vec<Number>,
    /// The integral of the square of that part of ch which is no power of H. There is such a part only in
    /// the middle of an even dimension. It is `None` in other dimensions, and where X is singular.
    pub primitive_square: Option<Number>,
}

impl LargeVolumeCharge {
    pub fn rank(&self) -> Number {
        self.character.0.first().cloned().unwrap_or_default()
    }
}

/// The first coefficients of the sum of c e^(q H), for some pairs (q, c).
pub fn exponential_sum(
    terms: impl IntoIterator<Item = (i64, Number)>,
    length: usize,
) -> Vec<Number> {
    let mut series = vec![Number::ZERO; length];
    for (rate, mut term) in terms {
        for (power, coefficient) in (1..).zip(&mut series) {
            *coefficient += &term;
            term = &term * &Number::ratio(rate, power);
        }
    }
    series
}

/// A series in H times H/(1 - e^(-w H)), for each of the weights w.
pub fn times_todd_factors(
    mut series: Vec<Number>,
    weights: &[i64],
    control: &Control,
) -> algebra::Result<Vec<Number>> {
    let ring = PowerSeries::new(1, series.len() as u32)?;
    for &weight in weights {
        let terms = [(0, Number::ONE), (-weight, Number::MINUS_ONE)];
        let denominator = exponential_sum(terms, series.len() + 1);
        series = ring.over(&series, &denominator[1..], control)?;
    }
    Ok(series)
}

impl Hypersurface {
    pub fn brane_factor(&self, brane: &Factorization, window: Window) -> BraneFactor {
        let (degrees, mut factor) = (self.degrees_of_labels(window), BTreeMap::new());
        let labels = brane
            .equivariance
            .iter()
            .flat_map(|labels| &labels.characters);
        for (label, parity) in labels.zip(&brane.parities) {
            *factor.entry(-degrees[label]).or_default() += &parity.sign();
        }
        factor
    }

    /// The factor in the window 0 of a brane times O(twist). This is grade restriction on the charges alone:
    /// the empty Koszul brane has the product of the 1 - y^(-w) as its factor.
    pub fn twisted_into_window(
        &self,
        factor: &BraneFactor,
        twist: i64,
        control: &Control,
    ) -> algebra::Result<BraneFactor> {
        let mut koszul = BraneFactor::from([(0, Number::ONE)]);
        for weight in &self.weights {
            for (power, value) in koszul.clone() {
                *koszul.entry(power - weight).or_default() += &-&value;
            }
        }
        let mut factor: BraneFactor = factor
            .iter()
            .map(|(power, value)| (power + twist, value.clone()))
            .collect();
        loop {
            control.check()?;
            factor.retain(|_, value| !value.is_zero());
            // One end of the Koszul brane cancels a term outside the window. Both have the coefficient +-1.
            let ((&power, value), end) = match (factor.first_key_value(), factor.last_key_value()) {
                (_, Some(highest)) if *highest.0 > 0 => (highest, 0),
                (Some(lowest), _) if *lowest.0 <= -self.degree => (lowest, -self.degree),
                _ => return Ok(factor),
            };
            let multiple = -&(value * &koszul[&end]);
            for (offset, value) in &koszul {
                factor
                    .entry(power - end + offset)
                    .or_default()
                    .add_product(&multiple, value);
            }
        }
    }

    /// The coefficients of 1, H, H^2, ... in td ch, times the integral of the highest power of H.
    pub fn todd_times_character(
        &self,
        factor: &BraneFactor,
        control: &Control,
    ) -> algebra::Result<Vec<Number>> {
        let series = exponential_sum(factor.clone(), self.powers_of_h() + 1);
        times_todd_factors(series[1..].to_vec(), &self.weights, control)
    }

    pub fn chern_character(
        &self,
        brane: &Factorization,
        window: Window,
        control: &Control,
    ) -> Result<ChernCharacter> {
        // There are as many even rows as odd ones, so H divides f(e^H).
        let factor = exponential_sum(self.brane_factor(brane, window), self.powers_of_h() + 1);
        let series = times_todd_factors(factor[1..].to_vec(), &[self.degree], control)?;
        Ok(ChernCharacter(series))
    }

    /// The primitive part P of ch lies in the untwisted sector at the Gepner point. In the dimension 2 k it
    /// adds (-1)^k P^2 to the index of the brane with itself, and that sector adds 1/d of the index
    /// without labels.
    fn primitive_square(
        &self,
        brane: &Factorization,
        sectors: &Sectors,
        control: &Control,
    ) -> Result<Option<Number>> {
        let (model, variables) = (&self.superpotential, self.weights.len());
        if variables % 2 == 1 || variables == 2 || !model.is_isolated(control)? {
            return Ok(None);
        }
        let unlabelled = Factorization {
            equivariance: None,
            ..brane.clone()
        };
        let unlabelled = Arc::new(Brane::new(model, unlabelled)?);
        // Cardy's formula needs no spectrum, but in characteristic p it gives only a residue.
        let index = if model.ground_field() == GroundField::Rationals {
            let root = RootOfUnity {
                order: 1,
                value: Number::ONE,
            };
            chern_pairing(&unlabelled, &unlabelled, &root, control)?
        } else {
            sectors.index(&unlabelled, &unlabelled, control)?.into()
        };
        let sign = Number::sign(variables % 4 == 0);
        Ok(Some(&(&index * &sign) * &Number::ratio(1, self.degree)))
    }

    pub fn large_volume_charge(
        &self,
        brane: &Factorization,
        window: Window,
        sectors: &Sectors,
        control: &Control,
    ) -> Result<LargeVolumeCharge> {
        let character = self.chern_character(brane, window, control)?;
        let primitive_square = self.primitive_square(brane, sectors, control)?;
        // By Newton's identities, log c is the sum of (-1)^(k-1) (k-1)! ch_k over k >= 1.
        let mut factors = vec![Number::ZERO, Number::ONE];
        for power in 1..self.powers_of_h() {
            factors.push(&factors[power] * &Number::from(-(power as i64)));
        }
        let logarithm: Vec<Number> = character
            .0
            .iter()
            .zip(&factors)
            .map(|(ch, factor)| ch * factor)
            .collect();
        let mut chern_classes = Vec::new();
        if let Some(dimension) = logarithm
            .len()
            .checked_sub(1)
            .filter(|&dimension| dimension > 0)
        {
            let ring = PowerSeries::new(1, dimension as u32)?;
            chern_classes = ring.exponential(&logarithm, control)?.split_off(1);
            // The square of the primitive part is a multiple of the class of a point.
            if let Some(square) = &primitive_square {
                let factor = &factors[dimension / 2];
                let term = &(&(factor * factor) * square) * &Number::ratio(1, 2);
                chern_classes[dimension - 1] += &term.over(&self.volume())?;
            }
        }
        Ok(LargeVolumeCharge {
            character,
            chern_classes,
            primitive_square,
        })
    }
}
