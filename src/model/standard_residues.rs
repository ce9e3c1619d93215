//! The higher residues of W + b on the standard monomials of the Jacobi ring of W. The bulk
//! deformation b is a polynomial in the coordinates and the parameters.
//!
//! Integration by parts reduces every other monomial to standard ones. The values on those are
//! chosen so that Res_j(g) is the coefficient of z^j in the pairing K(g, 1) of `higher_pairing.rs`
//! for W + b, which is what gives W_eff its physical values.

use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::error::Result;
use super::higher_pairing::{HigherPairing, PowersOfZ};
use super::superpotential::Superpotential;
use crate::algebra::{Kind, Monomial, Number, Polynomial, Term, Variable, Vector, Word};
use crate::control::Control;
use crate::sorting::Sorting;

/// The two ways to know Res_j on the standard monomials.
pub enum StandardResidues<'a> {
    /// Weights leave only Res_0, and that is the residue for W times a series in the marginal
    /// parameters.
    Rescaled(Polynomial),
    General(Box<Transported<'a>>),
}

/// K for W + b on (g, 1) is K for W on (g exp(-b/z), exp(b/z)).
///
/// Each parameter is multiplied by z, which leaves no negative powers. So the terms of Res_j of
/// order k in the parameters are found at z^(j + k).
pub struct Transported<'a> {
    model: &'a Superpotential,
    pairing: HigherPairing<'a>,
    /// The highest power of z that is kept.
    highest: u32,
    /// exp(-b/z), and exp(b/z) as a second argument, by monomials in the parameters and by
    /// ascending order.
    first: Vec<(Monomial, PowersOfZ)>,
    second: Vec<(Monomial, PowersOfZ)>,
    /// The results of `of` so far.
    known: DashMap<Term, Arc<Vec<Polynomial>>, FxBuildHasher>,
}

impl<'a> Transported<'a> {
    /// Prepares the terms of Res_j in which j and the order in the parameters add up to at most
    /// `highest`.
    pub fn new(
        model: &'a Superpotential,
        bulk: &Polynomial,
        highest: u32,
        control: &Control,
    ) -> Result<Self> {
        let pairing = HigherPairing::new(model, highest as usize, control)?;
        let first = exponential(model, &-bulk, highest, control)?;
        let mut second = exponential(model, bulk, highest, control)?;
        for (_, series) in &mut second {
            *series = pairing.second(series, control)?;
        }
        Ok(Transported {
            model,
            pairing,
            highest,
            first,
            second,
            known: DashMap::default(),
        })
    }

    /// Res_0, Res_1, ... of a standard monomial.
    pub fn of(&self, standard: Term, control: &Control) -> Result<Arc<Vec<Polynomial>>> {
        if let Some(known) = self.known.get(&standard) {
            return Ok(known.clone());
        }
        let mut residues = vec![Vec::new(); self.highest as usize + 1];
        let factor = Vector::term(standard, Number::ONE);
        for (left, series) in &self.first {
            let multiple = series
                .iter()
                .map(|terms| self.model.packing.compose(&factor, terms));
            let reduced = self.pairing.first(
                &multiple.collect::<std::result::Result<Vec<_>, _>>()?,
                control,
            )?;
            for (right, values) in self
                .second
                .iter()
                .take_while(|(right, _)| left.order() + right.order() <= self.highest)
            {
                let monomial = left.times(right)?;
                for (j, power) in (monomial.order()..=self.highest).enumerate() {
                    let value = HigherPairing::coefficient(&reduced, values, power as usize);
                    residues[j].extend((!value.is_zero()).then(|| (monomial.clone(), value)));
                }
            }
        }
        let residues = Arc::new(
            residues
                .into_iter()
                .map(Polynomial::from)
                .collect::<Vec<_>>(),
        );
        self.known.insert(standard, residues.clone());
        Ok(residues)
    }
}

/// exp(b/z) through an order in the parameters, after each of them has been multiplied by z. It is
/// split by the monomials in the parameters, by ascending order. Every term of b must have a
/// parameter.
fn exponential(
    model: &Superpotential,
    bulk: &Polynomial,
    order: u32,
    control: &Control,
) -> Result<Vec<(Monomial, PowersOfZ)>> {
    let z = Variable::auxiliary(0)?;
    let exponent =
        bulk.map_keys(|monomial| monomial.beside(&Monomial::power(z, monomial.order() - 1)));
    let (mut sum, mut term) = (Polynomial::one(), Polynomial::one());
    for k in 1..=order {
        term = term
            .times_through(&exponent, Some(order), control)?
            .scaled(&Number::ratio(1, k.into()));
        sum = &sum + &term;
    }
    let mut parts = Vec::new();
    for (monomial, coefficient) in
        sum.collect_by(|variable| matches!(variable.kind(), Kind::Central | Kind::Symbol))
    {
        let mut series = vec![Vector::zero(); monomial.order() as usize + 1];
        for (power, terms) in coefficient.collect_by(|variable| variable == z) {
            series[power.degree() as usize] = model.packing.entry(0, 0, &terms)?;
        }
        parts.push((monomial, series));
    }
    parts.order_by_key(|(monomial, _)| monomial.order());
    Ok(parts)
}
