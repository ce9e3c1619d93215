//! The monic greatest common divisor of sparse polynomials, by Zippel's modular method.
//!
//! Putting all variables but x at a point can only raise the degree of the gcd in x, as long as the
//! leading coefficients do not vanish. So a polynomial of that degree that divides both is the gcd,
//! up to factors without x. Those factors divide all coefficients of the cofactors, which have one
//! variable less. Every result is checked by exact division.

use std::ops::{Div, Mul};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use num_integer::Integer;

use super::brown::Brown;
use crate::algebra::error::Result;
use crate::algebra::modular::driver::{Problem, initial_field_size};
use crate::algebra::modular::function_fields::FunctionField;
use crate::algebra::multivariate::sparse::{Exponents, Sparse};
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::coefficient::{Number, NumberField, Numbers};
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::numbers::{sparse_product, sparse_quotient};
use crate::algebra::ring::axioms::FiniteRing;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::control::Control;
use crate::sorting::Sorting;

/// The monic gcd g of two polynomials a and b.
pub struct CommonDivisor {
    pub divisor: Sparse<Number>,
    /// a/g and b/g.
    pub cofactors: [Sparse<Number>; 2],
}

/// The problem of finding the primitive part of the gcd: the product of its factors that have the
/// first variable.
struct PrimitiveDivisor<'a> {
    pair: [&'a Sparse<Number>; 2],
    /// Often the second polynomial divides the first. That needs no interpolation, so it is
    /// proposed once, as an empty list of polynomials.
    may_propose_second: AtomicBool,
}

impl Problem for PrimitiveDivisor<'_> {
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let (ring, variables) = (sampler.ring, self.pair[0].variables());
        let point = sampler.point(variables);
        let a = self.pair[0].try_map(reduce)?.restrictions(ring, &point);
        let b = self.pair[1].try_map(reduce)?.restrictions(ring, &point);
        let images = [&a, &b].map(|restrictions| restrictions[0].to_univariate());
        let mut degrees = images.iter().zip(self.pair);
        if degrees.any(|(image, polynomial)| !polynomial.has_degree_of(image)) {
            return Ok(None);
        }
        let image = Polynomials(ring).gcd(&images[0], &images[1], sampler.control)?;
        if image.len() == images[1].len() && self.may_propose_second.swap(false, Relaxed) {
            return Ok(Some(Vec::new()));
        }
        let mut known = vec![Sparse::univariate(&image, variables)];
        if image.len() <= 1 {
            // The gcd does not have the first variable, so its primitive part is 1.
            return Ok(Some(vec![known[0].monic(ring)?]));
        }
        for variable in 1..variables {
            let (inputs, step) = ([&a[variable], &b[variable]], (variable, &point[variable]));
            match sampler.add_variable(&inputs, &known, step, &mut Brown)? {
                Some(extended) => known = extended,
                None => return Ok(None),
            }
        }
        Ok(Some(vec![known[0].monic(ring)?]))
    }
}

impl PrimitiveDivisor<'_> {
    /// Accepts a proposed divisor if it divides both polynomials.
    fn check(
        &self,
        mut proposal: Vec<Sparse<Number>>,
        control: &Control,
    ) -> Result<Option<CommonDivisor>> {
        let [a, b] = self.pair;
        // An empty proposal stands for the second polynomial.
        let divisor = proposal.pop().map_or_else(|| b.monic(&Numbers), Ok)?;
        if divisor.is_constant() {
            return Ok(Some(CommonDivisor {
                divisor,
                cofactors: [a.clone(), b.clone()],
            }));
        }
        let Some(first) = sparse_quotient(a, &divisor, control)? else {
            return Ok(None);
        };
        let second = sparse_quotient(b, &divisor, control)?;
        Ok(second.map(|second| CommonDivisor {
            divisor,
            cofactors: [first, second],
        }))
    }

    fn find(&self, control: &Control) -> Result<CommonDivisor> {
        let numbers = self
            .pair
            .iter()
            .flat_map(|polynomial| &polynomial.0)
            .map(|(_, coefficient)| coefficient);
        let field = FunctionField::new(&NumberField::used_by(numbers));
        let mut driver = field.driver(
            GroundField::of(&self.pair[0].0[0].1),
            initial_field_size(self.pair[1]),
            control,
        );
        loop {
            control.check()?;
            if let Some(found) =
                field.attempt(&mut driver, self, |proposal| self.check(proposal, control))?
            {
                return Ok(found);
            }
        }
    }
}

/// The monomial with these exponents, over the ground field of `like`.
fn monomial(exponents: Exponents, like: &Sparse<Number>) -> Sparse<Number> {
    Sparse(vec![(exponents, GroundField::of(&like.0[0].1).one())])
}

/// The monic gcd of one or more nonzero polynomials.
fn gcd_of_all(mut polynomials: Vec<Sparse<Number>>, control: &Control) -> Result<Sparse<Number>> {
    // Short polynomials are the cheapest, and the likeliest to bring the gcd down to 1.
    polynomials.order_by_key(|polynomial| polynomial.0.len());
    let mut divisor = polynomials[0].monic(&Numbers)?;
    for polynomial in &polynomials[1..] {
        if divisor.is_constant() {
            break;
        }
        divisor = common_divisor(polynomial, &divisor, control)?.divisor;
    }
    Ok(divisor)
}

