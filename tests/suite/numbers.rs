//! Periods, tensions, central charges and monodromies as numbers. The lessons assert more published values.

use serde_json::Value;

use crate::support::random::Random;
use crate::support::{failure, json, json_with_methods, run, run_in};

const SETTING: &str = "constant i where i^2 == -1\nmodulus z\nsymbol t\n\
    let is_near(a, b, digits) = abs(a - b) < 10^-digits\n\
    let are_near(A, B, digits) = count(A) == count(B) and max([if(is_near(A[k], B[k], digits), 0, 1) for k in 1..count(A)]) == 0\n";

const QUINTIC: &str = "import std/cy/quintic\n\
    let P = picard_fuchs(t^4 - 5*z*(5*t + 1)*(5*t + 2)*(5*t + 3)*(5*t + 4), theta = t)\n";

fn check(statements: &str) -> Vec<Value> {
    json(&format!("{SETTING}{statements}"))
}

/// An operator with three finite singular points besides 0, of which two are not real.
fn random_operator(random: &mut Random) -> String {
    let mut small = || {
        format!(
            "({}/{})",
            random.between(1, 7) as i64 - 4,
            random.between(1, 4)
        )
    };
    let lower = format!(
        "{}*t + {} + (t + {})*z + {}*t*z^2",
        small(),
        small(),
        small(),
        small()
    );
    format!(
        "let P = picard_fuchs(t*(t + {})*(1 - z)*(1 + z^2/4) + z*({lower})/5, theta = t)\n",
        small()
    )
}

/// The first value is from ore_algebra, and the others from Candelas, de la Ossa, Green and Parkes or from
/// mpmath's integration of the equation.
#[test]
fn the_quintic_has_its_known_values() {
    check(&format!(
        "{QUINTIC}assert are_near(periods(P, 1/3125, digits = 30), [1.070725868430155800570739, -8.127765053185969468044176, \
         31.30115335865637446022281, -82.21343937172007065680034], 23)\n\
         let branes = [line_bundle(Z5, 0), sheaf(Z5, ideal(x1 + x2, x3 + x4, x5)), sheaf(Z5, ideal(x1 + x2, x3, x4, x5))]\n\
         let Z(z) = [central_charge(Q, z, digits = 20) for Q in branes]\n\
         assert are_near(Z(1/10000), [0.5175951493234729618*i, 1.013340746365946358 - 1.471637225989436046*i, 1.013340746365946358], 17)\n\
         assert are_near(Z(-1), [-0.1932212131275650637 - 0.4187539908057272000*i, 0.2078141926898728734 - 0.3283410517571926381*i, \
         0.4156283853797457467], 18)\n\
         assert are_near(Z(1/3125), [0, 1.070725868430155801*(1 - 1.208128077077918638*i), 1.070725868430155801], 17)\n\
         assert is_near(kaehler_modulus(Z5, \"infinity\"), 1/2 + 0.688190960235587*i, 14)"
    ));
}

/// With n = 1/3, (1 - z)^(-n) and -log(1 - z)/z are hypergeometric. So is the elliptic integral, which at
/// z = 1 has a logarithm, and Gauss's sum gives the value there where it is finite.
#[test]
fn hypergeometric_equations_have_their_closed_forms() {
    check(
        "let pi = phase(-1, digits = 40)\n\
         let Root = picard_fuchs(t - z*(t + 1/3), theta = t)\n\
         for x in [1/2, -7, 3 + i, 9, 10^40, 1 - i/10^30] { assert is_near(periods(Root, x, digits = 40)[1]^3*(1 - x), 1, 38) }\n\
         assert is_near(phase(periods(Root, 9)[1]), pi/3, 14)\n\
         assert is_near(phase(periods(Root, 9, path = [-i])[1]), -pi/3, 14)\n\
         let Log = picard_fuchs(t*(t - 1) - z*t^2, theta = t)\n\
         assert are_near(periods(Log, 2, digits = 40), [1, pi*i], 38)\n\
         let Arcsine = picard_fuchs(t*(t - 1/2) - z*t^2, theta = t)\n\
         assert are_near(periods(Arcsine, 1, digits = 40), [1, pi/2], 38)\n\
         assert are_near(periods(Arcsine, 1/4, digits = 40), [1, pi/6], 38)\n\
         let Irrational = picard_fuchs(t^2 + 2, theta = t, coordinate = z)\n\
         assert is_near(product(periods(Irrational, 5 - i)), 1, 14) and is_near(abs(periods(Irrational, 5)[1]), 1, 14)\n\
         let Exponential = picard_fuchs(t - z, theta = t)\n\
         assert is_near(periods(Exponential, 30*i)[1], periods(Exponential, i)[1]^30, 14)",
    );
}

