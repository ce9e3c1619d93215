//! Calls built-ins and the user's functions.

use std::sync::Arc;

use crate::lang::builtins::record::{ANY_NAME, Arguments, Body, Builtin, MANY, Marks, Takes};
use crate::lang::builtins::table;
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::diagnostics::suggestion;
use crate::lang::source::Span;
use crate::lang::syntax::mistakes::SQUARE_ROOT;
use crate::lang::syntax::tree::{Call, Expression, Form, Name};
use crate::lang::syntax::{ambiguities, keywords};
use crate::lang::values::lazy::Demand;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{Function, Value};
use crate::limits;
use crate::render::Mark;

impl Context {
    /// Evaluates a call. A function of the user's hides a built-in of the same name.
    pub fn call(&mut self, call: &Call, span: &Span, demand: Demand) -> Result<Value> {
        let (name, place) = (&call.function.text, &call.function.span);
        match (self.find(name).cloned(), table::find(name)) {
            (Some(Value::Function(function)), _) => self.apply(&function, call, span, demand),
            (_, Some(builtin)) => self.invoke(builtin, call, span, demand),
            (Some(value), None) => {
                let argument = call
                    .arguments
                    .first()
                    .map_or("", |argument| argument.span.text());
                if call.is_command {
                    return Err(ambiguities::missing_operator(span, name, argument));
                }
                let error = Diagnostic::new(
                    Code::NotAFunction,
                    format!("`{name}` is {}, not a function", value.kind()),
                )
                .at(place)
                .also(self.scope.declaration(name), "declared here");
                let is_variable = match &value {
                    Value::Polynomial(polynomial, _) => {
                        polynomial.len() <= 1 && polynomial.degree() <= 1
                    }
                    _ => false,
                };
                Err(error.help(if is_variable {
                    format!("for a product, write `{name}*({argument})`")
                } else {
                    format!("write `{name}` alone, or put values in with `substitute`")
                }))
            }
            (None, None) => {
                let functions = self
                    .known_names()
                    .filter(|name| matches!(self.find(name), Some(Value::Function(_))));
                // A word in the place of a command may also be a misspelled keyword.
                let candidates = table::all()
                    .map(|builtin| builtin.name)
                    .chain(functions)
                    .chain(keywords::keywords().filter(|_| call.is_command));
                if let Some(keyword) = keywords::keyword(name) {
                    return Err(Diagnostic::new(
                        Code::Syntax,
                        format!("`{name}` cannot be used like this"),
                    )
                    .at(span)
                    .help(format!("the form is: {}", keyword.signature)));
                }
                if call.is_command {
                    let unknown = || {
                        Diagnostic::new(
                            Code::UnknownCommand,
                            format!("there is no command `{name}`"),
                        )
                        .at(place)
                        .help("`help` lists the commands")
                    };
                    return Err(suggestion::misspelled_keyword(name, place, candidates)
                        .unwrap_or_else(unknown));
                }
                Err(
                    Diagnostic::new(Code::UnknownName, format!("there is no function `{name}`"))
                        .at(place)
                        .help_if(if name == "sqrt" {
                            Some(SQUARE_ROOT.into())
                        } else {
                            suggestion::did_you_mean(name, candidates)
                        }),
                )
            }
        }
    }

    /// Calls a built-in as its record says: checks and evaluates the arguments, runs the body, and
    /// passes the marks of the arguments on to the result.
    fn invoke(
        &mut self,
        builtin: &Builtin,
        call: &Call,
        span: &Span,
        demand: Demand,
    ) -> Result<Value> {
        expect_arity(builtin, call, span)?;
        let named = call
            .named
            .iter()
            .map(|(name, value)| Ok((name, self.option(builtin, name, value.as_ref())?)));
        let named = named.collect::<Result<Vec<_>>>()?;
        let on_arguments = match builtin.takes {
            Takes::Lengths => Demand::Length,
            Takes::Values | Takes::Coefficients => Demand::Everything,
        };
        let mut values = match builtin.body {
            Body::Function(_) | Body::Decision(_) | Body::RootOfUnity(_) => call
                .arguments
                .iter()
                .map(|argument| self.operand_for(argument, on_arguments))
                .collect::<Result<_>>()
                .map_err(|error| with_advice(error, builtin, call))?,
            Body::Choice { tested, .. } => self.operands(&call.arguments[..tested])?,
        };
        if builtin.takes == Takes::Coefficients {
            self.take_to_ground_field(&mut values)?;
        }
        let first_inherited = match builtin.marks {
            Marks::Inherited => 0,
            Marks::InheritedAfterFirst => 1,
            Marks::NotInherited => values.len(),
        };
        let inherited = values
            .iter()
            .skip(first_inherited)
            .chain(named.iter().map(|(_, operand)| operand));
        let mut mark: Mark = inherited.map(Operand::mark).collect();
        if let Body::Decision(_) = builtin.body {
            mark = mark.and(
                self.mark_of_decision(
                    values
                        .iter()
                        .chain(named.iter().map(|(_, operand)| operand)),
                ),
            );
            // A decision about a generic value is generic, even if that argument passes on no
            // marks.
            mark.is_generic |= values.iter().any(|operand| operand.mark().is_generic);
        }

        let mut arguments = Arguments {
            control: self.control.clone(),
            context: self,
            call,
            span,
            values,
            named,
            demand,
            apply: |context, function, values, span| {
                context.apply_to_values(function, values, span, Demand::Everything)
            },
        };
        let value = match builtin.body {
            Body::Function(function) | Body::Decision(function) => function(&mut arguments),
            Body::RootOfUnity(read_order) => {
                read_order(&arguments[0]).and_then(|order| Ok(self.root_of_unity(order)?.into()))
            }
            Body::Choice { choose, .. } => choose(&arguments)
                .and_then(|index| self.evaluate_for(&call.arguments[index], demand)),
        };
        Ok(self.inherit(value.at(span)?, mark, span))
    }

