//! Factors over a tower of number fields, by Trager's method.
//!
//! Let an element generate K[t]/(p) over the rationals. The irreducible factors of its
//! characteristic polynomial, the norm, then match those of p: each is the gcd of p with the value
//! of a factor at that element.

use std::sync::Arc;

use super::finite::factor_over_finite_field;
use super::gcd::common_divisor;
use super::modular::{PossibleDegrees, Residues};
use super::rational;
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::prime::{Prime, primes_from};
use crate::algebra::number::univariate;
use crate::algebra::variable::Variable;
use crate::control::Control;

/// Some of the levels of a tower, lowest first, with all those that they are written in.
type Levels = [Arc<NumberField>];

/// The prime whose factors decide which of several factors is taken.
const RANKING_PRIME: u64 = (1 << 61) - 1;
/// Up to this degree over the rationals, the norm is taken at once.
const SMALL_DEGREE: usize = 64;
/// Above it, the factors modulo this many primes get a chance to show that there is no factor.
const PRIMES_TRIED: usize = 16;

fn degree(levels: &Levels) -> usize {
    levels.iter().map(|field| field.degree()).product()
}

/// A monic irreducible factor of a monic polynomial. It is the polynomial itself exactly if that is
/// irreducible.
pub fn irreducible_factor(
    levels: &Levels,
    monic: &[Number],
    control: &Control,
) -> Result<Vec<Number>> {
    if let GroundField::Prime(prime) = GroundField::of(&monic[monic.len() - 1]) {
        return factor_over_finite_field(levels, monic, prime, control);
    }
    let repeated = common_divisor(&univariate::derivative(monic), monic, levels, control)?;
    let mut factor = univariate::divide(monic.to_vec(), &repeated).0;
    // A factor often lives in a small subfield, where the norm is far cheaper.
    while factor.len() > 2 && degree(levels) * (factor.len() - 1) > SMALL_DEGREE {
        if is_seen_to_be_irreducible(levels, &factor, control)? {
            return Ok(factor);
        }
        let Some(smaller) = factor_in_a_subfield(levels, &factor, control)? else {
            break;
        };
        factor = smaller;
    }
    if factor.len() > 2 {
        first_factor(levels, &factor, control)
    } else {
        Ok(factor)
    }
}

fn factor_in_a_subfield(
    levels: &Levels,
    monic: &[Number],
    control: &Control,
) -> Result<Option<Vec<Number>>> {
    let mut subfields = Vec::new();
    for subset in 0..1u32 << levels.len() {
        let chosen = levels
            .iter()
            .enumerate()
            .filter(|(index, _)| subset >> index & 1 == 1);
        let generators: Vec<Number> = chosen.map(|(_, field)| field.generator_value()).collect();
        let needed = NumberField::used_by(generators.iter().chain(monic));
        if needed.len() == generators.len() && needed.len() < levels.len() {
            subfields.push(needed);
        }
    }
    subfields.sort_by_key(|subfield| degree(subfield));
    for subfield in &subfields {
        if !is_seen_to_be_irreducible(subfield, monic, control)? {
            let factor = first_factor(subfield, monic, control)?;
            if factor.len() < monic.len() {
                return Ok(Some(factor));
            }
        }
    }
    Ok(None)
}

fn first_factor(levels: &Levels, squarefree: &[Number], control: &Control) -> Result<Vec<Number>> {
    let level = levels.last().map_or(0, |field| field.level + 1);
    let top = Arc::new(NumberField::new(
        Variable::auxiliary(0)?,
        squarefree.to_vec(),
        Tier::Constant,
        level,
    ));
    let all = [levels, std::slice::from_ref(&top)].concat();
    // All but finitely many shifts give a generator, and all but finitely many primes show it.
    for (shift, prime) in (1i64..).zip(primes_from(RANKING_PRIME)) {
        let lower = levels.iter().fold(Number::ZERO, |sum, field| {
            &(&sum + &field.generator_value()) * &shift.into()
        });
        let element = &top.generator_value() + &lower;
        let norm = characteristic_polynomial(&all, &element, control)?;
        if !image(&norm, prime).is_some_and(|image| prime.is_squarefree(&image)) {
            continue;
        }
        let factors = rational::factors(
            &norm
                .iter()
                .filter_map(Number::to_rational)
                .collect::<Vec<_>>(),
            control,
        )?;
        if factors.len() == 1 {
            break;
        }
        let factor = &factors[first_by_rank(&norm, &factors, control)?];
        let value = univariate::value_at(factor, &element);
        return common_divisor(value.coordinates(&top), squarefree, levels, control);
    }
    Ok(squarefree.to_vec())
}

