//! Vacua and decimal values, against closed formulas.

use serde_json::Value;

use crate::support::random::Random;
use crate::support::{failure, json, run, run_in};

const A4: &str = "superpotential W(x) = x^5\nbulk B(a, b, c) = a*x^3 + b*x^2 + c\nsystem S = factorization(x^2) { bulk B }\n\
                  let V = vacua(S, a = -1, b = -2, c = 2)\n";

fn sets(script: &str) -> Vec<Value> {
    json(script).pop().unwrap()["vacua"]
        .as_array()
        .unwrap()
        .clone()
}

fn complex(pair: &Value) -> [f64; 2] {
    [0, 1].map(|part| pair[part].as_str().unwrap().parse().unwrap())
}

#[test]
fn a4_has_ten_vacua_and_each_is_a_brane() {
    let found = sets(&format!("{A4}V"));
    assert_eq!(
        Vec::from_iter(found.iter().map(|set| set["degree"].as_u64().unwrap())),
        [1, 3, 3, 3]
    );
    assert_eq!(found[0]["weff"], "-1/6");
    json(&format!(
        "{A4}assert V[\"points\"] == 10\nfor v in V {{\n\
         assert at(v)^2 == x^5 - x^3 - 2*x^2 + 2 and at(S, v) == at(v)\n\
         assert substitute(weff(S), v) == v[\"weff\"] and substitute(fterms(S)[1], v) == 0\n}}\n\
         assert count(vacua(S, a = -1, b = -2, c = 2)) == 4"
    ));
}

/// The roots are a + b i for small integers, so the sums over subsets need no algebra.
#[test]
fn vacua_are_sets_of_roots_and_their_values_sums_of_an_integral() {
    for seed in 0..12 {
        let mut random = Random(seed);
        let (mut roots, mut factors) = (Vec::<[f64; 2]>::new(), Vec::new());
        for index in 0..random.between(2, 4) {
            let (real, imaginary) = (2 * index + random.below(2), random.below(3));
            factors.push(if imaginary == 0 {
                format!("(x + 3 - {real})")
            } else {
                format!("((x + 3 - {real})^2 + {imaginary}^2)")
            });
            roots.extend(
                [imaginary as f64, -(imaginary as f64)][..1 + imaginary.min(1)]
                    .iter()
                    .map(|&part| [real as f64 - 3.0, part]),
            );
        }
        let (degree, size) = (roots.len(), random.between(1, roots.len() / 2));
        let times = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [a * c - b * d, a * d + b * c];
        let mut coefficients = vec![[1.0, 0.0]];
        for root in &roots {
            let lowered: Vec<_> = coefficients
                .iter()
                .map(|coefficient| times(*coefficient, *root))
                .chain([[0.0; 2]])
                .collect();
            coefficients = [[0.0; 2]]
                .iter()
                .chain(&coefficients)
                .zip(lowered)
                .map(|(a, b)| [a[0] - b[0], a[1] - b[1]])
                .collect();
        }
        let integral = |root: [f64; 2]| {
            let step = |sum: [f64; 2], (power, coefficient): (usize, &[f64; 2])| {
                times([sum[0] + coefficient[0] / (power + 1) as f64, sum[1]], root)
            };
            coefficients.iter().enumerate().rev().fold([0.0; 2], step)
        };
        let sum = |subset: u32| {
            (0..degree)
                .filter(|place| subset >> place & 1 == 1)
                .map(|place| integral(roots[place]))
                .fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]])
        };
        let mut expected: Vec<_> = (0..1u32 << degree)
            .filter(|subset| subset.count_ones() as usize == size)
            .map(sum)
            .collect();
        let terms: Vec<String> = (0..degree)
            .map(|power| format!("s{power}*x^{power}"))
            .collect();
        let names: Vec<String> = (0..degree).map(|power| format!("s{power}")).collect();
        let values: Vec<String> = (0..degree)
            .map(|power| format!("s{power} = coefficient({}, x, {power})", factors.join("*")))
            .collect();
        let script = format!(
            "superpotential W(x) = x^{degree}\nbulk B({}) = {}\nsystem S = factorization(x^{size}) {{ bulk B }}\nvacua(S, {})",
            names.join(", "),
            terms.join(" + "),
            values.join(", ")
        );
        for point in sets(&script)
            .iter()
            .flat_map(|set| set["decimals"].as_array().unwrap())
        {
            let [real, imaginary] = complex(&point["weff"]);
            let is_near =
                |candidate: &[f64; 2]| (candidate[0] - real).hypot(candidate[1] - imaginary) < 1e-7;
            expected.swap_remove(
                expected
                    .iter()
                    .position(is_near)
                    .unwrap_or_else(|| panic!("{script}\n{point}\n{expected:?}")),
            );
        }
        assert!(expected.is_empty(), "{script}");
    }
}

