//! The entry points of rendering: a result as text, as a fragment, or as a file in a given format.

use super::documents::coefficients::CoefficientField;
use super::documents::definitions::Unsupported;
use super::documents::document::Document;
use super::documents::item::{Content, Item};
use super::documents::{layouts, quiver};
use super::formats::format::Format;
use super::formats::{dialects, html, json, latex, script, seal, svg, text, tikz};
use crate::algebra::Names;
use crate::control::{Control, Stop};

/// The width of text that does not go to a terminal.
pub const DEFAULT_WIDTH: usize = 100;

/// Passes the text of a result to `send` in pieces, so that a large result is written while it is
/// formatted. It ends early if `send` returns false.
pub fn as_text(
    item: &Item,
    names: &Names,
    width: usize,
    control: &Control,
    send: &mut dyn FnMut(String) -> bool,
) -> Result<(), Stop> {
    text::document(
        &layouts::values::document(item, names),
        names,
        width,
        control,
        send,
    )
}

/// A fragment for the body of a paper. It needs `amsmath`, and `longtable` for tables.
pub fn as_latex(item: &Item, names: &Names) -> String {
    latex::fragment(&layouts::values::document(item, names), names)
}

/// A fragment for a notebook.
pub fn as_html(item: &Item, names: &Names) -> String {
    html::fragment(&layouts::values::document(item, names), names)
}

/// The SVG picture of the result of `quiver` or `plot`. Any other result has none.
pub fn as_picture(item: &Item) -> Option<String> {
    if let Some(figure) = item.figure() {
        return Some(svg::figure(figure));
    }
    let report = item
        .report()
        .filter(|report| matches!(report.content, Content::Quiver))?;
    Some(svg::picture(&quiver::Quiver::of(report)))
}

/// The title of a page: what the user called the subject of a result, or else its kind.
fn title(item: &Item) -> &str {
    match item {
        Item::Report(report) => &report.name,
        Item::Equation(shown) => &shown.name,
        Item::Vacua(vacua) => &vacua.name,
        Item::Figure(_) => "A picture",
        Item::Brane(..) => "A brane",
        Item::Matrix(..) => "A matrix",
        Item::Ideal(_) => "An ideal",
        Item::Polynomial(..) => "A formula",
        _ => "A result",
    }
}

/// The contents of an exported file, with its checksum. If there are `sections`, LaTeX and HTML
/// show them in place of the item: they are the parts of the report on a system.
pub fn as_file(
    item: &Item,
    names: &Names,
    sections: &[Item],
    format: Format,
) -> Result<String, Unsupported> {
    let document = || -> Document {
        let shown = if sections.is_empty() {
            std::slice::from_ref(item)
        } else {
            sections
        };
        shown
            .iter()
            .flat_map(|item| layouts::values::document(item, names))
            .chain(CoefficientField::of(item).remarks(names))
            .collect()
    };
    let quiver = || {
        item.report().map(quiver::Quiver::of).ok_or(Unsupported(
            "only a system, its quiver or the result of `plot` can be drawn",
        ))
    };
    let contents = match format {
        Format::Latex => latex::standalone(&document(), names),
        Format::Html => html::page(&document(), names, title(item)),
        Format::Json => format!("{}\n", json::result(names, item)),
        Format::Dot => quiver()?.dot(),
        Format::Svg => match item.figure() {
            Some(figure) => svg::figure(figure),
            None => svg::picture(&quiver()?),
        },
        Format::Tikz => {
            let figure = item
                .figure()
                .ok_or(Unsupported("only the result of `plot` is drawn in TikZ"))?;
            tikz::figure(figure, latex::escape)
        }
        Format::Script => script::source(item, names)?,
        Format::Dialect(dialect) => dialects::export::source(item, names, dialect)?,
    };
    Ok(seal::sealed(contents, format))
}
