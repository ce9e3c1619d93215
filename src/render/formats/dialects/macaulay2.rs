//! The syntax of Macaulay2.

use std::fmt::Write;

use super::dialect::{Dialect, SpelledMatrix, one_per_line};
use super::identifiers::{Identifiers, NamingRules, is_word};
use super::ring::Ring;
use crate::render::documents::definitions::Unsupported;

const RESERVED: &str = "CC GF HH OO QQ RR ZZ Up dd do gb hh id if ii in of on oo or pi to Beta \
                        Gamma chi zeta atan2 expm1 log1p size2 utf8 makeS2 Homogeneous2 \
                        RadicalCodim1 RealQP1 utf8check utf8substring BR DD DL DT EM HR LI OL TD \
                        TH TO TO2 TR TT UL HEADER1 HEADER2 HEADER3 HEADER4 HEADER5 HEADER6";

pub struct Macaulay2;

/// Macaulay2 calls its outputs o1, o2, ... A further digit would give another such name.
fn protective_suffix(name: &str) -> Option<char> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if name.strip_prefix('o').is_some_and(is_number) {
        Some('v')
    } else {
        is_word(name).then_some('0')
    }
}

impl Dialect for Macaulay2 {
    fn comment(&self, text: &str) -> String {
        format!("-- {text}\n")
    }

    fn naming_rules(&self) -> NamingRules {
        NamingRules {
            allows_underscores: false,
            reserved: RESERVED,
            protective_suffix,
        }
    }

    fn sum_of_list(&self) -> Option<[&'static str; 2]> {
        Some(["sum {", "}"])
    }

    fn has_rings(&self) -> bool {
        true
    }

    fn declare_ring(
        &self,
        ring: &Ring,
        identifiers: &mut Identifiers,
    ) -> Result<String, Unsupported> {
        let (name, variables) = (&ring.name, ring.variables.join(", "));
        let ordering = match &ring.local_weights {
            Some(weights) => format!(
                ", MonomialOrder => {{Weights => {{{}}}, GRevLex}}, Global => false",
                weights.join(", ")
            ),
            None => String::new(),
        };
        let mut field = match ring.characteristic {
            0 => "QQ".to_owned(),
            prime => format!("(ZZ/{prime})"),
        };
        let mut out = String::new();
        if !ring.transcendentals.is_empty() {
            let fractions = identifiers.for_definition("K");
            let moduli = ring.transcendentals.join(", ");
            let _ = writeln!(
                out,
                "{fractions} = frac({field}[{moduli}]);\nuse {fractions};"
            );
            field = fractions;
        }
        if ring.algebraics.is_empty() {
            let _ = writeln!(out, "{name} = {field}[{variables}{ordering}];");
        } else {
            let (generators, relations) = (ring.algebraic_names().join(", "), ring.relations());
            let _ = writeln!(
                out,
                "{name} = (toField({field}[{generators}]/ideal({relations})))\
                 [{variables}{ordering}];\nuse coefficientRing {name};"
            );
        }
        Ok(out)
    }

    fn monomials_of_degree(&self, _: &[String], _: u32) -> Option<String> {
        None
    }

    fn define_polynomial(&self, name: &str, polynomial: &str, ring: &Ring) -> String {
        format!("{name} = promote({polynomial}, {});", ring.name)
    }

    fn define_matrix(&self, name: &str, matrix: &SpelledMatrix, ring: &Ring) -> String {
        let ring = &ring.name;
        if matrix.is_empty() {
            return format!("{name} = map({ring}^0, {ring}^0, 0);");
        }
        let rows = matrix.bracketed_rows("{", "}");
        format!("{name} = matrix({ring}, {{\n  {rows}}});")
    }

    /// The entries pass through a matrix of one row, which puts even a number into the ring.
    fn define_list(&self, name: &str, entries: &[String], is_ideal: bool, ring: &Ring) -> String {
        let conversion = if is_ideal { "ideal" } else { "first entries" };
        let (ring, row) = (&ring.name, one_per_line(entries));
        format!("{name} = {conversion} matrix({ring}, {{{{\n  {row}}}}});")
    }
}
