//! Errors and warnings with a stable code, labelled places and a hint, reported through miette.

use std::fmt;
use std::sync::Arc;

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, NamedSource, Severity};

use super::cause::Cause;
use super::code::Code;
use super::explanation::explain;
use super::wording::Wording;
use crate::algebra::Names;
use crate::control::Stop;
use crate::lang::source::Span;
use crate::limits::Limit;
use crate::render::terminal;
use crate::{algebra, brane, continuation, deformation, model, periods, sheaves};

/// The kind of a failure. Its number is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Script = 1,
    Usage = 2,
    Limit = 3,
    Interrupted = 130,
}

/// What a `Diagnostic` holds.
#[derive(Clone, Debug)]
pub struct Details {
    pub code: Code,
    /// The message. If there is a cause, `worded` puts the words for it in front.
    pub message: String,
    /// An error with formulas that has not been put into words yet.
    cause: Option<Cause>,
    pub help: Option<String>,
    /// Whether the help is general advice, which a caller that knows more may replace.
    pub is_advice: bool,
    pub status: Status,
    severity: Severity,
    /// Places in the source, each with a remark. The first is where the fault is.
    labels: Vec<(Span, String)>,
}

/// An error or a warning. It is boxed to keep small the `Result` that every step of the interpreter
/// returns.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

impl std::ops::Deref for Diagnostic {
    type Target = Details;
    fn deref(&self) -> &Details {
        &self.0
    }
}

/// A place with a line of more bytes than this nearby is named by its position and not quoted,
/// since one line of an exported file can fill many screens.
const LONGEST_QUOTED_LINE: usize = 400;
/// Of a place with more lines than this, only the first is quoted.
const MOST_QUOTED_LINES: usize = 8;

