//! The methods on both sides of a threshold, on one input.

use super::fields::TestField;
use crate::algebra::factor::constants::factors_over_constants;
use crate::algebra::factor::rational;
use crate::algebra::multivariate::sparse::Sparse;
use crate::algebra::number::numbers::{sparse_product, sparse_quotient};
use crate::algebra::{Combination, Conjugates, GroundField, Number, POLYNOMIALS, Pseudorandom};
use crate::control::Control;

/// Runs some work with a choice switched off, and then on.
fn off_and_on<T>(choice: &str, work: impl Fn(&Control) -> T) -> [T; 2] {
    ["off", "on"].map(|answer| work(&Control::with_settings(&format!("{choice}={answer}"))))
}

#[test]
fn factors_over_a_finite_field_depend_on_no_table() {
    for mut field in TestField::all() {
        let levels = field.tower.of_constants().levels().to_vec();
        if field.tower.ground == GroundField::Rationals || levels.len() < field.tower.levels().len()
        {
            continue;
        }
        let mut monic: Vec<Number> = (0..30).map(|_| field.number()).collect();
        monic.push(field.tower.ground.one());
        for choice in ["zech_tables", "frobenius_matrix"] {
            let factors = |control: &Control| factors_over_constants(&levels, &monic, control);
            let [plain, tabulated] = off_and_on(choice, |control| factors(control).unwrap());
            assert!(plain.len() > 1);
            assert_eq!(plain, tabulated);
        }
    }
}

/// t^24 - 1 has a cyclotomic factor for each divisor of 24.
#[test]
fn the_first_good_prime_gives_the_factors_of_the_best() {
    let (monic, control) = (POLYNOMIALS.binomial(24, &Number::ONE), Control::default());
    for method in [rational::factors, rational::unordered_factors] {
        let factors = method(&monic, &control).unwrap();
        assert_eq!(factors.len(), 8);
        for order in [1, 2, 3, 4, 6, 8, 12, 24] {
            assert!(factors.contains(&POLYNOMIALS.cyclotomic(order)));
        }
    }
}

/// Putting x^1000 for each x leaves the same products of terms, in a box too large for a table.
#[test]
fn a_table_and_a_tree_give_the_same_product() {
    let control = Control::default();
    let stretched = |polynomial: &Sparse<Number>| {
        polynomial.map_exponents(|exponents| exponents.iter().map(|k| 1000 * k).collect())
    };
    for mut field in TestField::all() {
        let (a, b) = (field.irreducible(2, 0), field.irreducible(2, 1));
        let product = sparse_product(&a, &b, &control).unwrap();
        let [a, b, product] = [&a, &b, &product].map(stretched);
        assert_eq!(sparse_product(&a, &b, &control).unwrap(), product);
        assert_eq!(sparse_quotient(&product, &a, &control).unwrap(), Some(b));
    }
}

/// `multiply` takes Kronecker's substitution or flattens the moduli, and `sum_of_products` never does.
#[test]
fn long_products_over_every_field_are_the_plain_ones() {
    for mut field in TestField::all() {
        let has_levels = !field.tower.levels().is_empty();
        let fraction = field.tower.ground.image(&Number::ratio(1, 7)).unwrap();
        for scale in [field.tower.ground.one(), fraction] {
            let mut polynomial = || {
                let length = if has_levels { 20 } else { 300 };
                POLYNOMIALS.trimmed((0..length).map(|_| &field.number() * &scale).collect())
            };
            let (a, b) = (polynomial(), polynomial());
            let plain = POLYNOMIALS.sum_of_products([(&a, &b)].into_iter());
            assert_eq!(POLYNOMIALS.multiply(&a, &b), plain);
        }
    }
}

#[test]
fn a_long_list_of_terms_is_sorted_as_its_halves_are() {
    let mut rng = Pseudorandom::new(5);
    let terms = Vec::from_iter((0..40_000).map(|k| (rng.step() % 9_000, Number::from(k))));
    let (first, second) = terms.split_at(20_000);
    let [whole, first, second] =
        [&terms[..], first, second].map(|part| Combination::from(part.to_vec()));
    assert_eq!(whole, &first + &second);
}

/// At a root t of t^5 - t - 1, the value (t^3 + 2)/(3 t + 1) times its denominator is its numerator.
#[test]
fn lifting_and_elimination_divide_conjugate_values_alike() {
    let numbers = |values: &[i64]| Vec::from_iter(values.iter().map(|&value| Number::from(value)));
    let (minimal, numerator, denominator) = (
        numbers(&[-1, -1, 0, 0, 0, 1]),
        numbers(&[2, 0, 0, 1]),
        numbers(&[1, 3]),
    );
    let quotients = off_and_on("dixon_lifting", |control| {
        let numerators = std::slice::from_ref(&numerator);
        let points = Conjugates::new(minimal.clone(), 1, numerators, &denominator, control);
        points.unwrap().numerators.remove(0)
    });
    for quotient in quotients {
        let product = POLYNOMIALS.multiply(&quotient, &denominator);
        assert_eq!(POLYNOMIALS.divide(&product, &minimal).1, numerator);
    }
}
