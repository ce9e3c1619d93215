//! Runs statements.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::foreign_syntax;
use crate::algebra::{Kind, Names};
use crate::control::Control;
use crate::lang::builtins::table;
use crate::lang::builtins::table::VOCABULARY;
use crate::lang::context::scope::Scope;
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result, Status};
use crate::lang::diagnostics::suggestion;
use crate::lang::source::{Source, Span};
use crate::lang::syntax::lexicon::is_sign;
use crate::lang::syntax::reading::read_file;
use crate::lang::syntax::tree::{Action, Expression, Form, Name, Statement};
use crate::lang::syntax::{ambiguities, parser};
use crate::lang::values::lazy::Demand;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::Value;
use crate::lang::{help, library};
use crate::limits;
use crate::render::{Content, Item};

/// Enough for the deepest nesting and calls that the limits admit. Only the part in use takes
/// memory.
const STACK_BYTES: usize = 64 << 20;

/// What a run tells its caller as it goes.
pub enum Notice {
    /// A result to show, with the names of its variables.
    Result(Item, Names),
    Warning(Diagnostic),
}

/// Receives the notices of a run. If it returns an error, as for a closed pipe, the run ends.
pub type Listener<'a> = &'a mut dyn FnMut(Notice) -> Result<()>;

/// Which statements of a script are run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Run,
    /// Runs only the declarations, as `check` and `import` do.
    Declare,
    /// `Part(start, end)` runs the statements with an index in `start..end`, counted from 0.
    Part(usize, usize),
}

/// The state of a session, which runs one input after another.
#[derive(Default)]
pub struct Interpreter {
    pub context: Context,
    /// The name and any canonical path of each script that is being run, outermost first. A repeat
    /// would be a cycle of imports.
    importing: Vec<(String, Option<PathBuf>)>,
    /// What the command line has declared, which outlives `:reset`.
    pub start: Scope,
}

impl std::ops::Deref for Interpreter {
    type Target = Context;
    fn deref(&self) -> &Context {
        &self.context
    }
}

impl std::ops::DerefMut for Interpreter {
    fn deref_mut(&mut self) -> &mut Context {
        &mut self.context
    }
}

