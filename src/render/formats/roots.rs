//! Gives a constant its value in the systems that need one.
//!
//! Neither system is told our rule for the root. Each gets the minimal polynomial over the rationals and
//! a disk that holds one of its roots.

use crate::algebra::RationalRoot;

/// What a generator stands for.
pub enum Meaning {
    Unity(u64),
    /// With the minimal polynomial in the spelling of the system.
    Root {
        minimal: String,
        root: RationalRoot,
    },
    /// An algebraic modulus, or a constant modulo a prime.
    Symbol,
}

/// Defines the function that `in_sympy` calls. Evaluating a `CRootOf` by bisection can take minutes, and
/// `eval_approx` checks its answer against the same isolating interval.
pub const SYMPY_HELPER: &str = "\
def _root_near(polynomial, real, imaginary, places, digits, is_real):
    \"\"\"The root in the disk of radius 10**-places around a point, which holds no other.\"\"\"
    centre, polynomial = sp.Rational(real) + sp.I*sp.Rational(imaginary), sp.Poly(polynomial)
    def is_inside(root):
        value = root.xreplace({part: part.eval_approx(digits) for part in root.atoms(sp.CRootOf)})
        return abs(sp.N(value - centre, digits)) < sp.Rational(10)**-places/2
    [root] = filter(is_inside, polynomial.real_roots() if is_real else polynomial.all_roots())
    return root

";

pub fn in_sympy(meaning: &Meaning, name: &str, relation: &str) -> String {
    match meaning {
        Meaning::Unity(order) => format!("{name} = sp.exp(2*sp.pi*sp.I/{order})\n"),
        Meaning::Root { minimal, root } => {
            let ([real, imaginary], disk) = (root.disk.written_centre(), &root.disk);
            let is_real = if root.is_real { "True" } else { "False" };
            format!(
                "{name} = _root_near({minimal}, \"{real}\", \"{imaginary}\", {}, {}, {is_real})\n",
                disk.places,
                disk.working_digits()
            )
        }
        Meaning::Symbol => format!(
            "# {name} stays a symbol. It is a root of:\n{name}_polynomial = sp.sympify({relation})\n"
        ),
    }
}

pub fn in_mathematica(meaning: &Meaning, name: &str, relation: &str) -> String {
    match meaning {
        Meaning::Unity(order) => format!("{name} = Exp[2*Pi*I/{order}];\n"),
        Meaning::Root { minimal, root } => {
            let [real, imaginary] = &root.disk.centre;
            format!(
                "{name} = SelectFirst[Table[Root[Function[{name}, {minimal}], {name}$index], \
                 {{{name}$index, {}}}],\n  Abs[N[#, {}] - ({real} + ({imaginary})*I)] < 10^({})/2 &];\n",
                root.minimal.len() - 1,
                root.disk.working_digits(),
                -root.disk.places
            )
        }
        Meaning::Symbol => format!(
            "(* {name} stays a symbol. It is a root of: *)\n{name}$polynomial = {relation};\n"
        ),
    }
}
