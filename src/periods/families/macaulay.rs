//! H of `cohomology.rs` by generators and relations, for a homogeneous W over Q(t), where t is the
//! modulus.
//!
//! A Groebner basis over the rational functions swells, unless W has many symmetries. Here it is needed only
//! at one point modulo a prime, to pick a basis of H. The rest is linear algebra on Macaulay's matrix of the
//! relations g d_i W = d_i g, which can go through primes.

use std::cmp::Reverse;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cohomology::basis_in_hessian_class;
use crate::algebra::{
    FIRST_LARGE_PRIME, GroundField, Matrix, Number, NumberField, Packing, Presentation,
    Pseudorandom, Row, Specialization, Term, Vector, derivative_by_modulus,
};
use crate::control::Control;
use crate::model::{self, ExponentClasses, JacobiRing, Scaling, Superpotential};
use crate::periods::error::{Error, Result};
use crate::sorting::Sorting;

/// The standard monomials in the class of the Hessian, at a fixed value of the modulus modulo a
/// prime. If the singularity is isolated there, they are a basis of H for a generic value too.
/// `None` if it is not, if a coefficient has a pole there, if there are no such monomials, or if W
/// has no weights.
pub fn basis_at_a_point(
    model: &Superpotential,
    modulus: &Arc<NumberField>,
    control: &Control,
) -> Result<Option<Vec<Term>>> {
    let Some(weights) = &model.weights else {
        return Ok(None);
    };
    let point = Specialization(vec![(
        modulus.clone(),
        (Pseudorandom::new(1).step() as i64).into(),
    )]);
    let mut terms = Vec::new();
    for (monomial, value) in model.polynomial.iter() {
        let field = GroundField::Prime(FIRST_LARGE_PRIME);
        match point
            .apply(value)
            .ok()
            .and_then(|value| field.image(&value).ok())
        {
            Some(residue) => terms.push((monomial.clone(), residue)),
            None => return Ok(None),
        }
    }
    let jacobi = match JacobiRing::new(
        &terms.into(),
        &model.packing,
        Scaling::Tame(&weights.variables),
        control,
    ) {
        Err(model::Error::NotIsolated { .. }) => return Ok(None),
        jacobi => jacobi?,
    };
    let classes = ExponentClasses::new(model.polynomial.keys(), &model.packing);
    match basis_in_hessian_class(&jacobi, &classes, &model.packing, control) {
        Err(Error::NoCriticalPoint) => Ok(None),
        basis => basis.map(Some),
    }
}

/// The relations g d_i W - d_i g that can help to reduce the monomials from the index `first` on to
/// those before it. A relation is taken if g times a term of d_i W is such a monomial. The list
/// gains the monomials of these relations, which are then treated in the same way.
fn relations_around(
    monomials: &mut IndexSet<Term>,
    first: usize,
    potential: &Vector,
    packing: &Packing,
    control: &Control,
) -> Result<Vec<Vector>> {
    let gradient: Vec<Vector> = (0..packing.variables().len())
        .map(|index| packing.derivative_of(potential, index))
        .collect();
    let (mut relations, mut used, mut next) = (Vec::new(), FxHashSet::default(), first);
    while let Some(&monomial) = monomials.get_index(next) {
        control.check()?;
        next += 1;
        for (index, derivative) in gradient.iter().enumerate() {
            for &divisor in derivative
                .keys()
                .filter(|&&divisor| packing.divides(divisor, monomial))
            {
                let cofactor = packing.over(monomial, divisor)?;
                if used.insert((index, cofactor)) {
                    let g = Vector::term(cofactor, Number::ONE);
                    let relation =
                        &packing.compose(&g, derivative)? - &packing.derivative_of(&g, index);
                    monomials.extend(relation.keys());
                    relations.push(relation);
                }
            }
        }
    }
    Ok(relations)
}

/// H with its connection along theta, which is `speed` times d/dt. The linear form is a constant times
/// `volume` times the residue.
pub fn presentation(
    model: &Superpotential,
    basis: &[Term],
    modulus: &NumberField,
    (speed, volume): (&Number, &Number),
    control: &Control,
) -> Result<Presentation> {
    let (packing, weights) = (&model.packing, model.weights_or_degrees());
    let change = derivative_by_modulus(&model.polynomial, modulus, control)?;
    let change = packing.entry(0, 0, &change.scaled(&-speed))?;
    let image = |&term: &Term| packing.compose(&Vector::term(term, Number::ONE), &change);
    let images = basis.iter().map(image).collect::<Result<Vec<_>, _>>()?;
    // The residue of the Hessian is a constant, so the linear form is scaled to be 1 on the Hessian
    // over the volume.
    let hessian = Matrix::hessian(&model.polynomial, model.variables()).determinant(control)?;
    let unit = packing.entry(0, 0, &hessian.scaled(&volume.inverse()?))?;

    let wanted = images.iter().chain([&unit]).flat_map(Vector::keys);
    let mut monomials: IndexSet<Term> = basis.iter().chain(wanted).copied().collect();
    let potential = packing.entry(0, 0, &model.polynomial)?;
    let relations = relations_around(&mut monomials, basis.len(), &potential, packing, control)?;

    // The columns to be eliminated come first, by descending weight, and the basis comes last.
    let mut others = Vec::from_iter(monomials.drain(basis.len()..));
    others.order_by_key(|&term| (Reverse(packing.weight(term, &weights)), term));
    let columns: FxHashMap<Term, usize> = others.iter().chain(basis).copied().zip(0..).collect();
    let row = |vector: &Vector| -> Row {
        vector
            .iter()
            .map(|(term, value)| (columns[term], value.clone()))
            .collect()
    };
    // The residue lives in the highest weight.
    let socle = (0..basis.len()).max_by_key(|&index| packing.weight(basis[index], &weights));
    Ok(Presentation {
        generators: columns.len(),
        relations: relations.iter().map(row).collect(),
        images: images.iter().map(row).collect(),
        coordinate: socle.unwrap_or(0),
        unit: row(&unit),
        speed: speed.clone(),
    })
}
