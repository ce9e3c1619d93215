//! Which parts of an unfinished product can still contribute to the result.
//!
//! The factors to come must bring the excess to 1 within the bound on the level. That limits the
//! powers of y that they bring, and with them the order of the poles. A term with too high a power
//! of some t_i cancels its pole, and is dropped as it arises.

use super::multidegree::{Multidegree, Multigraded, pieces, products_by_degree};
use crate::algebra::{Packing, Term, Word};
use crate::control::Control;
use crate::deformation::error::Result;
use crate::deformation::massey::multiplication::sum_of_products;
use crate::deformation::massey::threads::map_in_order;
use crate::deformation::weff::series::level::Level;
use crate::model::RegularSequence;

/// Which of the three kinds of factors in E can come, and at what level at least.
#[derive(Clone, Copy)]
pub struct Supply {
    /// F.
    pub curvature: Option<Level>,
    /// a H + H a.
    pub commutator: Option<Level>,
    /// H^2, whose level is zero.
    pub has_square: bool,
}

impl Supply {
    /// What some parts of E offer.
    pub fn of<W>(exponent: &Multigraded<W>) -> Supply {
        let lowest = |excess: i64| {
            let degrees = exponent.keys();
            let of_kind =
                degrees.filter(|degree| degree.excess == excess && degree.homotopies.0 == 0);
            Level::below(of_kind.map(|degree| degree.level))
        };
        Supply {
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

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub sequence: &'a RegularSequence,
    pub packing: &'a Packing,
    /// The highest level of the product together with its factors to come.
    pub bound: Level,
    pub supply: Supply,
}

impl Budget<'_> {
    /// For each number of curvatures that can finish a product, the rest.
    pub fn completions(&self, degree: &Multidegree) -> impl Iterator<Item = Completion> {
        let (supply, excess) = (self.supply, degree.excess);
        let rooms = std::iter::successors(Some(self.bound - degree.level), move |&room| {
            Some(room - supply.curvature?)
        });
        let rooms = rooms.take_while(|&room| Level::default().fits(room));
        rooms.zip(0..).filter_map(move |(room, curvatures)| {
            let squares = excess + curvatures - 1;
            (squares == 0 || squares > 0 && supply.has_square).then(|| Completion {
                curvatures,
                squares,
                commutators: supply.commutator.map_or(0, |step| room.holds(step)),
            })
        })
    }

    /// The highest degree in y of the factors to come. `None` if nothing finishes the product.
    fn poles_to_come(&self, degree: &Multidegree) -> Option<i64> {
        self.completions(degree)
            .map(|rest| 2 * rest.squares + rest.commutators)
            .max()
    }

    pub fn can_finish(&self, degree: &Multidegree) -> bool {
        self.completions(degree).next().is_some()
    }

    /// A test that is false for the terms of a multidegree whose multiples have no residue.
    pub fn test_of_terms(&self, degree: &Multidegree) -> impl Fn(Term) -> bool + Sync {
        let (sequence, poles) = (self.sequence, degree.poles);
        let to_come = self.poles_to_come(degree).unwrap_or(-1);
        move |term| i64::from(sequence.missing_poles(term, poles)) <= to_come
    }

    pub fn trim<W: Word>(&self, matrix: &mut Multigraded<W>) {
        matrix.retain(|degree, layer| {
            let can_contribute = self.test_of_terms(degree);
            layer.retain(|term, _| can_contribute(term));
            !layer.is_zero()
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
        let is_parallel = control.is_worth_threads(pieces(first).saturating_mul(pieces(second)));
        let parts = map_in_order(&products, is_parallel, |(degree, factors)| {
            let can_contribute = self.test_of_terms(degree);
            let is_kept = |term| Ok(can_contribute(term));
            let layer = sum_of_products(factors, self.packing, |_, _| false, is_kept, control)?;
            Ok((*degree, layer))
        })?;
        Ok(parts.into_iter().filter(|part| !part.1.is_zero()).collect())
    }
}
