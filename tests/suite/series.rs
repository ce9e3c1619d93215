//! A truncated result is right in every term, and does not depend on earlier queries.

use crate::support::{case, json, run};

const TORUS: &str = "import std/cy/torus\nsystem S = torus_branes\n";
const MOVING_TORUS: &str =
    "import std/cy/torus\nbulk B(s) = s*x*y*z\nsystem S = torus_branes { bulk B }\n";
const FERMAT_CUBIC: &str = "superpotential W(x, y, z) = x^3 + y^3 + z^3\nbulk B(s, t) = s*x*y*z + \
                            t*x\nsystem S = koszul((x, x^2), (y, y^2), (z, z^2)) { bulk B }\n";
const QUARTIC: &str = "superpotential W(x, y, z) = x^4 + y^4 + z^4\nsystem S = koszul((x, x^3), \
                       (y, y^3), (z, z^3))\n";
const MIRROR: &str = "import std/cy/mirror_quintic\n";
const UNGRADED: &str = "superpotential W(x, y, z) = x^3 + y^4 + x^2*y^2 - z^2\nsystem S = \
                        koszul((x, x^2 + x*y^2), (y, y^3), (z, -z))\n";

fn systems() -> Vec<(String, u32)> {
    let written_here = [
        (TORUS, 3),
        (MOVING_TORUS, 3),
        (FERMAT_CUBIC, 2),
        (QUARTIC, 3),
        (MIRROR, 2),
        (UNGRADED, 3),
    ]
    .map(|(script, order)| (script.to_owned(), order));
    let cases = [("a4-two-bulk", 2), ("e6-pair", 3), ("quintic-line", 6)]
        .map(|(name, order)| (case(name).0, order));
    [&written_here[..], &cases].concat()
}

#[test]
fn order_n_is_the_truncation_of_order_n_plus_two() {
    for (declarations, order) in systems() {
        let mut script = declarations
            + &format!(
                "let N = {order}\nlet nonzero(list) = [f for f in list if f != 0]\nassert weff(S, \
                 order = N + 2) != 0\n"
            );
        script += "assert weff(S, order = N) == truncate(weff(S, order = N + 2), N)\nassert \
                   verify(S, order = N + 1)\nfor flag in [false, true] {\nassert fterms(S, order \
                   = N, reduced = flag) == nonzero(truncate(fterms(S, order = N + 2, reduced = \
                   flag), N))\nassert deformed(S, order = N, reduced = flag) == \
                   truncate(deformed(S, order = N + 2, reduced = flag), N)\n}\nassert \
                   ideal(fterms(S, order = N, reduced = true), order = N) == ideal(fterms(S, \
                   order = N), order = N)";
        json(&script);
    }
}

#[test]
fn weff_of_a_quintic_brane_is_stable_from_order_three_to_five() {
    json(
        &(case("quintic-11100").0
            + "assert weff(S, order = 3) != 0\nfor N in 3..4 { assert weff(S, order = N) == \
               truncate(weff(S, order = 5), N) }"),
    );
}

#[test]
fn earlier_queries_change_no_result() {
    for (declarations, order) in systems() {
        let queries = format!(
            "fterms S order {order}\nweff S order {order}\ndeformed S order {order}\nfterms S \
             order 1\nmassey S order 2\n"
        );
        let history = format!(
            "let earlier = [deformed(S, order = {0}), weff(S, order = {0}), fterms(S)]\n",
            order + 2
        );
        assert_eq!(
            run(&format!("{declarations}{history}{queries}"), &[]).success(),
            run(&format!("{declarations}{queries}"), &[]).success()
        );
    }
}

#[test]
fn every_result_says_whether_it_is_exact() {
    let extents = |script: String| {
        json(&script)
            .iter()
            .map(|result| (result["exact"].as_bool().unwrap(), result["order"].as_u64()))
            .collect::<Vec<_>>()
    };
    let a4 = case("a4-two").0
        + "fterms S; weff S; fterms S order 4; weff S order 5; weff S order 9; print \
           derivative(weff(S, order = 4), u22)";
    assert_eq!(
        extents(a4),
        [
            (true, Some(5)),
            (true, Some(6)),
            (false, Some(4)),
            (false, Some(5)),
            (true, Some(6)),
            (false, Some(3))
        ]
    );
    assert_eq!(
        extents(case("quintic-line").0 + "fterms S; weff S; deformed S; verify S"),
        [(false, Some(6)); 4]
    );
    assert_eq!(
        extents(format!("{MIRROR}fterms S; weff S; weff S order 2")),
        [(true, Some(2)), (true, Some(3)), (false, Some(2))]
    );
}

#[test]
fn a_filter_that_hides_partners_is_reported() {
    let results = json(
        &(case("a4-two").0
            + "system T = S { only charge == 3/5 }\nweff T\nverify T\nsystem U = Q1 { only \
               charge == 1/5 }\nweff U"),
    );
    // With u1 alone, f11_2 = -u1^4 is no multiple of the derivative u1^5. With u2 alone, f11_2 is
    // the derivative.
    assert_eq!(
        [
            &results[0]["generates_ideal"],
            &results[1]["gradient"]["generates_ideal"],
            &results[1]["ok"],
            &results[2]["generates_ideal"]
        ],
        [false, false, true, true]
    );
}

/// With this variable, small systems take the methods of large ones.
#[test]
fn f_terms_that_look_ahead_are_those_of_the_whole_recursion() {
    for (name, order) in [
        ("a4-two-bulk", 5),
        ("e6-pair-bulk", 6),
        ("e7-one", 7),
        ("quintic-line", 6),
        ("quintic-11100", 5),
    ] {
        let script = format!(
            "{}fterms S order {order}; fterms S order 4; fterms S order {order} + 1",
            case(name).0
        );
        let mut command = assert_cmd::Command::new(crate::support::PROGRAM);
        command
            .args(["-e", &script])
            .env("MASSEY_METHODS", "looking_ahead=on,threads=on");
        assert_eq!(
            String::from_utf8(command.output().unwrap().stdout).unwrap(),
            run(&script, &[]).success(),
            "{name}"
        );
    }
}
