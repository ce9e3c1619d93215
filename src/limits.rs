//! The limits on sizes, past which massey refuses a computation. They change no result. Where no
//! reason is given, the value is a round guess at a size that would take too much time or memory.
//!
//! `docs/limits.md` lists them, and a test keeps it in step.

/// A bound on some size, with the words that name it in a refusal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    pub name: &'static str,
    pub most: u64,
}

impl Limit {
    /// Fails if a size is past the limit.
    pub fn admit(self, size: impl TryInto<u64>) -> Result<(), Limit> {
        match size.try_into() {
            Ok(size) if size <= self.most => Ok(()),
            _ => Err(self),
        }
    }
}

const fn limit(name: &'static str, most: u64) -> Limit {
    Limit { name, most }
}

pub const FILE_SIZE: Limit = limit("file size in bytes", 64 << 20);
/// This and the next bound the depth of recursion, so that no script overflows the stack.
pub const NESTING: Limit = limit("nesting depth", 100);
pub const CALL_DEPTH: Limit = limit("call depth", 200);
/// This is far enough below the 16 bits of an exponent that sums of a few degrees still fit.
pub const DEGREE: Limit = limit("exponent or degree", 10_000);
/// An exponent is stored in 16 bits.
pub const STORED_EXPONENT: Limit = limit("exponent in a result", 65_535);
/// This is the largest signed integer of 64 bits.
pub const INDEX: Limit = limit(
    "size of an exponent, count or index",
    9_223_372_036_854_775_807,
);
pub const ORDER: Limit = limit("order", 10_000);
pub const NUMBER_BITS: Limit = limit("number size in bits", 200_000);
pub const MATRIX_SIZE: Limit = limit("matrix size in rows or columns", 4_096);
pub const SYSTEM_SIZE: Limit = limit("system size in rows", 32_000);
pub const BRANES: Limit = limit("number of branes in a system or an orbit", 1_000);
pub const GENERATOR_ORDER: Limit = limit("order of a generator of a group", 100_000_000);
pub const GROUP_SIZE: Limit = limit("number of twisted sectors", 100_000);
pub const TWIST: Limit = limit("size of a twist, a window or a number of turns", 10_000);
pub const VARIABLES: Limit = limit("number of variables of a superpotential", 20);
pub const STATES: Limit = limit("number of states or basis monomials", 25_000);
pub const EXPANSION: Limit = limit("predicted size of an expansion in terms", 20_000_000);
pub const LIST_LENGTH: Limit = limit("list length", 1_000_000);
pub const MODULI: Limit = limit("number of transcendental moduli", 128);
pub const EQUATION_ORDER: Limit = limit("order of a Picard-Fuchs equation", 24);
pub const SYSTEM_RANK: Limit = limit("rank of a system of Picard-Fuchs equations", 24);
/// The elimination is dense, and takes some seconds at this size.
pub const ANSATZ: Limit = limit("number of unknowns in an ansatz with several moduli", 2_048);
pub const SERIES_TERMS: Limit = limit("number of terms of a series in several moduli", 50_000);
pub const SOLUTIONS: Limit = limit("number of solutions with their multiplicities", 2_000);
pub const VACUUM_DEGREE: Limit = limit("degree of a solution that is used as a number", 64);
/// Proving that two conjugates have the same real part takes a polynomial of about half the square
/// of this degree.
pub const TIED_DEGREE: Limit = limit(
    "degree of a number whose conjugates tie for the largest real part",
    64,
);
pub const DIGITS: Limit = limit("number of decimal digits", 10_000);
pub const TAYLOR_TERMS: Limit = limit("number of terms in one step of a continuation", 1_000_000);
pub const TAYLOR_STEPS: Limit = limit("number of steps along a path", 100_000);
pub const DOMAINS: Limit = limit("number of fundamental domains in a picture", 100);
pub const PLOTTED_BRANES: Limit = limit("number of branes in a picture", 12);
pub const CHANGE_UNKNOWNS: Limit =
    limit("number of coefficients in a change of coordinates", 2_000);
pub const FIELD_DEGREE: Limit = limit("degree of the number field", 256);
