//! A superpotential with its variables and weights.

use std::sync::OnceLock;

use super::charge::Charge;
use super::error::{Error, Result};
use super::jacobi::{JacobiRing, Scaling, basis_with_cofactors};
use crate::algebra::{GroundField, ModuleBasis, Monomial, Packing, Polynomial, Variable, weights};
use crate::choices::Choice;
use crate::control::Control;

/// The smallest positive integer weights of the variables, and the weight d of W.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights {
    pub variables: Vec<i64>,
    pub degree: i64,
}

impl Weights {
    /// The sum of 1 - q over the charges q = 2 w/d of the variables, where w is the weight of each.
    pub fn central_charge(&self) -> Charge {
        Charge::ratio(
            self.variables
                .iter()
                .map(|weight| self.degree - 2 * weight)
                .sum::<i64>(),
            self.degree,
        )
    }
}

/// A polynomial W in an ordered list of variables. Its Jacobi ring is computed at the first use.
pub struct Superpotential {
    pub polynomial: Polynomial,
    pub packing: Packing,
    /// `None` unless W is quasi-homogeneous.
    pub weights: Option<Weights>,
    /// The Groebner basis of the Jacobi ring with its cofactors, or `None` if that ring is large.
    small_basis: OnceLock<Option<ModuleBasis>>,
    jacobi: OnceLock<JacobiRing>,
}

impl PartialEq for Superpotential {
    fn eq(&self, other: &Self) -> bool {
        (&self.polynomial, &self.packing, &self.weights)
            == (&other.polynomial, &other.packing, &other.weights)
    }
}

impl Superpotential {
    /// Without `given` weights it looks for some that make W homogeneous.
    pub fn new(
        polynomial: Polynomial,
        variables: Vec<Variable>,
        given: Option<Vec<i64>>,
        control: &Control,
    ) -> Result<Self> {
        let packing = Packing::new(variables)?;
        let mut model = Superpotential {
            polynomial,
            packing,
            weights: None,
            small_basis: OnceLock::new(),
            jacobi: OnceLock::new(),
        };
        model.expect_no_foreign_variables(model.polynomial.variables())?;
        // This only checks that the exponents of W fit a packed term.
        model.packing.entry(0, 0, &model.polynomial)?;
        let found = match given {
            None => weights::positive_weights(
                std::slice::from_ref(&model.polynomial),
                model.variables(),
                control,
            )?,
            given => given,
        };
        if let Some(variables) = found {
            let weigh = |monomial: &Monomial| (monomial.clone(), model.weigh(monomial, &variables));
            let mut weighed = Monomial::ascending(model.polynomial.keys(), model.variables())
                .into_iter()
                .map(weigh);
            let first = weighed.next().unwrap_or_default();
            if let Some(second) = weighed.find(|second| second.1 != first.1) {
                return Err(Error::WrongWeights { first, second });
            }
            drop(weighed);
            let (_, degree) = first;
            model.weights = (degree > 0).then_some(Weights { variables, degree });
        }
        Ok(model)
    }

    pub fn ground_field(&self) -> GroundField {
        self.polynomial.ground_field()
    }

    pub fn variables(&self) -> &[Variable] {
        self.packing.variables()
    }

    /// Checks that all these are variables of W.
    pub fn expect_no_foreign_variables(
        &self,
        variables: impl Iterator<Item = Variable>,
    ) -> Result<()> {
        let foreign =
            Variable::distinct(variables.filter(|variable| !self.variables().contains(variable)));
        if foreign.is_empty() {
            Ok(())
        } else {
            Err(Error::ForeignVariables(foreign))
        }
    }

    /// The weight of a monomial, for any weights of the variables.
    pub fn weigh(&self, monomial: &Monomial, weights: &[i64]) -> i64 {
        self.variables()
            .iter()
            .zip(weights)
            .map(|(&variable, weight)| weight * i64::from(monomial.exponent(variable)))
            .sum()
    }

    /// The weight of the part of a monomial that is in our variables. `None` if W has no weights.
    pub fn weight(&self, monomial: &Monomial) -> Option<i64> {
        Some(self.weigh(monomial, &self.weights.as_ref()?.variables))
    }

    /// Whether the number of variables is odd. Exactly then the Kapustin-Li correlator pairs
    /// fermions with bosons.
    pub fn has_odd_dimension(&self) -> bool {
        self.variables().len() % 2 == 1
    }

    fn scaling(&self) -> Scaling<'_> {
        self.weights.as_ref().map_or(Scaling::Unknown, |weights| {
            Scaling::Homogeneous(&weights.variables)
        })
    }

    fn small_basis(&self, control: &Control) -> Result<&Option<ModuleBasis>> {
        if let Some(basis) = self.small_basis.get() {
            return Ok(basis);
        }
        let basis = basis_with_cofactors(&self.polynomial, &self.packing, self.scaling(), control)?;
        Ok(self.small_basis.get_or_init(|| basis))
    }

    pub fn jacobi_ring(&self, control: &Control) -> Result<&JacobiRing> {
        if let Some(ring) = self.jacobi.get() {
            return Ok(ring);
        }
        let ring = JacobiRing::with_basis(
            &self.polynomial,
            &self.packing,
            self.scaling(),
            self.small_basis(control)?.clone(),
            control,
        )?;
        Ok(self.jacobi.get_or_init(|| ring))
    }

    /// Whether the critical points are isolated. It builds the Jacobi ring, however large.
    pub fn is_isolated(&self, control: &Control) -> Result<bool> {
        match self.jacobi_ring(control) {
            Ok(_) => Ok(true),
            Err(Error::NotIsolated { .. }) => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// Whether the Jacobi ring is finite and takes little work. The answer comes quickly, and does
    /// not depend on what was computed before.
    pub fn has_small_jacobi_ring(&self, control: &Control) -> Result<bool> {
        let is_small = match control.setting(Choice::Homotopies) {
            Some(takes_homotopies) => !takes_homotopies,
            None => self.small_basis(control)?.is_some(),
        };
        Ok(is_small && self.is_isolated(control)?)
    }

    /// The weights of the variables, or 1 for each if W has none.
    pub fn weights_or_degrees(&self) -> Vec<i64> {
        match &self.weights {
            Some(weights) => weights.variables.clone(),
            None => vec![1; self.variables().len()],
        }
    }
}
