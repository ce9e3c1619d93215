//! Sums a series solution at one point, with a proved bound on its tail.
//!
//! Near a centre, in a coordinate x, the operator is a multiple of the sum of x^j Q_j(theta). Let
//!
//! ```text
//! y = x^lambda times the sum over n and k of v_(n,k) (x/h)^n log(x)^k/k!.
//! ```
//!
//! With S for the shift of k and R_j(n) = h^j Q_j(lambda + n - j), the equation says that the sum of
//! R_j(n + S) v_(n-j) vanishes. That fixes v_n, but for its first m entries if R_0 has an m-fold zero at n.
//!
//! For n >= N, the norm of R_j(n + S)/R_0(n + S) has a bound c_j, from the sizes of the coefficients
//! alone. If C = sum of c_j is below 1, the tail is at most C/(1 - C) times the sum of the last terms.

use std::collections::VecDeque;

use num_bigint::BigInt;

use super::accuracy::or_more_bits;
use super::error::Result;
use super::matrices::Rows;
use crate::algebra::{Ball, Bits, log_sum};
use crate::control::Control;
use crate::limits;

/// The tail is tested after every so many terms, since a test costs about as much as a term.
const TERMS_BETWEEN_TESTS: usize = 8;

/// A quotient that is kept as one, so that a rational number stays exact.
#[derive(Clone)]
pub struct Ratio {
    pub above: Ball,
    pub below: Ball,
}

impl From<Ball> for Ratio {
    fn from(above: Ball) -> Ratio {
        let below = Ball::exact(1);
        Ratio { above, below }
    }
}

/// The Q_j. Entry k of row j is the coefficient of theta (theta - 1) ... (theta - k + 1) in Q_j. The
/// centre is regular, so the last entry of the first row is not zero.
pub struct LocalOperator(pub Rows);

/// One free entry of the v_n.
pub struct InitialValue {
    pub index: usize,
    pub log_power: usize,
    pub value: Ball,
}

/// The zeros of R_0 among the whole numbers, by ascending n.
pub enum Resonances<'a> {
    /// They are 0, 1, ..., r - 1 at an ordinary point, where no solution has a logarithm.
    Ordinary,
    /// Each n with its multiplicity.
    Singular(&'a [(usize, usize)]),
}

impl LocalOperator {
    pub fn order(&self) -> usize {
        self.0[0].len() - 1
    }

    /// log2 of the longest h for which C tends to at most 1/2, less 0.2 bits so that h can be rounded.
    /// A longer step would save few terms, and lose more bits to the radii.
    pub fn reach(&self) -> Option<Bits> {
        let first = self.0[0][self.order()].least()?;
        let later = self.0[1..]
            .iter()
            .map(|row| row[self.order()].greatest() - first);
        let sizes: Vec<(Bits, Bits)> = (1..).map(Bits::from).zip(later).collect();
        let total = |length: Bits| {
            let terms = sizes.iter().map(|(lag, size)| size + lag * length);
            terms.fold(Bits::NEG_INFINITY, log_sum)
        };
        // At this length one term alone is 1/2. At a third of it, all together are below 1/2.
        let longest = sizes.iter().map(|(lag, size)| (-1.0 - size) / lag);
        let mut length = longest.fold(Bits::INFINITY, Bits::min);
        while length.is_finite() && total(length) > -1.0 {
            length -= 0.05;
        }
        Some(length - 0.2)
    }
}

/// The R_j, as polynomials in n. They are all scaled by one factor, so that their balls have the
/// precision 0.
pub struct Recurrence(Rows);

/// One solution while it is summed.
struct Series {
    /// The last v_n, newest first.
    recent: VecDeque<Vec<Ball>>,
    /// Entry l of row k is the sum so far of n (n - 1) ... (n - l + 1) v_(n,k).
    moments: Rows,
}

