//! Evaluates expressions.

use crate::algebra::Number;
use crate::control::caught;
use crate::lang::builtins::table;
use crate::lang::context::state::Context;
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::source::Span;
use crate::lang::syntax::plain_sums::PlainSum;
use crate::lang::syntax::tree::{Comprehension, Expression, Form, Loop};
use crate::lang::values::lazy::Demand;
use crate::lang::values::operand::Operand;
use crate::lang::values::parts::is_count;
use crate::lang::values::value::Value;
use crate::lang::values::{arithmetic, comparison};
use crate::limits;
use crate::render::Mark;

/// Brackets and calls together may nest this deep. The bound keeps the recursion within
/// `STACK_BYTES` of `statements.rs`, which leaves about 16 KB for each level.
const MAXIMAL_DEPTH: usize = 4_000;

impl Context {
    pub fn operand<'a>(&mut self, expression: &'a Expression) -> Result<Operand<'a>> {
        self.operand_for(expression, Demand::Everything)
    }

    pub fn operand_for<'a>(
        &mut self,
        expression: &'a Expression,
        demand: Demand,
    ) -> Result<Operand<'a>> {
        Ok(Operand {
            value: self.evaluate_for(expression, demand)?,
            span: &expression.span,
        })
    }

    pub fn operands<'a>(&mut self, expressions: &'a [Expression]) -> Result<Vec<Operand<'a>>> {
        expressions
            .iter()
            .map(|expression| self.operand(expression))
            .collect()
    }

    /// Computes the value of an expression in full, so that it holds no lazy list.
    pub fn evaluate(&mut self, expression: &Expression) -> Result<Value> {
        self.evaluate_for(expression, Demand::Everything)
    }

    /// Computes the value of an expression at least as far as the demand goes.
    pub fn evaluate_for(&mut self, expression: &Expression, demand: Demand) -> Result<Value> {
        self.control.check().at(&expression.span)?;
        if self.frame.depth >= MAXIMAL_DEPTH {
            return Err(limits::CALL_DEPTH).at(&expression.span);
        }
        // While an expression runs, the values of its finished parts are held, so that their
        // automatic roots stay in the field. Afterwards its own value takes their place.
        let held_before = self.frame.unfinished.len();
        self.frame.depth += 1;
        let value = caught(|| self.evaluate_form(&expression.form, &expression.span, demand))
            .map_err(|error| error.stopped_at(&expression.span));
        self.frame.depth -= 1;
        self.frame.unfinished.truncate(held_before);
        if let Ok(value) = &value {
            self.hold(value);
        }
        if let Ok(Value::List(list)) = &value {
            limits::NESTING
                .admit(list.depth)
                .and(limits::LIST_LENGTH.admit(list.flat_length))
                .at(&expression.span)?;
        }
        let value = value?
            .forced(demand, &self.sectors, &self.control)
            .map_err(|error| {
                error.reached_from(&expression.span, "its elements are needed here")
            })?;
        self.settled(value, &expression.span)
    }

    /// Evaluates the two sides of a comparison, and takes them to one field.
    fn sides<'a>(&mut self, sides: &'a [Expression; 2], span: &Span) -> Result<[Operand<'a>; 2]> {
        let mut sides = [self.operand(&sides[0])?, self.operand(&sides[1])?];
        if self.is_modular() {
            self.take_to_one_field(&mut sides)?;
            self.warn_of_congruence(&sides, span);
        }
        Ok(sides)
    }

    /// Adds terms in characteristic p, each with whether it is subtracted. They are all evaluated
    /// first, since they stay rational only if every one of them can.
    fn modular_sum(&self, terms: Vec<(bool, Operand<'_>)>, span: &Span) -> Result<Value> {
        let (signs, mut operands): (Vec<bool>, Vec<_>) = terms.into_iter().unzip();
        self.take_to_one_field(&mut operands)?;
        arithmetic::sum(signs.into_iter().zip(operands).map(Ok), span, &self.control)
    }

    /// Evaluates one node of the tree. The demand is handed on to the parts that become the value
    /// or its elements. The value may still fall short of it, since a name can hold a lazy list.
    fn evaluate_form(&mut self, form: &Form, span: &Span, demand: Demand) -> Result<Value> {
        match form {
            Form::Number(number) => Ok(number.clone().into()),
            Form::Text(text) => Ok(Value::Text(text.clone())),
            Form::Name(name) => self.name(name, span),
            Form::PlainSum(plain) => self.plain_sum(plain.as_sum(), demand),
            Form::PlainRow(plain) => plain
                .entries()
                .map(|entry| self.plain_sum(entry, demand.on_elements()))
                .collect(),
            Form::Sum(operands) => {
                let (is_modular, control) = (self.is_modular(), self.control.clone());
                let terms = operands
                    .iter()
                    .map(|(negative, term)| Ok((*negative, self.operand(term)?)));
                if !is_modular {
                    return arithmetic::sum(terms, span, &control);
                }
                let terms = terms.collect::<Result<_>>()?;
                self.modular_sum(terms, span)
            }
            Form::Product(operands) => {
                let (_, first_factor) = &operands[0];
                let mut product = self.operand(first_factor)?;
                for (divides, operand) in &operands[1..] {
                    let mut pair = [product, self.operand(operand)?];
                    if !divides {
                        self.refuse_zero_times_inverse_of_p(&pair)?;
                    } else if self.is_modular() {
                        self.expect_defined_quotient(&pair)?;
                    }
                    self.take_to_one_field(&mut pair)?;
                    let operation = if *divides {
                        arithmetic::divide
                    } else {
                        arithmetic::multiply
                    };
                    let value = operation(&pair[0], &pair[1], span, &self.control)?;
                    product = Operand { value, span };
                }
                Ok(product.value)
            }
            Form::Power(sides) => {
                let (base, exponent) = (self.operand(&sides[0])?, self.operand(&sides[1])?);
                let power = arithmetic::power(&base, &exponent, span, &self.control)?;
                Ok(self.inherit(power, exponent.mark(), span))
            }
            Form::Range(sides) => {
                let ends = self.operands(&sides[..])?;
                let (first, last) = (ends[0].integer()?, ends[1].integer()?);
                limits::LIST_LENGTH
                    .admit((i128::from(last) - i128::from(first) + 1).max(0))
                    .at(span)?;
                let range: Value = (first..=last)
                    .map(|integer| Number::from(integer).into())
                    .collect();
                Ok(range.with_members_mark(ends[0].mark().and(ends[1].mark())))
            }
            Form::Comparison(relation, sides) => {
                let [left, right] = self.sides(sides, span)?;
                let holds = comparison::reason_against(
                    &self.scope.names,
                    *relation,
                    &left,
                    &right,
                    span,
                    &self.control,
                )?
                .is_none();
                let mark = left.mark().and(right.mark());
                Ok(Value::Truth(
                    holds,
                    mark.and(self.mark_of_decision([&left, &right])),
                ))
            }
            Form::Not(inner) => self
                .operand(inner)
                .and_then(|inner| Ok(Value::Truth(!inner.truth()?, inner.mark()))),
            Form::Alternatives(alternatives) => self.alternatives(alternatives),
            Form::Call(call) => self.call(call, span, demand),
            Form::Index(base, indices) => {
                let on_base = if indices.len() == 1 {
                    Demand::Elements
                } else {
                    Demand::Everything
                };
                let (base, indices) = (self.operand_for(base, on_base)?, self.operands(indices)?);
                let part = match (&base.value, &indices[..]) {
                    (Value::Vacua(vacua, _), [name]) if vacua.is_single => {
                        self.part_of_solution(vacua, name).at(span)?
                    }
                    _ => arithmetic::entry(&base, &indices)?,
                };
                let mark_of_count = match &indices[0].value {
                    Value::Text(name) if is_count(name) => self.mark_of_decision([&base]),
                    _ => Mark::NONE,
                };
                // If the list could have other members, another element could be at this position.
                let mark = indices
                    .iter()
                    .map(Operand::mark)
                    .chain([base.value.members_mark(), mark_of_count])
                    .collect();
                Ok(self.inherit(part, mark, span))
            }
            Form::Tuple(items) => items
                .iter()
                .map(|item| self.evaluate_for(item, demand.on_elements()))
                .collect(),
            Form::List(items) => {
                let list = items
                    .iter()
                    .map(|item| self.evaluate_for(item, demand.on_elements()))
                    .collect::<Result<Value>>()?;
                Ok(matrix_if_rows(list, items.iter(), span))
            }
            Form::Comprehension(parts) => {
                let was_in_comprehension =
                    std::mem::replace(&mut self.frame.is_in_comprehension, true);
                let list = self.comprehension(parts, demand)?;
                self.frame.is_in_comprehension = was_in_comprehension;
                Ok(matrix_if_rows(list, [&parts.element].into_iter(), span))
            }
        }
    }

    /// Looks a name up. A built-in that is written without arguments gets an error of its own.
    fn name(&mut self, name: &str, span: &Span) -> Result<Value> {
        self.look_up(name, span)
            .map_err(|error| match table::find(name) {
                Some(builtin) if self.find(name).is_none() => {
                    Diagnostic::new(Code::MissingArgument, format!("`{name}` needs arguments"))
                        .at(span)
                        .help(format!("the form is: {}", builtin.signature))
                }
                _ => error,
            })
    }

    /// Evaluates a sum that the parser has kept as text (see `syntax/plain_sums.rs`), term by term.
    fn plain_sum(&mut self, sum: PlainSum<'_>, demand: Demand) -> Result<Value> {
        let (span, mut terms) = (sum.span(), sum.terms().peekable());
        let (negative, first) = terms.next().expect("a sum has a term")?;
        // A single term without a minus sign is not summed, since it may be a name of any kind of
        // value.
        if !negative && terms.peek().is_none() {
            return self.evaluate_for(&first, demand);
        }
        let first = self.evaluate(&first)?;
        let (is_modular, control) = (self.is_modular(), self.control.clone());
        let later = terms
            .map(|term| term.and_then(|(negative, term)| Ok((negative, self.evaluate(&term)?))));
        let values = std::iter::once(Ok((negative, first))).chain(later);
        let terms = values
            .map(|term| term.map(|(negative, value)| (negative, Operand { value, span: &span })));
        if !is_modular {
            return arithmetic::sum(terms, &span, &control);
        }
        let terms = terms.collect::<Result<_>>()?;
        self.modular_sum(terms, &span)
    }

    /// Evaluates an `or` of `and`s from the left, and stops as soon as the result is known.
    fn alternatives(&mut self, alternatives: &[Vec<Expression>]) -> Result<Value> {
        let mut mark = Mark::NONE;
        'alternatives: for conditions in alternatives {
            for condition in conditions {
                let condition = self.operand(condition)?;
                mark = mark.and(condition.mark());
                if !condition.truth()? {
                    continue 'alternatives;
                }
            }
            return Ok(Value::Truth(true, mark));
        }
        Ok(Value::Truth(false, mark))
    }

    /// Evaluates the condition of an `assert`. Returns the reason why it fails, or `None` if it
    /// holds.
    pub fn reason_against(&mut self, form: &Form, span: &Span) -> Result<Option<String>> {
        match form {
            Form::Comparison(relation, sides) => {
                let [left, right] = self.sides(sides, span)?;
                comparison::reason_against(
                    &self.scope.names,
                    *relation,
                    &left,
                    &right,
                    span,
                    &self.control,
                )
            }
            // A chain of `and`s fails for the reason of the first condition that fails.
            Form::Alternatives(alternatives) if alternatives.len() == 1 => {
                let mut reasons = alternatives[0]
                    .iter()
                    .map(|condition| self.reason_against(&condition.form, &condition.span));
                reasons.find_map(Result::transpose).transpose()
            }
            _ => Ok((!Operand {
                value: self.evaluate_form(form, span, Demand::Everything)?,
                span,
            }
            .truth()?)
            .then(|| "it is false".into())),
        }
    }

    fn comprehension(&mut self, parts: &Comprehension, demand: Demand) -> Result<Value> {
        let mut list = GrowingList::default();
        self.run_loops(
            &parts.loops,
            &parts.element,
            demand.on_elements(),
            &mut list,
        )?;
        Ok(list
            .items
            .into_iter()
            .collect::<Value>()
            .with_members_mark(list.members))
    }

    /// Runs the `for` clauses of a comprehension, with the first as the outermost loop, and adds an
    /// element to the list in each innermost round.
    fn run_loops(
        &mut self,
        loops: &[Loop],
        element: &Expression,
        on_element: Demand,
        list: &mut GrowingList,
    ) -> Result<()> {
        let Some((outer, inner)) = loops.split_first() else {
            let item = self.evaluate_for(element, on_element)?;
            list.flat_length += item.flat_length();
            list.items.push(item);
            return limits::LIST_LENGTH
                .admit(list.flat_length)
                .at(&element.span);
        };
        let values = self.operand_for(&outer.values, Demand::Elements)?;
        list.members = list.members.and(values.value.members_mark());
        for operand in values.list()? {
            self.control.check().at(&outer.values.span)?;
            self.frame
                .locals
                .push((outer.variable.text.clone(), operand.value));
            let condition = outer
                .condition
                .as_ref()
                .map(|condition| self.operand(condition))
                .transpose()?;
            // A marked condition makes it uncertain which elements the list has.
            list.members = condition
                .iter()
                .map(Operand::mark)
                .fold(list.members, Mark::and);
            if condition.as_ref().map_or(Ok(true), Operand::truth)? {
                self.run_loops(inner, element, on_element, list)?;
            }
            self.frame.locals.pop();
        }
        Ok(())
    }
}

/// The result of a list comprehension so far. Its fields mean the same as those of `List`.
#[derive(Default)]
struct GrowingList {
    items: Vec<Value>,
    flat_length: usize,
    members: Mark,
}

/// Turns a list into a matrix if it is written as a list of rows, and its entries make one.
fn matrix_if_rows<'a>(
    list: Value,
    mut written: impl ExactSizeIterator<Item = &'a Expression>,
    span: &Span,
) -> Value {
    let operand = Operand { value: list, span };
    let has_rows = written.len() > 0
        && written.all(|row| {
            matches!(
                row.form,
                Form::List(_) | Form::PlainRow(_) | Form::Comprehension(_)
            )
        });
    let is_list = |row: &Value| matches!(row, Value::List(_));
    let holds_only_lists = match &operand.value {
        Value::List(list) => !list.items.is_empty() && list.items.iter().all(is_list),
        _ => false,
    };
    if has_rows && holds_only_lists {
        operand
            .rows_as_matrix()
            .map_or(operand.value, Value::Matrix)
    } else {
        operand.value
    }
}
