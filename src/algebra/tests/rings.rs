//! The rings against their axioms, and each method over them against a plain one or a planted answer.

use num_bigint::BigInt;

use super::fields::TestField;
use super::{coordinates, polynomial, prime_field};
use crate::algebra::factor::frobenius_roots::FrobeniusRoots;
use crate::algebra::factor::polynomials::factor_over_tower;
use crate::algebra::finite::cantor_zassenhaus::{irreducible_factors, irreducible_polynomial};
use crate::algebra::finite::tower::FiniteTower;
use crate::algebra::finite::zech::ZechField;
use crate::algebra::gcd::multivariate::common_divisor;
use crate::algebra::gcd::resultant::resultant;
use crate::algebra::ideal::f4::leading_ideal;
use crate::algebra::ideal::monomial_table::WeightOrder;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::number::coefficient::Numbers;
use crate::algebra::number::numbers::{sparse_product, sparse_quotient};
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::ring::integers::{Integers, IntegersModulo};
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::univariate::arithmetic::Polynomials;
use crate::algebra::univariate::quotient::Quotient;
use crate::algebra::{
    Combination, GroundField, Leading, Matrix, Monomial, Number, POLYNOMIALS, Polynomial, Prime,
    Pseudorandom, StandardBasis, Variable, Window, first_relation, relations,
};
use crate::control::Control;

fn check_ring<R: Ring>(ring: &R, mut random: impl FnMut() -> R::Element) {
    for _ in 0..50 {
        let (a, b, c) = (random(), random(), random());
        assert_eq!(ring.times(&a, &b), ring.times(&b, &a));
        assert_eq!(
            ring.times(&ring.times(&a, &b), &c),
            ring.times(&a, &ring.times(&b, &c))
        );
        assert_eq!(
            ring.plus(&ring.plus(&a, &b), &c),
            ring.plus(&a, &ring.plus(&b, &c))
        );
        assert_eq!(
            ring.dot([(&a, &b), (&a, &c)].into_iter()),
            ring.times(&a, &ring.plus(&b, &c))
        );
        assert_eq!(ring.times(&a, &ring.one()), a);
        assert!(ring.is_zero(&ring.plus(&a, &ring.negated(&a))));
        if let Ok(inverse) = ring.inverse(&a) {
            assert_eq!(ring.times(&a, &inverse), ring.one());
        }
    }
    // The lengths lie on both sides of those from which products and remainders are fast.
    let polynomials = Polynomials(ring);
    for length in [1, 5, 40, 600] {
        let mut monic = |length| {
            (0..length)
                .map(|_| random())
                .chain([ring.one()])
                .collect::<Vec<_>>()
        };
        let (a, b, remainder) = (monic(length), monic(2 * length + 7), monic(length - 1));
        let product = polynomials.multiply(&a, &b);
        assert_eq!(product, polynomials.sum_of_products([(&a, &b)].into_iter()));
        let dividend = polynomials.add(&product, &remainder);
        assert_eq!(
            polynomials.divide(&dividend, &a),
            (b.clone(), remainder.clone())
        );
        assert_eq!(
            Quotient::new(ring, &a).unwrap().divide(&dividend),
            (b, remainder)
        );
    }
}

fn finite_field(prime: u64, degrees: &[usize]) -> FiniteTower {
    degrees
        .iter()
        .fold(FiniteTower::new(Prime(prime)), |tower, &degree| {
            let relation = irreducible_polynomial(&tower, degree, &Control::default()).unwrap();
            tower.extended(relation)
        })
}

fn check_finite_field(field: &impl FiniteRing) {
    let mut rng = Pseudorandom::new(1);
    check_ring(field, || field.random(&mut rng));
    for element in (0..20).map(|_| field.random(&mut rng)) {
        assert_eq!(field.power(&element, &field.size()), element);
        assert_eq!(field.inverse(&element).is_err(), field.is_zero(&element));
        assert_eq!(field.element(&field.coordinates(&element)), element);
    }
}

#[test]
fn every_ring_keeps_the_axioms() {
    for prime in [2, 32003, (1 << 61) - 1] {
        check_finite_field(&PrimeField::new(Prime(prime)));
    }
    for tower in [finite_field(2, &[5]), finite_field(3, &[2, 2])] {
        check_finite_field(&tower);
        check_finite_field(&ZechField::new(&tower));
    }
    let mut rng = Pseudorandom::new(2);
    let mut integer = || BigInt::from(rng.step()) * (rng.step() as i64 - (1 << 60));
    check_ring(&Integers, &mut integer);
    let modular = IntegersModulo(BigInt::from(4099).pow(7));
    check_ring(&modular, || modular.total(integer()));
    check_ring(&Numbers, || {
        Number::ratio((rng.step() % 19) as i64 - 9, 1 + (rng.step() % 3) as i64)
    });
}

