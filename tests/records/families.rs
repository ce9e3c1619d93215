//! The seeded random scripts of version 2: moduli, prime fields, ideals as branes, periods, vacua,
//! factors and defects.

use crate::support::random::Random;

const COMMANDS: &str = "spectrum S matrices\nfterms S order 3\ndeformed S order 2\npairing S\n\
                        weff S order 4\npotential S order 3\nverify S order 2\n";

pub fn random_script(seed: u64) -> String {
    let mut random = Random(seed);
    match seed % 9 {
        0 => with_moduli(&mut random) + COMMANDS,
        1 => over_a_prime_field(&mut random) + COMMANDS,
        2 => from_an_ideal(&mut random),
        3 => with_periods(&mut random),
        4 => with_vacua(&mut random),
        5 => with_defects(&mut random),
        6 => with_factors(&mut random),
        7 => with_constants(&mut random),
        _ => with_a_change_of_coordinates(&mut random),
    }
}

fn with_moduli(random: &mut Random) -> String {
    let slope = random.pick(&["a", "a + 1", "1/a", "a^2 - 2", "(a - 1)/(a + 2)"]);
    let (first, second) = (
        random.pick(&["x", "y", "x - y", "x*y"]),
        random.pick(&["x - m*y", "x*(x - m*y)", "y"]),
    );
    match random.below(3) {
        0 => format!(
            "modulus a\nlet m = {slope}\nsuperpotential W(x, y, z) = x*y*(x - y)*(x - m*y) + z^2\n\
             system S = koszul({first}, z), koszul({second}, z)\nprint denominators(m*x/(a^2 - 1))\n"
        ),
        1 => format!(
            "modulus a\nmodulus r where r^2 == {slope} + 3*a\n\
             superpotential W(x, y, z) = x^2 - r^2*y^2 + z^{}\n\
             system S = koszul(x - r*y, z), koszul(x + r*y, z)\nprint derivative(1/r, a)\n",
            random.between(2, 4)
        ),
        _ => format!(
            "modulus a, b\nsuperpotential W(x) = ({slope})*x^{}\nbulk B(s) = b*s*x^{}\n\
             system S = factorization(x^{}) {{ bulk B }}\n",
            random.between(4, 6),
            random.below(3),
            random.between(1, 3)
        ),
    }
}

fn over_a_prime_field(random: &mut Random) -> String {
    let prime = random.pick(&[31, 101, 32003, 2_147_483_647]);
    let system = match random.below(4) {
        0 => with_moduli(random),
        1 => format!(
            "constant w = root_of_unity({})\nsuperpotential W(x) = w*x^5\n\
             system S = factorization(x^2), factorization(w*x)\n",
            random.pick(&[3, 4, 5, 8])
        ),
        kind => random.system()[kind - 2].clone(),
    };
    format!("characteristic {prime}\n{system}")
}

fn from_an_ideal(random: &mut Random) -> String {
    let (potential, ideals) = random.pick(&[
        ("x^3 + y^3 + z^3", ["x + y, z", "x, y, z", "x^2, y, z"]),
        ("x^2*y + y^3 + z^2", ["y, z", "x^2 + y^2, z", "x, y^2, z"]),
        (
            "x^3 + y^4 + z^2",
            ["x, y, z", "x, y^2, z", "x^2, x*y, y^2, z"],
        ),
        ("x*y - z^4", ["x, z", "x, z^2", "x, y, z^3"]),
    ]);
    let (first, second) = (random.pick(&ideals), random.pick(&ideals));
    let module = random.pick(&["[[x, y, z, 0], [0, x, y, z]]", "[[x, y^2, z]]"]);
    format!(
        "superpotential W(x, y, z) = {potential}\nbrane A = factorization(ideal({first}))\n\
         brane B = koszul({second})\nprint A\nprint B\nprint factorization(cokernel({module}))\n\
         print index(A, B), count(fermions(A, B)), chern_character(A), is_isomorphic(A, B)\n\
         print boundary_bulk(A, fermions(A)[1])\nendomorphisms A\nfterms A order 2\n\
         print summands(direct_sum(A, B))\n"
    )
}

fn with_periods(random: &mut Random) -> String {
    let number = random.pick(&[1, 2, -1, 3, -5]);
    let series = "print mirror_map(P, order = 4)\n";
    let (setting, questions) = match random.below(5) {
        0 => (
            format!(
                "import std/cy/pencils\nlet P = pencil_equation([{}])",
                random.pick(&["3, 3, 3", "4, 4, 2", "6, 3, 2", "4, 4, 4, 4", "6, 6, 6, 2"])
            ),
            series.to_owned(),
        ),
        1 => (
            format!(
                "import std/cy/pencils\nlet P = pencil_equation([{}])",
                random.pick(&["5, 5, 5, 5, 5", "6, 6, 6, 6, 3", "8, 8, 8, 8, 2"])
            ),
            format!("{series}print sphere_invariants(P, degree = {number}, order = 4)\n"),
        ),
        2 => (
            format!(
                "modulus t\nsuperpotential W(x) = x^{} + ({number})*t*x^{}\nlet P = picard_fuchs(W)",
                random.between(3, 6),
                random.between(1, 2)
            ),
            String::new(),
        ),
        3 => (
            format!(
                "modulus r\nsymbol x as variables\nlet W = x^{0} - r^{0}\nlet P = picard_fuchs(standalone(factorization(x - r, W/(x - r))), \
                 volume = {number})",
                random.between(2, 5)
            ),
            "print inhomogeneity(P)\n".to_owned(),
        ),
        _ => (
            format!(
                "modulus r\nsuperpotential W(a, b, c, d, e) = a^5 + b^5 + c^5 + d^5 + e^5 - r^2*a*b*c*d*e\n\
                 let P = picard_fuchs(koszul(a + b, c + d, e^2 {} r*b*d), coordinate = r^-10, volume = {number}*25*r^2)",
                random.pick(&["+", "-"])
            ),
            format!(
                "print disk_series(P, order = 3, branch = {})\nprint disk_invariants(P, order = 3)\n",
                random.between(1, 2)
            ),
        ),
    };
    format!("{setting}\nP\nprint P[\"exponents\"]\n{questions}")
}

