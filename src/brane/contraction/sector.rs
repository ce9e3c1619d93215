//! The contraction of a sector: every matrix y splits as y = D h(y) + p(y) + h(D y). The map p
//! projects onto a basis of the cohomology of D, and h is a homotopy.
//!
//! The monomial order fixes both maps. They come from Groebner bases or, for dense graded branes,
//! from linear algebra in the degrees that are read.

use std::sync::Arc;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::by_change_of_basis::{Transport, may_hide_a_grading};
use super::by_degrees::DenseContraction;
use super::by_groebner_bases::NormalForms;
use super::graded_dimensions::{graded_pair, is_dense};
use super::graph::Graphs;
use super::order_rule::{MonomialOrder, bases_by_position, work_budget};
use super::state::{Contraction, State, packed_differential};
use crate::algebra::{Matrix, ModuleBasis, Packing, Term, Variable, Vector};
use crate::brane::error::{Error, Result};
use crate::brane::factorization::Parity;
use crate::brane::grading::Brane;
use crate::choices::Choice;
use crate::control::Control;
use crate::model::Charge;
use crate::sorting::Sorting;

/// The Groebner bases by degree may take this many times `work_budget`, before linear algebra in
/// each degree takes over. Bases that come so cheaply are the better way, since they serve all
/// degrees at once.
///
/// The value is a rough guess, and both ways give the same maps. A larger one wastes more work on
/// an attempt that fails, and a smaller one leaves easy sectors to linear algebra.
const BUDGETS_BEFORE_LINEAR_ALGEBRA: u64 = 4;

/// How the contraction is computed.
enum Method {
    Groebner(Box<NormalForms>),
    ByDegrees(DenseContraction),
    Transported(Box<Transport>),
}

/// The open strings from `left` to `right`: a basis of the cohomology of D, the projection p onto
/// it, and a homotopy h with y = D h(y) + p(y) + h(D y).
pub struct Sector {
    pub left: Arc<Brane>,
    pub right: Arc<Brane>,
    pub order: MonomialOrder,
    method: Method,
    /// The states of each parity by ascending charge, or a variable along which they do not end.
    spectra: [Result<Vec<State>, Variable>; 2],
    /// The matrices of the states that were read, by their labels.
    vectors: DashMap<Term, Arc<Vector>, FxBuildHasher>,
}

/// The states with these labels by ascending charge or, without charges, by ascending degree.
fn by_charge(labels: &[Term], left: &Brane, right: &Brane) -> Vec<State> {
    let packing = &left.superpotential.packing;
    let mut states: Vec<State> = labels
        .iter()
        .map(|&label| State::new(label, left, right))
        .collect();
    states.order_by(|a, b| match (&a.charge, &b.charge) {
        (Some(a), Some(b)) => a.cmp(b),
        _ => packing.degree(a.label).cmp(&packing.degree(b.label)),
    });
    states
}

impl Method {
    fn of_bases(
        branes: [&Arc<Brane>; 2],
        bases: [ModuleBasis; 2],
        control: &Control,
    ) -> Result<Method> {
        let forms = NormalForms::new(branes.map(Arc::clone), bases, control)?;
        Ok(Method::Groebner(Box::new(forms)))
    }

    /// For dense graded branes it tries Groebner bases within a budget, and then linear algebra.
    /// Otherwise, or if both fail, it computes the bases whatever they cost.
    fn with_degree_first(
        left: &Arc<Brane>,
        right: &Arc<Brane>,
        control: &Control,
    ) -> Result<Method> {
        let graphs = Graphs::new(left, right);
        if control.decide(Choice::StatesByDegrees, is_dense(left) || is_dense(right))
            && graded_pair(left, right).is_some()
        {
            // The attempt at Groebner bases is part of the estimate, so a setting skips it.
            if control.setting(Choice::StatesByDegrees).is_none()
                && let Some(bases) = graphs.by_degree(
                    BUDGETS_BEFORE_LINEAR_ALGEBRA * work_budget(left, right),
                    control,
                )?
            {
                return Method::of_bases([left, right], bases, control);
            }
            if let Some(dense) = DenseContraction::new(left, right, control)? {
                return Ok(Method::ByDegrees(dense));
            }
            control.enter("spectrum", None);
        }
        let bases = graphs.by_degree(u64::MAX, control)?;
        Method::of_bases([left, right], bases.expect("no piece gives up"), control)
    }
}

