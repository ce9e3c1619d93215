//! Seeded products of sparse polynomials, as scripts that count their factors here and in Singular.

use super::random::Random;

/// A field as massey declares it, as Singular does, and its generators.
pub struct Field {
    pub name: &'static str,
    declaration: &'static str,
    in_singular: [&'static str; 2],
    generators: &'static [&'static str],
}

const fn field(
    name: &'static str,
    declaration: &'static str,
    in_singular: [&'static str; 2],
    generators: &'static [&'static str],
) -> Field {
    Field {
        name,
        declaration,
        in_singular,
        generators,
    }
}

pub const FIELDS: [Field; 6] = [
    field("the rationals", "", ["0", ""], &[]),
    field("modulo 2", "characteristic 2", ["2", ""], &[]),
    field("modulo 3", "characteristic 3", ["3", ""], &[]),
    field("modulo 32003", "characteristic 32003", ["32003", ""], &[]),
    field(
        "a cubic field",
        "constant a where a^3 + a + 3 == 0",
        ["(0, a)", "minpoly = a^3 + a + 3;"],
        &["a"],
    ),
    field("two moduli", "modulus a, b", ["(0, a, b)", ""], &["a", "b"]),
];

/// Both print the number of distinct factors, and their number with multiplicities, as `[2, 3]`.
pub fn scripts(field: &Field, variables: usize, random: &mut Random) -> [String; 2] {
    let letters = &["x", "y", "z", "u", "v", "w"][..variables];
    let degree = [24, 10, 6, 5, 4, 4][variables - 1];
    let mut factor = || {
        let mut terms = vec![format!("x^{}*{}", degree + 1, random.pick(letters))];
        for _ in 0..random.between(4, 12) {
            let mut term = format!("({})", random.between(1, 40) as i64 - 20);
            for letter in letters {
                term += &format!(
                    "*{letter}^{}",
                    random.below(degree + 1) * random.below(4).min(1)
                );
            }
            for generator in field.generators {
                term += &format!("*{generator}^{}", random.below(3));
            }
            terms.push(term);
        }
        format!("({})^{}", terms.join(" + "), random.pick(&[1, 1, 1, 2]))
    };
    let (product, letters) = ([factor(), factor(), factor()].join("*"), letters.join(", "));
    let [characteristic, relation] = field.in_singular;
    [
        format!(
            "{}\nsymbol {letters} as variables\nlet L = factor({product})\n\
             print [count(L), sum([pair[2] for pair in L])]",
            field.declaration
        ),
        format!(
            "ring R = {characteristic}, ({letters}), dp; {relation}\nlist L = factorize({product}, 2);\n\
             int total; int k; for (k = 1; k <= size(L[2]); k++) {{ total = total + L[2][k]; }}\n\
             \"[\" + string(size(L[1])) + \", \" + string(total) + \"]\";\nquit;\n"
        ),
    ]
}