#[test]
fn a_wide_ball_holds_the_narrow_one_and_homotopic_paths_agree() {
    for seed in 0..8 {
        let mut random = Random(seed);
        let operator = random_operator(&mut random);
        let target = format!("{} + {}*i/7", random.between(2, 9), random.between(1, 9));
        // `==` is undecided exactly if the two balls meet.
        let script = format!(
            "{SETTING}{operator}let x = {target}\nlet fine = periods(P, x, digits = 60)\n\
             assert are_near(fine, periods(P, x, path = [1/2 + i/9, 1 + i, 12 + 3*i/2], digits = 60), 50)\n\
             assert are_near(fine, periods(P, x, digits = 5), 7)\n\
             assert periods(P, x, digits = 5)[2] == fine[2]"
        );
        let error = failure(&script, 1);
        assert!(
            error["message"]
                .as_str()
                .unwrap()
                .contains("could not decide whether these are equal"),
            "{error}"
        );
    }
}

/// The loops leave 0 along their rays, so the large circle passes 2 i, then -2 i, then 0 and then 1.
#[test]
fn the_product_of_all_monodromies_is_one() {
    for seed in 0..4 {
        check(&format!(
            "{}let M = monodromy(P)\nassert M[2][1] == 1 and M[3][1] == 2*i and M[4][1] == -2*i and M[5][1] == \"infinity\"\n\
             let all = product([M[k][2] for k in [3, 4, 1, 2, 5]])\n\
             assert are_near(join(all[1], all[2]), [1, 0, 0, 1], 12)",
            random_operator(&mut Random(seed))
        ));
    }
}

/// A counterclockwise loop undoes `transport`. The weighted models are the sextic and the octic.
#[test]
fn the_monodromy_matrices_act_on_the_charges_as_transport_does() {
    for (potential, group, numbers) in [
        (
            "a^5 + b^5 + c^5 + d^5 + e^5",
            "(1, 1, 1, 1, 1)/5",
            "degree = 5, c2 = 50, euler = -200",
        ),
        (
            "a^6 - b^6 + c^6 - d^6 + e^3",
            "(1, 1, 1, 1, 2)/6",
            "degree = 3, c2 = 42, euler = -204",
        ),
        (
            "a^8 - b^8 + c^8 - d^8 + e^2",
            "(1, 1, 1, 1, 4)/8",
            "degree = 2, c2 = 44, euler = -296",
        ),
    ] {
        check(&format!(
            "superpotential W(a, b, c, d, e) = {potential}\norbifold G = {group}\n\
             let M = monodromy(normalized(picard_fuchs(W + z*a*b*c*d*e)), {numbers})\n\
             let branes = [line_bundle(G, 0), sheaf(G, ideal(a)), sheaf(G, ideal(a + b, c + d, e)), sheaf(G, ideal(a + b, c, d, e))]\n\
             let charges(branes) = [[x for x in large_volume_charge(Q)] for Q in branes]\n\
             let after(point) = charges([transport(Q, point, turns = -1) for Q in branes])\n\
             assert M[1][2]*charges(branes) == after(\"large_volume\") and M[2][2]*charges(branes) == after(\"conifold\")"
        ));
    }
}

