//! Feeds the exports to the real programs, and compares random systems with Singular. A missing
//! program fails.

mod support;

use std::path::Path;

use support::figures::Ideal;
use support::random::Random;
use support::{case, execute, json, run_in, singular};

/// Values to export, and their scripts. The names in the first are taken or illegal in some system.
const AWKWARD: &str = "symbol I, E, D, N, R, pi, gamma, lambda, u_1, x2, x, ζ, été, deg, ring, \
                       o1\nlet value = (I - E/3 + 2*D*u_1)^3 + N*R*pi*gamma^2 - lambda*x2*x^2 + \
                       12345678901234567890123/7*ζ*été - deg*ring*o1 + 1/2";
const LONG: &str = "symbol a, b, c\nlet value = (a - b/2 + 3*c + 1)^30";

/// Another system: how it is run, and how it prints a value at the point where the k-th variable is
/// k + 1.
struct System {
    extension: &'static str,
    command: &'static [&'static str],
    /// With NAME for the value.
    evaluate: &'static str,
    /// The trace of the square of `Qdef`.
    square_of_deformed: &'static str,
}

/// The output of a program that must succeed within two minutes.
fn patiently(command: &[&str], folder: &Path) -> String {
    execute("timeout", &[&["120"], command].concat(), b"", folder).success()
}

fn run_there(system: &System, file: &str, more: &str, folder: &Path) -> String {
    let source = std::fs::read_to_string(folder.join(file)).unwrap();
    std::fs::write(folder.join("run"), format!("{source}\n{more}\n")).unwrap();
    let output = patiently(&[system.command, &["run"]].concat(), folder);
    assert!(!output.contains("   ? "), "{output}");
    output.trim().to_owned()
}

fn check_values(system: &System) {
    let folder = tempfile::tempdir().unwrap();
    let file = format!("value.{}", system.extension);
    let e6 = case("e6-pair-bulk").0;
    // Each has its script, what is exported, the polynomial to evaluate here and there, and the
    // ring's variables.
    let values = [
        (
            AWKWARD,
            "value",
            "value",
            "result",
            "[D, E, I, N, R, deg, gamma, lambda, o1, pi, ring, u_1, x, x2, été, ζ]",
        ),
        (LONG, "value", "value", "result", "[a, b, c]"),
        (&e6, "weff(S)", "weff(S)", "Weff", "parameters(S)"),
        (
            "import std/paper/a4_bulk",
            "weff(T)",
            "weff(T)",
            "Weff",
            "join(parameters(T), [a, b])",
        ),
        (
            "import std/paper/a4_bulk",
            "fterms(T)",
            "fterms(T)[2]",
            "SECOND(fterms)",
            "join(parameters(T), [a, b])",
        ),
        (
            &e6,
            "deformed(S)",
            "trace(deformed(S)^2)",
            system.square_of_deformed,
            "join([x, y, z], parameters(S))",
        ),
        (
            &e6,
            "spectrum(S)",
            "trace(fermions(S)[1]^2)",
            &system.square_of_deformed.replace(
                "Qdef",
                if matches!(system.extension, "m2" | "wl") {
                    "Psixu11x1"
                } else {
                    "Psi_u11_1"
                },
            ),
            "[x, y, z]",
        ),
    ];
    for (script, exported, here, there, variables) in values {
        let names = json(&format!("{script}\nprint {variables}"))[0]["items"]
            .as_array()
            .unwrap()
            .clone();
        let point: Vec<String> = names
            .iter()
            .zip(2..)
            .map(|(name, value)| format!("{} = {value}", name.as_str().unwrap()))
            .collect();
        let expected = run_in(
            folder.path(),
            &format!(
                "{script}\nexport {exported} to \"{file}\"\nprint substitute({here}, {})",
                point.join(", ")
            ),
            &[],
        )
        .success();
        let there = there.replace(
            "SECOND(fterms)",
            match system.extension {
                "sing" => "fterms[2]",
                "m2" => "fterms_1",
                _ => "fterms[1]",
            },
        );
        assert_eq!(
            run_there(
                system,
                &file,
                &system.evaluate.replace("NAME", &there),
                folder.path()
            ),
            expected.trim(),
            "{exported}"
        );
    }
}

