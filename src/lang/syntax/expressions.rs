//! Builds the syntax tree of an expression from its parse tree.

use unicode_normalization::UnicodeNormalization;

use super::ambiguities;
use super::builder::{Builder, Children, Node, decimal, relation};
use super::grammar::Rule;
use super::lexicon::{normalized, unquoted};
use super::tree::{Call, Comprehension, Expression, Form, Loop, Name, PlainText};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Located, Result};
use crate::lang::source::Span;
use crate::limits;

impl Builder<'_> {
    pub fn expressions(&self, node: Node<'_>) -> Result<Vec<Expression>> {
        Children::of(node)
            .0
            .map(|node| self.expression(node))
            .collect()
    }

    pub fn expression(&self, node: Node<'_>) -> Result<Expression> {
        let (span, rule) = (self.span(&node), node.as_rule());
        let form = match rule {
            Rule::number => Form::Number(decimal(node.as_str()).at(&span)?),
            Rule::text => Form::Text(unquoted(span.text())),
            Rule::name => Form::Name(normalized(span.text())),
            Rule::plain_sum => Form::PlainSum(self.plain_text(&span)),
            Rule::plain_row => Form::PlainRow(self.plain_text(&span)),
            Rule::factor => return self.factor(Children::of(node)),
            Rule::comparison => return self.comparison(Children::of(node), span),
            Rule::brace_matrix => Form::List(self.expressions(node)?),
            Rule::brace_row => Form::List(self.expressions(Children::of(node).required())?),
            Rule::list => self.list(Children::of(node))?,
            Rule::command => {
                let mut parts = Children::of(node);
                let is_command = true;
                self.call(self.name(parts.required()), parts, is_command)?
            }
            Rule::bracket => {
                // Brackets around one expression only group it, and around several they make a
                // tuple.
                match <[Expression; 1]>::try_from(self.expressions(Children::of(node).required())?)
                {
                    Ok([inner]) => inner.form,
                    Err(items) => Form::Tuple(items),
                }
            }
            _ => return self.chain(rule, Children::of(node), span),
        };
        Ok(Expression { form, span })
    }

    fn plain_text(&self, span: &Span) -> Box<PlainText> {
        Box::new(PlainText {
            text: self.flat[span.start..span.end].to_owned(),
            span: span.clone(),
        })
    }

    /// Builds a sum, a product or a chain of `and` and `or`, in which `and` binds more tightly.
    fn chain(&self, rule: Rule, mut parts: Children<'_>, span: Span) -> Result<Expression> {
        let first = self.expression(parts.required())?;
        if parts.0.peek().is_none() {
            return Ok(first);
        }
        // The flag of an operand is set if `-`, `/` or `or` stands before it.
        let mut operands = vec![(false, first)];
        while let Some(operator) = parts.0.next() {
            let operand = self.expression(parts.required())?;
            // `touch` is the empty operator between the factors of `2x`.
            if operator.as_rule() == Rule::touch {
                ambiguities::expect_implicit_product(&operands, &operand)?;
            }
            operands.push((
                matches!(operator.as_rule(), Rule::minus | Rule::over) || operator.as_str() == "or",
                operand,
            ));
        }
        let form = match rule {
            Rule::sum => Form::Sum(operands),
            Rule::product => Form::Product(operands),
            _ => {
                let mut alternatives: Vec<Vec<Expression>> = Vec::new();
                for (is_or, operand) in operands {
                    match alternatives.last_mut() {
                        Some(conditions) if !is_or => conditions.push(operand),
                        _ => alternatives.push(vec![operand]),
                    }
                }
                Form::Alternatives(alternatives)
            }
        };
        Ok(Expression { form, span })
    }

    /// Builds `not ... not A < B`, where the `not`s and the relation may be absent, and each side
    /// may be a range.
    fn comparison(&self, mut parts: Children<'_>, span: Span) -> Result<Expression> {
        let negations = std::iter::from_fn(|| parts.optional(Rule::negation)).count();
        limits::NESTING.admit(negations).at(&span)?;
        let range = |parts: &mut Children<'_>| -> Result<Expression> {
            let first = self.expression(parts.required())?;
            if parts.optional(Rule::dots).is_none() {
                return Ok(first);
            }
            let last = self.expression(parts.required())?;
            Ok(Expression {
                span: first.span.to(&last.span),
                form: Form::Range(Box::new([first, last])),
            })
        };
        let mut value = range(&mut parts)?;
        if let Some(operator) = parts.0.next() {
            let right = range(&mut parts)?;
            value = Expression {
                span: value.span.to(&right.span),
                form: Form::Comparison(relation(&operator), Box::new([value, right])),
            };
        }
        Ok((0..negations).fold(value, |inner, _| Expression {
            form: Form::Not(Box::new(inner)),
            span: span.clone(),
        }))
    }

    /// Builds a tower of powers, which groups from the right. A sign applies to the base after it
    /// together with its exponent, so `-a^-b^c` is `-(a^(-(b^c)))`.
    fn factor(&self, mut parts: Children<'_>) -> Result<Expression> {
        let (mut bases, mut depth) = (Vec::new(), 0);
        loop {
            // Each sign, suffix and `^` counts as a level of nesting, although it has no brackets.
            let mut deepen = |node: &Node<'_>| {
                depth += 1;
                limits::NESTING.admit(depth).at(&self.span(node))
            };
            // A run of signs becomes one: whether it is negative, and the place of the first.
            let mut sign: Option<(bool, Span)> = None;
            while let Some(node) = parts
                .optional(Rule::minus)
                .or_else(|| parts.optional(Rule::plus))
            {
                deepen(&node)?;
                let (is_negative, _) = sign.get_or_insert((false, self.span(&node)));
                *is_negative ^= node.as_rule() == Rule::minus;
            }
            let atom = parts.required();
            let is_command = false;
            let mut value = match parts.optional(Rule::call) {
                Some(call) => Expression {
                    span: self.span(&atom).to(&self.span(&call)),
                    form: self.call(self.name(atom), Children::of(call), is_command)?,
                },
                None => self.expression(atom)?,
            };
            while let Some(node) = parts
                .optional(Rule::index)
                .or_else(|| parts.optional(Rule::superscript))
            {
                deepen(&node)?;
                let (suffix_span, span) = (self.span(&node), value.span.to(&self.span(&node)));
                let form = match node.as_rule() {
                    Rule::index => Form::Index(
                        Box::new(value),
                        self.expressions(Children::of(node).required())?,
                    ),
                    // A superscript is an exponent. NFKC turns its digits into plain ones.
                    _ => Form::Power(Box::new([
                        value,
                        Expression {
                            form: Form::Number(
                                decimal(&suffix_span.text().nfkc().collect::<String>())
                                    .at(&suffix_span)?,
                            ),
                            span: suffix_span,
                        },
                    ])),
                };
                value = Expression { form, span };
            }
            bases.push((sign, value));
            match parts.optional(Rule::caret) {
                Some(node) => deepen(&node)?,
                None => break,
            }
        }
        let tower =
            bases
                .into_iter()
                .rev()
                .fold(None, |above: Option<Expression>, (sign, base)| {
                    let power = match above {
                        Some(exponent) => Expression {
                            span: base.span.to(&exponent.span),
                            form: Form::Power(Box::new([base, exponent])),
                        },
                        None => base,
                    };
                    Some(match sign {
                        Some((negative, start)) => Expression {
                            span: start.to(&power.span),
                            form: Form::Sum(vec![(negative, power)]),
                        },
                        None => power,
                    })
                });
        Ok(tower.expect("a factor has a base"))
    }

    /// Builds a call from its arguments and options, each a name, a value or both. A command is a
    /// call without brackets.
    fn call(&self, function: Name, parts: Children<'_>, is_command: bool) -> Result<Form> {
        let mut call = Call {
            function,
            arguments: Vec::new(),
            named: Vec::new(),
            is_command,
        };
        for mut parts in parts.0.map(Children::of) {
            let name = parts.optional(Rule::name).map(|node| self.name(node));
            let value = parts
                .0
                .next()
                .map(|node| self.expression(node))
                .transpose()?;
            let Some(name) = name else {
                call.arguments.extend(value);
                continue;
            };
            if let Some((earlier, _)) = call.named.iter().find(|(given, _)| given.text == name.text)
            {
                return Err(Diagnostic::new(
                    Code::DuplicateName,
                    format!("`{}` is given twice", name.text),
                )
                .at(&name.span)
                .label(&earlier.span, "first here"));
            }
            call.named.push((name, value));
        }
        Ok(Form::Call(Box::new(call)))
    }

    /// Builds a list `[a, b, c]`, or a comprehension `[x^k for k in 1..4]`.
    fn list(&self, mut parts: Children<'_>) -> Result<Form> {
        let mut items = parts
            .0
            .next()
            .map_or(Ok(Vec::new()), |node| self.expressions(node))?;
        if parts.0.peek().is_none() {
            return Ok(Form::List(items));
        }
        let element = items.swap_remove(0);
        if let Some(extra) = items.first() {
            return Err(Diagnostic::new(
                Code::Syntax,
                "a list with `for` has one formula before it",
            )
            .at(&extra.span)
            .help("for example: [x^k for k in 1..4]"));
        }
        let mut loops = Vec::new();
        for node in parts.0 {
            limits::NESTING
                .admit(loops.len() + 1)
                .at(&self.span(&node))?;
            let mut clause = Children::of(node);
            loops.push(Loop {
                variable: self.name(clause.required()),
                values: self.expression(clause.required())?,
                condition: clause
                    .0
                    .next()
                    .map(|node| self.expression(node))
                    .transpose()?,
            });
        }
        Ok(Form::Comprehension(Box::new(Comprehension {
            element,
            loops,
        })))
    }
}
