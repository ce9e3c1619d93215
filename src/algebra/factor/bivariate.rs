//! Factors in two variables from those at one value of y, by Hensel's lifting to power series.
//!
//! A true factor is the product of some of the series, times a polynomial in y. For it, f g'/g is a
//! polynomial of no higher degree in y than f, where the prime is the derivative by x. That is a linear
//! condition on which series belong together (Belabas, van Hoeij, Klueners and Steel).

use crate::algebra::error::Result;
use crate::algebra::linear::gauss::Lu;
use crate::algebra::multivariate::bivariate::{Bivariate, primitive_part, transposed, width};
use crate::algebra::multivariate::zippel::{BivariateMethod, Sampler};
use crate::algebra::ring::axioms::Ring;
use crate::algebra::univariate::arithmetic::{Polynomials, Univariate};
use crate::control::Control;

/// For each power of y up to the precision, a polynomial in x.
type Series<R> = Vec<Univariate<R>>;

/// A partition of the factors at a point, as sets of their indices.
pub type Partition = Vec<Vec<usize>>;

/// Lifts a factorization of f(x, 0) to one of f(x, y) as a power series in y.
struct SeriesLifting<'a, R: Ring> {
    ring: &'a R,
    /// The polynomial f, shifted so that the point is y = 0.
    polynomial: Series<R>,
    /// The leading coefficient of f in x, as a series.
    leading: Series<R>,
    /// Monic coprime factors of f(x, 0).
    initial_factors: Vec<Univariate<R>>,
    control: &'a Control,
}

