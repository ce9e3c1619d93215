//! Picard-Fuchs equations against the Massey recursion, published numbers and closed formulas.

use crate::support::random::Random;
use crate::support::{algebra_script, assert_reads_back, failure, json, json_with_methods, run};

/// `applied(P, T)` is L T, for the coordinate r.
const OPERATOR: &str = "modulus r\nlet theta(T, k) = if(k == 0, T, r*derivative(theta(T, k - 1), r))\n\
                        let applied(P, T) = sum([P[k]*theta(T, k - 1) for k in 1..count(P)])\n";

const CONIC: &str = "modulus r\nsuperpotential W(x1, x2, x3, x4, x5) = x1^5 + x2^5 + x3^5 + x4^5 + x5^5 - r^2*x1*x2*x3*x4*x5\n\
                     brane C = koszul(x1 + x2, x3 + x4, x5^2 + r*x2*x4)\n\
                     let f(Q) = inhomogeneity(picard_fuchs(Q, coordinate = r^-10, volume = r^2))\n";

/// The error starts with the first term that the truncation leaves out, far above the right side.
#[test]
fn the_canonical_series_on_shell_solves_the_equation() {
    let quintic = "import std/cy/quintic\nbulk B(s) = s*x1*x2*x3*x4*x5\nbrane Q = equivariant(quintic_brane([1, 1, 1, 1, 1]), Mirror)";
    let octic = "superpotential W(a, b, c, d, e) = a^8 + b^8 + c^8 + d^8 + e^2\nbulk B(s) = s*a^2*b^2*c^2*d^2\n\
                 orbifold G = (1, 1, 1, 1, 4)/8, (1, 7, 0, 0, 0)/8, (1, 0, 7, 0, 0)/8, (1, 0, 0, 7, 0)/8\n\
                 brane Q = equivariant(koszul(a^3, b^3, c^3, d^3, e), G)";
    let weighted = "superpotential W(a, b, c, d, e) = a^20 + b^20 + c^5 + d^5 + e^2\nbulk B(s) = s*a^6*b^6*c*d\n\
                    orbifold G = (1, 19, 0, 0, 0)/20, (0, 0, 1, 4, 0)/5, (1, 0, 4, 0, 0)/5, (1, 0, 0, 0, 1)/2\n\
                    brane Q = equivariant(koszul(a^7, b^7, c^2, d^2, e), G)";
    let (marginal, fifth) = (
        "only charge == 1",
        "fermion u in (1, 1) = fermions(Q, charge = 1)[5]; only declared",
    );
    for (model, fermions, parameter, others, order, power) in [
        (quintic, marginal, "u11_1", "", 13, 23),
        (octic, marginal, "u11_2", ", u11_1 = 0", 11, 19),
        (weighted, fifth, "u", "", 23, 43),
    ] {
        json(&format!(
            "{OPERATOR}{model}\nsystem S = Q {{ bulk B; {fermions} }}\n\
             let P = picard_fuchs(at(S, {parameter} = r, s = -r^2))\n\
             let series = truncate(weff(S, order = {order}, canonical = true), {order})\n\
             let T = substitute(series, {parameter} = r, s = -r^2{others})\n\
             assert substitute(inhomogeneity(P)/r^3, r = 0) != 0\n\
             assert substitute((applied(P, T) - inhomogeneity(P))/r^({power} - 1), r = 0) == 0"
        ));
    }
}

#[test]
fn the_inhomogeneity_depends_on_the_class_of_the_brane_alone() {
    let mixed = Random(15).change_basis("M", 4, 3, &["r", "x1", "1/r"]);
    json(&format!(
        "{CONIC}brane M = C\n{mixed}assert f(C) != 0 and f(M) == f(C) and f(antibrane(C)) == -f(C)\n\
         assert f(factorization(ideal(x1 + x2, x3 + x4, x5^2 + r*x2*x4))) == f(C)\n\
         brane D = koszul(x1 + x3, x2 + x4, x5^2 + r*x3*x4)\n\
         assert f(direct_sum(C, D)) == f(C) + f(D) and f(direct_sum(C, C)) == 2*f(C)\n\
         assert f(cone(C, C, r*x1 + x5)) == 0\n\
         assert f(cone(C, C, differential(C, r*x2*matrix(8, 8, (1, 2, 1))))) == 2*f(C)\n\
         assert f(cone(C, D, fermions(C, D)[1])) == f(C) + f(D)"
    ));
}

