//! What a computed equation is the equation of.

use std::sync::Arc;

use crate::algebra::Number;
use crate::brane::Brane;
use crate::model::{Charge, Superpotential};

/// A superpotential, perhaps with a brane, that depends on moduli.
#[derive(Clone)]
pub struct Family {
    pub model: Arc<Superpotential>,
    pub brane: Option<Arc<Brane>>,
}

impl Family {
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let of_model = self.model.polynomial.iter().map(|(_, value)| value);
        let of_brane = self.brane.iter().flat_map(|brane| brane.vector.iter());
        of_model.chain(of_brane.map(|(_, value)| value))
    }

    /// Whether W is homogeneous with the central charge of a Calabi-Yau threefold.
    pub fn is_threefold(&self) -> bool {
        let weights = self.model.weights.as_ref();
        weights.is_some_and(|weights| weights.central_charge() == Charge::ratio(3, 1))
    }
}
