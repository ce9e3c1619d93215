//! The branches y(z) of F(z, y) = 0 at z = 0, as Puiseux series, by Newton's polygon.
//!
//! z may stand for several variables. The terms are then ordered as `Exponent`s are, and a branch
//! counts only as long as no variable has a negative power in it.

use num_integer::Integer;

use crate::algebra::complex::embedding::{factor_with_root, leading_roots};
use crate::algebra::complex::neighbourhood::Neighbourhood;
use crate::algebra::error::Result;
use crate::algebra::number::coefficient::{Number, POLYNOMIALS};
use crate::algebra::series::multi_index::MultiIndex;
use crate::algebra::series::puiseux_series::{Exponent, Power, PuiseuxSeries};
use crate::algebra::tower::Tower;
use crate::control::Control;
use crate::sorting::Sorting;

/// The coefficients of 1, y, y^2, ... in F.
#[derive(Clone)]
pub struct Curve(pub Vec<PuiseuxSeries>);

/// One root y(z) of a curve.
#[derive(Clone)]
pub struct Branch {
    /// The first terms, which tell this branch from the others.
    pub head: PuiseuxSeries,
    /// F(z, head + u). The remaining terms are its root u that starts after the head.
    tail: Curve,
}

/// A coefficient that the field lacks: one root of an irreducible polynomial.
#[derive(Clone, Debug)]
pub struct MissingRoot {
    pub minimal: Vec<Number>,
    /// The real and the imaginary part of a point near it, unless it is the first root.
    pub near: Option<[String; 2]>,
}

/// What keeps a branch from being written down.
#[derive(Clone, Debug)]
pub enum Obstacle {
    MissingRoot(MissingRoot),
    /// In several variables, a term has this exponent with a negative power.
    Pole(Exponent),
}

type OrObstacle<T> = std::result::Result<T, Obstacle>;

/// The root of a monic irreducible polynomial, if that is linear.
fn root_of(
    factor: &[Number],
    near: Option<[String; 2]>,
) -> std::result::Result<Number, MissingRoot> {
    match factor {
        [constant, _] => Ok(-constant),
        _ => Err(MissingRoot {
            minimal: factor.to_vec(),
            near,
        }),
    }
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
    // A root that depends on a modulus has no value by which it could be ranked.
    if others.is_empty() || polynomial.iter().any(Number::has_moduli) {
        roots.extend(
            others
                .iter()
                .map(|(factor, count)| (root_of(factor, None), *count)),
        );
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
        let near = (!is_first).then(|| Neighbourhood::of(&root).written_centre());
        roots.push((root_of(&factors[place], near), multiplicities[place]));
    }
    Ok(roots)
}

fn is_pole(exponent: &Exponent) -> bool {
    exponent.powers().len() > 1 && exponent.has_negative_power()
}

/// The exponents that a branch can start with, in ascending order. They are minus the slopes of the
/// Newton polygon, the lower hull of the points (j, i) for the terms z^i y^j.
pub fn leading_exponents(curve: &Curve) -> Vec<Exponent> {
    let points: Vec<(i64, &Exponent)> = curve.lowest_terms().map(|(j, (i, _))| (j, i)).collect();
    let (mut corner, mut exponents) = (points[0], Vec::new());
    loop {
        let descent =
            |&(j, i): &(i64, &Exponent)| (corner.1 - i).scaled(Power::new(1, j - corner.0));
        let later = points.iter().filter(|&&(j, _)| j > corner.0);
        let Some((exponent, next)) = later.map(|point| (descent(point), *point)).max() else {
            return exponents;
        };
        exponents.insert(0, exponent);
        corner = next;
    }
}

impl Curve {
    /// From the coefficients of z^i y^j at `[j][i]`, for one variable z.
    pub fn plane(rows: &[Vec<Number>]) -> Curve {
        let series = |row: &Vec<Number>| {
            let exponents = (0..).map(|power| Exponent::from(&MultiIndex::from_iter([power])));
            exponents.zip(row.iter().cloned()).collect()
        };
        Curve(rows.iter().map(series).collect())
    }

    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        self.0
            .iter()
            .flat_map(|row| row.iter().map(|(_, value)| value))
    }

    /// Each power of y that occurs, with the lowest term of its coefficient.
    fn lowest_terms(&self) -> impl Iterator<Item = (i64, &(Exponent, Number))> {
        (0..)
            .zip(&self.0)
            .filter_map(|(power, row)| Some((power, row.first()?)))
    }

    /// The polynomial of one edge of the polygon. Its roots are the c for which the lowest terms of
    /// F(z, c z^exponent) cancel.
    fn edge_polynomial(&self, exponent: &Exponent) -> Vec<Number> {
        let shifted = |(power, (lowest, value)): (i64, &(Exponent, Number))| {
            (
                lowest + &exponent.scaled(power.into()),
                power as usize,
                value.clone(),
            )
        };
        let mut terms = Vec::from_iter(self.lowest_terms().map(shifted));
        terms.order_by(|a, b| a.0.cmp(&b.0));
        let (lowest, first_power, _) = terms[0].clone();
        let mut polynomial = Vec::new();
        for (_, power, value) in terms.into_iter().take_while(|term| term.0 == lowest) {
            polynomial.resize(power - first_power, Number::ZERO);
            polynomial.push(value);
        }
        polynomial
    }

    /// Turns F(z, y) into F(z, y + term), by Horner's rule.
    fn translate(&mut self, term: &(Exponent, Number)) {
        let rows = &mut self.0;
        for first in 0..rows.len() {
            for power in (first..rows.len() - 1).rev() {
                rows[power] = rows[power].plus_term_times(term, &rows[power + 1]);
            }
        }
    }

    /// The terms through a degree of the root that goes with the first edge of the polygon, which
    /// must join y^0 to y^1. Each next term cancels the lowest term of F(z, 0).
    pub fn simple_root(
        mut self,
        degree: Power,
        control: &Control,
    ) -> Result<OrObstacle<PuiseuxSeries>> {
        let (slope_exponent, slope) = self.0[1][0].clone();
        let (factor, mut terms) = (-&slope.inverse()?, Vec::new());
        while let Some((lowest, value)) = self.0[0].first() {
            control.check()?;
            let term = (lowest - &slope_exponent, value * &factor);
            if term.0.degree() > degree {
                break;
            } else if is_pole(&term.0) {
                return Ok(Err(Obstacle::Pole(term.0)));
            }
            // No later term has a lower degree, so what is dropped here cannot reach `degree`.
            for (power, row) in (0..).zip(&mut self.0) {
                *row =
                    row.through_degree(slope_exponent.degree() + degree - term.0.degree() * power);
            }
            self.translate(&term);
            terms.push(term);
        }
        Ok(Ok(terms.into()))
    }

    /// F(z, y) through a degree, for a y that is known so far. No power may be negative.
    pub fn value_at(&self, y: &PuiseuxSeries, degree: Power) -> PuiseuxSeries {
        let step = |sum: PuiseuxSeries, row: &PuiseuxSeries| {
            &sum.product_through(y, degree) + &row.through_degree(degree)
        };
        self.0.iter().rev().fold(PuiseuxSeries::zero(), step)
    }
}

