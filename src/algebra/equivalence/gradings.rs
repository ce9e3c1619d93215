//! The weights for which two polynomials could be equivalent.

use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::linear::echelon::{CONSTANT, Echelon};
use crate::algebra::number::coefficient::Number;
use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::polynomial::weights::positive_weights;
use crate::algebra::variable::Variable;
use crate::control::Control;
use crate::limits;

/// All monomials of one weight.
pub fn monomials_of_weight(
    weight: i64,
    weighted: &[(Variable, i64)],
    control: &Control,
) -> Result<Vec<Monomial>> {
    let mut partial = vec![(Monomial::one(), weight)];
    for &(variable, variable_weight) in weighted {
        for (monomial, missing) in std::mem::take(&mut partial) {
            control.check()?;
            limits::DEGREE.admit(missing / variable_weight)?;
            partial.extend((0..=missing / variable_weight).map(|exponent| {
                (
                    monomial.beside(&Monomial::power(variable, exponent as u32)),
                    missing - exponent * variable_weight,
                )
            }));
            limits::LIST_LENGTH.admit(partial.len())?;
        }
    }
    Ok(partial
        .into_iter()
        .filter(|&(_, missing)| missing == 0)
        .map(|(monomial, _)| monomial)
        .collect())
}

/// The exponent vector, which is the weight of the monomial as a linear form in those of the
/// variables.
fn exponents(monomial: &Monomial, variables: &[Variable]) -> Combination<usize> {
    variables
        .iter()
        .map(|&variable| i64::from(monomial.exponent(variable)).into())
        .enumerate()
        .collect()
}

/// The conditions on the weights under which a polynomial is homogeneous.
fn homogeneity(
    polynomial: &Polynomial,
    variables: &[Variable],
    control: &Control,
) -> Result<Echelon<usize>> {
    Echelon::of(
        polynomial.keys().map(|monomial| {
            &exponents(monomial, variables) - &exponents(&polynomial[0].0, variables)
        }),
        control,
    )
}

/// Whether homogeneity fixes the weights up to a common factor.
pub fn has_unique_weights(
    polynomial: &Polynomial,
    variables: &[Variable],
    control: &Control,
) -> Result<bool> {
    Ok(homogeneity(polynomial, variables, control)?.rank() + 1 == variables.len())
}

