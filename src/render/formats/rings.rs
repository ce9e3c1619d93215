//! Declares a ring and its field of coefficients for another system.

use std::fmt::Write;

use super::roots::{self, Meaning};

/// A ring, in the spelling of one system.
pub struct Ring {
    pub name: String,
    pub variables: Vec<String>,
    /// For a local ring, -1 for each small variable and 0 for the others.
    pub local_weights: Option<Vec<&'static str>>,
    pub characteristic: u64,
    pub transcendentals: Vec<String>,
    /// The other levels of the tower, each with its name and its relation.
    pub algebraics: Vec<(Meaning, String, String)>,
}

impl Ring {
    fn generators(&self) -> Vec<String> {
        self.algebraics
            .iter()
            .map(|level| level.1.clone())
            .collect()
    }

    fn relations(&self) -> String {
        let relations: Vec<&str> = self.algebraics.iter().map(|level| &level.2[..]).collect();
        relations.join(", ")
    }

    /// Singular's fields have free parameters or one algebraic one. Any others become variables.
    pub fn is_quotient_in_singular(&self) -> bool {
        self.algebraics.len() > usize::from(self.transcendentals.is_empty())
    }

    /// `cover` names the ring of which ours is a quotient, if it is one.
    pub fn in_singular(&self, cover: Option<String>) -> String {
        let (ring, list) = (&self.name, self.variables.join(", "));
        let ordering = match &self.local_weights {
            None => "dp".to_owned(),
            Some(signs) if signs.contains(&"0") || cover.is_some() => {
                format!("(a({}), dp)", signs.join(", "))
            }
            Some(_) => "ds".to_owned(),
        };
        let field = |parameters: &[String]| match parameters {
            [] => self.characteristic.to_string(),
            _ => format!("({}, {})", self.characteristic, parameters.join(", ")),
        };
        let (generators, ideal) = (self.generators(), self.relations());
        match cover {
            Some(cover) => format!(
                "ring {cover} = {}, ({list}, {}), {ordering};\nqring {ring} = std(ideal({ideal}));\n",
                field(&self.transcendentals),
                generators.join(", ")
            ),
            None if generators.is_empty() => format!(
                "ring {ring} = {}, ({list}), {ordering};\n",
                field(&self.transcendentals)
            ),
            None => format!(
                "ring {ring} = {}, ({list}), {ordering};\nminpoly = {ideal};\n",
                field(&generators)
            ),
        }
    }

    /// `base` names the field of rational functions, if there is one.
    pub fn in_macaulay2(&self, base: Option<String>) -> String {
        let (ring, list) = (&self.name, self.variables.join(", "));
        let ordering = self.local_weights.as_ref().map_or(String::new(), |signs| {
            format!(
                ", MonomialOrder => {{Weights => {{{}}}, GRevLex}}, Global => false",
                signs.join(", ")
            )
        });
        let mut field = match self.characteristic {
            0 => "QQ".to_owned(),
            prime => format!("(ZZ/{prime})"),
        };
        let mut out = String::new();
        if let Some(base) = base {
            let free = self.transcendentals.join(", ");
            let _ = writeln!(out, "{base} = frac({field}[{free}]);\nuse {base};");
            field = base;
        }
        if self.algebraics.is_empty() {
            return out + &format!("{ring} = {field}[{list}{ordering}];\n");
        }
        let (generators, ideal) = (self.generators().join(", "), self.relations());
        out + &format!(
            "{ring} = (toField({field}[{generators}]/ideal({ideal})))[{list}{ordering}];\nuse coefficientRing {ring};\n"
        )
    }

    fn symbols(&self) -> Vec<String> {
        [
            self.transcendentals.clone(),
            self.generators(),
            self.variables.clone(),
        ]
        .concat()
    }

    pub fn in_mathematica(&self) -> String {
        let (ring, list) = (&self.name, self.variables.join(", "));
        let mut out = format!(
            "Clear[{}];\n{ring} = {{{list}}};\n",
            self.symbols().join(", ")
        );
        if let prime @ 1.. = self.characteristic {
            let _ = writeln!(
                out,
                "(* The coefficients are residues: compute with Modulus -> {prime}. *)"
            );
        }
        for (meaning, name, relation) in &self.algebraics {
            out += &roots::in_mathematica(meaning, name, relation);
        }
        out
    }

    pub fn in_sympy(&self) -> String {
        let mut out = "import sympy as sp\n\n".to_owned();
        if self
            .algebraics
            .iter()
            .any(|level| matches!(level.0, Meaning::Root { .. }))
        {
            out += roots::SYMPY_HELPER;
        }
        for name in self.symbols() {
            let _ = writeln!(out, "{name} = sp.Symbol(\"{name}\")");
        }
        if let prime @ 1.. = self.characteristic {
            let _ = writeln!(
                out,
                "# The coefficients are residues: compute with modulus={prime}."
            );
        }
        for (meaning, name, relation) in &self.algebraics {
            out += &roots::in_sympy(meaning, name, relation);
        }
        out + &format!("{} = [{}]\n", self.name, self.variables.join(", "))
    }
}
