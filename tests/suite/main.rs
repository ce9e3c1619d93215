//! Tests of the program as a user runs it.

#[path = "../support/mod.rs"]
mod support;

mod canonical;
mod cases;
mod characteristic;
mod command_line;
mod complex_values;
mod defects;
mod dense;
mod equivalence;
mod exports;
mod factors;
mod fuzz;
mod generic;
mod geometry;
mod hints;
mod imports;
mod input;
mod library;
mod limits;
mod local;
mod moduli;
mod number_fields;
mod numbers;
mod periods;
mod project;
mod properties;
mod reduced;
#[cfg(unix)]
mod repl;
mod reports;
mod series;
mod session;
mod several_moduli;
mod sheaves;
mod summands;
#[cfg(target_os = "linux")]
mod surroundings;
mod truncation;
mod typed_equations;
mod vacua;
mod warnings;
