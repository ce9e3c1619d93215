//! The linear forms lambda_a of `derivation.rs`, each as a vector of polynomials over one denominator.
//!
//! Let d_0 be a denominator of lambda_0. Let D be a common denominator of the theta_i(t_j) for the
//! moduli t_j, of the connection, and of the theta_i(d_0)/d_0. The derivative of a form v/d then has the
//! denominator d D, and its numerator takes only sums and products of polynomials with integer
//! coefficients. Fractions would be cancelled in each operation, which would be nearly all the work.

use rustc_hash::FxHashMap;

use super::cohomology::Class;
use crate::algebra::{Combination, MultiIndex, Number, clearing_multiplier, echelon};
use crate::control::Control;
use crate::periods::equations::coordinates::Coordinates;
use crate::periods::equations::equation::{Equation, ThetaPolynomial};
use crate::periods::error::Result;

/// How H and the normal function change in one direction.
pub struct Variation {
    /// nabla of each element of the basis.
    pub connection: Vec<Class>,
    pub delta: Class,
}

/// What the step along one theta needs.
struct Direction {
    /// The speeds of D theta.
    speeds: Combination<usize>,
    /// D nabla.
    connection: Vec<Class>,
    delta: Class,
}

/// lambda_a = v_a/d_a, and g_a.
struct Form {
    numerators: Class,
    denominator: Number,
    right_side: Number,
}

/// The forms that have been asked for.
pub struct Forms<'a> {
    pub coordinates: &'a Coordinates,
    known: FxHashMap<MultiIndex, Form>,
    /// D.
    step: Number,
    directions: Vec<Direction>,
}

impl<'a> Forms<'a> {
    /// Starts with lambda_0 and g_0. There is one variation for each modulus.
    pub fn new(
        lambda: &Class,
        right_side: Number,
        variations: &[Variation],
        coordinates: &'a Coordinates,
    ) -> Result<Self> {
        let along = |speeds: &Combination<usize>, class: &dyn Fn(&Variation) -> &Class| {
            speeds.iter().fold(Class::zero(), |sum, (modulus, speed)| {
                sum.plus_multiple(speed, class(&variations[*modulus]))
            })
        };
        let connection = |speeds| -> Vec<Class> {
            let basis = 0..variations[0].connection.len();
            basis
                .map(|index| along(speeds, &|variation| &variation.connection[index]))
                .collect()
        };
        let connections = Vec::from_iter(coordinates.speeds.iter().map(connection));
        let start = clearing_multiplier(lambda.iter().map(|(_, value)| value));
        let of_start = coordinates.logarithmic_derivatives(&start)?;
        let vectors = connections.iter().flatten().chain(&coordinates.speeds);
        let entries = vectors.flat_map(|vector| vector.iter().map(|(_, value)| value));
        let step = clearing_multiplier(entries.chain(&of_start));
        let mut directions = Vec::new();
        for (index, speeds) in coordinates.speeds.iter().enumerate() {
            directions.push(Direction {
                speeds: speeds.scaled(&step),
                connection: connections[index]
                    .iter()
                    .map(|image| image.scaled(&step))
                    .collect(),
                delta: along(speeds, &|variation| &variation.delta),
            });
        }
        let first = Form {
            numerators: lambda.scaled(&start),
            denominator: start,
            right_side,
        };
        Ok(Forms {
            coordinates,
            known: FxHashMap::from_iter([(MultiIndex::zero(coordinates.count()), first)]),
            step,
            directions,
        })
    }

    /// The dimension of H.
    pub fn dimension(&self) -> usize {
        self.directions[0].connection.len()
    }

    /// Finds v_a and g_a from those of one order less, unless they are known. For lambda = v/d, the
    /// numerator of theta lambda - lambda nabla over d D is D theta(v) - v D theta(d)/d - v D nabla.
    fn reach(&mut self, monomial: &MultiIndex, control: &Control) -> Result<()> {
        let lower = monomial.split_off_variable();
        let Some((index, lower)) = lower.filter(|_| !self.known.contains_key(monomial)) else {
            return Ok(());
        };
        self.reach(&lower, control)?;
        let (form, direction) = (&self.known[&lower], &self.directions[index]);
        let derivative = |function| self.coordinates.derivative(&direction.speeds, function);
        let of_denominator = derivative(&form.denominator)?.over(&form.denominator)?;
        let mut next = Vec::new();
        for (place, entry) in form.numerators.iter() {
            control.check()?;
            next.push((*place, &derivative(entry)? - &(entry * &of_denominator)));
        }
        for (place, image) in direction.connection.iter().enumerate() {
            control.check()?;
            next.push((place, -&echelon::dot(&form.numerators, image)));
        }
        let (mut numerators, mut step) = (Class::from(next), self.step.clone());
        // With several moduli D has a factor for each component of the discriminant. Most of it cancels
        // in each step, and would soon be nearly all of the polynomials. With one modulus it hardly does.
        if self.coordinates.count() > 1 {
            let fractions = numerators.scaled(&step.inverse()?);
            step = clearing_multiplier(fractions.iter().map(|(_, value)| value));
            numerators = fractions.scaled(&step);
        }
        let change = echelon::dot(&form.numerators, &direction.delta).over(&form.denominator)?;
        let next = Form {
            numerators,
            denominator: &form.denominator * &step,
            right_side: &self.coordinates.theta(index, &form.right_side)? + &change,
        };
        self.known.insert(monomial.clone(), next);
        Ok(())
    }

    /// The v_a of some monomials.
    pub fn numerators(
        &mut self,
        monomials: &[MultiIndex],
        control: &Control,
    ) -> Result<Vec<Class>> {
        let mut numerators = Vec::new();
        for monomial in monomials {
            self.reach(monomial, control)?;
            numerators.push(self.known[monomial].numerators.clone());
        }
        Ok(numerators)
    }

    /// The lambda_a of some monomials, all times a common denominator.
    pub fn over_one_denominator(
        &mut self,
        monomials: &[MultiIndex],
        control: &Control,
    ) -> Result<Vec<Class>> {
        let numerators = self.numerators(monomials, control)?;
        let inverses = monomials
            .iter()
            .map(|monomial| self.known[monomial].denominator.inverse());
        let inverses = inverses.collect::<Result<Vec<_>, _>>()?;
        let common = clearing_multiplier(inverses.iter());
        let pairs = numerators.iter().zip(&inverses);
        Ok(pairs
            .map(|(vector, inverse)| vector.scaled(&(inverse * &common)))
            .collect())
    }

    /// Turns a linear relation among the v_a into the same relation among the lambda_a.
    pub fn relation_of_forms(
        &self,
        monomials: &[MultiIndex],
        relation: &[Number],
    ) -> ThetaPolynomial {
        let term = |(monomial, value): (&MultiIndex, &Number)| {
            (monomial.clone(), value * &self.known[monomial].denominator)
        };
        monomials.iter().zip(relation).map(term).collect()
    }

    /// A relation among the known lambda_a, with its right side.
    pub fn equation(&self, operator: ThetaPolynomial) -> Equation {
        let terms = operator.iter();
        Equation {
            right_side: terms
                .map(|(monomial, value)| value * &self.known[monomial].right_side)
                .sum(),
            operator,
        }
    }
}
