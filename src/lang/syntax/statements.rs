//! Builds the syntax tree of a statement from its parse tree.

use std::sync::Arc;

use super::ambiguities;
use super::builder::{Builder, Children, Node, relation};
use super::grammar::Rule;
use super::lexicon::unquoted;
use super::tree::{Action, Call, ClauseForm, Expression, Form, Name, Statement, WrittenClause};
use crate::brane::Parity;
use crate::lang::diagnostics::diagnostic::Result;

impl Builder<'_> {
    pub fn statements(&self, children: Children<'_>) -> Result<Vec<Statement>> {
        let mut statements: Vec<Statement> = Vec::new();
        for node in children.0 {
            let span = self.span(&node);
            let statement = Statement {
                action: self.action(node)?,
                span,
            };
            if let Some(previous) = statements.last() {
                ambiguities::expect_separate(previous, &statement)?;
            }
            statements.push(statement);
        }
        Ok(statements)
    }

    fn action(&self, node: Node<'_>) -> Result<Action> {
        let (rule, text) = (node.as_rule(), node.as_str());
        if rule == Rule::command {
            return Ok(Action::Show(self.expression(node)?));
        }
        let span = self.span(&node);
        let mut parts = Children::of(node);
        let next_expression =
            |parts: &mut Children<'_>| parts.0.next().map(|node| self.expression(node)).transpose();
        match rule {
            Rule::print => {
                return Ok(Action::Print(
                    parts
                        .0
                        .next()
                        .map_or(Ok(Vec::new()), |list| self.expressions(list))?,
                ));
            }
            // `name?` and `?name` mean `help name`.
            Rule::question => {
                let call = Call {
                    function: Name {
                        text: "help".into(),
                        span: span.clone(),
                    },
                    arguments: vec![self.expression(parts.required())?],
                    named: Vec::new(),
                    is_command: true,
                };
                let form = Form::Call(Box::new(call));
                return Ok(Action::Show(Expression { form, span }));
            }
            Rule::assert => return Ok(Action::Assert(self.expression(parts.required())?)),
            Rule::shown => return Ok(Action::Show(self.expression(parts.required())?)),
            Rule::export => {
                return Ok(Action::Export {
                    value: self.expression(parts.required())?,
                    path: self.expression(parts.required())?,
                });
            }
            Rule::symbol => {
                return Ok(Action::Symbols {
                    names: self.names(parts.0.next()),
                    role: parts.0.next().map(|node| self.name(node)),
                });
            }
            Rule::import => {
                let target = parts.required();
                let is_file = target.as_rule() == Rule::text;
                return Ok(Action::Import {
                    target: if is_file {
                        unquoted(self.span(&target).text())
                    } else {
                        self.span(&target).text().into()
                    },
                    is_file,
                    span: self.span(&target),
                });
            }
            _ => {}
        }
        // Every remaining statement starts with the name that it binds.
        let name = self.name(parts.required());
        let parameters = self.names(parts.optional(Rule::names));
        Ok(match rule {
            Rule::superpotential => Action::Superpotential {
                name,
                variables: parameters,
                value: self.expression(parts.required())?,
                weights: next_expression(&mut parts)?,
            },
            Rule::brane => Action::Brane {
                name,
                value: self.expression(parts.required())?,
            },
            Rule::bulk => Action::Bulk {
                name,
                parameters,
                value: self.expression(parts.required())?,
            },
            Rule::constant | Rule::algebraic_modulus => {
                match parts.optional(Rule::equation).map(Children::of) {
                    Some(mut sides) => Action::Root {
                        name,
                        sides: self.two_expressions(&mut sides)?,
                        is_modulus: rule == Rule::algebraic_modulus,
                        near: next_expression(&mut parts)?,
                    },
                    None => Action::Constant {
                        name,
                        value: self.expression(parts.required())?,
                    },
                }
            }
            Rule::orbifold => {
                let generator = |mut parts: Children<'_>| {
                    Ok((
                        self.expression(parts.required())?,
                        next_expression(&mut parts)?,
                    ))
                };
                Action::Orbifold {
                    name,
                    generators: parts
                        .0
                        .map(Children::of)
                        .map(generator)
                        .collect::<Result<_>>()?,
                }
            }
            Rule::system => Action::System {
                name,
                branes: self.expressions(parts.required())?,
                clauses: parts
                    .0
                    .map(|node| self.clause(node))
                    .collect::<Result<_>>()?,
            },
            Rule::repetition => Action::For {
                variable: name,
                values: self.expression(parts.required())?,
                body: self.statements(parts)?,
            },
            // Only `let` is left. Brackets before its `=` make it a function, even if they hold no
            // parameter.
            _ if text
                .split('=')
                .next()
                .is_some_and(|head| head.contains('(')) =>
            {
                Action::Function {
                    name,
                    parameters,
                    body: Arc::new(self.expression(parts.required())?),
                }
            }
            _ => Action::Let {
                name,
                value: self.expression(parts.required())?,
            },
        })
    }

    fn two_expressions(&self, parts: &mut Children<'_>) -> Result<[Expression; 2]> {
        Ok([
            self.expression(parts.required())?,
            self.expression(parts.required())?,
        ])
    }

    /// Builds one clause in the braces of a system.
    fn clause(&self, node: Node<'_>) -> Result<WrittenClause> {
        let node = Children::of(node).required();
        let (span, rule, mut parts) = (self.span(&node), node.as_rule(), Children::of(node));
        let form = match rule {
            Rule::state => {
                let parity = if parts.required().as_rule() == Rule::fermion {
                    Parity::Odd
                } else {
                    Parity::Even
                };
                ClauseForm::State {
                    parity,
                    name: self.name(parts.required()),
                    sector: self.two_expressions(&mut parts)?,
                    value: self.expression(parts.required())?,
                }
            }
            Rule::choice => ClauseForm::Choice {
                monomial: self.expression(parts.required())?,
                sector: self.two_expressions(&mut parts)?,
                value: self.expression(parts.required())?,
            },
            // `bulk B` switches on a bulk deformation.
            Rule::switch => ClauseForm::Bulk(self.name(parts.required())),
            Rule::only_declared => ClauseForm::OnlyDeclared,
            _ => ClauseForm::OnlyCharge(
                relation(&parts.required()),
                self.expression(parts.required())?,
            ),
        };
        Ok(WrittenClause { form, span })
    }
}
