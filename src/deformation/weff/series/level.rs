//! The size of a term in a series: its order in the parameters, and its weight.

use std::ops::{Add, Sub};

/// A measure that is not in use stays at zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Level {
    pub order: i64,
    pub weight: i64,
}

impl Level {
    pub fn of_weight(weight: i64) -> Level {
        Level { order: 0, weight }
    }
    pub fn fits(self, bound: Level) -> bool {
        self.order <= bound.order && self.weight <= bound.weight
    }

    /// How many copies of a positive level fit into this one.
    pub fn holds(self, step: Level) -> i64 {
        let by_order = self.order.checked_div(step.order);
        let by_weight = self.weight.checked_div(step.weight);
        let counts = by_order.into_iter().chain(by_weight);
        counts.min().expect("some measure is in use")
    }

    /// The greatest level that fits all of them.
    pub fn below(levels: impl Iterator<Item = Level>) -> Option<Level> {
        levels.reduce(|a, b| Level {
            order: a.order.min(b.order),
            weight: a.weight.min(b.weight),
        })
    }
}

impl Add for Level {
    type Output = Level;
    fn add(self, other: Level) -> Level {
        Level {
            order: self.order + other.order,
            weight: self.weight + other.weight,
        }
    }
}

impl Sub for Level {
    type Output = Level;
    fn sub(self, other: Level) -> Level {
        Level {
            order: self.order - other.order,
            weight: self.weight - other.weight,
        }
    }
}
