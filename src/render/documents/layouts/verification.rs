//! Lays the outcome of `verify` out as a document.

use std::borrow::Cow;

use crate::algebra::Names;
use crate::deformation::{Failure, GradientCheck, System, Verification};
use crate::render::documents::document::{Block, Document, Math};
use crate::render::documents::notation::plain::sector_text;
use crate::render::documents::phrases::{
    NOT_CANONICAL, SMALLER_IDEAL, extent_text, sector, variable_name,
};
use crate::{brane, deformation, model};

/// Up to this many terms, which is about a screenful, `verify` shows its combinations of F-terms
/// without the option `details`.
const SHORT_COMBINATIONS: usize = 120;

/// Why a system has no effective superpotential, in a few words.
pub fn absence(reason: &deformation::Error) -> &'static str {
    match reason {
        deformation::Error::EvenDimension => "there is none for an even number of variables",
        deformation::Error::Brane(brane::Error::Model(model::Error::NotIsolated { .. })) => {
            "the critical points of W are not isolated, so there is no pairing"
        }
        _ => "the orbifold does not preserve the volume form",
    }
}

/// The words for a check that failed, and the difference that should have been zero.
pub fn failure<'a>(names: &Names, failure: &'a Failure) -> (String, Math<'a>) {
    let polynomial = |difference| Math::Polynomial(Cow::Borrowed(difference));
    match failure {
        Failure::LinearPart { sector, difference } => (
            format!(
                "the block {} of Q_def does not start with Q and its fermions",
                sector_text(*sector)
            ),
            Math::Matrix(Cow::Borrowed(difference)),
        ),
        Failure::Square {
            sector,
            row,
            column,
            difference,
        } => (
            format!(
                "the entry [{}, {}] in the block {} of Q_def^2 is wrong",
                row + 1,
                column + 1,
                sector_text(*sector)
            ),
            polynomial(difference),
        ),
        Failure::Derivative {
            parameter,
            difference,
        } => (
            format!(
                "the derivative of W_eff by {} is wrong",
                names.of(parameter)
            ),
            polynomial(difference),
        ),
        Failure::Normalization {
            parameter,
            difference,
        } => (
            format!(
                "the derivative of W_eff by {} does not start with the pairing",
                names.of(parameter)
            ),
            polynomial(difference),
        ),
        Failure::SmallerIdeal => (
            "the gradient of W_eff generates less than the F-terms".into(),
            Math::words("unknown"),
        ),
    }
}

/// The failed checks, if there are any. Otherwise the verdict, and then the rests of Q_def^2 and
/// the derivatives of W_eff as combinations of F-terms. Long ones are shown only with `details`.
pub fn verification<'a>(system: &System, result: &'a Verification, details: bool) -> Document<'a> {
    let mut blocks = Vec::new();
    for (message, difference) in result
        .failures
        .iter()
        .map(|failed_check| failure(&system.names, failed_check))
    {
        blocks.extend([
            Block::Note(format!("FAILED: {message}.")),
            Block::Equation(Math::words("difference"), difference),
        ]);
    }
    if !blocks.is_empty() {
        return blocks;
    }
    let mut blocks = verdict(system, result);
    let derivatives = match &result.gradient {
        GradientCheck::Done { gradient, .. } => &gradient[..],
        GradientCheck::Absent(_) => &[],
    };
    let rests = result
        .rests
        .iter()
        .flat_map(|(_, rest)| rest.support().map(|(_, _, entry)| entry));
    let terms: usize = rests
        .chain(derivatives.iter().map(|(_, derivative)| derivative))
        .map(|combination| combination.len())
        .sum();
    if terms > SHORT_COMBINATIONS && !details {
        blocks.push(Block::Note(format!(
            "The combinations of F-terms have {terms} terms. The option `details` shows them."
        )));
        return blocks;
    }
    for (pair, rest) in &result.rests {
        for (row, column, entry) in rest.support() {
            let name = Math::Row(vec![
                Math::words("rest"),
                sector(*pair),
                Math::marks(format!("[{}, {}]", row + 1, column + 1)),
            ]);
            blocks.push(Block::Equation(
                name,
                Math::Combination(Cow::Borrowed(entry)),
            ));
        }
    }
    for (parameter, combination) in derivatives {
        let name = Math::Row(vec![
            Math::words("d"),
            Math::name("W_eff"),
            Math::marks("/"),
            Math::words("d"),
            variable_name(&system.names, *parameter),
        ]);
        blocks.push(Block::Equation(
            name,
            Math::Combination(Cow::Borrowed(combination)),
        ));
    }
    blocks
}

/// What a verification without failures has proved.
fn verdict(system: &System, result: &Verification) -> Document<'static> {
    let scope = if result.holds_everywhere() {
        "everywhere"
    } else {
        "near the origin"
    };
    let bulk = if system.bulk.is_zero() { "" } else { " + bulk" };
    let rest = if result.rests.is_empty() {
        ", with no rest"
    } else {
        " + rest, and the rest is a combination of F-terms"
    };
    let mut notes = vec![
        format!("All checks passed. They hold {scope}."),
        format!("Q_def^2 = W{bulk} + sum of f*Phi{rest}."),
    ];
    match &result.gradient {
        GradientCheck::Absent(reason) => {
            notes.push(format!("W_eff was not checked: {}.", absence(reason)))
        }
        GradientCheck::Done {
            extent,
            generates_ideal,
            generates_ideal_everywhere,
            is_canonical,
            ..
        } => {
            let claim = match (generates_ideal, generates_ideal_everywhere) {
                (true, true) => "generates the ideal of the F-terms",
                (true, false) => "generates the ideal of the F-terms near the origin",
                (false, _) => "lies in the ideal of the F-terms",
            };
            notes.push(format!(
                "The gradient of W_eff {claim} ({}).",
                extent_text(*extent)
            ));
            notes.extend((!generates_ideal).then(|| SMALLER_IDEAL.into()));
            notes.extend((!is_canonical).then(|| NOT_CANONICAL.into()));
        }
    }
    notes.into_iter().map(Block::Note).collect()
}
