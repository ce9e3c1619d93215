//! Rational functions of one variable from their values, by Cauchy's interpolation.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::algebra::error::Result;
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::ring::axioms::Ring;
use crate::algebra::univariate::arithmetic::{Polynomials, Univariate};
use crate::algebra::univariate::interpolation::{Interpolation, denominator_of_interpolant};

/// Interpolates rational functions. It remembers how many points the last image took, since the
/// image modulo the next prime will take as many.
#[derive(Default)]
pub struct CauchyInterpolation {
    /// With fewer points than this, no denominator is sought.
    points: AtomicUsize,
}

impl CauchyInterpolation {
    /// The numerators of `count` functions over their least common denominator. To get the
    /// denominator too, let one function be 1. `values_at` skips a point by returning `None`. The
    /// result is `None` if `max_points` do not suffice.
    pub fn numerators<R: Ring>(
        &self,
        sampler: &mut Sampler<'_, R>,
        count: usize,
        max_points: usize,
        mut values_at: impl FnMut(&R::Element) -> Result<Option<Vec<R::Element>>>,
    ) -> Result<Option<Vec<Univariate<R>>>> {
        let (ring, control) = (sampler.ring, sampler.control);
        // A random combination of the functions has their common denominator.
        let (weights, mut combination) = (sampler.point(count), Interpolation::new(ring, 1));
        let mut samples = Vec::new();
        for _ in 0..max_points {
            control.check()?;
            let point = (sampler.random)();
            let Some(values) = values_at(&point)? else {
                continue;
            };
            if combination.has_point(&point) {
                continue;
            }
            combination.add(&point, &[ring.dot(values.iter().zip(&weights))])?;
            samples.push((point, values));
            if samples.len() < self.points.load(Relaxed) {
                continue;
            }
            let (interpolant, vanishing) = (&combination.polynomials[0], &combination.vanishing);
            let Some(denominator) =
                denominator_of_interpolant(ring, interpolant, vanishing, control)?
            else {
                // Euclid's algorithm is costly, so it is tried again only after an eighth more
                // points.
                self.points
                    .store(samples.len() + 1 + samples.len() / 8, Relaxed);
                continue;
            };
            let (polynomials, mut numerators) =
                (Polynomials(ring), Interpolation::new(ring, count));
            for (point, values) in &samples {
                control.check()?;
                let scale = polynomials.value_at(&denominator, point);
                let scaled: Vec<_> = values
                    .iter()
                    .map(|value| ring.times(value, &scale))
                    .collect();
                let is_settled = numerators.add(point, &scaled)?;
                if is_settled {
                    break;
                }
            }
            return Ok(Some(numerators.polynomials));
        }
        Ok(None)
    }
}
