//! Writes a result in any `Dialect`: first the comments, then the ring, then one definition for each
//! value.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write;
use std::sync::Arc;

use super::dialect::{Dialect, SpelledMatrix, one_per_line};
use super::identifiers::Identifiers;
use super::ring::{AlgebraicGenerator, ChosenRoot, Ring};
use crate::algebra::{
    LocatedRoot, Monomial, Names, Number, NumberField, Polynomial, Specialization, Tier, Variable,
};
use crate::control::Control;
use crate::render::documents::definitions::{Datum, Definitions, Unsupported};
use crate::render::documents::item::{Content, Item};
use crate::render::documents::notation::sums::{self, Notation, Summand};
use crate::render::formats::text::Page;

/// The column at which sums are wrapped. It affects only the look of the file.
const WIDTH: usize = 100;
/// The most terms in one chain of additions, for the systems that recurse once for each term. It is a
/// tenth of Python's default limit on recursion.
const LONGEST_CHAIN: usize = 100;

/// Writes polynomials in one dialect.
struct Writer<'a> {
    dialect: &'a dyn Dialect,
    names: &'a Names,
    /// The identifier of each variable and of each generator of the field.
    spellings: HashMap<Variable, String>,
    /// Beside free moduli, constants become variables of a quotient ring, where one cannot divide by
    /// them. This map takes them out of the denominators.
    clear_denominators: Option<Specialization>,
}

impl Notation for Writer<'_> {
    fn names(&self) -> &Names {
        self.names
    }

    fn times(&self) -> &'static str {
        "*"
    }

    fn variable(&self, variable: Variable) -> String {
        self.spellings[&variable].clone()
    }

    fn power(&self, out: &mut String, base: &str, exponent: u32) {
        let _ = write!(out, "{base}{}{exponent}", self.dialect.power_operator());
    }

    fn number(&self, out: &mut String, numerator: &str, denominator: Option<&str>) {
        self.dialect.number(out, numerator, denominator);
    }
}

impl Writer<'_> {
    /// A sum wrapped to the width of the file. Its later lines are indented by `indent`.
    fn wrapped(&self, summands: &[Summand], indent: &str) -> String {
        let mut page = Page::new(WIDTH, self.names);
        page.put(indent);
        page.sum(summands);
        page.text.trim_start().to_owned()
    }

    fn polynomial(&self, polynomial: &Polynomial) -> String {
        let mut polynomial = Cow::Borrowed(polynomial);
        if let Some(clearing) = &self.clear_denominators {
            let cleared = |(monomial, coefficient): &(Monomial, Number)| {
                (monomial.clone(), clearing.apply_without_poles(coefficient))
            };
            polynomial = Cow::Owned(polynomial.iter().map(cleared).collect());
        }
        let summands = sums::polynomial(&polynomial, self);
        match self.dialect.sum_of_list() {
            Some([open, close]) if summands.len() > LONGEST_CHAIN => {
                let chains: Vec<String> = summands
                    .chunks(LONGEST_CHAIN)
                    .enumerate()
                    .map(|(index, chain)| self.wrapped(chain, if index == 0 { "  " } else { "" }))
                    .collect();
                format!("{open}{}{close}", one_per_line(&chains))
            }
            _ => self.wrapped(&summands, "  "),
        }
    }

    fn polynomials<'a>(&self, entries: impl IntoIterator<Item = &'a Polynomial>) -> Vec<String> {
        let entries = entries.into_iter();
        entries.map(|entry| self.polynomial(entry)).collect()
    }

    fn definition(&self, name: &str, datum: &Datum, ring: &Ring) -> Result<String, Unsupported> {
        let dialect = self.dialect;
        Ok(match datum {
            Datum::Polynomial(polynomial) => {
                dialect.define_polynomial(name, &self.polynomial(polynomial), ring)
            }
            Datum::Matrix(matrix) => {
                let rows = (0..matrix.rows()).map(|row| self.polynomials(matrix.row(row)));
                let spelled = SpelledMatrix {
                    rows: rows.collect(),
                    columns: matrix.columns(),
                };
                dialect.define_matrix(name, &spelled, ring)
            }
            Datum::List(entries, is_ideal) => {
                dialect.define_list(name, &self.polynomials(entries), *is_ideal, ring)
            }
            Datum::Decimals(numbers, is_list) => {
                let written: Option<Vec<String>> =
                    numbers.iter().map(|parts| dialect.decimal(parts)).collect();
                let written = written.ok_or(Unsupported(
                    "approximate numbers go to .py, .wl, .tex, .json or .mf",
                ))?;
                let is_ideal = false;
                match is_list {
                    true => dialect.define_list(name, &written, is_ideal, ring),
                    false => dialect.define_polynomial(name, &written[0], ring),
                }
            }
        })
    }

    /// The comment that tells how to compute with a result that is known only through `order`.
    fn truncation_comment(&self, variables: &[Variable], order: u32) -> String {
        let dialect = self.dialect;
        let parameters: Vec<String> = variables
            .iter()
            .filter(|variable| variable.is_parameter())
            .map(|&parameter| self.variable(parameter))
            .collect();
        match dialect.monomials_of_degree(&parameters, order + 1) {
            Some(monomials) => {
                dialect.comment(
                    "A truncated result speaks of the origin only. To compute with an ideal of it, \
                     add these generators:",
                ) + &dialect.comment(&monomials)
            }
            None => dialect
                .comment("The ordering is local: a truncated result speaks of the origin only."),
        }
    }

    /// The ring in some variables over a tower of fields. With `is_local` it gets a local ordering,
    /// in which the parameters are smaller than 1, as a truncated result needs.
    fn ring(
        &self,
        name: String,
        variables: &[Variable],
        levels: &[Arc<NumberField>],
        characteristic: u64,
        is_local: bool,
    ) -> Result<Ring, Unsupported> {
        let weight = |variable: &Variable| if variable.is_parameter() { "-1" } else { "0" };
        let mut ring = Ring {
            name,
            variables: variables
                .iter()
                .map(|&variable| self.variable(variable))
                .collect(),
            local_weights: is_local.then(|| variables.iter().map(weight).collect()),
            characteristic,
            transcendentals: Vec::new(),
            algebraics: Vec::new(),
        };
        for level in levels {
            let name = self.variable(level.generator);
            if level.tier == Tier::Transcendental {
                ring.transcendentals.push(name);
                continue;
            }
            let relation = self.polynomial(&level.minimal_polynomial());
            let is_complex_number = level.tier == Tier::Constant && characteristic == 0;
            let root = if is_complex_number && !self.dialect.has_rings() {
                self.chosen_root(level)?
            } else {
                ChosenRoot::Symbolic
            };
            ring.algebraics.push(AlgebraicGenerator {
                name,
                relation,
                root,
            });
        }
        Ok(ring)
    }

    /// The complex value of a constant in characteristic 0, for a system without rings.
    fn chosen_root(&self, level: &Arc<NumberField>) -> Result<ChosenRoot, Unsupported> {
        if let Some(order) = level.root_of_unity() {
            return Ok(ChosenRoot::OfUnity(order));
        }
        let root = LocatedRoot::of_level(level, &Control::default()).map_err(|_| {
            Unsupported("the value of a constant is past a limit, which `decimal` names")
        })?;
        let minimal = self.polynomial(&Polynomial::univariate(&root.minimal, level.generator));
        Ok(ChosenRoot::InDisk { minimal, root })
    }
}

