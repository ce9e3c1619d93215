//! What an export must know about a computer algebra system.

use std::any::Any;

use super::identifiers::{Identifiers, NamingRules};
use super::ring::Ring;
use crate::deformation::System;
use crate::render::documents::definitions::Unsupported;
use crate::render::documents::notation::plain;

/// The syntax of one computer algebra system. Names and polynomials reach its methods as text that
/// is already in this syntax.
pub trait Dialect: Any + Sync {
    /// One line of comment, with its line break.
    fn comment(&self, text: &str) -> String;

    fn naming_rules(&self) -> NamingRules;

    /// The operator between a base and its exponent.
    fn power_operator(&self) -> &'static str {
        "^"
    }

    /// Appends an integer or a fraction, which is given by its decimal digits and has no sign.
    fn number(&self, out: &mut String, numerator: &str, denominator: Option<&str>) {
        plain::push_fraction(out, numerator, denominator);
    }

    /// A complex number from its parts, which are written like `-1.25` or `3e-30`. `None` if the system's
    /// rings hold no such numbers.
    fn decimal(&self, _parts: &[String; 2]) -> Option<String> {
        None
    }

    /// The text before and after a list of polynomials that adds them up. Only a system that cannot
    /// read a long chain of additions needs it.
    fn sum_of_list(&self) -> Option<[&'static str; 2]> {
        None
    }

    /// Whether polynomials belong to a declared ring. If so, a constant is defined by its relation.
    /// If not, polynomials are expressions in symbols, and a constant is a complex number.
    fn has_rings(&self) -> bool;

    /// The lines that declare the coefficients and the variables. Any further names that they need
    /// come from `identifiers`.
    fn declare_ring(
        &self,
        ring: &Ring,
        identifiers: &mut Identifiers,
    ) -> Result<String, Unsupported>;

    /// An expression for all monomials of one degree in the parameters, which the user adds to an
    /// ideal to compute near the origin. It is `None` if `declare_ring` uses a local ordering instead.
    fn monomials_of_degree(&self, parameters: &[String], degree: u32) -> Option<String>;

    fn define_polynomial(&self, name: &str, polynomial: &str, ring: &Ring) -> String;

    fn define_matrix(&self, name: &str, matrix: &SpelledMatrix, ring: &Ring) -> String;

    /// `is_ideal` says that the polynomials stand for the ideal that they generate.
    fn define_list(&self, name: &str, entries: &[String], is_ideal: bool, ring: &Ring) -> String;

    /// Whether the system has routines that deform a brane, which `deformation_problem` calls.
    fn can_deform(&self) -> bool {
        false
    }

    /// Code that deforms some branes with the routines of the other system, if it has any. It ends
    /// the export of a `System`, in which `defined` are the names of W, E1, J1, E2, J2 and so on.
    fn deformation_problem(
        &self,
        _system: &System,
        _defined: &[String],
        _ring: &Ring,
        _identifiers: &mut Identifiers,
    ) -> Result<String, Unsupported> {
        Ok(String::new())
    }
}

/// A dialect holds no data, so its type identifies it.
impl PartialEq for dyn Dialect {
    fn eq(&self, other: &Self) -> bool {
        self.type_id() == other.type_id()
    }
}

/// A matrix whose entries are written in a dialect.
pub struct SpelledMatrix {
    pub rows: Vec<Vec<String>>,
    pub columns: usize,
}

impl SpelledMatrix {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty() || self.columns == 0
    }

    /// The rows on lines of their own, each between the two brackets.
    pub fn bracketed_rows(&self, open: &str, close: &str) -> String {
        let bracketed = |row: &Vec<String>| format!("{open}{}{close}", row.join(", "));
        one_per_line(&self.rows.iter().map(bracketed).collect::<Vec<_>>())
    }
}

/// The entries of a list, separated by commas, on indented lines of their own.
pub fn one_per_line(entries: &[String]) -> String {
    entries.join(",\n  ")
}