/// The shears raise the degrees of the entries, so no grading or filtration survives them.
#[test]
fn the_right_side_is_the_same_after_any_row_operations() {
    let families = [
        ("x^3 + y^3 + z^3 - 3*t*x*y*z", "koszul(x + y, z)"),
        (
            "y^2*z + x*y*z - x^3 - (4 + 2*t - t^3)*z^3",
            "koszul(x - t*z, y - 2*z)",
        ),
        ("x^3 - t^3 + y*z", "koszul(x - t, y)"),
        ("x^4 - t^2*x^2 + y^3 + t*y + z^2", "koszul(x - t, y, z)"),
        ("x^3 + y^3 + z^2 - t*x*y - t^3", "koszul(x - t, y, z)"),
    ];
    for seed in 0..20 {
        let (mut random, (potential, brane)) =
            (Random(seed), families[seed as usize % families.len()]);
        let rank = 1 << brane.matches(',').count();
        let mixed = random.change_basis(
            "M",
            rank,
            3,
            &["x*y", "t*z", "x^2", "y^2*z", "x + 1/t", "x*z", "y"],
        );
        json(&format!(
            "modulus t\nsuperpotential W(x, y, z) = {potential}\nbrane Q = {brane}\nbrane M = Q\n{mixed}\
             assert inhomogeneity(picard_fuchs(M)) == inhomogeneity(picard_fuchs(Q))"
        ));
    }
}

#[test]
fn a_rule_for_covers_is_named_and_applied_only_where_it_holds() {
    let rule = json("import std/cy/disks\nprint disk_invariants(P, order = 2)")[0]["rule"].clone();
    assert!(rule.as_str().unwrap().contains("d = 1, 3, 5"));
    let curve = "modulus u\nlet t = 4 + 2*u - u^3\nsuperpotential W(x, y, z) = y^2*z + x*y*z - x^3 - t*z^3\n\
                 let P = picard_fuchs(koszul(x - u*z, y - 2*z), coordinate = t)\n";
    let scaled = format!(
        "constant k where k^2 == 2\n{CONIC}let P = picard_fuchs(C, coordinate = 2*r^-10, volume = r^2)\n"
    );
    for setting in [curve, &scaled] {
        let outcome = run(
            &format!("{setting}assert disk_invariants(P, order = 2) == disk_series(P, order = 2)"),
            &[],
        );
        assert!(
            outcome.errors.contains("no_cover_rule"),
            "{}",
            outcome.errors
        );
        outcome.success();
    }
    // Each of the other two branches is reached by its hint, and they are complex conjugates.
    let first_terms = [2, 3].map(|branch| {
        let question = format!(
            "print decimal(disk_series(P, order = 1, branch = {branch})[1][2], digits = 4)"
        );
        let hint = failure(&format!("{curve}{question}"), 1)["help"].clone();
        let declaration = hint
            .as_str()
            .unwrap()
            .split_once(": ")
            .unwrap()
            .1
            .to_owned();
        let value = json(&format!("{curve}{declaration}\n{question}"))[0]["value"].clone();
        assert_eq!(
            json(&format!("constant w = root_of_unity(8)\n{curve}{question}"))[0]["value"],
            value
        );
        value.as_str().unwrap().to_owned()
    });
    assert_eq!(first_terms[0].replace(" + ", " - "), first_terms[1]);
    assert_ne!(first_terms[0], first_terms[1]);
}

#[test]
fn fractional_invariants_come_with_their_likely_cause() {
    let textbook = "modulus p\nsuperpotential W(a, b, c, d, e) = a^5 + b^5 + c^5 + d^5 + e^5 - 5*p*a*b*c*d*e\n\
                    print sphere_invariants(picard_fuchs(W, coordinate = p^-5, volume = p), degree = 5)";
    let lone_conic =
        format!("{CONIC}print disk_invariants(picard_fuchs(C, coordinate = r^-10, volume = r^2))");
    for (script, cause) in [(textbook, "constant factor"), (&lone_conic, "images")] {
        let errors = run(script, &[])
            .errors
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        assert!(
            errors.contains("fractional_invariants") && errors.contains(cause),
            "{errors}"
        );
    }
    assert_eq!(
        run(
            "import std/cy/disks\nprint disk_invariants(P), sphere_invariants(P, degree = 5)",
            &[]
        )
        .errors,
        ""
    );
}