impl Branch {
    /// All branches of an irreducible curve on which y is not zero, as many as its degree in y. The
    /// ones with rational heads come first. Their order is the same whichever constants the field
    /// has.
    pub fn all(
        curve: &Curve,
        constants: &Tower,
        control: &Control,
    ) -> Result<Vec<OrObstacle<Branch>>> {
        let start = Branch {
            head: PuiseuxSeries::zero(),
            tail: curve.clone(),
        };
        let mut branches = start.continuations(constants, control)?;
        branches.order_by_key(|branch| match branch {
            Ok(branch) if branch.head.iter().all(|(_, value)| value.is_rational()) => 0,
            Ok(_) | Err(Obstacle::MissingRoot(_)) => 1,
            Err(Obstacle::Pole(_)) => 2,
        });
        Ok(branches)
    }

    /// The branches that start with this head.
    fn continuations(
        &self,
        constants: &Tower,
        control: &Control,
    ) -> Result<Vec<OrObstacle<Branch>>> {
        let mut branches = Vec::new();
        // If u divides the tail, the head alone is a branch.
        if let (true, Some((last, _))) = (self.tail.0[0].is_zero(), self.head.last()) {
            let one = PuiseuxSeries::term(last.scaled(0.into()), Number::ONE);
            branches.push(Ok(Branch {
                head: self.head.clone(),
                tail: Curve(vec![PuiseuxSeries::zero(), one]),
            }));
        }
        for exponent in leading_exponents(&self.tail) {
            if self.head.last().is_some_and(|(last, _)| exponent <= *last) {
                continue;
            }
            let edge = self.tail.edge_polynomial(&exponent);
            if is_pole(&exponent) {
                branches.extend(vec![Err(Obstacle::Pole(exponent)); edge.len() - 1]);
                continue;
            }
            // A root of multiplicity m starts m branches.
            for (root, multiplicity) in ordered_roots(&edge, constants, control)? {
                let term = match root {
                    Ok(root) => (exponent.clone(), root),
                    Err(missing) => {
                        let obstacle = Obstacle::MissingRoot(missing);
                        branches.extend(vec![Err(obstacle); multiplicity as usize]);
                        continue;
                    }
                };
                let mut branch = self.clone();
                branch.tail.translate(&term);
                branch.head = &branch.head + &vec![term].into();
                match multiplicity {
                    1 => branches.push(Ok(branch)),
                    _ => branches.extend(branch.continuations(constants, control)?),
                }
            }
        }
        Ok(branches)
    }

    /// The least common denominator of the exponents. No later term has a new one.
    pub fn ramification(&self) -> i64 {
        let denominators = self.head.keys().map(Exponent::denominator);
        denominators.fold(1, |common, denominator| common.lcm(&denominator))
    }

    /// The terms through a degree.
    pub fn terms(&self, degree: Power, control: &Control) -> Result<OrObstacle<PuiseuxSeries>> {
        let tail = self.tail.clone().simple_root(degree, control)?;
        Ok(tail.map(|tail| &self.head.through_degree(degree) + &tail))
    }
}

/// (y - z)^2 = z^3 (1 + z) has the branches z +- z^(3/2) (1 + z/2 - z^2/8 + ...).
#[cfg(test)]
#[test]
fn a_cusp_is_followed_past_its_double_root() {
    let row = |values: &[i64]| Vec::from_iter(values.iter().map(|&value| Number::from(value)));
    let curve = Curve::plane(&[row(&[0, 0, 1, -1, -1]), row(&[0, -2]), row(&[1])]);
    let control = Control::default();
    let branches = Branch::all(&curve, &Tower::default(), &control).unwrap();
    let branches: Vec<Branch> = branches.into_iter().flatten().collect();
    assert_eq!((branches.len(), branches[0].ramification()), (2, 2));
    let expected = [(2, 8), (3, 8), (5, 4), (7, -1)].map(|(halves, eighths)| {
        (
            Exponent::from_iter([Power::new(halves, 2)]),
            Number::ratio(eighths, 8),
        )
    });
    let terms = branches[0].terms(4.into(), &control).unwrap().unwrap();
    assert_eq!(terms[..], expected);
}
