//! The statements that bind names, apart from systems.

use std::sync::Arc;

use num_integer::Integer;

use crate::algebra::{Kind, Number, Polynomial, Variable, has_positive_weights, smallest_integers};
use crate::brane::Brane;
use crate::lang::context::scope::expect_distinct;
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::syntax::tree::{Action, Expression, Name};
use crate::lang::values::lazy::Demand;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{BraneValue, Function, Value};
use crate::limits;
use crate::model::{Orbifold, Superpotential};
use crate::render::Mark;

impl Context {
    /// Runs a statement that binds names. Any other statement is ignored.
    pub fn declare(&mut self, action: &Action) -> Result<()> {
        let (name, value) = match action {
            Action::Superpotential {
                name,
                variables,
                value,
                weights,
            } => {
                return self.declare_superpotential(name, variables, value, weights.as_ref());
            }
            Action::Symbols { names, role } => return self.declare_symbols(names, role.as_ref()),
            Action::System {
                name,
                branes,
                clauses,
            } => (name, self.system(name, branes, clauses)?),
            Action::Brane { name, value } => (name, self.checked_brane(name, value)?),
            Action::Bulk {
                name,
                parameters,
                value,
            } => (name, self.bulk(name, parameters, value)?),
            Action::Root {
                name,
                sides,
                is_modulus,
                near,
            } => {
                let root = self.root(name, sides, *is_modulus, near.as_ref())?;
                return self.bind_constant(name, root);
            }
            Action::Constant { name, value } => {
                let value = self.constant(name, value)?;
                return self.bind_constant(name, value);
            }
            Action::Orbifold { name, generators } => (name, self.orbifold(generators)?),
            Action::Function {
                name,
                parameters,
                body,
            } => (name, self.function(name, parameters, body)?),
            Action::Let { name, value } => match self.evaluate_for(value, Demand::Length)? {
                Value::Brane(brane) => (
                    name,
                    Value::Brane(BraneValue {
                        name: Some(name.text.clone()),
                        ..brane
                    }),
                ),
                value => (name, value),
            },
            _ => return Ok(()),
        };
        self.scope.bind(name, value)
    }

