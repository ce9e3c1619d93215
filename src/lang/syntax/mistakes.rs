//! Turns a failure of the grammar into an error that names the likely mistake.
//!
//! `flat` is the source from `lines::flatten`. It has the same offsets, but comments and the line
//! ends inside a statement are spaces.

use std::sync::Arc;

use pest::error::{Error, ErrorVariant, InputLocation};
use unicode_normalization::UnicodeNormalization;

use super::ambiguities::{leading_operator, missing_operator};
use super::grammar::Rule;
use super::keywords;
use super::lexicon::{first_word, is_letter, is_quote, last_word};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::Diagnostic;
use crate::lang::diagnostics::suggestion;
use crate::lang::source::{Source, Span};
use crate::limits;

/// What hints need to know about the built-ins. It is passed in, since the parser may not import
/// them.
#[derive(Clone, Copy)]
pub struct Vocabulary {
    pub is_builtin: fn(&str) -> bool,
    pub is_command: fn(&str) -> bool,
}

/// The hint for anyone who writes a square root.
pub const SQUARE_ROOT: &str = "a square root is a constant: constant r where r^2 == 2";

/// Recognizes a common mistake from the text around `offset`, where the grammar stopped.
fn known_mistake(
    source: &Arc<Source>,
    vocabulary: Vocabulary,
    flat: &str,
    offset: usize,
    statement_start: usize,
) -> Option<Diagnostic> {
    // `before` is the statement up to the failure, and `after` all the input from there on.
    let (before, after, here) = (
        flat[statement_start..offset].trim_end(),
        &flat[offset..],
        Span::point(source, offset),
    );
    let statement = flat[statement_start..]
        .split(['\n', ';'])
        .next()
        .unwrap_or("")
        .trim_end();
    let (head, next) = (first_word(statement), after.chars().next().unwrap_or('\n'));
    let is_keyword = keywords::keyword(head).is_some();
    // Two words in a row look like a declaration, so the first may be a misspelled keyword.
    if !is_keyword && statement[head.len()..].trim_start().starts_with(is_letter) {
        let span = Span::new(source, statement_start, statement_start + head.len());
        if let Some(diagnostic) = suggestion::misspelled_keyword(head, &span, keywords::keywords())
        {
            return Some(diagnostic);
        }
    }
    let syntax_error =
        |message: &str, help: &str| Diagnostic::new(Code::Syntax, message).at(&here).help(help);
    let latex = |place: &Span| {
        Diagnostic::new(Code::Latex, "this looks like LaTeX, which is not read")
            .at(place)
            .help(
                "write x^(10) for x^{10}, a/b for \\frac{a}{b}, u1 for u_{1} and a*b for a \\cdot \
                 b",
            )
    };
    let written = &source.text[statement_start..offset];
    if before.ends_with('{') {
        let brace = before.len() - 1;
        let place = Span::point(source, statement_start + brace);
        return Some(if before[..brace].ends_with(['^', '_']) {
            latex(&place)
        } else {
            Diagnostic::new(
                Code::Syntax,
                "braces cannot start a value, except for a matrix {{a, b}, {c, d}}",
            )
            .at(&place)
            .help("a list stands in square brackets")
        });
    }
    // A line that ends in an operator swallows the statement below it.
    if let Some((above, below)) = written.rsplit_once('\n')
        && let Some((place, last)) = flat[statement_start..statement_start + above.len()]
            .trim_end()
            .char_indices()
            .next_back()
        && (keywords::keyword(below.trim()).is_some() || (vocabulary.is_command)(below.trim()))
    {
        return Some(
            Diagnostic::new(
                Code::Syntax,
                format!("this `{last}` continues the statement into the next one"),
            )
            .at(&Span::point(source, statement_start + place))
            .help("remove it, or add what should follow"),
        );
    }
    // A clause is outside all braces if no `{` has come since the last `}`.
    if ["fermion", "boson", "choose", "only"].contains(&head)
        && !flat[..statement_start]
            .rsplit('}')
            .next()
            .is_some_and(|open| open.contains('{'))
    {
        let place = Span::new(source, statement_start, statement_start + head.len());
        return Some(
            Diagnostic::new(
                Code::Syntax,
                format!("`{head}` belongs in the braces of a system"),
            )
            .at(&place)
            .help(format!("system S = Q1, Q2 {{ {head} ... }}")),
        );
    }
    // A command without brackets has its order in the wrong form, as in `weff S, order 4`.
    if (vocabulary.is_command)(head)
        && !statement[head.len()..].starts_with('(')
        && !before.contains(['(', '['])
        && (statement.contains("order") || next.is_ascii_digit())
    {
        return Some(syntax_error(
            "options follow the arguments, without a comma",
            &format!("for example: {head} S order 4"),
        ));
    }
    Some(match next {
        '\\' if after[1..].trim_start_matches(' ').starts_with('\n') => syntax_error(
            "a line needs no backslash to go on",
            "end it with an operator or a comma",
        ),
        '\\' | '$' => latex(&here),
        '{' if before.ends_with(['^', '_']) => latex(&here),
        '=' | '<' | '>' | '!' if before.contains(['<', '>']) || before.contains("==") => {
            syntax_error("comparisons do not chain", "join them with `and`")
        }
        '√' => syntax_error("`√` is not part of the language", SQUARE_ROOT),
        '¼'..='¾' | '⅐'..='⅞' => syntax_error(
            &format!("`{next}` is not read as a number"),
            &format!(
                "write `{}`",
                next.to_string()
                    .nfkc()
                    .collect::<String>()
                    .replace('⁄', "/")
            ),
        ),
        _ if first_word(after) == "only" && before.is_empty() => syntax_error(
            "expected `charge` or `declared` after `only`",
            "for example: only charge == 1, or declare the fermions and write: only declared",
        ),
        _ if before.eq_ignore_ascii_case("f-terms") => {
            syntax_error("there is no command `F-terms`", "did you mean `fterms`?")
        }
        ',' if flat[..offset].ends_with(|last: char| last.is_ascii_digit())
            && after[1..].starts_with(|first: char| first.is_ascii_digit()) =>
        {
            let corrected = format!("{}.{}", last_word(before), first_word(&after[1..]));
            Diagnostic::new(Code::DecimalComma, "a comma cannot stand in a number")
                .at(&here)
                .help(format!(
                    "for a decimal, write `{corrected}`; thousands have no separator"
                ))
        }
        '\'' | '‘' | '’' | '`' => Diagnostic::new(
            Code::Syntax,
            format!("`{next}` is not part of the language"),
        )
        .at(&here)
        .help("a text stands in double quotes, and a name has no prime"),
        // These start a comment in other languages: `//`, `%`, `/*` and `(*`.
        '/' | '%' | '*'
            if before.is_empty() || before.ends_with(['/', '(']) && !after.starts_with('%') =>
        {
            match (before.is_empty(), next) {
                (true, '*') => leading_operator(&here),
                _ => Diagnostic::new(Code::Syntax, format!("unexpected `{next}`"))
                    .at(&here)
                    .help("a comment starts with `#`"),
            }
        }
        // A definition such as `f = x^2` or `f := x^2`. The hint repeats its value if that is
        // short.
        '=' | ':'
            if !is_keyword
                && !before.is_empty()
                && (after.starts_with(":=") || next == '=' && !after.starts_with("==")) =>
        {
            let value = statement[(offset - statement_start).min(statement.len())..]
                .trim_start_matches([':', '=', ' ']);
            let value = if value.len() > 40 { "..." } else { value };
            let keyword = if before.starts_with("W(") {
                "superpotential"
            } else {
                "let"
            };
            Diagnostic::new(Code::MissingKeyword, "a definition starts with a keyword")
                .at(&here)
                .help(format!(
                    "write `{keyword} {before} = {value}`, or compare with `==`"
                ))
        }
        '=' if head == "assert" || before.ends_with("charge") => {
            Diagnostic::new(Code::Syntax, "a comparison is written `==`").label(&here, "write `==`")
        }
        _ if !next.is_ascii() && !next.is_alphabetic() && !is_quote(next) => syntax_error(
            &format!(
                "the character `{next}` (U+{:04X}) is not part of the language",
                u32::from(next)
            ),
            "it may have come with pasted text",
        ),
        _ => return None,
    })
}

