//! All consequences of some equations, by Buchberger's algorithm for differential operators.
//!
//! The coefficients are functions of the moduli, and form a field. So the monomials in the thetas
//! that no leading monomial divides are as many as the solutions of the homogeneous equations.

use rustc_hash::FxHashMap;

use super::coordinates::Coordinates;
use super::equation::Equation;
use crate::algebra::{MultiIndex, Number};
use crate::control::Control;
use crate::limits;
use crate::periods::error::{Error, Result};

pub struct LeftIdeal<'a> {
    coordinates: &'a Coordinates,
    /// The leading monomials of the basis.
    leading: Vec<MultiIndex>,
    /// Monic members by their leading monomials: the basis, and the derivatives of it so far.
    members: FxHashMap<MultiIndex, Equation>,
    control: &'a Control,
}

impl<'a> LeftIdeal<'a> {
    /// If the `rank` is known, the work ends as soon as it is reached. Otherwise it also proves that
    /// the right sides agree with each other.
    pub fn new(
        equations: &[Equation],
        coordinates: &'a Coordinates,
        rank: Option<usize>,
        control: &'a Control,
    ) -> Result<LeftIdeal<'a>> {
        control.enter("consequences of the equations", None);
        let mut ideal = LeftIdeal {
            coordinates,
            leading: Vec::new(),
            members: FxHashMap::default(),
            control,
        };
        let mut pairs = Vec::new();
        for equation in equations {
            ideal.insert(equation.clone(), &mut pairs)?;
        }
        while rank.is_none() || ideal.standard_monomials().ok().map(|found| found.len()) != rank {
            let Some(next) = (0..pairs.len()).min_by_key(|&place| &pairs[place]) else {
                break;
            };
            let (lcm, first, second) = pairs.swap_remove(next);
            if !ideal.follows_from_a_chain(&lcm, &first, &second) {
                let [first, second] = [ideal.lifted(&first, &lcm)?, ideal.lifted(&second, &lcm)?];
                ideal.insert(first.plus_multiple(&Number::MINUS_ONE, &second), &mut pairs)?;
            }
        }
        Ok(ideal)
    }

    /// Buchberger's second criterion. The first does not hold, since operators do not commute.
    fn follows_from_a_chain(
        &self,
        lcm: &MultiIndex,
        first: &MultiIndex,
        second: &MultiIndex,
    ) -> bool {
        self.leading.iter().any(|third| {
            third.divides(lcm) && third.lcm(first) != *lcm && third.lcm(second) != *lcm
        })
    }

    /// Adds an equation to the basis unless it follows from it. Each new pair is listed as its least
    /// common multiple and its two leading monomials.
    fn insert(
        &mut self,
        equation: Equation,
        pairs: &mut Vec<(MultiIndex, MultiIndex, MultiIndex)>,
    ) -> Result<()> {
        let remainder = self.remainder(equation)?;
        let Some((leading, _)) = remainder.operator.last() else {
            return match remainder.right_side.is_zero() {
                true => Ok(()),
                false => Err(Error::IncompatibleRightSides),
            };
        };
        limits::EQUATION_ORDER.admit(leading.degree())?;
        let pair = |other: &MultiIndex| (leading.lcm(other), other.clone(), leading.clone());
        pairs.extend(self.leading.iter().map(pair));
        self.leading.push(leading.clone());
        let monic = remainder.with_leading_coefficient(&Number::ONE)?;
        self.members.insert(leading.clone(), monic);
        Ok(())
    }

    fn is_standard(&self, monomial: &MultiIndex) -> bool {
        !self.leading.iter().any(|leading| leading.divides(monomial))
    }

    /// theta_i times a member, with all terms but the leading one reduced.
    fn differentiated(&mut self, member: &Equation, index: usize) -> Result<Equation> {
        let derivative = member.differentiated(index, self.coordinates, self.control)?;
        let terms_to_keep = 1;
        self.reduced(derivative, terms_to_keep)
    }

    /// The member with one leading monomial, differentiated until it has another.
    fn lifted(&mut self, from: &MultiIndex, to: &MultiIndex) -> Result<Equation> {
        let mut member = self.members[from].clone();
        for index in 0..from.len() {
            for _ in from[index]..to[index] {
                member = self.differentiated(&member, index)?;
            }
        }
        Ok(member)
    }

    /// A monic member whose leading monomial is this one, which must not be standard.
    fn member(&mut self, monomial: &MultiIndex) -> Result<Equation> {
        if let Some(member) = self.members.get(monomial) {
            return Ok(member.clone());
        }
        let mut divisors =
            (0..monomial.len()).filter_map(|index| Some((index, monomial.lowered(index)?)));
        let (index, divisor) = divisors
            .find(|(_, divisor)| !self.is_standard(divisor))
            .expect("a leading monomial divides it");
        let lower = self.member(&divisor)?;
        let member = self.differentiated(&lower, index)?;
        self.members.insert(monomial.clone(), member.clone());
        Ok(member)
    }

    /// Subtracts members until only standard monomials are left, apart from some highest terms.
    fn reduced(&mut self, mut equation: Equation, terms_to_keep: usize) -> Result<Equation> {
        loop {
            self.control.check()?;
            let mut terms = equation.operator.iter().rev().skip(terms_to_keep);
            let Some((monomial, coefficient)) =
                terms.find(|(monomial, _)| !self.is_standard(monomial))
            else {
                return Ok(equation);
            };
            equation = equation.plus_multiple(&-coefficient, &self.member(monomial)?);
        }
    }

    /// The equation that is left when all members are subtracted.
    pub fn remainder(&mut self, equation: Equation) -> Result<Equation> {
        self.reduced(equation, 0)
    }

    /// The monomials that no leading monomial divides, in ascending order.
    pub fn standard_monomials(&self) -> Result<Vec<MultiIndex>> {
        let count = self.coordinates.count();
        let has_pure_power = |index: usize| {
            let mut leading = self.leading.iter();
            leading.any(|monomial| monomial[index] == monomial.degree())
        };
        if !(0..count).all(has_pure_power) {
            return Err(Error::InfiniteRank);
        }
        let mut standard = Vec::new();
        for degree in 0.. {
            let lower = standard.len();
            let monomials = MultiIndex::of_degree(count, degree).into_iter();
            standard.extend(monomials.filter(|monomial| self.is_standard(monomial)));
            limits::SYSTEM_RANK.admit(standard.len())?;
            if standard.len() == lower {
                break;
            }
        }
        Ok(standard)
    }
}
