//! A value as an expression of our own language, with the statements that it needs before it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use crate::algebra::{Ideal, Matrix, Monomial, Names, Number, NumberField, Polynomial, Variable};
use crate::brane::{Factorization, Parity};
use crate::deformation::{Clause, Filter, Result, System};
use crate::model::Superpotential;
use crate::periods::transcendental_moduli;
use crate::render::documents::definitions::Unsupported;
use crate::render::documents::document::Math;
use crate::render::documents::item::{Content, Item, ListOrigin, ShownEquation, Support};
use crate::render::documents::layouts::vacua::DEFAULT_DIGITS;
use crate::render::documents::mark::Mark;
use crate::render::documents::notation::plain;
use crate::render::documents::notation::plain::sector_text;
use crate::render::formats::text::Page;

/// The statements of the script so far, and the variables and irrational numbers that they use.
/// These symbols are declared at its top.
#[derive(Default)]
pub struct Script {
    /// The names of the session, and the aliases.
    pub names: Names,
    pub statements: Vec<String>,
    pub variables: Vec<Variable>,
    pub numbers: Vec<Number>,
    /// The superpotential that new branes belong to.
    pub model: Option<Polynomial>,
    /// How many names the script has generated, which numbers the next one.
    pub generated_names: usize,
    /// The underscores that follow `result` in every generated name, to keep it apart from the
    /// names of variables.
    pub suffix: String,
    /// Each variable or constant that a later one of the same name hides, with the alias that
    /// stands for it in formulas.
    pub aliases: Vec<(Variable, Variable)>,
}

pub fn listed(names: &Names, variables: &[Variable]) -> String {
    variables
        .iter()
        .map(|variable| names.of(*variable))
        .collect::<Vec<_>>()
        .join(", ")
}

/// A formula wrapped as if it began after an indent of four spaces, which is left out.
fn wrapped(names: &Names, math: &Math<'_>) -> String {
    let mut page = Page::new(96, names);
    page.put("    ");
    page.math(math);
    page.text.split_off(4)
}

impl Script {
    /// Records the variables and the irrational coefficients of a polynomial, so that they get
    /// declared.
    fn record_symbols(&mut self, polynomial: &Polynomial) {
        self.variables.extend(polynomial.variables());
        self.numbers.extend(
            polynomial
                .iter()
                .filter(|(_, coefficient)| !coefficient.is_rational())
                .map(|(_, coefficient)| coefficient.clone()),
        );
    }

    /// The variable that stands for this one in formulas, which is itself unless it is hidden.
    pub fn alias(&self, variable: Variable) -> Variable {
        self.aliases
            .iter()
            .find(|&&(hidden, _)| hidden == variable)
            .map_or(variable, |&(_, alias)| alias)
    }

    fn with_aliases(&self, polynomial: &Polynomial) -> Polynomial {
        let renamed = |monomial: &Monomial| {
            monomial
                .factors()
                .map(|(variable, exponent)| (self.alias(variable), exponent))
                .collect()
        };
        if self.aliases.is_empty() {
            polynomial.clone()
        } else {
            polynomial.map_keys(renamed)
        }
    }

    /// A call of `function`, which is `ideal` or `generators`, that restores all that is known of an
    /// ideal. `polynomials` are its generators as they are to be listed.
    fn ideal(
        &mut self,
        function: &str,
        polynomials: &[Polynomial],
        ideal: &Ideal,
        are_fterms: bool,
    ) -> String {
        self.variables.extend(&ideal.variables);
        let ring: Vec<Variable> = self
            .names
            .sorted(ideal.variables.iter().copied())
            .into_iter()
            .map(|variable| self.alias(variable))
            .collect();
        let mut arguments = vec![
            self.list(polynomials),
            format!("variables = [{}]", listed(&self.names, &ring)),
        ];
        if let Some(order) = ideal.through {
            // A truncation can hide whole generators, which start at a higher order.
            let hidden = ideal.most_generators.saturating_sub(polynomials.len());
            arguments.push(format!("order = {order}"));
            arguments.extend((hidden > 0).then(|| format!("hidden = {hidden}")));
            arguments.extend((!ideal.has_all_variables).then(|| "open_ring = true".into()));
        }
        arguments.extend(are_fterms.then(|| "fterms = true".into()));
        format!("{function}({})", arguments.join(", "))
    }

