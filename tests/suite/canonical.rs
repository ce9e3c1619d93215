//! The canonical W_eff against the logarithm formula, and against itself in other settings.

use crate::support::figures::Ideal;
use crate::support::random::Random;
use crate::support::{json, run};

const ORDER: usize = 5;

/// W is a product of powers of x - root, and each brane takes a part of every factor.
pub struct Model {
    potential: String,
    degree: usize,
    /// E and its degree.
    branes: Vec<(String, usize)>,
    bulk: String,
}

impl Model {
    pub fn random(
        random: &mut Random,
        is_graded: bool,
        highest_bulk: impl Fn(usize) -> usize,
    ) -> Model {
        let roots = &["0", "1", "-2"][..if is_graded { 1 } else { random.between(2, 3) }];
        let powers: Vec<usize> = match is_graded {
            true => vec![random.between(2, 6)],
            false => (0..roots.len())
                .map(|index| random.between(if index == 0 { 2 } else { 1 }, 4 - index.min(2)))
                .collect(),
        };
        let product = |powers: &[usize]| {
            let factors = roots
                .iter()
                .zip(powers)
                .map(|(root, power)| format!("(x - ({root}))^{power}"));
            factors.collect::<Vec<_>>().join("*")
        };
        let degree = powers.iter().sum();
        let count = random.between(1, 2);
        let mut brane = || {
            let mut brane_powers: Vec<usize> = powers
                .iter()
                .map(|&power| random.below(power / 2 + 1))
                .collect();
            brane_powers[0] = brane_powers[0].max(1);
            (product(&brane_powers), brane_powers.iter().sum())
        };
        let branes = (0..count).map(|_| brane()).collect();
        let most = highest_bulk(degree);
        let bulk = format!(
            "s*x^{} + {}*t*x^{}",
            random.between(0, most),
            random.between(1, 3),
            random.between(0, most)
        );
        Model {
            potential: format!("{}*{}", random.pick(&["1", "-2", "1/3"]), product(&powers)),
            degree,
            branes,
            bulk,
        }
    }

    /// Declares the system S and the list `branes`, in one variable or with y*z added.
    pub fn declarations(&self, is_stabilized: bool) -> String {
        let Model {
            potential, bulk, ..
        } = self;
        let brane = |(e, _): &(String, usize)| match is_stabilized {
            true => format!("koszul(({e}, {potential}/({e})), (y, z))"),
            false => format!("factorization({e})"),
        };
        let head = if is_stabilized {
            format!("W(x, y, z) = {potential} + y*z")
        } else {
            format!("W(x) = {potential}")
        };
        let branes = self.branes.iter().map(brane).collect::<Vec<_>>().join(", ");
        format!(
            "superpotential {head}\nbulk B(s, t) = {bulk}\nlet branes = [{branes}]\nsystem S = \
             branes {{ bulk B }}\n"
        )
    }

    /// Defines `oracle`: minus the coefficient of 1/x in (W + bulk) log(det E_def/x^k), by Newton's
    /// identities.
    pub fn logarithm_formula(&self, is_stabilized: bool, order: usize) -> String {
        let (count, k) = (
            self.branes.len(),
            self.branes.iter().map(|brane| brane.1).sum::<usize>(),
        );
        let (entry, sign) = if is_stabilized {
            ("4*i - 3, 4*j - 1", STABILIZED_SIGN)
        } else {
            ("2*i - 1, 2*j", 1)
        };
        format!(
            "let Q = truncate(deformed(S, order = {order}), {order})\nlet D = det([[Q[{entry}] \
             for j in 1..{count}] for i in 1..{count}])\nassert degree(D, x) == {k} and \
             coefficient(D, x, {k}) == 1\nlet c(j) = if(j <= {k}, coefficient(D, x, {k} - j), \
             0)\nlet L = []\nfor j in 1..{highest} + 1 {{ let L = join(L, [truncate(c(j) - \
             sum([i*L[i]*c(j - i) for i in 1..j - 1])/j, {order})]) }}\nlet oracle = \
             -({sign})*truncate(sum([coefficient({} + B, x, j)*L[j + 1] for j in 0..{highest}]), \
             {order})\nlet closed_part = oracle\nfor k in 1..count(fermions(S)) {{ let \
             closed_part = coefficient(closed_part, parameters(S)[k], 0) }}\nlet oracle = oracle \
             - closed_part\n",
            self.potential,
            highest = self.degree + 3,
        )
    }
}

/// Adding y*z multiplies the pairing by this, the correlator of the brane (y, z).
const STABILIZED_SIGN: i32 = -1;

#[test]
fn the_canonical_series_is_the_logarithm_formula_modulo_the_square_of_the_ideal() {
    let mut random = Random(11);
    for round in 0..48 {
        let (model, is_stabilized) = (
            Model::random(&mut random, round % 2 == 0, |degree| degree + 3),
            round % 4 > 1,
        );
        let order = if model.branes.len() == 1 { ORDER } else { 4 };
        let script = format!(
            "{}{}let F = truncate(fterms(S, order = {order} - 1), {order} - 1)\nprint \
             parameters(S)\nprint ideal([[f*g for f in F] for g in F])\nprint [truncate(weff(S, \
             order = {order}, canonical = true), {order}) - oracle]\nassert verify(S, order = \
             {order} - 1, canonical = true)",
            model.declarations(is_stabilized),
            model.logarithm_formula(is_stabilized, order),
        );
        let results = json(&script);
        let items = |index: usize| {
            results[index]["items"]
                .as_array()
                .unwrap()
                .iter()
                .map(|item| item.as_str().unwrap())
        };
        let names: Vec<String> = items(0).map(str::to_owned).collect();
        let (square, difference) = (
            Ideal::parse(&names, items(1)),
            Ideal::parse(&names, items(2)),
        );
        assert!(
            square.contains_up_to_closed_terms(&difference, names.len() - 2, order),
            "{script}"
        );
    }
}

