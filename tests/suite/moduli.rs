//! Moduli: the axioms, planted divisors and factors, and values put in before or after computing.

use crate::support::random::Random;
use crate::support::{failure, json, run, run_in};

/// Each kind of field, with its generators. The first two are transcendental.
const FIELDS: [(&str, &[&str]); 7] = [
    ("modulus a, b, c", &["a", "b", "c"]),
    ("modulus a, b; constant i where i^2 == -1", &["a", "b", "i"]),
    (
        "modulus a, b; modulus r where r^2 == 5*a + b",
        &["a", "b", "r"],
    ),
    (
        "modulus a; modulus r where r^2 == 1/a; constant w = root_of_unity(3); modulus b",
        &["a", "b", "r", "w"],
    ),
    ("characteristic 32003; modulus a, b, c", &["a", "b", "c"]),
    ("characteristic 2; modulus a, b, c", &["a", "b", "c"]),
    (
        "characteristic 3; constant i where i^2 == -1; modulus a, b",
        &["a", "b", "i"],
    ),
];

fn polynomial(random: &mut Random, generators: &[&str], terms: usize) -> String {
    let mut term = |_| {
        let (first, second) = (random.pick(generators), random.pick(generators));
        let (size, power) = (random.between(1, 9), random.between(0, 2));
        format!("{size}*{first}*{second}^{power}")
    };
    (0..terms).map(&mut term).collect::<Vec<_>>().join(" - ")
}

/// It cannot vanish, since no term cancels the 1.
fn unit(random: &mut Random, generators: &[&str], terms: usize) -> String {
    format!("(a*({}) + 1)", polynomial(random, generators, terms))
}

fn values(script: &str) -> Vec<String> {
    let text = |line: &serde_json::Value| line["value"].as_str().unwrap().to_owned();
    json(script).iter().map(text).collect()
}

#[test]
fn every_kind_of_field_obeys_the_axioms_and_the_rules_of_derivatives() {
    let mut random = Random(13);
    for (field, generators) in FIELDS {
        let mut script = format!("{field}\n");
        for _ in 0..6 {
            for name in ["p", "q", "t"] {
                let (top, bottom) = (
                    unit(&mut random, generators, 2),
                    unit(&mut random, &generators[..2], 1),
                );
                script += &format!("let {name} = {top}/{bottom}\n");
            }
            script += "assert (p + q) + t == p + (q + t) and (p*q)*t == p*(t*q)\n\
                       assert p*(q + t) == p*q + p*t and p - p == 0 and p*q/p == q\n\
                       assert derivative(p*q, a) == derivative(p, a)*q + p*derivative(q, a)\n\
                       assert derivative(p, a, b) == derivative(p, b, a)\n";
        }
        json(&script);
    }
}

#[test]
fn planted_common_factors_cancel_and_what_is_printed_reads_back() {
    let mut random = Random(14);
    for (field, generators) in FIELDS {
        let (mut script, mut originals) = (format!("{field}; symbol x\n"), Vec::new());
        for round in 0..8 {
            let free: Vec<&str> = generators
                .iter()
                .copied()
                .filter(|&name| name != "r")
                .collect();
            let [common, top, bottom] =
                [1 + round / 2, 3, 2].map(|terms| unit(&mut random, &free, terms));
            // A large coefficient needs several primes.
            let common = format!("({common} + 7^{}*a*b^4)", 10 * round);
            script +=
                &format!("print x*({top}*{common})/({bottom}*{common})\nprint x*{top}/{bottom}\n");
            originals.push(format!("x*{top}/{bottom}"));
        }
        let mut back = format!("{field}; symbol x\n");
        for (pair, original) in values(&script).chunks(2).zip(originals) {
            assert_eq!(pair[0], pair[1], "{field}");
            back += &format!("assert {} == {original}\n", pair[0]);
        }
        json(&back);
    }
}

