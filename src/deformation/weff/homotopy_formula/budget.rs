//! Which parts of an unfinished product can still contribute to the result.
//!
//! The factors to come must bring the excess of F over H^2 to 1, within the bound on the bidegree.
//! That limits the powers of y that they bring, and with them the order of the poles. A term with
//! too high a power of some t_i cancels its pole, and is dropped as it arises.
//!
//! `mod.rs` defines the letters. The excess is the number of factors F minus that of factors H^2.

use super::multidegree::{Multidegree, Multigraded, products_by_degree, term_count};
use crate::algebra::{Packing, Term, Word};
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::massey::multiplication::sum_of_products;
use crate::deformation::weff::series::bidegree::Bidegree;
use crate::model::RegularSequence;
use crate::parallel;

/// Which of the three summands of E can occur as further factors, each with its lowest bidegree.
#[derive(Clone, Copy)]
pub struct AvailableFactors {
    /// F.
    pub curvature: Option<Bidegree>,
    /// a H + H a.
    pub commutator: Option<Bidegree>,
    /// H^2, whose bidegree is zero.
    pub has_square: bool,
}

impl AvailableFactors {
    /// The summands that occur in a matrix. The excess tells them apart: it is 1 for F, 0 for a H +
    /// H a, and -1 for H^2.
    pub fn of<W>(exponent: &Multigraded<W>) -> AvailableFactors {
        let lowest = |excess: i64| {
            let degrees = exponent.keys();
            let of_kind =
                degrees.filter(|degree| degree.excess == excess && degree.homotopies.0 == 0);
            Bidegree::infimum(of_kind.map(|degree| degree.bidegree))
        };
        AvailableFactors {
            curvature: lowest(1),
            commutator: lowest(0),
            has_square: lowest(-1).is_some(),
        }
    }
}

/// One way to finish a product: the numbers of factors F and H^2 to come, and the most factors
/// a H + H a that fit beside them.
pub struct Completion {
    pub curvatures: i64,
    pub squares: i64,
    pub commutators: i64,
}

/// The limits on the factors that a product can still take, from which follows which of its terms
/// can be dropped.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub sequence: &'a RegularSequence,
    pub packing: &'a Packing,
    /// The highest bidegree of the product together with its factors to come.
    pub bound: Bidegree,
    pub available: AvailableFactors,
}

impl Budget<'_> {
    /// The ways to finish a product of this multidegree, one for each possible number of
    /// curvatures.
    pub fn completions(&self, degree: &Multidegree) -> impl Iterator<Item = Completion> {
        let (available, excess) = (self.available, degree.excess);
        // What is left of the bound after 0, 1, 2, ... more curvatures.
        let remainders =
            std::iter::successors(Some(self.bound - degree.bidegree), move |&remaining| {
                Some(remaining - available.curvature?)
            });
        let remainders =
            remainders.take_while(|&remaining| Bidegree::default().is_within(remaining));
        remainders
            .zip(0..)
            .filter_map(move |(remaining, curvatures)| {
                // This many factors H^2 make the final excess 1.
                let squares = excess + curvatures - 1;
                (squares == 0 || squares > 0 && available.has_square).then(|| Completion {
                    curvatures,
                    squares,
                    commutators: available
                        .commutator
                        .map_or(0, |step| remaining.quotient(step)),
                })
            })
    }

    /// The highest degree in y of the factors to come. `None` if nothing finishes the product.
    fn poles_to_come(&self, degree: &Multidegree) -> Option<i64> {
        self.completions(degree)
            .map(|completion| 2 * completion.squares + completion.commutators)
            .max()
    }

    pub fn can_finish(&self, degree: &Multidegree) -> bool {
        self.completions(degree).next().is_some()
    }

    /// A test of the terms of a multidegree. It is false for those that no completion gives a
    /// residue.
    pub fn term_filter(&self, degree: &Multidegree) -> impl Fn(Term) -> bool + Sync {
        let (sequence, poles) = (self.sequence, degree.poles);
        // If nothing finishes the product, -1 rejects every term.
        let to_come = self.poles_to_come(degree).unwrap_or(-1);
        move |term| i64::from(sequence.missing_poles(term, poles)) <= to_come
    }

    /// Drops the terms that cannot contribute.
    pub fn trim<W: Word>(&self, matrix: &mut Multigraded<W>) {
        matrix.retain(|degree, component| {
            let can_contribute = self.term_filter(degree);
            component.retain(|term, _| can_contribute(term));
            !component.is_zero()
        });
    }

    /// The part of a product that can contribute, in the multidegrees that are `wanted`.
    pub fn product<W: Word>(
        &self,
        first: &Multigraded<W>,
        second: &Multigraded<W>,
        wanted: impl Fn(&Multidegree) -> bool,
        control: &Control,
    ) -> Result<Multigraded<W>> {
        let products = products_by_degree(first, second, self.packing, |degree| {
            self.can_finish(degree) && wanted(degree)
        })?;
        let is_parallel =
            control.is_worth_threads(term_count(first).saturating_mul(term_count(second)));
        let parts =
            parallel::try_map::<_, _, Error>(&products, is_parallel, |(degree, factors)| {
                let can_contribute = self.term_filter(degree);
                let is_kept = |term| Ok(can_contribute(term));
                let component =
                    sum_of_products(factors, self.packing, |_, _| false, is_kept, control)?;
                Ok((*degree, component))
            })?;
        Ok(parts
            .into_iter()
            .filter(|(_, component)| !component.is_zero())
            .collect())
    }
}
