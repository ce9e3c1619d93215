//! The common divisor in two variables, by Brown's method: Euclid's algorithm in x at values of y, and
//! interpolation.

use crate::algebra::error::Result;
use crate::algebra::multivariate::bivariate::{Bivariate, at_y, primitive_part, width};
use crate::algebra::multivariate::zippel::{BivariateMethod, Sampler};
use crate::algebra::ring::axioms::Ring;
use crate::algebra::univariate::arithmetic::{Polynomials, Univariate};
use crate::algebra::univariate::interpolation::Interpolation;

/// The `BivariateMethod` for the gcd of two inputs.
pub struct Brown;

impl<R: Ring> BivariateMethod<R> for Brown {
    fn find(
        &mut self,
        inputs: &[Bivariate<R>],
        old_images: &[Univariate<R>],
        _: &R::Element,
        sampler: &mut Sampler<'_, R>,
    ) -> Result<Option<Vec<Bivariate<R>>>> {
        let (ring, control, length) = (sampler.ring, sampler.control, old_images[0].len());
        let (polynomials, a, b) = (Polynomials(ring), &inputs[0], &inputs[1]);
        // The images are scaled to this multiple of the divisor's leading coefficient.
        let leading = polynomials.gcd(&a[a.len() - 1], &b[b.len() - 1], control)?;
        // So scaled, the divisor has a degree in y of at most that of `leading` plus the lower of
        // those of a and b. It takes one point more than that.
        let points_needed = leading.len() + width(a).min(width(b)) - 1;

        let mut divisor = Interpolation::new(ring, length);
        // In a field that is large enough, few points are repeated or special. The number of extra
        // points is a rough guess: running out only costs a new attempt.
        for _ in 0..2 * points_needed + 8 {
            let point = (sampler.random)();
            let scale = polynomials.value_at(&leading, &point);
            if ring.is_zero(&scale) || divisor.has_point(&point) {
                continue;
            }
            let image = polynomials.gcd(&at_y(ring, a, &point), &at_y(ring, b, &point), control)?;
            // A special point can only raise the degree of the gcd. So a lower degree shows that the
            // old image was unlucky, and a higher one that this point is.
            if image.len() < length {
                break;
            } else if image.len() > length {
                continue;
            }
            let is_settled = divisor.add(&point, &polynomials.scaled(&image, &scale))?;
            if is_settled || divisor.vanishing.len() > points_needed {
                return Ok(Some(vec![primitive_part(
                    ring,
                    divisor.polynomials,
                    control,
                )?]));
            }
        }
        Ok(None)
    }
}
