//! Approximates all roots of a polynomial in machine floats, by Aberth's method.
//!
//! The results are only starting points, which `roots.rs` refines and proves. So the tolerances
//! here are rough, and a poor one costs only time.

use num_complex::Complex64;

use crate::algebra::error::Result;
use crate::algebra::number::ball::{Ball, Bits, value_at};
use crate::control::Control;
use crate::parallel;

/// Fewer roots take about as long as it takes to start the threads. The value is a rough guess.
pub const FEWEST_ROOTS_FOR_THREADS: usize = 16;

/// The most times that the nodes are replaced by better ones. The value is a rough guess, and what
/// it leaves undone is done more slowly with balls.
const ROUNDS: usize = 40;
/// The most steps of Aberth's method for one choice of nodes. Near a simple root a few suffice,
/// since it converges cubically. The value is a rough guess with a margin for the way there.
const SWEEPS: usize = 40;

/// Starting points, on the circles that the Newton polygon predicts for the roots (Bini). The polygon
/// is the upper hull of the points (k, log2 |a_k|) for the coefficients a_k. An edge of width m and
/// slope s stands for m roots whose absolute value is near 2^-s.
pub fn on_circles(monic: &[Ball]) -> Vec<Ball> {
    let precision = monic[0].precision;
    let size = |index: usize| monic[index].size().max(-(precision as Bits));
    let (mut points, mut start) = (Vec::new(), 0);
    while start + 1 < monic.len() {
        let slope = |end: usize| (size(end) - size(start)) / (end - start) as Bits;
        let end = (start + 1..monic.len())
            .max_by(|&a, &b| slope(a).total_cmp(&slope(b)))
            .unwrap_or(start + 1);
        // This is log2 of the radius. The lower bound leaves a point 32 bits at this precision, so
        // that the points of a circle stay distinct.
        let radius = (-slope(end)).max(32.0 - precision as Bits);
        for index in 0..end - start {
            // The arbitrary offsets keep the points off the real axis, which they could never leave
            // if the polynomial is real.
            let angle = std::f64::consts::TAU * index as f64 / (end - start) as f64
                + 0.7
                + 2.4 * start as f64;
            points.push(Ball::near(
                Complex64::from_polar(radius.fract().exp2(), angle),
                radius as i64,
                precision,
            ));
        }
        start = end;
    }
    points
}

/// One weight w_i of the secular form f(x) = (1 + sum of w_i/(x - b_i)) * product of (x - b_j),
/// with the nodes b_j. It is f(b_i) over the product of the b_i - b_j for j other than i. The value
/// f(b_i) comes as a mantissa and an exponent of 2, which are kept apart to avoid an overflow.
fn secular_weight(
    (mut quotient, mut exponent): (Complex64, i64),
    nodes: &[Complex64],
    place: usize,
) -> Complex64 {
    for (_, other) in nodes
        .iter()
        .enumerate()
        .filter(|(index, _)| *index != place)
    {
        quotient /= nodes[place] - other;
        // The mantissa is rescaled long before it can leave the range of a float, about 1e308.
        if let size @ (..1e-100 | 1e100..) = quotient.l1_norm()
            && size > 0.0
        {
            let shift = size.log2().round();
            (quotient, exponent) = (
                quotient * (-shift).exp2(),
                exponent.saturating_add(shift as i64),
            );
        }
    }
    quotient * (exponent as f64).exp2()
}

