//! The syntax tree. Sums and products are flat, so their length costs no depth.

use std::cmp::Ordering;
use std::sync::Arc;

use super::lexicon::{TokenKind, normalized, tokens};
use crate::algebra::Number;
use crate::brane::Parity;
use crate::lang::source::Span;

#[derive(Clone, Debug)]
pub struct Name {
    /// The normal form of the name (NFKC), with composed accents and plain digits.
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expression {
    pub form: Form,
    pub span: Span,
}

#[derive(Debug)]
pub enum Form {
    Number(Number),
    Text(String),
    Name(String),
    /// Each operand, and whether it is subtracted.
    Sum(Vec<(bool, Expression)>),
    /// Each operand, and whether it divides.
    Product(Vec<(bool, Expression)>),
    Power(Box<[Expression; 2]>),
    /// A long expanded sum, which `plain_sums.rs` reads when it is evaluated.
    PlainSum(Box<PlainText>),
    /// A list of expanded sums, which is also kept as text.
    PlainRow(Box<PlainText>),
    Range(Box<[Expression; 2]>),
    Comparison(Relation, Box<[Expression; 2]>),
    Not(Box<Expression>),
    /// Alternatives, each a list of conditions that must all hold.
    Alternatives(Vec<Vec<Expression>>),
    Call(Box<Call>),
    Index(Box<Expression>, Vec<Expression>),
    List(Vec<Expression>),
    Tuple(Vec<Expression>),
    Comprehension(Box<Comprehension>),
}

/// Source text that the grammar has matched as `plain_sum` or `plain_row`, without its comments.
#[derive(Debug)]
pub struct PlainText {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
}

impl Relation {
    /// The results of comparing two numbers for which the relation holds. `in` and `not in` have
    /// none.
    pub fn orderings(self) -> &'static [Ordering] {
        match self {
            Relation::Equal => &[Ordering::Equal],
            Relation::Unequal => &[Ordering::Less, Ordering::Greater],
            Relation::Less => &[Ordering::Less],
            Relation::AtMost => &[Ordering::Less, Ordering::Equal],
            Relation::Greater => &[Ordering::Greater],
            Relation::AtLeast => &[Ordering::Greater, Ordering::Equal],
            Relation::In | Relation::NotIn => &[],
        }
    }
}

#[derive(Debug)]
pub struct Call {
    pub function: Name,
    pub arguments: Vec<Expression>,
    /// The options, as in `order = 6`. One without a value is a flag.
    pub named: Vec<(Name, Option<Expression>)>,
    /// Whether the call is written without brackets, as in `weff S order 6`.
    pub is_command: bool,
}

#[derive(Debug)]
pub struct Comprehension {
    pub element: Expression,
    pub loops: Vec<Loop>,
}

/// One `for` clause in a list, with the `if` that follows it.
#[derive(Debug)]
pub struct Loop {
    pub variable: Name,
    pub values: Expression,
    pub condition: Option<Expression>,
}

#[derive(Debug)]
pub struct Statement {
    pub action: Action,
    pub span: Span,
}

#[derive(Debug)]
pub enum Action {
    Superpotential {
        name: Name,
        variables: Vec<Name>,
        value: Expression,
        weights: Option<Expression>,
    },
    Brane {
        name: Name,
        value: Expression,
    },
    Bulk {
        name: Name,
        parameters: Vec<Name>,
        value: Expression,
    },
    Symbols {
        names: Vec<Name>,
        /// The word after `as`, such as `parameters`.
        role: Option<Name>,
    },
    /// `constant r where A == B`, or the same with `modulus`: adjoins a root of A − B.
    Root {
        name: Name,
        sides: [Expression; 2],
        is_modulus: bool,
        /// The point that picks one root.
        near: Option<Expression>,
    },
    /// `constant c = VALUE`.
    Constant {
        name: Name,
        value: Expression,
    },
    /// A generator such as `(1, 2, 0)/3` is kept as its tuple and its denominator.
    Orbifold {
        name: Name,
        generators: Vec<(Expression, Option<Expression>)>,
    },
    System {
        name: Name,
        branes: Vec<Expression>,
        clauses: Vec<WrittenClause>,
    },
    Let {
        name: Name,
        value: Expression,
    },
    Function {
        name: Name,
        parameters: Vec<Name>,
        body: Arc<Expression>,
    },
    Import {
        target: String,
        is_file: bool,
        span: Span,
    },
    For {
        variable: Name,
        values: Expression,
        body: Vec<Statement>,
    },
    Print(Vec<Expression>),
    Assert(Expression),
    Export {
        value: Expression,
        path: Expression,
    },
    /// A command or a bare expression.
    Show(Expression),
}

/// One clause in the braces of a system, before it is evaluated.
#[derive(Debug)]
pub struct WrittenClause {
    pub form: ClauseForm,
    pub span: Span,
}

#[derive(Debug)]
pub enum ClauseForm {
    /// `fermion` or `boson`. A sector is the pair of the two branes that the string joins.
    State {
        parity: Parity,
        name: Name,
        sector: [Expression; 2],
        value: Expression,
    },
    /// `choose`, which gives the correction of a monomial.
    Choice {
        monomial: Expression,
        sector: [Expression; 2],
        value: Expression,
    },
    Bulk(Name),
    OnlyDeclared,
    OnlyCharge(Relation, Expression),
}

impl Statement {
    /// Every name and keyword in the text of the statement.
    pub fn words(&self) -> Vec<String> {
        let names = tokens(self.span.text()).filter(|token| token.kind == TokenKind::Name);
        names.map(|token| normalized(token.text)).collect()
    }

    /// Visits each name that `let NAME = ...` or `constant NAME = ...` defines, also in the body of
    /// a loop.
    pub fn defined_values<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        match &self.action {
            Action::Let { name, .. } | Action::Constant { name, .. } => visit(name),
            Action::For { body, .. } => body
                .iter()
                .for_each(|statement| statement.defined_values(visit)),
            _ => {}
        }
    }
}

impl Expression {
    /// Visits every name that the expression mentions.
    pub fn names(&self, visit: &mut impl FnMut(&str)) {
        let parts: Vec<&Expression> = match &self.form {
            Form::Number(_) | Form::Text(_) => return,
            Form::Name(name) => return visit(name),
            Form::PlainSum(plain) | Form::PlainRow(plain) => {
                let names = tokens(&plain.text).filter(|token| token.kind == TokenKind::Name);
                return names.for_each(|token| visit(&normalized(token.text)));
            }
            Form::Sum(operands) | Form::Product(operands) => {
                operands.iter().map(|(_, operand)| operand).collect()
            }
            Form::Power(sides) | Form::Range(sides) | Form::Comparison(_, sides) => {
                sides.iter().collect()
            }
            Form::Not(inner) => vec![inner],
            Form::Alternatives(alternatives) => alternatives.iter().flatten().collect(),
            Form::Call(call) => {
                visit(&call.function.text);
                call.named.iter().for_each(|(name, _)| visit(&name.text));
                call.arguments
                    .iter()
                    .chain(call.named.iter().filter_map(|(_, value)| value.as_ref()))
                    .collect()
            }
            Form::Index(base, indices) => indices.iter().chain([&**base]).collect(),
            Form::List(items) | Form::Tuple(items) => items.iter().collect(),
            Form::Comprehension(parts) => {
                let clauses = parts.loops.iter();
                let of_loops = clauses
                    .flat_map(|clause| [&clause.values].into_iter().chain(&clause.condition));
                [&parts.element].into_iter().chain(of_loops).collect()
            }
        };
        parts.into_iter().for_each(|part| part.names(visit));
    }
}
