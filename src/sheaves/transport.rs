//! The monodromies of the Kaehler moduli space, on the branes themselves.

use super::error::Result;
use super::hypersurface::{Hypersurface, Window};
use crate::brane::Factorization;
use crate::control::Control;

/// The three points round which a brane can be carried. One turn round each, in the order conifold,
/// large volume, Gepner point, gives the brane back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum SpecialPoint {
    /// The tensor product with O(1).
    LargeVolume,
    /// The spherical twist by O(m), in the window m.
    Conifold,
    /// Each label grows by one.
    Gepner,
}

impl Hypersurface {
    /// An equivariant brane after some turns round a point. A negative number goes the other way.
    pub fn transported(
        &self,
        brane: &Factorization,
        point: SpecialPoint,
        turns: i64,
        window: Window,
        control: &Control,
    ) -> Result<Factorization> {
        let lifted = self.lift(brane, window);
        match point {
            SpecialPoint::LargeVolume => {
                self.at_gepner_point(lifted.twisted(turns), window, control)
            }
            // The brane moves together with its window, so no row has to be traded.
            SpecialPoint::Gepner => {
                self.at_gepner_point(lifted.twisted(-turns), Window(window.0 - turns), control)
            }
            // The conifold point lies between the paths of two neighbouring windows. A turn goes to large
            // volume through one of them, and comes back through the other.
            SpecialPoint::Conifold => {
                let lower = Window(window.0 - 1);
                let (there, back) = if turns > 0 {
                    (lower, window)
                } else {
                    (window, lower)
                };
                let mut brane = self.at_gepner_point(lifted, window, control)?;
                for _ in 0..turns.abs() {
                    control.check()?;
                    brane = self.at_gepner_point(self.lift(&brane, there), back, control)?;
                }
                Ok(brane)
            }
        }
    }
}
