//! The Picard-Fuchs equation L T = f.
//!
//! Here t is the modulus, z a function of it, and theta = z d/dz. The operator L is a polynomial in
//! theta. nabla is the connection along theta on the space H of `cohomology.rs`, and delta is the
//! class of `variation.rs`, also taken along theta. The linear form lambda on H is the volume times
//! the residue.
//!
//! The tension is T = lambda(nu), for the normal function nu with nabla nu = delta. Write
//! theta^k T = lambda_k(nu) + g_k. Then
//!
//! ```text
//! lambda_(k+1) = theta lambda_k - lambda_k nabla,      g_(k+1) = theta g_k + lambda_k(delta).
//! ```
//!
//! In a homogeneous basis of the brane g_0 is 0, and otherwise it removes what `counterterm.rs` finds.
//! The first linear relation among the lambda_k is L, and the same combination of the g_k is f.

use std::sync::Arc;

use super::cohomology::{Class, Cohomology};
use super::counterterm::counterterm;
use super::error::{Error, Result};
use super::forms::Forms;
use super::macaulay;
use super::operator::Operator;
use super::variation::ChernForm;
use crate::algebra::{
    GroundField, Number, NumberField, POLYNOMIALS, Tier, annihilator, echelon, first_relation,
    total_derivative,
};
use crate::brane::Brane;
use crate::choices::Choice;
use crate::control::Control;
use crate::limits;
use crate::model::{self, Charge, Superpotential};

/// Up to this dimension of H, the exact method is taken if the Jacobi ring is small, since the
/// derivatives of a form then stay short. The value is a rough guess. Both methods give the same
/// operator, so a wrong one costs only time.
const LARGEST_EXACT_DIMENSION: usize = 6;

/// A superpotential, perhaps with a brane, that depends on one modulus.
#[derive(Clone)]
pub struct Family {
    pub model: Arc<Superpotential>,
    pub brane: Option<Arc<Brane>>,
    /// The coordinate z, as a function of the modulus. By default it is the modulus itself.
    pub coordinate: Option<Number>,
    /// The function of the modulus by which the residue is multiplied, which normalizes the
    /// periods.
    pub volume: Number,
}

/// The equation L T = f of a family, with theta = z d/dz.
pub struct PicardFuchs {
    pub family: Family,
    pub coordinate: Number,
    /// The coefficients of 1, theta, theta^2, ... in L, as functions of the modulus.
    pub coefficients: Vec<Number>,
    /// The right side f, as a function of the modulus. It is zero without a brane.
    pub inhomogeneity: Number,
    /// L with polynomials in z as coefficients. `None` unless the coefficients are rational in z.
    pub operator: Option<Operator>,
}

impl PicardFuchs {
    /// The numbers that tell which field the equation needs. The factors of the operator can need
    /// more constants than the family.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let of_operator = self.operator.iter().flat_map(|operator| {
            let factors = operator.terms.iter().flat_map(|term| &term.factors);
            let places = operator
                .singular_points
                .iter()
                .flat_map(|point| &point.place);
            factors.map(|(factor, _)| factor).chain(places).flatten()
        });
        self.family.numbers().chain(of_operator)
    }
}

