//! The branches y(z) of a plane curve F(z, y) = 0 at z = 0, as Puiseux series, by Newton's polygon.

use num_rational::Ratio;

use super::relation::PlaneCurve;
use crate::algebra::complex::embedding::{factor_with_root, leading_roots};
use crate::algebra::complex::neighbourhood::Neighbourhood;
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::algebra::number::series;
use crate::algebra::tower::Tower;
use crate::control::Control;
use crate::limits;
use crate::sorting::Sorting;

/// A branch y as a Laurent series in t, with z = t^ramification.
#[derive(Clone)]
pub struct Branch {
    pub ramification: usize,
    /// The first terms, which tell this branch from the others, with their exponents of t.
    pub head: Vec<(i64, Number)>,
    /// A curve G(t, u) for the remaining terms: y = head + t^e u(t), where t^e is the last power in
    /// the head, and u is the root of G that vanishes at t = 0.
    tail: PlaneCurve,
}

/// A coefficient that the field lacks: one root of an irreducible polynomial.
#[derive(Clone, Debug)]
pub struct MissingRoot {
    pub minimal: Vec<Number>,
    /// The real and the imaginary part of a point near it, unless it is the first root.
    pub near: Option<[String; 2]>,
}

/// A branch, or the first coefficient that keeps it from being written down.
type BranchOrMissingRoot = std::result::Result<Branch, MissingRoot>;

/// The lowest exponent and its coefficient.
fn lowest_term(polynomial: &[Number]) -> Option<(i64, &Number)> {
    (0..).zip(polynomial).find(|(_, value)| !value.is_zero())
}

/// The roots of a polynomial with their multiplicities, in an order that no declaration changes: the
/// positive rational ones, the negative ones, and then the others by the rank of their values.
fn ordered_roots(
    polynomial: &[Number],
    constants: &Tower,
    control: &Control,
) -> Result<Vec<(std::result::Result<Number, MissingRoot>, u32)>> {
    let is_rational = |factor: &[Number]| factor.len() == 2 && factor[0].is_rational();
    let (mut rational, others): (Vec<_>, Vec<_>) = constants
        .factor(polynomial, control)?
        .into_iter()
        .partition(|(factor, _)| is_rational(factor));
    // The constant of a linear factor is minus its root. The factors of a rational polynomial come
    // in a fixed order. Those of any other are sorted, since their order depends on the field.
    if !polynomial.iter().all(Number::is_rational) {
        rational.order_by_key(|(factor, _)| factor[0].to_rational());
    }
    rational.order_by_key(|(factor, _)| factor[0].is_positive());
    let mut roots: Vec<_> = rational
        .into_iter()
        .map(|(factor, multiplicity)| (Ok(-&factor[0]), multiplicity))
        .collect();
    if others.is_empty() {
        return Ok(roots);
    }
    let (factors, multiplicities): (Vec<_>, Vec<_>) = others.into_iter().unzip();
    let product = factors.iter().fold(vec![Number::ONE], |product, factor| {
        POLYNOMIALS.multiply(&product, factor)
    });
    let mut is_met = vec![false; factors.len()];
    for root in leading_roots(&product, product.len() - 1, control)? {
        let place = factor_with_root(&factors, &product, &root, control)?;
        // The first root of a factor needs no point to name it.
        let is_first = !std::mem::replace(&mut is_met[place], true);
        let value = match &factors[place][..] {
            [constant, _] => Ok(-constant),
            minimal => Err(MissingRoot {
                minimal: minimal.to_vec(),
                near: (!is_first).then(|| Neighbourhood::of(&root).written_centre()),
            }),
        };
        roots.push((value, multiplicities[place]));
    }
    Ok(roots)
}

/// The exponents that a branch can start with, in ascending order. They are minus the slopes of the
/// Newton polygon, the lower hull of the points (j, i) for the terms z^i y^j.
fn leading_exponents(curve: &PlaneCurve) -> Vec<Ratio<i64>> {
    let point = |(power, row): (i64, &Vec<Number>)| Some((power, lowest_term(row)?.0));
    let points: Vec<(i64, i64)> = (0..).zip(curve).filter_map(point).collect();
    let (mut corner, mut exponents) = (points[0], Vec::new());
    loop {
        let later = points.iter().filter(|&&(power, _)| power > corner.0);
        let Some((exponent, next)) = later
            .map(|&point| (Ratio::new(corner.1 - point.1, point.0 - corner.0), point))
            .max()
        else {
            return exponents;
        };
        exponents.insert(0, exponent);
        corner = next;
    }
}

/// F(t^q, t^p y) for the exponent p/q, divided by the highest power of t that divides it.
fn rescaled(curve: &PlaneCurve, exponent: Ratio<i64>) -> Result<PlaneCurve> {
    // The exponent of t that the term z^degree y^power gets.
    let place =
        |power: usize, degree: i64| degree * exponent.denom() + power as i64 * exponent.numer();
    let lowest = curve
        .iter()
        .enumerate()
        .filter_map(|(power, row)| Some(place(power, lowest_term(row)?.0)))
        .min();
    let mut rows = vec![Vec::new(); curve.len()];
    for (power, row) in curve.iter().enumerate() {
        for (degree, value) in (0..).zip(row).filter(|(_, value)| !value.is_zero()) {
            let index = (place(power, degree) - lowest.unwrap_or(0)) as usize;
            limits::LIST_LENGTH.admit(index)?;
            rows[power].resize(index, Number::ZERO);
            rows[power].push(value.clone());
        }
    }
    Ok(rows)
}