/// By Gauss, t^(q^n) - t has as many factors of the degree d as there are necklaces of d beads.
#[test]
fn finite_fields_have_the_right_numbers_of_irreducible_polynomials() {
    for (field, size, expected) in [
        (
            finite_field(2, &[]),
            256,
            vec![(1, 2), (2, 1), (4, 3), (8, 30)],
        ),
        (finite_field(3, &[2]), 81, vec![(1, 9), (2, 36)]),
        (finite_field(5, &[]), 125, vec![(1, 5), (3, 40)]),
    ] {
        let all_irreducibles = [
            vec![field.integer(0)],
            Polynomials(&field).binomial(size - 1, &field.one()),
        ]
        .concat();
        let square = Polynomials(&field).multiply(&all_irreducibles, &all_irreducibles);
        let factors = irreducible_factors(&field, &square, &Control::default()).unwrap();
        let runs = factors.chunk_by(|a, b| a.len() == b.len());
        assert_eq!(
            runs.map(|run| (run[0].len() - 1, run.len()))
                .collect::<Vec<_>>(),
            expected
        );
        assert_eq!(Polynomials(&field).product(&factors), all_irreducibles);
    }
}

fn product(factors: &[&Sparse<Number>]) -> Sparse<Number> {
    let times = |a, b: &&Sparse<Number>| sparse_product(&a, b, &Control::default()).unwrap();
    factors[1..].iter().fold(factors[0].clone(), times)
}

#[test]
fn a_planted_common_divisor_is_found_over_every_field() {
    let control = Control::default();
    for mut field in TestField::all() {
        for variables in [2, 3, 4, 5] {
            let [a, b, c, d] =
                [0, 1, 2, 3].map(|linear| field.irreducible(variables, linear % variables));
            if a == c || b == d || a == b || c == d || a == d {
                continue;
            }
            let shared = product(&[&b, &c]);
            let (first, second) = (product(&[&shared, &a]), product(&[&shared, &d, &b]));
            let found = common_divisor(&first, &second, &control).unwrap();
            assert_eq!(found.divisor, shared);
            assert_eq!(found.cofactors, [a.clone(), product(&[&d, &b])]);
            assert_eq!(sparse_quotient(&second, &a, &control).unwrap(), None);
        }
    }
}

#[test]
fn planted_factors_are_found_over_every_field() {
    for mut field in TestField::all() {
        for variables in [2, 2, 3, 4] {
            let mut planted: Vec<(Sparse<Number>, u32)> = Vec::new();
            for (linear, multiplicity) in [1, 1, 2].into_iter().enumerate() {
                let factor = field.irreducible(variables, linear % variables);
                if planted.iter().all(|(known, _)| *known != factor) {
                    planted.push((factor, multiplicity));
                }
            }
            let copies = planted
                .iter()
                .flat_map(|(factor, count)| vec![factor; *count as usize]);
            let polynomial = product(&copies.collect::<Vec<_>>());
            let found =
                factor_over_tower(field.tower.levels(), &polynomial, &Control::default()).unwrap();
            assert_eq!(found.len(), planted.len());
            for (factor, multiplicity) in found {
                assert!(planted.contains(&(factor.monic(&Numbers).unwrap(), multiplicity)));
            }
        }
    }
}

#[test]
fn an_interpolated_relation_is_that_of_plain_elimination() {
    let control = Control::default();
    for mut field in TestField::all() {
        for (rows, columns) in [(2, 3), (1, 4), (3, 4), (4, 4), (3, 5)] {
            let mut entry = || {
                let (a, b, c) = (field.number(), field.number(), field.number());
                (&a * &b).over(&c).unwrap_or(a)
            };
            let mut vector = || {
                (0..rows)
                    .map(|row| (row, entry()))
                    .collect::<Combination<usize>>()
            };
            let vectors: Vec<_> = (0..columns).map(|_| vector()).collect();
            let expected = relations(&vectors, &control).unwrap().into_iter().next();
            let expected = expected.map(|relation| relation.image(field.tower.ground).unwrap());
            let found = first_relation(&vectors, &control).unwrap();
            let monic = found.map(|relation| POLYNOMIALS.monic(&relation).unwrap());
            assert_eq!(
                monic.map(|relation| (0..).zip(relation).collect()),
                expected
            );
        }
    }
}

