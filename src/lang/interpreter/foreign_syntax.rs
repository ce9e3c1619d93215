//! Hints for lines that were pasted from another system, or written as it would have them.

use std::collections::BTreeSet;

use regex_lite::{Captures, Regex};

use crate::lang::builtins::table;
use crate::lang::builtins::table::VOCABULARY;
use crate::lang::context::scope::Scope;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::Diagnostic;
use crate::lang::source::{Source, Span};
use crate::lang::syntax::{keywords, lines, parser};
use crate::lang::values::value::Value;

/// The errors that a line in another system's syntax can cause.
const SYMPTOMS: [Code; 10] = [
    Code::Syntax,
    Code::MissingKeyword,
    Code::MissingOperator,
    Code::LeadingOperator,
    Code::DecimalComma,
    Code::UnknownName,
    Code::UnknownCommand,
    Code::UnknownOption,
    Code::NotAFunction,
    Code::WrongType,
];
/// A line with more bytes is not translated, since the hint would repeat all of it. The value is a
/// rough guess: about one screen of text.
const LONGEST_LINE: usize = 2_000;

/// Each rule has the name of a system, a pattern in its syntax, and the replacement in ours. They
/// are applied to one statement, in this order. A rule without a system only tidies up, and causes
/// no hint by itself.
const RULES: [(&str, &str, &str); 16] = [
    (
        "Macaulay2",
        r"^(\w+) *= *QQ *\[([^\]]+)\] */ *(?:ideal *)?(.+)$",
        "superpotential W($2) = $3",
    ),
    (
        "Macaulay2",
        r"^\w+ *= *QQ *\[([^\]]+)\]$",
        "symbol $1 as variables",
    ),
    ("Sage", r"^\w+\.<([^>]+)> *=.*$", "symbol $1 as variables"),
    (
        "SymPy",
        r"^([\w, ]+?) *= *(?:\w+\.)?symbols\(.*$",
        "symbol $1 as variables",
    ),
    (
        "Singular",
        r"^ring +\w+ *= *0 *, *\(?([\w, ]+?)\)? *, *\(?[a-zA-Z]{2}\b[^,]*$",
        "symbol $1 as variables",
    ),
    (
        "Singular",
        r"^(?:poly|number|int) +(\w+) *= *(.+)$",
        "let $1 = $2",
    ),
    ("Singular", r"^ideal +(\w+) *= *(.+)$", "let $1 = ideal($2)"),
    ("Macaulay2", r"\bmatrix *\{ *\{", "{{"),
    (
        "SymPy or Sage",
        r"\b(?:\w+\.)?[Mm]atrix\((?:\w+ *, *)?(\[ *\[.*?\] *\])\)",
        "$1",
    ),
    (
        "SymPy",
        r"\b(?:\w+\.)?Rational\(([^(),]+), *([^(),]+)\)",
        "(($1)/($2))",
    ),
    ("", r"\(\((\d+)\)/\((\d+)\)\)", "($1/$2)"),
    ("Julia or Sage", r"([\w)]) *// *([\w(])", "$1/$2"),
    ("Singular or SymPy", r"\b(?:\w+\.)?diff\(", "derivative("),
    ("Mathematica", r"\bSubscript\[ *(\w+) *, *(\d+) *\]", "$1$2"),
    ("Mathematica", r"\bD\[([^\[\]]+)\]", "derivative($1)"),
    ("", r"^(\w+) *:?= *([^=].*)$", "let $1 = $2"),
];

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the patterns are fixed")
}

/// Rewrites the statements of one line, and records the systems whose syntax it has met.
struct Translator<'a> {
    /// Whether a name is a function or a list of the user's.
    takes_arguments: &'a dyn Fn(&str) -> bool,
    systems: BTreeSet<&'static str>,
    /// Whether anything has been rewritten, other than by a rule that only tidies up.
    has_translated: bool,
}

