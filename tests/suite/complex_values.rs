//! An algebraic number has one complex value for life. Machine floats and closed formulas are the judges.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::support::random::Random;
use crate::support::{failure, json, run_in};

/// Statements that change the field, most of them in ways that are tied to the questions below.
const HISTORY: [&str; 14] = [
    "constant p where p^2 == 2",
    "constant p where p^2 == 5",
    "constant q where q^2 + 3 == 0",
    "constant q where q^2 + 7 == 0 near (0, -2.6)",
    "constant w = root_of_unity(3)",
    "constant w = root_of_unity(5)",
    "constant w = root_of_unity(8)",
    "let kept = root_of_unity(4)",
    "let kept = solve(x^2 - 2)[1][\"x\"]",
    "let other = solve(x^2 + 3)[1][\"x\"]",
    "let other = solve(x^4 + 1)[1][\"x\"]",
    "let other = decimal(solve(x^3 - 2)[1][\"x\"])",
    "let kept = 0; let other = 0",
    "let other = coordinate_change(x^2, 5*x^2)",
];

fn complex(text: &str) -> Complex64 {
    text.replace(['*', ' '], "").parse().unwrap()
}

/// The last thing that a script prints, if it runs. A declaration that repeats another is refused.
fn last_value(script: &str) -> Option<Complex64> {
    let outcome = crate::support::run(script, &["--format", "json"]);
    let last = outcome.lines().pop().unwrap();
    if last["error"]["code"] == "reducible" {
        return None;
    }
    assert_eq!(outcome.status, Some(0), "{script}\n{}", outcome.errors);
    Some(complex(last["value"].as_str().unwrap()))
}

#[test]
fn no_history_changes_a_value() {
    let unity = |order: f64| Complex64::cis(TAU / order);
    let questions = [
        ("let t = root_of_unity(16)", unity(16.0)),
        (
            "let t = root_of_unity(12) + 2*root_of_unity(5)",
            unity(12.0) + 2.0 * unity(5.0),
        ),
        ("let t = root_of_unity(7)", unity(7.0)),
        ("constant t where t^2 == 10", 10f64.sqrt().into()),
        ("constant t where t^2 == 2", 2f64.sqrt().into()),
        (
            "constant t where t^4 + 2 == 0",
            2f64.powf(0.25) * unity(8.0),
        ),
        (
            "constant t where t^3 == 2 near (-1, -1)",
            2f64.cbrt() / unity(3.0),
        ),
        ("constant t where t^4 == 4 near -1", (-2f64.sqrt()).into()),
    ];
    let mut answered = 0;
    for seed in 0..120 {
        let mut random = Random(seed);
        let history: Vec<&str> = (0..random.between(1, 3))
            .map(|_| random.pick(&HISTORY))
            .collect();
        let (question, expected) = random.pick(&questions);
        let script = format!(
            "symbol x\n{}\n{question}\nprint decimal(t)",
            history.join("\n")
        );
        if let Some(found) = last_value(&script) {
            assert!((found - expected).norm() < 1e-13, "{script}\n{found}");
            answered += 1;
        }
    }
    assert!(answered > 90, "only {answered} scripts ran");
}

#[test]
fn a_vacuum_is_the_first_point_of_its_table_in_any_order_of_reading() {
    let head =
        "superpotential W(x) = x^6\nbulk B(c) = c\nsystem T = factorization(x^2) { bulk B }\n";
    for (seed, value) in (0..).zip([-1, 1, -2, 3, -8, 4]) {
        let setting = format!("{head}let V = vacua(T, c = {value})\n");
        let table = json(&format!("{setting}V"))[0]["vacua"].clone();
        let sets = table.as_array().unwrap();
        let (mut random, mut script, mut expected) = (Random(seed), setting, Vec::new());
        for _ in 0..5 {
            let place = random.below(sets.len());
            script += &format!("print decimal(V[{}][\"weff\"])\n", place + 1);
            let parts = &sets[place]["decimals"][0]["weff"];
            let part = |index: usize| parts[index].as_str().unwrap().parse().unwrap();
            expected.push(Complex64::new(part(0), part(1)));
        }
        let found: Vec<_> = json(&script)
            .iter()
            .map(|line| complex(line["value"].as_str().unwrap()))
            .collect();
        assert_eq!(found, expected, "{script}");
    }
}

#[test]
fn scans_do_not_fill_the_field() {
    let head = "symbol x\nlet root(k) = solve(x^5 - k)[1][\"x\"]\n";
    json(&format!(
        "{head}for k in 2..31 {{ let a = root(k); let b = a^2; assert a^3*b == k }}"
    ));
    json(&format!("{head}assert [root(k)^5 for k in 2..31] == 2..31"));
    json(&format!(
        "{head}{}",
        (2..20)
            .map(|k| format!("let a = root({k}); assert a^5 == {k}\n"))
            .collect::<String>()
    ));
    json("for n in 3..30 { assert root_of_unity(n)^n == 1 }");
    json(
        "symbol x\nfor k in [2, 3, 5, 6, 7, 10, 11] { assert substitute(x^3, coordinate_change(x^3, k*x^3)) == k*x^3 }",
    );
    // The degree 20 leaves no room for the root of the round before.
    json(
        "symbol x\nfor k in [2, 3, 5] { let a = solve(x^20 - k)[1][\"x\"]; let b = a^10; assert b^2 == k }",
    );
}

