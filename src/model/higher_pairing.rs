//! Saito's higher residue pairing K(g, h) = Res[g (D_1 ... D_n)^-1 h], with D_i = d_i W + z d_i.
//!
//! It is a power series in z that starts with Res(g h). In its first argument g d_i W equals
//! z d_i g, and in its second the same holds with -z, so both reduce to standard monomials. Its
//! inverse is the Chern character of the unit defect. That is, with a second copy y of the
//! coordinates x, and W(x) - W(y) = sum of (x_i - y_i) E_i,
//!
//! ```text
//! det((d/dx_j + d/dy_j) E_i) = sum of a(x) b(y),      sum of K(a, h) b = h.
//! ```

use std::collections::BTreeMap;

use super::error::Result;
use super::jacobi::{JacobiRing, divided_differences};
use super::superpotential::Superpotential;
use crate::algebra::{
    Accumulator, Echelon, Kind, Matrix, Monomial, Number, Polynomial, Term, Variable, Vector,
    echelon,
};
use crate::control::Control;

/// The coefficients of 1, z, z^2, ..., which are polynomials in the coordinates.
pub type PowersOfZ = Vec<Vector>;

/// The pairing K through the power z^`highest`.
pub struct HigherPairing<'a> {
    jacobi: &'a JacobiRing,
    highest: usize,
    /// The sum of a(x) b(y), with both factors reduced: for each power of z and each standard
    /// monomial a, the b that goes with it.
    inverse: Vec<BTreeMap<Term, Vector>>,
    /// The rows (b, -a) at z = 0, with a as a preimage. Reducing the sum of c_a b by them leaves
    /// the sum of c_a a, so they solve for the c_a.
    leading: Echelon<Term>,
}

impl<'a> HigherPairing<'a> {
    pub fn new(model: &'a Superpotential, highest: usize, control: &Control) -> Result<Self> {
        let (packing, jacobi) = (&model.packing, model.jacobi_ring(control)?);
        control.enter("higher residues", None);
        let mut pairing = HigherPairing {
            jacobi,
            highest,
            inverse: Vec::new(),
            leading: Echelon::new(),
        };
        let mut inverse = vec![BTreeMap::<Term, Vector>::new(); highest + 1];
        for (in_y, left) in
            diagonal(model, control)?.collect_by(|variable| variable.kind() == Kind::Auxiliary)
        {
            let right: Monomial = in_y
                .factors()
                .map(|(copy, exponent)| (model.variables()[copy.index()], exponent))
                .collect();
            let left = pairing.reduce(&[packing.entry(0, 0, &left)?], &Number::ONE, control)?;
            let right = [Vector::term(packing.term(0, 0, &right)?, Number::ONE)];
            let right = pairing.reduce(&right, &Number::MINUS_ONE, control)?;
            for (power, terms) in left.iter().enumerate() {
                for (a, factor) in terms.iter() {
                    for (rows, b) in inverse[power..]
                        .iter_mut()
                        .zip(&right)
                        .filter(|(_, b)| !b.is_zero())
                    {
                        let row = rows.entry(*a).or_default();
                        *row = row.plus_multiple(factor, b);
                    }
                }
            }
        }
        let labelled = inverse[0]
            .iter()
            .map(|(a, b)| b - &Vector::term(a.as_preimage(), Number::ONE));
        pairing.leading = Echelon::of(labelled, control)?;
        pairing.inverse = inverse;
        Ok(pairing)
    }

    /// Reduces to standard monomials by g d_i W = sign z d_i g. What a division leaves by this rule
    /// is carried to the next power of z.
    fn reduce(&self, series: &[Vector], sign: &Number, control: &Control) -> Result<PowersOfZ> {
        let (mut reduced, mut carry) = (Vec::new(), Accumulator::default());
        for power in 0..=self.highest {
            carry.add_multiple(&Number::ONE, series.get(power).map_or(&[], |terms| terms));
            let mut remainder = Accumulator::default();
            for (term, value) in carry.take() {
                control.check()?;
                let (division, signed) = (self.jacobi.divide(term, control)?, &value * sign);
                remainder.add_multiple(&value, &division.remainder);
                carry.add_multiple(&signed, &self.jacobi.divergence(&division));
            }
            reduced.push(remainder.finish());
        }
        Ok(reduced)
    }

    /// A first argument, in standard monomials.
    pub fn first(&self, g: &[Vector], control: &Control) -> Result<PowersOfZ> {
        self.reduce(g, &Number::ONE, control)
    }

