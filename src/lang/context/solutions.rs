//! Reads a solution of polynomial equations as numbers.
//!
//! A set of conjugate solutions is stored as functions of a root of one minimal polynomial. That
//! root is adjoined only when a value is read, so the roots of all the other sets do not enlarge
//! the field.

use super::scope::Scope;
use super::state::Context;
use crate::algebra::{
    ChosenRoot, Number, NumberField, POLYNOMIALS, Polynomial, Variable, has_decimals,
};
use crate::deformation::MissingValues;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::values::operand::Operand;
use crate::lang::values::parts::no_such_part;
use crate::lang::values::value::Value;
use crate::render::{SolutionSet, Vacua, plain};

/// A point as a script sees it: a list of pairs of a variable and its value.
pub fn pairs(values: impl IntoIterator<Item = (Variable, Polynomial)>) -> Value {
    values
        .into_iter()
        .map(|(variable, value)| {
            Value::from_iter([Polynomial::from(variable).into(), value.into()])
        })
        .collect()
}

impl Context {
    /// The root of the minimal polynomial that gives the first point of a set. It is remembered, so
    /// every reading gives the same number.
    fn root_of(&mut self, set: &SolutionSet) -> Result<Number> {
        let minimal = &set.points.minimal;
        let known = self
            .scope
            .solved_roots
            .iter()
            .find(|(solved, _)| solved == minimal);
        if let Some((_, root)) = known.cloned() {
            self.hold(&root.clone().into());
            return Ok(root);
        }
        let name = self.free_name(self.scope.names.of(set.letter).to_owned());
        // In a loop, the root of the previous round is released, so that the new one can take its
        // name.
        let is_in_loop = self.frame.is_in_comprehension || !self.frame.loops.is_empty();
        if is_in_loop && self.scope.get(&name).is_some() {
            self.release_unused_roots();
        }
        self.shrink_field_before_growth(set.points.degree());
        // If the coefficients have complex values, those pick the root, and so its factor.
        let polynomial = match minimal.iter().all(has_decimals) {
            true => minimal.clone(),
            false => self.simplest_factor(set)?,
        };
        let root = self.adjoin_automatic(&name, ChosenRoot::first(polynomial))?;
        self.scope
            .solved_roots
            .push((minimal.clone(), root.clone()));
        Ok(root)
    }

    /// Chooses a factor of the minimal polynomial over the present field. With moduli or modulo a
    /// prime, there are no complex values to choose a root by. So the factor of the lowest degree
    /// is taken, and among those the one in the earliest constants. Then a factor whose constant
    /// term is minus a generator wins, and the printed form settles any tie that is left.
    fn simplest_factor(&self, set: &SolutionSet) -> Result<Vec<Number>> {
        let Scope { names, tower, .. } = &self.scope;
        let rank = |(factor, _): &(Vec<Number>, u32)| {
            let latest = NumberField::used_by(factor.iter()).pop();
            let is_generator = latest
                .as_ref()
                .is_some_and(|field| field.generator_value() == -&factor[0]);
            (
                factor.len(),
                latest.map(|field| field.level),
                !is_generator,
                plain::polynomial(names, &set.in_letter(factor)),
            )
        };
        let factors = tower.factor(&set.points.minimal, &self.control)?;
        let (simplest, _) = factors
            .into_iter()
            .min_by_key(rank)
            .expect("a polynomial has a factor");
        Ok(simplest)
    }

    /// Some of the values at the first point of a set. The indices count the unknowns, and then
    /// W_eff if it is known. Values that all conjugates share are read without adjoining a root.
    fn values_of(
        &mut self,
        set: &SolutionSet,
        wanted: std::ops::Range<usize>,
    ) -> Result<Vec<Number>> {
        let constant = |index| {
            set.points
                .plain_value(index)
                .filter(|coefficients| coefficients.len() <= 1)
                .map(|mut coefficients| coefficients.pop().unwrap_or_default())
        };
        if let Some(constants) = wanted.clone().map(constant).collect() {
            return Ok(constants);
        }
        let (polynomials, root) = (set.points.polynomials(&self.control)?, self.root_of(set)?);
        Ok(polynomials[wanted]
            .iter()
            .map(|polynomial| POLYNOMIALS.value_at(polynomial, &root))
            .collect())
    }

