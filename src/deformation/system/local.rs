//! The states at the origin, where W = 0 has other singular points.
//!
//! The states form a module H of finite dimension over the polynomials, so it is a direct sum over points.
//! The powers m^k H, for the ideal m of the origin, shrink until only the other points are left. The
//! states at the origin are the quotient by that.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::structure::System;
use crate::algebra::{
    self, Accumulator, Combination, Conjugates, Echelon, Independent, Matrix, Monomial, Number,
    Polynomial, Solutions, Term, Tower, Word,
};
use crate::control::Control;
use crate::deformation::error::Result;

/// A span of states, with the latest string of each row as its pivot. So a quotient keeps the earliest.
type Span = Echelon<Reverse<usize>>;

impl System {
    /// For each string, the class of its product with the monomial `factor`.
    fn multiplication(
        &self,
        factor: &Monomial,
        control: &Control,
    ) -> Result<Vec<Combination<usize>>> {
        let (packing, mut images) = (self.packing(), Vec::new());
        let factor = packing.term(0, 0, factor)?;
        for string in &self.strings {
            let multiple =
                |(term, value): &(Term, Number)| Ok((packing.times(*term, factor)?, value.clone()));
            let product = self
                .vector(string, control)?
                .iter()
                .map(multiple)
                .collect::<Result<_>>()?;
            images.push(self.class(string.sector, &product, control)?);
        }
        Ok(images)
    }

    /// The states that live away from the origin. A grading leaves none.
    fn states_elsewhere(&self, control: &Control) -> Result<Span> {
        if self.branes().iter().all(|brane| brane.grading.is_some()) {
            return Ok(Span::new());
        }
        control.enter("states at the origin", None);
        // In an orbifold only invariant functions act on the states.
        let group = self.branes()[0].factorization.group();
        let invariant = |&variable| {
            Monomial::power(
                variable,
                group.map_or(1, |group| group.order_of(variable) as u32),
            )
        };
        let actions = self
            .model()
            .variables()
            .iter()
            .map(|variable| self.multiplication(&invariant(variable), control));
        let actions = actions.collect::<Result<Vec<_>>>()?;
        let one = self.model().ground_field().one();
        let mut basis: Vec<_> = (0..self.strings.len())
            .map(|index| Combination::term(index, one.clone()))
            .collect();
        // `basis` spans m^k H, and each pass raises k by one, until the dimension stays the same.
        loop {
            let (mut span, mut multiples) = (Span::new(), Vec::new());
            for (state, action) in basis
                .iter()
                .flat_map(|state| actions.iter().map(move |action| (state, action)))
            {
                let mut image = Accumulator::default();
                state
                    .iter()
                    .for_each(|(index, value)| image.add_multiple(value, &action[*index]));
                let image = image.finish();
                if span
                    .insert(image.map_keys(|&index| Reverse(index)), control)?
                    .is_some()
                {
                    multiples.push(image);
                }
            }
            if multiples.len() == basis.len() {
                return Ok(span);
            }
            basis = multiples;
        }
    }

    /// The system with a basis of the states at the origin, which keep their names. It serves to list and
    /// to multiply them, and not for the recursion. `None` if all states are at the origin.
    pub fn at_origin(&self, control: &Control) -> Result<Option<System>> {
        let elsewhere = self.states_elsewhere(control)?;
        if elsewhere.rank() == 0 {
            return Ok(None);
        }
        let class = |state: &Combination<usize>| {
            elsewhere.reduce(state.map_keys(|&index| Reverse(index)), control)
        };
        let mut kept = Vec::new();
        for index in 0..self.strings.len() {
            // A string stays unless it is a pivot, which the reduction removes.
            let is_kept = !class(&Combination::term(index, Number::ONE))?
                .coefficient(&Reverse(index))
                .is_zero();
            kept.extend(is_kept.then_some(index));
        }
        let mut local = self.clone();
        local.strings = kept
            .iter()
            .map(|&index| self.strings[index].clone())
            .collect();
        for state in local.coordinates.values_mut() {
            *state = class(state)?.map_keys(|key| kept.partition_point(|&index| index < key.0));
        }
        Ok(Some(local))
    }

    /// The points besides the origin at which states live: the zeros of the functions that make the
    /// identity of every brane exact. Gives `None` if there are none, and an empty list if they
    /// cannot be found.
    pub fn other_points(
        &self,
        constants: &Tower,
        control: &Control,
    ) -> Result<Option<Vec<Conjugates>>> {
        if self.model().weights.is_some() || self.states_elsewhere(control)?.rank() == 0 {
            return Ok(None);
        }
        let weighted: Vec<_> = self
            .model()
            .variables()
            .iter()
            .map(|&variable| (variable, 1))
            .collect();
        let Some(annihilator) = self.annihilator(control)? else {
            return Ok(Some(Vec::new()));
        };
        let is_origin = |set: &Conjugates| set.numerators.iter().all(Vec::is_empty);
        Ok(Some(
            match algebra::solve(&annihilator, &weighted, &[], constants, control) {
                Ok(Solutions::Isolated(sets)) => {
                    sets.into_iter().filter(|set| !is_origin(set)).collect()
                }
                Err(stop @ algebra::Error::Stopped(_)) => return Err(stop.into()),
                _ => Vec::new(),
            },
        ))
    }

    /// Generators of the ideal of the functions that make the identity of every brane exact. They
    /// are the linear relations among the classes of monomials, from the lowest degree up. Gives
    /// `None` if the branes have infinitely many states before an orbifold selects some.
    fn annihilator(&self, control: &Control) -> Result<Option<Vec<Polynomial>>> {
        if !(0..self.branes().len()).all(|node| self.sector((node, node)).is_finite()) {
            return Ok(None);
        }
        let one = self.model().ground_field().one();
        let (mut pending, mut span) = (VecDeque::from([Monomial::one()]), Independent::new());
        let (mut independent, mut relations) = (Vec::<Monomial>::new(), Vec::new());
        while let Some(monomial) = pending.pop_front() {
            let (function, mut classes) =
                (Polynomial::term(monomial.clone(), one.clone()), Vec::new());
            for (node, brane) in self.branes().iter().enumerate() {
                let multiple = self
                    .packing()
                    .vector(&Matrix::scalar(brane.size(), &function))?;
                let class = self.sector((node, node)).class(&multiple, control)?;
                classes.extend(class.map_keys(|&label| (node, label)));
            }
            if let Some(combination) = span.add(&classes.into(), control)? {
                relations
                    .push(&function - &combination.map_keys(|&index| independent[index].clone()));
                continue;
            }
            for &variable in self.model().variables() {
                pending.push_back(monomial.times(&variable.into())?);
            }
            independent.push(monomial);
        }
        Ok(Some(relations))
    }
}