/// Legendre's operator is theta^2 - t (theta + 1/2)^2. The period of x^2 + s is a multiple of exp(s).
#[test]
fn an_affine_curve_is_sent_to_its_homogeneous_form() {
    let result =
        json("modulus t\nsuperpotential W(x, y) = y^2 - x*(x - 1)*(x - t)\npicard_fuchs W")
            .remove(0);
    let declaration = result["remarks"][1]
        .as_str()
        .unwrap()
        .split_once(": ")
        .unwrap()
        .1;
    json(&format!(
        "modulus t\n{declaration}\nassert picard_fuchs(W) == [-t/4, -t, 1 - t]"
    ));
    json("modulus s\nsuperpotential W(x) = x^2 + s\nassert picard_fuchs(W) == [-s, 1]");
    assert!(result["remarks"][0].as_str().unwrap().contains("exp(+W)"));
}

/// Klemm and Theisen, hep-th/9205041. For the cubic, a flex is a point of finite order.
#[test]
fn other_pencils_have_their_published_numbers() {
    json(
        "import std/cy/pencils\n\
         assert sphere_invariants(pencil_equation([6, 6, 6, 6, 3]), degree = 3, order = 2) == [7884, 6028452]\n\
         assert sphere_invariants(pencil_equation([10, 10, 10, 5, 2]), degree = 1, order = 2) == [231200, 12215785600]\n\
         assert mirror_map(pencil_equation([4, 4, 4, 4]), order = 3) == [1, -104, 6444]\n\
         assert inhomogeneity(pencil_equation([3, 3, 3])) == 0\n\
         superpotential W(x1, x2, x3) = pencil([3, 3, 3])\n\
         assert inhomogeneity(picard_fuchs(koszul(x1 + x2, x3))) == 0",
    );
}

/// A rule that is wrong, or a wrong term, would leave fractions.
#[test]
fn the_instanton_numbers_of_the_quintic_are_whole() {
    let numbers = json(
        "import std/cy/disks\nprint join(disk_invariants(P, order = 25), sphere_invariants(P, degree = 5, order = 25))",
    );
    let items = numbers[0]["items"].as_array().unwrap();
    assert_eq!(items.len(), 50);
    assert!(items.iter().all(|item| {
        item.as_str()
            .unwrap()
            .bytes()
            .all(|digit| digit.is_ascii_digit())
    }));
}

#[test]
fn the_branch_is_stated_and_can_be_chosen() {
    let results = json(
        "import std/cy/disks\nprint disk_series(P, order = 1, branch = 2)\nprint disk_invariants(P, order = 2, branch = 2)",
    );
    assert_eq!(results[0]["value"], "[[1/2, -30]]");
    assert!(
        results[0]["remarks"][0]
            .as_str()
            .unwrap()
            .contains("(-15/8)*z^(1/2)")
    );
    assert_eq!(results[1]["value"], "[-30, -1530]");
}

/// Over the square root of -3 the series is rational, and then the dilogarithm is the rule.
#[test]
fn without_a_rule_the_series_is_given_with_a_warning() {
    let outcome = run(
        "import std/cy/van_geemen\nassert disk_invariants(P, order = 2) == disk_series(P, order = 2)",
        &[],
    );
    assert!(
        outcome.errors.contains("warning[no_cover_rule]"),
        "{}",
        outcome.errors
    );
    outcome.success();
    json(
        "import std/cy/van_geemen\nlet R = picard_fuchs(L, coordinate = (5*psi)^-5, volume = 625*psi/(1 + 2*w))\n\
         assert disk_invariants(R, order = 2) == [140000, 11148100000/3 - 140000/4]",
    );
}

