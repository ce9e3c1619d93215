//! How results are written. Each format has a file, and `chart`, `drawing`, `markup` and `seal` serve several.

pub mod chart;
pub mod dialects;
pub mod drawing;
pub mod format;
pub mod html;
pub mod json;
pub mod json_reports;
pub mod latex;
pub mod latex_picture;
pub mod markup;
pub mod script;
pub mod seal;
pub mod svg;
pub mod terminal;
pub mod text;
pub mod tikz;
