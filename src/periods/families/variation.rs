//! The derivative of the normal function of a brane,
//!
//! ```text
//! delta = -1/n! str(d_t Q {d_1 Q, ..., d_n Q}),
//! ```
//!
//! where t is the modulus, d_i is the derivative by the i-th of the n variables, and the braces sum
//! over all orders with their signs. At central charge 3, the sign in front makes the tension the
//! volume times the canonical W_eff.

use rustc_hash::FxHashMap;

use super::cohomology::{Class, Cohomology};
use crate::algebra::{
    Accumulator, Number, NumberField, Vector, clearing_multiplier, derivative_by_modulus,
};
use crate::brane::Brane;
use crate::control::Control;
use crate::parallel;
use crate::periods::error::Result;

/// The antisymmetrized products {d_i M, ..., d_j M} of at most `most` derivatives of a matrix M.
/// The key has one bit for each variable in the product.
fn braces(
    brane: &Brane,
    matrix: &Vector,
    most: u32,
    control: &Control,
) -> Result<FxHashMap<u32, Vector>> {
    let packing = &brane.superpotential.packing;
    let count = packing.variables().len();
    let derivatives: Vec<Vector> = (0..count)
        .map(|index| packing.derivative_of(matrix, index))
        .collect();
    let identity = (0..brane.size())
        .map(|row| (packing.one().at(row, row), Number::ONE))
        .collect();
    let mut known = FxHashMap::from_iter([(0, identity)]);
    for size in 1..=most {
        let subsets: Vec<u32> = (0..1u32 << count)
            .filter(|subset| subset.count_ones() == size)
            .collect();
        // As for a determinant, each factor in turn is put first, with the sign of its place.
        let by_first_factor = |&subset: &u32| -> Result<(u32, Vector)> {
            let mut sum = Vector::zero();
            for (place, first) in (0..count)
                .filter(|index| subset >> index & 1 == 1)
                .enumerate()
            {
                control.check()?;
                let product =
                    packing.compose(&derivatives[first], &known[&(subset ^ 1 << first)])?;
                sum = sum.plus_multiple(&Number::sign(place % 2 == 1), &product);
            }
            Ok((subset, sum))
        };
        let is_parallel = true;
        let found = parallel::try_map(&subsets, is_parallel, by_first_factor)?;
        known.extend(found);
    }
    Ok(known)
}

/// The terms of str(left right) in the class of the Hessian. No others have a residue.
fn supertrace_in_hessian_class(
    left: &Vector,
    right: &Vector,
    brane: &Brane,
    cohomology: &Cohomology<'_>,
    control: &Control,
) -> Result<Vector> {
    let mut partners: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for entry @ (term, _) in right.iter() {
        let key = (term.column(), term.row(), cohomology.classes.of(*term));
        partners.entry(key).or_default().push(entry);
    }
    let mut sum = Accumulator::default();
    for (term, value) in left.iter() {
        control.check()?;
        let value = value * &brane.factorization.parities[term.row()].sign();
        let key = (
            term.row(),
            term.column(),
            cohomology.classes.of_partners(*term),
        );
        for (other, factor) in partners.get(&key).into_iter().flatten() {
            sum.add_product(
                cohomology.model.packing.times(term.at(0, 0), *other)?,
                &value,
                factor,
            );
        }
    }
    Ok(sum.finish())
}

/// The form -1/n! str(X {d_1 Q, ..., d_n Q}) of one brane, for any odd matrix X.
pub struct ChernForm<'a> {
    brane: &'a Brane,
    cohomology: &'a Cohomology<'a>,
    /// The antisymmetrized products of the derivatives of `multiplier` times Q. That multiple has
    /// no denominators, so no fraction has to be cancelled.
    braces: FxHashMap<u32, Vector>,
    multiplier: Number,
}

impl<'a> ChernForm<'a> {
    pub fn new(
        brane: &'a Brane,
        cohomology: &'a Cohomology<'a>,
        control: &Control,
    ) -> Result<Self> {
        control.enter("variation of the brane", None);
        let count = cohomology.model.variables().len() as u32;
        let multiplier =
            clearing_multiplier(brane.vector.iter().map(|(_, coefficient)| coefficient));
        Ok(ChernForm {
            brane,
            cohomology,
            braces: braces(
                brane,
                &brane.vector.scaled(&multiplier),
                count.div_ceil(2),
                control,
            )?,
            multiplier,
        })
    }

    /// delta, the class of the form on X = d_t Q.
    pub fn variation(&self, modulus: &NumberField, control: &Control) -> Result<Class> {
        let matrix = &self.brane.factorization.matrix;
        let change = matrix.try_map(|entry| derivative_by_modulus(entry, modulus, control))?;
        let change = self.cohomology.model.packing.vector(&change)?;
        self.cohomology.reduce(self.on(&change, control)?, control)
    }

    /// The form on X = `change`. Each order of the factors is cut in the middle, so that of the
    /// largest products only the trace is needed.
    pub fn on(&self, change: &Vector, control: &Control) -> Result<Vector> {
        let ChernForm {
            brane,
            cohomology,
            braces,
            multiplier,
        } = self;
        let (packing, count) = (
            &cohomology.model.packing,
            cohomology.model.variables().len() as u32,
        );
        // The denominator of X is that of a discriminant, and would cost a common divisor in every
        // sum.
        let denominator = clearing_multiplier(change.iter().map(|(_, coefficient)| coefficient));
        let change = change.scaled(&denominator);
        let firsts: Vec<u32> = (0..1u32 << count)
            .filter(|subset| subset.count_ones() == count / 2)
            .collect();
        let trace = |&first: &u32| -> Result<Vector> {
            let second = first ^ ((1 << count) - 1);
            // The sign is that of the shuffle: each variable of the first half passes the lower
            // ones of the second.
            let inversions = (0..count)
                .filter(|index| first >> index & 1 == 1)
                .map(|index| (second & ((1 << index) - 1)).count_ones());
            let left = packing.compose(&change, &braces[&first])?;
            let trace =
                supertrace_in_hessian_class(&left, &braces[&second], brane, cohomology, control)?;
            Ok(trace.scaled(&Number::sign(inversions.sum::<u32>() % 2 == 1)))
        };
        let is_parallel = true;
        let traces = parallel::try_map(&firsts, is_parallel, trace)?;
        // The scale is -1/n!, and undoes the clearing of denominators in X and in the n factors Q.
        let denominator = &denominator * &multiplier.power(count.into())?;
        let scale = (1..=count).fold(-&denominator.inverse()?, |scale, k| {
            &scale * &Number::ratio(1, k.into())
        });
        Ok(traces
            .into_iter()
            .flatten()
            .collect::<Vector>()
            .scaled(&scale))
    }
}
