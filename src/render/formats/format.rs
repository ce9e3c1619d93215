//! The formats that a file can have, and the extension of each.

use super::dialects::dialect::Dialect;
use super::dialects::macaulay2::Macaulay2;
use super::dialects::mathematica::Mathematica;
use super::dialects::singular::Singular;
use super::dialects::sympy::Sympy;

/// A file format of `export`.
#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Latex,
    Json,
    /// Source code for a computer algebra system.
    Dialect(&'static dyn Dialect),
    Dot,
    Svg,
    Tikz,
    Html,
    /// A script in massey's own language.
    Script,
}

impl Format {
    /// Whether a single brane is exported as the system of that brane, and not as a matrix.
    pub fn shows_branes_as_systems(self) -> bool {
        match self {
            Format::Dot | Format::Svg | Format::Html => true,
            Format::Dialect(dialect) => dialect.can_deform(),
            Format::Latex | Format::Tikz | Format::Json | Format::Script => false,
        }
    }
}

pub const EXTENSIONS: &[(&str, Format)] = &[
    ("tex", Format::Latex),
    ("json", Format::Json),
    ("sing", Format::Dialect(&Singular)),
    ("m2", Format::Dialect(&Macaulay2)),
    ("wl", Format::Dialect(&Mathematica)),
    ("py", Format::Dialect(&Sympy)),
    ("dot", Format::Dot),
    ("svg", Format::Svg),
    ("tikz", Format::Tikz),
    ("html", Format::Html),
    ("mf", Format::Script),
];
