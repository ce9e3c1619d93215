//! Factors in one variable over the constants: finite fields and number fields.

use std::sync::Arc;

use super::rational::{self, PossibleDegrees, small_primes};
use super::trager::Norm;
use crate::algebra::error::Result;
use crate::algebra::finite::cantor_zassenhaus::{
    distinct_degree_factors, equal_degree_factors, irreducible_factors,
};
use crate::algebra::gcd::univariate::squarefree_part;
use crate::algebra::modular::driver::{Driver, Problem};
use crate::algebra::modular::reduction::{Levels, degree, residue};
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::ground::GroundField;
use crate::algebra::ring::axioms::FiniteRing;
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::control::Control;
use crate::sorting::Sorting;

/// Up to this degree a norm takes milliseconds, and is taken at once. The bound also decides the order
/// of the factors, so it must not change.
pub const SMALL_NORM: usize = 64;

/// Before a larger norm is taken, the degrees of the factors modulo this many primes may prove the
/// polynomial irreducible. A few primes suffice unless the Galois group is small, and then no
/// number does.
const PRIMES_TRIED: usize = 16;

/// The problem of factoring a monic polynomial whose coefficients lie in a finite field.
struct OverFiniteField<'a>(&'a [Number]);

impl Problem for OverFiniteField<'_> {
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let monic = self.0.iter().map(reduce).collect::<Result<Vec<_>>>()?;
        let factors = irreducible_factors(sampler.ring, &monic, sampler.control)?;
        Ok(Some(
            factors
                .iter()
                .map(|factor| Sparse::univariate(factor, 1))
                .collect(),
        ))
    }
}

/// The distinct monic irreducible factors of a monic polynomial. Over a finite field they come by
/// ascending degree.
pub fn factors_over_constants(
    levels: &Levels,
    monic: &[Number],
    control: &Control,
) -> Result<Vec<Vec<Number>>> {
    let ground = GroundField::of(&monic[monic.len() - 1]);
    if ground == GroundField::Rationals {
        return over_number_field(levels, &squarefree_part(monic, control)?, control);
    }
    // The driver must not extend the field, so it is asked for no more points than the field has.
    // Up to that, the square of the length stands for the work, which decides on Zech's tables.
    let size = ground
        .characteristic()
        .saturating_pow(degree(levels) as u32);
    let points = size.min(monic.len().pow(2) as u64);
    let as_univariate = |factors: Vec<Sparse<Number>>| {
        Ok(Some(factors.iter().map(Sparse::to_univariate).collect()))
    };
    let factors = Driver::new(ground, levels, points, control)
        .attempt(&OverFiniteField(monic), as_univariate)?;
    Ok(factors.expect("no point was chosen"))
}

/// The monic irreducible factors of a monic squarefree polynomial in characteristic 0.
fn over_number_field(
    levels: &Levels,
    squarefree: &[Number],
    control: &Control,
) -> Result<Vec<Vec<Number>>> {
    if squarefree.len() == 2 {
        return Ok(vec![squarefree.to_vec()]);
    }
    if levels.is_empty() {
        return rational::factors(squarefree, control);
    }
    let is_large = has_large_norm(levels, squarefree);
    if is_large && is_irreducible_by_degrees(levels, squarefree, control)? {
        return Ok(vec![squarefree.to_vec()]);
    }
    // A factor often lives in a subfield, where the norm is far cheaper.
    let mut subfields = subfields(levels, squarefree);
    if !is_large {
        // The full norm is cheap too, so only the smallest subfield is tried.
        subfields.truncate(1);
    }
    for subfield in subfields {
        if is_large && is_irreducible_by_degrees(&subfield, squarefree, control)? {
            continue;
        }
        let parts = by_norm(&subfield, squarefree, control)?;
        if parts.len() > 1 {
            let factors = parts
                .iter()
                .map(|part| over_number_field(levels, part, control));
            return Ok(factors.collect::<Result<Vec<_>>>()?.concat());
        }
    }
    by_norm(levels, squarefree, control)
}

/// All factors by Trager's method, from those of the norm over the rationals.
fn by_norm(levels: &Levels, squarefree: &[Number], control: &Control) -> Result<Vec<Vec<Number>>> {
    if levels.is_empty() {
        return rational::factors(squarefree, control);
    }
    let norm = Norm::new(levels, squarefree, control)?;
    norm.factors_over(
        rational::unordered_factors(&norm.polynomial, control)?,
        control,
    )
}

