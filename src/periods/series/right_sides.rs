//! The right sides as series in the coordinates, all on one branch.
//!
//! They are algebraic functions of z. One combination y of them generates them all, and is a root of a
//! polynomial F(z, y). Each right side is a quotient A(z, y)/B(z, y), so a branch of F fixes them together.

use super::implicit::{as_quotient, curve_of};
use crate::algebra::{Branch, Curve, Number, Obstacle, Power, PuiseuxSeries, Tower};
use crate::control::Control;
use crate::limits;
use crate::periods::equations::coordinates::Coordinates;
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::{Error, Result};

/// How a right side f is written in y.
enum Expression {
    Zero,
    Generator,
    /// The polynomials A and B of A(z, y) + B(z, y) f = 0.
    Quotient([Curve; 2]),
}

pub struct RightSides {
    /// F.
    pub curve: Curve,
    pub branch: Branch,
    /// How many branches there are.
    pub branches: usize,
    /// One for each equation.
    expressions: Vec<Expression>,
}

impl From<Obstacle> for Error {
    fn from(obstacle: Obstacle) -> Error {
        match obstacle {
            Obstacle::MissingRoot(root) => Error::NeedsConstant(root),
            Obstacle::Pole(exponent) => Error::NoExpansion(exponent),
        }
    }
}

/// A function in terms of y, whose degree over the coordinates is given. `None` if no way was found.
fn expression(
    function: &Number,
    (y, degree): (&Number, usize),
    coordinates: &Coordinates,
    control: &Control,
) -> Result<Option<Expression>> {
    if function.is_zero() {
        Ok(Some(Expression::Zero))
    } else if function == y {
        Ok(Some(Expression::Generator))
    } else {
        Ok(as_quotient(function, (y, degree), coordinates, control)?.map(Expression::Quotient))
    }
}

impl RightSides {
    /// On one branch, counted from 0. `None` if they are all zero.
    pub fn new(
        system: &PicardFuchs,
        branch: usize,
        tower: &Tower,
        control: &Control,
    ) -> Result<Option<Self>> {
        control.enter("branches of the right side", None);
        let functions =
            Vec::from_iter(system.equations.iter().map(|equation| &equation.right_side));
        let Some(&first) = functions.iter().find(|function| !function.is_zero()) else {
            return Ok(None);
        };
        let mut y = first.clone();
        // A right side that y does not generate is added to it, each time with another factor.
        'generators: for factor in 2..2 + 2 * functions.len() as i64 {
            let (curve, mut expressions) =
                (curve_of(&y, &system.coordinates, control)?, Vec::new());
            for &function in &functions {
                match expression(
                    function,
                    (&y, curve.0.len() - 1),
                    &system.coordinates,
                    control,
                )? {
                    Some(expression) => expressions.push(expression),
                    None => {
                        y += &(function * &factor.into());
                        continue 'generators;
                    }
                }
            }
            let branches = Branch::all(&curve, &system.constants(tower), control)?;
            let count = branches.len();
            let branch = branches
                .into_iter()
                .nth(branch)
                .ok_or(Error::NoSuchBranch { count })??;
            return Ok(Some(RightSides {
                curve,
                branch,
                branches: count,
                expressions,
            }));
        }
        Err(limits::ANSATZ.into())
    }

    /// The numbers that generate the field of all coefficients of the series.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let quotients = self
            .expressions
            .iter()
            .flat_map(|expression| match expression {
                Expression::Quotient(halves) => &halves[..],
                _ => &[],
            });
        let of_curves = quotients.chain([&self.curve]).flat_map(Curve::numbers);
        of_curves.chain(self.branch.head.iter().map(|(_, value)| value))
    }

    /// The root of A + B f through a degree. Dividing by B costs as many degrees as B starts with.
    fn quotient(
        &self,
        halves: &[Curve; 2],
        degree: Power,
        control: &Control,
    ) -> Result<PuiseuxSeries> {
        let mut spare = Power::from(1);
        loop {
            let y = self.branch.terms(degree + spare, control)??;
            let [numerator, denominator] = halves
                .each_ref()
                .map(|half| half.value_at(&y, degree + spare));
            if denominator
                .first()
                .is_some_and(|(lowest, _)| lowest.degree() <= spare)
            {
                return Ok(Curve(vec![numerator, denominator]).simple_root(degree, control)??);
            }
            spare *= 2;
        }
    }

    /// Each right side through a degree.
    pub fn terms(&self, degree: Power, control: &Control) -> Result<Vec<PuiseuxSeries>> {
        let terms = |expression: &Expression| match expression {
            Expression::Zero => Ok(PuiseuxSeries::zero()),
            Expression::Generator => Ok(self.branch.terms(degree, control)??),
            Expression::Quotient(halves) => self.quotient(halves, degree, control),
        };
        self.expressions.iter().map(terms).collect()
    }
}
