//! Presents the algebra of the bosons by arrows and relations, and finds its invariants.

use super::flops::{curve_length, gopakumar_vafa};
use super::multiplication::{Arrow, Boson, BosonAlgebra};
use super::relations::PathBasis;
use crate::algebra::{Combination, Echelon, Number, Path, echelon};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::system::structure::System;
use crate::sorting::Sorting;

pub struct Endomorphisms {
    pub dimension: usize,
    /// The dimension of the quotient by the ideal of the commutators.
    pub abelianized_dimension: usize,
    pub arrows: Vec<Arrow>,
    pub relations: Vec<Combination<Path>>,
    /// The branes are indecomposable and distinct. Only then are the arrows and relations minimal.
    pub is_basic: bool,
    /// The Gopakumar-Vafa invariants, if the brane could be that of a flopping curve and the
    /// dimensions decide them.
    pub gopakumar_vafa: Option<Vec<usize>>,
}

/// Whether the algebra modulo its radical has just the identities of the branes. The radical is the
/// kernel of the trace form, whose rank between two branes counts the summands that they share.
fn is_basic(algebra: &BosonAlgebra<'_>) -> Result<bool> {
    let (system, bosons) = (algebra.system, algebra.basis());
    let between = |pair| -> Vec<usize> {
        bosons
            .iter()
            .copied()
            .filter(|&index| system.strings[index].sector == pair)
            .collect()
    };
    // A trace counts dimensions, which a small prime would see as zero.
    for node in 0..system.branes().len() {
        system
            .model()
            .ground_field()
            .expect_characteristic_above(between((node, node)).len() as u64)?;
    }
    let traces = bosons
        .iter()
        .map(|&index| Ok((index, algebra.eigenvalue(index)?)))
        .collect::<Result<Boson>>()?;
    // A homogeneous endomorphism with a charge is nilpotent, and has no trace.
    let may_count = |first: usize, second: usize| {
        let charges = system.strings[first]
            .charge
            .as_ref()
            .zip(system.strings[second].charge.as_ref());
        charges.is_none_or(|(a, b)| (a + b).is_zero())
    };
    for (left, right) in system.pairs().filter(|(left, right)| left <= right) {
        let (returning, mut form) = (between((right, left)), Echelon::new());
        for first in between((left, right)) {
            let mut row = Vec::new();
            for &second in returning.iter().filter(|&&second| may_count(first, second)) {
                let product = algebra.product(&algebra.unit(first), &algebra.unit(second))?;
                row.push((second, echelon::dot(&traces, &product)));
            }
            form.insert(row.into(), algebra.control)?;
        }
        // The rank must be 0 between two branes, and at most 1 from a brane to itself.
        if form.rank() > usize::from(left == right) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The arrows: by ascending charge, each boson that the earlier ones do not generate. In a basic
/// algebra each is shifted by its eigenvalue, which puts it in the radical.
fn generators(algebra: &BosonAlgebra<'_>, is_basic: bool) -> Result<Vec<Arrow>> {
    let (strings, control) = (&algebra.system.strings, algebra.control);
    let mut candidates = Vec::new();
    for string in algebra.basis() {
        let shift = if is_basic {
            algebra.eigenvalue(string)?
        } else {
            Number::ZERO
        };
        let value = algebra
            .unit(string)
            .plus_multiple(&-&shift, &algebra.identities[strings[string].sector.0]);
        candidates.push(Arrow {
            string,
            shift,
            value,
        });
    }
    candidates.order_by_key(|arrow| &strings[arrow.string].charge);
    let mut arrows: Vec<Arrow> = Vec::new();
    let mut span = Echelon::of(algebra.identities.iter().cloned(), control)?;
    for candidate in &candidates {
        if !span.reduce(candidate.value.clone(), control)?.is_zero() {
            arrows.push(candidate.clone());
            span = Echelon::new();
            let factors: Vec<&Boson> = arrows.iter().map(|arrow| &arrow.value).collect();
            let is_two_sided = false;
            algebra.close_under_products(
                &mut span,
                algebra.identities.clone(),
                &factors,
                is_two_sided,
            )?;
        }
    }
    if is_basic {
        // A later arrow can make an earlier one a product. The fewest are a basis of rad/rad^2.
        let mut square = Echelon::new();
        for (candidate, arrow) in candidates
            .iter()
            .flat_map(|candidate| arrows.iter().map(move |arrow| (candidate, arrow)))
        {
            square.insert(algebra.product(&candidate.value, &arrow.value)?, control)?;
        }
        for arrow in std::mem::take(&mut arrows) {
            let is_independent = square.insert(arrow.value.clone(), control)?.is_some();
            if is_independent {
                arrows.push(arrow);
            }
        }
    }
    arrows.order_by_key(|arrow| arrow.string);
    Ok(arrows)
}

/// The dimension of the ideal that the commutators generate.
fn commutator_dimension(algebra: &BosonAlgebra<'_>, arrows: &[Arrow]) -> Result<usize> {
    let factors: Vec<&Boson> = arrows
        .iter()
        .map(|arrow| &arrow.value)
        .chain(&algebra.identities)
        .collect();
    let mut commutators = Vec::new();
    for (index, left) in factors.iter().enumerate() {
        for right in &factors[..index] {
            commutators.push(&algebra.product(left, right)? - &algebra.product(right, left)?);
        }
    }
    let mut ideal = Echelon::new();
    let is_two_sided = true;
    algebra.close_under_products(&mut ideal, commutators, &factors, is_two_sided)?;
    Ok(ideal.rank())
}

pub fn endomorphism_algebra(system: &System, control: &Control) -> Result<Endomorphisms> {
    system.expect_finite_spectrum()?;
    control.enter("algebra of the bosons", None);
    let algebra = BosonAlgebra::new(system, control)?;
    let is_basic = is_basic(&algebra)?;
    let (dimension, arrows) = (algebra.basis().len(), generators(&algebra, is_basic)?);
    let abelianized_dimension = dimension - commutator_dimension(&algebra, &arrows)?;
    let length = curve_length(system, control)?.filter(|_| is_basic);
    Ok(Endomorphisms {
        dimension,
        abelianized_dimension,
        relations: PathBasis::new(&algebra, &arrows)?.relations(is_basic)?,
        arrows,
        is_basic,
        gopakumar_vafa: length
            .and_then(|length| gopakumar_vafa(length, dimension, abelianized_dimension)),
    })
}
