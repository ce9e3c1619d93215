//! The syntax of Python with SymPy.

use std::fmt::Write;

use super::dialect::{Dialect, SpelledMatrix, one_per_line};
use super::identifiers::{Identifiers, NamingRules, is_word};
use super::ring::{AlgebraicGenerator, ChosenRoot, Ring};
use crate::render::documents::definitions::Unsupported;

const RESERVED: &str = "as if in is or lambda I E sp";

/// By default Python refuses a decimal literal of more than 4,300 digits. Hexadecimal ones have no
/// limit.
const LONGEST_DECIMAL_LITERAL: usize = 4_000;

/// The Python function that picks a root by its disk. It uses `eval_approx`, since evaluating a
/// `CRootOf` by bisection can take minutes, and `eval_approx` checks its answer against the same
/// isolating interval.
const ROOT_NEAR: &str = "\
def _root_near(polynomial, real, imaginary, places, digits, is_real):
    \"\"\"The root in the disk of radius 10**-places around a point, which holds no other.\"\"\"
    centre, polynomial = sp.Rational(real) + sp.I*sp.Rational(imaginary), sp.Poly(polynomial)
    def is_inside(root):
        value = root.xreplace({part: part.eval_approx(digits) for part in root.atoms(sp.CRootOf)})
        return abs(sp.N(value - centre, digits)) < sp.Rational(10)**-places/2
    [root] = filter(is_inside, polynomial.real_roots() if is_real else polynomial.all_roots())
    return root

";

pub struct Sympy;

fn integer_literal(digits: &str) -> String {
    match digits.parse::<num_bigint::BigInt>() {
        Ok(integer) if digits.len() > LONGEST_DECIMAL_LITERAL => format!("{integer:#x}"),
        _ => digits.to_owned(),
    }
}

/// Gives a generator its complex value, or records its relation if it has no value.
fn define_generator(generator: &AlgebraicGenerator) -> String {
    let (name, relation) = (&generator.name, &generator.relation);
    match &generator.root {
        ChosenRoot::OfUnity(order) => format!("{name} = sp.exp(2*sp.pi*sp.I/{order})\n"),
        ChosenRoot::InDisk { minimal, root } => {
            let [real, imaginary] = root.disk.written_centre();
            let (places, digits) = (root.disk.places, root.disk.working_digits());
            let is_real = if root.is_real { "True" } else { "False" };
            format!(
                "{name} = _root_near({minimal}, \"{real}\", \"{imaginary}\", {places}, {digits}, \
                 {is_real})\n"
            )
        }
        ChosenRoot::Symbolic => format!(
            "# {name} stays a symbol. It is a root of:\n{name}_polynomial = sp.sympify({relation})\n"
        ),
    }
}

impl Dialect for Sympy {
    fn comment(&self, text: &str) -> String {
        format!("# {text}\n")
    }

    fn naming_rules(&self) -> NamingRules {
        NamingRules {
            allows_underscores: true,
            reserved: RESERVED,
            protective_suffix: |name| is_word(name).then_some('0'),
        }
    }

    fn power_operator(&self) -> &'static str {
        "**"
    }

    /// In Python `1/2` would be a floating-point number.
    fn number(&self, out: &mut String, numerator: &str, denominator: Option<&str>) {
        let numerator = integer_literal(numerator);
        *out += &match denominator.map(integer_literal) {
            Some(denominator) => format!("sp.Rational({numerator}, {denominator})"),
            None => numerator,
        };
    }

    fn decimal(&self, [real, imaginary]: &[String; 2]) -> Option<String> {
        let float = |part: &String| format!("sp.Float(\"{part}\", {})", part.len().max(15));
        Some(if imaginary == "0" {
            float(real)
        } else {
            format!("{} + sp.I*{}", float(real), float(imaginary))
        })
    }

    fn sum_of_list(&self) -> Option<[&'static str; 2]> {
        Some(["sp.Add(", ")"])
    }

    fn has_rings(&self) -> bool {
        false
    }

    fn declare_ring(&self, ring: &Ring, _: &mut Identifiers) -> Result<String, Unsupported> {
        let mut out = "import sympy as sp\n\n".to_owned();
        let mut roots = ring.algebraics.iter().map(|generator| &generator.root);
        if roots.any(|root| matches!(root, ChosenRoot::InDisk { .. })) {
            out += ROOT_NEAR;
        }
        for name in ring.symbols() {
            let _ = writeln!(out, "{name} = sp.Symbol(\"{name}\")");
        }
        if let prime @ 1.. = ring.characteristic {
            out += &self.comment(&format!(
                "The coefficients are residues: compute with modulus={prime}."
            ));
        }
        out.extend(ring.algebraics.iter().map(define_generator));
        let _ = writeln!(out, "{} = [{}]", ring.name, ring.variables.join(", "));
        Ok(out)
    }

    fn monomials_of_degree(&self, parameters: &[String], degree: u32) -> Option<String> {
        let list = parameters.join(", ");
        Some(format!(
            "[term.as_coeff_Mul()[1] for term in \
             sp.Add.make_args(sp.expand(sp.Add({list})**{degree}))]"
        ))
    }

    fn define_polynomial(&self, name: &str, polynomial: &str, _: &Ring) -> String {
        format!("{name} = sp.sympify({polynomial})")
    }

    fn define_matrix(&self, name: &str, matrix: &SpelledMatrix, _: &Ring) -> String {
        let rows = matrix.bracketed_rows("[", "]");
        format!("{name} = sp.Matrix([\n  {rows}])")
    }

    fn define_list(&self, name: &str, entries: &[String], _: bool, _: &Ring) -> String {
        format!("{name} = sp.sympify([\n  {}])", one_per_line(entries))
    }
}
