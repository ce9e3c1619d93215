//! Proves that parts of algebraic numbers are equal, which balls alone can never show.
//!
//! Let two numbers be roots of a polynomial S without repeated roots. If S' has no zero on a ball that
//! contains both, S is injective there (Noshiro and Warschawski), and so they are equal. A rational
//! polynomial has the conjugate of each root as a root too, so S can be found for each question here.
//!
//! `false` means only "not proved at this precision".

use std::sync::Arc;

use num_rational::BigRational;

use super::roots::derivative;
use crate::algebra::error::Result;
use crate::algebra::factor::norm::characteristic_polynomial;
use crate::algebra::gcd::univariate::squarefree_part;
use crate::algebra::number::ball::{Ball, value_at};
use crate::algebra::number::coefficient::{Number, NumberField, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::lazy_sum::LazySum;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::limits;

/// A monic rational polynomial without repeated roots, among whose roots are the numbers in question.
pub struct Annihilator(pub Vec<Number>);

/// A root of a polynomial without repeated roots, as a number that one can compute with. Its level
/// belongs to no tower, and lies above those of the coefficients of `monic` and of `others`.
pub fn formal_root(monic: &[Number], others: &[&[Number]]) -> Result<Number> {
    let levels = NumberField::used_by(others.iter().copied().flatten().chain(monic));
    let level = levels.last().map_or(0, |field| field.level + 1);
    let field = NumberField::new(
        Variable::auxiliary(0)?,
        monic.to_vec(),
        Tier::Constant,
        level,
    );
    Ok(Arc::new(field).generator_value())
}

impl Annihilator {
    fn without_repeats(monic: Vec<Number>, control: &Control) -> Result<Annihilator> {
        Ok(Annihilator(squarefree_part(&monic, control)?))
    }

    /// The squarefree part of the characteristic polynomial of a number over the rationals. If its
    /// levels form a field, this is the minimal polynomial.
    pub fn of_number(number: &Number, control: &Control) -> Result<Annihilator> {
        let levels = NumberField::used_by([number].into_iter());
        Annihilator::without_repeats(
            characteristic_polynomial(&levels, number, control)?,
            control,
        )
    }

    /// An annihilator of all roots of a polynomial that has no repeated ones.
    pub fn of_roots(monic: &[Number], control: &Control) -> Result<Annihilator> {
        if monic.iter().all(Number::is_rational) {
            return Ok(Annihilator(monic.to_vec()));
        }
        Annihilator::of_number(&formal_root(monic, &[])?, control)
    }

    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    pub fn mean_of_roots(&self) -> BigRational {
        let mean = &self.0[self.degree() - 1] * &Number::ratio(-1, self.degree() as i64);
        mean.to_rational().unwrap_or_default()
    }

    pub fn balls(&self, precision: u64) -> Vec<Ball> {
        let ball =
            |value: &Number| Ball::of_rational(&value.to_rational().unwrap_or_default(), precision);
        self.0.iter().map(ball).collect()
    }

    /// True if the derivative is seen to have no zero on the ball.
    pub fn has_at_most_one_root_in(&self, ball: &Ball) -> bool {
        let slope = derivative(&self.balls(ball.precision));
        !value_at(&slope, &ball.powers(slope.len())).may_be_zero()
    }

    /// Tries to prove that two balls hold the same root. Each must be known to hold a root.
    pub fn proves_equal(&self, first: &Ball, second: &Ball) -> bool {
        self.has_at_most_one_root_in(&first.hull(second))
    }

    /// Tries to prove that a root x of this polynomial S has the real part q. That holds exactly if
    /// the conjugate of x is 2q - x, and both are roots of S(t) S(2q - t).
    pub fn proves_real_part(
        &self,
        root: &Ball,
        part: &BigRational,
        control: &Control,
    ) -> Result<bool> {
        let twice = part + part;
        // `reflected` is S(2q - t), up to the sign that makes it monic.
        let negated = POLYNOMIALS.with_roots_scaled(&self.0, &Number::MINUS_ONE);
        let reflected = POLYNOMIALS.shifted(&negated, &-&Number::from(twice.clone()));
        let both =
            Annihilator::without_repeats(POLYNOMIALS.multiply(&self.0, &reflected), control)?;
        let image = Ball::of_rational(&twice, root.precision).minus(root);
        Ok(both.proves_equal(&root.conjugate(), &image))
    }

    /// An annihilator of the roots divided by i. If S(i t) = A(t) + i B(t), they are roots of A^2 +
    /// B^2.
    pub fn over_i(&self, control: &Control) -> Result<Annihilator> {
        // The even powers k make up A, and the odd ones B. i^k gives the sign -1 if k mod 4 is 2 or
        // 3.
        let square_of_part = |parity: usize| {
            let term = |(power, value): (usize, &Number)| match power % 2 == parity {
                true => value * &Number::sign(power % 4 >= 2),
                false => Number::ZERO,
            };
            let part: Vec<Number> = self.0.iter().enumerate().map(term).collect();
            POLYNOMIALS.multiply(&part, &part)
        };
        Annihilator::without_repeats(
            POLYNOMIALS.add(&square_of_part(0), &square_of_part(1)),
            control,
        )
    }

    /// An annihilator of the sums of two different roots, such as twice the real part of one that
    /// is not real.
    ///
    /// If p_k sums the k-th powers of the roots, those of the sums add up to half of
    /// (sum over j of binomial(k, j) p_j p_(k - j)) - 2^k p_k. Newton's identities give the polynomial.
    pub fn of_sums(&self, control: &Control) -> Result<Annihilator> {
        limits::TIED_DEGREE.admit(self.degree())?;
        let (degree, pairs) = (self.degree(), self.degree() * (self.degree() - 1) / 2);
        let mut powers = POLYNOMIALS.power_sums(&self.0);
        // `powers` holds the p_k. From the degree on, they obey the linear recurrence with the
        // coefficients of this polynomial.
        while powers.len() <= pairs {
            let earlier = &powers[powers.len() - degree..];
            powers.push(-&LazySum::of_products(earlier.iter().zip(&self.0)));
        }
        // `binomials` is row k of Pascal's triangle, `sums` holds the power sums of the new roots,
        // and `descending` the new coefficients from the highest down.
        let (mut binomials, mut sums, mut descending) =
            (vec![Number::ONE], Vec::new(), vec![Number::ONE]);
        for k in 1..=pairs {
            control.check()?;
            binomials = POLYNOMIALS.multiply(&binomials, &[Number::ONE, Number::ONE]);
            let weighted: Vec<Number> = binomials.iter().zip(&powers).map(|(a, b)| a * b).collect();
            let over_ordered_pairs =
                LazySum::of_products(weighted.iter().zip(powers[..=k].iter().rev()));
            let over_equal_pairs = &Number::from(2).power(k as u64)? * &powers[k];
            sums.push(&(&over_ordered_pairs - &over_equal_pairs) * &Number::ratio(1, 2));
            let sum = LazySum::of_products(descending.iter().zip(sums.iter().rev()));
            descending.push(&sum * &Number::ratio(-1, k as i64));
        }
        descending.reverse();
        Annihilator::without_repeats(descending, control)
    }
}
