//! Keeps text from being taken for commands by a terminal.

use std::borrow::Cow;

/// Whether a terminal would take the character for a command.
pub fn is_control(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
}

/// The text with its control characters written as `\uXXXX`, which is valid inside JSON too.
pub fn printable(text: &str) -> Cow<'_, str> {
    // In UTF-8 the control characters U+0080 to U+009F start with the byte 0xc2.
    let may_start_control = |byte: u8| byte < 0x20 && byte != b'\n' || byte == 0x7f || byte == 0xc2;
    // Unlike `any`, the fold has no early exit, so the compiler can test many bytes at once.
    if !text
        .bytes()
        .fold(false, |found, byte| found | may_start_control(byte))
    {
        return Cow::Borrowed(text);
    }
    let escaped = |character: char| {
        if is_control(character) {
            format!("\\u{:04x}", u32::from(character))
        } else {
            character.into()
        }
    };
    Cow::Owned(text.chars().map(escaped).collect())
}
