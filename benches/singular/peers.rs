//! The same work in massey and in another program, whose answer must agree.

use std::path::Path;

use crate::measuring::{self, Measurement, header, ours, read};
use crate::support::figures::Ideal;
use crate::support::random::Random;
use crate::support::{self, case, pfaffian, products, singular};

const COLUMNS: [&str; 6] = ["case", "massey", "memory", "Singular", "memory", "ratio"];

/// Against `mod_versal`.
pub fn fterms(folder: &Path) {
    header("F-terms", &COLUMNS);
    for name in ["a6-123", "e8-second", "e6-mixed", "a4-six", "a9-235"] {
        let (declarations, options) = case(name);
        let script = format!("{declarations}fterms S {options}");
        let (massey, fterms) = (ours(&script, &[], folder), support::json(&script).remove(0));
        let order = fterms["order"].as_u64().unwrap();
        singular::write_script(&declarations, order, folder);
        let other = measuring::singular(folder);
        if other.is_finished {
            let ideals = [
                Ideal::of(&fterms),
                singular::read_ideal(&read(folder, "output")),
            ];
            let compared = ideals[0].affordable_order(order as usize, 3_000.0);
            let [first, second] =
                ideals.map(|ideal| (ideal.variables, ideal.dimensions_by_order(compared)));
            assert_eq!(first, second, "{name}");
        }
        println!(
            "| {name} | {massey} | {other} | {} |",
            massey.ratio_to(&other)
        );
    }
}

/// The parameters of some F-terms from the heaviest down, their doubled weights, and the F-terms.
fn weighted_ring(fterms: &serde_json::Value) -> [String; 3] {
    let all = |key: &str| fterms[key].as_array().unwrap().iter();
    let doubled = |weight: &str| {
        weight.strip_suffix("/2").map_or_else(
            || 2 * weight.parse::<u32>().unwrap(),
            |half| half.parse().unwrap(),
        )
    };
    let mut parameters: Vec<_> = all("parameters")
        .map(|parameter| {
            (
                parameter["name"].as_str().unwrap(),
                doubled(parameter["weight"].as_str().unwrap()),
            )
        })
        .collect();
    parameters.sort_by_key(|&(_, weight)| std::cmp::Reverse(weight));
    let (names, weights): (Vec<&str>, Vec<String>) = parameters
        .into_iter()
        .map(|(name, weight)| (name, weight.to_string()))
        .unzip();
    let polynomials: Vec<&str> = all("fterms")
        .map(|fterm| fterm["polynomial"].as_str().unwrap())
        .collect();
    [
        names.join(", "),
        weights.join(", "),
        polynomials.join(",\n"),
    ]
}

/// Against `std` over the rationals, in the weighted order.
pub fn dimension(folder: &Path) {
    header("The dimension of the F-terms", &COLUMNS);
    for name in ["a4-three", "d5-pair", "e8-second", "e6-mixed"] {
        let declarations = case(name).0;
        let massey = ours(&format!("{declarations}print dimension(S)"), &[], folder);
        let answer = read(folder, "output");
        let [names, weights, polynomials] =
            weighted_ring(&support::json(&format!("{declarations}fterms S"))[0]);
        let program = format!(
            "ring R = 0, ({names}), wp({weights});\nideal I = {polynomials};\ndim(std(I));\nquit;\n"
        );
        std::fs::write(folder.join("system.sing"), program).unwrap();
        let other = measuring::singular(folder);
        assert!(
            !other.is_finished || read(folder, "output") == answer,
            "{name}"
        );
        println!(
            "| {name} | {massey} | {other} | {} |",
            massey.ratio_to(&other)
        );
    }
}

/// Against `syz`, `modulo` and `vdim`.
pub fn dense(folder: &Path) {
    header("The number of states of a dense brane", &COLUMNS);
    for (prime, variables) in [(0, 3), (0, 4), (0, 5), (32_003, 3), (32_003, 6)] {
        let brane = pfaffian::declarations(variables, 50, &mut Random(variables as u64));
        let script = format!("characteristic {prime}\n{brane}");
        let massey = ours(
            &format!("{script}print count(bosons(Q)), count(fermions(Q))"),
            &[],
            folder,
        );
        let counts = read(folder, "output");
        support::run_in(
            folder,
            &format!("{script}export blocks(Q) to \"brane.sing\""),
            &[],
        )
        .success();
        std::fs::write(
            folder.join("system.sing"),
            read(folder, "brane.sing") + pfaffian::COUNT_IN_SINGULAR,
        )
        .unwrap();
        let other = measuring::singular(folder);
        assert!(
            !other.is_finished || read(folder, "output") == counts,
            "{counts}"
        );
        println!(
            "| {variables} variables, characteristic {prime} | {massey} | {other} | {} |",
            massey.ratio_to(&other)
        );
    }
}

