//! Guesses what an unknown word was meant to be.

use super::code::Code;
use super::diagnostic::Diagnostic;
use crate::lang::source::Span;

/// No guess is made for a longer word. It is hardly a mistyped name, and the work grows with the
/// length.
const LONGEST_GUESSED_WORD: usize = 60;

/// The candidate at the least edit distance from a word, ignoring case. A swap of two neighbours
/// counts as one edit, and one edit is allowed for every four letters, rounded up.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lowered, length) = (word.to_lowercase(), word.chars().count());
    let distance = |candidate: &str| {
        // A distance of the whole length is never accepted below.
        if length > LONGEST_GUESSED_WORD {
            length
        } else {
            strsim::osa_distance(&lowered, &candidate.to_lowercase())
        }
    };
    let ranked = candidates
        .into_iter()
        .filter(|candidate| *candidate != word)
        .map(|candidate| (distance(candidate), candidate));
    ranked
        .filter(|&(distance, _)| distance < length && distance <= length.div_ceil(4))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

pub fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    nearest(word, candidates).map(|candidate| format!("did you mean `{candidate}`?"))
}

/// The error for a word that is near a keyword, or `None` if it is near none.
pub fn misspelled_keyword<'a>(
    word: &str,
    span: &Span,
    keywords: impl IntoIterator<Item = &'a str>,
) -> Option<Diagnostic> {
    let meant = nearest(word, keywords)?;
    let cause = if meant == word.to_lowercase() {
        "; keywords are written in small letters"
    } else {
        ""
    };
    Some(
        Diagnostic::new(
            Code::UnknownCommand,
            format!("there is no command `{word}`{cause}"),
        )
        .at(span)
        .help(format!("did you mean `{meant}`?")),
    )
}

/// Reads `xy` or Singular's `x2y` as a product of known names with exponents. At each step it
/// takes the longest known name, and it does not try a shorter one if that fails.
pub fn as_product(word: &str, is_known: &impl Fn(&str) -> bool) -> Option<String> {
    let (mut factors, mut rest) = (Vec::new(), word);
    while !rest.is_empty() && word.len() <= LONGEST_GUESSED_WORD {
        let length = (1..=rest.len())
            .rev()
            .find(|&length| rest.get(..length).is_some_and(is_known))?;
        let digits = rest[length..]
            .bytes()
            .take_while(u8::is_ascii_digit)
            .count();
        factors.push(if digits == 0 {
            rest[..length].to_owned()
        } else {
            format!("{}^{}", &rest[..length], &rest[length..length + digits])
        });
        rest = &rest[length + digits..];
    }
    (!factors.is_empty()).then(|| factors.join("*"))
}
