//! Source text, and positions in it.

use std::path::PathBuf;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

#[derive(Debug)]
pub struct Source {
    pub name: String,
    /// The text, with `\n` for every kind of line end.
    pub text: String,
    /// The file that it was read from, if any. Imports are relative to that file.
    pub path: Option<PathBuf>,
}

/// The bytes `start..end` of a source.
#[derive(Clone, Debug)]
pub struct Span {
    pub source: Arc<Source>,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(source: &Arc<Source>, start: usize, end: usize) -> Span {
        Span {
            source: source.clone(),
            start,
            end,
        }
    }

    /// The character at an offset. At the end of a line, the span is empty.
    pub fn point(source: &Arc<Source>, offset: usize) -> Span {
        Span::new(
            source,
            offset,
            offset
                + source.text[offset..]
                    .chars()
                    .next()
                    .filter(|&next| next != '\n')
                    .map_or(0, char::len_utf8),
        )
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.start..self.end]
    }

    /// The span from the start of this one to the end of `other`.
    pub fn to(&self, other: &Span) -> Span {
        Span::new(&self.source, self.start, other.end)
    }

    /// The position of the start. Both numbers count from 1, and a letter with its accents is one
    /// column.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = &self.source.text[..self.start];
        let line = before.rsplit('\n').next().unwrap_or(before);
        (before.matches('\n').count() + 1, line.nfc().count() + 1)
    }
}

impl Source {
    pub fn new(name: &str, text: &str) -> Arc<Source> {
        Source::with_path(name, text, None)
    }

    /// Whether it is a module of the standard library.
    pub fn is_built_in(&self) -> bool {
        self.path.is_none() && self.name.starts_with("std/")
    }

    /// Makes a source, without a byte order mark and with `\n` for every kind of line end.
    pub fn with_path(name: &str, text: &str, path: Option<PathBuf>) -> Arc<Source> {
        // Old Windows tools end a file with Ctrl-Z.
        let text = text
            .trim_start_matches('\u{feff}')
            .trim_end_matches('\u{1a}');
        Arc::new(Source {
            name: name.to_owned(),
            text: text
                .replace("\r\n", "\n")
                .replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n"),
            path,
        })
    }
}
