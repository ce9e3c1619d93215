//! Reads a value as the type that an operation needs, or says why it is not one.

use std::sync::Arc;

use super::value::{BraneValue, MatrixValue, Through, Value, lower};
use crate::algebra::{Ideal, Matrix, Number, Polynomial, Variable};
use crate::lang::diagnostics::cause::Cause;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::source::Span;
use crate::limits;
use crate::model::{Charge, Orbifold};
use crate::render::{Content, Mark, ShownEquation, SolutionSet, Vacua};

/// A name in a heading has at most this many bytes. It is a matter of taste: about half a line.
const LONGEST_SHORT_NAME: usize = 40;

/// A value with the place where it is written.
#[derive(Clone)]
pub struct Operand<'a> {
    pub value: Value,
    pub span: &'a Span,
}

impl<'a> Operand<'a> {
    /// The error for a value of the wrong type. `expected` comes with its article.
    pub fn wrong(&self, expected: &str) -> Diagnostic {
        Diagnostic::new(
            Code::WrongType,
            format!("expected {expected}, but this is {}", self.value.kind()),
        )
        .at(self.span)
    }

    /// The error for a value that has the right type, but is not admitted.
    pub fn invalid(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::InvalidArgument, message).at(self.span)
    }

    /// A name for the value in a heading: its source text if that is short, and else `otherwise`.
    pub fn short_name(&self, otherwise: &str) -> String {
        let text = Some(self.span.text())
            .filter(|text| text.len() <= LONGEST_SHORT_NAME && !text.contains('\n'));
        text.unwrap_or(otherwise).to_owned()
    }

    /// A name for the brane at `index` among those that this operand lists: its declared name if it
    /// has one, and else one made from the source text.
    pub fn title_of(&self, brane: &Value, index: usize) -> String {
        match (brane, &self.value) {
            (
                Value::Brane(BraneValue {
                    name: Some(name), ..
                }),
                _,
            ) => name.clone(),
            (
                Value::Brane(BraneValue {
                    name_before_labels: Some(name),
                    factorization,
                    ..
                }),
                _,
            ) => format!("{name} {:?}", factorization.labels().concat()),
            (_, Value::List(_)) => format!("{}[{}]", self.short_name("branes"), index + 1),
            _ => self.short_name("brane"),
        }
    }

    /// The polynomial and its mark, for a value that serves as one: a polynomial, a bulk
    /// deformation or W_eff.
    pub fn as_polynomial(&self) -> Option<(Arc<Polynomial>, Mark)> {
        match &self.value {
            Value::Polynomial(polynomial, mark) => Some((polynomial.clone(), *mark)),
            Value::Bulk(bulk) => Some((Arc::new(bulk.polynomial.clone()), Mark::NONE)),
            Value::Report(report) => match &report.content {
                Content::Superpotential(weff) => Some((
                    Arc::new(weff.polynomial.clone()),
                    weff.extent.truncation().into(),
                )),
                _ => None,
            },
            _ => None,
        }
    }

    /// The lowest order at which something in the value was truncated.
    pub fn through(&self) -> Through {
        self.mark().through
    }

    pub fn mark(&self) -> Mark {
        self.value.mark()
    }

    /// Reads a polynomial with its mark, which says whether it is a truncated series.
    pub fn series(&self) -> Result<(Arc<Polynomial>, Mark)> {
        self.as_polynomial()
            .ok_or_else(|| self.wrong("a polynomial"))
    }

    pub fn polynomial(&self) -> Result<Polynomial> {
        Ok(Arc::unwrap_or_clone(self.series()?.0))
    }

    pub fn number(&self) -> Result<Number> {
        self.as_polynomial()
            .and_then(|(polynomial, _)| polynomial.as_number())
            .ok_or_else(|| self.wrong("a number"))
    }

    pub fn rational(&self) -> Result<Number> {
        Some(self.number()?)
            .filter(Number::is_rational)
            .ok_or_else(|| self.invalid("expected a rational number, but this is not one"))
    }

    pub fn charge(&self) -> Result<Charge> {
        Ok(Charge(self.rational()?.to_rational().unwrap_or_default()))
    }

    pub fn integer(&self) -> Result<i64> {
        let number = self.number()?;
        match (number.to_integer(), number.to_rational()) {
            (Some(integer), _) => Ok(integer),
            (None, Some(large)) if large.is_integer() => Err(limits::INDEX).at(self.span),
            _ => Err(Cause::NotAnInteger(number)).at(self.span),
        }
    }

    /// Reads an integer of any size.
    pub fn large_integer(&self) -> Result<num_bigint::BigInt> {
        match self
            .number()?
            .to_rational()
            .filter(|value| value.is_integer())
        {
            Some(value) => Ok(value.to_integer()),
            None => self.integer().map(Into::into),
        }
    }

    pub fn natural(&self) -> Result<u64> {
        u64::try_from(self.integer()?).map_err(|_| self.invalid("this cannot be negative"))
    }

    /// Reads a position from 1 to `count`, and returns it counted from 0. `what` is the noun for
    /// the things counted, as the error has it.
    pub fn position(&self, count: usize, what: &str) -> Result<usize> {
        let position = self.integer()?;
        let inside = usize::try_from(position)
            .ok()
            .filter(|position| (1..=count).contains(position));
        let message =
            || format!("there is no {what} {position}: they are numbered from 1 to {count}");
        inside
            .map(|position| position - 1)
            .ok_or_else(|| Diagnostic::new(Code::OutOfRange, message()).at(self.span))
    }

    pub fn variable(&self) -> Result<Variable> {
        self.as_polynomial()
            .and_then(|(polynomial, _)| polynomial.as_variable())
            .ok_or_else(|| self.wrong("a variable or a parameter"))
    }

    /// Reads a truth value. The result of `verify` is true if no check failed.
    pub fn truth(&self) -> Result<bool> {
        match &self.value {
            Value::Truth(truth, _) => Ok(*truth),
            Value::Report(report) => match &report.content {
                Content::Verification {
                    result: verification,
                    ..
                } => Ok(verification.failures.is_empty()),
                _ => Err(self.wrong("a condition")),
            },
            _ => Err(self.wrong("a condition")),
        }
    }

    pub fn text(&self) -> Result<&str> {
        if let Value::Text(text) = &self.value {
            Ok(text)
        } else {
            Err(self.wrong("a text in double quotes"))
        }
    }

    pub fn group(&self) -> Result<&Arc<Orbifold>> {
        match &self.value {
            Value::Orbifold(group) => Ok(group),
            _ => Err(self.wrong("an orbifold group")),
        }
    }

    pub fn equation(&self) -> Result<Arc<ShownEquation>> {
        match &self.value {
            Value::Equation(shown) => Ok(shown.clone()),
            _ => Err(self.wrong("the result of `picard_fuchs`")),
        }
    }

    /// The elements of a list, the rows of a matrix, the generators of an ideal, and the like.
    pub fn as_list(&self) -> Option<Vec<Operand<'a>>> {
        let polynomials = |polynomials: &[Polynomial], mark| {
            polynomials
                .iter()
                .map(|entry| Value::Polynomial(Arc::new(entry.clone()), mark))
                .collect::<Vec<_>>()
        };
        let values = match &self.value {
            Value::List(list) => list.items.clone(),
            Value::Matrix(value) => (0..value.matrix.rows())
                .map(|row| {
                    polynomials(
                        &value.matrix.row(row).cloned().collect::<Vec<_>>(),
                        value.mark,
                    )
                    .into_iter()
                    .collect()
                })
                .collect(),
            Value::Ideal(ideal) => polynomials(&ideal.generators, ideal.through.into()),
            Value::Equation(shown) => polynomials(&shown.elements(), Mark::NONE),
            Value::Vacua(vacua, system) if !vacua.is_single => {
                let single = |set: &Arc<SolutionSet>| Vacua {
                    sets: vec![set.clone()],
                    is_single: true,
                    ..(**vacua).clone()
                };
                vacua
                    .sets
                    .iter()
                    .map(|set| Value::Vacua(Arc::new(single(set)), system.clone()))
                    .collect()
            }
            Value::Summands(summands) => summands
                .copies
                .iter()
                .map(|&(_, copies)| Value::from(copies).with_mark(summands.mark))
                .collect(),
            Value::Report(report) => match &report.content {
                Content::FTerms(fterms) => {
                    polynomials(&fterms.polynomials(), fterms.extent.truncation().into())
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(
            values
                .into_iter()
                .map(|value| Operand {
                    value,
                    span: self.span,
                })
                .collect(),
        )
    }

    pub fn list(&self) -> Result<Vec<Operand<'a>>> {
        self.as_list().ok_or_else(|| self.wrong("a list"))
    }

    /// The value itself, or its elements if it is a list, at any depth.
    pub fn spliced(&self) -> Vec<Operand<'a>> {
        match &self.value {
            Value::List(list) => list
                .items
                .iter()
                .flat_map(|value| {
                    Operand {
                        value: value.clone(),
                        span: self.span,
                    }
                    .spliced()
                })
                .collect(),
            _ => vec![self.clone()],
        }
    }

    pub fn integers(&self) -> Result<Vec<i64>> {
        self.spliced().iter().map(Operand::integer).collect()
    }

    /// Reads one number, or a list of them.
    pub fn numbers(&self) -> Result<Vec<Number>> {
        self.spliced().iter().map(Operand::number).collect()
    }

    /// The matrix of a value that serves as one: a matrix, a brane, Q_def or a list of rows. It is
    /// an error if such rows make no matrix.
    pub fn as_matrix(&self) -> Result<Option<MatrixValue>> {
        Ok(match &self.value {
            Value::Matrix(value) => Some(value.clone()),
            Value::Brane(brane) => Some(MatrixValue {
                mark: brane.mark,
                ..brane.factorization.matrix.clone().into()
            }),
            Value::Report(report) => match &report.content {
                Content::Deformed(deformed) => Some(MatrixValue {
                    mark: deformed.extent.truncation().into(),
                    ..deformed.matrix(&report.system).at(self.span)?.into()
                }),
                _ => None,
            },
            Value::List(list)
                if !list.items.is_empty()
                    && list.items.iter().all(|row| matches!(row, Value::List(_))) =>
            {
                Some(self.rows_as_matrix()?)
            }
            _ => None,
        })
    }

    pub fn matrix(&self) -> Result<MatrixValue> {
        self.as_matrix()?.ok_or_else(|| {
            self.wrong("a matrix")
                .help("a matrix is a list of rows: [[0, x], [x^4, 0]]")
        })
    }

    /// Reads a block of a factorization. A polynomial is a 1 x 1 matrix, and an empty list a 0 x 0
    /// one.
    pub fn block(&self) -> Result<Arc<Matrix>> {
        Ok(match self.as_polynomial() {
            Some((polynomial, _)) => Arc::new(Matrix::scalar(1, &polynomial)),
            None if self.as_list().is_some_and(|items| items.is_empty()) => {
                Arc::new(Matrix::zero(0, 0))
            }
            None => self.matrix()?.matrix,
        })
    }

    /// Reads a list of rows as a matrix. The entries can be blocks, beside which a polynomial is a
    /// multiple of the identity.
    pub fn rows_as_matrix(&self) -> Result<MatrixValue> {
        let rows: Vec<Vec<Operand<'_>>> = self
            .list()?
            .iter()
            .map(Operand::list)
            .collect::<Result<_>>()?;
        let count = rows.first().map_or(0, Vec::len);
        let misfit = |message: String| Diagnostic::new(Code::WrongShape, message).at(self.span);
        if let Some(row) = rows.iter().position(|row| row.len() != count || count == 0) {
            return Err(misfit(format!(
                "the rows of a matrix must be equally long and not empty, but row 1 has {count} \
                 entries and row {} has {}",
                row + 1,
                rows[row].len()
            )));
        }
        let shape = |entry: &Operand<'_>| {
            if let Value::Matrix(block) = &entry.value {
                Some(block.matrix.shape())
            } else {
                None
            }
        };
        // A row of blocks is as high as its first matrix, and a column as wide. Without a matrix,
        // that size is 1.
        let heights: Vec<usize> = rows
            .iter()
            .map(|row| row.iter().find_map(shape).map_or(1, |(height, _)| height))
            .collect();
        let widths: Vec<usize> = (0..count)
            .map(|column| {
                rows.iter()
                    .find_map(|row| shape(&row[column]))
                    .map_or(1, |(_, width)| width)
            })
            .collect();
        let (height, width) = (heights.iter().sum::<usize>(), widths.iter().sum::<usize>());
        limits::MATRIX_SIZE.admit(height.max(width)).at(self.span)?;
        let (mut matrix, mut top) = (Matrix::zero(height, width), 0);
        for (row, &height) in rows.iter().zip(&heights) {
            let mut left = 0;
            for (entry, &width) in row.iter().zip(&widths) {
                let block = match &entry.value {
                    Value::Matrix(block) => block.matrix.clone(),
                    _ => Arc::new(Matrix::scalar(height, &entry.series()?.0)),
                };
                // The polynomial 0 fills a block of any shape, and any other polynomial only a
                // square.
                if block.shape() != (height, width) && (shape(entry).is_some() || !block.is_zero())
                {
                    return Err(misfit(
                        "the blocks of this matrix do not fit together".into(),
                    ));
                }
                matrix.set_block((top, left), &block);
                left += width;
            }
            top += height;
        }
        Ok(MatrixValue {
            mark: self.mark(),
            ..matrix.into()
        })
    }

    /// The ideal of a value that knows its ring: an ideal, F-terms, or a list that came from those.
    pub fn as_ideal(&self) -> Option<Arc<Ideal>> {
        match &self.value {
            Value::Ideal(ideal) => Some(ideal.clone()),
            Value::List(list) => list.ideal.clone(),
            Value::Report(report) => match &report.content {
                Content::FTerms(fterms) => Some(Arc::new(fterms.ideal(&report.system))),
                _ => None,
            },
            _ => None,
        }
    }

    /// Reads an ideal as `as_ideal` does, or makes one from a polynomial or from nested lists of
    /// them.
    pub fn ideal(&self) -> Result<Arc<Ideal>> {
        if let Some(ideal) = self.as_ideal() {
            return Ok(ideal);
        }
        if let Some((polynomial, Mark { through, .. })) = self.as_polynomial() {
            return Ok(Arc::new(Ideal {
                has_all_variables: through.is_none(),
                ..Ideal::new(vec![Arc::unwrap_or_clone(polynomial)], [], through)
            }));
        }
        let parts = self
            .as_list()
            .ok_or_else(|| self.wrong("an ideal, F-terms or polynomials"))?;
        let sum = ideal_sum(&parts)?;
        // If a truncation may hide members of the list, they can be any number of generators, in
        // any variables.
        Ok(Arc::new(match self.value.members_mark().through {
            None => sum,
            members_through => Ideal {
                through: lower(sum.through, members_through),
                most_generators: Ideal::ANY_NUMBER,
                has_all_variables: false,
                ..sum
            },
        }))
    }
}

/// The sum of some ideals, in the ring of all their variables and through the lowest of their
/// orders.
pub fn ideal_sum(parts: &[Operand<'_>]) -> Result<Ideal> {
    let parts: Vec<Arc<Ideal>> = parts.iter().map(Operand::ideal).collect::<Result<_>>()?;
    let generators = parts
        .iter()
        .flat_map(|part| part.generators.iter().cloned())
        .collect();
    let through = parts.iter().filter_map(|part| part.through).min();
    let sum = Ideal::new(
        generators,
        parts.iter().flat_map(|part| part.variables.iter().copied()),
        through,
    );
    Ok(Ideal {
        has_all_variables: parts.iter().all(|part| part.has_all_variables),
        is_ring_named: parts.iter().any(|part| part.is_ring_named),
        most_generators: parts
            .iter()
            .map(|part| part.most_generators)
            .sum::<usize>()
            .min(Ideal::ANY_NUMBER),
        ..sum
    })
}
