//! What the tests, the comparisons and the benchmark share. None of it uses the library's algebra.

// Each of them uses another part.
#![allow(dead_code)]

pub mod figures;
pub mod pfaffian;
pub mod products;
pub mod random;
pub mod singular;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_massey");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The scripts below a folder of the project, in order.
pub fn scripts_in(folder: &str) -> Vec<PathBuf> {
    files_in(folder, "mf")
}

pub fn files_in(folder: &str, ending: &str) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), vec![root().join(folder)]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path
            .extension()
            .is_some_and(|extension| extension == ending)
        {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// The declarations of a case, which end with its system `S`, and the options of its `fterms`.
pub fn case(name: &str) -> (String, String) {
    let text = std::fs::read_to_string(root().join(format!("tests/cases/{name}.mf"))).unwrap();
    let (declarations, options) = text.split_once("fterms S").unwrap();
    (declarations.to_owned(), options.trim().to_owned())
}

/// The declarations of a system `S` of curves on a quintic without symmetries.
pub fn threefold(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("tests/threefolds/{name}.mf"))).unwrap()
}

/// A script whose time goes into the general algebra.
pub fn algebra_script(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("tests/algebra/{name}.mf"))).unwrap()
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl Outcome {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.errors);
        self.output
    }

    pub fn lines(&self) -> Vec<Value> {
        self.output
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

/// Runs any program in a folder, with some input. It fails loudly if the program is missing.
pub fn execute(program: &str, arguments: &[&str], input: &[u8], folder: &Path) -> Outcome {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder);
    complete(command, input)
}

fn complete(mut command: Command, input: &[u8]) -> Outcome {
    let program = command.get_program().to_string_lossy().into_owned();
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| {
        panic!("`{program}` is needed here, and cannot be started: {error}")
    });
    let mut pipe = child.stdin.take().unwrap();
    let done = std::thread::scope(|scope| {
        // A program may end before it has read everything.
        scope.spawn(move || pipe.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome {
        status: done.status.code(),
        output: text(&done.stdout),
        errors: text(&done.stderr),
    }
}

pub fn run_in(folder: &Path, script: &str, options: &[&str]) -> Outcome {
    execute(
        PROGRAM,
        &[&["run", "-"], options].concat(),
        script.as_bytes(),
        folder,
    )
}

/// Runs a script in an empty folder.
pub fn run(script: &str, options: &[&str]) -> Outcome {
    run_in(tempfile::tempdir().unwrap().path(), script, options)
}

/// The results of a script that must succeed.
#[track_caller]
pub fn json(script: &str) -> Vec<Value> {
    let outcome = run(script, &["--format", "json"]);
    assert_eq!(outcome.status, Some(0), "{script}\n{}", outcome.errors);
    outcome.lines()
}

/// The same, with every Jacobi ring treated as a large one, so that homotopies serve where they may.
#[track_caller]
pub fn json_by_homotopies(script: &str) -> Vec<Value> {
    json_with_methods("homotopies=on", script)
}

/// The same with any settings of `src/choices.rs`.
#[track_caller]
pub fn json_with_methods(settings: &str, script: &str) -> Vec<Value> {
    let mut command = Command::new(PROGRAM);
    command
        .args(["run", "-", "--format", "json"])
        .env("MASSEY_METHODS", settings);
    let outcome = complete(command, script.as_bytes());
    assert_eq!(outcome.status, Some(0), "{script}\n{}", outcome.errors);
    outcome.lines()
}

/// The error of a script that must fail with this status.
#[track_caller]
pub fn failure(script: &str, status: i32) -> Value {
    let outcome = run(script, &["--format", "json"]);
    assert_eq!(
        outcome.status,
        Some(status),
        "{}\n{}",
        &script[..script.len().min(300)],
        outcome.errors
    );
    outcome.lines().pop().unwrap()["error"].clone()
}

/// Exports the `P` of a script in every format, and asks a question of the exported script's `result`.
#[track_caller]
pub fn assert_reads_back(script: &str, question: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let exports = ["mf", "tex", "html", "sing", "m2", "py", "wl", "json"]
        .map(|format| format!("export P to \"P.{format}\""));
    let script = format!("{script}\n{}", exports.join("\n"));
    run_in(folder.path(), &script, &[]).success();
    run_in(folder.path(), &format!("import \"P.mf\"\n{question}"), &[]).success();
    folder
}

/// The `mf` and `session` blocks of a page as one script, and the lines that the page says it
/// prints.
pub fn page_script(page: &str) -> (String, Vec<&str>) {
    let (mut script, mut expected) = (String::new(), Vec::new());
    for (kind, body) in page
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
    {
        for line in body.lines() {
            match (kind, line.strip_prefix("mf> ")) {
                ("mf", _) => script += &format!("{line}\n"),
                ("session", Some(input)) => script += &format!("{input}\n"),
                ("output" | "session", _) => expected.extend((!line.is_empty()).then_some(line)),
                _ => {}
            }
        }
    }
    (script, expected)
}