    /// The first solution as a point: the values of the unknowns, those that the user gave, and
    /// zero for every other parameter and symbol of the system.
    fn point_of(&mut self, vacua: &Vacua) -> Result<Vec<(Variable, Polynomial)>> {
        let found = self.values_of(&vacua.sets[0], 0..vacua.unknowns.len())?;
        let mut point: Vec<_> = vacua
            .unknowns
            .iter()
            .copied()
            .zip(found)
            .chain(vacua.given.iter().cloned())
            .collect();
        let others = vacua
            .system
            .iter()
            .flat_map(|system| [system.parameters(), system.symbols()].concat());
        let zeros: Vec<_> = others
            .filter(|variable| point.iter().all(|(known, _)| known != variable))
            .map(|variable| (variable, Number::ZERO))
            .collect();
        point.extend(zeros);
        Ok(point
            .into_iter()
            .map(|(variable, value)| (variable, value.into()))
            .collect())
    }

    /// Reads an operand as a point. It may be one set of solutions, or a list of pairs of a
    /// variable and its value.
    pub fn as_point(&mut self, operand: &Operand<'_>) -> Result<Vec<(Variable, Polynomial)>> {
        let pair = |entry: &Operand<'_>| match entry.as_list().as_deref() {
            Some([variable, value]) => Ok((
                variable.variable()?,
                value.polynomial()?.image(self.scope.tower.ground)?,
            )),
            _ => Err(entry.wrong("a pair of a variable and its value")),
        };
        match (&operand.value, operand.as_list()) {
            (Value::Vacua(vacua, _), _) if vacua.sets.len() == 1 => {
                self.point_of(vacua).at(operand.span)
            }
            (Value::Vacua(vacua, _), _) if vacua.sets.is_empty() => {
                Err(operand.invalid("there is no solution in this list"))
            }
            (Value::Vacua(..), _) => Err(operand
                .wrong("one solution")
                .help(format!("pick one: {}[1]", operand.span.text()))),
            (_, Some(entries)) => entries.iter().map(pair).collect(),
            _ => Err(operand.wrong("a solution, or a list of pairs of a variable and its value")),
        }
    }

    /// The part of a solution that a text selects, such as `"degree"`, `"weff"` or the name of an
    /// unknown. Only the first set of `vacua` is read.
    pub fn part_of_solution(&mut self, vacua: &Vacua, name: &Operand<'_>) -> Result<Value> {
        let (set, wanted, count) = (&vacua.sets[0], name.text()?, vacua.unknowns.len());
        let unknown_names: Vec<String> = vacua
            .unknowns
            .iter()
            .map(|unknown| self.scope.names.of(unknown).to_owned())
            .collect();
        let position = unknown_names.iter().position(|unknown| unknown == wanted);
        Ok(match (wanted, position) {
            ("degree", _) => set.points.degree().into(),
            ("multiplicity", _) => (set.points.multiplicity as usize).into(),
            ("minimal_polynomial", _) => set.in_letter(&set.points.minimal).into(),
            ("point", _) => pairs(self.point_of(vacua)?.into_iter().take(count)),
            ("weff", _) if vacua.has_weff() => {
                self.values_of(set, count..count + 1)?.remove(0).into()
            }
            ("weff", _) if vacua.missing.is_some() => {
                let code = if vacua.missing == Some(MissingValues::NoPotential) {
                    Code::NoPotential
                } else {
                    Code::NotComputable
                };
                return Err(
                    Diagnostic::new(code, "this vacuum has no exact value of W_eff")
                        .help(vacua.remarks()[0]),
                );
            }
            (_, Some(index)) => self.values_of(set, index..index + 1)?.remove(0).into(),
            _ => {
                let fixed = ["degree", "multiplicity", "minimal_polynomial", "point"]
                    .into_iter()
                    .chain(vacua.has_weff().then_some("weff"));
                return Err(no_such_part(
                    wanted,
                    &fixed
                        .chain(unknown_names.iter().map(String::as_str))
                        .collect::<Vec<_>>(),
                    name,
                ));
            }
        })
    }
}
