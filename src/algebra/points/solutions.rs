//! All solutions, by Rouillier's rational univariate representation.
//!
//! Let a linear form t tell the solutions apart, and let f(T) have its values as simple roots. For an
//! element v of the quotient ring, Tr(v) is the trace of multiplication by v. It is the sum of the
//! values of v at the solutions, with their multiplicities. So
//!
//! ```text
//! g_v(T) = the polynomial part of f(T) * sum over k of Tr(v t^k)/T^(k+1)
//! ```
//!
//! gives v = g_v(t)/g_1(t) at each of them.

use super::conjugates::Conjugates;
use super::quotient_ring::{Element, Functional, QuotientRing, composed, evaluate};
use super::wiedemann::Representation;
use crate::algebra::error::Result;
use crate::algebra::ideal::f4::reduced_basis;
use crate::algebra::ideal::hilbert::dimension_and_degree;
use crate::algebra::ideal::monomial_table::WeightOrder;
use crate::algebra::ideal::triangular::triangular_weights;
use crate::algebra::linear::combination::Combination;
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::lazy_sum::LazySum;
use crate::algebra::number::size::lcm_of_denominators;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::tower::Tower;
use crate::algebra::variable::Variable;
use crate::choices::Choice;
use crate::control::Control;
use crate::sorting::Sorting;

/// Modulo a prime a linear form has few values, and perhaps none tells many solutions apart. After
/// this many mixed forms have failed, the ideal is split into components instead. The value is a
/// rough guess: a larger one wastes attempts, and a smaller one costs a Groebner basis for each
/// component.
const FORMS_MODULO_P: u64 = 100;

/// Below this many solutions the traces are quick, and need no random check.
const FEWEST_THROUGH_PRIMES: usize = 20;

/// With short numbers in the Groebner basis the traces stay quick for longer. Among the vacua of simple
/// singularities they win at 56 solutions, and lose at 252.
const FEWEST_WITH_SHORT_NUMBERS: usize = 100;

/// Numbers count as short up to this many bits. The value is a rough guess, and affects only the speed.
const SHORT_BITS: u64 = 128;

/// How many forms in several variables are tried through primes, after the variables themselves. If
/// the solutions are simple, almost every form separates them. If they are not, every attempt is
/// wasted. So the value is small, but a rough guess: the traces take over after it.
const MIXED_FORMS_THROUGH_PRIMES: usize = 4;

pub enum Solutions {
    /// Finitely many solutions, in sets of conjugates that are sorted by degree.
    Isolated(Vec<Conjugates>),
    /// The solutions form a set of this positive dimension.
    Dimension(usize),
}

/// The functionals v -> Tr(v t^k), for k from 0 through the dimension of the ring.
struct Traces(Vec<Functional>);

impl Traces {
    fn new(
        ring: &mut QuotientRing,
        trace: &[Number],
        form: &Combination<usize>,
        control: &Control,
    ) -> Result<Traces> {
        let (matrix, mut functionals) = (ring.multiplication(form, control)?, vec![trace.to_vec()]);
        control.begin_steps(ring.dimension());
        for k in 0..ring.dimension() {
            functionals.push(composed(&functionals[k], &matrix, control)?);
            control.finish_step();
        }
        Ok(Traces(functionals))
    }

    /// The characteristic polynomial of t, from the Tr(t^k) by Newton's identities.
    fn characteristic_polynomial(
        &self,
        ground: GroundField,
        control: &Control,
    ) -> Result<Vec<Number>> {
        // The coefficients from the highest down obey k c_k = -(sum of c_j Tr(t^(k-j)) over j < k).
        // The first standard monomial is 1, so entry 0 of functional k is Tr(t^k).
        let mut descending = vec![ground.one()];
        for k in 1..self.0.len() {
            control.check()?;
            let sum = LazySum::of_products(
                descending
                    .iter()
                    .zip(self.0[1..=k].iter().rev().map(|trace| &trace[0])),
            );
            descending.push(-&(&sum * &ground.reciprocal(k as i64)?));
        }
        descending.reverse();
        Ok(descending)
    }

