//! Rules about the source itself.

use syn::visit::Visit;

use crate::support::{files_in, root};

fn read(file: &str) -> String {
    std::fs::read_to_string(root().join(file)).unwrap()
}

/// The names of the statics in a file, and of its thread-local variables.
#[derive(Default)]
struct Statics(Vec<String>);

impl Visit<'_> for Statics {
    fn visit_item_static(&mut self, item: &syn::ItemStatic) {
        self.0.push(item.ident.to_string());
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if call.path.is_ident("thread_local") {
            self.0.push("thread_local".to_owned());
        }
    }
}

/// A static could carry state from one session to another. These two never change.
#[test]
fn the_only_statics_are_constants() {
    let mut statics = Statics::default();
    for path in files_in("src", "rs") {
        statics.visit_file(&syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap());
    }
    assert_eq!(statics.0, ["ZERO", "FILES", "ALLOCATOR"]);
}

#[test]
fn the_documented_limits_are_the_real_ones() {
    let row = |call: &str| {
        let (name, rest) = call.trim_start().strip_prefix('"')?.split_once("\",")?;
        let value = rest.split([')', ',']).next()?.trim().replace('_', "");
        let (value, shift) = value.split_once(" << ").unwrap_or((&value, "0"));
        Some(format!(
            "| {name} | {} |",
            value.parse::<u64>().ok()? << shift.parse::<u32>().ok()?
        ))
    };
    let real: Vec<String> = read("src/limits.rs")
        .split("limit(")
        .filter_map(row)
        .collect();
    let page = read("docs/limits.md");
    let documented: Vec<&str> = page
        .lines()
        .filter(|line| line.starts_with("| "))
        .skip(1)
        .collect();
    assert_eq!(documented, real);
}

#[test]
fn the_files_that_the_architecture_names_exist() {
    let folders = ["src", "tests", "python/native"].into_iter();
    let files: Vec<_> = folders.flat_map(|folder| files_in(folder, "rs")).collect();
    let page = read("docs/architecture.md");
    for name in page.split('`').filter(|text| text.ends_with(".rs")) {
        assert!(files.iter().any(|file| file.ends_with(name)), "{name}");
    }
}
