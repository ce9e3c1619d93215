//! The `.mf` language: source text, parser, interpreter, built-ins and diagnostics.

mod builtins;
mod context;
mod diagnostics;
pub mod editing;
mod files;
pub mod help;
mod interpreter;
pub mod library;
mod source;
mod syntax;
mod values;

pub use builtins::table;
pub use context::scope::Scope;
pub use diagnostics::code::Code;
pub use diagnostics::diagnostic::{Diagnostic, Status};
pub use diagnostics::suggestion::did_you_mean;
pub use editing::{completions, textmate_grammar, wants_module};
pub use files::write_atomically;
pub use interpreter::inputs::places_of_inputs;
pub use interpreter::statements::{Interpreter, Mode, Notice};
pub use source::Source;
pub use syntax::keywords;
pub use syntax::keywords::SECONDARY_KEYWORDS;
pub use syntax::lexicon::{Token, TokenKind, tokens};
pub use syntax::lines::{PROMPT, is_incomplete};
pub use syntax::reading::read_stream;
