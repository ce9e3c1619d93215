//! A tower of constants is always a field: a reducible polynomial is refused with a factor.

use crate::support::random::Random;
use crate::support::{failure, json};

fn square_roots(radicands: &[i64]) -> String {
    radicands
        .iter()
        .enumerate()
        .map(|(index, radicand)| format!("constant r{index} where r{index}^2 == {radicand}\n"))
        .collect()
}

/// The last constant is refused, the hint can be followed, and the constant is then a root of the
/// first polynomial.
fn is_refused(tower: &str, polynomial: &str) {
    let error = failure(&format!("{tower}constant t where {polynomial} == 0"), 1);
    assert_eq!(error["code"], "reducible", "{tower}{polynomial}");
    let declaration = error["help"]
        .as_str()
        .unwrap()
        .split_once("such as: ")
        .unwrap()
        .1;
    json(&format!("{tower}{declaration}\nassert {polynomial} == 0"));
}

/// By Gauss, the n-th roots of unity hold the square root of d exactly if its discriminant divides
/// n.
#[test]
fn square_roots_in_cyclotomic_fields_are_found() {
    for order in [5, 7, 8, 11, 12, 15, 20, 21, 24, 40, 60, 101] {
        for radicand in [-11i64, -7, -3, -2, 2, 3, 5, 6, 15, 101] {
            let discriminant = if radicand.rem_euclid(4) == 1 {
                radicand
            } else {
                4 * radicand
            };
            let (tower, polynomial) = (
                format!("constant z = root_of_unity({order})\n"),
                format!("t^2 - ({radicand})"),
            );
            if order % discriminant != 0 {
                json(&format!("{tower}constant t where {polynomial} == 0"));
            } else {
                is_refused(&tower, &polynomial);
            }
        }
    }
}

#[test]
fn products_of_square_roots_are_found_and_new_ones_are_accepted() {
    is_refused(&square_roots(&[2, 3, 5, 7]), "t^2 - 6");
    is_refused(&square_roots(&[2, 3, 5, 7]), "t^2 - 210");
    is_refused(&square_roots(&[2, 3, 5, 7, 11, 13, 17]), "t^2 - 34");
    json(&square_roots(&[2, 3, 5, 7, 11, 13, 17, 19]));
}

#[test]
fn planted_factors_with_huge_coefficients_or_high_degrees_are_found() {
    let mut random = Random(21);
    for round in 0..12 {
        let tower = ["", "constant a where a^3 == 2\n"][round % 2];
        let mut factor = |degree: usize| {
            let unit = if tower.is_empty() { "1/3" } else { "a" };
            let term = |power: usize| format!("({}^30 - {unit})*t^{power}", random.between(2, 30));
            format!(
                "(t^{degree} + {})",
                (0..degree.min(2)).map(term).collect::<Vec<_>>().join(" + ")
            )
        };
        is_refused(
            tower,
            &format!("{}*{}", factor(1 + round % 3), factor(2 + round / 4)),
        );
    }
    is_refused("", "(t^40 - t - 1)*(t^41 - 3)");
    is_refused("", "(t^2 - 2)^3*(t^2 - 3)^2");
}

#[test]
fn a_root_of_unity_after_a_constant_that_is_tied_to_it_keeps_the_field() {
    for (radicand, order, sum) in [
        (2, 8, "z + 1/z"),
        (5, 15, "1 + 2*z^3 + 2/z^3"),
        (2, 40, "z^5 + 1/z^5"),
        (3, 132, "z^11 + 1/z^11"),
    ] {
        json(&format!(
            "{}constant z = root_of_unity({order})\nassert {sum} == r0",
            square_roots(&[radicand])
        ));
    }
}

#[test]
fn a_constant_that_is_declared_again_takes_its_name_along() {
    let tower = "constant r where r^2 == 2; let old = r; constant r where r^2 == 3\n";
    let script = format!(
        "{tower}print old, r; assert r_ == old and r^2 == 3; constant r where r^2 == 2; print old, r"
    );
    let printed: Vec<_> = json(&script)
        .iter()
        .map(|line| line["value"].clone())
        .collect();
    assert_eq!(printed, ["r_ r", "r r"]);
    is_refused(tower, "t^2 - 2");
    is_refused(tower, "t^2 - 6");
    json(
        "superpotential W(x) = x^3\nfor k in [2, 8, 18] { constant r where r^2 == k\n\
         assert weff(factorization(r*x)) == u11^4/(4*k^2) }",
    );
}
