//! The declaration of bulk deformations.
//!
//! A bulk deformation is what is added to W. The versal one is the sum of s_m m over the monomials m
//! of a basis of the Jacobi ring. The weight of the parameter s_m is that of W minus that of m.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::algebra::{Kind, Monomial, Number, Polynomial, Variable, Word};
use crate::control::Control;
use crate::deformation::Bulk;
use crate::lang::context::scope::expect_distinct;
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::diagnostics::wording::brief;
use crate::lang::syntax::tree::{Expression, Form, Name};
use crate::lang::values::value::Value;
use crate::model::{Orbifold, Superpotential, flat_deformation};
use crate::sorting::Sorting;

/// Which monomials of the Jacobi ring `versal` takes.
#[derive(Default)]
struct Selection {
    /// Whether the parameters are to be flat coordinates, as `flat` asks.
    is_flat: bool,
    /// If there is a group, only the monomials that it fixes are taken.
    group: Option<Arc<Orbifold>>,
    /// The filters on the weight of a parameter. Each is a bound, with the outcomes of the
    /// comparison that pass.
    bounds: Vec<(&'static [Ordering], Number)>,
}

impl Context {
    /// Reads `versal` or `flat`, with any arguments. Returns `None` for every other expression, and
    /// if the user has defined that name.
    fn selection(&mut self, value: &Expression) -> Result<Option<Selection>> {
        let (word, call) = match &value.form {
            Form::Name(word) => (word, None),
            Form::Call(call) => (&call.function.text, Some(call)),
            _ => return Ok(None),
        };
        if !matches!(word.as_str(), "versal" | "flat") || self.find(word).is_some() {
            return Ok(None);
        }
        let mut selection = Selection {
            is_flat: word == "flat",
            ..Selection::default()
        };
        let Some(call) = call else {
            return Ok(Some(selection));
        };
        for argument in &call.arguments {
            if let Form::Comparison(relation, sides) = &argument.form
                && matches!(&sides[0].form, Form::Name(word) if word == "weight")
                && !relation.orderings().is_empty()
            {
                selection.bounds.push((
                    relation.orderings(),
                    self.exact_operand(&sides[1])?.rational()?,
                ));
                continue;
            }
            let operand = self.operand(argument)?;
            match (&operand.value, &selection.group) {
                (Value::Orbifold(group), None) => selection.group = Some(group.clone()),
                _ => {
                    return Err(
                        operand.wrong("one orbifold group, or a filter such as `weight == 0`")
                    );
                }
            }
        }
        for (name, bound) in &call.named {
            let Some(bound) = bound.as_ref().filter(|_| name.text == "weight") else {
                let error = Diagnostic::new(
                    Code::UnknownOption,
                    format!("there is no option `{}`", name.text),
                );
                return Err(error
                    .at(&name.span)
                    .help("a filter is written like `weight == 0`"));
            };
            selection
                .bounds
                .push((&[Ordering::Equal], self.exact_operand(bound)?.rational()?));
        }
        Ok(Some(selection))
    }

    /// Evaluates the declaration `bulk name(names) = value`.
    pub fn bulk(&mut self, name: &Name, names: &[Name], value: &Expression) -> Result<Value> {
        expect_distinct(std::iter::once(name).chain(names))?;
        let model = self.scope.model().at(&name.span)?.superpotential.clone();
        let parameters = names
            .iter()
            .map(|name| self.bind_variable(name, Kind::Central))
            .collect::<Result<Vec<_>>>()?;
        if let Some(selection) = self.selection(value)? {
            return self.versal(&model, &selection, parameters, value);
        }
        let hint = |error: Diagnostic| {
            if names.is_empty() && error.code == Code::UnknownName {
                error.help(format!(
                    "list the parameters: bulk {}(s, t) = ...",
                    name.text
                ))
            } else {
                error
            }
        };
        let polynomial = self.exact_operand(value).map_err(hint)?.polynomial()?;
        let others = polynomial
            .variables()
            .filter(|variable| !parameters.contains(variable) && variable.kind() != Kind::Symbol);
        self.located_with_superpotential(model.expect_no_foreign_variables(others), &value.span)?;
        let without_parameters = polynomial.filtered(|monomial| monomial.order() == 0);
        if !without_parameters.is_zero() {
            return Err(Diagnostic::new(
                Code::InvalidBulk,
                format!(
                    "a bulk deformation must vanish with its parameters, but {} has none",
                    brief(&self.scope.names, &without_parameters)
                ),
            )
            .at(&value.span)
            .help(
                "write only what is added to W, with a parameter in each term: bulk B(s) = s*x^2",
            ));
        }
        Ok(Value::Bulk(Arc::new(Bulk {
            parameters,
            polynomial,
        })))
    }

