//! The labelled Massey recursion, on commuting monomials or on paths:
//!
//! ```text
//! y(m)     = sum over m1 m2 = m of alpha(m1) alpha(m2) - bulk(m)
//! alpha(m) = -h(y(m))
//! f_k      = sum over m of p_k(y(m)) m
//! ```
//!
//! Here m is a word in the parameters, alpha(m) is its coefficient in Q_def, and y(m) is its Massey
//! product. The parameter of a fermion has that fermion as its alpha. With D = [Q, .], the map p
//! projects on the cohomology of D, and p_k is its component along the k-th boson. The homotopy h
//! inverts D on exact matrices.
//!
//! A map sees a term if it may send it to something other than zero. An order is done in two steps:
//! first the few terms of y that p sees, then the others that h sees. The last order of a query
//! needs only the first, and a later query goes on with the second.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::blocks::scalar_matrix;
use super::coefficient::{Coefficient, gather};
use super::looking_ahead::classes_ahead;
use super::multiplication::{Factors, sum_of_products, work_of_products};
use super::sparse_matrix::SparseMatrix;
use super::weight_deficit::WeightDeficit;
use crate::algebra::{Combination, Number, Term, Word, common_denominator};
use crate::brane::{Contraction, Parity};
use crate::choices::Choice;
use crate::control::Control;
use crate::deformation::error::{Error, Result, in_clause};
use crate::deformation::system::structure::System;
use crate::parallel;

/// If no order is given and some weight is not positive, we search for the end of the recursion up
/// to this order. It stops a series whose orders are so cheap that the budget would hardly run out.
///
/// This limit and the two budgets are rough guesses. If they are too low, a recursion that ends is
/// reported as truncated; if too high, every infinite series is slow. They decide what is printed,
/// so they count work and not time.
const SEARCH_ORDER: u32 = 64;
/// The search also stops before the order that takes the products of coefficients past this number.
const SEARCH_BUDGET: u64 = 1_000_000;
/// The smaller budget of the search if an order is given. Whether the recursion ends then only
/// decides which method gives W_eff.
const QUICK_SEARCH_BUDGET: u64 = 50_000;
/// If the search fails, results stop here, or at the order that the search reached if that is
/// lower. The value is a convention, and a user can ask for any other order.
pub const DEFAULT_ORDER: u32 = 6;

/// From this many terms on, the F-terms are sorted on several threads. It is a rough guess at where
/// that repays the cost of the threads, and affects only the speed.
const PARALLEL_TERMS: u64 = 20_000;

/// If the corrections of order N - 1 take at least this many products of coefficients, the F-terms
/// of order N are found without storing them, as in `looking_ahead.rs`.
///
/// That saves memory, but a later query for a higher order must compute those corrections again.
/// Each product gives at most one term of y, at some tens of bytes, so below this number y takes at
/// most about a gigabyte. The exact value is a rough guess, and does not affect the F-terms.
const LEAST_PRODUCTS_TO_LOOK_AHEAD: u64 = 20_000_000;

/// Nonzero F-terms, each with the index of its state.
pub type Obstructions<W> = Vec<(usize, Combination<W>)>;

/// The orders of the recursion that have been computed. W is the type of the words m: commuting
/// monomials, or paths.
pub struct Recursion<W> {
    /// Whether the bosons are switched on too, with odd parameters.
    all_states: bool,
    /// If a bound is given, the recursion works modulo the monomials beyond it.
    deficit: Option<Arc<WeightDeficit>>,
    /// The corrections alpha, from order 1 on.
    corrections: Vec<SparseMatrix<W>>,
    /// p(y) by the index of a state, from order 1 on. It can be one order ahead of `corrections`.
    obstructions: Vec<Vec<(usize, Coefficient<W>)>>,
    /// While `obstructions` is one order ahead: the terms of y that were computed for that order.
    pending: SparseMatrix<W>,
    /// p(y) at the order after the last of `obstructions`, if `look_ahead` has found it.
    ahead: Vec<(usize, Coefficient<W>)>,
}

