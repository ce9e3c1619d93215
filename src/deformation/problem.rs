//! A system with everything that has been computed about it.

use std::sync::Arc;

use super::error::Result;
use super::massey::progress::Massey;
use super::system::structure::System;
use super::verification::checks::{Verification, check_claims};
use super::verification::claims::gather_claims;
use super::weff::methods::{Representative, Superpotentials};
use super::weff::result::EffectiveSuperpotential;
use crate::control::Control;

pub struct Deformation {
    pub massey: Massey,
    pub superpotentials: Superpotentials,
}

impl std::ops::Deref for Deformation {
    type Target = Arc<System>;

    fn deref(&self) -> &Arc<System> {
        &self.massey.system
    }
}

impl Deformation {
    pub fn new(system: System, control: &Control) -> Result<Deformation> {
        Ok(Deformation {
            massey: Massey::new(system, control)?,
            superpotentials: Superpotentials::default(),
        })
    }

    pub fn effective_superpotential(
        &self,
        order: Option<u32>,
        representative: Representative,
        control: &Control,
    ) -> Result<Arc<EffectiveSuperpotential>> {
        self.superpotentials
            .get(&self.massey, order, representative, control)
    }

    /// Computes Q_def, the F-terms and W_eff, and checks the identities among them.
    pub fn verify(
        &self,
        order: Option<u32>,
        representative: Representative,
        control: &Control,
    ) -> Result<Verification> {
        let claims = gather_claims(
            &self.massey,
            &self.superpotentials,
            order,
            representative,
            control,
        )?;
        check_claims(self, &claims, control)
    }
}
