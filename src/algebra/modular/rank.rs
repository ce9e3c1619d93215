//! The rank of vectors over a field with moduli, at a pseudorandom point modulo a prime.

use super::driver::Problem;
use super::function_fields::FunctionField;
use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::linear::gauss::Lu;
use crate::algebra::multivariate::sparse::{Exponents, Sparse};
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::ground::GroundField;
use crate::algebra::ring::axioms::FiniteRing;
use crate::control::Control;

struct Rank<'a>(&'a [Combination<usize>]);

impl Problem for Rank<'_> {
    /// The rank r is written as the polynomial x^r.
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let last_column = self.0.iter().flat_map(Combination::keys).max();
        let mut lu = Lu::new(last_column.map_or(0, |last| last + 1));
        for vector in self.0 {
            sampler.control.check()?;
            let image = vector.iter().map(|(key, value)| Ok((*key, reduce(value)?)));
            lu.insert(sampler.ring, &image.collect::<Result<Vec<_>>>()?)?;
        }
        let power = (
            Exponents::from_elem(lu.rank() as u32, 1),
            sampler.ring.one(),
        );
        Ok(Some(vec![Sparse::new(vec![power])]))
    }
}

/// A proved lower bound on the rank in characteristic 0. It is the rank itself unless the point was
/// very unlucky, so a caller must prove the upper bound by relations.
pub fn generic_rank(vectors: &[Combination<usize>], control: &Control) -> Result<usize> {
    let entries = vectors.iter().flat_map(|vector| vector.iter());
    let field = FunctionField::new(&NumberField::used_by(entries.map(|(_, value)| value)));
    let mut driver = field.driver(GroundField::Rationals, 1, control);
    let exponent = |answer: Vec<Sparse<Number>>| Ok(Some(answer[0].degrees()[0] as usize));
    loop {
        if let Some(rank) = field.attempt(&mut driver, &Rank(vectors), exponent)? {
            return Ok(rank);
        }
    }
}
