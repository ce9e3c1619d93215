//! Lays solutions out, and gives numbers their decimal values.

use crate::algebra::{Decimal, Names, Number, NumberField, Polynomial, decimal, has_decimals};
use crate::control::Control;
use crate::deformation::MissingValues;
use crate::render::documents::document::{Block, Document, Math, folded};
use crate::render::documents::item::{Item, SolutionSet, Vacua};
use crate::render::documents::mark::Mark;
use crate::render::documents::notation::plain;
use crate::render::documents::phrases::{plural, variable_name};

/// The digits of a decimal value, unless others are asked for.
pub const DEFAULT_DIGITS: u32 = 15;

/// The decimal value of an algebraic number that is shown alone, if that is quick to find.
pub fn decimal_beside(item: &Item) -> Option<Decimal> {
    let Item::Polynomial(polynomial, Mark { through: None, .. }) = item else {
        return None;
    };
    let number = polynomial
        .as_number()
        .filter(|number| !number.is_rational() && has_decimals(number))?;
    let levels = NumberField::used_by([&number].into_iter());
    // Nobody asked for this value, and its computation cannot be interrupted. The bounds are rough
    // guesses at what takes no noticeable time. Beyond them the user can call `decimal`.
    let is_small = levels.iter().all(|field| field.degree() <= 64)
        && levels
            .iter()
            .flat_map(|field| &field.relation)
            .chain([&number])
            .all(|number| number.bits() <= 2_000);
    if !is_small {
        return None;
    }
    decimal(&number, DEFAULT_DIGITS, &Control::default()).ok()
}

/// A decimal for a table, with a space in place of each sign of multiplication.
fn decimal_cell(value: &Decimal) -> Math<'static> {
    Math::marks(value.to_string().replace('*', " "))
}

impl SolutionSet {
    /// The polynomial with these coefficients, in the letter that stands for the root.
    pub fn in_letter(&self, coefficients: &[Number]) -> Polynomial {
        Polynomial::univariate(coefficients, self.letter)
    }

    /// One of the values at a solution, as a polynomial in the root, and whether that is still to
    /// be divided by the common denominator.
    pub fn value(&self, index: usize) -> (Polynomial, bool) {
        match self.points.plain_value(index) {
            Some(plain) => (self.in_letter(&plain), false),
            None => (self.in_letter(&self.points.numerators[index]), true),
        }
    }
}

