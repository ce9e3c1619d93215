//! Tests of the parts of the modular methods, and of their results against exact arithmetic.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{coordinates, polynomial};
use crate::algebra::error::Result;
use crate::algebra::linear::gauss::{Lu, SparseRow};
use crate::algebra::modular::driver::Problem;
use crate::algebra::modular::random_check::passes_random_check;
use crate::algebra::modular::straight_line::Recorder;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::multivariate::zippel::Sampler;
use crate::algebra::number::chinese_remainders::ChineseRemainders;
use crate::algebra::number::coefficient::Numbers;
use crate::algebra::ring::axioms::{FiniteRing, Ring};
use crate::algebra::ring::prime::large_primes;
use crate::algebra::ring::prime_field::PrimeField;
use crate::algebra::{
    Combination, Echelon, Number, Prime, Pseudorandom, Row, Solutions, Tower, has_relations, solve,
};
use crate::control::Control;

/// Random sparse rows, in which about half of the entries are zero.
fn random_rows(count: usize, width: usize, rng: &mut Pseudorandom) -> Vec<Row> {
    let mut entry = |column| {
        (
            column,
            Number::from([0, 0, 0, 1, -2, 3][rng.step() as usize % 6]),
        )
    };
    let mut row = |_| {
        (0..width)
            .map(&mut entry)
            .filter(|(_, value)| !value.is_zero())
            .collect()
    };
    (0..count).map(&mut row).collect()
}

#[test]
fn the_lu_decomposition_agrees_with_the_echelon_form() {
    let (control, mut rng) = (Control::default(), Pseudorandom::new(8));
    for (count, width) in (0..60).map(|k| (1 + k % 7, 1 + k % 5)) {
        let (rows, mut lu, mut echelon) = (
            random_rows(count, width, &mut rng),
            Lu::new(width),
            Echelon::new(),
        );
        for row in &rows {
            let vector = Combination::from(row.clone());
            assert_eq!(
                lu.remainder(&Numbers, row),
                echelon.reduce(vector.clone(), &control).unwrap().to_vec()
            );
            assert_eq!(
                lu.insert(&Numbers, row).unwrap(),
                echelon.insert(vector, &control).unwrap().is_some()
            );
        }
        for row in &rows {
            let terms = lu.independent_rows().zip(lu.solve(&Numbers, row));
            let multiples = terms
                .flat_map(|(place, factor)| Combination::from(rows[place].clone()).scaled(&factor));
            assert_eq!(multiples.collect::<Combination<usize>>().to_vec(), *row);
        }
        assert_eq!(lu.null_vectors(&Numbers).count(), width - lu.rank());
        for vector in lu.null_vectors(&Numbers) {
            let expected = echelon.null_vector(vector.len() - 1);
            assert_eq!((0..).zip(vector).collect::<Combination<usize>>(), expected);
        }
        let (rows, relations) = (Vec::from_iter(&rows), count - lu.rank());
        assert!(has_relations(&rows, width, relations, &control).unwrap());
        assert!(!has_relations(&rows, width, relations + 1, &control).unwrap());
    }
}

#[test]
fn a_recorded_elimination_holds_for_other_entries() {
    fn last_row_by_the_others<R: Ring>(ring: &R, entries: &[R::Element]) -> Vec<R::Element> {
        let rows: Vec<SparseRow<_>> = entries
            .chunks(4)
            .map(|row| (0..).zip(row.to_vec()).collect())
            .collect();
        let mut lu = Lu::new(4);
        rows[..4]
            .iter()
            .for_each(|row| assert!(lu.insert(ring, row).unwrap()));
        lu.solve(ring, &rows[4])
    }
    let (field, mut rng) = (PrimeField::new(Prime(1_000_003)), Pseudorandom::new(9));
    let recorder = Recorder::new(field);
    let inputs = recorder.inputs(&Vec::from_iter((0..20).map(|_| field.random(&mut rng))));
    let outputs = last_row_by_the_others(&recorder, &inputs);
    let hilbert: Vec<Number> = (0..20)
        .map(|k| Number::ratio(1, 1 + k / 4 + k % 4))
        .collect();
    let found = recorder.finish(&outputs).run(&Numbers, &hilbert).unwrap();
    assert_eq!(found, last_row_by_the_others(&Numbers, &hilbert));
}

