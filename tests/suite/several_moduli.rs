//! Systems of Picard-Fuchs equations. The published tables are asserted in the lessons of stdlib/cy.

use crate::support::{assert_reads_back, failure, json};

const OCTIC: &str = "modulus a, b\nsymbol t1, t2\n\
    superpotential W(x1, x2, x3, x4, x5) = x1^8 + x2^8 + x3^4 + x4^4 + x5^4 + a*x1*x2*x3*x4*x5 + b*x1^4*x2^4\n\
    let P = picard_fuchs(W, coordinate = [b/a^4, 1/b^2], volume = a)\n";

const TYPED_OCTIC: &str = "modulus z1, z2\nsymbol t1, t2\n\
    let L1 = t1^2*(t1 - 2*t2) - 4*z1*(4*t1 + 1)*(4*t1 + 2)*(4*t1 + 3)\n\
    let L2 = t2^2 - z2*(2*t2 - t1)*(2*t2 - t1 + 1)\n\
    let P = picard_fuchs([L1, L2], theta = [t1, t2], coordinate = [z1, z2])\n";

/// The period is the sum of (4 m)!/(m!^3 n!^2 (m - 2 n)!) z1^m z2^n.
#[test]
fn computed_and_typed_systems_have_the_hypergeometric_period() {
    for setting in [OCTIC, TYPED_OCTIC] {
        json(&format!(
            "{setting}let factorial(n) = if(n == 0, 1, n*factorial(n - 1))\n\
             let c(m, n) = factorial(4*m)/(factorial(m)^3*factorial(n)^2*factorial(m - 2*n))\n\
             let terms = [(m, n, c(m, n)) for m in 0..5 for n in 0..2 if m + n <= 5 and m >= 2*n]\n\
             let period = period_series(P, order = 6)[1]\n\
             assert count(period) == count(terms) and [term in period for term in terms] == [true for term in terms]\n\
             assert (2, 1, 72224) in sphere_invariants(P, degree = [8, 4, 0, 0], order = 3)"
        ));
    }
}

/// The second modulus of the octic has the mirror map z2 = q2/(1 + q2)^2 at q1 = 0.
#[test]
fn the_mirror_map_has_its_closed_form_on_a_divisor() {
    json(&format!(
        "{OCTIC}assert [term[3] for term in mirror_map(P, order = 4)[2] if term[1] == 0] == [1, -2, 3, -4]"
    ));
}

/// Candelas, Font, Katz and Morrison, hep-th/9403187.
#[test]
fn the_degree_18_model_has_its_published_spheres_in_either_order_of_the_moduli() {
    for moduli in ["a, b", "b, a"] {
        json(&format!(
            "modulus {moduli}\n\
             superpotential W(x, y, z, u, v) = x^18 + y^18 + z^18 + u^3 + v^2 + a*x*y*z*u*v + b*x^6*y^6*z^6\n\
             let P = picard_fuchs(W, coordinate = [b/a^6, 1/b^3], volume = a)\n\
             let n = sphere_invariants(P, degree = [9, 3, 1, 0], order = 4)\n\
             assert (0, 4, -192) in n and (1, 1, -1080) in n and (2, 1, 143370) in n and (2, 2, -574560) in n"
        ));
    }
}

/// On the line b = c a + 1 the two thetas combine, and the operator of the pencil must follow from the system.
/// With `along`, the operator has the other modulus as a coefficient.
#[test]
fn a_system_restricts_to_the_equation_of_a_pencil() {
    json(
        "modulus a, b\nsymbol t1, t2\n\
         superpotential W(x, y, z) = x^6 + y^3 + z^2 + a*x*y*z + b*x^4*y\n\
         let System = picard_fuchs(W, coordinate = [a, b])\n\
         let Pencil = picard_fuchs(W, along = a)\n\
         assert inhomogeneity(System, sum([Pencil[k]*t1^(k - 1) for k in 1..count(Pencil)]), theta = [t1, t2]) == 0\n\
         superpotential V(x, y, z) = x^6 + y^3 + z^2 + a*x*y*z + 2*x^4*y\n\
         let Fixed = picard_fuchs(V)\n\
         assert [substitute(c/Pencil[3], b = 2) for c in Pencil] == [c/Fixed[3] for c in Fixed]",
    );
    // Along the rays b = c a, theta is theta1 + theta2.
    json(&format!(
        "{OCTIC}modulus c\nlet System = picard_fuchs(W, coordinate = [a, b])\n\
         superpotential V(x1, x2, x3, x4, x5) = substitute(W, b = c*a)\n\
         let Pencil = picard_fuchs(V, along = a)\n\
         let L = sum([substitute(Pencil[k], c = b/a)*(t1 + t2)^(k - 1) for k in 1..count(Pencil)])\n\
         assert count(Pencil) == 7 and inhomogeneity(System, L, theta = [t1, t2]) == 0"
    ));
}

