//! Finds the names whose values nobody will read again, so that they do not keep a root in the field.
//!
//! In `for k in ... { let w = vacua(S, c = k)[1]["weff"] }`, the `w` of one round would otherwise hold its
//! root while the next is adjoined.

use rustc_hash::FxHashSet;

use crate::lang::context::state::Context;
use crate::lang::syntax::tree::{Action, Statement};
use crate::lang::values::value::Value;

impl Context {
    /// Before some statements run: empties each name that they declare again before they mention it.
    /// If they fail first, the whole input is undone anyway.
    pub fn forget_values_to_be_replaced(&mut self, statements: &[Statement]) {
        if self.scope.automatic_roots.is_empty() {
            return;
        }
        let mut mentioned = FxHashSet::default();
        for statement in statements {
            let words = statement.words();
            // An imported file can read any name.
            if words.iter().any(|word| word == "import") {
                return;
            }
            // The name must occur only once in the statement, as what is declared. An empty text
            // then takes the place of its value, since that holds no root.
            if let Action::Let { name, .. }
            | Action::Brane { name, .. }
            | Action::System { name, .. } = &statement.action
                && !mentioned.contains(&name.text)
                && words.iter().filter(|word| **word == name.text).count() == 1
                && let Some(span) = self.scope.declaration(&name.text).cloned()
            {
                self.scope
                    .set(&name.text, Value::Text(String::new()), Some(span));
            }
            mentioned.extend(words);
        }
    }
}
