//! The time and the memory of one process.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::support::{PROGRAM, singular};

/// The exit status of `timeout` when the time is up, and ours at a limit.
const TIMED_OUT: [i32; 2] = [124, 3];

pub struct Measurement {
    pub seconds: f64,
    megabytes: f64,
    pub is_finished: bool,
    baseline: Option<Box<Measurement>>,
}

impl Measurement {
    /// How many times longer the other took.
    pub fn ratio_to(&self, other: &Measurement) -> String {
        let ratio = other.seconds / self.seconds;
        let digits = if ratio < 10.0 { 2 } else { 0 };
        format!(
            "{}{ratio:.digits$}",
            if other.is_finished { "" } else { "over " }
        )
    }
}

impl std::fmt::Display for Measurement {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let time = match self.seconds {
            seconds if !self.is_finished => format!("stopped at {seconds:.0} s"),
            seconds if seconds < 1.0 => format!("{:.1} ms", seconds * 1e3),
            seconds => format!("{seconds:.2} s"),
        };
        let baseline = self
            .baseline
            .as_ref()
            .map(|other| format!(" (baseline: {})", self.ratio_to(other)));
        write!(
            formatter,
            "{time}{} | {:.0} MB",
            baseline.unwrap_or_default(),
            self.megabytes
        )
    }
}

/// Runs a command with its output in the file `output`. Returns the seconds and the exit status.
fn timed(command: &[&str], folder: &Path) -> (f64, Option<i32>) {
    let mut process = Command::new(command[0]);
    process
        .args(&command[1..])
        .current_dir(folder)
        .stdin(Stdio::null());
    process
        .stdout(File::create(folder.join("output")).unwrap())
        .stderr(File::create(folder.join("errors")).unwrap());
    let start = Instant::now();
    let status = process
        .status()
        .unwrap_or_else(|error| panic!("`{}` is needed here: {error}", command[0]));
    (start.elapsed().as_secs_f64(), status.code())
}

pub fn read(folder: &Path, file: &str) -> String {
    std::fs::read_to_string(folder.join(file)).unwrap()
}

/// One run under GNU time gives the memory. Short runs are then repeated without it, and the median
/// counts. `None` if the program fails.
fn measure(command: &[&str], limit: &str, folder: &Path) -> Option<Measurement> {
    let (first, status) = timed(
        &[
            &["time", "-f", "%M", "-o", "memory", "timeout", limit],
            command,
        ]
        .concat(),
        folder,
    );
    let is_finished = status.filter(|code| *code == 0 || TIMED_OUT.contains(code))? == 0;
    let kilobytes: f64 = read(folder, "memory").lines().last()?.parse().unwrap();
    let repeats = [(0.1, 15), (1.0, 5), (3.0, 3)]
        .iter()
        .find(|step| is_finished && first < step.0)
        .map_or(0, |step| step.1);
    let mut times: Vec<f64> = (0..repeats).map(|_| timed(command, folder).0).collect();
    times.sort_by(f64::total_cmp);
    let seconds = times.get(repeats / 2).copied().unwrap_or(first);
    Some(Measurement {
        seconds,
        megabytes: kilobytes / 1024.0,
        is_finished,
        baseline: None,
    })
}

fn limit() -> String {
    std::env::var("SINGULAR_SECONDS").unwrap_or("150".into())
}

pub fn other_program(command: &[&str], folder: &Path) -> Measurement {
    measure(command, &limit(), folder)
        .unwrap_or_else(|| panic!("{command:?} failed: {}", read(folder, "errors")))
}

/// Runs the file `system.sing`.
pub fn singular(folder: &Path) -> Measurement {
    other_program(&[&["Singular"], &singular::ARGUMENTS[..]].concat(), folder)
}

pub fn ours(script: &str, options: &[&str], folder: &Path) -> Measurement {
    std::fs::write(folder.join("script.mf"), script).unwrap();
    let run = |program: &str, limit: &str| {
        measure(
            &[&[program, "run", "script.mf"], options].concat(),
            limit,
            folder,
        )
    };
    let baseline = std::env::var("BASELINE")
        .ok()
        .and_then(|program| run(&program, &limit()));
    let current = run(PROGRAM, "600")
        .unwrap_or_else(|| panic!("{script} failed: {}", read(folder, "errors")));
    Measurement {
        baseline: baseline.map(Box::new),
        ..current
    }
}

pub fn header(title: &str, columns: &[&str]) {
    println!(
        "\n### {title}\n\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}