impl Recurrence {
    pub fn new(operator: &LocalOperator, exponent: &Ratio, step: &Ratio, bits: u64) -> Recurrence {
        let (order, lags) = (operator.order(), operator.0.len());
        let mut polynomials = Rows::new();
        for (lag, row) in operator.0.iter().enumerate() {
            // Horner's rule in the factors lambda + n - j - k, each times the denominator of lambda.
            let (mut polynomial, mut scale) = (vec![row[order].clone()], Ball::exact(1));
            for (power, coefficient) in row[..order].iter().enumerate().rev() {
                let constant = &exponent.above - &(&exponent.below * &Ball::exact(lag + power));
                scale = &scale * &exponent.below;
                let mut next = vec![coefficient * &scale];
                for (degree, old) in polynomial.iter().enumerate() {
                    next[degree] = (&next[degree] + &(old * &constant)).rounded(bits);
                    next.push(old * &exponent.below);
                }
                polynomial = next;
            }
            let factor = &step.above.power(lag as u64, bits)
                * &step.below.power((lags - 1 - lag) as u64, bits);
            polynomials.push(
                polynomial
                    .iter()
                    .map(|old| (old * &factor).rounded(bits))
                    .collect(),
            );
        }
        let precision = polynomials
            .iter()
            .flatten()
            .map(|ball| ball.precision)
            .max();
        let whole = |ball: Ball| ball.doubled(precision.unwrap_or(0) as i64);
        Recurrence(
            polynomials
                .into_iter()
                .map(|row| row.into_iter().map(whole).collect())
                .collect(),
        )
    }

    /// log2 of C/(1 - C) for the terms from n = `first` on, weighted by n^(r - 1). `None` unless C < 7/8.
    ///
    /// S has the norm 1, so (n + S)^(i - r) has at most (first - 1)^(i - r) for i <= r.
    fn tail_factor(&self, first: usize) -> Option<Bits> {
        let order = self.0[0].len() - 1;
        let log_n = (first as Bits - 1.0).log2();
        let norm = |polynomial: &[Ball]| {
            let terms = polynomial.iter().enumerate();
            let terms =
                terms.map(|(power, ball)| ball.greatest() - (order - power) as Bits * log_n);
            terms.fold(Bits::NEG_INFINITY, log_sum)
        };
        let leading = self.0[0][order].least()?;
        let divisor = 1.0 - (norm(&self.0[0][..order]) - leading).exp2();
        let mut total = 0.0;
        for (lag, polynomial) in self.0.iter().enumerate().skip(1) {
            let weights = (first as f64 / (first - lag) as f64).powi(order as i32 - 1);
            total += weights * (norm(polynomial) - leading).exp2() / divisor;
        }
        // Then C/(1 - C) < 7. The one bit more than that is ample for the rounding of these floats.
        (divisor > 0.5 && total < 0.875).then_some(3.0)
    }

    /// For each solution, the matrix whose entry l in row k is the coefficient of t^l in the sum of
    /// v_(n,k) (1 + t)^n over n, for l below the order.
    pub fn sums(
        &self,
        resonances: &Resonances<'_>,
        solutions: &[Vec<InitialValue>],
        bits: u64,
        control: &Control,
    ) -> Result<Option<Vec<Rows>>> {
        let (order, lags) = (self.0[0].len() - 1, self.0.len() - 1);
        or_more_bits!(self.0[0][order].least());
        // The sums are in fixed point, so each solution is scaled to a size near 1.
        let scale = |initial: &Vec<InitialValue>| {
            let largest = initial
                .iter()
                .map(|free| free.value.greatest())
                .reduce(Bits::max);
            largest
                .filter(|size| size.is_finite())
                .unwrap_or(0.0)
                .ceil() as i64
        };
        let scales: Vec<i64> = solutions.iter().map(scale).collect();
        let start = |_| Series {
            recent: VecDeque::new(),
            moments: Rows::new(),
        };
        let mut all_series: Vec<Series> = solutions.iter().map(start).collect();
        let last_free = match resonances {
            Resonances::Ordinary => order,
            Resonances::Singular(zeros) => zeros[zeros.len() - 1].0,
        };
        // These are the R_j(n + S) as polynomials in S.
        let mut jets = self.0.clone();
        for index in 0.. {
            control.check()?;
            limits::TAYLOR_TERMS.admit(index)?;
            let free = match resonances {
                Resonances::Ordinary => usize::from(index < order),
                Resonances::Singular(zeros) => zeros
                    .iter()
                    .find(|zero| zero.0 == index)
                    .map_or(0, |zero| zero.1),
            };
            let logs = all_series
                .iter()
                .map(|series| series.moments.len())
                .max()
                .unwrap_or(0);
            let sizes_of =
                |jet: &Vec<Ball>| jet.iter().take(logs + free).map(Ball::greatest).collect();
            let sizes: Vec<Vec<Bits>> = jets.iter().map(sizes_of).collect();
            for ((series, initial), scale) in all_series.iter_mut().zip(solutions).zip(&scales) {
                let mut term = match resonances {
                    Resonances::Ordinary if free > 0 => Vec::new(),
                    _ => or_more_bits!(series.next_term(&jets, &sizes, free, bits)),
                };
                for given in initial.iter().filter(|given| given.index == index) {
                    term.resize(term.len().max(given.log_power + 1), Ball::integer(0, bits));
                    term[given.log_power] = given.value.clone().doubled(-scale).at_precision(bits);
                }
                series.push(term, index, (order, lags), bits);
            }
            jets.iter_mut().for_each(|jet| shift_by_one(jet));

            let first = index + 1;
            if first > last_free.max(lags) + 1
                && first % TERMS_BETWEEN_TESTS == 0
                && all_series.iter().all(|series| series.has_died_out(bits))
                && let Some(factor) = self.tail_factor(first)
            {
                let weight = (order as Bits - 1.0) * (first as Bits).log2();
                let finished =
                    |(series, scale): (Series, i64)| series.finished(factor + weight, scale, bits);
                return Ok(Some(
                    all_series.into_iter().zip(scales).map(finished).collect(),
                ));
            }
        }
        unreachable!("the limit on the terms ends the loop")
    }
}

