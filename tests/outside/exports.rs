//! Other computer algebra systems read the exports, and find the same values in them.

use std::path::Path;

use crate::patiently;
use crate::support::{case, execute, json, run_in};

/// Values to export, and their scripts. The names in the first are taken or illegal in some system.
pub const AWKWARD: &str = "symbol I, E, D, N, R, pi, gamma, lambda, u_1, x2, x, ζ, été, deg, ring, \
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
