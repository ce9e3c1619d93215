//! The choices between two methods that give the same result.
//!
//! An estimate of the work decides each of them. A test can overrule that, and so run both methods on one
//! small input. The program reads such settings from the variable `MASSEY_METHODS`.

use std::str::FromStr;

use strum::{EnumCount, EnumString};

/// Each names the method that serves large inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Choice {
    /// Several threads, and not one.
    Threads,
    /// Residues from homotopies, and not from the Jacobi ring.
    Homotopies,
    /// The last F-terms of the recursion without storing the corrections just before them.
    LookingAhead,
    /// The canonical W_eff from matrices of machine integers, and not of polynomials.
    IntegerMatrices,
    /// The number of states from ranks in each degree, and not from a Groebner basis.
    CountingByDegrees,
    /// The states themselves from linear algebra in each degree, and not from a Groebner basis.
    StatesByDegrees,
    /// Solutions through primes, and not from exact traces.
    SolvingThroughPrimes,
    /// A Picard-Fuchs operator through primes, and not from the exact Jacobi ring.
    OperatorsThroughPrimes,
    /// Arithmetic in a finite field from Zech's tables, and not from polynomials.
    ZechTables,
    /// The Frobenius map of a finite field as a matrix, and not as a power.
    FrobeniusMatrix,
    /// The values at conjugate solutions by Dixon's lifting, and not by elimination.
    DixonLifting,
    /// A linear relation over the moduli by interpolation, and not by elimination.
    InterpolatedRelations,
    /// An index, an isomorphism or a twist from a sector with the degree first, and not in the rule's order.
    DegreeFirst,
    /// A central charge from its series at the Gepner point, and not from that at large volume.
    GepnerSeries,
}

/// For each choice, the answer that overrules the estimate, if there is one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings([Option<bool>; Choice::COUNT]);

impl Settings {
    pub fn get(&self, choice: Choice) -> Option<bool> {
        self.0[choice as usize]
    }
}

/// From a list such as `threads=on,homotopies=off`. The error is the entry that could not be read.
impl FromStr for Settings {
    type Err = String;

    fn from_str(list: &str) -> Result<Settings, String> {
        let mut settings = Settings::default();
        for entry in list.split(',').filter(|entry| !entry.is_empty()) {
            let (name, answer) = entry.split_once('=').ok_or(entry)?;
            let choice = Choice::from_str(name).map_err(|_| entry)?;
            settings.0[choice as usize] = match answer {
                "on" => Some(true),
                "off" => Some(false),
                _ => return Err(entry.into()),
            };
        }
        Ok(settings)
    }
}
