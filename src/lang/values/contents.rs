//! The variables and constants that a value holds.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::value::{Function, Value};
use crate::algebra::{Matrix, Number, NumberField, Polynomial, Variable};
use crate::deformation::System;

/// What occurs in some values. A constant may leave the field once no value holds it, so every
/// number in a value must be seen here.
#[derive(Default)]
pub struct Contents {
    /// The variables that occur, and the generators of the fields of the coefficients.
    pub variables: FxHashSet<Variable>,
    /// Whether some coefficient depends on a modulus.
    pub has_moduli: bool,
    /// The functions that were visited. They can share what they capture, so visiting one again
    /// could take exponential time.
    seen: FxHashSet<*const Function>,
}

impl Contents {
    pub fn of<'a>(values: impl IntoIterator<Item = &'a Value>) -> Contents {
        let mut contents = Contents::default();
        values.into_iter().for_each(|value| contents.add(value));
        contents
    }

    pub fn add_polynomial(&mut self, polynomial: &Polynomial) {
        let constants = NumberField::used_by(polynomial.iter().map(|(_, coefficient)| coefficient));
        self.has_moduli |= polynomial
            .iter()
            .any(|(_, coefficient)| coefficient.has_moduli());
        self.variables.extend(
            polynomial
                .variables()
                .chain(constants.iter().map(|field| field.generator)),
        );
    }

    fn add_matrix(&mut self, matrix: &Matrix) {
        matrix
            .nonzero()
            .for_each(|entry| self.add_polynomial(entry));
    }

    /// Adds the data that define a system. Every result about it is written in their numbers.
    fn add_system(&mut self, system: &System) {
        self.variables.extend(system.parameters());
        self.add_polynomial(&system.bulk);
        self.add_polynomial(&system.model().polynomial);
        system
            .branes()
            .iter()
            .for_each(|brane| self.add_matrix(&brane.factorization.matrix));
        system
            .declared_states()
            .for_each(|(.., matrix)| self.add_matrix(matrix));
        system
            .choices()
            .for_each(|(.., matrix)| self.add_matrix(matrix));
    }

    pub fn add(&mut self, value: &Value) {
        match value {
            Value::Polynomial(polynomial, _) => self.add_polynomial(polynomial),
            Value::Matrix(value) => {
                self.add_matrix(&value.matrix);
                value
                    .sector
                    .iter()
                    .flatten()
                    .for_each(|brane| self.add_matrix(&brane.factorization.matrix));
            }
            Value::Cokernel(matrix, _) => self.add_matrix(matrix),
            Value::List(list) => {
                list.items.iter().for_each(|item| self.add(item));
                list.annotations
                    .unit
                    .iter()
                    .for_each(|unit| self.add_polynomial(&unit.clone().into()));
            }
            Value::Lazy(list, _) => list.ingredients.iter().for_each(|value| self.add(value)),
            Value::Ideal(ideal) => ideal
                .generators
                .iter()
                .for_each(|generator| self.add_polynomial(generator)),
            Value::Brane(brane) => {
                self.add_matrix(&brane.factorization.matrix);
                self.add_polynomial(&brane.factorization.potential);
            }
            Value::Bulk(bulk) => self.add_polynomial(&bulk.polynomial),
            Value::System(value) => self.add_system(&value.system),
            Value::Report(report) => self.add_system(&report.system),
            Value::FTerm(system, _) => self.add_system(system),
            Value::Vacua(vacua, _) => {
                self.variables.extend(&vacua.unknowns);
                self.has_moduli |= vacua.numbers().any(Number::has_moduli);
                self.variables.extend(
                    NumberField::used_by(vacua.numbers())
                        .iter()
                        .map(|field| field.generator),
                );
            }
            Value::Equation(shown) => shown
                .equation
                .numbers()
                .for_each(|number| self.add_polynomial(&number.clone().into())),
            Value::Function(function) => {
                if self.seen.insert(Arc::as_ptr(function)) {
                    function
                        .captured
                        .iter()
                        .for_each(|(_, value)| self.add(value));
                }
            }
            Value::Dormant(_)
            | Value::Approximate(_)
            | Value::Figure(_)
            | Value::Text(_)
            | Value::Truth(..)
            | Value::Orbifold(_)
            | Value::Summands(_) => {}
        }
    }
}