impl<W: Word> Recursion<W> {
    pub fn new(all_states: bool) -> Self {
        Recursion {
            all_states,
            deficit: None,
            corrections: Vec::new(),
            obstructions: Vec::new(),
            pending: SparseMatrix::default(),
            ahead: Vec::new(),
        }
    }

    /// A recursion that drops the monomials beyond a bound. It serves only for a truncated W_eff.
    pub fn within(deficit: Arc<WeightDeficit>) -> Self {
        let all_states = false;
        Recursion {
            deficit: Some(deficit),
            ..Recursion::new(all_states)
        }
    }

    /// Drops the words whose weight deficit exceeds the bound, if there is one.
    fn within_bound(&self, mut component: SparseMatrix<W>) -> SparseMatrix<W> {
        if let Some(deficit) = &self.deficit {
            component
                .retain(|_, word| deficit.of(word.order(), &word.abelianized()) <= deficit.bound);
        }
        component
    }

    /// The corrections of the orders 1 to `order` that have been computed; all of them for `None`.
    pub fn corrections(&self, order: Option<u32>) -> &[SparseMatrix<W>] {
        let wanted = order.map_or(usize::MAX, |order| order as usize);
        &self.corrections[..wanted.min(self.corrections.len())]
    }

    /// The nonzero F-terms through an order.
    pub fn fterms(&self, order: Option<u32>) -> Obstructions<W> {
        let wanted = order.map_or(usize::MAX, |order| order as usize);
        let mut parts: BTreeMap<usize, Vec<&[(W, Number)]>> = BTreeMap::new();
        let mut terms = 0;
        let known = self.obstructions.iter().chain([&self.ahead]);
        for (index, coefficient) in known.take(wanted).flatten() {
            parts.entry(*index).or_default().push(coefficient);
            terms += coefficient.len() as u64;
        }
        let join = |(index, parts): &(usize, Vec<&[(W, Number)]>)| (*index, parts.concat().into());
        parallel::map(&Vec::from_iter(parts), terms >= PARALLEL_TERMS, join)
    }

