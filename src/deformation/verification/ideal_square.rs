//! Writes what a normal form has removed from W_eff as a combination of products of two F-terms.
//!
//! This is linear algebra on the products that share a monomial with it, or with each other. It has
//! nothing in common with the standard basis that gave the normal form.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::algebra::{Independent, Kind, Monomial, Number, Polynomial, Variable, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::reduced::has_brane_parameter;

/// An F-term with its placeholder.
pub type NamedFTerm<'a> = (Variable, &'a Polynomial);

/// A monomial times two F-terms, which are given by their places in the list.
type Product = (Monomial, [usize; 2]);

fn degree_in_symbols(polynomial: &Polynomial) -> u32 {
    let degrees = polynomial.keys().map(|term| term.degree_in(Kind::Symbol));
    degrees.max().unwrap_or(0)
}

/// The products in whose expansion a monomial can occur.
fn products_with(monomial: &Monomial, fterms: &[NamedFTerm<'_>]) -> BTreeSet<Product> {
    let mut divisors = Vec::new();
    for (index, (_, fterm)) in fterms.iter().enumerate() {
        let terms = fterm.keys().filter(|term| term.divides(monomial));
        divisors.extend(terms.map(|term| (index, term)));
    }
    let mut products = BTreeSet::new();
    for (place, &(first, left)) in divisors.iter().enumerate() {
        for &(second, right) in &divisors[place..] {
            let cofactor = monomial.without(left).over(right);
            products.extend(cofactor.map(|cofactor| (cofactor, [first, second])));
        }
    }
    products
}

/// A polynomial in the parameters and the placeholders, of degree two in these, that expands to
/// `element` up to terms in the bulk parameters alone. `None` if none is found.
pub fn as_products_of_fterms(
    element: &Polynomial,
    fterms: &[NamedFTerm<'_>],
    truncation: Option<u32>,
    control: &Control,
) -> Result<Option<Polynomial>> {
    // A cofactor is a series, and each of its orders can bring the symbols of two more F-terms.
    let in_fterms = fterms
        .iter()
        .map(|(_, fterm)| degree_in_symbols(fterm))
        .max();
    let orders = truncation.unwrap_or(element.highest_order());
    let most_symbols = degree_in_symbols(element) + 2 * orders * in_fterms.unwrap_or(0);

    let mut pending: Vec<Monomial> = element.keys().cloned().collect();
    let mut seen_monomials: FxHashSet<Monomial> = pending.iter().cloned().collect();
    let mut seen_products: FxHashSet<Product> = FxHashSet::default();
    // `names` has each independent product, written with placeholders.
    let (mut span, mut names) = (Independent::new(), Vec::new());
    while let Some(monomial) = pending.pop() {
        for product in products_with(&monomial, fterms) {
            let (cofactor, [first, second]) = product.clone();
            if cofactor.degree_in(Kind::Symbol) > most_symbols || !seen_products.insert(product) {
                continue;
            }
            let ((f_name, f), (g_name, g)) = (fterms[first], fterms[second]);
            let remaining_order = truncation.map(|order| order - cofactor.order());
            let expanded = f
                .times_through(g, remaining_order, control)?
                .times_term(&cofactor, &Number::ONE)?
                .filtered(has_brane_parameter);
            for term in expanded.keys() {
                if seen_monomials.insert(term.clone()) {
                    pending.push(term.clone());
                }
            }
            let is_independent = span.add(&expanded, control)?.is_none();
            if is_independent {
                names.push(cofactor.times(&f_name.into())?.times(&g_name.into())?);
            }
        }
    }
    let coordinates = span.coordinates(element, control)?;
    Ok(coordinates.map(|combination| combination.map_keys(|&index| names[index].clone())))
}

/// The derivative of a polynomial in the parameters and the placeholders, by the chain rule.
pub fn total_derivative(
    polynomial: &Polynomial,
    parameter: Variable,
    fterms: &[NamedFTerm<'_>],
    control: &Control,
) -> Result<Polynomial> {
    let mut sum = polynomial.derivative(parameter);
    for &(placeholder, fterm) in fterms {
        let outer = polynomial.derivative(placeholder);
        if !outer.is_zero() {
            sum = &sum + &outer.times_through(&fterm.derivative(parameter), None, control)?;
        }
    }
    Ok(sum)
}
