//! The help pages and the reference, from the tables of statements and built-ins.

use std::fmt::Write;

use super::builtins::table;
use super::context::state::Context;
use super::diagnostics::code::Code;
use super::diagnostics::diagnostic::{Diagnostic, Result};
use super::diagnostics::suggestion;
use super::library;
use super::source::Span;
use super::syntax::keywords::{Entry, STATEMENTS};
use super::values::value::Value;
use crate::render::text;

/// The declarations that every example in the help may assume.
pub const SETTING: &str = "superpotential W(x) = x^5\nbrane Q1 = factorization(x^2, x^3)\nbrane \
                           Q2 = factorization(x, x^4)\nsystem S = Q1, Q2";

/// The help entries of all statements and built-ins, in groups with their titles.
pub fn groups() -> Vec<(&'static str, Vec<&'static Entry>)> {
    let builtins = table::GROUPS
        .iter()
        .map(|(title, group)| (*title, group.iter().map(|builtin| &builtin.entry).collect()));
    std::iter::once(("Statements", STATEMENTS.iter().collect()))
        .chain(builtins)
        .collect()
}

/// Wraps a text for a terminal of 80 columns. `first` stands in the indentation of the first line.
fn wrapped(text: &str, first: &str, indent: usize) -> String {
    let mut lines = vec![format!("{first:indent$}")];
    for word in text.split(' ') {
        // The line already ends in a space. Two of the 80 columns are left as a margin.
        if lines[lines.len() - 1].len() + word.len() > 78 {
            lines.push(" ".repeat(indent));
        }
        if let Some(line) = lines.last_mut() {
            *line += &format!("{word} ");
        }
    }
    lines
        .iter()
        .map(|line| format!("{}\n", line.trim_end()))
        .collect()
}

/// What `help` shows without an argument.
pub fn overview() -> String {
    let mut out = format!(
        "A first session:\n\n  {}\n  spectrum S\n  fterms S\n  weff S\n\n",
        SETTING.replace('\n', "\n  ")
    );
    let title_width = 13;
    for (title, entries) in groups() {
        out += &wrapped(
            &entries
                .iter()
                .map(|entry| entry.name)
                .collect::<Vec<_>>()
                .join(", "),
            title,
            title_width,
        );
    }
    out + "\n`help NAME` explains one, with an example, and `help WORD` searches them all."
}

/// The nearest comment above a declaration, in its paragraph.
fn comment_above(place: &Span) -> String {
    let before = place.source.text[..place.start].lines().rev().skip(1);
    let paragraph = before.take_while(|line| !line.trim().is_empty());
    let lines: Vec<&str> = paragraph
        .skip_while(|line| !line.trim().starts_with('#'))
        .map_while(|line| line.trim().strip_prefix('#'))
        .collect();
    lines
        .iter()
        .rev()
        .map(|line| format!("{}\n", line.strip_prefix(' ').unwrap_or(line)))
        .collect()
}

/// Help on any name. The user's functions, and the library's, come before the built-in ones.
pub fn about(name: &str, context: &Context) -> Result<String> {
    let comment = context
        .scope
        .declaration(name)
        .map(comment_above)
        .unwrap_or_default();
    match (page(name), context.find(name)) {
        (_, Some(function @ Value::Function(_))) => {
            Ok(comment + &text::item(&context.scope.names, &function.item()))
        }
        (Err(_), Some(value)) => Ok(format!("{comment}{name} is {}.", value.kind())),
        (page, _) => page,
    }
}

/// Lists the entries and the modules whose descriptions mention a word, in the singular or the
/// plural. Gives `None` if there are none, or if the word has fewer than three bytes.
fn search(word: &str) -> Option<String> {
    let stem = |word: &str| word.to_lowercase().trim_end_matches('s').to_owned();
    let mentions = |text: &str| {
        let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        word.len() > 2 && words.any(|other| stem(other) == stem(word))
    };
    let entries = groups().into_iter().flat_map(|(_, entries)| entries);
    let mut found: Vec<String> = entries
        .filter(|entry| mentions(entry.description) || mentions(&entry.name.replace('_', " ")))
        .map(|entry| entry.name.to_owned())
        .collect();
    let modules = library::modules().into_iter();
    found.extend(
        modules
            .filter(|module| mentions(&opening_comment(module.text)))
            .map(|module| module.path),
    );
    (!found.is_empty()).then(|| {
        format!(
            "Nothing is called `{word}`, but these speak of it:\n{}`help NAME` explains one.",
            wrapped(&found.join(", "), "", 2)
        )
    })
}

/// The comment lines that a script starts with, without their `#`.
fn opening_comment(script: &str) -> String {
    let lines = script.lines().map_while(|line| line.strip_prefix('#'));
    lines
        .map(|line| line.strip_prefix(' ').unwrap_or(line))
        .collect::<Vec<_>>()
        .join("\n")
}

/// The help on a module, a statement, a built-in or an option, or else the result of a search for
/// the word.
pub fn page(name: &str) -> Result<String> {
    let entries = groups().into_iter().flat_map(|(_, entries)| entries);
    if let Some(module) = library::modules()
        .into_iter()
        .find(|module| module.path == name)
    {
        return Ok(format!(
            "{}\n\n`massey show {name}` prints its source.",
            opening_comment(module.text)
        ));
    }
    // An option or a small word is explained where it is used.
    let uses = |entry: &&Entry| {
        name.len() > 1
            && entry
                .signature
                .split(|character: char| !character.is_alphabetic())
                .any(|word| word == name)
    };
    let Some(entry) = entries
        .clone()
        .find(|entry| entry.name == name)
        .or_else(|| entries.clone().find(uses))
    else {
        if let Some(found) = search(name) {
            return Ok(found);
        }
        let hint = suggestion::did_you_mean(name, entries.map(|entry| entry.name))
            .unwrap_or("`help` lists the topics".into());
        return Err(
            Diagnostic::new(Code::UnknownName, format!("there is no help on `{name}`")).help(hint),
        );
    };
    let [example, result] = entry.example;
    Ok(format!(
        "{}\n{}\nExample, after the declarations that `help` shows:\n  {}\nprints\n  {result}",
        wrapped(entry.signature, "", 0),
        wrapped(entry.description, "", 2),
        example.replace("; ", "\n  ")
    ))
}

/// The page `docs/reference.md`.
pub fn reference() -> String {
    let mut out = format!(
        "# Reference\n\nThis page is the output of `massey reference`, and `help NAME` shows the \
         same entries.\nEvery function can be written as a command: `weff S order 6` is `weff(S, \
         order = 6)`.\nThe examples follow these declarations, and the last line of each is what \
         it prints last.\n\n```\n{SETTING}\n```\n"
    );
    for (title, entries) in groups() {
        let _ = write!(out, "\n## {title}\n");
        for Entry {
            name,
            signature,
            description,
            example: [example, result],
        } in entries
        {
            let _ = write!(
                out,
                "\n### {name}\n\n`{signature}`\n\n{description}\n\n```\n{}\n# {result}\n```\n",
                example.replace("; ", "\n")
            );
        }
    }
    out
}