impl Family {
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let of_brane = self
            .brane
            .iter()
            .flat_map(|brane| brane.vector.iter().map(|(_, coefficient)| coefficient));
        let of_model = self
            .model
            .polynomial
            .iter()
            .map(|(_, coefficient)| coefficient);
        of_model
            .chain(of_brane)
            .chain(&self.coordinate)
            .chain([&self.volume])
    }

    /// Whether W is homogeneous with the central charge of a Calabi-Yau threefold.
    pub fn is_threefold(&self) -> bool {
        let weights = self.model.weights.as_ref();
        weights.is_some_and(|weights| weights.central_charge() == Charge::ratio(3, 1))
    }

    /// The level of the tower that adjoins t. The family must use exactly one transcendental level.
    fn modulus(&self) -> Result<Arc<NumberField>> {
        let mut levels = NumberField::used_by(self.numbers());
        levels.retain(|field| field.tier == Tier::Transcendental);
        match &levels[..] {
            [only] => Ok(only.clone()),
            _ => Err(Error::Moduli(
                levels.iter().map(|field| field.generator).collect(),
            )),
        }
    }

    /// The Picard-Fuchs equation. Its operator has neither factors nor singular points before
    /// `Operator::analyse`.
    pub fn picard_fuchs(self, control: &Control) -> Result<PicardFuchs> {
        if self.model.ground_field() != GroundField::Rationals {
            return Err(Error::Characteristic);
        } else if self.brane.is_some() && !self.model.has_odd_dimension() {
            return Err(Error::EvenDimension);
        } else if self.volume.is_zero() {
            return Err(Error::ZeroVolume);
        }
        let modulus = self.modulus()?;
        let coordinate = self
            .coordinate
            .clone()
            .unwrap_or_else(|| modulus.generator_value());
        // theta = speed d/dt, so the speed is z/(dz/dt).
        let speed = coordinate
            .over(&total_derivative(&coordinate, &modulus)?)
            .map_err(|_| Error::ConstantCoordinate)?;
        let (mut coefficients, mut inhomogeneity) =
            match self.operator_through_primes(&modulus, &speed, control)? {
                Some(coefficients) => (POLYNOMIALS.monic(&coefficients)?, Number::ZERO),
                None => self.monic_equation(&modulus, &speed, control)?,
            };
        let operator = Operator::in_coordinate(&coefficients, &coordinate, control)?;
        // The monic equation is multiplied by the leading coefficient of the operator, so that both
        // are the same L.
        if let Some(operator) = &operator {
            let scale =
                POLYNOMIALS.value_at(&operator.coefficients[coefficients.len() - 1], &coordinate);
            coefficients
                .iter_mut()
                .chain([&mut inhomogeneity])
                .for_each(|value| *value = &*value * &scale);
        }
        Ok(PicardFuchs {
            family: self,
            coordinate,
            coefficients,
            inhomogeneity,
            operator,
        })
    }

    /// The coefficients of L, computed through primes. `None` where the exact method is quick, and
    /// where only that applies.
    fn operator_through_primes(
        &self,
        modulus: &Arc<NumberField>,
        speed: &Number,
        control: &Control,
    ) -> Result<Option<Vec<Number>>> {
        let model = &self.model;
        // With one term more than it has variables, W has the symmetries of a hypergeometric family.
        let is_hypergeometric = model.polynomial.len() <= model.variables().len() + 1;
        // The modulus is one level of the tower, so this says that there is no other.
        let is_over_rationals = NumberField::used_by(self.numbers()).len() == 1;
        if self.brane.is_some()
            || !is_over_rationals
            || !control.decide(Choice::OperatorsThroughPrimes, !is_hypergeometric)
        {
            return Ok(None);
        }
        let Some(basis) = macaulay::basis_at_a_point(model, modulus, control)? else {
            return Ok(None);
        };
        let is_small =
            basis.len() <= LARGEST_EXACT_DIMENSION && model.has_small_jacobi_ring(control)?;
        if !control.decide(Choice::OperatorsThroughPrimes, !is_small) {
            return Ok(None);
        }
        control.enter("Picard-Fuchs equation", None);
        let presentation =
            macaulay::presentation(model, &basis, modulus, (speed, &self.volume), control)?;
        Ok(annihilator(&presentation, modulus, control)?)
    }

    /// The coefficients of the monic L, and f, by exact arithmetic. theta is `speed` times d/dt.
    fn monic_equation(
        &self,
        modulus: &NumberField,
        speed: &Number,
        control: &Control,
    ) -> Result<(Vec<Number>, Number)> {
        let cohomology = Cohomology::new(&self.model, control).map_err(|error| match error {
            Error::Model(model::Error::NotIsolated { direction }) => Error::NotIsolated(direction),
            other => other,
        })?;
        let (delta, eta) = match &self.brane {
            Some(brane) => {
                let form = ChernForm::new(brane, &cohomology, control)?;
                (
                    form.variation(modulus, control)?,
                    counterterm(brane, &form, &cohomology, control)?,
                )
            }
            None => (Class::zero(), Class::zero()),
        };
        control.enter("Picard-Fuchs equation", None);
        let connection = cohomology.connection(modulus, control)?;
        let lambda = cohomology.residues(control)?.scaled(&self.volume);
        // These are g_0, g_1, ...
        let mut right_sides = vec![-&echelon::dot(&lambda, &eta)];
        let mut forms = Forms::new(lambda, &connection, speed, modulus)?;
        loop {
            if let Some(relation) = first_relation(&forms.numerators, control)? {
                let coefficients = POLYNOMIALS.monic(&forms.without_denominators(&relation))?;
                let inhomogeneity = coefficients
                    .iter()
                    .zip(&right_sides)
                    .map(|(a, b)| a * b)
                    .sum();
                return Ok((coefficients, inhomogeneity));
            }
            limits::EQUATION_ORDER.admit(right_sides.len())?;
            // `delta` is taken along d/dt here, so both terms still need the factor `speed`.
            let right_side = &total_derivative(&right_sides[right_sides.len() - 1], modulus)?
                + &forms.last_on(&delta)?;
            right_sides.push(&right_side * speed);
            forms.differentiate(control)?;
        }
    }
}