    /// Evaluates a part of a declaration that cannot carry the mark of a truncation, and warns if
    /// it has one.
    pub fn exact_operand<'a>(&mut self, expression: &'a Expression) -> Result<Operand<'a>> {
        let operand = self.operand(expression)?;
        self.warn_of_dropped_mark(operand.through(), &expression.span);
        Ok(operand)
    }

    /// Evaluates `superpotential name(names) = value`, with any weights of the variables, and makes
    /// it the current superpotential.
    fn declare_superpotential(
        &mut self,
        name: &Name,
        names: &[Name],
        value: &Expression,
        weights: Option<&Expression>,
    ) -> Result<()> {
        expect_distinct(std::iter::once(name).chain(names))?;
        let variables = names
            .iter()
            .map(|name| self.bind_variable(name, Kind::Coordinate))
            .collect::<Result<Vec<_>>>()?;
        let hint = |error: Diagnostic| {
            if error.code == Code::UnknownName && error.is_advice {
                error.help(
                    "list it among the variables, give it a value with `let` or `constant`, or declare it with `modulus`",
                )
            } else {
                error
            }
        };
        let formula = self.exact_operand(value).map_err(hint)?;
        let polynomial = formula.polynomial()?;
        if polynomial.degree() == 0 {
            return Err(formula.invalid("a superpotential must depend on its variables"));
        }
        let weights = weights
            .map(|weights| self.exact_operand(weights))
            .transpose()?;
        let given = weights.as_ref().map(|weights| {
            let fractions: Vec<Number> = weights
                .spliced()
                .iter()
                .map(Operand::rational)
                .collect::<Result<_>>()?;
            let given = smallest_integers(&fractions).unwrap_or_default();
            if given.len() != variables.len() {
                return Err(weights.invalid(format!(
                    "expected one positive weight for each of the {} variables, in ratios below \
                     2^30",
                    variables.len()
                )));
            }
            Ok(given)
        });
        let superpotential = Superpotential::new(
            polynomial.clone(),
            variables,
            given.transpose()?,
            &self.control,
        )
        .at(&value.span)?;
        if superpotential.weights.is_none()
            && has_positive_weights(&polynomial, superpotential.variables(), &self.control)?
        {
            let warning = Diagnostic::new(
                Code::WeightsTooLarge,
                "W is quasi-homogeneous, but has a weight above 2^30: it is computed without \
                 charges",
            );
            self.warn(warning.at(&value.span));
        }
        self.scope
            .models
            .declare(superpotential, &name.text, &value.span);
        self.scope.bind(name, polynomial.into())
    }

    /// Binds a name to a variable of this kind, after any warning that `warn_of_namesake` has.
    pub fn bind_variable(&mut self, name: &Name, kind: Kind) -> Result<Variable> {
        self.warn_of_namesake(name, kind);
        self.scope.bind_variable(name, kind)
    }

    /// Evaluates `symbol names`, or `symbol names as role`.
    fn declare_symbols(&mut self, names: &[Name], role: Option<&Name>) -> Result<()> {
        expect_distinct(names)?;
        let kind = match role.map(|role| (role.text.as_str(), role)) {
            None => Kind::Symbol,
            Some(("variable" | "variables", _)) => Kind::Coordinate,
            Some(("parameter" | "parameters", _)) => Kind::Parameter,
            Some(("bulk", _)) => Kind::Central,
            Some((_, role)) => {
                return Err(Diagnostic::new(
                    Code::Syntax,
                    "expected `variables`, `parameters` or `bulk`",
                )
                .at(&role.span));
            }
        };
        for name in names {
            let is_automatic =
                kind == Kind::Parameter && self.scope.declaration(&name.text).is_none();
            let variable = self.bind_variable(name, kind)?;
            // Such a symbol stands for the parameter of some system. It is bound as an automatic
            // name, without a place, so that systems may still give this name to a fermion.
            if is_automatic {
                self.scope
                    .set(&name.text, Polynomial::from(variable).into(), None);
            }
        }
        Ok(())
    }

    /// Evaluates `brane name = value`, and checks that the matrix squares to the superpotential.
    fn checked_brane(&mut self, name: &Name, value: &Expression) -> Result<Value> {
        let operand = self.operand(value)?;
        let unchecked = self.factorization(&operand)?;
        // A brane keeps its own superpotential if it has been moved to it, or if none is declared.
        let model = match &unchecked.model {
            Some(model) if unchecked.is_moved || self.scope.models.current().is_none() => {
                model.clone()
            }
            _ => self.scope.model().at(&value.span)?.superpotential.clone(),
        };
        let brane = self.located_with_superpotential(
            Brane::new(&model, Arc::unwrap_or_clone(unchecked.factorization)),
            &value.span,
        )?;
        Ok(Value::Brane(BraneValue {
            factorization: Arc::new(brane.factorization),
            model: Some(model),
            is_moved: unchecked.is_moved,
            name_before_labels: None,
            name: Some(name.text.clone()),
            // It squares to W exactly, whatever it was made from.
            mark: Mark::NONE,
        }))
    }

    /// Evaluates the generators (k_1, ..., k_n)/N of a group, and checks that each fixes W. Each is
    /// written as a tuple, with any divisor N.
    fn orbifold(&mut self, written: &[(Expression, Option<Expression>)]) -> Result<Value> {
        let model = self.scope.model().at(&written[0].0.span)?.clone();
        let (variables, mut generators) = (model.superpotential.variables(), Vec::new());
        for (tuple, divisor) in written {
            let (operand, span) = (
                self.exact_operand(tuple)?,
                tuple.span.to(&divisor.as_ref().unwrap_or(tuple).span),
            );
            let scale = divisor.as_ref().map_or(Ok(Number::ONE), |divisor| {
                self.operand(divisor)?
                    .rational()?
                    .inverse()
                    .at(&divisor.span)
            })?;
            let phases = operand
                .spliced()
                .iter()
                .map(|phase| Ok(&phase.rational()? * &scale))
                .collect::<Result<Vec<Number>>>()?;
            if phases.len() != variables.len() {
                return Err(operand
                    .invalid(format!(
                        "a generator needs one entry for each of the {} variables, but this has {}",
                        variables.len(),
                        phases.len()
                    ))
                    .label(&model.span, "the superpotential"));
            }
            let limit = limits::GENERATOR_ORDER;
            let fractions: Vec<(i64, i64)> = phases
                .iter()
                .map(Number::to_words)
                .collect::<Option<_>>()
                .ok_or(limit)
                .at(&span)?;
            // The order N of the generator is the least common denominator of its phases. Each
            // phase, modulo 1, is then stored as the k with 0 <= k < N for which it is k/N.
            let order = fractions
                .iter()
                .try_fold(1, |order: i64, &(_, denominator)| {
                    limit
                        .admit(denominator)
                        .and(limit.admit(order))
                        .map(|()| order.lcm(&denominator))
                })
                .at(&span)?;
            generators.push((
                fractions
                    .iter()
                    .map(|(numerator, denominator)| {
                        numerator.rem_euclid(*denominator) * (order / denominator)
                    })
                    .collect(),
                order,
            ));
            let invariance = Orbifold::new(variables, &generators)
                .expect_invariant(&model.superpotential.polynomial);
            invariance.map_err(|error| {
                Diagnostic::from(error)
                    .label(&span, "this does not fix W")
                    .label(&model.span, "the superpotential")
            })?;
        }
        Ok(Value::Orbifold(Arc::new(Orbifold::new(
            variables,
            &generators,
        ))))
    }

    /// Makes a function of the user's. It captures the present values of the names in its body.
    fn function(
        &mut self,
        name: &Name,
        parameters: &[Name],
        body: &Arc<Expression>,
    ) -> Result<Value> {
        expect_distinct(parameters)?;
        let mut mentioned = indexmap::IndexSet::new();
        body.names(&mut |word| {
            if word != name.text && parameters.iter().all(|parameter| parameter.text != word) {
                mentioned.insert(word.to_owned());
            }
        });
        let mut captured = indexmap::IndexMap::new();
        for word in mentioned {
            let value = match self.scope.get(&word).cloned() {
                Some(Value::Dormant(number)) => self.awaken(&word, &number)?,
                Some(value) => value,
                None => continue,
            };
            self.hold(&value);
            captured.insert(word, value);
        }
        let depth = 1 + captured.values().map(Value::depth).max().unwrap_or(0);
        limits::CALL_DEPTH.admit(depth).at(&name.span)?;
        Ok(Value::Function(Arc::new(Function {
            name: name.clone(),
            parameters: parameters.to_vec(),
            body: body.clone(),
            captured: captured.into_iter().collect(),
            depth,
        })))
    }
}
