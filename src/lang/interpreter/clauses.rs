//! The declaration of a system, with the clauses in its braces.

use std::sync::Arc;

use crate::algebra::{Kind, Matrix, Polynomial};
use crate::brane::{Pair, Parity};
use crate::deformation::{Clause, Deformation, Filter};
use crate::lang::context::draft::Draft;
use crate::lang::context::scope::{Scope, expect_distinct};
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::syntax::tree::{ClauseForm, Expression, Form, Name, WrittenClause};
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{SystemValue, Value};

impl Context {
    /// Reads a brane of the system by its number, or by its name if that is unambiguous. The result
    /// counts from 0.
    fn node(&mut self, names: &[String], expression: &Expression) -> Result<usize> {
        if let Form::Name(name) = &expression.form {
            let nodes: Vec<usize> = (0..names.len())
                .filter(|&node| names[node] == *name)
                .collect();
            let problem = match nodes[..] {
                [only] => return Ok(only),
                [first, second, ..] => Some(format!(
                    "`{name}` is both brane {} and brane {} of this system",
                    first + 1,
                    second + 1
                )),
                [] => matches!(self.find(name), Some(Value::Brane(_)))
                    .then(|| format!("`{name}` is not a brane of this system")),
            };
            if let Some(problem) = problem {
                return Err(Diagnostic::new(Code::AmbiguousSector, problem)
                    .at(&expression.span)
                    .help("name the sector by the numbers of its branes, such as (1, 2)"));
            }
        }
        self.operand(expression)?.position(names.len(), "brane")
    }

    fn sector(&mut self, draft: &Draft, [left, right]: &[Expression; 2]) -> Result<Pair> {
        Ok((
            self.node(&draft.specification.names, left)?,
            self.node(&draft.specification.names, right)?,
        ))
    }

    /// Evaluates the matrix of a clause, with its numbers taken to the ground field.
    fn state_matrix(&mut self, value: &Expression) -> Result<Matrix> {
        let mut operand = [self.operand(value)?];
        self.take_to_ground_field(&mut operand)?;
        Ok(Arc::unwrap_or_clone(operand[0].matrix()?.matrix))
    }

    /// Evaluates a clause and adds it to the draft, with the places of its name and of its value. A
    /// clause without such parts gives its whole span for both.
    fn add_clause(&mut self, draft: &mut Draft, clause: &WrittenClause) -> Result<()> {
        let at_clause = || (clause.span.clone(), clause.span.clone());
        let (clause, place) = match &clause.form {
            ClauseForm::State {
                parity,
                name,
                sector,
                value,
            } => {
                let (sector, matrix) = (self.sector(draft, sector)?, self.state_matrix(value)?);
                self.scope.expect_free(name)?;
                if *parity == Parity::Odd {
                    self.warn_of_namesake(name, Kind::Parameter);
                }
                // A fermion is named by its parameter, and a boson by the placeholder for its
                // F-term.
                let variable = self
                    .scope
                    .names
                    .variable(
                        &name.text,
                        if *parity == Parity::Odd {
                            Kind::Parameter
                        } else {
                            Kind::Placeholder
                        },
                    )
                    .at(&name.span)?;
                (
                    Clause::State {
                        variable,
                        sector,
                        matrix,
                    },
                    (name.span.clone(), value.span.clone()),
                )
            }
            ClauseForm::Choice {
                monomial,
                sector,
                value,
            } => {
                let operand = self.operand(monomial)?;
                let product = operand
                    .polynomial()?
                    .as_monomial()
                    .cloned()
                    .ok_or_else(|| {
                        operand.invalid("expected a product of parameters, such as u1^2*u2")
                    })?;
                let (sector, matrix) = (self.sector(draft, sector)?, self.state_matrix(value)?);
                (
                    Clause::Choice {
                        monomial: product,
                        sector,
                        matrix,
                    },
                    (monomial.span.clone(), clause.span.clone()),
                )
            }
            ClauseForm::Bulk(name) => match self.look_up(&name.text, &name.span)? {
                Value::Bulk(bulk) => {
                    draft
                        .ingredients
                        .push((name.text.clone(), Value::Bulk(bulk.clone())));
                    (Clause::Bulk(bulk), at_clause())
                }
                value => {
                    return Err(Operand {
                        value,
                        span: &name.span,
                    }
                    .wrong("a bulk deformation")
                    .help("declare one before the system: bulk B(s) = s*x^2"));
                }
            },
            ClauseForm::OnlyDeclared => (Clause::Only(Filter::Declared), at_clause()),
            ClauseForm::OnlyCharge(relation, bound) => {
                if relation.orderings().is_empty() {
                    return Err(Diagnostic::new(
                        Code::Syntax,
                        "a charge is compared with ==, !=, <, <=, > or >=",
                    )
                    .at(&clause.span));
                }
                (
                    Clause::Only(Filter::Charge(
                        relation.orderings().to_vec(),
                        self.operand(bound)?.charge()?,
                    )),
                    at_clause(),
                )
            }
        };
        draft.add(clause, place, &self.scope.names);
        Ok(())
    }