/// The error for a failed parse: a common mistake if one fits, then a missing operator, and
/// otherwise what the grammar expected and what it found.
pub fn explain(
    source: &Arc<Source>,
    vocabulary: Vocabulary,
    flat: &str,
    error: &Error<Rule>,
) -> Diagnostic {
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let offset = (0..=offset)
        .rev()
        .find(|&offset| flat.is_char_boundary(offset))
        .unwrap_or(0);
    // The grammar raises no errors of its own, so any other kind comes from pest's own limits.
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return Diagnostic::from(limits::NESTING).at(&Span::point(source, offset));
    };
    let offset = flat.len() - flat[offset..].trim_start_matches(' ').len();
    // A statement starts after a line end, a semicolon or the brace of a block, but not after the
    // brace of a matrix. The brace of a block has a space before it, and neither comes where a
    // value is due nor has a second brace after it.
    let is_boundary = |(index, mark): &(usize, &str)| {
        *mark != "{"
            || flat[..*index].ends_with(' ')
                && !flat[index + 1..].trim_start().starts_with('{')
                && !flat[..*index].trim_end().ends_with([',', '{', '='])
                && !flat[..*index].trim_end().ends_with("print")
    };
    let start = flat[..offset]
        .rmatch_indices(['\n', ';', '{'])
        .find(is_boundary)
        .map_or(0, |(index, _)| index + 1);
    let statement_start = (flat.len() - flat[start..].trim_start_matches(' ').len()).min(offset);
    if let Some(diagnostic) = known_mistake(source, vocabulary, flat, offset, statement_start) {
        return diagnostic;
    }
    let (before, after, head) = (
        flat[statement_start..offset].trim_end(),
        &flat[offset..],
        first_word(&flat[statement_start..]),
    );
    let word = first_word(after);
    let here = match after.chars().next() {
        None | Some('\n') => Span::new(
            source,
            flat[..offset].trim_end().len(),
            flat[..offset].trim_end().len(),
        ),
        _ if word.is_empty() => Span::point(source, offset),
        _ => Span::new(source, offset, offset + word.len()),
    };
    let expects = |rule| positives.contains(&rule);
    // `positives` are the rules that could have matched here. A `+` that is expected together with
    // a number would be a sign, and so tells nothing of a value before it.
    let follows_value = expects(Rule::times) || expects(Rule::plus) && !expects(Rule::number);
    if follows_value
        && after.starts_with(|next: char| is_letter(next) || next == '(' || next == '[')
        && !(expects(Rule::word_in) || expects(Rule::word_to))
    {
        // The hint quotes the names or powers on both sides of the gap, such as `x^2` and `y`.
        let is_in_power = |character: char| is_letter(character) || character == '^';
        let left = before
            .rsplit(|character| !is_in_power(character))
            .next()
            .filter(|left| !left.is_empty())
            .unwrap_or("(...)");
        let right = after
            .split(|character| !is_in_power(character))
            .next()
            .filter(|right| !right.is_empty())
            .unwrap_or("(...)");
        return match (vocabulary.is_builtin)(left) {
            true => Diagnostic::new(
                Code::Syntax,
                format!("inside a statement, `{left}` needs brackets"),
            )
            .at(&here)
            .help(format!(
                "write `{left}({})`",
                if word.is_empty() { "..." } else { word }
            )),
            false if word == "order" => Diagnostic::new(
                Code::Syntax,
                "inside a statement, an option is a named argument",
            )
            .at(&here)
            .help("for example: weff(S, order = 6)"),
            false if expects(Rule::comma) => missing_operator(&here, left, right).help(format!(
                "write `{left}*{right}` for a product, or `{left}, {right}` for two values"
            )),
            false => missing_operator(&here, left, right),
        };
    }
    // Of the rules that were expected, the first in this list is named.
    let descriptions = [
        (
            Rule::clause,
            "`fermion`, `boson`, `choose`, `bulk` or `only`",
        ),
        (Rule::word_in, "`in`"),
        (Rule::word_to, "`to`"),
        (Rule::number, "a value"),
        (Rule::factor, "a value"),
        (Rule::expression, "a value"),
        (Rule::open, "`(`"),
        (Rule::bracket, "`(`"),
        (Rule::generator, "`(`"),
        (Rule::equals, "`=`"),
        (Rule::brace, "`{`"),
        (Rule::close, "`,` or a closing bracket"),
        (Rule::end, "the end of the statement"),
        (Rule::name, "a name"),
    ];
    let expected = descriptions.iter().find(|(rule, _)| expects(*rule)).map_or(
        if before.is_empty() {
            "a statement"
        } else {
            "a value"
        }
        .into(),
        |&(_, description)| description.to_owned(),
    );
    let found = match here.text() {
        "" if after.is_empty() => "the end of the input".into(),
        "" => "the end of the line".into(),
        text => format!("`{}`", text.chars().take(30).collect::<String>()),
    };
    Diagnostic::new(
        Code::Syntax,
        format!("expected {expected}, but found {found}"),
    )
    .at(&here)
    .help_if(keywords::keyword(head).map(|keyword| format!("the form is: {}", keyword.signature)))
}