fn image(rational: &[Number], prime: Prime) -> Option<Residues> {
    rational
        .iter()
        .map(|value| prime.of_rational(&value.to_rational()?))
        .collect()
}

/// The factor with the fewest factors modulo a fixed prime, and then with the earliest one. This
/// decides the order in which `factor` lists them, so the rule must not change.
fn first_by_rank(norm: &[Number], factors: &[Vec<Number>], control: &Control) -> Result<usize> {
    let prime = Prime(RANKING_PRIME);
    let whole = image(norm, prime)
        .filter(|whole| norm.len() <= SMALL_DEGREE + 1 && prime.is_squarefree(whole));
    let Some(whole) = whole else { return Ok(0) };
    let local = prime.split(prime.blocks(&whole, whole.len(), control)?, control)?;
    let rank = |&index: &usize| {
        let own = image(&factors[index], prime).unwrap_or_default();
        let members: Vec<usize> = (0..local.len())
            .filter(|&place| prime.divide(&own, &local[place]).1.is_empty())
            .collect();
        (members.len(), members)
    };
    Ok((0..factors.len()).min_by_key(rank).unwrap_or(0))
}

/// From the traces of the powers of the element, by Newton's identities.
pub fn characteristic_polynomial(
    levels: &Levels,
    element: &Number,
    control: &Control,
) -> Result<Vec<Number>> {
    let power_sums: Vec<Vec<Number>> = levels
        .iter()
        .map(|field| univariate::power_sums(&field.relation))
        .collect();
    let trace = |number: &Number| {
        levels
            .iter()
            .zip(&power_sums)
            .rev()
            .fold(number.clone(), |number, (field, sums)| {
                number
                    .coordinates(field)
                    .iter()
                    .zip(sums)
                    .map(|(coordinate, sum)| coordinate * sum)
                    .sum()
            })
    };
    let ground = GroundField::of(element);
    let (mut descending, mut traces, mut power) = (vec![ground.one()], Vec::new(), ground.one());
    for k in 1..=degree(levels) {
        control.check()?;
        power = &power * element;
        traces.push(trace(&power));
        let sum: Number = descending
            .iter()
            .zip(traces.iter().rev())
            .map(|(value, trace)| value * trace)
            .sum();
        descending.push(-&(&sum * &ground.reciprocal(k as i64)?));
    }
    descending.reverse();
    Ok(descending)
}

/// A prime at which every level has a simple root embeds the tower in the p-adic numbers. A factor
/// over the tower is then one modulo that prime. False means only that these primes do not decide.
fn is_seen_to_be_irreducible(levels: &Levels, monic: &[Number], control: &Control) -> Result<bool> {
    let (mut degrees, mut tried) = (PossibleDegrees::all(monic.len() - 1), 0);
    for prime in primes_from(1 << 12).take(4 * PRIMES_TRIED * degree(levels)) {
        let Some(image) = embedded(levels, monic, prime, control)? else {
            continue;
        };
        degrees.restrict(&prime.blocks(&image, monic.len() - 1, control)?);
        tried += 1;
        if degrees.show_irreducibility() || tried == PRIMES_TRIED {
            break;
        }
    }
    Ok(degrees.show_irreducibility())
}

/// The polynomial modulo a prime, if the levels have roots there and nothing gets a repeated root.
fn embedded(
    levels: &Levels,
    monic: &[Number],
    prime: Prime,
    control: &Control,
) -> Result<Option<Residues>> {
    fn value(number: &Number, levels: &Levels, roots: &[u64], prime: Prime) -> Option<u64> {
        let Some((&root, lower)) = roots.split_last() else {
            return prime.of_rational(&number.to_rational()?);
        };
        let step = |sum: u64, coordinate: &Number| {
            Some((prime.times(sum, root) + value(coordinate, levels, lower, prime)?) % prime.0)
        };
        number
            .coordinates(&levels[lower.len()])
            .iter()
            .rev()
            .try_fold(0, step)
    }
    let image = |polynomial: &[Number], roots: &[u64]| {
        let image: Option<Residues> = polynomial
            .iter()
            .map(|number| value(number, levels, roots, prime))
            .collect();
        image.filter(|image| prime.is_squarefree(image))
    };
    let mut roots = Vec::new();
    for field in levels {
        if field
            .root_of_unity()
            .is_some_and(|order| prime.0 % order != 1)
        {
            return Ok(None);
        }
        let Some(relation) = image(&field.relation, &roots) else {
            return Ok(None);
        };
        let Some(linear) = prime
            .split(prime.blocks(&relation, 1, control)?, control)?
            .pop()
        else {
            return Ok(None);
        };
        roots.push((prime.0 - linear[0]) % prime.0);
    }
    Ok(image(monic, &roots))
}