impl Interpreter {
    /// Runs a script. If it fails, its declarations are undone; finished computations are kept.
    /// Each setting replaces the value of the first top-level `let` of its name.
    pub fn run(
        &mut self,
        source: &Arc<Source>,
        mode: Mode,
        settings: &[(String, String)],
        listener: Listener<'_>,
    ) -> Result<()> {
        let before = self.scope.clone();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let outcome = stacker::grow(STACK_BYTES, || {
                self.run_script(source, mode, settings, listener)
            });
            outcome.map_err(|error| error.worded(&self.scope.names))
        }))
        .unwrap_or_else(|_| {
            Err(
                Diagnostic::new(Code::Internal, "massey met a fault of its own")
                    .help("please report it, with this script"),
            )
        });
        self.importing.clear();
        let frame = std::mem::take(&mut self.frame);
        outcome.map_err(|error| {
            let error = foreign_syntax::with_translation(error, &self.scope);
            self.scope = before;
            let remark_on_salvage = frame.salvaged.map(|item| match item.truncation() {
                Some(order) => format!("; the result through order {order} is shown"),
                None => "; what was found is shown".to_owned(),
            });
            if !error.code.is_stop() {
                return error;
            }
            let error = Self::with_progress(error, &self.control);
            match remark_on_salvage {
                Some(remark) => error.extended(&remark),
                None => error,
            }
        })
    }

    /// Adds where the computation stood to the error that says it was stopped.
    pub fn with_progress(error: Diagnostic, control: &Control) -> Diagnostic {
        let stage = control.stage();
        match stage.order {
            _ if stage.name.is_empty() => error,
            Some(order) => {
                let hint = error.help.as_ref().map(|how_to_raise_limit| {
                    format!(
                        "ask for fewer terms with `order N`, switch on fewer fermions with \
                         `only`, or {how_to_raise_limit}"
                    )
                });
                error
                    .extended(&format!(
                        " in the {} of order {order}; the order reached is {}",
                        stage.name,
                        order - 1
                    ))
                    .help_if(hint)
            }
            None => {
                let advice = control.advice().map(|advice| match &error.help {
                    Some(how_to_raise_limit) => format!("{advice}; otherwise {how_to_raise_limit}"),
                    None => advice.to_owned(),
                });
                let error = error.extended(&format!(" in the {}", stage.name));
                match advice {
                    Some(advice) => error.help(advice),
                    None => error,
                }
            }
        }
    }

    /// Parses a script, applies the settings, and runs the statements. Each that succeeds is added
    /// to the transcript, unless it asks for help.
    fn run_script(
        &mut self,
        source: &Arc<Source>,
        mode: Mode,
        settings: &[(String, String)],
        listener: Listener<'_>,
    ) -> Result<()> {
        self.control.enter("", None);
        self.control.advise(None);
        let mut statements = match mode {
            // The first part has given the warnings about the text.
            Mode::Part(1.., _) => parser::parse(source, VOCABULARY)?,
            _ => self.parse(source, listener)?,
        };
        if let Mode::Part(start, end) = mode {
            statements = statements.into_iter().take(end).skip(start).collect();
        }
        // These are the statements as the transcript will have them.
        let mut texts: Vec<String> = statements
            .iter()
            .map(|statement| statement.span.text().to_owned())
            .collect();
        for (setting, text) in settings {
            let replacement = parser::parse_expression(
                &Source::new(&format!("--set {setting}"), text),
                VOCABULARY,
            )
            .map_err(|error| error.with_status(Status::Usage))?;
            let lets = statements
                .iter_mut()
                .enumerate()
                .filter_map(|(index, statement)| match &mut statement.action {
                    Action::Let { name, value } => Some((index, name, value)),
                    _ => None,
                });
            let mut lets: Vec<_> = lets.collect();
            let Some((index, _, value)) =
                lets.iter_mut().find(|(_, name, _)| name.text == *setting)
            else {
                let hint = suggestion::did_you_mean(
                    setting,
                    lets.iter().map(|(_, name, _)| name.text.as_str()),
                );
                return Err(Diagnostic::new(
                    Code::UnknownSetting,
                    format!("the script has no top-level `let {setting} = ...` to set"),
                )
                .help_if(hint)
                .with_status(Status::Usage));
            };
            (**value, texts[*index]) = (replacement, format!("let {setting} = {text}"));
        }
        self.importing.push((
            source.name.clone(),
            source
                .path
                .as_ref()
                .and_then(|path| path.canonicalize().ok()),
        ));
        for (statement, mut text) in statements.iter().zip(texts) {
            let control = self.control.clone();
            control
                .with_escapes(|| self.execute(statement, mode, listener))
                .map_err(|error| error.stopped_at(&statement.span))?;
            // A saved session must find its imports from anywhere.
            if let Action::Import {
                target,
                is_file: true,
                span,
            } = &statement.action
                && let Ok(path) = relative_to_script(span, target).canonicalize()
            {
                text = format!(
                    "import \"{}\"",
                    path.display().to_string().replace('"', "\"\"")
                );
            }
            let is_formula = match &statement.action {
                Action::Show(shown) => !matches!(shown.form, Form::Call(_) | Form::Name(_)),
                _ => false,
            };
            if text.starts_with(is_sign) {
                // A line that starts with a sign would look like the rest of the line above.
                text.insert_str(0, "print ");
            } else if is_formula {
                // A blank line shows that the formula is no part of the statement above.
                text.insert(0, '\n');
            }
            if !matches!(&statement.action, Action::Show(expression) if self.help_topic(expression).is_some())
            {
                self.scope.transcript.push_back_mut(text);
            }
        }
        Ok(())
    }

    /// Parses a script, and sends the warnings about its text to the listener.
    fn parse(&self, source: &Arc<Source>, listener: Listener<'_>) -> Result<Vec<Statement>> {
        let statements = parser::parse(source, VOCABULARY)?;
        for warning in ambiguities::possible_second_halves(&statements)
            .into_iter()
            .chain(self.merged_spellings(source))
        {
            listener(Notice::Warning(warning.warning()))?;
        }
        Ok(statements)
    }

    /// Runs one statement, and sends its warnings and any result to the listener.
    fn execute(&mut self, statement: &Statement, mode: Mode, listener: Listener<'_>) -> Result<()> {
        self.control.enter("", None);
        self.control.advise(None);
        self.control.check().at(&statement.span)?;
        self.frame.unfinished.clear();
        self.forget_values_to_be_replaced(std::slice::from_ref(statement));
        self.frame.is_printing = matches!(statement.action, Action::Show(_) | Action::Print(_));
        if let Some(call) = self.as_field_declaration(&statement.action) {
            let outcome = self.declare_field(call);
            for warning in std::mem::take(&mut self.frame.warnings) {
                listener(Notice::Warning(warning))?;
            }
            return outcome.at(&statement.span);
        }
        let shown = match &statement.action {
            Action::Import {
                target,
                is_file,
                span,
            } => self.import(target, *is_file, span, listener).map(|()| None),
            Action::For {
                variable,
                values,
                body,
            } => self
                .run_loop(variable, values, body, mode, listener)
                .map(|()| None),
            Action::Show(expression) if mode == Mode::Declare => {
                self.check_command(expression).map(|()| None)
            }
            Action::Print(_) | Action::Assert(_) | Action::Export { .. }
                if mode == Mode::Declare =>
            {
                Ok(None)
            }
            Action::Show(expression) => self.show(expression).map(Some),
            Action::Print(arguments) => self.operands(arguments).map(|operands| {
                // `print` shows a value that serves as a polynomial, such as W_eff, without its
                // report.
                let bare = |operand: &Operand<'_>| {
                    operand.as_polynomial().map_or_else(
                        || operand.value.item(),
                        |(value, mark)| Item::Polynomial(value, mark),
                    )
                };
                Some(Item::Line(operands.iter().map(bare).collect()))
            }),
            Action::Assert(condition) => self
                .reason_against(&condition.form, &condition.span)
                .and_then(|reason_against| match reason_against {
                    Some(reason) => Err(Diagnostic::new(
                        Code::AssertionFailed,
                        format!("the assertion fails: {reason}"),
                    )
                    .at(&condition.span)),
                    None => Ok(None),
                }),
            Action::Export { value, path } => self.export(value, path).map(|()| None),
            declaration => self.declare(declaration).map(|()| None),
        };
        for warning in std::mem::take(&mut self.frame.warnings) {
            listener(Notice::Warning(warning))?;
        }
        // A command that ran out of time or memory may have left a partial result, which is shown
        // before the error. A loop skips this, since the statement in its body has shown it.
        if !matches!(statement.action, Action::For { .. })
            && let Some(item) = self.frame.salvaged.clone()
        {
            let stage = self.control.stage();
            self.control.grant_overtime();
            if listener(Notice::Result(item, self.scope.names.clone())).is_err() {
                self.frame.salvaged = None;
            }
            self.control.enter(stage.name, stage.order);
        }
        let Some(item) = shown.at(&statement.span)? else {
            return Ok(());
        };
        let fails_verification = item.report().is_some_and(
            |report| matches!(&report.content, Content::Verification { result, .. } if !result.failures.is_empty()),
        );
        listener(Notice::Result(item, self.scope.names.clone())).map_err(|error| {
            if error.status == Status::Script {
                error
            } else {
                error.at(&statement.span)
            }
        })?;
        if fails_verification {
            return Err(Diagnostic::new(
                Code::VerificationFailed,
                "the result does not pass its check",
            )
            .at(&statement.span)
            .help("this is a fault of massey: please report it, with this script"));
        }
        Ok(())
    }

    /// Handles a command where only declarations are run. Its system is still built, since that
    /// declares the automatic names of the states. An unknown command is still an error, since a
    /// mistyped declaration parses as one.
    fn check_command(&mut self, expression: &Expression) -> Result<()> {
        let Form::Call(call) = &expression.form else {
            return Ok(());
        };
        if self.help_topic(expression).is_some()
            || matches!(self.find(&call.function.text), Some(Value::Function(_)))
        {
            return Ok(());
        }
        match table::find(&call.function.text) {
            Some(builtin) if table::is_command(builtin.name) && !call.arguments.is_empty() => {
                let operands = self.operands(&call.arguments)?;
                self.as_system(&operands).map(drop)
            }
            Some(_) => Ok(()),
            None => self.evaluate(expression).map(drop),
        }
    }

    /// Recognizes a request for help. The inner option is its topic, if it has one.
    fn help_topic<'a>(&self, expression: &'a Expression) -> Option<Option<&'a Span>> {
        match &expression.form {
            _ if self.find("help").is_some() => None,
            Form::Name(name) if name == "help" => Some(None),
            Form::Call(call) if call.function.text == "help" => {
                Some(call.arguments.first().map(|argument| &argument.span))
            }
            _ => None,
        }
    }

    /// What a statement that is only an expression shows. Unless it asks for help, its value is
    /// kept as the last result.
    fn show(&mut self, expression: &Expression) -> Result<Item> {
        Ok(match self.help_topic(expression) {
            Some(None) => Item::Text(help::overview()),
            Some(Some(topic)) => Item::Text(help::about(topic.text(), &self.context).at(topic)?),
            None => {
                let value = self.evaluate(expression)?;
                self.scope.last.insert(value).item()
            }
        })
    }

    /// Runs a `for` statement. Afterwards its variable means what it meant before.
    fn run_loop(
        &mut self,
        variable: &Name,
        values: &Expression,
        body: &[Statement],
        mode: Mode,
        listener: Listener<'_>,
    ) -> Result<()> {
        let outer = self.scope.binding(&variable.text).cloned();
        let values = self.operand_for(values, Demand::Elements)?;
        let outer_loops = self.frame.loops.len();
        // The list and the hidden value of the variable must keep their roots in the field.
        self.frame.loops.push(values.value.clone());
        self.frame
            .loops
            .extend(outer.iter().map(|binding| binding.value.clone()));
        for operand in values.list()? {
            self.forget_values_to_be_replaced(body);
            self.scope.bind(variable, operand.value)?;
            body.iter()
                .try_for_each(|statement| self.execute(statement, mode, listener))?;
        }
        self.frame.loops.truncate(outer_loops);
        // If the list could have other members, at a higher order or at special moduli, the loop
        // could have other rounds. So all that the body defines gets that mark.
        let mut defined = Vec::new();
        body.iter()
            .for_each(|statement| statement.defined_values(&mut |name| defined.push(&name.text)));
        for name in defined {
            self.scope.add_mark(name, values.value.members_mark());
        }
        match outer {
            Some(binding) => self.scope.set(&variable.text, binding.value, binding.span),
            None => self.scope.remove(&variable.text),
        }
        Ok(())
    }

    /// Runs the declarations of a file or of a module of the library. `is_file` says that the
    /// target was written as a path. A path that starts with `std/` means the library if no such
    /// file exists.
    fn import(
        &mut self,
        target: &str,
        is_file: bool,
        span: &Span,
        listener: Listener<'_>,
    ) -> Result<()> {
        let is_file =
            is_file && (!target.starts_with("std/") || relative_to_script(span, target).exists());
        let source = if is_file {
            read_file(&relative_to_script(span, target))
        } else {
            library::source(target)
        }
        .at(span)?;
        let identity = (
            source.name.clone(),
            source
                .path
                .as_ref()
                .and_then(|path| path.canonicalize().ok()),
        );
        let (name, path) = &identity;
        // Files are told apart by their paths, and sources without a path by their names.
        if let Some(first) = self.importing.iter().position(|(open_name, open_path)| {
            open_path == path && (path.is_some() || open_name == name)
        }) {
            let cycle: Vec<&str> = self.importing[first..]
                .iter()
                .chain([&identity])
                .map(|(name, _)| name.as_str())
                .collect();
            return Err(Diagnostic::new(
                Code::ImportCycle,
                format!("these imports form a cycle: {}", cycle.join(" -> ")),
            )
            .at(span));
        }
        limits::NESTING.admit(self.importing.len()).at(span)?;
        self.importing.push(identity);
        let outcome = self.parse(&source, listener).and_then(|statements| {
            statements
                .iter()
                .try_for_each(|statement| self.execute(statement, Mode::Declare, listener))
        });
        self.importing.pop();
        outcome.map_err(|error| error.reached_from(span, "imported here"))
    }

    /// Lists the bound names in the order of their first declaration, each with its kind and with
    /// whether a statement declared it.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, &'static str, bool)> {
        self.scope.bindings().into_iter().map(|(name, binding)| {
            let variable = if let Value::Polynomial(polynomial, _) = &binding.value {
                polynomial.as_variable()
            } else {
                None
            };
            let kind = match variable
                .filter(|variable| self.scope.names.of(variable) == name)
                .map(|variable| variable.kind())
            {
                Some(Kind::Coordinate) => "a variable",
                Some(Kind::Symbol) => "a symbol",
                Some(_) => "a parameter",
                None => binding.value.kind(),
            };
            (name, kind, binding.span.is_some())
        })
    }

    /// A script that leads to the present state, and prints what was printed.
    pub fn transcript(&self) -> String {
        self.scope
            .transcript
            .iter()
            .map(|statement| format!("{statement}\n"))
            .collect()
    }

    /// Forgets all declarations and computations, apart from what the command line has declared.
    pub fn reset(&mut self) {
        self.context = Context {
            scope: self.start.clone(),
            control: self.control.clone(),
            ..Context::default()
        };
    }
}

/// Resolves a path against the folder of the script that names it.
fn relative_to_script(span: &Span, target: &str) -> PathBuf {
    span.source
        .path
        .as_deref()
        .and_then(Path::parent)
        .map_or(target.into(), |folder| folder.join(target))
}