/// Whether the norm down to the rationals has a degree above `SMALL_NORM`.
pub fn has_large_norm(levels: &Levels, monic: &[Number]) -> bool {
    degree(levels) * (monic.len() - 1) > SMALL_NORM
}

/// The smaller fields that some of the levels generate and that hold the coefficients, by degree.
pub fn subfields(levels: &Levels, polynomial: &[Number]) -> Vec<Vec<Arc<NumberField>>> {
    let mut subfields = Vec::new();
    for subset in 0..1u32 << levels.len() {
        let chosen = levels
            .iter()
            .enumerate()
            .filter(|(index, _)| subset >> index & 1 == 1);
        let generators: Vec<Number> = chosen.map(|(_, field)| field.generator_value()).collect();
        let needed = NumberField::used_by(generators.iter().chain(polynomial));
        // The chosen levels must need no others, either for their relations or for the
        // coefficients.
        if needed.len() == generators.len() && needed.len() < levels.len() {
            subfields.push(needed);
        }
    }
    subfields.order_by_key(|subfield| degree(subfield));
    subfields
}

/// Whether the degrees of the factors modulo some primes prove the polynomial irreducible. False
/// means only that these primes do not decide.
///
/// A prime at which every level has a simple root embeds the tower in the p-adic numbers, so a
/// factor over the tower gives one modulo that prime.
pub fn is_irreducible_by_degrees(
    levels: &Levels,
    monic: &[Number],
    control: &Control,
) -> Result<bool> {
    let (mut degrees, mut tried) = (PossibleDegrees::all(monic.len() - 1), 0);
    // In a field of degree d, at least one prime in d has such roots on average. The factor 4 is a
    // rough margin: stopping too early only costs a norm.
    for field in small_primes()
        .take(4 * PRIMES_TRIED * degree(levels))
        .map(PrimeField::new)
    {
        let Some(image) = image_modulo_prime(levels, monic, &field, control)? else {
            continue;
        };
        degrees.restrict(&distinct_degree_factors(
            &field,
            &image,
            usize::MAX,
            control,
        )?);
        tried += 1;
        if degrees.prove_irreducibility() || tried == PRIMES_TRIED {
            break;
        }
    }
    Ok(degrees.prove_irreducibility())
}

/// A number modulo a prime, with each generator at a root of its relation.
fn at_roots(number: &Number, levels: &Levels, roots: &[u64], field: &PrimeField) -> Option<u64> {
    let Some((root, lower)) = roots.split_last() else {
        return residue(number, field.characteristic()).ok();
    };
    let coordinates = number.coordinates(&levels[lower.len()]).iter();
    let images: Option<Vec<u64>> = coordinates
        .map(|part| at_roots(part, levels, lower, field))
        .collect();
    Some(Polynomials(field).value_at(&images?, root))
}

/// The polynomial modulo a prime, if the levels have roots there and nothing gets a repeated root.
fn image_modulo_prime(
    levels: &Levels,
    monic: &[Number],
    field: &PrimeField,
    control: &Control,
) -> Result<Option<Vec<u64>>> {
    let prime = field.characteristic();
    let squarefree_image = |polynomial: &[Number], roots: &[u64]| -> Result<Option<Vec<u64>>> {
        let images = polynomial
            .iter()
            .map(|number| at_roots(number, levels, roots, field));
        let Some(image) = images.collect::<Option<Vec<u64>>>() else {
            return Ok(None);
        };
        Ok(Polynomials(field)
            .is_squarefree(&image, control)?
            .then_some(image))
    };
    let mut roots = Vec::new();
    for level in levels {
        // The prime field has a primitive n-th root of unity only if p = 1 modulo n.
        if level
            .root_of_unity()
            .is_some_and(|order| prime.0 % order != 1)
        {
            return Ok(None);
        }
        let Some(relation) = squarefree_image(&level.relation, &roots)? else {
            return Ok(None);
        };
        let linear = distinct_degree_factors(field, &relation, 1, control)?;
        let Some(factor) = equal_degree_factors(field, linear, control)?.pop() else {
            return Ok(None);
        };
        roots.push(prime.negated(factor[0]));
    }
    squarefree_image(monic, &roots)
}
