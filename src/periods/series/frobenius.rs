//! Frobenius's method at a point of maximal unipotent monodromy.
//!
//! It finds w(z, e) = sum of c_n(e) z^(n + e) with c_0 = 1, which the operators annihilate modulo the
//! indicial ideal. Each linear form of `indicial.rs` turns it into a period.

use super::indicial::{LinearForm, Unipotent};
use super::recurrence::Recurrence;
use crate::algebra::{Exponent, MultiIndex, Number, PowerSeries, PuiseuxSeries};
use crate::control::Control;
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::{Error, Result};
use crate::sorting::Sorting;

pub struct Frobenius {
    /// The ring of the series in z.
    pub ring: PowerSeries,
    /// The ring of the series in e.
    logarithms: PowerSeries,
    /// The c_n.
    terms: Vec<Vec<Number>>,
}

/// The value of a form on a series in e. Monomials beyond the ring count as zero.
fn applied(form: &LinearForm, logarithms: &PowerSeries, series: &[Number]) -> Number {
    let term = |(monomial, value): &(MultiIndex, Number)| {
        Some(value * &series[logarithms.place(monomial)?])
    };
    form.iter().filter_map(term).sum()
}

impl Frobenius {
    /// The series through a `degree` in z and a `depth` in e. One operator determines each term, and
    /// all others are checked.
    pub fn new(
        system: &Unipotent<'_>,
        degree: u32,
        depth: u32,
        control: &Control,
    ) -> Result<Frobenius> {
        control.enter("periods", None);
        let ring = PowerSeries::new(system.variables, degree)?;
        let shift = vec![Number::ZERO; system.variables];
        let recurrence = Recurrence::new(system.operators, &ring, depth, shift)?;
        let logarithms = &recurrence.logarithms;
        let is_shallow =
            |form: &&LinearForm| form.keys().all(|monomial| monomial.degree() <= depth);
        let forms = Vec::from_iter(system.solutions.iter().filter(is_shallow));
        let mut terms = vec![vec![Number::ZERO; logarithms.monomials.len()]];
        terms[0][0] = Number::ONE;
        for exponent in &ring.monomials[1..] {
            control.check()?;
            let (pivot, factor) = recurrence.pivot(exponent)?.ok_or(Error::NoNormalCrossing)?;
            let of_lower_terms = recurrence.image(pivot, exponent, &terms)?;
            let factor = PowerSeries::scaled(&factor, &Number::MINUS_ONE);
            terms.push(logarithms.over(&of_lower_terms, &factor, control)?);
            for operator in (0..system.operators.len()).filter(|&operator| operator != pivot) {
                let image = recurrence.image(operator, exponent, &terms)?;
                if forms
                    .iter()
                    .any(|form| !applied(form, logarithms, &image).is_zero())
                {
                    return Err(Error::NoNormalCrossing);
                }
            }
        }
        let logarithms = recurrence.logarithms;
        Ok(Frobenius {
            ring,
            logarithms,
            terms,
        })
    }

    /// The part without logarithms of the period that a form gives.
    pub fn series(&self, form: &LinearForm) -> Vec<Number> {
        let terms = self.terms.iter();
        terms
            .map(|term| applied(form, &self.logarithms, term))
            .collect()
    }

    /// The coefficient of one monomial in e.
    pub fn coefficient(&self, monomial: MultiIndex) -> Vec<Number> {
        self.series(&LinearForm::term(monomial, Number::ONE))
    }

    /// The nonzero terms of a series in z or q.
    pub fn terms_of(&self, series: Vec<Number>) -> PuiseuxSeries {
        self.ring
            .monomials
            .iter()
            .map(Exponent::from)
            .zip(series)
            .collect()
    }

    /// For each period in Frobenius's basis, its form and its part without logarithms through a degree.
    pub fn basis(
        system: &PicardFuchs,
        degree: u32,
        control: &Control,
    ) -> Result<Vec<(LinearForm, PuiseuxSeries)>> {
        let system = system.expect_unipotent(control)?;
        let frobenius = Frobenius::new(&system, degree, system.dimension(), control)?;
        let period = |form: &LinearForm| (form.clone(), frobenius.terms_of(frobenius.series(form)));
        let mut basis = Vec::from_iter(system.solutions.iter().map(period));
        // Within one degree, log z_1 comes before log z_2.
        basis.order_by_key(|(form, _)| {
            let (highest, _) = &form[form.len() - 1];
            (highest.degree(), std::cmp::Reverse(highest.clone()))
        });
        Ok(basis)
    }
}
