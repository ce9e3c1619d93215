//! Encloses each root of a polynomial without repeated roots, by Aberth's method in ball
//! arithmetic.
//!
//! If f has the degree n, some root lies within n |f/f'| of any point. So n such disks that do not
//! meet hold one root each. Sizes, radii and clearances are logarithms to the base 2.

use num_bigint::BigInt;
use num_complex::Complex64;

use super::aberth;
use crate::algebra::error::Result;
use crate::algebra::number::ball::{Ball, Bits, IsolatedRoot, value_at};
use crate::control::Control;
use crate::parallel;
use crate::sorting::Sorting;

/// Parts of roots that agree in this many bits count as equal when the roots are listed. The value
/// is a rough guess that the least precision of 192 bits can meet. It affects only the order in a
/// table.
const TIE_BITS: Bits = 100.0;

/// The bits by which the ball of a root must be smaller than its distance from the others. Newton's
/// method converges to a root from a point that is 2n times nearer to it than to any other, so this
/// is ample for every degree n within the limits.
const BASIN_BITS: Bits = 20.0;

/// Each step of Newton's method doubles the known bits, so this is more than any precision needs.
const NEWTON_STEPS: usize = 40;

/// Isolates the roots of one polynomial, and keeps its approximations from one precision to the
/// next.
#[derive(Default)]
pub struct RootFinder {
    points: Vec<Ball>,
}

/// The step of Newton's method at one point.
struct NewtonStep {
    /// f/f', if f' is seen not to vanish.
    newton: Option<Ball>,
    /// Whether no step at this precision can improve the point.
    is_final: bool,
}

impl NewtonStep {
    fn at(point: &Ball, monic: &[Ball], derivative: &[Ball]) -> NewtonStep {
        let powers = point.powers(monic.len());
        let value = value_at(monic, &powers);
        let newton = value.over(&value_at(derivative, &powers));
        // A step is lost in rounding if it is below 2^8 units of the last bit, or below 2^4 times
        // its own error.
        let is_tiny = |step: &Ball| {
            step.size() < 8.0 - point.precision as Bits || step.size() < step.radius + 4.0
        };
        NewtonStep {
            is_final: value.least().is_none() || newton.as_ref().is_none_or(is_tiny),
            newton,
        }
    }
}

pub fn derivative(polynomial: &[Ball]) -> Vec<Ball> {
    let terms = polynomial.iter().zip(0..).skip(1);
    terms
        .map(|(value, power)| value.times(&Ball::integer(power, value.precision)))
        .collect()
}

/// The disk around a point that holds some root, given Newton's step there.
fn disk_with_a_root(point: &Ball, newton: &Ball, degree: usize) -> Ball {
    let disk = Ball {
        is_real: false,
        ..point.clone()
    };
    // The radius is n |f/f'|. The 0.01 bits cover the rounding of the logarithms.
    disk.with_radius(newton.greatest() + (degree as Bits).log2() + 0.01)
}

/// The root in one of some disks that hold all roots, with its distance from the others. `None` if
/// the disks are still too wide.
pub fn isolated(disks: &[Ball], index: usize) -> Option<IsolatedRoot> {
    let ball = disks[index].clone();
    let centre = ball.centre(ball.precision);
    // A polynomial of degree 1 has no other root, and any finite clearance is true.
    let mut clearance = ball.greatest().max(0.0);
    for (_, other) in disks
        .iter()
        .enumerate()
        .filter(|(place, _)| *place != index)
    {
        clearance = clearance.min(centre.minus(other).least()?);
    }
    (ball.radius < clearance - BASIN_BITS).then_some(IsolatedRoot { ball, clearance })
}

/// Refines a root to the precision of the coefficients, by Newton's method. The polynomial may be a
/// factor of the one for which it was isolated. `None` if the precision does not suffice.
pub fn refined(root: &IsolatedRoot, monic: &[Ball], control: &Control) -> Result<Option<Ball>> {
    let (precision, derivative) = (monic[0].precision, derivative(monic));
    let mut point = root.ball.centre(precision);
    for _ in 0..NEWTON_STEPS {
        control.check()?;
        let NewtonStep { newton, is_final } = NewtonStep::at(&point, monic, &derivative);
        let Some(newton) = newton else { break };
        if !is_final {
            point = point.minus(&newton).centre(precision);
            continue;
        }
        // The disk holds some root, and within the clearance there is only ours.
        let disk = disk_with_a_root(&point, &newton, monic.len() - 1);
        let common = precision.max(root.ball.precision);
        let distance = disk.centre(common).minus(&root.ball.centre(common));
        let is_same_root = distance.with_radius(disk.radius).greatest() < root.clearance;
        return Ok(is_same_root.then(|| {
            if root.ball.is_real {
                disk.real_part()
            } else {
                disk
            }
        }));
    }
    Ok(None)
}