#[test]
fn each_obstacle_is_named_and_its_hint_works() {
    let hint = |script: &str, code: &str| {
        let error = failure(script, 1);
        assert_eq!(error["code"], code, "{script}");
        error["help"].as_str().unwrap().to_owned()
    };
    // The volume lacks a power of the coordinate: one that the field has, or a square root that it lacks.
    let with_a_root =
        "modulus z\nsuperpotential W(a, b, c, d, e) = z*a^5 + b^5 + c^5 + d^5 + e^5 - a*b*c*d*e\n";
    for (setting, coordinate) in [
        (CONIC, "r^-10"),
        (CONIC, "2*r^-10"),
        (with_a_root, "z, volume = z"),
        (
            "modulus s\nsuperpotential W(x, y, z) = y^2*z - x*(x - z)*(x - s*z)\n",
            "1/s",
        ),
    ] {
        let advice = hint(
            &format!("{setting}print mirror_map(picard_fuchs(W, coordinate = {coordinate}))"),
            "not_unipotent",
        );
        let quoted: Vec<&str> = advice.split('`').skip(1).step_by(2).collect();
        let (volume, statements) = quoted.split_last().unwrap();
        let coordinate = coordinate.split(',').next().unwrap();
        json(&format!(
            "{setting}{}\nprint mirror_map(picard_fuchs(W, coordinate = {coordinate}, {volume}))",
            statements.concat()
        ));
    }
    assert!(
        hint(
            "modulus s\nsuperpotential W(x, y) = s*x^2*y^2\npicard_fuchs W",
            "not_isolated"
        )
        .contains("singular")
    );
    hint(
        &format!("{CONIC}print mirror_map(picard_fuchs(W))"),
        "not_unipotent",
    );
    hint(
        &format!("{CONIC}modulus t\nprint picard_fuchs(W + t*x1^5)"),
        "not_one_modulus",
    );
    hint(
        &format!("{CONIC}print mirror_map(picard_fuchs(W, coordinate = r^-3))"),
        "not_computable",
    );
    let script = "print disk_series(picard_fuchs(C, coordinate = -r^-10, volume = r^2), order = 1)";
    let advice = hint(&format!("{CONIC}{script}"), "needs_constant");
    json(&format!(
        "{CONIC}{}\n{script}",
        advice.split_once(": ").unwrap().1
    ));
    let error = failure(
        "modulus s\nsuperpotential W(x) = x^40 + s*x\npicard_fuchs W",
        3,
    );
    assert!(error["message"].as_str().unwrap().contains("Picard-Fuchs"));
}

#[test]
fn an_exported_equation_reads_back() {
    let folder = assert_reads_back(
        "import std/cy/octic",
        "assert disk_invariants(result, order = 2) == [48, 65616]",
    );
    let latex = std::fs::read_to_string(folder.path().join("P.tex")).unwrap();
    assert!(
        latex.contains("\\theta^{4} - 16\\,z\\,(8\\,\\theta + 1)"),
        "{latex}"
    );
}

#[test]
fn the_residue_metric_is_constant_in_flat_coordinates() {
    let mut random = Random(16);
    for (variables, potential, count) in [
        ("x", "x^7", 6),
        ("x, y", "x^4 + x*y^2", 5),
        ("x, y, z", "x^3 + y^4 + z^2", 6),
        ("x, y", "x^3 + x*y^3", 7),
        ("x, y", "x^3 + y^5", 8),
    ] {
        let names: Vec<String> = (1..=count).map(|index| format!("t{index}")).collect();
        let point: Vec<String> = names
            .iter()
            .map(|name| format!("{name} = {}", random.between(1, 9)))
            .collect();
        let (names, point) = (names.join(", "), point.join(", "));
        let metric = "[[residue(a*b) for a in tangents] for b in tangents]";
        json(&format!(
            "superpotential W({variables}) = {potential}\nbulk B({names}) = flat\n\
             let tangents = truncate([derivative(B, t) for t in [{names}]], 0)\nlet at_origin = {metric}\n\
             let tangents = substitute([derivative(B, t) for t in [{names}]], {point})\n\
             superpotential V({variables}) = W + substitute(B, {point})\nassert {metric} == at_origin"
        ));
    }
    assert_eq!(
        failure(
            "superpotential W(x, y, z) = x^3 + y^3 + z^3\nbulk B = flat",
            1
        )["code"],
        "invalid_bulk"
    );
}

/// Herbst, Lazaroiu and Lerche, hep-th/0405138: W_eff is minus the coefficient of 1/x in V log det E.

