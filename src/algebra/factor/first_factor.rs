//! Which irreducible factor of a polynomial in one variable comes first.
//!
//! The order shows in the order of solutions, in the summands of a brane, and in which root a finite
//! field takes. So these rules are arbitrary, but they must not change. Where the order does not show,
//! `polynomials.rs` is quicker.
//!
//! The norm is that of Trager's method (`trager.rs`). It is small if its degree is at most
//! `SMALL_NORM`. The seeds of the pseudorandom sequences here are part of the rules.

use super::constants::{
    SMALL_NORM, factors_over_constants, has_large_norm, is_irreducible_by_degrees, subfields,
};
use super::polynomials::{factor_over_tower, univariate_over_fractions};
use super::rational;
use super::trager::Norm;
use crate::algebra::error::Result;
use crate::algebra::finite::cantor_zassenhaus::{EqualDegree, irreducible_factors, splitting_test};
use crate::algebra::gcd::univariate::squarefree_part;
use crate::algebra::modular::reduction::{Levels, image, of_tier, residue, tower_modulo};
use crate::algebra::moduli::specialization::Specialization;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::number::coefficient::{Number, NumberField, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::flattening::common_denominator;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::levels::has_algebraic_moduli;
use crate::algebra::ring::axioms::FiniteRing;
use crate::algebra::ring::prime::{Prime, Pseudorandom};
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::control::Control;

/// The factors of a small norm are ranked by their factors modulo this prime. The choice is
/// arbitrary, but fixes the order.
const RANKING_PRIME: Prime = Prime((1 << 61) - 1);

/// Factors over rational functions are ranked at one point: of this many points without a repeated
/// root, the first with the fewest factors. The number is arbitrary, but fixes the order.
const POINTS_COMPARED: usize = 4;
/// A small finite field may have no such points, so there the search ends after this many. This
/// number is arbitrary too, and can also affect the order.
const MAX_POINTS: u64 = 200;

/// All monic irreducible factors of a monic polynomial, with their multiplicities: take `first_factor`,
/// divide it out, and repeat. A polynomial with rational coefficients is first split by
/// `rational::factors`, and those parts are treated in reverse order.
pub fn ordered_factors(
    levels: &Levels,
    monic: &[Number],
    control: &Control,
) -> Result<Vec<(Vec<Number>, u32)>> {
    let mut parts = vec![monic.to_vec()];
    if monic.len() > 2 && monic.iter().all(Number::is_rational) {
        control.enter("search for a factor", None);
        parts = rational::factors(&squarefree_part(monic, control)?, control)?;
    }
    let parts_are_irreducible = levels.is_empty() && monic.iter().all(Number::is_rational);
    let (mut remaining, mut factors) = (monic.to_vec(), Vec::new());
    while let Some(mut part) = parts.pop().filter(|part| part.len() > 1) {
        let factor = if parts_are_irreducible {
            part.clone()
        } else {
            first_factor(levels, &part, control)?
        };
        POLYNOMIALS.remove_factor(&mut part, &factor);
        if part.len() > 1 {
            parts.push(part);
        }
        let multiplicity = POLYNOMIALS.remove_factor(&mut remaining, &factor);
        factors.push((factor, multiplicity));
    }
    Ok(factors)
}

/// The first monic irreducible factor of a monic polynomial over any tower.
pub fn first_factor(levels: &Levels, monic: &[Number], control: &Control) -> Result<Vec<Number>> {
    control.enter("search for a factor", None);
    let (constants, algebraic) = (
        of_tier(levels, Tier::Constant),
        of_tier(levels, Tier::AlgebraicModulus),
    );
    // First a factor is taken without the algebraic moduli, as far as that is possible. The norm
    // below then splits it over them.
    let factor = if monic.len() == 2 {
        monic.to_vec()
    } else if !monic.iter().any(Number::has_moduli) {
        over_constants(&constants, monic, control)?
    } else if has_algebraic_moduli(monic.iter()) {
        // The squarefree part of a polynomial in x^p is 1.
        let squarefree = squarefree_part(monic, control)?;
        if squarefree.len() > 1 {
            squarefree
        } else {
            monic.to_vec()
        }
    } else {
        over_fractions(&constants, monic, control)?
    };
    if algebraic.is_empty() || factor.len() == 2 {
        return Ok(factor);
    }
    // Trager's method needs distinct roots.
    if POLYNOMIALS.derivative(&factor).is_empty() {
        let factors = factor_over_tower(levels, &Sparse::univariate(&factor, 1), control)?;
        let (first, _) = &factors[0];
        return POLYNOMIALS.monic(&first.to_univariate());
    }
    let norm = Norm::new(&algebraic, &factor, control)?;
    norm.factor_over(
        &over_fractions(&constants, &norm.polynomial, control)?,
        control,
    )
}

/// The first factor of a polynomial without moduli.
fn over_constants(levels: &Levels, monic: &[Number], control: &Control) -> Result<Vec<Number>> {
    if let GroundField::Prime(prime) = GroundField::of(&monic[monic.len() - 1]) {
        return over_finite_field(levels, monic, prime, control);
    }
    let mut factor = squarefree_part(monic, control)?;
    // Under a large norm, the factors in subfields come first.
    'smaller: while factor.len() > 2 && has_large_norm(levels, &factor) {
        if is_irreducible_by_degrees(levels, &factor, control)? {
            return Ok(factor);
        }
        for subfield in subfields(levels, &factor) {
            if !is_irreducible_by_degrees(&subfield, &factor, control)?
                && let smaller = by_rank_of_norm(&subfield, &factor, control)?
                && smaller.len() < factor.len()
            {
                factor = smaller;
                continue 'smaller;
            }
        }
        break;
    }
    if factor.len() > 2 {
        by_rank_of_norm(levels, &factor, control)
    } else {
        Ok(factor)
    }
}

