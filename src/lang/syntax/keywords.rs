//! The statements of the language, as help describes them.

/// The help on one statement or built-in function.
pub struct Entry {
    pub name: &'static str,
    pub signature: &'static str,
    pub description: &'static str,
    /// A script that runs after `help::SETTING`, and the last line that it prints.
    pub example: [&'static str; 2],
}

const fn entry(
    name: &'static str,
    signature: &'static str,
    description: &'static str,
    example: [&'static str; 2],
) -> Entry {
    Entry {
        name,
        signature,
        description,
        example,
    }
}

pub const STATEMENTS: &[Entry] = &[
    entry(
        "superpotential",
        "superpotential W(x, y) = FORMULA [weights (4, 3)]",
        "Introduces the variables. Later branes belong to it. The weights are found unless they \
         are given.",
        [
            "superpotential V(x, y) = x^3 + y^4; print derivative(V, y)",
            "4*y^3",
        ],
    ),
    entry(
        "brane",
        "brane Q = MATRIX or FACTORIZATION",
        "A brane, checked against the superpotential. The rows of a matrix may come in any order.",
        [
            "brane Q = [[0, x^4], [x, 0]]; print Q",
            "factorization(x^4, x)",
        ],
    ),
    entry(
        "system",
        "system S = Q1, Q2 [{ CLAUSES }]",
        "Branes, numbered from 1. Lists are spliced in, and a system brings its clauses along. \
         The clauses are fermion, boson, choose, bulk and only.",
        [
            "system T = Q2, Q2; print parameters(T)",
            "[u11, u12, u21, u22]",
        ],
    ),
    entry(
        "fermion",
        "fermion u in (1, 2) = MATRIX, in the braces of a system",
        "Uses the matrix as a basis state, with the parameter u. The basis is completed \
         automatically.",
        [
            "system T = Q2 { fermion u in (1, 1) = [[0, 1], [-x^3, 0]] }; print weff(T)",
            "1/6*u^6",
        ],
    ),
    entry(
        "boson",
        "boson f in (1, 2) = MATRIX, in the braces of a system",
        "Uses the matrix as a basis obstruction. In formulas, f is its F-term.",
        [
            "system T = Q2 { boson f in (1, 1) = 2*identity(2) }; print f",
            "1/2*u11^5",
        ],
    ),
    entry(
        "choose",
        "choose u^2 in (1, 1) = MATRIX, in the braces of a system",
        "Uses the matrix as the correction of that monomial. It must differ from a valid one by a \
         closed state, and may contain symbols.",
        [
            "symbol a; system T = Q1 { choose u11_2^2 in (1, 1) = [[0, a], [(1 - a)*x, 0]] }; \
             print deformed(T)[1, 2]",
            "x^2 + u11_2*x + u11_1 + a*u11_2^2",
        ],
    ),
    entry(
        "only",
        "only charge == 1, or only declared, in the braces of a system",
        "Switches on just these fermions. Charges compare with ==, !=, <, <=, > or >=. Every \
         obstruction is kept.",
        [
            "system T = S { only charge == 3/5 }; print parameters(T)",
            "[u11_2, u22]",
        ],
    ),
    entry(
        "bulk",
        "bulk B(s, t) = FORMULA, bulk B = versal, or bulk B = flat; in the braces of a system: bulk B",
        "A deformation of W with its parameters. `versal` takes a basis of the Jacobi ring, and \
         `versal(G)` its invariant part. `versal(weight == 0)` filters by the weight of the parameter, \
         with any comparison, also beside a group. `flat` is `versal` in flat coordinates.",
        ["bulk B = versal; print B", "s2*x^3 + s3*x^2 + s4*x + s5"],
    ),
    entry(
        "symbol",
        "symbol a, b [as variables|parameters|bulk]",
        "Free constants of weight 0. With `as`, it names variables or parameters without a \
         superpotential or a system.",
        ["symbol a; print (a + 1)^2", "a^2 + 2*a + 1"],
    ),
    entry(
        "constant",
        "constant i where i^2 + 1 == 0 [near (re, im)], or constant zeta = root_of_unity(10)",
        "Extends the numbers by an algebraic one. The polynomial must be irreducible over the \
         earlier constants, and the constant is its largest real root, or else the one with the largest \
         real and then imaginary part. With `near` it is the root nearest to a point, and the polynomial may factor.",
        [
            "constant i where i^2 + 1 == 0; print 1/(1 + i)",
            "-1/2*i + 1/2",
        ],
    ),
    entry(
        "modulus",
        "modulus psi, or modulus r where r^2 == 5*psi",
        "Extends the numbers by rational functions, or by an algebraic function of the earlier moduli. Results hold for generic values.",
        [
            "modulus psi; print (psi^2 - 1)/(psi^3 - 1)*x",
            "(psi + 1)/(psi^2 + psi + 1)*x",
        ],
    ),
    entry(
        "characteristic",
        "characteristic 32003",
        "Computes modulo a prime below 2^62. It comes before the first variable. A number stays rational until it meets a variable.",
        ["characteristic 0; print 7*x", "7*x"],
    ),
    entry(
        "orbifold",
        "orbifold G = (1, 1, 1)/3, (1, 2, 0)/3",
        "A diagonal abelian symmetry of W, by its generators.",
        ["orbifold G = (1)/5; print length(orbit(Q1, G))", "5"],
    ),
    entry(
        "let",
        "let f = VALUE, or let f(k, n) = VALUE",
        "A value or a function. A function keeps what its other names mean now.",
        ["let f(k) = x^k + 1; print f(3)", "x^3 + 1"],
    ),
    entry(
        "import",
        "import std/ade/e6, or import \"mine.mf\"",
        "Runs the declarations of a built-in module, or of a file beside this one.",
        ["import std/ade/e6; print length(fermions(E6_3))", "12"],
    ),
    entry(
        "for",
        "for k in 1..4 { STATEMENTS }",
        "A loop over a range, with both ends, or over a list. [x^k for k in 1..4 if k != 2] \
         builds a list.",
        ["for k in 1..3 { print k^2 }", "9"],
    ),
    entry(
        "print",
        "print VALUE, ...",
        "Shows values on one line, in the form that reads them back.",
        ["print \"W is\", W", "W is x^5"],
    ),
    entry(
        "assert",
        "assert A == B",
        "Stops with the difference unless the condition holds. Conditions use ==, !=, <, <=, >, \
         >=, in, not, and, or.",
        ["assert Q1^2 == W; print \"fine\"", "fine"],
    ),
    entry(
        "export",
        "export VALUE to \"file.ext\"",
        "Writes a file. The format follows the extension: .tex, .json, .sing, .m2, .wl, .py, \
         .dot, .svg, .tikz, .html or .mf.",
        [
            "export weff(S) to \"weff.tex\"; print \"written\"",
            "written",
        ],
    ),
];

/// The help entry of the statement or clause that starts with this word.
pub fn keyword(name: &str) -> Option<&'static Entry> {
    STATEMENTS.iter().find(|entry| entry.name == name)
}

pub fn keywords<'a>() -> impl Iterator<Item = &'a str> {
    STATEMENTS.iter().map(|entry| entry.name)
}

/// Words that start no statement, and that the editor completes and highlights. The parser does not use
/// this list.
pub const SECONDARY_KEYWORDS: [&str; 20] = [
    "canonical",
    "details",
    "order",
    "reduced",
    "matrices",
    "local",
    "declared",
    "versal",
    "flat",
    "weights",
    "where",
    "near",
    "help",
    "last",
    "in",
    "to",
    "not",
    "and",
    "or",
    "all",
];
