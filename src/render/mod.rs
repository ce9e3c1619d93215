//! Turns results into text, LaTeX, HTML, JSON, pictures and other systems' source.
//!
//! A result becomes a `Document` for the formats that people read, and `Definitions` for
//! the formats that programs read. So each format is written once, for all results.

mod documents;
mod formats;
mod output;

pub use documents::coefficients::CoefficientField;
pub use documents::figure::Figure;
pub use documents::item::{
    Annotations, Content, Finding, Geometry, Item, ListOrigin, Report, ShownEquation, ShownNumber,
    SolutionSet, Summands, Support, Vacua,
};
pub use documents::layouts::vacua::DEFAULT_DIGITS;
pub use documents::mark::Mark;
pub use documents::notation::plain;
pub use documents::notation::plain::sector_text;
pub use formats::format::{EXTENSIONS, Format};
pub use formats::{json, seal, terminal, text};
pub use output::{DEFAULT_WIDTH, as_file, as_html, as_latex, as_picture, as_text};
