//! The normal form of W_eff modulo N, the sum of I^2 and the series in the bulk parameters alone. I
//! is the ideal of the F-terms.
//!
//! The lower order leads, as in the other reduced results. So a term is traded only for terms of the
//! same order or a higher one, and a truncation of the normal form is final.

use std::collections::BTreeSet;

use super::series::curvature::placeholder_bidegrees;
use super::series::matrix_series::Cutoff;
use super::series::preparation::highest_order;
use crate::algebra::{
    Combination, Kind, Leading, Monomial, Polynomial, StandardBasis, Window, Word,
};
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::massey::reduced::{has_brane_parameter, weighted_variables};

/// Whether no element of N has a term with a brane parameter that W_eff can have. All
/// representatives without terms in the bulk parameters alone then agree.
pub fn is_trivial_on_potential<W: Word>(
    cutoff: Cutoff<'_>,
    fterms: &[(usize, Combination<W>)],
) -> bool {
    let system = cutoff.system;
    if let Some(weights) = &system.positive {
        let weigh = |index: usize| weights.of_variable(system.strings[index].variable);
        if fterms
            .iter()
            .all(|(index, _)| 2 * weigh(*index) > weights.effective)
        {
            return true;
        }
    }
    highest_order(system, cutoff.truncation) < first_ambiguous_order(fterms)
}

/// No element of N has a term with a brane parameter below this order.
fn first_ambiguous_order<W: Word>(fterms: &[(usize, Combination<W>)]) -> u32 {
    let words = || fterms.iter().flat_map(|(_, fterm)| fterm.keys());
    let Some(lowest) = words().map(Word::order).min() else {
        return u32::MAX;
    };
    // In a multiple of f g, the brane parameter comes from f, from g or from the cofactor.
    let with_brane_parameter = words().filter(|word| has_brane_parameter(&word.abelianized()));
    lowest
        + with_brane_parameter
            .map(Word::order)
            .fold(lowest + 1, u32::min)
}

/// The generators f g of I^2, as far as they lie within the bound on W_eff.
fn products_of_fterms(
    cutoff: Cutoff<'_>,
    fterms: &[(usize, Polynomial)],
    control: &Control,
) -> Result<Vec<Polynomial>> {
    let bidegrees = placeholder_bidegrees(cutoff, fterms);
    let mut products = Vec::new();
    for (second, (_, g)) in fterms.iter().enumerate() {
        for (first, (_, f)) in fterms[..=second].iter().enumerate() {
            if (bidegrees[first] + bidegrees[second]).is_within(cutoff.bound_on_potential()) {
                products.push(f.times_through(g, cutoff.truncation, control)?);
            }
        }
    }
    Ok(products)
}

/// The monomials in the bulk parameters alone that a leading monomial of I^2 divides, within the
/// bound on W_eff. Each lies in N, so its normal form modulo I^2 does too, although that can have
/// brane parameters. `square` is the standard basis of I^2.
fn reducible_bulk_monomials(
    cutoff: Cutoff<'_>,
    square: &StandardBasis,
    control: &Control,
) -> Result<BTreeSet<Monomial>> {
    let mut pending = square.leading_monomials();
    pending.retain(|monomial| !has_brane_parameter(monomial));
    let mut found = BTreeSet::new();
    while let Some(monomial) = pending.pop() {
        control.check()?;
        // Within one order the brane parameters lead, so only a higher order can bring them in.
        let bidegree = cutoff.bidegree(monomial.order() + 1, &monomial);
        if bidegree.is_within(cutoff.bound_on_potential()) && !found.contains(&monomial) {
            for (parameter, _) in &cutoff.system.bulk_parameters {
                pending.push(monomial.times(&(*parameter).into())?);
            }
            found.insert(monomial);
        }
    }
    Ok(found)
}

/// The normal form modulo N of a potential that has no terms in the bulk parameters alone. The
/// F-terms must be known through one order less than the truncation.
pub fn normal_form(
    cutoff: Cutoff<'_>,
    potential: &Polynomial,
    fterms: &[(usize, Polynomial)],
    control: &Control,
) -> Result<Polynomial> {
    if potential.highest_order() < first_ambiguous_order(fterms)
        || is_trivial_on_potential(cutoff, fterms)
    {
        return Ok(potential.clone());
    }
    control.enter("normal forms", None);
    let system = cutoff.system;
    let window = Window {
        order: cutoff.truncation,
        weight: system.positive.as_ref().map(|weights| weights.effective),
    };
    let square = StandardBasis::new(
        &products_of_fterms(cutoff, fterms, control)?,
        &weighted_variables(system),
        Leading::LowestOrder,
        window,
        control,
    )?;
    let reduce = |polynomial: &Polynomial| -> Result<Polynomial> {
        let remainder = square.normal_form(polynomial, control)?;
        Ok(remainder.filtered(has_brane_parameter))
    };
    let remainder = reduce(potential)?;

    let bulk_monomials = reducible_bulk_monomials(cutoff, &square, control)?;
    if bulk_monomials.is_empty() {
        return Ok(remainder);
    }
    // What follows is linear algebra, which needs a field of coefficients.
    let mut variables = fterms.iter().flat_map(|(_, fterm)| fterm.variables());
    if let Some(symbol) = variables.find(|variable| variable.kind() == Kind::Symbol) {
        return Err(Error::SymbolInNormalForm { symbol });
    }
    let one = system.model().ground_field().one();
    let mut relations = Vec::new();
    for monomial in bulk_monomials {
        relations.push(reduce(&Polynomial::term(monomial, one.clone()))?);
    }
    let (symbols, coefficients): (Vec<Monomial>, Vec<Polynomial>) = remainder
        .collect_by(|variable| variable.kind() == Kind::Symbol)
        .into_iter()
        .unzip();
    let coefficients = square.modulo_span(&coefficients, &relations, control)?;
    let parts = symbols.iter().zip(coefficients);
    Ok(parts
        .flat_map(|(monomial, coefficient)| coefficient.beside(monomial))
        .collect())
}
