//! A regular sequence t_1, ..., t_n that acts trivially on some branes, with odd matrices h_i on each
//! for which Q h_i + h_i Q = t_i.
//!
//! The derivatives of W and of Q are one such choice. Residue formulas hold for any other, and a
//! sequence of low degree has a far smaller quotient than the Jacobi ring.

use super::annihilator::{times_identity, trivial_regular_sequence};
use crate::algebra::{Number, Vector, lcm_of_denominators};
use crate::brane::contraction::sector::Sector;
use crate::brane::error::Result;
use crate::control::Control;
use crate::model::RegularSequence;

/// A regular sequence t_i, with matrices h_i on each brane for which Q h_i + h_i Q = t_i.
pub struct Homotopies {
    pub sequence: RegularSequence,
    /// For each t_i, its h_i on each brane.
    pub matrices: Vec<Vec<Vector>>,
}

impl Homotopies {
    /// Finds a sequence of low weight and its homotopies, for the branes of some finite sectors
    /// (A, A). `None` if all these branes are zero.
    pub fn find(sectors: &[&Sector], control: &Control) -> Result<Option<Homotopies>> {
        control.enter("homotopies", None);
        // The branes of an orbit share one sector.
        let mut distinct: Vec<&Sector> = Vec::new();
        for &sector in sectors {
            if !distinct.iter().any(|&seen| std::ptr::eq(seen, sector)) {
                distinct.push(sector);
            }
        }
        trivial_regular_sequence(&distinct, control)?
            .map(|functions| Homotopies::of(functions, sectors, control))
            .transpose()
    }

    /// The homotopies of given functions, which must act trivially and have regular top forms.
    pub fn of(
        mut functions: Vec<Vector>,
        sectors: &[&Sector],
        control: &Control,
    ) -> Result<Homotopies> {
        let model = &sectors[0].left.superpotential;
        let mut matrices = Vec::new();
        for function in &mut functions {
            let mut homotopies = Vec::new();
            for sector in sectors {
                let exact = times_identity(function, sector.left.size());
                let homotopy = sector.homotopy(&exact, control)?;
                debug_assert_eq!(sector.differential(&homotopy)?, exact);
                homotopies.push(homotopy);
            }
            // Products of integers are far quicker, so the denominators are cleared. But a function
            // that may become a coordinate keeps its coefficient 1.
            let is_linear =
                |(term, value): &(_, Number)| model.packing.degree(*term) == 1 && value.is_one();
            if !function.iter().any(is_linear) {
                let terms = homotopies.iter().flat_map(|homotopy| homotopy.iter());
                let multiplier = Number::from(lcm_of_denominators(
                    terms.map(|(_, coefficient)| coefficient),
                ));
                *function = function.scaled(&multiplier);
                for homotopy in &mut homotopies {
                    *homotopy = homotopy.scaled(&multiplier);
                }
            }
            matrices.push(homotopies);
        }
        let weights = model.weights_or_degrees();
        Ok(Homotopies {
            sequence: RegularSequence::new(&functions, &model.packing, &weights, control)?,
            matrices,
        })
    }
}
