//! Other programs solve seeded random problems by their own methods, and must get our answers.

use crate::patiently;
use crate::support::figures::Ideal;
use crate::support::random::Random;
use crate::support::{self, json, run_in, singular};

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