/// Numerators and denominators of 600 bits would take 20 primes one by one.
#[test]
fn integers_and_shared_denominators_need_few_primes() {
    let power = |base: i32, exponent: u32| BigInt::from(base).pow(exponent);
    let values = [
        (power(-3, 379), power(1, 1)),
        (power(2, 3), power(5, 258)),
        (power(7, 213), power(5, 258)),
        (power(0, 1), power(1, 1)),
    ];
    let values = values.map(|(numerator, denominator)| BigRational::new(numerator, denominator));
    let mut remainders = ChineseRemainders::new(values.len());
    for (count, prime) in (1..=12).zip(large_primes()) {
        remainders.add(
            &values
                .each_ref()
                .map(|value| prime.of_rational(value).unwrap()),
            prime,
        );
        assert!(count > 9 || remainders.rationals().is_none());
    }
    assert_eq!(remainders.rationals().unwrap(), values);
}

#[test]
fn the_random_check_refuses_an_answer_that_the_first_primes_confirm() {
    struct Constant(Number);
    impl Problem for Constant {
        fn solve<R: FiniteRing>(
            &self,
            _: &mut Sampler<'_, R>,
            reduce: &dyn Fn(&Number) -> Result<R::Element>,
        ) -> Result<Option<Vec<Sparse<R::Element>>>> {
            Ok(Some(vec![Sparse::univariate(&[reduce(&self.0)?], 1)]))
        }
    }
    let product: BigInt = large_primes()
        .take(20)
        .map(|prime| BigInt::from(prime.0))
        .product();
    let (problem, control) = (Constant(Number::from(product + 1)), Control::default());
    let passes = |value: Number| {
        passes_random_check(&problem, &[Sparse::univariate(&[value], 1)], 2000, &control).unwrap()
    };
    assert!(passes(problem.0.clone()) && !passes(Number::ONE));
}

/// The systems are too small for primes, unless the control says otherwise.
#[test]
fn solutions_through_primes_are_those_of_the_traces() {
    let weighted: Vec<_> = coordinates("x y z").into_iter().map(|x| (x, 1)).collect();
    for system in [
        "3*x^2 + y*z - 7, 5*y^2 + x*z + 2*x - 1, z^2 + 11*x*y + y - 4",
        // No variable tells the solutions apart.
        "x^2 - 2, y^2 - 3, z^2 - z",
        "x^3 + y^2 - 1, 2*y^2 - z, z^3 - 5*z + 1",
        // Some solutions are double.
        "x^2 - y, y^2 - y, z^2 - x - 3",
        // The first prime divides a denominator, and the discriminant.
        "2305843009213693951*x^2 - y, y^2 + x - 1, z - x*y",
        "x - y, y - z, z^2 - 2305843009213693951",
    ] {
        let generators: Vec<_> = system.split(", ").map(polynomial).collect();
        let sets = |control: &Control| {
            let found = solve(
                &generators,
                &weighted,
                &[polynomial("x*y*z + 2*x")],
                &Tower::default(),
                control,
            );
            let Solutions::Isolated(sets) = found.unwrap() else {
                panic!("{system} has a curve of solutions");
            };
            Vec::from_iter(sets.into_iter().map(|set| {
                (
                    set.minimal,
                    set.multiplicity,
                    set.numerators,
                    set.denominator,
                )
            }))
        };
        let through_primes = Control::with_settings("solving_through_primes=on");
        assert_eq!(sets(&through_primes), sets(&Control::default()), "{system}");
    }
}
