//! Every script is a named test: the library, the examples, former faults, wrong scripts and the
//! docs.

mod support;

use std::path::Path;

use libtest_mimic::{Arguments, Trial};
use support::{PROGRAM, execute, root, run, scripts_in};

fn name(path: &Path) -> String {
    path.strip_prefix(root())
        .unwrap()
        .with_extension("")
        .display()
        .to_string()
        .replace('\\', "/")
}

/// The script asserts its own results. Its output must not depend on the number of threads.
fn right_script(path: &Path) {
    let folder = tempfile::tempdir().unwrap();
    let target = name(path)
        .strip_prefix("stdlib")
        .map_or(path.display().to_string(), |module| format!("std{module}"));
    let output = |threads, format| {
        execute(
            PROGRAM,
            &["run", &target, "--threads", threads, "--format", format],
            b"",
            folder.path(),
        )
        .success()
    };
    // Most of these systems are too small to take the methods for large ones unasked.
    let threaded = |format| {
        let mut command = std::process::Command::new(PROGRAM);
        command
            .args(["run", &target, "--threads", "3", "--format", format])
            .current_dir(folder.path());
        String::from_utf8(
            command
                .env(
                    "MASSEY_METHODS",
                    "threads=on,homotopies=on,looking_ahead=on,integer_matrices=on,\
                     solving_through_primes=on,operators_through_primes=on,zech_tables=on,\
                     frobenius_matrix=on,dixon_lifting=on,interpolated_relations=on",
                )
                .output()
                .unwrap()
                .stdout,
        )
        .unwrap()
    };
    for format in ["text", "json"] {
        assert_eq!(output("1", format), threaded(format));
    }
    output("2", "latex");
}

/// The last line of a wrong script names its error's code, line and column. The snapshot guards the
/// layout.
fn wrong_script(path: &Path) {
    let (file, text) = (
        path.file_name().unwrap().to_str().unwrap(),
        std::fs::read_to_string(path).unwrap(),
    );
    let outcome = execute(
        PROGRAM,
        &[file, "--format", "json"],
        b"",
        path.parent().unwrap(),
    );
    let error = &outcome.lines().pop().expect("an error")["error"];
    let code = error["code"].as_str().expect("an error");
    assert_eq!(
        format!("# {code} at {}:{}", error["line"], error["column"]),
        text.lines().last().unwrap(),
        "{}",
        outcome.errors
    );
    assert_eq!(outcome.status, Some(if code == "limit" { 3 } else { 1 }));
    insta::with_settings!({snapshot_path => "errors/reports", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(file.trim_end_matches(".mf"), outcome.errors);
    });
}

/// The `mf` and `session` blocks of a page form one script, and its `output` blocks are what that
/// prints.
fn page(path: &Path) {
    let text = std::fs::read_to_string(path).unwrap();
    let (script, expected) = support::page_script(&text);
    assert_eq!(
        run(&script, &[])
            .success()
            .lines()
            .filter(|line| !line.is_empty())
            .collect::<Vec<_>>(),
        expected
    );
    for link in text
        .split("](")
        .skip(1)
        .filter_map(|rest| rest.split([')', '#']).next())
        .filter(|link| !link.starts_with("http"))
    {
        assert!(path.with_file_name(link).exists(), "a dead link: {link}");
    }
}

fn reference_examples() -> Vec<Trial> {
    let reference = execute(PROGRAM, &["reference"], b"", root()).success();
    let (setting, stored) = (
        reference.split("```").nth(1).unwrap().to_owned(),
        std::fs::read_to_string(root().join("docs/reference.md")).unwrap(),
    );
    let example = |entry: &str| {
        let (script, result) = entry
            .split("```")
            .nth(1)
            .unwrap()
            .rsplit_once("# ")
            .unwrap();
        let (script, result) = (format!("{setting}{script}"), result.trim().to_owned());
        trial(
            format!("reference/{}", entry.lines().next().unwrap()),
            move || {
                assert_eq!(
                    run(&script, &[])
                        .success()
                        .lines()
                        .last()
                        .unwrap()
                        .trim_matches([' ', '#']),
                    result
                )
            },
        )
    };
    let mut trials: Vec<Trial> = reference.split("\n### ").skip(1).map(example).collect();
    trials.push(trial("reference/is_current".into(), move || {
        assert!(
            reference == stored,
            "run: cargo run -- reference > docs/reference.md"
        )
    }));
    for (name, file) in [
        ("errors", "docs/errors.md"),
        ("textmate", "editors/massey.tmLanguage.json"),
    ] {
        trials.push(trial(format!("reference/{name}_is_current"), move || {
            let listed = execute(PROGRAM, &["reference", name], b"", root()).success();
            assert!(
                listed == std::fs::read_to_string(root().join(file)).unwrap(),
                "run: cargo run -- reference {name} > {file}"
            )
        }));
    }
    trials
}

fn trial(name: String, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}

fn main() {
    let mut trials = reference_examples();
    for path in ["stdlib", "examples", "tests/regressions"]
        .into_iter()
        .flat_map(scripts_in)
    {
        trials.push(trial(name(&path), move || right_script(&path)));
    }
    for path in scripts_in("tests/errors") {
        trials.push(trial(name(&path), move || wrong_script(&path)));
    }
    let pages = root()
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root().join("README.md")]);
    for path in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        trials.push(trial(name(&path), move || page(&path)));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