/// The first factor over a finite field. Among the factors of the lowest degree, those on which a
/// pseudorandom splitting test vanishes are kept, until one is left.
fn over_finite_field(
    levels: &Levels,
    monic: &[Number],
    prime: Prime,
    control: &Control,
) -> Result<Vec<Number>> {
    let mut factors = factors_over_constants(levels, monic, control)?;
    let degree = factors[0].len() - 1;
    factors.retain(|factor| factor.len() == degree + 1);
    let (field, mut rng) = (tower_modulo(levels, prime)?, Pseudorandom::new(3));
    while factors.len() > 1 {
        let trial = (0..degree * factors.len()).map(|_| field.random(&mut rng));
        let (trial, mut kept) = (Polynomials(&field).trimmed(trial.collect()), Vec::new());
        for factor in &factors {
            let product = factor
                .iter()
                .map(|value| image(&field, levels, value))
                .collect::<Result<_>>()?;
            if splitting_test(&field, &trial, &EqualDegree { degree, product }, control)?.is_empty()
            {
                kept.push(factor.clone());
            }
        }
        if !kept.is_empty() {
            factors = kept;
        }
    }
    Ok(factors.swap_remove(0))
}

/// The index of the set with the fewest members. Ties go to the lexicographically first set.
fn smallest_set(sets: impl Iterator<Item = Vec<usize>>) -> usize {
    let ranked = sets
        .enumerate()
        .min_by_key(|(_, members)| (members.len(), members.clone()));
    ranked.map_or(0, |(place, _)| place)
}