    /// The versal deformation, with a parameter for each selected basis monomial of the Jacobi
    /// ring. Without given names, the parameters are called `s` with their weight if the weights
    /// are distinct and not negative, and are numbered otherwise.
    fn versal(
        &mut self,
        model: &Superpotential,
        selection: &Selection,
        mut parameters: Vec<Variable>,
        value: &Expression,
    ) -> Result<Value> {
        let jacobi = model.jacobi_ring(&self.control).at(&value.span)?;
        let basis = jacobi.basis(&self.control).at(&value.span)?;
        let mut monomials: Vec<Monomial> = basis
            .iter()
            .map(|&term| model.packing.monomial(term))
            .collect();
        if let Some(group) = &selection.group {
            monomials.retain(|monomial| group.character(monomial) == group.trivial());
        }
        // The weights of the parameters then ascend.
        monomials.order_by_key(|monomial| std::cmp::Reverse(model.weight(monomial)));
        let of_all_weights = monomials.clone();
        for (orderings, bound) in &selection.bounds {
            let Some(weights) = &model.weights else {
                return Err(
                    Diagnostic::new(Code::NoCharges, "W has no weights to filter by")
                        .at(&value.span),
                );
            };
            monomials.retain(|monomial| {
                let weight =
                    Number::from(weights.degree - model.weigh(monomial, &weights.variables));
                weight
                    .compare(bound)
                    .is_some_and(|ordering| orderings.contains(&ordering))
            });
        }
        if parameters.is_empty() {
            let weights: Option<Vec<i64>> = monomials
                .iter()
                .map(|monomial| Some(model.weights.as_ref()?.degree - model.weight(monomial)?))
                .collect();
            let distinct_weights = weights.filter(|weights| {
                weights.is_sorted_by(|a, b| a < b) && weights.iter().all(|&weight| weight >= 0)
            });
            for number in distinct_weights.unwrap_or_else(|| (1..=monomials.len() as i64).collect())
            {
                let name = self.free_name(format!("s{number}"));
                parameters.push(
                    self.scope
                        .names
                        .variable(&name, Kind::Central)
                        .at(&value.span)?,
                );
                self.scope.bind_automatic(
                    &name,
                    Polynomial::from(parameters[parameters.len() - 1]).into(),
                );
            }
        } else if parameters.len() != monomials.len() {
            return Err(Diagnostic::new(
                Code::InvalidBulk,
                format!(
                    "the versal deformation has {} parameters, not {}",
                    monomials.len(),
                    parameters.len()
                ),
            )
            .at(&value.span));
        }
        let terms: Vec<(Monomial, Variable)> = monomials
            .into_iter()
            .zip(parameters.iter().copied())
            .collect();
        let term = |(monomial, parameter): &(Monomial, Variable)| {
            (
                monomial.beside(&(*parameter).into()),
                model.ground_field().one(),
            )
        };
        let polynomial = match selection.is_flat {
            true => flat(model, of_all_weights, &terms, &self.control).at(&value.span)?,
            false => terms.iter().map(term).collect(),
        };
        Ok(Value::Bulk(Arc::new(Bulk {
            parameters,
            polynomial,
        })))
    }
}

/// The deformation of W in flat coordinates. It is computed for all the monomials, and then the
/// coordinates of those that are not selected are set to zero.
fn flat(
    model: &Superpotential,
    monomials: Vec<Monomial>,
    selected: &[(Monomial, Variable)],
    control: &Control,
) -> Result<Polynomial> {
    // Without weights both sides of the comparison are `None`, so it fails.
    let degree = model.weights.as_ref().map(|weights| weights.degree);
    if !monomials
        .iter()
        .all(|monomial| model.weight(monomial) < degree)
    {
        let message = "could not compute flat coordinates: they need weights, and a positive one for every parameter of `versal`";
        return Err(Diagnostic::new(Code::InvalidBulk, message)
            .help("that holds for the simple singularities; otherwise use `versal`"));
    }
    // A monomial that is not selected gets an auxiliary variable as its coordinate.
    let mut terms = Vec::new();
    for (index, monomial) in monomials.into_iter().enumerate() {
        let parameter = selected
            .iter()
            .find(|(chosen, _)| *chosen == monomial)
            .map(|&(_, parameter)| parameter);
        terms.push((monomial, parameter.unwrap_or(Variable::auxiliary(index)?)));
    }
    let deformation = flat_deformation(model, &terms, control)?;
    Ok(deformation.filtered(|monomial| monomial.degree_in(Kind::Auxiliary) == 0))
}
