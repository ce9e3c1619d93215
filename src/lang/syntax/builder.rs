//! What the builders of statements and expressions share: nodes, spans and names.

use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use pest::iterators::Pair;

use super::grammar::Rule;
use super::lexicon::normalized;
use super::tree::{Name, Relation};
use crate::algebra::Number;
use crate::lang::source::{Source, Span};
use crate::limits;

pub type Node<'a> = Pair<'a, Rule>;

/// The children that `Children::of` keeps.
pub type Meaningful<'a> =
    std::iter::Filter<pest::iterators::Pairs<'a, Rule>, fn(&Node<'a>) -> bool>;

/// The children of a node, without its punctuation.
pub struct Children<'a>(pub std::iter::Peekable<Meaningful<'a>>);

impl<'a> Children<'a> {
    pub fn of(node: Node<'a>) -> Self {
        let has_meaning: fn(&Node<'a>) -> bool = |node| {
            use Rule::{EOI, brace, close, comma, end, equals, open, word_in, word_to};
            !matches!(
                node.as_rule(),
                equals | comma | open | close | brace | word_in | word_to | end | EOI
            )
        };
        Children(node.into_inner().filter(has_meaning).peekable())
    }

    /// The next child, which the grammar must guarantee.
    pub fn required(&mut self) -> Node<'a> {
        self.0.next().expect("the grammar requires this part")
    }

    /// Takes the next child only if it matches `rule`.
    pub fn optional(&mut self, rule: Rule) -> Option<Node<'a>> {
        self.0.next_if(|node| node.as_rule() == rule)
    }
}

/// Turns the nodes of pest's parse tree into the syntax tree of `tree.rs`. The nodes point into an
/// ASCII copy of the source, so names and texts are read from the source at the same offsets.
pub struct Builder<'a> {
    pub source: &'a Arc<Source>,
    /// The source with spaces for its comments, from `lines::flatten`.
    pub flat: &'a str,
}

/// The relation that a node spells. A sign such as `≤` is followed by control characters there,
/// which are the fillers of `lexicon::folded`.
pub fn relation(node: &Node<'_>) -> Relation {
    match node.as_str().trim_end_matches(char::is_control) {
        "==" => Relation::Equal,
        "!=" => Relation::Unequal,
        "<" => Relation::Less,
        "<=" => Relation::AtMost,
        ">" => Relation::Greater,
        ">=" => Relation::AtLeast,
        "in" => Relation::In,
        _ => Relation::NotIn,
    }
}

impl Builder<'_> {
    /// The place of a node, without the spaces that its rule took at the end.
    pub fn span(&self, node: &Node<'_>) -> Span {
        let start = node.as_span().start();
        Span::new(self.source, start, start + node.as_str().trim_end().len())
    }

    pub fn name(&self, node: Node<'_>) -> Name {
        let span = self.span(&node);
        Name {
            text: normalized(span.text()),
            span,
        }
    }

    /// The names in a `names` node, or none if the node is absent.
    pub fn names(&self, node: Option<Node<'_>>) -> Vec<Name> {
        node.into_iter()
            .flat_map(|node| Children::of(node).0)
            .map(|node| self.name(node))
            .collect()
    }
}

/// Reads a decimal literal as an exact rational number, so `0.1` is 1/10.
pub fn decimal(digits: &str) -> std::result::Result<Number, limits::Limit> {
    if let Ok(small) = digits.parse::<i64>() {
        return Ok(small.into());
    }
    // A decimal digit is a little less than 10/3 bits.
    limits::NUMBER_BITS.admit(digits.len() * 10 / 3)?;
    let (integer_part, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let numerator: BigInt = format!("{integer_part}{fraction}")
        .parse()
        .unwrap_or_default();
    Ok(BigRational::new(numerator, BigInt::from(10).pow(fraction.len() as u32)).into())
}
