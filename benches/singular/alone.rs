//! Work that no other program does.

use std::io::BufRead;
use std::path::Path;

use crate::measuring::{header, ours};
use crate::support::random::Random;
use crate::support::{case, threefold};

const GENERIC_LINE: &str = include_str!("generic_line.mf");
const DEFORMED_QUINTIC: &str = include_str!("deformed_quintic.mf");

pub fn largest(folder: &Path) {
    header(
        "The largest",
        &["work", "time", "memory", "gain of the second thread"],
    );
    let (quintic, e8) = (
        case("quintic-11111").0,
        "import std/ade/e8\nsystem S = E8_3\n",
    );
    for (name, declarations, command, format) in [
        ("a generic line", GENERIC_LINE, "weff S order 6", "text"),
        ("a generic line", GENERIC_LINE, "weff S order 10", "text"),
        ("quintic-11111", &quintic, "weff S order 4", "text"),
        ("quintic-11111", &quintic, "weff S order 5", "text"),
        ("quintic-11111", &quintic, "fterms S order 5", "json"),
        ("quintic-11111", &quintic, "verify S order 3", "text"),
        (
            "a deformed quintic",
            DEFORMED_QUINTIC,
            "weff S order 3",
            "text",
        ),
        (
            "a deformed quintic",
            DEFORMED_QUINTIC,
            "weff S order 5",
            "text",
        ),
        (
            "a deformed quintic",
            DEFORMED_QUINTIC,
            "weff S order 5 reduced",
            "text",
        ),
        ("E8_3", e8, "fterms S", "text"),
        ("E8_3", e8, "weff S", "text"),
    ] {
        let with = |threads| {
            ours(
                &format!("{declarations}{command}"),
                &["--threads", threads, "--format", format],
                folder,
            )
        };
        let two = with("2");
        let gain = if two.seconds > 1.0 {
            two.ratio_to(&with("1"))
        } else {
            String::new()
        };
        println!(
            "| `{}` of {name} | {two} | {gain} |",
            command.replace(" S", "")
        );
    }
}

/// W_eff without the Jacobi ring, against the F-terms through the same order.
pub fn threefolds(folder: &Path) {
    header(
        "Curves on quintics without symmetries",
        &["system", "command", "time", "memory", "over the F-terms"],
    );
    for name in [
        "line-sparse",
        "line-dense",
        "slanted-line",
        "conic",
        "twisted-cubic",
        "pair-sparse",
        "pair-dense",
    ] {
        let measure = |command: &str| ours(&(threefold(name) + command), &[], folder);
        // At order 6 the twisted cubic needs more than 5 GB.
        let highest = if name == "twisted-cubic" { 5 } else { 6 };
        for order in [4, highest] {
            let fterms = measure(&format!("fterms S order {order}"));
            let mut commands = vec![format!("weff S order {order} reduced")];
            if name.starts_with("pair") && order == 4 {
                commands.push("weff S order 4".into());
            }
            for command in commands {
                let weff = measure(&command);
                let (command, ratio) = (command.replace(" S", ""), fterms.ratio_to(&weff));
                println!("| {name} | `{command}` | {weff} | {ratio} |");
            }
        }
    }
}

/// The scripts of tests/algebra.
pub fn algebra(folder: &Path) {
    header("The general algebra", &["script", "time", "memory"]);
    for path in crate::support::scripts_in("tests/algebra") {
        let measurement = ours(&std::fs::read_to_string(&path).unwrap(), &[], folder);
        println!(
            "| {} | {measurement} |",
            path.file_stem().unwrap().display()
        );
    }
}

/// Each function about sheaves, on some small sheaves of the quintic. The times include making the sheaf.
pub fn sheaves(folder: &Path) {
    let works = [
        "large_volume_charge(Q)",
        "cohomology_sheaves(Q)",
        "size(transport(Q, \"large_volume\"))",
        "size(transport(Q, \"conifold\"))",
        "size(spherical_twist(line_bundle(G, 0), Q))",
    ];
    header(
        "Sheaves",
        &[
            "sheaf",
            "charge",
            "",
            "cohomology",
            "",
            "large volume",
            "",
            "conifold",
            "",
            "twist by O",
            "",
        ],
    );
    let fermat = "superpotential W(a, b, c, d, e) = a^5 + b^5 + c^5 + d^5 + e^5";
    let with_cubic = "superpotential W(a, b, c, d, e) = (a*c - b^2)*a^3 + (b*d - c^2)*d^3 + (a*d - b*c)*(b^3 + c^3) + e^5 + e*b^4";
    let of_ideal = |generators: &str| format!("sheaf(G, ideal({generators}))");
    let mut cases = vec![
        ("a point".to_owned(), fermat, of_ideal("a + b, c, d, e")),
        ("a line".to_owned(), fermat, of_ideal("a + b, c + d, e")),
        ("a conic".to_owned(), fermat, of_ideal("a + b, c + d, e^2")),
        (
            "a plane cubic".to_owned(),
            fermat,
            of_ideal("a + b, c + d, e^3"),
        ),
        (
            "a twisted cubic".to_owned(),
            with_cubic,
            of_ideal("a*c - b^2, b*d - c^2, a*d - b*c, e"),
        ),
    ];
    cases.extend((-2..=2).map(|twist| {
        (
            format!("O({twist})"),
            fermat,
            format!("line_bundle(G, {twist})"),
        )
    }));
    for (name, potential, sheaf) in cases {
        let time = |work| {
            ours(
                &format!(
                    "{potential}\norbifold G = (1, 1, 1, 1, 1)/5\nlet Q = {sheaf}\nprint {work}"
                ),
                &[],
                folder,
            )
            .to_string()
        };
        println!("| {name} | {} |", works.map(time).join(" | "));
    }
    let walls = "import std/cy/quintic\nexport plot(line_bundle(Z5, 5), antibrane(line_bundle(Z5, 0))) to \"walls.svg\"";
    println!("| a picture of walls | {} |", ours(walls, &[], folder));
}

