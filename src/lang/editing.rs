//! What editors need: completion, and rules for highlighting, from the tables of the language.

use serde_json::json;

use super::builtins::record::ANY_NAME;
use super::builtins::table;
use super::context::scope::Scope;
use super::library;
use super::syntax::keywords;
use super::syntax::keywords::SECONDARY_KEYWORDS;
use super::syntax::lexicon::{TokenKind, is_letter, operator_signs, tokens};
use super::values::value::Value;

/// Whether the text before the cursor ends where the name of a module belongs.
pub fn wants_module(before: &str) -> bool {
    let (earlier, token) = before
        .rsplit_once(char::is_whitespace)
        .unwrap_or(("", before));
    token.starts_with("std/")
        || earlier.split_whitespace().next_back() == Some("import") && !token.starts_with('"')
}

/// The innermost function whose brackets are open at the end of a text, or else the first word of
/// the statement.
fn enclosing_call(before: &str) -> Option<&str> {
    // `open` holds the first word of the statement, and then for each open bracket the function
    // that it calls, if any. `previous` is the token before, if that is a name.
    let (mut open, mut previous) = (vec![None], None);
    for token in tokens(before) {
        match token.kind {
            TokenKind::Opening => open.push(previous.filter(|_| token.text == "(")),
            TokenKind::Closing if open.len() > 1 => drop(open.pop()),
            TokenKind::Name => open[0] = open[0].or(Some(token.text)),
            _ if token.kind == TokenKind::LineEnd || token.text == ";" || token.text == "{" => {
                open[0] = None
            }
            _ => {}
        }
        previous = (token.kind == TokenKind::Name).then_some(token.text);
    }
    open.into_iter().flatten().next_back()
}

/// The options that could start at the end of a text. An option can only follow an argument of a
/// built-in function.
fn options_at(before: &str, scope: &Scope) -> Vec<&'static str> {
    let Some(name) = enclosing_call(before) else {
        return Vec::new();
    };
    let earlier = before.trim_end();
    let ends_argument = earlier.ends_with(|last| is_letter(last) || last == ')' || last == ']');
    // An option comes after a comma, or after an argument and a space. The name of the command
    // itself is no argument.
    let follows_argument = earlier.ends_with(',')
        || ends_argument && earlier.len() < before.len() && !earlier.ends_with(name);
    // A function of the user hides the built-in one of its name.
    if !follows_argument || matches!(scope.get(name), Some(Value::Function(_))) {
        return Vec::new();
    }
    let builtin = table::find(name);
    let options = builtin.into_iter().flat_map(|builtin| builtin.options);
    options
        .copied()
        .filter(|&option| option != ANY_NAME)
        .collect()
}

/// What help at a cursor should speak of, best first: a call that the cursor is on, the function
/// that it is inside of, the word that it is on, and the last name that starts before it. `before`
/// and `after` are the text on its two sides.
pub fn help_topics(before: &str, after: &str) -> Vec<String> {
    let is_in_module_path = |letter| is_letter(letter) || letter == '/';
    let (start, end) = (
        before.trim_end_matches(is_letter).len(),
        after.len() - after.trim_start_matches(is_letter).len(),
    );
    let word = format!("{}{}", &before[start..], &after[..end]);
    if wants_module(before) {
        let start = before.trim_end_matches(is_in_module_path).len();
        return vec![format!(
            "{}{}",
            &before[start..],
            after
                .split(|letter| !is_in_module_path(letter))
                .next()
                .unwrap_or("")
        )];
    }
    let is_called = after[end..].starts_with('(');
    let enclosing =
        enclosing_call(&before[..start]).filter(|name| keywords::keyword(name).is_none());
    let earlier = tokens(before)
        .filter(|token| token.kind == TokenKind::Name)
        .last();
    let topics = [
        is_called.then_some(&word[..]),
        enclosing,
        Some(&word[..]),
        earlier.map(|token| token.text),
    ];
    topics
        .into_iter()
        .flatten()
        .filter(|topic| !topic.is_empty())
        .map(str::to_owned)
        .collect()
}

/// The word before the cursor, and what it can be completed to.
pub fn completions<'a>(before: &'a str, scope: &Scope) -> (&'a str, Vec<String>) {
    let (word, mut candidates): (_, Vec<String>) = if wants_module(before) {
        (
            before.rsplit(char::is_whitespace).next(),
            library::modules()
                .into_iter()
                .map(|module| module.path)
                .collect(),
        )
    } else {
        let fixed = keywords::keywords()
            .chain(table::all().map(|builtin| builtin.name))
            .chain(SECONDARY_KEYWORDS);
        let all = fixed.chain(scope.bindings().into_iter().map(|(name, _)| name));
        (
            before.rsplit(|character| !is_letter(character)).next(),
            all.map(str::to_owned).collect(),
        )
    };
    let word = word.unwrap_or("");
    // Where an option fits, the built-in functions that start alike would only be in the way.
    let options = options_at(&before[..before.len() - word.len()], scope);
    if !word.is_empty() && options.iter().any(|option| option.starts_with(word)) {
        candidates.retain(|candidate| scope.get(candidate).is_some());
    }
    candidates.extend(options.iter().map(|&option| option.to_owned()));
    candidates.retain(|candidate| candidate.starts_with(word));
    candidates.sort();
    candidates.dedup();
    (word, candidates)
}

/// The rules for syntax highlighting, each a TextMate scope with a regular expression. The first
/// that matches wins.
pub fn highlighting_rules() -> Vec<(&'static str, String)> {
    let words = |words: Vec<&str>| format!(r"\b(?:{})\b", words.join("|"));
    vec![
        ("comment.line.number-sign", "#.*".into()),
        ("string.quoted.double", "[\"“][^\"”\\n]*[\"”]".into()),
        ("keyword.control", words(keywords::keywords().collect())),
        ("keyword.other", words(SECONDARY_KEYWORDS.into())),
        (
            "support.function",
            words(table::all().map(|builtin| builtin.name).collect()),
        ),
        ("constant.language", words(vec!["true", "false"])),
        ("variable.other", r"[^\W\d]\w*".into()),
        ("constant.numeric", r"\d+(?:\.\d+)?".into()),
        (
            "keyword.operator",
            format!(
                r"\.\.|[{}]",
                operator_signs().map(escaped).collect::<String>()
            ),
        ),
    ]
}

/// A sign as it is written in a character class of a regular expression.
fn escaped(sign: char) -> String {
    if matches!(sign, '-' | '^') {
        format!("\\{sign}")
    } else {
        sign.into()
    }
}

/// The file `editors/massey.tmLanguage.json`.
pub fn textmate_grammar() -> String {
    let rule = |(scope, pattern): (&str, String)| json!({"name": format!("{scope}.massey"), "match": pattern});
    let patterns: Vec<_> = highlighting_rules().into_iter().map(rule).collect();
    format!(
        "{:#}\n",
        json!({"name": "massey", "scopeName": "source.massey", "fileTypes": ["mf"], "patterns": patterns})
    )
}
