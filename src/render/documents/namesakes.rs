//! Finds the names in a document that would be typeset alike, such as `u1` and `u_1`.

use std::collections::{BTreeSet, HashSet};

use rustc_hash::FxHashSet;

use super::document::{Block, Math};
use crate::algebra::{Names, NumberField, Polynomial, Variable};
use crate::sorting::Sorting;

/// The variables, constants and other names that some formulas contain.
#[derive(Default)]
struct NamesInUse<'a> {
    variables: FxHashSet<Variable>,
    names: BTreeSet<&'a str>,
}

impl<'a> NamesInUse<'a> {
    fn polynomial(&mut self, polynomial: &Polynomial) {
        let constants = NumberField::used_by(polynomial.iter().map(|(_, coefficient)| coefficient));
        self.variables.extend(
            polynomial
                .variables()
                .chain(constants.iter().map(|field| field.generator)),
        );
    }

    fn math(&mut self, math: &'a Math<'_>) {
        match math {
            Math::Polynomial(polynomial) | Math::Combination(polynomial) => {
                self.polynomial(polynomial)
            }
            Math::Paths(paths) => {
                self.variables
                    .extend(paths.keys().flat_map(|path| path.arrows.iter().copied()));
                self.polynomial(&paths.map_keys(|path| path.central.clone()));
            }
            Math::Products(products) => products
                .iter()
                .flatten()
                .for_each(|(factor, _)| self.polynomial(factor)),
            Math::Scalar(factor, _) => self.polynomial(factor),
            Math::Matrix(matrix) => matrix.nonzero().for_each(|entry| self.polynomial(entry)),
            Math::Name(name) => drop(self.names.insert(name)),
            Math::Row(parts) => parts.iter().for_each(|part| self.math(part)),
            Math::Decimal(_) | Math::Marks(_) | Math::Words(_) => {}
        }
    }
}

/// The names that must be written letter for letter. Of those that look alike, the shortest keeps
/// its typeset form. Two names look alike if `typeset` gives the same text for both.
pub fn to_be_spelled_out(
    blocks: &[Block<'_>],
    names: &Names,
    typeset: fn(&str) -> String,
) -> HashSet<String> {
    let mut found = NamesInUse::default();
    for block in blocks {
        match block {
            Block::Equation(left, right) => {
                [left, right].into_iter().for_each(|side| found.math(side))
            }
            Block::Value(value) => found.math(value),
            Block::Table(_, rows) => rows.iter().flatten().for_each(|cell| found.math(cell)),
            _ => {}
        }
    }
    found
        .names
        .extend(found.variables.iter().map(|variable| names.of(*variable)));
    let mut names = Vec::from_iter(found.names);
    names.order_by_key(|name| name.chars().count());
    let mut forms = HashSet::new();
    let mut spelled_out = HashSet::new();
    for name in names {
        let is_new_form = forms.insert(typeset(name));
        if !is_new_form {
            spelled_out.insert(name.to_owned());
        }
    }
    spelled_out
}
