//! Groebner bases of submodules of a free module of matrices, in either of two orders.
//!
//! The module has two summands, and a term of the second (the preimage, see `Term::as_preimage`)
//! leads only if the first has none. Within a summand, these tests decide in turn which term leads.
//! By position: earlier row, earlier column, higher degree, reverse lexicographic. By degree:
//! higher weighted degree, reverse lexicographic, earlier row, earlier column.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::buchberger::{GroebnerBasis, TermOrder};
use super::f4::reduced_basis;
use super::monomial_table::WeightOrder;
use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::polynomial::term::{Packing, Shift, Term, Vector};
use crate::control::Control;

/// A graded free module of matrices. As a `TermOrder` it is the order by position, in which the
/// degrees only schedule the work.
#[derive(Clone, Debug)]
pub struct FreeModule {
    pub packing: Packing,
    pub weights: Vec<i64>,
    /// The degree of a term is the weight of its monomial, plus the degree of its row, minus that
    /// of its column. A row or a column beyond its list has degree zero.
    pub row_degrees: Arc<[i64]>,
    pub column_degrees: Arc<[i64]>,
    /// What a term of the preimage summand adds to that degree.
    pub preimage_degree: i64,
    /// Whether elements that lie in the preimage summand, the syzygies, are left out. Preimages are
    /// then still right, but not unique.
    pub drops_syzygies: bool,
}

impl FreeModule {
    pub fn ungraded(packing: &Packing) -> FreeModule {
        let weights = vec![1; packing.variables().len()];
        FreeModule {
            packing: packing.clone(),
            weights,
            row_degrees: Arc::default(),
            column_degrees: Arc::default(),
            preimage_degree: 0,
            drops_syzygies: false,
        }
    }
}

impl TermOrder for FreeModule {
    type Term = Term;
    type Shift = Shift;

    #[inline]
    fn position(&self, term: &Term) -> u32 {
        term.position()
    }

    #[inline]
    fn divides(&self, divisor: &Term, multiple: &Term) -> bool {
        self.packing.divides(*divisor, *multiple)
    }

    #[inline]
    fn quotient(&self, multiple: &Term, divisor: &Term) -> Shift {
        self.packing.quotient(*multiple, *divisor)
    }

    #[inline]
    fn shifted(&self, term: &Term, shift: &Shift) -> Result<Option<Term>> {
        self.packing.shifted(*term, *shift).map(Some)
    }

    fn lcm(&self, left: &Term, right: &Term) -> Result<Option<Term>> {
        self.packing.lcm(*left, *right).map(Some)
    }

    fn is_dropped(&self, term: &Term) -> bool {
        self.drops_syzygies && term.is_preimage()
    }

    fn degree(&self, term: &Term) -> i64 {
        self.packing.weight(*term, &self.weights) + self.row_degrees.get(term.row()).unwrap_or(&0)
            - self.column_degrees.get(term.column()).unwrap_or(&0)
            + if term.is_preimage() {
                self.preimage_degree
            } else {
                0
            }
    }
}

/// A term, preceded by keys that make the derived `Ord` the order by degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct GradedTerm {
    is_preimage: bool,
    minus_degree: i64,
    exponents: u128,
    term: Term,
}

/// The other fields follow from the term.
impl Hash for GradedTerm {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.term.hash(state);
    }
}

/// The order by degree on a free module.
#[derive(Clone)]
pub struct DegreeFirst(FreeModule);

impl DegreeFirst {
    fn key(&self, term: Term) -> GradedTerm {
        self.with_degree(term, self.0.degree(&term))
    }

    #[inline]
    fn with_degree(&self, term: Term, degree: i64) -> GradedTerm {
        GradedTerm {
            is_preimage: term.is_preimage(),
            minus_degree: -degree,
            exponents: self.0.packing.reversed_exponents(term),
            term,
        }
    }
}

impl TermOrder for DegreeFirst {
    type Term = GradedTerm;
    /// A monomial with its weighted degree.
    type Shift = (Shift, i64);

    fn position(&self, key: &GradedTerm) -> u32 {
        key.term.position()
    }

    fn divides(&self, divisor: &GradedTerm, multiple: &GradedTerm) -> bool {
        self.0.divides(&divisor.term, &multiple.term)
    }

    fn quotient(&self, multiple: &GradedTerm, divisor: &GradedTerm) -> Self::Shift {
        (
            self.0.quotient(&multiple.term, &divisor.term),
            divisor.minus_degree - multiple.minus_degree,
        )
    }

    fn shifted(
        &self,
        key: &GradedTerm,
        (shift, degree): &Self::Shift,
    ) -> Result<Option<GradedTerm>> {
        Ok(self
            .0
            .shifted(&key.term, shift)?
            .map(|term| self.with_degree(term, degree - key.minus_degree)))
    }

    fn lcm(&self, left: &GradedTerm, right: &GradedTerm) -> Result<Option<GradedTerm>> {
        Ok(self
            .0
            .lcm(&left.term, &right.term)?
            .map(|term| self.key(term)))
    }

    fn degree(&self, key: &GradedTerm) -> i64 {
        -key.minus_degree
    }

    fn is_dropped(&self, key: &GradedTerm) -> bool {
        self.0.is_dropped(&key.term)
    }

    fn leads_by_degree(&self) -> bool {
        true
    }
}

/// A reduced Groebner basis of a submodule, in one of the two orders.
#[derive(Clone)]
pub enum ModuleBasis {
    ByPosition(GroebnerBasis<FreeModule>),
    ByDegree(GroebnerBasis<DegreeFirst>),
}

