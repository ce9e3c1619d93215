//! p-th roots in a field of characteristic p.
//!
//! In a field of q elements the root is the power q/p. A rational function has one expansion as a sum of
//! t^a w_a^p, over the monomials t^a in the moduli whose exponents are below p. The list S(z) of the w_a of all
//! coordinates of z obeys S(y^p z) = y S(z) for rational functions y. So the coordinates y_j of a root of z in
//! the basis e_j of the algebraic moduli solve the linear equations S(z) = sum of y_j S(e_j^p).

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::linear::dependence::Independent;
use crate::algebra::modular::reduction::{Levels, coordinates, degree, of_tier, with_coordinates};
use crate::algebra::multivariate::sparse::{Exponents, Sparse};
use crate::algebra::number::coefficient::{Number, NumberField, Numbers};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::flattening::{Moduli, common_denominator};
use crate::algebra::ring::axioms::Ring;
use crate::algebra::ring::prime::Prime;
use crate::control::Control;

/// The index of one w_a in S(z): which coordinate of z it belongs to, and the exponents a.
type Part = (usize, Exponents);

/// Takes p-th roots in one tower of characteristic p.
pub struct FrobeniusRoots {
    prime: u32,
    /// q/p, where q is the number of constants. This power of a constant is its p-th root.
    exponent: BigUint,
    moduli: Moduli,
    algebraic: Vec<Arc<NumberField>>,
    /// The S(e_j^p). They are independent, since only zero has the p-th power zero.
    powers_of_basis: Independent<Part>,
}

impl FrobeniusRoots {
    pub fn new(levels: &Levels, prime: u32, control: &Control) -> Result<Self> {
        let generators: Vec<Number> = of_tier(levels, Tier::Transcendental)
            .iter()
            .map(NumberField::generator_value)
            .collect();
        let mut roots = FrobeniusRoots {
            prime,
            exponent: BigUint::from(prime).pow(degree(&of_tier(levels, Tier::Constant)) as u32 - 1),
            moduli: Moduli::of(&generators),
            algebraic: of_tier(levels, Tier::AlgebraicModulus),
            powers_of_basis: Independent::new(),
        };
        let one = Number::residue(1, Prime(prime.into()));
        for place in 0..degree(&roots.algebraic) {
            let unit = [vec![Number::ZERO; place], vec![one.clone()]].concat();
            let power = with_coordinates(&unit, &roots.algebraic).power(prime.into())?;
            roots
                .powers_of_basis
                .add(&roots.expansion(&power)?, control)?;
        }
        Ok(roots)
    }

    /// The list S(number) that the comment of this module defines.
    fn expansion(&self, number: &Number) -> Result<Combination<Part>> {
        let mut expansion = Vec::new();
        for (place, coordinate) in coordinates(number, &self.algebraic).iter().enumerate() {
            // n/d is n d^(p-1) over a p-th power.
            let denominator = common_denominator([coordinate]);
            let numerator =
                &(coordinate * &denominator) * &denominator.power((self.prime - 1).into())?;
            let mut parts = BTreeMap::<Exponents, Vec<_>>::new();
            for (exponents, value) in self.moduli.flattened_number(&numerator).0 {
                let (quotients, remainders) = exponents
                    .iter()
                    .map(|k| (k / self.prime, k % self.prime))
                    .unzip();
                parts
                    .entry(remainders)
                    .or_default()
                    .push((quotients, Numbers.power(&value, &self.exponent)));
            }
            for (remainders, terms) in parts {
                expansion.push((
                    (place, remainders),
                    self.moduli
                        .nested_number(&Sparse::new(terms))
                        .over(&denominator)?,
                ));
            }
        }
        Ok(expansion.into())
    }

    /// The p-th root of a number, or `None` if the field has none.
    pub fn of(&self, number: &Number, control: &Control) -> Result<Option<Number>> {
        if !number.has_moduli() {
            return Ok(Some(Numbers.power(number, &self.exponent)));
        }
        let solution = self
            .powers_of_basis
            .coordinates(&self.expansion(number)?, control)?;
        Ok(solution.map(|solution| {
            let places = 0..degree(&self.algebraic);
            with_coordinates(
                &Vec::from_iter(places.map(|place| solution.coefficient(&place))),
                &self.algebraic,
            )
        }))
    }
}