impl Diagnostic {
    pub fn new(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Details {
            code,
            message: message.into(),
            cause: None,
            help: None,
            is_advice: false,
            status: Status::Script,
            severity: Severity::Error,
            labels: Vec::new(),
        }))
    }

    /// Puts the cause into words. Every diagnostic passes through here before it is shown.
    pub fn worded(mut self, names: &Names) -> Diagnostic {
        if let Some(Wording(message, hint)) =
            self.0.cause.take().map(|cause| explain(&cause, names))
        {
            self.0.message.insert_str(0, &message);
            self.0.help = self.0.help.take().or(hint);
        }
        self
    }

    pub fn label(mut self, span: &Span, text: impl Into<String>) -> Diagnostic {
        self.0.labels.push((span.clone(), text.into()));
        self
    }

    /// Points at `span`, unless a place is known already.
    pub fn at(self, span: &Span) -> Diagnostic {
        if self.labels.is_empty() {
            self.label(span, "")
        } else {
            self
        }
    }

    /// Points a stop at `span`, since one that unwound out of arithmetic has no place yet. Other
    /// errors are left as they are.
    pub fn stopped_at(self, span: &Span) -> Diagnostic {
        if self.code.is_stop() {
            self.at(span)
        } else {
            self
        }
    }

    /// Adds a label if there is a place for it.
    pub fn also(self, span: Option<&Span>, text: impl Into<String>) -> Diagnostic {
        match span {
            Some(span) => self.label(span, text),
            None => self,
        }
    }

    /// Adds the call or the import through which the fault was reached. If the fault is in the
    /// standard library, this becomes the main place, since the user can only change their script.
    /// Otherwise it is left out if there are three labels already, or if one overlaps it.
    pub fn reached_from(mut self, span: &Span, text: &str) -> Diagnostic {
        match self.labels.first() {
            Some((first, _))
                if !Arc::ptr_eq(&first.source, &span.source) && first.source.is_built_in() =>
            {
                self.0.labels.truncate(1);
                self.0.labels.insert(0, (span.clone(), text.to_owned()));
                self
            }
            Some(_)
                if self.labels.len() < 3
                    && !self
                        .labels
                        .iter()
                        .any(|(other, _)| other.start < span.end && span.start < other.end) =>
            {
                self.label(span, text)
            }
            _ => self.at(span),
        }
    }

    /// Sets specific help, in place of any earlier help.
    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        (self.0.help, self.0.is_advice) = (Some(help.into()), false);
        self
    }

    /// Sets general help, unless there is specific help already.
    pub fn advice(mut self, advice: impl Into<String>) -> Diagnostic {
        if self.help.is_none() || self.is_advice {
            (self.0.help, self.0.is_advice) = (Some(advice.into()), true);
        }
        self
    }

    /// Sets the help if one is given.
    pub fn help_if(self, help: Option<String>) -> Diagnostic {
        help.into_iter().fold(self, Diagnostic::help)
    }

    pub fn with_status(mut self, status: Status) -> Diagnostic {
        self.0.status = status;
        self
    }

    /// Appends to the message.
    pub fn extended(mut self, more: &str) -> Diagnostic {
        self.0.message.push_str(more);
        self
    }

    pub fn warning(mut self) -> Diagnostic {
        self.0.severity = Severity::Warning;
        self
    }

    /// Where the fault is.
    pub fn place(&self) -> Option<&Span> {
        self.labels.first().map(|(span, _)| span)
    }

    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        self.labels.first().map(|(span, _)| span.line_and_column())
    }

    pub fn json(&self) -> serde_json::Value {
        let (line, column) = self.line_and_column().unzip();
        let file = self.labels.first().map(|(span, _)| &span.source.name);
        serde_json::json!({"error": {
            "code": self.code.to_string(),
            "message": self.message,
            "line": line,
            "column": column,
            "file": file,
            "help": self.help,
        }})
    }

    /// The full report for a terminal of `width` columns, which quotes the source.
    pub fn report(&self, colour: bool, width: usize) -> String {
        // The lines that miette may show start with the one above the place, and end with one below
        // the quoted ones.
        let is_quotable = |span: &Span| {
            let text = &span.source.text;
            let around = text[..span.start]
                .rsplit('\n')
                .take(2)
                .chain(text[span.start..].split('\n').take(MOST_QUOTED_LINES + 2));
            around
                .into_iter()
                .all(|line| line.len() <= LONGEST_QUOTED_LINE)
        };
        // A report quotes one source, that of the fault. Other places are named in the help, with
        // the start of their text.
        let (quoted, named): (Vec<_>, Vec<_>) = self.labels.iter().partition(|(span, _)| {
            is_quotable(span) && Arc::ptr_eq(&span.source, &self.labels[0].0.source)
        });
        let mut help: Vec<String> = self.help.iter().cloned().collect();
        for (span, text) in named {
            let ((line, column), excerpt) = (
                span.line_and_column(),
                span.text()
                    .lines()
                    .next()
                    .unwrap_or("")
                    .chars()
                    .take(60)
                    .collect::<String>(),
            );
            help.push(format!(
                "{}:{line}:{column}: {}{}`{excerpt}`",
                span.source.name,
                text,
                if text.is_empty() { "" } else { ": " }
            ));
        }
        let label = |(index, (span, text)): (usize, &&(Span, String))| {
            let is_long = span.text().lines().count() > MOST_QUOTED_LINES;
            let range = span.start
                ..span.start
                    + if is_long {
                        span.text().lines().next().map_or(0, str::len)
                    } else {
                        span.text().len()
                    };
            let text = (!text.is_empty()).then(|| text.clone());
            if index == 0 {
                LabeledSpan::new_primary_with_span(text, range)
            } else {
                LabeledSpan::new_with_span(text, range)
            }
        };
        // Control characters of a script must not reach the terminal. Spaces keep the offsets.
        let harmless = |text: &str| {
            let blank = |character: char| {
                if terminal::is_control(character) {
                    " ".repeat(character.len_utf8())
                } else {
                    character.into()
                }
            };
            text.chars().map(blank).collect::<String>()
        };
        let report = Report {
            details: self,
            quoted: quoted.first().map(|(span, _)| {
                NamedSource::new(
                    terminal::printable(&span.source.name),
                    harmless(&span.source.text) + "\n",
                )
            }),
            labels: quoted.iter().enumerate().map(label).collect(),
            help: (!help.is_empty()).then(|| harmless(&help.join("\n"))),
        };
        let theme = if colour {
            GraphicalTheme::unicode()
        } else {
            GraphicalTheme::unicode_nocolor()
        };
        let mut out = String::new();
        let handler = GraphicalReportHandler::new_themed(theme)
            .with_width(width)
            .with_links(false)
            .with_context_lines(1)
            .with_break_words(false);
        if handler.render_report(&mut out, &report).is_err() {
            out = format!("{self}\n");
        }
        // miette counts the column in bytes, so the position in its heading is put right.
        if let Some((span, _)) = quoted.first() {
            let ((line, column), name) = (span.line_and_column(), &span.source.name);
            let byte_column = span.source.text[..span.start]
                .rsplit('\n')
                .next()
                .map_or(0, str::len)
                + 1;
            out = out.replacen(
                &format!("{name}:{line}:{byte_column}"),
                &format!("{name}:{line}:{column}"),
                1,
            );
        }
        out
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((span, _)) = self.labels.first() {
            let (line, column) = span.line_and_column();
            write!(formatter, "{}:{line}:{column}: ", span.source.name)?;
        }
        formatter.write_str(&self.message)
    }
}

