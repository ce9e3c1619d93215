//! Equations that the user types, and the choices that `normalized` and `group` make.

use crate::support::{assert_reads_back, failure, json, run};

const QUINTIC: &str =
    "modulus z\nsymbol t\nlet L = t^4 - 5*z*(5*t + 1)*(5*t + 2)*(5*t + 3)*(5*t + 4)\n";

const TEXTBOOK: &str =
    "modulus p\nsuperpotential W(a, b, c, d, e) = a^5 + b^5 + c^5 + d^5 + e^5 - 5*p*a*b*c*d*e\n";

#[test]
fn a_typed_equation_serves_as_a_computed_one() {
    json(&format!(
        "{QUINTIC}let P = picard_fuchs(L, theta = t)\n\
         assert P == picard_fuchs([-120*z, -1250*z, -4375*z, -6250*z, 1 - 3125*z])\n\
         assert period_series(P, order = 3)[1] == [1, 120, 113400]\n\
         assert period_series(P, order = 3)[2] == [0, 770, 810225]\n\
         assert yukawa(P, degree = 5) == 5/(1 - 3125*z)\n\
         assert sphere_invariants(P, degree = 5, order = 3) == [2875, 609250, 317206375]"
    ));
    let spelled = json(&format!(
        "{QUINTIC}let P = picard_fuchs(L, theta = t)\nsphere_invariants P degree 5 order 2"
    ));
    assert_eq!(spelled[0]["value"], "[2875, 609250]");
}

/// Walcher, hep-th/0605162. The root of the coordinate may be the modulus or an algebraic function of it.
#[test]
fn a_typed_right_side_gives_the_disks_of_the_real_quintic() {
    for (moduli, coordinate) in [
        ("modulus r\nlet z = r^2", ", coordinate = z"),
        ("modulus z\nmodulus r where r^2 == z", ""),
    ] {
        json(&format!(
            "{moduli}\nsymbol t\nlet L = t^4 - 5*z*(5*t + 1)*(5*t + 2)*(5*t + 3)*(5*t + 4)\n\
             let P = picard_fuchs(L, theta = t, right_side = 15/8*r{coordinate})\n\
             assert disk_invariants(P, order = 3) == [30, 1530, 1088250]\n\
             assert inhomogeneity(P, z*L, theta = t) == 15/8*r^3"
        ));
    }
}

/// Libgober and Teitelbaum, alg-geom/9301001.
#[test]
fn complete_intersections_have_their_published_numbers() {
    for (term, degree, numbers) in [
        ("16*(2*t + 1)^4", 16, "[512, 9728, 416256]"),
        (
            "12*(2*t + 1)^2*(3*t + 1)*(3*t + 2)",
            12,
            "[720, 22428, 1611504]",
        ),
        (
            "16*(2*t + 1)^2*(4*t + 1)*(4*t + 3)",
            8,
            "[1280, 92288, 15655168]",
        ),
    ] {
        json(&format!(
            "modulus z\nsymbol t\nlet P = picard_fuchs(t^4 - z*{term}, theta = t)\n\
             assert sphere_invariants(P, degree = {degree}, order = 3) == {numbers}"
        ));
    }
}

#[test]
fn the_textbook_quintic_needs_no_choice() {
    for options in [
        "",
        ", coordinate = p^-5",
        ", coordinate = 7*p^5, volume = 3*p^2",
        ", coordinate = -p",
    ] {
        let report = run(
            &format!(
                "{TEXTBOOK}let P = normalized(picard_fuchs(W{options}))\nprint P\n\
                 assert P[\"coordinate\"] == (5*p)^-5 and P[\"volume\"] == 5*p\n\
                 assert sphere_invariants(P, degree = 5, order = 2) == [2875, 609250]"
            ),
            &[],
        );
        assert!(report.success().contains("1/(3125*p^5)"));
    }
}

/// The point is moved, the coordinate is scaled, or the exponents are shifted.
#[test]
fn a_disguised_operator_is_normalized() {
    for options in [
        "coordinate = 1/z",
        "coordinate = -z/7",
        "volume = z^2",
        "coordinate = z + 1",
    ] {
        json(&format!(
            "{QUINTIC}let P = picard_fuchs(L, theta = t)\n\
             superpotential V(a, b, c, d, e) = z*a^5 + b^5 + c^5 + d^5 + e^5 - a*b*c*d*e\n\
             assert normalized(picard_fuchs(V, {options})) == P"
        ));
    }
}

