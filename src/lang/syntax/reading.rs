//! Reads a file or a stream as the text of a script, and finds its encoding.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::source::{Source, Span};
use crate::limits;

/// Finds a file whether the accents in its name are composed or not, since systems differ in that.
fn locate(path: &Path) -> PathBuf {
    let spellings = path
        .to_str()
        .into_iter()
        .flat_map(|text| [text.nfc().collect::<String>(), text.nfd().collect()]);
    std::iter::once(path.to_owned())
        .chain(spellings.map(PathBuf::from))
        .find(|spelling| spelling.exists())
        .unwrap_or(path.to_owned())
}

pub fn read_file(path: &Path) -> Result<Arc<Source>> {
    let (name, path) = (path.display().to_string(), locate(path));
    if path.is_dir() {
        return Err(Diagnostic::new(
            Code::UnreadableFile,
            format!("{name} is a folder, not a script"),
        )
        .help("name a .mf file in it"));
    }
    let file = std::fs::File::open(&path).map_err(|error| unreadable(&name, &error))?;
    read_stream(&name, file, Some(path))
}

/// Decodes a script. `name` stands for it in messages, and `path` is its file, if it has one.
pub fn read_stream(name: &str, reader: impl Read, path: Option<PathBuf>) -> Result<Arc<Source>> {
    // One byte past the limit is read, which is enough to tell that the input is too long.
    let mut bytes = Vec::new();
    reader
        .take(limits::FILE_SIZE.most + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    limits::FILE_SIZE.admit(bytes.len())?;
    // Without a byte order mark, UTF-16 shows in its zeros: each ASCII character has one, at an odd
    // offset in little-endian order and at an even one in big-endian order. So it is assumed if more
    // than half of the bytes at one parity are zero, and at most an eighth as many at the other.
    let zeros = |start: usize| {
        bytes
            .iter()
            .skip(start)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let (encoding, bom_length) = Encoding::for_bom(&bytes).unwrap_or(match (zeros(0), zeros(1)) {
        (even, odd) if 4 * odd > bytes.len() && even < odd / 8 + 1 => (UTF_16LE, 0),
        (even, odd) if 4 * even > bytes.len() && odd < even / 8 + 1 => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let decoded =
        encoding.decode_without_bom_handling_and_without_replacement(&bytes[bom_length..]);
    let is_legacy = decoded.is_none();
    // Files joined from several editors mix encodings, so the guess is made line by line.
    let decode_line = |line: &[u8]| {
        std::str::from_utf8(line).map_or_else(
            |_| {
                WINDOWS_1252
                    .decode_without_bom_handling(line)
                    .0
                    .into_owned()
            },
            str::to_owned,
        )
    };
    let lines = || bytes[bom_length..].split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let text = decoded.map_or_else(
        || lines().map(decode_line).collect(),
        std::borrow::Cow::into_owned,
    );
    if text.contains('\0') {
        return Err(Diagnostic::new(
            Code::NotText,
            format!(
                "{name} is not a text file: it has a NUL byte in line {}",
                text.split('\0').next().unwrap_or("").matches('\n').count() + 1
            ),
        )
        .help("a script is plain text, best saved as UTF-8"));
    }
    let source = Source::with_path(name, &text, path);
    if is_legacy {
        expect_legacy_only_in_comments(&source, lines())?;
    }
    Ok(source)
}

/// Refuses bytes that are not UTF-8 outside comments. Their code page can only be guessed, and a
/// guess must not decide a formula.
fn expect_legacy_only_in_comments<'a>(
    source: &Arc<Source>,
    lines: impl Iterator<Item = &'a [u8]>,
) -> Result<()> {
    for line in lines {
        let Err(error) = std::str::from_utf8(line) else {
            continue;
        };
        let before = &line[..error.valid_up_to()];
        // The parts between quotes alternate, so every second one lies outside the texts. A `#`
        // there puts the first bad byte into a comment.
        let mut outside_texts = before.split(|&byte| byte == b'"').step_by(2);
        if !outside_texts.any(|part| part.contains(&b'#')) {
            // The source holds this line as it was decoded, which is how its place is found.
            let guess = WINDOWS_1252.decode_without_bom_handling(line).0;
            let start = source.text.find(guess.trim_end()).unwrap_or(0);
            let offset = (start..=start + before.len())
                .rev()
                .find(|&offset| source.text.is_char_boundary(offset))
                .unwrap_or(0);
            return Err(Diagnostic::new(
                Code::Encoding,
                "this character is in a legacy code page, and which one cannot be told",
            )
            .label(&Span::point(source, offset), "shown here as Windows-1252")
            .help("save the file as UTF-8; only comments may be in another encoding"));
        }
    }
    Ok(())
}

fn unreadable(name: &str, error: &std::io::Error) -> Diagnostic {
    match error.kind() {
        std::io::ErrorKind::NotFound => {
            Diagnostic::new(Code::MissingFile, format!("there is no file {name}"))
        }
        _ => Diagnostic::new(
            Code::UnreadableFile,
            format!("{name} cannot be read: {error}"),
        ),
    }
}
