//! The scripts of the project, as they stand when a release is recorded.

use crate::support::{page_script, root, scripts_in};

/// The examples, the library, the cases and the manual, each with a name.
pub fn written_scripts() -> Vec<(String, String)> {
    let read = |path: &std::path::Path| std::fs::read_to_string(path).unwrap();
    let name = |path: &std::path::Path| {
        path.strip_prefix(root())
            .unwrap()
            .with_extension("")
            .display()
            .to_string()
    };
    let mut scripts = Vec::new();
    for path in ["examples", "stdlib", "tests/cases"]
        .into_iter()
        .flat_map(scripts_in)
    {
        let text = read(&path);
        let code = text
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with('#'));
        scripts.push((name(&path), code.collect::<Vec<_>>().join("\n")));
    }
    let mut pages: Vec<_> = root()
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    pages.sort();
    pages.push(root().join("README.md"));
    for path in pages
        .iter()
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
    {
        scripts.push((name(path), page_script(&read(path)).0));
    }
    let reference = read(&root().join("docs/reference.md"));
    let setting = reference.split("```").nth(1).unwrap();
    for entry in reference.split("\n### ").skip(1) {
        let example = entry
            .split("```")
            .nth(1)
            .unwrap()
            .rsplit_once("# ")
            .unwrap()
            .0;
        scripts.push((
            format!("reference/{}", entry.lines().next().unwrap()),
            format!("{}{example}", setting.trim()),
        ));
    }
    scripts.retain(|script| !script.1.is_empty());
    scripts
}
