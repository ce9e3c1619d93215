//! A seeded fuzzer. It writes scripts by the grammar, with values of mostly the right type, and
//! damages some.
//!
//! No script may end in a panic or a signal, fail `verify`, or outlast its time limit.

use std::time::{Duration, Instant};

use crate::support::random::Random;
use crate::support::{Outcome, PROGRAM, execute, scripts_in};

const SETTINGS: [&str; 11] = [
    "superpotential W(x) = x^5; symbol y, z as variables; brane Q = factorization(x^2); brane P = \
     factorization(x); orbifold G = (1)/5",
    "superpotential W(x, y) = x^3 + y^4; symbol z; brane Q = koszul((x, x^2), (y, y^3)); brane P \
     = koszul((x, x^2), (y^2, y^2)); orbifold G = (4, 3)/12",
    "superpotential W(x, y, z) = x^3 + y^3 + z^3; brane Q = koszul((x, x^2), (y, y^2), (z, z^2)); \
     brane P = koszul((x + y, x^2 - x*y + y^2), (z, z^2)); orbifold G = (1, 1, 1)/3",
    "superpotential W(x) = x^2*(x - 1)^2; symbol y, z as variables; brane Q = factorization(x); brane P = \
     factorization(x^2 - x); orbifold G = (0)/2",
    "superpotential W(x, y, z) = x^2*y + z^2; brane Q = koszul((x^2, y), (z, z)); brane P = \
     koszul((x, x*y), (z, z)); orbifold G = (1, 0, 1)/2",
    "constant i where i^2 == -1; superpotential W(x, y, z) = x^4 + y^2 + z^2; brane Q = \
     koszul((x, x^3), (y + i*z, y - i*z)); brane P = factorization(1, W); orbifold G = (1, 2, 2)/4",
    "superpotential W(x, y, z) = x*y + z^3 + x^3; brane Q = koszul((x, y + x^2), (z, z^2)); brane \
     P = minimal(factorization(1, W)); orbifold G = (1, 2, 0)/3",
    "modulus m; modulus r where r^2 == m; superpotential W(x) = x^4 - m*x^2; symbol y, z; brane Q = factorization(x - r); brane P = factorization(x/m); orbifold G = (0)/2",
    "modulus m; modulus r where r^2 == m; superpotential W(x, y, z) = x^3 + y^3 + z^3 + m*x*y*z; brane Q = koszul(x, y, z); \
     brane P = koszul(x + y, z); orbifold G = (1, 1, 1)/3",
    "characteristic 2; superpotential W(x, y, z) = x^3 + y*z; brane Q = koszul((x, x^2), (y, z)); brane P = koszul((x^2, x), (y, z)); orbifold G = (1, 1, 2)/3",
    "characteristic 11; modulus m; superpotential W(x) = m*x^5; symbol y, z as variables; brane Q = factorization(x^2); brane P = factorization(x); orbifold G = (1)/5",
];
const COMMON: &str = "symbol a; bulk B(s, t) = s*x + t*x^3; system S = Q; let v = 1; let f(n) = n";

