//! Passes marks on to results. A `Mark` says that a value is known only through some order, or only
//! for generic values of the moduli.

use super::state::Context;
use crate::algebra::Tier;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::Diagnostic;
use crate::lang::source::Span;
use crate::lang::values::operand::Operand;
use crate::lang::values::value::{Through, Value};
use crate::render::Mark;

impl Context {
    /// Gives a result the mark of its sources. If a value of its type cannot be marked as
    /// truncated, the user is warned instead.
    pub fn inherit(&mut self, value: Value, mark: Mark, span: &Span) -> Value {
        let (value, is_carried) = value.marked(mark);
        if !is_carried {
            self.warn_of_dropped_mark(mark.through, span);
        }
        value
    }

    /// The mark of a count or a truth value that is computed from some operands. It is generic if
    /// one of them has moduli, since special values of those could change the answer.
    pub fn mark_of_decision<'a>(
        &self,
        operands: impl IntoIterator<Item = &'a Operand<'a>>,
    ) -> Mark {
        // In a field without moduli, the operands need not be searched for them.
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

    /// Warns that a value known only through some order is taken as exact. If it is exact, nothing
    /// happens.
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
