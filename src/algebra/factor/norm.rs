//! Norms from some levels of a tower to the field below them.

use crate::algebra::error::Result;
use crate::algebra::gcd::univariate::without_denominators;
use crate::algebra::modular::reduction::{Levels, degree};
use crate::algebra::number::coefficient::{Number, Numbers, POLYNOMIALS};
use crate::algebra::number::ground::GroundField;
use crate::algebra::polynomial::matrix::Matrix;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::ring::axioms::Ring;
use crate::algebra::variable::Variable;
use crate::control::Control;

/// The characteristic polynomial of an element over the field below the levels. It comes from the
/// traces of the powers of the element by Newton's identities, which divide by the integers up to
/// the degree.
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

/// The norm of a polynomial, made monic: level by level, the determinant of the multiplication by it.
/// That is its resultant with the relation, and holds in every characteristic.
pub fn norm_of_polynomial(
    levels: &Levels,
    polynomial: &[Number],
    control: &Control,
) -> Result<Vec<Number>> {
    let variable = Variable::auxiliary(0)?;
    let mut norm = without_denominators(polynomial);
    for field in levels.iter().rev() {
        let multiples: Vec<Vec<Number>> = Numbers
            .powers(&field.generator_value(), field.degree() - 1)
            .iter()
            .map(|power| POLYNOMIALS.scaled(&norm, power))
            .collect();
        let matrix = Matrix::from_fn(field.degree(), field.degree(), |row, column| {
            let coordinate = |value: &Number| value.coordinates(field).get(column).cloned();
            let entry: Vec<Number> = multiples[row]
                .iter()
                .map(coordinate)
                .map(Option::unwrap_or_default)
                .collect();
            Polynomial::univariate(&entry, variable)
        });
        norm = matrix.determinant(control)?.coefficients_in(variable);
    }
    POLYNOMIALS.monic(&norm)
}
