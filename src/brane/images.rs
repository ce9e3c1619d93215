//! How many different branes a group of symmetries makes of one.
//!
//! That is the index of the subgroup of the g with g*Q isomorphic to Q. Two bounds on it need no root of
//! unity. It holds each g that a diagonal change of basis undoes. For a minimal graded brane, it holds
//! only g that preserve the ideal of the entries. The elements between the bounds are tested one by one.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::contraction::cache::Sectors;
use super::error::Result;
use super::factorization::Factorization;
use super::grading::Brane;
use super::splitting::decomposition::is_isomorphic;
use crate::algebra::{
    Leading, Monomial, Number, Polynomial, StandardBasis, Tower, Variable, Window,
};
use crate::control::Control;
use crate::model::{Character, Orbifold, Phase};

/// The characters that g must fix in order to preserve the ideal of the entries. That holds exactly
/// if each monomial of an entry transforms as all monomials of its normal form do.
fn characters_of_the_ideal(
    brane: &Brane,
    group: &Orbifold,
    control: &Control,
) -> Result<FxHashSet<Character>> {
    let (model, mut characters) = (&brane.superpotential, FxHashSet::default());
    let (Some(weights), Some(_)) = (&model.weights, &brane.grading) else {
        return Ok(characters);
    };
    let entries: indexmap::IndexSet<&Polynomial> = brane.factorization.matrix.nonzero().collect();
    let entries = Vec::from_iter(entries.into_iter().cloned());
    let monomials: FxHashSet<&Monomial> = entries.iter().flat_map(Polynomial::keys).collect();
    let window = Window {
        order: None,
        weight: monomials
            .iter()
            .filter_map(|monomial| model.weight(monomial))
            .max(),
    };
    let grading = Vec::from_iter(
        model
            .variables()
            .iter()
            .copied()
            .zip(weights.variables.iter().copied()),
    );
    let basis = StandardBasis::new(&entries, &grading, Leading::Weight, window, control)?;
    for monomial in monomials {
        let normal_form =
            basis.normal_form(&Polynomial::term(monomial.clone(), Number::ONE), control)?;
        let relative =
            |other| group.difference(&group.character(other), &group.character(monomial));
        characters.extend(normal_form.keys().map(relative));
    }
    Ok(characters)
}

/// The group that one element generates, from the phases of the variables.
fn cyclic_group(group: &Orbifold, phases: &[Phase]) -> Orbifold {
    let order = phases
        .iter()
        .fold(1, |common, phase| num_integer::lcm(common, *phase.denom()));
    let numerators = phases.iter().map(|phase| (phase * order).to_integer());
    Orbifold::new(&group.variables, &[(numerators.collect(), order)])
}

/// Whether the image of a brane under the generator of a cyclic group is isomorphic to it.
fn is_fixed(
    brane: &Arc<Brane>,
    cyclic: &Orbifold,
    tower: &Tower,
    control: &Control,
) -> Result<bool> {
    // The root of unity lives in a copy of the tower, so no cache may keep the sectors.
    let order = cyclic.orders[0] as u64;
    let root = tower
        .clone()
        .root_of_unity(Variable::auxiliary(0)?, order, control)?;
    let moved = |(monomial, value): &(Monomial, Number)| {
        Ok((
            monomial.clone(),
            value * &root.power(cyclic.character(monomial)[0] as u64)?,
        ))
    };
    let matrix = &brane.factorization.matrix;
    let image = Factorization {
        matrix: matrix.try_map(|entry| entry.iter().map(moved).collect::<Result<_>>())?,
        ..brane.factorization.clone()
    };
    let image = Arc::new(Brane::new(&brane.superpotential, image)?);
    is_isomorphic(brane, &image, &Sectors::default(), control)
}

/// The number of images up to isomorphism. The brane must be minimal, and its labels are ignored.
pub fn count_images(
    brane: &Brane,
    group: &Orbifold,
    tower: &Tower,
    control: &Control,
) -> Result<usize> {
    control.enter("images of the brane", None);
    let factorization = Factorization {
        equivariance: None,
        ..brane.factorization.clone()
    };
    let brane = Arc::new(Brane::new(&brane.superpotential, factorization)?);
    let (elements, characters) = (
        group.elements()?,
        characters_of_the_ideal(&brane, group, control)?,
    );
    let (mut stabilizer, mut undecided) = (Vec::new(), Vec::new());
    for element in &elements {
        control.check()?;
        if characters
            .iter()
            .all(|character| group.phase(element, character) == 0.into())
        {
            let phases = group.phases(element);
            let cyclic = Arc::new(cyclic_group(group, &phases));
            match brane
                .factorization
                .equivariant(&cyclic, &[cyclic.trivial()])
            {
                Ok(_) => stabilizer.push(phases),
                Err(_) => undecided.push(phases),
            }
        }
    }
    // All elements of one coset of the lower bound give the same image, so one is tested for all.
    let (mut decided, mut fixing_cosets) = (FxHashSet::default(), 1);
    for phases in undecided {
        if !decided.contains(&phases) {
            let product = |other: &Vec<Phase>| {
                phases
                    .iter()
                    .zip(other)
                    .map(|(a, b)| (a + b).fract())
                    .collect()
            };
            decided.extend(stabilizer.iter().map::<Vec<Phase>, _>(product));
            fixing_cosets += usize::from(is_fixed(
                &brane,
                &cyclic_group(group, &phases),
                tower,
                control,
            )?);
        }
    }
    Ok(elements.len() / (stabilizer.len() * fixing_cosets))
}
