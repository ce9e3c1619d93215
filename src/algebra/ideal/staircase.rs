//! The standard monomials of a quotient of two monomial modules, which form a basis of it.
//!
//! They are the multiples of some `generators` that no term of `leading` at the same position
//! divides. The list `leading` must be sorted by row and column.

use std::collections::BTreeSet;

use num_bigint::BigInt;

use super::hilbert::dimension_and_degree;
use crate::algebra::error::Result;
use crate::algebra::polynomial::term::{Packing, Term};
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::limits;

/// The standard monomials, in order. If there are infinitely many, the inner error is a variable
/// whose exponent is unbounded among them.
pub fn staircase(
    packing: &Packing,
    generators: &[Term],
    leading: &[Term],
    control: &Control,
) -> Result<std::result::Result<Vec<Term>, Variable>> {
    match unbounded_variable(packing, generators, leading) {
        Some(direction) => Ok(Err(direction)),
        None => staircase_within(packing, generators, leading, |_| true, control).map(Ok),
    }
}

/// A variable x such that g x^k is standard for some generator g and all k.
fn unbounded_variable(
    packing: &Packing,
    generators: &[Term],
    leading: &[Term],
) -> Option<Variable> {
    let count = packing.variables().len();
    for (&generator, direction) in generators
        .iter()
        .filter(|&&term| is_standard(packing, leading, term))
        .flat_map(|generator| (0..count).map(move |direction| (generator, direction)))
    {
        // A term divides g x^k for large k if its other exponents are at most those of g.
        let divides_eventually = |&divisor: &Term| {
            (0..count).all(|index| {
                index == direction
                    || packing.exponent(divisor, index) <= packing.exponent(generator, index)
            })
        };
        if !at_position_of(leading, generator)
            .iter()
            .any(divides_eventually)
        {
            return Some(packing.variables()[direction]);
        }
    }
    None
}

/// The number of standard monomials of an ideal, without listing them. If there are infinitely
/// many, the inner error is a variable whose exponent is unbounded among them.
pub fn staircase_size(
    packing: &Packing,
    leading: &[Term],
    control: &Control,
) -> Result<std::result::Result<BigInt, Variable>> {
    if let Some(direction) = unbounded_variable(packing, &[packing.one()], leading) {
        return Ok(Err(direction));
    }
    let monomials = leading
        .iter()
        .map(|&divisor| packing.monomial(divisor))
        .collect();
    let measure = dimension_and_degree(monomials, packing.variables().len(), control)?;
    Ok(Ok(measure.map_or(BigInt::ZERO, |(_, degree)| degree)))
}

/// Some of the finitely many standard monomials of an ideal, in order. The exponents are chosen one
/// by one, and `may_continue(term, k)` tells whether a term with its first k exponents chosen is
/// worth completing.
pub fn staircase_by_exponents(
    packing: &Packing,
    leading: &[Term],
    may_continue: impl Fn(Term, usize) -> bool,
    control: &Control,
) -> Result<Vec<Term>> {
    let (mut pending, mut found) = (vec![(packing.one(), 0)], Vec::new());
    while let Some((mut term, chosen)) = pending.pop() {
        if chosen == packing.variables().len() {
            found.push(term);
            limits::STATES.admit(found.len())?;
            continue;
        }
        while is_standard(packing, leading, term) {
            control.check()?;
            pending.extend(may_continue(term, chosen + 1).then_some((term, chosen + 1)));
            term = packing.times_variable(term, chosen)?;
        }
    }
    found.sort_unstable();
    Ok(found)
}

/// The standard monomials that `is_inside` accepts, in order. If it accepts a monomial, it must accept
/// the divisors of that too.
pub fn staircase_within(
    packing: &Packing,
    generators: &[Term],
    leading: &[Term],
    is_inside: impl Fn(Term) -> bool,
    control: &Control,
) -> Result<Vec<Term>> {
    let (mut pending, mut found) = (generators.to_vec(), BTreeSet::new());
    while let Some(term) = pending.pop() {
        control.check()?;
        if is_inside(term) && is_standard(packing, leading, term) && found.insert(term) {
            limits::STATES.admit(found.len())?;
            for index in 0..packing.variables().len() {
                pending.push(packing.times_variable(term, index)?);
            }
        }
    }
    Ok(found.into_iter().collect())
}

/// The leading terms that have the row and the column of a term.
fn at_position_of(leading: &[Term], term: Term) -> &[Term] {
    let position = |term: &Term| (term.row(), term.column());
    let start = leading.partition_point(|divisor| position(divisor) < position(&term));
    &leading[start..leading.partition_point(|divisor| position(divisor) <= position(&term))]
}

fn is_standard(packing: &Packing, leading: &[Term], term: Term) -> bool {
    !at_position_of(leading, term)
        .iter()
        .any(|&divisor| packing.divides(divisor, term))
}
