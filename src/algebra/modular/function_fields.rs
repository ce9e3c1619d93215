//! Problems over a field with moduli, after van Hoeij and Monagan.
//!
//! At values of the transcendental moduli, the algebraic ones generate a finite ring, in which the problem
//! is solved. The coordinates of the answer are rational functions of those values. They are interpolated
//! one modulus at a time, all together: coordinate i is the coefficient of x_0^i in one polynomial, whose
//! other variables x_1, x_2, ... are the transcendental moduli.

use std::sync::Arc;

use super::driver::{Driver, Problem, unless_unlucky};
use super::rational_functions::CauchyInterpolation;
use super::reduction::{Levels, coordinates, degree, of_tier, with_coordinates};
use crate::algebra::error::{Error, Result};
use crate::algebra::finite::tower::FiniteTower;
use crate::algebra::multivariate::bivariate::{Bivariate, at_y};
use crate::algebra::multivariate::sparse::{Exponents, Sparse};
use crate::algebra::multivariate::zippel::{BivariateMethod, Sampler};
use crate::algebra::number::coefficient::{Number, NumberField, Numbers};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::flattening::{Moduli, in_last_modulus};
use crate::algebra::number::ground::GroundField;
use crate::algebra::ring::axioms::{Coordinates, FiniteRing, Ring};
use crate::algebra::ring::prime::Pseudorandom;
use crate::algebra::univariate::arithmetic::{Polynomials, Univariate};
use crate::control::Control;

/// The least size of a finite field for a problem with moduli. In a much smaller one, one of the
/// many images would nearly always be spoilt by a divisor of zero. The value is a rough guess:
/// after a failure the driver takes a larger field.
const MIN_FIELD_SIZE: u64 = 20_000;

/// The interpolation gives up once the points that failed outnumber the good ones by this many,
/// since the cause is then hardly the values of the moduli. The value is a rough guess: giving up
/// too early only costs a new attempt.
const SPARE_FAILURES: i32 = 8;

/// A field with moduli, as the levels of its tower sorted by their tiers.
pub struct FunctionField {
    constants: Vec<Arc<NumberField>>,
    /// The last modulus comes first, as in `Moduli`.
    transcendental: Vec<Arc<NumberField>>,
    algebraic: Vec<Arc<NumberField>>,
}

impl FunctionField {
    pub fn new(levels: &Levels) -> FunctionField {
        let mut transcendental = of_tier(levels, Tier::Transcendental);
        transcendental.reverse();
        FunctionField {
            constants: of_tier(levels, Tier::Constant),
            transcendental,
            algebraic: of_tier(levels, Tier::AlgebraicModulus),
        }
    }

    fn has_moduli(&self) -> bool {
        !self.transcendental.is_empty() || !self.algebraic.is_empty()
    }

    /// A driver over the constants of this field, for `attempt`.
    pub fn driver<'a>(
        &'a self,
        ground: GroundField,
        points: u64,
        control: &'a Control,
    ) -> Driver<'a> {
        let points = if self.has_moduli() {
            points.max(MIN_FIELD_SIZE)
        } else {
            points
        };
        Driver::new(ground, &self.constants, points, control)
    }

    /// `Driver::attempt` over this field, for a problem whose polynomials are monic.
    pub fn attempt<T>(
        &self,
        driver: &mut Driver<'_>,
        problem: &impl Problem,
        mut check: impl FnMut(Vec<Sparse<Number>>) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        if !self.has_moduli() {
            return driver.attempt(problem, check);
        }
        let interpolations = self
            .transcendental
            .iter()
            .map(|_| CauchyInterpolation::default());
        let over_moduli = OverModuli {
            problem,
            field: self,
            interpolations: interpolations.collect(),
        };
        driver.attempt(&over_moduli, |flat| match flat.first() {
            Some(flat) => check(self.polynomials(flat)?),
            None => check(Vec::new()),
        })
    }

    /// Unpacks the answer of `OverModuli`, whose exponents are an `Entry` and then those of the
    /// transcendental moduli, into monic polynomials over this field.
    fn polynomials(&self, flat: &Sparse<Number>) -> Result<Vec<Sparse<Number>>> {
        let generators: Vec<Number> = self
            .transcendental
            .iter()
            .map(NumberField::generator_value)
            .collect();
        let entries = Moduli::of(&generators).nested(flat).0;
        // An entry is the index of a polynomial at 0, a monomial in 1..last, and the place of a
        // coordinate at `last`. The entries descend, so the polynomials come last to first.
        let last = entries[0].0.len() - 1;
        let term = |run: &[(Entry, Number)]| {
            let mut parts = vec![Number::ZERO; degree(&self.algebraic)];
            for (entry, value) in run {
                parts[entry[last] as usize] = value.clone();
            }
            (
                run[0].0[1..last].into(),
                with_coordinates(&parts, &self.algebraic),
            )
        };
        let polynomial = |run: &[(Entry, Number)]| {
            let terms = run.chunk_by(|a, b| a.0[..last] == b.0[..last]).map(term);
            Sparse(terms.collect()).monic(&Numbers)
        };
        entries
            .chunk_by(|a, b| a.0[0] == b.0[0])
            .rev()
            .map(polynomial)
            .collect()
    }
}