/// Whether the diagonal scalings of a polynomial form a maximal torus of its symmetries. Maximal
/// tori are conjugate, so then every grading that it has in other coordinates shows in these too.
///
/// The test is that no other vector field that commutes with the scalings acts on the polynomial as
/// one of them does. Only the first `changing` variables move, and only the terms that `must_agree`
/// accepts are compared.
pub fn shows_all_gradings(
    polynomial: &Polynomial,
    weighted: &[(Variable, i64)],
    changing: usize,
    must_agree: impl Fn(&Monomial) -> bool,
    control: &Control,
) -> Result<bool> {
    let variables: Vec<Variable> = weighted.iter().map(|&(variable, _)| variable).collect();
    let conditions = homogeneity(polynomial, &variables, control)?;
    // The vector field `toward` d/d`variable`, applied to the polynomial.
    let moved = |variable: Variable, toward: &Monomial| {
        polynomial
            .derivative(variable)
            .times_term(toward, &Number::ONE)
            .map(|moved| moved.filtered(&must_agree))
    };
    let scalings = variables
        .iter()
        .map(|&variable| moved(variable, &variable.into()))
        .collect::<Result<Vec<_>>>()?;
    let mut span = Echelon::of(scalings, control)?;
    // In characteristic zero this span has the rank of the conditions plus one. Modulo p it can have
    // less, since a scaling moves the coefficient of z^p although its vector field does not. Then any
    // change of the coefficients is taken for a scaling.
    if span.rank() <= conditions.rank() {
        span = Echelon::of(
            polynomial.iter().map(|term| vec![term.clone()].into()),
            control,
        )?;
    }
    for &(variable, weight) in &weighted[..changing] {
        for monomial in monomials_of_weight(weight, weighted, control)? {
            let difference =
                &exponents(&monomial, &variables) - &exponents(&variable.into(), &variables);
            // The vector field commutes with the scalings if the monomial has the weight of the
            // variable in every grading. The scalings themselves are passed over.
            let commutes =
                !difference.is_zero() && conditions.reduce(difference, control)?.is_zero();
            if commutes && span.insert(moved(variable, &monomial)?, control)?.is_none() {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// A depth-first search for the ways to give each changing variable of a polynomial one of the
/// offered weights, such that it is homogeneous of a given degree.
pub struct Assignments {
    variables: Vec<Variable>,
    changing: usize,
    /// The conditions so far, how many variables have a weight, and the weights that are left.
    pending: Vec<(Echelon<usize>, usize, Vec<i64>)>,
    /// Whether some assignment left the weight of a fixed variable open, so that solutions may be
    /// missed.
    pub has_gaps: bool,
}

/// The equation form = weight, for a linear form in the weights of the variables.
fn has_weight(form: Combination<usize>, weight: i64) -> Combination<usize> {
    &form - &Combination::term(CONSTANT, weight.into())
}

impl Assignments {
    /// The variables that are held fixed come last, and some of them have `known` weights.
    pub fn new(
        polynomial: &Polynomial,
        (variables, changing): (Vec<Variable>, usize),
        degree: i64,
        offered: Vec<i64>,
        known: &[(Variable, i64)],
        control: &Control,
    ) -> Result<Self> {
        let terms = polynomial
            .keys()
            .map(|monomial| has_weight(exponents(monomial, &variables), degree));
        let fixed = known
            .iter()
            .map(|&(variable, weight)| has_weight(exponents(&variable.into(), &variables), weight));
        let pending = vec![(Echelon::of(terms.chain(fixed), control)?, 0, offered)];
        Ok(Assignments {
            variables,
            changing,
            pending,
            has_gaps: false,
        })
    }

    /// The next assignment: the weights of all variables, and the offered weights that are left
    /// over.
    pub fn next(&mut self, control: &Control) -> Result<Option<(Vec<Number>, Vec<i64>)>> {
        while let Some((conditions, assigned, mut offered)) = self.pending.pop() {
            // The conditions contradict each other if they imply 1 = 0.
            let is_contradictory = conditions
                .reduce(Combination::term(CONSTANT, Number::ONE), control)?
                .is_zero();
            if is_contradictory {
                continue;
            }
            if assigned == self.changing {
                let solution = conditions.null_vector(CONSTANT);
                let weights: Vec<Number> = (0..self.variables.len())
                    .map(|index| solution.coefficient(&index))
                    .collect();
                self.has_gaps |= conditions.rank() < weights.len();
                if weights.iter().all(Number::is_positive) {
                    return Ok(Some((weights, offered)));
                }
                continue;
            }
            // The next variable tries each distinct weight once. The lightest is pushed last, and
            // so comes first.
            offered.sort_unstable();
            for index in (0..offered.len())
                .rev()
                .filter(|&index| index == 0 || offered[index - 1] != offered[index])
            {
                let (mut extended, mut left_over) = (conditions.clone(), offered.clone());
                extended.insert(
                    has_weight(
                        Combination::term(assigned, Number::ONE),
                        left_over.remove(index),
                    ),
                    control,
                )?;
                self.pending.push((extended, assigned + 1, left_over));
            }
        }
        Ok(None)
    }
}

/// The most partial matchings of variables that are looked at. Six variables have 1,957, the sum of
/// 6!/k! for k = 0, ..., 6, so up to that size none is missed.
const MATCHINGS: usize = 2_000;

/// Positive weights of `ring` for which one polynomial is homogeneous, and a second one too once each of
/// its variables is matched with one of the first `changing`. The others in `ring` are shared. This
/// finds some, and proves nothing about those that it misses.
pub fn common_weights(
    [first, second]: [&Polynomial; 2],
    (ring, changing): (&[Variable], usize),
    variables_of_second: &[Variable],
    control: &Control,
) -> Result<Vec<Vec<i64>>> {
    let (mut pending, mut found) = (vec![Vec::<Variable>::new()], Vec::new());
    for _ in 0..MATCHINGS {
        let Some(partners) = pending.pop() else { break };
        let (matched, open) = variables_of_second.split_at(partners.len());
        let renamed = |monomial: &Monomial| -> Monomial {
            let partner = |variable| {
                matched
                    .iter()
                    .position(|&other| other == variable)
                    .map_or(variable, |place| partners[place])
            };
            monomial
                .factors()
                .map(|(variable, exponent)| (partner(variable), exponent))
                .collect()
        };
        // Only the terms whose variables are all matched give conditions so far.
        let complete = second.keys().filter(|monomial| {
            open.iter()
                .all(|&variable| monomial.exponent(variable) == 0)
        });
        let all: Polynomial = first
            .keys()
            .cloned()
            .chain(complete.map(renamed))
            .map(|monomial| (monomial, Number::ONE))
            .collect();
        let Some(weights) = positive_weights(&[all], ring, control)? else {
            continue;
        };
        if open.is_empty() {
            if !found.contains(&weights) {
                found.push(weights);
            }
            continue;
        }
        for &next in ring[..changing]
            .iter()
            .rev()
            .filter(|next| !partners.contains(next))
        {
            pending.push([&partners[..], &[next]].concat());
        }
    }
    Ok(found)
}
