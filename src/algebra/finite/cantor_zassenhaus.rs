//! Factors in one variable over a field of q elements, by Cantor and Zassenhaus.
//!
//! t^(q^k) - t is the product of the irreducible polynomials whose degree divides k, which sorts the
//! factors by degree. Those of one degree are told apart by a random element.

use crate::algebra::error::Result;
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::ring::prime::Pseudorandom;
use crate::algebra::univariate::arithmetic::{Polynomials, Univariate};
use crate::algebra::univariate::quotient::Quotient;
use crate::choices::Choice;
use crate::control::Control;

/// The largest degree for which the matrix of the Frobenius map is stored. Its size is the square
/// of the degree, which is 32 MB of words here.
const LARGEST_FROBENIUS_MATRIX: usize = 2048;

/// In a field whose size has more bits than this, a random linear polynomial nearly always serves
/// to tell two factors apart. The bound decides the trials, and so the order of the factors.
const BITS_OF_A_LARGE_FIELD: u64 = 12;

/// The product of the distinct irreducible factors that have one degree.
pub struct EqualDegree<R: Ring> {
    pub degree: usize,
    pub product: Univariate<R>,
}

impl<R: Ring> EqualDegree<R> {
    /// The number of irreducible factors.
    pub fn count(&self) -> usize {
        (self.product.len() - 1) / self.degree
    }
}

/// The Frobenius map a -> a^q modulo a polynomial. It starts with repeated squaring. The map is
/// linear, so its matrix takes over once the squaring has cost as much as building that.
struct Frobenius<'a, R: Ring> {
    ring: &'a R,
    quotient: Quotient<'a, R>,
    degree: usize,
    /// About how many products the powers have taken so far. The matrix takes `degree` of them.
    products: u64,
    /// The images of the powers of t.
    matrix: Vec<Univariate<R>>,
}

impl<R: FiniteRing> Frobenius<'_, R> {
    fn apply(&mut self, element: &Univariate<R>, control: &Control) -> Result<Univariate<R>> {
        let (ring, size) = (self.ring, self.ring.size());
        // Up to q = 3, a power is two products at most.
        let matrix_can_pay = size.bits() > 2 && self.degree <= LARGEST_FROBENIUS_MATRIX;
        let has_paid = matrix_can_pay && self.products >= self.degree as u64;
        if !control.decide(Choice::FrobeniusMatrix, has_paid) {
            // A power takes a square for each bit of q, and a product for each bit that is set.
            self.products += size.bits() + size.count_ones();
            return self.quotient.power(element, &size, control);
        }
        if self.matrix.is_empty() {
            let variable = [R::Element::default(), ring.one()];
            let image = self.quotient.power(&variable, &size, control)?;
            self.matrix.push(vec![ring.one()]);
            for row in 1..self.degree {
                control.check()?;
                self.matrix
                    .push(self.quotient.times(&self.matrix[row - 1], &image));
            }
        }
        let constants: Vec<Univariate<R>> =
            element.iter().map(|value| vec![value.clone()]).collect();
        Ok(Polynomials(ring).sum_of_products(constants.iter().zip(&self.matrix)))
    }
}

/// Distinct-degree factorization of a monic polynomial: for each degree up to `max_degree`, in
/// ascending order, the product of the distinct irreducible factors of that degree.
pub fn distinct_degree_factors<R: FiniteRing>(
    ring: &R,
    monic: &[R::Element],
    max_degree: usize,
    control: &Control,
) -> Result<Vec<EqualDegree<R>>> {
    let (polynomials, variable) = (Polynomials(ring), vec![R::Element::default(), ring.one()]);
    let mut frobenius = Frobenius {
        ring,
        quotient: Quotient::new(ring, monic)?,
        degree: monic.len() - 1,
        products: 0,
        matrix: Vec::new(),
    };
    // `power` is t^(q^degree_done) modulo the polynomial.
    let (mut parts, mut remaining, mut power, mut degree_done) =
        (Vec::new(), monic.to_vec(), variable.clone(), 0);
    // What remains is irreducible once it has no factor of up to half its degree.
    while let last = max_degree.min((remaining.len() - 1) / 2)
        && degree_done < last
    {
        // A gcd costs many products, so one gcd tests a block of degrees. The blocks start short,
        // since low degrees are the likely ones, and grow to a quarter of the degrees done.
        let (mut differences, mut product) = (Vec::new(), vec![ring.one()]);
        for degree in degree_done + 1..=last.min(degree_done + 1 + degree_done / 4) {
            power = frobenius.apply(&power, control)?;
            let difference = polynomials.difference(&power, &variable);
            product = frobenius.quotient.times(&product, &difference);
            differences.push((degree, difference));
            degree_done = degree;
        }
        let mut block_factors = polynomials.gcd(&product, &remaining, control)?;
        for (degree, difference) in differences {
            let product = polynomials.gcd(&difference, &block_factors, control)?;
            if product.len() > 1 {
                block_factors = without_factors_of(polynomials, block_factors, &product, control)?;
                remaining = without_factors_of(polynomials, remaining, &product, control)?;
                parts.push(EqualDegree { degree, product });
            }
        }
    }
    // What remains counts if its degree is from 1 to `max_degree`.
    if (2..=max_degree.saturating_add(1)).contains(&remaining.len()) {
        parts.push(EqualDegree {
            degree: remaining.len() - 1,
            product: remaining,
        });
    }
    Ok(parts)
}

