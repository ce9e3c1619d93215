//! Reads the F-terms from the recursion.

use super::obstructions::FTerms;
use super::progress::Massey;
use super::reduced::{Reduction, source_order};
use crate::control::Control;
use crate::deformation::error::Result;

/// The F-terms through an order, or as far as the default goes. With `reduced`, they are normal
/// forms modulo m I, the F-term ideal times the ideal of the parameters.
pub fn read_fterms(
    massey: &Massey,
    order: Option<u32>,
    reduced: bool,
    control: &Control,
) -> Result<FTerms> {
    let system = &*massey.system;
    let mut recursion = massey.recursion();
    // The truncation of the F-terms as the recursion gives them, before any reduction.
    let source = recursion.prepare_fterms(system, source_order(system, order, reduced), control)?;
    let fterms = FTerms::new(recursion.fterms(source), source);
    drop(recursion);
    if !reduced {
        return Ok(fterms);
    }
    let monomials = fterms.terms.iter().flat_map(|(_, fterm)| fterm.keys());
    let reduction = Reduction::of_products(system, &fterms, monomials, order, control)?;
    let terms: Vec<_> = fterms
        .terms
        .iter()
        .map(|(index, fterm)| Ok((*index, reduction.apply(fterm, control)?)))
        .collect::<Result<_>>()?;
    let highest = terms
        .iter()
        .map(|(_, fterm)| fterm.highest_order())
        .max()
        .unwrap_or(0);
    let truncation = reduction.truncation(source, terms == fterms.terms, highest, order);
    Ok(FTerms::new(
        terms
            .iter()
            .map(|(index, fterm)| (*index, fterm.through(truncation)))
            .collect(),
        truncation,
    ))
}
