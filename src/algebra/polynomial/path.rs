//! Paths of a quiver: monomials in which the arrows do not commute.

use smallvec::SmallVec;

use super::monomial::{Monomial, Word};
use crate::algebra::names::{Names, natural_order};
use crate::algebra::variable::{Kind, Variable};
use crate::limits::Limit;

type Arrows = SmallVec<[Variable; 12]>;

/// Arrows in order, times central parameters and symbols, which commute with everything.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Path {
    pub arrows: Arrows,
    pub central: Monomial,
}

impl Path {
    /// The rotation of a cycle that comes first by the names of its arrows.
    pub fn first_rotation(&self, names: &Names) -> Path {
        let names: Vec<&str> = self.arrows.iter().map(|&arrow| names.of(arrow)).collect();
        let rotation = |start: usize| names[start..].iter().chain(&names[..start]);
        let compare = |a: &usize, b: &usize| {
            let orderings = rotation(*a)
                .zip(rotation(*b))
                .map(|(x, y)| natural_order(x, y));
            orderings
                .into_iter()
                .find(|ordering| ordering.is_ne())
                .unwrap_or(std::cmp::Ordering::Equal)
        };
        let mut rotated = self.clone();
        rotated
            .arrows
            .rotate_left((0..names.len()).min_by(compare).unwrap_or(0));
        rotated
    }
}

impl Word for Path {
    fn from_monomial(monomial: &Monomial) -> Path {
        let (arrows, central) = monomial
            .split(|variable| matches!(variable.kind(), Kind::Parameter | Kind::Placeholder));
        let arrows = arrows
            .factors()
            .flat_map(|(arrow, exponent)| std::iter::repeat_n(arrow, exponent as usize));
        Path {
            arrows: arrows.collect(),
            central,
        }
    }

    fn times(&self, other: &Path) -> Result<Path, Limit> {
        let mut arrows = Arrows::from_slice(&self.arrows);
        arrows.extend_from_slice(&other.arrows);
        Ok(Path {
            arrows,
            central: self.central.times(&other.central)?,
        })
    }

    fn abelianized(&self) -> Monomial {
        self.arrows
            .iter()
            .map(|&arrow| (arrow, 1))
            .chain(self.central.factors())
            .collect()
    }

    fn order(&self) -> u32 {
        self.arrows
            .iter()
            .filter(|arrow| arrow.is_parameter())
            .count() as u32
            + self.central.order()
    }

    fn is_central(&self) -> bool {
        self.arrows.is_empty()
    }

    fn split_at_placeholder(&self) -> Option<(Path, Variable, Path)> {
        let index = self
            .arrows
            .iter()
            .position(|letter| letter.kind() == Kind::Placeholder)?;
        let left = Path {
            arrows: Arrows::from_slice(&self.arrows[..index]),
            central: self.central.clone(),
        };
        let right = Path {
            arrows: Arrows::from_slice(&self.arrows[index + 1..]),
            central: Monomial::one(),
        };
        Some((left, self.arrows[index], right))
    }
}
