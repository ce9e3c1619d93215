//! The operator of the lowest order that annihilates a linear form, after Lairez (arXiv:1404.5069).
//!
//! Modulo each prime, the matrix A of the connection is interpolated from its values. The derivatives of
//! the form are lambda_(k+1) = theta lambda_k - lambda_k A, and their first relation is interpolated in
//! turn. Only that relation is lifted to the rationals: it is far smaller than A and the lambda_k.
//!
//! Here t is the modulus, theta is the derivation of the `Presentation`, and lambda_0 is its form.

use std::sync::Arc;

use super::presentation::{IndexedPresentation, Presentation, RationalFunction, values_at};
use crate::algebra::error::Result;
use crate::algebra::linear::gauss::{Lu, SparseRow};
use crate::algebra::modular::driver::{Driver, Problem, unless_unlucky};
use crate::algebra::modular::random_check::{LARGEST_SIZE, passes_random_check};
use crate::algebra::modular::rational_functions::CauchyInterpolation;
use crate::algebra::modular::reduction::residue;
use crate::algebra::modular::straight_line::{Program, Recorder};
use crate::algebra::multivariate::bivariate::{Bivariate, at_y, width};
use crate::algebra::multivariate::sparse::{Exponents, Sparse};
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::flattening::Moduli;
use crate::algebra::number::ground::GroundField;
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::ring::prime::{FIRST_LARGE_PRIME, Pseudorandom};
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::univariate::arithmetic::{Polynomials, Univariate};
use crate::control::Control;
use crate::limits;

/// The problem of finding the operator, as one polynomial in theta and t.
struct Annihilator {
    matrices: IndexedPresentation,
    /// A recording of `IndexedPresentation::in_basis`, which is quicker to run than the
    /// elimination.
    program: Program,
    speed: RationalFunction<Number>,
    /// A bound on the degrees and on the bits of all minors that occur, for the random check.
    size: u64,
    connection_interpolation: CauchyInterpolation,
    relation_interpolation: CauchyInterpolation,
}

/// The forms lambda_k = v_k/D^(k+1), where D is a common denominator, so that the v_k are polynomials.
struct Forms<'a, R: Ring> {
    ring: &'a R,
    denominator: Univariate<R>,
    /// The polynomial D s, where theta = s d/dt.
    speed: Univariate<R>,
    /// theta D.
    increment: Univariate<R>,
    /// D A, image by image.
    connection: Vec<Univariate<R>>,
    /// The v_k so far, each as the list of its coordinates.
    numerators: Vec<Bivariate<R>>,
}

impl<'a, R: Ring> Forms<'a, R> {
    /// Starts with lambda_0. `entries` is the list of `IndexedPresentation::in_basis` over a common
    /// denominator, so that its last entry is that denominator.
    fn new(
        ring: &'a R,
        dimension: usize,
        entries: &[Univariate<R>],
        speed: &RationalFunction<R::Element>,
    ) -> Self {
        // With the square of the denominator of theta in D, theta D is a polynomial too.
        let (polynomials, [speed_numerator, speed_denominator]) = (Polynomials(ring), &speed.0);
        let square = polynomials.multiply(speed_denominator, speed_denominator);
        let mut connection: Vec<_> = entries
            .iter()
            .map(|entry| polynomials.multiply(entry, &square))
            .collect();
        let denominator = connection.pop().unwrap_or_default();
        let times_speed = |polynomial: &[R::Element]| {
            polynomials
                .divide(
                    &polynomials.multiply(polynomial, speed_numerator),
                    speed_denominator,
                )
                .0
        };
        Forms {
            ring,
            speed: times_speed(&denominator),
            increment: times_speed(&polynomials.derivative(&denominator)),
            numerators: vec![connection.split_off(dimension * dimension)],
            denominator,
            connection,
        }
    }

