//! The part of the tension that comes from the basis of the brane, and not from the brane.
//!
//! The symbols are those of `derivation.rs`, and W has n variables, of weights w, and the weight d. A
//! change of basis adds nabla eta to delta, for a Chern-Simons form eta, and so lambda(eta) to the
//! tension. The residue does not see eta if its weight is at most (n - 1) d/2, as it is between
//! homogeneous bases. The rest of eta is found here, so that it can be subtracted.
//!
//! Make W and Q homogeneous with one more variable s, as s^d W(x/s^w) and s^(d/2) Q(x/s^w), and give the
//! h of g d_i W = h d_i g the weight d. Terms of too high a weight then have poles at s = 0. The
//! variation by s changes by nabla_s eta in the same way, where
//!
//! ```text
//! s nabla_s = h s d/ds - s d_s W.
//! ```
//!
//! This operator is invertible on the poles. So exactly one eta made of poles leaves the variation by s
//! without any, and subtracting it gives the same tension in every basis.

use std::collections::BTreeMap;

use super::cohomology::{Class, Cohomology};
use super::variation::ChernForm;
use crate::algebra::{Number, Term, Vector};
use crate::brane::Brane;
use crate::control::Control;
use crate::periods::error::Result;

/// The poles that are left: the coefficient for each power of s, power of h and basis monomial.
type Poles = BTreeMap<(i64, i64, usize), Number>;

/// The Chern-Simons form eta that removes the poles, at s = h = 1.
pub fn counterterm(
    brane: &Brane,
    form: &ChernForm<'_>,
    cohomology: &Cohomology<'_>,
    control: &Control,
) -> Result<Class> {
    if brane.grading.is_some() {
        return Ok(Class::zero());
    }
    let (packing, weights) = (&cohomology.model.packing, &cohomology.weights);
    let weight = |term: Term| packing.weight(term, &weights.variables);
    // The form has the weight (n + 1) d/2, of which dx takes the sum of the weights.
    let count = weights.variables.len() as i64;
    let total = (count + 1) / 2 * weights.degree - weights.variables.iter().sum::<i64>();
    // Adds the poles of a polynomial times h^`first_power`. Each term has the power of s that
    // brings it to the weight `total`.
    let add_poles = |poles: &mut Poles, polynomial: Vector, first_power: i64| -> Result<()> {
        let rounds = cohomology.reduce_by_rounds(polynomial, control)?;
        for (class, power_of_h) in rounds.into_iter().zip(first_power..) {
            for (index, value) in class {
                let power_of_s =
                    total - weight(cohomology.basis[index]) - power_of_h * weights.degree;
                if power_of_s < 0 {
                    *poles.entry((power_of_s, power_of_h, index)).or_default() += &value;
                }
            }
        }
        Ok(())
    };
    // s d_s Q is d/2 Q minus the sum of w_i x_i d_i Q. That sum drops out of the form, which is
    // antisymmetric and has every d_i Q already.
    let (mut poles, mut eta) = (Poles::new(), Vec::new());
    let change = brane.vector.scaled(&Number::ratio(weights.degree, 2));
    add_poles(&mut poles, form.on(&change, control)?, 0)?;
    let potential = packing.entry(0, 0, &cohomology.model.polynomial)?;
    // s d_s W multiplies each term by d minus its weight.
    let change_of_w: Vector = potential
        .iter()
        .map(|(term, value)| (*term, value * &(weights.degree - weight(*term)).into()))
        .collect();
    // The worst pole c s^k h^j m is cancelled by the term (c/k) s^k h^(j-1) m of eta. That leaves
    // this term times s d_s W, which has higher powers of s.
    while let Some(((power_of_s, power_of_h, index), value)) = poles.pop_first() {
        let coefficient = &value * &Number::ratio(1, power_of_s);
        let term = Vector::term(cohomology.basis[index], coefficient.clone());
        add_poles(
            &mut poles,
            packing.compose(&term, &change_of_w)?,
            power_of_h - 1,
        )?;
        eta.push((index, coefficient));
    }
    Ok(eta.into_iter().collect())
}
