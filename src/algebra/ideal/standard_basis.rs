//! Monomial orders on polynomial rings, and standard bases of ideals in them. A standard basis is
//! the Groebner basis of a local order. Here it is computed modulo the high orders, so that
//! Buchberger's algorithm ends.

use rustc_hash::FxHashMap;

use super::buchberger::{GroebnerBasis, TermOrder};
use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::linear::echelon::Echelon;
use crate::algebra::polynomial::monomial::{Monomial, Word};
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::variable::{Kind, Variable};
use crate::control::Control;
use crate::limits;

/// The rule for which monomial leads. The order of a monomial is its degree in the parameters. In
/// the two local rules, a tie goes to the higher degree in the other variables. Remaining ties go
/// by the reverse lexicographic order of the listed variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leading {
    /// The highest weight: a global order.
    Weight,
    /// The lowest order, then the fewest central parameters. The window must bound the order, or a
    /// reduction need not end.
    LowestOrder,
    /// The fewest central parameters, then the lowest order. For homogeneous ideals.
    FewestCentral,
}

/// The monomials that a computation looks at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Window {
    /// Work modulo the monomials of higher order.
    pub order: Option<u32>,
    /// For homogeneous ideals: ignore the higher weights.
    pub weight: Option<i64>,
}

/// A monomial whose variables are renumbered by rank. It is preceded by keys, linear in the
/// exponents, that make the derived `Ord` the monomial order.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RankedMonomial {
    keys: [i64; 3],
    monomial: Monomial,
    order: u32,
    weight: i64,
    /// One bit for each variable that occurs, modulo 64: a quick test against divisibility.
    support: u64,
}

/// A monomial order on a polynomial ring, truncated to a window.
pub struct PolynomialOrder {
    /// The variables with their weights, by rank. The last listed variable has rank 0.
    variables: Vec<(Variable, i64)>,
    /// The rank of each variable, as the variable with that number.
    ranks: FxHashMap<Variable, Variable>,
    leading: Leading,
    window: Window,
    /// Whether some variable does not count toward the order of a monomial.
    has_non_parameters: bool,
}

impl PolynomialOrder {
    /// Computes the keys of a monomial whose variables are ranks already.
    fn ranked(&self, monomial: Monomial) -> RankedMonomial {
        let [mut weight, mut order, mut central, mut other_degree] = [0; 4];
        let mut support = 0;
        for (rank, exponent) in monomial.factors() {
            let ((variable, variable_weight), exponent) =
                (self.variables[usize::from(rank.0)], i64::from(exponent));
            weight += variable_weight * exponent;
            support |= 1 << (rank.0 % 64);
            match variable.kind() {
                Kind::Parameter => order += exponent,
                Kind::Central => (order, central) = (order + exponent, central + exponent),
                _ => other_degree += exponent,
            }
        }
        // The smallest keys lead, so a quantity of which the highest leads is negated.
        let keys = match self.leading {
            Leading::Weight => [-weight, 0, 0],
            Leading::LowestOrder => [order, central, -other_degree],
            Leading::FewestCentral => [central, order, -other_degree],
        };
        RankedMonomial {
            keys,
            monomial,
            order: order as u32,
            weight,
            support,
        }
    }

    /// The term itself, unless it lies outside the window.
    fn inside(&self, term: RankedMonomial) -> Option<RankedMonomial> {
        let Window { order, weight } = self.window;
        (order.is_none_or(|most| term.order <= most)
            && weight.is_none_or(|most| term.weight <= most))
        .then_some(term)
    }

    /// The polynomial in ranked monomials, without its terms outside the window.
    fn import(&self, polynomial: &Polynomial) -> Combination<RankedMonomial> {
        let terms = polynomial.iter().filter_map(|(monomial, coefficient)| {
            let renamed = monomial
                .factors()
                .map(|(variable, exponent)| (self.ranks[&variable], exponent));
            Some((
                self.inside(self.ranked(renamed.collect()))?,
                coefficient.clone(),
            ))
        });
        terms.collect()
    }

    fn export(&self, term: &RankedMonomial) -> Monomial {
        term.monomial
            .factors()
            .map(|(rank, exponent)| (self.variables[usize::from(rank.0)].0, exponent))
            .collect()
    }
}

impl TermOrder for PolynomialOrder {
    type Term = RankedMonomial;
    type Shift = RankedMonomial;

    fn position(&self, _: &RankedMonomial) -> u32 {
        0
    }

    #[inline]
    fn divides(&self, divisor: &RankedMonomial, multiple: &RankedMonomial) -> bool {
        divisor.support & !multiple.support == 0 && divisor.monomial.divides(&multiple.monomial)
    }