#[test]
fn coefficients_are_written_in_lowest_terms() {
    let script = "modulus psi, a; symbol u as parameters\n\
                  print (psi^4 - 1)/((psi^3 - 1)*(psi^2 - 1))*u^3; print u/(2*a); print (1 - psi)*u\n\
                  print (psi/2 + 1/3)/(1 - a); print (psi + 1)^2; print -3*u/psi^2";
    let expected = [
        "(psi^2 + 1)/(psi^3 - 1)*u^3",
        "1/(2*a)*u",
        "-(psi - 1)*u",
        "-(3*psi + 2)/(6*a - 6)",
        "psi^2 + 2*psi + 1",
        "-3/psi^2*u",
    ];
    assert_eq!(values(script), expected);
    let latex = run(script, &["--format", "latex"]).success();
    assert!(
        latex.contains("\\frac{\\psi^{2} + 1}{\\psi^{3} - 1}\\,u^{3}"),
        "{latex}"
    );
}

/// A polynomial that is monic and linear in one modulus is irreducible.
#[test]
fn planted_factors_of_denominators_are_found() {
    let mut random = Random(15);
    for ground in ["", "constant i where i^2 == -1;", "characteristic 32003;"] {
        for _ in 0..6 {
            let factors = [("a", ["b", "c"]), ("b", ["a", "c"]), ("c", ["a", "b"])].map(
                |(modulus, others)| {
                    format!("({modulus} + {} + 11)", polynomial(&mut random, &others, 2))
                },
            );
            let [f, g, h] = &factors;
            json(&format!(
                "{ground} modulus a, b, c\nlet found = denominators([1/({f}^2*{g}), 1/({g}*{h})])\n\
                 let ratio = product(found)/({f}*{g}*{h})\nassert count(found) == 3\n\
                 assert [derivative(ratio, t) for t in [a, b, c]] == [0, 0, 0]"
            ));
        }
    }
    let count = |ground: &str| {
        values(&format!(
            "{ground} modulus a, b; print count(denominators(1/(a^8 - b^8)))"
        ))
    };
    assert_eq!(count(""), ["4"]);
    assert_eq!(count("constant z = root_of_unity(8);"), ["8"]);
}

#[test]
fn a_reducible_relation_is_refused_with_a_factor_that_can_be_used() {
    for (tower, relation) in [
        ("modulus a", "t^2 - a^2"),
        ("modulus a, b", "(t^2 - a/b)*(t^3 + a*t - b - 1)"),
        ("modulus a", "(t^2 - a)^2"),
        ("modulus a; constant i where i^2 == -1", "t^2 + (a + 1)^2"),
        ("modulus a; modulus r where r^2 == a", "t^2 - 4*a^3"),
        ("modulus a; modulus r where r^2 == 2*a^2", "t^2 - 2"),
        (
            "modulus a, b; modulus r where r^2 == a; modulus q where q^2 == b",
            "t^2 - a*b",
        ),
        ("characteristic 101; modulus a", "t^4 + a^4"),
    ] {
        let error = failure(&format!("{tower}\nmodulus t where {relation} == 0"), 1);
        assert_eq!(error["code"], "reducible", "{relation}");
        let declaration = error["help"]
            .as_str()
            .unwrap()
            .split_once("such as: ")
            .unwrap()
            .1;
        json(&format!("{tower}\n{declaration}\nassert {relation} == 0"));
    }
    // The first is reducible at every point that is a square, and the second modulo every prime.
    json(
        "modulus a, b; modulus r where r^2 == a; modulus t where t^4 - 2*(a + b)*t^2 + (a - b)^2 + 1 == 0",
    );
    json("modulus a, b; modulus t where t^4 - 2*(a + b)*t^2 + (a - b)^2 == 0");
}

/// Families of systems in a and b, with the commands whose results are compared.
const FAMILIES: [&str; 4] = [
    "superpotential W(x) = x^3*(x - a)*(x - b); brane Q = factorization(x^2); brane P = factorization(x*(x - a))
     system S = Q, P",
    "superpotential W(x, y, z) = x*y*(x - a*y)*(x - b*y) + z^2
     brane Q = koszul((x*(x - a*y), y*(x - b*y)), (z, z)); bulk B(s) = s*x*y/a; system S = Q { bulk B }",
    "superpotential W(x, y, z) = x^3 + y^3 + z^3 + a*x*y*z + b*x^2*y; orbifold G = (1, 1, 1)/3
     system S = orbit(koszul((x, x^2 + a*y*z + b*x*y), (y, y^2), (z, z^2)), G)",
    "superpotential W(x) = a*x^5; brane Q = factorization(b*x^2); bulk B = versal; system S = Q { bulk B }",
];

