//! Generators that are a Groebner basis as they stand, for some lexicographic order.

use crate::algebra::polynomial::monomial::Monomial;
use crate::algebra::polynomial::sparse::Polynomial;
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
    let with_variables = |generator| {
        (
            generator,
            Variable::distinct(Polynomial::variables(generator)),
        )
    };
    let mut remaining: Vec<_> = generators.iter().map(with_variables).collect();
    let mut powers = Vec::new();
    while !remaining.is_empty() {
        let occurs_once = |variable: &&Variable| {
            let mut holders = remaining.iter().filter(|entry| entry.1.contains(variable));
            holders.nth(1).is_none()
        };
        let (place, power) =
            remaining
                .iter()
                .enumerate()
                .find_map(|(place, (generator, variables))| {
                    let mut private = variables.iter().filter(occurs_once);
                    Some((
                        place,
                        private.find_map(|&variable| monic_power(generator, variable))?,
                    ))
                })?;
        remaining.remove(place);
        powers.push(power);
    }
    Some(powers)
}
