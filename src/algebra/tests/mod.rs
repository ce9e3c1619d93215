//! Axioms, planted answers, and each fast routine against a plain one.

mod fields;
mod rings;
mod thresholds;
mod through_primes;

use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::ideal::geometry::Ideal;
use super::ideal::hilbert;
use super::linear::combination::Combination;
use super::linear::echelon;
use super::names::Names;
use super::number::coefficient::{Number, POLYNOMIALS};
use super::number::ground::GroundField;
use super::polynomial::matrix::Matrix;
use super::polynomial::monomial::Monomial;
use super::polynomial::sparse::Polynomial;
use super::polynomial::weights;
use super::ring::prime::Prime;
use super::tower::{Adjoined, Tower};
use super::variable::{Kind, Variable};
use crate::control::Control;

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(9_075_336),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The names that the tests use, so that a name is the same variable in all of them.
pub fn test_names() -> Names {
    let mut names = Names::default();
    for letter in 'a'..='z' {
        names
            .variable(&letter.to_string(), Kind::Coordinate)
            .unwrap();
    }
    names.variable("s", Kind::Central).unwrap();
    names
}

pub fn prime_field(prime: u64) -> GroundField {
    GroundField::Prime(Prime(prime))
}

pub fn coordinates(letters: &str) -> Vec<Variable> {
    let mut names = test_names();
    letters
        .split(' ')
        .map(|name| names.variable(name, Kind::Coordinate).unwrap())
        .collect()
}