impl ModuleBasis {
    pub fn by_position(
        module: &FreeModule,
        generators: Vec<Vector>,
        control: &Control,
    ) -> Result<Self> {
        GroebnerBasis::new(module.clone(), generators, control).map(Self::ByPosition)
    }

    /// The basis by position, or `None` if the budget runs out. The work is subtracted from the
    /// budget.
    pub fn by_position_within(
        module: &FreeModule,
        generators: Vec<Vector>,
        budget: &mut u64,
        control: &Control,
    ) -> Result<Option<Self>> {
        Ok(
            GroebnerBasis::within(module.clone(), generators, budget, control)?
                .map(Self::ByPosition),
        )
    }

    pub fn by_degree(
        module: &FreeModule,
        generators: Vec<Vector>,
        control: &Control,
    ) -> Result<Self> {
        let basis = Self::by_degree_within(module, generators, &mut { u64::MAX }, control)?;
        Ok(basis.expect("no run uses up the largest budget"))
    }

    pub fn by_degree_within(
        module: &FreeModule,
        generators: Vec<Vector>,
        budget: &mut u64,
        control: &Control,
    ) -> Result<Option<Self>> {
        let order = DegreeFirst(module.clone());
        let generators = generators
            .iter()
            .map(|generator| generator.map_keys(|&term| order.key(term)))
            .collect();
        Ok(GroebnerBasis::within(order, generators, budget, control)?.map(Self::ByDegree))
    }

    /// The basis by position of an ideal, as a module of 1 x 1 matrices. It comes from F4, which is
    /// far quicker than the algorithm for modules.
    pub fn of_ideal(
        packing: &Packing,
        generators: &[Polynomial],
        control: &Control,
    ) -> Result<Self> {
        let order = WeightOrder::heaviest_first(
            packing
                .variables()
                .iter()
                .map(|&variable| (variable, 1))
                .collect(),
        );
        let elements = reduced_basis(generators, order, control)?;
        let elements = elements
            .iter()
            .map(|(_, element)| packing.entry(0, 0, element));
        Ok(Self::ByPosition(GroebnerBasis::of_reduced(
            FreeModule::ungraded(packing),
            elements.collect::<Result<_>>()?,
        )))
    }

    /// Forms the direct sum with a basis in the same order whose terms are all at other positions.
    pub fn absorb(&mut self, other: ModuleBasis) {
        match (self, other) {
            (Self::ByPosition(basis), Self::ByPosition(other)) => basis.absorb(other),
            (Self::ByDegree(basis), Self::ByDegree(other)) => basis.absorb(other),
            _ => unreachable!("the parts of a module have one order"),
        }
    }

    /// Compares two terms. The one that leads counts as the smaller.
    #[inline]
    pub fn compare(&self, left: Term, right: Term) -> Ordering {
        match self {
            Self::ByPosition(_) => left.cmp(&right),
            Self::ByDegree(basis) => basis.order.key(left).cmp(&basis.order.key(right)),
        }
    }

    #[inline]
    pub fn is_reducible(&self, term: Term) -> bool {
        match self {
            Self::ByPosition(basis) => basis.is_reducible(&term),
            Self::ByDegree(basis) => basis.is_reducible(&basis.order.key(term)),
        }
    }

    /// What `term` equals after one step of reduction, unless it is in normal form.
    pub fn rewrite(&self, term: Term) -> Result<Option<Vec<(Term, Number)>>> {
        match self {
            Self::ByPosition(basis) => basis.rewrite(&term),
            Self::ByDegree(basis) => {
                let tail = basis.rewrite(&basis.order.key(term))?;
                Ok(tail.map(|tail| {
                    tail.into_iter()
                        .map(|(key, value)| (key.term, value))
                        .collect()
                }))
            }
        }
    }

    pub fn normal_form(&self, vector: Vector, control: &Control) -> Result<Vector> {
        match self {
            Self::ByPosition(basis) => basis.normal_form(vector, control),
            Self::ByDegree(basis) => Ok(basis
                .normal_form(vector.map_keys(|&term| basis.order.key(term)), control)?
                .map_keys(|key| key.term)),
        }
    }

    /// The projection to the first summand, which is a basis of the image. No element may lie in
    /// the preimage summand.
    pub fn without_preimages(&self) -> ModuleBasis {
        match self {
            Self::ByPosition(basis) => {
                Self::ByPosition(basis.restricted(|term| !term.is_preimage()))
            }
            Self::ByDegree(basis) => Self::ByDegree(basis.restricted(|key| !key.is_preimage)),
        }
    }

    /// The elements of the basis, each with its leading term.
    pub fn elements(&self) -> Vec<(Term, Vector)> {
        match self {
            Self::ByPosition(basis) => basis
                .elements()
                .into_iter()
                .map(|element| (element[0].0, element.clone()))
                .collect(),
            Self::ByDegree(basis) => {
                let plain = |element: &Combination<GradedTerm>| {
                    (element[0].0.term, element.map_keys(|key| key.term))
                };
                basis.elements().into_iter().map(plain).collect()
            }
        }
    }

    /// The indices of the generators that were needed. If they are homogeneous, no fewer would do.
    pub fn essential(&self) -> &[usize] {
        match self {
            Self::ByPosition(basis) => &basis.essential,
            Self::ByDegree(basis) => &basis.essential,
        }
    }

    /// The leading terms, sorted as in the order by position.
    pub fn leading_terms(&self) -> Vec<Term> {
        let mut terms = match self {
            Self::ByPosition(basis) => basis.leading_terms(),
            Self::ByDegree(basis) => basis.leading_terms().iter().map(|key| key.term).collect(),
        };
        terms.sort_unstable();
        terms
    }
}