impl Sector {
    /// Without an `order`, the rule of `order_rule.rs` picks one.
    pub fn new(
        left: &Arc<Brane>,
        right: &Arc<Brane>,
        order: Option<MonomialOrder>,
        control: &Control,
    ) -> Result<Sector> {
        control.count_sector();
        if order.is_none()
            && may_hide_a_grading(left, right)
            && let Some(transport) = Transport::new(left, right, control)?
        {
            return Ok(Sector::with(
                left,
                right,
                MonomialOrder::DegreeFirst,
                Method::Transported(Box::new(transport)),
            ));
        }
        let (order, method) = match bases_by_position(left, right, order, control)? {
            Some(bases) => (
                MonomialOrder::PositionFirst,
                Method::of_bases([left, right], bases, control)?,
            ),
            None => (
                MonomialOrder::DegreeFirst,
                Method::with_degree_first(left, right, control)?,
            ),
        };
        Ok(Sector::with(left, right, order, method))
    }

    fn with(left: &Arc<Brane>, right: &Arc<Brane>, order: MonomialOrder, method: Method) -> Sector {
        let spectra = [Parity::Even, Parity::Odd].map(|parity| {
            let labels = match &method {
                Method::Groebner(forms) => forms.leading[parity as usize].clone()?,
                Method::ByDegrees(dense) => dense.labels(parity),
                Method::Transported(transport) => transport.labels[parity as usize].clone(),
            };
            Ok(by_charge(&labels, left, right))
        });
        let vectors = DashMap::with_hasher_and_shard_amount(FxBuildHasher, 4);
        Sector {
            left: left.clone(),
            right: right.clone(),
            order,
            method,
            spectra,
            vectors,
        }
    }

    /// Whether a whole matrix costs little more than one of its terms.
    pub fn takes_whole_matrices(&self) -> bool {
        match &self.method {
            Method::Groebner(_) => false,
            Method::ByDegrees(_) => true,
            Method::Transported(transport) => transport.is_carried(),
        }
    }

    /// Whether an orbifold of these branes, which have the sector's matrices, acts on each state as
    /// on its label. Only then can the labels select the invariant states.
    pub fn labels_tell_characters(&self, left: &Brane, right: &Brane) -> bool {
        match &self.method {
            Method::Groebner(_) => true,
            Method::ByDegrees(_) => graded_pair(left, right).is_some(),
            Method::Transported(_) => left.factorization.group().is_none(),
        }
    }

    /// Whether the sector has finitely many states, before an orbifold selects some.
    pub fn is_finite(&self) -> bool {
        self.spectra.iter().all(Result::is_ok)
    }

