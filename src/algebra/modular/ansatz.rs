//! Linear relations whose coefficients are polynomials in some coordinates, by an ansatz.
//!
//! The vectors v_a and the coordinates z_i are functions of the varying moduli. The ansatz is
//!
//! ```text
//! sum of c_(a, b) z^b v_a = 0,
//! ```
//!
//! with unknowns c that do not vary. Each value of the moduli gives linear equations for them. These
//! are solved modulo primes, and each solution is checked exactly. The characteristic must be 0.

use std::collections::BTreeMap;

use super::driver::Problem;
use super::function_fields::FunctionField;
use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::linear::gauss::Lu;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::flattening::common_denominator;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::numbers::clearing_multiplier;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::polynomial::varying_moduli::VaryingModuli;
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::series::multi_index::MultiIndex;
use crate::control::Control;

/// The pair (a, b) of one term z^b v_a.
pub type Unknown = (usize, MultiIndex);

/// The terms of a polynomial in the varying transcendental moduli.
type Terms<E> = Vec<(MultiIndex, E)>;

/// Some vectors and coordinates, prepared for any choice of unknowns.
pub struct Ansatz<'a> {
    moduli: &'a VaryingModuli,
    coordinates: &'a [Number],
    /// The vectors times their common denominator.
    vectors: Vec<Combination<usize>>,
    /// The numerator and the denominator of each coordinate in turn, and then the entries of `rows`.
    polynomials: Vec<Terms<Number>>,
    /// For each component, the places in `polynomials` of its entry in each vector. The monomials in
    /// the algebraic moduli are independent, so each has a component of its own.
    rows: Vec<BTreeMap<usize, usize>>,
}

/// The problem of finding the first relations among some terms.
struct Relations<'a> {
    ansatz: &'a Ansatz<'a>,
    unknowns: &'a [Unknown],
    most: usize,
}

/// The values of monomials at one point, from a table of the powers of each variable.
struct Powers<'a, R: Ring>(&'a R, Vec<Vec<R::Element>>);

impl<'a, R: Ring> Powers<'a, R> {
    fn new(ring: &'a R, point: &[R::Element], highest: u32) -> Self {
        let powers = |value| ring.powers(value, highest as usize);
        Powers(ring, point.iter().map(powers).collect())
    }

    /// The value of a term.
    fn times(&self, monomial: &MultiIndex, coefficient: &R::Element) -> R::Element {
        let factors = self.1.iter().zip(monomial.iter());
        factors.fold(coefficient.clone(), |product, (powers, &exponent)| {
            self.0.times(&product, &powers[exponent as usize])
        })
    }

    fn value_of(&self, polynomial: &Terms<R::Element>) -> R::Element {
        let terms = polynomial.iter();
        terms.fold(R::Element::default(), |sum, (monomial, coefficient)| {
            self.0.plus(&sum, &self.times(monomial, coefficient))
        })
    }
}

fn highest_exponent<'a>(monomials: impl Iterator<Item = &'a MultiIndex>) -> u32 {
    let exponents = monomials.flat_map(|monomial| monomial.iter().copied());
    exponents.max().unwrap_or(0)
}

impl Problem for Relations<'_> {
    /// A relation is written as a polynomial whose coefficient of x^i is unknown i.
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let (ring, ansatz) = (sampler.ring, self.ansatz);
        let mut polynomials: Vec<Terms<R::Element>> = Vec::new();
        for terms in &ansatz.polynomials {
            let image = terms
                .iter()
                .map(|(key, value)| Ok((key.clone(), reduce(value)?)));
            polynomials.push(image.collect::<Result<_>>()?);
        }
        let in_moduli = highest_exponent(polynomials.iter().flatten().map(|(key, _)| key));
        let in_coordinates = highest_exponent(self.unknowns.iter().map(|(_, key)| key));
        let mut lu = Lu::new(self.unknowns.len());
        // While an equation is missing, a random point nearly always gives a new one. If it does
        // not, the check refuses the answer.
        let mut has_grown = true;
        while has_grown && lu.rank() < lu.width() {
            let point = Powers::new(ring, &sampler.point(ansatz.moduli.0.len()), in_moduli);
            let values = Vec::from_iter(polynomials.iter().map(|terms| point.value_of(terms)));
            let mut coordinates = Vec::new();
            for halves in values.chunks(2).take(ansatz.coordinates.len()) {
                coordinates.push(ring.times(&halves[0], &ring.inverse(&halves[1])?));
            }
            let coordinates = Powers::new(ring, &coordinates, in_coordinates);
            has_grown = false;
            for places in &ansatz.rows {
                sampler.control.check()?;
                let entry = |(column, (vector, monomial)): (usize, &Unknown)| {
                    Some((
                        column,
                        coordinates.times(monomial, &values[*places.get(vector)?]),
                    ))
                };
                let row = Vec::from_iter(self.unknowns.iter().enumerate().filter_map(entry));
                has_grown |= lu.insert(ring, &row)?;
            }
        }
        let relations = lu.null_vectors(ring).take(self.most);
        Ok(Some(
            relations
                .map(|relation| Sparse::univariate(&relation, 1))
                .collect(),
        ))
    }
}

