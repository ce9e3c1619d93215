//! Lays out the algebra of even endomorphisms of a system, as a quiver with relations.

use crate::deformation::{Arrow, Endomorphisms, System};
use crate::render::documents::document::{Block, Document, Math};
use crate::render::documents::item::Support;
use crate::render::documents::phrases::{plural, sector, variable_name};

/// The dimensions, the arrows and the relations. `support` only chooses the explanation for an
/// algebra that is not basic.
pub fn endomorphisms<'a>(
    system: &System,
    algebra: &'a Endomorphisms,
    support: &Support,
) -> Document<'a> {
    let mut blocks = vec![Block::Note(format!(
        "The algebra has dimension {}, and its abelianization has {}.",
        algebra.dimension, algebra.abelianized_dimension
    ))];
    if let Some(invariants) = &algebra.gopakumar_vafa {
        let listed: Vec<String> = invariants.iter().map(usize::to_string).collect();
        blocks.push(Block::Note(format!(
            "If this is the contraction algebra of a flopping curve in a smooth threefold, its Gopakumar-Vafa invariants are ({}).",
            listed.join(", ")
        )));
    }
    if !algebra.is_basic {
        let cause = match support {
            Support::Spread(_) => {
                "The algebra has a factor for each singular point and each summand."
            }
            _ => "Some brane splits, or two are isomorphic.",
        };
        blocks.push(Block::Note(format!(
            "{cause} So these arrows and relations are complete, and need not be the fewest."
        )));
    }
    // An arrow is its boson minus `shift` times the identity. That column is left out if all shifts
    // vanish.
    let is_shifted = algebra.arrows.iter().any(|arrow| !arrow.shift.is_zero());
    let row = |arrow: &Arrow| {
        let boson = &system.strings[arrow.string];
        let mut cells = vec![
            sector(boson.sector),
            variable_name(&system.names, boson.variable),
            Math::number(boson.charge.as_ref()),
        ];
        cells.extend(is_shifted.then(|| Math::number(Some(arrow.shift.clone()))));
        cells
    };
    let mut header = vec!["sector", "arrow", "charge"];
    header.extend(is_shifted.then_some("less the identity times"));
    blocks.push(Block::Subheading(plural(algebra.arrows.len(), "arrow")));
    blocks.push(Block::Table(
        header,
        algebra.arrows.iter().map(row).collect(),
    ));
    blocks.push(Block::Subheading(plural(
        algebra.relations.len(),
        "relation",
    )));
    let relations = algebra.relations.iter();
    blocks.extend(relations.map(|relation| Block::Equation(Math::marks(0), Math::Paths(relation))));
    blocks
}
