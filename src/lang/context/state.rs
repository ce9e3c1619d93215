//! Everything that an expression can read or change.

use super::scope::Scope;
use crate::brane::Sectors;
use crate::cache::Cache;
use crate::control::Control;
use crate::deformation::Deformation;
use crate::lang::diagnostics::diagnostic::Diagnostic;
use crate::lang::values::value::Value;
use crate::render::Item;

#[derive(Default)]
pub struct Context {
    pub control: Control,
    pub scope: Scope,
    /// The caches hold results only, so a failed input need not undo them.
    pub sectors: Sectors,
    pub systems: Cache<Deformation, 4>,
    pub frame: Frame,
}

/// What lasts only while an input runs.
#[derive(Default)]
pub struct Frame {
    /// The names of the running function or comprehension.
    pub locals: Vec<(String, Value)>,
    /// The lists that the running loops go through, and what their variables meant before.
    pub loops: Vec<Value>,
    /// The values of the finished parts of the running expressions. They are listed only while there
    /// are automatic roots, which they keep in the field.
    pub unfinished: Vec<Value>,
    /// Whether a list with `for` is being made.
    pub is_listing: bool,
    /// Of expressions, and of calls among them.
    pub depth: usize,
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
