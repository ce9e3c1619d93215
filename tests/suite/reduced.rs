//! The normal form of W_eff, and the formula with homotopies, against plain row reduction, the
//! formula with derivatives and the logarithm formula.

use serde_json::Value;

use crate::canonical::Model;
use crate::support::figures::Ideal;
use crate::support::random::Random;
use crate::support::{failure, json, json_by_homotopies, run, threefold};

/// Whether the expression `reduced` is the normal form of the expression `polynomial`, for a system S
/// over the rationals. Homotopies compute all that they may.
fn is_normal_form(declarations: &str, [polynomial, reduced]: [&str; 2], order: usize) -> bool {
    let results = json_by_homotopies(&format!(
        "{declarations}\nfterms S order {order} - 1\n\
         print [truncate({polynomial}, {order}), truncate({reduced}, {order})]"
    ));
    let parameters = results[0]["parameters"].as_array().unwrap();
    let name = |parameter: &Value| parameter["name"].as_str().unwrap().to_owned();
    let names: Vec<String> = parameters.iter().map(name).collect();
    let open = parameters.iter().filter(|entry| !entry["sector"].is_null());
    let texts = [0, 1].map(|index| results[1]["items"][index].as_str().unwrap());
    Ideal::of(&results[0]).has_normal_form(&names, texts, open.count(), order)
}

#[test]
fn an_obstructed_line_on_a_sparse_quintic() {
    json(&format!(
        "{}let u = parameters(S)[1]\n\
         assert weff(S, order = 6, reduced = true) == -s*u + u^4/4 - 3*s*u^4 + 3*u^6/2\n\
         assert verify(S, order = 5, reduced = true)",
        threefold("line-sparse")
    ));
}

/// The expected polynomial is the integral of the formula for t_i = x_i^N, from another program.
#[test]
fn an_obstructed_line_on_a_dense_quintic() {
    let declarations = threefold("line-dense") + "let u = parameters(S)[1]";
    let integral = "s*u - s*u^2 + 13*s^3*u/3 + 3*s^2*u^2/2 - 5*s*u^3 - 4*u^4";
    let reduced = "weff(S, order = 4, reduced = true)";
    assert!(is_normal_form(&declarations, [integral, reduced], 4));
}

#[test]
fn two_lines_that_meet() {
    let results = json(&format!(
        "{}weff S order 4\nweff S order 4 reduced\npotential S order 4",
        threefold("pair-sparse")
    ));
    for (result, is_reduced) in results.iter().zip([false, true]) {
        assert_eq!(result["polynomial"], "-5/4*u12_2^2*u21_2^2");
        assert_eq!(result["reduced"], is_reduced);
    }
    assert_eq!(results[2]["polynomial"], "-5/4*u12_2*u21_2*u12_2*u21_2");
}

/// A brane whose own equations are no coordinates, or no linear functions, on a deformed cubic.
fn plane_cubic(random: &mut Random) -> String {
    let mut number = || random.pick(&["1", "-1", "2", "-3", "1/2"]);
    let [a, b, c, d, e] = [(); 5].map(|()| number());
    let branes = [
        "koszul(x - y, z + y)",
        "koszul(x - y, z + y), koszul(x, y, z)",
        "koszul(x - y, z*(z + y))",
    ];
    let (branes, bulk) = (
        random.pick(&branes),
        random.pick(&["x + y*z", "y^2", "y^2 + x*z^3"]),
    );
    format!(
        "superpotential W(x, y, z) = (x - y)*(x^2 + ({a})*y^2 + ({b})*x*z) + \
         z*(z + y)*(({c})*z + ({d})*x + 7*y)\nbulk B(s) = s*({bulk}) + ({e})*s^2*y^3\n\
         system S = {branes} {{ bulk B; only charge <= 1 }}\n"
    )
}

/// Declarations of a system S in an odd number of variables, and an order that is quick for it.
fn random_system(random: &mut Random, round: usize) -> (String, usize) {
    match round % 3 {
        0 => {
            let model = Model::random(random, round.is_multiple_of(2), |degree| degree + 3);
            (model.declarations(round % 4 > 1), 5)
        }
        1 => (plane_cubic(random), 4),
        _ => loop {
            let script = random.system()[round % 2].clone();
            if !script.contains("W(x, y) ") {
                return (script, 4);
            }
        },
    }
}