/// For each nonterminal, its alternatives, of which the first ends the recursion soonest.
/// `FUNCTION` is any built-in.
const GRAMMAR: [(&str, &str); 21] = [
    (
        "DEFECT",
        "identity_defect(substitute(W, x = z), [z], [x]) | identity_defect(POLY, [x], [y]) | BRANE | koszul((x - y, POLY)) | \
         substitute(DEFECT, x = POLY) | substitute(DEFECT, z = y) | left_adjoint(DEFECT, [z]) | right_adjoint(DEFECT, [x]) | fuse(DEFECT, DEFECT)",
    ),
    (
        "VACUA",
        "vacua(S) | vacua(S, s = NUMBER, t = NUMBER) | vacua(SYSTEM) | solve(IDEAL) | solve(POLY, POLY) | solve(x^3 - NUMBER, POLY) | VACUA[SMALL]",
    ),
    (
        "NUMBER",
        "1 | 0 | 2 | 3 | -1 | 1/2 | 0.5 | 4 | 10000 | 2^63 | -2^63 | count(LIST) | degree(POLY) | \
         index(BRANE, BRANE) | dimension(IDEAL) | length(IDEAL) | multiplicity(IDEAL) | \
         sum(dimensions_by_order(IDEAL, order = SMALL)) | charge(STATE) | correlator(STATE) | \
         root_of_unity(SMALL) | mod(NUMBER, NUMBER) | binomial(NUMBER, SMALL) | NUMBER^NUMBER | \
         VACUA[SMALL][\"weff\"] | VACUA[1][\"x\"] | residue(POLY) | chern_pairing(BRANE, BRANE)",
    ),
    (
        "SHEAF",
        "equivariant(Q, G) | line_bundle(G, SMALL) | line_bundle(G, NUMBER, window = SMALL) | sheaf(G, IDEAL, twist = SMALL) | \
         sheaf(G, cokernel(MATRIX)) | transport(SHEAF, \"conifold\", turns = NUMBER) | transport(SHEAF, \"large_volume\") | \
         transport(SHEAF, \"gepner\", window = NUMBER) | spherical_twist(SHEAF, SHEAF) | spherical_twist(BRANE, BRANE)",
    ),
    (
        "EQUATION",
        "picard_fuchs([m, 1 - m]) | picard_fuchs([NUMBER*m, NUMBER, NUMBER - m^SMALL]) | picard_fuchs(W) | normalized(EQUATION) | \
         picard_fuchs([m, NUMBER*m, m - NUMBER], right_side = m^NUMBER) | picard_fuchs([m/4, m, m - 1], right_side = r, coordinate = m)",
    ),
    (
        "PLACE",
        "-1 | NUMBER | NUMBER | \"infinity\" | root_of_unity(SMALL)*NUMBER",
    ),
    (
        "BALL",
        "approximate(NUMBER) | approximate(NUMBER, NUMBER, radius = NUMBER, digits = SMALL) | periods(EQUATION, PLACE)[1] | \
         periods(EQUATION, PLACE, path = [PLACE, PLACE])[1] | tension(EQUATION, PLACE, near = PLACE) | monodromy(EQUATION)[SMALL][2][1][1] | \
         central_charge(SHEAF, PLACE, turns = SMALL) | kaehler_modulus(G, PLACE) | (BALL + BALL) | BALL*NUMBER | BALL/BALL | \
         (BALL)^NUMBER | phase(BALL) | abs(BALL) | real(BALL)",
    ),
    ("SMALL", "1 | 2 | 3 | 0 | 1 | 2 | 4"),
    (
        "POLY",
        "x | y | z | a | s | W | NUMBER | parameters(S)[SMALL] | (POLY + POLY) | (POLY - POLY) | \
         POLY*POLY | POLY/POLY | (POLY)^SMALL | 2x | x² | weff(SYSTEM, order = SMALL) | \
         fterms(SYSTEM, order = SMALL)[SMALL] | derivative(POLY, x) | substitute(POLY, x = POLY) \
         | coefficient(POLY, POLY) | det(MATRIX) | trace(MATRIX) | MATRIX[SMALL, SMALL] | \
         factor(POLY)[SMALL][1] | substitute(POLY, VACUA[1]) | truncate(POLY, NUMBER) | with_copies(potential(SYSTEM, order = SMALL), [SMALL]) | f(POLY)",
    ),
    (
        "STATE",
        "fermions(Q)[1] | fermions(BRANE, BRANE)[SMALL] | bosons(BRANE)[SMALL] | bosons(S)[1] | \
         (STATE + STATE) | POLY*STATE | STATE*STATE | differential(STATE)",
    ),
    (
        "MATRIX",
        "identity(2) | [[POLY, POLY], [POLY, POLY]] | {{0, POLY}, {POLY, 0}} | STATE | BRANE | \
         identity(SMALL) | MATRIX*MATRIX | (MATRIX + POLY) | MATRIX^SMALL | transpose(MATRIX) | \
         [[MATRIX, 0], [POLY, MATRIX]] | deformed(SYSTEM, order = SMALL) | blocks(BRANE)[1] | \
         massey_product(S, POLY, 1, 1)",
    ),
    (
        "BRANE",
        "Q | P | Q | P | fuse(DEFECT, BRANE) | summands(BRANE)[SMALL] | homogeneous(BRANE) | at(VACUA[1]) | factorization(IDEAL) | \
         factorization(cokernel(MATRIX)) | koszul(POLY, POLY) | antibrane(BRANE) | dual(BRANE) | minimal(BRANE) | direct_sum(BRANE, \
         BRANE) | cone(Q, P, fermions(Q, P)[1]) | cone(Q, Q, STATE) | tensor(BRANE, BRANE) | \
         equivariant(BRANE, G, [NUMBER]) | factorization(MATRIX) | factorization(POLY, POLY) | \
         standalone(koszul((POLY, POLY))) | at(SYSTEM) | at(S, u11 = NUMBER) | at(S, s = NUMBER, \
         order = SMALL)",
    ),
    ("SYSTEM", "S | S | BRANE | [BRANE, BRANE] | orbit(BRANE, G)"),
    (
        "IDEAL",
        "ideal(x) | ideal(POLY, POLY) | fterms(SYSTEM, order = SMALL) | ideal(fterms(S)) | \
         ideal(gradient(POLY)) | ideal(LIST, order = SMALL) | (ideal(POLY) + IDEAL)",
    ),
    (
        "LIST",
        "[] | [ANY, ANY] | (ANY, ANY) | SMALL..NUMBER | terms(POLY) | [ANY for k in LIST if \
         TRUTH] | fermions(SYSTEM) | join(LIST, LIST) | minimal_generators(IDEAL) | \
         decompose(BRANE, [BRANE, BRANE]) | VACUA | factor(POLY) | summands(DEFECT) | quantum_dimensions(DEFECT, [z]) | \
         coordinate_change(POLY, POLY) | decimal([NUMBER], digits = SMALL) | picard_fuchs(BRANE)",
    ),
    (
        "TRUTH",
        "true | ANY == ANY | POLY in IDEAL | IDEAL != IDEAL | NUMBER < NUMBER | BALL < BALL | not (TRUTH) | \
         (TRUTH) and (TRUTH) | is_isomorphic(BRANE, BRANE) | is_exact(BRANE, MATRIX) | \
         is_closed(STATE) | is_equivalent(POLY, POLY) | is_equivalent(weff(S), substitute(weff(S), u11 = POLY)) | is_trivial(BRANE)",
    ),
    (
        "ANY",
        "v | POLY | MATRIX | BRANE | SYSTEM | IDEAL | LIST | (TRUTH) | G | B | f | \"te<x&t\" | \
         COMMAND(SYSTEM) | BALL | BALL | cohomology_sheaves(SHEAF) | support(SHEAF) | large_volume_charge(SHEAF) | \
         plot(SHEAF, SHEAF) | plot(EQUATION) | plot(VACUA) | sphere_invariants(EQUATION, degree = SMALL) | FUNCTION(ANY) | FUNCTION(ANY, ANY) | FUNCTION(ANY, ANY, ANY) | (ANY + \
         ANY) | ANY*ANY | ANY[ANY] | ANY^ANY",
    ),
    (
        "COMMAND",
        "fterms | spectrum | quiver | massey | weff | deformed | verify | verify | verify | \
         pairing | potential | products | endomorphisms | vacua",
    ),
    (
        "CLAUSE",
        "bulk B | only declared | only charge <= NUMBER | only charge != 1/3 | fermion p in (1, \
         1) = STATE | fermion q in (1, 1) = fermions(Q)[1] + differential(Q, POLY*bosons(Q)[1]) | \
         boson b in (1, 1) = bosons(Q)[1] + differential(Q, dual(Q)*1) | choose t in (1, 1) = \
         MATRIX | choose parameters(S)[1]^3 in (1, 1) = coefficient(deformed(S, order = 3), \
         parameters(S)[1]^3) + a*fermions(Q)[1]",
    ),
    (
        "EXTENSION",
        "tex | json | sing | m2 | wl | py | dot | svg | tikz | html | mf",
    ),
    (
        "STATEMENT",
        "print ANY | COMMAND SYSTEM | COMMAND S | verify S order SMALL | fterms SYSTEM order \
         SMALL reduced | massey S reduced | deformed S reduced | products SYSTEM order SMALL all \
         | weff SYSTEM order NUMBER | weff SYSTEM canonical | verify S canonical details | system \
         S = SYSTEM { CLAUSE } | system S = Q { CLAUSE; CLAUSE } | system S = Q, BRANE { bulk B } \
         | let v = ANY | let f(n) = ANY | brane Q = BRANE | bulk B(s, t) = s*POLY + t^SMALL*POLY \
         | bulk B = versal | constant c where c^SMALL + NUMBER*c == NUMBER | orbifold G = \
         (LIST)/NUMBER | superpotential W(x, y, z) = POLY | for k in LIST { STATEMENT } | export \
         ANY to \"out.EXTENSION\" | export SYSTEM to \"out.EXTENSION\" | assert TRUTH | ANY | \
         help FUNCTION",
    ),
];

