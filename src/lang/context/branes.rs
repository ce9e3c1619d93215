//! Reads a value as a brane of one of the declared superpotentials.
//!
//! A `model` here is a superpotential: the polynomial W with its variables and weights.

use std::sync::Arc;

use indexmap::IndexSet;

use super::state::Context;
use crate::algebra::{Kind, Polynomial, Variable};
use crate::brane::{Brane, Factorization};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::source::Span;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, Value};
use crate::model::Superpotential;
use crate::{brane, model};

impl Context {
    /// Places an error at `span`. If it says that something does not fit W, it also points at the
    /// declaration of W.
    pub fn located_with_superpotential<T>(
        &self,
        result: Result<T, impl Into<brane::Error>>,
        span: &Span,
    ) -> Result<T> {
        result.map_err(|error| {
            let error = error.into();
            let is_about_model = matches!(
                error,
                brane::Error::WrongSquare { .. }
                    | brane::Error::Model(model::Error::ForeignVariables(_))
                    | brane::Error::NoPartner
                    | brane::Error::OutsideTheIdeal { .. }
            );
            let model = self.scope.models.current().filter(|_| is_about_model);
            Diagnostic::from(error)
                .at(span)
                .also(model.map(|model| &model.span), "the superpotential")
        })
    }

    /// The polynomial W of the current superpotential, if one is declared.
    pub fn potential(&self) -> Option<&Polynomial> {
        self.scope
            .models
            .current()
            .map(|model| &model.superpotential.polynomial)
    }

    /// The latest declared superpotential with this formula, or else a new one in its variables.
    pub fn model_of(&self, polynomial: &Polynomial, span: &Span) -> Result<Arc<Superpotential>> {
        if let Some(known) = self.scope.models.latest_with(polynomial) {
            return Ok(known.clone());
        }
        let variables = self.scope.names.sorted(
            polynomial
                .variables()
                .filter(|variable| variable.kind() == Kind::Coordinate),
        );
        if variables.is_empty() {
            return Err(Diagnostic::new(
                Code::InvalidArgument,
                "a superpotential must depend on its variables",
            )
            .at(span));
        }
        Ok(Arc::new(
            Superpotential::new(polynomial.clone(), variables, None, &self.control).at(span)?,
        ))
    }

    /// Reads an operand as a matrix factorization. It may be a brane, or an odd matrix that squares
    /// to a polynomial times the identity.
    pub fn factorization(&self, operand: &Operand<'_>) -> Result<BraneValue> {
        if let Value::Brane(brane) = &operand.value {
            return Ok(brane.clone());
        }
        let wrong = || {
            operand
                .wrong("a brane")
                .help("a brane is an odd matrix, factorization(E, J) or koszul((a, b), ...)")
        };
        let matrix = operand.as_matrix()?.ok_or_else(wrong)?;
        let factorization = Factorization::from_matrix(
            Arc::unwrap_or_clone(matrix.matrix),
            self.potential(),
            &self.control,
        );
        Ok(BraneValue {
            mark: matrix.mark,
            ..BraneValue::loose(self.located_with_superpotential(factorization, operand.span)?)
        })
    }

    /// The variables of a brane: first those of its superpotential in their order, and then any
    /// others that occur in it.
    pub fn variables_of(&self, value: &BraneValue) -> Vec<Variable> {
        let factorization = &value.factorization;
        let model = value
            .model
            .as_ref()
            .or(self.scope.models.latest_with(&factorization.potential));
        let used = self.scope.names.sorted(
            factorization
                .matrix
                .variables()
                .chain(factorization.potential.variables()),
        );
        let all: IndexSet<Variable> = model
            .into_iter()
            .flat_map(|model| model.variables().iter().copied())
            .chain(used)
            .collect();
        all.into_iter().collect()
    }