    /// Appends v_(k+1) = D theta v_k - (k + 1) (theta D) v_k - v_k D A.
    fn differentiate(&mut self, control: &Control) -> Result<()> {
        let (polynomials, exponent) = (Polynomials(self.ring), self.numerators.len());
        let (last, mut next) = (&self.numerators[exponent - 1], Vec::new());
        let increment = polynomials.scaled(&self.increment, &self.ring.integer(exponent as i64));
        for (entry, image) in last.iter().zip(self.connection.chunks(last.len())) {
            control.check()?;
            let derivative = polynomials.multiply(&polynomials.derivative(entry), &self.speed);
            let change =
                polynomials.sum_of_products(image.iter().zip(last).chain([(&increment, entry)]));
            next.push(polynomials.difference(&derivative, &change));
        }
        self.numerators.push(next);
        Ok(())
    }

    /// The coefficients of the first linear relation among the forms at a point, the last of which
    /// is 1. `None` if the forms are independent there.
    fn relation_at(&self, point: &R::Element) -> Result<Option<Vec<R::Element>>> {
        let (ring, mut lu) = (self.ring, Lu::new(self.numerators[0].len()));
        for numerator in &self.numerators {
            let row: SparseRow<_> = at_y(ring, numerator, point)
                .into_iter()
                .enumerate()
                .collect();
            let is_independent = lu.insert(ring, &row)?;
            if is_independent {
                continue;
            }
            let step = ring.inverse(&Polynomials(ring).value_at(&self.denominator, point))?;
            let mut relation: Vec<_> = lu
                .solve(ring, &row)
                .iter()
                .map(|factor| ring.negated(factor))
                .collect();
            relation.push(ring.one());
            // A relation with the coefficients c_0, ..., c_n among the v_k has c_k/D^(n-k) among
            // the lambda_k.
            return Ok(Some(Polynomials(ring).with_roots_scaled(&relation, &step)));
        }
        Ok(None)
    }
}

/// Whether the polynomials, each divided by the last of them, have these values at a point.
fn have_values<R: Ring>(
    ring: &R,
    numerators: &[Univariate<R>],
    point: &R::Element,
    values: Option<Vec<R::Element>>,
) -> bool {
    let at_point = at_y(ring, numerators, point);
    at_point.len() == numerators.len() && Polynomials(ring).monic(&at_point).ok() == values
}

impl Problem for Annihilator {
    const IS_HEAVY: bool = true;

    /// Each of the two interpolations is tested at a further point. The test of the connection uses
    /// the elimination itself, and so also tests the recorded program.
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let (ring, control, dimension) = (sampler.ring, sampler.control, self.matrices.dimension());
        let functions = self
            .matrices
            .functions
            .iter()
            .map(|function| function.image(reduce));
        let functions = functions.collect::<Result<Vec<_>>>()?;
        let by_program = |point: &R::Element| {
            self.program
                .run(ring, &values_at(ring, &functions, point)?)
                .map(Some)
        };
        // The functions are the entries of A, the coordinates of the form, and the final 1.
        let (count, max_points) = (dimension * (dimension + 1) + 1, self.size as usize);
        let Some(entries) = self
            .connection_interpolation
            .numerators(sampler, count, max_points, by_program)?
        else {
            return Ok(None);
        };
        let point = (sampler.random)();
        let expected =
            self.matrices
                .in_basis(ring, &values_at(ring, &functions, &point)?, control)?;
        if !have_values(ring, &entries, &point, expected) {
            return Ok(None);
        }

