//! Potentials in different coordinates.

use crate::support::random::Random;
use crate::support::{failure, json, run};

const CHECK: &str =
    "let holds(f, g) = is_equivalent(f, g) and substitute(f, coordinate_change(f, g)) == g\n";

#[test]
fn the_potentials_of_the_paper_are_ours() {
    json(&format!(
        "import std/paper/a4_two_branes\n{CHECK}assert holds(substitute(weff(S), a = 0), substitute(weff(S), a = 1/2))"
    ));
    json(&format!(
        "import std/paper/e6_two_branes\n{CHECK}assert holds(paper_weff, weff(Q1, Q2)) and holds(weff(Q1, Q2), paper_weff)"
    ));
}

#[test]
fn planted_changes_are_found() {
    let systems = [
        (
            "superpotential W(x) = x^5; let f = weff(factorization(x^2), factorization(x))",
            "u11_1 = #*u11_1 + #*u11_2*u22 + #*u22^2, u11_2 = #*u11_2 + u22, u22 = 7*u22 + u11_2, u12 = #*u12 + u21, u21 = 5*u21 + u12",
        ),
        (
            "superpotential W(x) = x^6; bulk B = versal; system S = factorization(x^2) { bulk B }; let f = weff(S)",
            "u11_1 = #*u11_1 + #*u11_2^2 + #*s2, u11_2 = #*u11_2",
        ),
        (
            "import std/ade/e7; let f = weff(E7_6)",
            "u11_1 = #*u11_1 + #*u11_2*u11_3^4 + #*u11_3^9, u11_2 = #*u11_2 + #*u11_3^5, u11_3 = #*u11_3",
        ),
        (
            "symbol x, y, z; let f = x^3 + y^3 + z^3 + 2*x*y*z",
            "x = 9*x + #*y + #*z, y = #*x + 11*y, z = #*y + 7*z",
        ),
        (
            "symbol x, y, z; let f = x^2*z + y^3 + z^6 + y*z^4",
            "y = #*y + #*z^2, z = #*z, x = #*x",
        ),
    ];
    for (seed, (system, change)) in (0..15).zip(systems.iter().cycle()) {
        let mut random = Random(seed);
        let pieces = change.split('#').map(str::to_owned).reduce(|done, next| {
            format!(
                "{done}{}{next}",
                random.pick(&["1", "(-1)", "2", "(-3)", "1/2"])
            )
        });
        json(&format!(
            "{system}\n{CHECK}let g = substitute(f, {})\nassert holds(f, g) and holds(g, f)",
            pieces.unwrap()
        ));
    }
}

#[test]
fn other_milnor_numbers_and_moduli_are_refused() {
    for (f, g, expected) in [
        ("x^3 + y^4", "x^3 + y^5", false),
        ("x^2*y + y^4", "x^6 + y^2", false),
        ("x*y + z^3", "x^2 + y^2 + z^4", false),
        ("x*y + z^3", "x^2 + y^2 + z^3", true),
        ("x^4 + y^4 + x^2*y^2", "x^4 + y^4 + 3*x^2*y^2", false),
        ("x^4 + y^4", "x^4 + y^4 + 6*x^2*y^2", true),
        ("x^3 + y^3 + z^3", "x^3 + y^3 + z^3 + x*y*z", false),
        (
            "x^3 + y^3 + z^3 + 2*x*y*z",
            "x^3 + y^3 + z^3 + x*y*z",
            false,
        ),
        ("x^3 + y^3 + z^3", "x^3 + y^3 + z^3 + 6*x*y*z", true),
        ("x^3 + y^6 + x*y^4", "x^3 + y^6 + 2*x*y^4", false),
        ("(x + y)^2*(x - y)", "x^2*z", true),
        ("(x + y^2)^2*y", "x^2*y", true),
        ("(x + y)^3", "z^3", true),
        ("x^3 + y^3", "z^3", false),
        ("x^3 + s*x", "x^3 + 2*s*x", false),
    ] {
        let check = if expected {
            "holds(f, g) and holds(g, f)"
        } else {
            "not is_equivalent(f, g) and not is_equivalent(g, f)"
        };
        json(&format!(
            "symbol x, y, z; symbol s as bulk\n{CHECK}let f = {f}; let g = {g}\nassert {check}"
        ));
    }
    assert_eq!(
        failure("symbol x; coordinate_change(x^2, x^3)", 1)["code"],
        "not_equivalent"
    );
    assert_eq!(
        failure("symbol x; is_equivalent(x^2 + x^3, x^2)", 1)["code"],
        "invalid_argument"
    );
    json(
        "symbol x, s; assert is_equivalent(x^2 + s*x, x^2, fixed = [s], up_to_bulk = true) and not is_equivalent(x^2 + s*x, x^2, fixed = [s])",
    );
}

#[test]
fn a_new_constant_is_named() {
    let shown = run(
        "symbol x, y; print coordinate_change(x^3, 2*y^3); print c1^3",
        &[],
    )
    .success();
    assert_eq!(
        shown,
        "[[x, c1*y]]\n# with new constants, where c1^3 - 2 == 0\n2\n"
    );
}

/// "Could not decide" is allowed, and `false` never is.
#[test]
fn a_planted_change_is_never_denied() {
    let mut found = 0;
    for seed in 0..150 {
        let mut random = Random(seed);
        let weights = [2, 2, 1, random.between(1, 2)];
        let mut terms_of_weight = |weight: usize, most: usize| {
            let exponents = (0..625).map(|code| [1, 5, 25, 125].map(|place| code / place % 5));
            let all: Vec<_> = exponents
                .filter(|powers| {
                    powers
                        .iter()
                        .zip(weights)
                        .map(|(a, b)| a * b)
                        .sum::<usize>()
                        == weight
                })
                .collect();
            Vec::from_iter((0..most).map(|_| random.pick(&all)))
        };
        let written = |terms: Vec<[usize; 4]>| {
            let terms = terms
                .iter()
                .map(|[a, b, c, d]| format!("x^{a}*y^{b}*z^{c}*s^{d}"));
            terms.fold("0".to_owned(), |sum, term| sum + " + " + &term)
        };
        let potential = written(terms_of_weight(
            3 + seed as usize % 3,
            1 + seed as usize % 2,
        ));
        // A triangular change is invertible in every characteristic.
        let [first, second] = [0, 1].map(|place| {
            let mut terms = terms_of_weight(2, 2);
            terms.retain(|powers| powers[..=place].iter().all(|&power| power == 0));
            written(terms)
        });
        let prime = random.pick(&[0, 0, 2, 3, 5]);
        let (shift, options) = random.pick(&[
            ("0", ""),
            ("0", ", fixed = [s]"),
            ("s^2", ", fixed = [s], up_to_bulk = true"),
        ]);
        let script = format!(
            "characteristic {prime}\nsymbol x, y, z, s\nlet f = substitute({potential}, x = x + {second})\n\
             let g = substitute(f, x = x - ({first}), y = y + {second}) + {shift}\nprint is_equivalent(f, g{options})"
        );
        let last = crate::support::run(&script, &["--format", "json"])
            .lines()
            .pop()
            .unwrap();
        assert_ne!(last["value"], "false", "{script}");
        found += usize::from(last["value"] == "true");
    }
    assert!(found > 120, "only {found} changes were found");
}