impl Vacua {
    pub fn command(&self) -> &'static str {
        if self.system.is_some() {
            "vacua"
        } else {
            "solve"
        }
    }

    /// Whether the values at each solution end with that of W_eff.
    pub fn has_weff(&self) -> bool {
        self.system.is_some() && self.missing.is_none()
    }

    /// The number of distinct solutions, without multiplicities.
    pub fn count(&self) -> usize {
        self.sets.iter().map(|set| set.points.degree()).sum()
    }

    /// The coefficients of the equations, the solutions and the system, and the given values. They
    /// determine the field.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let equations = self
            .equations
            .generators
            .iter()
            .flat_map(|equation| equation.iter().map(|(_, coefficient)| coefficient));
        let found = self.sets.iter().flat_map(|set| {
            set.points
                .minimal
                .iter()
                .chain(set.points.numerators.iter().flatten())
        });
        let system = self.system.iter().flat_map(|system| system.numbers());
        equations
            .chain(found)
            .chain(system)
            .chain(self.given.iter().map(|(_, value)| value))
    }

    pub fn remarks(&self) -> Vec<&'static str> {
        let missing = self.missing.map(|reason| match reason {
            MissingValues::NoPotential => "This system has no W_eff.",
            MissingValues::InfiniteSeries => {
                "The canonical W_eff is not known to end, so it has no exact values here."
            }
            MissingValues::SmallCharacteristic => "W_eff needs a larger characteristic.",
        });
        let lacks_positive_weights = self
            .system
            .as_ref()
            .is_some_and(|system| system.positive.is_none());
        missing
            .into_iter()
            .chain(lacks_positive_weights.then_some(
                "Not all weights are positive, so `at` must confirm that a solution is a brane.",
            ))
            .collect()
    }

    /// The table at the top. It has one row for each solution if W_eff has decimal values, and
    /// otherwise one for each set.
    fn overview(&self) -> Block<'static> {
        let has_values = self.has_weff() && self.sets.iter().all(|set| set.decimals.is_some());
        let mut rows = Vec::new();
        for set in &self.sets {
            // The middle column numbers the point, or counts the points if the row is a whole set.
            let row = |point_or_count: usize| {
                vec![
                    Math::marks(set.number),
                    Math::marks(point_or_count),
                    Math::marks(set.points.multiplicity),
                ]
            };
            match set.decimals.as_ref().filter(|_| has_values) {
                Some(decimals) => rows.extend(decimals.iter().zip(1..).map(|(values, place)| {
                    [row(place), vec![decimal_cell(&values[self.unknowns.len()])]].concat()
                })),
                None => rows.push(row(set.points.degree())),
            }
        }
        Block::Table(
            if has_values {
                vec!["set", "point", "multiplicity", "effective superpotential"]
            } else {
                vec!["set", "points", "multiplicity"]
            },
            rows,
        )
    }

    /// The section on one set of conjugates: its minimal polynomial, its exact values and their
    /// decimals.
    fn of_set(&self, set: &SolutionSet, names: &Names) -> Document<'static> {
        let (degree, letter) = (set.points.degree(), names.of(set.letter));
        let count = if degree == 1 {
            "1 point".into()
        } else {
            format!("{degree} points, one for each root {letter}")
        };
        let mut blocks = Vec::from_iter((degree > 1).then(|| {
            Block::Equation(
                Math::marks(0),
                Math::polynomial(set.in_letter(&set.points.minimal)),
            )
        }));
        let labels = self
            .unknowns
            .iter()
            .map(|&unknown| variable_name(names, unknown))
            .chain(self.has_weff().then(|| Math::name("W_eff")));
        let values: Vec<_> = labels
            .enumerate()
            .map(|(index, label)| (label, set.value(index)))
            .collect();
        if values.iter().any(|(_, (_, is_quotient))| *is_quotient) {
            blocks.push(Block::Equation(
                Math::words("denominator"),
                Math::polynomial(set.in_letter(&set.points.denominator)),
            ));
        }
        for (label, (value, is_quotient)) in values {
            let left = if is_quotient {
                Math::Row(vec![label, Math::words(" * denominator")])
            } else {
                label
            };
            blocks.push(Block::Equation(left, Math::polynomial(value)));
        }
        // The exact values have up to `degree` terms each. The bound is a matter of taste.
        if degree > 8 {
            blocks = folded("The exact values", blocks);
        }
        let is_rational = degree == 1
            && set
                .points
                .numerators
                .iter()
                .flatten()
                .all(Number::is_rational);
        if let Some(decimals) = set.decimals.as_ref()
            && !is_rational
        {
            let rows = decimals
                .iter()
                .zip(1..)
                .flat_map(|(values, place): (_, usize)| {
                    self.unknowns
                        .iter()
                        .zip(values)
                        .map(move |(&unknown, value)| {
                            vec![
                                Math::marks(place),
                                variable_name(names, unknown),
                                decimal_cell(value),
                            ]
                        })
                });
            blocks.extend(folded(
                "The decimal values",
                [Block::Table(
                    vec!["point", "unknown", "value"],
                    rows.collect(),
                )],
            ));
        }
        blocks.insert(0, Block::Subheading(format!("Set {}: {count}", set.number)));
        blocks
    }

    /// All solutions: an overview, and a section for each set. `generic` holds words such as "for
    /// generic a" for the heading, if there are free moduli.
    pub fn document(&self, names: &Names, generic: Option<String>) -> Document<'static> {
        let (title, noun) = if self.system.is_some() {
            ("Vacua", "isolated solution")
        } else {
            ("Solutions", "solution")
        };
        let generic = generic.map_or(String::new(), |words| format!(", {words}"));
        let mut blocks = vec![Block::Heading(format!(
            "{title} of {} (exact{generic})",
            self.name
        ))];
        let given: Vec<String> = self
            .given
            .iter()
            .map(|(parameter, value)| {
                format!("{} = {}", names.of(parameter), plain::number(names, value))
            })
            .collect();
        let place = if given.is_empty() {
            String::new()
        } else {
            format!(" at {}", given.join(", "))
        };
        blocks.push(Block::Note(match self.sets.len() {
            0 => format!("There is no solution{place}."),
            sets => format!(
                "{}{place}, in {} of conjugates.",
                plural(self.count(), noun),
                plural(sets, "set")
            ),
        }));
        blocks.extend(
            self.remarks()
                .into_iter()
                .map(|remark| Block::Note(remark.into())),
        );
        blocks.extend((!self.sets.is_empty()).then(|| self.overview()));
        blocks.extend(self.sets.iter().flat_map(|set| self.of_set(set, names)));
        blocks
    }
}