impl<'a> Ansatz<'a> {
    pub fn new(
        moduli: &'a VaryingModuli,
        coordinates: &'a [Number],
        vectors: &[Combination<usize>],
        control: &Control,
    ) -> Result<Ansatz<'a>> {
        let terms_of = |polynomial: &Polynomial| -> Terms<Number> {
            let exponents = |monomial: &Monomial| {
                let generators = moduli.0.iter().map(|field| field.generator);
                generators
                    .map(|generator| monomial.exponent(generator))
                    .collect()
            };
            let terms = polynomial.iter();
            terms
                .map(|(monomial, value)| (exponents(monomial), value.clone()))
                .collect()
        };
        let mut polynomials = Vec::new();
        for coordinate in coordinates {
            let denominator = common_denominator([coordinate]);
            let halves = [coordinate * &denominator, denominator];
            polynomials.extend(halves.map(|half| terms_of(&moduli.spelled_out(&half))));
        }
        let entries = vectors.iter().flat_map(|vector| vector.iter());
        let denominator = clearing_multiplier(entries.map(|(_, value)| value));
        let vectors = Vec::from_iter(vectors.iter().map(|vector| vector.scaled(&denominator)));
        let is_algebraic = |variable| moduli.0.iter().all(|field| field.generator != variable);
        let mut rows: BTreeMap<(usize, Monomial), BTreeMap<usize, usize>> = BTreeMap::new();
        for (index, vector) in vectors.iter().enumerate() {
            for (component, value) in vector.iter() {
                control.check()?;
                for (monomial, part) in moduli.spelled_out(value).collect_by(is_algebraic) {
                    let row = rows.entry((*component, monomial)).or_default();
                    row.insert(index, polynomials.len());
                    polynomials.push(terms_of(&part));
                }
            }
        }
        Ok(Ansatz {
            moduli,
            coordinates,
            vectors,
            polynomials,
            rows: rows.into_values().collect(),
        })
    }

    /// A basis of the relations, or only the first `most` of it. Each has the coefficient 1 at its
    /// last unknown, which no other has. The keys are places in `unknowns`.
    pub fn relations(
        &self,
        unknowns: &[Unknown],
        most: usize,
        control: &Control,
    ) -> Result<Vec<Combination<usize>>> {
        // An algebraic coordinate mixes the components, so the terms are then multiplied out.
        if self.coordinates.iter().any(|z| self.moduli.is_algebraic(z)) {
            let mut terms = Vec::new();
            for (vector, monomial) in unknowns {
                control.check()?;
                terms.push(self.vectors[*vector].scaled(&monomial.value_at(self.coordinates)?));
            }
            let plain = Vec::from_iter((0..terms.len()).map(|term| (term, MultiIndex::zero(0))));
            return Ansatz::new(self.moduli, &[], &terms, control)?
                .relations(&plain, most, control);
        }
        let coefficients = self.polynomials.iter().flatten().map(|(_, value)| value);
        let field = FunctionField::new(&NumberField::used_by(coefficients));
        let mut driver = field.driver(GroundField::Rationals, 1, control);
        let problem = Relations {
            ansatz: self,
            unknowns,
            most,
        };
        let check = |answer: Vec<Sparse<Number>>| {
            let mut relations = Vec::new();
            for polynomial in answer {
                let relation = (0..).zip(polynomial.to_univariate()).collect();
                if !self.holds(&relation, unknowns, control)? {
                    return Ok(None);
                }
                relations.push(relation);
            }
            Ok(Some(relations))
        };
        loop {
            control.check()?;
            if let Some(relations) = field.attempt(&mut driver, &problem, check)? {
                return Ok(relations);
            }
        }
    }

    /// Whether a relation holds exactly.
    fn holds(
        &self,
        relation: &Combination<usize>,
        unknowns: &[Unknown],
        control: &Control,
    ) -> Result<bool> {
        let mut factors = vec![Number::ZERO; self.vectors.len()];
        for (place, value) in relation.iter() {
            control.check()?;
            let (vector, monomial) = &unknowns[*place];
            factors[*vector] += &(value * &monomial.value_at(self.coordinates)?);
        }
        let (denominator, mut sum) = (clearing_multiplier(factors.iter()), Combination::zero());
        for (factor, vector) in factors.iter().zip(&self.vectors) {
            control.check()?;
            sum = sum.plus_multiple(&(factor * &denominator), vector);
        }
        Ok(sum.is_zero())
    }
}
