//! A hint is right if following it works.

use crate::support::{failure, json};

#[test]
fn a_line_from_another_system_is_shown_in_our_syntax() {
    let head = "symbol a, b, c, d, x1, x2\nlet f = a^2*b\nlet Q = identity(3)\nlet L = [a, b]\n";
    let square = "m == [[a, b], [c, d]]";
    for (line, system, claim) in [
        ("let m = matrix{{a, b}, {c, d}}", "Macaulay2", square),
        ("m = matrix {{a, b},\n {c, d}};", "Macaulay2", square),
        ("m = Matrix([[a, b], [c, d]])", "SymPy", square),
        ("let m = Matrix([[a, b], [c, d]])", "SymPy", square),
        ("m = matrix(R, [[a, b], [c, d]])", "Sage", square),
        ("matrix m[2][2] = a, b, c, d;", "Singular", square),
        ("matrix m[2][2] = a, b,\n  c, d;", "Singular", square),
        (
            "let g = Rational(1, 2)*a^Rational(4, 2)",
            "SymPy",
            "g == a^2/2",
        ),
        ("let g = a^3//2", "Julia", "g == a^3/2"),
        ("ring r = 0, (x, y), dp;", "Singular", "degree(x*y) == 2"),
        ("ring r = 0,(y(1..3)),ds;", "Singular", "degree(y1*y3) == 2"),
        ("poly g = a^2 - b;", "Singular", "g == a^2 - b"),
        ("ideal I = a, b^2;", "Singular", "a*c in I"),
        ("R = QQ[x, y]/(x^3 + y^4)", "Macaulay2", "W == x^3 + y^4"),
        ("R = QQ[x, y]", "Macaulay2", "degree(x*y) == 2"),
        ("R.<x, y> = PolynomialRing(QQ)", "Sage", "degree(x*y) == 2"),
        ("-- a note", "Macaulay2", "true"),
        ("let g = a -- note", "Macaulay2", "g == a"),
        ("let g = diff(f, a)", "Singular", "g == 2*a*b"),
        (
            "superpotential W(x(1), x(2)) = x(1)^3 + x(2)^3",
            "Singular",
            "W == x1^3 + x2^3",
        ),
        (
            "superpotential W(x[1], x[2]) = x[1]^3 + x[2]^3",
            "Mathematica",
            "W == x1^3 + x2^3",
        ),
        ("let g = x[1]*L[2]", "Mathematica", "g == x1*b"),
        ("let g = Subscript[x, 1]^2", "Mathematica", "g == x1^2"),
        (
            "Q[1, 3] = a",
            "entry",
            "Q == [[1, 0, a], [0, 1, 0], [0, 0, 1]]",
        ),
        ("let Q[1, 3] = a", "entry", "Q[1, 3] == a"),
        ("L[2] = c", "entry", "L == [a, c]"),
    ] {
        let error = failure(&format!("{head}{line}"), 1);
        let hint = error["help"].as_str().unwrap_or("");
        let ours = hint
            .split_once("write `")
            .filter(|parts| parts.0.contains(system))
            .unwrap_or_else(|| panic!("{line}: {error}"))
            .1;
        json(&format!(
            "{head}{}\nassert {claim}",
            ours.trim_end_matches('`')
        ));
    }
}

#[test]
fn a_pasted_prompt_and_a_double_negation_are_read() {
    assert_eq!(
        json("mf> symbol x\nmf> print x\nmf> print not not true")[1]["value"],
        "true"
    );
    assert_eq!(json("let mf = 2\nmf> 1")[0]["value"], "true");
}

#[test]
fn a_family_that_never_closes_is_not_sent_to_a_higher_order() {
    let hint = |script: &str| failure(script, 1)["help"].as_str().unwrap().to_owned();
    let series = "superpotential W(x) = x^2*(x - 1)\nbulk B(s) = s*x\nsystem S = factorization(x \
                  - 1) { bulk B }\n";
    assert!(hint(&format!("{series}print at(S, s = 1/9)")).contains("power series"));
    let polynomial =
        "superpotential W(x) = x^5\nbulk B(s) = s\nsystem S = factorization(x) { bulk B }\n";
    assert!(
        hint(&format!(
            "{polynomial}print at(S, u11 = 1, s = 1, order = 2)"
        ))
        .contains("leave `order` out")
    );
    json(&format!("{polynomial}print at(S, u11 = 1, s = 1)"));
}

#[test]
fn an_equation_in_solve_is_rewritten() {
    for (call, points) in [
        ("solve(a^2 == 2)", 2),
        ("solve([a^2 == b + 1, b^3 == 0], digits = 3)", 2),
    ] {
        let hint = failure(&format!("symbol a, b\n{call}"), 1)["help"].clone();
        let rewritten = hint.as_str().unwrap().split('`').nth(1).unwrap();
        json(&format!(
            "symbol a, b\nassert {rewritten}[\"points\"] == {points}"
        ));
    }
}

#[test]
fn a_missing_brane_is_to_be_declared_as_one() {
    for script in ["weff Q", "print fermions(Q)", "print is_trivial(Q)"] {
        assert!(
            failure(script, 1)["help"]
                .as_str()
                .unwrap()
                .contains("`brane Q ="),
            "{script}"
        );
    }
}

#[test]
fn help_answers_a_question_mark_and_searches_the_descriptions() {
    let pages = json("weff?\n?weff\nhelp weff\nhelp instanton");
    assert!(pages[0] == pages[2] && pages[1] == pages[2]);
    assert!(
        pages[3]["value"]
            .as_str()
            .unwrap()
            .contains("disk_invariants")
    );
    assert!(
        failure("help tensr", 1)["help"]
            .as_str()
            .unwrap()
            .contains("tensor")
    );
}

#[test]
fn a_dimension_says_which_variables_it_leaves_out() {
    let outcome = crate::support::run("symbol x, y, z\nassert dimension(ideal(x*y)) == 1", &[]);
    assert!(outcome.errors.contains("absent_variable") && outcome.errors.contains("[x, y, z]"));
    let named = "symbol x, y, z\nassert dimension(ideal(x*y, variables = [x, y, z])) == 2\nprint dimension(ideal(x, variables = [x]))";
    assert_eq!(crate::support::run(named, &[]).errors, "");
}

#[test]
fn the_relations_of_a_potential_state_their_own_order() {
    let report = crate::support::run(
        "superpotential W(x) = x^5\npotential factorization(x) order 5",
        &[],
    )
    .success();
    assert!(
        report.contains("Relations, through order 4") && report.contains("None through this order")
    );
}