#[test]
fn specializing_commutes_with_computing() {
    let mut random = Random(16);
    for family in FAMILIES {
        let (a, b) = (random.between(2, 9), format!("-{}/7", random.between(1, 6)));
        for command in [
            "fterms(S, order = 3)",
            "weff(S, order = 4)",
            "deformed(S, order = 2)",
        ] {
            let before = values(&format!(
                "let a = {a}; let b = {b}\n{family}\nprint substitute({command})"
            ));
            let after = values(&format!(
                "modulus a, b\n{family}\nprint substitute({command}, a = {a}, b = {b})"
            ));
            assert_eq!(before, after, "{family}\n{command}");
        }
        let results = json(&format!(
            "modulus a, b\n{family}\nverify S order 3; potential S order 3"
        ));
        assert!(results.iter().all(|result| result["generic"] == true));
    }
}

#[test]
fn the_yukawa_couplings_of_the_torus_specialize_to_those_at_a_point() {
    json(
        "import std/cy/torus\nlet at_point = weff(torus_branes, order = 3)\nmodulus a, b, c\n\
         superpotential V(x, y, z) = torus_potential(a, b, c); orbifold G = (1, 1, 1)/3\n\
         let generic = weff(orbit(factorization(torus_block(a, b, c)), G), order = 3)\n\
         assert substitute(generic, a = 1, b = 2, c = 3) == at_point and at_point != 0",
    );
}

#[test]
fn vacua_isomorphism_and_ideals_work_over_moduli() {
    json(
        "modulus t; modulus r where r^2 == t\nsuperpotential W(x) = x^3; brane Q = factorization(x)\n\
         bulk B(s) = s*x; system S = Q { bulk B }\n\
         assert at(S, u11 = r, s = -t)[1, 2] == x + r\n\
         superpotential V(x, y) = x*y*(x - t*y); brane A = factorization(x - t*y)\n\
         assert is_isomorphic(A, factorization((x - t*y)/r)) and not is_isomorphic(A, factorization(x))\n\
         assert length(ideal(x^2 - t*y^2, x*y - 1/t)) == 4 and x + r*y not in ideal(x - r*y)\n\
         brane Special = substitute(A, t = 4)\nassert Special[1, 2] == x - 4*y",
    );
}

#[test]
fn bad_values_are_refused_with_their_cause() {
    let tower = "modulus a, b; modulus r where r^2 == a; symbol x\n";
    for (statement, code, words) in [
        (
            "print substitute(x/((a - b)*(a + 1)), a = b)",
            "pole",
            "a - b",
        ),
        (
            "print substitute(r*x, a = 4, r = 3)",
            "broken_relation",
            "r^2 - a",
        ),
        (
            "print substitute(r*x, a = 4)",
            "broken_relation",
            "needs a value",
        ),
        ("print substitute(a, a = x)", "wrong_type", "a number"),
        (
            "print derivative(a, r)",
            "invalid_argument",
            "function of the others",
        ),
        (
            "constant q where q^2 == b",
            "invalid_constant",
            "no constant",
        ),
        ("modulus a + 1", "syntax", "modulus"),
        ("print (a + b + 1)^2000", "limit", "expansion"),
    ] {
        let error = failure(
            &format!("{tower}{statement}"),
            if code == "limit" { 3 } else { 1 },
        );
        assert_eq!(error["code"], code, "{statement}");
        assert!(
            error["message"].as_str().unwrap().contains(words),
            "{error}"
        );
    }
    let good = "print substitute(r/(a + 1), a = 4, r = -2), derivative(r, a) == 1/(2*r)";
    assert_eq!(values(&format!("{tower}{good}")), ["-2/5 true"]);
}

