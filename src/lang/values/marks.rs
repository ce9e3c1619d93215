//! The marks that say that a value was made from a truncated series, or holds for generic moduli only.
//!
//! `invoke` in `interpreter/calls.rs` puts the marks of the arguments on every result, and the
//! evaluator does so for operators and loops.
//! A function accounts for an argument itself only if its record says so.

use std::sync::Arc;

use super::contents::Contents;
use super::value::{BraneValue, List, MatrixValue, Value, lower};
use crate::algebra::Ideal;
use crate::deformation::Extent;
use crate::render::{Mark, Summands};

impl Value {
    /// The marks on everything in the value, together.
    pub fn mark(&self) -> Mark {
        match self {
            Value::Polynomial(_, mark)
            | Value::Truth(_, mark)
            | Value::Cokernel(_, mark)
            | Value::Lazy(_, mark) => *mark,
            Value::Matrix(value) => value.mark,
            Value::Brane(brane) => brane.mark,
            Value::List(list) => list.mark,
            Value::Ideal(ideal) => ideal.through.into(),
            Value::Summands(summands) => summands.mark,
            Value::Report(report) => report.content.extent().and_then(Extent::truncation).into(),
            Value::Text(_)
            | Value::Bulk(_)
            | Value::Orbifold(_)
            | Value::System(_)
            | Value::Equation(_)
            | Value::Vacua(..)
            | Value::Approximate(_)
            | Value::Figure(_)
            | Value::Function(_)
            | Value::Dormant(_)
            | Value::FTerm(..) => Mark::NONE,
        }
    }

    /// The mark of a count or a decision about this value: generic if it has moduli.
    pub fn mark_of_decision(&self) -> Mark {
        Mark {
            through: None,
            is_generic: Contents::of([self]).has_moduli,
        }
    }

    /// The mark on which elements a list has, as opposed to the marks on their values.
    pub fn members_mark(&self) -> Mark {
        match self {
            Value::List(list) => list.members,
            Value::Lazy(..) | Value::Ideal(_) | Value::Report(_) | Value::Summands(_) => {
                self.mark()
            }
            _ => Mark::NONE,
        }
    }

    /// Notes on a list that elements could be added or removed. The elements themselves stay
    /// unmarked.
    pub fn with_members_mark(self, mark: Mark) -> Value {
        match self {
            Value::List(list) if mark != Mark::NONE => {
                let list = Arc::unwrap_or_clone(list);
                Value::List(Arc::new(List {
                    members: list.members.and(mark),
                    mark: list.mark.and(mark),
                    ..list
                }))
            }
            value => value,
        }
    }

    /// Puts a mark on all parts of the value that can carry it. Unlike `Context::inherit`, it does
    /// not warn of those that cannot.
    pub fn with_mark(self, mark: Mark) -> Value {
        let (value, _) = self.marked(mark);
        value
    }

    /// Puts a mark on all parts of the value. Also returns whether every part can carry the
    /// truncation, which a text, for example, cannot.
    pub fn marked(self, mark: Mark) -> (Value, bool) {
        let marked_ideal = |ideal: &Ideal| {
            Arc::new(Ideal {
                through: lower(ideal.through, mark.through),
                ..ideal.clone()
            })
        };
        let value = match self {
            _ if mark == Mark::NONE => self,
            Value::Polynomial(polynomial, old) => Value::Polynomial(polynomial, old.and(mark)),
            Value::Cokernel(matrix, old) => Value::Cokernel(matrix, old.and(mark)),
            Value::Lazy(list, old) => Value::Lazy(list, old.and(mark)),
            Value::Truth(truth, old) => Value::Truth(truth, old.and(mark)),
            Value::Matrix(value) => Value::Matrix(MatrixValue {
                mark: value.mark.and(mark),
                ..value
            }),
            Value::Brane(brane) => Value::Brane(BraneValue {
                mark: brane.mark.and(mark),
                ..brane
            }),
            Value::Ideal(ideal) => Value::Ideal(marked_ideal(&ideal)),
            Value::Summands(summands) if mark.through.is_none() => {
                Value::Summands(Arc::new(Summands {
                    mark,
                    ..Arc::unwrap_or_clone(summands)
                }))
            }
            Value::List(list) => {
                let (items, carried): (Vec<Value>, Vec<bool>) = list
                    .items
                    .iter()
                    .map(|item| item.clone().marked(mark))
                    .unzip();
                let marked = List {
                    items,
                    mark: list.mark.and(mark),
                    members: list.members.and(mark),
                    ideal: list.ideal.as_deref().map(marked_ideal),
                    annotations: list.annotations.clone(),
                    ..*list
                };
                return (Value::List(Arc::new(marked)), !carried.contains(&false));
            }
            _ => {
                // This value takes no mark. No truncation is lost if there is none, or if the value
                // is already truncated at that order or a lower one.
                let through = self.mark().through;
                let is_carried =
                    mark.through.is_none() || through.is_some() && through <= mark.through;
                return (self, is_carried);
            }
        };
        (value, true)
    }
}
