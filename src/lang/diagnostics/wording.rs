//! The pieces that messages are made of.

use crate::algebra::{Kind, Names, Number, Polynomial};
use crate::render::plain;

/// A formula in a message is cut after this many bytes, which are five lines of 80 columns.
const LONGEST_FORMULA: usize = 400;

/// A message and a hint.
pub struct Wording(pub String, pub Option<String>);

pub fn says(message: impl Into<String>, hint: impl Into<String>) -> Wording {
    Wording(message.into(), Some(hint.into()))
}

/// Cuts a long formula at a space, and adds its full size, as in `... (120 terms)`, where `count`
/// is 120 and `what` is "terms".
pub fn shortened(mut written: String, count: usize, what: &str) -> String {
    if written.len() > LONGEST_FORMULA {
        let cut = (0..=LONGEST_FORMULA)
            .rev()
            .find(|&offset| written.is_char_boundary(offset))
            .unwrap_or(0);
        written.truncate(written[..cut].rfind(' ').unwrap_or(cut));
        written += &format!(" ... ({count} {what})");
    }
    written
}

/// A polynomial for a message, cut short if it is long.
pub fn brief(names: &Names, polynomial: &Polynomial) -> String {
    shortened(
        plain::polynomial(names, polynomial),
        polynomial.len(),
        "terms",
    )
}

/// The statement that would adjoin a root of a polynomial, under a name that no constant has yet.
/// The polynomial is given by its coefficients.
pub fn adjoining(names: &Names, polynomial: &[Number]) -> String {
    let (mut names, mut name) = (names.clone(), "root".to_owned());
    while names
        .of_kind(Kind::Constant)
        .any(|known| names.of(known) == name)
    {
        name.push('a');
    }
    let keyword = if polynomial.iter().any(Number::has_moduli) {
        "modulus"
    } else {
        "constant"
    };
    let Ok(unknown) = names.variable(&name, Kind::Symbol) else {
        return format!("a further {keyword}");
    };
    format!(
        "{keyword} {name} where {} == 0",
        plain::polynomial(&names, &Polynomial::univariate(polynomial, unknown))
    )
}
