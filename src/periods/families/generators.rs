//! Chooses relations among the forms lambda_a that generate all others.
//!
//! With one modulus that is the first relation. With several, a Groebner basis has long coefficients
//! with apparent singularities. So relations with polynomial coefficients are sought, by ascending order
//! and then by ascending degree in the coordinates, and those are kept that do not follow from earlier ones.
//!
//! The result is proved. At one point, the forms show a lower bound on the rank, and the derivatives
//! of the kept operators an upper bound. The search ends when the two agree.

use super::forms::Forms;
use crate::algebra::{
    Ansatz, Echelon, MultiIndex, Number, Pseudorandom, Unknown, first_relation, generic_rank,
};
use crate::control::Control;
use crate::limits;
use crate::periods::equations::operator::{Operator, unknowns};
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::Result;

/// The series need operators that also generate at z = 0. Such operators need not exist, so they are
/// sought only this many degrees further than the others. The value is a rough guess. If it is too
/// low, the series are refused.
const EXTRA_DEGREES_FOR_THE_ORIGIN: u32 = 2;

/// The span of some operators and their derivatives through an order, at one point.
#[derive(Clone)]
struct Span {
    point: Vec<Number>,
    order: u32,
    rows: Echelon<MultiIndex>,
}

impl Span {
    fn new(
        point: Vec<Number>,
        order: u32,
        operators: &[Operator],
        control: &Control,
    ) -> Result<Span> {
        let rows = Echelon::new();
        let mut span = Span { point, order, rows };
        for operator in operators {
            span.add(operator, 0, control)?;
        }
        Ok(span)
    }

    /// Adds an operator, and its products with the monomials in the thetas from `first` on.
    fn add(&mut self, operator: &Operator, first: usize, control: &Control) -> Result<()> {
        self.rows.insert(operator.at(&self.point)?, control)?;
        if operator.order() < self.order {
            for index in first..self.point.len() {
                self.add(&operator.after_theta(index), index, control)?;
            }
        }
        Ok(())
    }

    fn lacks(&self, operator: &Operator, control: &Control) -> Result<bool> {
        Ok(!self
            .rows
            .reduce(operator.at(&self.point)?, control)?
            .is_zero())
    }

    /// The number of monomials that remain independent modulo the span.
    fn codimension(&self) -> usize {
        MultiIndex::count_through(self.point.len(), self.order) - self.rows.rank()
    }
}

/// The highest term z^b theta^a of a relation, by b and then by a, and the order of that relation.
struct LeadingTerm {
    power: MultiIndex,
    monomial: MultiIndex,
    order: u32,
}

struct Search<'a> {
    kept: Vec<Operator>,
    /// Of all relations that were found. Their multiples need not be found again.
    leading_terms: Vec<LeadingTerm>,
    control: &'a Control,
}

impl Search<'_> {
    /// The spans of the kept operators at a pseudorandom point, and at the origin.
    fn spans(&self, variables: usize, order: u32) -> Result<[Span; 2]> {
        let mut rng = Pseudorandom::new(7);
        let generic = (0..variables).map(|_| Number::from((rng.step() >> 24) as i64));
        let span = |point| Span::new(point, order, &self.kept, self.control);
        Ok([
            span(generic.collect())?,
            span(vec![Number::ZERO; variables])?,
        ])
    }

    /// Whether a multiple of a known relation, of at most this order, leads with z^b theta^a.
    fn is_reducible(&self, power: &MultiIndex, monomial: &MultiIndex, order: u32) -> bool {
        self.leading_terms.iter().any(|known| {
            let cofactor = monomial.over(&known.monomial);
            known.power.divides(power)
                && cofactor.is_some_and(|cofactor| cofactor.degree() + known.order <= order)
        })
    }

    /// The relations of one order and degree that are no multiples of known ones. `None` if the ansatz
    /// would be too large.
    fn relations(
        &mut self,
        ansatz: &Ansatz<'_>,
        monomials: &[MultiIndex],
        degree: u32,
    ) -> Result<Option<Vec<Operator>>> {
        let highest = &monomials[monomials.len() - 1];
        let mut unknowns: Vec<Unknown> = unknowns(monomials.len(), highest.len(), degree);
        unknowns.retain(|(vector, power)| {
            !self.is_reducible(power, &monomials[*vector], highest.degree())
        });
        if limits::ANSATZ.admit(unknowns.len()).is_err() {
            return Ok(None);
        }
        let mut operators = Vec::new();
        for relation in ansatz.relations(&unknowns, usize::MAX, self.control)? {
            let operator = Operator::of_relation(&relation, &unknowns, monomials)?;
            let (vector, power) = unknowns[relation[relation.len() - 1].0].clone();
            self.leading_terms.push(LeadingTerm {
                power,
                monomial: monomials[vector].clone(),
                order: operator.order(),
            });
            operators.push(operator);
        }
        Ok(Some(operators))
    }

    /// Keeps operators of one order, until they leave `rank` monomials independent. Returns whether
    /// that was reached within the limit.
    fn complete(&mut self, forms: &mut Forms<'_>, order: u32, rank: usize) -> Result<bool> {
        let (coordinates, control) = (forms.coordinates, self.control);
        let [mut generic, mut origin] = self.spans(coordinates.count(), order)?;
        if origin.codimension() == rank && generic.codimension() == rank {
            return Ok(true);
        }
        let monomials = MultiIndex::through(coordinates.count(), order);
        let vectors = forms.over_one_denominator(&monomials, control)?;
        let ansatz = Ansatz::new(
            &coordinates.moduli,
            &coordinates.functions,
            &vectors,
            control,
        )?;
        // The degree at which the operators first sufficed at the generic point, and their number.
        let mut sufficient: Option<(u32, usize)> = None;
        for degree in 0.. {
            let Some(relations) = self.relations(&ansatz, &monomials, degree)? else {
                break;
            };
            // An operator that is new at the origin is mostly new elsewhere too, so those go first.
            for is_for_origin in [true, false] {
                for operator in &relations {
                    let span = if is_for_origin { &origin } else { &generic };
                    if span.lacks(operator, control)? {
                        generic.add(operator, 0, control)?;
                        origin.add(operator, 0, control)?;
                        self.kept.push(operator.clone());
                    }
                }
            }
            if generic.codimension() == rank {
                let (first_degree, _) = *sufficient.get_or_insert((degree, self.kept.len()));
                if origin.codimension() == rank {
                    return Ok(true);
                } else if degree == first_degree + EXTRA_DEGREES_FOR_THE_ORIGIN {
                    break;
                }
            }
        }
        // Operators that were kept only for the origin are of no use if they do not suffice there.
        if let Some((_, count)) = sufficient {
            self.kept.truncate(count);
        }
        Ok(sufficient.is_some())
    }
}

