//! The mark of a truncation travels through every function, list and loop.

use std::collections::BTreeSet;

use crate::support::{PROGRAM, execute, failure, json, root, run};

/// `one` is the number 1, known through order 5.
const SETTING: &str = "superpotential W(x) = x^5\nbrane Q1 = factorization(x^2)\nbrane Q2 = \
                       factorization(x)\nsystem S = Q1, Q2\norbifold G = (1)/5\nlet one = \
                       known_through(1, 5)\nlet P = factorization(one*x)\nlet F = fterms(S, order \
                       = 2)\nlet psi = one*fermions(Q2)[1]\n";

const CALLS: &str = "picard_fuchs(x^3 + m*one*x) | inhomogeneity([E][one]) | mirror_map(E, order = one) | \
     sphere_invariants(E, degree = one) | disk_series(E, order = one) | disk_invariants(E, order = one) | \
     cokernel(P) | fuse(P, Q2) | identity_defect(one*W, [x], [y]) | left_adjoint(P, [x]) | right_adjoint(P, [x]) | \
     quantum_dimensions(P, [x]) | summands(P) | vacua(P) | solve(x - 1, digits = one) | decimal(one) | factor(one*x) | is_equivalent(x, x, up_to_bulk = one == 1) | \
     coordinate_change(x, x, up_to_bulk = one == 1) | homogeneous(P) | endomorphisms(P) | homotopy(Q2, one*x) | boundary_bulk(psi) | chern_character(P) | \
     chern_pairing(P, P) | central_charge(equivariant(P, G)) | intersection_matrix(P) | residue(one) | \
     group_elements([G][one]) | matrix(one, 1) | with_entries(P, (1, 1, 1)) | rank(P) | \
     denominators(deformed(P)) | spectrum(P) | quiver(P) | massey(P) | fterms(P) | weff(P) | deformed(P) | verify(P) | \
     pairing(P) | potential(P) | products(P) | factorization(one*x) | koszul((x, one*x^4)) | \
     tensor(P) | direct_sum(Q1, P) | antibrane(P) | dual(P) | cone(Q2, Q2, psi) | minimal(P) | \
     blocks(P) | standalone(P) | equivariant(Q1, G, [one]) | orbit(P, G) | fermions(P) | \
     bosons(S, one, 1) | parameters(P) | differential(psi) | is_closed(psi) | is_exact(psi) | \
     charge(psi) | correlator(psi) | massey_product(S, one*u12*u21, 1, 1) | index(P) | at(S, u12 \
     = one) | is_isomorphic(P, Q2) | is_trivial(P) | decompose(P, [Q2]) | has_rest(decompose(P, \
     [Q2])) | with_copies(potential(Q2), [one]) | derivative(F, u12) | gradient(one*u12) | \
     substitute(x, x = one) | coefficient(x, x, one) | truncate(F, 3) | known_through(x, one) | known_generically(one) | \
     terms(0*one) | degree(one) | root_of_unity(one) | ideal(one) | generators(one) | \
     dimension(ideal(u12), order = one) | multiplicity(ideal(u12), order = one) | length([f for f \
     in F]) | dimensions_by_order(S, order = one) | minimal_generators(F) | identity(one) | \
     transpose(P) | trace(P) | det(P) | size([[f] for f in F]) | count(F) | sum(F) | product(F) | \
     join([1], F) | min(one, 2) | max(one, 2) | mod(3, one) | binomial(3, one) | if(one == 1, 2, \
     3) | require(true, \"\", one) | normalized([E][one]) | period_series(E, order = one) | \
     yukawa(E, degree = one) | periods(E, one) | tension(T, one/2) | monodromy([E][one]) | plot([E][one]) | \
     approximate(one) | real(one) | imaginary(one) | abs(one) | phase(one) | kaehler_modulus(H, -one) | \
     line_bundle(H, one) | sheaf(H, ideal(a + one*b, c)) | large_volume_charge(O, window = one) | \
     cohomology_sheaves(O, window = one) | support(O, window = one) | spherical_twist(O, [O][one]) | \
     transport(O, \"gepner\", turns = one)";

/// What a call needs beside `SETTING`, by the letters that it mentions.
fn declarations_for(call: &str) -> &'static str {
    if call.contains('E') {
        "modulus m; symbol a, b, c, d as variables\n\
         let E = picard_fuchs(a^5 + b^5 + c^5 + d^5 + x^5 + m*a*b*c*d*x, coordinate = m^-5, volume = m)\n"
    } else if call.contains('T') {
        "modulus m; symbol t\nlet T = picard_fuchs(t - m*(t + 1/2), theta = t, right_side = m)\n"
    } else if call.contains(['H', 'O']) {
        "superpotential V(a, b, c) = a^3 + b^3 + c^3; orbifold H = (1, 1, 1)/3\nlet O = line_bundle(H, 0)\n"
    } else {
        "modulus m; symbol y as variables\n"
    }
}

#[test]
fn every_built_in_marks_its_result_or_warns() {
    let reference = execute(PROGRAM, &["reference"], b"", root()).success();
    let all: BTreeSet<&str> = reference
        .split_once("## Commands")
        .unwrap()
        .1
        .lines()
        .filter_map(|line| line.strip_prefix("### "))
        .collect();
    assert_eq!(
        CALLS
            .split(" | ")
            .map(|call| call.split('(').next().unwrap())
            .collect::<BTreeSet<_>>(),
        all
    );
    for call in CALLS.split(" | ") {
        let family = declarations_for(call);
        let outcome = run(
            &format!("{SETTING}{family}print {call}"),
            &["--format", "json"],
        );
        assert_eq!(outcome.status, Some(0), "{call}: {}", outcome.errors);
        assert!(
            outcome.lines()[0]["exact"] == false || outcome.errors.contains("warning[truncated]"),
            "{call}"
        );
    }
}

#[test]
fn operators_lists_and_loops_keep_the_mark() {
    let head = "superpotential W(x) = x^5\nbrane Q = factorization(x^2)\nlet F = fterms(Q, order \
                = 1)\nlet n = count(F)\n";
    for statement in [
        "print sum(F)",
        "print ideal([f for f in F])",
        "print correlator(Q, deformed(Q, order = 1)^3)",
        "print differential(Q, deformed(Q, order = 1))",
        "print [k for k in 1..2 if k > n]",
        "print 1..n",
        "print x^n",
        "print [1, 2][n + 1]",
        "print n == 0 and true",
        "print derivative([f for f in F], x)",
        "let total = 0; for f in F { let total = total + f }; print total",
    ] {
        assert_eq!(
            json(&format!("{head}{statement}"))[0]["exact"],
            false,
            "{statement}"
        );
    }
    for statement in [
        "print [n, 2][2]",
        "print count([n, n])",
        "print truncate(F, 1)",
    ] {
        assert_eq!(
            json(&format!("{head}{statement}"))[0]["exact"],
            true,
            "{statement}"
        );
    }
    // The known terms of this gradient have one variable of two, and the dimension is 0.
    let hidden =
        "print dimension(ideal(gradient(1*weff(Q, order = 3)), variables = parameters(Q)))";
    assert_eq!(
        failure(&format!("{head}{hidden}"), 1)["code"],
        "not_computable"
    );
}
