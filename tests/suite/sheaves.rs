//! Branes as sheaves: the published values, and seeded properties on four hypersurfaces.

use crate::support::random::Random;
use crate::support::{assert_reads_back, failure, json, json_with_methods, run};

const QUINTIC: &str = "import std/cy/quintic\n";

/// A hypersurface with its group G, and the ideals of some subschemes on it with their Hilbert polynomials.
struct Model {
    setting: &'static str,
    degree: usize,
    /// The coefficients of 1, H, ... in the Todd class, times the integral of the highest power of H.
    todd: &'static str,
    /// The first is a point.
    subschemes: &'static [(&'static str, &'static str)],
}

const MODELS: [Model; 4] = [
    Model {
        setting: "superpotential W(x, y, z) = x^3 + y^3 + z^3 + 2*x*y*z\norbifold G = (1, 1, 1)/3\n",
        degree: 3,
        todd: "[3, 0]",
        subschemes: &[("x + y, z", "[1]"), ("z", "[3]"), ("x*y", "[6]")],
    },
    Model {
        setting: "superpotential W(x, y, z, w) = x^4 - y^4 + z^4 - w^4\norbifold G = (1, 1, 1, 1)/4\n",
        degree: 4,
        todd: "[4, 0, 2]",
        subschemes: &[
            ("x - y, z, w", "[1]"),
            ("x + y + z", "[-2, 4]"),
            ("x, y", "[4]"),
        ],
    },
    Model {
        setting: "superpotential W(x, y, z, v, w) = x^5 + y^5 + z^5 + v^5 + w^5\norbifold G = (1, 1, 1, 1, 1)/5\n",
        degree: 5,
        todd: "[5, 0, 25/6, 0]",
        subschemes: &[
            ("x + y, z, v, w", "[1]"),
            ("x + y, z + v, w", "[1, 1]"),
            ("x + y, z + v, w^3", "[0, 3]"),
        ],
    },
    Model {
        setting: "superpotential W(x, y, z) = x^6 - y^3 + z^2\norbifold G = (1, 2, 3)/6\n",
        degree: 6,
        todd: "[1, 0]",
        subschemes: &[("y - x^2, z", "[1]"), ("y", "[2]"), ("z - x^3", "[3]")],
    },
];

impl Model {
    /// A small sheaf, as an expression in the window `m`.
    fn sheaf(&self, random: &mut Random) -> String {
        let twist = random.between(0, 1);
        match random.below(4) {
            0 => format!("line_bundle(G, m + {twist}, window = m)"),
            _ => format!(
                "sheaf(G, ideal({}), twist = m + {twist}, window = m)",
                random.pick(self.subschemes).0
            ),
        }
    }

    fn check(&self, seed: u64, statements: impl Fn(&mut Random) -> String) {
        let mut random = Random(seed);
        let window = random.between(0, 4) as i64 - 2;
        json(&format!(
            "{}let m = {window}\n{}",
            self.setting,
            statements(&mut random)
        ));
    }
}

/// Brunner, Douglas, Lawrence and Roemelsberger, hep-th/9906200.
#[test]
fn the_quintic_has_its_published_charges() {
    json(&format!(
        "{QUINTIC}let charges = [large_volume_charge(Q) for Q in orbit(quintic_brane([0, 0, 0, 0, 0]), Z5)]\n\
         assert charges == [(-1, 0, 0, 0), (4, 1, -1/2, 1/6), (-6, -3, 1/2, 1/2), (4, 3, 1/2, -1/2), (-1, -1, -1/2, -1/6)]\n\
         let ch(generators) = large_volume_charge(equivariant(koszul(generators), Z5))\n\
         assert ch([x1 + x2, x3 + x4, x5]) == (0, 0, 1/5, 1/5) and ch([x1 + x2, x3 + x4, x5^2]) == (0, 0, 2/5, 1/5)\n\
         assert ch([x1 + x2, x3, x4, x5]) == (0, 0, 0, 1/5)"
    ));
}

#[test]
fn the_states_between_sheaves_are_their_ext_groups() {
    json(&format!(
        "{QUINTIC}let O = line_bundle(Z5, 0)\n\
         assert [count(bosons(line_bundle(Z5, k), O)) for k in 1..2] == [5, 15]\n\
         let point = sheaf(Z5, ideal(x1 + x2, x3, x4, x5))\n\
         assert [charge(s) for s in join(bosons(point), fermions(point))] == [0, 2, 2, 2, 1, 1, 1, 3]\n\
         let cubic = sheaf(Z5, ideal(x1 + x2, x3 + x4, x5^3))\n\
         assert count(bosons(cubic, O)) == 1 and count(fermions(cubic, O)) == 1"
    ));
    // The states to O(5) take half a minute. No higher Ext group is there, so the index counts them too.
    json(&format!(
        "{QUINTIC}assert [chern_pairing(line_bundle(Z5, k), line_bundle(Z5, 0)) for k in 3..5] == [35, 70, 125]"
    ));
}