/// It must find so many solutions.
fn msolve(names: &[&str], equations: &[&str], solutions: u64, folder: &Path) -> Measurement {
    let system = format!("{}\n0\n{}\n", names.join(", "), equations.join(",\n"));
    std::fs::write(folder.join("system.ms"), system).unwrap();
    let measurement = measuring::other_program(&["msolve", "-P", "1", "-f", "system.ms"], folder);
    let answer: String = read(folder, "output").split_whitespace().collect();
    assert!(
        answer.starts_with(&format!("[0,[0,{},{solutions},", names.len())),
        "{}",
        &answer[..40]
    );
    measurement
}

/// Four random cubics in four variables. By Bezout's theorem they have 81 solutions.
fn dense_cubics(folder: &Path) {
    let (names, mut random) = (["x", "y", "z", "w"], Random(3));
    let factors = ["1", "x", "y", "z", "w"];
    let mut cubic = |_| {
        let mut terms = Vec::new();
        for (i, j, k) in (0..125)
            .map(|n| (n / 25, n / 5 % 5, n % 5))
            .filter(|(i, j, k)| i <= j && j <= k)
        {
            // msolve misreads a variable that stands twice in a product.
            let runs = [i, j, k];
            let powers = runs.chunk_by(|a, b| a == b).filter(|run| run[0] > 0);
            let monomial: String = powers
                .map(|run| format!("*{}^{}", factors[run[0]], run.len()))
                .collect();
            terms.push(format!("{}{monomial}", random.between(1, 99)));
        }
        terms.join(" + ")
    };
    let cubics = names.map(&mut cubic);
    let script = format!(
        "symbol x, y, z, w as variables\nsolve(ideal({}))",
        cubics.join(", ")
    );
    let here = ours(&script, &["--format", "json"], folder);
    assert!(read(folder, "output").contains("\"degree\":81"));
    let other = msolve(&names, &cubics.each_ref().map(String::as_str), 81, folder);
    println!(
        "| four dense cubics, 81 solutions | {here} | {other} | {} |",
        here.ratio_to(&other)
    );
}

/// The sum of tests/algebra/fractions.mf in FLINT, by Henrici's rules.
const FRACTIONS_IN_FLINT: &str = "import flint
a, b, c, d = flint.fmpz_mpoly_ctx.get(tuple('abcd'), 'lex').gens()
def cancelled(p, q):
    common = p.gcd(q)
    return p/common, q/common, common
g = (a + 2*b + 3*c + 5*d + 7)**12 + a*b
f = ((a - b + 11*c - d + 1)**12 + 3)*g
h = ((3*a + b - c + 13*d + 2)**12 + c)*g
(p, q, _), (r, s, _) = cancelled(f, h), cancelled(h, f + g)
left, right, common = cancelled(q, s)
numerator, common, _ = cancelled(p*right + r*left, common)
denominator = left*right*common
";

/// The Jacobi ring of tests/algebra/jacobi_ring.mf, with the cofactors.
const JACOBI_RING_IN_SINGULAR: &str = "ring R = (0, t), (x, y, z, w), dp; matrix T;
ideal G = liftstd(jacob(x5 + y5 + xzw3 + t*z4w + (1 - t)*(z5 + w5)), T); vdim(G); quit;
";

/// Arithmetic in moduli, against FLINT and against `liftstd`.
pub fn moduli(folder: &Path) {
    header(
        "Rational functions",
        &["case", "massey", "memory", "the other", "memory", "ratio"],
    );
    let here = ours(&support::algebra_script("fractions"), &[], folder);
    let other = measuring::other_program(&["python3", "-c", FRACTIONS_IN_FLINT], folder);
    println!(
        "| fractions, against FLINT | {here} | {other} | {} |",
        here.ratio_to(&other)
    );

    let here = ours(&support::algebra_script("jacobi_ring"), &[], folder);
    std::fs::write(folder.join("system.sing"), JACOBI_RING_IN_SINGULAR).unwrap();
    let other = measuring::singular(folder);
    assert_eq!(read(folder, "output").trim(), "256");
    println!(
        "| jacobi_ring, against Singular | {here} | {other} | {} |",
        here.ratio_to(&other)
    );
}

