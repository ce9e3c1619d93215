//! Lays a spectrum out.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::algebra::Variable;
use crate::brane::{Pair, Parity};
use crate::deformation::{OpenString, System};
use crate::model::{Charge, Weight};
use crate::render::documents::document::{Block, Document, Math, folded};
use crate::render::documents::phrases::{plural, sector, variable_name};

/// A spectrum with this many states is too long to take in, so it opens with their counts.
const MANY_STATES: usize = 100;

/// The numbers of fermions and bosons for each sector and charge.
fn counts(system: &System) -> Block<'static> {
    // The two counts are indexed by parity, so the bosons come first.
    let mut counts: BTreeMap<(Pair, Option<&Charge>), [usize; 2]> = BTreeMap::new();
    for string in &system.strings {
        counts
            .entry((string.sector, string.charge.as_ref()))
            .or_default()[string.parity as usize] += 1;
    }
    let row = |((pair, charge), [bosons, fermions]): ((Pair, Option<&Charge>), [usize; 2])| {
        vec![
            sector(pair),
            Math::number(charge),
            Math::marks(fermions),
            Math::marks(bosons),
        ]
    };
    Block::Table(
        vec!["sector", "charge", "fermions", "bosons"],
        counts.into_iter().map(row).collect(),
    )
}

/// The table of all states. `is_filtered` says that some are off, and adds a column for that.
fn states(system: &System, is_filtered: bool) -> Block<'static> {
    let row = |string: &OpenString| {
        let (kind, switch) = match (string.parity, string.is_on) {
            (Parity::Even, _) => ("boson", ""),
            (Parity::Odd, true) => ("fermion", "on"),
            (Parity::Odd, false) => ("fermion", "off"),
        };
        let mut cells = vec![
            sector(string.sector),
            Math::words(kind),
            Math::number(string.charge.as_ref()),
            Math::number(string.weight.as_ref()),
            variable_name(&system.names, string.variable),
        ];
        cells.extend(is_filtered.then(|| Math::words(switch)));
        cells
    };
    let mut header = vec!["sector", "state", "charge", "weight", "name"];
    header.extend(is_filtered.then_some("switch"));
    Block::Table(header, system.strings.iter().map(row).collect())
}

/// The states and the bulk parameters of a system. With `matrices`, the matrix of each state
/// follows.
pub fn spectrum(system: &System, matrices: bool) -> Document<'_> {
    let is_filtered = system.strings.iter().any(|string| !string.is_on);
    let fermions = system
        .strings
        .iter()
        .filter(|string| string.parity == Parity::Odd)
        .count();
    let on = if is_filtered {
        format!(" ({} on)", system.fermions().count())
    } else {
        String::new()
    };
    let total = Block::Note(format!(
        "{}{on} and {}.",
        plural(fermions, "fermion"),
        plural(system.strings.len() - fermions, "boson")
    ));
    let mut blocks = if system.strings.len() < MANY_STATES {
        vec![states(system, is_filtered), total]
    } else {
        let list = folded("The list", [states(system, is_filtered)]);
        [
            total,
            counts(system),
            Block::Subheading("The states".into()),
        ]
        .into_iter()
        .chain(list)
        .collect()
    };
    blocks.extend(system.listing.as_ref().map(|listing| {
        Block::Note(format!(
            "The spectrum is infinite. It is listed through the charge {}.",
            listing.highest_charge.0
        ))
    }));
    if !system.bulk_parameters.is_empty() {
        let row = |(parameter, weight): &(Variable, Option<Weight>)| {
            vec![
                variable_name(&system.names, *parameter),
                Math::number(weight.as_ref()),
            ]
        };
        blocks.push(Block::Table(
            vec!["bulk parameter", "weight"],
            system.bulk_parameters.iter().map(row).collect(),
        ));
    }
    let equation = |string: &OpenString| {
        let letter = Math::name(if string.parity == Parity::Odd {
            "Psi"
        } else {
            "Phi"
        });
        let name = Math::Row(vec![
            letter,
            Math::listed("(", [variable_name(&system.names, string.variable)], ")"),
        ]);
        Block::Equation(name, Math::matrix(Cow::Owned(system.shown_matrix(string))))
    };
    if matrices {
        blocks.extend(folded("The matrices", system.strings.iter().map(equation)));
    }
    blocks
}