    fn quotient(&self, multiple: &RankedMonomial, divisor: &RankedMonomial) -> RankedMonomial {
        self.ranked(multiple.monomial.without(&divisor.monomial))
    }

    fn shifted(
        &self,
        term: &RankedMonomial,
        shift: &RankedMonomial,
    ) -> Result<Option<RankedMonomial>> {
        limits::DEGREE.admit(term.monomial.degree())?;
        Ok(self.inside(RankedMonomial {
            keys: std::array::from_fn(|index| term.keys[index] + shift.keys[index]),
            monomial: term.monomial.times(&shift.monomial)?,
            order: term.order + shift.order,
            weight: term.weight + shift.weight,
            support: term.support | shift.support,
        }))
    }

    fn lcm(&self, left: &RankedMonomial, right: &RankedMonomial) -> Result<Option<RankedMonomial>> {
        Ok(self.inside(self.ranked(left.monomial.lcm(&right.monomial))))
    }

    fn pair_is_trivial(&self, left: &RankedMonomial, right: &RankedMonomial) -> bool {
        left.monomial.is_coprime_to(&right.monomial)
    }

    fn degree(&self, term: &RankedMonomial) -> i64 {
        term.weight
    }

    fn leads_by_degree(&self) -> bool {
        self.leading == Leading::Weight
    }

    fn is_past_window(&self, term: &RankedMonomial, shift: &RankedMonomial) -> bool {
        self.leading == Leading::LowestOrder
            && self
                .window
                .order
                .is_some_and(|most| term.order + shift.order > most)
    }

    fn is_at_edge(&self, term: &RankedMonomial) -> bool {
        !self.has_non_parameters && self.window.order == Some(term.order)
    }
}

/// A Groebner basis of an ideal, for a global order or inside a finite window for a local one.
pub struct StandardBasis(GroebnerBasis<PolynomialOrder>);

impl StandardBasis {
    /// `variables` lists, with its weight, every variable of the generators and of what will be
    /// reduced.
    pub fn new(
        generators: &[Polynomial],
        variables: &[(Variable, i64)],
        leading: Leading,
        window: Window,
        control: &Control,
    ) -> Result<Self> {
        let variables: Vec<_> = variables.iter().rev().copied().collect();
        let ranks = variables
            .iter()
            .zip(0..)
            .map(|(&(variable, _), rank)| (variable, Variable(rank)))
            .collect();
        let has_non_parameters = variables
            .iter()
            .any(|(variable, _)| !variable.is_parameter());
        let term_order = PolynomialOrder {
            variables,
            ranks,
            leading,
            window,
            has_non_parameters,
        };
        let generators = generators
            .iter()
            .map(|generator| term_order.import(generator))
            .collect();
        Ok(StandardBasis(GroebnerBasis::new(
            term_order, generators, control,
        )?))
    }

    pub fn normal_form(&self, polynomial: &Polynomial, control: &Control) -> Result<Polynomial> {
        let term_order = &self.0.order;
        Ok(self
            .0
            .normal_form(term_order.import(polynomial), control)?
            .map_keys(|term| term_order.export(term)))
    }

    /// Reduces only by the elements whose leading monomials are `usable`.
    pub fn normal_form_using(
        &self,
        polynomial: &Polynomial,
        usable: impl Fn(&Monomial) -> bool,
        control: &Control,
    ) -> Result<Polynomial> {
        let term_order = &self.0.order;
        let reduced = self.0.normal_form_using(
            term_order.import(polynomial),
            |term| usable(&term_order.export(term)),
            control,
        )?;
        Ok(reduced.map_keys(|term| term_order.export(term)))
    }

    /// Reduces polynomials modulo the linear span of `spanning`, so that no leading monomial of
    /// that span is left in them.
    pub fn modulo_span(
        &self,
        polynomials: &[Polynomial],
        spanning: &[Polynomial],
        control: &Control,
    ) -> Result<Vec<Polynomial>> {
        let term_order = &self.0.order;
        let span = Echelon::of(spanning.iter().map(|row| term_order.import(row)), control)?;
        let reduce = |polynomial| {
            let remainder = span.reduce(term_order.import(polynomial), control)?;
            Ok(remainder.map_keys(|term| term_order.export(term)))
        };
        polynomials.iter().map(reduce).collect()
    }

    pub fn leading_monomials(&self) -> Vec<Monomial> {
        self.0
            .leading_terms()
            .iter()
            .map(|term| self.0.order.export(term))
            .collect()
    }

    /// The indices of the generators that were not in the ideal of the ones taken before them.
    pub fn essential(&self) -> &[usize] {
        &self.0.essential
    }
}
