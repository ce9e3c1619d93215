//! Warnings about two things that print alike, and about two spellings that are one name.

use std::collections::HashMap;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use super::scope::Binding;
use super::state::Context;
use crate::algebra::{Kind, Variable};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::Diagnostic;
use crate::lang::source::{Source, Span};
use crate::lang::syntax::lexicon::{Token, TokenKind, tokens};
use crate::lang::syntax::tree::Name;
use crate::lang::values::contents::Contents;
use crate::lang::values::value::Value;

/// A name as a reader sees it. Subscript digits, ligatures and the italic letters of a PDF pass for
/// plain ones, but the two forms of phi, or a script l, do not.
fn appearance(word: &str) -> String {
    // After the ligatures come the italic h, the micro sign, and the mathematical italic letters,
    // Latin and Greek.
    let is_plain = |letter: char| {
        letter.is_numeric()
            || matches!(letter, 'ﬀ'..='ﬆ' | 'ℎ' | 'µ' | '\u{1d434}'..='\u{1d467}' | '\u{1d6e2}'..='\u{1d714}')
    };
    word.nfc()
        .flat_map(|letter| {
            if is_plain(letter) {
                letter.to_string().nfkc().collect()
            } else {
                vec![letter]
            }
        })
        .collect()
}

impl Context {
    /// Warns before a name is declared as a variable of some kind, if earlier values hold a
    /// variable of that name and another kind. They keep the old variable, and the two would print
    /// alike.
    pub fn warn_of_namesake(&mut self, name: &Name, kind: Kind) {
        let Some(old) = self.scope.get(&name.text) else {
            return;
        };
        let old_kind = if let Value::Polynomial(old, _) = old {
            old.as_variable().map(Variable::kind)
        } else {
            None
        };
        let is_namesake = |variable: Variable| {
            variable.kind() != kind && self.scope.names.of(variable) == name.text
        };
        let message = if old_kind == Some(kind) {
            return;
        } else if old_kind.is_some() && self.scope.declaration(&name.text).is_none() {
            format!(
                "`{}` is already the automatic name of a parameter, and earlier results keep that \
                 one",
                name.text
            )
        } else {
            // What a library function or an automatic name holds is not the user's concern.
            let is_holder = |(other, binding): &(&str, &Binding)| {
                let concerns_user = binding.span.as_ref().is_some_and(|span| {
                    !span.source.is_built_in() || !matches!(binding.value, Value::Function(_))
                });
                *other != name.text
                    && concerns_user
                    && Contents::of([&binding.value])
                        .variables
                        .into_iter()
                        .any(is_namesake)
            };
            let Some((holder, _)) = self.scope.bindings().into_iter().find(is_holder) else {
                return;
            };
            format!(
                "`{holder}` holds an earlier `{}`, which prints like this one and is not the same",
                name.text
            )
        };
        let warning = Diagnostic::new(Code::ReusedName, message)
            .at(&name.span)
            .help("choose another name, or declare this one first");
        self.warn(warning);
    }

    /// One warning for each name that is spelled in two ways that look different.
    pub fn merged_spellings(&self, source: &Arc<Source>) -> Vec<Diagnostic> {
        if source.text.is_ascii() && !self.scope.has_unusual_spelling {
            return Vec::new();
        }
        // The first spelling of each name. It is taken out with the warning, which so comes once.
        let (mut first, mut warnings) = (HashMap::<String, Option<Span>>::new(), Vec::new());
        for Token {
            text: word, start, ..
        } in tokens(&source.text).filter(|token| token.kind == TokenKind::Name)
        {
            let (name, span) = (
                word.nfkc().collect::<String>(),
                Span::new(source, start, start + word.len()),
            );
            let declared = self.scope.declaration(&name).unwrap_or(&span).clone();
            let earlier = first.entry(name).or_insert(Some(declared));
            if let Some(earlier) =
                earlier.take_if(|earlier| appearance(earlier.text()) != appearance(word))
            {
                let warning = Diagnostic::new(
                    Code::MergedNames,
                    format!(
                        "`{word}` and `{}` are one and the same name",
                        earlier.text()
                    ),
                )
                .at(&span)
                .label(&earlier, "the other spelling")
                .help("if they are meant to differ, rename one");
                warnings.push(warning);
            }
        }
        warnings
    }
}