/// The recursion and the cohomology share no code above the algebra. The truncation of W_eff leaves
/// an error that starts far above the right side.
#[test]
fn the_canonical_series_on_shell_solves_the_system() {
    json(
        "import std/cy/two_bulk_terms\n\
         let series = truncate(weff(S, order = 8, canonical = true), 8)\n\
         let T = a*substitute(series, u11_1 = a*p*m/2, u11_2 = p, u11_3 = -a*p/2, u11_4 = p*m, s = a, t = b)\n\
         let z1 = b/a^6\nlet z2 = 1/b^3\n\
         let t2(f) = -a/18*derivative(f, a)\n\
         let t1(f) = z1/derivative(z1, m)*(derivative(f, m) - derivative(z2, m)/z2*t2(f))\n\
         let D(f, k) = t1(f) - 3*t2(f) - k*f\n\
         let L1(f) = t1(D(f, 0)) - 12*z1*(36*t1(t1(f)) + 36*t1(f) + 5*f)\n\
         let L2(f) = t2(t2(t2(f))) - z2*D(D(D(f, 0), 1), 2)\n\
         let f = inhomogeneity(P)\n\
         assert t1(z1) == z1 and t1(z2) == 0 and t2(z2) == z2 and substitute(f[2]*a^9, a = 0) != 0\n\
         assert substitute((L1(T) - f[1])/a^26, a = 0) == 0 and substitute((L2(T) - f[2])/a^8, a = 0) == 0",
    );
}

#[test]
fn a_system_reads_back() {
    let spheres =
        "assert (1, 1, 640) in sphere_invariants(result, degree = [8, 4, 0, 0], order = 2)";
    assert_reads_back(OCTIC, spheres);
    assert_reads_back(TYPED_OCTIC, spheres);
    assert_reads_back(
        "import std/cy/two_moduli_disks",
        "assert disk_invariants(result, order = 2) == [(1/2, 0, 16), (1/2, 1, 48), (3/2, 0, -432)]",
    );
}

#[test]
fn each_obstacle_is_named() {
    for (question, code, cause) in [
        (
            "picard_fuchs(W, coordinate = [b/a^4, b^2/a^8])",
            "invalid_argument",
            "not independent",
        ),
        ("picard_fuchs(W)", "not_one_modulus", "2 independent moduli"),
        (
            "mirror_map(picard_fuchs(W, coordinate = [a, b]))",
            "not_unipotent",
            "maximal unipotent monodromy",
        ),
        (
            "mirror_map(picard_fuchs(W, coordinate = [b/a^4, 1/b^2]))",
            "not_unipotent",
            "not maximally unipotent",
        ),
        (
            "sphere_invariants(P, degree = [8, 4, 1, 0])",
            "wrong_intersections",
            "contradict",
        ),
        (
            "yukawa(P, degree = 8)",
            "invalid_argument",
            "4 intersection numbers",
        ),
        (
            "inhomogeneity(P, t1*t2, theta = [t1, t2])",
            "not_annihilating",
            "does not annihilate",
        ),
        (
            "picard_fuchs([t1^2], theta = [t1, t2], coordinate = [a, b])",
            "invalid_argument",
            "infinitely many",
        ),
        (
            "picard_fuchs([t1 - b, t2], theta = [t1, t2], coordinate = [a, b])",
            "invalid_argument",
            "contradict",
        ),
        ("normalized(P)", "not_one_modulus", "one modulus"),
    ] {
        let error = failure(&format!("{OCTIC}print {question}"), 1);
        let message = error["message"].as_str().unwrap();
        assert!(
            error["code"] == code && message.contains(cause),
            "{question}: {error}"
        );
    }
    let ratio = failure(
        "modulus x, y\nsymbol t1, t2\n\
         let P = picard_fuchs([t1^2 - x*t1*(t1 + 1), t2^2], theta = [t1, t2], coordinate = [x, y], right_side = [x/y, 0])",
        1,
    );
    assert!(
        ratio["message"]
            .as_str()
            .unwrap()
            .contains("right sides contradict"),
        "{ratio}"
    );
    let ratio = failure(
        "modulus x, y\nsymbol t1, t2\n\
         print disk_series(picard_fuchs([t1^2, t2^2], theta = [t1, t2], coordinate = [x, y], right_side = [x/y, x/y]))",
        1,
    );
    assert_eq!(ratio["code"], "no_expansion");
    let large = failure(
        "modulus x, y\nsymbol t1, t2\npicard_fuchs([t1^5 - x, t2^5 - y], theta = [t1, t2], coordinate = [x, y])",
        3,
    );
    assert!(
        large["message"].as_str().unwrap().contains("rank"),
        "{large}"
    );
}