#[test]
fn both_orders_of_a_sector_give_the_same_twist() {
    let script = format!(
        "{}let A = line_bundle(G, 0)\nlet B = line_bundle(G, -1)\nlet T = spherical_twist(A, B)\n\
         assert index(B, A) == -3 and is_isomorphic(T, transport(B, \"conifold\")) and not is_isomorphic(T, B)",
        MODELS[0].setting
    );
    for settings in ["degree_first=on", "degree_first=off"] {
        json_with_methods(settings, &script);
    }
}

#[test]
fn the_index_is_the_euler_form_and_charges_add_over_cones() {
    for (model, seed) in MODELS.iter().flat_map(|model| [(model, 1), (model, 2)]) {
        model.check(seed, |random| {
            format!(
                "let A = {}\nlet B = {}\nlet ch(Q) = large_volume_charge(Q, window = m)\n\
                 let a = ch(A)\nlet b = ch(B)\nlet td = {}\nlet n = count(td)\n\
                 assert index(A, B) == sum([(-1)^(j - 1)*a[i]*b[j]*td[n + 2 - i - j] for i in 1..n for j in 1..n + 1 - i])\n\
                 for s in fermions(A, B) {{ assert ch(cone(A, B, s)) == [a[i] + b[i] for i in 1..n] }}\n\
                 for s in bosons(A, B) {{ assert ch(cone(A, B, s)) == [a[i] - b[i] for i in 1..n] }}",
                model.sheaf(random),
                model.sheaf(random),
                model.todd
            )
        });
    }
}

#[test]
fn the_support_of_a_sheaf_is_its_saturated_ideal() {
    for (model, seed) in MODELS.iter().zip(1..) {
        for (ideal, hilbert_polynomial) in model.subschemes {
            model.check(seed, |_| {
                format!(
                    "let I = ideal({ideal})\nlet all = ideal(gradient(W))\n\
                     for J in [I, I*all^{}] {{\n  let Q = sheaf(G, J, window = m)\n\
                     assert support(Q, window = m) == I + ideal(W)\n\
                     assert cohomology_sheaves(Q, window = m) == [(0, {hilbert_polynomial}, I + ideal(W))]\n}}",
                    // On the quintic that product has a long resolution, so a smaller one follows below.
                    usize::from(model.degree != 5)
                )
            });
        }
    }
    json(&format!(
        "{QUINTIC}let I = ideal(x1 + x2, x3 + x4, x5)\n\
         assert is_isomorphic(sheaf(Z5, I*ideal(x1, x2, x3, x4, x5)), sheaf(Z5, I))\n\
         let two = ideal(x1 + x2, x3, x4, x5)*ideal(x1, x2, x3 + x4, x5)\n\
         assert support(sheaf(Z5, two)) == ideal(x1 + x2, x3 + x4, x5, x2*x4)"
    ));
}

#[test]
fn the_monodromies_act_on_branes_as_they_should() {
    for (model, seed) in MODELS.iter().flat_map(|model| [(model, 3), (model, 4)]) {
        model.check(seed, |random| {
            // The images of a plane cubic on the quintic are too large for a quick test.
            let (ideal, turns) = (random.pick(&model.subschemes[..2]).0, random.pick(&[-1, 1]));
            format!(
                "let Q = sheaf(G, ideal({ideal}), twist = m, window = m)\n\
                 let round(Q, point, k) = transport(Q, point, turns = k, window = m)\n\
                 assert is_isomorphic(round(Q, \"large_volume\", {turns}), sheaf(G, ideal({ideal}), twist = m + {turns}, window = m))\n\
                 let T = round(Q, \"conifold\", 1)\n\
                 assert is_isomorphic(T, spherical_twist(line_bundle(G, m, window = m), Q))\n\
                 assert is_isomorphic(round(round(T, \"large_volume\", 1), \"gepner\", 1), Q)\n\
                 assert is_isomorphic(round(T, \"conifold\", -1), Q)\n\
                 assert [k for k in 1..{0} if is_isomorphic(round(Q, \"gepner\", k), Q)] == [{0}]",
                model.degree
            )
        });
    }
}