/// The first factor over a number field, by Trager's method. The factors of a small norm are ranked
/// by which factors modulo `RANKING_PRIME` they contain. Of a large norm the first is taken.
fn by_rank_of_norm(
    levels: &Levels,
    squarefree: &[Number],
    control: &Control,
) -> Result<Vec<Number>> {
    let norm = Norm::new(levels, squarefree, control)?;
    let factors = rational::factors(&norm.polynomial, control)?;
    let (field, mut place) = (PrimeField::new(RANKING_PRIME), 0);
    let reduced = |polynomial: &[Number]| -> Result<Vec<u64>> {
        polynomial
            .iter()
            .map(|value| residue(value, RANKING_PRIME))
            .collect()
    };
    if factors.len() > 1
        && norm.polynomial.len() <= SMALL_NORM + 1
        && let Ok(reduced_norm) = reduced(&norm.polynomial)
        && Polynomials(&field).is_squarefree(&reduced_norm, control)?
    {
        let local_factors = irreducible_factors(&field, &reduced_norm, control)?;
        let images = factors
            .iter()
            .map(|factor| reduced(factor))
            .collect::<Result<Vec<_>>>()?;
        place = smallest_set(images.iter().map(|image| {
            let divides = |&index: &usize| {
                Polynomials(&field)
                    .divide(image, &local_factors[index])
                    .1
                    .is_empty()
            };
            (0..local_factors.len()).filter(divides).collect()
        }));
    }
    norm.factor_over(&factors[place], control)
}

/// The first factor over the rational functions. The roots are scaled to leave no denominator, and
/// the factors are then ranked by which factors at a point they contain.
fn over_fractions(constants: &Levels, monic: &[Number], control: &Control) -> Result<Vec<Number>> {
    let mut factors = univariate_over_fractions(constants, monic, control)?;
    if factors.len() == 1 {
        return Ok(factors.swap_remove(0));
    }
    let squarefree = POLYNOMIALS.product(&factors);
    let (ground, scale) = (
        GroundField::of(&monic[monic.len() - 1]),
        common_denominator(&squarefree),
    );
    let scaled: Vec<_> = factors
        .iter()
        .map(|factor| POLYNOMIALS.with_roots_scaled(factor, &scale))
        .collect();
    let scaled_product = POLYNOMIALS.product(&scaled);
    let moduli = of_tier(
        &NumberField::used_by(scaled_product.iter()),
        Tier::Transcendental,
    );
    let at = |point: &Specialization, polynomial: &[Number]| -> Vec<Number> {
        polynomial
            .iter()
            .map(|value| point.apply_without_poles(value))
            .collect()
    };
    let (mut samples, mut rng) = (Vec::new(), Pseudorandom::new(5));
    for round in (0..).take_while(|&round| round <= MAX_POINTS || ground == GroundField::Rationals)
    {
        // The values start small, and their range grows with each round. The 7 and the 4 are
        // arbitrary, but fix the order.
        let mut value = || ground.integer((rng.step() % (7 + 4 * round)) as i64);
        let point = Specialization(
            moduli
                .iter()
                .map(|field| (field.clone(), value()))
                .collect(),
        );
        let image = at(&point, &scaled_product);
        if squarefree_part(&image, control)?.len() == image.len() {
            samples.push((
                factors_over_constants(constants, &image, control)?.len(),
                point,
                image,
            ));
        }
        if samples.len() == POINTS_COMPARED {
            break;
        }
    }
    let Some((_, point, mut image)) = samples
        .into_iter()
        .min_by_key(|&(factor_count, ..)| factor_count)
    else {
        return Ok(factors.swap_remove(0));
    };
    let mut local_factors = Vec::new();
    while image.len() > 1 {
        local_factors.push(over_constants(constants, &image, control)?);
        image = POLYNOMIALS
            .divide(&image, &local_factors[local_factors.len() - 1])
            .0;
    }
    let place = smallest_set(scaled.iter().map(|factor| {
        let image = at(&point, factor);
        (0..local_factors.len())
            .filter(|&index| {
                POLYNOMIALS
                    .divide(&image, &local_factors[index])
                    .1
                    .is_empty()
            })
            .collect()
    }));
    Ok(factors.swap_remove(place))
}
