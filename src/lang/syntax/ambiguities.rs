//! Errors and warnings for text that the grammar accepts, but that was probably meant otherwise.

use super::lexicon::{first_word, is_letter, is_sign};
use super::tree::{Action, Expression, Form, Statement};
use crate::lang::diagnostics::code::Code;
use crate::lang::diagnostics::diagnostic::{Diagnostic, Result};
use crate::lang::source::Span;

/// Refuses a bare formula that starts with a sign, or is indented further than the statement above.
/// Such a line is probably the second half of that statement.
pub fn expect_separate(previous: &Statement, statement: &Statement) -> Result<()> {
    let (span, text) = (&statement.span, &statement.span.source.text);
    let Action::Show(expression) = &statement.action else {
        return Ok(());
    };
    if matches!(expression.form, Form::Call(_))
        || !text[previous.span.end..span.start].contains('\n')
    {
        return Ok(());
    }
    if span.text().starts_with(is_sign) {
        return Err(leading_operator(&Span::point(&span.source, span.start)));
    }
    let indent = |offset: usize| {
        text[..offset]
            .rsplit('\n')
            .next()
            .unwrap_or("")
            .chars()
            .take_while(|character| character.is_whitespace())
            .count()
    };
    if indent(span.start) > indent(previous.span.start) {
        return Err(Diagnostic::new(
            Code::LeadingOperator,
            "this indented line does not continue the statement above",
        )
        .at(span)
        .help(
            "to continue it, end the line above with an operator; to show a value, start with \
             `print`",
        ));
    }
    Ok(())
}

/// Warnings about bare formulas right below a statement that ends in a formula. Other programs wrap
/// long output at any character, and print the rows of a matrix on separate lines.
pub fn possible_second_halves(statements: &[Statement]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (index, statement) in statements.iter().enumerate() {
        if let Action::For { body, .. } = &statement.action {
            warnings.extend(possible_second_halves(body));
        }
        let (Action::Show(formula), Some(previous)) =
            (&statement.action, statements[..index].last())
        else {
            continue;
        };
        let declared = match &previous.action {
            Action::Let { name, .. }
            | Action::Function { name, .. }
            | Action::Superpotential { name, .. } => Some(name),
            Action::Brane { name, .. }
            | Action::Bulk { name, .. }
            | Action::Constant { name, .. }
            | Action::Root { name, .. } => Some(name),
            Action::Print(_) | Action::Assert(_) => None,
            _ => continue,
        };
        // A formula that uses the name just declared is meant as a statement of its own.
        let mut uses_declared_name = false;
        formula.names(&mut |name| {
            uses_declared_name |= declared.is_some_and(|declared| declared.text == name)
        });
        let may_be_continuation = match formula.form {
            Form::Number(_)
            | Form::Sum(_)
            | Form::PlainSum(_)
            | Form::Product(_)
            | Form::Power(_) => previous.span.text().ends_with(is_letter),
            Form::List(_) => previous.span.text().ends_with(']'),
            _ => false,
        };
        let between = &statement.span.source.text[previous.span.end..statement.span.start];
        if may_be_continuation && !uses_declared_name && between.trim_matches([' ', '\t']) == "\n" {
            let help = match formula.form {
                Form::List(_) => "a matrix is one list of rows, with commas: [[x, -y], [y, x]]",
                _ => {
                    "join the lines, or end the first with an operator; to show a value, start \
                     with `print`"
                }
            };
            let warning = Diagnostic::new(
                Code::SplitStatement,
                "this line is shown as a value, and is no part of the statement above",
            );
            warnings.push(warning.at(&statement.span).help(help));
        }
    }
    warnings
}

/// The error for a line that starts with the operator at `span`.
pub fn leading_operator(span: &Span) -> Diagnostic {
    Diagnostic::new(
        Code::LeadingOperator,
        "a line cannot start with an operator",
    )
    .label(span, "the statement above has ended already")
    .help(format!(
        "to continue it, put the `{}` at the end of the line above; to show a value, start with \
         `print`",
        span.text()
    ))
}

pub fn missing_operator(span: &Span, left: &str, right: &str) -> Diagnostic {
    Diagnostic::new(Code::MissingOperator, "an operator is missing here")
        .at(span)
        .help(format!("for a product, write `{left}*{right}`"))
}

/// Refuses a product without `*` unless it has only one reading. `2x`, `2(x + y)`, `x²y` and
/// `(x + y)(x - y)` pass, while `x^2y`, `x/2y` and `1e5` could each mean two things.
///
/// `before` holds the factors to the left of `right`, each with whether it divides.
pub fn expect_implicit_product(before: &[(bool, Expression)], right: &Expression) -> Result<()> {
    let (divides, left) = &before[before.len() - 1];
    let (first, second, span) = (
        left.span.text(),
        right.span.text(),
        left.span.to(&right.span),
    );
    // A number with a sign is a sum of one term.
    let is_number = |expression: &Expression| match &expression.form {
        Form::Sum(signed) => matches!(
            &signed[..],
            [(
                _,
                Expression {
                    form: Form::Number(_),
                    ..
                }
            )]
        ),
        form => matches!(form, Form::Number(_)),
    };
    let ambiguous = |one: String, other: String| {
        Err(missing_operator(&span, first, second).help(format!("write `{one}` or `{other}`")))
    };
    // After a division only a fraction of two numbers passes: `1/2x` is (1/2)*x.
    if *divides && !(is_number(left) && is_number(&before[before.len() - 2].1)) {
        return ambiguous(format!("/({first}*{second})"), format!("/{first}*{second}"));
    }
    // A number followed by `e5` or `e-5` looks like scientific notation.
    let after_e = right.span.source.text[right.span.start..]
        .strip_prefix(['e', 'E'])
        .unwrap_or("");
    let digits = first_word(after_e.strip_prefix(is_sign).unwrap_or(after_e));
    if is_number(left) && !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let sign = if after_e.starts_with(|sign| is_sign(sign) && sign != '+') {
            "-"
        } else {
            ""
        };
        return ambiguous(
            format!("{first}*10^{sign}{digits}"),
            format!("{first}*{second}"),
        );
    }
    // The left factor ends clearly in `)` before `(`, or in a raised or lowered digit.
    let ends_clearly = |last: char| {
        last == ')' && second.starts_with('(') || last.is_numeric() && !last.is_ascii()
    };
    if is_number(left) || first.ends_with(ends_clearly) {
        Ok(())
    } else {
        Err(missing_operator(&span, first, second))
    }
}
