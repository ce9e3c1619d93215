//! The table of Massey products: each y(m) with its obstruction, its correction and its rest.
//!
//! y, p, h and D are defined in `recursion.rs`.

use std::collections::BTreeMap;

use super::obstructions::FTerms;
use super::progress::Massey;
use super::reduced::{Reduction, source_order};
use super::sparse_matrix::SparseMatrix;
use crate::algebra::{Kind, Matrix, Monomial, Number, Polynomial, Term, Vector, Word};
use crate::brane::Pair;
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::extent::Extent;
use crate::deformation::system::structure::System;
use crate::sorting::Sorting;

/// The product y(m) of one monomial m in one sector, split as p(y) + D h(y) + rest.
#[derive(Clone, Debug)]
pub struct MasseyProduct {
    pub sector: Pair,
    pub monomial: Monomial,
    pub product: Matrix,
    /// p(y), linear in the names of the bosons.
    pub obstruction: Polynomial,
    pub correction: Matrix,
    /// The part of y that is neither exact nor a boson. The sum of m times this part, over all
    /// monomials m, lies in the ideal of the F-terms.
    pub rest: Matrix,
}

#[derive(Clone, Debug)]
pub struct MasseyOrder {
    pub order: u32,
    pub products: Vec<MasseyProduct>,
    /// The F-terms through this order.
    pub fterms: Vec<(usize, Polynomial)>,
    /// With `reduced`: the monomials of this order that leave the basis, and take their multiples
    /// along.
    pub dropped: Vec<Monomial>,
}

#[derive(Clone, Debug)]
pub struct MasseyTable {
    pub extent: Extent,
    pub orders: Vec<MasseyOrder>,
}

/// A matrix, by monomials in the symbols.
type BySymbols = BTreeMap<Monomial, Vec<(Term, Number)>>;

/// The matrix of each order, sector and monomial in the parameters.
type ByMonomial = BTreeMap<(u32, Pair, Monomial), BySymbols>;

fn by_monomial(
    component: &SparseMatrix<Monomial>,
    system: &System,
    control: &Control,
) -> Result<ByMonomial> {
    let mut sorted = ByMonomial::new();
    for (term, monomial, value) in component.entries() {
        control.check()?;
        let (pair, local) = system.locate(term);
        let (symbols, parameters) = monomial.split(|variable| variable.kind() == Kind::Symbol);
        let matrix = sorted
            .entry((parameters.order(), pair, parameters))
            .or_default();
        matrix
            .entry(symbols)
            .or_default()
            .push((local, value.clone()));
    }
    Ok(sorted)
}

/// y(m) in one sector.
pub fn product_of_monomial(
    massey: &Massey,
    monomial: &Monomial,
    pair: Pair,
    control: &Control,
) -> Result<Matrix> {
    let system = &*massey.system;
    let mut recursion = massey.recursion();
    recursion.correct_through(system, monomial.order().saturating_sub(1), control)?;
    Ok(recursion
        .full_product(system, monomial.order(), control)?
        .coefficient(monomial, pair, system))
}

