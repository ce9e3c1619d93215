//! A result as named values, for the formats that programs read.

use std::sync::Arc;

use super::coefficients::CoefficientField;
use super::item::{Content, Item, ListOrigin, Report, ShownEquation};
use super::notation::plain::sector_text;
use super::phrases::{NOT_CANONICAL, genericity, provenance};
use crate::algebra::{Matrix, Names, NumberField, Polynomial, Variable};
use crate::brane::{Factorization, Parity};
use crate::deformation::Result;

/// A value of one of the kinds that every computer algebra system has.
pub enum Datum {
    Polynomial(Polynomial),
    Matrix(Matrix),
    /// The polynomials, and whether they are the generators of an ideal.
    List(Vec<Polynomial>, bool),
    /// The real and the imaginary part of each as decimals, and whether they are a list.
    Decimals(Vec<[String; 2]>, bool),
}

/// What an export to another system defines and says, before it is put into any syntax.
#[derive(Default)]
pub struct Definitions {
    /// Sentences for the reader of the file.
    pub comments: Vec<String>,
    pub values: Vec<(String, Datum)>,
    /// The order through which the values are known, or `None` if they are exact.
    pub truncation: Option<u32>,
    pub characteristic: u64,
    /// Variables that the ring should have even if no value uses them, in this order.
    ring: Vec<Variable>,
}

impl Definitions {
    pub fn of(item: &Item, names: &Names) -> Result<Definitions, Unsupported> {
        let mut definitions = Definitions {
            truncation: item.truncation(),
            ..Definitions::default()
        };
        definitions.add_item("result", item, names)?;
        let field = CoefficientField::of(item);
        let remark = provenance(item, genericity(names, &field.levels));
        definitions.comments.insert(0, remark);
        definitions
            .comments
            .extend(item.comments().map(str::to_owned));
        definitions.characteristic = field.characteristic;
        Ok(definitions)
    }

    fn add(&mut self, name: impl Into<String>, datum: Datum) {
        self.values.push((name.into(), datum));
    }

    /// Defines the two blocks E and J of a factorization, for which E J = J E = W.
    fn add_blocks(&mut self, suffix: &str, factorization: &Factorization) {
        let (e, j) = factorization.blocks();
        self.add(format!("E{suffix}"), Datum::Matrix(e));
        self.add(format!("J{suffix}"), Datum::Matrix(j));
    }

