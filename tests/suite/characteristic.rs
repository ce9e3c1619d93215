//! Prime fields: results are the rational ones reduced, or a refusal that says why.

use crate::support::{case, failure, json, run};

/// Compares a command modulo a prime with its rational result. Returns false if it is refused.
fn agrees(declarations: &str, command: &str, prime: u64) -> bool {
    let rational = json(&format!("{declarations}\nprint substitute({command})"));
    let expected = rational[0]["value"].as_str().unwrap();
    let script =
        format!("{declarations}\nlet found = {command}\nassert substitute(found) == {expected}");
    let outcome = run(&script, &["--characteristic", &prime.to_string()]);
    // If the prime divides the degree of W, its critical points are not isolated.
    let is_refused = ["needs a prime above", "[not_isolated]"]
        .iter()
        .any(|words| outcome.errors.contains(words));
    assert!(
        outcome.status == Some(0) || is_refused,
        "{prime}: {command}\n{}",
        outcome.errors
    );
    !is_refused
}

#[test]
fn reduction_commutes_with_computing() {
    for name in [
        "a4-two",
        "a4-two-bulk",
        "a6-123",
        "d5-pair",
        "e6-pair-bulk",
        "e7-one",
        "quintic-line",
    ] {
        let (declarations, options) = case(name);
        let order = if options.is_empty() {
            ""
        } else {
            ", order = 6"
        };
        for prime in [32_003, (1 << 62) - 57] {
            for command in ["fterms", "weff", "deformed"] {
                assert!(agrees(
                    &declarations,
                    &format!("{command}(S{order})"),
                    prime
                ));
            }
            json(&format!(
                "characteristic {prime}\n{declarations}\nassert verify(S{order})"
            ));
        }
    }
}

/// With W = x^k the brane x has W_eff = u^(k+1)/(k+1), so some primes must be refused.
#[test]
fn a_small_prime_gives_the_reduced_result_or_a_refusal() {
    for (degree, power) in [(4, 1), (5, 2), (6, 3), (7, 2)] {
        let declarations =
            format!("superpotential W(x) = x^{degree}; brane Q = factorization(x^{power})");
        for prime in [2, 3, 5, 7, 11] {
            assert!(agrees(&declarations, "fterms(Q)", prime));
            assert_eq!(agrees(&declarations, "weff(Q)", prime), prime > degree + 2);
        }
    }
}

#[test]
fn bulk_terms_of_every_weight_reduce() {
    for bulk in ["s*x", "s*x^2*y", "s*x^2*y^2"] {
        let declarations = format!(
            "superpotential W(x, y, z) = x^3 + y^3 + z^2; brane Q = koszul((x, x^2), (y, y^2), (z, z))\n\
             bulk B(s) = {bulk}; system S = Q {{ bulk B }}"
        );
        assert!(agrees(
            &declarations,
            "weff(S, order = 4, canonical = true)",
            101
        ));
    }
}

/// The Milnor number of x^6 is 5.
#[test]
fn the_residue_is_right_where_the_hessian_vanishes() {
    let declarations = "superpotential W(x) = x^6; brane Q = factorization(x^2); symbol t";
    assert!(agrees(
        declarations,
        "[t*correlator(Q, x^k*fermions(Q)[1]) for k in 0..2]",
        5
    ));
}

#[test]
fn counts_and_charges_stay_rational() {
    let script = "characteristic 5\nsuperpotential W(x) = x^5 + 5*x^2; brane Q = factorization(x^2)\n\
                  print [charge(Q, Q, state) for state in fermions(Q)], count([k for k in 1..12]), 7*x, x/2, sum([x for k in 1..5])";
    assert_eq!(json(script)[0]["value"], "[1/5, 3/5] 12 2*x -2*x 0");
    assert_eq!(
        json("characteristic 7; superpotential W(x) = x^3; fterms factorization(x)")[0]["characteristic"],
        7
    );
    let outcome = run(
        "characteristic 5; symbol x; print coefficient(5*x, x) == 5",
        &[],
    );
    assert!(
        outcome.errors.contains("warning[congruent]"),
        "{}",
        outcome.errors
    );
}

#[test]
fn every_way_of_dividing_by_the_prime_is_an_error() {
    let setting = "characteristic 5; superpotential W(x) = x^3; brane Q = factorization(x)\n";
    for formula in [
        "x/5",
        "1/5*x",
        "x + 1/10",
        "5*x/5",
        "1/5*derivative(x^5, x)",
        "product([5*x, 1/5])",
        "1/5*(5*Q)",
        "[[x, 1/5]]",
        "x == 1/5",
        "sum([x, 1/5])",
        "product([1/5, x])",
        "substitute(x, x = 1/5)",
        "at(Q, u11 = 1/5)",
        "ideal(x, 1/5)",
        "koszul((1/5, x))",
        "1/5*identity(2)*x",
        "1/5 in [x]",
        "cone(Q, Q, identity(2)/5)",
        "root_of_unity(10)",
        "deformed(Q)/5",
    ] {
        let error = failure(&format!("{setting}print {formula}"), 1);
        assert_eq!(error["code"], "division_by_zero", "{formula}");
    }
}

