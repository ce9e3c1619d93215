//! Automatic names for parameters and F-terms.

use crate::algebra::{Kind, Names, Variable};
use crate::brane::{Pair, Parity};
use crate::deformation::error::Result;
use crate::limits::Limit;

/// `u12` and `f12` for the only state of a sector, and `u12_1`, `u12_2`, ... for several. From ten
/// branes on the two numbers are separated: `u1_12_1`. A name that is taken gains the letter `a`
/// until it is free. `position` counts from 0 among the `states` of this sector and parity, which
/// is `None` if they are infinitely many.
pub fn automatic(
    parity: Parity,
    (left, right): Pair,
    (position, states): (usize, Option<usize>),
    branes: usize,
    is_taken: impl Fn(&str) -> bool,
    names: &mut Names,
) -> Result<Variable, Limit> {
    let (letter, kind) = if parity == Parity::Odd {
        ('u', Kind::Parameter)
    } else {
        ('f', Kind::Placeholder)
    };
    let (left, right, position) = (left + 1, right + 1, position + 1);
    let mut name = match (branes, states) {
        (10.., _) => format!("{letter}{left}_{right}_{position}"),
        (_, Some(1)) => format!("{letter}{left}{right}"),
        _ => format!("{letter}{left}{right}_{position}"),
    };
    while is_taken(&name) {
        name.push('a');
    }
    names.variable(&name, kind)
}
