//! The syntax of Singular, and a call of its routine `mod_versal` for the deformations of a module.

use std::fmt::Write;

use super::dialect::{Dialect, SpelledMatrix, one_per_line};
use super::identifiers::{Identifiers, NamingRules, is_word};
use super::ring::Ring;
use crate::brane::Parity;
use crate::deformation::{DEFAULT_ORDER, System};
use crate::render::documents::definitions::Unsupported;

/// Above this bound Singular takes another prime, or cannot factor.
const LARGEST_PRIME: u64 = 1 << 29;

const RESERVED: &str = "IN NF if or L Js Ms Ls QQ ZZ T_1 T_2 T_12 A_Z select1 elim1 elim2 blowup0 \
                        id2mod mod2id mindeg1 maxdeg1 interact1 interact2 quotient1 quotient2 \
                        quotient3 quotient4 quotient5 par2varRing";

pub struct Singular;

/// Whether the algebraic generators must become variables of a quotient ring. A field in Singular has
/// either free parameters or a single algebraic one.
fn needs_quotient_ring(ring: &Ring) -> bool {
    let most_in_field = usize::from(ring.transcendentals.is_empty());
    ring.algebraics.len() > most_in_field
}

impl Dialect for Singular {
    fn comment(&self, text: &str) -> String {
        format!("// {text}\n")
    }

    fn naming_rules(&self) -> NamingRules {
        NamingRules {
            allows_underscores: true,
            reserved: RESERVED,
            protective_suffix: |name| is_word(name).then_some('0'),
        }
    }

    fn has_rings(&self) -> bool {
        true
    }

    fn declare_ring(
        &self,
        ring: &Ring,
        identifiers: &mut Identifiers,
    ) -> Result<String, Unsupported> {
        if ring.characteristic > LARGEST_PRIME {
            return Err(Unsupported("Singular's prime fields end below 2^29"));
        }
        let (name, variables) = (&ring.name, ring.variables.join(", "));
        let is_quotient = needs_quotient_ring(ring);
        // `dp` is the degree reverse lexicographic ordering, and `ds` its local counterpart. `a(...)`
        // compares by weights first, which makes only some variables local.
        let ordering = match &ring.local_weights {
            None => "dp".to_owned(),
            Some(weights) if weights.contains(&"0") || is_quotient => {
                format!("(a({}), dp)", weights.join(", "))
            }
            Some(_) => "ds".to_owned(),
        };
        let field = |parameters: &[String]| match parameters {
            [] => ring.characteristic.to_string(),
            _ => format!("({}, {})", ring.characteristic, parameters.join(", ")),
        };
        let (generators, relations) = (ring.algebraic_names(), ring.relations());
        Ok(if is_quotient {
            format!(
                "ring {} = {}, ({variables}, {}), {ordering};\n\
                 qring {name} = std(ideal({relations}));\n",
                identifiers.for_definition("cover"),
                field(&ring.transcendentals),
                generators.join(", ")
            )
        } else if generators.is_empty() {
            format!(
                "ring {name} = {}, ({variables}), {ordering};\n",
                field(&ring.transcendentals)
            )
        } else {
            format!(
                "ring {name} = {}, ({variables}), {ordering};\nminpoly = {relations};\n",
                field(&generators)
            )
        })
    }

    fn monomials_of_degree(&self, _: &[String], _: u32) -> Option<String> {
        None
    }

    fn define_polynomial(&self, name: &str, polynomial: &str, _: &Ring) -> String {
        format!("poly {name} = {polynomial};")
    }

    fn define_matrix(&self, name: &str, matrix: &SpelledMatrix, _: &Ring) -> String {
        if matrix.is_empty() {
            return format!("matrix {name};");
        }
        format!(
            "matrix {name}[{}][{}] =\n  {};",
            matrix.rows.len(),
            matrix.columns,
            matrix.bracketed_rows("", "")
        )
    }

    /// An `ideal` in Singular is a list of polynomials, so it serves for both.
    fn define_list(&self, name: &str, entries: &[String], _: bool, _: &Ring) -> String {
        if entries.is_empty() {
            return format!("ideal {name} = 0;");
        }
        format!("ideal {name} =\n  {};", one_per_line(entries))
    }

    fn can_deform(&self) -> bool {
        true
    }

    /// `mod_versal` deforms the cokernel of the direct sum of the blocks E, as a module over R/(W).
    fn deformation_problem(
        &self,
        system: &System,
        defined: &[String],
        ring: &Ring,
        identifiers: &mut Identifiers,
    ) -> Result<String, Unsupported> {
        if system
            .strings
            .iter()
            .all(|string| string.parity == Parity::Even)
        {
            return Ok(self.comment("There is no fermion, and mod_versal needs one."));
        }
        if needs_quotient_ring(ring) && !ring.transcendentals.is_empty() {
            return Ok(
                self.comment("mod_versal needs a field, and Singular has none like this one.")
            );
        }
        if needs_quotient_ring(ring) {
            return Err(Unsupported(
                "Singular takes one algebraic constant, and this system has several",
            ));
        }
        let [presentation, limit, family, base] = ["presentation", "order", "family", "base"]
            .map(|name| identifiers.for_definition(name));
        // The names are those of W, E1, J1, E2, J2 and so on.
        let potential = &defined[0];
        let e_blocks: Vec<&str> = defined[1..].iter().step_by(2).map(String::as_str).collect();
        let direct_sum = if let [only] = e_blocks[..] {
            only.to_owned()
        } else {
            format!("dsum({})", e_blocks.join(", "))
        };
        let order = system.fterm_order_bound().unwrap_or(DEFAULT_ORDER).max(2);
        // mod_versal calls its parameters A(1), A(2), ... after a letter, which must be unused.
        let parameter = ('A'..='Z')
            .find(|letter| !identifiers.is_taken(&letter.to_string()))
            .unwrap_or('A');
        let mut out = self.comment(
            "mod_versal switches on every fermion. It knows no bulk terms, orbifolds or filters.",
        );
        if system.branes().iter().any(|brane| brane.grading.is_none()) {
            out += &self.comment("These matrices are not homogeneous, and then it may not finish.");
        }
        let coordinates = system.model().variables().len();
        let _ = write!(
            out,
            "LIB \"deform.lib\";\n\
             matrix {presentation} = {direct_sum};\n\
             int {limit} = {order};\n\
             list {family} = mod_versal({presentation}, ideal({potential}), {limit}, \"\", \
             \"{parameter}(\");\n\
             def {base} = {family}[2];\n\
             setring {base};\n\
             \"parameters:\", nvars({base}) - {coordinates};\n\
             \"F-terms through order\", {limit};\n\
             Js;\n",
        );
        Ok(out)
    }
}