impl RootFinder {
    /// The next value of a point z by Aberth's method: z - N/(1 - N * sum of 1/(z - z_j)), with
    /// Newton's step N. The sum over the other points z_j keeps them apart.
    fn aberth(&self, index: usize, newton: &Ball) -> Ball {
        let (step, exponent) = newton.approximation();
        let ratio = |other: &Ball| {
            let (distance, distance_exponent) = self.points[index].minus(other).approximation();
            step / distance * ((exponent - distance_exponent) as f64).exp2()
        };
        let others = self
            .points
            .iter()
            .enumerate()
            .filter(|(other, _)| *other != index);
        let sum: Complex64 = others
            .map(|(_, other)| ratio(other))
            .filter(|ratio| ratio.is_finite())
            .sum();
        // With S = N * sum of 1/(z - z_j), the step is N + N S/(1 - S). Near a root the second term
        // is small, so floats suffice for S.
        let further = Ball::near(sum / (1.0 - sum), 0, newton.precision).times(newton);
        self.points[index]
            .minus(&further.plus(newton))
            .centre(newton.precision)
    }

    /// Disjoint disks that hold one root each, sorted by `sort_by_rank`. `None` if the precision of
    /// the coefficients does not suffice.
    pub fn isolate(&mut self, monic: &[Ball], control: &Control) -> Result<Option<Vec<Ball>>> {
        let (degree, precision) = (monic.len() - 1, monic[0].precision);
        let is_real = monic.iter().all(|coefficient| coefficient.is_real);
        // Mirror images halve the work. If a pair was guessed wrongly, the next attempt goes without them.
        let mut mirror_images = vec![None; degree];
        if self.points.is_empty() {
            self.points = aberth::improved(monic, aberth::on_circles(monic), control)?;
            if is_real {
                mirror_images = aberth::mirror_images(&self.points);
            }
        }
        self.points = self
            .points
            .iter()
            .map(|point| point.centre(precision))
            .collect();
        let derivative = derivative(monic);
        let (mut unconverged, mut disks): (Vec<usize>, _) =
            ((0..degree).collect(), vec![None; degree]);
        // A mirror image is not iterated. It is copied from its original.
        unconverged.retain(|&index| !mirror_images.contains(&Some(index)));
        // Near a cluster of roots, each sweep gains about a bit.
        for _ in 0..precision {
            let step_at = |&index: &usize| {
                control
                    .check()
                    .map(|()| NewtonStep::at(&self.points[index], monic, &derivative))
            };
            let steps = parallel::try_map(
                &unconverged,
                unconverged.len() >= aberth::FEWEST_ROOTS_FOR_THREADS,
                step_at,
            )?;
            for (index, NewtonStep { newton, is_final }) in
                std::mem::take(&mut unconverged).into_iter().zip(steps)
            {
                let Some(newton) = newton else { continue };
                disks[index] = Some(disk_with_a_root(&self.points[index], &newton, degree));
                if !is_final {
                    self.points[index] = self.aberth(index, &newton);
                    unconverged.push(index);
                }
                if let Some(image) = mirror_images[index] {
                    disks[image] = disks[index].as_ref().map(Ball::conjugate);
                    self.points[image] = self.points[index].conjugate();
                }
            }
        }
        let Some(mut disks) = disks.into_iter().collect::<Option<Vec<Ball>>>() else {
            return Ok(None);
        };
        // A disk that is its own mirror image and holds one root of a real polynomial holds a real one.
        // So a disk near the real axis is centred on it, and widened to contain the old disk.
        if is_real {
            for disk in &mut disks {
                let height = Ball {
                    real: BigInt::ZERO,
                    ..disk.clone()
                };
                if height.least().is_none() {
                    *disk = Ball {
                        imaginary: BigInt::ZERO,
                        is_real: true,
                        ..disk.clone()
                    }
                    .with_radius(height.size() + 0.01);
                }
            }
        }
        // The disks must be disjoint, and 10 bits narrower than the tolerance of `sort_by_rank`.
        for (index, disk) in disks.iter().enumerate() {
            control.check()?;
            if disk.radius > disk.size() - TIE_BITS - 10.0
                || disks[..index]
                    .iter()
                    .any(|other| disk.minus(other).least().is_none())
            {
                return Ok(None);
            }
        }
        sort_by_rank(&mut disks, is_real);
        Ok(Some(disks))
    }
}

/// Sorts roots in the order of `ranking.rs`, but takes near ties for ties. That is good enough to
/// list roots in a table, but not to choose one. Unless `knows_real_roots` says that all real roots
/// are marked, a root very near the real axis counts as real.
fn sort_by_rank(roots: &mut [Ball], knows_real_roots: bool) {
    let precision = roots[0].precision as Bits;
    let tolerance =
        |root: &Ball| BigInt::from(1) << (root.size() + precision - TIE_BITS).max(0.0) as u64;
    let is_real = |root: &Ball| {
        root.is_real
            || !knows_real_roots && root.imaginary.magnitude() <= tolerance(root).magnitude()
    };
    roots.order_by(|a, b| (is_real(b), &b.real).cmp(&(is_real(a), &a.real)));
    let are_level = |a: &Ball, b: &Ball| {
        !is_real(a) && !is_real(b) && &a.real - &b.real <= tolerance(a).max(tolerance(b))
    };
    for level in roots.chunk_by_mut(are_level) {
        level.order_by(|a, b| b.imaginary.cmp(&a.imaginary));
    }
}
