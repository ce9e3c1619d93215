//! Completion and highlighting for the line editor.

use std::borrow::Cow;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::commands::COMMANDS;
use crate::lang::{
    SECONDARY_KEYWORDS, Scope, Token, TokenKind, completions, keywords, table, tokens, wants_module,
};

#[derive(Default)]
pub struct Editor {
    /// The names that the session has bound.
    pub scope: Scope,
    pub has_colour: bool,
    files: FilenameCompleter,
}

impl Helper for Editor {}

impl Hinter for Editor {
    type Hint = String;
}

impl Validator for Editor {}

impl Completer for Editor {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..position];
        let command = before.split_once(' ').map(|(first, _)| first);
        let is_in_text = tokens(before).any(|token| token.kind == TokenKind::UnclosedText);
        if !wants_module(before) && (is_in_text || matches!(command, Some(":load" | ":save"))) {
            return self.files.complete_path(line, position);
        }
        let (word, candidates) = if before.starts_with(':') && command.is_none() {
            let commands = COMMANDS.iter().map(|&(name, ..)| name.to_owned());
            (
                before,
                commands
                    .filter(|command| command.starts_with(before))
                    .collect(),
            )
        } else {
            completions(before, &self.scope)
        };
        Ok((
            position - word.len(),
            candidates
                .into_iter()
                .map(|word| Pair {
                    display: word.clone(),
                    replacement: word,
                })
                .collect(),
        ))
    }
}

impl Highlighter for Editor {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if !self.has_colour {
            return Cow::Borrowed(line);
        }
        let painted = |Token { kind, text, .. }| {
            // These are ANSI codes: 2 is dim, 32 green, 33 yellow, 1;35 bold magenta and 36 cyan. A
            // name that the session has bound stays plain, even if it is also a keyword or a
            // built-in.
            let style = match kind {
                TokenKind::Comment => "2",
                TokenKind::Text | TokenKind::UnclosedText => "32",
                TokenKind::Digits => "33",
                TokenKind::Name if self.scope.get(text).is_some() => "",
                TokenKind::Name
                    if keywords::keyword(text).is_some() || SECONDARY_KEYWORDS.contains(&text) =>
                {
                    "1;35"
                }
                TokenKind::Name if table::find(text).is_some() => "36",
                _ => "",
            };
            if style.is_empty() {
                text.to_owned()
            } else {
                format!("\x1b[{style}m{text}\x1b[0m")
            }
        };
        Cow::Owned(tokens(line).map(painted).collect())
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.has_colour && kind != CmdKind::MoveCursor
    }
}