        let mut forms = Forms::new(ring, dimension, &entries, &self.speed.image(reduce)?);
        while forms.relation_at(&point)?.is_none() {
            limits::EQUATION_ORDER.admit(forms.numerators.len())?;
            forms.differentiate(control)?;
        }
        let count = forms.numerators.len();
        // The degrees in the relation are at most `count` times that of the last v_k, from the
        // minors, plus `count` times that of D. Twice as many points are needed, and the rest is a
        // margin.
        let max_points =
            4 * count * (width(&forms.numerators[count - 1]) + count * forms.denominator.len())
                + 32;
        let relation_at = |point: &R::Element| {
            Ok(forms
                .relation_at(point)?
                .filter(|relation| relation.len() == count))
        };
        let Some(relation) =
            self.relation_interpolation
                .numerators(sampler, count, max_points, relation_at)?
        else {
            return Ok(None);
        };
        let point = (sampler.random)();
        if !have_values(ring, &relation, &point, relation_at(&point)?) {
            return Ok(None);
        }
        let mut terms = Vec::new();
        for (order, coefficient) in (0..).zip(relation) {
            terms.extend(
                (0..)
                    .zip(coefficient)
                    .map(|(power, value)| (Exponents::from_slice(&[order, power]), value)),
            );
        }
        Ok(Some(vec![Sparse::new(terms).monic(ring)?]))
    }
}

impl Annihilator {
    /// Records the elimination at one point. `None` if that point is unlucky, or the entries are
    /// too large for the random check.
    fn new(
        presentation: &Presentation,
        modulus: &NumberField,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (mut matrices, speed) = (
            IndexedPresentation::new(presentation, modulus),
            RationalFunction::of(&presentation.speed, modulus),
        );
        // The size of a polynomial bounds its degree and the bits of the sum of its coefficients, so sizes
        // add up in a product. Over the product of all denominators, an entry has at most this size: each
        // rational gives its numerator and denominator, and 2 for its degree and its carry. The 32 bits
        // pay for the sums in a minor, which has fewer than 2^32 rows.
        let coefficients = matrices
            .functions
            .iter()
            .chain([&speed])
            .flat_map(|function| function.0.iter().flatten());
        let entry_size = coefficients.fold(32, |sum, value| sum + 2 + 2 * value.bits());
        // Let n be the dimension.
        // D and the entries of D A are products of at most four minors with `generators` rows. A v_k is a
        // sum of products of at most n + 1 of those, and the relation has minors of at most n + 1 of the v_k.
        // Twice that allows for these sums.
        let factor = 8 * matrices.generators * (matrices.dimension() + 1).pow(2);
        let size = entry_size.saturating_mul(factor as u64);
        if size >= LARGEST_SIZE {
            return Ok(None);
        }

        let (field, reduce) = (PrimeField::new(FIRST_LARGE_PRIME), |number: &Number| {
            residue(number, FIRST_LARGE_PRIME)
        });
        let functions = matrices
            .functions
            .iter()
            .map(|function| function.image(&reduce));
        let values = values_at(
            &field,
            &functions.collect::<Result<Vec<_>>>()?,
            &field.random(&mut Pseudorandom::new(2)),
        )?;
        matrices.prune(&field, &values, control)?;
        let recorder = Recorder::new(field);
        let outputs = matrices.in_basis(&recorder, &recorder.inputs(&values), control)?;
        Ok(outputs.map(|outputs| Annihilator {
            program: recorder.finish(&outputs),
            matrices,
            speed,
            size,
            connection_interpolation: CauchyInterpolation::default(),
            relation_interpolation: CauchyInterpolation::default(),
        }))
    }
}

/// The annihilating operator of the lowest order, as its coefficients of 1, theta, theta^2, ...
/// They are coprime polynomials in the modulus, and have passed the random check. `None` if the
/// entries are too large for that check or a point was unlucky, which is very unlikely.
pub fn annihilator(
    presentation: &Presentation,
    modulus: &Arc<NumberField>,
    control: &Control,
) -> Result<Option<Vec<Number>>> {
    let Some(problem) = unless_unlucky(Annihilator::new(presentation, modulus, control))? else {
        return Ok(None);
    };
    let moduli = Moduli::of([&modulus.generator_value()]);
    let check = |answer: Vec<Sparse<Number>>| {
        let is_right = passes_random_check(&problem, &answer, problem.size, control)?;
        Ok(is_right.then(|| moduli.nested(&answer[0]).to_univariate()))
    };
    Driver::new(GroundField::Rationals, &[], 1, control).attempt(&problem, check)
}