#[test]
fn a_group_counts_the_images_of_a_curve() {
    let mirror =
        "orbifold G = (1, 4, 0, 0, 0)/5, (1, 0, 4, 0, 0)/5, (1, 0, 0, 4, 0)/5, (1, 1, 1, 1, 1)/5";
    let conic = json(&format!(
        "modulus r\nsuperpotential W(a, b, c, d, e) = a^5 + b^5 + c^5 + d^5 + e^5 - r^2*a*b*c*d*e\n{mirror}\n\
         let P = normalized(picard_fuchs(koszul(a + b, c + d, e^2 + r*b*d), group = G))\nP\n\
         assert disk_invariants(P, order = 3) == [30, 1530, 1088250]"
    ));
    assert_eq!(conic[0]["images"], 25);
    let line = json(&format!(
        "import std/cy/van_geemen\n{mirror}\npicard_fuchs(L, group = G)"
    ));
    assert_eq!(line[0]["images"], 125);
    let octic = json(
        "import std/cy/octic\n\
         orbifold Phases = (1, 1, 1, 1, 4)/8, (1, 7, 0, 0, 0)/8, (1, 0, 7, 0, 0)/8, (1, 0, 0, 7, 0)/8\n\
         orbifold Half = (1, 1, 1, 1, 4)/8, (1, 7, 0, 0, 0)/8, (0, 0, 1, 7, 0)/8\n\
         picard_fuchs(L, group = Phases)\npicard_fuchs(L, group = Half)",
    );
    // The line is x2 = w x1, x4 = w x3. The whole group multiplies the two slopes by any eighth roots of
    // unity whose product is a square, and the smaller group by any two squares.
    assert_eq!(
        (&octic[0]["images"], &octic[1]["images"]),
        (&32.into(), &16.into())
    );
    let invariant =
        json("import std/cy/disks\npicard_fuchs(at(S, u11_1 = r, s = -r^2), group = Mirror)");
    assert_eq!(invariant[0]["images"], 1);
}

/// Walcher, arXiv:1201.6427.
#[test]
fn van_geemen_lines_have_invariants_with_a_character() {
    json(
        "import std/cy/van_geemen\nlet R = picard_fuchs(L, coordinate = (5*psi)^-5, volume = 625*psi)\n\
         let n = [m/(1 + 2*w) for m in disk_invariants(R, order = 10, twisted = true)]\n\
         assert [n[k]^2 for k in 1..3] == [m^2 for m in [140000, 11148205000/3, 5015947794500000/27]]\n\
         print [m*3^40 for m in n]",
    )[0]["items"]
        .as_array()
        .unwrap()
        .iter()
        .for_each(|item| assert!(!item.as_str().unwrap().contains('/'), "{item}"));
}

/// Schwarz, Vologodsky and Walcher, arXiv:1306.4298. A wrong factor in the coordinate breaks them.
#[test]
fn the_congruences_hold_for_the_isolated_conics() {
    let remarks = json(
        "import std/cy/isolated_conics\nprint disk_invariants(P, order = 13, branch = 7, twisted = true)",
    );
    let remarks = remarks.last().unwrap()["remarks"].to_string();
    assert!(
        remarks.contains("hold for p = 7, 11, 13") && !remarks.contains("fail"),
        "{remarks}"
    );

    let wrong = json(&format!(
        "constant c where c^3 == 2\n{QUINTIC}\
         print disk_invariants(picard_fuchs(L, theta = t, right_side = c*z), order = 7, twisted = true)"
    ));
    let remarks = wrong[0]["remarks"].to_string();
    assert!(remarks.contains("fail for p ="), "{remarks}");
}

#[test]
fn a_typed_equation_reads_back() {
    assert_reads_back(
        &format!(
            "{QUINTIC}let P = normalized(picard_fuchs(L, theta = t, right_side = z, volume = 1/z))"
        ),
        "assert mirror_map(result, order = 2) == [1, -770] and inhomogeneity(result) != 0",
    );
}

#[test]
fn a_wrong_operator_gets_its_cause() {
    for (question, cause) in [
        ("picard_fuchs([z])", "without theta"),
        ("picard_fuchs(L + y, theta = t)", "`y` is no theta"),
        ("picard_fuchs(L, theta = [t, y])", "one for each"),
        (
            "normalized(picard_fuchs(t*(t - 1/2) - z*(t + 1/3)*(t + 1/7), theta = t))",
            "no point of maximal",
        ),
        (
            "inhomogeneity(picard_fuchs(L, theta = t), t^4, theta = t)",
            "does not annihilate",
        ),
        (
            "sphere_invariants(picard_fuchs(t^3 - z*t^2 - z, theta = t), degree = 1)",
            "of order 4",
        ),
    ] {
        let error = failure(&format!("{QUINTIC}symbol y\nprint {question}"), 1);
        assert!(
            error["message"].as_str().unwrap().contains(cause),
            "{error}"
        );
    }
}