    /// The polynomial g_v for an element v, where f is `squarefree`.
    fn numerator(
        &self,
        squarefree: &[Number],
        element: &Element,
        control: &Control,
    ) -> Result<Vec<Number>> {
        let traces: Vec<Number> = self.0[..squarefree.len() - 1]
            .iter()
            .map(|trace| evaluate(trace, element))
            .collect();
        // The coefficient of T^(start-1) is the sum of f_(start+k) Tr(v t^k) over k.
        let coefficient = |start: usize| {
            Ok(control
                .check()
                .map(|()| LazySum::of_products(squarefree[start..].iter().zip(&traces)))?)
        };
        Ok(POLYNOMIALS.trimmed(
            (1..squarefree.len())
                .map(coefficient)
                .collect::<Result<_>>()?,
        ))
    }

    /// The functional v -> Tr(v p(t)) for a polynomial p.
    fn times_polynomial(&self, polynomial: &[Number]) -> Functional {
        (0..self.0.len() - 1)
            .map(|index| {
                LazySum::of_products(
                    polynomial
                        .iter()
                        .zip(self.0.iter().map(|trace| &trace[index])),
                )
            })
            .collect()
    }
}

/// The irreducible factors of a monic polynomial, with their multiplicities. Its roots are first
/// scaled to clear the denominators, by a factor that grows only when a coefficient requires it.
fn irreducible_factors(
    monic: &[Number],
    tower: &Tower,
    control: &Control,
) -> Result<Vec<(Vec<Number>, u32)>> {
    // Scaling the roots multiplies coefficient k from the top by scale^k, which is `power`.
    let (mut scale, mut power) = (Number::ONE, Number::ONE);
    for (k, coefficient) in monic.iter().rev().enumerate() {
        let missing = Number::from(lcm_of_denominators([&(coefficient * &power)]));
        scale = &scale * &missing;
        power = if missing.is_one() {
            &power * &scale
        } else {
            scale.power(k as u64 + 1)?
        };
    }
    let (scaled, inverse_scale) = (
        POLYNOMIALS.with_roots_scaled(monic, &scale),
        scale.inverse()?,
    );
    let mut factors = tower.factor(&scaled, control)?;
    // The order of conjugate factors must not depend on constants that have nothing to do with them.
    let needed = tower.of_numbers(factors.iter().flat_map(|(factor, _)| factor));
    if needed.degree() > 1 && needed.degree() < tower.degree() {
        factors = needed.factor(&scaled, control)?;
    }
    Ok(factors
        .into_iter()
        .map(|(factor, multiplicity)| {
            (
                POLYNOMIALS.with_roots_scaled(&factor, &inverse_scale),
                multiplicity,
            )
        })
        .collect())
}

/// The solutions in terms of the form t, or `None` if t does not tell them apart. The first
/// `elements` are the variables, and `factors` are those of the characteristic polynomial of t.
fn solutions_by_traces(
    ring: &mut QuotientRing,
    traces: &Traces,
    elements: &[Element],
    characteristic: Vec<Number>,
    factors: Vec<(Vec<Number>, u32)>,
    control: &Control,
) -> Result<Option<Vec<Conjugates>>> {
    control.enter("solutions", None);
    let has_repeats = factors.iter().any(|&(_, multiplicity)| multiplicity > 1);
    let product = |product: Vec<Number>, (factor, _): &(Vec<Number>, u32)| {
        POLYNOMIALS.multiply(&product, factor)
    };
    let squarefree = if has_repeats {
        factors.iter().fold(vec![ring.ground.one()], product)
    } else {
        characteristic
    };
    let denominator =
        traces.numerator(&squarefree, &Element::term(0, ring.ground.one()), control)?;
    let numerators = elements
        .iter()
        .map(|element| traces.numerator(&squarefree, element, control))
        .collect::<Result<Vec<_>>>()?;
    // Without a repeated root, t has as many values as there are solutions, and so tells them
    // apart. Otherwise that must be checked.
    if has_repeats {
        // For a variable x, the element x g_1(t) - g_x(t) vanishes at all solutions exactly if all
        // its multiples have trace zero.
        let common = traces.times_polynomial(&denominator);
        for (place, numerator) in numerators[..ring.variables.len()].iter().enumerate() {
            if ring.composed_with_variable(&common, place, control)?
                != traces.times_polynomial(numerator)
            {
                return Ok(None);
            }
        }
    }
    let conjugates = |(factor, multiplicity)| {
        Conjugates::new(factor, multiplicity, &numerators, &denominator, control)
    };
    factors
        .into_iter()
        .map(conjugates)
        .collect::<Result<_>>()
        .map(Some)
}