/// Names one coordinate of the answer: the place of its polynomial, its monomial, and its place among the
/// coordinates over the rational functions.
type Entry = Exponents;

/// A problem over a field with moduli, restated as one over the constants.
struct OverModuli<'a, P> {
    problem: &'a P,
    field: &'a FunctionField,
    interpolations: Vec<CauchyInterpolation>,
}

/// The problem as a function of the transcendental moduli, over one image of the constants.
struct Fibres<'a, P, R: Ring> {
    over_moduli: &'a OverModuli<'a, P>,
    ring: &'a R,
    reduce: &'a dyn Fn(&Number) -> Result<R::Element>,
    rng: Pseudorandom,
    control: &'a Control,
}

impl<P: Problem, R: FiniteRing> Fibres<'_, P, R> {
    /// The value at a point of a rational function of the transcendental moduli.
    fn value(&self, function: &Number, point: &[R::Element]) -> Result<R::Element> {
        if let Some(fraction) = function.fraction() {
            let inverse = self
                .ring
                .inverse(&self.value(&fraction.denominator, point)?)?;
            return Ok(self
                .ring
                .times(&self.value(&fraction.numerator, point)?, &inverse));
        }
        let Some(polynomial) = in_last_modulus(function) else {
            return (self.reduce)(function);
        };
        let moduli = &self.over_moduli.field.transcendental;
        // The moduli, and the coordinates of the point, go by descending level.
        let place = moduli.partition_point(|modulus| modulus.level > polynomial.field.level);
        let values = polynomial
            .coefficients
            .iter()
            .map(|part| self.value(part, point));
        Ok(Polynomials(self.ring).value_at(&values.collect::<Result<Vec<_>>>()?, &point[place]))
    }

    /// The image of a number at a point, in the finite tower that the algebraic moduli `levels`
    /// generate there.
    fn image(&self, number: &Number, levels: &Levels, point: &[R::Element]) -> Result<Coordinates> {
        let mut residues = Coordinates::new();
        for (place, part) in coordinates(number, levels).iter().enumerate() {
            let value = self.value(part, point)?;
            if !self.ring.is_zero(&value) {
                residues.resize(place * self.ring.dimension(), 0);
                residues.extend(self.ring.coordinates(&value));
            }
        }
        Ok(residues)
    }

    /// The coordinates of the answer at a point, by their entries.
    fn solve_at(&mut self, point: &[R::Element]) -> Result<Option<Sparse<R::Element>>> {
        let (ring, levels) = (self.ring, &self.over_moduli.field.algebraic);
        let mut tower = FiniteTower::of(ring);
        for (place, level) in levels.iter().enumerate() {
            let relation = level
                .relation
                .iter()
                .map(|value| self.image(value, &levels[..place], point));
            tower = tower.extended(relation.collect::<Result<_>>()?);
        }
        let mut rng = Pseudorandom::new(self.rng.step() / 2);
        let mut sampler = Sampler {
            ring: &tower,
            random: &mut || ring.coordinates(&ring.random(&mut rng)),
            control: self.control,
        };
        let Some(answer) = self
            .over_moduli
            .problem
            .solve(&mut sampler, &|number| self.image(number, levels, point))?
        else {
            return Ok(None);
        };
        let mut terms = Vec::new();
        for (index, polynomial) in (0..).zip(&answer) {
            for (exponents, value) in &polynomial.0 {
                for (place, part) in (0..).zip(value.chunks(ring.dimension())) {
                    terms.push((
                        [&[index], &exponents[..], &[place]].concat().into(),
                        ring.element(part),
                    ));
                }
            }
        }
        Ok(Some(Sparse::new(terms)))
    }
}

/// The answer along a line on which one modulus varies.
struct Line<'a, 'b, P, R: Ring> {
    fibres: &'a mut Fibres<'b, P, R>,
    /// The entries that were nonzero at the first point, in descending order.
    entries: &'a [Entry],
    interpolation: &'a CauchyInterpolation,
}

