//! Checks a result by plain multiplication and differentiation.
//!
//! The claims are what a user sees: the blocks of Q_def, the F-terms and W_eff. With them come
//! cofactors that write Q_def^2 - W - bulk and the gradient of W_eff as combinations of F-terms.
//! The check trusts none of it and uses no contraction: a wrong cofactor can make a right result
//! fail, but nothing can make a wrong one pass.

use std::collections::BTreeMap;

use super::claims::Claims;
use super::global_generation::generates_every_fterm;
use crate::algebra::{Accumulator, Kind, Matrix, Monomial, Number, Polynomial, Variable, Word};
use crate::brane;
use crate::brane::Pair;
use crate::control::Control;
use crate::deformation::error::{Error, Result};
use crate::deformation::extent::Extent;
use crate::deformation::massey::obstructions::FTerms;
use crate::deformation::system::structure::{OpenString, System};
use crate::deformation::weff::pairing::{leading_gradient, spans_ideal};
use crate::parallel;
use crate::sorting::Sorting;

#[derive(Clone, Debug)]
pub enum GradientCheck {
    /// The system has no W_eff, for this reason.
    Absent(Error),
    Done {
        /// Through which order the derivatives were compared.
        extent: Extent,
        /// The derivative by each parameter, with the F-terms as placeholders.
        gradient: Vec<(Variable, Polynomial)>,
        /// Whether the gradient generates the ideal of the F-terms near the origin.
        generates_ideal: bool,
        /// Whether it is proved to generate that ideal at all values of the parameters.
        generates_ideal_everywhere: bool,
        is_canonical: bool,
    },
}

/// An identity that does not hold, with its left side minus its right side.
#[derive(Clone, Debug)]
pub enum Failure {
    /// Q_def does not start with Q plus the fermions times their parameters.
    LinearPart { sector: Pair, difference: Matrix },
    /// An entry of Q_def^2 - W - bulk is not its claimed combination of F-terms.
    Square {
        sector: Pair,
        row: usize,
        column: usize,
        difference: Polynomial,
    },
    /// A derivative of W_eff is not its claimed combination of F-terms.
    Derivative {
        parameter: Variable,
        difference: Polynomial,
    },
    /// The leading part of that combination is not minus the Kapustin-Li pairing.
    Normalization {
        parameter: Variable,
        difference: Polynomial,
    },
    /// The gradient generates less than the F-terms, although all fermions are on.
    SmallerIdeal,
}

#[derive(Clone, Debug)]
pub struct Verification {
    pub extent: Extent,
    /// Q_def^2 - W - bulk - sum of f_k Phi_k, with the F-terms as placeholders.
    pub rests: Vec<(Pair, Matrix)>,
    pub gradient: GradientCheck,
    pub failures: Vec<Failure>,
}

impl Verification {
    /// Whether what was checked holds at all values of the parameters, and not only near the
    /// origin.
    pub fn holds_everywhere(&self) -> bool {
        let gradient_does = match &self.gradient {
            GradientCheck::Absent(_) => true,
            GradientCheck::Done {
                extent,
                generates_ideal,
                generates_ideal_everywhere,
                is_canonical,
                ..
            } => extent.exact && *is_canonical && generates_ideal == generates_ideal_everywhere,
        };
        self.failures.is_empty() && self.extent.exact && gradient_does
    }
}

/// The terms of a polynomial with their orders, ascending.
type ByOrder<'a> = Vec<(u32, &'a Monomial, &'a Number)>;

fn by_order(polynomial: &Polynomial) -> ByOrder<'_> {
    let mut terms: ByOrder<'_> = polynomial
        .iter()
        .map(|(monomial, value)| (monomial.order(), monomial, value))
        .collect();
    terms.order_by_key(|(order, _, _)| *order);
    terms
}

struct Checker<'a> {
    /// The F-term of each placeholder.
    fterms: BTreeMap<Variable, ByOrder<'a>>,
    control: &'a Control,
}

