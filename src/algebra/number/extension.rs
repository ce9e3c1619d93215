//! One level of a tower: K[t]/(p) for any field K, or the polynomials K[t] themselves.

use std::sync::OnceLock;

use super::ball::IsolatedRoot;
use crate::algebra::variable::Variable;
use crate::control::Control;

/// The kind of a level. A number is written in the generators of the highest tier, with
/// coefficients from the lower ones, whatever the order in which they were declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// Algebraic over the ground field.
    Constant,
    /// A modulus without a relation. Fractions are made of this tier and the one below.
    Transcendental,
    /// Algebraic over the fractions.
    AlgebraicModulus,
}

/// Which complex root of its relation a generator stands for. The choice is fixed when the level is
/// made, and means nothing for a modulus or in characteristic p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RootChoice {
    /// The first in the order of `complex/ranking.rs`.
    First,
    /// exp(2 pi i / n).
    Unity(u64),
    /// The one nearest to a given point. Only its ball tells which that was.
    Nearest,
}

/// The field K[t]/(relation), or the ring K[t] for a transcendental t. Here t is the generator, and
/// the lower levels make up K.
#[derive(Debug)]
pub struct Extension<T> {
    pub generator: Variable,
    pub choice: RootChoice,
    /// The chosen root. The first root is isolated only when its value is needed.
    pub root: OnceLock<IsolatedRoot>,
    /// The minimal polynomial of the generator, lowest coefficient first. It is monic, with
    /// coefficients from the earlier levels. For a transcendental it is the constant 1.
    pub relation: Vec<T>,
    pub tier: Tier,
    /// The place of this level in the order of declaration.
    pub level: usize,
    /// The control that can interrupt the arithmetic in a transcendental modulus.
    pub control: Option<Control>,
}

impl<T> Extension<T> {
    /// A level whose generator is the first root of the relation.
    pub fn new(generator: Variable, relation: Vec<T>, tier: Tier, level: usize) -> Self {
        Extension {
            generator,
            choice: RootChoice::First,
            root: OnceLock::new(),
            relation,
            tier,
            level,
            control: None,
        }
    }

    /// n, if the generator stands for exp(2 pi i / n).
    pub fn root_of_unity(&self) -> Option<u64> {
        match self.choice {
            RootChoice::Unity(order) => Some(order),
            _ => None,
        }
    }

    /// The degree of the relation, which is 0 for a transcendental generator.
    pub fn degree(&self) -> usize {
        self.relation.len() - 1
    }

    /// The 1 of the ground field, which leads the monic relation.
    pub fn one(&self) -> &T {
        &self.relation[self.degree()]
    }

    /// Unwinds if the session was told to stop, since the arithmetic cannot return an error.
    #[inline]
    pub fn escape_if_stopped(&self) {
        if let Some(control) = &self.control
            && let Err(stop) = control.check()
        {
            control.escape(stop);
        }
    }

    /// The key by which levels nest: a number is a polynomial in its generator of the highest rank.
    pub fn rank(&self) -> (Tier, usize) {
        (self.tier, self.level)
    }
}