    pub fn packing(&self) -> &Packing {
        &self.left.superpotential.packing
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.left.size(), self.right.size())
    }

    pub fn matrix(&self, vector: &Vector) -> Matrix {
        self.packing().matrix(vector, self.shape())
    }

    /// The states that the orbifold labels of the two branes keep.
    fn invariant(&self, mut states: Vec<State>, left: &Brane, right: &Brane) -> Vec<State> {
        states.retain(|State { label, .. }| {
            let monomial = self.packing().monomial(*label);
            left.factorization
                .keeps(label.row(), label.column(), &monomial, &right.factorization)
        });
        states
    }

    /// The states that the orbifold labels of two branes with this sector's matrices let through.
    pub fn states(
        &self,
        parity: Parity,
        left: &Brane,
        right: &Brane,
        control: &Control,
    ) -> Result<Vec<State>> {
        match (
            &self.spectra[parity as usize],
            &self.method,
            left.factorization.group(),
        ) {
            (Ok(states), ..) => Ok(self.invariant(states.clone(), left, right)),
            (Err(_), Method::Groebner(forms), Some(group)) => {
                // The spectrum is infinite, but its invariant part may not be. Past the stable
                // exponent of a variable, the invariant states repeat with the order of that
                // variable. So one period is searched, and a state that lies in it shows that there
                // are infinitely many.
                let (packing, variables) = (self.packing(), self.packing().variables());
                let stable: Vec<u32> = (0..variables.len())
                    .map(|index| forms.stable_exponent(parity, index))
                    .collect();
                let is_inside = |term| {
                    let mut exponents = packing.exponents(term).zip(&stable).zip(variables);
                    exponents.all(|((exponent, &stable), &variable)| {
                        i64::from(exponent) < i64::from(stable) + group.order_of(variable)
                    })
                };
                let labels = forms.leading_within(parity, is_inside, control)?;
                let states = self.invariant(by_charge(&labels, left, right), left, right);
                let repeats = |&index: &usize| {
                    states
                        .iter()
                        .any(|state| packing.exponent(state.label, index) >= stable[index])
                };
                match (0..variables.len()).find(repeats) {
                    Some(index) => Err(Error::InfiniteSpectrum {
                        direction: variables[index],
                    }),
                    None => Ok(states),
                }
            }
            (&Err(direction), ..) => Err(Error::InfiniteSpectrum { direction }),
        }
    }

    /// The states of charge at most `highest`, which are finitely many. Without a grading it gives
    /// all states.
    pub fn states_through(
        &self,
        highest: &Charge,
        parity: Parity,
        left: &Brane,
        right: &Brane,
        control: &Control,
    ) -> Result<Vec<State>> {
        let is_graded = left.grading.is_some() && right.grading.is_some();
        let is_low = |state: &State| state.charge.as_ref().is_none_or(|charge| charge <= highest);
        let mut states = match &self.method {
            Method::Groebner(forms) if is_graded && self.spectra[parity as usize].is_err() => {
                let is_inside = |term| is_low(&State::new(term, left, right));
                let labels = forms.leading_within(parity, is_inside, control)?;
                self.invariant(by_charge(&labels, left, right), left, right)
            }
            _ => self.states(parity, left, right, control)?,
        };
        states.retain(is_low);
        Ok(states)
    }

    /// The matrix of the state with this label.
    pub fn vector(&self, label: Term, control: &Control) -> Result<Arc<Vector>> {
        if let Some(known) = self.vectors.get(&label) {
            return Ok(known.clone());
        }
        let vector = Arc::new(match &self.method {
            Method::Groebner(forms) => forms.vector(label, control)?,
            Method::ByDegrees(dense) => dense.vector(label, control)?,
            Method::Transported(transport) => transport.vector(label, control)?,
        });
        self.vectors.insert(label, vector.clone());
        Ok(vector)
    }

    /// A quick test that is false only where the map sends a term to zero.
    #[inline]
    pub fn may_see(&self, term: Term, map: Contraction) -> bool {
        match &self.method {
            Method::Groebner(forms) => forms.may_see(term, map),
            Method::ByDegrees(dense) => {
                map == Contraction::Homotopy || dense.has_states_in_bidegree_of(term)
            }
            Method::Transported(transport) => transport.may_see(term, map),
        }
    }

    /// A sharper test than `may_see`. It is exact where the image of a single term is cheap.
    pub fn sees(&self, term: Term, map: Contraction, control: &Control) -> Result<bool> {
        Ok(self.may_see(term, map)
            && (self.takes_whole_matrices() || !self.image(term, map, control)?.is_zero()))
    }

    /// The image of a term. Both maps are linear, so they are remembered by term.
    pub fn image(&self, term: Term, map: Contraction, control: &Control) -> Result<Arc<Vector>> {
        match &self.method {
            Method::Groebner(forms) => forms.image(term, map, control),
            Method::ByDegrees(dense) => dense.image(term, map, control),
            Method::Transported(transport) => {
                let unit = Vector::term(term, self.left.superpotential.ground_field().one());
                transport.apply(&unit, map, control).map(Arc::new)
            }
        }
    }

    /// p or -h of a matrix, in the form that `Contraction` describes.
    pub fn apply(&self, vector: &Vector, map: Contraction, control: &Control) -> Result<Vector> {
        match &self.method {
            Method::Groebner(forms) => forms.apply(vector, map, control),
            Method::ByDegrees(dense) => dense.apply(vector, map, control),
            Method::Transported(transport) => transport.apply(vector, map, control),
        }
    }

    /// The projection p onto the cohomology, with each state given by its label.
    pub fn class(&self, vector: &Vector, control: &Control) -> Result<Vector> {
        self.apply(vector, Contraction::Projection, control)
    }

    /// The homotopy h. For an exact y, D h(y) = y.
    pub fn homotopy(&self, vector: &Vector, control: &Control) -> Result<Vector> {
        let negated = self.apply(vector, Contraction::Homotopy, control)?;
        Ok(-&negated.map_keys(|term| term.as_image()))
    }

    /// y - D h(y) for a closed y: the combination of the basis states that is equivalent to it.
    pub fn without_exact_part(&self, closed: &Vector, control: &Control) -> Result<Vector> {
        Ok(closed - &self.differential(&self.homotopy(closed, control)?)?)
    }

    /// D s = Q s - (-1)^|s| s Q.
    pub fn differential(&self, vector: &Vector) -> Result<Vector> {
        Ok(packed_differential(vector, &self.left, &self.right)?)
    }
}