#[test]
fn the_characteristic_is_a_prime_and_comes_first() {
    for script in [
        "characteristic 6",
        "characteristic 1/2",
        "characteristic 2^62 + 135",
        "symbol x; characteristic 7",
        "characteristic 5; characteristic 7",
    ] {
        assert_eq!(failure(script, 1)["code"], "characteristic", "{script}");
    }
    assert_eq!(run("print 1", &["--characteristic", "9"]).status, Some(2));
    json("let p = 7; characteristic p; symbol x; characteristic 7; assert 7*x == 0");
    let small = "characteristic 2; superpotential W(x) = x^5; brane Q = factorization(x^2); print is_isomorphic(Q, Q)";
    assert_eq!(failure(small, 1)["code"], "characteristic");
    let tower =
        "characteristic 3; modulus a; modulus r where r^2 == a; modulus s where s^2 == a + 1";
    json(&format!("{tower}; assert (r*s)^2 == a^2 + a"));
    json(
        "characteristic 3; modulus a; modulus r where r^3 == a; symbol x; assert factor(x^3 - a) == [[x - r, 3]]",
    );
}

/// The degree of a primitive n-th root of unity is the order of p modulo n.
#[test]
fn finite_fields_have_their_roots_and_refuse_reducible_polynomials() {
    for (prime, order, degree) in [(2, 7, 3), (2, 9, 6), (3, 8, 2), (7, 3, 1), (11, 25, 5)] {
        json(&format!(
            "characteristic {prime}; constant z = root_of_unity({order}); symbol x\n\
             assert [k for k in 1..{order} if z^k*x == x] == [{order}]\n\
             assert min([k for k in 1..9 if z^({prime}^k) == z]) == {degree}"
        ));
    }
    for (tower, polynomial) in [
        ("characteristic 5", "t^2 + 1"),
        ("characteristic 2", "t^6 + t^5 + t^4 + t^3 + t^2 + t + 1"),
        ("characteristic 3", "t^9 - 1"),
        (
            "characteristic 2; constant w where w^2 + w + 1 == 0",
            "t^4 + t + 1",
        ),
    ] {
        let error = failure(&format!("{tower}\nconstant t where {polynomial} == 0"), 1);
        let declaration = error["help"]
            .as_str()
            .unwrap()
            .split_once("such as: ")
            .unwrap()
            .1;
        json(&format!(
            "{tower}\n{declaration}\nsymbol x; assert x*({polynomial}) == 0"
        ));
    }
    json(
        "characteristic 2; constant w where w^2 + w + 1 == 0; constant t where t^3 + w == 0; assert t^63 == 1",
    );
}

/// Here 7 and 11 divide the Milnor number, and the rational result has no such denominator.
#[test]
fn a_marginal_term_needs_no_division_by_the_milnor_number() {
    for (prime, model) in [
        (
            7,
            "superpotential W(x) = x^8\nbulk B(s, t) = s*x^8 + t*x^2\nsystem S = factorization(x^2) { bulk B }",
        ),
        (
            11,
            "superpotential W(x, y, z) = x^12 + y^2 + z^2\nbulk B(s, t) = s*x^6*y + t*x\nsystem S = koszul(x, y, z) { bulk B }",
        ),
    ] {
        let rational =
            crate::support::json(&format!("{model}\nweff S order 3"))[0]["polynomial"].clone();
        assert_ne!(rational, "0");
        crate::support::json(&format!(
            "characteristic {prime}\n{model}\nassert weff(S, order = 3) == {}",
            rational.as_str().unwrap()
        ));
    }
}

#[test]
fn points_that_no_form_tells_apart_are_found_with_their_multiplicities() {
    crate::support::json(
        "characteristic 37\nsymbol x, y\nlet V = solve(x^6 - 1, y^6 - 1)\n\
         assert count(V) == 36 and sum([v[\"x\"]^6*v[\"y\"]^6*x for v in V]) == 36*x\n\
         assert sum([v[\"x\"]*v[\"y\"]*x for v in V]) == 0*x\n\
         let U = solve((x^4 - 1)*(x - 1), y^6 - 1)\nassert sum([u[\"multiplicity\"] for u in U]) == 30 and U[\"points\"] == 24",
    );
}
