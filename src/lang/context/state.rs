//! Everything that an expression can read or change.

use super::scope::Scope;
use crate::brane::Sectors;
use crate::cache::Cache;
use crate::control::Control;
use crate::deformation::Deformation;
use crate::lang::diagnostics::diagnostic::Diagnostic;
use crate::lang::values::value::Value;
use crate::render::Item;

/// The state of a session. Its methods are spread over this folder and the interpreter.
#[derive(Default)]
pub struct Context {
    pub control: Control,
    pub scope: Scope,
    /// The open strings between pairs of branes. This cache and the next hold only finished
    /// results, so a failed input need not undo them.
    pub sectors: Sectors,
    /// Besides the systems in use, the four latest stay, so that commands on unnamed branes can
    /// share their work. The number is a guess: more would hold memory, and fewer would repeat
    /// work.
    pub systems: Cache<Deformation, 4>,
    pub frame: Frame,
    /// Where there is no file system, `export` adds the name and the contents of its file to this list.
    pub kept_exports: Option<Vec<(String, String)>>,
}

/// What lasts only while an input runs.
#[derive(Default)]
pub struct Frame {
    /// The local names of the running function or comprehension, with their values.
    pub locals: Vec<(String, Value)>,
    /// The lists that the running loops go through, and what their variables meant before.
    pub loops: Vec<Value>,
    /// The values of the finished parts of the running expressions. They are listed only while there
    /// are automatic roots, which they keep in the field.
    pub unfinished: Vec<Value>,
    /// Whether a comprehension, a list with `for`, is being evaluated.
    pub is_in_comprehension: bool,
    /// How deeply the running expressions are nested.
    pub depth: usize,
    /// How deeply the running calls of functions are nested.
    pub calls: usize,
    pub warnings: Vec<Diagnostic>,
    /// Whether the statement prints its values.
    pub is_printing: bool,
    /// What a command that ran out of time or memory had finished.
    pub salvaged: Option<Item>,
}

impl Context {
    pub fn warn(&mut self, warning: Diagnostic) {
        self.frame.warnings.push(warning.warning());
    }
}