    /// A second argument, as the values of K(a, h) on the standard monomials a.
    pub fn second(&self, h: &[Vector], control: &Control) -> Result<PowersOfZ> {
        // Solves sum of K(a, h) b = h for one power of z after the other. The lower powers of K are
        // known by then, and their share is subtracted from h.
        let mut values: PowersOfZ = Vec::new();
        for (power, mut wanted) in self
            .reduce(h, &Number::MINUS_ONE, control)?
            .into_iter()
            .enumerate()
        {
            for (lower, known) in values.iter().enumerate() {
                for (a, value) in known.iter() {
                    if let Some(b) = self.inverse[power - lower].get(a) {
                        wanted = wanted.plus_multiple(&-value, b);
                    }
                }
            }
            values.push(
                self.leading
                    .reduce(wanted, control)?
                    .map_keys(|a| a.as_image()),
            );
        }
        Ok(values)
    }

    /// The coefficient of one power of z in K(g, h), from the results of `first` and `second`.
    pub fn coefficient(first: &[Vector], second: &[Vector], power: usize) -> Number {
        (0..=power)
            .map(|of_first| echelon::dot(&first[of_first], &second[power - of_first]))
            .sum()
    }
}

/// The Chern character of the unit defect, with auxiliary variables for y.
fn diagonal(model: &Superpotential, control: &Control) -> Result<Polynomial> {
    let variables = model.variables();
    let differences = divided_differences(&model.polynomial, variables, control)?;
    let copies = (0..variables.len())
        .map(Variable::auxiliary)
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let jacobian = Matrix::from_fn(variables.len(), variables.len(), |row, column| {
        &differences[row].derivative(variables[column])
            + &differences[row].derivative(copies[column])
    });
    Ok(jacobian.determinant_by_minors(None, control)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::tests::{coordinates, polynomial};

    /// The coefficients of K(g, h) through z^3.
    fn pair(potential: &str, g: &Polynomial, h: &Polynomial) -> Vec<Number> {
        let control = Control::default();
        let model =
            Superpotential::new(polynomial(potential), coordinates("x y"), None, &control).unwrap();
        let pairing = HigherPairing::new(&model, 3, &control).unwrap();
        let first = pairing
            .first(&[model.packing.entry(0, 0, g).unwrap()], &control)
            .unwrap();
        let second = pairing
            .second(&[model.packing.entry(0, 0, h).unwrap()], &control)
            .unwrap();
        (0..=3)
            .map(|power| HigherPairing::coefficient(&first, &second, power))
            .collect()
    }

    /// For x^3 + y^2, D^-1 1 is (1/(3x^2) + 2z/(9x^5) + 10z^2/(27x^8) + ...)(1/(2y) + z/(4y^3) +
    /// ...).
    #[test]
    fn a_sum_of_powers_has_the_product_of_the_one_variable_series() {
        let value = |g: &str, power: usize| {
            pair("x^3 + y^2", &polynomial(g), &Polynomial::one())[power].clone()
        };
        assert_eq!(
            [
                value("x", 0),
                value("x^4", 1),
                value("x*y^2", 1),
                value("x^7*y^2", 3)
            ],
            [(1, 6), (1, 9), (1, 12), (5, 54)]
                .map(|(numerator, denominator)| Number::ratio(numerator, denominator))
        );
    }

    /// The shear y -> y + x^3 hides the grading, and gives standard monomials whose higher residues
    /// are not zero.
    #[test]
    fn the_pairing_does_not_depend_on_the_coordinates() {
        let shear = [(coordinates("y")[0], polynomial("y + x^3"))]
            .into_iter()
            .collect();
        let sheared = |text: &str| {
            polynomial(text)
                .substitute(&shear, &Control::default())
                .unwrap()
        };
        let mut higher = 0;
        for g in [
            "1",
            "x*y",
            "x^2*y^4",
            "x^2*y^3 + x^10*y",
            "x^6*y",
            "y^7 + x^2*y^7",
        ] {
            for h in ["1", "y", "x^4*y", "x^3*y^3"] {
                let expected = pair("x^4 + y^3", &polynomial(g), &polynomial(h));
                assert_eq!(
                    pair(
                        "x^4 + y^3 + 3*x^3*y^2 + 3*x^6*y + x^9",
                        &sheared(g),
                        &sheared(h)
                    ),
                    expected
                );
                higher += expected[1..]
                    .iter()
                    .filter(|value| !value.is_zero())
                    .count();
            }
        }
        assert!(higher > 3);
    }

    #[test]
    fn exchanging_the_arguments_reverses_z() {
        let monomials = ["1", "x^2*y^3", "x^4*y", "x^3*y^3", "y^4"].map(polynomial);
        for potential in ["x^5 + y^5 + 2*x^3*y^2", "x^3 + y^4 + x^2*y^2 + x*y"] {
            for (g, h) in monomials
                .iter()
                .flat_map(|g| monomials.iter().map(move |h| (g, h)))
            {
                let reversed = pair(potential, h, g)
                    .into_iter()
                    .zip(0..)
                    .map(|(value, power)| &value * &Number::sign(power % 2 == 1));
                assert_eq!(pair(potential, g, h), reversed.collect::<Vec<_>>());
            }
        }
    }
}