#[test]
fn the_reduced_potential_is_the_normal_form_of_the_canonical_one() {
    let (mut random, mut changed) = (Random(31), 0);
    for round in 0..36 {
        let (declarations, order) = random_system(&mut random, round);
        let script = format!(
            "{declarations}weff S order {order} canonical\nweff S order {order} reduced\npairing S\n\
             potential S order 3"
        );
        let (by_derivatives, by_homotopies) = (json(&script), json_by_homotopies(&script));
        for (first, second) in by_derivatives.iter().zip(&by_homotopies) {
            for key in ["polynomial", "pairs"] {
                assert_eq!(first[key], second[key], "{script}");
            }
        }
        changed += usize::from(by_derivatives[0]["polynomial"] != by_derivatives[1]["polynomial"]);
        let [canonical, reduced] =
            ["canonical", "reduced"].map(|flag| format!("weff(S, order = {order}, {flag} = true)"));
        assert!(
            is_normal_form(&declarations, [&canonical, &reduced], order),
            "{script}"
        );
    }
    assert!(changed >= 8, "{changed}");
}

#[test]
fn each_order_continues_the_last_and_the_gradient_lies_in_the_ideal() {
    let mut random = Random(32);
    for round in 0..24 {
        let (declarations, order) = random_system(&mut random, round);
        json_by_homotopies(&format!(
            "{declarations}let R(n) = truncate(weff(S, order = n, reduced = true), n)\n\
             for n in 2..{order} {{ assert R(n - 1) == truncate(R(n), n - 1) }}\n\
             let I = ideal(truncate(fterms(S, order = {order} - 1), {order} - 1), \
             variables = parameters(S), order = {order} - 1)\n\
             for k in 1..count(fermions(S)) {{ assert derivative(R({order}), parameters(S)[k]) in I }}\n\
             assert verify(S, order = {order} - 1, reduced = true)"
        ));
    }
}

#[test]
fn in_one_variable_it_is_the_normal_form_of_the_logarithm_formula() {
    let mut random = Random(33);
    for round in 0..24 {
        let model = Model::random(&mut random, round % 2 == 0, |degree| degree + 3);
        let (is_stabilized, order) = (round % 4 > 1, 5);
        let declarations =
            model.declarations(is_stabilized) + &model.logarithm_formula(is_stabilized, order);
        let reduced = format!("weff(S, order = {order}, reduced = true)");
        assert!(
            is_normal_form(&declarations, ["oracle", &reduced], order),
            "{declarations}"
        );
    }
}

#[test]
fn both_formulas_agree_over_every_field_and_on_orbifolds() {
    let cubic = |head: &str, coefficient: &str| {
        format!(
            "{head}\nsuperpotential W(x, y, z) = (x - ({coefficient})*y)*(x^2 + y^2 + x*z) + z^3 + y^2*z\n\
             bulk B(s) = s*(y^2 + y^3)\n\
             system S = koszul(x - ({coefficient})*y, z) {{ bulk B; only charge == 1 }}\n"
        )
    };
    let torus = "import std/cy/torus\nbulk B(s) = s*x*y*z\n\
                 system S = orbit(koszul(x, y, z), Z3) { bulk B }\n";
    let mirror = "import std/cy/quintic\nbulk B(s) = s*x1*x2*x3*x4*x5\n\
                  system S = equivariant(quintic_brane([1, 1, 1, 1, 1]), Mirror) { bulk B; only charge == 1 }\n";
    for declarations in [
        cubic("characteristic 32003", "5"),
        // The homotopies would divide by 11, which the derivatives do not.
        cubic("characteristic 11", "5"),
        cubic("characteristic 13; constant c where c^2 == 2", "c"),
        cubic("constant c where c^3 == 2", "c"),
        cubic("modulus a", "a"),
        torus.to_owned(),
        mirror.to_owned(),
    ] {
        let script = format!("{declarations}weff S order 6 reduced\npairing S");
        let (by_derivatives, by_homotopies) = (json(&script), json_by_homotopies(&script));
        assert_ne!(by_derivatives[0]["polynomial"], "0", "{script}");
        assert_eq!(
            by_derivatives[0]["polynomial"], by_homotopies[0]["polynomial"],
            "{script}"
        );
        assert_eq!(by_derivatives[1], by_homotopies[1], "{script}");
    }
}

