//! What the Python package and the playground need of sessions and results, besides the public interface.

use serde_json::json;

use super::bounds::Limits;
use super::diagnostics::{Error, Warning};
use super::output::Output;
use super::session::{Event, Session, within_limits};
use super::tree;
use crate::control::Control;
use crate::lang::{Diagnostic, Mode, Scope, Source, editing, help};
use crate::render::Item;
use crate::{algebra, lang, render, runner};

/// Tells what a session is computing, from any thread.
pub struct Progress(Control);

impl Progress {
    pub fn of(session: &Session) -> Progress {
        Progress(session.0.control.clone())
    }

    pub fn line(&self) -> String {
        self.0.progress()
    }
}

/// A session for a browser: it keeps its exports in memory, and takes its randomness from the caller.
pub fn session_without_system(entropy: [u32; 4]) -> Session {
    let mut session = Session::new();
    session.0.control.set_entropy(entropy);
    session.0.kept_exports = Some(Vec::new());
    session
}

/// The names and contents of the files that such a session has exported.
pub fn kept_exports(session: &Session) -> &[(String, String)] {
    session.0.kept_exports.as_deref().unwrap_or_default()
}

/// What an editor needs, in JSON: the rules for highlighting, the entries of the help, and the library.
pub fn language_tables() -> String {
    let entries = help::groups().into_iter().flat_map(|(_, entries)| entries).map(|entry| {
        let options = lang::table::find(entry.name).map_or(&[][..], |builtin| builtin.options);
        json!({"name": entry.name, "signature": entry.signature, "description": entry.description, "options": options})
    });
    let modules = lang::library::modules();
    let modules = modules.iter().map(
        |module| json!({"path": module.path, "summary": module.summary(), "text": module.text}),
    );
    let tables = json!({
        "highlighting": editing::highlighting_rules(),
        "entries": Vec::from_iter(entries),
        "modules": Vec::from_iter(modules),
    });
    tables.to_string()
}

/// The word before the cursor, and what it can be completed to.
pub fn complete<'a>(session: &Session, before: &'a str) -> (&'a str, Vec<String>) {
    editing::completions(before, &session.0.scope)
}

pub fn help_on(session: &Session, name: &str) -> Option<String> {
    help::about(name, &session.0).ok()
}

/// Help on the function that a cursor is in, or else on the name that it is at.
pub fn help_at(session: &Session, before: &str, after: &str) -> Option<String> {
    editing::help_topics(before, after)
        .iter()
        .find_map(|topic| help_on(session, topic))
}

/// Whether the name has a value, be it declared or automatic.
pub fn is_defined(session: &Session, name: &str) -> bool {
    session.0.scope.get(name).is_some()
}

/// A diagnostic in JSON: the keys that `--format json` gives, and the `report` that quotes the
/// source.
fn described(diagnostic: &Diagnostic) -> String {
    let mut keys = diagnostic.json()["error"].take();
    keys["report"] = diagnostic.report(false, render::DEFAULT_WIDTH).into();
    keys.to_string()
}

pub fn describe_error(error: &Error) -> String {
    described(&error.0)
}

pub fn describe_warning(warning: &Warning) -> String {
    described(&warning.0)
}

/// The limit on memory that the command line would keep.
pub fn memory_limit(asked: Option<u64>) -> Option<u64> {
    runner::memory_limit(asked)
}

/// All that scripts have declared up to some moment.
pub struct Checkpoint(Scope);

impl Checkpoint {
    pub fn of(session: &Session) -> Checkpoint {
        Checkpoint(session.0.scope.clone())
    }

    pub fn restore(&self, session: &mut Session) {
        session.0.scope = self.0.clone();
    }
}

/// For each value that Python passes into a script, how many statements should run before its name
/// is defined. The script may first have to declare the field that the value is written in.
pub fn places_of_inputs(script: &str, names: &[String]) -> Vec<usize> {
    lang::places_of_inputs(&Source::new("script", script), names)
}

/// Runs some of the statements of a script, counted from 0.
pub fn run_part(
    session: &mut Session,
    script: &str,
    part: std::ops::Range<usize>,
    limits: &Limits,
    listener: impl FnMut(Event),
) -> Result<(), Error> {
    session.run_in_mode(script, Mode::Part(part.start, part.end), limits, listener)
}

/// Whether a script has declared the name. Names that massey chose do not count.
pub fn is_declared(session: &Session, name: &str) -> bool {
    session.0.is_taken(name)
}

/// Whether the session computes in characteristic p.
pub fn is_modular(session: &Session) -> bool {
    session.0.is_modular()
}

/// Lets a declared constant leave the field once no value uses it.
pub fn make_automatic(session: &mut Session, name: &str) {
    session.0.scope.make_automatic(name);
}

/// Writes a result as `text`, `json`, `latex`, `html`, `svg` or `tree`, or gives `None` if it has
/// no such view. Writing stops at the limits, as it does on the command line.
pub fn view(output: &Output, kind: &str, limits: &Limits) -> Result<Option<String>, Error> {
    let (control, mut found) = (Control::default(), Ok(None));
    let (output, kind, worker_control) = (output.clone(), kind.to_owned(), control.clone());
    let write = move |send: &mut dyn FnMut(_) -> bool| {
        send(write_view(&output, &kind, &worker_control));
    };
    let keep = |view| {
        found = view;
        Ok::<(), algebra::Error>(())
    };
    let outcome = within_limits(limits, &control, || control.relay(write, keep));
    outcome
        .and(found)
        .map_err(|error| Error(Diagnostic::from(error).worded(&Default::default())))
}

fn write_view(output: &Output, kind: &str, control: &Control) -> algebra::Result<Option<String>> {
    let Output(item, names) = output;
    let is_text = |item: &Item| matches!(item, Item::Text(_));
    Ok(match kind {
        "text" => {
            let mut text = String::new();
            let mut append = |piece: String| {
                text += &piece;
                true
            };
            render::as_text(item, names, render::DEFAULT_WIDTH, control, &mut append)?;
            Some(text)
        }
        "json" => Some(output.json()),
        "latex" if !is_text(item) => Some(render::as_latex(item, names)),
        "html" => match item {
            Item::Text(_) => None,
            Item::Line(items) if items.iter().all(is_text) => None,
            _ => Some(render::as_html(item, names)),
        },
        "svg" => render::as_picture(item),
        "tree" => tree::with_levels(item, names, control)?.map(|tree| tree.to_string()),
        _ => None,
    })
}