/// An expanded polynomial with integer coefficients.
pub fn polynomial(text: &str) -> Polynomial {
    let term = |term: &str| {
        let (mut value, mut factors) = (Number::sign(term.starts_with('-')), Vec::new());
        for factor in term.trim_start_matches('-').split('*') {
            let (base, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
            match base.parse::<i64>() {
                Ok(number) => value = &value * &number.into(),
                Err(_) => factors.push((coordinates(base)[0], exponent.parse().unwrap())),
            }
        }
        (factors.into_iter().collect(), value)
    };
    text.replace(' ', "")
        .replace('-', "+-")
        .split('+')
        .filter(|part| !part.is_empty())
        .map(term)
        .collect()
}

/// Integers around the places where a representation changes.
fn integer() -> impl Strategy<Value = BigInt> {
    (
        prop::sample::select(vec![0u32, 0, 1, 31, 32, 62, 63, 64, 126, 127, 128, 200]),
        -3i64..4,
        any::<bool>(),
    )
        .prop_map(|(bits, offset, negative)| {
            ((BigInt::from(1) << bits) + offset) * if negative { -1 } else { 1 }
        })
}

fn rational() -> impl Strategy<Value = BigRational> {
    (
        integer(),
        integer().prop_filter("a denominator", |denominator| *denominator != 0.into()),
    )
        .prop_map(|(a, b)| BigRational::new(a, b))
}

fn small_polynomial(degree: u32) -> impl Strategy<Value = Polynomial> {
    let term = ([0..=degree, 0..=degree, 0..=degree], -4i64..5);
    prop::collection::vec(term, 0..4).prop_map(|terms| {
        terms
            .into_iter()
            .map(|(exponents, value)| {
                (
                    coordinates("x y z").into_iter().zip(exponents).collect(),
                    value.into(),
                )
            })
            .collect()
    })
}

fn large_polynomial() -> impl Strategy<Value = Polynomial> {
    (small_polynomial(3), small_polynomial(3), rational())
        .prop_map(|(a, b, factor)| a.plus_multiple(&factor.into(), &b))
}

fn field_axioms(a: &Number, b: &Number, c: &Number) {
    assert_eq!(&(a + b) + c, a + &(b + c));
    assert_eq!(&(a * b) * c, a * &(b * c));
    assert_eq!((a + b, a * b), (b + a, b * a));
    assert_eq!(a * &(b + c), &(a * b) + &(a * c));
    assert_eq!(
        (a + &Number::ZERO, a * &Number::ONE, a + &-a),
        (a.clone(), a.clone(), Number::ZERO)
    );
    assert_eq!(
        a.inverse().ok().map(|inverse| a * &inverse),
        (!a.is_zero()).then(|| GroundField::of(a).one())
    );
}

fn constant(index: usize) -> Variable {
    Variable::numbered(Kind::Constant, index).unwrap()
}

fn numbers(values: &[i64]) -> Vec<Number> {
    values.iter().map(|&value| value.into()).collect()
}

/// Buchberger's algorithm with no criterion and no schedule, in the lexicographic order.
fn plain_membership(generators: &[Polynomial], candidate: &Polynomial) -> bool {
    let reduce = |mut remainder: Polynomial, basis: &[Polynomial]| {
        while let Some((monomial, value)) = remainder.last().cloned() {
            let Some((divisor, shift)) = basis
                .iter()
                .find_map(|divisor| Some((divisor, monomial.over(&divisor.last()?.0)?)))
            else {
                break;
            };
            remainder = &remainder
                - &divisor
                    .times_term(&shift, &value.over(&divisor.last().unwrap().1).unwrap())
                    .unwrap();
        }
        remainder
    };
    let mut basis: Vec<Polynomial> = generators
        .iter()
        .filter(|generator| !generator.is_zero())
        .cloned()
        .collect();
    let mut next = 0;
    while next < basis.len() {
        for earlier in 0..next {
            let ((a, p), (b, q)) = (basis[earlier].last().unwrap(), basis[next].last().unwrap());
            let remainder = reduce(
                &basis[earlier].times_term(&b.without(a), q).unwrap()
                    - &basis[next].times_term(&a.without(b), p).unwrap(),
                &basis,
            );
            basis.extend((!remainder.is_zero()).then(|| remainder.monic().unwrap()));
        }
        next += 1;
    }
    reduce(candidate.clone(), &basis).is_zero()
}

fn plain_determinant(matrix: &Matrix) -> Polynomial {
    let others = |skipped: usize| {
        (0..matrix.rows())
            .filter(|&index| index != skipped)
            .collect::<Vec<_>>()
    };
    let cofactor = |column: usize| {
        plain_determinant(&matrix.select(&others(0), &others(column)))
            .times(&matrix[(0, column)], &Control::default())
            .unwrap()
    };
    (0..matrix.rows()).fold(
        Number::from(i64::from(matrix.rows() == 0)).into(),
        |sum: Polynomial, column| {
            sum.plus_multiple(&Number::sign(column % 2 == 1), &cofactor(column))
        },
    )
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn rationals_agree_with_num_rational_across_the_word_size(
        a in rational(),
        b in rational(),
        c in rational(),
    ) {
        let [x, y, z] = [&a, &b, &c].map(|value| Number::from(value.clone()));
        field_axioms(&x, &y, &z);
        prop_assert_eq!(&x + &y, (&a + &b).into());
        prop_assert_eq!(&x - &y, (&a - &b).into());
        prop_assert_eq!(&x * &y, (&a * &b).into());
        prop_assert_eq!(x.compare(&y), Some(a.cmp(&b)));
    }

    #[test]
    fn a_prime_field_is_a_field_and_an_image_of_the_rationals(
        a in rational(),
        b in rational(),
        c in rational(),
        prime in prop::sample::select(vec![2, 3, 32003, (1 << 32) + 15, (1 << 62) - 57]),
    ) {
        let (field, [a, b, c]) = (
            GroundField::Prime(Prime(prime)),
            [a, b, c].map(Number::from),
        );
        if let (Ok(x), Ok(y), Ok(z)) = (field.image(&a), field.image(&b), field.image(&c)) {
            field_axioms(&x, &y, &z);
            prop_assert_eq!(&(&x * &y) - &z, field.image(&(&(&a * &b) - &c)).unwrap());
            prop_assert!((&x * &Number::from(prime as i64)).is_zero());
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_tower_of_number_fields_is_a_field(
        coordinates in prop::collection::vec(-3i64..4, 12),
        scale in rational(),
    ) {
        let mut tower = Tower::default();
        let zeta = tower
            .root_of_unity(constant(0), 10, &Control::default())
            .unwrap();
        let Ok(Adjoined::Root(root)) = tower.adjoin(
            constant(1),
            &[-&(&zeta + &2.into()), Number::ZERO, Number::ONE],
            &Control::default(),
        ) else {
            panic!("a root")
        };
        let basis = [
            scale.into(),
            zeta.clone(),
            root.clone(),
            &zeta.power(3).unwrap() * &root,
        ];
        let elements: Vec<Number> = coordinates
            .chunks(4)
            .map(|chunk| basis.iter().zip(numbers(chunk)).map(|(a, b)| a * &b).sum())
            .collect();
        field_axioms(&elements[0], &elements[1], &elements[2]);
    }

    #[test]
    fn polynomials_form_a_ring(
        a in large_polynomial(),
        b in large_polynomial(),
        c in large_polynomial(),
    ) {
        let control = Control::default();
        let times = |a: &Polynomial, b: &Polynomial| a.times(b, &control).unwrap();
        prop_assert_eq!(times(&times(&a, &b), &c), times(&a, &times(&c, &b)));
        prop_assert_eq!(times(&a, &(&b + &c)), &times(&a, &b) + &times(&a, &c));
        prop_assert_eq!(&(&a + &b) - &b, a.clone());
        prop_assert_eq!(a.power(3, &control).unwrap(), times(&a, &times(&a, &a)));
        let x = coordinates("x")[0];
        prop_assert_eq!(
            times(&a, &b).derivative(x),
            &times(&a.derivative(x), &b) + &times(&a, &b.derivative(x))
        );
        if b.degree() > 0 {
            prop_assert_eq!(
                times(&a, &b).exact_quotient(&b, &control).unwrap(),
                Some(a.clone())
            );
            prop_assert_eq!(
                (&times(&a, &b) + &Polynomial::one())
                    .exact_quotient(&b, &control)
                    .unwrap(),
                None
            );
        }
    }

    #[test]
    fn bareiss_agrees_with_laplace(entries in prop::collection::vec(small_polynomial(1), 16)) {
        let matrix = Matrix::from_fn(4, 4, |row, column| entries[4 * row + column].clone());
        prop_assert_eq!(
            matrix.determinant(&Control::default()).unwrap(),
            plain_determinant(&matrix)
        );
    }

    #[test]
    fn membership_agrees_with_plain_buchberger(
        generators in [small_polynomial(1), small_polynomial(1)],
        factors in [small_polynomial(2), small_polynomial(2)],
        other in small_polynomial(2),
    ) {
        let control = Control::default();
        let planted = &generators[0].times(&factors[0], &control).unwrap()
            + &generators[1].times(&factors[1], &control).unwrap();
        let ideal = Ideal::new(generators.to_vec(), [], None);
        let contains = |candidate: &Polynomial| {
            ideal
                .first_outside(std::slice::from_ref(candidate), None, &control)
                .unwrap()
                .is_none()
        };
        prop_assert!(contains(&planted));
        prop_assert_eq!(
            contains(&(&planted + &other)),
            plain_membership(&generators, &other)
        );
    }

    #[test]
    fn the_hilbert_series_counts_standard_monomials(
        powers in [1u32..6, 1u32..6, 1u32..6],
        more in prop::collection::vec([0u32..5, 0u32..5, 1u32..5], 0..5),
    ) {
        let monomial = |exponents: [u32; 3]| {
            coordinates("x y z")
                .into_iter()
                .zip(exponents)
                .collect::<Monomial>()
        };
        let pure = [[powers[0], 0, 0], [0, powers[1], 0], [0, 0, powers[2]]];
        let generators: Vec<Monomial> = pure.into_iter().chain(more).map(monomial).collect();
        let count = (0..216)
            .filter(|index| {
                !generators.iter().any(|generator| {
                    generator.divides(&monomial([index / 36, index / 6 % 6, index % 6]))
                })
            })
            .count();
        let measure = |variables| {
            hilbert::dimension_and_degree(generators.clone(), variables, &Control::default())
                .unwrap()
        };
        prop_assert_eq!(
            (measure(3), measure(5)),
            (
                Some((0, (count as i64).into())),
                Some((2, (count as i64).into()))
            )
        );
    }

    #[test]
    fn a_planted_linear_system_is_solved(
        rows in prop::collection::vec(prop::collection::vec(-2i64..3, 6), 1..9),
        planted in prop::collection::vec(rational(), 6),
    ) {
        let vector = |values: Vec<Number>| (0..).zip(values).collect::<Combination<usize>>();
        let (planted, rows): (_, Vec<_>) = (
            vector(planted.into_iter().map(Into::into).collect()),
            rows.iter().map(|row| vector(numbers(row))).collect(),
        );
        let mut equations: Vec<_> = rows
            .iter()
            .map(|row| row - &Combination::term(echelon::CONSTANT, echelon::dot(row, &planted)))
            .collect();
        let solution = echelon::solve(equations.clone(), &Control::default())
            .unwrap()
            .unwrap();
        prop_assert!(
            rows.iter()
                .all(|row| echelon::dot(row, &solution) == echelon::dot(row, &planted))
        );
        equations.push(&equations[0] + &Combination::term(echelon::CONSTANT, Number::ONE));
        prop_assert_eq!(
            echelon::solve(equations, &Control::default()).unwrap(),
            None
        );
    }

    #[test]
    fn a_planted_factor_is_found(
        first in prop::collection::vec(-9i64..10, 1..4),
        second in prop::collection::vec(-9i64..10, 1..5),
        leading in 1i64..5,
    ) {
        let planted = POLYNOMIALS.multiply(
            &numbers(&[first, vec![leading]].concat()),
            &numbers(&[second, vec![1]].concat()),
        );
        let Ok(Adjoined::Reducible(factor)) =
            Tower::default().adjoin(constant(0), &planted, &Control::default())
        else {
            panic!("no factor of {planted:?}")
        };
        let factor = Polynomial::univariate(&factor, constant(0));
        let product: Polynomial = planted
            .iter()
            .zip(0..)
            .map(|(value, degree)| (Monomial::power(constant(0), degree), value.clone()))
            .collect();
        prop_assert!(
            (1..product.degree()).contains(&factor.degree())
                && product
                    .exact_quotient(&factor, &Control::default())
                    .unwrap()
                    .is_some()
        );
    }
}

#[test]
fn irreducible_polynomials_that_split_modulo_every_prime_are_accepted() {
    for coefficients in [
        &[1, 0, 0, 0, 1][..],
        &[1, 0, -10, 0, 1],
        &[576, 0, -960, 0, 352, 0, -40, 0, 1],
    ] {
        let outcome =
            Tower::default().adjoin(constant(0), &numbers(coefficients), &Control::default());
        assert!(matches!(outcome, Ok(Adjoined::Root(_))));
    }
}

#[test]
fn roots_of_unity_are_consistent_in_any_order() {
    for orders in [[4, 6, 12], [12, 4, 6], [5, 10, 15], [9, 3, 4], [8, 2, 1]] {
        let mut tower = Tower::default();
        let roots = orders.map(|order| {
            tower
                .root_of_unity(constant(order as usize), order, &Control::default())
                .unwrap()
        });
        let common = orders.into_iter().fold(1, num_integer::lcm);
        let finest = tower
            .root_of_unity(constant(0), common, &Control::default())
            .unwrap();
        assert!((1..common).all(|exponent| !finest.power(exponent).unwrap().is_one()));
        assert_eq!(
            roots,
            orders.map(|order| finest.power(common / order).unwrap())
        );
        assert!(finest.power(common).unwrap().is_one());
    }
}

#[test]
fn weights_are_found_wherever_positive_ones_exist() {
    let find = |text, names| {
        weights::positive_weights(
            &[polynomial(text)],
            &coordinates(names),
            &Control::default(),
        )
        .unwrap()
    };
    assert_eq!(find("x^3 + x*y^3 - z^2", "x y z"), Some(vec![6, 4, 9]));
    assert_eq!(find("x^5 + y*z", "x y z"), Some(vec![2, 5, 5]));
    assert_eq!(find("x^2 - y^2 - y^3", "x y"), None);
    assert_eq!(find("x + x*y", "x y"), None);
    // The projection of equal weights has a negative entry here.
    let skew = find("x^3*y*z*v*w + t", "x y z v w t").unwrap();
    assert!(
        skew.iter().all(|&weight| weight > 0)
            && 3 * skew[0] + skew[1..5].iter().sum::<i64>() == skew[5]
    );
}
