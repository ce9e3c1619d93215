//! What can be checked of the exports without another program.

use crate::support::{case, json, run, run_in};

fn exported(script: &str, value: &str, file: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    run_in(
        folder.path(),
        &format!("{script}\nexport {value} to \"{file}\""),
        &[],
    )
    .success();
    std::fs::read_to_string(folder.path().join(file)).unwrap()
}

#[test]
fn a_script_export_reads_back_to_an_equal_value() {
    let settings = [
        (
            "import std/paper/a4_bulk",
            &[
                "weff(T)",
                "fterms(T)",
                "deformed(T)",
                "T",
                "spectrum(T)",
                "Q1",
                "ideal(fterms(S0))",
                "[W, \"a \"\"text\"\"\", true, [1/2, u1]]",
                "massey(T, order = 2)",
            ][..],
        ),
        (
            "import std/cy/quintic_lines",
            &[
                "weff(T, order = 6)",
                "zeta^3/7",
                "ideal(fterms(T, order = 5))",
            ],
        ),
        (
            "import std/cy/torus_yukawas",
            &["S", "torus_branes", "potential(S, order = 3)"],
        ),
        (
            "constant i where i^2 == -1; constant r where r^3 == i + 2; symbol result, W1",
            &["(r + i*result)^4 + W1"],
        ),
    ];
    for (setting, values) in settings {
        for value in values {
            let folder = tempfile::tempdir().unwrap();
            let name = if value.contains("result") {
                "result_"
            } else {
                "result"
            };
            run_in(
                folder.path(),
                &format!(
                    "{setting}\nlet before = {value}\nexport before to \"value.mf\"\nimport \
                     \"value.mf\"\nassert {name} == before"
                ),
                &[],
            )
            .success();
            run(
                &std::fs::read_to_string(folder.path().join("value.mf")).unwrap(),
                &[],
            )
            .success();
        }
    }
    let series = exported("import std/ade/e6", "weff(E6_1, order = 7)", "value.mf");
    assert_eq!(
        (&json(&series)[0]["exact"], &json(&series)[0]["order"]),
        (&false.into(), &7.into())
    );
    json(
        &(case("a4-two").0
            + "export S to \"s.mf\"; import \"s.mf\"; assert Q2 == factorization(x, x^4)"),
    );
    let alone = exported("import std/paper/a4_bulk", "weff(T)", "value.mf");
    assert_eq!(
        json(&alone)[0]["value"],
        json("import std/paper/a4_bulk\nweff T")[0]["polynomial"]
    );
}

#[test]
fn latex_is_typeset() {
    let output = run(
        "symbol alpha1, β, u11_2, ut, x\nprint -alpha1^2*β/3 + u11_2*ut*x^10",
        &["--format", "latex"],
    )
    .success();
    assert!(
        output.contains(r"-\tfrac{1}{3}\,\alpha_{1}^{2}\,\beta + u_{11,2}\,\mathit{ut}\,x^{10}"),
        "{output}"
    );
    assert!(
        run(&(case("e6-pair").0 + "weff S"), &["--format", "latex"])
            .success()
            .matches("\\\\\n&\\quad")
            .count()
            > 3
    );
}

