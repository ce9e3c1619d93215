//! The tension over the period, as a series in q.

use std::collections::BTreeMap;

use super::covers::CoverRule;
use super::indicial::Unipotent;
use super::mirror::MirrorMap;
use super::recurrence::Recurrence;
use super::right_sides::RightSides;
use crate::algebra::{Exponent, Number, Power, PowerSeries, PuiseuxSeries, Subfield, Tower};
use crate::control::Control;
use crate::periods::equations::family::Family;
use crate::periods::equations::operator::Operator;
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::{Error, Result};

/// The search for n nonzero terms doubles its length until it has this many times n + 4 powers of
/// q. It needs an end, since the series may have only finitely many terms.
///
/// The value is a rough guess at the widest gap between terms. A series with wider gaps gives
/// `Error::FewTerms`, and a larger value would make that error slower to come.
const POWERS_SEARCHED_PER_TERM: i64 = 16;

/// The solution without logarithms and without a constant term, on one branch of the right sides.
pub struct Tension<'a> {
    system: Unipotent<'a>,
    pub right_sides: RightSides,
    /// Whether the equations are those of a threefold, as far as can be told.
    pub is_threefold: bool,
}

impl<'a> Tension<'a> {
    /// The tension on one branch, counted from 0. `None` if the equations are homogeneous.
    pub fn new(
        system: &'a PicardFuchs,
        branch: usize,
        tower: &Tower,
        control: &Control,
    ) -> Result<Option<Self>> {
        let unipotent = system.expect_unipotent(control)?;
        let is_threefold =
            unipotent.dimension() == 3 && system.family.as_ref().is_none_or(Family::is_threefold);
        let right_sides = RightSides::new(system, branch, tower, control)?;
        Ok(right_sides.map(|right_sides| Tension {
            system: unipotent,
            right_sides,
            is_threefold,
        }))
    }

    /// The field of the coefficients of the series. `None` if they depend on moduli.
    pub fn field(&self, control: &Control) -> Result<Option<Subfield>> {
        let of_operators = self.system.operators.iter().flat_map(Operator::numbers);
        let mut numbers = Vec::from_iter(self.right_sides.numbers().chain(of_operators));
        numbers.retain(|number| !number.is_rational());
        if numbers.iter().any(|number| number.has_moduli()) {
            return Ok(None);
        }
        Ok(Some(Subfield::generated_by(&numbers, control)?))
    }

    /// The rule for the multiple covers. `None` unless the family is one of threefolds, and the series
    /// has a form for which a rule is known.
    pub fn rule(&self, is_twisted: bool, control: &Control) -> Result<Option<CoverRule>> {
        let mut of_operators = self.system.operators.iter().flat_map(Operator::numbers);
        let is_allowed = self.is_threefold && (is_twisted || of_operators.all(Number::is_rational));
        match self.field(control)? {
            Some(field) if is_allowed => {
                CoverRule::of(&self.right_sides, field, is_twisted, control)
            }
            _ => Ok(None),
        }
    }

    /// The coefficients of z^(shift + n) in T, for the first `length` monomials n of the ring. Where no
    /// operator determines a coefficient and the equations do not hold without it, T has a logarithm.
    fn solve(
        &self,
        right_sides: &[PuiseuxSeries],
        shift: &Exponent,
        (ring, length): (&PowerSeries, usize),
        control: &Control,
    ) -> Result<Vec<Number>> {
        let recurrence = Recurrence::new(self.system.operators, ring, 0, shift.to_numbers())?;
        let mut terms: Vec<Vec<Number>> = Vec::new();
        for monomial in &ring.monomials[..length] {
            control.check()?;
            let exponent = shift + &monomial.into();
            let defect = |operator: usize, terms: &[Vec<Number>]| -> Result<Number> {
                let image = recurrence.image(operator, monomial, terms)?;
                Ok(&right_sides[operator].coefficient(&exponent) - &image[0])
            };
            let pivot = recurrence.pivot(monomial)?;
            terms.push(vec![match &pivot {
                Some((operator, factor)) => defect(*operator, &terms)?.over(&factor[0])?,
                None => Number::ZERO,
            }]);
            let solved = pivot.map(|(operator, _)| operator);
            for operator in (0..right_sides.len()).filter(|&operator| Some(operator) != solved) {
                if !defect(operator, &terms)?.is_zero() {
                    return Err(Error::Logarithm);
                }
            }
        }
        Ok(terms.concat())
    }

    /// The terms of T/w in q through a degree, where w is the period.
    pub fn through(&self, degree: Power, control: &Control) -> Result<PuiseuxSeries> {
        let right_sides = self.right_sides.terms(degree, control)?;
        // The operators shift exponents by whole numbers, so each class modulo those is solved by itself.
        // Its terms are z^shift times a power series.
        let mut shifts: BTreeMap<Exponent, Exponent> = BTreeMap::new();
        for exponent in right_sides.iter().flat_map(PuiseuxSeries::keys) {
            let shift = shifts
                .entry(exponent.fractional_part())
                .or_insert(exponent.clone());
            *shift = shift.gcd(exponent);
        }
        let room = |shift: &Exponent| (degree - shift.degree()).to_integer() as u32;
        let map = MirrorMap::new(
            &self.system,
            shifts.values().map(room).max().unwrap_or(0),
            1,
            control,
        )?;
        let (ring, inversion, mut terms) = (&map.periods.ring, map.inversion(control)?, Vec::new());
        for shift in shifts.values() {
            let tension = self.solve(
                &right_sides,
                shift,
                (ring, ring.length(room(shift))),
                control,
            )?;
            // z^shift is q^shift times this.
            let factor = map.power_of_ratios(&shift.scaled((-1).into()).to_numbers(), control)?;
            let series = ring.times(
                &ring.over(&tension, &map.period, control)?,
                &factor,
                control,
            )?;
            let in_q = map.periods.terms_of(inversion.in_q(&series, control)?);
            terms.extend(in_q.map_keys(|exponent| exponent + shift));
        }
        Ok(terms.into())
    }

    /// The first `count` nonzero terms of a series in one modulus.
    pub fn first_terms(&self, count: usize, control: &Control) -> Result<PuiseuxSeries> {
        let branch = &self.right_sides.branch;
        let before_lowest = branch.head[0].0.degree() - Power::new(1, branch.ramification());
        let mut powers = count.max(1) as i64;
        loop {
            // A logarithm would show at the exponent 0, so the search must get that far.
            let terms = self.through((before_lowest + powers).max(0.into()), control)?;
            if terms.len() >= count {
                return Ok(terms.into_iter().take(count).collect());
            } else if powers >= POWERS_SEARCHED_PER_TERM * (count as i64 + 4) {
                return Err(Error::FewTerms {
                    found: terms.len(),
                    through: powers as usize,
                });
            }
            powers *= 2;
        }
    }
}
