//! The seeded random scripts of version 1: brane systems over number fields.

use crate::support::random::Random;

pub fn random_script(seed: u64) -> String {
    let mut random = Random(seed);
    let declarations = match seed % 8 {
        0 => random.system()[0].clone(),
        1 => random.system()[1].clone(),
        2 => over_a_number_field(&mut random),
        3 => in_an_orbifold(&mut random),
        4 | 5 => with_bulk_terms(&mut random),
        6 => without_a_grading(&mut random),
        _ => {
            return in_a_dense_basis(&mut random)
                + "spectrum S matrices\nfterms S order 2\ndeformed S order 2\n";
        }
    };
    let order = random.between(3, 4);
    declarations
        + &format!(
            "spectrum S matrices\nfterms S order {order}\ndeformed S order 2\nfterms S order \
             {order} reduced\nmassey S order 2\nproducts S order 3\npairing S\nverify S order \
             2\nweff S order {order} + 1\npotential S order {order}\n"
        )
}

/// Lines in x^d + y^d, whose slopes are roots of -1, or points of x^2 - c y^2.
fn over_a_number_field(random: &mut Random) -> String {
    let power = random.between(2, 4);
    if random.below(3) == 0 {
        let (radicand, other) = (random.pick(&[2, 3, -2, 5]), random.pick(&[8, 12, 5, 3]));
        return format!(
            "constant r where r^2 == {radicand}\nconstant w = root_of_unity({other})\nprint w + \
             1/w, (r + w)^3\nsuperpotential W(x, y, z) = x^2 - ({radicand})*y^2 + \
             z^{power}\nsystem S = koszul((x - r*y, x + r*y), (w*z, z^({power} - 1)/w))\n"
        );
    }
    let degree = random.between(2, 4);
    let mut line = || {
        let form = format!("x - w^{}*y", 2 * random.below(degree) + 1);
        format!(
            "koszul(({form}, (x^{degree} + y^{degree})/({form})), (z, z^{}))",
            power - 1
        )
    };
    format!(
        "constant w = root_of_unity({})\nsuperpotential W(x, y, z) = x^{degree} + y^{degree} + \
         z^{power}\nsystem S = {}, {}\n",
        2 * degree,
        line(),
        line()
    )
}

fn in_an_orbifold(random: &mut Random) -> String {
    let (degrees, group) = random.pick(&[
        ([3, 3, 3], "(1, 1, 1)/3"),
        ([4, 4, 2], "(1, 1, 2)/4"),
        ([6, 3, 2], "(1, 2, 3)/6"),
        ([3, 3, 3], "(1, 2, 0)/3"),
        ([4, 4, 4], "(1, 1, 2)/4"),
        ([4, 2, 2], "(1, 1, 0)/2"),
        ([5, 2, 2], "(1, 0, 0)/5"),
    ]);
    let (mut terms, mut pairs) = (Vec::new(), Vec::new());
    for (variable, degree) in ["x", "y", "z"].into_iter().zip(degrees) {
        let power = random.between(1, degree - 1);
        terms.push(format!("{variable}^{degree}"));
        pairs.push(format!(
            "({variable}^{power}, {variable}^{})",
            degree - power
        ));
    }
    let branes = random.pick(&[
        "orbit(Q, G)",
        "equivariant(Q, G)",
        "equivariant(Q, G), equivariant(Q, G, [1])",
    ]);
    let filter = random.pick(&["", "", "only charge <= 1", "only charge < 1"]);
    format!(
        "superpotential W(x, y, z) = {}\norbifold G = {group}\nbrane Q = koszul({})\nsystem S = \
         {branes} {{ {filter} }}\n",
        terms.join(" + "),
        pairs.join(", ")
    )
}

/// Most bulk terms are relevant. Some are marginal or irrelevant, or have no weight at all.
fn with_bulk_terms(random: &mut Random) -> String {
    if random.below(3) == 0 {
        let (first, second) = (
            random.pick(&["x", "y^2", "x*y", "1"]),
            random.pick(&["y", "x*y^2", "z", "x^2", "y^4"]),
        );
        let brane = random.pick(&["E6_1", "E6_5", "E6_1, E6_5", "E6_6"]);
        return format!(
            "import std/ade/e6\nbulk B(s, t) = s*{first} - 2*t*{second}\nsystem S = {brane} {{ \
             bulk B }}\n"
        );
    }
    let degree = random.between(3, 7);
    let (first, second) = (random.below(degree), random.below(degree + 2));
    let branes: Vec<String> = (0..random.between(1, 2))
        .map(|_| format!("factorization(x^{})", random.between(1, degree - 1)))
        .collect();
    let tail = random.pick(&["t", "t", "3*t^2", "s*t"]);
    format!(
        "superpotential W(x) = x^{degree}\nbulk B(s, t) = s*x^{first} + {tail}*x^{second}\nsystem \
         S = {} {{ bulk B }}\n",
        branes.join(", ")
    )
}

fn without_a_grading(random: &mut Random) -> String {
    let (a, b, root) = (
        random.between(2, 4),
        random.between(1, 3),
        random.pick(&["1", "-2", "1/2"]),
    );
    let e = format!(
        "x^{}*(x - ({root}))^{}",
        random.between(1, a - 1),
        random.between(0, b)
    );
    let w = format!("x^{a}*(x - ({root}))^{b}");
    match random.below(3) {
        0 => format!("superpotential W(x) = {w}\nsystem S = factorization({e})\n"),
        1 => format!(
            "superpotential W(x) = {w}\nbulk B(s) = s*x\nsystem S = factorization({e}) {{ bulk B \
             }}\n"
        ),
        _ => format!(
            "superpotential W(x, y, z) = {w} + y*z\nsystem S = koszul(({e}, {w}/({e})), (y, z))\n"
        ),
    }
}

/// So many shears that most of these sectors take the order by degree.
fn in_a_dense_basis(random: &mut Random) -> String {
    let (head, rank, shears) = random.pick(&[
        (
            "superpotential W(x, y, z) = x^3 + y^4 + z^2\nbrane A = koszul((x, x^2), (y, y^3), \
             (z, z))\n",
            4,
            4,
        ),
        (
            "superpotential W(x, y, z) = x^3 + y^2 + z^2\nbrane A = koszul((x, x^2), (y, y), (z, \
             z))\n",
            4,
            5,
        ),
        ("import std/ade/e6\nbrane A = E6_1\n", 2, 6),
    ]);
    format!(
        "{head}{}system S = A\n",
        random.change_basis("A", rank, shears, &["y", "2*x", "z", "3"])
    )
}