/// F(t, y + root), by Horner's rule.
fn translated(curve: &PlaneCurve, root: &Number) -> PlaneCurve {
    let mut rows = curve.clone();
    for first in 0..rows.len() {
        for power in (first..rows.len() - 1).rev() {
            rows[power] = POLYNOMIALS.add(
                &rows[power],
                &POLYNOMIALS.multiply(&rows[power + 1], std::slice::from_ref(root)),
            );
        }
    }
    rows
}

impl Branch {
    /// All branches of an irreducible curve on which y is not zero, as many as its degree in y. The
    /// ones with rational heads come first. Their order is the same whichever constants the field
    /// has.
    pub fn all(
        curve: &PlaneCurve,
        constants: &Tower,
        control: &Control,
    ) -> Result<Vec<BranchOrMissingRoot>> {
        let start = Branch {
            ramification: 1,
            head: Vec::new(),
            tail: curve.clone(),
        };
        let mut branches = start.continuations(constants, control)?;
        let is_rational = |branch: &Branch| {
            branch
                .head
                .iter()
                .all(|(_, coefficient)| coefficient.is_rational())
        };
        branches.order_by_key(|branch| !branch.as_ref().is_ok_and(is_rational));
        Ok(branches)
    }

    /// The branches that start with this head.
    fn continuations(
        &self,
        constants: &Tower,
        control: &Control,
    ) -> Result<Vec<BranchOrMissingRoot>> {
        let mut branches = Vec::new();
        // If u divides G, the head alone is a branch.
        if self.tail[0].is_empty() {
            branches.push(Ok(Branch {
                tail: vec![Vec::new(), vec![Number::ONE]],
                ..self.clone()
            }));
        }
        for exponent in leading_exponents(&self.tail) {
            // After the first term u must vanish at t = 0, so its exponent is positive.
            if !self.head.is_empty() && *exponent.numer() <= 0 {
                continue;
            }
            let curve = rescaled(&self.tail, exponent)?;
            // The next coefficient is a root of the polynomial of this edge of the polygon.
            let edge = curve
                .iter()
                .map(|row| row.first().cloned().unwrap_or_default())
                .skip_while(Number::is_zero);
            for (root, multiplicity) in
                ordered_roots(&POLYNOMIALS.trimmed(edge.collect()), constants, control)?
            {
                // A root of multiplicity m starts m branches.
                let root = match root {
                    Ok(root) => root,
                    Err(missing) => {
                        branches.extend(vec![Err(missing); multiplicity as usize]);
                        continue;
                    }
                };
                // For the exponent p/q, the old t is the q-th power of the new one.
                let stretched =
                    |(power, value): &(i64, Number)| (power * exponent.denom(), value.clone());
                let mut head: Vec<_> = self.head.iter().map(stretched).collect();
                let tail = translated(&curve, &root);
                head.push((
                    head.last().map_or(0, |&(power, _)| power) + exponent.numer(),
                    root,
                ));
                let branch = Branch {
                    ramification: self.ramification * *exponent.denom() as usize,
                    head,
                    tail,
                };
                match multiplicity {
                    1 => branches.push(Ok(branch)),
                    _ => branches.extend(branch.continuations(constants, control)?),
                }
            }
        }
        Ok(branches)
    }

    /// The coefficients of `length` consecutive powers of t, from the first one in the head on.
    pub fn coefficients(&self, length: usize, control: &Control) -> Result<Vec<Number>> {
        let offset = |exponent: i64| (exponent - self.head[0].0) as usize;
        let mut terms = vec![Number::ZERO; offset(self.head[self.head.len() - 1].0)];
        terms.extend(self.root_of_tail(length, control)?);
        for (exponent, value) in &self.head {
            terms[offset(*exponent)] = value.clone();
        }
        terms.truncate(length);
        Ok(terms)
    }

    /// The first `length` coefficients of u(t), by Newton's method, which doubles the known terms
    /// of a simple root.
    fn root_of_tail(&self, length: usize, control: &Control) -> Result<Vec<Number>> {
        let mut root = vec![Number::ZERO];
        while root.len() < length {
            let known = length.min(2 * root.len());
            // Horner's rule gives G and dG/du at the known terms, and the step is u -> u -
            // G/(dG/du).
            let (mut value, mut slope) = (Vec::new(), Vec::new());
            for row in self.tail.iter().rev() {
                slope = POLYNOMIALS.add(&series::product(&slope, &root, known, control)?, &value);
                value = POLYNOMIALS.add(&series::product(&value, &root, known, control)?, row);
            }
            root =
                POLYNOMIALS.difference(&root, &series::quotient(&value, &slope, known, control)?);
            root.resize(known, Number::ZERO);
        }
        Ok(root)
    }
}

/// (y - z)^2 = z^3 (1 + z) has the branches z +- z^(3/2) (1 + z/2 - z^2/8 + ...).
#[cfg(test)]
#[test]
fn a_cusp_is_followed_past_its_double_root() {
    let row = |values: &[i64]| {
        values
            .iter()
            .map(|&value| Number::from(value))
            .collect::<Vec<_>>()
    };
    let (curve, control) = (
        vec![row(&[0, 0, 1, -1, -1]), row(&[0, -2]), row(&[1])],
        Control::default(),
    );
    let branches = Branch::all(&curve, &Tower::default(), &control).unwrap();
    let branches: Vec<Branch> = branches.into_iter().flatten().collect();
    assert_eq!(
        (
            branches.len(),
            branches[0].ramification,
            branches[0].head[0].0
        ),
        (2, 2, 2)
    );
    let expected = [8, 8, 0, 4, 0, -1].map(|eighths| Number::ratio(eighths, 8));
    assert_eq!(branches[0].coefficients(6, &control).unwrap(), expected);
}
