//! The first linear relation among vectors over the rational functions, by evaluation and interpolation.
//!
//! Vectors that are independent at one point modulo one prime are independent. A relation is
//! interpolated as a polynomial whose powers of x_0 number the vectors, and is then checked exactly.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::driver::{Driver, Problem};
use super::rational_functions::CauchyInterpolation;
use crate::algebra::error::Result;
use crate::algebra::linear::combination::Combination;
use crate::algebra::linear::dependence::relations;
use crate::algebra::linear::gauss::Lu;
use crate::algebra::multivariate::bivariate::{Bivariate, width};
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::multivariate::zippel::{BivariateMethod, Sampler};
use crate::algebra::number::coefficient::{Number, NumberField, Numbers, POLYNOMIALS};
use crate::algebra::number::extension::Tier;
use crate::algebra::number::flattening::{Moduli, common_denominator};
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::levels::has_algebraic_moduli;
use crate::algebra::number::numbers::denominator_of_rationals;
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::univariate::arithmetic::Univariate;
use crate::choices::Choice;
use crate::control::Control;

/// In positive characteristic the first field has this many elements, enough for a degree of some
/// hundreds. If they do not suffice, the next attempt has a larger field.
const FIRST_FIELD_SIZE: u64 = 1000;

/// Up to this many vectors, plain elimination is used. It then takes two steps, which swell no
/// entry beyond the size of the answer.
const MAX_VECTORS_FOR_PLAIN_ELIMINATION: usize = 3;

/// The relation of the first dependent column of a matrix.
struct Dependence<R: Ring> {
    /// The coefficients of the columns up to the dependent one, whose coefficient is 1.
    relation: Univariate<R>,
    /// The rows that determine the relation.
    rows: Vec<usize>,
}

/// The first relation among the columns of a matrix, or `None` if they are independent.
fn dependence<R: Ring>(
    ring: &R,
    rows: impl Iterator<Item = Vec<R::Element>>,
    columns: usize,
    control: &Control,
) -> Result<Option<Dependence<R>>> {
    let mut lu = Lu::new(columns);
    for row in rows {
        control.check()?;
        lu.insert(ring, &Vec::from_iter(row.into_iter().enumerate()))?;
    }
    let first = lu.null_vectors(ring).next();
    Ok(first.map(|relation| Dependence {
        rows: (0..relation.len())
            .filter_map(|column| lu.row_of_column(column))
            .collect(),
        relation,
    }))
}

/// The relation over the rational functions in y, from its values.
impl<R: Ring> BivariateMethod<R> for &CauchyInterpolation {
    fn find(
        &mut self,
        rows: &[Bivariate<R>],
        old_images: &[Univariate<R>],
        _: &R::Element,
        sampler: &mut Sampler<'_, R>,
    ) -> Result<Option<Vec<Bivariate<R>>>> {
        let (ring, control, columns) = (sampler.ring, sampler.control, old_images[0].len());
        let widest = rows.iter().map(|row| width(row)).max().unwrap_or(0);
        let relation_at = |point: &R::Element| {
            let powers = ring.powers(point, widest);
            let at_point = |row: &Bivariate<R>| {
                let entries = row.iter().take(columns);
                entries
                    .map(|entry| ring.dot(entry.iter().zip(&powers)))
                    .collect()
            };
            let found = dependence(ring, rows.iter().map(at_point), columns, control)?;
            Ok(found
                .map(|found| found.relation)
                .filter(|relation| relation.len() == columns))
        };
        // By Cramer's rule, numerators and denominator have degrees below widest * columns, so twice
        // that many points determine them. The rest is a margin for spare and skipped points.
        let max_points = 4 * widest * columns + 32;
        let relation = self.numerators(sampler, columns, max_points, relation_at)?;
        Ok(relation.map(|relation| vec![relation]))
    }
}

/// The problem of finding the first relation among the columns of a matrix of polynomials in the
/// moduli.
struct Relation {
    /// Each row is a polynomial in x_0 and the moduli, whose coefficient of x_0^i is the entry in
    /// column i.
    rows: Vec<Sparse<Number>>,
    columns: usize,
    /// The rows that the first prime needed. The later ones skip the others.
    needed: OnceLock<Vec<usize>>,
    interpolation: CauchyInterpolation,
}