/// Fields that only the systems with rings know.
const FUNCTION_FIELDS: [(&str, &str); 6] = [
    ("modulus p, q", "(p^2 - q)/(2*p*q + 3)"),
    ("modulus p; constant w where w^2 == -1", "p - w"),
    ("modulus p; modulus r where r^3 == p^2/(p + 1)", "r + p"),
    ("characteristic 32003", "root_of_unity(2) - 1000"),
    ("characteristic 7; constant w where w^2 == 3", "w + 2"),
    (
        "characteristic 101; modulus p; modulus r where r^2 == p",
        "r + 2",
    ),
];

/// A determinant that vanishes only with the right minimal polynomials.
fn check_constants(system: &System, more: &[(&str, &str)], is_zero: &str) {
    let folder = tempfile::tempdir().unwrap();
    let file = format!("value.{}", system.extension);
    for (constants, number) in [
        ("constant w = root_of_unity(5)", "1 + w"),
        (
            "constant w where w^2 == 3; constant r where r^2 == w + 1",
            "r + w",
        ),
    ]
    .into_iter()
    .chain(more.iter().copied())
    {
        run_in(
            folder.path(),
            &format!(
                "{constants}\nsymbol a\nexport [[({number})*a, a], [1, 1/({number})]] to \
                 \"{file}\""
            ),
            &[],
        )
        .success();
        assert_eq!(
            run_there(system, &file, is_zero, folder.path()),
            "zero",
            "{constants}"
        );
    }
}

/// A truncated ideal speaks of the origin, where x^2 + x^3 has two of its three roots.
fn check_local_length(system: &System, length: &str) {
    let (folder, file) = (
        tempfile::tempdir().unwrap(),
        format!("value.{}", system.extension),
    );
    run_in(
        folder.path(),
        &format!("symbol x as parameters\nexport ideal(x^2 + x^3, order = 4) to \"{file}\""),
        &[],
    )
    .success();
    assert_eq!(run_there(system, &file, length, folder.path()), "2");
}

const SINGULAR: System = System {
    extension: "sing",
    command: &["Singular", "-q", "--no-rc"],
    evaluate: "poly at = NAME; for (int k = 1; k <= nvars(basering); k++) { at = subst(at, \
               var(k), k + 1); } at; quit;",
    square_of_deformed: "trace(Qdef*Qdef)",
};

#[test]
fn singular_reads_the_exports() {
    check_values(&SINGULAR);
    check_local_length(&SINGULAR, "vdim(std(result)); quit;");
    check_constants(
        &SINGULAR,
        &FUNCTION_FIELDS,
        "if (reduce(det(result), std(0)) == 0) { \"zero\"; } quit;",
    );
}

/// In Singular's own arithmetic, the coefficients of Q_def^2 - W generate the ideal of the F-terms.
#[test]
fn singular_agrees_over_moduli_and_prime_fields() {
    let systems = "superpotential W(x, y, z) = x*(x^2 - a*y^3) + z^2/b\n\
brane Q = koszul((x, x^2 - a*y^3), (z/(a + b), z*(a + b)/b))\nsystem S = Q";
    for field in [
        "modulus a, b",
        "characteristic 32003; modulus a, b",
        "characteristic 7; let a = 3; let b = 2",
        "modulus a; modulus b where b^2 == a + 2",
    ] {
        let folder = tempfile::tempdir().unwrap();
        let export = "export [deformed(S), ideal(fterms(S))] to \"both.sing\"";
        run_in(folder.path(), &format!("{field}\n{systems}\n{export}"), &[]).success();
        let compare = "ideal square = ideal(Qdef*Qdef - W*freemodule(nrows(Qdef)));
            ideal parts; matrix c; int k;
            for (k = 1; k <= ncols(square); k++) {
                c = coef(square[k], x*y*z); parts = parts + ideal(c[2, 1..ncols(c)]);
            }
            size(reduce(parts, std(result2))), size(reduce(result2, std(parts))), size(result2) > 0;
            quit;";
        assert_eq!(
            run_there(&SINGULAR, "both.sing", compare, folder.path()),
            "0 0 1",
            "{field}"
        );
    }
}

