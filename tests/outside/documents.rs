//! LaTeX and Graphviz typeset the exported documents and pictures.

use crate::exports::AWKWARD;
use crate::support::{case, execute, run_in};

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
