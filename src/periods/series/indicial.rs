//! The solutions at z = 0 by their leading terms, which are polynomials in the log z_i.
//!
//! z^e is the sum of e^c (log z)^c/c! over all monomials. A linear form on the series in e turns it
//! into a polynomial in the logarithms. That polynomial leads a solution if the form vanishes on the
//! indicial ideal, which the parts of the operators without z generate, with e put for theta.

use crate::algebra::{Combination, MultiIndex, Number, denominator_of_rationals, relations};
use crate::control::Control;
use crate::periods::equations::operator::Operator;
use crate::periods::equations::picard_fuchs::PicardFuchs;
use crate::periods::error::{Error, Result};

/// A linear form on the series in e, by its value on each monomial.
pub type LinearForm = Combination<MultiIndex>;

/// A system whose monodromy at z = 0 is maximally unipotent: all exponents there are 0, and each
/// log z_i leads a solution.
pub struct Unipotent<'a> {
    pub operators: &'a [Operator],
    pub variables: usize,
    /// One form for each period, by ascending degree. The first is that of 1.
    pub solutions: Vec<LinearForm>,
}

/// For each monomial in e through a degree, its coefficient in each multiple of the indicial
/// polynomials.
fn indicial_columns(
    operators: &[Operator],
    monomials: &[MultiIndex],
) -> Vec<Combination<(usize, MultiIndex)>> {
    let origin = &monomials[0];
    let column = |monomial: &MultiIndex| {
        let mut entries = Vec::new();
        for (place, operator) in operators.iter().enumerate() {
            for (term, value) in operator
                .0
                .get(origin)
                .into_iter()
                .flat_map(|part| part.iter())
            {
                entries.extend(
                    monomial
                        .over(term)
                        .map(|cofactor| ((place, cofactor), value.clone())),
                );
            }
        }
        Combination::from(entries)
    };
    monomials.iter().map(column).collect()
}

/// A basis of the forms through a degree that vanish on the indicial ideal.
fn solutions(
    operators: &[Operator],
    variables: usize,
    degree: u32,
    control: &Control,
) -> Result<Vec<LinearForm>> {
    let monomials = MultiIndex::through(variables, degree);
    let found = relations(&indicial_columns(operators, &monomials), control)?;
    let form = |relation: &Combination<usize>| relation.map_keys(|&place| monomials[place].clone());
    Ok(found.iter().map(form).collect())
}

impl PicardFuchs {
    pub fn expect_unipotent(&self, control: &Control) -> Result<Unipotent<'_>> {
        let operators = self.operators.as_ref().ok_or(Error::NotRational)?;
        if let Some(origin) = self.singular_points.first()
            && !origin.exponents.common().is_some_and(Number::is_zero)
        {
            return Err(Error::NotUnipotent(origin.exponents.clone()));
        }
        // Once one more degree brings no new form, no higher one does.
        let (variables, mut found) = (self.coordinates.count(), Vec::new());
        for degree in 0.. {
            let (lower, rank) = (found.len(), self.rank);
            found = solutions(operators, variables, degree, control)?;
            if found.len() > rank {
                return Err(Error::NoNormalCrossing);
            } else if found.len() == lower {
                break;
            }
        }
        let degree = |form: &LinearForm| form[form.len() - 1].0.degree();
        let logarithms = found.iter().filter(|form| degree(form) == 1).count();
        if found.len() < self.rank {
            return Err(Error::OtherExponents {
                found: found.len(),
                rank: self.rank,
            });
        } else if logarithms < variables {
            return Err(Error::FewLogarithms {
                logarithms,
                variables,
            });
        }
        Ok(Unipotent {
            operators,
            variables,
            solutions: found,
        })
    }
}

impl Unipotent<'_> {
    /// The highest power of the logarithms. It is the dimension of the Calabi-Yau manifold.
    pub fn dimension(&self) -> u32 {
        let monomials = self.solutions.iter().flat_map(LinearForm::keys);
        monomials.map(MultiIndex::degree).max().unwrap_or(0)
    }

    /// The monomials whose degree is the dimension, in the order in which intersection numbers are
    /// listed: J_1 J_1 J_1, J_1 J_1 J_2, ...
    pub fn top_monomials(&self) -> Vec<MultiIndex> {
        let mut monomials = MultiIndex::of_degree(self.variables, self.dimension());
        monomials.reverse();
        monomials
    }

    /// The form with these intersection numbers as its values. It must lead a solution.
    pub fn intersection_form(&self, intersections: &[Number]) -> Result<LinearForm> {
        let monomials = self.top_monomials();
        if intersections.len() != monomials.len() {
            return Err(Error::IntersectionCount(monomials.len()));
        }
        let form: LinearForm = monomials
            .iter()
            .cloned()
            .zip(intersections.iter().cloned())
            .collect();
        let all = MultiIndex::through(self.variables, self.dimension());
        let columns = all.iter().zip(indicial_columns(self.operators, &all));
        let image = columns.fold(Combination::zero(), |sum, (monomial, column)| {
            sum.plus_multiple(&form.coefficient(monomial), &column)
        });
        if image.is_zero() && (self.variables == 1 || !form.is_zero()) {
            return Ok(form);
        }
        Err(Error::WrongIntersections(self.possible_intersections()))
    }

    /// The intersection numbers up to a factor, if the equations fix their ratios.
    fn possible_intersections(&self) -> Option<Vec<Number>> {
        let monomials = self.top_monomials();
        let is_top = |form: &&LinearForm| form.keys().any(|monomial| monomials.contains(monomial));
        let [top] = Vec::from_iter(self.solutions.iter().filter(is_top))[..] else {
            return None;
        };
        let values = monomials.iter().map(|monomial| top.coefficient(monomial));
        let denominator = denominator_of_rationals(top.iter().map(|(_, value)| value));
        Some(values.map(|value| &value * &denominator).collect())
    }
}