impl Checker<'_> {
    /// Adds `left * right` to a sum, without the terms above the order `through`.
    fn add_product(
        &self,
        sum: &mut Accumulator<Monomial>,
        left: &ByOrder<'_>,
        right: &ByOrder<'_>,
        through: Option<u32>,
    ) -> Result<()> {
        for (order, first, a) in left {
            self.control.check()?;
            for (_, second, b) in right
                .iter()
                .take_while(|(added, _, _)| through.is_none_or(|highest| order + added <= highest))
            {
                sum.add(first.times(second)?, *a * *b);
            }
        }
        Ok(())
    }

    /// Puts the F-terms in for their placeholders.
    fn expand(&self, combination: &Polynomial, through: Option<u32>) -> Result<Polynomial> {
        let mut total = Vec::new();
        for (placeholders, mut product) in
            combination.collect_by(|variable| variable.kind() == Kind::Placeholder)
        {
            for placeholder in placeholders.factors().flat_map(|(placeholder, exponent)| {
                std::iter::repeat_n(placeholder, exponent as usize)
            }) {
                let mut sum = Accumulator::default();
                self.add_product(
                    &mut sum,
                    &by_order(&product),
                    self.fterms.get(&placeholder).unwrap_or(&Vec::new()),
                    through,
                )?;
                product = sum.finish();
            }
            total.extend(product);
        }
        Ok(total.into())
    }
}

/// The block of one sector, or `None` if it is zero. The blocks must be sorted by sector.
fn block_of(blocks: &[(Pair, Matrix)], pair: Pair) -> Option<&Matrix> {
    blocks
        .binary_search_by_key(&pair, |(sector, _)| *sector)
        .ok()
        .map(|index| &blocks[index].1)
}

/// Checks the linear part and the square of Q_def in each sector, and then the gradient of W_eff.
/// An identity that does not hold is listed in the result, and is no error.
pub fn check_claims(system: &System, claims: &Claims, control: &Control) -> Result<Verification> {
    control.enter("verification", None);
    let fterms = claims
        .fterms
        .terms
        .iter()
        .map(|(index, fterm)| (system.strings[*index].variable, by_order(fterm)))
        .collect();
    let checker = Checker { fterms, control };
    let (mut failures, mut rests, mut extent) = (Vec::new(), Vec::new(), claims.deformed.extent);
    for pair in system.pairs() {
        let (rows, columns) = system.sector(pair).shape();
        let zero = Matrix::zero(rows, columns);
        // The sum of some states of this sector, each times its parameter or placeholder.
        let sum_of = |parity, is_included: &dyn Fn(&OpenString) -> bool| {
            let mut sum = zero.clone();
            for string in system
                .strings_in(pair, parity)
                .iter()
                .filter(|string| is_included(string))
            {
                let letter = Monomial::from(string.variable);
                let state = system
                    .matrix(string, control)?
                    .map(|entry| entry.beside(&letter));
                sum = sum.plus_multiple(&Number::ONE, &state);
            }
            Ok::<_, Error>(sum)
        };
        let mut linear = sum_of(brane::Parity::Odd, &|fermion| {
            fermion.is_on && extent.truncation() != Some(0)
        })?;
        if pair.0 == pair.1 {
            linear =
                linear.plus_multiple(&Number::ONE, &system.branes()[pair.0].factorization.matrix);
        }
        let block = block_of(&claims.deformed.blocks, pair).unwrap_or(&zero);
        let found = block.map(|entry| {
            entry.filtered(|monomial| {
                monomial.order() <= 1 && monomial.degree_in(Kind::Central) == 0
            })
        });
        if found != linear {
            failures.push(Failure::LinearPart {
                sector: pair,
                difference: found.plus_multiple(&Number::MINUS_ONE, &linear),
            });
        }
        let claimed = block_of(&claims.curvature, pair).unwrap_or(&zero);
        for (row, column, difference) in
            square_differences(system, pair, claims, claimed, &checker)?
        {
            match claims.curvature_truncation {
                // The cofactors of an exact result can be power series, which were cut off.
                Some(cut) if difference.lowest_order() > Some(cut) => {
                    extent = Extent {
                        order: cut,
                        exact: false,
                    }
                }
                _ => failures.push(Failure::Square {
                    sector: pair,
                    row,
                    column,
                    difference,
                }),
            }
        }
        let rest = claimed.plus_multiple(
            &Number::MINUS_ONE,
            &sum_of(brane::Parity::Even, &|boson| {
                checker.fterms.contains_key(&boson.variable)
            })?,
        );
        rests.extend((!rest.is_zero()).then_some((pair, rest)));
    }
    let gradient = check_gradient(system, claims, &checker, &mut failures)?;
    Ok(Verification {
        extent,
        rests,
        gradient,
        failures,
    })
}

