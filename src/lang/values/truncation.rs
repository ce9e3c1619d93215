//! The mark that says that a value was made from a truncated series.
//!
//! `invoke` puts the marks of the arguments on every result, and the evaluator does so for
//! operators and loops. A function accounts for an argument itself only if its record says so.

use std::sync::Arc;

use super::value::{BraneValue, List, MatrixValue, Through, Value, lower};
use crate::algebra::Ideal;

impl Value {
    /// The lowest order at which anything in the value was truncated.
    pub fn through(&self) -> Through {
        match self {
            Value::Polynomial(_, through)
            | Value::Truth(_, through)
            | Value::Cokernel(_, through) => *through,
            Value::Matrix(value) => value.through,
            Value::Brane(brane) => brane.through,
            Value::List(list) => list.through,
            Value::Ideal(ideal) => ideal.through,
            Value::Report(report) => report.content.extent()?.truncation(),
            Value::Text(_)
            | Value::Bulk(_)
            | Value::Orbifold(_)
            | Value::System(_)
            | Value::Summands(_)
            | Value::Equation(_)
            | Value::Vacua(..)
            | Value::Function(_)
            | Value::Dormant(_)
            | Value::FTerm(..) => None,
        }
    }

    /// For a value that serves as a list: the order through which it is known which elements it
    /// has.
    pub fn members_through(&self) -> Through {
        match self {
            Value::List(list) => list.members_through,
            Value::Ideal(_) | Value::Report(_) => self.through(),
            _ => None,
        }
    }

    /// A list of which a higher order could change the members, though not their values.
    pub fn with_members_through(self, through: Through) -> Value {
        match self {
            Value::List(list) if through.is_some() => {
                let list = Arc::unwrap_or_clone(list);
                let (members_through, through) = (
                    lower(list.members_through, through),
                    lower(list.through, through),
                );
                Value::List(Arc::new(List {
                    members_through,
                    through,
                    ..list
                }))
            }
            value => value,
        }
    }

    /// The value with the mark on all its parts, and whether every part can carry one.
    pub fn marked(self, mark: Through) -> (Value, bool) {
        let with_mark = |ideal: &Ideal| {
            Arc::new(Ideal {
                through: lower(ideal.through, mark),
                ..ideal.clone()
            })
        };
        let value = match self {
            _ if mark.is_none() => self,
            Value::Polynomial(polynomial, own) => Value::Polynomial(polynomial, lower(own, mark)),
            Value::Cokernel(matrix, own) => Value::Cokernel(matrix, lower(own, mark)),
            Value::Truth(truth, own) => Value::Truth(truth, lower(own, mark)),
            Value::Matrix(value) => Value::Matrix(MatrixValue {
                through: lower(value.through, mark),
                ..value
            }),
            Value::Brane(brane) => Value::Brane(BraneValue {
                through: lower(brane.through, mark),
                ..brane
            }),
            Value::Ideal(ideal) => Value::Ideal(with_mark(&ideal)),
            Value::List(list) => {
                let (items, carried): (Vec<Value>, Vec<bool>) = list
                    .items
                    .iter()
                    .map(|item| item.clone().marked(mark))
                    .unzip();
                let marked = List {
                    items,
                    through: lower(list.through, mark),
                    members_through: lower(list.members_through, mark),
                    ideal: list.ideal.as_deref().map(with_mark),
                    remark: list.remark.clone(),
                    rule: list.rule.clone(),
                    ..*list
                };
                return (Value::List(Arc::new(marked)), !carried.contains(&false));
            }
            _ => {
                let is_marked = self.through().is_some() && self.through() <= mark;
                return (self, is_marked);
            }
        };
        (value, true)
    }
}
