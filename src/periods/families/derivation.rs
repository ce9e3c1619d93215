//! The Picard-Fuchs equations L T = f of a family.
//!
//! Here theta_i = z_i d/dz_i, for coordinates z_i that are functions of the moduli. nabla_i is the
//! connection along theta_i on the space H of `cohomology.rs`, and delta_i is the class of
//! `variation.rs`, also taken along theta_i. The linear form lambda on H is the volume times the
//! residue.
//!
//! The tension is T = lambda(nu), for the normal function nu with nabla_i nu = delta_i. For each
//! monomial in the thetas, write theta^a T = lambda_a(nu) + g_a. One more factor theta_i gives
//!
//! ```text
//! lambda_a -> theta_i lambda_a - lambda_a nabla_i,      g_a -> theta_i g_a + lambda_a(delta_i).
//! ```
//!
//! In a homogeneous basis of the brane g_0 is 0, and otherwise it removes what `counterterm.rs` finds.
//! A linear relation among the lambda_a is an operator L, and the same combination of the g_a is f.

use super::cohomology::{Class, Cohomology};
use super::counterterm::counterterm;
use super::forms::{Forms, Variation};
use super::variation::ChernForm;
use super::{generators, macaulay};
use crate::algebra::{GroundField, Number, NumberField, annihilator, echelon};
use crate::choices::Choice;
use crate::control::Control;
use crate::model;
use crate::periods::equations::coordinates::Coordinates;
use crate::periods::equations::equation::Equation;
use crate::periods::equations::family::Family;
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::{Error, Result};

/// Up to this dimension of H, the exact method is taken if the Jacobi ring is small, since the
/// derivatives of a form then stay short. The value is a rough guess. Both methods give the same
/// operator, so a wrong one costs only time.
const LARGEST_EXACT_DIMENSION: usize = 6;

impl Family {
    /// Checks what the equations need of W and the brane, whatever the coordinates.
    pub fn expect_periods(&self) -> Result<()> {
        if self.model.ground_field() != GroundField::Rationals {
            Err(Error::Characteristic)
        } else if self.brane.is_some() && !self.model.has_odd_dimension() {
            Err(Error::EvenDimension)
        } else {
            Ok(())
        }
    }

    /// The equations, which have neither factors nor singular points before `PicardFuchs::analyse`.
    pub fn picard_fuchs(
        self,
        coordinates: Coordinates,
        volume: Number,
        control: &Control,
    ) -> Result<PicardFuchs> {
        if volume.is_zero() {
            return Err(Error::ZeroVolume);
        }
        let system = match self.operator_through_primes(&coordinates, &volume, control)? {
            Some(coefficients) => {
                let order = coefficients.len() - 1;
                let equation = Equation::ordinary(coefficients, Number::ZERO);
                PicardFuchs::new(coordinates, &[equation], order, control)?
            }
            None => generators::system(self.forms(&coordinates, &volume, control)?, control)?,
        };
        Ok(PicardFuchs {
            family: Some(self),
            volume,
            ..system
        })
    }

    /// The coefficients of L, computed through primes. `None` where the exact method is quick, and
    /// where only that applies.
    fn operator_through_primes(
        &self,
        coordinates: &Coordinates,
        volume: &Number,
        control: &Control,
    ) -> Result<Option<Vec<Number>>> {
        let (model, modulus) = (&self.model, &coordinates.moduli.0[0]);
        // With one term more than it has variables, W has the symmetries of a hypergeometric family.
        let is_hypergeometric = model.polynomial.len() <= model.variables().len() + 1;
        // The modulus is one level of the tower, so this says that there is no other.
        let numbers = self.numbers().chain(&coordinates.functions).chain([volume]);
        let is_over_rationals = NumberField::used_by(numbers).len() == 1;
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
        let speed = coordinates.speeds[0].coefficient(&0);
        let presentation =
            macaulay::presentation(model, &basis, modulus, (&speed, volume), control)?;
        Ok(annihilator(&presentation, modulus, control)?)
    }

    /// lambda_0 and g_0, with the connection and the delta of each modulus.
    fn forms<'a>(
        &self,
        coordinates: &'a Coordinates,
        volume: &Number,
        control: &Control,
    ) -> Result<Forms<'a>> {
        let cohomology = Cohomology::new(&self.model, control).map_err(|error| match error {
            Error::Model(model::Error::NotIsolated { direction }) => Error::NotIsolated(direction),
            other => other,
        })?;
        let moduli = &coordinates.moduli.0;
        let (mut deltas, mut eta) = (vec![Class::zero(); moduli.len()], Class::zero());
        if let Some(brane) = &self.brane {
            let form = ChernForm::new(brane, &cohomology, control)?;
            for (delta, modulus) in deltas.iter_mut().zip(moduli) {
                *delta = form.variation(modulus, control)?;
            }
            eta = counterterm(brane, &form, &cohomology, control)?;
        }
        control.enter("Picard-Fuchs equation", None);
        let mut variations = Vec::new();
        for (delta, modulus) in deltas.into_iter().zip(moduli) {
            let connection = cohomology.connection(modulus, control)?;
            variations.push(Variation { connection, delta });
        }
        let lambda = cohomology.residues(control)?.scaled(volume);
        let right_side = -&echelon::dot(&lambda, &eta);
        Forms::new(&lambda, right_side, &variations, coordinates)
    }
}