/// W = x^n + y z (1 - x) has a curve of critical points, at x = 1. Near the origin it is x^n + y z',
/// with the volume form dx dy dz'/(1 - x), which weights the logarithm formula.
#[test]
fn a_singularity_that_is_not_isolated_has_the_weighted_logarithm_formula() {
    for (n, k, order) in [(3, 1, 8), (4, 2, 6), (5, 2, 7)] {
        let declarations = format!(
            "superpotential W(x, y, z) = x^{n} + y*z*(1 - x)\n\
             brane Q = koszul((x^{k}, x^({n} - {k})), (y, z*(1 - x)))\nsystem S = Q\n\
             let E = truncate(deformed(S, order = {order}), {order})[1, 3]\n\
             assert degree(E, x) == {k} and coefficient(E, x, {k}) == 1\n\
             let c(j) = if(j <= {k}, coefficient(E, x, {k} - j), 0)\nlet L = []\n\
             for j in 1..{k}*{order} {{\n\
             let L = join(L, [truncate(c(j) - sum([i*L[i]*c(j - i) for i in 1..j - 1])/j, {order})]) }}\n\
             let oracle = sum([L[j + 1] for j in {n}..{k}*{order} - 1])\n\
             assert verify(S, order = {order} - 1, canonical = true)"
        );
        for flag in ["reduced", "canonical"] {
            let weff = format!("weff(S, order = {order}, {flag} = true)");
            assert!(
                is_normal_form(&declarations, ["oracle", &weff], order),
                "{n} {k} {flag}"
            );
        }
    }
    let results = json(
        "superpotential W(x, y, z) = x^3 + y*z*(1 - x)\nbrane Q = koszul((x, x^2), (y, z*(1 - x)))\n\
         pairing Q\nprint correlator(Q, fermions(Q)[1]*bosons(Q)[1])",
    );
    assert_eq!(results[0]["pairs"][0]["value"], results[1]["value"]);
    assert_ne!(results[1]["value"], "0");
}

#[test]
fn a_system_without_fermions_needs_no_residue() {
    let script = threefold("line-sparse") + "system T = Q { bulk B; only charge == 7 }\nweff T";
    let result = &run(&script, &["--format", "json", "--timeout", "20"]).lines()[0];
    assert_eq!(result["polynomial"], "0");
}

#[test]
fn a_time_out_in_a_large_jacobi_ring_names_the_way_round_it() {
    let script = threefold("line-sparse") + "weff S order 4";
    let outcome = run(&script, &["--timeout", "3"]);
    assert_eq!(outcome.status, Some(3));
    assert!(outcome.errors.contains("`reduced`"), "{}", outcome.errors);
}

#[test]
fn a_symbol_that_a_normal_form_would_divide_by_can_be_a_modulus() {
    let script = |declaration: &str| {
        format!(
            "{declaration} a\nsuperpotential W(x) = x^3\nbulk B(s) = s*(a + x^3)\n\
             system S = factorization(x) {{ bulk B }}\nweff S order 6 reduced"
        )
    };
    let error = failure(&script("symbol"), 1);
    assert!(
        error["help"].as_str().unwrap().contains("`modulus a`"),
        "{error}"
    );
    json(&script("modulus"));
}

/// The cofactor of f^2 has 1/(1 + a s)^2, whose degree in the symbol grows with the order.
#[test]
fn verify_follows_a_symbol_through_a_series() {
    json(
        "superpotential W(x) = x^2 + x^4\nsymbol a\nbulk B(s) = a*s*x^2\n\
         system S = koszul(x) { bulk B }\nassert verify(S, order = 9, reduced = true)",
    );
}
