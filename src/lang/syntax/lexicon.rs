//! The lexical rules: which characters make names, signs, texts and spaces.
//!
//! No other file defines them. The line splitter and the editor read these tokens, the hints of
//! errors use these tests, and the grammar sees a copy of the source in which names, texts and
//! operators are spelled in ASCII.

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
    /// An operator, with its spelling in ASCII. If a line ends in one, the statement goes on in the
    /// next line.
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

/// Each operator in ASCII, with all the characters that may stand for it.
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

/// In the copy that `folded` makes, these stand for each byte of a name that is not ASCII, for each
/// byte of a superscript, and for the bytes left over in a text or an operator. The two control
/// characters are unambiguous, since a script may have none outside its texts and comments.
const FOLDED_LETTER: char = 'A';
const FOLDED_SUPERSCRIPT: char = '\u{1}';
const FOLDED_FILLER: char = '\u{2}';

/// The operator that a character stands for, spelled in ASCII.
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

/// Whether a character can stand in a name after the first. Unicode allows the middle dot in names,
/// but here it is a product sign.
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

/// White space other than a line end, or an invisible character of pasted text: the zero-width
/// space, the word joiner, the byte order mark or the soft hyphen.
fn is_space(character: char) -> bool {
    character != '\n' && character.is_whitespace()
        || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}

/// The length in bytes of the quoted text at the start of `rest`, or `None` if the text does not
/// end on its line. Between straight quotes, `""` stands for one quote.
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

/// The kind and the length in bytes of the token that `rest` starts with.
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

/// Splits a text into tokens. Every byte belongs to exactly one.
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

/// The copy of a text that the grammar reads, with names, texts and operators in ASCII. Each token
/// keeps its length in bytes, so an offset in the copy is also one in the source.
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

/// The letters and digits that a text starts with. There may be none.
pub fn first_word(text: &str) -> &str {
    text.split(|character| !is_letter(character))
        .next()
        .unwrap_or("")
}

/// The letters and digits that a text ends in. There may be none.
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

/// The content of a quoted text.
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
