//! Normal forms for the option `reduced`: F-terms and products modulo m I, and corrections modulo
//! I. Here I is the ideal of the F-terms, and m that of the parameters.
//!
//! The lower order leads, and the leading monomials are those of the whole ideal. A relation never
//! eliminates a bulk parameter.

use super::obstructions::FTerms;
use super::recursion::DEFAULT_ORDER;
use crate::algebra::{
    Kind, Leading, Monomial, Number, Polynomial, StandardBasis, Variable, Window, Word,
};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::system::structure::System;

/// The map to normal forms modulo an ideal, by a standard basis.
pub struct Reduction {
    basis: StandardBasis,
    /// The order at which normal forms are cut off because they need not end.
    cut: Option<u32>,
}

pub fn has_brane_parameter(monomial: &Monomial) -> bool {
    monomial.degree_in(Kind::Parameter) > 0
}

fn is_free_of_bulk(monomial: &Monomial) -> bool {
    monomial.degree_in(Kind::Central) == 0
}

/// The order that a query needs from the recursion, or `None` for as far as the default goes. A
/// relation that trades brane parameters for bulk ones lowers the order, so the whole result is
/// reduced before it is truncated.
pub fn source_order(system: &System, order: Option<u32>, reduced: bool) -> Option<u32> {
    order.filter(|_| !(reduced && system.positive.is_some() && !system.bulk.is_zero()))
}

/// The generators of m I: each F-term times each parameter, within the truncation of the F-terms.
pub fn multiples_of_fterms(system: &System, fterms: &FTerms) -> Result<Vec<Polynomial>> {
    let (parameters, truncation) = (system.parameters(), fterms.extent.truncation());
    let lower = fterms
        .terms
        .iter()
        .map(|(_, fterm)| fterm.through(truncation.map(|order| order.saturating_sub(1))));
    let mut multiples = Vec::new();
    for fterm in lower.filter(|fterm| !fterm.is_zero()) {
        for &parameter in &parameters {
            multiples.push(fterm.times_term(&parameter.into(), &Number::ONE)?);
        }
    }
    Ok(multiples)
}

/// The variables of the F-terms, in the order that breaks ties, each with its weight if all
/// parameters have positive ones, and else with its order: 1 for a parameter and 0 for a symbol.
pub fn weighted_variables(system: &System) -> Vec<(Variable, i64)> {
    let weigh = |variable: Variable| match &system.positive {
        Some(weights) => weights.of_variable(variable),
        None => variable.is_parameter().into(),
    };
    let variables = system.parameters().into_iter().chain(system.symbols());
    variables
        .map(|variable| (variable, weigh(variable)))
        .collect()
}

impl Reduction {
    /// The reduction modulo the ideal of `generators`, which are known through `truncation`. It
    /// serves for polynomials made of `monomials`. `asked` is the order of the query.
    pub fn new<'a>(
        system: &System,
        generators: &[Polynomial],
        truncation: Option<u32>,
        monomials: impl Iterator<Item = &'a Monomial>,
        asked: Option<u32>,
        control: &Control,
    ) -> Result<Reduction> {
        control.enter("normal forms", None);
        let variables = weighted_variables(system);
        // With positive weights a reduction keeps the weight, so it ends, and needs no relation
        // above the heaviest monomial. Without them it must be cut off at some order.
        let (leading, window, cut) = match &system.positive {
            Some(weights) => {
                let leading = if truncation.is_none() {
                    Leading::FewestCentral
                } else {
                    Leading::LowestOrder
                };
                (
                    leading,
                    Window {
                        order: truncation,
                        weight: monomials
                            .map(|monomial| weights.of(monomial))
                            .max()
                            .or(Some(0)),
                    },
                    None,
                )
            }
            None => {
                let cut = truncation
                    .or(asked)
                    .or(monomials.map(Word::order).chain([DEFAULT_ORDER]).max());
                (
                    Leading::LowestOrder,
                    Window {
                        order: cut,
                        weight: None,
                    },
                    cut,
                )
            }
        };
        Ok(Reduction {
            basis: StandardBasis::new(generators, &variables, leading, window, control)?,
            cut,
        })
    }

    /// The reduction modulo m I.
    pub fn of_products<'a>(
        system: &System,
        fterms: &FTerms,
        monomials: impl Iterator<Item = &'a Monomial>,
        asked: Option<u32>,
        control: &Control,
    ) -> Result<Reduction> {
        Reduction::new(
            system,
            &multiples_of_fterms(system, fterms)?,
            fterms.extent.truncation(),
            monomials,
            asked,
            control,
        )
    }

    /// The reduction modulo I.
    pub fn of_corrections<'a>(
        system: &System,
        fterms: &FTerms,
        monomials: impl Iterator<Item = &'a Monomial>,
        asked: Option<u32>,
        control: &Control,
    ) -> Result<Reduction> {
        Reduction::new(
            system,
            &fterms.polynomials(),
            fterms.extent.truncation(),
            monomials,
            asked,
            control,
        )
    }

    /// The normal form, by the relations whose leading monomial has no bulk parameter.
    pub fn apply(&self, polynomial: &Polynomial, control: &Control) -> Result<Polynomial> {
        Ok(self
            .basis
            .normal_form_using(polynomial, is_free_of_bulk, control)?)
    }

    /// Membership in the ideal, for which every relation counts.
    pub fn contains(&self, polynomial: &Polynomial, control: &Control) -> Result<bool> {
        Ok(self.basis.normal_form(polynomial, control)?.is_zero())
    }

    /// The monomials that leave the basis, together with their multiples.
    pub fn dropped(&self) -> Vec<Monomial> {
        self.basis
            .leading_monomials()
            .into_iter()
            .filter(is_free_of_bulk)
            .collect()
    }

    /// The order through which a reduced result is known, or `None` if it is exact. That is the order of its
    /// `source`, if that is truncated; else the cut, if reducing changed anything; else the order that was
    /// `asked` for, if the result has terms above it.
    pub fn truncation(
        &self,
        source: Option<u32>,
        is_unchanged: bool,
        highest_order: u32,
        asked: Option<u32>,
    ) -> Option<u32> {
        source
            .or(self.cut.filter(|_| !is_unchanged))
            .or(asked.filter(|&asked| asked < highest_order))
    }
}
