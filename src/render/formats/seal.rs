//! A checksum in each export. A later export may replace a file whose checksum is still right, since
//! that holds no work of the user.

use super::format::Format;

const LABEL: &str = "massey checksum ";

/// FNV-1a, with 64 bits.
fn checksum(parts: [&str; 2]) -> u64 {
    let bytes = parts.into_iter().flat_map(str::bytes);
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

/// One line of comment in a format. JSON has no comments, so it gets an empty text.
fn comment(text: &str, format: Format) -> String {
    match format {
        Format::Dialect(dialect) => dialect.comment(text),
        Format::Dot => format!("// {text}\n"),
        Format::Script => format!("# {text}\n"),
        Format::Latex | Format::Tikz => format!("% {text}\n"),
        Format::Html | Format::Svg => format!("<!-- {text} -->\n"),
        Format::Json => String::new(),
    }
}

/// The comment that holds the checksum of the text before it and after it.
fn seal(parts: [&str; 2], format: Format) -> String {
    comment(&format!("{LABEL}{:016x}", checksum(parts)), format)
}

fn split_after_first_line(text: &str) -> (&str, &str) {
    text.split_at(text.find('\n').map_or(text.len(), |end| end + 1))
}

/// Inserts the checksum as the second line, since the first line tells the type of some files.
pub fn sealed(mut contents: String, format: Format) -> String {
    let (head, body) = split_after_first_line(&contents);
    let (place, seal) = (head.len(), seal([head, body], format));
    contents.insert_str(place, &seal);
    contents
}

/// Whether a file is an export that nobody has edited. A JSON file has no checksum, so it only
/// needs the shape of an export.
pub fn is_intact(contents: &str, format: Format) -> bool {
    let (head, tail) = split_after_first_line(contents);
    if format == Format::Json {
        return tail.is_empty()
            && head.starts_with("{\"command\":\"")
            && head.contains(",\"exact\":");
    }
    let (found, body) = split_after_first_line(tail);
    found == seal([head, body], format)
}