#[test]
fn the_two_series_of_a_central_charge_agree() {
    for (seed, (potential, group)) in (0..).zip([
        ("W(a, b, c) = a^3 + b^3 + c^3", "(1, 1, 1)/3"),
        ("W(a, b, c, d) = a^4 + b^4 + c^4 + d^4", "(1, 1, 1, 1)/4"),
        (
            "W(a, b, c, d, e) = a^5 + b^5 + c^5 + d^5 + e^5",
            "(1, 1, 1, 1, 1)/5",
        ),
        (
            "W(a, b, c, d, e) = a^10 + b^10 + c^10 + d^5 + e^2",
            "(1, 1, 1, 2, 5)/10",
        ),
    ]) {
        let mut random = Random(seed);
        let script = format!(
            "{SETTING}superpotential {potential}\norbifold G = {group}\n\
             print [central_charge(line_bundle(G, k), x, turns = {}, digits = 30) for k in 0..1 for x in [({} - i)/10^{}, 3, -1/10^9]]",
            random.between(0, 4) as i64 - 2,
            random.between(1, 9),
            random.between(0, 6)
        );
        let [small, large] = ["gepner_series=off", "gepner_series=on"]
            .map(|settings| json_with_methods(settings, &script));
        assert_eq!(small[0]["items"], large[0]["items"]);
        assert!(small[0]["items"][0].as_str().unwrap().len() > 30);
    }
}

/// theta T = f has the integral of f/z as its solution. Here f = z/sqrt(1 - z) and f = sqrt z + z.
#[test]
fn a_tension_follows_its_right_side_round_a_branch_point() {
    check(
        "modulus r where r^2 == 1 - z\nlet P = picard_fuchs([0, 1], coordinate = z, right_side = z/r)\n\
         assert is_near(tension(P, 3/4), 1, 14) and is_near(tension(P, 1), 2, 14) and is_near(tension(P, 3/4, branch = 2), -1, 14)\n\
         assert is_near(tension(P, 5), 2 + 4*i, 14) and is_near(tension(P, 3/4, path = [1 + i, 2, 1 - i]), 3, 14)\n\
         modulus s\nlet Q = picard_fuchs([0, 1], coordinate = s^2, right_side = s + s^2)\n\
         assert is_near(tension(Q, -4), 4*i - 4, 14) and is_near(tension(Q, 9, near = \"infinity\"), 15, 13)",
    );
}

/// The solution is (1 - z)^(-1/3), and the series at infinity or at 0 serve for the long end of the ray.
#[test]
fn far_points_keep_their_branch() {
    check(
        "let Root = picard_fuchs(t - z*(t + 1/3), theta = t)\n\
         let pi = phase(-1)\n\
         for pair in [(1, 1/3), (i, 1/6), (-1, 0), (-i, -1/6), (1 - i/10^40, -1/3)] {\n\
           assert is_near(phase(periods(Root, 10^90*pair[1])[1]), pi*pair[2], 14)\n}\n\
         let Line = picard_fuchs(t, theta = t, coordinate = z, right_side = z)\n\
         assert is_near(tension(Line, -1/10^50, near = \"infinity\")*10^50, -1, 14)",
    );
}

#[test]
fn a_phase_is_on_the_right_side_of_its_jump() {
    check(
        "assert phase(-1 - i/10^60) < 0 and phase(-1 + i/10^600) > 0 and phase(-1 - i/10^600) < 0 and phase(i^2) > 3",
    );
    let straddling = failure(
        "print phase(approximate(-1, -1/10^30, radius = 1/10^20))",
        1,
    );
    assert_eq!(straddling["code"], "undecided");
}

#[test]
fn only_proved_digits_are_shown() {
    let printed = run(
        "let third = approximate(1/3, radius = 10^-6)\nprint third\nprint third - 1/3\nprint 1/third\n\
         print decimal(third, digits = 3)\nprint approximate(1/8, radius = 10^-40, digits = 2)\nprint approximate(0)",
        &[],
    );
    assert_eq!(
        printed.success(),
        "0.3333\n0 +/- 2e-6\n3.0000\n0.333\n0.125\n0\n"
    );
    let value = &json("print approximate(1/3, -2, radius = 10^-6)")[0];
    assert_eq!(value["value"], "0.3333 - 2.0000*i");
    assert_eq!(
        (&value["exact"], &value["balls"]["radius"]),
        (&false.into(), &"2e-6".into())
    );
}

