//! The tests that need other programs. A missing program fails.

mod comparisons;
mod documents;
mod exports;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;

use support::execute;

/// The output of a program that must succeed within two minutes.
fn patiently(command: &[&str], folder: &Path) -> String {
    execute("timeout", &[&["120"], command].concat(), b"", folder).success()
}
