//! Proves that the rank of a rational matrix is no higher than it is modulo a prime, by lifting the
//! relations among its rows.

use super::driver::{Driver, Problem};
use crate::algebra::error::Result;
use crate::algebra::linear::dixon::Row;
use crate::algebra::linear::gauss::{Lu, SparseRow};
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::numbers::denominator_of_rationals;
use crate::algebra::ring::axioms::FiniteRing;
use crate::control::Control;

/// The problem of finding `dimension` independent relations among the rows.
struct Kernel<'a> {
    rows: &'a [&'a Row],
    width: usize,
    dimension: usize,
}

impl Problem for Kernel<'_> {
    /// A relation is written as a polynomial whose coefficient of x^i multiplies row i. Each ends
    /// at another row, so they are independent. The list is empty if there are too few.
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let (ring, mut lu, mut relations) = (sampler.ring, Lu::new(self.width), Vec::new());
        for (place, row) in self.rows.iter().enumerate() {
            sampler.control.check()?;
            let image = row
                .iter()
                .map(|(column, value)| Ok((*column, reduce(value)?)));
            let image: SparseRow<R::Element> = image.collect::<Result<_>>()?;
            let is_independent = lu.insert(ring, &image)?;
            if !is_independent {
                let mut relation = vec![R::Element::default(); place];
                for (earlier, factor) in lu.independent_rows().zip(lu.solve(ring, &image)) {
                    relation[earlier] = factor;
                }
                relation.push(ring.integer(-1));
                relations.push(Sparse::univariate(&relation, 1));
            }
        }
        if relations.len() < self.dimension {
            relations.clear();
        }
        // Modulo an unlucky prime there are more.
        Ok((relations.len() <= self.dimension).then_some(relations))
    }
}

impl Kernel<'_> {
    /// Whether this combination of the rows vanishes exactly.
    fn holds(&self, relation: &Sparse<Number>) -> bool {
        // Integer coefficients spare a gcd in every sum.
        let relation = relation.to_univariate();
        let integral = POLYNOMIALS.scaled(&relation, &denominator_of_rationals(&relation));
        let mut sum = vec![Number::ZERO; self.width];
        for (row, factor) in self.rows.iter().zip(&integral) {
            for (column, value) in row.iter() {
                sum[*column].add_product(factor, value);
            }
        }
        sum.iter().all(Number::is_zero)
    }
}

/// Whether some rational rows have so many independent relations. They must be known to have no more.
pub fn has_relations(rows: &[&Row], width: usize, count: usize, control: &Control) -> Result<bool> {
    let kernel = Kernel {
        rows,
        width,
        dimension: count,
    };
    let check = |relations: Vec<Sparse<Number>>| {
        let are_exact = relations.iter().all(|relation| kernel.holds(relation));
        Ok(are_exact.then_some(relations.len() == count))
    };
    let mut driver = Driver::new(GroundField::Rationals, &[], 1, control);
    loop {
        if let Some(answer) = driver.attempt(&kernel, check)? {
            return Ok(answer);
        }
    }
}
