//! The states at the origin, where W = 0 has other singular points.

use crate::support::random::Random;
use crate::support::{json, run, run_in};

/// The curves x = -y^2 and x = -y^3 are tangent at the origin, and cross at y = 1.
const TWO_POINTS: &str =
    "superpotential W(u, v, x, y) = u*v - (x + y^2)*(x + y^3)\nbrane Q = koszul(u, x + y^2)\n";

#[test]
fn the_second_point_is_named_and_can_be_left_out() {
    let results = json(&format!(
        "{TWO_POINTS}endomorphisms Q\nendomorphisms Q local\nspectrum Q local"
    ));
    assert_eq!(results[0]["dimension"], 3);
    assert_eq!(
        results[0]["other_points"],
        serde_json::json!(["(u, v, x, y) = (0, 0, -1, 1)"])
    );
    assert_eq!(
        (&results[1]["dimension"], &results[1]["gopakumar_vafa"][0]),
        (&2.into(), &2.into())
    );
    assert_eq!(results[2]["states"].as_array().unwrap().len(), 2);
    assert!(
        !run(&format!("{TWO_POINTS}endomorphisms Q"), &[])
            .success()
            .contains("splits")
    );
    let folder = tempfile::tempdir().unwrap();
    run_in(
        folder.path(),
        &format!("{TWO_POINTS}export endomorphisms Q local to \"A.mf\""),
        &[],
    )
    .success();
    run_in(
        folder.path(),
        "import \"A.mf\"\nassert result[\"dimension\"] == 2",
        &[],
    )
    .success();
}

/// Near the origin the other factors are units, so the branes are x^i and x^j of x^n. These have
/// min(i, j, n - i, n - j) states of each parity between them.
#[test]
fn the_local_spectrum_is_that_of_the_singularity_at_the_origin() {
    for seed in 0..12 {
        let mut random = Random(seed);
        let (degree, prime) = (random.between(2, 5), random.pick(&[0, 101]));
        let [i, j] = [0, 1].map(|_| random.below(degree + 1));
        let other = random.pick(&["x - 1", "x^2 - 2", "x^2 + x + 1"]);
        let results = json(&format!(
            "characteristic {prime}\nsuperpotential W(x) = x^{degree}*({other})^3\n\
             system S = factorization(x^{i}*({other})), factorization(x^{j}*({other})^2)\nspectrum S local\nspectrum S"
        ));
        let expected: usize = [(i, i), (i, j), (j, i), (j, j)]
            .iter()
            .map(|&(a, b)| 2 * a.min(b).min(degree - a).min(degree - b))
            .sum();
        assert_eq!(
            results[0]["states"].as_array().unwrap().len(),
            expected,
            "seed {seed}"
        );
        assert!(!results[1]["other_points"].as_array().unwrap().is_empty());
    }
}

#[test]
fn an_orbifold_keeps_its_invariant_states_at_the_origin() {
    let results = json(
        "superpotential W(x) = x^4*(x^2 - 1)^2\norbifold G = (1)/2\n\
         spectrum equivariant(factorization(x^2*(x^2 - 1)), G) local",
    );
    assert_eq!(results[0]["states"].as_array().unwrap().len(), 2);
}