#[test]
fn every_field_of_coefficients_serves() {
    for (field, a) in [
        ("characteristic 3", "1"),
        ("characteristic 7", "2"),
        ("modulus a", "a"),
        ("constant a where a^2 == 2", "a"),
    ] {
        json(&format!(
            "{field}\nsuperpotential W(x, y, z) = x^3 + y^3 + z^3 + {a}*x*y*z\norbifold G = (2, 2, 2)/3\n\
             let Q = sheaf(G, ideal(x + y, z), twist = 4)\n\
             assert support(Q) == ideal(x + y, z) and large_volume_charge(Q) == [0, 1/3]\n\
             assert count(bosons(line_bundle(G, 2), line_bundle(G, -1))) == 9"
        ));
    }
}

/// The line has the self-intersection -2 and chi = 1, so c2 = c1^2/2 - ch2 is -2 points.
#[test]
fn a_line_on_a_quartic_has_a_primitive_charge() {
    let charge = json(&format!(
        "{}large_volume_charge(sheaf(G, ideal(x - y, z - w)))",
        MODELS[1].setting
    ));
    assert_eq!(
        charge[0]["chern_classes"],
        serde_json::json!(["1/4", "-1/2"])
    );
    assert!(
        charge[0]["remarks"][0]
            .as_str()
            .unwrap()
            .contains("primitive")
    );
}

#[test]
fn a_module_gives_its_sheaf_and_a_sum_its_parts() {
    json(&format!(
        "{}let N = sheaf(G, cokernel([[x], [y], [z]]))\n\
         assert large_volume_charge(N) == [2, 1] and large_volume_charge(N)[\"rank\"] == 2\n\
         let sum = direct_sum(antibrane(line_bundle(G, 0)), sheaf(G, ideal(x + y, z)))\n\
         assert cohomology_sheaves(sum) == [(0, [1], ideal(x + y, z)), (1, [0, 3], ideal(W))]\n\
         assert support(direct_sum(sheaf(G, ideal(x + y, z)), sheaf(G, ideal(x + z, y)))) == ideal(x + y + z, y*z)",
        MODELS[0].setting
    ));
    let point = format!("{QUINTIC}let P = sheaf(Z5, ideal(x1 + x2, x3, x4, x5), twist = 2)");
    assert_reads_back(
        &point,
        "assert large_volume_charge(result) == [0, 0, 0, 1/5]",
    );
}

#[test]
fn a_stack_is_named() {
    let stack = "superpotential W(a, b, c, d, e) = a^8 + b^8 + c^4 + d^4 + e^4\norbifold G = (1, 1, 2, 2, 2)/8\n";
    let outcome = run(
        &format!("{stack}large_volume_charge(line_bundle(G, 0))"),
        &[],
    );
    assert!(outcome.errors.contains("warning[stack]") && outcome.success().contains("stack"));
    let smooth = run(
        &format!(
            "{}large_volume_charge(line_bundle(G, 0))",
            MODELS[3].setting
        ),
        &[],
    );
    assert!(smooth.errors.is_empty() && !smooth.success().contains("stack"));
}

#[test]
fn each_obstacle_is_named() {
    for (question, code, cause) in [
        (
            "superpotential V(x, y) = x^3 + y^3\norbifold G = (1, 1)/3\nline_bundle(G, 0)",
            "not_calabi_yau",
            "add up to 2",
        ),
        (
            "superpotential V(x) = x^3 + x\norbifold G = (0)/1\nline_bundle(G, 0)",
            "not_calabi_yau",
            "not quasi-homogeneous",
        ),
        (
            "support(quintic_brane([0, 0, 0, 0, 0]))",
            "wrong_group",
            "no labels",
        ),
        (
            "support(equivariant(quintic_brane([0, 0, 0, 0, 0]), Mirror))",
            "wrong_group",
            "Z5",
        ),
        (
            "sheaf(Z5, ideal(x1 + x2^2))",
            "not_homogeneous",
            "not homogeneous",
        ),
        (
            "sheaf(Z5, cokernel([[x1, x2], [x3, x4^2]]))",
            "not_homogeneous",
            "not graded",
        ),
        (
            "transport(line_bundle(Z5, 0), \"conifld\")",
            "invalid_argument",
            "no point",
        ),
    ] {
        let error = failure(&format!("{QUINTIC}{question}"), 1);
        assert!(
            error["code"] == code && error["message"].as_str().unwrap().contains(cause),
            "{question}: {error}"
        );
    }
    assert_eq!(
        failure(&format!("{QUINTIC}line_bundle(Z5, 10^5)"), 3)["code"],
        "limit"
    );
}
