//! Terms of a free module of matrices, packed into one integer.
//!
//! From the top: a flag for the preimage summand, the row, the column, the complemented degree, and
//! the exponents from the last variable to the first. The smaller integer leads, which orders by
//! position first (earlier row, then earlier column), then by degree, then reverse
//! lexicographically.
//!
//! The flag is bit 127, the row has the 15 bits from 112 on, the column the 16 bits from 96 on, and
//! the monomial the rest. The complemented degree is the largest possible degree minus the degree.
//! For the two summands see `Term::as_preimage`.

use std::hash::Hash;

use super::matrix::Matrix;
use super::monomial::Monomial;
use super::sparse::Polynomial;
use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::number::coefficient::Number;
use crate::algebra::variable::Variable;
use crate::limits;
use crate::limits::Limit;

const MONOMIAL_BITS: u32 = 96;
const MONOMIAL: u128 = (1 << MONOMIAL_BITS) - 1;
const PREIMAGE: u128 = 1 << 127;

/// A monomial at one position of a matrix. Its `Packing` is needed to read the exponents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u128);

/// A matrix of polynomials in the packed variables, leading term first.
pub type Vector = Combination<Term>;

impl Term {
    #[inline]
    pub fn row(self) -> usize {
        (self.0 >> 112) as usize & 0x7fff
    }

    #[inline]
    pub fn column(self) -> usize {
        (self.0 >> MONOMIAL_BITS) as usize & 0xffff
    }

    /// The summand, the row and the column, as one number.
    #[inline]
    pub fn position(self) -> u32 {
        (self.0 >> MONOMIAL_BITS) as u32
    }

    /// The same monomial at this row and column of the first summand.
    #[inline]
    pub fn at(self, row: usize, column: usize) -> Term {
        Term(self.0 & MONOMIAL | (row as u128) << 112 | (column as u128) << MONOMIAL_BITS)
    }

    /// The copy of this term in the second summand, whose terms all come after those of the first.
    /// Elements (D s, s) of the two summands carry their preimages s through a Groebner basis
    /// computation.
    pub fn as_preimage(self) -> Term {
        Term(self.0 | PREIMAGE)
    }

    /// The copy of this term in the first summand.
    pub fn as_image(self) -> Term {
        Term(self.0 & !PREIMAGE)
    }

    pub fn is_preimage(self) -> bool {
        self.0 & PREIMAGE != 0
    }
}

/// Multiplication by a monomial.
#[derive(Clone, Copy, Debug)]
pub struct Shift {
    /// Added modulo 2^128, since the complemented degree goes down. The degree check rules out
    /// carries.
    offset: u128,
    degree: u32,
}

/// The layout of a `Term` for a list of variables. Each exponent, and the degree, has a field of
/// `bits` bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packing {
    variables: Vec<Variable>,
    bits: u32,
    /// The top bit of every exponent's field, which no exponent reaches.
    guards: u128,
}

impl Packing {
    pub fn new(variables: Vec<Variable>) -> Result<Packing> {
        limits::VARIABLES.admit(variables.len())?;
        let count = variables.len() as u32;
        // The degree takes one more field. A `Monomial` has no use for more than 16 bits.
        let bits = (MONOMIAL_BITS / (count + 1)).min(16);
        let guards = (1..=count).map(|field| 1 << (field * bits - 1)).sum();
        Ok(Packing {
            variables,
            bits,
            guards,
        })
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The largest value of a field that leaves its guard bit free. It is also the mask of an
    /// exponent.
    #[inline]
    fn largest_degree(&self) -> u32 {
        (1 << (self.bits - 1)) - 1
    }

    /// The lowest bit of the field of the degree.
    #[inline]
    fn degree_offset(&self) -> u32 {
        self.bits * self.variables.len() as u32
    }

    #[inline]
    fn admit(&self, degree: u32) -> Result<()> {
        Ok(Limit {
            name: "degree in this many variables",
            most: self.largest_degree().into(),
        }
        .admit(degree)?)
    }

    #[inline]
    pub fn degree(&self, term: Term) -> u32 {
        self.largest_degree() - ((term.0 & MONOMIAL) >> self.degree_offset()) as u32
    }

    #[inline]
    pub fn exponent(&self, term: Term, index: usize) -> u32 {
        (term.0 >> (self.bits * index as u32)) as u32 & self.largest_degree()
    }

    pub fn exponents(&self, term: Term) -> impl Iterator<Item = u32> + '_ {
        (0..self.variables.len()).map(move |index| self.exponent(term, index))
    }

    pub fn weight(&self, term: Term, weights: &[i64]) -> i64 {
        self.exponents(term)
            .zip(weights)
            .map(|(exponent, weight)| i64::from(exponent) * weight)
            .sum()
    }

    /// The monomial 1 at the entry (0, 0).
    #[inline]
    pub fn one(&self) -> Term {
        Term(u128::from(self.largest_degree()) << self.degree_offset())
    }

    /// The term with these exponents, at the position of the given term.
    pub fn with_exponents(
        &self,
        position: Term,
        exponents: impl Iterator<Item = u32>,
    ) -> Result<Term> {
        let (mut packed, mut degree) = (0, 0);
        for (exponent, index) in exponents.zip(0..) {
            packed |= u128::from(exponent) << (self.bits * index);
            degree += exponent;
        }
        self.admit(degree)?;
        Ok(Term(
            position.0 & !MONOMIAL
                | u128::from(self.largest_degree() - degree) << self.degree_offset()
                | packed,
        ))
    }

