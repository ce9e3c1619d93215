//! The factors of a polynomial that has no repeated root in its first variable, and no factor without
//! that variable.
//!
//! With the other variables at a point it is factored in one variable. Zippel's interpolation then
//! brings them back one by one. Factors that a new variable shows to belong together are joined, so
//! those that remain are irreducible. The result is checked by exact division.

use num_bigint::BigUint;

use super::bivariate::HenselMethod;
use crate::algebra::error::Result;
use crate::algebra::finite::cantor_zassenhaus::irreducible_factors;
use crate::algebra::gcd::univariate::squarefree_part;
use crate::algebra::modular::driver::{Problem, initial_field_size};
use crate::algebra::modular::function_fields::FunctionField;
use crate::algebra::modular::reduction::{Levels, degree};
use crate::algebra::modular::samples::SamplePoints;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::coefficient::{Number, Numbers, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::numbers::sparse_quotient;
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::univariate::arithmetic::{Polynomials, Univariate};
use crate::control::Control;
use crate::sorting::Sorting;

/// The coordinates of the first point are drawn from this many integers. Larger ones slow the
/// factoring in one variable, and smaller ones too often make a coefficient vanish. The value is a
/// rough guess, and the range doubles after each failure.
const FIRST_RANGE: u64 = 100;

/// The distinct monic irreducible factors of a monic polynomial in one variable.
pub type UnivariateFactoring<'a> = &'a dyn Fn(&[Number]) -> Result<Vec<Vec<Number>>>;

/// The field of the coefficients, with its method for factoring in one variable.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub ground: GroundField,
    pub levels: &'a Levels,
    pub factor_univariate: UnivariateFactoring<'a>,
}

impl Field<'_> {
    fn has_moduli(&self) -> bool {
        self.levels.iter().any(|level| level.tier != Tier::Constant)
    }
}

/// The product of one or more factors.
fn product<R: Ring>(
    sampler: &Sampler<'_, R>,
    factors: &[&Sparse<R::Element>],
) -> Result<Sparse<R::Element>> {
    let mut others = factors[1..].iter();
    others.try_fold(factors[0].clone(), |product, factor| {
        product.times(sampler.ring, factor, sampler.control)
    })
}

/// Lifts the factors of `restrictions[0]` to monic factors of the polynomial in all variables.
/// `restrictions[j]` has the variables after x_j at the point. `None` means that a point was
/// unlucky.
fn lift<R: Ring>(
    sampler: &mut Sampler<'_, R>,
    restrictions: &[Sparse<R::Element>],
    point: &[R::Element],
    univariate_factors: &[Univariate<R>],
) -> Result<Option<Vec<Sparse<R::Element>>>> {
    let (ring, variables) = (sampler.ring, point.len());
    let mut factors: Vec<_> = univariate_factors
        .iter()
        .map(|factor| Sparse::univariate(factor, variables))
        .collect();
    let mut variable = 1;
    while variable < variables && factors.len() > 1 {
        let (mut hensel, step) = (HenselMethod::default(), (variable, &point[variable]));
        if let Some(lifted) =
            sampler.add_variable(&[&restrictions[variable]], &factors, step, &mut hensel)?
        {
            (factors, variable) = (lifted, variable + 1);
            continue;
        }
        // Factors may be joined only if they multiply to the restriction that they came from.
        let recombined = product(sampler, &factors.iter().collect::<Vec<_>>())?;
        let is_right = recombined.monic(ring)? == restrictions[variable - 1].monic(ring)?;
        let Some(partition) = hensel
            .partition
            .filter(|classes| is_right && classes.len() < factors.len())
        else {
            return Ok(None);
        };
        let join = |class: &Vec<usize>| {
            product(
                sampler,
                &class.iter().map(|&i| &factors[i]).collect::<Vec<_>>(),
            )
        };
        factors = partition.iter().map(join).collect::<Result<_>>()?;
    }
    if factors.len() == 1 {
        factors = vec![restrictions[variables - 1].clone()];
    }
    factors
        .iter()
        .map(|factor| factor.monic(ring))
        .collect::<Result<_>>()
        .map(Some)
}

/// The problem of factoring over a finite field. It is solved over an extension with enough points,
/// and conjugate factors are then multiplied together.
struct OverFiniteField<'a> {
    polynomial: &'a Sparse<Number>,
    /// The degree of the field of the coefficients over its prime field.
    dimension: usize,
}

