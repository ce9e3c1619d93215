//! Zippel's sparse interpolation, one variable at a time, from images in two variables.
//!
//! Some polynomials are known with x_j and the later variables at a random point. Almost surely, no
//! monomial in x_0, ..., x_(j-1) vanished there. So only the coefficients of these monomials are
//! missing, which are polynomials in x_j. They follow from images in x_0 and x_j, with (x_1, ..., x_(j-1))
//! at (p_1^k, ..., p_(j-1)^k), for a random point p and k = 1, 2, ...
//!
//! An image may come with any scale, since its value at the old x_j is known. That is why a common
//! divisor or a factor needs no guess of its leading coefficient.

use super::bivariate::{Bivariate, at_y, width};
use super::sparse::{Exponents, Sparse};
use crate::algebra::error::Result;
use crate::algebra::ring::axioms::Ring;
use crate::algebra::univariate::arithmetic::{Polynomials, Univariate};
use crate::algebra::univariate::interpolation::solve_vandermonde;
use crate::control::Control;

/// After this many points at which two monomials have the same value, the ring counts as too small.
/// The number is a rough guess: giving up too early only costs a new attempt.
const MAX_COLLISIONS: usize = 12;

/// A ring with a source of random elements.
pub struct Sampler<'a, R: Ring> {
    pub ring: &'a R,
    pub random: &'a mut dyn FnMut() -> R::Element,
    pub control: &'a Control,
}

/// A method that solves a problem in the two variables x_0 and x_j, such as finding a gcd or
/// factors.
pub trait BivariateMethod<R: Ring> {
    /// The wanted polynomials in x_0 and x_j, without factors in x_j alone. Up to a constant
    /// factor, `old_images` are their values at x_j = `old_value`. `None` means that a point was
    /// unlucky.
    fn find(
        &mut self,
        inputs: &[Bivariate<R>],
        old_images: &[Univariate<R>],
        old_value: &R::Element,
        sampler: &mut Sampler<'_, R>,
    ) -> Result<Option<Vec<Bivariate<R>>>>;
}

/// Evaluates a polynomial at (x_1, ..., x_(j-1)) = (p_1^k, ..., p_(j-1)^k) for k = 1, 2, ... Each
/// step takes one product for each term.
struct GeometricEvaluation<'a, R: Ring> {
    terms: &'a [(Exponents, R::Element)],
    /// The node of each term: the value of its monomial in x_1, ..., x_(j-1) at the point p.
    nodes: Vec<R::Element>,
    /// The coefficient of each term times the k-th power of its node.
    values: Vec<R::Element>,
}

impl<'a, R: Ring> GeometricEvaluation<'a, R> {
    fn new(ring: &R, polynomial: &'a Sparse<R::Element>, point: &[R::Element]) -> Self {
        let degrees = polynomial.degrees();
        let bounded = point.iter().zip(&degrees[1..]);
        let powers: Vec<_> = bounded
            .map(|(value, &degree)| ring.powers(value, degree as usize))
            .collect();
        let node = |exponents: &Exponents| {
            let factors = powers
                .iter()
                .zip(&exponents[1..])
                .filter(|&(_, &exponent)| exponent > 0);
            factors.fold(ring.one(), |node, (powers, &k)| {
                ring.times(&node, &powers[k as usize])
            })
        };
        GeometricEvaluation {
            terms: &polynomial.0,
            nodes: polynomial
                .0
                .iter()
                .map(|(exponents, _)| node(exponents))
                .collect(),
            values: polynomial
                .0
                .iter()
                .map(|(_, coefficient)| coefficient.clone())
                .collect(),
        }
    }

    /// The ranges of the terms that share a power of x_0. Each gives one Vandermonde system.
    fn rows(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let runs = self.terms.chunk_by(|a, b| a.0[0] == b.0[0]);
        runs.scan(0, |start, run| {
            let row = *start..*start + run.len();
            *start = row.end;
            Some(row)
        })
    }

    /// Whether the nodes of each row are distinct and not zero, as `solve_vandermonde` requires.
    fn has_distinct_nodes(&self, ring: &R) -> bool {
        self.rows().all(|row| {
            let nodes = &self.nodes[row];
            let mut places = nodes.iter().enumerate();
            places.all(|(place, node)| !ring.is_zero(node) && !nodes[..place].contains(node))
        })
    }

    /// Advances k, and returns the value as a polynomial in x_0 and `variable`.
    fn step(&mut self, ring: &R, variable: usize) -> Bivariate<R> {
        let mut image: Bivariate<R> = vec![Vec::new(); self.terms[0].0[0] as usize + 1];
        for (((exponents, _), node), value) in
            self.terms.iter().zip(&self.nodes).zip(&mut self.values)
        {
            *value = ring.times(value, node);
            let (row, power) = (
                &mut image[exponents[0] as usize],
                exponents[variable] as usize,
            );
            if row.len() <= power {
                row.resize(power + 1, R::Element::default());
            }
            row[power] = ring.plus(&row[power], value);
        }
        image
            .into_iter()
            .map(|row| Polynomials(ring).trimmed(row))
            .collect()
    }