/// The scripts of stdlib/cy.
pub fn lessons(folder: &Path) {
    header("The lessons", &["lesson", "time", "memory"]);
    for path in crate::support::scripts_in("stdlib/cy") {
        let measurement = ours(&std::fs::read_to_string(&path).unwrap(), &[], folder);
        println!(
            "| {} | {measurement} |",
            path.file_stem().unwrap().display()
        );
    }
}

pub fn everyday(folder: &Path) {
    header("Everyday work", &["work", "time", "memory"]);
    let row = |name: &str, script: &str| println!("| {name} | {} |", ours(script, &[], folder));
    for (name, command) in [
        ("a9-235", "weff S"),
        ("a11-46", "weff S"),
        ("e7-twice", "weff S"),
        ("quintic-line", "weff S order 6"),
        ("quintic-11111", "spectrum S"),
        ("quintic-11111", "fterms S order 4"),
        ("quintic-11100", "fterms S order 6"),
    ] {
        row(
            &format!("`{}` of {name}", command.replace(" S", "")),
            &(case(name).0 + command),
        );
    }
    for basis in ["plain", "mixed"] {
        row(
            &format!("`spectrum` of E6_3, in a {basis} basis"),
            &format!("{}spectrum {basis}", Random(1).mixed_brane()),
        );
    }
    for variables in [3, 5] {
        let brane =
            crate::support::pfaffian::declarations(variables, 50, &mut Random(variables as u64));
        for work in ["spectrum Q", "print size(fermions(Q)[1])"] {
            row(
                &format!("`{work}` for a dense brane in {variables} variables"),
                &format!("{brane}{work}"),
            );
        }
    }
    row(
        "one fusion for d = 12",
        "import std/defects\nprint fuse(permutation_defect(12, 0, 5, x, y), permutation_defect(12, 3, 5, y, z))",
    );
    row(
        "the paper's E6 potential against ours",
        "import std/paper/e6_two_branes\nprint coordinate_change(paper_weff, weff(Q1, Q2))",
    );
    row(
        "100 disk and 100 sphere invariants",
        "import std/cy/disks\nprint disk_invariants(P, order = 100), sphere_invariants(P, degree = 5, order = 100)",
    );
}

/// The number of terms in the output, which has a sign or an equals sign before each.
fn terms(folder: &Path) -> usize {
    let lines =
        std::io::BufReader::new(std::fs::File::open(folder.join("output")).unwrap()).lines();
    lines
        .map(|line| {
            line.unwrap()
                .split(' ')
                .filter(|word| matches!(*word, "+" | "-" | "="))
                .count()
        })
        .sum()
}

pub fn growth(folder: &Path) {
    header(
        "Growth",
        &["system", "command", "terms", "time", "memory", "per term"],
    );
    let equal = [6, 8, 12].map(|k| {
        (
            format!("{k} equal branes of A4"),
            format!("[a_brane(4, 1) for k in 1..{k}]"),
        )
    });
    let single = [35, 43, 51].map(|n| {
        (
            format!("the middle brane of A{n}"),
            format!("a_brane({n}, {})", (n + 1) / 2),
        )
    });
    for command in ["fterms", "weff"] {
        for (name, system) in equal.iter().chain(&single) {
            let measurement = ours(
                &format!("import std/ade/a\nsystem S = {system}\n{command} S"),
                &[],
                folder,
            );
            let terms = terms(folder);
            println!(
                "| {name} | `{command}` | {terms} | {measurement} | {:.2} µs |",
                measurement.seconds * 1e6 / terms as f64
            );
        }
    }
}

/// Every exceptional brane but the largest, which has its rows above.
pub fn ade(folder: &Path) {
    header(
        "The exceptional branes",
        &["brane", "`weff`", "memory", "terms"],
    );
    let all = (6..=8).flat_map(|series| (1..=series).map(move |node| (series, node)));
    for (series, node) in all.filter(|&brane| brane != (8, 3)) {
        let measurement = ours(
            &format!("import std/ade/e{series}\nweff E{series}_{node}"),
            &[],
            folder,
        );
        println!("| E{series}_{node} | {measurement} | {} |", terms(folder));
    }
}