    /// Evaluates the declaration of a system, and binds the names of its declared states.
    pub fn system(
        &mut self,
        name: &Name,
        branes: &[Expression],
        clauses: &[WrittenClause],
    ) -> Result<Value> {
        let states: Vec<&Name> = clauses
            .iter()
            .filter_map(|clause| {
                if let ClauseForm::State { name, .. } = &clause.form {
                    Some(name)
                } else {
                    None
                }
            })
            .collect();
        expect_distinct(std::iter::once(name).chain(states.iter().copied()))?;
        let mut draft = Draft::default();
        for expression in branes {
            let operand = self.operand(expression)?;
            self.warn_of_dropped_mark(operand.through(), &expression.span);
            let is_formula = matches!(
                expression.form,
                Form::Sum(_) | Form::PlainSum(_) | Form::Product(_)
            );
            self.add_branes(&mut draft, &operand).map_err(|error| {
                error.help_if(
                    is_formula.then(|| "list the branes with commas, as in Q1, Q2, Q2".into()),
                )
            })?;
            // A system that this one extends passes on its ingredients, and is not one itself. So
            // the last of a chain of systems does not keep the earlier ones in memory.
            match (&expression.form, operand.value) {
                (_, Value::System(base)) => {
                    draft.ingredients.extend(base.ingredients.iter().cloned())
                }
                (Form::Name(written), value @ Value::Brane(_)) => {
                    draft.ingredients.push((written.clone(), value))
                }
                _ => {}
            }
        }
        // A choice can mention the automatic names of states, which exist only once the basis does.
        // So the system is built without the choices first, and then again with them.
        let (choices, others): (Vec<_>, Vec<_>) = clauses
            .iter()
            .partition(|clause| matches!(clause.form, ClauseForm::Choice { .. }));
        for clause in &others {
            self.add_clause(&mut draft, clause)?;
        }
        let mut system = self.build(&draft)?;
        let bind_states = |scope: &mut Scope, system: &Arc<Deformation>| {
            for (index, string) in system.strings.iter().enumerate() {
                if let Some(state) = states
                    .iter()
                    .find(|state| state.text == system.names.of(string.variable))
                {
                    scope.rebind(
                        state,
                        if string.parity == Parity::Odd {
                            Polynomial::from(string.variable).into()
                        } else {
                            Value::FTerm(system.clone(), index)
                        },
                    );
                }
            }
        };
        bind_states(&mut self.scope, &system);
        if !choices.is_empty() {
            for clause in &choices {
                self.add_clause(&mut draft, clause)?;
            }
            system = self.build(&draft)?;
        }
        Ok(Value::System(Arc::new(SystemValue {
            name: name.text.clone(),
            system,
            places: draft.places,
            ingredients: draft.ingredients,
            has_warned: false.into(),
        })))
    }
}