#[test]
fn singular_agrees_that_the_gradient_generates_the_fterms() {
    let folder = tempfile::tempdir().unwrap();
    run_in(
        folder.path(),
        &(case("a4-two").0 + "export [weff(S), ideal(fterms(S))] to \"both.sing\""),
        &[],
    )
    .success();
    let compare = "ideal g = jacob(Weff); size(reduce(g, std(result2))) + size(reduce(result2, \
                   std(g))), dim(std(g)); quit;";
    assert_eq!(
        run_there(&SINGULAR, "both.sing", compare, folder.path()),
        "0 2"
    );
}

#[test]
fn singular_deforms_random_systems_to_the_same_figures() {
    let compare = |seed: u64| {
        // mod_versal does not finish on matrices that are not homogeneous, so only we get those.
        let (folder, [graded, declarations]) =
            (tempfile::tempdir().unwrap(), Random(seed).system());
        let parameters = json(&format!("{declarations}spectrum S"))[0]["states"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|state| state["parity"] == "odd")
            .count();
        if parameters == 0 {
            return None;
        }
        let order = if parameters <= 4 { 6 } else { 4 };
        let ours = Ideal::of(&json(&format!("{declarations}fterms S order {order}"))[0]);
        singular::write_script(&graded, order as u64, folder.path());
        let theirs = singular::read_ideal(&patiently(
            &[&["Singular"], &singular::ARGUMENTS[..]].concat(),
            folder.path(),
        ));
        let figures = ours.dimensions_by_order(order);
        assert_eq!(
            (ours.variables, &figures),
            (theirs.variables, &theirs.dimensions_by_order(order)),
            "seed {seed}:\n{declarations}"
        );
        Some(!figures.is_empty())
    };
    let halves = std::thread::scope(|scope| {
        [0, 1]
            .map(|half| {
                scope.spawn(move || {
                    (0..)
                        .filter_map(|index| compare(2 * index + half))
                        .take(100)
                        .filter(|&is_obstructed| is_obstructed)
                        .count()
                })
            })
            .map(|half| half.join().unwrap())
    });
    assert!(
        halves[0] + halves[1] > 150,
        "too few systems are obstructed at the orders compared"
    );
}

#[test]
fn macaulay2_reads_the_exports() {
    let system = System {
        extension: "m2",
        command: &["M2", "--script"],
        evaluate: "print toString((map(QQ, ring(NAME), apply(numgens ring(NAME), k -> (k + \
                   2)/1)))(NAME))",
        square_of_deformed: "trace(Qdef*Qdef)",
    };
    check_values(&system);
    check_constants(
        &system,
        &FUNCTION_FIELDS,
        "if det result == 0 then print \"zero\"",
    );
    check_local_length(
        &system,
        "print degree monomialIdeal leadTerm gens gb result",
    );
}

#[test]
fn sympy_reads_the_exports() {
    let system = System {
        extension: "py",
        command: &["python3"],
        evaluate: "print((NAME).xreplace({v: sp.Integer(k + 2) for k, v in enumerate(variables)}))",
        square_of_deformed: "(Qdef*Qdef).trace()",
    };
    check_values(&system);
    check_constants(
        &system,
        &[],
        "print('zero' if abs(sp.N((result[0, 0]*result[1, 1] - result[0, 1]).subs(a, 1), 50)) < \
         1e-40 else 'no')",
    );
}

#[test]
fn sympy_gets_the_largest_real_root() {
    let folder = tempfile::tempdir().unwrap();
    for (constants, value) in [
        ("constant r where r^3 == 2", "1.2599"),
        ("constant r where r^5 - 4*r == 2", "1.5185"),
        (
            "constant w where w^2 == 2; constant r where r^3 == w",
            "1.1225",
        ),
        ("constant r where r^4 == -2", "0.8409 + 0.8409*I"),
    ] {
        run_in(
            folder.path(),
            &format!("{constants}\nexport r to \"value.py\""),
            &[],
        )
        .success();
        let script = "from value import *\nprint(sp.N(result, 5))";
        assert_eq!(
            execute("python3", &["-B", "-c", script], b"", folder.path())
                .success()
                .trim(),
            value
        );
    }
}