/// The dimensions of the minuscule representations.
#[test]
fn exceptional_branes_have_their_numbers_of_vacua() {
    for (series, node, count) in [(6, 1, 27), (7, 6, 56)] {
        let values = if series == 6 {
            "s2 = 1, s5 = 2, s6 = -1, s8 = 3, s9 = 1, s12 = 5"
        } else {
            "s2 = 1, s6 = -1, s8 = 3, s10 = 2, s12 = 5, s14 = 1, s18 = -2"
        };
        let script = format!(
            "import std/ade/e{series}\nbulk B = versal\nsystem S = E{series}_{node} {{ bulk B }}\nlet V = vacua(S, {values})\n"
        );
        let found = sets(&format!("{script}V"));
        assert_eq!(
            (found.len(), found[0]["decimals"].as_array().unwrap().len()),
            (1, count)
        );
        assert_eq!(sets(&format!("{script}vacua S"))[0]["multiplicity"], count);
    }
}

#[test]
fn multiplicities_and_points_that_no_variable_tells_apart() {
    let shape = |equations: &str| -> Vec<[u64; 2]> {
        let found = sets(&format!("symbol x, y; solve({equations})"));
        let mut shape: Vec<_> = found
            .iter()
            .map(|set| ["degree", "multiplicity"].map(|key| set[key].as_u64().unwrap()))
            .collect();
        shape.sort();
        shape
    };
    assert_eq!(shape("x^2 - 2, y^2 - 2"), [[2, 1], [2, 1]]);
    assert_eq!(shape("x^3 - x, y^2"), [[1, 2]; 3]);
    assert_eq!(shape("(x^2 - 2)^2, (y - x)^3*(y - 1)"), [[2, 2], [2, 6]]);
    assert_eq!(shape("x^2, x*y, y^2"), [[1, 3]]);
    assert!(shape("x, x - 1").is_empty());
    json(
        "symbol x, y; let v = solve(x^12 - x - 1, y*(x^3 + 2) - 1)[1]; assert v[\"y\"]*(v[\"x\"]^3 + 2) == 1",
    );
    json(
        "characteristic 101; symbol x, y; for v in solve(x^3 - 2, y^2 - x) { assert v[\"y\"]^6 == 2 }",
    );
}

#[test]
fn the_mirror_quintic_has_two_vacua() {
    let script = "import std/cy/mirror_quintic\nmodulus r\n";
    let found = sets(&format!("{script}vacua(S, s = -r^2)"));
    let mut points = Vec::from_iter(
        found
            .iter()
            .map(|set| set["point"]["u11_1"].as_str().unwrap()),
    );
    points.sort();
    assert!(points == ["-r", "r"] && found[0]["weff"].is_null() && found[0]["decimals"].is_null());
    json(&format!(
        "{script}let V = vacua(S, s = r); assert V[1][\"degree\"] == 2 and V[1][\"u11_1\"]^2 == -r and rank(at(V[1])) == 16"
    ));
}

#[test]
fn what_has_no_isolated_exact_solutions_is_refused() {
    let error = failure(
        "superpotential W(x) = x^5; brane Q = factorization(x); vacua(Q, Q)",
        1,
    );
    assert!(
        error["code"] == "positive_dimension"
            && error["message"].as_str().unwrap().ends_with("dimension 2")
    );
    assert_eq!(
        failure("import std/cy/torus; vacua torus_branes", 1)["code"],
        "not_computable"
    );
    assert_eq!(failure(&format!("{A4}at(V)"), 1)["code"], "wrong_type");
}

#[test]
fn solutions_read_back_from_a_script() {
    let folder = tempfile::tempdir().unwrap();
    let shown = run_in(
        folder.path(),
        &format!("{A4}export V to \"v.mf\"; V"),
        &["--format", "json"],
    )
    .lines();
    let again = run_in(
        folder.path(),
        "import \"v.mf\"; result",
        &["--format", "json"],
    )
    .lines();
    assert_eq!(shown[0]["vacua"], again[0]["vacua"]);
}

#[test]
fn decimals_are_correctly_rounded() {
    for (script, expected) in [
        (
            "constant r where r^2 == 2; print decimal(r, digits = 40)",
            "1.414213562373095048801688724209698078570",
        ),
        (
            "constant r where r^2 == 2; print decimal((r - 1)^100, digits = 5)",
            "5.2775e-39",
        ),
        (
            "print decimal(root_of_unity(12), digits = 8)",
            "0.86602540 + 0.50000000*i",
        ),
        (
            "constant w = root_of_unity(7); print decimal(w + 1/w, digits = 10)",
            "1.246979604",
        ),
        (
            "constant i where i^2 == -1; print decimal(-i/3, digits = 3)",
            "-0.333*i",
        ),
        (
            "constant p where p^2 == 2; constant q where q^2 == -p; print decimal(q, digits = 7)",
            "1.189207*i",
        ),
        (
            "constant r where r^4 + 2 == 0; print decimal(r, digits = 6)",
            "0.840896 + 0.840896*i",
        ),
        (
            "constant r where (r - 1)^2 == 2/10^200; print decimal(r - 1, digits = 4)",
            "1.414e-100",
        ),
        (
            "constant r where r^3 == 2*10^999; print decimal(r, digits = 4)",
            "1.260e333",
        ),
        (
            "print decimal([2/3, 0, 9999/10, -1/8], digits = 3)",
            "[0.667, 0, 1.00e3, -0.125]",
        ),
        (
            "constant r where r^2 == 5; (1 + r)/2",
            "1/2*r + 1/2\n# about 1.61803398874989",
        ),
    ] {
        assert_eq!(run(script, &[]).success().trim(), expected, "{script}");
    }
}
