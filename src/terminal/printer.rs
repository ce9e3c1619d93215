//! Writes results to standard output, and errors and warnings to standard error.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use crate::algebra::Names;
use crate::control::{Control, Stop, lock};
use crate::lang::{Code, Diagnostic, Notice, write_atomically};
use crate::render;
use crate::render::{DEFAULT_WIDTH, Item, json, terminal};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum OutputFormat {
    #[default]
    Text,
    Json,
    Latex,
}

/// Returns to the start of the line, and clears it.
const ERASE_LINE: &str = "\r\x1b[K";
/// In the REPL, a result of more lines is cut short, so that it does not push the session out of
/// sight.
const MOST_LINES_IN_FULL: usize = 200;
/// The lines that are shown of a result that is cut short: the height of a classic terminal.
const SUMMARY_LINES: usize = 24;

#[derive(Default)]
struct State {
    /// Whether the last output was a report, if there was one. A blank line sets reports apart.
    last_was_report: Option<bool>,
    /// Whether long results are cut short, as they are in the REPL.
    summarises: bool,
    /// The last result that was cut short, in full.
    withheld: Option<String>,
    shows_progress: bool,
}

#[derive(Clone, Default)]
pub struct Printer {
    pub format: OutputFormat,
    state: Arc<Mutex<State>>,
}

/// Whether a stream is a terminal that understands escape codes. On Windows this switches them on.
pub fn takes_escape_codes(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
        && anstyle_query::windows::enable_ansi_colors() != Some(false)
}

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    takes_escape_codes(stream) && !anstyle_query::no_color()
}

/// The columns to lay out for: the terminal's, kept within a readable range, or the default if
/// there is no terminal.
fn width(size: Option<(terminal_size::Width, terminal_size::Height)>) -> usize {
    size.map_or(DEFAULT_WIDTH, |(width, _)| {
        usize::from(width.0).clamp(40, 160)
    })
}

impl Printer {
    pub fn new(format: OutputFormat) -> Printer {
        Printer {
            format,
            state: Arc::default(),
        }
    }

    /// Prepares for one input of the REPL, where long results are cut short.
    pub fn begin_input(&self) {
        let mut state = lock(&self.state);
        (state.summarises, state.last_was_report) = (true, None);
    }

    /// The full text of the last result that was cut short.
    pub fn withheld(&self) -> Option<String> {
        lock(&self.state).withheld.clone()
    }

    /// Shows a line of progress on standard error until something else is written.
    pub fn show_progress(&self, message: &str) {
        let mut state = lock(&self.state);
        // It stops short of the margin, so that the echo of Ctrl-C stays on the line that is
        // erased.
        let columns = width(terminal_size::terminal_size_of(std::io::stderr())) - 4;
        let _ = write!(std::io::stderr(), "{ERASE_LINE}{message:.columns$}");
        state.shows_progress = true;
    }

