//! Planted products are factored, over every kind of field.

use crate::support::random::Random;
use crate::support::{algebra_script, json, run};

/// Each is irreducible over every field, since it is linear in some variable and has no content.
const IRREDUCIBLE: [&str; 6] = [
    "x + c*y",
    "x*y + c",
    "z + x^2*y - c",
    "c*x*z + y^2 + 1",
    "y",
    "x*y + y*z + c*z*x",
];

#[test]
fn planted_factors_are_found() {
    for field in [
        "let c = 3/2",
        "constant c where c^3 == 2",
        "modulus m; let c = m/(m + 1)",
        "modulus m; modulus c where c^2 == m",
        "characteristic 32003; let c = 5",
        "characteristic 3; let c = 2",
        "characteristic 2; constant c where c^2 + c + 1 == 0",
    ] {
        for seed in 0..4 {
            let mut random = Random(seed);
            let first = random.below(6);
            let [f, g] =
                [first, (first + random.between(1, 5)) % 6].map(|index| IRREDUCIBLE[index]);
            json(&format!(
                "{field}; symbol x, y, z\nlet F = factor(({f})^2*({g}))\nassert count(F) == 2\n\
                 for p in F {{ assert degree(if(p[2] == 2, {f}, {g})/p[1]) == 0 }}\nassert F[1][2] + F[2][2] == 3"
            ));
        }
    }
}

#[test]
fn factors_depend_on_the_field() {
    for (script, expected) in [
        (
            "symbol x, y; print factor(2*x^4 + 8*y^4)",
            "[[x^2 + 2*x*y + 2*y^2, 1], [x^2 - 2*x*y + 2*y^2, 1]]\n# times 2",
        ),
        ("symbol x, y; print count(factor(x^2 + y^2))", "1"),
        (
            "modulus a; modulus b where b^2 == a^3 + 1; symbol x, y, w\nprint [p[2] for p in factor((x^3 + b*w^2*x + b)^2*(x^3 + b*y^2 + w*x*y))]",
            "[1, 2]\n# generic: special values of the moduli can change this",
        ),
        (
            "constant w = root_of_unity(3); symbol x, y, z; print count(factor(x^3 + y^3 + z^3 - 3*x*y*z))",
            "3",
        ),
        (
            "characteristic 5; symbol a, b, c, d, e; print factor(a^5 + b^5 + c^5 + d^5 + e^5)",
            "[[a + b + c + d + e, 5]]",
        ),
        (
            "modulus a; print factor((a^2 - 1)/(2*a^3))",
            "[[a + 1, 1], [a - 1, 1], [a, -3]]\n# times 1/2\n# generic: special values of the moduli can change this",
        ),
    ] {
        assert_eq!(
            run(script, &[]).success().trim().replace(",\n", ","),
            expected
        );
    }
}

#[test]
fn the_scripts_that_lean_on_the_algebra_hold() {
    for name in [
        "factor_sparse",
        "factor_prime_field",
        "factor_algebraic_modulus",
        "factor_function_field",
        "triangular",
    ] {
        run(&algebra_script(name), &[]).success();
    }
}

/// Each splits further at almost every point, or in the extension in which its points lie.
#[test]
fn factors_that_only_seem_to_be_some_are_joined() {
    for (field, polynomial, count) in [
        ("characteristic 2", "x^2 + x*y + y^2", 1),
        ("characteristic 2", "x^63 + y^63", 13),
        ("characteristic 3", "(x^2 + y^2)^3*(x^3 - y*z)", 2),
        ("characteristic 32003", "x^4 - 2*(y + z)*x^2 + (y - z)^2", 1),
        ("characteristic 101", "x^20 - y^20*z", 1),
        ("", "(x^4 - 2*(y + z)*x^2 + (y - z)^2)*(x^2*y - z)", 2),
        ("constant w = root_of_unity(15)", "x^15 - y^15", 15),
        ("characteristic 2", "x^1023 - 1", 107),
        (
            "modulus t; modulus b where b^2 == t",
            "(x + y*z^2 + b*z)^5*(x^2 - t*y^2)",
            3,
        ),
    ] {
        run(
            &format!("{field}\nsymbol x, y, z\nassert count(factor({polynomial})) == {count}"),
            &[],
        )
        .success();
    }
}

/// h(x^p) is a p-th power exactly if the coefficients of the irreducible h are.
#[test]
fn p_th_powers_over_algebraic_moduli() {
    for (relation, polynomial, multiplicities) in [
        ("b^2 == a^3 + a", "x^3 + y^3", "[3]"),
        ("b^2 == a^3 + a", "x^3 + b^3*y^3 + 1/(a + b)^3", "[3]"),
        ("b^2 == a^3 + a", "(x^3 + b*y^3)^2", "[2]"),
        ("b^2 == a^3 + a", "x^6 - (a^3 + a)*y^6", "[1, 1]"),
        ("b^3 == a", "x^9 - a*y^9", "[3]"),
        ("b^3 == a", "x^2 - b^2*y^4", "[1, 1]"),
        ("b^3 == a", "x^2 - b*y^2", "[1]"),
        ("b^6 == a", "x^2 - a*y^2", "[1, 1]"),
    ] {
        json(&format!(
            "characteristic 3\nmodulus a\nmodulus b where {relation}\nsymbol x, y\n\
             assert [pair[2] for pair in factor({polynomial})] == {multiplicities}"
        ));
    }
    json(
        "characteristic 3\nmodulus a\nmodulus b where b^2 == a\nmodulus c where c^3 == b\nassert c^6 == a",
    );
}

#[test]
fn one_long_operation_on_moduli_can_be_stopped() {
    let script = "modulus a, b, c, d\nlet g = (a + 2*b + 3*c + 5*d + 7)^15\n\
                  let f = g*(g + a)\nlet h = g*(g + b)\nfor k in 1..1000 { let q = f/h }";
    let outcome = run(script, &["--timeout", "2", "--format", "json"]);
    assert_eq!(outcome.status, Some(3), "{}", outcome.errors);
    assert_eq!(outcome.lines()[0]["error"]["code"], "timeout");
}

/// Every singular point of a Picard-Fuchs equation is regular, with rational exponents.
#[test]
fn an_operator_with_a_long_singular_point_has_its_table() {
    let script = algebra_script("exponents");
    assert!(run(&script, &[]).success().contains("singular point"));
    let equation = &json(&script)[0];
    let order = equation["coefficients"].as_array().unwrap().len() - 1;
    for point in equation["singular_points"].as_array().unwrap() {
        assert_eq!(point["exponents"].as_array().unwrap().len(), order);
    }
}

#[test]
fn fractions_in_high_powers_cancel() {
    json(
        "modulus a, b\nassert (a^6000 - b^6000)/(a^4000 - b^4000) == (a^4000 + a^2000*b^2000 + b^4000)/(a^2000 + b^2000)",
    );
}

/// Factoring the leading coefficient over a field of degree 240 takes far longer than the operator.
#[test]
fn a_stop_in_the_table_of_exponents_keeps_the_operator() {
    let script = algebra_script("exponents");
    let slow = format!("constant a = root_of_unity(241)\n{script}");
    let lines = run(&slow, &["--timeout", "4", "--format", "json"]).lines();
    assert_eq!(lines[0]["coefficients"], json(&script)[0]["coefficients"]);
    assert!(lines[0]["singular_points"].is_null());
    assert_eq!(lines[1]["error"]["code"], "timeout");
}
