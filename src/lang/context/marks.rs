//! Puts a mark on a result, or warns that it cannot carry one.

use super::state::Context;
use crate::algebra::Tier;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::Diagnostic;
use crate::lang::source::Span;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{Through, Value};
use crate::render::Mark;

impl Context {
    /// Marks a value that depends on a marked one. If it cannot carry a truncation, the user is
    /// warned.
    pub fn inherit(&mut self, value: Value, mark: Mark, span: &Span) -> Value {
        let (value, is_carried) = value.marked(mark);
        if !is_carried {
            self.warn_of_dropped_mark(mark.through, span);
        }
        value
    }

    /// The mark of a count or a decision about some values: generic if one has moduli.
    pub fn mark_of_decision<'a>(
        &self,
        operands: impl IntoIterator<Item = &'a Operand<'a>>,
    ) -> Mark {
        if self
            .scope
            .tower
            .levels()
            .iter()
            .all(|field| field.tier == Tier::Constant)
        {
            return Mark::NONE;
        }
        operands
            .into_iter()
            .map(|operand| operand.value.mark_of_decision())
            .collect()
    }

    pub fn warn_of_dropped_mark(&mut self, through: Through, span: &Span) {
        let Some(order) = through else { return };
        let warning = Diagnostic::new(
            Code::Truncated,
            format!("this takes a value as exact that is known only through order {order}"),
        )
        .at(span)
        .help(format!(
            "if that is meant, write truncate(..., {order}), or declare a brane with `brane`"
        ));
        self.warn(warning);
    }
}