    fn polynomial(&mut self, polynomial: &Polynomial) -> String {
        self.record_symbols(polynomial);
        wrapped(
            &self.names,
            &Math::polynomial(self.with_aliases(polynomial)),
        )
    }

    fn matrix(&mut self, matrix: &Matrix) -> String {
        matrix
            .nonzero()
            .for_each(|entry| self.record_symbols(entry));
        if matrix.is_empty() {
            "identity(0)".into()
        } else {
            format!(
                "\n    {}",
                wrapped(
                    &self.names,
                    &Math::Matrix(Cow::Owned(matrix.map(|entry| self.with_aliases(entry))))
                )
            )
        }
    }

    fn list(&mut self, polynomials: &[Polynomial]) -> String {
        format!(
            "[{}]",
            polynomials
                .iter()
                .map(|polynomial| format!("\n    {}", self.polynomial(polynomial)))
                .collect::<Vec<_>>()
                .join(",")
        )
    }

    /// Adds the statement `keyword NAME definition` with a generated name, and returns that name.
    /// With the stem `W` the name is like `result_W1`. `definition` follows it without a space.
    fn declare(&mut self, keyword: &str, stem: &str, definition: &str) -> String {
        self.generated_names += 1;
        let name = format!("result{}_{stem}{}", self.suffix, self.generated_names);
        self.statements
            .push(format!("{keyword} {name}{definition}"));
        name
    }

    /// An expression for a brane. If its superpotential or its group is known, this declares them
    /// and the brane, and gives the name.
    fn brane(
        &mut self,
        factorization: &Factorization,
        model: Option<&Arc<Superpotential>>,
    ) -> String {
        let (e, j) = factorization.blocks();
        // E and J alone restore the matrix only if all its even rows come before the odd ones.
        let is_in_blocks = factorization.parities.is_sorted();
        let mut value = if is_in_blocks {
            format!("factorization({},{})", self.matrix(&e), self.matrix(&j))
        } else {
            self.matrix(&factorization.matrix)
        };
        // Labels need a declared group, and that needs a superpotential.
        let coordinates = model
            .map(|model| model.variables())
            .or(factorization.group().map(|group| &group.variables[..]));
        let Some(variables) = coordinates else {
            return value;
        };
        if self.model.as_ref() != Some(&factorization.potential) {
            let weights = model.and_then(|model| model.weights.as_ref());
            let weights = weights.map(|weights| {
                format!(" weights {:?}", weights.variables)
                    .replace('[', "(")
                    .replace(']', ")")
            });
            let definition = format!(
                "({}) = {}{}",
                listed(&self.names, variables),
                self.polynomial(&factorization.potential),
                weights.unwrap_or_default()
            );
            self.declare("superpotential", "W", &definition);
            self.model = Some(factorization.potential.clone());
        }
        if let Some(group) = factorization.group() {
            let group = self.declare("orbifold", "G", &format!(" = {}", plain::generators(group)));
            value = format!(
                "equivariant({value}, {group}, {:?})",
                factorization.labels()
            );
        }
        self.declare("brane", "Q", &format!(" = {value}"))
    }

    /// Declares a system and returns its name. Its states are declared with their matrices, so the
    /// names and the bases do not depend on where the script runs.
    fn system(&mut self, system: &System) -> String {
        let branes: Vec<String> = system
            .branes()
            .iter()
            .map(|brane| self.brane(&brane.factorization, Some(&brane.superpotential)))
            .collect();
        let mut lines = Vec::new();
        let clauses = &system.specification.clauses;
        let only_declared = clauses
            .iter()
            .any(|clause| matches!(clause, Clause::Only(Filter::Declared)));
        for string in &system.strings {
            // Under `only declared`, declaring a fermion would switch it on.
            if only_declared && !string.is_on {
                continue;
            }
            let keyword = if string.parity == Parity::Odd {
                "fermion"
            } else {
                "boson"
            };
            let matrix = self.matrix(&system.shown_matrix(string));
            let (name, sector) = (self.names.of(string.variable), sector_text(string.sector));
            lines.push(format!("{keyword} {name} in {sector} = {matrix}"));
        }
        for clause in clauses {
            lines.push(match clause {
                // The loop above has declared the states.
                Clause::State { .. } => continue,
                Clause::Choice {
                    monomial,
                    sector,
                    matrix,
                } => {
                    let monomial = plain::polynomial(
                        &self.names,
                        &Polynomial::term(Monomial::clone(monomial), Number::ONE),
                    );
                    format!(
                        "choose {monomial} in {} = {}",
                        sector_text(*sector),
                        self.matrix(matrix)
                    )
                }
                Clause::Bulk(bulk) => {
                    let definition = format!(
                        "({}) = {}",
                        listed(&self.names, &bulk.parameters),
                        self.polynomial(&bulk.polynomial)
                    );
                    format!("bulk {}", self.declare("bulk", "B", &definition))
                }
                Clause::Only(Filter::Declared) => "only declared".into(),
                Clause::Only(Filter::Charge(orderings, bound)) => {
                    let relation = match orderings[..] {
                        [Ordering::Less] => "<",
                        [Ordering::Greater] => ">",
                        [Ordering::Less, Ordering::Equal] => "<=",
                        [Ordering::Greater, Ordering::Equal] => ">=",
                        [Ordering::Equal] => "==",
                        _ => "!=",
                    };
                    format!("only charge {relation} {}", bound.0)
                }
            });
        }
        self.declare(
            "system",
            "S",
            &format!(" = {} {{\n  {}\n}}", branes.join(", "), lines.join("\n  ")),
        )
    }