    /// Finds the coefficient of each known monomial from the images, as a polynomial in `variable`. For
    /// each power of x_0, the first spare image checks the result. `None` if that fails.
    fn interpolate(
        &self,
        ring: &R,
        images: &[Bivariate<R>],
        variable: usize,
        control: &Control,
    ) -> Result<Option<Sparse<R::Element>>> {
        let power_count = images.iter().map(|image| width(image)).max().unwrap_or(0);
        // `is_row` marks the powers of x_0 that the known terms have. An image with any other power
        // shows that the old point was unlucky.
        let (mut terms, mut is_row) = (Vec::new(), vec![false; images[0].len()]);
        for row in self.rows() {
            let degree = self.terms[row.start].0[0] as usize;
            is_row[degree] = true;
            let values_of = |power: usize| {
                let entries = images.iter().map(|image| image[degree].get(power).cloned());
                entries.map(Option::unwrap_or_default).collect()
            };
            let value_lists: Vec<Vec<R::Element>> = (0..power_count).map(values_of).collect();
            let nodes = &self.nodes[row.clone()];
            let solutions = solve_vandermonde(ring, nodes, &value_lists, control)?;
            // The system used the images for k = 1, ..., n, where n counts the nodes. The next one
            // is the test.
            let exponent = (nodes.len() + 1).into();
            let test_nodes: Vec<_> = nodes
                .iter()
                .map(|node| ring.power(node, &exponent))
                .collect();
            for (power, (solution, values)) in solutions.into_iter().zip(value_lists).enumerate() {
                let predicted = ring.dot(solution.iter().zip(&test_nodes));
                if values
                    .get(nodes.len())
                    .is_some_and(|value| *value != predicted)
                {
                    return Ok(None);
                }
                for ((exponents, _), coefficient) in self.terms[row.clone()].iter().zip(solution) {
                    let mut exponents = exponents.clone();
                    exponents[variable] = power as u32;
                    terms.push((exponents, coefficient));
                }
            }
        }
        let mut entries = images.iter().flat_map(|image| image.iter().zip(&is_row));
        let has_no_other_rows = entries.all(|(row, &is_known)| is_known || row.is_empty());
        Ok(has_no_other_rows.then(|| Sparse::new(terms)))
    }
}

impl<R: Ring> Sampler<'_, R> {
    /// A random point with so many coordinates.
    pub fn point(&mut self, variables: usize) -> Vec<R::Element> {
        (0..variables).map(|_| (self.random)()).collect()
    }

    /// One step of the interpolation. The `known` polynomials have `variable` at its `old_value`,
    /// and the result is the same polynomials with their dependence on it. The `inputs` of the
    /// method have no later variable. `None` means that a point was unlucky.
    pub fn add_variable(
        &mut self,
        inputs: &[&Sparse<R::Element>],
        known: &[Sparse<R::Element>],
        (variable, old_value): (usize, &R::Element),
        method: &mut impl BivariateMethod<R>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let ring = self.ring;
        let chosen = (0..MAX_COLLISIONS).find_map(|_| {
            let point = self.point(variable - 1);
            let wanted: Vec<_> = known
                .iter()
                .map(|part| GeometricEvaluation::new(ring, part, &point))
                .collect();
            let is_good = wanted.iter().all(|part| part.has_distinct_nodes(ring));
            is_good.then_some((point, wanted))
        });
        let Some((point, mut wanted)) = chosen else {
            return Ok(None);
        };
        let mut inputs: Vec<_> = inputs
            .iter()
            .map(|input| GeometricEvaluation::new(ring, input, &point))
            .collect();
        let longest_row = wanted
            .iter()
            .flat_map(GeometricEvaluation::rows)
            .map(|row| row.len())
            .max();
        // One spare image checks the result. For x_1 all images are the same, so a spare one would
        // test nothing.
        let count = longest_row.unwrap_or(0) + usize::from(variable > 1);

        let mut found: Vec<Vec<Bivariate<R>>> = vec![Vec::new(); known.len()];
        for _ in 0..count {
            self.control.check()?;
            let inputs: Vec<_> = inputs
                .iter_mut()
                .map(|input| input.step(ring, variable))
                .collect();
            let old_images = wanted
                .iter_mut()
                .map(|part| at_y(ring, &part.step(ring, variable), old_value));
            let old_images: Vec<Univariate<R>> = old_images.collect();
            let mut degrees = old_images.iter().zip(known);
            if degrees.any(|(old_image, part)| !part.has_degree_of(old_image)) {
                return Ok(None);
            }
            let Some(images) = method.find(&inputs, &old_images, old_value, self)? else {
                return Ok(None);
            };
            for ((image, old_image), found) in images.iter().zip(&old_images).zip(&mut found) {
                let Some(image) = scaled_to(ring, image, old_image, old_value)? else {
                    return Ok(None);
                };
                found.push(image);
            }
        }
        let parts = wanted.iter().zip(&found);
        parts
            .map(|(part, images)| part.interpolate(ring, images, variable, self.control))
            .collect()
    }
}

/// The multiple of an image that equals `old_image` at a value of y, if there is one.
fn scaled_to<R: Ring>(
    ring: &R,
    image: &[Univariate<R>],
    old_image: &[R::Element],
    value: &R::Element,
) -> Result<Option<Bivariate<R>>> {
    let (polynomials, unscaled) = (Polynomials(ring), at_y(ring, image, value));
    if unscaled.len() != old_image.len() || image.len() != old_image.len() {
        return Ok(None);
    }
    let top = old_image.len() - 1;
    let scale = ring.times(&old_image[top], &ring.inverse(&unscaled[top])?);
    let scaled = image.iter().map(|row| polynomials.scaled(row, &scale));
    Ok((polynomials.scaled(&unscaled, &scale) == old_image).then(|| scaled.collect()))
}
