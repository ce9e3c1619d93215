//! A system with its recursions, as far as they have been run.

use std::sync::{Arc, Mutex, MutexGuard};

use super::recursion::Recursion;
use crate::algebra::{Monomial, Path, Word};
use crate::control::{Control, lock};
use crate::deformation::error::Result;
use crate::deformation::system::structure::System;

pub struct Massey {
    pub system: Arc<System>,
    commuting: Mutex<Recursion<Monomial>>,
    /// The recursion on paths of fermions alone, and that on paths of all states.
    paths: [Mutex<Recursion<Path>>; 2],
}

impl Massey {
    /// Checks each of the user's choices against a valid correction, by running the recursion that
    /// far.
    pub fn new(system: System, control: &Control) -> Result<Massey> {
        let all_states = false;
        let mut commuting = Recursion::new(all_states);
        let last = system
            .choices()
            .map(|(_, monomial, _, _)| monomial.order())
            .max()
            .unwrap_or(0);
        commuting.correct_through(&system, last, control)?;
        let paths = [false, true].map(|all_states| Mutex::new(Recursion::new(all_states)));
        Ok(Massey {
            system: Arc::new(system),
            commuting: Mutex::new(commuting),
            paths,
        })
    }

    /// Locks the recursion on commuting monomials. Drop the guard before a call that locks it
    /// again, such as `read_fterms`.
    pub fn recursion(&self) -> MutexGuard<'_, Recursion<Monomial>> {
        lock(&self.commuting)
    }

    /// Locks the recursion on paths. With `all_states` the bosons are arrows too.
    pub fn on_paths(&self, all_states: bool) -> MutexGuard<'_, Recursion<Path>> {
        lock(&self.paths[usize::from(all_states)])
    }
}
