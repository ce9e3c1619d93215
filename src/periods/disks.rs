//! The tension over the period as a series in q, and the disks that it counts.
//!
//! The right side f of L T = f is an algebraic function of z. Its curve is the polynomial relation
//! between z and f, and each branch of it is a series in t, where z = t^ramification.

use super::equation::PicardFuchs;
use super::error::{Error, Result};
use super::frobenius::{Frobenius, spaced, without_multiple_covers};
use super::operator::Operator;
use crate::algebra::{Branch, Number, POLYNOMIALS, Tower, plane_curve, series};
use crate::control::Control;

/// The search for n nonzero terms doubles its length until it has this many times n + 4 powers of
/// q. It needs an end, since the series may have only finitely many terms.
///
/// The value is a rough guess at the widest gap between terms. A series with wider gaps gives
/// `Error::FewTerms`, and a larger value would make that error slower to come.
const POWERS_SEARCHED_PER_TERM: usize = 16;

/// How the coefficients of the series are sums over multiple covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CoverRule {
    /// The sum of n_d q^(k d/2)/k^2 over odd k and d.
    OddHalves,
    /// The sum of (-1)^((k - 1)/2) n_d q^(k d/2)/k^2 over odd k and d. The first rule gets this
    /// sign from q -> -q.
    ImaginaryOddHalves,
    /// The sum of n_d Li_2(q^d).
    Dilogarithms,
}

impl CoverRule {
    /// The factor with which the k-fold cover of a disk counts, besides 1/k^2.
    fn weight(self, cover: usize) -> i64 {
        match (self, cover % 4) {
            (CoverRule::Dilogarithms, _) | (_, 1) | (CoverRule::OddHalves, 3) => 1,
            (CoverRule::ImaginaryOddHalves, 3) => -1,
            _ => 0,
        }
    }

    /// The rule that holds for the whole series on a branch, if one does.
    ///
    /// The first terms, its head, determine the branch. So the whole series shares every symmetry
    /// that both the head and the curve have: the change of the signs of t and f, or a conjugation
    /// of the constants.
    fn of(branch: &Branch, curve: &[Vec<Number>], operator: &Operator) -> Option<CoverRule> {
        let mut numbers = curve.iter().chain(&operator.coefficients).flatten();
        let (lowest_exponent, first) = &branch.head[0];
        if *lowest_exponent <= 0 || !numbers.all(Number::is_rational) {
            return None;
        }
        // f is odd in t if its head is, and the curve has only even powers of f.
        let is_odd = branch.head.iter().all(|(exponent, _)| exponent % 2 != 0)
            && curve.iter().skip(1).step_by(2).all(Vec::is_empty);
        let is_rational = branch
            .head
            .iter()
            .all(|(_, coefficient)| coefficient.is_rational());
        // Rational multiples of i are the numbers whose products with each other are minus squares.
        let is_imaginary = is_square(&-&(first * first))
            && branch
                .head
                .iter()
                .all(|(_, coefficient)| (first * coefficient).is_rational());
        match branch.ramification {
            1 if is_rational => Some(CoverRule::Dilogarithms),
            2 if is_odd && is_rational => Some(CoverRule::OddHalves),
            2 if is_odd && is_imaginary => Some(CoverRule::ImaginaryOddHalves),
            _ => None,
        }
    }
}

/// Whether this is the square of a nonzero rational. A fraction a/b is one exactly if a b is.
fn is_square(number: &Number) -> bool {
    let product = number
        .to_rational()
        .map(|value| value.numer() * value.denom());
    number.is_positive() && product.is_some_and(|product| product.sqrt().pow(2) == product)
}

/// The solution without logarithms and without a constant term, on one branch of the right side.
pub struct Tension<'a> {
    operator: &'a Operator,
    pub branch: Branch,
    /// How many branches there are.
    pub branches: usize,
    /// The rule for the multiple covers. `None` unless the family is one of threefolds, and the
    /// series has a form for which a rule is known.
    pub rule: Option<CoverRule>,
}