    /// Removes the progress line, and keeps others from writing while the guard lives.
    fn claim(&self) -> std::sync::MutexGuard<'_, State> {
        let mut state = lock(&self.state);
        if std::mem::take(&mut state.shows_progress) {
            let _ = std::io::stderr().write_all(ERASE_LINE.as_bytes());
        }
        state
    }

    pub fn clear_progress(&self) {
        drop(self.claim());
    }

    pub fn write(&self, text: &str) -> Result<(), Diagnostic> {
        self.write_all(&[text])
    }

    /// Writes to standard output, with control characters made harmless.
    fn write_all(&self, pieces: &[impl AsRef<str>]) -> Result<(), Diagnostic> {
        let (_guard, mut out) = (
            self.claim(),
            std::io::BufWriter::with_capacity(1 << 16, std::io::stdout().lock()),
        );
        pieces
            .iter()
            .try_for_each(|piece| out.write_all(terminal::printable(piece.as_ref()).as_bytes()))
            .and_then(|()| out.flush())
            .map_err(|error| match error.kind() {
                std::io::ErrorKind::BrokenPipe => {
                    Diagnostic::new(Code::ClosedPipe, "the reader has gone")
                }
                _ => Diagnostic::new(
                    Code::WriteFailed,
                    format!("standard output cannot be written: {error}"),
                ),
            })
    }

    /// Writes to standard error. If that fails, there is nowhere left to say so.
    pub fn remark(&self, text: &str) {
        let _guard = self.claim();
        let _ = std::io::stderr().write_all(text.as_bytes());
    }

    fn report(&self, diagnostic: &Diagnostic) {
        self.remark(&diagnostic.report(
            has_colour(&std::io::stderr()),
            width(terminal_size::terminal_size_of(std::io::stderr())),
        ));
    }

    pub fn event(&self, event: Notice, control: &Control) -> Result<(), Diagnostic> {
        match event {
            Notice::Warning(warning) => self.report(&warning),
            Notice::Result(item, names) => {
                let is_interactive = lock(&self.state).summarises;
                let picture = item
                    .figure()
                    .filter(|_| is_interactive)
                    .and_then(|_| render::as_picture(&item));
                self.show(item, names, control)?;
                picture.map_or(Ok(()), |svg| self.save_picture(&svg))?;
            }
        }
        Ok(())
    }

    /// A terminal cannot show a picture, so the REPL writes it to the first file `plotN.svg` that does not exist.
    fn save_picture(&self, svg: &str) -> Result<(), Diagnostic> {
        let mut files = (1u64..).map(|number| PathBuf::from(format!("plot{number}.svg")));
        let file = files
            .find(|file| file.symlink_metadata().is_err())
            .unwrap_or_default();
        write_atomically(&file, svg)?;
        self.remark(&format!("The picture is in {}.\n", file.display()));
        Ok(())
    }

    /// Formats and writes a result. One that may be large is formatted on another thread, so that a
    /// stop need not wait for it.
    fn show(&self, item: Item, names: Names, control: &Control) -> Result<(), Diagnostic> {
        control.enter("output", None);
        // In the REPL, a number that is printed alone gets its decimal value too. For that it is
        // taken out of its line, and shown as a bare formula is.
        let item = match item {
            Item::Line(mut items)
                if lock(&self.state).summarises && matches!(items[..], [Item::Polynomial(..)]) =>
            {
                items.remove(0)
            }
            item => item,
        };
        let (format, is_large, is_report) =
            (self.format, item.may_be_large(), item.report().is_some());
        let (columns, worker_control) = (
            width(terminal_size::terminal_size_of(std::io::stdout())),
            control.clone(),
        );
        let work = move |send: &mut dyn FnMut(Result<String, Stop>) -> bool| {
            let outcome = match format {
                OutputFormat::Text => {
                    render::as_text(&item, &names, columns, &worker_control, &mut |piece| {
                        send(Ok(piece))
                    })
                }
                OutputFormat::Json => {
                    json::line(&names, &item, &mut |piece| send(Ok(piece)));
                    Ok(())
                }
                OutputFormat::Latex => {
                    send(Ok(render::as_latex(&item, &names)));
                    Ok(())
                }
            };
            if let Err(stop) = outcome {
                send(Err(stop));
            }
        };
        let mut pieces = Vec::new();
        if !is_large {
            work(&mut |piece| {
                pieces.push(piece);
                true
            });
        } else if lock(&self.state).summarises && format != OutputFormat::Json {
            // The REPL needs all the pieces before it can tell whether to cut the result short.
            control.relay(work, |piece| piece.map(|piece| pieces.push(Ok(piece))))?;
        } else {
            return self.stream(work, is_report, control);
        }
        let pieces = self.shortened(pieces.into_iter().collect::<Result<_, _>>()?);
        self.write_all(&[vec![self.separator(is_report).to_owned()], pieces].concat())
    }

    /// Writes the pieces of a large result as they are formatted.
    fn stream(
        &self,
        work: impl Fn(&mut dyn FnMut(Result<String, Stop>) -> bool) + Send + Sync + 'static,
        is_report: bool,
        control: &Control,
    ) -> Result<(), Diagnostic> {
        let (mut separator, mut is_line_open) = (Some(self.separator(is_report)), false);
        let outcome = control.relay(work, |piece| {
            // `relay` notices a stop only while it waits, so a long line is also checked between
            // its pieces.
            if is_line_open {
                control.check()?;
            }
            let piece = piece?;
            is_line_open = !piece.ends_with('\n');
            self.write_all(&[separator.take().unwrap_or(""), &piece])
        });
        if is_line_open && self.format == OutputFormat::Json {
            self.write(json::INCOMPLETE)?;
        }
        outcome
    }

    /// What goes before the next result: a blank line if it or the previous one is a report, except
    /// in JSON. The call also records that result as the latest.
    fn separator(&self, is_report: bool) -> &'static str {
        let last = lock(&self.state).last_was_report.replace(is_report);
        if self.format != OutputFormat::Json && last.is_some_and(|last| last || is_report) {
            "\n"
        } else {
            ""
        }
    }

    /// In the REPL, cuts a long result to its first lines, and keeps the full text for `:all`.
    fn shortened(&self, pieces: Vec<String>) -> Vec<String> {
        let mut state = lock(&self.state);
        let lines = || pieces.iter().flat_map(|piece| piece.split_inclusive('\n'));
        let Some(count) = state
            .summarises
            .then(|| lines().count())
            .filter(|&count| count > MOST_LINES_IN_FULL)
        else {
            return pieces;
        };
        let head: String = lines().take(SUMMARY_LINES).collect();
        state.withheld = Some(pieces.concat());
        vec![format!(
            "{head}... {} more lines. `:all` shows them, and `export` writes a file.\n",
            count - SUMMARY_LINES
        )]
    }

    /// Reports a failure, and returns the exit status for it.
    pub fn fail(&self, error: &Diagnostic) -> u8 {
        if error.code == Code::ClosedPipe {
            return 0;
        }
        self.report(error);
        if self.format == OutputFormat::Json {
            let _ = self.write(&format!("{}\n", error.json()));
        }
        error.status as u8
    }
}
