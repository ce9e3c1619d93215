//! The table of built-in functions and commands. One record feeds the call, help, completion and
//! the reference.

use super::algebra::{ideals, polynomials};
use super::branes::{charges, constructions, defects, sheaves, states};
use super::numbers::approximations;
use super::periods::equations;
use super::record::Builtin;
use super::systems::{commands, vacua};
use super::values::{lists, matrices};
use crate::lang::syntax::mistakes::Vocabulary;

/// The built-ins under their headings in the help.
pub const GROUPS: [(&str, &[Builtin]); 13] = [
    ("Commands", commands::TABLE),
    ("Branes", constructions::TABLE),
    ("States", states::TABLE),
    ("Charges", charges::TABLE),
    ("Sheaves", sheaves::TABLE),
    ("Vacua", vacua::TABLE),
    ("Periods", equations::TABLE),
    ("Numbers", approximations::TABLE),
    ("Defects", defects::TABLE),
    ("Polynomials", polynomials::TABLE),
    ("Ideals", ideals::TABLE),
    ("Matrices", matrices::TABLE),
    ("Lists", lists::TABLE),
];

/// What the parser needs to know about the built-ins, which it may not import.
pub const VOCABULARY: Vocabulary = Vocabulary {
    is_builtin: |name| find(name).is_some(),
    is_command,
};

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    GROUPS.into_iter().flat_map(|(_, builtins)| builtins)
}

pub fn find(name: &str) -> Option<&'static Builtin> {
    all().find(|builtin| builtin.name == name)
}

/// Whether a built-in reports on a system.
pub fn is_command(name: &str) -> bool {
    commands::TABLE.iter().any(|command| command.name == name)
}
