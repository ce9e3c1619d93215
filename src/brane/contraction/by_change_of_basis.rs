//! The contraction of a sector whose branes are far sparser in other bases.
//!
//! The states are counted in the sparse bases. Their matrices are those that `order_rule.rs` gives
//! in the user's bases, as long as those Groebner bases are within reach. Otherwise the contraction
//! of the sparse branes is conjugated back to the user's bases.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::by_groebner_bases::NormalForms;
use super::graded_dimensions::is_dense;
use super::graph::Graphs;
use super::order_rule::{bases_by_position, work_budget};
use super::state::Contraction;
use crate::algebra::{Packing, Term, Vector};
use crate::brane::constructions::sparse_basis::{Sparsified, sparsified};
use crate::brane::error::Result;
use crate::brane::grading::Brane;
use crate::control::Control;
use crate::sorting::Sorting;

/// The Groebner bases by degree, in the bases that the user gave, may take this many times
/// `work_budget`. After that the contraction is carried back from the sparse bases.
///
/// The factor is generous, because giving up changes the matrices that stand for the states. It is
/// a rough guess at what a user will wait for. Since it shows in results, it must not change.
const BUDGETS_BEFORE_CARRYING_BACK: u64 = 1_000;

/// A contraction by Groebner bases, with the label of each of its states.
struct LabelledContraction {
    forms: NormalForms,
    /// Whether it belongs to the sparse bases, so that matrices must be conjugated to and from
    /// them.
    is_carried: bool,
    /// The label of each state, by its leading term.
    labels: FxHashMap<Term, Term>,
}

/// A sector (A, B) together with the isomorphic one of sparser branes U A U^-1 and V B V^-1.
pub struct Transport {
    branes: [Arc<Brane>; 2],
    bases: [Arc<Sparsified>; 2],
    sparse: LabelledContraction,
    /// For each parity, the leading terms of the sparse sector's states, by ascending degree.
    pub labels: [Vec<Term>; 2],
    /// The contraction in the user's bases, sought at the first use. `None` if it is out of reach.
    in_given_bases: OnceLock<Option<LabelledContraction>>,
}

/// The contraction in the monomial order that the rule picks. `None` if that order has the degree
/// first, and its bases cost more than `budgets` times `work_budget`.
fn contraction_by_order_rule(
    branes: [&Arc<Brane>; 2],
    budgets: u64,
    control: &Control,
) -> Result<Option<NormalForms>> {
    let [left, right] = branes;
    let bases = match bases_by_position(left, right, None, control)? {
        None => Graphs::new(left, right)
            .by_degree(work_budget(left, right).saturating_mul(budgets), control)?,
        bases => bases,
    };
    bases
        .map(|bases| NormalForms::new(branes.map(Arc::clone), bases, control))
        .transpose()
}

/// The leading terms of the states of each parity, by ascending degree, as `Sector` lists states
/// that have no charges.
fn labels_by_degree(forms: &NormalForms, packing: &Packing) -> [Vec<Term>; 2] {
    forms.leading.clone().map(|terms| {
        let mut terms = terms.unwrap_or_default();
        terms.order_by_key(|&term| packing.degree(term));
        terms
    })
}

/// Whether the sector is worth a search for other bases: W has weights, there is no orbifold, and
/// one of the branes is dense and not homogeneous.
pub fn may_hide_a_grading(left: &Brane, right: &Brane) -> bool {
    let is_mixed = |brane: &Brane| brane.grading.is_none() && is_dense(brane);
    left.superpotential.weights.is_some()
        && left.factorization.group().is_none()
        && (is_mixed(left) || is_mixed(right))
}

