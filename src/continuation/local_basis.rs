//! Frobenius' basis at an ordinary or a regular singular point.
//!
//! The local coordinate x is z minus the point, or 1/z at infinity. Each exponent lambda of multiplicity m
//! gives the m monomials x^lambda log(x)^k/k! with k < m. A basis solution has the coefficient 1 at one of
//! these monomials, and 0 at all others.

use num_rational::BigRational;

use super::accuracy::or_more_bits;
use super::error::{Error, Result};
use super::matrices::{Rows, series_product};
use super::operator::{DifferentialOperator, InZ, inverted};
use super::place::Place;
use super::recurrence::{InitialValue, LocalOperator, Ratio, Recurrence, Resonances};
use crate::algebra::{Ball, Bits, Number, POLYNOMIALS, all_roots, balls_of, clearing_multiplier};
use crate::control::Control;
use crate::limits;
use crate::periods::{by_derivatives, sorted_factors};
use crate::sorting::Sorting;

/// Exponents that differ by whole numbers. The lowest is a root of an irreducible polynomial.
struct ExponentClass {
    minimal: InZ,
    /// Which root it is, in the order of `all_roots`.
    root: usize,
    /// How far each exponent lies above the lowest, with its multiplicity, in ascending order.
    offsets: Vec<(usize, usize)>,
}

/// The monomial x^(lambda + offset) log(x)^k/k!, where lambda is the lowest exponent of a class.
pub struct LeadingMonomial {
    class: usize,
    offset: usize,
    pub log_power: usize,
    /// lambda + offset, if that is rational.
    pub exponent: Option<BigRational>,
}

pub struct LocalBasis {
    pub place: Place,
    /// The rows of the `LocalOperator`.
    operator: Vec<Vec<Number>>,
    is_ordinary: bool,
    classes: Vec<ExponentClass>,
    /// Those with a rational exponent come first, by that exponent and then by the power of the logarithm.
    pub monomials: Vec<LeadingMonomial>,
}

/// p(x + shift).
pub fn shifted(polynomial: &[Number], shift: &Number) -> InZ {
    let linear = [shift.clone(), Number::ONE];
    let step = |sum: InZ, coefficient: &Number| {
        POLYNOMIALS.add(
            &POLYNOMIALS.multiply(&sum, &linear),
            std::slice::from_ref(coefficient),
        )
    };
    polynomial.iter().rev().fold(Vec::new(), step)
}

/// The rows of a `LocalOperator`, from the a_k of the sum of a_k(x) (d/dx)^k. The last a_k has so many
/// `zeros` at x = 0. It uses x^k (d/dx)^k = theta (theta - 1) ... (theta - k + 1).
pub fn by_lags<T: Clone>(by_derivatives: &[Vec<T>], zeros: usize, zero: &T) -> Vec<Vec<T>> {
    let order = by_derivatives.len() - 1;
    let lengths = by_derivatives
        .iter()
        .enumerate()
        .filter(|(_, polynomial)| !polynomial.is_empty());
    let lags = lengths
        .map(|(k, polynomial)| polynomial.len() + order - k - zeros)
        .max();
    let entry = |lag: usize, k: usize| {
        let power = (lag + zeros + k).checked_sub(order);
        power
            .and_then(|power| by_derivatives[k].get(power))
            .unwrap_or(zero)
            .clone()
    };
    (0..lags.unwrap_or(1))
        .map(|lag| (0..=order).map(|k| entry(lag, k)).collect())
        .collect()
}

/// Sorts the irreducible factors of the indicial polynomial into classes.
fn classes_of(mut factors: Vec<(InZ, u32)>) -> Result<Vec<ExponentClass>> {
    // The mean of the roots moves with them.
    let mean =
        |factor: &InZ| &factor[factor.len() - 2] * &Number::ratio(-1, factor.len() as i64 - 1);
    let mut classes = Vec::new();
    while let Some((first, _)) = factors.first().cloned() {
        let mut members = Vec::new();
        factors.retain(|(factor, multiplicity)| {
            let distance = (&mean(factor) - &mean(&first)).to_integer();
            let distance = distance.filter(|&distance| shifted(factor, &distance.into()) == first);
            members.extend(distance.map(|distance| (distance, *multiplicity as usize)));
            distance.is_none()
        });
        members.sort_unstable();
        let lowest = members[0].0;
        limits::ORDER.admit(members[members.len() - 1].0.abs_diff(lowest))?;
        let above_lowest =
            |&(distance, multiplicity): &(i64, usize)| ((distance - lowest) as usize, multiplicity);
        classes.extend((0..first.len() - 1).map(|root| ExponentClass {
            minimal: shifted(&first, &-&Number::from(lowest)),
            root,
            offsets: members.iter().map(above_lowest).collect(),
        }));
    }
    Ok(classes)
}

