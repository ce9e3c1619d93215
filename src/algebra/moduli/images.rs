//! Carries numbers without fractions between a tower and its image modulo a prime.

use std::sync::Arc;

use crate::algebra::error::Result;
use crate::algebra::number::coefficient::{Number, NumberField};
use crate::algebra::number::ground::GroundField;
use crate::algebra::number::univariate;

/// The same number over other levels with the same places, with its ground coefficients mapped.
pub fn carried(
    number: &Number,
    levels: &[Arc<NumberField>],
    map: &impl Fn(&Number) -> Result<Number>,
) -> Result<Number> {
    let Some(value) = number.algebraic() else {
        return map(number);
    };
    let field = &levels[levels.partition_point(|field| field.level < value.field.level)];
    let coefficients = value
        .coefficients
        .iter()
        .map(|own| carried(own, levels, map));
    let coefficients = univariate::trimmed(coefficients.collect::<Result<_>>()?);
    Ok(Number::in_extension(field, coefficients))
}

/// The levels with their relations modulo a prime. They need not be fields any more.
pub fn levels_modulo(
    levels: &[Arc<NumberField>],
    ground: GroundField,
) -> Result<Vec<Arc<NumberField>>> {
    let mut images = Vec::new();
    for field in levels {
        let reduce = |number| carried(number, &images, &|own| ground.image(own));
        let relation = field.relation.iter().map(reduce).collect::<Result<_>>()?;
        images.push(Arc::new(NumberField {
            relation,
            root: Default::default(),
            ..**field
        }));
    }
    Ok(images)
}