impl<R: Ring> SeriesLifting<'_, R> {
    /// The coefficient of y^k in a product, as far as the two series are given.
    fn coefficient(
        &self,
        left: &[Univariate<R>],
        right: &[Univariate<R>],
        k: usize,
    ) -> Univariate<R> {
        let places = (k + 1).saturating_sub(right.len())..left.len().min(k + 1);
        Polynomials(self.ring)
            .sum_of_products(places.map(|place| (&left[place], &right[k - place])))
    }

    fn product(
        &self,
        left: &[Univariate<R>],
        right: &[Univariate<R>],
        precision: usize,
    ) -> Result<Series<R>> {
        let coefficient = |k| {
            Ok(self
                .control
                .check()
                .map(|()| self.coefficient(left, right, k))?)
        };
        (0..precision).map(coefficient).collect()
    }

    /// The monic series whose product is f over its leading coefficient, below y^precision. In each
    /// degree the error e is shared out: factor i gains e s_i modulo its initial factor, where s_i
    /// is the inverse of the product of the other initial factors.
    fn lift(&self, precision: usize) -> Result<Vec<Series<R>>> {
        let (polynomials, count) = (Polynomials(self.ring), self.initial_factors.len());
        let initial_product = polynomials.product(&self.initial_factors);
        let mut inverses = Vec::new();
        for initial in &self.initial_factors {
            let others = polynomials.divide(&initial_product, initial).0;
            inverses.push(
                polynomials.inverse_modulo(&polynomials.divide(&others, initial).1, initial)?,
            );
        }
        let scale = self.ring.inverse(&self.leading[0][0])?;
        let mut factors: Vec<Series<R>> = self
            .initial_factors
            .iter()
            .map(|initial| vec![initial.clone()])
            .collect();
        // The leading coefficient times the first i factors.
        let mut products: Vec<Series<R>> = vec![self.leading.clone()];
        products[0].resize(precision, Vec::new());
        for index in 1..count {
            products.push(vec![
                polynomials.multiply(&products[index - 1][0], &self.initial_factors[index - 1]),
            ]);
        }
        for k in 1..precision {
            self.control.check()?;
            // The coefficient of y^k that the known terms give in each partial product, and then in
            // the product of all factors.
            let from_lower: Vec<Univariate<R>> = (0..count)
                .map(|i| self.coefficient(&products[i][..k], &factors[i], k))
                .collect();
            let mut so_far = products[0][k].clone();
            for (lower, initial) in from_lower.iter().zip(&self.initial_factors) {
                so_far = polynomials.add(lower, &polynomials.multiply(&so_far, initial));
            }
            let error =
                polynomials.difference(self.polynomial.get(k).map_or(&[], Vec::as_slice), &so_far);
            let error = polynomials.scaled(&error, &scale);
            for (i, (initial, inverse)) in self.initial_factors.iter().zip(&inverses).enumerate() {
                let share = polynomials.multiply(&polynomials.divide(&error, initial).1, inverse);
                factors[i].push(polynomials.divide(&share, initial).1);
                if i + 1 < count {
                    let ends = [
                        (&products[i][k], initial),
                        (&products[i][0], &factors[i][k]),
                    ];
                    let next = polynomials.add(
                        &from_lower[i],
                        &polynomials.sum_of_products(ends.into_iter()),
                    );
                    products[i + 1].push(next);
                }
            }
        }
        Ok(factors)
    }

    /// The polynomial that some series give, if they belong to a true factor.
    fn candidate<'s>(&self, series: impl Iterator<Item = &'s Series<R>>) -> Result<Bivariate<R>>
    where
        R::Element: 's,
    {
        let mut product = self.leading.clone();
        for factor in series {
            product = self.product(&product, factor, self.polynomial.len())?;
        }
        primitive_part(self.ring, transposed(self.ring, &product), self.control)
    }

    /// Whether the candidates multiply to f, up to a unit. It is enough that their degrees in y add
    /// up to that of f and that the leading coefficients agree, since the product then has no terms
    /// beyond those that the lifting matched.
    fn are_factors(&self, candidates: &[Bivariate<R>]) -> Result<bool> {
        let degree: usize = candidates
            .iter()
            .map(|candidate| width(candidate) - 1)
            .sum();
        if degree + 1 != self.polynomial.len() {
            return Ok(false);
        }
        let polynomials = Polynomials(self.ring);
        let leading = polynomials.product(
            candidates
                .iter()
                .map(|candidate| &candidate[candidate.len() - 1]),
        );
        let expected = transposed(self.ring, &self.leading);
        Ok(polynomials.monic(&leading)? == polynomials.monic(&expected[0])?)
    }

    /// A basis of the combinations of the series whose logarithmic derivatives keep the degree of f.
    fn bounded_combinations(
        &self,
        factors: &[Series<R>],
        precision: usize,
    ) -> Result<Vec<Vec<R::Element>>> {
        let (ring, polynomials) = (self.ring, Polynomials(self.ring));
        // For each series g, f/g is the product of the series before it and of those after it,
        // which include the leading coefficient. The excess of g is the part of f g'/g above the
        // degree of f in y.
        let mut after = vec![self.leading.clone()];
        for factor in factors[1..].iter().rev() {
            after.push(self.product(&after[after.len() - 1], factor, precision)?);
        }
        let (mut before, mut excesses) = (vec![vec![ring.one()]], Vec::new());
        for (factor, after) in factors.iter().zip(after.iter().rev()) {
            let derivative: Series<R> = factor
                .iter()
                .map(|part| polynomials.derivative(part))
                .collect();
            let mut log_derivative = self.product(
                &self.product(&before, &derivative, precision)?,
                after,
                precision,
            )?;
            excesses.push(log_derivative.split_off(self.polynomial.len()));
            before = self.product(&before, factor, precision)?;
        }

        let mut equations = Lu::new(factors.len());
        for k in 0..precision - self.polynomial.len() {
            for power in 0..self.polynomial[0].len() {
                self.control.check()?;
                let entries = excesses.iter().enumerate();
                let equation = entries
                    .filter_map(|(index, excess)| Some((index, excess[k].get(power)?.clone())));
                equations.insert(ring, &Vec::from_iter(equation))?;
            }
        }
        let mut basis: Vec<_> = equations.null_vectors(ring).collect();
        for vector in &mut basis {
            vector.resize(factors.len(), R::Element::default());
        }
        Ok(basis)
    }

    /// Which initial factors belong to each true factor. `None` if the point was unlucky.
    fn partition(&self) -> Result<Option<Partition>> {
        // The excess is the number of powers of y beyond the degree of f. It is doubled up to 2
        // (deg_x f + 1) (deg_y f + 1), from which on only the true factors keep the bound.
        let sufficient_excess = 2 * self.polynomial[0].len() * self.polynomial.len();
        for excess in std::iter::successors(Some(2), |&excess| {
            (excess < sufficient_excess).then_some(2 * excess)
        }) {
            let precision = self.polynomial.len() + excess;
            let factors = self.lift(precision)?;
            let basis = self.bounded_combinations(&factors, precision)?;
            // Series on which all vectors of the basis agree belong to one true factor.
            let mut classes: Partition = Vec::new();
            for index in 0..factors.len() {
                let agrees = |class: &&mut Vec<usize>| {
                    basis.iter().all(|vector| vector[class[0]] == vector[index])
                };
                match classes.iter_mut().find(agrees) {
                    Some(class) => class.push(index),
                    None => classes.push(vec![index]),
                }
            }
            if classes.len() == basis.len() {
                let candidates = classes
                    .iter()
                    .map(|class| self.candidate(class.iter().map(|&i| &factors[i])));
                if self.are_factors(&candidates.collect::<Result<Vec<_>>>()?)? {
                    return Ok(Some(classes));
                }
            }
        }
        Ok(None)
    }
}

