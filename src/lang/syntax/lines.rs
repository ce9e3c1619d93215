//! Finds where statements end, and matches brackets and quotes before the grammar runs.
//!
//! The result is a copy of the source, byte for byte as long, in which comments, unusual spaces and
//! the line ends inside a statement are plain spaces.

use std::sync::Arc;

use super::lexicon::{Token, TokenKind, tokens};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::source::{Source, Span};
use crate::limits;

/// The prompt of the REPL. It is skipped at the start of a line, so that a pasted session runs.
pub const PROMPT: &str = "mf> ";

/// A bracket that has not been closed yet.
struct Opening<'a> {
    token: Token<'a>,
    /// Whether this is the brace of a system or a loop, inside which a line end still ends a
    /// statement.
    is_block: bool,
}

impl Opening<'_> {
    fn closer(&self) -> &'static str {
        match self.token.text {
            "(" => ")",
            "[" => "]",
            _ => "}",
        }
    }
}

/// Checks a closing bracket against the innermost open one, if there is any.
fn expect_match(
    source: &Arc<Source>,
    opening: Option<Opening<'_>>,
    closing: Token<'_>,
) -> Result<()> {
    let (here, closer) = (Span::point(source, closing.start), closing.text);
    match opening {
        Some(opening) if opening.closer() == closer => Ok(()),
        Some(opening) => Err(Diagnostic::new(
            Code::MismatchedBracket,
            format!("`{closer}` does not close `{}`", opening.token.text),
        )
        .label(&here, format!("expected `{}`", opening.closer()))
        .label(&Span::point(source, opening.token.start), "opened here")),
        None => Err(Diagnostic::new(
            Code::MismatchedBracket,
            format!("this `{closer}` closes nothing"),
        )
        .at(&here)),
    }
}

fn control_character(token: Token<'_>) -> Diagnostic {
    let cause = if token.text == "\u{1b}" {
        "it starts a colour code, as in text copied from a terminal"
    } else {
        "remove it"
    };
    let message = format!(
        "the control character {} is not part of the language",
        token.text.escape_unicode()
    );
    Diagnostic::new(Code::Syntax, message).help(cause)
}

/// Returns the copy of the source described above, and whether the source ends in an operator.
pub fn flatten(source: &Arc<Source>) -> Result<(String, bool)> {
    let text = &source.text;
    let (mut flat, mut open, mut ends_in_operator) = (
        String::with_capacity(text.len()),
        Vec::<Opening>::new(),
        false,
    );
    // If the script defines `mf`, a line that starts with `mf> ` may be a comparison.
    let skips_prompts =
        text.contains(PROMPT) && !text.contains("let mf ") && !text.contains("let mf=");
    // Tokens before this offset belong to the latest prompt, and become spaces.
    let mut prompt_end = 0;
    for token in tokens(text) {
        let here = || Span::point(source, token.start);
        let is_in_brackets = open.last().is_some_and(|opening| !opening.is_block);
        if skips_prompts
            && text[token.start..].starts_with(PROMPT)
            && text[..token.start]
                .chars()
                .next_back()
                .is_none_or(|last| last == '\n')
        {
            prompt_end = token.start + PROMPT.len();
        }
        let is_blank = match token.kind {
            TokenKind::Space | TokenKind::Comment => true,
            TokenKind::LineEnd => is_in_brackets || ends_in_operator,
            _ => token.start < prompt_end,
        };
        if is_blank {
            flat.extend(std::iter::repeat_n(' ', token.text.len()));
            continue;
        }
        match token.kind {
            TokenKind::UnclosedText => {
                let error = Diagnostic::new(Code::UnclosedText, "this text has no closing quote");
                return Err(error.at(&here()).help("a text ends on its own line"));
            }
            TokenKind::Control => return Err(control_character(token).at(&here())),
            TokenKind::Opening => {
                // A brace inside brackets, or the first of `{{`, belongs to a matrix.
                let is_block = token.text == "{"
                    && !is_in_brackets
                    && !text[token.start + 1..].trim_start().starts_with('{');
                open.push(Opening { token, is_block });
                limits::NESTING
                    .admit(open.len())
                    .map_err(|limit| Diagnostic::from(limit).at(&here()))?;
            }
            TokenKind::Closing => expect_match(source, open.pop(), token)?,
            _ => {}
        }
        flat.push_str(token.text);
        ends_in_operator = matches!(token.kind, TokenKind::Operator(_));
    }
    match open.pop() {
        Some(opening) => Err(Diagnostic::new(
            Code::UnclosedBracket,
            format!("this `{}` is never closed", opening.token.text),
        )
        .at(&Span::point(source, opening.token.start))
        .help(format!("add the missing `{}`", opening.closer()))),
        None => Ok((flat, ends_in_operator)),
    }
}

/// Whether an input has an open bracket or ends in an operator.
pub fn is_incomplete(input: &str) -> bool {
    flatten(&Source::new("", input)).map_or_else(
        |error| error.code == Code::UnclosedBracket,
        |(_, ends_in_operator)| ends_in_operator,
    )
}
