//! The part of an output that is promised to stay.
//!
//! A later version may add JSON keys. So only the keys that a release had are compared.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

use crate::support::execute;

/// A result with a longer text is recorded by its digest.
const LONGEST: usize = 72;

/// FNV-1a, with 64 bits.
pub fn digest(text: &str) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", text.bytes().fold(0xcbf2_9ce4_8422_2325, step))
}

/// The exit status and the results of a script. Of an error, only the code and the line are
/// promised.
pub fn outcome(program: &str, script: &str) -> (Option<i32>, Vec<Value>) {
    let folder = tempfile::tempdir().unwrap();
    let outcome = execute(
        program,
        &["run", "-", "--format", "json"],
        script.as_bytes(),
        folder.path(),
    );
    let promised = |result: Value| match result.get("error") {
        Some(error) => json!({"command": "error", "code": error["code"], "line": error["line"]}),
        None => result,
    };
    (
        outcome.status,
        outcome.lines().into_iter().map(promised).collect(),
    )
}

/// The value with just the keys whose paths `keep` accepts, in alphabetical order.
pub fn restricted(value: &Value, path: &str, keep: &mut impl FnMut(&str) -> bool) -> Value {
    match value {
        Value::Array(items) => items
            .iter()
            .map(|item| restricted(item, path, keep))
            .collect(),
        Value::Object(keys) => {
            // A result inside another one has the keys of its own command.
            let path = value["command"].as_str().unwrap_or(path);
            let mut kept = Map::new();
            for (key, inner) in keys.iter().collect::<BTreeMap<_, _>>() {
                let path = format!("{path}.{key}");
                if keep(&path) {
                    kept.insert(key.clone(), restricted(inner, &path, keep));
                }
            }
            Value::Object(kept)
        }
        _ => value.clone(),
    }
}

pub fn with_keys(result: &Value, keys: &BTreeSet<String>) -> Value {
    restricted(result, "", &mut |path| keys.contains(path))
}

pub fn recorded_form(result: &Value, keys: &BTreeSet<String>) -> Value {
    let promised = with_keys(result, keys);
    let text = promised.to_string();
    if text.len() <= LONGEST {
        promised
    } else {
        format!("{} {}", result["command"].as_str().unwrap(), digest(&text)).into()
    }
}
