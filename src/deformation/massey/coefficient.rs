//! The coefficient of one term of a `SparseMatrix`: a polynomial in the parameters, or a sum of
//! paths.

use crate::algebra::{Accumulator, Number, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::parallel;

/// Distinct words with nonzero coefficients, in no particular order.
pub type Coefficient<W> = Vec<(W, Number)>;

/// A coefficient times a number, which must not be zero.
pub fn scaled<W: Word>(coefficient: &[(W, Number)], factor: &Number) -> Coefficient<W> {
    let scale = |(word, value): &(W, Number)| (word.clone(), value * factor);
    coefficient.iter().map(scale).collect()
}

/// Adds `factor * left * right` to a sum.
#[inline]
pub fn multiply_into<W: Word>(
    sum: &mut Accumulator<W>,
    left: &[(W, Number)],
    right: &[(W, Number)],
    factor: &Number,
    control: &Control,
) -> Result<()> {
    for (first, a) in left {
        control.check()?;
        let a = a * factor;
        for (second, b) in right {
            sum.add_product(first.times(second)?, &a, b);
        }
    }
    Ok(())
}

/// Adds up multiples of coefficients under their keys. A part is a key, a factor and a coefficient.
pub fn gather<K: Ord + Copy + Send + Sync, W: Word>(
    mut parts: Vec<(K, Number, &Coefficient<W>)>,
    control: &Control,
) -> Result<Vec<(K, Coefficient<W>)>> {
    parts.sort_by_key(|(key, _, _)| *key);
    let work = parts.iter().map(|(_, _, words)| words.len() as u64).sum();
    let groups: Vec<_> = parts.chunk_by(|a, b| a.0 == b.0).collect();

    let add_up = |sum: &mut Accumulator<W>, group: &&[(K, Number, &Coefficient<W>)]| -> Result<_> {
        if let [(key, factor, only)] = group {
            control.check()?;
            return Ok((*key, scaled(only, factor)));
        }
        for (_, factor, coefficient) in *group {
            control.check()?;
            sum.add_multiple(factor, coefficient);
        }
        Ok((group[0].0, sum.take()))
    };
    let mut sums = parallel::map_with_scratch(&groups, control.is_worth_threads(work), add_up)?;
    sums.retain(|(_, coefficient)| !coefficient.is_empty());
    Ok(sums)
}