    /// The pairs alpha_a alpha_b with a + b = order in which neither factor vanishes. alpha_a holds
    /// all corrections of the order a.
    fn factors(&self, order: u32) -> Vec<Factors<'_, W>> {
        let alpha = |order: u32| self.corrections.get(order as usize - 1);
        let mut factors = Vec::new();
        for first in 1..order {
            if let (Some(left), Some(right)) = (alpha(first), alpha(order - first))
                && !left.is_zero()
                && !right.is_zero()
            {
                let negative = false;
                factors.push(Factors {
                    left,
                    right,
                    negative,
                });
            }
        }
        factors
    }

    /// The wanted terms of the sum of alpha_a alpha_b over a + b = order.
    fn products(
        &self,
        system: &System,
        order: u32,
        wanted: impl Fn(Term) -> Result<bool> + Sync,
        control: &Control,
    ) -> Result<SparseMatrix<W>> {
        // An even matrix comes with an odd parameter, which passes the matrix to its left.
        let twist = |left, right| {
            self.all_states
                && system.parity(left) == Parity::Odd
                && system.parity(right) == Parity::Even
        };
        let wanted = |term| {
            let is_within_bound = self
                .deficit
                .as_ref()
                .is_none_or(|deficit| deficit.admits_product(system, order, term));
            Ok(is_within_bound && wanted(term)?)
        };
        let factors = self.factors(order);
        sum_of_products(&factors, system.packing(), twist, wanted, control)
    }

    /// The part -bulk of y at one order, as a multiple of the identity.
    fn minus_bulk(system: &System, order: u32) -> Result<SparseMatrix<W>> {
        let bulk = system.bulk.filtered(|monomial| monomial.order() == order);
        scalar_matrix(system, &-&bulk)
    }

    /// All of y at one order, for display. The corrections below it must be known.
    pub fn full_product(
        &self,
        system: &System,
        order: u32,
        control: &Control,
    ) -> Result<SparseMatrix<W>> {
        Ok(SparseMatrix::sum([
            self.products(system, order, |_| Ok(true), control)?,
            Self::minus_bulk(system, order)?,
        ]))
    }

    /// The first step of the next order: computes p(y), from only the terms of y that p sees.
    fn add_obstructions(&mut self, system: &System, control: &Control) -> Result<()> {
        let order = self.obstructions.len() as u32 + 1;
        control.enter("Massey products", Some(order));
        control.check()?;
        let is_seen_by_projection = |term| system.has_image(term, Contraction::Projection, control);
        let products = self.products(system, order, is_seen_by_projection, control)?;
        let seen = SparseMatrix::sum([
            products,
            self.within_bound(Self::minus_bulk(system, order)?),
        ]);
        let classes = SparseMatrix::contracted(&[&seen], Contraction::Projection, system, control)?;
        self.obstructions.push(by_state(&classes, system, control)?);
        (self.pending, self.ahead) = (seen, Vec::new());
        Ok(())
    }

    /// Tries to find the F-terms through an order while storing the corrections only through two
    /// orders less, and tells whether it did. It does so only where that saves much memory, and
    /// where the last of those corrections is not zero, so that the recursion cannot end at this
    /// order.
    fn look_ahead(&mut self, system: &System, order: u32, control: &Control) -> Result<bool> {
        let is_plain = !self.all_states && self.deficit.is_none();
        if order < 5 || !is_plain || system.choices().next().is_some() {
            return Ok(false);
        }
        self.correct_through(system, order - 2, control)?;
        let is_next = self.corrections.len() as u32 == order - 2
            && self.corrections.last().is_some_and(|last| !last.is_zero());
        if !is_next
            || !control.decide(
                Choice::LookingAhead,
                work_of_products(&self.factors(order - 1)) >= LEAST_PRODUCTS_TO_LOOK_AHEAD,
            )
        {
            return Ok(false);
        }
        self.obstruct_through(system, order - 1, control)?;
        if self.ahead.is_empty() {
            let bulk = [
                Self::minus_bulk(system, order - 1)?,
                Self::minus_bulk(system, order)?,
            ];
            self.ahead = by_state(
                &classes_ahead(&self.corrections, bulk, system, control)?,
                system,
                control,
            )?;
        }
        Ok(true)
    }

    /// The fermions that are on, times their parameters. With `all_states` it takes every state,
    /// and without its exact part, since the A-infinity relations need the representatives that p
    /// projects on.
    fn linear_terms(&self, system: &System, control: &Control) -> Result<SparseMatrix<W>> {
        let mut linear_terms = Vec::new();
        for string in &system.strings {
            let vector = if self.all_states {
                let sector = system.sector(string.sector);
                sector.without_exact_part(&*system.vector(string, control)?, control)?
            } else if string.is_on && string.parity == Parity::Odd {
                Arc::unwrap_or_clone(system.vector(string, control)?)
            } else {
                continue;
            };
            let word = W::from_monomial(&string.variable.into());
            for (term, value) in vector {
                linear_terms.push((system.global(string.sector, term), word.clone(), value));
            }
        }
        Ok(linear_terms.into_iter().collect())
    }

    /// The second step of the next order: computes alpha = -h(y), after the first step if that is
    /// still to do.
    fn add_corrections(&mut self, system: &System, control: &Control) -> Result<()> {
        if self.obstructions.len() == self.corrections.len() {
            self.add_obstructions(system, control)?;
        }
        let order = self.obstructions.len() as u32;
        control.enter("corrections", Some(order));
        let is_seen_by_homotopy_only = |term| {
            Ok(!system.has_image(term, Contraction::Projection, control)?
                && system.has_image(term, Contraction::Homotopy, control)?)
        };
        let unseen = self.products(system, order, is_seen_by_homotopy_only, control)?;
        let product = [&self.pending, &unseen];
        let mut correction =
            SparseMatrix::contracted(&product, Contraction::Homotopy, system, control)?;
        drop(unseen);
        if self.all_states {
            // h passes the parameters, which are odd where its value is even.
            correction =
                correction.map_terms(|term| Some((term, system.parity(term).opposite().sign())));
        }
        if order == 1 {
            correction = SparseMatrix::sum([
                correction,
                self.within_bound(self.linear_terms(system, control)?),
            ]);
        }
        self.corrections
            .push(with_choices(correction, system, order, control)?);
        self.pending = SparseMatrix::default();
        Ok(())
    }

    /// The order at which the recursion is seen to end, judging by the corrections through `order`:
    /// if the last one has order k, and the orders up to 2k give none, no product is left. The end
    /// never comes before the last order of the bulk or of a chosen correction.
    fn proposed_end(&self, system: &System, order: Option<u32>) -> u32 {
        let last = self
            .corrections(order)
            .iter()
            .rposition(|component| !component.is_zero())
            .map_or(0, |index| index as u32 + 1);
        let forced = system
            .choices()
            .map(|(_, monomial, _, _)| monomial.order())
            .max()
            .unwrap_or(0);
        (2 * last)
            .max(forced)
            .max(system.bulk.highest_order())
            .max(1)
    }

    /// Whether the corrections through `order`, or all known ones for `None`, prove that no more
    /// follow.
    fn has_ended(&self, system: &System, order: Option<u32>) -> bool {
        self.proposed_end(system, order) as usize <= self.corrections(order).len()
    }

    /// Computes the corrections through an order, or up to the end of the recursion.
    pub fn correct_through(
        &mut self,
        system: &System,
        order: u32,
        control: &Control,
    ) -> Result<()> {
        while (self.corrections.len() as u32) < order && !self.has_ended(system, None) {
            self.add_corrections(system, control)?;
        }
        Ok(())
    }

    /// Computes the F-terms through an order, which needs the corrections through one order less.
    pub fn obstruct_through(
        &mut self,
        system: &System,
        order: u32,
        control: &Control,
    ) -> Result<()> {
        self.correct_through(system, order.saturating_sub(1), control)?;
        if (self.obstructions.len() as u32) < order && !self.has_ended(system, None) {
            self.add_obstructions(system, control)?;
        }
        Ok(())
    }

    /// Looks for the end within the fixed bounds. Returns `None` if it is found, and otherwise the
    /// order through which the F-terms were computed. The answer does not depend on earlier
    /// queries.
    pub fn search_for_end(&mut self, system: &System, control: &Control) -> Result<Option<u32>> {
        self.search_within(SEARCH_BUDGET, system, control)
    }

    /// Whether the search finds the end of the recursion. Of `order` it matters only whether one is
    /// given, which selects the smaller budget.
    pub fn is_seen_to_end(
        &mut self,
        system: &System,
        order: Option<u32>,
        control: &Control,
    ) -> Result<bool> {
        let budget = if order.is_some() {
            QUICK_SEARCH_BUDGET
        } else {
            SEARCH_BUDGET
        };
        Ok(self.search_within(budget, system, control)?.is_none())
    }

    /// What one product of coefficients counts towards the budget of the search. Without moduli it
    /// is 1. Two functions of the moduli with t terms take t^2 products, and common divisors on top
    /// if they have denominators. The factors 2 and 32 for this are rough guesses.
    fn cost_of_a_product(&self) -> u64 {
        let latest = self
            .corrections
            .iter()
            .rfind(|component| !component.is_zero());
        let values = latest
            .into_iter()
            .flat_map(SparseMatrix::entries)
            .map(|(_, _, value)| value);
        let cost = |value: &Number| match value.terms() {
            terms if common_denominator([value]).is_one() => 2 * terms * terms,
            terms => 32 * terms * terms,
        };
        let costs = values.filter(|value| value.has_moduli()).map(cost);
        costs.max().unwrap_or(1)
    }

    /// `search_for_end`, with a budget for the products of coefficients. The orders 1 and 2 are
    /// done whatever they cost.
    fn search_within(
        &mut self,
        budget: u64,
        system: &System,
        control: &Control,
    ) -> Result<Option<u32>> {
        let mut work = 0;
        let listed = system
            .listing
            .as_ref()
            .and_then(|listing| listing.highest_order);
        let last = listed.map_or(SEARCH_ORDER, |listed| listed.min(SEARCH_ORDER));
        for order in 1..=last {
            work += work_of_products(&self.factors(order)) * self.cost_of_a_product();
            if order > 2 && work > budget {
                return Ok(Some(order - 1));
            }
            self.correct_through(system, order, control)?;
            if self.has_ended(system, Some(order)) {
                return Ok(None);
            }
        }
        Ok(Some(last))
    }

    /// Computes Q_def for a query. Returns the order of the truncation, or `None` if the result is
    /// exact.
    pub fn prepare_corrections(
        &mut self,
        system: &System,
        order: Option<u32>,
        control: &Control,
    ) -> Result<Option<u32>> {
        if order.is_none() && system.positive.is_none() {
            return Ok(self
                .search_for_end(system, control)?
                .map(|reached| reached.min(DEFAULT_ORDER)));
        }
        self.correct_through(system, order.unwrap_or(u32::MAX), control)?;
        Ok(order.filter(|_| !self.has_ended(system, order)))
    }

    /// Computes the F-terms for a query. Returns the order of the truncation, or `None` if the
    /// result is exact.
    pub fn prepare_fterms(
        &mut self,
        system: &System,
        order: Option<u32>,
        control: &Control,
    ) -> Result<Option<u32>> {
        let bound = system.fterm_order_bound().filter(|_| !self.all_states);
        match (order, bound) {
            (_, Some(bound)) if order.is_none_or(|order| order >= bound) => {
                // The weights allow no F-term above the bound, so the result is exact.
                self.obstruct_through(system, bound, control).map(|()| None)
            }
            (Some(order), _) if self.look_ahead(system, order, control)? => Ok(Some(order)),
            (Some(order), _) => {
                self.obstruct_through(system, order, control)?;
                // The recursion may end at just this order, which only its corrections can tell.
                if self.proposed_end(system, Some(order.saturating_sub(1))) == order {
                    self.correct_through(system, order, control)?;
                }
                Ok(Some(order).filter(|_| !self.has_ended(system, Some(order))))
            }
            (None, _) => Ok(self
                .search_for_end(system, control)?
                .map(|reached| reached.min(DEFAULT_ORDER))),
        }
    }
}

