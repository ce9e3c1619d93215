//! The term a_0 x_1 ... x_n of W, and whether it outweighs the others at a point of the moduli space.
//!
//! Rescaling the x_i changes the coefficients a_k of the terms x^(m_k). It keeps the products of the
//! (a_k/a_0)^(l_k) for which the sum of l_k (m_k - (1, ..., 1)) is zero. These are the invariants of the
//! torus, in which Batyrev writes the periods.

use num_integer::Integer;

use crate::algebra::{
    Combination, Curve, Monomial, Number, Polynomial, Variable, denominator_of_rationals,
    leading_exponents, plane_curve, positive_weights, relations,
};
use crate::control::Control;
use crate::limits;
use crate::model::Superpotential;
use crate::periods::equations::coordinates::Coordinates;
use crate::periods::error::Result;

pub struct ProductTerm {
    /// a_0.
    pub coefficient: Number,
    /// The -a_k/a_0 of the other terms.
    ratios: Vec<Number>,
    /// A basis of the l, each with coprime entries and a sum that is not negative.
    relations: Vec<Vec<i64>>,
}

impl ProductTerm {
    /// `None` unless W is homogeneous and has that term.
    pub fn of(model: &Superpotential, control: &Control) -> Result<Option<ProductTerm>> {
        let product: Monomial = model
            .variables()
            .iter()
            .map(|&variable| (variable, 1))
            .collect();
        let coefficient = model.polynomial.coefficient(&product);
        if coefficient.is_zero() || model.weights.is_none() {
            return Ok(None);
        }
        let others = model
            .polynomial
            .keys()
            .filter(|&monomial| *monomial != product);
        let (mut ratios, mut vectors) = (Vec::new(), Vec::new());
        for monomial in Monomial::ascending(others, model.variables()) {
            ratios.push(-&model.polynomial.coefficient(monomial).over(&coefficient)?);
            let shifted =
                |&variable: &Variable| Number::from(i64::from(monomial.exponent(variable)) - 1);
            vectors.push(
                model
                    .variables()
                    .iter()
                    .map(shifted)
                    .enumerate()
                    .collect::<Combination<usize>>(),
            );
        }
        let mut whole_relations = Vec::new();
        for relation in relations(&vectors, control)? {
            let relation = relation.scaled(&denominator_of_rationals(
                relation.iter().map(|(_, value)| value),
            ));
            let entries = (0..ratios.len()).map(|place| relation.coefficient(&place).to_integer());
            let entries: Vec<i64> = entries.collect::<Option<_>>().ok_or(limits::DEGREE)?;
            limits::DEGREE.admit(
                entries
                    .iter()
                    .map(|entry| entry.unsigned_abs())
                    .max()
                    .unwrap_or(0),
            )?;
            let sign = if entries.iter().sum::<i64>() < 0 {
                -1
            } else {
                1
            };
            whole_relations.push(entries.iter().map(|entry| sign * entry).collect());
        }
        Ok(Some(ProductTerm {
            coefficient,
            ratios,
            relations: whole_relations,
        }))
    }

    fn invariant(&self, relation: &[i64]) -> Result<Number> {
        let mut product = Number::ONE;
        for (ratio, &exponent) in self.ratios.iter().zip(relation) {
            let power = ratio.power(exponent.unsigned_abs())?;
            product = if exponent < 0 {
                product.over(&power)?
            } else {
                &product * &power
            };
        }
        Ok(product)
    }

    /// The invariant, if there is exactly one. The periods are then functions of it alone.
    pub fn only_invariant(&self) -> Result<Option<Number>> {
        match &self.relations[..] {
            [relation] => self.invariant(relation).map(Some),
            _ => Ok(None),
        }
    }

    /// Whether, after rescaling the x_i by powers of z, all a_k/a_0 tend to 0 with z. Their orders s_k
    /// must then be positive, with the sum of l_k s_k equal to the order of each invariant.
    pub fn dominates(&self, coordinates: &Coordinates, control: &Control) -> Result<bool> {
        // Each condition says that two monomials have the same weight. The last variable has the
        // weight 1, up to the common scale of all.
        let variables: Vec<Variable> = (0..=self.ratios.len())
            .map(Variable::auxiliary)
            .collect::<Result<_, _>>()?;
        let mut conditions = Vec::new();
        for relation in &self.relations {
            let invariant = self.invariant(relation)?;
            let curve = plane_curve(
                &coordinates.functions[0],
                &invariant,
                &coordinates.moduli,
                control,
            )?;
            let [order] = &leading_exponents(&Curve::plane(&curve))[..] else {
                return Ok(false);
            };
            let (numerator, denominator) = order.degree().into();
            let scaled = relation.iter().map(|entry| entry * denominator);
            let exponents = Vec::from_iter(scaled.chain([-numerator]));
            let common = exponents
                .iter()
                .fold(0, |common, exponent| common.gcd(exponent));
            limits::DEGREE.admit(
                exponents
                    .iter()
                    .map(|entry| entry.abs() / common)
                    .max()
                    .unwrap_or(0),
            )?;
            let side = |sign: i64| {
                let powers = exponents
                    .iter()
                    .map(|exponent| (sign * exponent / common).max(0) as u32);
                (variables.iter().copied().zip(powers).collect(), Number::ONE)
            };
            conditions.push(Polynomial::from(vec![side(1), side(-1)]));
        }
        Ok(positive_weights(&conditions, &variables, control)?.is_some())
    }
}