impl Translator<'_> {
    /// Replaces each match of `pattern` in `text` by `form`. If that changes the text, `system` is
    /// recorded, unless it is empty.
    fn apply(
        &mut self,
        text: &mut String,
        system: &'static str,
        pattern: &str,
        form: impl regex_lite::Replacer,
    ) {
        let translated = regex(pattern).replace_all(text, form).into_owned();
        if translated != *text {
            *text = translated;
            if !system.is_empty() {
                self.systems.insert(system);
                self.has_translated = true;
            }
        }
    }

    /// Translates one statement. The rewritings that need more than a fixed replacement come before
    /// the `RULES`.
    fn statement(&mut self, statement: &str) -> String {
        let (mut text, takes_arguments) = (statement.trim().to_owned(), self.takes_arguments);
        // `x(1..3)` becomes `x1, x2, x3`.
        self.apply(
            &mut text,
            "Singular",
            r"\b(\w+)\((\d{1,2})\.\.(\d{1,2})\)",
            |found: &Captures<'_>| {
                let [first, last] = [2, 3].map(|group| found[group].parse::<u32>().unwrap_or(0));
                let names = (first..=last).map(|index| format!("{}{index}", &found[1]));
                if takes_arguments(&found[1]) {
                    found[0].to_owned()
                } else {
                    names.collect::<Vec<_>>().join(", ")
                }
            },
        );
        // `matrix M[2][2] = a, b, c, d` becomes `let M = [[a, b], [c, d]]`.
        self.apply(
            &mut text,
            "Singular",
            r"^matrix +(\w+) *\[\d+\] *\[(\d{1,4})\] *= *(.+)$",
            |found: &Captures<'_>| {
                let entries: Vec<&str> = found[3].split(',').map(str::trim).collect();
                let rows = entries
                    .chunks(found[2].parse().unwrap_or(1).max(1))
                    .map(|row| format!("[{}]", row.join(", ")));
                format!(
                    "let {} = [{}]",
                    &found[1],
                    rows.collect::<Vec<_>>().join(", ")
                )
            },
        );
        if let Some(assignment) = assignment_to_an_entry(&text) {
            self.has_translated = true;
            return assignment;
        }
        // `x(1)` and `x[1]` become `x1`. A name of more than two letters is not taken for a
        // variable.
        for (system, pattern) in [
            ("Singular", r"\b([A-Za-z]\w*)\((\d+)\)"),
            ("Mathematica or Sage", r"\b([A-Za-z]\w*)\[(\d+)\]"),
        ] {
            self.apply(&mut text, system, pattern, |found: &Captures<'_>| {
                let is_variable = found[1].len() <= 2 && !takes_arguments(&found[1]);
                if is_variable {
                    format!("{}{}", &found[1], &found[2])
                } else {
                    found[0].to_owned()
                }
            });
        }
        for (system, pattern, form) in RULES {
            self.apply(&mut text, system, pattern, form);
        }
        text
    }
}

/// Translates `M[i, j] = value` or `L[i] = value`. Values cannot change, so the translation makes a
/// new one.
fn assignment_to_an_entry(statement: &str) -> Option<String> {
    let found = regex(r"^(?:let +)?(\w+) *\[([^\[\],]+)(?:,([^\[\],]+))?\] *= *([^=].*)$")
        .captures(statement)?;
    let (name, first, value) = (&found[1], found[2].trim(), &found[4]);
    Some(match found.get(3).map(|second| second.as_str().trim()) {
        Some(second) => format!(
            "let {name} = [[if(row == {first} and column == {second}, {value}, {name}[row, \
             column]) for column in 1..size({name})[2]] for row in 1..size({name})[1]]"
        ),
        None => format!(
            "let {name} = [if(place == {first}, {value}, {name}[place]) for place in \
             1..count({name})]"
        ),
    })
}

/// The logical line that holds a place, with continuation lines joined and without our own
/// comments.
fn logical_line(span: &Span) -> String {
    let text =
        lines::flatten(&span.source).map_or_else(|_| span.source.text.clone(), |(text, _)| text);
    let start = text[..span.start].rfind('\n').map_or(0, |end| end + 1);
    text[start..]
        .lines()
        .next()
        .unwrap_or("")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

/// Replaces the hint of an error by our form of its line, if that line is in another system's
/// syntax.
pub fn with_translation(error: Diagnostic, scope: &Scope) -> Diagnostic {
    if !SYMPTOMS.contains(&error.code) {
        return error;
    }
    let Some(span) = error.place() else {
        return error;
    };
    let line = logical_line(span);
    // The patterns would also rewrite what is inside a quoted text.
    if line.len() > LONGEST_LINE || line.contains('"') {
        return error;
    }
    let takes_arguments = |name: &str| {
        let is_bound = scope
            .get(name)
            .is_some_and(|value| !matches!(value, Value::Polynomial(..)));
        is_bound
            || table::find(name).is_some()
            || keywords::keyword(name).is_some()
            || span.source.text.contains(&format!("let {name}"))
    };
    let mut translator = Translator {
        takes_arguments: &takes_arguments,
        systems: BTreeSet::new(),
        has_translated: false,
    };
    // Foreign comments, after `--` or `//`, become ours first, so that no rule rewrites them.
    let mut commented = line;
    translator.apply(
        &mut commented,
        "Macaulay2",
        r"(^|;| )-- *([A-Za-z]|$)",
        "$1# $2",
    );
    translator.apply(&mut commented, "Singular", r"(^|; *)// *", "$1# ");
    let (code, comment) = commented.split_at(commented.find('#').unwrap_or(commented.len()));
    let statements: Vec<String> = code
        .split(';')
        .filter(|part| !part.trim().is_empty())
        .map(|part| translator.statement(part))
        .collect();
    let ours = format!("{} {comment}", statements.join("; "));
    if !translator.has_translated || parser::parse(&Source::new("", &ours), VOCABULARY).is_err() {
        return error;
    }
    match translator.systems.first() {
        Some(system) => error.help(format!("this looks like {system}; write `{}`", ours.trim())),
        None => error.help(format!(
            "an entry cannot be assigned; write `{}`",
            ours.trim()
        )),
    }
}
