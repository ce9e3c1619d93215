//! Reads inputs and answers them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config};

use super::commands::COMMANDS;
use super::editor::Editor;
use crate::lang::{
    Code, Diagnostic, Interpreter, Mode, PROMPT, Source, did_you_mean, help, is_incomplete,
    library, write_atomically,
};
use crate::terminal::console::Console;
use crate::terminal::printer::has_colour;

/// Where the history is kept: `MASSEY_HISTORY`, or else the folder for state that XDG names.
fn history_file() -> Option<PathBuf> {
    let variable = |name: &str| {
        std::env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    // The XDG specification says to ignore a relative path.
    let folder = || {
        variable("XDG_STATE_HOME")
            .filter(|folder| folder.is_absolute())
            .or_else(|| Some(std::env::home_dir()?.join(".local/state")))
    };
    variable("MASSEY_HISTORY").or_else(|| Some(folder()?.join("massey/history")))
}

fn create_private_folder(folder: &Path) -> std::io::Result<()> {
    let mut builder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)
}

fn terminal_failure(error: ReadlineError) -> Diagnostic {
    Diagnostic::new(
        Code::Terminal,
        format!("the terminal cannot be read: {error}"),
    )
}

/// Reads lines until they form a complete input. After two empty lines or the end of the input, it
/// returns what it has, even with a bracket open.
fn read_input(
    editor: &mut rustyline::Editor<Editor, FileHistory>,
) -> Result<String, ReadlineError> {
    let mut input = editor.readline(PROMPT)?;
    while !input.trim_start().starts_with(':') && !input.ends_with("\n\n") && is_incomplete(&input)
    {
        match editor.readline("... ") {
            Ok(line) => input = format!("{input}\n{line}"),
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(input)
}

/// Runs the REPL until the user leaves. It fails only if the terminal does.
pub fn run(interpreter: &mut Interpreter, console: &Console) -> Result<(), Diagnostic> {
    let printer = &console.printer;
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .max_history_size(5_000)
        .map_err(terminal_failure)?
        .build();
    let mut editor =
        rustyline::Editor::<Editor, FileHistory>::with_config(config).map_err(terminal_failure)?;
    editor.set_helper(Some(Editor::default()));
    console.catch_interrupts();
    let mut history = history_file();
    // A first session has no history yet.
    let _ = history.as_ref().map(|file| editor.load_history(file));
    printer.write(&format!(
        "massey {}. Type `help` to begin, and Ctrl-D to leave.\n",
        env!("CARGO_PKG_VERSION")
    ))?;
    let mut session = Session {
        interpreter,
        console,
        inputs: 0,
    };
    loop {
        if let Some(helper) = editor.helper_mut() {
            helper.scope = session.interpreter.scope.clone();
            helper.has_colour = has_colour(&std::io::stdout());
        }
        let input = match read_input(&mut editor) {
            Ok(input) if input.trim().is_empty() => continue,
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                printer.remark("The input is not UTF-8, and was dropped.\n");
                continue;
            }
            Err(error) => return Err(terminal_failure(error)),
        };
        let _ = editor.add_history_entry(input.trim_end());
        if let Some(file) = &history
            && let Err(error) = file
                .parent()
                .map_or(Ok(()), create_private_folder)
                .map_err(ReadlineError::from)
                .and_then(|()| editor.append_history(file))
        {
            printer.remark(&format!(
                "The history is not kept, since {} cannot be written: {error}\n",
                file.display()
            ));
            history = None;
        }
        match session.answer(&input) {
            Ok(true) => {}
            // The input was `:quit`.
            Ok(false) => return Ok(()),
            Err(error) => drop(printer.fail(&error)),
        }
    }
}

struct Session<'a> {
    interpreter: &'a mut Interpreter,
    console: &'a Console,
    /// How many scripts have been typed. Messages name each by its number.
    inputs: usize,
}

