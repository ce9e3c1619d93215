//! Expanded sums such as `-1/3*u^3 + 2*u*v`, and rows of them. They stay text until they are
//! evaluated, and are then read term by term, so that a large exported file needs little memory.

use std::sync::Arc;

use super::builder::decimal;
use super::lexicon::normalized;
use super::tree::{Expression, Form, PlainText};
use crate::lang::diagnostics::diagnostic::{Located, Result};
use crate::lang::source::{Source, Span};

/// A slice of a `PlainText`: a sum, or a term or factor of one. `start` is its offset in the
/// source.
#[derive(Clone, Copy)]
pub struct PlainSum<'a> {
    text: &'a str,
    start: usize,
    source: &'a Arc<Source>,
}

impl PlainText {
    pub fn as_sum(&self) -> PlainSum<'_> {
        PlainSum {
            text: &self.text,
            start: self.span.start,
            source: &self.span.source,
        }
    }

    /// The entries of a row `[a, b, ...]`. The text must be a `plain_row`, with its brackets.
    pub fn entries(&self) -> impl Iterator<Item = PlainSum<'_>> {
        let inner = PlainSum {
            text: &self.text[1..self.text.len() - 1],
            start: self.span.start + 1,
            ..self.as_sum()
        };
        inner
            .split(|character| character == ',')
            .map(|(_, entry)| entry)
    }
}

impl<'a> PlainSum<'a> {
    /// Splits at separators of one byte. Gives each part that is not blank, with the separator
    /// before it.
    fn split(
        self,
        is_separator: fn(char) -> bool,
    ) -> impl Iterator<Item = (Option<char>, PlainSum<'a>)> {
        let mut offset = 0;
        self.text.split(is_separator).filter_map(move |part| {
            let (separator, start) = (self.text[..offset].chars().next_back(), self.start + offset);
            offset += part.len() + 1;
            let text = part.trim_start();
            let trimmed = PlainSum {
                text: text.trim_end(),
                start: start + part.len() - text.len(),
                ..self
            };
            (!text.is_empty()).then_some((separator, trimmed))
        })
    }

    pub fn span(self) -> Span {
        Span::new(self.source, self.start, self.start + self.text.len())
    }

    /// Each term, and whether it is subtracted.
    pub fn terms(self) -> impl Iterator<Item = Result<(bool, Expression)>> {
        let terms = self.split(|character| matches!(character, '+' | '-'));
        terms.map(|(sign, term)| Ok((sign == Some('-'), term.product()?)))
    }

    /// Reads a term, whose factors are joined by `*` and `/`.
    fn product(self) -> Result<Expression> {
        let factors = self.split(|character| matches!(character, '*' | '/'));
        let factors =
            factors.map(|(operator, factor)| Ok((operator == Some('/'), factor.power()?)));
        Ok(Expression {
            form: Form::Product(factors.collect::<Result<_>>()?),
            span: self.span(),
        })
    }

    /// Reads a factor: an integer, a name, or a name with an integer exponent.
    fn power(self) -> Result<Expression> {
        let form = match self.text.split_once('^') {
            Some((base, exponent)) => {
                let exponent = PlainSum {
                    text: exponent,
                    start: self.start + base.len() + 1,
                    ..self
                };
                Form::Power(Box::new([
                    PlainSum { text: base, ..self }.power()?,
                    exponent.power()?,
                ]))
            }
            None if self.text.starts_with(|first: char| first.is_ascii_digit()) => {
                Form::Number(decimal(self.text).at(&self.span())?)
            }
            None => Form::Name(normalized(self.text)),
        };
        Ok(Expression {
            form,
            span: self.span(),
        })
    }
}
