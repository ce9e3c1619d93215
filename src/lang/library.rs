//! The standard library, embedded in the binary.

use std::sync::Arc;

use include_dir::{Dir, include_dir};

use super::diagnostics::code::Code;
use super::diagnostics::diagnostic::{Diagnostic, Result};
use super::diagnostics::suggestion;
use super::source::Source;
use super::syntax::reading::read_file;
use crate::sorting::Sorting;

static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/stdlib");

pub struct Module {
    /// The name that `import` takes, such as `std/ade/e6`.
    pub path: String,
    pub text: &'static str,
}

impl Module {
    /// The first line of its opening comment.
    pub fn summary(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or("")
            .trim_start_matches(['#', ' '])
    }
}

/// All modules, sorted by path. They lie in `stdlib/` or one folder below it.
pub fn modules() -> Vec<Module> {
    let files = FILES.dirs().flat_map(Dir::files).chain(FILES.files());
    let module = |file: &'static include_dir::File<'static>| {
        let path = file
            .path()
            .to_str()?
            .strip_suffix(".mf")?
            .replace('\\', "/");
        Some(Module {
            path: format!("std/{path}"),
            text: file.contents_utf8()?,
        })
    };
    let mut modules: Vec<Module> = files.filter_map(module).collect();
    modules.order_by(|a, b| a.path.cmp(&b.path));
    modules
}

/// The source of a built-in module.
pub fn source(path: &str) -> Result<Arc<Source>> {
    let (modules, wanted) = (modules(), path.strip_suffix(".mf").unwrap_or(path));
    if let Some(module) = modules.iter().find(|module| module.path == wanted) {
        return Ok(Source::new(&module.path, module.text));
    }
    // The user may have left out the folders, as in `e6` for `std/ade/e6`.
    let full_path_hint = modules
        .iter()
        .find(|module| module.path.ends_with(&format!("/{wanted}")))
        .map(|module| format!("did you mean `{}`?", module.path));
    let hint = match full_path_hint.or_else(|| {
        suggestion::did_you_mean(wanted, modules.iter().map(|module| module.path.as_str()))
    }) {
        Some(guess) => guess,
        None if path.starts_with("std") => "`massey list` shows the built-in modules".into(),
        None => format!("a file is named in quotes: import \"{wanted}.mf\""),
    };
    Err(Diagnostic::new(
        Code::UnknownModule,
        format!("there is no built-in module {path}"),
    )
    .help(hint))
}

/// Reads the script at a path. A path in `std/` that is no file names a built-in script.
pub fn script(path: &std::path::Path) -> Result<Arc<Source>> {
    match path
        .to_str()
        .filter(|name| name.starts_with("std/") && !path.is_file())
    {
        Some(name) => source(name),
        None => read_file(path),
    }
}