    /// One number, or the list of several.
    fn one_or_list(&mut self, numbers: Vec<Number>) -> String {
        match &Vec::from_iter(numbers.into_iter().map(Polynomial::from))[..] {
            [single] => self.polynomial(single),
            several => self.list(several),
        }
    }

    /// The call that computes an equation again from its family, or else types it.
    fn equation(&mut self, shown: &ShownEquation) -> String {
        let (system, mut options) = (&shown.equation, Vec::new());
        let subject = match &system.family {
            Some(family) => match &family.brane {
                Some(brane) => self.brane(&brane.factorization, Some(&family.model)),
                None => self.polynomial(&family.model.polynomial),
            },
            None => self.list(&shown.elements()),
        };
        options.push((
            "coordinate",
            self.one_or_list(system.coordinates.functions.clone()),
        ));
        if system.family.is_some() {
            options.push(("volume", self.polynomial(&system.volume.clone().into())));
        } else {
            let right_sides = system
                .equations
                .iter()
                .map(|equation| equation.right_side.clone());
            options.push(("right_side", self.one_or_list(right_sides.collect())));
            if !shown.is_ordinary() {
                let thetas =
                    Vec::from_iter(shown.theta.iter().map(|&theta| Polynomial::from(theta)));
                options.push(("theta", self.list(&thetas)));
            }
        }
        let varying = &system.coordinates.moduli.0;
        if transcendental_moduli(system.defining_numbers()).len() > varying.len() {
            options.push((
                "along",
                self.one_or_list(varying.iter().map(NumberField::generator_value).collect()),
            ));
        }
        let options = options
            .iter()
            .map(|(name, value)| format!(", {name} = {value}"));
        format!("picard_fuchs({subject}{})", String::from_iter(options))
    }

    /// An expression for a value that also restores its mark: its truncation, and whether it is
    /// generic.
    pub fn expression(&mut self, item: &Item) -> Result<String, Unsupported> {
        // This is the part of the mark that the expression does not restore by itself. An ideal gets
        // its order as an argument, and most reports are computed again.
        let mark = match item {
            Item::List(_, origin) if origin.ideal.is_some() => origin.members.with_through(None),
            Item::List(_, origin) => origin.members,
            Item::Polynomial(..)
            | Item::Matrix(..)
            | Item::Cokernel(..)
            | Item::Truth(..)
            | Item::Brane(..) => item.mark(),
            Item::Report(report)
                if matches!(
                    report.content,
                    Content::Superpotential(_) | Content::Deformed(_)
                ) =>
            {
                item.mark()
            }
            _ => Mark::NONE,
        };
        let mut terms = self.unmarked_expression(item)?;
        if mark.is_generic {
            terms = format!("known_generically({terms})");
        }
        Ok(match mark.through {
            Some(order) => format!("known_through({terms}, {order})"),
            None => terms,
        })
    }