impl<P: Problem, R: FiniteRing> BivariateMethod<R> for Line<'_, '_, P, R> {
    /// The single input describes the line: its coefficient of x_0^i is the value of modulus i.
    fn find(
        &mut self,
        inputs: &[Bivariate<R>],
        _: &[Univariate<R>],
        _: &R::Element,
        sampler: &mut Sampler<'_, R>,
    ) -> Result<Option<Vec<Bivariate<R>>>> {
        let (ring, count, mut spare_failures) =
            (sampler.ring, self.entries.len() + 1, SPARE_FAILURES);
        let values_at = |value: &R::Element| {
            let found = unless_unlucky(self.fibres.solve_at(&at_y(ring, &inputs[0], value)))?;
            let values = found.and_then(|found| values_at_entries(ring, &found, self.entries));
            spare_failures += if values.is_some() { 1 } else { -1 };
            if spare_failures == 0 {
                // The driver takes this error as a sign of a bad prime or point.
                Err(Error::DivisionByZero)
            } else {
                Ok(values)
            }
        };
        // A wrong image never fits, so in a small field the search must end well before the points do.
        let max_points = usize::try_from(ring.size().sqrt()).unwrap_or(usize::MAX);
        let numerators = self
            .interpolation
            .numerators(sampler, count, max_points, values_at)?;
        Ok(numerators.map(|numerators| vec![numerators]))
    }
}

/// The coordinates of an answer at the given entries, followed by a 1. `None` if it has a nonzero
/// coordinate at any other entry.
fn values_at_entries<R: Ring>(
    ring: &R,
    found: &Sparse<R::Element>,
    entries: &[Entry],
) -> Option<Vec<R::Element>> {
    let mut values = vec![R::Element::default(); entries.len()];
    for (entry, value) in &found.0 {
        values[entries.binary_search_by(|other| entry.cmp(other)).ok()?] = value.clone();
    }
    values.push(ring.one());
    Some(values)
}

impl<P: Problem> Problem for OverModuli<'_, P> {
    const GAINS_FROM_TABLES: bool = false;

    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let (ring, variables) = (sampler.ring, 1 + self.field.transcendental.len());
        let point = sampler.point(variables);
        // No modulus takes the value `point[0]`, so it seeds the random points of the fibres. How
        // its bits are mixed is arbitrary.
        let seed = ring
            .coordinates(&point[0])
            .iter()
            .fold(1, |seed, residue| seed << 1 ^ residue);
        let mut fibres = Fibres {
            over_moduli: self,
            ring,
            reduce,
            rng: Pseudorandom::new(seed >> 4),
            control: sampler.control,
        };
        let first = match fibres.solve_at(&point[1..])? {
            Some(first) if first.0.is_empty() => return Ok(Some(Vec::new())),
            Some(first) => first,
            None => return Ok(None),
        };
        let (entries, mut values): (Vec<Entry>, Vec<_>) = first.0.into_iter().unzip();
        values.push(ring.one());
        let mut known = vec![Sparse::univariate(&values, variables)];

        // The input for `Line` is the sum of x_0^(j-1) x_j over the moduli x_j, so that its images
        // tell at which point they were taken. One further term, with the coefficient 1, keeps the
        // degree in x_0 fixed.
        let term = |modulus: usize| {
            let exponents = (0..variables).map(|x| {
                if x == 0 {
                    modulus - 1
                } else {
                    usize::from(x == modulus)
                }
            });
            (
                exponents.map(|exponent| exponent as u32).collect(),
                ring.one(),
            )
        };
        let moduli = Sparse::new((1..=variables).map(term).collect()).restrictions(ring, &point);
        for (variable, interpolation) in (1..).zip(&self.interpolations) {
            let mut line = Line {
                fibres: &mut fibres,
                entries: &entries,
                interpolation,
            };
            match sampler.add_variable(
                &[&moduli[variable]],
                &known,
                (variable, &point[variable]),
                &mut line,
            )? {
                Some(extended) => known = extended,
                None => return Ok(None),
            }
        }
        // Each power of x_0 is replaced by its entry. The highest has none: it belongs to the
        // appended 1, and so holds the common denominator, which is dropped.
        let named = known[0]
            .monic(ring)?
            .0
            .into_iter()
            .filter_map(|(exponents, value)| {
                let entry = entries.get(exponents[0] as usize)?;
                Some(([&entry[..], &exponents[1..]].concat().into(), value))
            });
        Ok(Some(vec![Sparse::new(named.collect())]))
    }
}