/// A diagnostic in the form that miette draws.
#[derive(Debug, thiserror::Error)]
#[error("{}", terminal::printable(&details.message))]
struct Report<'a> {
    details: &'a Details,
    quoted: Option<NamedSource<String>>,
    labels: Vec<LabeledSpan>,
    help: Option<String>,
}

impl miette::Diagnostic for Report<'_> {
    fn code(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(format!(
            "{}[{}]",
            if self.details.severity == Severity::Warning {
                "warning"
            } else {
                "error"
            },
            self.details.code
        )))
    }

    fn severity(&self) -> Option<Severity> {
        Some(self.details.severity)
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(self.quoted.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().cloned()))
    }
}

impl From<Cause> for Diagnostic {
    fn from(cause: Cause) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(cause.code(), "");
        diagnostic.0.status = match diagnostic.code {
            Code::Interrupted => Status::Interrupted,
            Code::Timeout | Code::Memory | Code::Limit => Status::Limit,
            _ => Status::Script,
        };
        diagnostic.0.cause = Some(cause);
        diagnostic
    }
}

impl From<deformation::Error> for Diagnostic {
    fn from(error: deformation::Error) -> Diagnostic {
        Cause::Mathematics(error).into()
    }
}

impl From<sheaves::Error> for Diagnostic {
    fn from(error: sheaves::Error) -> Diagnostic {
        match error {
            sheaves::Error::Brane(error) => error.into(),
            error => Cause::Sheaves(error).into(),
        }
    }
}

impl From<continuation::Error> for Diagnostic {
    fn from(error: continuation::Error) -> Diagnostic {
        match error {
            continuation::Error::Periods(error) => error.into(),
            error => Cause::Continuation(error).into(),
        }
    }
}

impl From<periods::Error> for Diagnostic {
    fn from(error: periods::Error) -> Diagnostic {
        Cause::Periods(error).into()
    }
}

impl From<brane::Error> for Diagnostic {
    fn from(error: brane::Error) -> Diagnostic {
        deformation::Error::from(error).into()
    }
}

impl From<model::Error> for Diagnostic {
    fn from(error: model::Error) -> Diagnostic {
        deformation::Error::from(error).into()
    }
}

/// The errors of `algebra` name no variable, so they are put into words at once.
impl From<algebra::Error> for Diagnostic {
    fn from(error: algebra::Error) -> Diagnostic {
        Diagnostic::from(deformation::Error::from(error)).worded(&Names::default())
    }
}

impl From<Limit> for Diagnostic {
    fn from(limit: Limit) -> Diagnostic {
        algebra::Error::from(limit).into()
    }
}

impl From<Stop> for Diagnostic {
    fn from(stop: Stop) -> Diagnostic {
        algebra::Error::from(stop).into()
    }
}

/// Gives the error of a lower layer its place in the source.
pub trait Located<T> {
    fn at(self, span: &Span) -> Result<T, Diagnostic>;
}

impl<T, E: Into<Diagnostic>> Located<T> for Result<T, E> {
    fn at(self, span: &Span) -> Result<T, Diagnostic> {
        self.map_err(|error| error.into().at(span))
    }
}

pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;