/// The linear forms that are tried as t: the variables from the lightest up, and then the mixed
/// forms with the coefficients (..., b^2, b, 1) for b = 1, 2, .... No hyperplane holds `count` of
/// those, so in characteristic zero only finitely many fail.
fn candidate_forms(count: usize) -> impl Iterator<Item = Result<Combination<usize>>> {
    let single = (0..count)
        .rev()
        .map(|place| Ok(Combination::term(place, Number::ONE)));
    let mixed = move |base: i64| {
        (0..count)
            .map(|place| Ok((place, Number::from(base).power((count - 1 - place) as u64)?)))
            .collect()
    };
    single.chain((1..).map(mixed))
}

/// The solutions by Wiedemann's method, in terms of the first form that tells them apart. `None` if
/// the ring is small or not defined over the rationals, or if the solutions are not seen to be
/// simple.
fn solutions_through_primes(
    ring: &mut QuotientRing,
    elements: &[Element],
    tower: &Tower,
    control: &Control,
) -> Result<Option<Vec<Conjugates>>> {
    control.enter("solutions", None);
    let (count, mut passed_over) = (ring.variables.len(), Vec::<Representation<'_>>::new());
    for form in candidate_forms(count).take(count + MIXED_FORMS_THROUGH_PRIMES) {
        let Some(representation) =
            Representation::new(ring.multiplication(&form?, control)?, elements)
        else {
            break;
        };
        let Some(mut numerators) = representation.find(control)? else {
            passed_over.push(representation);
            continue;
        };
        // The form must be the one that the traces would choose, so every earlier one must truly
        // fail.
        for earlier in &passed_over {
            if !earlier.has_repeated_root(control)? {
                return Ok(None);
            }
        }
        // The list starts with f. All solutions are simple, so g_1 is f'.
        let characteristic = numerators.remove(0);
        let denominator = POLYNOMIALS.derivative(&characteristic);
        let factors = irreducible_factors(&characteristic, tower, control)?.into_iter();
        let sets = factors
            .map(|(factor, _)| Conjugates::new(factor, 1, &numerators, &denominator, control));
        return sets.collect::<Result<_>>().map(Some);
    }
    Ok(None)
}

/// Solves the equations `generators` = 0. A solution lists the values of the variables in the order
/// of `weighted`, and then those of the `further` polynomials. The weights serve the Groebner
/// basis, and any positive ones do.
pub fn solve(
    generators: &[Polynomial],
    weighted: &[(Variable, i64)],
    further: &[Polynomial],
    tower: &Tower,
    control: &Control,
) -> Result<Solutions> {
    let order = WeightOrder::heaviest_first(weighted.to_vec());
    // The solutions do not depend on the order of the basis, and a triangular system is one already.
    let quickest = triangular_weights(generators, weighted.len())
        .map_or_else(|| order.clone(), WeightOrder::heaviest_first);
    let groebner = reduced_basis(generators, quickest, control)?;
    // The exponents are dropped, since the radical of the leading ideal has the same dimension.
    let leading = groebner
        .iter()
        .map(|(leading, _)| leading.variables().map(|variable| (variable, 1)).collect());
    match dimension_and_degree(leading.collect(), weighted.len(), control)? {
        None => return Ok(Solutions::Isolated(Vec::new())),
        Some((dimension @ 1.., _)) => return Ok(Solutions::Dimension(dimension)),
        Some(_) => {}
    }
    let mut ring = QuotientRing::new(&groebner, &order.variables, tower.ground, control)?;
    // Newton's identities divide by the integers up to the dimension.
    tower
        .ground
        .expect_characteristic_above(ring.dimension() as u64)?;
    let polynomials = order
        .variables
        .iter()
        .map(|&variable| variable.into())
        .chain(further.iter().cloned());
    let elements = polynomials
        .map(|polynomial| ring.class(&polynomial, control))
        .collect::<Result<Vec<_>>>()?;
    // The ring has its variables heaviest first, and the caller wants the order of `weighted`.
    let in_given_order = |mut sets: Vec<Conjugates>| {
        for set in &mut sets {
            let mut values: Vec<_> = order
                .variables
                .iter()
                .zip(set.numerators.drain(..weighted.len()))
                .collect();
            values.order_by_key(|(variable, _)| {
                weighted.iter().position(|(given, _)| given == *variable)
            });
            set.numerators
                .splice(..0, values.into_iter().map(|(_, numerator)| numerator));
        }
        sorted(sets)
    };
    let gains = gains_from_primes(&groebner, ring.dimension());
    if ring.ground == GroundField::Rationals
        && control.decide(Choice::SolvingThroughPrimes, gains)
        && let Some(sets) = solutions_through_primes(&mut ring, &elements, tower, control)?
    {
        return Ok(in_given_order(sets));
    }
    let trace = ring.trace(control)?;
    type Factors = Vec<(Vec<Number>, u32)>;
    // The first form with a reducible characteristic polynomial can split the ideal, if no form
    // separates the solutions.
    let mut splitting: Option<(Polynomial, Factors)> = None;
    for (form, attempt) in candidate_forms(weighted.len()).zip(0u64..) {
        // For the mixed form with the base b this is b - 1. Once that reaches the characteristic,
        // the forms repeat.
        let failed_mixed_forms = attempt.saturating_sub(weighted.len() as u64);
        let base_in_range = tower.ground.expect_characteristic_above(failed_mixed_forms);
        let is_hopeless = base_in_range.is_err()
            || tower.ground != GroundField::Rationals && failed_mixed_forms > FORMS_MODULO_P;
        if let Some((form, factors)) = splitting.take_if(|_| is_hopeless) {
            let mut sets = Vec::new();
            for (factor, multiplicity) in factors {
                let component = [
                    generators,
                    &[power_at(&factor, multiplicity, &form, control)?],
                ]
                .concat();
                if let Solutions::Isolated(more) =
                    solve(&component, weighted, further, tower, control)?
                {
                    sets.extend(more);
                }
            }
            return Ok(sorted(sets));
        }
        base_in_range?;
        control.enter("solutions", None);
        let form = form?;
        let traces = Traces::new(&mut ring, &trace, &form, control)?;
        let characteristic = traces.characteristic_polynomial(ring.ground, control)?;
        let factors = irreducible_factors(&characteristic, tower, control)?;
        if splitting.is_none() && factors.len() > 1 {
            let form = form.map_keys(|&place| Monomial::from(order.variables[place]));
            splitting = Some((form.scaled(&ring.ground.one()), factors.clone()));
        }
        let Some(sets) = solutions_by_traces(
            &mut ring,
            &traces,
            &elements,
            characteristic,
            factors,
            control,
        )?
        else {
            continue;
        };
        return Ok(in_given_order(sets));
    }
    unreachable!("the forms do not end")
}

/// f(t)^m for a linear form t. Adding it to the ideal keeps the solutions at which f vanishes, with
/// their multiplicities, if m is that of f in the characteristic polynomial of t.
fn power_at(
    factor: &[Number],
    multiplicity: u32,
    form: &Polynomial,
    control: &Control,
) -> Result<Polynomial> {
    let mut value = Polynomial::zero();
    for coefficient in factor.iter().rev() {
        value = &value.times(form, control)? + &coefficient.clone().into();
    }
    value.power(multiplicity.into(), control)
}

fn sorted(mut sets: Vec<Conjugates>) -> Solutions {
    sets.order_by(|a, b| {
        a.degree()
            .cmp(&b.degree())
            .then_with(|| compare(&a.minimal, &b.minimal))
    });
    Solutions::Isolated(sets)
}

/// Compares polynomials by their coefficients, from the highest down. An irrational coefficient
/// comes after all rational ones, and ties with any other irrational one.
fn compare(left: &[Number], right: &[Number]) -> std::cmp::Ordering {
    let key = |polynomial: &[Number]| {
        polynomial
            .iter()
            .rev()
            .map(|value| (!value.is_rational(), value.to_rational()))
            .collect::<Vec<_>>()
    };
    key(left).cmp(&key(right))
}

/// Whether primes are likely to find so many solutions of a Groebner basis sooner than exact traces.
fn gains_from_primes(groebner: &[(Monomial, Polynomial)], solutions: usize) -> bool {
    let mut terms = groebner.iter().flat_map(|(_, element)| element.iter());
    if terms.any(|(_, coefficient)| coefficient.bits() > SHORT_BITS) {
        solutions >= FEWEST_THROUGH_PRIMES
    } else {
        solutions >= FEWEST_WITH_SHORT_NUMBERS
    }
}