impl Problem for OverFiniteField<'_> {
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let (ring, control) = (sampler.ring, sampler.control);
        let point = sampler.point(self.polynomial.variables());
        let restrictions = self.polynomial.try_map(reduce)?.restrictions(ring, &point);
        let image = restrictions[0].to_univariate();
        if !self.polynomial.has_degree_of(&image)
            || !Polynomials(ring).is_squarefree(&image, control)?
        {
            return Ok(None);
        }
        let univariate_factors =
            irreducible_factors(ring, &Polynomials(ring).monic(&image)?, control)?;
        let Some(mut factors) = lift(sampler, &restrictions, &point, &univariate_factors)? else {
            return Ok(None);
        };
        // A factor over the smaller field is the product of the conjugates of one over the larger.
        let size = BigUint::from(ring.characteristic().0).pow(self.dimension as u32);
        let mut norms = Vec::new();
        while let Some(factor) = factors.pop() {
            let mut orbit = vec![factor];
            // In a proper extension, the map a -> a^size is followed until the orbit closes.
            while ring.dimension() > self.dimension {
                let conjugate = orbit[orbit.len() - 1].map(|value| ring.power(value, &size));
                match factors.iter().position(|other| *other == conjugate) {
                    Some(place) => orbit.push(factors.remove(place)),
                    None => break,
                }
            }
            norms.push(product(sampler, &orbit.iter().collect::<Vec<_>>())?);
        }
        Ok(Some(norms))
    }
}

/// The problem of lifting the exact factors at a point of the coefficient field itself. Starting
/// from those makes every prime give the same factors.
struct FromExactFactors<'a> {
    polynomial: &'a Sparse<Number>,
    point: Vec<Number>,
    univariate_factors: Vec<Vec<Number>>,
}

impl Problem for FromExactFactors<'_> {
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let reduce_all =
            |numbers: &[Number]| numbers.iter().map(reduce).collect::<Result<Vec<_>>>();
        let point = reduce_all(&self.point)?;
        let univariate_factors = self
            .univariate_factors
            .iter()
            .map(|factor| reduce_all(factor))
            .collect::<Result<Vec<_>>>()?;
        let restrictions = self
            .polynomial
            .try_map(reduce)?
            .restrictions(sampler.ring, &point);
        if !self
            .polynomial
            .has_degree_of(&restrictions[0].to_univariate())
        {
            return Ok(None);
        }
        lift(sampler, &restrictions, &point, &univariate_factors)
    }
}

/// The factors, if they multiply to the polynomial up to a constant. It is divided by all but the
/// longest, which must then remain.
fn checked(
    polynomial: &Sparse<Number>,
    mut factors: Vec<Sparse<Number>>,
    control: &Control,
) -> Result<Option<Vec<Sparse<Number>>>> {
    factors.order_by_key(|factor| factor.0.len());
    let mut cofactor = polynomial.clone();
    for factor in &factors[..factors.len() - 1] {
        match sparse_quotient(&cofactor, factor, control)? {
            Some(quotient) => cofactor = quotient,
            None => return Ok(None),
        }
    }
    Ok((Some(&cofactor.monic(&Numbers)?) == factors.last()).then_some(factors))
}

/// The monic irreducible factors of a polynomial that has no repeated root in its first variable,
/// and no factor without that variable.
pub fn separable_factors(
    polynomial: &Sparse<Number>,
    field: Field<'_>,
    control: &Control,
) -> Result<Vec<Sparse<Number>>> {
    let variables = polynomial.variables();
    let (leading_exponents, _) = &polynomial.0[0];
    // Every factor has the first variable, so a polynomial that is linear in it is irreducible.
    if leading_exponents[0] == 1 {
        return Ok(vec![polynomial.monic(&Numbers)?]);
    }
    if variables == 1 {
        let factors = (field.factor_univariate)(&POLYNOMIALS.monic(&polynomial.to_univariate())?)?;
        return Ok(factors
            .iter()
            .map(|factor| Sparse::univariate(factor, 1))
            .collect());
    }
    let check = |factors| checked(polynomial, factors, control);
    let function_field = FunctionField::new(field.levels);
    let mut driver = function_field.driver(field.ground, initial_field_size(polynomial), control);
    let mut samples = SamplePoints::new(field.ground, field.levels, FIRST_RANGE);
    loop {
        control.check()?;
        if field.ground != GroundField::Rationals && !field.has_moduli() {
            let dimension = degree(field.levels);
            match driver.attempt(
                &OverFiniteField {
                    polynomial,
                    dimension,
                },
                check,
            )? {
                Some(factors) => return Ok(factors),
                None => continue,
            }
        }
        let point: Vec<Number> = (0..variables).map(|_| samples.next()).collect();
        samples.widen();
        let image = polynomial.clone().restrictions(&Numbers, &point)[0].to_univariate();
        if !polynomial.has_degree_of(&image) {
            continue;
        }
        let image = POLYNOMIALS.monic(&image)?;
        if squarefree_part(&image, control)?.len() < image.len() {
            continue;
        }
        let univariate_factors = (field.factor_univariate)(&image)?;
        // The image has the full degree, so a factorization of the polynomial would show in it.
        if univariate_factors.len() == 1 {
            return Ok(vec![polynomial.monic(&Numbers)?]);
        }
        let problem = FromExactFactors {
            polynomial,
            point,
            univariate_factors,
        };
        let found = function_field.attempt(&mut driver, &problem, check)?;
        if let Some(factors) = found {
            return Ok(factors);
        }
    }
}
