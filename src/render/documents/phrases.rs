//! Sentences and small pieces that several reports share.

use std::sync::Arc;

use super::document::Math;
use super::item::Item;
use super::notation::plain::sector_text;
use crate::algebra::{Names, NumberField, Tier, Variable};
use crate::brane::Pair;
use crate::deformation::Extent;

pub fn sector(pair: Pair) -> Math<'static> {
    Math::Marks(sector_text(pair))
}

pub fn extent_text(extent: Extent) -> String {
    if extent.exact {
        "exact".into()
    } else {
        format!("truncated: through order {}", extent.order)
    }
}

pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub const NOT_CANONICAL: &str =
    "This W_eff describes the F-terms near the origin, and values at vacua need `canonical`.";

pub const GENERIC: &str = "generic: special values of the moduli can change this";

pub const SMALLER_IDEAL: &str =
    "Some fermions are off, and the gradient generates less than the F-terms.";

pub fn variable_name(names: &Names, variable: Variable) -> Math<'static> {
    Math::name(names.of(variable))
}

/// The words "for generic a, b" that name the free moduli of a field, if it has any.
pub fn genericity(names: &Names, levels: &[Arc<NumberField>]) -> Option<String> {
    let free = levels
        .iter()
        .filter(|field| field.tier == Tier::Transcendental);
    let free: Vec<&str> = free.map(|field| names.of(field.generator)).collect();
    (!free.is_empty()).then(|| format!("for generic {}", free.join(", ")))
}

/// The first comment of an export, which says who wrote it and how far it is valid.
pub fn provenance(item: &Item, genericity: Option<String>) -> String {
    let mark = item.mark();
    let genericity = genericity.or(mark.is_generic.then(|| "for generic moduli".into()));
    let generic = genericity.map_or(String::new(), |words| format!(", {words}"));
    match mark.through {
        Some(order) => {
            format!("Written by massey. Truncated: known through order {order}{generic}.")
        }
        None if item.is_approximate() => {
            format!("Written by massey. Each decimal is within its radius{generic}.")
        }
        None => format!("Written by massey. Exact{generic}."),
    }
}