    /// Defines the values of an item. `name` serves for a value that has no customary name. A list
    /// that holds more than polynomials defines its elements as `name1`, `name2` and so on.
    fn add_item(&mut self, name: &str, item: &Item, names: &Names) -> Result<(), Unsupported> {
        match item {
            Item::Polynomial(polynomial, _) => {
                self.add(name, Datum::Polynomial((**polynomial).clone()))
            }
            Item::Matrix(matrix, _) | Item::Cokernel(matrix, _) => {
                self.add(name, Datum::Matrix((**matrix).clone()))
            }
            Item::Ideal(ideal) => {
                self.ring
                    .extend(names.sorted(ideal.variables.iter().copied()));
                let is_ideal = true;
                self.add(name, Datum::List(ideal.generators.clone(), is_ideal));
            }
            Item::Approximate(_) => self.add_balls(name, std::slice::from_ref(item), false),
            Item::List(items, _)
                if !items.is_empty()
                    && items
                        .iter()
                        .all(|item| matches!(item, Item::Approximate(_))) =>
            {
                self.add_balls(name, items, true)
            }
            Item::List(items, _) | Item::Line(items) => {
                if let Item::List(
                    _,
                    ListOrigin {
                        ideal: Some(ideal), ..
                    },
                ) = item
                {
                    self.ring
                        .extend(names.sorted(ideal.variables.iter().copied()));
                }
                let polynomial = |item: &Item| {
                    if let Item::Polynomial(polynomial, _) = item {
                        Some((**polynomial).clone())
                    } else {
                        None
                    }
                };
                let is_ideal = false;
                match items.iter().map(polynomial).collect() {
                    Some(polynomials) => self.add(name, Datum::List(polynomials, is_ideal)),
                    None => items.iter().zip(1..).try_for_each(|(item, index)| {
                        self.add_item(&format!("{name}{index}"), item, names)
                    })?,
                }
            }
            Item::Brane(factorization, ..) => {
                self.add("W", Datum::Polynomial(factorization.potential.clone()));
                self.add_blocks("", factorization);
            }
            Item::Report(report) => self.add_report(report)?,
            Item::Vacua(vacua) => {
                let value_names = vacua
                    .unknowns
                    .iter()
                    .map(|unknown| names.of(unknown))
                    .chain(vacua.has_weff().then_some("W_eff"));
                self.comments.push(
                    "At each root of minimal1, ..., the values are numerators1 over denominator1."
                        .into(),
                );
                self.comments.push(format!(
                    "In order: {}",
                    value_names.collect::<Vec<_>>().join(", ")
                ));
                for set in &vacua.sets {
                    let (points, number) = (&set.points, set.number);
                    let is_ideal = false;
                    self.add(
                        format!("minimal{number}"),
                        Datum::Polynomial(set.in_letter(&points.minimal)),
                    );
                    self.add(
                        format!("numerators{number}"),
                        Datum::List(
                            points
                                .numerators
                                .iter()
                                .map(|numerator| set.in_letter(numerator))
                                .collect(),
                            is_ideal,
                        ),
                    );
                    self.add(
                        format!("denominator{number}"),
                        Datum::Polynomial(set.in_letter(&points.denominator)),
                    );
                }
                self.ring.extend(
                    vacua
                        .sets
                        .iter()
                        .map(|set| set.letter)
                        .chain(vacua.unknowns.iter().copied()),
                );
            }
            Item::Equation(shown) => self.add_equations(shown, names)?,
            Item::Text(_)
            | Item::Truth(..)
            | Item::Orbifold(_)
            | Item::Summands(_)
            | Item::Figure(_) => {
                return Err(Unsupported("it is not made of polynomials"));
            }
        }
        Ok(())
    }

    /// Defines the centres of approximate numbers, and their radii under the name with `_radius`.
    fn add_balls(&mut self, name: &str, items: &[Item], is_list: bool) {
        let (mut centres, mut radii) = (Vec::new(), Vec::new());
        for item in items {
            if let Item::Approximate(number) = item {
                let (centre, radius) = number.value.centre_and_radius();
                centres.push(centre);
                radii.push([radius, "0".to_owned()]);
            }
        }
        self.add(name, Datum::Decimals(centres, is_list));
        self.add(format!("{name}_radius"), Datum::Decimals(radii, is_list));
    }

    fn add_equations(&mut self, shown: &ShownEquation, names: &Names) -> Result<(), Unsupported> {
        let derivation = |(theta, z): (&Variable, &Variable)| {
            format!("{} = {z} d/d{z}", names.of(theta), z = names.of(z))
        };
        let thetas = Vec::from_iter(shown.theta.iter().zip(&shown.z).map(derivation));
        self.comments.push(match &thetas[..] {
            [theta] => {
                format!("The equation is L T = f. In each term of L, {theta} stands on the right.")
            }
            _ => format!(
                "The equations are L1 T = f1 and so on. In each term, {} stand on the right.",
                thetas.join(", ")
            ),
        });
        for (index, equation) in shown.equation.equations.iter().enumerate() {
            let symbol = shown
                .symbol(index)
                .map_err(|_| Unsupported("its degree is too high"))?;
            self.add(shown.numbered("L", index), Datum::Polynomial(symbol));
            self.add(
                shown.numbered("f", index),
                Datum::Polynomial(equation.right_side.clone().into()),
            );
        }
        for (index, function) in shown.equation.coordinates.functions.iter().enumerate() {
            self.add(
                shown.numbered("coordinate", index),
                Datum::Polynomial(function.clone().into()),
            );
        }
        Ok(())
    }