/// The table through an order, or as far as the default goes. With `reduced`, products and F-terms
/// are normal forms modulo m I, and corrections modulo I, as in `reduced.rs`.
pub fn massey_table(
    massey: &Massey,
    order: Option<u32>,
    reduced: bool,
    control: &Control,
) -> Result<MasseyTable> {
    let system = &*massey.system;
    let mut recursion = massey.recursion();
    let source =
        recursion.prepare_corrections(system, source_order(system, order, reduced), control)?;
    let mut corrections = SparseMatrix::sum(recursion.corrections(source).iter().cloned());
    let orders = 1..=recursion.corrections(source).len() as u32;
    let mut products = SparseMatrix::sum(
        orders
            .map(|order| recursion.full_product(system, order, control))
            .collect::<Result<Vec<_>>>()?,
    );
    let mut fterms = FTerms::new(recursion.fterms(source), source);
    drop(recursion);
    let (mut truncation, mut dropped) = (source, Vec::new());
    if reduced {
        let monomials = || {
            products
                .entries()
                .chain(corrections.entries())
                .map(|(_, monomial, _)| monomial)
        };
        let modulo_multiples =
            Reduction::of_products(system, &fterms, monomials(), order, control)?;
        let modulo_ideal = Reduction::of_corrections(system, &fterms, monomials(), order, control)?;
        products = products.map_coefficients(
            |coefficient| modulo_multiples.apply(coefficient, control),
            control,
        )?;
        corrections = corrections.map_coefficients(
            |coefficient| modulo_ideal.apply(coefficient, control),
            control,
        )?;
        // Only without F-terms do we take it that reducing has changed nothing.
        truncation = modulo_ideal.truncation(
            source,
            fterms.terms.is_empty(),
            products.highest_order().max(corrections.highest_order()),
            order,
        );
        for (_, fterm) in &mut fterms.terms {
            *fterm = modulo_multiples.apply(fterm, control)?;
        }
        dropped = modulo_ideal.dropped();
    }
    let extent = Extent::new(
        truncation,
        products.highest_order().max(corrections.highest_order()),
    );
    control.enter("table of products", None);
    let mut products = by_monomial(&products, system, control)?;
    let corrections = by_monomial(&corrections, system, control)?;
    // A chosen or reduced correction can belong to a product that vanishes. It gets a row too,
    // unless it is just a fermion times its parameter.
    for key in corrections
        .keys()
        .filter(|(order, _, monomial)| *order > 1 || monomial.degree_in(Kind::Central) > 0)
    {
        products.entry(key.clone()).or_default();
    }
    let mut orders: Vec<MasseyOrder> = Vec::new();
    for (key, product) in products
        .into_iter()
        .filter(|((order, _, _), _)| *order <= extent.order)
    {
        control.check()?;
        let (order, sector, monomial) = key.clone();
        if orders.last().is_none_or(|last| last.order != order) {
            let known = fterms
                .terms
                .iter()
                .map(|(index, fterm)| (*index, fterm.through(Some(order))));
            let dropped = dropped
                .iter()
                .filter(|monomial| monomial.order() == order)
                .cloned()
                .collect();
            orders.push(MasseyOrder {
                order,
                products: Vec::new(),
                fterms: known.filter(|(_, fterm)| !fterm.is_zero()).collect(),
                dropped,
            });
        }
        let entry = split_product(
            system,
            sector,
            monomial,
            product,
            corrections.get(&key),
            control,
        )?;
        orders
            .last_mut()
            .expect("an order was just opened")
            .products
            .push(entry);
    }
    let parameters = system.parameters();
    let exponents = |monomial: &Monomial| {
        std::cmp::Reverse(
            parameters
                .iter()
                .map(|&parameter| monomial.exponent(parameter))
                .collect::<Vec<_>>(),
        )
    };
    for order in &mut orders {
        control.check()?;
        order
            .products
            .order_by_key(|product| (product.sector, exponents(&product.monomial)));
    }
    Ok(MasseyTable { extent, orders })
}

/// Splits y(m) as obstruction + D h(y(m)) + rest.
fn split_product(
    system: &System,
    sector: Pair,
    monomial: Monomial,
    product: BySymbols,
    correction: Option<&BySymbols>,
    control: &Control,
) -> Result<MasseyProduct> {
    let contraction = system.sector(sector);
    let (rows, columns) = contraction.shape();
    let zero = Matrix::zero(rows, columns);
    let mut entry = MasseyProduct {
        sector,
        monomial,
        product: zero.clone(),
        obstruction: Polynomial::zero(),
        correction: zero.clone(),
        rest: zero,
    };
    let add = |matrix: &mut Matrix, vector: &Vector, symbols: &Monomial| {
        let addend = contraction
            .matrix(vector)
            .map(|entry| entry.beside(symbols));
        *matrix = matrix.plus_multiple(&Number::ONE, &addend);
    };
    for (symbols, terms) in product {
        let vector = Vector::from(terms);
        let class = system.class(sector, &vector, control)?;
        let mut rest =
            &vector - &contraction.differential(&contraction.homotopy(&vector, control)?)?;
        for (index, value) in class.iter() {
            rest = rest.plus_multiple(&-value, &*system.vector(&system.strings[*index], control)?);
        }
        let boson = |&index: &usize| symbols.beside(&system.strings[index].variable.into());
        entry.obstruction = &entry.obstruction + &class.map_keys(boson);
        add(&mut entry.product, &vector, &symbols);
        add(&mut entry.rest, &rest, &symbols);
    }
    for (symbols, terms) in correction.into_iter().flatten() {
        add(&mut entry.correction, &terms.clone().into(), symbols);
    }
    Ok(entry)
}