/// Generators with polynomial coefficients, and the rank. `None` if none were found within the limit.
fn polynomial_generators(
    forms: &mut Forms<'_>,
    control: &Control,
) -> Result<Option<(Vec<Operator>, usize)>> {
    let variables = forms.coordinates.count();
    let mut search = Search {
        kept: Vec::new(),
        leading_terms: Vec::new(),
        control,
    };
    // This is the rank of the forms of all lower orders.
    let mut lower_rank = 1;
    for order in 1.. {
        control.enter("Picard-Fuchs equations", Some(order));
        let spans = search.spans(variables, order)?;
        if spans.iter().all(|span| span.codimension() == lower_rank) {
            break;
        }
        let mut rank = lower_rank;
        if rank < forms.dimension() {
            let monomials = MultiIndex::through(variables, order);
            rank = generic_rank(&forms.numerators(&monomials, control)?, control)?;
        }
        limits::SYSTEM_RANK.admit(rank)?;
        if !search.complete(forms, order, rank)? {
            return Ok(None);
        } else if rank == lower_rank {
            break;
        }
        lower_rank = rank;
    }
    Ok(Some((search.kept, lower_rank)))
}

/// A Groebner basis, as in the algorithm of Faugere, Gianni, Lazard and Mora: each monomial in turn is
/// standard, or has a relation with the standard ones before it.
fn by_first_relations(forms: &mut Forms<'_>, control: &Control) -> Result<PicardFuchs> {
    let variables = forms.coordinates.count();
    let limit = if variables == 1 {
        limits::EQUATION_ORDER
    } else {
        limits::SYSTEM_RANK
    };
    let (mut standard, mut equations) = (Vec::new(), Vec::new());
    let mut leading: Vec<MultiIndex> = Vec::new();
    for order in 0.. {
        let lower_rank = standard.len();
        for monomial in MultiIndex::of_degree(variables, order) {
            if leading.iter().any(|divisor| divisor.divides(&monomial)) {
                continue;
            }
            standard.push(monomial);
            if let Some(relation) = first_relation(&forms.numerators(&standard, control)?, control)?
            {
                equations.push(forms.equation(forms.relation_of_forms(&standard, &relation)));
                leading.extend(standard.pop());
            }
            limit.admit(standard.len())?;
        }
        if standard.len() == lower_rank {
            break;
        }
    }
    let (coordinates, rank) = (forms.coordinates.clone(), standard.len());
    if variables == 1 {
        return PicardFuchs::new(coordinates, &equations, rank, control);
    }
    let monic = equations
        .iter()
        .map(|equation| equation.with_leading_coefficient(&Number::ONE));
    PicardFuchs::with_operators(
        coordinates,
        monic.collect::<Result<_>>()?,
        None,
        rank,
        control,
    )
}

/// The equations that the forms obey.
pub fn system(mut forms: Forms<'_>, control: &Control) -> Result<PicardFuchs> {
    let coordinates = forms.coordinates;
    if coordinates.count() > 1
        && let Some((operators, rank)) = polynomial_generators(&mut forms, control)?
    {
        let equation =
            |operator: &Operator| Ok(forms.equation(operator.at(&coordinates.functions)?));
        let equations = operators.iter().map(equation).collect::<Result<_>>()?;
        return PicardFuchs::with_operators(
            coordinates.clone(),
            equations,
            Some(operators),
            rank,
            control,
        );
    }
    by_first_relations(&mut forms, control)
}
