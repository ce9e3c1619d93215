//! Runs massey and other programs side by side as whole processes, and prints Markdown tables.
//!
//! `cargo bench --bench singular -- PART ...` runs some parts, and all by default. It needs Singular,
//! msolve, python-flint, cygv, mpmath, GNU time and timeout. `SINGULAR_SECONDS` sets the time-out of the other programs. If `BASELINE` names
//! another build of massey, that runs too, and its time over ours is shown.

#![allow(clippy::print_stdout)]

mod alone;
mod measuring;
mod peers;
#[path = "../../tests/support/mod.rs"]
mod support;

use std::path::Path;

type Part = (&'static str, fn(&Path));

const PARTS: &[Part] = &[
    ("fterms", peers::fterms),
    ("dimension", peers::dimension),
    ("dense", peers::dense),
    ("vacua", peers::vacua),
    ("factoring", peers::factoring),
    ("moduli", peers::moduli),
    ("spheres", peers::spheres),
    ("numbers", peers::numbers),
    ("sheaves", alone::sheaves),
    ("lessons", alone::lessons),
    ("algebra", alone::algebra),
    ("largest", alone::largest),
    ("threefolds", alone::threefolds),
    ("everyday", alone::everyday),
    ("growth", alone::growth),
    ("ade", alone::ade),
];

fn main() {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let names: Vec<&str> = PARTS.iter().map(|part| part.0).collect();
    assert!(
        wanted.iter().all(|word| names.contains(&word.as_str())),
        "the parts are {names:?}"
    );
    let folder = tempfile::tempdir().unwrap();
    for (name, part) in PARTS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            part(folder.path());
        }
    }
}