fn with_vacua(random: &mut Random) -> String {
    let mut number = || random.pick(&["-1", "2", "-3", "1/2", "5", "0"]);
    let (a, b, c) = (number(), number(), number());
    let (degree, rows) = random.pick(&[(3, 1), (4, 1), (4, 2), (5, 1), (5, 2)]);
    if random.below(3) == 0 {
        return format!(
            "symbol x, y\nlet V = solve(x^2 + ({a})*y - 3, y^{rows} - x*({b}) + {c})\nV\n\
             print V[\"points\"], V[1][\"point\"]\nprint decimal(V[1][\"x\"], digits = 20)\n"
        );
    }
    format!(
        "superpotential W(x) = x^{degree}\nbulk B(a, b, c) = a*x^2 + b*x + c\n\
         system S = factorization(x^{rows}) {{ bulk B }}\nlet V = vacua(S, a = {a}, b = {b}, c = {c}, digits = 8)\n\
         V\nprint V[count(V)][\"weff\"]\nprint at(V[count(V)])\n"
    )
}

fn with_defects(random: &mut Random) -> String {
    let degree = random.between(3, 6);
    let mut defect = |from: &str, to: &str| {
        let (start, length) = (random.below(degree), random.below(degree - 1));
        format!("permutation_defect({degree}, {start}, {length}, {from}, {to})")
    };
    let (first, second) = (defect("x", "y"), defect("y", "z"));
    let power = random.between(1, degree - 1);
    format!(
        "import std/defects\nlet A = {first}\nlet B = {second}\nprint fuse(A, B)\nprint summands(fuse(A, B))\n\
         print fuse(A, koszul((y^{power}, y^({degree} - {power}))))\nprint quantum_dimensions(A, [x])\n\
         print right_adjoint(A, [x]), left_adjoint(B, [y])\nprint identity_defect(x^{degree}, [x], [y])\n"
    )
}

fn with_factors(random: &mut Random) -> String {
    let (field, scalar) = random.pick(&[
        ("", "3"),
        ("characteristic 32003", "7"),
        ("constant r where r^2 == 2", "r"),
        ("constant r = root_of_unity(3)", "r"),
        ("modulus r", "r"),
    ]);
    let mut factor = || {
        let terms = ["x", "y", "x^2", "x*y", "y^2", "x^3", "2"];
        let (first, second) = (random.pick(&terms), random.pick(&terms));
        format!(
            "({first} + {}*{second} + x)",
            random.pick(&[scalar, "2", "(-1)"])
        )
    };
    format!(
        "{field}\nsymbol x, y\nprint factor({}*{}*{}*(x^4 - 4))\n",
        factor(),
        factor(),
        factor()
    )
}

/// Roots of unity come first, where the release gave them their right values.
fn with_constants(random: &mut Random) -> String {
    let order = random.pick(&[3, 4, 5, 7, 8]);
    let relation = random.pick(&[
        "r^2 == 3",
        "r^3 == 2",
        "r^3 == r + 1",
        "r^2 == 2 + w",
        "r^2 + 11 == 0",
    ]);
    format!(
        "constant w = root_of_unity({order})\nconstant r where {relation}\nlet c = (r + w)^{}/(r + 2)\nprint c\n\
         print decimal(c, digits = {}), decimal([w, r*w^2, 1/3])\nprint root_of_unity({})*r\n",
        random.between(1, 4),
        random.between(3, 40),
        random.pick(&[2, 3, 4, 5])
    )
}

fn with_a_change_of_coordinates(random: &mut Random) -> String {
    let (potential, change) = random.pick(&[
        ("x^3 + y^6", "x = x + c*y^2, y = d*y"),
        ("x^2*y + y^4", "x = d*x, y = c*y"),
        ("x^3 + y^3", "x = x + c*y, y = d*y"),
        ("x^2 + y^4", "x = d*x + c*y^2"),
    ]);
    let (c, d) = (random.pick(&[1, 2, -3]), random.pick(&[1, -1, 2]));
    let scale = random.pick(&[1, 1, 2, -1]);
    format!(
        "symbol x, y\nlet c = {c}; let d = {d}\nlet f = {potential}\nlet g = {scale}*substitute(f, {change})\n\
         print is_equivalent(f, g), is_equivalent(f, x^5 + y^5)\nprint coordinate_change(f, g)\n"
    )
}
