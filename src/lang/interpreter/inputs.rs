//! Decides where in a script the values that a host program passes in are defined.

use std::sync::Arc;

use crate::lang::builtins::table::VOCABULARY;
use crate::lang::source::Source;
use crate::lang::syntax::parser;
use crate::lang::syntax::tree::{Action, Statement};

/// For each name, how many statements run before it is defined. A value is written in the field of the
/// script, so it waits for the last declaration of that field, unless a statement needs it sooner.
pub fn places_of_inputs(source: &Arc<Source>, names: &[String]) -> Vec<usize> {
    let statements = parser::parse(source, VOCABULARY).unwrap_or_default();
    let words: Vec<Vec<String>> = statements.iter().map(Statement::words).collect();
    let declares_field = |place: &usize| match &statements[*place].action {
        Action::Root { .. } | Action::Constant { .. } => true,
        _ => words[*place]
            .first()
            .is_some_and(|word| word == "modulus" || word == "characteristic"),
    };
    let after_field = (0..statements.len())
        .rfind(declares_field)
        .map_or(0, |place| place + 1);
    let place_of = |name: &String| {
        // An imported file can read any name.
        let needs = |&place: &usize| {
            matches!(
                statements[place].action,
                Action::Import { is_file: true, .. }
            ) || words[place].contains(name)
        };
        (0..after_field).find(needs).unwrap_or(after_field)
    };
    names.iter().map(place_of).collect()
}