/// Rewrites cohomology classes from the basis of the contraction in the system's basis of strings.
fn by_state<W: Word>(
    classes: &SparseMatrix<W>,
    system: &System,
    control: &Control,
) -> Result<Vec<(usize, Coefficient<W>)>> {
    let mut parts = Vec::new();
    for (leading, coefficient) in classes.terms() {
        for (index, factor) in system.coordinates(*leading)?.iter() {
            parts.push((*index, factor.clone(), coefficient));
        }
    }
    gather(parts, control)
}

/// Replaces the corrections of one order by those that the user chose.
fn with_choices<W: Word>(
    mut correction: SparseMatrix<W>,
    system: &System,
    order: u32,
    control: &Control,
) -> Result<SparseMatrix<W>> {
    for (index, monomial, pair, chosen) in system
        .choices()
        .filter(|(_, monomial, _, _)| monomial.order() == order)
    {
        let valid = correction.coefficient(monomial, pair, system);
        let difference = chosen.plus_multiple(&Number::MINUS_ONE, &valid);
        let (left, right) = (
            &system.branes()[pair.0].factorization,
            &system.branes()[pair.1].factorization,
        );
        // A choice is valid if it differs from the computed correction by a closed matrix.
        let residual = left.differential(&difference, right, control)?;
        if !residual.is_zero() {
            return Err(in_clause(index)(Error::InvalidChoice { residual, valid }));
        }
        correction = SparseMatrix::sum([
            correction,
            SparseMatrix::from_block(&difference, &W::from_monomial(monomial), pair, system)?,
        ]);
    }
    Ok(correction)
}