/// Removes every power of every factor of a divisor.
fn without_factors_of<R: Ring>(
    polynomials: Polynomials<'_, R>,
    mut multiple: Univariate<R>,
    divisor: &[R::Element],
    control: &Control,
) -> Result<Univariate<R>> {
    let mut common = divisor.to_vec();
    while common.len() > 1 {
        multiple = polynomials.divide(&multiple, &common).0;
        common = polynomials.gcd(&multiple, &common, control)?;
    }
    Ok(multiple)
}

/// A polynomial that vanishes modulo about half of the factors, for a random `trial`. In
/// characteristic 2 it is the trace of the trial to the prime field, and otherwise its quadratic
/// character minus 1.
pub fn splitting_test<R: FiniteRing>(
    ring: &R,
    trial: &[R::Element],
    part: &EqualDegree<R>,
    control: &Control,
) -> Result<Univariate<R>> {
    let (polynomials, quotient) = (Polynomials(ring), Quotient::new(ring, &part.product)?);
    let trial = quotient.divide(trial).1;
    if ring.characteristic().0 == 2 {
        // The trace is a + a^2 + a^4 + ..., with one term for each dimension of the field of a
        // factor.
        let mut trace = Vec::new();
        for _ in 0..ring.dimension() * part.degree {
            control.check()?;
            trace = polynomials.add(&quotient.times(&trace, &trace), &trial);
        }
        return Ok(trace);
    }
    let half = (ring.size().pow(part.degree as u32) - 1u8) / 2u8;
    Ok(polynomials.difference(&quotient.power(&trial, &half, control)?, &[ring.one()]))
}

/// Equal-degree factorization: splits each part into its irreducible factors. Over a large prime
/// field their order decides that of the factors over the rationals, so the trials must not change.
pub fn equal_degree_factors<R: FiniteRing>(
    ring: &R,
    parts: Vec<EqualDegree<R>>,
    control: &Control,
) -> Result<Vec<Univariate<R>>> {
    let (polynomials, mut rng, mut factors) = (Polynomials(ring), Pseudorandom::new(3), Vec::new());
    let is_large = ring.size().bits() > BITS_OF_A_LARGE_FIELD && ring.characteristic().0 != 2;
    for part in parts {
        let (degree, mut pending) = (part.degree, vec![(part, 0)]);
        while let Some((part, failures)) = pending.pop() {
            if part.count() == 1 {
                factors.push(part.product);
                continue;
            }
            // This is the degree of the monic trial. In a large field it is 1, and rises after
            // every 32 failures, in case no linear trial serves. Otherwise it is twice the degree
            // of a factor, so that its values modulo any two factors are independent.
            let trial_degree = if is_large {
                1 + failures / 32
            } else {
                2 * degree
            };
            let random = (0..trial_degree).map(|_| ring.random(&mut rng));
            let trial: Univariate<R> = random.chain([ring.one()]).collect();
            let test = splitting_test(ring, &trial, &part, control)?;
            let divisor = polynomials.gcd(&test, &part.product, control)?;
            if divisor.len() == 1 || divisor.len() == part.product.len() {
                pending.push((part, failures + 1));
            } else {
                let halves = [polynomials.divide(&part.product, &divisor).0, divisor];
                pending.extend(halves.map(|product| (EqualDegree { degree, product }, 0)));
            }
        }
    }
    Ok(factors)
}

/// The distinct monic irreducible factors of a monic polynomial, by ascending degree.
pub fn irreducible_factors<R: FiniteRing>(
    ring: &R,
    monic: &[R::Element],
    control: &Control,
) -> Result<Vec<Univariate<R>>> {
    let parts = distinct_degree_factors(ring, monic, usize::MAX, control)?;
    equal_degree_factors(ring, parts, control)
}

/// A monic irreducible polynomial of degree n, found by trial. About one polynomial in n is
/// irreducible.
pub fn irreducible_polynomial<R: FiniteRing>(
    ring: &R,
    degree: usize,
    control: &Control,
) -> Result<Univariate<R>> {
    let mut rng = Pseudorandom::new(7);
    loop {
        let random = (0..degree).map(|_| ring.random(&mut rng));
        let candidate: Univariate<R> = random.chain([ring.one()]).collect();
        if distinct_degree_factors(ring, &candidate, degree / 2, control)?.is_empty() {
            return Ok(candidate);
        }
    }
}