impl Transport {
    /// Looks for sparser bases. `None` unless they at least halve the number of terms of the two
    /// branes, and the spectrum is finite. Halving is a rough sign of a hidden grading. It decides
    /// which matrices stand for the states where the user's bases are out of reach, so it must not
    /// change.
    pub fn new(
        left: &Arc<Brane>,
        right: &Arc<Brane>,
        control: &Control,
    ) -> Result<Option<Transport>> {
        let first = Arc::new(sparsified(left, control)?);
        let second = if left.vector == right.vector {
            first.clone()
        } else {
            Arc::new(sparsified(right, control)?)
        };
        if 2 * (first.brane.vector.len() + second.brane.vector.len())
            > left.vector.len() + right.vector.len()
        {
            return Ok(None);
        }
        let forms = contraction_by_order_rule([&first.brane, &second.brane], u64::MAX, control)?;
        let Some(forms) = forms.filter(|forms| forms.leading.iter().all(Result::is_ok)) else {
            return Ok(None);
        };
        let labels = labels_by_degree(&forms, &left.superpotential.packing);
        let leading_terms_as_labels = labels
            .concat()
            .into_iter()
            .map(|label| (label, label))
            .collect();
        let sparse = LabelledContraction {
            forms,
            is_carried: true,
            labels: leading_terms_as_labels,
        };
        Ok(Some(Transport {
            branes: [left.clone(), right.clone()],
            bases: [first, second],
            sparse,
            labels,
            in_given_bases: OnceLock::new(),
        }))
    }

    #[cfg(test)]
    pub fn carried_by_force(self) -> Transport {
        self.in_given_bases.get_or_init(|| None);
        self
    }

    fn packing(&self) -> &Packing {
        &self.branes[0].superpotential.packing
    }

    /// The contraction in the user's bases if that is within reach, and otherwise the sparse one.
    fn source(&self, control: &Control) -> Result<&LabelledContraction> {
        if self.in_given_bases.get().is_none() {
            let in_given_bases = contraction_by_order_rule(
                [&self.branes[0], &self.branes[1]],
                BUDGETS_BEFORE_CARRYING_BACK,
                control,
            )?
            .map(|forms| {
                // The labels were handed out already, so the k-th state here takes the k-th of
                // them.
                let labels = labels_by_degree(&forms, self.packing())
                    .concat()
                    .into_iter()
                    .zip(self.labels.concat())
                    .collect();
                LabelledContraction {
                    forms,
                    is_carried: false,
                    labels,
                }
            });
            self.in_given_bases.get_or_init(|| in_given_bases);
        }
        Ok(self
            .in_given_bases
            .get()
            .and_then(Option::as_ref)
            .unwrap_or(&self.sparse))
    }

    /// Whether the contraction is known to be carried back.
    pub fn is_carried(&self) -> bool {
        matches!(self.in_given_bases.get(), Some(None))
    }

    /// A quick test that is false only where the map sends the term to zero. It is always true
    /// unless the contraction in the user's bases has been found.
    pub fn may_see(&self, term: Term, map: Contraction) -> bool {
        self.in_given_bases
            .get()
            .and_then(Option::as_ref)
            .is_none_or(|source| source.forms.may_see(term, map))
    }

    /// U S V^-1, which takes a matrix S from the user's bases to the sparse ones.
    fn carried_to_sparse(&self, vector: &Vector) -> Result<Vector> {
        let [left, right] = &self.bases;
        self.product(&left.forward, vector, &right.backward)
    }

    /// U^-1 S V, which takes a matrix S from the sparse bases to the user's.
    fn carried_back(&self, vector: &Vector) -> Result<Vector> {
        let [left, right] = &self.bases;
        self.product(&left.backward, vector, &right.forward)
    }

    fn product(&self, before: &Vector, vector: &Vector, after: &Vector) -> Result<Vector> {
        Ok(self
            .packing()
            .compose(&self.packing().compose(before, vector)?, after)?)
    }

    pub fn vector(&self, label: Term, control: &Control) -> Result<Vector> {
        let source = self.source(control)?;
        let leading = source
            .labels
            .iter()
            .find(|(_, known)| **known == label)
            .map_or(label, |(leading, _)| *leading);
        let vector = source.forms.vector(leading, control)?;
        if source.is_carried {
            self.carried_back(&vector)
        } else {
            Ok(vector)
        }
    }

    pub fn apply(&self, vector: &Vector, map: Contraction, control: &Control) -> Result<Vector> {
        let source = self.source(control)?;
        let image = match source.is_carried {
            true => source
                .forms
                .apply(&self.carried_to_sparse(vector)?, map, control)?,
            false => source.forms.apply(vector, map, control)?,
        };
        Ok(match map {
            Contraction::Projection => image.map_keys(|leading| source.labels[leading]),
            Contraction::Homotopy if source.is_carried => self
                .carried_back(&image.map_keys(|term| term.as_image()))?
                .map_keys(|term| term.as_preimage()),
            Contraction::Homotopy => image,
        })
    }
}
