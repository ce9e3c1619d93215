//! The elements of an orbifold group, which label its twisted sectors.

use rustc_hash::FxHashSet;

use super::error::Result;
use super::orbifold::Orbifold;
use crate::limits;

/// An element of an orbifold group, as the power of each generator.
#[derive(Clone, Debug)]
pub struct GroupElement(pub Vec<i64>);

/// An angle in turns, from 0 to below 1.
pub type Phase = num_rational::Ratio<i64>;

impl Orbifold {
    /// The angle by which an element acts on a character. The orders must be within
    /// `limits::GROUP_SIZE`, so that no product overflows.
    pub fn phase(&self, element: &GroupElement, character: &[i64]) -> Phase {
        let angles = element.0.iter().zip(character).zip(&self.orders);
        let turns: Phase = angles
            .map(|((power, label), &order)| Phase::new(power * label % order, order))
            .sum();
        turns.fract()
    }

    /// The angle of each variable.
    pub fn phases(&self, element: &GroupElement) -> Vec<Phase> {
        self.charges
            .iter()
            .map(|charge| self.phase(element, charge))
            .collect()
    }

    /// Each element once, by ascending powers of the generators. The identity comes first.
    pub fn elements(&self) -> Result<Vec<GroupElement>> {
        let mut elements = vec![GroupElement(self.trivial())];
        // Each generator adds the cosets of the subgroup so far, until a power of it lies in that
        // subgroup. Elements are compared by their phases, since the generators may have relations.
        for generator in (0..self.orders.len()).rev() {
            limits::GROUP_SIZE.admit(self.orders[generator])?;
            let subgroup = elements.clone();
            let known: FxHashSet<Vec<Phase>> = subgroup
                .iter()
                .map(|element| self.phases(element))
                .collect();
            for power in 1.. {
                let times_power = |element: &GroupElement| {
                    let mut powers = element.0.clone();
                    powers[generator] = power;
                    GroupElement(powers)
                };
                if known.contains(&self.phases(&times_power(&subgroup[0]))) {
                    break;
                }
                limits::GROUP_SIZE.admit(elements.len() + subgroup.len())?;
                elements.extend(subgroup.iter().map(times_power));
            }
        }
        Ok(elements)
    }
}