#[test]
fn the_new_words_are_free_for_the_user() {
    let script = "let modulus(z) = z^2; let characteristic(n) = n + 1; let w = 3\nmodulus w\ncharacteristic 7\n\
                  let denominators = 5; print denominators";
    assert_eq!(values(script), ["9", "8", "5"]);
}

#[test]
fn exported_scripts_declare_their_field() {
    for (field, generators) in FIELDS {
        let folder = tempfile::tempdir().unwrap();
        let value = format!("x*{}/(a - b)", generators.join("*"));
        let declarations = format!("{field}; symbol x as parameters\n");
        run_in(
            folder.path(),
            &format!("{declarations}export {value} to \"value.mf\""),
            &[],
        )
        .success();
        run_in(
            folder.path(),
            &format!("import \"value.mf\"\nassert result == {value}"),
            &[],
        )
        .success();
    }
}

#[test]
fn branes_and_states_are_specialized_with_their_superpotential() {
    json(
        "modulus a; superpotential W(x) = a*x^3; orbifold G = (1)/3; brane Q = factorization(a*x)\n\
         let f = substitute(fermions(Q), a = 2)[1]; let b = substitute(bosons(Q)[1], a = 2)\n\
         assert is_closed(f) and correlator(f, b) == substitute(correlator(fermions(Q)[1], bosons(Q)[1]), a = 2)\n\
         assert count(fermions(substitute(orbit(Q, G), a = 2))) == 3\n\
         assert weff(substitute(factorization(x), a = 2)) == substitute(weff(factorization(x)), a = 2)",
    );
    let tied = failure(
        "modulus a; modulus r where r^2 == -a^2; constant i = root_of_unity(4)",
        1,
    );
    assert_eq!(tied["code"], "invalid_constant");
}

#[test]
fn exports_for_readers_tell_their_field() {
    let folder = tempfile::tempdir().unwrap();
    for extension in ["tex", "html", "json"] {
        let script =
            format!("characteristic 7; modulus a; symbol x; export 5*a*x to \"v.{extension}\"");
        run_in(folder.path(), &script, &[]).success();
        let text = std::fs::read_to_string(folder.path().join(format!("v.{extension}"))).unwrap();
        assert!(
            text.contains("generic")
                && (text.contains("modulo 7") || text.contains("\"characteristic\":7")),
            "{text}"
        );
        assert!(
            extension != "html" || text.contains("</head>\n<body>\n<h1>"),
            "{text}"
        );
    }
}

/// Computing and then specializing gives what specializing and then computing does.
#[test]
fn the_fractional_branes_of_the_quintic_take_a_symbolic_psi() {
    let system = "superpotential W(x1, x2, x3, x4, x5) = x1^5 + x2^5 + x3^5 + x4^5 + x5^5 - 5*psi*x1*x2*x3*x4*x5\n\
        orbifold G = (1, 1, 1, 1, 1)/5\n\
        system S = orbit(koszul((x1, x1^4 - 5*psi*x2*x3*x4*x5), (x2, x2^4), (x3, x3^4), (x4, x4^4), (x5, x5^4)), G)\n";
    let generic = json(&format!(
        "modulus psi\n{system}assert verify(S, order = 3)\nprint substitute(fterms(S, order = 4), psi = 2)"
    ));
    let special = json(&format!(
        "let psi = 2\n{system}print [f for f in fterms(S, order = 4)]"
    ));
    assert_eq!(generic[0]["items"], special[0]["items"]);
}

#[test]
fn a_system_and_its_reports_are_specialized() {
    let system =
        "superpotential W(x) = a*x^4\nbulk B(s) = s*x/a\nsystem S = factorization(x) { bulk B }\n";
    let commands = ["potential(S)", "pairing(S)", "products(S)", "massey(S)"];
    let generic = commands
        .map(|command| format!("substitute({command}, a = 2)"))
        .join("\n");
    let generic = format!("modulus a\n{system}{generic}\nweff substitute(S, a = 2)");
    let special = format!("let a = 2\n{system}{}\nweff S", commands.join("\n"));
    assert_eq!(json(&generic), json(&special));
    assert_eq!(
        failure(&format!("modulus a\n{system}print substitute(S, a = 0)"), 1)["code"],
        "invalid_argument"
    );
}