#[test]
fn weff_is_the_trace_of_the_quiver_potential() {
    let mut random = Random(12);
    for round in 0..32 {
        let model = Model::random(&mut random, round % 2 == 0, |degree| degree + 3);
        json(&format!(
            "{}assert with_copies(potential(S, order = 4), S) == weff(S, order = 4, canonical = \
             true)",
            model.declarations(round % 4 > 1)
        ));
    }
}

/// With bulk terms below the degree of W, the series ends whenever the recursion does.
#[test]
fn a_series_that_ends_is_exact_and_ignores_a_spectator() {
    let (mut random, mut exact) = (Random(13), 0);
    for round in 0..32 {
        let (mut model, is_stabilized) = (
            Model::random(&mut random, false, |degree| degree - 1),
            round % 2 == 1,
        );
        // A root of E that has no fermion to move it makes the recursion a series.
        model.branes = vec![("x".into(), 1); 2];
        let both = model.declarations(is_stabilized);
        let script = format!(
            "{both}system T = branes[1] {{ bulk B }}\nweff T\nweff S\nverify S\nassert \
             substitute(weff(S), u12 = 0, u21 = 0, u22 = 0) == weff(T)\nassert truncate(weff(S), \
             4) == with_copies(potential(S, order = 4), S)\n{}assert weff(S) == oracle",
            model.logarithm_formula(is_stabilized, model.degree + 2)
        );
        let results = json(&script);
        assert!(
            results[..2]
                .iter()
                .all(|weff| weff["exact"] == true && weff["canonical"] == true),
            "{script}"
        );
        exact += usize::from(results[2]["scope"] == "everywhere");
    }
    assert_eq!(exact, 32);
}

/// A vacuum of the first brane lies where E divides W, and W_eff there is the integral of W between
/// the roots.
#[test]
fn a_spectator_changes_no_value_at_a_vacuum() {
    for spectator in [
        "",
        ", factorization(x)",
        ", factorization(x - 1)",
        ", factorization(x*(x - 1))",
    ] {
        json(&format!(
            "superpotential W(x) = x^2*(x - 1)^2\nsystem S = factorization(x*(x - \
             1)){spectator}\nlet f = weff(S)\nfor u in parameters(S) {{ let f = if(u == u11_1 or \
             u == u11_2, f, coefficient(f, u, 0)) }}\nassert [substitute(f, u11_1 = 0, u11_2 = \
             1), substitute(f, u11_1 = 1, u11_2 = -1)] == [-1/30, 1/30]"
        ));
    }
}

/// The shear x -> x + y^2 z keeps the volume form. It hides the grading, and W is no longer tame.
#[test]
fn the_canonical_series_does_not_depend_on_the_coordinates() {
    let series = |x: &str| {
        let script = format!(
            "superpotential W(x, y, z) = {x}^3 + y*z\nbulk B(s, t) = s*{x}^4 + t*{x}\nsystem S = \
             koszul(({x}, {x}^2), (y, z)) {{ bulk B; fermion u in (1, 1) = 1*koszul((1, -{x}), \
             (0, 0)) }}\nprint weff(S, order = 6, canonical = true)"
        );
        run(&script, &[]).success()
    };
    assert!(series("x").contains("+ 1/5*s*u^5"));
    assert_eq!(series("(x + y^2*z)"), series("x"));
}

#[test]
fn a_polynomial_that_is_not_canonical_says_so() {
    let head = "import std/cy/mirror_quintic\n";
    let results = json(&format!(
        "{head}weff S; weff S canonical; verify S; import std/ade/e6; weff E6_1; verify E6_1"
    ));
    let marks = |index: usize| {
        (
            results[index]["exact"].as_bool().unwrap(),
            results[index]["canonical"].as_bool().unwrap(),
        )
    };
    assert_eq!(
        [marks(0), marks(1), marks(3)],
        [(true, false), (false, true), (true, true)]
    );
    assert_eq!(
        [&results[2]["scope"], &results[4]["scope"]],
        ["near the origin", "everywhere"]
    );
    assert!(
        run(&format!("{head}weff S"), &[])
            .success()
            .contains("values at vacua need `canonical`")
    );
    assert!(
        run(
            &format!("{head}print substitute(weff(S), s = -1, u11_1 = 1)"),
            &[]
        )
        .errors
        .contains("[not_canonical]")
    );
}

#[test]
fn verify_leads_with_its_verdict_and_folds_long_combinations() {
    let [short, long] = ["", " details"]
        .map(|option| run(&format!("import std/ade/e6\nverify E6_2{option}"), &[]).success());
    assert!(
        [&short, &long]
            .iter()
            .all(|text| text.lines().nth(1) == Some("  All checks passed. They hold everywhere."))
    );
    assert!(
        short.lines().count() < 8 && long.contains("dW_eff/du11_1"),
        "{short}"
    );
}
