//! The twisted de Rham cohomology H: the polynomials modulo g d_i W = d_i g. Only the part that can
//! have a residue is kept.
//!
//! The relations and the connection shift an exponent by those of the terms of W. So H is a direct
//! sum over the classes of exponents in `model/exponent_classes.rs`, and only that of the Hessian
//! has a residue. It is the part on which every diagonal symmetry of W acts as on the residue.

use crate::algebra::{
    Accumulator, Combination, Number, NumberField, Packing, Term, Vector, derivative_by_modulus,
};
use crate::control::Control;
use crate::model::{ExponentClasses, JacobiRing, Scaling, Superpotential, Weights};
use crate::periods::error::{Error, Result};

/// An element of H: a combination of the standard monomials in the class of the Hessian, by their
/// indices.
pub type Class = Combination<usize>;

/// The part of H in the class of the Hessian, with a basis of standard monomials.
pub struct Cohomology<'a> {
    pub model: &'a Superpotential,
    jacobi: JacobiRing,
    /// The weights for which W is homogeneous, or else tame.
    pub weights: Weights,
    pub classes: ExponentClasses,
    pub basis: Vec<Term>,
}

/// The standard monomials in the class of the Hessian.
pub fn basis_in_hessian_class(
    jacobi: &JacobiRing,
    classes: &ExponentClasses,
    packing: &Packing,
    control: &Control,
) -> Result<Vec<Term>> {
    let hessian_class = classes.of_partners(packing.one());
    let may_be_in_class = |term, count| classes.of(term).starts_like(&hessian_class, count);
    let basis = jacobi.part_of_basis(may_be_in_class, control)?;
    if basis.is_empty() {
        return Err(Error::NoCriticalPoint);
    }
    Ok(basis)
}

impl<'a> Cohomology<'a> {
    pub fn new(model: &'a Superpotential, control: &Control) -> Result<Self> {
        let weights = model.tame_weights(control)?.ok_or(Error::NotTame)?;
        let jacobi = JacobiRing::new(
            &model.polynomial,
            &model.packing,
            Scaling::Tame(&weights.variables),
            control,
        )?;
        let classes = ExponentClasses::new(model.polynomial.keys(), &model.packing);
        let basis = basis_in_hessian_class(&jacobi, &classes, &model.packing, control)?;
        Ok(Cohomology {
            model,
            jacobi,
            weights,
            classes,
            basis,
        })
    }

    /// Reduces a polynomial in the class of the Hessian to the basis: divide by the d_i W, replace
    /// each quotient by its derivative, and repeat. With the relations g d_i W = h d_i g, round k
    /// gives the coefficient of h^k.
    pub fn reduce_by_rounds(
        &self,
        mut polynomial: Vector,
        control: &Control,
    ) -> Result<Vec<Class>> {
        let mut rounds = Vec::new();
        while !polynomial.is_zero() {
            let (mut standard, mut lower) = (Accumulator::default(), Accumulator::default());
            for (term, value) in polynomial {
                control.check()?;
                let division = self.jacobi.divide(term, control)?;
                standard.add_multiple(&value, &division.remainder);
                lower.add_multiple(&value, &self.jacobi.divergence(&division));
            }
            let index = |term: &Term| self.basis.partition_point(|other| other < term);
            rounds.push(standard.finish().map_keys(index));
            polynomial = lower.finish();
        }
        Ok(rounds)
    }

    /// The class in H, where h is 1.
    pub fn reduce(&self, polynomial: Vector, control: &Control) -> Result<Class> {
        Ok(self
            .reduce_by_rounds(polynomial, control)?
            .into_iter()
            .flatten()
            .collect())
    }

    /// The residue of each basis monomial.
    pub fn residues(&self, control: &Control) -> Result<Class> {
        let residue =
            |(index, &term): (usize, &Term)| Ok((index, self.jacobi.residue_of(term, control)?));
        self.basis.iter().enumerate().map(residue).collect()
    }

    /// The Gauss-Manin connection nabla g = d_t g - g d_t W on each basis monomial g, where t is
    /// the modulus. A monomial does not depend on t, so only the second term remains.
    pub fn connection(&self, modulus: &NumberField, control: &Control) -> Result<Vec<Class>> {
        let packing = &self.model.packing;
        let change = packing.entry(
            0,
            0,
            &derivative_by_modulus(&self.model.polynomial, modulus, control)?,
        )?;
        let image = |&term: &Term| {
            self.reduce(
                packing.compose(&Vector::term(term, Number::MINUS_ONE), &change)?,
                control,
            )
        };
        self.basis.iter().map(image).collect()
    }
}
