//! The factor in the coordinate that makes the period and the mirror map integral, and its sign.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::algebra::{Number, PuiseuxSeries, lcm_of_denominators, primes_from};
use crate::control::Control;
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::Result;
use crate::periods::series::mirror::{MirrorMap, is_integer};
use crate::periods::series::spheres::sphere_invariants;

/// The factor is read from the series through this degree. Only the first half of the terms may bring
/// new primes, so the primes from 17 to 31 test it. A series that no factor makes integral has nearly
/// every prime p in the denominator of its term p.
const DEGREES_READ: u32 = 32;

/// The sign shows in the spheres of even degree, and the first few of those decide it.
const SPHERES_READ: u32 = 12;

/// Primes from here on are not told apart. They can come only from a factor in the coordinate, which
/// the first terms show as a whole.
const LARGE_PRIMES: u64 = 1 << 16;

/// The coefficients of the period and of q/z, each with its degree. They ascend, and none is zero.
struct Coefficients(Vec<(u32, Number)>);

impl Coefficients {
    fn of(equation: &PicardFuchs, control: &Control) -> Result<Coefficients> {
        let map = MirrorMap::new(
            &equation.expect_unipotent(control)?,
            DEGREES_READ,
            1,
            control,
        )?;
        let ratio = map.power_of_ratios(&[Number::ONE], control)?;
        let pairs = (0..).zip(map.period.into_iter().zip(ratio)).skip(1);
        let terms = pairs.flat_map(|(degree, (first, second))| [(degree, first), (degree, second)]);
        Ok(Coefficients(
            terms.filter(|(_, value)| !value.is_zero()).collect(),
        ))
    }

    /// In the coordinate `factor` times z.
    fn rescaled(&self, factor: &Number) -> Result<Coefficients> {
        let term = |(degree, value): &(u32, Number)| {
            Ok((*degree, value.over(&factor.power((*degree).into())?)?))
        };
        Ok(Coefficients(
            self.0.iter().map(term).collect::<Result<_>>()?,
        ))
    }

    fn through(&self, degree: u32) -> impl Iterator<Item = &Number> + Clone {
        let terms = self.0.iter().take_while(move |term| term.0 <= degree);
        terms.map(|(_, value)| value)
    }

    /// The greatest common divisor of the numerators, and the least common multiple of the denominators.
    fn content(&self, degree: u32) -> [BigInt; 2] {
        let numerators = self.through(degree).filter_map(Number::to_rational);
        let numerator = numerators.fold(BigInt::zero(), |common, value| common.gcd(value.numer()));
        [
            numerator.max(BigInt::one()),
            lcm_of_denominators(self.through(degree)),
        ]
    }

    /// The largest rational factor that leaves all coefficients integral, if there is one.
    fn integral_factor(&self) -> Result<Option<Number>> {
        let [numerator, denominator] = self.content(DEGREES_READ / 2);
        let (candidates, mut factor) = (numerator * denominator, Number::ONE);
        let mut large_parts = self.content(1);
        for prime in primes_from(2)
            .map(|prime| prime.0)
            .take_while(|&prime| prime < LARGE_PRIMES)
        {
            large_parts
                .iter_mut()
                .for_each(|part| _ = remove_prime(part, prime));
            if !(&candidates % prime).is_zero() {
                continue;
            }
            let exponent = |(degree, value): &(u32, Number)| {
                let (mut numerator, mut denominator) = value.to_rational()?.into();
                let order =
                    remove_prime(&mut numerator, prime) - remove_prime(&mut denominator, prime);
                Some(order.div_euclid((*degree).into()))
            };
            let least = self.0.iter().filter_map(exponent).min().unwrap_or(0);
            let power = Number::from(prime as i64).power(least.unsigned_abs())?;
            factor = if least < 0 {
                factor.over(&power)?
            } else {
                &factor * &power
            };
        }
        let [numerator, denominator] = large_parts.map(Number::from);
        let factor = &factor * &numerator.over(&denominator)?;
        Ok(self
            .rescaled(&factor)?
            .through(DEGREES_READ)
            .all(is_integer)
            .then_some(factor))
    }
}

/// Divides a nonzero integer by a prime as often as it goes, and tells how often.
fn remove_prime(integer: &mut BigInt, prime: u64) -> i64 {
    let mut count = 0;
    while (&*integer % prime).is_zero() {
        *integer /= prime;
        count += 1;
    }
    count
}

/// The first spheres of an equation of order 4, for the triple intersection 1. Other orders have none.
pub fn first_spheres(equation: &PicardFuchs, control: &Control) -> Result<PuiseuxSeries> {
    match equation.rank {
        4 => sphere_invariants(equation, &[Number::ONE], SPHERES_READ, control),
        _ => Ok(PuiseuxSeries::zero()),
    }
}

/// The equation in the multiple of its coordinate that counts curves. `None` if no multiple makes the
/// period and the mirror map integral.
///
/// Of the two signs, that one is taken whose sphere numbers have the smaller common denominator. If
/// that leaves both, the first coefficient of odd degree is made positive.
pub fn rescaled(equation: &PicardFuchs, control: &Control) -> Result<Option<PicardFuchs>> {
    let mut coefficients = Coefficients::of(equation, control)?;
    let mut coordinate = equation.coordinates.functions[0].clone();
    // An irrational factor in the coordinate shows in the first coefficient.
    if let Some((1, first)) = coefficients
        .0
        .first()
        .cloned()
        .filter(|(_, first)| !first.is_rational())
    {
        (coefficients, coordinate) = (coefficients.rescaled(&first)?, &coordinate * &first);
    }
    let Some(factor) = coefficients.integral_factor()? else {
        return Ok(None);
    };
    let first_odd = coefficients.0.iter().find(|(degree, _)| degree % 2 == 1);
    let sign = Number::sign(first_odd.is_some_and(|(_, value)| value.is_negative()));
    let positive = &(&coordinate * &factor) * &sign;
    let mut candidates = Vec::new();
    for coordinate in [positive.clone(), -&positive] {
        let candidate = equation.in_coordinate(&coordinate, control)?;
        let spheres = first_spheres(&candidate, control)?;
        candidates.push((
            lcm_of_denominators(spheres.iter().map(|(_, value)| value)).abs(),
            candidate,
        ));
    }
    Ok(candidates
        .into_iter()
        .min_by(|a, b| a.0.cmp(&b.0))
        .map(|(_, candidate)| candidate))
}
