//! Runs what the command line asks for.

use std::io::IsTerminal;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser};

use super::arguments::{Arguments, Command, Options};
use crate::lang::{
    Code, Diagnostic, Interpreter, Mode, Source, Status, did_you_mean, help, library, read_stream,
    textmate_grammar,
};
use crate::terminal::console::Console;
use crate::terminal::printer::{OutputFormat, Printer};
use crate::terminal::repl;

pub fn main() -> ExitCode {
    ExitCode::from(run_command_line(std::env::args_os()))
}

/// Runs a command line whose first word is the name of the program, and returns the exit status.
pub fn run_command_line(words: impl Iterator<Item = std::ffi::OsString>) -> u8 {
    let arguments = Arguments::parse_from(words);
    let printer = Printer::new(arguments.options.format);
    dispatch(arguments, &printer).map_or_else(|error| printer.fail(&error), |()| 0)
}

/// Gives an error the exit status of a wrong call if the command line is at fault, and not the
/// script.
fn with_usage_status(error: Diagnostic) -> Diagnostic {
    if matches!(
        error.code,
        Code::MissingFile | Code::UnreadableFile | Code::UnknownModule | Code::Usage
    ) {
        error.with_status(Status::Usage)
    } else {
        error
    }
}

fn dispatch(
    Arguments {
        command,
        file,
        options,
    }: Arguments,
    printer: &Printer,
) -> Result<(), Diagnostic> {
    let usage = |message: &str| {
        with_usage_status(Diagnostic::new(Code::Usage, message).help("see `massey --help`"))
    };
    let (file, mode) = match command {
        None => (file, Mode::Run),
        Some(_) if file.is_some() => return Err(usage("a script cannot come before a subcommand")),
        // Exactly one of a file and `-e` must be given.
        Some(Command::Run { file } | Command::Check { file })
            if file.is_some() == options.code.is_some() =>
        {
            return Err(usage(
                "name one script: a file, a built-in script, - for standard input, or -e CODE",
            ));
        }
        Some(Command::Run { file }) => (file, Mode::Run),
        Some(Command::Check { file }) => (file, Mode::Declare),
        Some(Command::List) => return printer.write(&listing(options.format)),
        Some(Command::Show { module }) => {
            return printer.write(&library::source(&module).map_err(with_usage_status)?.text);
        }
        Some(Command::Reference { name: None }) => return printer.write(&help::reference()),
        Some(Command::Reference { name: Some(name) }) if name == "textmate" => {
            return printer.write(&textmate_grammar());
        }
        Some(Command::Reference { name: Some(name) }) if name == "errors" => {
            return printer.write(&Code::page());
        }
        Some(Command::Reference { name: Some(name) }) => {
            return printer.write(
                &(help::page(&name).map_err(|error| error.with_status(Status::Usage))? + "\n"),
            );
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "massey", &mut script);
            return printer.write(&String::from_utf8_lossy(&script));
        }
    };
    let source = match (&options.code, file) {
        (Some(code), _) => Some(Source::new("-e", code)),
        (None, Some(file)) => Some(script(&file).map_err(with_usage_status)?),
        (None, None) if std::io::stdin().is_terminal() => None,
        (None, None) => Some(script(Path::new("-"))?),
    };
    run(source, mode, &options, printer)
}

/// The output of `massey list`.
fn listing(format: OutputFormat) -> String {
    let modules = library::modules();
    let width = modules
        .iter()
        .map(|module| module.path.len())
        .max()
        .unwrap_or(0);
    let line = |module: &library::Module| match format {
        OutputFormat::Json => format!(
            "{}\n",
            serde_json::json!({"path": module.path, "summary": module.summary()})
        ),
        _ => format!("{:width$}  {}\n", module.path, module.summary()),
    };
    modules.iter().map(line).collect()
}

/// Reads a script, where `-` is standard input. A missing file may be a mistyped subcommand.
fn script(file: &Path) -> Result<Arc<Source>, Diagnostic> {
    if file == Path::new("-") {
        return read_stream("standard input", std::io::stdin(), None);
    }
    library::script(file).map_err(|error| {
        let command = Arguments::command();
        let guess = did_you_mean(
            &file.to_string_lossy(),
            command.get_subcommands().map(clap::Command::get_name),
        );
        if error.code == Code::MissingFile {
            error.help_if(guess)
        } else {
            error
        }
    })
}

/// Runs the script if there is one, and then the REPL if there is none or `-i` asks for it.
fn run(
    source: Option<Arc<Source>>,
    mode: Mode,
    options: &Options,
    printer: &Printer,
) -> Result<(), Diagnostic> {
    // Without `--threads`, rayon starts its pool when the first large computation needs it.
    if let Some(threads) = options.threads {
        let started = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global();
        started.map_err(|error| {
            Diagnostic::new(Code::Threads, format!("threads cannot be started: {error}"))
                .with_status(Status::Limit)
        })?;
    }
    let mut interpreter = Interpreter::default();
    let (control, is_interactive) = (
        interpreter.control.clone(),
        options.interactive || source.is_none(),
    );
    if let Ok(list) = std::env::var("MASSEY_METHODS") {
        control.overrule(list.parse().map_err(|entry| {
            let message = format!("`{entry}` in MASSEY_METHODS is no setting such as `threads=on`");
            Diagnostic::new(Code::Usage, message).with_status(Status::Usage)
        })?);
    }
    let console = Console {
        timeout: options.timeout,
        max_memory: options.max_memory,
        control,
        printer: printer.clone(),
        may_exit: !is_interactive,
    };
    if let Some(prime) = options.characteristic {
        let statement = Source::new("--characteristic", &format!("characteristic {prime}"));
        let declared = interpreter.run(&statement, Mode::Run, &[], &mut |_| Ok(()));
        declared.map_err(|error| error.with_status(Status::Usage))?;
        // `:reset` goes back to this scope, so it keeps the characteristic.
        interpreter.start = interpreter.scope.clone();
    }
    let mut outcome = source.map_or(Ok(()), |source| {
        console.run(&mut interpreter, &source, mode, &options.settings)
    });
    if is_interactive && std::io::stdin().is_terminal() {
        if let Err(error) = &outcome {
            printer.fail(error);
        }
        outcome = repl::run(&mut interpreter, &console);
    } else if is_interactive && outcome.is_ok() {
        // Without a terminal, `-i` runs standard input as a second script.
        let piped_script = script(Path::new("-"))?;
        outcome = console.run(&mut interpreter, &piped_script, Mode::Run, &[]);
    }
    // The system takes the memory back faster than it can be freed piece by piece.
    std::mem::forget(interpreter);
    outcome
}