/// Aberth's correction to the point x at one place. With the secular function S = 1 + sum of w_i/(x - b_i),
/// it is 1/(S'/S + sum of 1/(x - b_i) - sum of 1/(x - x_j)), where the x_j are the other points. `None` once
/// rounding errors hide S or the correction.
fn aberth_correction(
    nodes: &[Complex64],
    weights: &[Complex64],
    points: &[Complex64],
    place: usize,
) -> Option<Complex64> {
    let (mut secular, mut secular_slope, mut noise) = (Complex64::ONE, Complex64::ZERO, 1.0);
    let mut reciprocal_sums = Complex64::ZERO;
    for (index, (node, weight)) in nodes.iter().zip(weights).enumerate() {
        let inverse = (points[place] - node).inv();
        let term = weight * inverse;
        secular += term;
        secular_slope -= term * inverse;
        noise += term.l1_norm();
        reciprocal_sums += inverse;
        if index != place {
            reciprocal_sums -= (points[place] - points[index]).inv();
        }
    }
    // A float has about 16 digits, and `noise`, the total size of the terms of S, sets the scale of
    // its rounding error.
    let step = (secular_slope.fdiv(secular) + reciprocal_sums).inv();
    (step.is_finite()
        && secular.l1_norm() > 1e-15 * noise
        && step.l1_norm() > 1e-16 * points[place].l1_norm())
    .then_some(step)
}

/// Moves starting points toward the roots. Floats cannot evaluate a polynomial of high degree from
/// its coefficients. They can in the secular form, and the better the nearer its nodes are to the
/// roots. So each round takes the points of the last one as nodes (Bini and Robol).
pub fn improved(monic: &[Ball], start: Vec<Ball>, control: &Control) -> Result<Vec<Ball>> {
    let mut nodes: Vec<Complex64> = start.iter().map(Ball::to_float).collect();
    let (mut values, mut unconverged) = (
        vec![(Complex64::ZERO, 0); nodes.len()],
        Vec::from_iter(0..nodes.len()),
    );
    for _ in 0..ROUNDS {
        let value = |&place: &usize| {
            let powers = Ball::near(nodes[place], 0, monic[0].precision).powers(monic.len());
            control
                .check()
                .map(|()| value_at(monic, &powers).approximation())
        };
        let found = parallel::try_map(
            &unconverged,
            unconverged.len() >= FEWEST_ROOTS_FOR_THREADS,
            value,
        )?;
        unconverged
            .iter()
            .zip(found)
            .for_each(|(&place, value)| values[place] = value);
        let mut weights: Vec<Complex64> = (0..nodes.len())
            .map(|place| secular_weight(values[place], &nodes, place))
            .collect();
        if !weights.iter().chain(&nodes).all(|value| value.is_finite()) {
            return Ok(start);
        }
        let mut points = nodes.clone();
        // Near the roots, w_i is about the error of the node b_i. A node has arrived when it is
        // right to 14 digits.
        unconverged = (0..nodes.len())
            .filter(|&place| weights[place].l1_norm() > 1e-14 * nodes[place].l1_norm())
            .collect();
        if unconverged.is_empty() {
            break;
        }
        // The secular function has a pole at each node, so a point starts at b_i - w_i. That step is
        // cut down to 10^-4 of the size of the node if it is longer.
        for &place in &unconverged {
            let relative_weight = weights[place].l1_norm() / nodes[place].l1_norm();
            points[place] -= weights[place] * (1e-4 / relative_weight).min(1.0);
        }
        // A node that has arrived counts as a root.
        for place in (0..nodes.len()).filter(|place| unconverged.binary_search(place).is_err()) {
            weights[place] = Complex64::ZERO;
        }
        let mut moving = unconverged.clone();
        for _ in 0..SWEEPS {
            control.check()?;
            moving.retain(|&place| {
                let Some(step) = aberth_correction(&nodes, &weights, &points, place) else {
                    return false;
                };
                points[place] -= step;
                true
            });
        }
        nodes = points;
    }
    Ok(nodes
        .into_iter()
        .map(|node| Ball::near(node, 0, monic[0].precision))
        .collect())
}

/// For each point well above the real axis, the place of one that is its mirror image to ten digits.
pub fn mirror_images(points: &[Ball]) -> Vec<Option<usize>> {
    let floats: Vec<Complex64> = points.iter().map(Ball::to_float).collect();
    let image_of = |point: &Complex64| {
        let size = point.l1_norm();
        let is_image = |other: &Complex64| (other.conj() - point).l1_norm() < 1e-10 * size;
        floats
            .iter()
            .position(is_image)
            .filter(|_| point.im > 1e-5 * size)
    };
    floats.iter().map(image_of).collect()
}