#[test]
fn flat_coordinates_give_the_logarithm_formula() {
    for (degree, k) in [(4, 1), (5, 2), (6, 3), (7, 2)] {
        json(&format!(
            "superpotential W(x) = x^{degree}\nbulk B = flat\nsystem S = factorization(x^{k}) {{ bulk B }}\n\
             let V = W + B\nlet tail = deformed(S)[1, 2] - x^{k}\n\
             let formula = sum([(-1)^m/m*coefficient(V*tail^m, x, {k}*m - 1) for m in 1..{degree} + 1])\n\
             assert formula != 0 and weff(S) - formula in ideal([[f*g for f in fterms(S)] for g in fterms(S)])"
        ));
    }
}

/// Only 6 of the 6^7 monomials of the Jacobi ring are listed. The operator is the hypergeometric one.
#[test]
fn the_septic_pencil_needs_only_the_invariant_monomials() {
    json(
        "import std/cy/pencils\nsuperpotential W(a, b, c, d, e, f, g) = fermat([a, b, c, d, e, f, g], [7 for k in 1..7]) + s*a*b*c*d*e*f*g\n\
         assert picard_fuchs(W, coordinate = (-s)^-7, volume = -s) == hypergeometric([7], 7, 1..6)",
    );
}

/// Each family is small enough for the exact method.
#[test]
fn operators_through_primes_are_the_exact_ones() {
    for (potential, options) in [
        (
            "(x, y, z) = x^3 + y^3 + z^3 + t*x*y*z",
            ", coordinate = t^-3, volume = t",
        ),
        (
            "(x, y, z) = x^3 + y^3 + z^3 + x^2*y/3 + t*x*y*z + y*z^2/(t - 2)",
            ", volume = 1/(t + 1)",
        ),
        (
            "(x, y, z) = y^2*z - x*(x - z)*(x - t*z)",
            ", coordinate = (t^2 - t + 1)^3/(t^2*(t - 1)^2)",
        ),
        (
            "(x, y, z) = x^6 + y^3 + z^2 + t*x^4*y + (t + 1)*x^2*y^2",
            ", coordinate = t + 1/t",
        ),
        ("(x, y) = x^6 + y^6 + t*x^3*y^3 + 2*t*x^5*y", ""),
        ("(x, y) = t*x^3 + x*y^3", ""),
        ("(x) = t*x^2", ""),
        (
            "(x, y, z, w) = x^4 + y^4 + z^4 + w^4 + t*x*y*z*w + t^2*x^2*y^2",
            "",
        ),
        // The first prime divides a coefficient.
        (
            "(x, y, z) = x^3 + y^3 + z^3 + t*x*y*z + (2^61 - 1)*x^2*y",
            "",
        ),
    ] {
        let script =
            format!("modulus t\nsuperpotential W{potential}\nprint picard_fuchs(W{options})");
        let [through_primes, exact] = ["on", "off"].map(|answer| {
            json_with_methods(&format!("operators_through_primes={answer}"), &script)
        });
        assert_eq!(through_primes, exact, "{script}");
    }
}

/// A linear change of the coordinates that depends on t hides all symmetries, and with the determinant 1 it
/// keeps the periods.
#[test]
fn a_sheared_pencil_has_the_hypergeometric_operator() {
    json(
        "import std/cy/pencils\nlet dwork(a, b, c, d) = a^4 + b^4 + c^4 + d^4 + s*a*b*c*d\nsymbol x, y, z, w as variables\n\
         superpotential V(x, y, z, w) = dwork(x + s*y, y + 2*z, z - w, w)\n\
         assert picard_fuchs(V, coordinate = (-s)^-4, volume = -s) == hypergeometric([4, 4, 4, 4], 4, 1..3)",
    );
}

#[test]
fn a_conic_that_moves_has_no_tension() {
    json(&algebra_script("symmetric_conics"));
}

#[test]
fn json_declares_the_constants_of_the_singular_points() {
    let script = "constant w = root_of_unity(3)\nmodulus t\nsuperpotential W(x, y, z) = x^3 + y^3 + z^3 + t*x*y*z\npicard_fuchs W";
    let equation = &json(script)[0];
    assert_eq!(equation["singular_points"][1]["point"], "-3*w");
    assert_eq!(equation["constants"][0]["name"], "w");
}
