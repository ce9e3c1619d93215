//! Factors in several variables over algebraic moduli, where common divisors of fractions are too slow.
//! The polynomial is factored at a point of all variables but one, and the factors are lifted from there.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::algebra::error::Result;
use crate::algebra::factor::multivariate::advance;
use crate::algebra::number::coefficient::Number;
use crate::algebra::number::extension::Tier;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::prime::Scatter;
use crate::algebra::number::univariate;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::tower::Tower;
use crate::algebra::variable::Variable;
use crate::control::Control;

/// Of this many points, the one with the most distinct roots and then the fewest factors is taken.
const POINTS: usize = 3;

type Values = FxHashMap<Variable, Polynomial>;

/// The factor of a monic polynomial that is `start` at the origin of the other variables, if there is one.
fn lifted(
    monic: &Polynomial,
    main: Variable,
    start: &[Number],
    control: &Control,
) -> Result<Option<Polynomial>> {
    let height = |own: &Monomial| own.degree() - own.exponent(main);
    let highest = |polynomial: &Polynomial| polynomial.keys().map(height).max().unwrap_or(0);
    let cofactor = univariate::divide(
        monic.filtered(|own| height(own) == 0).coefficients_in(main),
        start,
    )
    .0;
    let inverse = univariate::extended_gcd(&cofactor, start)?.1;
    let [mut g, mut h] = [start, &cofactor].map(|own| Polynomial::univariate(own, main));
    let mut error = monic - &g.times(&h, control)?;
    while let Some(lowest) = error.keys().map(height).min() {
        let (mut more_g, mut more_h) = (Polynomial::zero(), Polynomial::zero());
        for (monomial, part) in error
            .filtered(|own| height(own) == lowest)
            .collect_by(|variable| variable != main)
        {
            control.check()?;
            let part = part.coefficients_in(main);
            let own = univariate::divide(univariate::multiply(&part, &inverse), start).1;
            let other = univariate::divide(
                univariate::difference(&part, &univariate::multiply(&own, &cofactor)),
                start,
            )
            .0;
            more_g = &more_g + &Polynomial::univariate(&own, main).beside(&monomial);
            more_h = &more_h + &Polynomial::univariate(&other, main).beside(&monomial);
        }
        let (earlier_h, next_g) = (h.clone(), &g + &more_g);
        (g, h) = (next_g, &h + &more_h);
        // The degrees of factors add up.
        if highest(&g) + highest(&h) > highest(monic) {
            return Ok(None);
        }
        error = &(&error - &more_g.times(&earlier_h, control)?) - &g.times(&more_h, control)?;
    }
    Ok(Some(g))
}

pub enum Lifted {
    /// An irreducible factor, times some factors of this leading coefficient.
    Factor(Polynomial, Polynomial),
    /// The polynomial has a repeated factor, which divides this derivative.
    Derivative(Polynomial),
}

/// The points at which a polynomial is factored. Each call may meet only bad ones, so the supply grows.
pub struct Points {
    sequence: Scatter,
    rounds: usize,
}

impl Points {
    /// Small values are cheap, and nearly always good. So they get this many rounds for each digit.
    const ROUNDS_PER_DIGIT: usize = 4;

    pub fn new() -> Points {
        Points {
            sequence: Scatter::new(13),
            rounds: 0,
        }
    }

    /// A number with digits from -20 to 20. A prime field may have too few, so there the base is a modulus.
    fn coordinate(&mut self, tower: &Tower) -> Number {
        let modulus = tower
            .levels()
            .iter()
            .find(|field| field.tier == Tier::Transcendental);
        let base = match modulus.filter(|_| tower.ground != GroundField::Rationals) {
            Some(modulus) => modulus.generator_value(),
            None => 41.into(),
        };
        let digits: Vec<Number> = (0..=self.rounds / Points::ROUNDS_PER_DIGIT)
            .map(|_| {
                tower
                    .ground
                    .integer((self.sequence.step() % 41) as i64 - 20)
            })
            .collect();
        univariate::value_at(&digits, &base)
    }
}

/// For the first variable, which must occur.
pub fn lifted_factor(
    polynomial: &Polynomial,
    variables: &[Variable],
    tower: &Tower,
    points: &mut Points,
    control: &Control,
) -> Result<Lifted> {
    let (main, parts) = (
        variables[0],
        polynomial.collect_by(|own| own == variables[0]),
    );
    let (degree, leading) = parts
        .last_key_value()
        .map(|(power, part)| (power.degree(), part.clone()))
        .unwrap_or_default();
    // Its roots times the leading coefficient are those of a monic polynomial.
    let mut monic = Polynomial::term(Monomial::power(main, degree), tower.ground.one());
    for (power, part) in parts.iter().filter(|entry| entry.0.degree() < degree) {
        monic = &monic
            + &part
                .times(
                    &leading.power((degree - 1 - power.degree()).into(), control)?,
                    control,
                )?
                .beside(power);
    }
    let mut samples = Vec::new();
    for _ in 0..POINTS {
        let value = |&variable: &Variable| (variable, points.coordinate(tower).into());
        let point: Values = variables[1..].iter().map(value).collect();
        samples.push((
            tower.factor(
                &monic.substitute(&point, control)?.coefficients_in(main),
                control,
            )?,
            point,
        ));
    }
    points.rounds += 1;
    samples.sort_by_key(|(factors, _)| {
        (
            Reverse(factors.iter().map(|own| own.0.len() - 1).sum::<usize>()),
            factors.len(),
        )
    });
    let (factors, point) = samples.swap_remove(0);
    if let Some(repeats @ 2..) = factors.iter().map(|own| own.1).max() {
        return Ok(Lifted::Derivative(
            (1..repeats).fold(polynomial.clone(), |own, _| own.derivative(main)),
        ));
    }
    let shift = |sign: &Number| -> Values {
        point
            .iter()
            .map(|(&own, value)| (own, Polynomial::from(own).plus_multiple(sign, value)))
            .collect()
    };
    let centred = monic.substitute(&shift(&Number::ONE), control)?;
    // The smallest subset that lifts gives an irreducible factor.
    for size in 1..=factors.len() / 2 {
        let (mut subset, mut goes_on) = (Vec::from_iter(0..size), true);
        while goes_on {
            let start = subset.iter().fold(vec![Number::ONE], |product, &index| {
                univariate::multiply(&product, &factors[index].0)
            });
            if let Some(factor) = lifted(&centred, main, &start, control)? {
                let mut back = shift(&Number::MINUS_ONE);
                back.insert(main, leading.beside(&main.into()));
                return Ok(Lifted::Factor(factor.substitute(&back, control)?, leading));
            }
            goes_on = advance(&mut subset, factors.len());
        }
    }
    Ok(Lifted::Factor(polynomial.clone(), leading))
}