    fn add_report(&mut self, report: &Report) -> Result<(), Unsupported> {
        let system = &report.system;
        match &report.content {
            Content::System => {
                self.ring.extend(system.model().variables());
                self.add("W", Datum::Polynomial(system.model().polynomial.clone()));
                for (brane, index) in system.branes().iter().zip(1..) {
                    self.add_blocks(&index.to_string(), &brane.factorization);
                }
            }
            Content::Spectrum { .. } => {
                self.ring.extend(system.model().variables());
                for string in &system.strings {
                    let (letter, kind) = if string.parity == Parity::Odd {
                        ("Psi", "fermion")
                    } else {
                        ("Phi", "boson")
                    };
                    let charge = string
                        .charge
                        .as_ref()
                        .map_or("none".into(), |charge| charge.0.to_string());
                    self.comments.push(format!(
                        "{}: {kind} in {}, charge {charge}",
                        system.names.of(string.variable),
                        sector_text(string.sector)
                    ));
                    self.add(
                        format!("{letter}_{}", system.names.of(string.variable)),
                        Datum::Matrix(system.shown_matrix(string)),
                    );
                }
            }
            Content::FTerms(fterms) => {
                self.ring.extend(system.parameters());
                let names: Vec<&str> = fterms
                    .terms
                    .iter()
                    .map(|&(boson, _)| system.names.of(system.strings[boson].variable))
                    .collect();
                // Comments are not wrapped, so each takes only ten names.
                self.comments.extend(
                    names
                        .chunks(10)
                        .map(|names| format!("F-terms, in order: {}", names.join(", "))),
                );
                let is_ideal = true;
                self.add("fterms", Datum::List(fterms.polynomials(), is_ideal));
            }
            Content::Superpotential(weff) => {
                self.ring.extend(system.parameters());
                self.comments
                    .extend((!weff.is_canonical()).then(|| NOT_CANONICAL.into()));
                self.add("Weff", Datum::Polynomial(weff.polynomial.clone()));
            }
            Content::Deformed(deformed) => {
                self.ring.extend(
                    system
                        .model()
                        .variables()
                        .iter()
                        .copied()
                        .chain(system.parameters()),
                );
                let matrix = deformed
                    .matrix(system)
                    .map_err(|_| Unsupported("it has too many rows for one matrix"))?;
                self.comments.push(
                    "The rows and columns are those of the branes, one after the other.".into(),
                );
                self.add(
                    "W",
                    Datum::Polynomial(&system.model().polynomial + &system.bulk),
                );
                self.add("Qdef", Datum::Matrix(matrix));
            }
            _ => {
                return Err(Unsupported(
                    "this result has a form only in .tex, .html and .json",
                ));
            }
        }
        Ok(())
    }

    fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.values.iter().flat_map(|(_, datum)| match datum {
            Datum::Polynomial(polynomial) => vec![polynomial],
            Datum::Matrix(matrix) => matrix.nonzero().collect(),
            Datum::List(polynomials, _) => polynomials.iter().collect(),
            Datum::Decimals(..) => Vec::new(),
        })
    }

    /// The variables of the ring: first those of `ring` in their order, then the others by kind and
    /// name.
    pub fn variables(&self, names: &Names) -> Vec<Variable> {
        let used = names.sorted(self.polynomials().flat_map(Polynomial::variables));
        self.ring
            .iter()
            .copied()
            .chain(used)
            .collect::<indexmap::IndexSet<_>>()
            .into_iter()
            .collect()
    }

    /// The levels of the tower of fields that the coefficients need.
    pub fn fields(&self) -> Vec<Arc<NumberField>> {
        NumberField::used_by(
            self.polynomials()
                .flat_map(|polynomial| polynomial.iter().map(|(_, coefficient)| coefficient)),
        )
    }
}

/// Why a format cannot hold a value.
#[derive(Clone, Copy, Debug)]
pub struct Unsupported(pub &'static str);
