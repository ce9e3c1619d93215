//! What a name means, and what to say if it means nothing.

use std::sync::Arc;

use super::state::Context;
use crate::algebra::{Kind, Variable};
use crate::deformation::read_fterms;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::diagnostics::suggestion;
use crate::lang::source::Span;
use crate::lang::syntax::keywords;
use crate::lang::syntax::mistakes::SQUARE_ROOT;
use crate::lang::values::value::Value;

impl Context {
    /// What a name is bound to. Local names hide those of the session, and later ones hide earlier
    /// ones.
    pub fn find(&self, name: &str) -> Option<&Value> {
        self.frame
            .locals
            .iter()
            .rev()
            .find(|(local, _)| local == name)
            .map(|(_, value)| value)
            .or_else(|| self.scope.get(name))
    }

    /// The value of a name in a formula. The name of a boson gives its F-term, which is computed
    /// here, and the name of a dormant root brings that root back into the field.
    pub fn look_up(&mut self, name: &str, span: &Span) -> Result<Value> {
        match self.find(name).cloned() {
            Some(Value::FTerm(system, index)) => {
                let (order, reduced) = (None, false);
                let fterms = read_fterms(&system.massey, order, reduced, &self.control).at(span)?;
                let fterm = fterms
                    .terms
                    .into_iter()
                    .find(|(boson, _)| *boson == index)
                    .map(|(_, fterm)| fterm);
                Ok(Value::Polynomial(
                    Arc::new(fterm.unwrap_or_default()),
                    fterms.extent.truncation().into(),
                ))
            }
            Some(Value::Dormant(number)) => self.awaken(name, &number).at(span),
            Some(value) => {
                if let Value::System(system) = &value {
                    self.warn_if_outdated(system, span);
                }
                Ok(value)
            }
            None if name == "true" || name == "false" => Ok(Value::from(name == "true")),
            None => self
                .scope
                .last
                .clone()
                .filter(|_| name == "last")
                .ok_or_else(|| self.unknown_name(name, span)),
        }
    }

    /// The local names, and then those of the session.
    pub fn known_names(&self) -> impl Iterator<Item = &str> {
        self.frame
            .locals
            .iter()
            .map(|(name, _)| name.as_str())
            .chain(self.scope.bindings().into_iter().map(|(name, _)| name))
    }

    /// The error for a name that is not defined, with the best guess at what was meant.
    pub fn unknown_name(&self, name: &str, span: &Span) -> Diagnostic {
        if let Some(keyword) = keywords::keyword(name) {
            return Diagnostic::new(Code::Syntax, format!("`{name}` is incomplete here"))
                .at(span)
                .help(format!("the form is: {}", keyword.signature));
        }
        let kind_of = |name: &str| match self.find(name) {
            Some(Value::Polynomial(value, _)) => value.as_variable().map(Variable::kind),
            _ => None,
        };
        let is_variable = |name: &str| kind_of(name).is_some();
        let is_coordinate = |name: &str| kind_of(name) == Some(Kind::Coordinate);
        let product = |is_known: &dyn Fn(&str) -> bool| {
            suggestion::as_product(name, &is_known)
                .map(|product| format!("for a product, write `{product}`"))
        };
        let special = match name {
            "i" | "I" => Some(format!(
                "for the imaginary unit, declare: constant {name} where {name}^2 + 1 == 0"
            )),
            "Sqrt" => Some(SQUARE_ROOT.to_owned()),
            "W_eff" | "Q_def" => {
                Some("results are values of functions: weff(S), deformed(S)".to_owned())
            }
            _ => None,
        };
        // A product is suggested before a similar name if it is one of coordinates, or if the word
        // is as short as `xy`. Other products come last, since a mistyped name may happen to read
        // as one.
        let is_short = name.chars().count() <= 3
            && !name.contains(|character: char| character.is_ascii_digit());
        let hint = special
            .or_else(|| {
                product(if is_short {
                    &is_variable
                } else {
                    &is_coordinate
                })
            })
            .or_else(|| suggestion::did_you_mean(name, self.known_names()))
            .or_else(|| product(&is_variable));
        let advice = format!(
            "declare it first: as a variable of the superpotential, with `let {name} = ...`, or \
             with `symbol {name}`"
        );
        Diagnostic::new(Code::UnknownName, format!("`{name}` is not defined"))
            .at(span)
            .help_if(hint)
            .advice(advice)
    }

    /// Appends the letter a to an automatic name until it differs from all that the user has
    /// declared.
    pub fn free_name(&self, mut name: String) -> String {
        while self.is_taken(&name) {
            name.push('a');
        }
        name
    }

    /// Whether a statement has declared the name. An automatic name does not count.
    pub fn is_taken(&self, name: &str) -> bool {
        self.scope.declaration(name).is_some()
    }
}