/// The text of the file that defines a result in another system.
pub fn source(item: &Item, names: &Names, dialect: &dyn Dialect) -> Result<String, Unsupported> {
    let definitions = Definitions::of(item, names)?;
    let (variables, levels) = (definitions.variables(names), definitions.fields());
    let has_rings = dialect.has_rings();

    // The user's names are given out first, so that ours give way to them.
    let mut identifiers = Identifiers::new(dialect.naming_rules());
    let generators = levels.iter().map(|level| level.generator);
    let spellings = generators
        .chain(variables.iter().copied())
        .map(|variable| (variable, identifiers.for_variable(names.of(variable))))
        .collect();
    let ring_name = identifiers.for_definition(if has_rings { "R" } else { "variables" });
    let defined: Vec<String> = definitions
        .values
        .iter()
        .map(|(name, _)| identifiers.for_definition(name))
        .collect();

    let has_free_moduli = levels
        .iter()
        .any(|level| level.tier == Tier::Transcendental);
    let writer = Writer {
        dialect,
        names,
        spellings,
        clear_denominators: (has_rings && has_free_moduli)
            .then(|| Specialization::clearing_constants(&levels)),
    };

    let comments = definitions.comments.iter().chain(&identifiers.renamings);
    let mut out: String = comments.map(|comment| dialect.comment(comment)).collect();
    // A truncation is one in the parameters, so it concerns only a ring that has some.
    let has_parameters = variables.iter().any(|variable| variable.is_parameter());
    let truncation = definitions.truncation.filter(|_| has_parameters);
    out.extend(truncation.map(|order| writer.truncation_comment(&variables, order)));

    let mut ring = writer.ring(
        ring_name,
        &variables,
        &levels,
        definitions.characteristic,
        truncation.is_some(),
    )?;
    if has_rings && variables.is_empty() {
        // The declaration of a ring needs at least one variable.
        ring.variables.push(identifiers.for_definition("t"));
    }
    out += &dialect.declare_ring(&ring, &mut identifiers)?;

    for (name, (_, datum)) in defined.iter().zip(&definitions.values) {
        let _ = writeln!(out, "{}", writer.definition(name, datum, &ring)?);
    }
    if let Some(report) = item.report()
        && matches!(report.content, Content::System)
    {
        out += &dialect.deformation_problem(&report.system, &defined, &ring, &mut identifiers)?;
    }
    Ok(out)
}
