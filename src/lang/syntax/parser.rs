//! From source text to statements: the line splitter, the grammar and the builders, in turn.

use std::sync::Arc;

use pest::Parser as _;

use super::builder::{Builder, Children};
use super::grammar::{Grammar, Rule};
use super::mistakes::Vocabulary;
use super::tree::{Expression, Statement};
use super::{lexicon, lines, mistakes};
use crate::lang::diagnostics::diagnostic::Result;
use crate::lang::source::Source;

pub fn parse(source: &Arc<Source>, vocabulary: Vocabulary) -> Result<Vec<Statement>> {
    parse_and_build(source, Rule::program, vocabulary, |builder, children| {
        builder.statements(children)
    })
}

pub fn parse_expression(source: &Arc<Source>, vocabulary: Vocabulary) -> Result<Expression> {
    parse_and_build(
        source,
        Rule::lone_expression,
        vocabulary,
        |builder, mut children| builder.expression(children.required()),
    )
}

fn parse_and_build<T>(
    source: &Arc<Source>,
    rule: Rule,
    vocabulary: Vocabulary,
    build: impl FnOnce(&Builder<'_>, Children<'_>) -> Result<T>,
) -> Result<T> {
    let (flat, _) = lines::flatten(source)?;
    let ascii = lexicon::folded(&flat);
    let mut matches = Grammar::parse(rule, &ascii)
        .map_err(|error| mistakes::explain(source, vocabulary, &flat, &error))?;
    build(
        &Builder {
            source,
            flat: &flat,
        },
        Children::of(matches.next().expect("a match has a root")),
    )
}
