//! The hypersurface of a superpotential, and the dictionary between labels and line bundles.

use std::ops::RangeInclusive;
use std::sync::Arc;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::error::{Error, Result};
use crate::algebra::{GradedRing, Monomial, Number, Variable};
use crate::brane::Brane;
use crate::limits;
use crate::model::{Character, Orbifold, Superpotential};

/// The window m holds the line bundles O(q) with m - d < q <= m.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Window(pub i64);

/// X = {W = 0} in a weighted projective space whose weights add up to the degree d of W, with the group
/// Z_d of the grading.
#[derive(Clone)]
pub struct Hypersurface {
    pub superpotential: Arc<Superpotential>,
    pub group: Arc<Orbifold>,
    /// The weights of the variables. They have no common divisor.
    pub weights: Vec<i64>,
    pub degree: i64,
    /// The character of a monomial of weight 1, if there were one. It generates all characters.
    unit_character: Character,
}

/// The weights without a common divisor, and the degree, which must be their sum.
fn calabi_yau_weights(superpotential: &Superpotential) -> Result<(Vec<i64>, i64)> {
    let given = superpotential.weights.as_ref().ok_or(Error::NoWeights)?;
    let divisor = given
        .variables
        .iter()
        .fold(0, |divisor, weight| weight.gcd(&divisor));
    let weights: Vec<i64> = given
        .variables
        .iter()
        .map(|weight| weight / divisor)
        .collect();
    let degree = given.degree / divisor;
    if weights.iter().sum::<i64>() != degree {
        return Err(Error::NotCalabiYau { weights, degree });
    }
    limits::DEGREE.admit(degree)?;
    Ok((weights, degree))
}

impl Hypersurface {
    pub fn new(
        superpotential: &Arc<Superpotential>,
        group: &Arc<Orbifold>,
    ) -> Result<Hypersurface> {
        let (weights, degree) = calabi_yau_weights(superpotential)?;
        let variables = superpotential.variables();
        let character = |variable: Variable| group.character(&variable.into());
        let multiple = |factor: i64, of: &Character| group.combine(&group.trivial(), factor, of);

        // Euclid's algorithm combines the variables to the weight 1.
        let (mut weight, mut unit_character) = (0, group.trivial());
        for (&variable, next) in variables.iter().zip(&weights) {
            let bezout = i64::extended_gcd(&weight, next);
            let earlier = multiple(bezout.x, &unit_character);
            unit_character = group.combine(&earlier, bezout.y, &character(variable));
            weight = bezout.gcd;
        }
        let acts_by_weights = variables
            .iter()
            .zip(&weights)
            .all(|(&variable, &weight)| character(variable) == multiple(weight, &unit_character));
        let order = (1..=degree).find(|&power| multiple(power, &unit_character) == group.trivial());
        let has_same_variables = Variable::distinct(group.variables.iter().copied())
            == Variable::distinct(variables.iter().copied());
        if !(has_same_variables && acts_by_weights && order == Some(degree)) {
            return Err(Error::OtherGroup { weights, degree });
        }
        Ok(Hypersurface {
            superpotential: superpotential.clone(),
            group: group.clone(),
            weights,
            degree,
            unit_character,
        })
    }

    pub fn of_brane(brane: &Brane) -> Result<Hypersurface> {
        match brane.factorization.group() {
            Some(group) => Hypersurface::new(&brane.superpotential, group),
            None => {
                let (weights, degree) = calabi_yau_weights(&brane.superpotential)?;
                Err(Error::NoLabels { weights, degree })
            }
        }
    }

    /// The number of the powers 1, H, H^2, ... that are not zero on X. It is one more than the dimension.
    pub fn powers_of_h(&self) -> usize {
        self.weights.len() - 1
    }

    /// The integral of the highest power of H over X.
    pub fn volume(&self) -> Number {
        let divided = |volume: Number, &weight: &i64| &volume * &Number::ratio(1, weight);
        self.weights.iter().fold(self.degree.into(), divided)
    }

    pub fn ring(&self) -> GradedRing<'_> {
        GradedRing {
            packing: &self.superpotential.packing,
            weights: &self.weights,
            ground: self.superpotential.ground_field(),
        }
    }

    pub fn weight(&self, monomial: &Monomial) -> i64 {
        self.superpotential.weigh(monomial, &self.weights)
    }

    /// The degrees a of the line bundles O(-a) in a window.
    pub fn degrees_in(&self, Window(top): Window) -> RangeInclusive<i64> {
        -top..=self.degree - 1 - top
    }

    /// The label of a row O(-a).
    pub fn label(&self, degree: i64) -> Character {
        self.group
            .combine(&self.group.trivial(), degree, &self.unit_character)
    }

    /// For each label, the a of the one line bundle O(-a) in the window that has it.
    pub fn degrees_of_labels(&self, window: Window) -> FxHashMap<Character, i64> {
        let degrees = self.degrees_in(window);
        degrees.map(|degree| (self.label(degree), degree)).collect()
    }

    /// Whether W is not zero where this power of the generator of the group fixes all coordinates. If so,
    /// the supertrace of that element vanishes on every brane.
    pub fn has_terms_fixed_by(&self, power: i64) -> bool {
        let is_fixed =
            |variable: Variable| self.weight(&variable.into()) * power % self.degree == 0;
        let mut monomials = self.superpotential.polynomial.keys();
        monomials.any(|monomial| monomial.variables().all(is_fixed))
    }

    /// Whether X has a point that an element of the group of scalings fixes. Such a point has nonzero
    /// coordinates only among those whose weights have some common divisor. W has a zero there unless
    /// that is a single coordinate, of which W has a pure power.
    pub fn meets_singular_points(&self) -> bool {
        let variables = self.superpotential.variables();
        let has_pure_power = |variable: Variable| {
            let mut monomials = self.superpotential.polynomial.keys();
            monomials.any(|monomial| monomial.variables().eq([variable]))
        };
        self.weights.iter().enumerate().any(|(index, &weight)| {
            let shares_a_divisor = self.weights[..index]
                .iter()
                .any(|other| other.gcd(&weight) > 1);
            shares_a_divisor || weight > 1 && !has_pure_power(variables[index])
        })
    }
}
