//! The two degrees by which a series is truncated: the order in the parameters, and the weight.

use std::ops::{Add, Sub};

/// The order and the weight of a term, which both add in products. `Cutoff` says which of them are
/// in use, and one that is not stays at zero. Bounds are compared by `is_within`; the derived order
/// is lexicographic, and serves for maps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bidegree {
    pub order: i64,
    pub weight: i64,
}

impl Bidegree {
    pub fn of_weight(weight: i64) -> Bidegree {
        Bidegree { order: 0, weight }
    }
    /// Whether neither the order nor the weight exceeds that of the bound.
    pub fn is_within(self, bound: Bidegree) -> bool {
        self.order <= bound.order && self.weight <= bound.weight
    }

    /// The largest k for which k times a positive `step` is within this bidegree.
    pub fn quotient(self, step: Bidegree) -> i64 {
        let by_order = self.order.checked_div(step.order);
        let by_weight = self.weight.checked_div(step.weight);
        let counts = by_order.into_iter().chain(by_weight);
        counts.min().expect("some measure is in use")
    }

    /// The lowest order together with the lowest weight, or `None` if there is no bidegree.
    pub fn infimum(bidegrees: impl Iterator<Item = Bidegree>) -> Option<Bidegree> {
        bidegrees.reduce(|a, b| Bidegree {
            order: a.order.min(b.order),
            weight: a.weight.min(b.weight),
        })
    }
}

impl Add for Bidegree {
    type Output = Bidegree;
    fn add(self, other: Bidegree) -> Bidegree {
        Bidegree {
            order: self.order + other.order,
            weight: self.weight + other.weight,
        }
    }
}

impl Sub for Bidegree {
    type Output = Bidegree;
    fn sub(self, other: Bidegree) -> Bidegree {
        Bidegree {
            order: self.order - other.order,
            weight: self.weight - other.weight,
        }
    }
}