    pub fn lcm(&self, left: Term, right: Term) -> Result<Term> {
        self.with_exponents(
            left,
            self.exponents(left)
                .zip(self.exponents(right))
                .map(|(a, b)| a.max(b)),
        )
    }

    /// The exponents alone. Among equal degrees the smaller integer leads in the reverse
    /// lexicographic order.
    pub fn reversed_exponents(&self, term: Term) -> u128 {
        term.0 & ((1 << self.degree_offset()) - 1)
    }

    /// The term at a row and a column. Variables of the monomial that are not packed are ignored.
    pub fn term(&self, row: usize, column: usize, monomial: &Monomial) -> Result<Term> {
        let exponents = self
            .variables
            .iter()
            .map(|&variable| monomial.exponent(variable));
        self.with_exponents(self.one().at(row, column), exponents)
    }

    pub fn monomial(&self, term: Term) -> Monomial {
        self.variables
            .iter()
            .copied()
            .zip(self.exponents(term))
            .collect()
    }

    /// `term` times the monomial of `factor`.
    // As a call it costs a quarter of the time of some F-terms.
    #[inline(always)]
    pub fn times(&self, term: Term, factor: Term) -> Result<Term> {
        self.shifted(term, self.quotient(factor.at(0, 0), self.one()))
    }

    /// `term` over the monomial of `divisor`, which must divide it.
    pub fn over(&self, term: Term, divisor: Term) -> Result<Term> {
        let exponents = self.exponents(term).zip(self.exponents(divisor));
        self.with_exponents(term, exponents.map(|(a, b)| a - b))
    }

    pub fn times_variable(&self, term: Term, index: usize) -> Result<Term> {
        self.shifted(
            term,
            Shift {
                offset: self.variable_offset(index),
                degree: 1,
            },
        )
    }

    /// The term divided by one variable, if that divides it.
    pub fn lowered(&self, term: Term, index: usize) -> Option<Term> {
        self.derivative(term, index).map(|(_, lowered)| lowered)
    }

    /// The derivative by one variable, as a factor and a term. `None` if it vanishes.
    pub fn derivative(&self, term: Term, index: usize) -> Option<(i64, Term)> {
        let exponent = self.exponent(term, index);
        (exponent > 0).then(|| {
            (
                exponent.into(),
                Term(term.0.wrapping_sub(self.variable_offset(index))),
            )
        })
    }

    pub fn derivative_of(&self, vector: &Vector, index: usize) -> Vector {
        let lowered = |(term, value): &(Term, Number)| {
            let (exponent, lowered) = self.derivative(*term, index)?;
            Some((lowered, value * &exponent.into()))
        };
        vector.iter().filter_map(lowered).collect()
    }

    /// What a product with one variable adds to a term: its exponent goes up by 1, and the
    /// complemented degree down by 1.
    fn variable_offset(&self, index: usize) -> u128 {
        (1u128 << (self.bits * index as u32)).wrapping_sub(1 << self.degree_offset())
    }

    /// Whether one monomial divides another, whatever their positions. An exponent of the divisor
    /// that is too large borrows from the guard bit of its field.
    #[inline]
    pub fn divides(&self, divisor: Term, multiple: Term) -> bool {
        (multiple.0 | self.guards).wrapping_sub(divisor.0) & self.guards == self.guards
    }

    /// The shift that takes `divisor` to `multiple`.
    #[inline]
    pub fn quotient(&self, multiple: Term, divisor: Term) -> Shift {
        Shift {
            offset: multiple.0.wrapping_sub(divisor.0),
            degree: self.degree(multiple) - self.degree(divisor),
        }
    }

    #[inline(always)]
    pub fn shifted(&self, term: Term, shift: Shift) -> Result<Term> {
        self.admit(self.degree(term) + shift.degree)?;
        Ok(Term(term.0.wrapping_add(shift.offset)))
    }

    /// The vector that has a polynomial in the packed variables at one position.
    pub fn entry(&self, row: usize, column: usize, polynomial: &Polynomial) -> Result<Vector> {
        polynomial
            .iter()
            .map(|(monomial, value)| Ok((self.term(row, column, monomial)?, value.clone())))
            .collect()
    }

    /// The vector of a matrix in the packed variables.
    pub fn vector(&self, matrix: &Matrix) -> Result<Vector> {
        let mut terms = Vec::new();
        for (row, column, entry) in matrix.support() {
            terms.extend(self.entry(row, column, entry)?);
        }
        Ok(terms.into())
    }

    /// Undoes `vector`, for a matrix of the given shape.
    pub fn matrix(&self, vector: &Vector, (rows, columns): (usize, usize)) -> Matrix {
        let mut matrix = Matrix::zero(rows, columns);
        for entry in
            vector.chunk_by(|(a, _), (b, _)| (a.row(), a.column()) == (b.row(), b.column()))
        {
            let terms = entry
                .iter()
                .map(|(term, value)| (self.monomial(*term), value.clone()));
            matrix[(entry[0].0.row(), entry[0].0.column())] = terms.collect();
        }
        matrix
    }

    /// The matrix product `left * right`. Neither may have terms in the second summand.
    pub fn compose(&self, left: &Vector, right: &Vector) -> Result<Vector> {
        let mut terms = Vec::new();
        for (first, a) in left.iter() {
            let start = right.partition_point(|(term, _)| term.row() < first.column());
            for (second, b) in right[start..]
                .iter()
                .take_while(|(term, _)| term.row() == first.column())
            {
                terms.push((
                    self.times(first.at(first.row(), second.column()), *second)?,
                    [a, b],
                ));
            }
        }
        Ok(Vector::sum_of_products(terms))
    }
}
