//! A released version, and the files that hold its records.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::Value;

use crate::support::root;
use crate::{families, systems};

pub struct Release {
    /// Its folder in `tests/records`.
    pub name: &'static str,
    /// Makes a script from a seed. It must never change, and a digest checks that.
    pub random_script: fn(u64) -> String,
    /// The seeds below this were tried when the release was recorded.
    pub seeds: u64,
}

/// The oldest first.
pub const RELEASES: [Release; 2] = [
    Release {
        name: "version1",
        random_script: systems::random_script,
        seeds: 320,
    },
    Release {
        name: "version2",
        random_script: families::random_script,
        seeds: 360,
    },
];

impl Release {
    pub fn file(&self, name: &str) -> PathBuf {
        root().join("tests/records").join(self.name).join(name)
    }

    /// The paths of the JSON keys that it printed.
    pub fn keys(&self) -> BTreeSet<String> {
        let text = std::fs::read_to_string(self.file("keys.txt")).unwrap();
        text.lines().map(str::to_owned).collect()
    }

    pub fn write_keys(&self, keys: &BTreeSet<String>) {
        let lines: String = keys.iter().map(|key| format!("{key}\n")).collect();
        std::fs::write(self.file("keys.txt"), lines).unwrap();
    }

    pub fn records(&self) -> Vec<Value> {
        let text = std::fs::read_to_string(self.file("results.jsonl")).unwrap();
        text.lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    pub fn write_records(&self, records: &[Value]) {
        let lines: String = records.iter().map(|record| format!("{record}\n")).collect();
        std::fs::write(self.file("results.jsonl"), lines).unwrap();
    }
}