    /// Evaluates a named argument. One without a value is a flag, and is true.
    fn option<'a>(
        &mut self,
        builtin: &Builtin,
        name: &'a Name,
        value: Option<&'a Expression>,
    ) -> Result<Operand<'a>> {
        if !builtin.options.contains(&name.text.as_str()) && !builtin.options.contains(&ANY_NAME) {
            let is_brane =
                value.is_none() && matches!(self.find(&name.text), Some(Value::Brane(_)));
            let hint = suggestion::did_you_mean(&name.text, builtin.options.iter().copied())
                .or(is_brane.then(|| format!("put a comma before `{}`", name.text)))
                .unwrap_or(format!("the form is: {}", builtin.signature));
            let message = format!("`{}` has no option `{}`", builtin.name, name.text);
            return Err(Diagnostic::new(Code::UnknownOption, message)
                .at(&name.span)
                .help(hint));
        }
        match value {
            Some(value) => self.operand(value),
            None if name.text == "order" => Err(Diagnostic::new(
                Code::MissingArgument,
                "`order` needs a number",
            )
            .at(&name.span)
            .help("for example: order 4")),
            None => Ok(Operand {
                value: Value::from(true),
                span: &name.span,
            }),
        }
    }

    /// Calls a function of the user's. The last arguments may be given by name.
    fn apply(
        &mut self,
        function: &Arc<Function>,
        call: &Call,
        span: &Span,
        demand: Demand,
    ) -> Result<Value> {
        let remaining_parameters = function
            .parameters
            .get(call.arguments.len()..)
            .unwrap_or_default();
        let by_name: Vec<_> = remaining_parameters
            .iter()
            .filter_map(|parameter| {
                let (_, value) = call
                    .named
                    .iter()
                    .find(|(name, _)| name.text == parameter.text)?;
                value.as_ref()
            })
            .collect();
        if call.arguments.len() + by_name.len() != function.parameters.len()
            || by_name.len() != call.named.len()
        {
            let parameters: Vec<&str> = function
                .parameters
                .iter()
                .map(|parameter| parameter.text.as_str())
                .collect();
            return Err(Diagnostic::new(
                Code::ArgumentCount,
                format!(
                    "`{}` takes the arguments ({})",
                    function.name.text,
                    parameters.join(", ")
                ),
            )
            .at(span)
            .label(&function.name.span, "defined here"));
        }
        let arguments = call.arguments.iter().chain(by_name);
        let values = arguments
            .map(|argument| self.evaluate_for(argument, Demand::Length))
            .collect::<Result<_>>()?;
        self.apply_to_values(function, values, span, demand)
    }

    /// Evaluates the body of a function, with what it captured, itself and its parameters as the
    /// only local names.
    fn apply_to_values(
        &mut self,
        function: &Arc<Function>,
        values: Vec<Value>,
        span: &Span,
        demand: Demand,
    ) -> Result<Value> {
        let mut locals = function.captured.clone();
        locals.push((
            function.name.text.clone(),
            Value::Function(function.clone()),
        ));
        locals.extend(
            function
                .parameters
                .iter()
                .map(|parameter| parameter.text.clone())
                .zip(values),
        );
        limits::CALL_DEPTH.admit(self.frame.calls + 1).at(span)?;
        let outer = std::mem::replace(&mut self.frame.locals, locals);
        self.frame.calls += 1;
        let value = self.evaluate_for(&function.body, demand);
        self.frame.calls -= 1;
        self.frame.locals = outer;
        value.map_err(|error| error.reached_from(span, "in this call"))
    }
}

/// If the signature starts with a brane or a system (Q, A or S) and an argument is an unknown name,
/// advises to declare that as one.
fn with_advice(error: Diagnostic, builtin: &Builtin, call: &Call) -> Diagnostic {
    // The signature goes on with a bracket or a space, so piece 0 is empty, and piece 1 is the
    // first parameter.
    let first = builtin.signature[builtin.name.len()..]
        .split(|letter: char| !letter.is_alphanumeric())
        .nth(1);
    let unknown = call.arguments.iter().find(|argument| {
        matches!(argument.form, Form::Name(_))
            && error
                .place()
                .is_some_and(|place| place.start == argument.span.start)
    });
    match (first, unknown) {
        (Some("Q" | "S" | "A"), Some(unknown))
            if error.code == Code::UnknownName && error.is_advice =>
        {
            let name = unknown.span.text();
            error.advice(format!(
                "declare it first: `brane {name} = factorization(...)`, or `system {name} = ...`"
            ))
        }
        _ => error,
    }
}

fn expect_arity(builtin: &Builtin, call: &Call, span: &Span) -> Result<()> {
    if builtin.arity.contains(&call.arguments.len()) {
        return Ok(());
    }
    let (expected, last_number) = match (*builtin.arity.start(), *builtin.arity.end()) {
        (least, MANY) => (format!("at least {least}"), least),
        (least, most) if least == most => (least.to_string(), least),
        (least, most) => (format!("{least} to {most}"), most),
    };
    let noun = if last_number == 1 {
        "argument"
    } else {
        "arguments"
    };
    let message = format!(
        "`{}` takes {expected} {noun}, not {}",
        builtin.name,
        call.arguments.len()
    );
    Err(Diagnostic::new(Code::ArgumentCount, message)
        .at(span)
        .help(format!("the form is: {}", builtin.signature)))
}
