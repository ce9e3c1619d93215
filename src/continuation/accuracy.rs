//! Raises the working precision until the results have the digits that were asked for.

use super::error::Result;
use crate::algebra::{Approximate, Ball, Bits, bits_for_digits};
use crate::limits;

/// What to do about a result that may be zero. No precision can show that it is, and a very small
/// number looks the same.
#[derive(Clone, Copy)]
pub enum Zeros {
    /// They are common, as in a monodromy matrix. The first ball that is small enough is taken.
    Expected,
    /// They are rare, so one attempt with twice the bits comes first.
    Unexpected,
}

/// Calls `attempt` with more and more bits. It gives `None` if they did not suffice to finish.
pub fn to_digits(
    digits: u32,
    zeros: Zeros,
    mut attempt: impl FnMut(u64) -> Result<Option<Vec<Ball>>>,
) -> Result<Vec<Approximate>> {
    let wanted = bits_for_digits(digits);
    // Each step along a path loses a few bits. These spare ones suffice for some dozens of steps, and
    // with many digits, where a second attempt is dear, for more.
    let mut bits = wanted + 96 + wanted / 16;
    let mut accepts_zeros = matches!(zeros, Zeros::Expected);
    loop {
        limits::NUMBER_BITS.admit(bits)?;
        if let Some(balls) = attempt(bits)? {
            let largest = balls.iter().filter_map(Ball::least).reduce(Bits::max);
            let negligible = largest.unwrap_or(0.0).min(0.0) - wanted as Bits;
            let is_small = |ball: &Ball| ball.may_be_zero() && ball.radius < negligible;
            let is_done = |ball: &Ball| ball.has_bits(wanted) || accepts_zeros && is_small(ball);
            if balls.iter().all(is_done) {
                let values = balls.into_iter().map(|ball| Approximate::new(ball, digits));
                return Ok(values.collect::<Result<_, _>>()?);
            }
            accepts_zeros |= balls.iter().any(is_small);
        }
        bits *= 2;
    }
}

/// Ends an attempt, with `Ok(None)`, if a step needs more bits.
macro_rules! or_more_bits {
    ($step:expr) => {
        match $step {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}

pub(super) use or_more_bits;