/// Turns p(x) into p(x + 1).
fn shift_by_one(polynomial: &mut [Ball]) {
    for first in 0..polynomial.len() {
        for power in (first..polynomial.len() - 1).rev() {
            let (lower, higher) = polynomial.split_at_mut(power + 1);
            lower[power] += &higher[0];
        }
    }
}

impl Series {
    /// The next v_n, with zeros for its `free` entries. `sizes` bounds the first entries of the `jets`.
    fn next_term(
        &self,
        jets: &Rows,
        sizes: &[Vec<Bits>],
        free: usize,
        bits: u64,
    ) -> Option<Vec<Ball>> {
        let logs = self.recent.iter().map(Vec::len).max().unwrap_or(0);
        if logs == 0 {
            return Some(Vec::new());
        }
        let mut term = vec![Ball::exact(0); logs + free];
        term[..free].fill(Ball::integer(0, bits));
        // The equation for log^k fixes the entry k + free, from the higher entries and the earlier terms.
        for log_power in (0..logs).rev() {
            let mut sum = Ball::integer(0, bits);
            for (lag, vector) in std::iter::once(&term).chain(&self.recent).enumerate() {
                let entries = vector.iter().skip(log_power);
                let products = jets[lag].iter().zip(&sizes[lag]).zip(entries);
                for ((factor, &size), entry) in products.skip(if lag == 0 { free + 1 } else { 0 }) {
                    sum.add_multiple(factor, size, entry);
                }
            }
            term[log_power + free] = sum.quotient_at(&-&jets[0][free], bits)?;
        }
        Some(term)
    }

    fn push(&mut self, term: Vec<Ball>, index: usize, (order, lags): (usize, usize), bits: u64) {
        while self.moments.len() < term.len() {
            self.moments.push(vec![Ball::integer(0, bits); order]);
        }
        let size = (index as Bits + 1.0).log2();
        for (entry, moments) in term.iter().zip(&mut self.moments) {
            let mut multiple = entry.clone();
            for (power, moment) in moments.iter_mut().enumerate().take(index + 1) {
                if power > 0 {
                    multiple.scale((index + 1 - power) as u64, size);
                }
                *moment += &multiple;
            }
        }
        self.recent.push_front(term);
        self.recent.truncate(lags);
    }

    /// Whether the last terms are lost in their errors, or are a few units of the last bit.
    fn has_died_out(&self, bits: u64) -> bool {
        let is_lost = |entry: &Ball| entry.size() < entry.radius.max(-(bits as Bits)) + 2.0;
        self.recent.iter().flatten().all(is_lost)
    }

    /// The Taylor coefficients, with a tail of 2^factor times the last terms, and times 2^scale.
    fn finished(self, factor: Bits, scale: i64, bits: u64) -> Rows {
        let last = self.recent.iter().flatten().map(Ball::greatest);
        let tail = last.fold(Bits::NEG_INFINITY, log_sum) + factor;
        let is_real = self.recent.iter().flatten().all(|entry| entry.is_real);
        let coefficients = |moments: Vec<Ball>| {
            let mut factorial = BigInt::from(1);
            let coefficient = |(power, mut moment): (usize, Ball)| {
                factorial *= power.max(1);
                moment.is_real &= is_real;
                moment
                    .with_radius(tail)
                    .over_integer(factorial.clone(), bits)
                    .doubled(scale)
            };
            moments.into_iter().enumerate().map(coefficient).collect()
        };
        self.moments.into_iter().map(coefficients).collect()
    }
}
