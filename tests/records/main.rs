//! What the released versions printed and wrote, which every later version must reproduce.
//!
//! Each release has a folder. Its `results.jsonl` has one line for each script: the exit status and
//! the results, long ones as digests. `keys.txt` lists its JSON keys, and `stored/` has files that
//! it wrote.

#[path = "../support/mod.rs"]
mod support;

mod families;
mod promise;
mod release;
mod stored;
mod systems;
mod written;

use std::collections::BTreeSet;
use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};
use promise::{digest, outcome, recorded_form, restricted};
use release::{RELEASES, Release};
use serde_json::{Value, json};
use support::{PROGRAM, execute, root};

/// A record holds its script, or the seed of a random one with the digest of its text.
fn script_of(record: &Value, release: &Release) -> String {
    let Some(seed) = record["seed"].as_u64() else {
        return record["script"].as_str().unwrap().to_owned();
    };
    let script = (release.random_script)(seed);
    assert_eq!(
        digest(&script),
        record["digest"],
        "the generator of the recorded scripts must not change"
    );
    script
}

fn full_name(record: &Value, release: &Release) -> String {
    format!("{}/{}", release.name, record["name"].as_str().unwrap())
}

fn fill(record: &mut Value, (status, results): (Option<i32>, Vec<Value>), keys: &BTreeSet<String>) {
    record["status"] = status.into();
    record["results"] = results
        .iter()
        .map(|result| recorded_form(result, keys))
        .collect();
}

/// Writes the records of the latest release, from its binary.
fn record_release(program: &str) {
    let release = RELEASES.last().unwrap();
    let written = written::written_scripts()
        .into_iter()
        .map(|(name, script)| json!({"name": name, "script": script}));
    // The slowest random scripts are left out, to keep the test short.
    let is_quick = |script: &str| {
        let options = ["-", "--timeout", "0.3"];
        execute(program, &options, script.as_bytes(), root()).status != Some(3)
    };
    let random = (0..release.seeds)
        .map(|seed| (seed, (release.random_script)(seed)))
        .filter(|(_, script)| is_quick(script))
        .map(|(seed, script)| {
            json!({"name": format!("random/{seed}"), "seed": seed, "digest": digest(&script)})
        });
    let mut records: Vec<Value> = written.chain(random).collect();
    let outcomes: Vec<_> = records
        .iter()
        .map(|record| outcome(program, &script_of(record, release)))
        .collect();
    let mut keys = BTreeSet::new();
    for result in outcomes.iter().flat_map(|outcome| &outcome.1) {
        restricted(result, "", &mut |path| {
            keys.insert(path.to_owned());
            true
        });
    }
    for (record, outcome) in records.iter_mut().zip(outcomes) {
        fill(record, outcome, &keys);
    }
    release.write_records(&records);
    release.write_keys(&keys);
}

/// Replaces the named records by what this build gives.
fn correct(names: &str) {
    let mut wanted: BTreeSet<&str> = names.split(',').collect();
    for release in &RELEASES {
        let (keys, mut records) = (release.keys(), release.records());
        for record in &mut records {
            if wanted.remove(full_name(record, release).as_str()) {
                fill(record, outcome(PROGRAM, &script_of(record, release)), &keys);
            }
        }
        release.write_records(&records);
    }
    assert!(wanted.is_empty(), "these name no record: {wanted:?}");
}

fn check(record: &Value, release: &Release, keys: &BTreeSet<String>) {
    let script = script_of(record, release);
    let (status, results) = outcome(PROGRAM, &script);
    let recorded = record["results"].as_array().unwrap();
    for (index, (result, recorded)) in results.iter().zip(recorded).enumerate() {
        assert!(
            recorded_form(result, keys) == *recorded,
            "{script}\nresult {} was {recorded} and is now {:.2000}",
            index + 1,
            result.to_string()
        );
    }
    assert_eq!(
        (Value::from(status), results.len()),
        (record["status"].clone(), recorded.len()),
        "{script}"
    );
}

fn main() {
    if let Ok(program) = std::env::var("RECORD_RELEASE") {
        return record_release(&program);
    }
    if let Ok(names) = std::env::var("CORRECT_RECORDS") {
        return correct(&names);
    }
    let mut trials = Vec::new();
    for release in &RELEASES {
        trials.extend(stored::trials(release));
        let keys = Arc::new(release.keys());
        for record in release.records() {
            let keys = keys.clone();
            trials.push(Trial::test(full_name(&record, release), move || {
                check(&record, release, &keys);
                Ok(())
            }));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
