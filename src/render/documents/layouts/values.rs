//! Lays values out as documents.

use std::borrow::Cow;

use super::systems;
use super::vacua::decimal_beside;
use crate::algebra::{Matrix, Names};
use crate::brane::Factorization;
use crate::render::documents::coefficients::CoefficientField;
use crate::render::documents::document::{Block, Document, Math};
use crate::render::documents::item::{Content, Item};
use crate::render::documents::notation::plain;
use crate::render::documents::phrases::{GENERIC, genericity};

/// The document of any value. An algebraic number that stands alone also gets its decimal value,
/// and a list that stands for a report is shown as that, but an argument of `print` is not.
pub fn document<'a>(item: &'a Item, names: &Names) -> Document<'a> {
    if let Some(geometry) = item.geometry().filter(|_| item.truncation().is_none()) {
        let mut blocks = geometry.document(item.mark().is_generic);
        blocks.extend(
            item.remarks()
                .into_iter()
                .map(|remark| Block::Note(sentence(remark))),
        );
        return blocks;
    }
    let mut blocks = without_decimal(item, names);
    blocks.extend(decimal_beside(item).map(|value| Block::Aside(format!("about {value}"))));
    blocks
}

/// The document of a value, followed by its comments and its mark. A report, an equation or a list
/// of solutions has a layout of its own, whose heading says how far it is valid.
fn without_decimal<'a>(item: &'a Item, names: &Names) -> Document<'a> {
    let mut blocks = match item {
        Item::Report(report) => return systems::report(report),
        Item::Line(items)
            if items.iter().any(|item| matches!(item, Item::Report(_))) || items.len() == 1 =>
        {
            return items
                .iter()
                .flat_map(|item| without_decimal(item, names))
                .collect();
        }
        Item::List(items, _) if items.iter().any(|item| matches!(item, Item::Report(_))) => {
            return items
                .iter()
                .flat_map(|item| without_decimal(item, names))
                .collect();
        }
        Item::Equation(equation) => return equation.document(names),
        Item::Figure(figure) => return figure.document(),
        Item::Vacua(vacua) => {
            return vacua.document(names, genericity(names, &CoefficientField::of(item).levels));
        }
        Item::Text(text) => vec![Block::Value(Math::words(text))],
        Item::Summands(summands) => {
            let rows = summands
                .copies
                .iter()
                .map(|(name, copies)| vec![Math::words(name), Math::marks(copies)]);
            let remainder = if summands.has_rest {
                "Something else is left."
            } else {
                "Nothing is left."
            };
            vec![
                Block::Table(vec!["candidate", "copies"], rows.collect()),
                Block::Note(remainder.into()),
            ]
        }
        Item::Matrix(matrix, _) if matrix.rows() > 2 => {
            vec![Block::Value(Math::nameless_matrix(matrix))]
        }
        _ => vec![Block::Value(math(item))],
    };
    let summary = item.geometry().and_then(|geometry| geometry.summary(names));
    blocks.extend(summary.map(Block::Aside));
    blocks.extend(
        item.comments()
            .map(|remark| Block::Aside(remark.to_owned())),
    );
    blocks.extend(
        item.truncation()
            .map(|order| Block::Aside(format!("truncated: known through order {order}"))),
    );
    blocks.extend(item.mark().is_generic.then(|| Block::Aside(GENERIC.into())));
    blocks
}

/// A remark with a capital and a full stop.
fn sentence(remark: &str) -> String {
    let mut letters = remark.chars();
    let capital: String = letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .collect();
    format!("{capital}{}.", letters.as_str())
}

/// A value on one line. Polynomials, matrices and branes without labels read back. Other values are only
/// described, and `formats/script.rs` writes those so that they read back.
pub fn math(item: &Item) -> Math<'_> {
    match item {
        Item::Polynomial(polynomial, _) => Math::Polynomial(Cow::Borrowed(polynomial)),
        Item::Matrix(matrix, _) => Math::Matrix(Cow::Borrowed(matrix)),
        Item::Cokernel(matrix, _) => call("cokernel", [Math::Matrix(Cow::Borrowed(matrix))]),
        Item::Text(text) => Math::words(text),
        Item::Truth(truth, _) => Math::words(truth),
        Item::List(items, _) => Math::listed("[", items.iter().map(math), "]"),
        Item::Line(items) => Math::Row(
            items
                .iter()
                .flat_map(|item| [Math::words(" "), math(item)])
                .skip(1)
                .collect(),
        ),
        Item::Ideal(ideal) => call(
            "ideal",
            ideal
                .generators
                .iter()
                .map(|generator| Math::Polynomial(Cow::Borrowed(generator))),
        ),
        Item::Brane(factorization, ..) => brane(factorization),
        Item::Equation(shown) => {
            Math::listed("[", shown.elements().into_iter().map(Math::polynomial), "]")
        }
        Item::Vacua(vacua) => {
            let place = vacua
                .sets
                .first()
                .filter(|_| vacua.is_single)
                .map(|set| format!("[{}]", set.number));
            Math::words(format!(
                "{}({}){}",
                vacua.command(),
                vacua.name,
                place.unwrap_or_default()
            ))
        }
        Item::Approximate(number) => Math::Decimal(number.value.to_string()),
        Item::Figure(figure) => Math::words(&figure.title),
        Item::Orbifold(group) => Math::marks(plain::generators(group)),
        Item::Summands(summands) => Math::listed(
            "[",
            summands.copies.iter().map(|(_, count)| Math::marks(count)),
            "]",
        ),
        Item::Report(report) => match &report.content {
            Content::Superpotential(weff) => Math::Polynomial(Cow::Borrowed(&weff.polynomial)),
            Content::FTerms(fterms) => Math::listed(
                "[",
                fterms
                    .terms
                    .iter()
                    .map(|(_, fterm)| Math::Polynomial(Cow::Borrowed(fterm))),
                "]",
            ),
            Content::Potential(potential) => Math::Paths(&potential.cycles),
            Content::Verification {
                result: verification,
                ..
            } => Math::words(verification.failures.is_empty()),
            content => Math::words(format!("{}({})", content.command(), report.name)),
        },
    }
}

fn call<'a>(function: &str, arguments: impl IntoIterator<Item = Math<'a>>) -> Math<'a> {
    Math::Row(vec![
        Math::words(function),
        Math::listed("(", arguments, ")"),
    ])
}

/// The call `factorization(E, J)`, followed by the orbifold labels if there are any.
fn brane(factorization: &Factorization) -> Math<'static> {
    let (e, j) = factorization.blocks();
    let block = |matrix: Matrix| {
        if matrix.shape() == (1, 1) {
            Math::polynomial(matrix[(0, 0)].clone())
        } else {
            Math::Matrix(Cow::Owned(matrix))
        }
    };
    let unlabelled = call("factorization", [block(e), block(j)]);
    match &factorization.labels()[..] {
        [] => unlabelled,
        [only] => Math::Row(vec![
            unlabelled,
            Math::words(" with labels "),
            Math::marks(format!("{only:?}")),
        ]),
        labels => Math::Row(vec![
            unlabelled,
            Math::words(" with labels "),
            Math::marks(format!("{labels:?}")),
        ]),
    }
}
