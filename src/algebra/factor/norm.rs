//! The norm of x - element, from some levels of a tower to the field below them.

use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::linear::dependence::Independent;
use crate::algebra::modular::reduction::{Levels, degree};
use crate::algebra::number::coefficient::{Number, Numbers, POLYNOMIALS};
use crate::algebra::number::ground::GroundField;
use crate::algebra::ring::axioms::Ring;
use crate::control::Control;

/// From the traces of the powers of the element, by Newton's identities. They divide by the numbers
/// up to the degree.
pub fn characteristic_polynomial(
    levels: &Levels,
    element: &Number,
    control: &Control,
) -> Result<Vec<Number>> {
    let power_sums: Vec<Vec<Number>> = levels
        .iter()
        .map(|field| POLYNOMIALS.power_sums(&field.relation))
        .collect();
    let trace = |number: &Number| {
        let from_the_top = levels.iter().zip(&power_sums).rev();
        from_the_top.fold(number.clone(), |number, (field, sums)| {
            Numbers.dot(number.coordinates(field).iter().zip(sums))
        })
    };
    let ground = GroundField::of(element);
    let (mut descending, mut traces, mut power) = (vec![ground.one()], Vec::new(), ground.one());
    for k in 1..=degree(levels) {
        control.check()?;
        power = &power * element;
        traces.push(trace(&power));
        let sum = Numbers.dot(descending.iter().zip(traces.iter().rev()));
        descending.push(-&(&sum * &ground.reciprocal(k as i64)?));
    }
    descending.reverse();
    Ok(descending)
}

/// The first linear relation among the powers of the element. It holds in every characteristic.
pub fn minimal_polynomial(
    levels: &Levels,
    element: &Number,
    control: &Control,
) -> Result<Vec<Number>> {
    let coordinates = |number: &Number| -> Combination<usize> {
        let mut parts = vec![(0, number.clone())];
        for field in levels.iter().rev() {
            let mut finer = Vec::new();
            for (place, part) in &parts {
                finer.extend(
                    (place * field.degree()..).zip(part.coordinates(field).iter().cloned()),
                );
            }
            parts = finer;
        }
        parts.into()
    };
    let one = GroundField::of(element).one();
    let (mut earlier, mut power, mut degree) = (Independent::new(), one.clone(), 0);
    loop {
        if let Some(relation) = earlier.add(&coordinates(&power), control)? {
            let lower = (0..degree).map(|exponent| -&relation.coefficient(&exponent));
            return Ok(lower.chain([one]).collect());
        }
        (power, degree) = (&power * element, degree + 1);
    }
}