#[test]
fn a_root_that_left_the_field_comes_back_with_its_value() {
    let lines = json(
        "symbol x\nlet V = solve((x^9 - 2)*(x^10 - 3))\nprint decimal(V[1][\"x\"]), decimal(root_of_unity(5))\n\
         print decimal(V[2][\"x\"])\nlet f(k) = k*v1\nprint decimal(f(1)), decimal(zeta5)\nassert v1 == V[1][\"x\"]",
    );
    assert_eq!(lines[0]["value"], lines[2]["value"]);
    // Parts of an expression hold their roots while later ones are adjoined.
    json(
        "symbol x\nlet root(k) = solve(x^9 - k)[1][\"x\"]\nassert (root(2)*root(3))^9 == 6 and [root(k) for k in [5, 7]][1]^9 == 5",
    );
}

#[test]
fn roots_of_unity_modulo_a_prime_outlive_a_declaration() {
    json(
        "characteristic 7\nconstant w = root_of_unity(5)\nconstant i = root_of_unity(3)\n\
         constant w = root_of_unity(9)\nassert root_of_unity(3) == i and w^3 == i",
    );
}

#[test]
fn ties_are_rounded_away_from_zero_in_both_parts() {
    json(
        "constant i where i^2 + 1 == 0\nconstant r where r^2 == 2\n\
         assert decimal([3/20, 3/20 + 3*i/20, -3/20 + r*i/10, r/10 - i/4], digits = 1)\
           == [\"0.2\", \"0.2 + 0.2*i\", \"-0.2 + 0.1*i\", \"0.1 - 0.3*i\"]\n\
         assert decimal([3/20 + i/3 - (1 - r)^200, 95/100 + i/7], digits = 1) == [\"0.1 + 0.3*i\", \"1\"]\n\
         assert decimal([1/8 - (1 - r)^300, 1 - (1 - r)^300, 1 + (1 - r)^300], digits = 2) == [\"0.12\", \"1.0\", \"1.0\"]",
    );
    let table = &json("symbol x\nsolve((x - 3/20)^2 + 1/7, digits = 1)")[0]["vacua"][0];
    assert_eq!(
        table["decimals"][0]["point"]["x"],
        serde_json::json!(["0.2", "0.4"])
    );
}

#[test]
fn the_first_root_is_decided_exactly() {
    for (setting, equation, expected) in [
        // The real parts differ by 10^-200.
        (
            "constant i where i^2 + 1 == 0",
            "t^2 + 1 + i/10^200",
            "-1.00*i",
        ),
        (
            "constant i where i^2 + 1 == 0",
            "t^2 + 1 - i/10^200",
            "1.00*i",
        ),
        // A real root of a polynomial that is not seen to be real.
        (
            "constant w = root_of_unity(5)",
            "t^3 + 2 - w - 1/w",
            "-1.11",
        ),
        // All real parts are 0.
        ("", "t^4 + 3*t^2 + 1", "1.62*i"),
        // The roots are +-sqrt(2) + i (+-sqrt(3) +- sqrt(5)), so four share the largest real part.
        (
            "",
            "((t^2 + 2)^2 + 8*t^2 + 16*(t^2 + 2) + 4)^2 - 2*(4*t*(t^2 + 2) + 32*t)^2",
            "1.41 + 3.97*i",
        ),
        ("", "t^4 + 2/10^130", "2.66e-33 + 2.66e-33*i"),
    ] {
        json(&format!(
            "{setting}\nconstant t where {equation} == 0\nassert decimal(t, digits = 3) == \"{expected}\""
        ));
    }
}

#[test]
fn a_root_that_was_chosen_near_a_point_is_exported_as_such() {
    let folder = tempfile::tempdir().unwrap();
    let script = "constant r where r^2 == 2 near -1\nconstant t where t^3 == r near (0.5, -1)\nexport t to \"t.mf\"";
    run_in(folder.path(), script, &[]).success();
    let check = "import \"t.mf\"\nassert decimal(result, digits = 4) == \"0.5612 - 0.9721*i\"";
    run_in(folder.path(), check, &[]).success();
    for (script, words) in [
        ("constant r where r^2 == 2 near 0", "equally near"),
        ("constant r where r^2 + 1 == 0 near 5", "equally near"),
        ("constant r where r^3 == r near 1", "simple and not zero"),
        ("constant r where r^2 == 2 near (1, 2, 3)", "a point is"),
        (
            "characteristic 5\nconstant r where r^2 == 2 near 1",
            "modulo a prime",
        ),
    ] {
        assert!(
            failure(script, 1)["message"]
                .as_str()
                .unwrap()
                .contains(words),
            "{script}"
        );
    }
}