#[test]
fn numbers_and_pictures_are_exported() {
    let folder = tempfile::tempdir().unwrap();
    let exports = |name: &str, formats: &[&str]| {
        String::from_iter(
            formats
                .iter()
                .map(|format| format!("export {name} to \"{name}.{format}\"\n")),
        )
    };
    let script = format!(
        "{SETTING}{QUINTIC}let values = periods(P, -1, digits = 30)\nlet picture = plot(P)\n{}{}\
         import \"values.mf\"\nassert are_near(result, values, 30)",
        exports("values", &["mf", "tex", "html", "py", "wl", "json"]),
        exports("picture", &["svg", "tikz", "tex", "html", "json"])
    );
    run_in(folder.path(), &script, &[]).success();
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("picture.svg").contains(">Re z<") && read("picture.html").contains("<svg"));
    assert!(
        read("picture.tex").contains("usepackage{tikz}")
            && read("picture.tikz").contains("\\begin{tikzpicture}")
    );
    assert!(read("values.py").contains("result_radius") && read("values.tex").contains("\\,i"));
}

/// The wall of O(5) and the antibrane of O passes through t = 5/2 + 4.58215883619893 i.
#[test]
fn a_wall_is_drawn_where_it_is() {
    let results = json("import std/cy/divisor_decay\nplot(O5, anti_O)");
    let layers = results[0]["figure"]["layers"].as_array().unwrap();
    let points = layers[1]["parts"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|part| part.as_array().unwrap());
    let distance = |point: &Value| {
        (point[0].as_f64().unwrap() - 2.5).hypot(point[1].as_f64().unwrap() - 4.582_158_8)
    };
    assert!(points.map(distance).any(|distance| distance < 0.005));
}

#[test]
fn each_obstacle_is_named() {
    for (question, code, cause) in [
        (
            "periods(picard_fuchs(z*t - 1, theta = t), 1)",
            "irregular_point",
            "point 0 is irregular",
        ),
        (
            "periods(picard_fuchs(t - z, theta = t), \"infinity\")",
            "irregular_point",
            "infinity",
        ),
        ("periods(P, i, path = [1])", "singular_path", "segment 1"),
        ("periods(P, -i, path = [i])", "singular_path", "segment 2"),
        ("periods(P, i, path = [1/3125])", "singular_path", "3.2"),
        ("periods(P, 0)", "no_limit", "does not exist"),
        (
            "periods(picard_fuchs(t^2 - z*(t + 1/2)^2, theta = t), 1)",
            "no_limit",
            "does not exist",
        ),
        ("periods(P, z)", "invalid_argument", "moduli"),
        (
            "tension(picard_fuchs(t, theta = t, right_side = 1 + z), 1)",
            "invalid_argument",
            "logarithm",
        ),
        ("monodromy(P, degree = 5)", "missing_argument", "c2"),
        (
            "1/central_charge(line_bundle(Z5, 0), 1/3125)",
            "undecided",
            "divisor",
        ),
        ("periods(P, -1)[2] < 1", "invalid_argument", "real"),
        ("x1 + periods(P, -1)[1]", "invalid_argument", "numbers only"),
    ] {
        let error = failure(&format!("{SETTING}{QUINTIC}print {question}"), 1);
        assert!(
            error["code"] == code && error["message"].as_str().unwrap().contains(cause),
            "{question}: {error}"
        );
    }
    assert_eq!(
        failure(
            &format!("{SETTING}{QUINTIC}periods(P, 1, digits = 10001)"),
            3
        )["code"],
        "limit"
    );
    for question in ["kaehler_modulus(G, -1)", "plot(line_bundle(G, 0))"] {
        let error = failure(
            &format!("superpotential W(x, y) = x^2 + y^2\norbifold G = (1, 1)/2\n{question}"),
            1,
        );
        assert!(
            error["message"].as_str().unwrap().contains("no curve"),
            "{error}"
        );
    }
    let stopped = run(
        &format!("{SETTING}{QUINTIC}monodromy(P, digits = 10000)"),
        &["--timeout", "1"],
    );
    assert!(
        stopped.errors.contains("in the analytic continuation"),
        "{stopped:?}"
    );
}