/// The common divisor of two polynomials that no variable divides. `None` if they share no variable, so
/// that it is 1.
fn without_monomials(
    a: &Sparse<Number>,
    b: &Sparse<Number>,
    control: &Control,
) -> Result<Option<CommonDivisor>> {
    // Polynomials in x^k have a divisor in x^k, and its images are k times shorter without the gaps.
    let mut strides = Exponents::from_elem(0, a.variables());
    for (exponents, _) in a.0.iter().chain(&b.0) {
        for (stride, exponent) in strides
            .iter_mut()
            .zip(exponents)
            .filter(|(stride, _)| **stride != 1)
        {
            *stride = stride.gcd(exponent);
        }
    }
    if strides.iter().any(|&stride| stride > 1) {
        let rescaled = |polynomial: &Sparse<Number>, rescale: fn(u32, u32) -> u32| {
            polynomial.map_exponents(|exponents| {
                exponents
                    .iter()
                    .zip(&strides)
                    .map(|(&k, &stride)| rescale(k, stride.max(1)))
                    .collect()
            })
        };
        let [a, b] = [a, b].map(|polynomial| rescaled(polynomial, u32::div));
        return Ok(
            without_monomials(&a, &b, control)?.map(|found| CommonDivisor {
                divisor: rescaled(&found.divisor, u32::mul),
                cofactors: found
                    .cofactors
                    .map(|cofactor| rescaled(&cofactor, u32::mul)),
            }),
        );
    }
    let (count, degrees) = (a.variables(), [a, b].map(Sparse::degrees));
    let shared_degree = |variable: usize| degrees[0][variable].min(degrees[1][variable]);
    // The main variable, which comes first, is the one of the highest shared degree. That leaves
    // the fewest terms to interpolate for each of its powers.
    let mut variables: Vec<usize> = (0..count)
        .filter(|&x| degrees[0][x] + degrees[1][x] > 0)
        .collect();
    variables.order_by_key(|&variable| std::cmp::Reverse(shared_degree(variable)));
    let Some(&main) = variables.first().filter(|&&main| shared_degree(main) > 0) else {
        return Ok(None);
    };
    let mut pair = [a, b].map(|polynomial| polynomial.in_variables(&variables));
    // The smaller polynomial goes second, since `PrimitiveDivisor` tries that one as the divisor.
    let is_swapped = (degrees[0][main], a.0.len()) < (degrees[1][main], b.0.len());
    pair.rotate_left(usize::from(is_swapped));
    let problem = PrimitiveDivisor {
        pair: [&pair[0], &pair[1]],
        may_propose_second: AtomicBool::new(true),
    };
    let CommonDivisor {
        mut divisor,
        mut cofactors,
    } = problem.find(control)?;

    // The factors of the gcd without the main variable are the common content of the cofactors.
    if variables.len() > 1 {
        let coefficients = cofactors
            .iter()
            .flat_map(|cofactor| cofactor.coefficients_in(0));
        let content = gcd_of_all(coefficients.collect(), control)?;
        if !content.is_constant() {
            divisor = sparse_product(&divisor, &content, control)?;
            for cofactor in &mut cofactors {
                *cofactor =
                    sparse_quotient(cofactor, &content, control)?.expect("a content divides");
            }
        }
    }
    cofactors.rotate_left(usize::from(is_swapped));
    // Another order of the variables has another leading term.
    let divisor = divisor.out_of_variables(&variables, count);
    let leading = &divisor.0[0].1;
    Ok(Some(CommonDivisor {
        cofactors: cofactors.map(|cofactor| {
            cofactor
                .out_of_variables(&variables, count)
                .scaled(&Numbers, leading)
        }),
        divisor: divisor.monic(&Numbers)?,
    }))
}

/// The common divisor of two polynomials that are not zero.
pub fn common_divisor(
    a: &Sparse<Number>,
    b: &Sparse<Number>,
    control: &Control,
) -> Result<CommonDivisor> {
    let monomials = [a, b].map(Sparse::monomial_content);
    let shared: Exponents = monomials[0]
        .iter()
        .zip(&monomials[1])
        .map(|(a, b)| *a.min(b))
        .collect();
    // If one of the two is a single term, the gcd is the shared monomial.
    let found = match a.0.len().min(b.0.len()) {
        1 => None,
        _ => without_monomials(
            &a.over_monomial(&monomials[0]),
            &b.over_monomial(&monomials[1]),
            control,
        )?,
    };
    Ok(match found.filter(|found| !found.divisor.is_constant()) {
        Some(CommonDivisor { divisor, cofactors }) => CommonDivisor {
            divisor: divisor.times_monomial(&shared),
            cofactors: [0, 1].map(|side| {
                cofactors[side]
                    .times_monomial(&monomials[side])
                    .over_monomial(&shared)
            }),
        },
        None => CommonDivisor {
            cofactors: [a, b].map(|polynomial| polynomial.over_monomial(&shared)),
            divisor: monomial(shared, a),
        },
    })
}