    /// Makes a brane of the polynomial that a factorization squares to, in the given variables.
    /// That superpotential need not be declared.
    pub fn brane_of_its_square(
        &self,
        factorization: Factorization,
        variables: Vec<Variable>,
    ) -> Result<Value> {
        let model = match self.scope.models.latest_with(&factorization.potential) {
            Some(declared) if declared.variables() == variables => declared.clone(),
            _ => Arc::new(Superpotential::new(
                factorization.potential.clone(),
                variables,
                None,
                &self.control,
            )?),
        };
        Ok(Value::Brane(BraneValue {
            model: Some(model),
            is_moved: true,
            ..BraneValue::loose(factorization)
        }))
    }

    /// The brane without its trivial summands, for a question that does not depend on the basis.
    /// A brane in which no entry is a nonzero number is returned as it is.
    pub fn minimal(&self, brane: Arc<Brane>) -> Result<Arc<Brane>> {
        if brane
            .factorization
            .matrix
            .nonzero()
            .all(|entry| entry.as_number().is_none())
        {
            return Ok(brane);
        }
        Ok(Arc::new(Brane::new(
            &brane.superpotential,
            brane.factorization.minimal(&self.control)?,
        )?))
    }

    /// Reads an operand as a brane that will share open strings with `other`. It takes the
    /// superpotential of `other` if that has the same W and all its variables. That one may have
    /// further variables only if the operand carries no superpotential, or a computed one.
    pub fn brane_beside(
        &self,
        operand: &Operand<'_>,
        other: Option<&Arc<Brane>>,
    ) -> Result<Arc<Brane>> {
        let value = self.factorization(operand)?;
        let model = other
            .map(|other| &other.superpotential)
            .filter(|model| model.polynomial == value.factorization.potential);
        let is_alike = |model: &&Arc<Superpotential>| {
            let variables = self.variables_of(&value);
            variables
                .iter()
                .all(|variable| model.variables().contains(variable))
                && (variables.len() == model.variables().len()
                    || value.model.is_none()
                    || value.is_moved)
        };
        match model.filter(is_alike) {
            Some(model) => Ok(Arc::new(self.located_with_superpotential(
                Brane::new(model, Arc::unwrap_or_clone(value.factorization)),
                operand.span,
            )?)),
            None => self.brane(operand),
        }
    }

    /// Reads two operands as branes, with one and the same superpotential where that is possible.
    pub fn pair(&self, left: &Operand<'_>, right: &Operand<'_>) -> Result<[Arc<Brane>; 2]> {
        // If the left one is no brane by itself, it is tried with the superpotential of the right.
        let left = self.brane(left).or_else(|error| {
            self.brane_beside(left, Some(&self.brane(right).map_err(|_| error)?))
        })?;
        let right = self.brane_beside(right, Some(&left))?;
        Ok([left, right])
    }

    /// As `pair`, and without trivial summands.
    pub fn minimal_pair(&self, left: &Operand<'_>, right: &Operand<'_>) -> Result<[Arc<Brane>; 2]> {
        let [left, right] = self.pair(left, right)?;
        Ok([self.minimal(left)?, self.minimal(right)?])
    }

    /// Reads an operand as a brane with a superpotential. That is the first that exists of these:
    /// the declared one that it carries, the latest declared one that it squares to, an undeclared
    /// one that it carries, and the current one.
    pub fn brane(&self, operand: &Operand<'_>) -> Result<Arc<Brane>> {
        let value = self.factorization(operand)?;
        let is_declared = |model: &&Arc<_>| self.scope.models.declaration_of(model).is_some();
        let matching = self
            .scope
            .models
            .latest_with(&value.factorization.potential);
        let model = match value
            .model
            .as_ref()
            .filter(is_declared)
            .or(matching)
            .or(value.model.as_ref())
        {
            Some(model) => model,
            None => &self.scope.model().at(operand.span)?.superpotential,
        };
        Ok(Arc::new(self.located_with_superpotential(
            Brane::new(model, Arc::unwrap_or_clone(value.factorization)),
            operand.span,
        )?))
    }
}