impl<'a> Tension<'a> {
    /// The tension on one branch, counted from 0. `None` if the equation is homogeneous.
    pub fn new(
        equation: &'a PicardFuchs,
        branch: usize,
        constants: &Tower,
        control: &Control,
    ) -> Result<Option<Self>> {
        let operator = equation.expect_unipotent()?;
        if equation.inhomogeneity.is_zero() {
            return Ok(None);
        }
        let curve = plane_curve(&equation.coordinate, &equation.inhomogeneity, control)?;
        let branches = Branch::all(&curve, constants, control)?;
        let count = branches.len();
        let branch = branches
            .into_iter()
            .nth(branch)
            .ok_or(Error::NoSuchBranch { count })?;
        let branch = branch.map_err(Error::NeedsConstant)?;
        let is_threefold = equation.family.is_threefold() && operator.order() == 4;
        let rule = CoverRule::of(&branch, &curve, operator).filter(|_| is_threefold);
        Ok(Some(Tension {
            operator,
            branch,
            branches: count,
            rule,
        }))
    }

    /// The exponent of t with which the branch starts.
    fn lowest_power(&self) -> i64 {
        let (power, _) = &self.branch.head[0];
        *power
    }

    /// The exponent of z, or of q, that goes with an index into the coefficients.
    fn exponent(&self, index: usize) -> Number {
        Number::ratio(
            self.lowest_power() + index as i64,
            self.branch.ramification as i64,
        )
    }

    /// The first `length` coefficients of T/w in q, from the lowest exponent on. T is the tension
    /// and w the period.
    fn coefficients(&self, length: usize, control: &Control) -> Result<Vec<Number>> {
        let ramification = self.branch.ramification;
        let periods = Frobenius::new(self.operator, length.div_ceil(ramification), control)?;
        // With L = sum of z^i P_i(theta), the coefficients of z^e in T and f satisfy
        // P_0(e) T_e = f_e - sum over i > 0 of P_i(e - i) T_(e-i). The list starts as f, and turns
        // into T entry by entry. Where P_0(e) vanishes and the right side does not, T has a
        // logarithm.
        let mut tension = self.branch.coefficients(length, control)?;
        for index in 0..length {
            control.check()?;
            let mut value = tension[index].clone();
            for (polynomial, lower) in periods
                .by_powers
                .iter()
                .zip((0..=index).rev().step_by(ramification))
                .skip(1)
            {
                value +=
                    &-&(&POLYNOMIALS.value_at(polynomial, &self.exponent(lower)) * &tension[lower]);
            }
            if !value.is_zero() {
                let factor = POLYNOMIALS.value_at(&periods.by_powers[0], &self.exponent(index));
                value = value.over(&factor).map_err(|_| Error::Logarithm)?;
            }
            tension[index] = value;
        }
        let normalized = series::quotient(
            &tension,
            &spaced(&periods.period, ramification),
            length,
            control,
        )?;
        periods.in_q(&normalized, self.lowest_power(), ramification, control)
    }

    /// The first nonzero terms, as exponents of q with their coefficients.
    pub fn series(&self, count: usize, control: &Control) -> Result<Vec<(Number, Number)>> {
        // A logarithm would show at the exponent 0, so the search must get that far.
        let to_zero = usize::try_from(1 - self.lowest_power()).unwrap_or(0);
        let mut powers = count.max(1);
        loop {
            let coefficients =
                self.coefficients(to_zero.max(powers * self.branch.ramification), control)?;
            let terms = coefficients
                .into_iter()
                .enumerate()
                .filter(|(_, coefficient)| !coefficient.is_zero());
            let terms: Vec<_> = terms
                .map(|(index, value)| (self.exponent(index), value))
                .take(count)
                .collect();
            if terms.len() == count {
                return Ok(terms);
            } else if powers >= POWERS_SEARCHED_PER_TERM * (count + 4) {
                return Err(Error::FewTerms {
                    found: terms.len(),
                    through: powers,
                });
            }
            powers *= 2;
        }
    }

    /// The first `count` disk invariants n_d. `None` if no rule for the multiple covers is known.
    pub fn invariants(&self, count: usize, control: &Control) -> Result<Option<Vec<Number>>> {
        let Some(rule) = self.rule else {
            return Ok(None);
        };
        // The series is padded with zeros so that it starts at t^1. With half powers of q only the
        // odd d count, so every second entry is taken.
        let step = self.branch.ramification;
        let mut terms = vec![Number::ZERO; (self.lowest_power() as usize - 1).min(count * step)];
        terms.extend(self.coefficients((count * step - terms.len()).max(1), control)?);
        let invariants = without_multiple_covers(terms, 2, |cover| rule.weight(cover))?;
        Ok(Some(
            invariants.into_iter().step_by(step).take(count).collect(),
        ))
    }
}