/// Mathematica itself is not free, so SymPy's parser for its language reads the formula.
#[test]
fn sympy_reads_the_mathematica_export() {
    let folder = tempfile::tempdir().unwrap();
    run_in(
        folder.path(),
        &(case("e6-pair").0 + "export weff(S) to \"weff.wl\"\nexport weff(S) to \"weff.py\""),
        &[],
    )
    .success();
    let script = "from weff import *\nfrom sympy.parsing.mathematica import \
                  parse_mathematica\nformula = parse_mathematica(' \
                  '.join(open('weff.wl').read().split('Weff = \
                  ')[1].split()).rstrip(';'))\nprint(sp.expand(formula - Weff.xreplace({v: \
                  sp.Symbol(v.name.replace('_', 'x')) for v in variables})), len(Weff.args) > 30)";
    assert_eq!(
        execute("python3", &["-c", script], b"", folder.path()).success(),
        "0 True\n"
    );
}

const QUINTIC_PERIODS: &str = "modulus z; symbol t
    let P = picard_fuchs(t^4 - 5*z*(5*t + 1)*(5*t + 2)*(5*t + 3)*(5*t + 4), theta = t)";

#[test]
fn pdflatex_compiles_the_exports_within_the_margins() {
    let folder = tempfile::tempdir().unwrap();
    let e6 = case("e6-pair").0;
    let values = [
        ("import std/paper/a4_bulk", "T"),
        ("import std/paper/a4_bulk", "deformed(T)"),
        (&e6, "S"),
        (&e6, "[verify(S), spectrum(S, matrices = true), pairing(S)]"),
        (&e6, "[potential(Q1), products(Q1, order = 4)]"),
        (&e6, "ideal(fterms(S))"),
        (AWKWARD, "value"),
        (
            "modulus a, b, c; symbol u",
            "(a + b + c + 1)^5/(a - b + 2*c)^4*u + (a - b + c)^4*u^2",
        ),
        (
            "modulus a, b; symbol u",
            "[[(a + b + 1)^5*u, u/(a - b + 1)^3], [(a + 2)^6, 1]]",
        ),
        (
            "import std/defects",
            "fuse(permutation_defect(5, 0, 1, x, y), permutation_defect(5, 1, 1, y, z))",
        ),
        ("import std/cy/disks", "P"),
        (QUINTIC_PERIODS, "periods(P, -1, digits = 20)"),
        (QUINTIC_PERIODS, "periods(P, -1, digits = 200)"),
        (QUINTIC_PERIODS, "monodromy(P, digits = 8)"),
        (QUINTIC_PERIODS, "plot(P)"),
        ("", "\"\\input{x} % $ & # _ ^ ~ <Ω> 场\""),
    ];
    for (script, value) in values {
        run_in(
            folder.path(),
            &format!("{script}\nexport {value} to \"value.tex\""),
            &[],
        )
        .success();
        let log = execute(
            "pdflatex",
            &["-interaction=nonstopmode", "-halt-on-error", "value.tex"],
            b"",
            folder.path(),
        );
        assert!(
            log.status == Some(0) && !log.output.contains("Overfull \\hbox"),
            "{value}\n{}",
            log.output
        );
    }
}

#[test]
fn dot_reads_the_quiver() {
    let folder = tempfile::tempdir().unwrap();
    run_in(
        folder.path(),
        &(case("a6-123").0 + "export quiver(S) to \"quiver.dot\""),
        &[],
    )
    .success();
    let layout = execute("dot", &["-Tplain", "quiver.dot"], b"", folder.path()).success();
    assert_eq!(
        ["node ", "edge "].map(|kind| layout.lines().filter(|line| line.starts_with(kind)).count()),
        [3, 14]
    );
}