/// The entries at which one block of Q_def^2 - W - bulk differs from what is claimed.
fn square_differences(
    system: &System,
    pair: Pair,
    claims: &Claims,
    claimed: &Matrix,
    checker: &Checker<'_>,
) -> Result<Vec<(usize, usize, Polynomial)>> {
    let (blocks, through) = (&claims.deformed.blocks, claims.deformed.extent.truncation());
    let potential = (&system.model().polynomial + &system.bulk).through(through);
    let steps = blocks.iter().filter(|((source, _), _)| *source == pair.0);
    let paths: Vec<(&Matrix, &Matrix)> = steps
        .filter_map(|((_, middle), left)| Some((left, block_of(blocks, (*middle, pair.1))?)))
        .collect();
    let positions: Vec<Pair> = (0..claimed.rows())
        .flat_map(|row| (0..claimed.columns()).map(move |column| (row, column)))
        .collect();
    let work = paths
        .iter()
        .map(|(left, right)| left.size().saturating_mul(right.size()))
        .fold(0, u64::saturating_add);
    let difference = |sum: &mut Accumulator<Monomial>, &(row, column): &Pair| -> Result<_> {
        for (left, right) in &paths {
            for inner in 0..left.columns() {
                let (first, second) = (&left[(row, inner)], &right[(inner, column)]);
                if !first.is_zero() && !second.is_zero() {
                    checker.add_product(sum, &by_order(first), &by_order(second), through)?;
                }
            }
        }
        if pair.0 == pair.1 && row == column {
            sum.add_multiple(&Number::MINUS_ONE, &potential);
        }
        let expanded = checker.expand(&claimed[(row, column)], through)?;
        sum.add_multiple(&Number::MINUS_ONE, &expanded);
        Ok((row, column, Polynomial::from(sum.take())))
    };
    let is_parallel = checker.control.is_worth_threads(work);
    let mut differences = parallel::map_with_scratch(&positions, is_parallel, difference)?;
    differences.retain(|(_, _, difference)| !difference.is_zero());
    Ok(differences)
}

/// Checks that each derivative of W_eff is its claimed combination of F-terms, and that the leading
/// part of that combination is minus the Kapustin-Li pairing.
fn check_gradient(
    system: &System,
    claims: &Claims,
    checker: &Checker<'_>,
    failures: &mut Vec<Failure>,
) -> Result<GradientCheck> {
    let (polynomial, extent, gradient) = match &claims.superpotential {
        Ok(claim) => claim,
        Err(reason) => return Ok(GradientCheck::Absent(reason.clone())),
    };
    let bounds = [
        extent.truncation().map(|order| order.saturating_sub(1)),
        claims.fterms.extent.truncation(),
    ];
    let through = bounds.into_iter().flatten().min();
    let fterms = FTerms::new(
        claims
            .fterms
            .terms
            .iter()
            .map(|(index, fterm)| (*index, fterm.through(through)))
            .collect(),
        through,
    );
    let leading = leading_gradient(system, &fterms, checker.control)?;
    let is_visible = |placeholder: Variable| {
        fterms
            .terms
            .iter()
            .any(|(index, _)| system.strings[*index].variable == placeholder)
    };
    let mut shown = Vec::new();
    for ((fermion, claimed), leading) in system.fermions().zip(gradient).zip(&leading) {
        let parameter = fermion.variable;
        let difference = &polynomial.derivative(parameter).through(through)
            - &checker.expand(claimed, through)?;
        if !difference.is_zero() {
            failures.push(Failure::Derivative {
                parameter,
                difference,
            });
        }
        // A term is not leading if it lies in m I, with m the ideal of the parameters: it has a
        // parameter, or two placeholders. Nor is it if its F-term vanishes through this order.
        let is_leading = |monomial: &Monomial| {
            let (placeholders, _) = monomial.split(|variable| variable.kind() == Kind::Placeholder);
            monomial.order() == 0
                && placeholders.degree() <= 1
                && placeholders.variables().all(is_visible)
        };
        let difference = &claimed.filtered(is_leading) - leading;
        if !difference.is_zero() {
            failures.push(Failure::Normalization {
                parameter,
                difference,
            });
        }
        shown.push((parameter, claimed.clone()));
    }
    let generates_ideal = spans_ideal(system, &leading, &fterms, checker.control)?;
    if !generates_ideal && system.has_all_fermions() {
        failures.push(Failure::SmallerIdeal);
    }
    let placeholders: Vec<Variable> = checker.fterms.keys().copied().collect();
    // With positive weights every zero can be scaled into any neighbourhood of the origin.
    let generates_ideal_everywhere = generates_ideal
        && through.is_none()
        && (system.positive.is_some()
            || generates_every_fterm(gradient, &placeholders, checker.control)?);
    Ok(GradientCheck::Done {
        extent: Extent::new(through, extent.order.saturating_sub(1)),
        gradient: shown,
        generates_ideal,
        generates_ideal_everywhere,
        is_canonical: claims.is_canonical,
    })
}