    fn unmarked_expression(&mut self, item: &Item) -> Result<String, Unsupported> {
        Ok(match item {
            Item::Polynomial(polynomial, _) => self.polynomial(polynomial),
            Item::Matrix(matrix, _) => self.matrix(matrix),
            Item::Cokernel(matrix, _) => format!("cokernel({})", self.matrix(matrix)),
            Item::Text(text) => format!("\"{}\"", text.replace('"', "\"\"")),
            Item::Truth(truth, _) => truth.to_string(),
            Item::List(
                items,
                ListOrigin {
                    ideal: Some(ideal),
                    are_fterms,
                    ..
                },
            ) => {
                let polynomial = |item: &Item| {
                    if let Item::Polynomial(generator, _) = item {
                        Some((**generator).clone())
                    } else {
                        None
                    }
                };
                self.ideal(
                    "generators",
                    &items.iter().filter_map(polynomial).collect::<Vec<_>>(),
                    ideal,
                    *are_fterms,
                )
            }
            Item::List(items, _) | Item::Line(items) => format!(
                "[{}]",
                items
                    .iter()
                    .map(|item| self.expression(item))
                    .collect::<Result<Vec<_>, _>>()?
                    .join(",\n    ")
            ),
            Item::Ideal(ideal) => {
                let are_fterms = false;
                self.ideal("ideal", &ideal.generators, ideal, are_fterms)
            }
            Item::Brane(factorization, model, _) => self.brane(factorization, model.as_ref()),
            Item::Equation(shown) => self.equation(shown),
            Item::Approximate(number) => {
                let ([real, imaginary], radius) = number.value.centre_and_radius();
                let parts = if number.value.ball.is_real {
                    real
                } else {
                    format!("{real}, {imaginary}")
                };
                let (radius, digits) = (radius.replace('e', "*10^"), number.value.digits);
                format!("approximate({parts}, radius = {radius}, digits = {digits})")
            }
            Item::Figure(_) => {
                return Err(Unsupported(
                    "a picture goes to .svg, .tikz, .tex, .html or .json",
                ));
            }
            Item::Vacua(vacua) => {
                // Which solutions are conjugate depends on the field, so all its constants are declared.
                self.numbers.extend(
                    vacua
                        .numbers()
                        .filter(|number| !number.is_rational())
                        .cloned(),
                );
                let are_fterms = false;
                let mut arguments = vec![match &vacua.system {
                    Some(system) => self.system(system),
                    None => self.ideal(
                        "ideal",
                        &vacua.equations.generators,
                        &vacua.equations,
                        are_fterms,
                    ),
                }];
                for (variable, value) in &vacua.given {
                    let value = self.polynomial(&value.clone().into());
                    arguments.push(format!("{} = {value}", self.names.of(variable)));
                }
                arguments.extend(
                    (vacua.digits != DEFAULT_DIGITS).then(|| format!("digits = {}", vacua.digits)),
                );
                let place = vacua
                    .sets
                    .first()
                    .filter(|_| vacua.is_single)
                    .map(|set| format!("[{}]", set.number));
                format!(
                    "{}({}){}",
                    vacua.command(),
                    arguments.join(", "),
                    place.unwrap_or_default()
                )
            }
            Item::Orbifold(_) | Item::Summands(_) => {
                return Err(Unsupported("it has no form as a value of its own"));
            }
            Item::Report(report) => match &report.content {
                Content::System => self.system(&report.system),
                Content::FTerms(fterms) => {
                    let are_fterms = true;
                    self.ideal(
                        "generators",
                        &fterms.polynomials(),
                        &fterms.ideal(&report.system),
                        are_fterms,
                    )
                }
                Content::Superpotential(weff) => self.polynomial(&weff.polynomial),
                Content::Deformed(deformed) => self.matrix(
                    &deformed
                        .matrix(&report.system)
                        .map_err(|_| Unsupported("it has too many rows for one matrix"))?,
                ),
                // Any other report is written as the command that computes it again.
                content => {
                    let order = item
                        .truncation()
                        .map_or(String::new(), |order| format!(", order = {order}"));
                    let reduced = if report.reduced {
                        ", reduced = true"
                    } else {
                        ""
                    };
                    let all = if matches!(content, Content::Products(products) if products.all_states)
                    {
                        ", all = true"
                    } else {
                        ""
                    };
                    let local = if matches!(report.support, Support::Origin) {
                        ", local = true"
                    } else {
                        ""
                    };
                    format!(
                        "{}({}{order}{reduced}{all}{local})",
                        content.command(),
                        self.system(&report.system)
                    )
                }
            },
        })
    }
}
