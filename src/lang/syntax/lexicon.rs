//! The lexical rules: which characters make names, signs, texts and spaces.
//!
//! They stand only here. The line splitter and the editor read these tokens, the hints use these
//! tests, and the grammar sees a copy of the source in which every token is spelled in ASCII.

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Space,
    LineEnd,
    Comment,
    Name,
    Digits,
    Superscript,
    Text,
    UnclosedText,
    /// With its spelling in ASCII. After one of these, a statement goes on in the next line.
    Operator(&'static str),
    Opening,
    Closing,
    Control,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub start: usize,
    pub text: &'a str,
}

const OPERATORS: [(&str, &str); 12] = [
    ("+", "+"),
    ("-", "-−–‐‑—"),
    ("*", "*·×⋅∗•∙"),
    ("/", "/"),
    ("^", "^"),
    (",", ","),
    ("=", "="),
    ("<", "<"),
    (">", ">"),
    ("!=", "≠"),
    ("<=", "≤"),
    (">=", "≥"),
];

/// What stands for one byte in the copy for the grammar. No script has a control character outside
/// texts and comments.
const FOLDED_LETTER: char = 'A';
const FOLDED_SUPERSCRIPT: char = '\u{1}';
const FOLDED_FILLER: char = '\u{2}';

fn operator(character: char) -> Option<&'static str> {
    OPERATORS
        .iter()
        .find(|(_, spellings)| spellings.contains(character))
        .map(|(ascii, _)| *ascii)
}

pub fn is_sign(character: char) -> bool {
    matches!(operator(character), Some("+" | "-"))
}

fn is_first_letter(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character)
}

/// Whether a character can stand in a name after the first. Unicode counts the middle dot, which is
/// our product.
pub fn is_letter(character: char) -> bool {
    unicode_ident::is_xid_continue(character) && character != '·'
        || ('₀'..='₉').contains(&character)
}

fn is_superscript(character: char) -> bool {
    matches!(character, '⁰' | '¹' | '²' | '³' | '⁴'..='⁹')
}

pub fn is_quote(character: char) -> bool {
    matches!(character, '"' | '“' | '”' | '„')
}

fn is_space(character: char) -> bool {
    character != '\n' && character.is_whitespace()
        || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}

/// The length of the text at the start of `rest`, if it ends on its line. In straight quotes, two
/// make one.
fn text_length(rest: &str, opener: char) -> Option<usize> {
    let closers: &[char] = if opener == '"' {
        &['"', '\n']
    } else {
        &['“', '”', '\n']
    };
    let mut length = opener.len_utf8();
    loop {
        let (inner, closer) = rest[length..]
            .match_indices(closers)
            .next()
            .filter(|&(_, closer)| closer != "\n")?;
        length += inner + closer.len();
        if opener != '"' || !rest[length..].starts_with('"') {
            return Some(length);
        }
        length += 1;
    }
}

fn first_token(rest: &str, first: char) -> (TokenKind, usize) {
    let run_length =
        |belongs: fn(char) -> bool| rest.find(|next| !belongs(next)).unwrap_or(rest.len());
    match first {
        '\n' => (TokenKind::LineEnd, 1),
        '#' => (TokenKind::Comment, run_length(|next| next != '\n')),
        '0'..='9' => (TokenKind::Digits, run_length(|next| next.is_ascii_digit())),
        '(' | '[' | '{' => (TokenKind::Opening, 1),
        ')' | ']' | '}' => (TokenKind::Closing, 1),
        _ if is_first_letter(first) => (TokenKind::Name, run_length(is_letter)),
        _ if is_space(first) => (TokenKind::Space, run_length(is_space)),
        _ if is_superscript(first) => (TokenKind::Superscript, run_length(is_superscript)),
        _ if is_quote(first) => match text_length(rest, first) {
            Some(length) => (TokenKind::Text, length),
            None => (TokenKind::UnclosedText, run_length(|next| next != '\n')),
        },
        _ if first.is_control() => (TokenKind::Control, first.len_utf8()),
        _ => (
            operator(first).map_or(TokenKind::Other, TokenKind::Operator),
            first.len_utf8(),
        ),
    }
}

/// Every byte of the text is in one token.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (end, &text[end..]);
        let (kind, length) = first_token(rest, rest.chars().next()?);
        end += length;
        Some(Token {
            kind,
            start,
            text: &rest[..length],
        })
    })
}

/// The copy for the grammar, byte for byte as long.
pub fn folded(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for token in tokens(text) {
        let (spelling, filler) = match token.kind {
            TokenKind::Name if !token.text.is_ascii() => ("", FOLDED_LETTER),
            TokenKind::Superscript => ("", FOLDED_SUPERSCRIPT),
            TokenKind::Text => ("\"", FOLDED_FILLER),
            TokenKind::Operator(ascii) => (ascii, FOLDED_FILLER),
            _ => (token.text, FOLDED_FILLER),
        };
        folded.push_str(spelling);
        folded.extend(std::iter::repeat_n(
            filler,
            token.text.len() - spelling.len(),
        ));
    }
    folded
}

pub fn first_word(text: &str) -> &str {
    text.split(|character| !is_letter(character))
        .next()
        .unwrap_or("")
}

pub fn last_word(text: &str) -> &str {
    text.rsplit(|character| !is_letter(character))
        .next()
        .unwrap_or("")
}

/// Composes accents, and folds subscript digits, ligatures and the italic letters of a PDF into
/// plain ones.
pub fn normalized(name: &str) -> String {
    if name.is_ascii() {
        name.to_owned()
    } else {
        name.nfkc().collect()
    }
}

pub fn unquoted(text: &str) -> String {
    let mut characters = text.chars();
    let (opener, _) = (characters.next(), characters.next_back());
    if opener == Some('"') {
        characters.as_str().replace("\"\"", "\"")
    } else {
        characters.as_str().to_owned()
    }
}

/// Every character that is an operator or a part of one.
pub fn operator_signs() -> impl Iterator<Item = char> {
    OPERATORS
        .iter()
        .flat_map(|(_, spellings)| spellings.chars())
}