/// The `BivariateMethod` for factors. If the known factors do not lift to polynomials, it gives up
/// and leaves in `partition` which of them belong together.
#[derive(Default)]
pub struct HenselMethod {
    pub partition: Option<Partition>,
}

impl<R: Ring> BivariateMethod<R> for HenselMethod {
    fn find(
        &mut self,
        inputs: &[Bivariate<R>],
        old_images: &[Univariate<R>],
        old_value: &R::Element,
        sampler: &mut Sampler<'_, R>,
    ) -> Result<Option<Vec<Bivariate<R>>>> {
        let (ring, control, polynomials) =
            (sampler.ring, sampler.control, Polynomials(sampler.ring));
        let shifted = |polynomial: &[Univariate<R>], shift: &R::Element| -> Bivariate<R> {
            polynomial
                .iter()
                .map(|row| polynomials.shifted(row, shift))
                .collect()
        };
        let centred = shifted(
            &primitive_part(ring, inputs[0].clone(), control)?,
            old_value,
        );
        let lifting = SeriesLifting {
            ring,
            polynomial: transposed(ring, &centred),
            leading: transposed(ring, &centred[centred.len() - 1..]),
            initial_factors: old_images
                .iter()
                .map(|image| polynomials.monic(image))
                .collect::<Result<_>>()?,
            control,
        };
        // At the point, f must keep its degree in x and be the product of the known factors.
        let Some(image) = lifting
            .polynomial
            .first()
            .filter(|image| image.len() == centred.len())
        else {
            return Ok(None);
        };
        if polynomials.monic(image)? != polynomials.product(&lifting.initial_factors) {
            return Ok(None);
        }
        let factors = lifting.lift(lifting.polynomial.len())?;
        let candidates = factors
            .iter()
            .map(|factor| lifting.candidate([factor].into_iter()));
        let candidates = candidates.collect::<Result<Vec<_>>>()?;
        if !lifting.are_factors(&candidates)? {
            self.partition = lifting.partition()?;
            return Ok(None);
        }
        let shift_back = ring.negated(old_value);
        Ok(Some(
            candidates
                .iter()
                .map(|candidate| shifted(candidate, &shift_back))
                .collect(),
        ))
    }
}
