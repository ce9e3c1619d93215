//! The size of a term in a series: its order in the parameters, and its weight.

use std::ops::{Add, Sub};

/// A measure that is not in use stays at zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bidegree {
    pub order: i64,
    pub weight: i64,
}

impl Bidegree {
    pub fn of_weight(weight: i64) -> Bidegree {
        Bidegree { order: 0, weight }
    }
    pub fn is_within(self, bound: Bidegree) -> bool {
        self.order <= bound.order && self.weight <= bound.weight
    }

    /// How many copies of a positive level fit into this one.
    pub fn quotient(self, step: Bidegree) -> i64 {
        let by_order = self.order.checked_div(step.order);
        let by_weight = self.weight.checked_div(step.weight);
        let counts = by_order.into_iter().chain(by_weight);
        counts.min().expect("some measure is in use")
    }

    /// The greatest level that fits all of them.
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