impl ExponentClass {
    fn rational(&self) -> Option<BigRational> {
        Some(-self.minimal[0].to_rational()?).filter(|_| self.minimal.len() == 2)
    }

    fn lowest(&self, bits: u64, control: &Control) -> Result<Ratio> {
        Ok(match self.rational() {
            Some(exponent) => Ratio::exact(&exponent),
            None => all_roots(&self.minimal, false, bits, control)?
                .swap_remove(self.root)
                .into(),
        })
    }
}

impl Ratio {
    fn exact(value: &BigRational) -> Ratio {
        Ratio {
            above: Ball::exact(value.numer().clone()),
            below: Ball::exact(value.denom().clone()),
        }
    }
}

impl LocalBasis {
    pub fn new(
        operator: &DifferentialOperator,
        place: Place,
        control: &Control,
    ) -> Result<LocalBasis> {
        let (order, in_x): (usize, Vec<InZ>) = match &place {
            Place::Finite(centre) => {
                let polynomials = operator.by_derivatives.iter();
                (
                    operator.order(),
                    polynomials
                        .map(|polynomial| shifted(polynomial, centre))
                        .collect(),
                )
            }
            Place::Infinity => (
                operator.order(),
                by_derivatives(&inverted(&operator.by_theta).0),
            ),
        };
        let zeros_of = |polynomial: &InZ| polynomial.iter().position(|value| !value.is_zero());
        let zeros = zeros_of(&in_x[order]).unwrap_or(0);
        // This is Fuchs's criterion.
        let is_regular = |(k, polynomial): (usize, &InZ)| {
            zeros_of(polynomial).is_none_or(|count| count + order >= zeros + k)
        };
        if !in_x.iter().enumerate().all(is_regular) {
            return Err(Error::Irregular(place));
        }
        let rows = by_lags(&in_x, zeros, &Number::ZERO);
        let multiplier = clearing_multiplier(rows.iter().flatten());
        let cleared = |row: &Vec<Number>| row.iter().map(|value| value * &multiplier).collect();
        let rows: Vec<Vec<Number>> = rows.iter().map(cleared).collect();

        let mut indicial = Vec::new();
        for (k, coefficient) in rows[0].iter().enumerate().rev() {
            indicial = POLYNOMIALS.multiply(&indicial, &[(-(k as i64)).into(), Number::ONE]);
            indicial = POLYNOMIALS.add(&indicial, std::slice::from_ref(coefficient));
        }
        let factors = sorted_factors(&POLYNOMIALS.monic(&indicial)?, &operator.constants, control)?;
        let (classes, mut monomials) = (classes_of(factors)?, Vec::new());
        for (class, exponents) in classes.iter().enumerate() {
            for &(offset, multiplicity) in &exponents.offsets {
                let exponent = exponents
                    .rational()
                    .map(|lowest| lowest + BigRational::from_integer(offset.into()));
                monomials.extend((0..multiplicity).map(|log_power| LeadingMonomial {
                    class,
                    offset,
                    log_power,
                    exponent: exponent.clone(),
                }));
            }
        }
        monomials.order_by_key(|monomial| (monomial.exponent.is_none(), monomial.exponent.clone()));
        Ok(LocalBasis {
            place,
            operator: rows,
            is_ordinary: zeros == 0,
            classes,
            monomials,
        })
    }

    /// The exponent of one of the monomials.
    pub fn exponent(
        &self,
        monomial: &LeadingMonomial,
        bits: u64,
        control: &Control,
    ) -> Result<Ball> {
        if let Some(exponent) = &monomial.exponent {
            return Ok(Ball::of_fraction(exponent, bits));
        }
        let lowest = self.classes[monomial.class].lowest(bits, control)?;
        Ok(&lowest.above + &Ball::exact(monomial.offset))
    }

    fn local_operator(&self, bits: u64, control: &Control) -> Result<LocalOperator> {
        let balls = balls_of(&self.operator.concat(), bits, control)?;
        Ok(LocalOperator(
            balls
                .chunks(self.operator[0].len())
                .map(<[Ball]>::to_vec)
                .collect(),
        ))
    }

    /// log2 of the largest |x| at which `taylor_series` may be called. It is infinite for some operators.
    pub fn reach(&self, control: &Control) -> Result<Bits> {
        let reach = self.local_operator(64, control)?.reach();
        Ok(reach.expect("a ball with 64 bits does not hold zero"))
    }