/// msolve gets the F-terms with the values put in. It finds a parametrization and the real roots.
pub fn vacua(folder: &Path) {
    header(
        "Vacua",
        &["case", "massey", "memory", "msolve", "memory", "ratio"],
    );
    for (module, brane, weights) in [
        ("e6", "E6_1", &[2, 5, 6, 8, 9, 12][..]),
        ("e7", "E7_6", &[2, 6, 8, 10, 12, 14, 18]),
        ("a", "a_brane(9, 5)", &[2, 3, 4, 5, 6, 7, 8, 9, 10]),
    ] {
        let mut random = Random(18);
        let value = |weight| {
            format!(
                "s{weight} = {}{}",
                random.pick(&["", "-"]),
                random.between(1, 9)
            )
        };
        let values = weights.iter().map(value).collect::<Vec<_>>().join(", ");
        let model = if module == "a" {
            "superpotential W(x) = x^10\n"
        } else {
            ""
        };
        let system = format!(
            "import std/ade/{module}\n{model}bulk B = versal\nsystem S = {brane} {{ bulk B }}\n"
        );
        let massey = ours(
            &format!("{system}vacua(S, {values})"),
            &["--format", "json"],
            folder,
        );
        let set =
            serde_json::from_str::<serde_json::Value>(&read(folder, "output")).unwrap()["vacua"][0]
                .take();
        let names: Vec<&str> = set["point"]
            .as_object()
            .unwrap()
            .keys()
            .map(String::as_str)
            .collect();
        let equations =
            support::json(&format!("{system}print substitute(fterms(S), {values})")).remove(0);
        let equations: Vec<&str> = equations["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|equation| equation.as_str().unwrap())
            .collect();
        let other = msolve(&names, &equations, set["degree"].as_u64().unwrap(), folder);
        println!(
            "| {brane}, {} vacua | {massey} | {other} | {} |",
            set["degree"],
            massey.ratio_to(&other)
        );
    }
    dense_cubics(folder);
}

/// Against `factorize`.
pub fn factoring(folder: &Path) {
    header("Factoring", &COLUMNS);
    let (mut random, mut logarithms) = (Random(7), Vec::new());
    for field in &products::FIELDS {
        for variables in 1..=6 {
            let [script, there] = products::scripts(field, variables, &mut random);
            let here = ours(&script, &[], folder);
            let count = read(folder, "output").lines().next().unwrap().to_owned();
            std::fs::write(folder.join("system.sing"), there).unwrap();
            let other = measuring::singular(folder);
            assert!(
                !other.is_finished || read(folder, "output").trim() == count,
                "{script}"
            );
            logarithms.push((other.seconds / here.seconds).ln());
            let name = format!("{}, {variables} variables", field.name);
            println!("| {name} | {here} | {other} | {} |", here.ratio_to(&other));
        }
    }
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    println!("| geometric mean | | | | | {:.2} |", mean.exp());
}

const DEGREE_18: &str = "modulus a, b
superpotential W(x, y, z, u, v) = x^18 + y^18 + z^18 + u^3 + v^2 + a*x*y*z*u*v + b*x^6*y^6*z^6
let P = picard_fuchs(W, coordinate = [b/a^6, 1/b^3], volume = a)
print sphere_invariants(P, degree = [9, 3, 1, 0], order = 40)";

/// cygv starts from the charges of the toric model, and needs no equations.
const DEGREE_18_IN_CYGV: &str = "import cygv
charges = [[0, 0, 0, 2, 3, 1], [1, 1, 1, 0, 0, -3]]
intersections = {(0, 0, 0): 9, (0, 0, 1): 3, (0, 1, 1): 1}
numbers = cygv.compute_gv([[1, 0], [0, 1]], [1, 1], charges, intersections, max_deg=40)
print(sorted([int(d[0]), int(d[1]), int(n)] for d, n in numbers))
";

/// The sphere numbers of P(1, 1, 1, 6, 9), against cygv.
pub fn spheres(folder: &Path) {
    header(
        "Sphere numbers",
        &["case", "massey", "memory", "cygv", "memory", "ratio"],
    );
    let entries = || {
        let text = read(folder, "output").replace([' ', '\n'], "");
        let mut entries = Vec::from_iter(
            text.trim_matches(['[', ']'])
                .split("],[")
                .map(str::to_owned),
        );
        entries.sort();
        entries
    };
    let (here, numbers) = (ours(DEGREE_18, &[], folder), entries());
    let other = measuring::other_program(&["python3", "-c", DEGREE_18_IN_CYGV], folder);
    assert_eq!(entries(), numbers);
    println!(
        "| through degree 40 | {here} | {other} | {} |",
        here.ratio_to(&other)
    );
}

/// The quintic's periods at the conifold point, and outside the disk of convergence against mpmath. That
/// finds only the first of the four, and proves no digit.
pub fn numbers(folder: &Path) {
    header(
        "Periods as numbers",
        &["case", "massey", "memory", "mpmath", "memory", "ratio"],
    );
    let periods = |point: &str, digits: u32| {
        let operator = "t^4 - 5*z*(5*t + 1)*(5*t + 2)*(5*t + 3)*(5*t + 4)";
        let script = format!(
            "modulus z\nsymbol t\nprint periods(picard_fuchs({operator}, theta = t), {point}, digits = {digits})[1]"
        );
        ours(&script, &[], folder)
    };
    for digits in [100, 1_000, 10_000] {
        println!(
            "| z = 1/3125, {digits} digits | {} | | | |",
            periods("1/3125", digits)
        );
    }
    for digits in [100, 1_000] {
        let (here, value) = (periods("-1/1000", digits), read(folder, "output"));
        let program = format!(
            "from mpmath import *\nmp.dps = {digits} + 10\nprint(hyper([(1, 5), (2, 5), (3, 5), (4, 5)], [1, 1, 1], mpf(-25)/8))"
        );
        let other = measuring::other_program(&["python3", "-c", &program], folder);
        let leading = digits as usize - 5;
        assert_eq!(read(folder, "output")[..leading], value[..leading]);
        println!(
            "| z = -1/1000, {digits} digits | {here} | {other} | {} |",
            here.ratio_to(&other)
        );
    }
}
