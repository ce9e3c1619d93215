//! Recognizes triangular systems, which are Groebner bases as they stand for some lexicographic
//! order.

use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
use crate::algebra::polynomial::weights::LARGEST_WEIGHT;
use crate::algebra::variable::Variable;

/// The highest power of a variable in a polynomial, if its coefficient is a number.
fn monic_power(polynomial: &Polynomial, variable: Variable) -> Option<Monomial> {
    let degree = polynomial
        .keys()
        .map(|monomial| monomial.exponent(variable))
        .max()?;
    let mut highest = polynomial
        .keys()
        .filter(|monomial| monomial.exponent(variable) == degree);
    highest
        .all(|monomial| monomial.degree() == degree)
        .then(|| Monomial::power(variable, degree))
}

/// The leading monomials, if each generator in turn is monic in a variable that the later ones lack.
/// They are then powers of distinct variables, so Buchberger's algorithm has nothing to add.
pub fn triangular_powers(generators: &[Polynomial]) -> Option<Vec<Monomial>> {
    Some(
        triangular_order(generators)?
            .into_iter()
            .map(|(_, _, power)| power)
            .collect(),
    )
}

/// The generators in triangular order, each with its main variable and its leading power of that.
/// `None` if the system is not triangular.
fn triangular_order(generators: &[Polynomial]) -> Option<Vec<(&Polynomial, Variable, Monomial)>> {
    let with_variables = |generator| {
        (
            generator,
            Variable::distinct(Polynomial::variables(generator)),
        )
    };
    let mut remaining: Vec<_> = generators.iter().map(with_variables).collect();
    let mut leaders = Vec::new();
    while !remaining.is_empty() {
        let occurs_once = |variable: &&Variable| {
            let mut holders = remaining
                .iter()
                .filter(|(_, variables)| variables.contains(variable));
            holders.nth(1).is_none()
        };
        let (place, leader) =
            remaining
                .iter()
                .enumerate()
                .find_map(|(place, (generator, variables))| {
                    let leader = |&variable: &Variable| {
                        Some((*generator, variable, monic_power(generator, variable)?))
                    };
                    Some((
                        place,
                        variables.iter().filter(occurs_once).find_map(leader)?,
                    ))
                })?;
        remaining.remove(place);
        leaders.push(leader);
    }
    Some(leaders)
}

/// Weights for which the powers of `triangular_powers` lead. `None` unless the system is triangular
/// with one generator for each variable, and no weight exceeds `LARGEST_WEIGHT`.
pub fn triangular_weights(
    generators: &[Polynomial],
    variables: usize,
) -> Option<Vec<(Variable, i64)>> {
    let leaders = triangular_order(generators).filter(|leaders| leaders.len() == variables)?;
    let mut weighted: Vec<(Variable, i64)> = Vec::new();
    for (generator, variable, _) in leaders.into_iter().rev() {
        // One factor of the variable must outweigh all the other variables of a term.
        let weight_of_others = |monomial: &Monomial| -> i64 {
            weighted
                .iter()
                .map(|&(other, weight)| weight * i64::from(monomial.exponent(other)))
                .sum()
        };
        let weight = 1 + generator.keys().map(weight_of_others).max()?;
        weighted.push((weight <= LARGEST_WEIGHT).then_some((variable, weight))?);
    }
    Some(weighted)
}
