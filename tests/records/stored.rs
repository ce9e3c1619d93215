//! Files that a release wrote: its `.mf` exports and a saved session.
//!
//! The scripts whose names start with `origin` made the exports. Each export must still open, and
//! print what it printed then, which is in the `.jsonl` file beside it.

use std::path::{Path, PathBuf};

use libtest_mimic::Trial;
use serde_json::Value;

use crate::promise::with_keys;
use crate::release::Release;
use crate::support::{PROGRAM, execute, scripts_in};

fn check(path: &Path, release: &Release) {
    let folder = tempfile::tempdir().unwrap();
    let arguments = [path.to_str().unwrap(), "--format", "json"];
    let outcome = execute(PROGRAM, &arguments, b"", folder.path());
    assert_eq!((outcome.status, outcome.errors.as_str()), (Some(0), ""));
    let keys = release.keys();
    let promised = |lines: &str| -> Vec<Value> {
        let parsed = lines
            .lines()
            .map(|line| serde_json::from_str(line).unwrap());
        parsed.map(|result| with_keys(&result, &keys)).collect()
    };
    let then = std::fs::read_to_string(path.with_extension("jsonl")).unwrap();
    assert_eq!(promised(&outcome.output), promised(&then));
}

pub fn trials(release: &'static Release) -> Vec<Trial> {
    let trial = |path: PathBuf| {
        let stem = path.file_stem().unwrap().display().to_string();
        (!stem.starts_with("origin")).then(|| {
            Trial::test(format!("{}/stored/{stem}", release.name), move || {
                check(&path, release);
                Ok(())
            })
        })
    };
    scripts_in(&format!("tests/records/{}/stored", release.name))
        .into_iter()
        .filter_map(trial)
        .collect()
}
