//! The formats that a file can have, and the extension of each.

use super::dialects::dialect::Dialect;
use super::dialects::macaulay2::Macaulay2;
use super::dialects::mathematica::Mathematica;
use super::dialects::sympy::Sympy;

/// A file format of `export`.
#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Latex,
    Json,
    /// The one dialect that the interpreter must tell apart: it exports a single brane as a system,
    /// so that the file calls `mod_versal`.
    Singular,
    /// Source code for any other computer algebra system.
    Dialect(&'static dyn Dialect),
    Dot,
    Svg,
    Html,
    /// A script in massey's own language.
    Script,
}

pub const EXTENSIONS: &[(&str, Format)] = &[
    ("tex", Format::Latex),
    ("json", Format::Json),
    ("sing", Format::Singular),
    ("m2", Format::Dialect(&Macaulay2)),
    ("wl", Format::Dialect(&Mathematica)),
    ("py", Format::Dialect(&Sympy)),
    ("dot", Format::Dot),
    ("svg", Format::Svg),
    ("html", Format::Html),
    ("mf", Format::Script),
];