/// Far enough along, the resolution over the ring modulo W is periodic, and an odd step presents the
/// module itself in the singularity category.
#[test]
fn singular_resolves_random_modules_to_the_same_branes() {
    // Many of these modules have a finite resolution, and so give the zero brane.
    let mut nontrivial = 0;
    for seed in 0..60 {
        let mut random = Random(seed);
        let (weights, potential) = random.pick(&[
            ([1, 1, 1], "x^3 + y^3 + z^3"),
            ([4, 3, 6], "x^3 + y^4 + z^2"),
            ([1, 1, 2], "x^3*y + y^4 + z^2"),
        ]);
        let (rows, columns) = (random.between(1, 2), random.between(3, 4));
        let degrees: Vec<usize> = (0..columns)
            .map(|_| random.pick(&weights) + random.below(2) * weights[1])
            .collect();
        let mut form = |degree: usize| {
            let exponents = (0..125).map(|index| [index % 5, index / 5 % 5, index / 25]);
            let monomials = exponents
                .filter(|powers| (0..3).map(|k| powers[k] * weights[k]).sum::<usize>() == degree);
            let terms = monomials
                .map(|[a, b, c]| format!("({})*x^{a}*y^{b}*z^{c}", random.pick(&[0, 1, 1, -1, 2])));
            terms.collect::<Vec<_>>().join(" + ")
        };
        let rows: Vec<String> = (0..rows)
            .map(|_| {
                degrees
                    .iter()
                    .map(|&degree| form(degree))
                    .collect::<Vec<_>>()
                    .join(", ")
            })
            .collect();
        let program = format!(
            "ring r = 0, (x, y, z), wp({}, {}, {}); qring q = std({potential}); short = 0;\n\
             matrix m[{}][{columns}] = {}; list steps = mres(module(m), 7);\n\
             if (size(steps) < 5) {{ \"0\"; quit; }}\nmatrix e = steps[5]; ncols(e); string(e); quit;",
            weights[0],
            weights[1],
            weights[2],
            rows.len(),
            rows.join(", ")
        );
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("run"), program).unwrap();
        let output = patiently(&["Singular", "-q", "--no-rc", "run"], folder.path());
        let (size, entries) = output.split_once('\n').unwrap();
        // Past its end, a finite resolution has zeros and units.
        let claim = if matches!(entries.trim(), "" | "0") || !entries.contains(['x', 'y', 'z']) {
            "rank(ours) == 0".to_owned()
        } else {
            nontrivial += 1;
            format!(
                "rank(ours) == {size} and is_isomorphic(ours, factorization(matrix({size}, {size}, entry)))"
            )
        };
        json(&format!(
            "superpotential W(x, y, z) = {potential}\nlet ours = factorization(cokernel([[{}]]))\n\
             let entries = [{}]\nlet entry(i, j) = entries[{size}*(i - 1) + j]\nassert {claim}",
            rows.join("], ["),
            entries.trim()
        ));
    }
    assert!(nontrivial > 15, "only {nontrivial} branes are not zero");
}

#[test]
fn singular_finds_as_many_factors() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Random(41));
    for field in &support::products::FIELDS {
        for variables in 1..=4 {
            let [script, there] = support::products::scripts(field, variables, &mut random);
            std::fs::write(folder.path().join("system.sing"), there).unwrap();
            let expected = patiently(
                &[&["Singular"], &singular::ARGUMENTS[..]].concat(),
                folder.path(),
            );
            let found = run_in(folder.path(), &script, &[]).success();
            assert_eq!(found.lines().next(), Some(expected.trim()), "{script}");
        }
    }
}

/// FLINT finds the same factors. It needs `python-flint`.
#[test]
fn flint_confirms_the_factors() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Random(42));
    // Python cannot compile a sum of thousands of terms, so it takes them one by one.
    let mut program = "import flint\n\
                       def read(text): return sum(map(eval, text.replace(' - ', ' + -').split(' + ')))\n"
        .to_owned();
    for (field, prime) in support::products::FIELDS.iter().zip([0, 2, 3, 32003]) {
        for variables in 1..=6 {
            let [script, _] = support::products::scripts(field, variables, &mut random);
            let script = script.replace("let L = factor(", "let F = (");
            let script = script.lines().take(3).collect::<Vec<_>>().join("\n")
                + "\nprint [F]\nprint [pair[1] for pair in factor(F)]";
            let lists = json(&script);
            let [whole, factors] =
                [0, 1].map(|index| lists[index]["items"].to_string().replace('^', "**"));
            let context = match prime {
                0 => "flint.fmpz_mpoly_ctx.get(names, 'lex')".to_owned(),
                _ => format!("flint.nmod_mpoly_ctx.get(names, {prime}, 'lex')"),
            };
            program += &format!(
                "names = tuple('xyzuvw')\nx, y, z, u, v, w = {context}.gens()\n\
                 theirs = [pair[0] for pair in read({whole}[0]).factor()[1]]\n\
                 ours = [read(f).factor()[1] for f in {factors}]\n\
                 assert all(len(f) == 1 and f[0][1] == 1 and f[0][0] in theirs for f in ours)\n\
                 assert len(ours) == len(theirs)\nprint('same')\n"
            );
        }
    }
    std::fs::write(folder.path().join("factors.py"), program).unwrap();
    assert_eq!(
        patiently(&["python3", "factors.py"], folder.path())
            .lines()
            .count(),
        24
    );
}