#[test]
fn f4_has_the_leading_monomials_of_buchberger() {
    let (control, mut rng) = (Control::default(), Pseudorandom::new(6));
    let weighted: Vec<(Variable, i64)> = coordinates("x y z").into_iter().map(|x| (x, 1)).collect();
    for round in 0..40 {
        let field = if round % 2 == 0 {
            GroundField::Rationals
        } else {
            prime_field(7)
        };
        let mut term = || {
            let [c, i, j, k] = [9, 3, 3, 3].map(|bound| rng.step() % bound);
            format!("{}*x^{i}*y^{j}*z^{k}", c + 1)
        };
        let mut generator = || {
            polynomial(&[term(), term(), term()].join(" + "))
                .image(field)
                .unwrap()
        };
        let mut generators: Vec<Polynomial> = (0..3).map(|_| generator()).collect();
        generators.retain(|generator| !generator.is_zero());
        let sorted = |mut monomials: Vec<Monomial>| {
            monomials.sort();
            monomials
        };
        let by_f4 = leading_ideal(
            &generators,
            WeightOrder::heaviest_first(weighted.clone()),
            &control,
        );
        let basis = StandardBasis::new(
            &generators,
            &weighted,
            Leading::Weight,
            Window::default(),
            &control,
        );
        assert_eq!(
            sorted(by_f4.unwrap()),
            sorted(basis.unwrap().leading_monomials())
        );
    }
}

#[test]
fn a_long_sum_is_the_plain_one_over_every_field() {
    for mut field in TestField::all() {
        for length in [1, 2, 5, 12] {
            let mut factor = || {
                let (a, b) = (field.number(), field.number());
                match field.below(5) {
                    0 => a.over(&b).unwrap_or(a),
                    1 => 3.into(),
                    2 => &a * &Number::from(7).power(40).unwrap(),
                    _ => &a * &b,
                }
            };
            // The second factor stands for a stored coefficient, so in characteristic p it must be
            // a residue and not a plain integer.
            let pairs: Vec<_> = (0..length).map(|_| (factor(), factor())).collect();
            let one = field.tower.ground.one();
            let pairs: Vec<_> = pairs.into_iter().map(|(a, b)| (a, &b * &one)).collect();
            let plain: Number = pairs.iter().map(|(a, b)| a * b).sum();
            assert_eq!(Numbers.dot(pairs.iter().map(|(a, b)| (a, b))), plain);
        }
    }
}

#[test]
fn exactly_the_p_th_powers_have_roots() {
    let control = Control::default();
    for mut field in TestField::all() {
        let prime @ 2..=3 = field.tower.ground.characteristic() else {
            continue;
        };
        let roots = FrobeniusRoots::new(field.tower.levels(), prime as u32, &control).unwrap();
        for _ in 0..20 {
            let (a, b) = (field.number(), field.number());
            let root = a.over(&b).unwrap_or(a);
            assert_eq!(
                roots.of(&root.power(prime).unwrap(), &control).unwrap(),
                Some(root)
            );
        }
        // In each of these fields with moduli, the last generator generates all the others.
        let last = field
            .tower
            .levels()
            .last()
            .map(|level| level.generator_value());
        if let Some(modulus) = last.filter(Number::has_moduli) {
            assert_eq!(roots.of(&modulus, &control).unwrap(), None);
        }
    }
}

#[test]
fn a_resultant_is_the_determinant_of_sylvester() {
    let (control, x) = (Control::default(), coordinates("x")[0]);
    for mut field in TestField::all().into_iter().take(6) {
        for (m, n) in [(1, 0), (3, 0), (2, 1), (4, 2), (5, 3), (4, 3)] {
            // Many coefficients vanish, so that degrees fall by more than one in a step.
            let one = field.tower.ground.one();
            let mut random = |degree: usize| -> Vec<Vec<Number>> {
                let lower = (0..degree).map(|_| {
                    let length = field.below(3);
                    POLYNOMIALS.trimmed((0..length).map(|_| field.number()).collect())
                });
                lower.chain([vec![one.clone(); 2]]).collect()
            };
            let (f, g) = (random(m), random(n));
            let sylvester = Matrix::from_fn(m + n, m + n, |row, column| {
                let (coefficients, shift) = if row < n { (&f, row) } else { (&g, row - n) };
                let entry = column
                    .checked_sub(shift)
                    .and_then(|degree| coefficients.get(degree));
                Polynomial::univariate(entry.map_or(&[], Vec::as_slice), x)
            });
            let expected = sylvester.determinant(&control).unwrap();
            let found = Polynomial::univariate(&resultant(f, g, &control).unwrap(), x);
            assert!(found == expected || found == -&expected, "{m}, {n}");
        }
    }
}