const DEBRIS: [&str; 24] = [
    "(", ")", "[", "]", "{", "}", ",", "\n", "=", "^", "-", "/", "\"", "#", "\\", "²", "−", "é",
    "\u{301}", "\u{a0}", "0", " in ", ";", "“",
];

struct Writer {
    random: Random,
    functions: Vec<String>,
    corpus: Vec<String>,
}

impl Writer {
    fn expand(&mut self, template: &str, depth: usize) -> String {
        let mut pieces: Vec<String> = Vec::new();
        for run in template
            .as_bytes()
            .chunk_by(|a, b| a.is_ascii_uppercase() == b.is_ascii_uppercase())
            .map(String::from_utf8_lossy)
        {
            pieces.push(match GRAMMAR.iter().find(|rule| rule.0 == run) {
                Some((_, alternatives)) => {
                    let alternatives: Vec<&str> = alternatives.split(" | ").collect();
                    let count = if depth == 0 {
                        1
                    } else if self.random.below(3) == 0 {
                        alternatives.len().min(4)
                    } else {
                        alternatives.len()
                    };
                    let chosen = self.random.pick(&alternatives[..count]);
                    self.expand(chosen, depth.saturating_sub(1))
                }
                None if run == "FUNCTION" => {
                    self.functions[self.random.below(self.functions.len())].clone()
                }
                None => run.into_owned(),
            });
        }
        pieces.concat()
    }

