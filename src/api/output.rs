//! Results as typed values.

use std::fmt;

use crate::algebra::{Names, Word, spelled_quotient};
use crate::brane::Parity;
use crate::deformation::OpenString;
use crate::render::{Content, Item, json, plain};
use crate::sorting::Sorting;
use crate::{algebra, render};

/// An exact rational number of any size.
pub type Rational = num_rational::BigRational;

/// The result of one command. It displays as the command line prints it.
#[derive(Clone)]
pub struct Output(pub(super) Item, pub(super) Names);

/// A basis state of the open string spectrum.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The parameter of a fermion, or the F-term of a boson.
    pub name: String,
    /// Two branes, counted from 1.
    pub sector: (usize, usize),
    pub is_fermion: bool,
    /// The R-charge, or `None` without a grading.
    pub charge: Option<Rational>,
}

/// A polynomial. It displays in the syntax of scripts.
#[derive(Clone)]
pub struct Polynomial(pub(super) algebra::Polynomial, pub(super) Names);

/// One term of a polynomial. Constants and moduli count as factors. In characteristic p, the
/// coefficient is the whole number between -p/2 and p/2.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    pub coefficient: Rational,
    /// Names with their exponents.
    pub factors: Vec<(String, u32)>,
    /// The terms of the polynomial in the moduli that this term is divided by. The list is empty if
    /// there is no such denominator.
    pub denominator: Vec<Term>,
}

impl Output {
    /// The order through which the result is known, or `None` if it is exact.
    pub fn truncated_at(&self) -> Option<u32> {
        self.0.truncation()
    }

    /// The F-terms, the effective superpotential, or the polynomials that were printed, with
    /// matrices row by row.
    pub fn polynomials(&self) -> Vec<Polynomial> {
        polynomials(&self.0)
            .into_iter()
            .map(|polynomial| Polynomial(polynomial, self.1.clone()))
            .collect()
    }

    /// The states of the system that the result is about.
    pub fn states(&self) -> Vec<State> {
        let strings = self
            .0
            .report()
            .into_iter()
            .flat_map(|report| &report.system.strings);
        let state = |string: &OpenString| State {
            name: self.1.of(string.variable).to_owned(),
            sector: (string.sector.0 + 1, string.sector.1 + 1),
            is_fermion: string.parity == Parity::Odd,
            charge: string.charge.clone().map(|charge| charge.0),
        };
        strings.map(state).collect()
    }

    /// The whole result, as `--format json` prints it.
    pub fn json(&self) -> String {
        json::result(&self.1, &self.0).to_string()
    }
}

fn polynomials(item: &Item) -> Vec<algebra::Polynomial> {
    match item {
        Item::Polynomial(polynomial, _) => vec![(**polynomial).clone()],
        Item::Matrix(matrix, _) => matrix.entries().cloned().collect(),
        Item::Ideal(ideal) => ideal.generators.clone(),
        Item::List(items, _) | Item::Line(items) => items.iter().flat_map(polynomials).collect(),
        _ => match item.report().map(|report| &report.content) {
            Some(Content::FTerms(fterms)) => fterms.polynomials(),
            Some(Content::Superpotential(weff)) => vec![weff.polynomial.clone()],
            _ => Vec::new(),
        },
    }
}

impl Polynomial {
    /// The terms, by ascending order in the parameters and then by their factors.
    pub fn terms(&self) -> Vec<Term> {
        let names = &self.1;
        let mut terms = Vec::new();
        for (variables, coefficient) in self.0.iter() {
            let [numerator, denominator] = spelled_quotient(coefficient);
            let denominator = match denominator.degree() {
                0 => Vec::new(),
                _ => Polynomial(denominator, names.clone()).terms(),
            };
            for (generators, value) in numerator {
                // The two monomials have no variable in common, so this is their product.
                let monomial = generators.lcm(variables);
                let factor =
                    |variable| (names.of(variable).to_owned(), monomial.exponent(variable));
                let term = Term {
                    coefficient: value
                        .representative()
                        .to_rational()
                        .expect("all generators are spelled out"),
                    factors: names
                        .sorted(monomial.variables())
                        .into_iter()
                        .map(factor)
                        .collect(),
                    denominator: denominator.clone(),
                };
                terms.push((monomial.order(), term));
            }
        }
        terms.order_by(|(left_order, left), (right_order, right)| {
            (left_order, &left.factors).cmp(&(right_order, &right.factors))
        });
        terms.into_iter().map(|(_, term)| term).collect()
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&plain::polynomial(&self.1, &self.0))
    }
}

impl fmt::Display for Output {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut write = |piece: String| formatter.write_str(&piece).is_ok();
        let mut is_written = true;
        let mut send = |piece| {
            is_written = write(piece);
            is_written
        };
        let outcome = render::as_text(
            &self.0,
            &self.1,
            render::DEFAULT_WIDTH,
            &Default::default(),
            &mut send,
        );
        if outcome.is_ok() && is_written {
            Ok(())
        } else {
            Err(fmt::Error)
        }
    }
}

impl fmt::Debug for Output {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.json())
    }
}

/// Polynomials are equal if they are written alike, also across sessions.
impl PartialEq for Polynomial {
    fn eq(&self, other: &Polynomial) -> bool {
        self.terms() == other.terms()
    }
}

impl Eq for Polynomial {}

impl fmt::Debug for Polynomial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Polynomial({self})")
    }
}