    /// The local coordinate of an exact point.
    fn coordinate(&self, point: &Ball, bits: u64, control: &Control) -> Result<Ratio> {
        let Place::Finite(centre) = &self.place else {
            return Ok(Ratio {
                above: Ball::exact(1),
                below: point.clone(),
            });
        };
        let Ratio { above, below } = match centre.to_rational() {
            Some(centre) => Ratio::exact(&centre),
            None => balls_of(std::slice::from_ref(centre), bits, control)?
                .remove(0)
                .into(),
        };
        Ok(Ratio {
            above: &(point * &below) - &above,
            below,
        })
    }

    /// The first Taylor coefficients in z, at an exact point, of the solutions whose coordinates in this
    /// basis are the given rows. The imaginary part of log x is taken near `angle`.
    pub fn taylor_series(
        &self,
        solutions: &[Vec<Ball>],
        (point, angle): (&Ball, f64),
        bits: u64,
        control: &Control,
    ) -> Result<Option<Rows>> {
        let (operator, step) = (
            self.local_operator(bits, control)?,
            self.coordinate(point, bits, control)?,
        );
        let order = operator.order();
        let h = or_more_bits!(step.above.quotient(&step.below, bits));
        // These series are in t, where x = h (1 + t). The first is log x.
        let mut logarithm = vec![Ball::exact(0); order];
        if !self.is_ordinary {
            logarithm[0] = or_more_bits!(h.logarithm(angle, bits, control)?);
        }
        for (power, term) in logarithm.iter_mut().enumerate().skip(1) {
            *term = Ball::exact(if power % 2 == 1 { 1 } else { -1 }).over_integer(power, bits);
        }
        let mut in_t = vec![vec![Ball::exact(0); order]; solutions.len()];
        for (index, class) in self.classes.iter().enumerate() {
            let initial_values = |coordinates: &Vec<Ball>| {
                let pairs = self.monomials.iter().zip(coordinates);
                let pairs = pairs.filter(|(monomial, value)| {
                    monomial.class == index && !value.is_exactly_zero()
                });
                let initial = |(monomial, value): (&LeadingMonomial, &Ball)| InitialValue {
                    index: monomial.offset,
                    log_power: monomial.log_power,
                    value: (value * &h.power(monomial.offset as u64, bits)).rounded(bits),
                };
                pairs.map(initial).collect()
            };
            let initial: Vec<Vec<InitialValue>> = solutions.iter().map(initial_values).collect();
            if initial.iter().all(Vec::is_empty) {
                continue;
            }
            let lowest = class.lowest(bits, control)?;
            let resonances = match self.is_ordinary {
                true => Resonances::Ordinary,
                false => Resonances::Singular(&class.offsets),
            };
            let recurrence = Recurrence::new(&operator, &lowest, &step, bits);
            let sums = or_more_bits!(recurrence.sums(&resonances, &initial, bits, control)?);

            // x^lambda is h^lambda times a binomial series.
            let exponent = or_more_bits!(lowest.above.quotient(&lowest.below, bits));
            let mut power = vec![(&exponent * &logarithm[0]).exponential(bits, control)?];
            for degree in 1..order {
                let factor = &exponent - &Ball::exact(degree - 1);
                power.push((&power[degree - 1] * &factor).over_integer(degree, bits));
            }
            for (total, by_log_power) in in_t.iter_mut().zip(sums) {
                let mut factor = power.clone();
                for (log_power, series) in (1u32..).zip(by_log_power) {
                    total
                        .iter_mut()
                        .zip(series_product(&factor, &series, bits))
                        .for_each(|(sum, term)| *sum += &term);
                    let next = series_product(&factor, &logarithm, bits);
                    factor = next
                        .iter()
                        .map(|term| term.over_integer(log_power, bits))
                        .collect();
                }
            }
        }

        // With u = z - point, t is u/h at a finite centre, and -u h/(1 + u h) at infinity.
        let mut t = vec![Ball::exact(0); order];
        for (power, term) in t.iter_mut().enumerate().skip(1) {
            *term = match self.place {
                Place::Infinity => (-&h).power(power as u64, bits),
                Place::Finite(_) if power == 1 => {
                    or_more_bits!(step.below.quotient(&step.above, bits))
                }
                Place::Finite(_) => break,
            };
        }
        let in_u = |series: Vec<Ball>| {
            series
                .iter()
                .rev()
                .fold(vec![Ball::exact(0); order], |sum, coefficient| {
                    let mut sum = series_product(&sum, &t, bits);
                    sum[0] += coefficient;
                    sum
                })
        };
        Ok(Some(in_t.into_iter().map(in_u).collect()))
    }
}
