//! Names the singular points away from the origin at which states live.

use crate::algebra::{Conjugates, Kind, Number, Polynomial};
use crate::deformation::System;
use crate::render::documents::document::{Block, Document};
use crate::render::documents::notation::plain;

/// Each set of conjugates as a text, such as "(x, y) = (-1, 1)".
pub fn other_points(system: &System, sets: &[Conjugates]) -> Vec<String> {
    let (mut names, variables) = (system.names.clone(), system.model().variables());
    // The letter for a root must differ from all constants and coordinates.
    let mut name = "t".to_owned();
    while names
        .of_kind(Kind::Constant)
        .chain(variables.iter().copied())
        .any(|known| names.of(known) == name)
    {
        name.push('a');
    }
    let Ok(letter) = names.variable(&name, Kind::Symbol) else {
        return Vec::new();
    };
    let written = |coefficients: &[Number]| {
        plain::polynomial(&names, &Polynomial::univariate(coefficients, letter))
    };
    let left: Vec<&str> = variables
        .iter()
        .map(|variable| names.of(variable))
        .collect();
    let describe = |set: &Conjugates| {
        let coordinate = |index| match set.plain_value(index) {
            Some(value) => written(&value),
            None => format!(
                "({})/({})",
                written(&set.numerators[index]),
                written(&set.denominator)
            ),
        };
        let right: Vec<String> = (0..variables.len()).map(coordinate).collect();
        let point = format!("({}) = ({})", left.join(", "), right.join(", "));
        match set.degree() {
            1 => point,
            _ => format!("{point} where {} = 0", written(&set.minimal)),
        }
    };
    sets.iter().map(describe).collect()
}

/// The note that some states live away from the origin. It names the points unless `sets` is empty.
pub fn note_on_other_points(system: &System, sets: &[Conjugates]) -> Document<'static> {
    let points = other_points(system, sets);
    let listed = if points.is_empty() {
        String::new()
    } else {
        format!(": {}", points.join("; "))
    };
    vec![Block::Note(format!(
        "This includes states at singular points of W = 0 away from the origin{listed}. `local` leaves them out."
    ))]
}