    fn damage(&mut self, script: &str) -> String {
        let mut characters: Vec<String> = script.chars().map(String::from).collect();
        for _ in 0..self.random.between(1, 3) {
            let (place, other) = (
                self.random.below(characters.len()),
                self.random.below(characters.len()),
            );
            characters[place] = match self.random.below(4) {
                0 => String::new(),
                1 => characters[other..characters.len().min(other + 12)].concat(),
                2 => self.random.pick(&DEBRIS).to_owned(),
                _ => format!("{}{}", characters[place], self.random.pick(&DEBRIS)),
            };
        }
        characters.concat()
    }

    fn script(&mut self) -> String {
        if self.random.below(8) == 0 {
            let original = self.corpus[self.random.below(self.corpus.len())].clone();
            return self.damage(&original);
        }
        if self.random.below(40) == 0 {
            let (open, close) = self.random.pick(&[
                ("f(", ")"),
                ("(", ")"),
                ("[", "]"),
                ("v[", "]"),
                ("2(", ")"),
                ("f(n = ", ")"),
                ("not (", ")"),
            ]);
            let (depth, core) = (self.random.between(20, 90), self.expand("POLY", 1));
            return format!(
                "{}\n{COMMON}\nprint {}{}{}",
                SETTINGS[0],
                open.repeat(depth),
                self.damage(&core),
                close.repeat(depth)
            );
        }
        let depth = self.random.between(2, 5);
        let mut body = (0..self.random.between(1, 4))
            .map(|_| self.expand("STATEMENT\n", depth))
            .collect::<String>();
        if self.random.below(6) == 0 {
            body = self.damage(&body);
        }
        format!("{}\n{COMMON}\n{body}", self.random.pick(&SETTINGS))
    }
}