#[test]
fn the_users_text_stays_text() {
    let text = r#""<b>&\input{x} $_%""#;
    assert!(exported("", text, "text.html").contains("&lt;b&gt;&amp;"));
    assert!(exported("", text, "text.tex").contains(r"\&\textbackslash{}input\{x\} \$\_\%"));
    // A node is named after the expression that gave its brane.
    let script = "superpotential W(x) = x^3\nlet f(t) = factorization(x)\nsystem S = f(\"<a&\\\")";
    assert!(
        exported(script, "S", "quiver.svg").contains("f(&quot;&lt;a&amp;\\&quot;)")
            && !exported(script, "S", "report.html").contains("<a&")
    );
    assert!(exported(script, "S", "quiver.dot").contains(r#"label="f(\"<a&amp;\\\")""#));
}

#[test]
fn the_report_is_one_offline_page_with_every_part() {
    let page = exported(&case("a4-two").0, "S", "report.html");
    for part in [
        "Model of",
        "Quiver of",
        "Spectrum of",
        "Massey products of",
        "F-terms of",
        "Effective superpotential of",
        "<svg",
        "<mfrac>",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("<script") && !page.contains("src=") && !page.contains("href=\"http"));
    assert!(exported(&case("e6-curve").0, "S", "report.html").contains("even number"));
}

#[test]
fn labels_of_a_quiver_cover_no_other_label_and_no_node() {
    let attribute = |tag: &str, name: &str| {
        tag.split(&format!(" {name}=\""))
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    for (count, powers) in (1..=8).flat_map(|count| [(count, "1"), (count, "k"), (count, "4")]) {
        let picture = exported(
            &format!(
                "superpotential W(x) = x^9\nsystem S = [factorization(x^{powers}) for k in \
                 1..{count}]"
            ),
            "quiver(S)",
            "quiver.svg",
        );
        let frame = |tag: &str| match tag.split(' ').next().unwrap() {
            "<rect" => Some([
                attribute(tag, "x"),
                attribute(tag, "y"),
                attribute(tag, "width"),
                attribute(tag, "height"),
            ]),
            "<circle" => Some([
                attribute(tag, "cx") - attribute(tag, "r"),
                attribute(tag, "cy") - attribute(tag, "r"),
                2.0 * attribute(tag, "r"),
                2.0 * attribute(tag, "r"),
            ]),
            _ => None,
        };
        let frames: Vec<[f64; 4]> = picture.lines().filter_map(frame).collect();
        assert!(frames.len() >= count + count * count);
        for (index, a) in frames.iter().enumerate() {
            assert!(
                frames[..index].iter().all(|b| a[0] >= b[0] + b[2]
                    || b[0] >= a[0] + a[2]
                    || a[1] >= b[1] + b[3]
                    || b[1] >= a[1] + a[3]),
                "{count} branes x^{powers}"
            );
        }
    }
}

#[test]
fn a_failed_export_leaves_an_existing_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("kept.m2"), "kept").unwrap();
    for script in [
        "export nothing to \"kept.m2\"",
        "export \"text\" to \"kept.m2\"",
        "export 1 to \"missing/kept.m2\"",
    ] {
        assert_eq!(run_in(folder.path(), script, &[]).status, Some(1));
    }
    // A limit on the size of files fails a write halfway, as a full disk does.
    #[cfg(unix)]
    {
        let call = "trap '' XFSZ; ulimit -f 1; exec \"$0\" -e 'symbol a; export (a + 1)^300 to \
                    \"kept.m2\"'";
        let outcome = crate::support::execute(
            "sh",
            &["-c", call, crate::support::PROGRAM],
            b"",
            folder.path(),
        );
        assert!(
            outcome.status == Some(1) && outcome.errors.contains("cannot be written"),
            "{outcome:?}"
        );
    }
    assert_eq!(
        (
            std::fs::read_to_string(folder.path().join("kept.m2")).unwrap(),
            folder.path().read_dir().unwrap().count()
        ),
        ("kept".into(), 1)
    );
}

#[test]
fn a_script_export_keeps_rings_marks_and_namesakes() {
    let head =
        "superpotential W(x) = x^5; brane Q = factorization(x^2); let F = fterms(Q, order = 2)\n";
    for (value, question) in [
        ("fterms(Q, order = 1)", "V"),
        ("fterms(Q)", "length(V)"),
        ("F", "dimension(V)"),
        ("ideal(F)", "dimension(V)"),
        ("substitute(F, u11_1 = 0)", "V"),
        ("[f for f in F]", "count(V)"),
        ("F[1]^2", "V"),
        ("minimal(factorization(1, W))", "V"),
    ] {
        let answer = |script: String| {
            let mut last = run(
                &format!("{script}\nprint {question}"),
                &["--format", "json"],
            )
            .lines()
            .pop()
            .unwrap();
            last.get("error")
                .map(|error| error["message"].clone())
                .unwrap_or_else(|| [last["value"].take(), last["order"].take()].into())
        };
        assert_eq!(
            answer(exported(head, value, "v.mf") + "let V = result"),
            answer(format!("{head}let V = {value}")),
            "{value}"
        );
    }
    let unused = exported(
        "superpotential W(x) = x^3; bulk B(s, t) = s*x; system S = factorization(x) { bulk B }",
        "fterms(S)",
        "v.mf",
    );
    json(&format!("{unused}assert dimension(result) == 2"));
    let namesakes = exported(
        "constant i where i^2 == -1; let c = i; symbol i as variables",
        "c*i + 1",
        "v.mf",
    );
    json(&format!("{namesakes}assert (result - 1)^2 == -i^2"));
    let zero = json(&format!("{head}print minimal(factorization(1, W))"))[0]["value"].clone();
    json(&format!(
        "{head}assert {} == minimal(factorization(1, W))",
        zero.as_str().unwrap()
    ));
}

#[test]
fn a_file_that_massey_did_not_write_is_kept() {
    for extension in [
        "mf", "tex", "json", "html", "sing", "m2", "wl", "py", "svg", "dot", "tikz",
    ] {
        let folder = tempfile::tempdir().unwrap();
        let file = |suffix: &str| folder.path().join(format!("out.{extension}{suffix}"));
        let export = |degree: usize| {
            let value = match extension {
                "tikz" => format!(
                    "modulus z; symbol t; let S = plot(picard_fuchs(t - z*t - {degree}*z, theta = t))"
                ),
                _ => format!("superpotential W(x) = x^{degree}; system S = factorization(x)"),
            };
            let script = format!("{value}; export S to \"out.{extension}\"");
            run_in(folder.path(), &script, &[])
                .errors
                .contains("warning[backup]")
        };
        std::fs::write(file(""), "my work").unwrap();
        assert!(export(3) && !export(4), "{extension}");
        let edited = std::fs::read_to_string(file("")).unwrap() + "my remark\n";
        std::fs::write(file(""), &edited).unwrap();
        assert!(export(5), "{extension}");
        assert_eq!(
            [".bak", ".bak2"].map(|suffix| std::fs::read_to_string(file(suffix)).unwrap()),
            ["my work", &edited]
        );
        assert_eq!(folder.path().read_dir().unwrap().count(), 3);
    }
}

#[test]
fn distinct_names_are_typeset_distinctly() {
    let (head, value) = ("symbol u1, u_1, alpha, α", "u1 - u_1 + alpha - α");
    let latex = exported(head, value, "v.tex");
    assert!(
        ["u_{1}", r"\texttt{u\_1}", r"\alpha", r"\texttt{alpha}"]
            .iter()
            .all(|name| latex.matches(name).count() == 1),
        "{latex}"
    );
    let html = exported(head, value, "v.html");
    assert!(
        ["<mi>u</mi>", ">u_1<", "<mi>α</mi>", ">alpha<"]
            .iter()
            .all(|name| html.matches(name).count() == 1),
        "{html}"
    );
}
