//! Planted products are factored, over every kind of field.

use crate::support::random::Random;
use crate::support::{json, run};

/// Each is irreducible over every field, since it is linear in some variable and has no content.
const IRREDUCIBLE: [&str; 6] = [
    "x + c*y",
    "x*y + c",
    "z + x^2*y - c",
    "c*x*z + y^2 + 1",
    "y",
    "x*y + y*z + c*z*x",
];

#[test]
fn planted_factors_are_found() {
    for field in [
        "let c = 3/2",
        "constant c where c^3 == 2",
        "modulus m; let c = m/(m + 1)",
        "modulus m; modulus c where c^2 == m",
        "characteristic 32003; let c = 5",
        "characteristic 3; let c = 2",
        "characteristic 2; constant c where c^2 + c + 1 == 0",
    ] {
        for seed in 0..4 {
            let mut random = Random(seed);
            let first = random.below(6);
            let [f, g] =
                [first, (first + random.between(1, 5)) % 6].map(|index| IRREDUCIBLE[index]);
            json(&format!(
                "{field}; symbol x, y, z\nlet F = factor(({f})^2*({g}))\nassert count(F) == 2\n\
                 for p in F {{ assert degree(if(p[2] == 2, {f}, {g})/p[1]) == 0 }}\nassert F[1][2] + F[2][2] == 3"
            ));
        }
    }
}

#[test]
fn factors_depend_on_the_field() {
    for (script, expected) in [
        (
            "symbol x, y; print factor(2*x^4 + 8*y^4)",
            "[[x^2 + 2*x*y + 2*y^2, 1], [x^2 - 2*x*y + 2*y^2, 1]]\n# times 2",
        ),
        ("symbol x, y; print count(factor(x^2 + y^2))", "1"),
        (
            "modulus a; modulus b where b^2 == a^3 + 1; symbol x, y, w\nprint [p[2] for p in factor((x^3 + b*w^2*x + b)^2*(x^3 + b*y^2 + w*x*y))]",
            "[1, 2]\n# generic: special values of the moduli can change this",
        ),
        (
            "constant w = root_of_unity(3); symbol x, y, z; print count(factor(x^3 + y^3 + z^3 - 3*x*y*z))",
            "3",
        ),
        (
            "characteristic 5; symbol a, b, c, d, e; print factor(a^5 + b^5 + c^5 + d^5 + e^5)",
            "[[a + b + c + d + e, 5]]",
        ),
        (
            "modulus a; print factor((a^2 - 1)/(2*a^3))",
            "[[a + 1, 1], [a - 1, 1], [a, -3]]\n# times 1/2\n# generic: special values of the moduli can change this",
        ),
    ] {
        assert_eq!(
            run(script, &[]).success().trim().replace(",\n", ","),
            expected
        );
    }
}