/// A stop that the watch had to force has no place in the source.
fn was_forced(outcome: &Outcome) -> bool {
    outcome.errors.contains("[timeout]") && !outcome.errors.contains("standard input:")
}

#[test]
fn no_script_crashes_or_hangs() {
    let variable = |name: &str| {
        std::env::var(name)
            .ok()
            .map(|value| value.parse::<u64>().unwrap())
    };
    let folder = tempfile::tempdir().unwrap();
    let reference = execute(PROGRAM, &["reference"], b"", folder.path()).success();
    let functions = reference
        .split_once("## Commands")
        .unwrap()
        .1
        .lines()
        .filter_map(|line| line.strip_prefix("### "))
        .map(str::to_owned)
        .collect();
    let texts = ["examples", "tests/errors"]
        .into_iter()
        .flat_map(scripts_in)
        .map(|path| std::fs::read_to_string(path).unwrap());
    let mut writer = Writer {
        random: Random(variable("FUZZ_SEED").unwrap_or(0)),
        functions,
        corpus: texts.collect(),
    };
    let (start, mut faults, mut count, mut successes) = (Instant::now(), Vec::new(), 0, 0);
    while variable("FUZZ_SECONDS").map_or(count < 400, |seconds| {
        start.elapsed() < Duration::from_secs(seconds)
    }) && faults.len() < 20
    {
        let (script, format) = (
            writer.script(),
            writer.random.pick(&["text", "json", "latex"]),
        );
        // Damage must not turn the name of an exported file into a path outside the folder.
        if script.contains("export")
            && script
                .split('"')
                .skip(1)
                .step_by(2)
                .any(|text| text.contains(['/', '\\']))
        {
            continue;
        }
        let limits = ["--timeout", "0.5", "--max-memory", "1G", "--threads", "1"];
        let arguments = [&["-", "--format", format], &limits[..]].concat();
        let run = || execute(PROGRAM, &arguments, script.as_bytes(), folder.path());
        let outcome = run();
        // A busy machine can make one stop late. A hang comes back every time.
        let is_hang = was_forced(&outcome) && was_forced(&run()) && was_forced(&run());
        let is_fault = ["panicked", "[internal]", "[verification_failed]"]
            .iter()
            .any(|sign| outcome.errors.contains(sign));
        if is_fault || !matches!(outcome.status, Some(0 | 1 | 3)) || is_hang {
            faults.push(format!("{script}\n{}", outcome.errors));
        }
        (count, successes) = (
            count + 1,
            successes + usize::from(outcome.status == Some(0)),
        );
    }
    let _ = std::io::Write::write_all(
        &mut std::io::stderr(),
        format!("{count} scripts, of which {successes} ran to their end\n").as_bytes(),
    );
    assert!(faults.is_empty(), "{}", faults.join("\n----------\n"));
    assert!(
        10 * successes > count,
        "too few scripts get past their first error"
    );
}