impl Session<'_> {
    /// Runs one input, which is a command of the REPL or a script, and returns whether the session
    /// goes on.
    fn answer(&mut self, input: &str) -> Result<bool, Diagnostic> {
        let (printer, interpreter) = (&self.console.printer, &mut self.interpreter);
        let (word, argument) = input
            .trim()
            .split_once(char::is_whitespace)
            .unwrap_or((input.trim(), ""));
        // Completion escapes the characters that a shell would.
        let argument = rustyline::completion::unescape(
            argument.trim().trim_matches(['"', '\'', '“', '”']),
            cfg!(unix).then_some('\\'),
        )
        .into_owned();
        // A command also works without its colon if the word means nothing else, since people try
        // that first.
        let is_free = interpreter.scope.get(word).is_none();
        let word = match word {
            ":exit" | ":q" => ":quit".into(),
            "exit" if is_free && argument.is_empty() => ":quit".into(),
            "quit" | "help" | "list" | "reset" if is_free && argument.is_empty() => {
                format!(":{word}")
            }
            "load" | "save" if is_free && !argument.starts_with('=') => format!(":{word}"),
            "help" if argument.starts_with(':') => ":help".into(),
            _ => word.to_owned(),
        };
        let file = || {
            if argument.is_empty() {
                Err(Diagnostic::new(
                    Code::Usage,
                    format!("`{word}` needs the name of a file"),
                ))
            } else {
                Ok(Path::new(&argument))
            }
        };
        match word.as_str() {
            ":quit" => return Ok(false),
            ":help" if argument.is_empty() || argument.starts_with(':') => {
                let commands: String = COMMANDS
                    .iter()
                    .map(|(name, argument, meaning)| {
                        format!("  {:12}{meaning}\n", format!("{name} {argument}"))
                    })
                    .collect();
                printer.write(&format!("{}\n\n{commands}", help::overview()))?;
            }
            ":help" => self.run(&Source::new("input", &format!("help {argument}")))?,
            ":list" => printer.write(&self.listing())?,
            ":load" => self.run(&library::script(file()?)?)?,
            ":save" | ":save!" => {
                // An earlier state of this session may be replaced, since nothing in it is lost.
                let script = interpreter.transcript();
                let is_foreign = match std::fs::read(file()?) {
                    Ok(old) => !script.as_bytes().starts_with(&old),
                    // A file that cannot be read may hold anything.
                    Err(_) => std::fs::metadata(file()?).is_ok_and(|old| old.is_file()),
                };
                if is_foreign && word == ":save" {
                    return Err(Diagnostic::new(
                        Code::WriteFailed,
                        format!("{argument} exists and holds something else"),
                    )
                    .help(format!("`:save! {argument}` replaces it")));
                }
                write_atomically(file()?, &script)?;
                printer.write(&format!("Saved to {argument}.\n"))?;
            }
            ":all" => printer.write(
                &printer
                    .withheld()
                    .unwrap_or("No result has been shortened.\n".into()),
            )?,
            ":work" => {
                let work = interpreter.control.work();
                printer.write(&format!(
                    "{} sectors and {} products so far.\n",
                    work.sectors, work.products
                ))?;
            }
            ":reset" => {
                interpreter.reset();
                printer.write("Everything is forgotten.\n")?;
            }
            _ if word.starts_with(':') => {
                let hint = did_you_mean(&word, COMMANDS.iter().map(|&(name, ..)| name))
                    .unwrap_or("`help` lists the commands".into());
                return Err(Diagnostic::new(
                    Code::UnknownCommand,
                    format!("there is no command `{word}`"),
                )
                .help(hint));
            }
            _ => {
                self.inputs += 1;
                self.run(&Source::new(&format!("input {}", self.inputs), input))?;
            }
        }
        Ok(true)
    }

    fn run(&mut self, source: &Arc<Source>) -> Result<(), Diagnostic> {
        self.console.printer.begin_input();
        self.console.run(self.interpreter, source, Mode::Run, &[])
    }

    /// The answer to `:list`.
    fn listing(&self) -> String {
        let (declared, automatic): (Vec<_>, Vec<_>) = self
            .interpreter
            .definitions()
            .partition(|&(_, _, is_declared)| is_declared);
        let width = declared
            .iter()
            .map(|(name, ..)| name.chars().count())
            .max()
            .unwrap_or(0);
        let mut lines: String = declared
            .iter()
            .map(|(name, kind, _)| format!("  {name:width$}  {kind}\n"))
            .collect();
        if !automatic.is_empty() {
            lines += &format!(
                "  and {} automatic names, which `spectrum` shows\n",
                automatic.len()
            );
        }
        if lines.is_empty() {
            "Nothing is defined.\n".into()
        } else {
            lines
        }
    }
}
