//! The number field that some constants generate, and its Frobenius maps.

use num_bigint::BigInt;

use super::error::Result;
use super::linear::combination::Combination;
use super::linear::dependence::Independent;
use super::number::coefficient::{Number, NumberField, POLYNOMIALS};
use super::number::numbers::denominator_of_rationals;
use super::polynomial::monomial::Monomial;
use super::polynomial::sparse::Polynomial;
use super::ring::axioms::Ring;
use super::ring::integers::IntegersModulo;
use super::univariate::arithmetic::Polynomials;
use super::univariate::quotient::Quotient;
use crate::control::Control;

/// Q(a), for an algebraic integer a.
pub struct Subfield {
    pub generator: Number,
    /// The minimal polynomial of a. It is monic, with integer coefficients.
    pub minimal: Vec<Number>,
    /// The span of 1, a, a^2, ...
    powers: Independent<Monomial>,
}

fn spelled_out(number: &Number) -> Polynomial {
    Polynomial::from(number.clone()).with_constants_spelled_out()
}

fn as_polynomial(coordinates: &Combination<usize>, length: usize) -> Vec<Number> {
    (0..length)
        .map(|power| coordinates.coefficient(&power))
        .collect()
}

impl Subfield {
    /// The field of one constant. Its generator is a whole multiple of that.
    fn of(number: &Number, control: &Control) -> Result<Subfield> {
        let (mut powers, mut power, mut degree) = (Independent::new(), Number::ONE, 0);
        let last = loop {
            match powers.add(&spelled_out(&power), control)? {
                Some(coordinates) => break coordinates,
                None => (power, degree) = (&power * number, degree + 1),
            }
        };
        let mut minimal = as_polynomial(&-&last, degree);
        minimal.push(Number::ONE);
        let denominator = denominator_of_rationals(&minimal);
        if !denominator.is_one() {
            return Subfield::of(&(number * &denominator), control);
        }
        Ok(Subfield {
            generator: number.clone(),
            minimal,
            powers,
        })
    }

    /// The smallest field that holds some constants of characteristic 0.
    pub fn generated_by(numbers: &[&Number], control: &Control) -> Result<Subfield> {
        let field = Subfield::by_primitive_element(numbers.iter().copied(), control)?;
        // The declared constants mostly have a far smaller discriminant than the numbers.
        let mut declared = Vec::new();
        for level in NumberField::used_by(numbers.iter().copied()) {
            let constant = level.generator_value();
            declared.extend(field.coordinates(&constant, control)?.map(|_| constant));
        }
        Subfield::by_primitive_element(declared.iter().chain([&field.generator]), control)
    }

    fn by_primitive_element<'a>(
        numbers: impl Iterator<Item = &'a Number>,
        control: &Control,
    ) -> Result<Subfield> {
        let mut field = Subfield::of(&Number::ZERO, control)?;
        for number in numbers {
            // For all but finitely many k, a + k b generates both a and b.
            let (earlier, mut multiple) = (field.generator.clone(), Number::ZERO);
            while field.coordinates(number, control)?.is_none()
                || field.coordinates(&earlier, control)?.is_none()
            {
                multiple += number;
                field = Subfield::of(&(&earlier + &multiple), control)?;
            }
        }
        Ok(field)
    }

    pub fn degree(&self) -> usize {
        self.minimal.len() - 1
    }

    /// The rational coefficients of 1, a, a^2, ... in a number, if it lies in the field.
    pub fn coordinates(&self, number: &Number, control: &Control) -> Result<Option<Vec<Number>>> {
        let coordinates = self.powers.coordinates(&spelled_out(number), control)?;
        Ok(coordinates.map(|coordinates| as_polynomial(&coordinates, self.degree())))
    }

    /// The coordinates of Frobenius(a) modulo p^`precision`: the root of the minimal polynomial that
    /// is a^p modulo p. `None` if p divides the discriminant of that polynomial.
    pub fn frobenius(
        &self,
        prime: u64,
        precision: u32,
        control: &Control,
    ) -> Result<Option<Vec<Number>>> {
        let field = IntegersModulo(prime.into());
        let ring = IntegersModulo(BigInt::from(prime).pow(precision));
        let image = |ring: &IntegersModulo, polynomial: &[Number]| {
            let residue =
                |value: &Number| ring.total(value.to_rational().unwrap_or_default().to_integer());
            Polynomials(ring).trimmed(polynomial.iter().map(residue).collect())
        };
        let (reduced, minimal) = (image(&field, &self.minimal), image(&ring, &self.minimal));
        if !Polynomials(&field).is_squarefree(&reduced, control)? {
            return Ok(None);
        }
        let composed =
            |ring: &IntegersModulo, outer: &[BigInt], inner: &[BigInt], modulus: &[BigInt]| {
                let polynomials = Polynomials(ring);
                outer.iter().rev().fold(Vec::new(), |sum, coefficient| {
                    let sum = polynomials.add(
                        &polynomials.multiply(&sum, inner),
                        std::slice::from_ref(coefficient),
                    );
                    polynomials.divide(&sum, modulus).1
                })
            };
        let generator = Polynomials(&field)
            .divide(&[0.into(), 1.into()], &reduced)
            .1;
        let mut root =
            Quotient::new(&field, &reduced)?.power(&generator, &prime.into(), control)?;
        // Newton's method with the slope modulo p gains one digit in each step.
        let derivative = image(&field, &POLYNOMIALS.derivative(&self.minimal));
        let slope = composed(&field, &derivative, &root, &reduced);
        let inverse = Polynomials(&field).inverse_modulo(&slope, &reduced)?;
        let polynomials = Polynomials(&ring);
        for _ in 1..precision {
            control.check()?;
            let step = polynomials.multiply(&composed(&ring, &minimal, &root, &minimal), &inverse);
            root = polynomials.difference(&root, &polynomials.divide(&step, &minimal).1);
        }
        Ok(Some(root.into_iter().map(Number::from).collect()))
    }
}
