//! The arguments of the command line. clap makes `--help` from the doc comments in this file.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint};

use crate::terminal::printer::OutputFormat;

const EXAMPLES: &str = "\
Examples:
  massey                                   start the REPL; type `help` there
  massey run std/paper/a4_two_branes       the first example of arXiv:0907.5336
  massey model.mf --set k=3 --format json  one job of a scan
  massey -e 'import std/ade/e6; weff E6_1'

Exit status: 0 success, 1 an error in the script or a failed assert or verify,
2 a wrong call, 3 a limit reached, 130 Ctrl-C.";

/// Deforms matrix factorizations: open string spectra, Massey products, F-terms and effective
/// superpotentials.
///
/// Without a script it starts the REPL, or runs its standard input if that is a pipe.
#[derive(Parser)]
#[command(name = "massey", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A script to run: a path, a built-in script such as std/paper/a4_two_branes, or - for
    /// standard input
    #[arg(value_hint = ValueHint::FilePath, conflicts_with = "code")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a script
    Run {
        /// A path, a built-in script, or - for standard input
        #[arg(value_hint = ValueHint::FilePath)]
        file: Option<PathBuf>,
    },
    /// Parse a script and check its declarations, without running a command
    Check {
        /// A path, a built-in script, or - for standard input
        #[arg(value_hint = ValueHint::FilePath)]
        file: Option<PathBuf>,
    },
    /// List the built-in scripts and modules
    List,
    /// Print the source of a built-in script or module
    Show {
        /// Such as std/ade/e6
        module: String,
    },
    /// Print the reference of all statements and functions, or the help on one
    Reference { name: Option<String> },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Options {
    /// Run this code instead of a file
    #[arg(
        short = 'e',
        long = "eval",
        value_name = "CODE",
        global = true,
        allow_hyphen_values = true
    )]
    pub code: Option<String>,
    /// The format of the results
    #[arg(long, value_enum, default_value_t, global = true)]
    pub format: OutputFormat,
    /// Replace the value of a top-level `let`; can be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting, global = true)]
    pub settings: Vec<(String, String)>,
    /// Compute modulo this prime, as the statement `characteristic` does
    #[arg(long, value_name = "PRIME", global = true)]
    pub characteristic: Option<u64>,
    /// The number of threads [default: all cores]; results do not depend on it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), global = true)]
    pub threads: Option<u16>,
    /// Stop after this many seconds; in the REPL, for each input
    #[arg(long, value_name = "SECONDS", value_parser = seconds, global = true)]
    pub timeout: Option<Duration>,
    /// Stop above this much memory, such as 500M or 4G [default: 80% of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = size, global = true)]
    pub max_memory: Option<u64>,
    /// Stay in the REPL after the script
    #[arg(short, long, global = true)]
    pub interactive: bool,
}

// Reads `NAME=VALUE`. The name gets the normal form that names in a script have.
fn setting(text: &str) -> Result<(String, String), String> {
    use unicode_normalization::UnicodeNormalization;
    let (name, value) = text
        .split_once('=')
        .ok_or("expected NAME=VALUE, such as k=3")?;
    Ok((name.trim().nfkc().collect(), value.to_owned()))
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .strip_suffix('s')
        .unwrap_or(text)
        .parse::<f64>()
        .ok()
        .filter(|&seconds| seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a positive number of seconds, such as 60 or 0.5".into())
}

// Reads a size in bytes. The units are powers of 1024, whether written as G, GB or GiB.
fn size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(
        text.find(|character: char| character.is_ascii_alphabetic())
            .unwrap_or(text.len()),
    );
    let unit = unit.to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|prefix| *prefix == unit.trim_end_matches('B').trim_end_matches('I'));
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= 1024.0 * 1024.0)
        .map(|bytes| bytes as u64)
        .ok_or("expected a size of at least 1M, such as 500M or 4G".into())
}