/// The states from a line bundle to a sheaf are the cohomology of its twist, which Singular finds by local
/// duality. Its `dimH(0, ...)` leaves out the first local cohomology, and so gives a point no section in a
/// negative twist. The sections are therefore counted from 0 -> H^0_m -> M -> H^0_* -> H^1_m -> 0.
#[test]
fn singular_finds_the_cohomology_of_the_same_sheaves() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Random(7));
    for (variables, potential, ideals) in [
        (
            "x, y, z",
            "x^3 + y^3 + z^3",
            &["x + y, z", "x*y, z^2", "x^2"][..],
        ),
        (
            "x, y, z, u",
            "x^4 - y^4 + z^4 - u^4",
            &["x - y, z - u", "x + 2*z", "x - y, z^2 - u^2"],
        ),
        (
            "x, y, z, u, v",
            "x^5 + y^5 + z^5 + u^5 + v^5",
            &["x + y, z + u, v^3", "x, y", "x + y, z + u, v^2"],
        ),
    ] {
        let degree = variables.split(',').count();
        for ideal in ideals {
            let twist = random.between(0, 2) as i64 - 1;
            let ours = json(&format!(
                "superpotential W({variables}) = {potential}\norbifold G = ([1/{degree} for k in 1..{degree}])\n\
                 let F = sheaf(G, ideal({ideal}), twist = {twist})\nlet O = line_bundle(G, 0)\n\
                 print count(bosons(F, O)), count(fermions(F, O))"
            ));
            let program = format!(
                "LIB \"sheafcoh.lib\";\nring R = 0, ({variables}), dp;\nmodule M = std(ideal({ideal}, {potential}));\n\
                 attrib(M, \"isHomog\", intvec(0));\n\
                 proc localCohomology(int k) {{ list L = Ext_R({degree} - k, M, 1)[2]; return(dimGradedPart(L[1], -{degree} - ({twist}))); }}\n\
                 int sections = dimGradedPart(M, {twist}) - localCohomology(0) + localCohomology(1);\n\
                 print(string(sections + dimH(2, M, {twist})) + \" \" + string(dimH(1, M, {twist})));\nquit;\n"
            );
            std::fs::write(folder.path().join("run"), program).unwrap();
            let theirs = patiently(&["Singular", "-q", "run"], folder.path());
            assert_eq!(
                ours[0]["value"],
                theirs.lines().last().unwrap(),
                "{ideal}, twisted by {twist}"
            );
        }
    }
}

/// The first period of a seeded hypergeometric equation holds mpmath's value in its ball.
#[test]
fn mpmath_finds_the_same_hypergeometric_values() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Random(11));
    let mut program = "from mpmath import *\nmp.dps = 120\n".to_owned();
    for _ in 0..30 {
        let order = random.between(2, 4);
        let [upper, lower] = [(order, 7), (order - 1, 11)].map(|(count, below)| {
            Vec::from_iter((0..count).map(|_| format!("{}/{below}", random.between(1, below - 1))))
        });
        let point = [0, 1].map(|_| format!("{}/8", 2 * random.between(0, 40) as i64 - 41));
        let value = &json(&format!(
            "constant i where i^2 == -1\nmodulus z\nsymbol t\n\
             let L = t*product([t + b - 1 for b in [{}]]) - z*product([t + a for a in [{}]])\n\
             print periods(picard_fuchs(L, theta = t), {} + i*{}, digits = 50)[1]",
            lower.join(", "),
            upper.join(", "),
            point[0],
            point[1]
        ))[0]["balls"];
        program += &format!(
            "exact = hyper([mpf(a) for a in {upper:?}], [mpf(b) for b in {lower:?}], mpc(*map(mpf, {point:?})))\n\
             print(abs(exact - mpc({}, {})) <= mpf({}))\n",
            value["real"], value["imaginary"], value["radius"]
        );
    }
    std::fs::write(folder.path().join("values.py"), program).unwrap();
    assert_eq!(
        patiently(&["python3", "values.py"], folder.path()),
        "True\n".repeat(30)
    );
}
