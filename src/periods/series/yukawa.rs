//! The Yukawa couplings, as rational functions of the coordinates.
//!
//! On a manifold of dimension n, let C_a be the pairing of the holomorphic form with its derivative
//! theta^a. By Griffiths' transversality it vanishes below the order n, and at the order n + 1
//!
//! ```text
//! 2 C_a = sum over i of a_i theta_i C_(a - i).
//! ```
//!
//! The operators give all C_a as multiples c u_a of one function c, and this equation gives log c.

use crate::algebra::{
    Ansatz, CONSTANT, Combination, MultiIndex, Number, Specialization, Tower, Variable,
    common_denominator, echelon,
};
use crate::control::Control;
use crate::periods::equations::coordinates::{Coordinates, transcendental_moduli};
use crate::periods::equations::equation::{Equation, ThetaPolynomial};
use crate::periods::equations::left_ideal::LeftIdeal;
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::{Error, Result};

/// A rational function c with the given theta_i log c. Its factors are coordinates or poles of those.
fn integral(
    slopes: &Combination<usize>,
    coordinates: &Coordinates,
    tower: &Tower,
    control: &Control,
) -> Result<Number> {
    let denominator = common_denominator(slopes.iter().map(|(_, value)| value));
    let (mut factors, mut vectors) = (Vec::new(), Vec::new());
    for factor in coordinates
        .functions
        .iter()
        .cloned()
        .chain(tower.factors(&denominator, control)?)
    {
        let vector: Combination<usize> = (0..)
            .zip(coordinates.logarithmic_derivatives(&factor)?)
            .collect();
        if !vector.is_zero() && !factors.contains(&factor) {
            factors.push(factor);
            vectors.push(vector);
        }
    }
    vectors.push(slopes.clone());
    let unknowns = Vec::from_iter((0..vectors.len()).map(|vector| (vector, MultiIndex::zero(0))));
    let ansatz = Ansatz::new(&coordinates.moduli, &[], &vectors, control)?;
    let relation = ansatz.relations(&unknowns, 1, control)?.pop();
    let (relation, mut product) = (relation.ok_or(Error::IrrationalCouplings)?, Number::ONE);
    for (place, factor) in factors.iter().enumerate() {
        // The slopes have the coefficient 1 in the relation, so this is minus the exponent.
        let order = relation
            .coefficient(&place)
            .to_integer()
            .ok_or(Error::IrrationalCouplings)?;
        let power = factor.power(order.unsigned_abs())?;
        product = if order > 0 {
            product.over(&power)?
        } else {
            &product * &power
        };
    }
    Ok(product)
}

/// The C_a of order n, in the order of the intersection numbers that they have at z = 0.
pub fn yukawa_couplings(
    system: &PicardFuchs,
    intersections: &[Number],
    tower: &Tower,
    control: &Control,
) -> Result<Vec<Number>> {
    let unipotent = system.expect_unipotent(control)?;
    unipotent.intersection_form(intersections)?;
    let (variables, dimension) = (unipotent.variables, unipotent.dimension());
    // The work is done with new moduli that stand for the coordinates, so that z = 0 is a point.
    let (mut tower, mut z) = (tower.clone(), Vec::new());
    for index in 0..variables {
        z.push(tower.transcendental(Variable::auxiliary(index)?, control)?);
    }
    let coordinates = Coordinates::new(transcendental_moduli(z.iter()), None, control)?;
    let equations = unipotent
        .operators
        .iter()
        .map(|operator| Ok(Equation::homogeneous(operator.at(&z)?)));
    let equations = equations.collect::<Result<Vec<_>>>()?;
    let mut ideal = LeftIdeal::new(&equations, &coordinates, Some(system.rank), control)?;
    let mut top = ideal.standard_monomials()?;
    top.retain(|monomial| monomial.degree() >= dimension);
    let [top] = &top[..] else {
        return Err(Error::NotCalabiYau);
    };

    control.enter("Yukawa couplings", None);
    let mut ratio = |monomial: &MultiIndex| -> Result<Number> {
        let derivative =
            Equation::homogeneous(ThetaPolynomial::term(monomial.clone(), Number::ONE));
        Ok(ideal.remainder(derivative)?.operator.coefficient(top))
    };
    // These are linear equations for the theta_i log c.
    let mut conditions = Vec::new();
    for monomial in MultiIndex::of_degree(variables, dimension + 1) {
        let mut terms = vec![(CONSTANT, &ratio(&monomial)? * &(-2).into())];
        for index in 0..variables {
            if let Some(lower) = monomial.lowered(index) {
                let multiple = &ratio(&lower)? * &i64::from(monomial[index]).into();
                terms.push((CONSTANT, coordinates.theta(index, &multiple)?));
                terms.push((index, multiple));
            }
        }
        conditions.push(terms.into());
    }
    let slopes = echelon::solve(conditions, control)?.ok_or(Error::NotCalabiYau)?;
    let factor = integral(&slopes, &coordinates, &tower, control)?;
    let monomials = unipotent.top_monomials();
    let couplings = monomials
        .iter()
        .map(|monomial| Ok(&ratio(monomial)? * &factor));
    let couplings = couplings.collect::<Result<Vec<_>>>()?;

    let at = |values: Vec<Number>| {
        let point = Specialization(coordinates.moduli.0.iter().cloned().zip(values).collect());
        point
            .apply_to_all(&couplings)
            .map_err(|_| Error::NotCalabiYau)
    };
    let limits = at(vec![Number::ZERO; variables])?;
    let mut pairs = intersections.iter().zip(&limits);
    let (given, limit) = pairs
        .find(|(_, limit)| !limit.is_zero())
        .ok_or(Error::NotCalabiYau)?;
    let scale = given.over(limit)?;
    if limits
        .iter()
        .zip(intersections)
        .any(|(limit, given)| limit * &scale != *given)
    {
        return Err(Error::WrongIntersections(Some(limits)));
    }
    let couplings = at(system.coordinates.functions.clone())?;
    Ok(couplings.iter().map(|coupling| coupling * &scale).collect())
}
