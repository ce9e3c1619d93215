//! The syntax of Mathematica.

use super::dialect::{Dialect, SpelledMatrix, one_per_line};
use super::identifiers::{Identifiers, NamingRules, is_word};
use super::ring::{AlgebraicGenerator, ChosenRoot, Ring};
use crate::render::documents::definitions::Unsupported;

const RESERVED: &str = "C D E I K N O Do If In Im Re Or On Pi Tr Up Dt Gamma Log2 Log10";

pub struct Mathematica;

/// Gives a generator its complex value, or records its relation if it has no value.
fn define_generator(generator: &AlgebraicGenerator) -> String {
    let (name, relation) = (&generator.name, &generator.relation);
    match &generator.root {
        ChosenRoot::OfUnity(order) => format!("{name} = Exp[2*Pi*I/{order}];\n"),
        // Of all roots of `minimal`, this selects the one within half the radius of the centre.
        ChosenRoot::InDisk { minimal, root } => {
            let [real, imaginary] = &root.disk.centre;
            let (degree, digits) = (root.minimal.len() - 1, root.disk.working_digits());
            let log_radius = -root.disk.places;
            format!(
                "{name} = SelectFirst[Table[Root[Function[{name}, {minimal}], {name}$index], \
                 {{{name}$index, {degree}}}],\n  \
                 Abs[N[#, {digits}] - ({real} + ({imaginary})*I)] < 10^({log_radius})/2 &];\n"
            )
        }
        ChosenRoot::Symbolic => format!(
            "(* {name} stays a symbol. It is a root of: *)\n{name}$polynomial = {relation};\n"
        ),
    }
}

impl Dialect for Mathematica {
    fn comment(&self, text: &str) -> String {
        format!("(* {text} *)\n")
    }

    fn naming_rules(&self) -> NamingRules {
        NamingRules {
            allows_underscores: false,
            reserved: RESERVED,
            // All built-in names start with a capital.
            protective_suffix: |name| {
                (is_word(name) && name.starts_with(char::is_uppercase)).then_some('0')
            },
        }
    }

    fn decimal(&self, parts: &[String; 2]) -> Option<String> {
        let [real, imaginary] = parts.each_ref().map(|part| part.replace('e', "*^"));
        Some(if imaginary == "0" {
            real
        } else {
            format!("{real} + ({imaginary})*I")
        })
    }

    fn has_rings(&self) -> bool {
        false
    }

    fn declare_ring(&self, ring: &Ring, _: &mut Identifiers) -> Result<String, Unsupported> {
        let (symbols, variables) = (ring.symbols().join(", "), ring.variables.join(", "));
        let mut out = format!("Clear[{symbols}];\n{} = {{{variables}}};\n", ring.name);
        if let prime @ 1.. = ring.characteristic {
            out += &self.comment(&format!(
                "The coefficients are residues: compute with Modulus -> {prime}."
            ));
        }
        out.extend(ring.algebraics.iter().map(define_generator));
        Ok(out)
    }

    fn monomials_of_degree(&self, parameters: &[String], degree: u32) -> Option<String> {
        let list = parameters.join(", ");
        Some(format!("Union[Times @@@ Tuples[{{{list}}}, {degree}]]"))
    }

    fn define_polynomial(&self, name: &str, polynomial: &str, _: &Ring) -> String {
        format!("{name} = {polynomial};")
    }

    fn define_matrix(&self, name: &str, matrix: &SpelledMatrix, _: &Ring) -> String {
        format!("{name} = {{\n  {}}};", matrix.bracketed_rows("{", "}"))
    }

    fn define_list(&self, name: &str, entries: &[String], _: bool, _: &Ring) -> String {
        format!("{name} = {{\n  {}}};", one_per_line(entries))
    }
}