impl Problem for Relation {
    /// The list is empty if the vectors are independent.
    fn solve<R: FiniteRing>(
        &self,
        sampler: &mut Sampler<'_, R>,
        reduce: &dyn Fn(&Number) -> Result<R::Element>,
    ) -> Result<Option<Vec<Sparse<R::Element>>>> {
        let (ring, variables) = (sampler.ring, self.rows[0].variables());
        let point = sampler.point(variables);
        let chosen = self
            .needed
            .get()
            .cloned()
            .unwrap_or_else(|| (0..self.rows.len()).collect());
        let restrict =
            |&row: &usize| Ok(self.rows[row].try_map(reduce)?.restrictions(ring, &point));
        let rows = chosen.iter().map(restrict).collect::<Result<Vec<_>>>()?;
        let at_point = rows
            .iter()
            .map(|restrictions| restrictions[0].to_univariate());
        let Some(found) = dependence(ring, at_point, self.columns, sampler.control)? else {
            return Ok(Some(Vec::new()));
        };
        self.needed.get_or_init(|| found.rows.clone());

        let mut known = vec![Sparse::univariate(&found.relation, variables)];
        for variable in 1..variables {
            let inputs: Vec<_> = found
                .rows
                .iter()
                .map(|&place| &rows[place][variable])
                .collect();
            match sampler.add_variable(
                &inputs,
                &known,
                (variable, &point[variable]),
                &mut &self.interpolation,
            )? {
                Some(extended) => known = extended,
                None => return Ok(None),
            }
        }
        Ok(Some(vec![known[0].monic(ring)?]))
    }
}

/// The coefficients of a vanishing combination of the first vectors, which are as few as possible.
/// The last is not zero. `None` if all the vectors are independent.
pub fn first_relation<K: Ord + Clone + Send>(
    vectors: &[Combination<K>],
    control: &Control,
) -> Result<Option<Vec<Number>>> {
    let entries = || {
        vectors
            .iter()
            .flat_map(|vector| vector.iter().map(|(_, coefficient)| coefficient))
    };
    // The field that an algebraic modulus generates changes with the point, so this interpolation
    // does not apply to it.
    let are_many = vectors.len() > MAX_VECTORS_FOR_PLAIN_ELIMINATION;
    let is_plain =
        has_algebraic_moduli(entries()) || !control.decide(Choice::InterpolatedRelations, are_many);
    let first_entry = if is_plain { None } else { entries().next() };
    let Some(first_entry) = first_entry else {
        let dense = |relation: &Combination<usize>| {
            let places = 0..vectors.len();
            POLYNOMIALS.trimmed(places.map(|place| relation.coefficient(&place)).collect())
        };
        let ground = entries()
            .next()
            .map_or(GroundField::Rationals, GroundField::of);
        let first = relations(vectors, control)?.into_iter().next();
        return first
            .map(|relation| Ok(dense(&relation.image(ground)?)))
            .transpose();
    };
    let mut levels = NumberField::used_by(entries());
    levels.retain(|field| field.tier == Tier::Constant);

    // Each vector becomes a column, scaled so that its entries are polynomials in the moduli. The
    // relation is multiplied by the same scales at the end.
    let (mut scales, mut matrix) = (Vec::new(), BTreeMap::<&K, Vec<Number>>::new());
    for (column, vector) in vectors.iter().enumerate() {
        control.check()?;
        let scale = common_denominator(vector.iter().map(|(_, coefficient)| coefficient));
        for (key, value) in vector.iter() {
            matrix
                .entry(key)
                .or_insert_with(|| vec![Number::ZERO; vectors.len()])[column] = value * &scale;
        }
        scales.push(scale);
    }
    let cleared = |row: &[Number]| POLYNOMIALS.scaled(row, &denominator_of_rationals(row));
    let matrix: Vec<Vec<Number>> = matrix.values().map(|row| cleared(row)).collect();
    let moduli = Moduli::of(matrix.iter().flatten());
    let mut problem = Relation {
        rows: matrix
            .iter()
            .map(|row| moduli.flattened_univariate(row))
            .collect(),
        columns: vectors.len(),
        needed: OnceLock::new(),
        interpolation: CauchyInterpolation::default(),
    };
    // The check gives `None` to refuse an answer, and `Some(None)` for independent vectors.
    let check = |mut found: Vec<Sparse<Number>>| {
        let Some(relation) = found.pop() else {
            return Ok(Some(None));
        };
        let relation = cleared(&moduli.nested(&relation).to_univariate());
        for row in &matrix {
            control.check()?;
            if !Numbers.dot(row.iter().zip(&relation)).is_zero() {
                return Ok(None);
            }
        }
        Ok(Some(Some(
            relation
                .iter()
                .zip(&scales)
                .map(|(value, scale)| value * scale)
                .collect(),
        )))
    };
    let mut driver = Driver::new(
        GroundField::of(first_entry),
        &levels,
        FIRST_FIELD_SIZE,
        control,
    );
    loop {
        // The rows that an unlucky attempt chose are forgotten.
        problem.needed.take();
        if let Some(answer) = driver.attempt(&problem, check)? {
            return Ok(answer);
        }
    }
}
